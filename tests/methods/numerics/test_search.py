import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from xlvpa.methods.numerics.search import lowest, root

SHAPES = [np.cosh, np.abs, lambda x: x**2 + x**3 / 9, lambda x: np.maximum(-3 * x, np.expm1(x))]


def counted(function, calls):
    return lambda x: calls.append(x) or function(x)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_minimum_is_scipys_and_costs_about_as_much(shape):
    for centre in np.random.default_rng(1).uniform(0.1, 1.9, 20):
        calls, function = [], lambda x, centre=centre: shape(x - centre)
        found = lowest(counted(function, calls), np.array([0.0, 2.0]), 1e-6)
        theirs = minimize_scalar(function, bounds=(0, 2), options={"xatol": 1e-6})
        assert found == pytest.approx(centre, abs=1e-6)
        assert len(calls) <= 1.5 * theirs.nfev


@pytest.mark.parametrize(
    "function", [np.cos, lambda x: 1 - x**9, lambda x: 1.0 if x < 0.7 else -5.0, lambda x: 2 - x]
)
def test_a_root_is_scipys(function):
    assert root(function, 0, 2) == pytest.approx(brentq(function, 0, 2), abs=1e-10)
