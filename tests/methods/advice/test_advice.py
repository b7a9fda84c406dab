import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.examples import recruitment as example
from xlvpa.methods.advice.catch_advice import advise
from xlvpa.methods.advice.kobe import kobe
from xlvpa.methods.advice.levels import Levels
from xlvpa.methods.advice.per_recruit import per_recruit
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.recruitment.variation import variation_of
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

STOCK = example.stock()
WEIGHT = example.SCHEDULE.weight


@cache
def tuned():
    return fit(STOCK, example.SETTINGS)


def advice(vpa=None, replicates=None, seed=1, model="beverton_holt", **plan):
    vpa, plan = vpa or tuned(), {"msy_method": "equilibrium"} | plan
    return advise(
        vpa, replicates, Plan(**plan), seed=seed, recruitment=fit_recruitment(pairs_of(vpa), model)
    )


def untuned(settings=None, **changes):
    return fit(STOCK.replace(indices=(), **changes), Settings(**(settings or {})))


def younger_plus_group(years):
    catch = STOCK.catch.copy()
    catch[-2, years] += catch[-1, years]
    catch[-1, years] = np.nan
    return catch


VARIANTS = {
    "as it is": untuned,
    "age 0": lambda: untuned(first_age=0),
    "mature at age 0": lambda: untuned(first_age=0, maturity=[0.3, 0.5, 1, 1, 1, 1]),
    "age 3": lambda: untuned(first_age=3),
    "baranov": lambda: untuned({"catch_equation": "baranov"}),
    "season": lambda: untuned({"catch_timing": (0.1, 0.4)}),
    "no plus group": lambda: untuned({"plus_group": "none"}),
    "catch weights": lambda: untuned(catch_weight=WEIGHT + 0.1),
    "plus group lowered": lambda: untuned(catch=younger_plus_group(slice(-2, None))),
    "plus group raised": lambda: untuned(catch=younger_plus_group(slice(-2))),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_without_noise_it_settles_at_the_per_recruit_equilibrium(variant):
    vpa = VARIANTS[variant]()
    result = advice(vpa, constant_f=0.3, noise="none", years=250, runs=1)
    schedule, curve = schedule_of(vpa), result.future.recruitment.curve
    spr = schedule.spr(0.3)
    recruits = (curve.alpha * spr - 1) / (curve.beta * spr)
    assert result.runs.recruits[0, -1] == pytest.approx(recruits, rel=1e-9)
    assert result.runs.ssb[0, -1] == pytest.approx(recruits * spr, rel=1e-9)
    assert result.runs.catch[0, -1] == pytest.approx(recruits * schedule.ypr(0.3), rel=1e-9)
    assert np.isfinite(result.kobe.F_ratio).all()


@pytest.mark.parametrize("model", ["ricker", "beverton_holt", "hockey_stick"])
def test_the_rule_with_beta_1_settles_at_msy(model):
    result = advice(model=model, beta=1, noise="none", years=500, runs=1)
    if model == "hockey_stick":
        # At the break, every point of the rising arm is an equilibrium.
        assert result.levels.limit * 0.999 < result.runs.ssb[0, -1] <= result.msy.SSBmsy
    else:
        assert result.runs.catch[0, -1] == pytest.approx(result.msy.MSY)
        assert result.runs.ssb[0, -1] == pytest.approx(result.msy.SSBmsy)


def test_the_abc_by_hand_with_a_lag_of_two_years():
    vpa = untuned(first_age=2, catch_weight=WEIGHT + 0.1)
    result = advice(vpa, noise="none", runs=1, fmsy=0.5, limit=20_000, ban=1_000)
    curve, current = result.future.recruitment.curve, vpa.F[:, -3:].mean(axis=1)

    def next_year(N, F, parents):
        left = N * np.exp(-F - 0.4)
        return np.array([curve(parents), *left[:-2], left[-2] + left[-1]])

    N = next_year(next_year(vpa.N[:, -1], vpa.F[:, -1], vpa.ssb[-2]), current, vpa.ssb[-1])
    ssb = N @ (WEIGHT * example.SCHEDULE.maturity)
    assert 1_000 < ssb < 20_000
    F = 0.8 * 0.5 * (ssb - 1_000) / 19_000 * current / current.max()
    assert result.years[result.abc_step] == vpa.years[-1] + 2
    assert result.abc == pytest.approx(N * math.exp(-0.2) * (1 - np.exp(-F)) @ (WEIGHT + 0.1))


def test_the_control_rule():
    ssb = np.array([0, 10, 35, 60, 500.0])
    assert Levels(0.5, 100, 60, 10).rule(ssb, 0.8) == pytest.approx([0, 0, 0.2, 0.4, 0.4])
    assert Levels(0.5, 100, 60, 60).rule(ssb, 1) == pytest.approx([0, 0, 0, 0.5, 0.5])


def test_a_last_year_with_indices_alone_keeps_its_weights_and_recruits():
    weight = np.column_stack([STOCK.weight, 1.2 * WEIGHT])
    eggs = Index([*STOCK.indices[1].values, 65], measures="ssb")
    stock = STOCK.replace(
        catch=STOCK.catch, indices=[eggs], weight=weight, M=0.4, maturity=STOCK.maturity[:, 0]
    )
    vpa = fit(stock, Settings(last_year="selectivity_update", next_recruitment=12_345))
    result = advice(vpa, runs=5)
    assert result.years[0] == stock.years[-1]
    assert result.runs.recruits[:, 0] == pytest.approx(12_345)
    assert result.runs.biomass[:, 0] == pytest.approx(vpa.next_N @ (1.2 * WEIGHT))


def test_a_seed_repeats_the_runs():
    first = advice(seed=7, runs=50)
    assert np.array_equal(first.runs.ssb, advice(seed=7, runs=50).runs.ssb)
    assert np.array_equal(first.runs.ssb[:, :5], advice(seed=7, runs=50, years=5).runs.ssb)
    assert not np.array_equal(first.runs.ssb, advice(seed=8, runs=50).runs.ssb)


@pytest.mark.parametrize("noise", ["lognormal", "autocorrelated", "resampled"])
def test_recruitment_varies_about_the_curve_as_it_did(noise):
    found = fit_recruitment(pairs_of(tuned()))
    shocks = variation_of(found, noise).factors(20, 5000, seed=1)
    logs = np.log(shocks)
    assert shocks.mean() == pytest.approx(1, abs=0.005)
    assert logs.std() == pytest.approx(found.sigma, rel=0.02)
    expected = found.with_two_step_rho().rho if noise == "autocorrelated" else 0
    measured = np.corrcoef(logs[:-1].ravel(), logs[1:].ravel())[0, 1]
    assert measured == pytest.approx(expected, abs=0.015)


def test_runs_start_from_the_replicates_that_converged():
    replicates = bootstrap(tuned(), 20, seed=1)
    replicates = replace(replicates, converged=np.arange(20) != 3)
    result = advice(replicates=replicates, runs=38, noise="none")
    kept = replicates.next_N[replicates.converged, 1:] @ example.SCHEDULE.spawning_weight[1:]
    assert result.future.replicates == 19
    assert result.runs.ssb[:, 0] == pytest.approx(np.tile(kept, 2))
    assert np.corrcoef(result.runs.ssb[:, 0], result.runs.F[:, 0])[0, 1] < -0.9
    assert result.kobe.probabilities["red"] == 1
    assert np.median(result.kobe.replicate_F_ratio) == pytest.approx(result.kobe.F_ratio[-1], 0.1)


def test_a_lower_beta_gives_less_catch_and_better_odds():
    result = advice()
    choices = result.choices()
    assert np.all(np.diff([one.abc for one in choices]) < 0)
    assert np.all(np.diff([one.above_target for one in choices]) > 0)
    own = next(one for one in choices if one.beta == 0.8)
    year = result.years.tolist().index(2036)
    assert own.abc == result.abc
    assert own.above_target == np.mean(result.runs.ssb[:, year] > result.msy.SSBmsy)


def test_the_catch_before_the_abc_year_may_be_given():
    result = advice(interim_catch=3000, abc_year=2027, runs=20)
    assert result.runs.catch[:, :2] == pytest.approx(3000)
    assert "interim_catch" in str(advice(interim_catch=3e9, runs=20).warnings[-1])


def test_a_reference_point_may_be_named():
    expected = per_recruit(schedule_of(tuned())).points["F40%SPR"].F
    assert advice(constant_f="f40%", runs=1).runs.F[0, -1] == expected
    assert advice(fmsy="F40%SPR", runs=1).levels.Fmsy == expected


def test_without_msy_only_a_stated_plan_is_projected():
    straight = replace(fit_recruitment(pairs_of(tuned())), curve=RecruitCurve("ricker", 3, 0))
    with pytest.raises(EstimationError, match="constant_f"):
        advise(tuned(), recruitment=straight)
    result = advise(tuned(), plan=Plan(constant_f=0.5), recruitment=straight)
    assert result.abc > 0
    assert result.kobe is None
    assert np.isnan(result.above_target).all()
    stated = Plan(fmsy=0.5, target=3e4, limit=1e4, ban=1e3)
    assert advise(tuned(), plan=stated, recruitment=straight).kobe.zone == "red"


def test_kobe_recovers_the_simulated_history():
    status = kobe(tuned(), schedule_of(tuned()), 0.4, 33_000)
    assert status.F_ratio == pytest.approx(example.true_F() / 0.4, rel=0.05)
    true_ssb = example.SCHEDULE.spawning_weight @ example.true_N()
    assert status.ssb_ratio == pytest.approx(true_ssb / 33_000, rel=0.05)


@pytest.mark.parametrize(
    ("Fmsy", "target", "zone"),
    [(1, 1e3, "green"), (0.1, 1e3, "orange"), (1, 1e5, "yellow"), (0.1, 1e5, "red")],
)
def test_kobe_zones(Fmsy, target, zone):
    assert kobe(tuned(), schedule_of(tuned()), Fmsy, target).zone == zone


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"abc_year": 2024}, "from 2025"),
        ({"limit": 5, "ban": 10}, "above the limit"),
        ({"runs": 100_000, "years": 500}, "10,000,000"),
        ({"constant_f": "F30"}, "F30%SPR"),
    ],
)
def test_bad_plans(plan, words):
    with pytest.raises(InputError, match=words):
        advice(**plan)
