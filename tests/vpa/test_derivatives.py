"""The exact derivatives against central differences, for every interchangeable part."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.stocks import simulate
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.vpa.model import Trials
from xlvpa.vpa.solution import estimator_for

PLUS_GROUPS = ["dynamic", "dynamic_exact", "steady", "steady_pope", "none"]
RULES = ["mean", "effort", "ratio", "fleet_ratio", "selectivity_update", "all"]


def awkward_stock(change_catch=None):
    rng = np.random.default_rng(3)
    stock, N, _ = simulate(rng, ages=6, years=10, noise=0.2)
    split = rng.uniform(0.2, 0.8, stock.catch.shape)
    catch = np.array([stock.catch * split, stock.catch * (1 - split)])
    if change_catch:
        change_catch(catch)
    noisy = N.sum(axis=0) * rng.lognormal(0, 0.2, (4, 10))
    noisy[0, 2] = np.nan
    indices = [
        Index(noisy[0], fleet=2, variance=rng.uniform(0.5, 2, 10)),
        Index(noisy[1], measures="ssb", timing=0.3, weight=2, variance=np.ones(10)),
        Index(noisy[2], measures="biomass", selected=True, ages=(1, 4), variance=np.ones(10)),
        Index(noisy[3], ages=(1, 5), b=0.8, variance=np.ones(10)),
    ]
    M = rng.uniform(0.2, 0.4, stock.catch.shape)
    return stock.replace(catch=catch, M=M, indices=indices, effort=rng.uniform(1, 2, 10))


@np.errstate(all="ignore")
def assert_gradient_is_exact(stock, **keys):
    estimator = estimator_for(stock, Settings(**keys))
    model, step = estimator.model, 1e-5
    centre = np.log(np.linspace(0.9, 0.3, model.unknowns))[::-1, None]
    moves = np.eye(model.unknowns) * step
    unknowns = np.hstack([centre, centre + moves, centre - moves])
    point = Trials(model, estimator.data, unknowns)(unknowns, np.arange(unknowns.shape[1]))
    up, down = np.split(point.value[1:], 2)
    assert np.isfinite(point.value).all()
    assert_allclose(point.gradient[:, 0], (up - down) / (2 * step), rtol=1e-5, atol=1e-7)


@pytest.mark.parametrize(
    ("equation", "plus_group", "oldest_f", "rule"),
    list(product(["pope", "baranov"], PLUS_GROUPS, ["ratio", "constant"], RULES)),
)
def test_every_model(equation, plus_group, oldest_f, rule):
    assert_gradient_is_exact(
        awkward_stock(),
        catch_equation=equation,
        plus_group=plus_group,
        oldest_f=oldest_f,
        last_year=rule,
        alpha=0.8,
    )


@pytest.mark.parametrize(
    "keys",
    [
        {"objective": "ls"},
        {"objective": "ml", "estimate_b": True},
        {"weighting": "variance", "estimate_b": True},
        {"ridge": 0.4, "ridge_eta": 0.7},
        {"catch_timing": (0.2, 0.9)},
        {"last_year": "selectivity_update", "selectivity_scale": "sum"},
        {"last_year": "selectivity_update", "selectivity_average": "mean_f"},
        {"last_year": "selectivity_update", "selectivity_scale": "oldest"},
    ],
    ids=str,
)
def test_every_objective_and_option(keys):
    assert_gradient_is_exact(awkward_stock(), **({"last_year": "all"} | keys))


@pytest.mark.parametrize("rule", ["all", "selectivity_update"])
@pytest.mark.parametrize(
    "changes",
    [
        [{"sigma_group": 1}, {"sigma_group": 1}, {}, {"sigma_group": 1}],
        [{"sigma_group": 2, "weight": 0}, {}, {"sigma_group": 2}, {"sigma_group": 2}],
        [{"catch_share": 1}, {"catch_share": 2}, {"catch_share": [0, 1, 0.7, 0.5, 0.2, 0.1]}, {}],
    ],
    ids=["unequal weights", "one left out", "shares"],
)
def test_shared_variances_and_shares_of_the_catch(changes, rule):
    stock = awkward_stock()
    indices = [index.replace(**own) for index, own in zip(stock.indices, changes, strict=True)]
    keys = {"last_year": rule, "objective": "ml", "estimate_b": True}
    assert_gradient_is_exact(stock.replace(indices=indices), **keys)


def zeros(catch):
    catch[:, [0, 2, 4, 5, 5, 1], [3, 7, 5, 7, 9, 9]] = 0


def younger_plus_group(catch):
    for ages, years in ((slice(4, None), slice(0, 2)), (slice(5, None), slice(6, 8))):
        catch[:, ages, years] = np.nan


def index_only_year(catch):
    catch[:, :, -1] = np.nan


@pytest.mark.parametrize("change", [zeros, younger_plus_group, index_only_year])
@pytest.mark.parametrize("rule", ["fleet_ratio", "all"])
@pytest.mark.parametrize("equation", ["pope", "baranov"])
def test_awkward_catches(change, rule, equation):
    assert_gradient_is_exact(awkward_stock(change), last_year=rule, catch_equation=equation)
