"""Properties that hold for any stock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.integrate import quad

from tests.stocks import simulate
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.vpa.catch_equations import Baranov, baranov_f, pope_step
from xlvpa.vpa.fitting import fit

MODELS = {
    "seed": st.integers(0, 10**6),
    "ages": st.integers(3, 9),
    "equation": st.sampled_from(["pope", "baranov"]),
    "alpha": st.sampled_from([1.0, 0.7, 1.3]),
    "plus": st.booleans(),
    "rule": st.sampled_from(["ratio", "fleet_ratio", "selectivity_update", "all"]),
}


def settings_for(equation, alpha, plus, rule):
    plus_group = "dynamic_exact" if plus else "none"
    return Settings(catch_equation=equation, alpha=alpha, plus_group=plus_group, last_year=rule)


def catch_from(result):
    N, F, M = result.N, result.F, result.M
    if result.settings.catch_equation == "pope":
        return N * np.exp(-M / 2) * (1 - np.exp(-F))
    return N * F / (F + M) * (1 - np.exp(-F - M))


@given(**MODELS)
def test_a_stock_without_noise_is_recovered(seed, ages, equation, alpha, plus, rule):
    stock, N, F = simulate(np.random.default_rng(seed), ages, 12, equation, alpha, plus, 0, ages)
    result = fit(stock, settings_for(equation, alpha, plus, rule))
    assert_allclose(result.N, N, rtol=1e-5)
    assert_allclose(result.F, F, rtol=1e-5)


@given(**MODELS)
def test_n_and_f_give_the_catch_and_the_survivors_back(seed, ages, equation, alpha, plus, rule):
    rng = np.random.default_rng(seed)
    stock, _, _ = simulate(rng, ages, 12, equation, alpha, plus, 0.05, ages)
    noise = rng.lognormal(0, 0.05, (2, *stock.catch.shape))
    stock = stock.replace(catch=stock.catch * noise[0], M=stock.M * noise[1])
    result = fit(stock, settings_for(equation, alpha, plus, rule))
    assert_allclose(catch_from(result), stock.catch, rtol=1e-10)
    survivors = (result.N * np.exp(-result.F - result.M))[:, :-1]
    survivors[-2] += plus * survivors[-1]
    assert_allclose(result.N[1:, 1:], survivors[:-1], rtol=1e-10)
    assert_allclose(result.F[-1], alpha * result.F[-2], rtol=1e-6)


@given(F=st.floats(1e-6, 12), M=st.floats(0, 5))
def test_baranov_is_inverted_over_its_whole_range(F, M):
    catch, survivors = F / (F + M) * -np.expm1(-F - M), np.exp(-F - M)
    cells = Baranov().from_survivors(*(np.array([value]) for value in (catch, survivors, M)))
    assert_allclose([cells.F[0], cells.N[0], baranov_f(catch, 1, M)], [F, 1, F], rtol=1e-8)


def test_pope_at_any_moment_or_over_a_season():
    assert pope_step(100, 30, 0.4, 0) == pytest.approx(100 * np.exp(0.4) + 30)
    assert pope_step(100, 30, 0.4, 1) == pytest.approx(130 * np.exp(0.4))
    evenly = quad(lambda moment: 30 / 0.5 * np.exp(0.4 * moment), 0.2, 0.7)[0]
    assert pope_step(100, 30, 0.4, (0.2, 0.7)) == pytest.approx(100 * np.exp(0.4) + evenly)


@pytest.mark.parametrize("timing", [0.0, 0.25, 1.0])
def test_a_pulse_fishery_is_recovered(timing):
    stock, N, F = simulate(np.random.default_rng(1))
    catch = N * np.exp(-timing * stock.M) * (1 - np.exp(-F))
    result = fit(stock.replace(catch=catch), Settings(last_year="ratio", catch_timing=timing))
    assert_allclose(result.N, N, rtol=1e-6)


@pytest.mark.parametrize(
    ("equation", "plus_group"), [("baranov", "steady"), ("pope", "steady_pope")]
)
def test_a_steady_stock_is_recovered_by_the_steady_plus_group(equation, plus_group):
    F, M = np.array([0.2, 0.5, 0.7, 0.7]), 0.3
    N = 1000 * np.exp(-np.cumsum([0, *(F[:-1] + M)]))
    N[-1] /= 1 - np.exp(-F[-1] - M)
    pope, baranov = np.exp(-M / 2) * (1 - np.exp(-F)), F / (F + M) * (1 - np.exp(-F - M))
    catch = np.tile(N * (pope if equation == "pope" else baranov), (6, 1)).T
    keys = {"catch_equation": equation, "plus_group": plus_group}
    result = fit(Stock(catch, M), Settings(**keys, last_year="given", terminal_f=0.7))
    assert_allclose(result.N, np.tile(N, (6, 1)).T)


@pytest.mark.parametrize("equation", ["pope", "baranov"])
@pytest.mark.parametrize("rule", ["ratio", "all"])
def test_a_plus_group_that_changes_age(equation, rule):
    rng, ages, years = np.random.default_rng(2), 7, 14
    F = np.outer([0.2, 0.6, 1, 1, 1, 1, 1], rng.uniform(0.3, 0.7, years))
    N = np.full((ages, years), 1000.0) * rng.lognormal(0, 0.3, (ages, years))
    for year in range(1, years):
        survivors = N[:, year - 1] * np.exp(-F[:, year - 1] - 0.3)
        N[1:, year] = survivors[:-1]
        N[-1, year] += survivors[-1]
    for span, top in ((slice(0, 3), 4), (slice(6, 8), 5), (slice(12, 14), 5)):
        N[top, span], N[top + 1 :, span] = N[top:, span].sum(axis=0), np.nan
    pope, baranov = np.exp(-0.15) * (1 - np.exp(-F)), F / (F + 0.3) * (1 - np.exp(-F - 0.3))
    indices = [Index(N[age], ages=age) for age in range(4)] + [Index(np.nansum(N, axis=0))]
    stock = Stock(N * (pope if equation == "pope" else baranov), 0.3, indices=indices)
    result = fit(stock, Settings(catch_equation=equation, last_year=rule))
    assert_allclose(result.N, N, rtol=1e-5)
    assert "younger plus group" in str(result.warnings[0])


def test_the_indices_of_a_year_without_catch_count():
    stock, N, _ = simulate(np.random.default_rng(4))
    spawners = (N * stock.weight * stock.maturity).sum(axis=0)
    shorter = stock.replace(catch=stock.catch[:, :-1], indices=[Index(spawners, measures="ssb")])
    result = fit(shorter, Settings(last_year="ratio"))
    assert_allclose(result.next_N[1:], N[1:, -1], rtol=1e-5)
    assert result.residuals[0, -1] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("objective", ["log_ls", "ml", "ls"])
def test_units_do_not_matter(objective):
    stock, _, _ = simulate(np.random.default_rng(6), noise=0.1)
    settings = Settings(last_year="all", objective=objective)
    indices = [index.replace(values=index.values * 1e-6) for index in stock.indices]
    rescaled = stock.replace(catch=stock.catch * 1e9, indices=indices)
    assert_allclose(fit(rescaled, settings).F, fit(stock, settings).F, rtol=1e-5)
