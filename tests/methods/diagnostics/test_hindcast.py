"""The forecasts are worked out again by hand, from fits to stocks that are cut by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.stocks import MACRO, simulate, takabe
from xlvpa import Index, Settings, Stock, fit, retrospective
from xlvpa.methods.diagnostics.hindcast import Hindcast, hindcast

RATIO = Settings(last_year="ratio")
STOCK, N, F = simulate(np.random.default_rng(4), noise=0.2, years=14)
M, WEIGHT = STOCK.M[0, 0], STOCK.weight[:, 0]
NOISE = np.random.default_rng(5).lognormal(0, 0.2, (2, 14))


def stock_of(indices, years=14, catch_years=None):
    catch = STOCK.catch[:, :years].copy()
    catch[:, catch_years or years :] = np.nan
    cut = [index.replace(values=index.values[:years]) for index in indices]
    return Stock(catch, M, weight=WEIGHT, maturity=STOCK.maturity[:, 0], indices=cut)


def found(stock, peels=3, settings=RATIO):
    return hindcast(retrospective(fit(stock, settings), peels))


def next_numbers(earlier):
    return np.r_[np.prod(earlier.N[0, -5:]) ** 0.2, earlier.next_N[1:]]


@pytest.mark.parametrize(
    ("options", "abundance"),
    [
        ({"ages": (1, 5)}, lambda N, F: N[1:].sum()),
        ({"measures": "biomass"}, lambda N, F: N @ WEIGHT),
        ({"measures": "ssb", "b": 0.7}, lambda N, F: (N @ (WEIGHT * STOCK.maturity[:, 0])) ** 0.7),
        ({"ages": (2, 4), "timing": 0.5}, lambda N, F: (N * np.exp(-(F + M) / 2))[2:5].sum()),
        ({"timing": "mean"}, lambda N, F: (N * (1 - np.exp(-F - M)) / (F + M)).sum()),
        ({"selected": True}, lambda N, F: N @ F / F.max()),
    ],
)
def test_each_peel_forecasts_the_next_value(options, abundance):
    values = np.array([abundance(*one) for one in zip(N.T, F.T, strict=True)]) * NOISE[0]
    indices, errors = [Index(values, **options)], []
    for year in (13, 12, 11):
        earlier = fit(stock_of(indices, year), RATIO)
        forecast = earlier.q[0] * abundance(next_numbers(earlier), earlier.F[:, -1])
        errors.append(np.log(values[year] / forecast))
    naive = np.diff(np.log(values))[:-4:-1]
    result = found(stock_of(indices))
    assert_allclose(result.errors[0], errors, atol=1e-6)
    assert_allclose(result.naive_errors[0], naive)
    assert result.mase() == pytest.approx(np.abs(errors).sum() / np.abs(naive).sum(), rel=1e-5)


def test_a_gap_is_not_forecast_and_the_naive_forecast_reaches_across_it():
    values = N[1:].sum(axis=0) * NOISE[0]
    values[12] = np.nan
    result = found(stock_of([Index(values, ages=(1, 5))]))
    assert np.isfinite(result.errors[0]).tolist() == [True, False, True]
    assert result.naive_errors[0, 0] == pytest.approx(np.log(values[13] / values[11]))


def test_recruits_that_were_never_caught_are_not_forecast():
    result = found(stock_of([Index(N[age] * NOISE[age], ages=age) for age in (0, 1)]))
    assert np.isfinite(result.errors).sum(axis=1).tolist() == [0, 3]


def test_an_index_that_is_a_year_late_is_forecast_for_the_peels_own_last_year():
    late = np.r_[(N[0] * NOISE[0])[:-1], np.nan]
    other = Index(N[1:].sum(axis=0) * NOISE[1], ages=(1, 5))
    unseen = Index(np.r_[late[:12], np.nan], ages=0)
    earlier = fit(stock_of([unseen, other], 13), RATIO)
    result = found(stock_of([Index(late, ages=0), other]))
    assert result.errors[0, 0] == pytest.approx(np.log(late[12] / earlier.q[0] / earlier.N[0, -1]))


def test_an_index_that_runs_a_year_past_the_catch_is_forecast_two_years_on():
    indices = [Index(N[3] * NOISE[0], ages=3)]
    earlier = fit(stock_of(indices, 13, catch_years=12), RATIO)
    forecast = earlier.q[0] * earlier.next_N[2] * np.exp(-earlier.F[2, -1] - M)
    result = found(stock_of(indices, catch_years=13))
    assert result.errors[0, 0] == pytest.approx(np.log(indices[0].values[13] / forecast))


def test_the_cpue_of_a_fleet_is_forecast():
    result = found(takabe(), settings=Settings(**MACRO))
    assert result.forecasts == 3
    assert np.abs(result.errors).max() < 1


def test_an_index_that_hardly_moves_is_scaled_by_a_floor():
    result = Hindcast(np.array([[0.05, -0.05], [np.nan, np.nan]]), np.full((2, 2), 0.001))
    assert result.mase() == pytest.approx(0.5)
    assert np.isnan(result.mase(1))
