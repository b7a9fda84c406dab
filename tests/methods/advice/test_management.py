"""Terms on the catch, on stocks other than that which frasyr was run on."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import xlvpa
from tests.stocks import simulate
from xlvpa.analyses.advice.project import outcome_of
from xlvpa.core.errors import InputError
from xlvpa.core.options import as_cell
from xlvpa.core.settings import Settings
from xlvpa.methods.advice import long_run
from xlvpa.methods.advice.projection import runs
from xlvpa.methods.advice.recruitment.variation import variation_of
from xlvpa.methods.advice.vpa_schedule import each_year
from xlvpa.toolbox import Plan, advise, fit_recruitment, msy, pairs_of, schedule_of
from xlvpa.vpa.fitting import fit

#: Ages, catch equation and other changes. The last catch is of 2020.
STOCKS = {
    "baranov": (9, "baranov", {}),
    "lag 2": (4, "pope", {"first_age": 2}),
    "mature at age 0": (5, "pope", {"maturity": [0.3, 0.6, 1, 1, 1]}),
}
every_stock = pytest.mark.parametrize("stock", STOCKS)


@cache
def vpa(name="lag 2"):
    ages, equation, changes = STOCKS[name]
    stock = simulate(np.random.default_rng(3), ages, 20, equation)[0]
    return fit(stock.replace(indices=(), **changes), Settings(catch_equation=equation))


def advice(stock="lag 2", **plan):
    usual = {"msy_method": "equilibrium", "fmsy": None if "fmsy_at_age" in plan else "F40%SPR"}
    return advise(vpa(stock), plan=Plan(**usual | {"runs": 50, "years": 12} | plan), seed=1)


@every_stock
def test_the_catch_changes_by_no_more_than_is_allowed(stock):
    found = advice(stock, catch_change=(0.95, 1.02), catch_change_years=4, abc_year=2021)
    catch = np.insert(found.runs.catch, 0, found.status.catch[19], axis=1)
    change = catch[:, 1:] / catch[:, :-1]
    assert change[:, :4].min() == pytest.approx(0.95)
    assert change[:, :4].max() < 1.02 + 1e-9
    assert found.runs.F[:, 4] == pytest.approx(found.levels.rule(found.runs.ssb[:, 4], 0.8))


def test_a_closed_year_does_not_close_the_fishery_for_ever():
    found = advice(catch_by_year="2022=0", catch_change=(0.9, 1.1))
    assert not found.runs.F[:, 1].any()
    assert found.runs.catch[:, 2].all()


@every_stock
def test_what_is_carried_over_is_caught_the_next_year(stock):
    found = advice(stock, share_left_uncaught=0.3, most_carried_share=0.1, noise="none", runs=1)
    first, second = found.runs.catch[0, 1:3]
    quota = advice(stock, noise="none", runs=1).abc
    later = advice(stock, noise="none", runs=1, catch_by_year={2022: first}).runs.catch[0, 2]
    assert (first, second) == pytest.approx((0.7 * quota, 0.7 * (later + 0.1 * quota)))


@every_stock
def test_several_values_of_f_go_forward_as_each_does_alone(stock, monkeypatch):
    monkeypatch.setattr(long_run, "RUNS", 20)
    schedule, curve = schedule_of(vpa(stock)), fit_recruitment(pairs_of(vpa(stock)))
    together = long_run.Simulated(schedule, variation_of(curve), None)
    years, ssb = len(together.factors), together.unfished[:, None]
    start = runs.Start(schedule.survivors(0) * curve.curve(ssb), np.tile(ssb, curve.pairs.lag))
    each = runs.simulate([schedule] * years, curve.curve, start, together.factors, lambda *_: 0.6)
    alone = runs.Runs.over(each, together.factors.shape)
    means = [part[:, -years // 4 :].mean() for part in (alone.catch, alone.ssb, alone.recruits)]
    assert together(np.array([0.1, 0.6, 2]))[:, 1] == pytest.approx(means, rel=1e-12)


def test_msy_by_simulation_reports_its_progress(monkeypatch):
    monkeypatch.setattr(long_run, "RUNS", 20)
    calls, curve = [], fit_recruitment(pairs_of(vpa()))
    msy(schedule_of(vpa()), curve, method="stochastic", progress=lambda *x: calls.append(x))
    shares = [done / total for done, total in calls]
    assert len(shares) > 3
    assert (shares == sorted(shares), shares[-1]) == (True, 1)


def test_the_scenarios_are_the_plans_that_they_name():
    terms = {"catch_change": (0.9, 1.1), "beta_by_year": "2022=1"}
    *rules, current = advice(**terms).scenarios
    assert [one.beta for one in rules] == [1, 0.9, 0.8, 0.7, 0.6, 0.5]
    for scenario, plan in (
        (rules[3], terms | {"beta": 0.7}),
        (current, {"constant_f": "Fcurrent"}),
    ):
        alone = advice(**plan)
        assert scenario.catch == pytest.approx(alone.runs.catch.mean(axis=0))
        assert np.array_equal(scenario.above_target, alone.above_target)


def test_one_definition_of_f_serves_the_past_and_the_future():
    # The last year's F at age, in the next year, on the same biology.
    found = advice(fmsy_at_age=[0.05, 0.1, 0.3, 0.3], interim_f=vpa().F[:, -1], limit=0, ban=0)
    status = found.status
    assert status.years[19:22].tolist() == [2020, 2021, 2022]
    assert (status.F[20], status.F_ratio[20]) == pytest.approx((status.F[19], status.F_ratio[19]))
    assert (status.F[21], status.F_ratio[21]) == pytest.approx((0.24, 0.8))
    assert status.exploitation[21] == pytest.approx(found.abc / found.runs.biomass[:, 1].mean())


@pytest.mark.parametrize(
    "typed",
    [
        "2022=1, 2023-2024=0.9",
        "２０２２年：１、２０２３～２０２４＝０．９",
        "[[2022, 1], [2023, 0.9], [2024, 0.9]]",
        [[2022, 1], [2024, 0.9], [2023, 0.9]],
        as_cell({2022: 1, 2023: 0.9, 2024: 0.9}),
    ],
)
def test_values_by_year_as_they_are_typed(typed):
    assert Plan(beta_by_year=typed).beta_by_year == {2022: 1, 2023: 0.9, 2024: 0.9}


def test_a_catch_by_year_may_have_commas_for_thousands():
    assert Plan(catch_by_year="2022=1,500,2023=2000").catch_by_year == {2022: 1500, 2023: 2000}


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"beta_by_year": "2021=1"}, "not used for 2021"),
        ({"catch_by_year": "2023=1e9"}, "less was caught"),
        ({"catch_change": (1, 1), "limit": 1e5, "ban": 1e5}, "below the ban level"),
        ({"target": 1e9}, "far from the spawning biomass seen"),
        ({"added_recruits": 1e6}, "an extrapolation"),
        ({"added_recruits": 10}, "count twice"),
    ],
)
def test_doubtful_plans(plan, words):
    assert words in " ".join(map(str, advice(**plan).warnings))


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        ({"catch_change": (0.1, 0.1)}, "0.9, 1.1"),
        ({"catch_change": (0.9, 1.1), "share_left_uncaught": 0.1}, "cannot be used together"),
        ({"most_carried_share": 0.1}, "without share_left_uncaught"),
        ({"beta_by_year": "2022=1", "constant_f": 0.2}, "cannot be used together"),
        ({"beta_by_year": "1, 0.9"}, "2026=1"),
        ({"beta_by_year": "2022=1, 2022=0.9"}, "each year once"),
        ({"interim_f": 0.2, "interim_catch": 5}, "cannot be used together"),
        ({"fmsy_at_age": [0.1, 0.2]}, "Give 4, for ages 2 to 5"),
        ({"fmsy_at_age": [0.1] * 4, "fmsy": 0.1}, "both give Fmsy"),
        ({"future_release": 100}, "sheet 'release'"),
    ],
)
def test_plans_that_make_no_sense(plan, words):
    with pytest.raises(InputError, match=words):
        advice(**plan)


def test_the_labels_give_the_level_of_the_intervals_unrounded():
    found = advice()
    settings = replace(found.fit.settings, interval=0.995)
    outcome = outcome_of(replace(found, fit=replace(found.fit, settings=settings)))
    [lower] = [figure for figure in outcome.figures if figure.key == "ABC_lower"]
    [table] = [table for table in outcome.tables if table.key == "projection"]
    for words in (lower.label, table.title):
        assert "99.5%" in words.en and "99.5%" in words.ja


@pytest.mark.parametrize("lower", [1, 6])
def test_runs_with_an_f_of_their_own_go_forward_as_each_does_alone(lower):
    schedule, curve = schedule_of(vpa()), fit_recruitment(pairs_of(vpa())).curve
    F = np.r_[np.linspace(0, 0.4, lower), [0.5] * (8 - lower)]

    def projected(F):
        start = runs.Start(np.tile(vpa().next_N, (len(F), 1)), np.full((len(F), 1), vpa().ssb[-1]))
        shocks = np.ones((9, len(F)))
        years = runs.simulate([schedule] * 9, curve, start, shocks, lambda *_: F)
        return np.array([*vars(runs.Runs.over(years, shocks.shape)).values()])

    alone = np.concatenate([projected(one) for one in F[:, None]], axis=1)
    np.testing.assert_allclose(projected(F), alone, rtol=1e-12)


def test_each_year_has_its_own_schedule_though_the_plus_group_changes():
    catch = vpa().catch.copy()
    catch[-2, :6], catch[-1, :6] = catch[-2:, :6].sum(axis=0), np.nan
    fit = xlvpa.fit(vpa().stock.replace(catch=catch), vpa().settings)
    alone = [schedule_of(fit, f_years=1, year=year) for year in fit.years.tolist()]
    assert len({len(one.M) for one in alone}) == 2
    together = each_year(fit, lambda fished: fished.spr(fished.current_F))
    assert together == pytest.approx([one.spr(one.current_F) for one in alone], rel=1e-12)
