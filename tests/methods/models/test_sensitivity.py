from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.examples import hiramatsu, recruitment
from xlvpa.methods.models.sensitivity import catch_error, leave_out_indices, vary_m
from xlvpa.vpa.fitting import fit

GIVEN = Settings(plus_group="none", last_year="given", terminal_f=(0.5, 0.5, 0.5))
SMALL = Stock([[100, 120, 90], [80, 70, 85], [30, 40, 35]], 0.4)


def test_m_changes_the_last_year_as_popes_equation_says():
    base = fit(SMALL, GIVEN)
    for percent, scenario in zip((-20, -10, 10, 20), vary_m(base), strict=True):
        assert_allclose(scenario.fit.N[:, -1] / base.N[:, -1], np.exp(0.2 * percent / 100))


def test_a_default_selectivity_follows_m():
    stock, settings = hiramatsu.stock(), hiramatsu.SETTINGS
    [scenario] = vary_m(fit(stock, settings), [25])
    assert_allclose(scenario.fit.N, fit(stock.replace(M=0.5), settings).N)


def test_a_scenario_that_fails_is_reported_and_the_rest_go_on():
    settings = replace(GIVEN, terminal_f=None, terminal_exploitation=(0.7, 0.7, 0.7))
    good, bad = vary_m(fit(SMALL, settings), [10, 100])
    assert good.fit is not None
    assert bad.fit is None
    assert "M +100% gave no estimate" in str(bad.warnings[0])


def test_leaving_out_an_index_is_fitting_without_it():
    stock = recruitment.stock()
    settings = Settings(last_year="selectivity_update", index=[{"weight": 2}, {"weight": 3}])
    for scenario, kept in zip(
        leave_out_indices(fit(stock, settings)), stock.indices[::-1], strict=True
    ):
        alone = fit(stock.replace(indices=[kept]), replace(settings, index=()))
        assert_allclose(scenario.fit.N, alone.N, rtol=1e-6)
    assert leave_out_indices(alone) == []


def test_catch_error_has_the_stated_cv_and_no_bias():
    # With the last-year F given, the last year's N is proportional to its own catch.
    base = fit(SMALL, GIVEN)
    runs = catch_error(base, 0.3, 4000, seed=1)
    spread = runs.spread(runs.last_N)
    assert_allclose(spread.mean, base.N[:, -1], rtol=0.015)
    assert spread.cv == pytest.approx([0.3] * 3, abs=0.015)
    assert (catch_error(base, 0.3, 4000, seed=1).last_N == runs.last_N).all()
