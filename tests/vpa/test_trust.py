"""Ordinary data that once gave a badly wrong answer, or useless advice, in silence."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import xlvpa
from tests.benchmarks import trust
from tests.cases import CASES
from tests.stocks import MACRO, frasyr_stock, simulate, takabe
from tests.vpa.test_never_silent import said, with_catch
from xlvpa import EstimationError, InputError, Settings, assess, bootstrap, fit
from xlvpa.core.stock import Index
from xlvpa.vpa.replicates.resampling import draw_changes_in_F

LOW_ROOT, RIDGED = "untuned-low-root/stock", "ridge-bias-unwarned/stock"
NOISY_CATCH = "catch-error-coverage/stock"


def case(name, **keys):
    return xlvpa.read(CASES / "trust" / name, **keys)


def truth(name, quantity):
    return np.array(json.loads((CASES / "trust" / name / "truth.json").read_text())[quantity])


def advised(error):
    """The settings that a message spells out."""
    return re.findall(r"(\w+) = (\w+(?:\.\d+)?)", str(error.value))


def test_a_root_beside_zero_is_warned_of():
    result = fit(*case(LOW_ROOT))
    assert result.biomass[-1] > 10 * truth(LOW_ROOT, "biomass")[-1]
    assert result.low_root_score > 1
    assert "may overestimate the stock" in said(result.warnings)


def test_the_warning_says_how_far_an_error_in_the_catch_moves_the_root():
    stock, settings = case(LOW_ROOT)
    result = fit(stock, settings)
    moved = fit(with_catch(stock, (-1, -1), stock.catch[-1, -1] * 1.00001), settings)
    percent = abs(np.log(moved.terminal_F[0] / result.terminal_F[0])) / 1e-5
    stated = re.search(r"moves F by about (\d+)%", said(result.warnings))[1]
    assert int(stated) == pytest.approx(percent, abs=1)


def test_a_root_that_a_stray_catch_drives_up_is_warned_of():
    stock, N, _ = simulate(np.random.default_rng(3), ages=4, years=20)
    stock = stock.replace(indices=[])
    assert fit(stock).warnings == ()
    result = fit(with_catch(stock, (-1, -1), stock.catch[-1, -1] * 0.25))
    assert result.total_N[-1] < N[:, -1].sum() / 2
    assert "may underestimate the stock" in said(result.warnings)


def test_few_sound_untuned_fits_are_warned_of():
    ratio, warned = trust.trials(trust.judged, range(20_000, 20_040), {})
    assert warned[np.abs(np.log(ratio)) < np.log(trust.SOUND)].mean() < 0.1


@pytest.mark.parametrize(
    ("lacking", "quantity"),
    [({}, "ssb"), ({"maturity": None}, "biomass"), ({"maturity": None, "weight": None}, "total_N")],
)
def test_the_effect_of_a_ridge_is_the_change_from_a_fit_without_one(lacking, quantity):
    stock = simulate(np.random.default_rng(1), noise=0.1, indices=6)[0].replace(**lacking)
    plain, slight, strong = (fit(stock, Settings(last_year="all", ridge=x)) for x in (0, 0.01, 0.9))
    for one in (plain, slight, strong):
        expected = getattr(one, quantity)[-1] / getattr(plain, quantity)[-1] - 1
        assert one.ridge_effect == pytest.approx(expected)
    assert slight.warnings == ()
    assert f"by {strong.ridge_effect:+.1%}" in said(strong.warnings)


def test_a_fit_that_exists_only_with_its_ridge_says_so():
    stock = frasyr_stock("S1")
    stock = stock.replace(indices=[stock.indices[2].replace(measures="biomass")])
    with pytest.raises(EstimationError, match="only together with other ages") as error:
        fit(stock, Settings(last_year="all"))
    result = fit(stock, Settings(last_year="all", ridge=dict(advised(error))["ridge"]))
    assert result.needs_ridge
    assert "Without the penalty there is no estimate" in said(result.warnings)


def test_the_intervals_of_a_ridge_hold_the_truth_and_their_own_estimate():
    result = assess(*case(RIDGED))
    assert "moves spawning biomass in 1994 by +48" in said(result.warnings)
    for name in ("ssb", "biomass", "mean_F", "terminal_F"):
        spread = result.bootstrap.spread(getattr(result.bootstrap, name))
        estimate = getattr(result.fit, name)
        assert (spread.lower * 0.99999 <= estimate).all()
        assert (estimate <= spread.upper * 1.00001).all()
    assert result.bootstrap.spread(result.bootstrap.ssb).lower[-1] < truth(RIDGED, "ssb")[-1]
    assert "ridge" in result.bootstrap.scope.en.partition("leave out")[0]


def test_given_rows_are_all_refitted_with_the_ridge():
    fitted = fit(*case(RIDGED))
    result = bootstrap(fitted, 4, log_indices=np.repeat(fitted.log_observed[None], 4, axis=0))
    assert_allclose(result.ssb[:, -1], fitted.ssb[-1], rtol=1e-6)
    assert "ridge" in result.scope.en.partition("leave out")[2]


@pytest.mark.parametrize("ridge", [0, 0.1, "auto"])
def test_a_missing_recruit_index_is_named_and_no_ridge_is_advised(ridge):
    name = "ridge-advice-circular/stock"
    with pytest.raises(EstimationError, match=r"age 0 .* index 1 .*is missing in 2002") as error:
        fit(*case(name, ridge=ridge))
    assert {pair for pair in advised(error) if pair[0] == "ridge"} <= {("ridge", "0")}
    result = fit(*case(name, ridge=0, last_year=dict(advised(error))["last_year"]))
    assert result.biomass[-1] == pytest.approx(truth(name, "biomass")[-1], rel=0.25)


def test_no_ridge_is_advised_for_one_unknown_on_a_bound():
    stock, _, _ = simulate(np.random.default_rng(1), years=8)
    falling = stock.replace(indices=[Index(np.exp(-3 * np.arange(8.0)))])
    with pytest.raises(EstimationError, match=r"bound \(10\)") as error:
        fit(falling, Settings(last_year="ratio"))
    assert advised(error) == []


@pytest.mark.parametrize("ridge", [0, 0.1])
@pytest.mark.parametrize("stock", ["stock", "stock246"])
def test_an_empty_plus_group_is_named_with_remedies_that_work(stock, ridge):
    name = f"selupd-empty-plus-group/{stock}"
    with pytest.raises(InputError, match="Age 7, the plus group, has no catch in") as error:
        fit(*case(name, ridge=ridge))
    assert [key for key, _ in advised(error)] == ["last_year", "plus_age"]
    for key, value in advised(error):
        result = fit(*case(name, ridge=0, **{key: value}))
        assert result.biomass[-1] == pytest.approx(truth(name, "biomass")[-1], rel=0.35)


def test_the_back_years_that_are_advised_reach_a_catch():
    stock = with_catch(takabe(), (0, slice(4, 9)), 0)
    with pytest.raises(InputError, match="back_years = 6 or more"):
        fit(stock, Settings(**MACRO))
    assert fit(stock, Settings(**MACRO, back_years=6)).F[0, -1] > 0


def test_catch_error_widens_every_year_and_the_scope_says_so():
    without, given = (assess(*case(NOISY_CATCH, catch_cv=cv)).bootstrap for cv in (None, 0.2))
    assert_array_equal(without.log_indices, given.log_indices)
    true, narrow, wide = truth(NOISY_CATCH, "ssb"), *(x.spread(x.ssb) for x in (without, given))
    assert (wide.lower < narrow.lower).all()
    assert narrow.lower[0] == pytest.approx(narrow.upper[0])
    assert wide.lower[0] < true[0] < wide.upper[0]
    assert "catch at age" in without.scope.en.partition("leave out")[2]
    assert "catch at age (CV 0.2)" in given.scope.en.partition("leave out")[0]


@pytest.mark.parametrize("cv", [0.2, [0.3, 0.2, 0, 0.1, 0.4]])
def test_the_catch_of_each_age_has_the_cv_given_however_many_fleets_there_are(cv):
    # With F given, the last year's N is proportional to its catch.
    settings = Settings(last_year="given", terminal_f=[0.5] * 5, catch_cv=cv, replicates=3000)
    result = assess(takabe(), replace(settings, seed=1))
    spread = result.bootstrap.spread(result.bootstrap.last_N)
    assert_allclose(spread.cv, np.broadcast_to(cv, 5), rtol=0.06, atol=1e-9)
    assert_allclose(spread.mean, result.fit.N[:, -1], rtol=0.02)


def test_an_untuned_interval_allows_for_changes_in_F_or_says_that_it_is_too_narrow():
    stock, _, F = simulate(np.random.default_rng(2), years=30)
    noisy = stock.replace(catch=stock.catch * np.random.default_rng(0).lognormal(0, 0.1, F.shape))
    true = np.log(F[0, 3:-1] / np.convolve(F[0], np.ones(3) / 3, "valid")[:-2])
    drawn = draw_changes_in_F(fit(noisy), 4000, seed=1)
    assert drawn.std() == pytest.approx(np.sqrt(np.mean(true**2)), rel=0.2)

    mean, given = (
        bootstrap(fit(stock, Settings(catch_cv=1e-4, **keys)), 50, seed=1)
        for keys in ({}, {"last_year": "given", "terminal_f": 0.5})
    )
    assert mean.spread(mean.biomass).cv[-1] > 0.1 > 100 * given.spread(given.biomass).cv[-1]
    assert "change in the last year's F" in mean.scope.en.partition("leave out")[0]
    assert "too narrow" in given.scope.en


def test_catch_error_adds_to_given_catch_rows_and_repeats_with_its_seed():
    stock = takabe()
    rows = np.repeat(2 * stock.fleet_catch[None], 20, axis=0)
    doubled = assess(stock, Settings(**MACRO, mode=3, catch_cv=0.1), catches=rows)
    plain = bootstrap(doubled.fit, 10, seed=doubled.settings.seed, draw=False)
    assert_allclose(doubled.bootstrap.biomass[:10], 2 * plain.biomass, rtol=1e-5)
    assert "given catch replicates and CV 0.1" in doubled.bootstrap.scope.en


def test_rows_that_leave_the_estimate_outside_its_interval_are_warned_of():
    fitted = fit(takabe(), Settings(**MACRO))
    rows = np.repeat(3 * fitted.stock.fleet_catch[None], 50, axis=0)
    assert "does not hold the estimate" in said(
        bootstrap(fitted, 50, seed=1, catches=rows).warnings
    )


def test_a_list_of_cvs_must_have_one_for_each_age():
    with pytest.raises(InputError, match="catch_cv has 2 values for 5 ages"):
        fit(takabe(), Settings(**MACRO, catch_cv=[0.1, 0.2]))


@pytest.mark.parametrize("alpha", [1, 0.7])
@pytest.mark.parametrize("average", ["mean_f", "mean_selectivity"])
def test_alpha_holds_in_the_last_year_after_the_plus_group_changed(average, alpha):
    stock, settings = xlvpa.read(CASES / "advice" / "plus-group-recent-change")
    result = fit(stock, replace(settings, selectivity_average=average, alpha=alpha))
    assert result.F[4, -1] == pytest.approx(alpha * result.F[3, -1])
