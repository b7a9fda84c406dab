"""The macro's model against the independent scalar implementation."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import published
from tests.scalar_vpa import scalar_model
from tests.stocks import MACRO, simulate, takabe
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit


def fleet_stock(ages, fleets, series):
    rng = np.random.default_rng(ages)
    stock, N, F = simulate(rng, ages=ages, years=9, equation="baranov", indices=1)
    shares = rng.dirichlet([8] * fleets, stock.catch.shape).transpose(2, 0, 1)
    indices = []
    for fleet in range(series):
        own = F * shares[fleet]
        values = np.log((own / own.max(axis=0) * N).sum(axis=0)) + rng.normal(0, 0.05, 9) - 5
        values[fleet + 2] = np.nan
        variance = rng.uniform(0.01, 0.05, 9)
        indices.append(Index(values, logged=True, fleet=fleet + 1, variance=variance))
    return stock.replace(catch=stock.catch * shares, indices=indices)


def assert_matches_scalar(stock, settings):
    ours, scalar = fit(stock, settings), scalar_model(stock, settings)
    f = scalar.fit()
    (N, F), (ssq, q) = scalar.tables(f), scalar.ssq_and_q(f)
    assert ours.terminal_F[0] == pytest.approx(f, rel=1e-5)
    assert ours.objective == pytest.approx(ssq, rel=1e-6)
    assert_allclose(ours.N, N, rtol=1e-5)
    assert_allclose(ours.F, F, rtol=1e-5)
    assert_allclose(ours.q, q, rtol=1e-5)


def test_takabe_has_the_recomputed_optimum():
    expected, ours = (
        published("watari2006")["area_2_3"]["recomputed"],
        fit(takabe(), Settings(**MACRO)),
    )
    assert ours.terminal_F[0] == pytest.approx(expected["terminal_F"], abs=1e-6)
    assert ours.objective == pytest.approx(expected["ssq"], abs=1e-6)
    assert ours.warnings == ()


@pytest.mark.parametrize(
    ("oldest_f", "rule", "years"),
    list(product(["ratio", "constant"], ["ratio", "fleet_ratio"], [1, 5])),
)
def test_takabe_under_every_switch(oldest_f, rule, years):
    keys = {"oldest_f": oldest_f, "last_year": rule, "back_years": years}
    assert_matches_scalar(takabe(), Settings(**MACRO | keys))


@pytest.mark.parametrize(
    ("shape", "keys"),
    [
        ((3, 1, 1), {}),
        ((4, 3, 2), {"alpha": 0.7, "weighting": "variance"}),
        ((8, 2, 2), {"alpha": 1.3, "last_year": "ratio", "back_years": 2}),
    ],
)
def test_other_sizes(shape, keys):
    assert_matches_scalar(fleet_stock(*shape), Settings(**MACRO | keys))


def test_a_zero_catch_inside_the_table():
    catch = takabe().fleet_catch.copy()
    catch[:, 1, 4] = catch[0, 3, 8] = 0
    assert_matches_scalar(takabe().replace(catch=catch), Settings(**MACRO))


def test_next_years_fish_are_the_survivors_of_the_age_below():
    ours = fit(takabe(), Settings(**MACRO))
    survivors = ours.N[:, -1] * np.exp(-ours.F[:, -1] - ours.M[:, -1])
    assert_allclose(ours.next_N, [np.nan, *survivors[:3], survivors[3:].sum()])


@pytest.mark.parametrize("oldest_f", ["ratio", "constant"])
@pytest.mark.parametrize("catch_error", [0, 0.1])
def test_replicates_equal_scalar_refits(oldest_f, catch_error):
    stock, settings = takabe(), Settings(**MACRO, oldest_f=oldest_f)
    noise = np.random.default_rng(5).lognormal(0, catch_error, (4, *stock.fleet_catch.shape))
    catches = stock.fleet_catch * noise
    result = bootstrap(
        fit(stock, settings), 4, seed=2, method="macro", catches=catches if catch_error else None
    )
    assert result.converged.sum() >= 3
    for row in np.flatnonzero(result.converged):
        scalar = scalar_model(stock, settings, result.log_indices[row], catches[row])
        assert result.terminal_F[row, 0] == pytest.approx(scalar.fit(), rel=1e-5)
