"""Searches in one dimension that need no starting value."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats, Integers

_HALVINGS = 52
_MOST_DIPS = 5


def falling_root(function: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike) -> Floats:
    """Where `function` falls through zero, element by element; `high` if it never does."""
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return high


def dips(values: Floats) -> Integers:
    """The places of the local minima, the lowest first."""
    padded = np.pad(values, 1, constant_values=np.inf)
    places = np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))
    return places[np.argsort(values[places], kind="stable")]


def lowest(function: Callable[[Floats], Floats], grid: Floats, precision: float = 1e-10) -> float:
    """The global minimum over the span of a fine grid. It is an end exactly, if an end is best."""
    from scipy.optimize import minimize_scalar

    def at(offset: float, centre: float) -> float:
        return float(function(np.array([centre + offset]))[0])

    values = function(grid)
    found = [(values[0], grid[0]), (values[-1], grid[-1])]
    for dip in dips(values)[:_MOST_DIPS]:
        # Brent's precision is relative to its argument, so the search is centred on the dip.
        bounds = grid[[max(dip - 1, 0), min(dip + 1, len(grid) - 1)]] - grid[dip]
        result = minimize_scalar(
            at, bounds=bounds, args=(grid[dip],), method="bounded", options={"xatol": precision}
        )
        found.append((result.fun, grid[dip] + result.x))
    best = min(value for value, _ in found)
    return float(next(place for value, place in found if value <= best + 1e-12 * abs(best)))
