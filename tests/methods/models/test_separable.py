import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import published
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.examples import takabe
from xlvpa.methods.models.separable import separable
from xlvpa.methods.models.separable_model import SeparableModel

BARANOV = Settings(catch_equation="baranov")
S, RISING = np.array([0.1, 0.5, 0.9, 1, 0.8]), np.linspace(0.2, 1.1, 10)


def simulated(yearly_F=RISING, M=0.3):
    rng = np.random.default_rng(2)
    F, N = np.outer(S, yearly_F), np.empty((5, 10))
    N[:, 0], N[0] = [900, 600, 300, 150, 200], rng.uniform(500, 1500, 10)
    for year in range(9):
        alive = N[:, year] * np.exp(-F[:, year] - M)
        N[1:, year + 1] = *alive[:3], alive[3] + alive[4]
    return N, F, N * F / (F + M) * (1 - np.exp(-F - M))


@pytest.mark.parametrize(("logs", "unit"), [(True, 1), (False, 1e9)])
def test_it_recovers_a_separable_stock_with_a_plus_group(logs, unit):
    N, F, catch = simulated()
    result = separable(Stock(catch * unit, 0.3), BARANOV, logs=logs)
    assert_allclose(result.N, N * unit, rtol=1e-6)
    assert_allclose(result.F, F, rtol=1e-6)
    assert (result.well_determined, result.warnings) == (True, ())


@pytest.mark.parametrize("settings", [BARANOV, Settings(plus_group="none")])
@pytest.mark.parametrize("logs", [True, False])
def test_the_derivatives_are_exact(settings, logs):
    catch = simulated()[2]
    model = SeparableModel(catch, np.full(catch.shape, 0.3), settings, logs=logs, oldest_ratio=None)
    at = model.start(0.5)
    steps = 1e-6 * np.eye(len(at))[model.free]
    slopes = [(model.residuals(at + step) - model.residuals(at - step)) / 2e-6 for step in steps]
    assert_allclose(model.jacobian(at, model.free).T, slopes, atol=1e-7)


def test_noise_leaves_it_poorly_determined_and_it_says_so():
    catch = simulated()[2] * np.random.default_rng(5).lognormal(0, 0.05, (5, 10))
    result = separable(Stock(catch, 0.3), BARANOV, oldest_ratio=0.8)
    assert not result.well_determined
    assert "poorly determined" in str(result.warnings[0])


def test_the_interval_ends_where_the_f_test_does():
    primer = published("hiramatsu1999")
    stock, settings = Stock(primer["table1"]["catch_printed"], 0.4), Settings(plus_group="none")
    result = separable(stock, settings)
    assert result.interval[0] < 0.9 < result.interval[1]
    for end in result.interval:
        excess = (separable(stock, settings, terminal_f=end).ss - result.ss) / result.sigma**2
        assert excess == pytest.approx(4.30, rel=0.05)  # F(1, 22) at 95%


def test_a_steady_f_is_not_identifiable_without_an_assumption():
    catch = simulated(np.full(10, 0.5))[2][:4]
    result = separable(Stock(catch, 0.3), Settings(catch_equation="baranov", plus_group="none"))
    assert not result.well_determined
    assert "held at 1." in str(result.warnings[0])


def test_with_no_minimum_it_falls_back_or_refuses():
    with pytest.raises(EstimationError, match="no minimum"):
        separable(takabe.stock(), takabe.SETTINGS)
    result = separable(takabe.stock(), takabe.SETTINGS, fallback_f=lambda: 1.048)
    assert result.yearly_F[-1] == pytest.approx(1.048)
    assert "held at the VPA's 1.05" in str(result.warnings[0])


def test_zero_catches_are_left_out_and_a_cohort_with_none_has_no_estimate():
    N, _, catch = simulated()
    catch[2, 4] = catch[0, -1] = 0
    N[0, -1] = np.nan
    result = separable(Stock(catch, 0.3), BARANOV)
    assert_allclose(result.N, N, rtol=1e-6)
    assert "2 catches of 0" in str(result.warnings[0])


def test_too_small_a_table_is_refused():
    with pytest.raises(InputError, match="more ages or years"):
        separable(Stock(simulated()[2][:3, :2], 0.3))
