"""frasyr's curves, MSY and projections, at the tolerances of tests/data/frasyr/README.md."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from tests.published import FRASYR, frasyr_run
from tests.stocks import frasyr_stock
from xlvpa import toolbox
from xlvpa.analyses.advice import project
from xlvpa.analyses.request import make_request
from xlvpa.core.settings import Settings
from xlvpa.methods.advice.projection.management import manage
from xlvpa.methods.advice.projection.runs import Runs
from xlvpa.vpa.fitting import fit
from xlvpa.workbook.inputs.job import Job


def reference(name):
    return frasyr_run("S2/advice", name)


def files(pattern):
    return sorted(path.stem for path in (FRASYR / "S2" / "advice").glob(f"{pattern}.json"))


@cache
def vpa(stock="S2", **settings):
    return fit(frasyr_stock(stock).replace(indices=()), Settings(**settings))


def advice(stock="S2", next_recruitment=None, **keys):
    settings = {"next_recruitment": next_recruitment} if next_recruitment else {}
    stock = frasyr_stock(stock).replace(indices=())
    job = Job(stock, Settings(**settings), {})
    request = make_request(project.ANALYSIS, job=lambda: job, options=keys, seed=1)
    return project.advice_for(request)


def in_our_keys(settings):
    keys = dict(settings, msy_method="equilibrium")
    if "given_curve" in keys:
        keys["curve"] = list(keys.pop("given_curve").values())
    for theirs, ours in (("beta_by_year", "beta_by_year"), ("fixed_catch", "catch_by_year")):
        if theirs in keys:
            keys[ours] = dict(zip(*keys.pop(theirs).values(), strict=True))
    if "catch_change_lower" in keys:
        keys["catch_change"] = keys.pop("catch_change_lower"), keys.pop("catch_change_upper")
    if "interim_F_at_age" in keys:
        keys["interim_f"] = keys.pop("interim_F_at_age")
    if "second_regime_from" in keys:
        keys |= {
            "regimes": keys.pop("second_regime_from"),
            "future_regime": keys["future_regime"] + 1,
        }
    return keys


def assert_within_4_errors(runs, theirs, their_runs):
    """The error is that of the difference. The files hold six digits."""
    error = np.array(theirs["se"]) * np.sqrt(1 + their_runs / len(runs))
    gap = np.abs(runs.mean(axis=0) - theirs["mean"])
    assert (gap <= 4 * error + 1e-4 * np.array(theirs["mean"])).all()


@pytest.mark.parametrize("theirs", reference("recruit_fits")["fits"], ids=lambda one: one["name"])
def test_curves(theirs):
    keys = dict(theirs["settings"])
    years = {key: keys.pop(key) for key in ("to_year", "years_left_out") if key in keys}
    ours = toolbox.fit_recruitment(toolbox.pairs_of(vpa(), **years), **keys)
    assert ours.parameters == theirs["k"]
    if theirs["name"].startswith("HS_L1"):
        assert ours.log_likelihood > theirs["loglik"] - 1e-6
        return
    found = ours.curve.alpha, ours.curve.beta, ours.sd, ours.aicc
    assert found == pytest.approx([theirs[key] for key in ("a", "b", "sd", "AICc")], rel=1e-3)
    last = ours.log_residuals(ours.pairs.with_left_out)[-1]
    assert (ours.rho, last) == pytest.approx((theirs["rho"], theirs["last_residual"]), abs=1e-3)


def test_regimes():
    theirs, pairs = reference("recruit_regimes"), toolbox.pairs_of(vpa())
    first, second = ([one[key] for key in ("a", "b", "sd")] for one in theirs["regimes"])
    ours = toolbox.fit_recruitment(pairs, regimes=[2005])
    early, late = ours.regimes
    assert [early.curve.alpha, early.curve.beta, early.sd] == pytest.approx(first, rel=1e-3)
    # Their second break is a local optimum. Ours is the best of a fine grid.
    S, R = late.pairs.spawners, late.pairs.recruits
    grid = np.log(R / np.minimum(S, np.linspace(S.min(), S.max(), 2000)[:, None])).std(axis=1)
    assert late.sd == pytest.approx(grid.min())
    assert late.sd < 0.95 * second[2]
    at_theirs = toolbox.fit_recruitment(late.pairs, fixed_break=second[1])
    assert [at_theirs.curve.alpha, at_theirs.sd] == pytest.approx(second[::2], rel=1e-3)
    likelihood = early.log_likelihood + at_theirs.log_likelihood
    assert replace(ours, log_likelihood=likelihood).aicc == pytest.approx(theirs["AICc"], rel=1e-3)


@pytest.mark.parametrize("name", files("project_exact_*"))
def test_projections_without_noise(name):
    theirs = reference(name)
    keys = in_our_keys(theirs["settings"])
    if "log_recruit_factor" in theirs:
        ours = advice(**keys | {"noise": "none"})
        future = ours.future
        future.shocks = np.exp(theirs["log_recruit_factor"]).T
        years = manage(future, ours.plan, lambda _, S: ours.levels.rule(S, 0.8), ours.selectivity)
        runs = Runs.over(years, future.shocks.shape)
    else:
        runs = advice(**keys).runs
    if "catch_change" in keys:
        # Their search misses each limit by up to 3e-5, which adds up in F. So F is for their catch.
        catches = dict(zip(theirs["years"], theirs["catch"], strict=True))
        runs = replace(runs, F=advice(**keys, catch_by_year=catches).runs.F)
    for key in set(vars(runs)) & set(theirs):
        assert getattr(runs, key) == pytest.approx(np.atleast_2d(theirs[key]), rel=1e-4), key
    step = keys.get("abc_year", 2025) - 2024
    assert runs.catch[:, step].mean() == pytest.approx(theirs["ABC"], rel=1e-4)


@pytest.mark.parametrize("name", sorted({*files("project_*")} - {*files("project_exact_*")}))
def test_projections_with_noise(name):
    theirs = reference(name)
    count = theirs["settings"]["runs"]
    keys = in_our_keys(theirs["settings"]) | {"runs": 5000}
    if "regimes" in keys:
        keys["curve"] = theirs["curve"][1]["a"], theirs["curve"][1]["b"]
    ours = advice(**keys)
    for key, runs in vars(ours.runs).items():
        assert_within_4_errors(runs, theirs[key], count)
    for key in ("above_target", "above_limit"):
        share = getattr(ours, key)
        error = np.sqrt(share * (1 - share) * (1 / count + 1 / 5000))
        assert (np.abs(share - theirs[key]) <= 4 * error + 2 / count).all()
    for key, chance in (("q05", 0.05), ("q95", 0.95)):
        # Resampled recruits take few values, so a quantile may stand on many runs.
        level, error = np.array(theirs["recruits"][key]), 4 * np.sqrt(0.05 * 0.95 / count)
        assert ((ours.runs.recruits < level * 0.9999).mean(axis=0) < chance + error).all()
        assert ((ours.runs.recruits < level * 1.0001).mean(axis=0) > chance - error).all()


@pytest.mark.parametrize("name", files("msy_*"))
def test_msy(name):
    theirs = reference(name)
    model, noise = theirs["settings"]["model"], theirs["settings"]["noise"]
    curve = toolbox.fit_recruitment(toolbox.pairs_of(vpa()), model)
    ours = toolbox.msy(toolbox.schedule_of(vpa()), curve, method="stochastic", noise=noise)
    assert ours.method == ("equilibrium" if noise == "none" else "stochastic")
    found = {
        "MSY": (ours.SSBmsy, ours.MSY),
        "unfished": (ours.SSB0, 0),
        "limit": (ours.limit, 0.6 * ours.MSY),
        "ban": (ours.ban, 0.1 * ours.MSY),
    }
    for point in theirs["points"]:
        share = 0.05 if point["point"] == "ban" else 0.01 if model == "hockey_stick" else 1e-3
        for key, value in zip(("ssb", "catch"), found[point["point"]], strict=True):
            gap = 4 * point[f"{key}_se"] or share * max(point[key], value)
            assert abs(value - point[key]) <= gap, (point["point"], key)


def test_the_default_abc_is_the_national_methods():
    ours = {one.beta: one for one in advice(runs=5000).choices()}
    for theirs in reference("abc_whole_chain")["by_beta"]:
        one = ours[theirs["beta"]]
        assert abs(one.abc - theirs["ABC"]) < 4 * theirs["ABC_se"]
        share = theirs["above_target_2035"]
        assert abs(one.above_target - share) < 4 * np.sqrt(share * (1 - share) / 1000)


def test_the_kobe_ratio():
    ours = advice(fmsy="F30%SPR", noise="none", runs=1)
    assert ours.kobe.F_ratio == pytest.approx(reference("kobe_F_ratio")["exact_F_ratio"], rel=1e-4)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("rho", {}),
        ("excluded_years", {"to_year": 2021}),
        ("next_recruitment", {"next_recruitment": 1500}),
    ],
)
def test_autocorrelation_after_two_poor_years(name, keys):
    theirs = frasyr_run("poor-recruits", f"project_ar_{name}")
    plan = {"constant_f": "Fcurrent", "noise": "autocorrelated", "msy_method": "equilibrium"}
    ours = advice("poor-recruits", runs=20_000, years=13, **plan, **keys)
    for key in ("ssb", "recruits", "catch"):
        assert_within_4_errors(getattr(ours.runs, key), theirs[key], 1000)
    if "rho" in theirs:
        ((_, part),) = ours.future.variation.parts
        assert (part.rho, part.sd) == pytest.approx((theirs["rho"], theirs["sd"]), rel=1e-3)


def test_fish_mature_at_age_0_spawn_in_the_future_too():
    theirs = frasyr_run("mature-at-age-0", "project")
    plan = {"constant_f": "Fcurrent", "noise": "none", "runs": 1}
    best = advice("mature-at-age-0", **plan)
    ours = advice("mature-at-age-0", curve=[theirs["a"], theirs["b"]], **plan)
    assert best.recruitment.sigma < ours.recruitment.sigma
    young = ours.runs.recruits[0, 0] * ours.future.schedules[0].spawning_weight[0]
    assert young > 0
    assert ours.runs.ssb[0, 0] - young == pytest.approx(theirs["ssb"][0], rel=1e-4)
