import math
from dataclasses import replace

import numpy as np
import pytest

from tests.published import frasyr_run
from tests.stocks import frasyr_settings, frasyr_stock, takabe
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.methods.advice.per_recruit import f_replacing, per_recruit
from xlvpa.methods.advice.recruitment.pairs import make_pairs, pairs_of
from xlvpa.methods.advice.schedule import make_schedule
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.vpa.fitting import fit

GROWING = {"F": [0.1, 0.3, 0.6], "M": 0.3, "weight": [1, 4, 9], "maturity": [0, 0.5, 1]}


@pytest.mark.parametrize(
    ("stock", "run"),
    [
        ("S1", "01_untuned_pope"),
        ("S1", "03_untuned_baranov"),
        ("S1", "04_untuned_pope_noplus"),
        ("S2", "01_untuned_pope"),
    ],
)
def test_frasyr_reference_points(stock, run):
    expected = frasyr_run(stock, f"refF_{run}")
    vpa = fit(frasyr_stock(stock), frasyr_settings(frasyr_run(stock, run)))
    schedule = schedule_of(vpa)
    points = per_recruit(schedule, percent_spr=range(10, 100, 10), pairs=pairs_of(vpa)).points
    wanted = {
        name if name[0] == "F" else f"F{name}": F for name, F in expected["exact_numpy"].items()
    }
    for name, F in wanted.items():
        ours = points[name]
        assert (ours.absent is None) == (F is not None)
        assert np.isclose(ours.F, F or math.nan, rtol=1e-3, atol=0, equal_nan=True), name
    curve = expected["curve"]
    # frasyr has these two names the other way round, and on S1 it often gives 0 where there is a
    # root. So they are also read off its own curve.
    for name, theirs, quantile in (("Fhigh", "Flow", 0.9), ("Flow", "Fhigh", 0.1)):
        rps = np.quantile(vpa.recruitment / vpa.ssb, quantile)
        percent = 100 / rps / expected["SPR0"]
        read = np.interp(-percent, -np.array(curve["percent_SPR"]), curve["F"], left=math.nan)
        assert np.isclose(points[name].F, read, atol=2e-4, equal_nan=True)
        assert expected[theirs] == 0 or np.isclose(points[name].F, expected[theirs], rtol=1e-3)
    assert schedule.selectivity == pytest.approx(expected["selectivity"], rel=1e-3)
    assert schedule.ypr(curve["F"]) == pytest.approx(curve["YPR"], rel=1e-3)
    assert schedule.percent_spr(curve["F"]) == pytest.approx(curve["percent_SPR"], rel=1e-3)
    assert schedule.spr(0) == pytest.approx(expected["SPR0"], rel=1e-3)
    current = schedule.percent_spr(schedule.current_F) / 100
    assert current == pytest.approx(expected["current_SPR_ratio"], rel=1e-3)


def test_a_cohort_followed_by_hand_with_its_own_catch_weights():
    catch_weight = [2, 5, 10]
    schedule = make_schedule(**GROWING, catch_weight=catch_weight, first_age=1, plus_group=True)
    alive, yields, spawned = 1.0, [], 0.0
    for year in range(300):
        row = min(year, 2)
        F, Z = GROWING["F"][row], GROWING["F"][row] + 0.3
        yields.append(alive * F / Z * (1 - math.exp(-Z)) * catch_weight[row])
        spawned += alive * GROWING["weight"][row] * GROWING["maturity"][row]
        alive *= math.exp(-Z)
    assert schedule.ypr(0.6) == pytest.approx(sum(yields))
    assert schedule.ypr(0.6, from_age=3) == pytest.approx(sum(yields[2:]))
    assert schedule.spr(0.6) == pytest.approx(spawned)


def test_without_growth_there_is_no_fmax_and_f01_has_a_closed_form():
    # YPR is F / (F + M), whose slope is a tenth of its first at F = M (sqrt(10) - 1).
    result = per_recruit(make_schedule([1, 1, 1], 0.2, 1, maturity=1, plus_group=True))
    assert math.isclose(result.points["F0.1"].F, 0.2 * (math.sqrt(10) - 1), rel_tol=1e-7)
    assert math.isnan(result.points["Fmax"].F)
    assert "Fmax does not exist" in str(result.warnings[0])


def test_fish_that_spawn_before_they_are_caught_have_no_low_percent_spr():
    schedule = make_schedule([0, 0, 1], 0.5, 1, maturity=1, plus_group=True)
    point = per_recruit(schedule).points["F30%SPR"]
    assert math.isnan(point.F)
    assert f"{100 * (1 - math.exp(-1.5)):.1f}%SPR" in str(point.absent)


@pytest.mark.parametrize(("rps", "words"), [(1e-3, "no fishing"), (1e9, "grows even")])
def test_fmed_may_not_exist(rps, words):
    point = f_replacing(make_schedule(**GROWING), make_pairs([1, 2, 3], rps * np.arange(1, 4)))
    assert math.isnan(point.F)
    assert words in str(point.absent)


def test_shifted_selectivity():
    schedule = make_schedule(**GROWING)
    assert schedule.shifted(1).at_age(0.6) == pytest.approx([0, 0.1, 0.3])
    assert schedule.shifted(-1).at_age(0.6) == pytest.approx([0.3, 0.6, 0.6])
    plus = replace(schedule, plus_group=True)
    assert plus.shifted(1).at_age(0.6) == pytest.approx([0, 0.1, 0.3, 0.6])
    assert plus.shifted(1).spr(0) == pytest.approx(plus.spr(0))


def test_a_stock_without_maturity_gets_yield_alone():
    vpa = fit(takabe(), Settings(catch_equation="baranov", last_year="ratio"))
    schedule = schedule_of(vpa)
    result = per_recruit(schedule, pairs=pairs_of(vpa) if schedule.spawns else None)
    assert list(result.points) == ["Fcurrent", "F0.1", "Fmax"]
    assert np.isnan(result.percent_spr).all()
    assert "no maturity" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"F": [0, 0, 0]}, "F is 0 at every age"),
        ({"maturity": [0, 50, 100]}, "maturity"),
        ({"weight": [1, 2]}, "each of the 3 ages"),
        ({"weight": 0}, "weight is 0"),
        ({"M": 0, "plus_group": True}, "M = 0"),
        ({"catch_equation": "other"}, "catch_equation"),
    ],
)
def test_bad_schedules(change, words):
    with pytest.raises(InputError, match=words):
        per_recruit(make_schedule(**(GROWING | change)))


def test_an_age_within_the_plus_group_is_refused():
    with pytest.raises(InputError, match="oldest age is 2"):
        per_recruit(make_schedule(**GROWING, plus_group=True), from_age=3)


def test_a_vpa_must_have_weights_and_have_converged():
    vpa = fit(frasyr_stock("S1"), Settings())
    with pytest.raises(InputError, match="weight"):
        schedule_of(replace(vpa, stock=vpa.stock.replace(weight=None)))
    with pytest.raises(EstimationError, match="did not converge"):
        schedule_of(replace(vpa, converged=False))
