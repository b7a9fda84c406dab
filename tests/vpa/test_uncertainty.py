from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.optimize import brentq

from tests.published import frasyr_run
from tests.scalar_vpa import scalar_model
from tests.stocks import MACRO, frasyr_stock, takabe
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.vpa.assessment import assess
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.jackknife import jackknife
from xlvpa.vpa.profile import profile
from xlvpa.vpa.retrospective import retrospective


@pytest.fixture(scope="module")
def macro():
    return fit(takabe(), Settings(**MACRO))


@pytest.fixture(scope="module")
def all_f():
    return fit(frasyr_stock("S2"), Settings(**frasyr_run("S2", "12_allF_pope_ls")["settings"]))


def with_logs(stock, logs):
    pairs = zip(stock.indices, logs, strict=True)
    return stock.replace(indices=[index.replace(values=row, logged=True) for index, row in pairs])


def test_a_drawn_seed_is_recorded_and_repeats_the_run():
    first = assess(takabe(), Settings(**MACRO, mode=2, replicates=30))
    again = assess(takabe(), first.settings)
    assert first.bootstrap.method == "macro"
    assert_array_equal(again.bootstrap.biomass, first.bootstrap.biomass)
    other = assess(takabe(), replace(first.settings, seed=first.settings.seed + 1))
    assert (other.bootstrap.terminal_F != first.bootstrap.terminal_F).all()


def test_mode_1_refits_the_rows_of_mode_2(macro):
    drawn = bootstrap(macro, 20, seed=1)
    given = assess(takabe(), Settings(**MACRO, mode=1), log_indices=drawn.log_indices).bootstrap
    assert_array_equal(given.terminal_F, drawn.terminal_F)


@pytest.mark.parametrize("mode", [1, 3, 4])
def test_modes_that_need_rows_say_so(mode):
    with pytest.raises(InputError, match="bootstrap_data"):
        assess(takabe(), Settings(**MACRO, mode=mode, replicates=5))


@pytest.mark.parametrize(("method", "divisor"), [("macro", 10), ("parametric", 6), ("residual", 6)])
def test_the_variance_of_the_draws(macro, method, divisor):
    # With 8 degrees of freedom, Student's t has 8/6 of the variance SSQ/8.
    errors = bootstrap(macro, 2000, seed=1, method=method).log_indices - macro.log_fitted
    assert errors.var() == pytest.approx(macro.objective / divisor, rel=0.06)


def test_replicates_are_as_converged_as_single_fits_and_keep_the_gaps(all_f):
    result = bootstrap(all_f, 4, seed=3)
    assert_array_equal(np.isnan(result.log_indices[0]), np.isnan(all_f.log_observed))
    for row, logs in enumerate(result.log_indices):
        single = fit(with_logs(all_f.stock, logs), all_f.settings)
        assert_allclose(result.terminal_F[row], single.terminal_F, rtol=1e-6)
        assert_allclose(result.ssb[row], single.ssb, rtol=1e-6)


def test_failed_replicates_are_counted_and_left_out(macro):
    logs = np.repeat(macro.log_observed[None], 4, axis=0)
    logs[2, 0] = 3.0 * np.arange(10)
    result = bootstrap(macro, 4, log_indices=logs)
    assert list(result.failures) == [2]
    assert np.isnan(result.biomass[2]).all()
    assert_allclose(result.spread(result.biomass).mean, macro.biomass)
    assert "1 of 4 replicates failed (F ran to a bound: 1)" in str(result.warnings[0])


@pytest.mark.parametrize("keys", [{}, {"last_year": "given", "terminal_f": 0.6}])
def test_catch_replicates_of_an_untuned_vpa(keys):
    stock = frasyr_stock("S1")
    catches = stock.fleet_catch * np.random.default_rng(1).lognormal(0, 0.05, (3, 1, 5, 10))
    result = bootstrap(fit(stock, Settings(**keys)), 3, draw=False, catches=catches)
    singles = [fit(stock.replace(catch=catch), Settings(**keys)).biomass for catch in catches]
    assert_allclose(result.biomass, singles, rtol=1e-5)


def test_mode_5_keeps_the_full_fit_and_drops_four_years():
    stock = takabe()
    result = assess(stock, Settings(**MACRO, mode=5))
    assert [len(peel.years) for peel in result.retrospective.peels] == [9, 8, 7, 6]
    logs, catch = [stock.indices[0].values[:7]], stock.fleet_catch[..., :7]
    expected = scalar_model(stock, result.settings, logs, catch).fit()
    assert result.retrospective.peels[2].terminal_F[0] == pytest.approx(expected, rel=1e-5)


def test_a_peel_that_cannot_be_fitted_is_named(macro):
    result = retrospective(macro, 7)
    assert result.peels[-1] is None
    assert "up to 1996 failed" in str(result.warnings[-1])
    assert result.rho["N"] == pytest.approx(np.nanmean(result.differences["N"]))


def test_ridge_auto_has_less_retrospective_bias_than_other_weights():
    stock, keys = frasyr_stock("S1"), frasyr_run("S1", "12_allF_pope_ls")["settings"]
    chosen = fit(stock, Settings(**keys, ridge="auto", peels=2))
    others = [fit(stock, Settings(**keys, ridge=weight)) for weight in (0, 0.25, 0.55, 0.85)]
    bias = [abs(retrospective(each, 2).rho["ssb"]) for each in (chosen, *others)]
    assert bias[0] == min(bias)
    assert f"chose {chosen.settings.ridge:g}" in str(chosen.warnings[-1])


def test_the_profile_and_its_interval_follow_the_scalar_model(macro):
    found, scalar = profile(macro), scalar_model(macro.stock, macro.settings)
    assert_allclose(found.objective[::15], [scalar.ssq(x) for x in np.log(found.F[::15])])
    limit, centre = macro.objective * (1 + stats.f.ppf(0.9, 1, 8) / 8), np.log(macro.terminal_F[0])
    ends = [brentq(lambda x: scalar.ssq(x) - limit, centre, centre + side) for side in (-1, 1)]
    assert_allclose([found.lower, found.upper], np.exp(ends), rtol=1e-3)


def test_a_profile_refits_the_other_ages(all_f):
    found = profile(all_f, 5)
    assert found.objective.min() == pytest.approx(all_f.objective)
    held = [*all_f.terminal_F[:-1], found.F[40], found.F[40]]
    unrefitted = fit(all_f.stock, replace(all_f.settings, last_year="given", terminal_f=held))
    assert all_f.objective < found.objective[40] < unrefitted.objective


def test_the_jackknife_equals_fits_with_a_gap(macro):
    found = jackknife(macro)
    logs = macro.log_observed.copy()
    logs[0, 8] = np.nan
    assert found.year[8] == 2002
    expected = scalar_model(macro.stock, macro.settings, logs).fit()
    assert found.terminal_F[8, 0] == pytest.approx(expected, rel=1e-5)


def test_a_peel_may_end_in_the_first_year_of_a_younger_plus_group():
    catch = takabe().fleet_catch.copy()
    catch[:, 3, -2:], catch[:, 4, -2:] = catch[:, 3:, -2:].sum(axis=1), np.nan
    peel = retrospective(fit(takabe().replace(catch=catch), Settings(**MACRO)), 1).peels[0]
    assert np.isnan(peel.N[-1]).tolist() == [False] * 8 + [True]


def test_a_lone_catch_replicate_is_scanned_with_its_own_catch():
    stock, settings = takabe(), Settings(**MACRO, oldest_f="constant")
    # A scan with the stock's own catch starts this one in a poorer valley.
    catch = stock.fleet_catch.copy()
    catch[:, -1, -1] *= 0.5
    result = bootstrap(fit(stock, settings), 1, draw=False, catches=catch[None])
    assert_allclose(
        result.terminal_F[0], fit(stock.replace(catch=catch), settings).terminal_F, rtol=1e-5
    )
