"""Searches in one dimension that need no starting value.

They avoid scipy.optimize, whose import alone takes a third of the time of an assessment.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats, Integers

_HALVINGS = 52
_MOST_DIPS = 5
_MOST_STEPS = 500
_GOLDEN, _ROOT_OF_EPSILON = (3 - math.sqrt(5)) / 2, 2.0**-26


def falling_root(function: Callable[[Floats], Floats], low: ArrayLike, high: ArrayLike) -> Floats:
    """Where `function` falls through zero, element by element; `high` if it never does."""
    low, high = np.asarray(low, dtype=float), np.asarray(high, dtype=float)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        above = function(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return high


def root(function: Callable[[float], float], a: float, b: float) -> float:
    """A zero between two places of unlike sign, by the Illinois method: for a costly function."""
    at_a, at_b = function(a), function(b)
    for _ in range(_MOST_STEPS):
        new = b - at_b * (b - a) / (at_b - at_a) if at_b else b
        if abs(new - b) <= 1e-13 * (1 + abs(b)):
            break
        at_new = function(new)
        # An end that is kept counts for half, which draws the next step towards it.
        a, at_a = (b, at_b) if (at_new > 0) != (at_b > 0) else (a, at_a / 2)
        b, at_b = new, at_new
    return b


def dips(values: Floats) -> Integers:
    """The places of the local minima, the lowest first."""
    padded = np.pad(values, 1, constant_values=np.inf)
    places = np.flatnonzero((values < padded[:-2]) & (values <= padded[2:]))
    return places[np.argsort(values[places], kind="stable")]


def lowest(function: Callable[[Floats], Floats], grid: Floats, precision: float = 1e-10) -> float:
    """The global minimum over the span of a fine grid. It is an end exactly, if an end is best."""

    def at(offset: float, centre: float) -> float:
        return float(function(np.array([centre + offset]))[0])

    values = function(grid)
    found = [(values[0], grid[0]), (values[-1], grid[-1])]
    for dip in dips(values)[:_MOST_DIPS]:
        # Brent's precision is relative to its argument, so the search is centred on the dip.
        bounds = grid[[max(dip - 1, 0), min(dip + 1, len(grid) - 1)]] - grid[dip]
        value, offset = _brent(partial(at, centre=grid[dip]), *bounds.tolist(), precision=precision)
        found.append((value, grid[dip] + offset))
    best = min(value for value, _ in found)
    return float(next(place for value, place in found if value <= best + 1e-12 * abs(best)))


def _brent(
    function: Callable[[float], float], low: float, high: float, *, precision: float
) -> tuple[float, float]:
    """A local minimum and its place, by parabolas and golden sections (Brent 1973, chapter 5)."""
    x = second = third = low + _GOLDEN * (high - low)
    at_x = at_second = at_third = function(x)
    step = earlier = 0.0
    for _ in range(_MOST_STEPS):
        middle, least = (low + high) / 2, _ROOT_OF_EPSILON * abs(x) + precision / 3
        if abs(x - middle) <= 2 * least - (high - low) / 2:
            break
        r, q = (x - second) * (at_x - at_third), (x - third) * (at_x - at_second)
        vertex = ((x - third) * q - (x - second) * r) / (2 * (r - q)) if q != r else math.nan
        if abs(earlier) > least and abs(vertex) < abs(earlier) / 2 and low < x + vertex < high:
            near_an_end = min(x + vertex - low, high - x - vertex) < 2 * least
            earlier, step = step, math.copysign(least, middle - x) if near_an_end else vertex
        else:
            earlier = (low if x >= middle else high) - x
            step = _GOLDEN * earlier
        new = x + math.copysign(max(abs(step), least), step)
        if (at_new := function(new)) <= at_x:
            low, high = (x, high) if new >= x else (low, x)
            third, at_third, second, at_second, x, at_x = second, at_second, x, at_x, new, at_new
            continue
        low, high = (new, high) if new < x else (low, new)
        if at_new <= at_second or second == x:
            third, at_third, second, at_second = second, at_second, new, at_new
        elif at_new <= at_third or third in (x, second):
            third, at_third = new, at_new
    return at_x, x
