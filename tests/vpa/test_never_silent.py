"""Awkward data get the right answer or a message with the cause."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from tests.published import frasyr_run
from tests.stocks import MACRO, frasyr_stock, simulate, takabe
from tests.vpa.test_recovery import catch_from
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import speaking
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.validation import check


def with_catch(stock, cells, value):
    catch = stock.fleet_catch.copy()
    catch[:, *cells] = value
    return stock.replace(catch=catch)


def said(warnings):
    return " ".join(map(str, warnings))


@pytest.mark.parametrize("equation", ["pope", "baranov"])
@pytest.mark.parametrize("cell", [(0, 9), (2, 9), (3, 9), (4, 9), (4, 5), (3, 5), (4, 8)])
def test_a_zero_catch_at_a_cohorts_end(equation, cell):
    stock, settings = (
        with_catch(takabe(), cell, 0),
        Settings(**MACRO | {"catch_equation": equation}),
    )
    result = fit(stock, settings)
    assert result.F[cell] == 0
    assert result.N.min() > 0
    assert result.F.max() < 3
    assert_allclose(catch_from(result), stock.catch, rtol=1e-9)
    assert f"zero catch (age {cell[0] + 1} in {cell[1] + 1994})" in said(result.warnings)


def test_an_age_that_is_never_caught():
    result = fit(with_catch(takabe(), (0,), 0), Settings(**MACRO))
    assert_allclose(result.N[0, :-1], result.N[1, 1:] * np.exp(result.M[0, 1:]))
    assert "N cannot be estimated for age 1 in 2003" in said(result.warnings)


@pytest.mark.parametrize(
    ("value", "shown"), [(-5, "age 3 in 1997 is -5"), (np.nan, "age 3 in 1997 is missing")]
)
def test_a_negative_or_missing_catch(value, shown):
    with pytest.raises(InputError, match=shown):
        with_catch(takabe(), (2, 3), value)


def test_one_blank_at_the_oldest_age_is_not_taken_for_a_younger_plus_group():
    with pytest.raises(InputError, match="age 5 in 1997 is missing"):
        with_catch(takabe(), (4, 3), np.nan)


def test_a_zero_index_and_years_that_do_not_line_up():
    with pytest.raises(InputError) as caught:
        takabe().replace(indices=[Index([1, 0, *range(1, 9)]), Index([1, 2, 3])])
    assert "is 0 in 1995, which has no logarithm" in str(caught.value)
    assert "has 3 values for 10 years" in str(caught.value)


@pytest.mark.parametrize("power", [3, -3])
def test_an_index_that_drives_f_to_a_bound(power):
    stock, _, _ = simulate(np.random.default_rng(1), years=8)
    runaway = Index(np.exp(power * np.arange(8.0)))
    with pytest.raises(EstimationError, match="ran to a bound"):
        fit(stock.replace(indices=[runaway]), Settings(last_year="ratio"))


def test_all_f_from_one_index_is_refused_and_a_ridge_mends_it():
    stock = frasyr_stock("S1")
    stock = stock.replace(indices=[stock.indices[2].replace(measures="biomass")])
    with pytest.raises(EstimationError, match=r"last-year F of age .* ran to a bound"):
        fit(stock, Settings(last_year="all"))
    assert fit(stock, Settings(last_year="all", ridge=0.3)).F.max() < 1.5


def test_an_age_that_no_index_sees_is_named():
    stock, _, _ = simulate(np.random.default_rng(1), indices=6, noise=0.1)
    with pytest.raises(EstimationError, match=r"F of age 0 is not determined.*flat"):
        fit(stock.replace(indices=stock.indices[1:]), Settings(last_year="all"))


def test_the_plateau_of_a_constant_oldest_f_is_no_estimate():
    stock = takabe()
    # At a high f the oldest age has the largest F, and the model's CPUE is then the catch.
    as_catch = Index(
        stock.fleet_catch[0].sum(axis=0) * stock.catch[-1] / stock.fleet_catch[0, -1], fleet=1
    )
    with pytest.raises(EstimationError, match="flat"):
        fit(stock.replace(indices=[as_catch]), Settings(**MACRO, oldest_f="constant"))


def test_rival_optima_are_reported():
    result = fit(takabe(), Settings(**MACRO, oldest_f="constant"))
    assert "rival optimum" in said(result.warnings)


def test_a_poorly_determined_age_is_reported():
    stock, _, _ = simulate(np.random.default_rng(2), ages=15, years=50, noise=0.1, indices=6)
    result = fit(stock, Settings(last_year="all"))
    assert "F of age 10 is poorly determined" in said(result.warnings)


def test_all_f_finds_a_minimum_that_lies_on_a_kink():
    rng = np.random.default_rng(4)
    stock, N, F = simulate(rng, ages=5, years=12, noise=0.15)
    catch = stock.catch * rng.lognormal(0, 0.1, N.shape)
    cpue = Index((F / F.max(axis=0) * N).sum(axis=0) * rng.lognormal(0, 0.1, 12), selected=True)
    stock = stock.replace(catch=catch, indices=[*stock.indices, cpue])
    result = fit(stock, Settings(last_year="all"))
    assert result.terminal_F[2] == pytest.approx(result.terminal_F[3], rel=1e-6)

    def objective(F):
        return fit(stock, Settings(last_year="given", terminal_f=[*F, F[-1]])).objective

    simplex = minimize(objective, result.terminal_F, method="Nelder-Mead", options={"maxfev": 120})
    assert simplex.fun > result.objective - 1e-8


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"back_years": 10}, "only 9 years"),
        ({"last_year": "mean", "replicates": 10}, "Choose a tuned rule"),
        ({"last_year": "given"}, "needs either terminal_f"),
        (
            {"last_year": "given", "terminal_exploitation": 0.95, "catch_equation": "pope"},
            "smaller",
        ),
        ({"last_year": "effort"}, "needs a positive effort"),
        ({"last_year": "fixed_selectivity", "selectivity": [1, 1]}, "2 values for 5 ages"),
        ({"index": [{"ages": [0, 3]}]}, "real ages from 1 to 5"),
        ({"index": [{"measures": "ssb"}]}, "needs the maturity"),
        ({"index": [{"fleet": 3}]}, "the catch has 2"),
        ({"index": [{}, {}]}, "describe 2 indices"),
        ({"index": [{"weight": 0}]}, "none to use"),
        ({"weighting": "variance"}, "no positive variance for 1994"),
        ({"objective": "ls", "estimate_b": True}, "log scale"),
    ],
    ids=str,
)
def test_settings_that_do_not_fit_the_stock(keys, cause):
    with pytest.raises(InputError, match=cause):
        check(takabe(), Settings(**MACRO | keys))


def test_unused_indices_and_settings_are_mentioned():
    warnings = said(check(takabe(), Settings(terminal_f=0.5)))
    assert "do not affect it" in warnings
    assert "terminal_f is set, but has no effect" in warnings


def test_an_index_of_unknown_recruits_is_left_out_and_not_counted_as_zero():
    keys = frasyr_run("S1", "11_fixedsel_pope")["settings"]
    result = fit(frasyr_stock("S1"), Settings(**keys, ignore_last_catch=True))
    assert np.isnan(result.residuals[:, -1]).tolist() == [True, False, False]
    assert "index 1 is left out in 2023" in said(result.warnings)


def test_sizes_past_the_limits_are_refused_in_either_language():
    with pytest.raises(InputError) as caught:
        Stock(np.ones((101, 5)), 0.2)
    assert "3 to 100 ages" in str(caught.value)
    with speaking("ja"):
        assert "3〜100 年齢" in str(caught.value)


def test_an_f_that_dwindles_back_in_time_is_reported():
    stock = frasyr_stock("S2").replace(M=1.2)
    result = fit(stock, Settings(last_year="given", terminal_f=0.3))
    assert "F of the oldest ages is below 0.001 in 1994" in said(result.warnings)


def test_effort_cannot_give_an_f_to_an_age_that_was_never_caught_before():
    stock = with_catch(takabe(), (0, slice(0, 9)), 0).replace(effort=np.ones(10))
    with pytest.raises(InputError, match="Age 1 has no catch in 1994-2002"):
        fit(stock, Settings(last_year="effort"))
