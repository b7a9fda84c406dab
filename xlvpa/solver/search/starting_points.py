"""Where to start the search: the saved values, then points that may lead to other optima."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.numerics.search import dips
from xlvpa.solver.search.problem import ABOVE_ZERO, OBJECTIVE, Problem, is_defined

#: Larger models get other starting points only if the saved values lead to no solution.
MOST_VARIABLES_TO_RESTART = 12
_MOST_IN_ONE_VARIABLE = 8
_SAMPLE = 40
_WIDE_SAMPLE = 1_000
#: How far each further start strays, on a log scale; None is anywhere from 1e-9 to 1e9.
_SPREADS = (None, 1.0, None, 0.3, 2.0, 4.0)
USUAL_STARTS = 1 + len(_SPREADS)


def calculable_start(problem: Problem) -> Floats | None:
    """The saved values, or ordinary ones where those are blank or give an error value."""
    start = problem.clip(problem.start)
    if is_defined(problem.at(start)):
        return start
    ordinary = np.array([[1.0], [0.5], [0.1], [10], [0.01], [100], [1e4], [1e6], [1e-6], [-1]])
    trials = [np.where(np.abs(start) < 1e-9, ordinary, start), start * ordinary]
    trials += [ordinary + 0 * start, *(_scattered(problem, start, n) for n in range(len(_SPREADS)))]
    points = problem.clip(np.concatenate(trials))
    return next(iter(points[is_defined(problem.evaluate(points))]), None)


def kept_off_zero(problem: Problem, point: Floats) -> Problem:
    """Keep a positive variable positive if the sheet breaks down at its zero.

    A step can leap over that gap, and beyond it lie such answers as a negative F.
    """
    zeroed = point * (1 - np.eye(len(point)))
    breaks = ~is_defined(problem.evaluate(zeroed)) & (point > ABOVE_ZERO)
    return replace(problem, lower=np.maximum(problem.lower, np.where(breaks, ABOVE_ZERO, -np.inf)))


def starting_points(problem: Problem, start: Floats) -> Iterator[Floats]:
    if len(start) == 1:
        yield from _along_the_line(problem, start)
        return
    yield start
    for number in range(len(_SPREADS)):
        points = _scattered(problem, start, number)
        values = problem.evaluate(points)
        misses = np.abs(problem.shortfalls(values)).sum(axis=1)
        # The best of a few only, since the best of many would always lie in the same basin.
        order = np.lexsort((values[:, OBJECTIVE], misses))
        yield from points[order][is_defined(values)[order]][:1]


def _scattered(problem: Problem, start: Floats, number: int) -> Floats:
    random, spread = np.random.default_rng(number), _SPREADS[number]
    if spread is None and len(start) <= MOST_VARIABLES_TO_RESTART:
        # The saved values may be blank, or far off in scale or sign.
        shape = (_WIDE_SAMPLE, len(start))
        powers = random.uniform(-9, 9, shape) * random.choice([0.2, 1], shape)
        points = 10**powers * random.choice([1, 1, 1, -1], shape)
    else:
        shape = (_SAMPLE, len(start))
        scatter = (spread or 0.5) * random.normal(size=shape)
        points = np.where(np.abs(start) < 1e-12, scatter * 3, start * np.exp(scatter))
    points = np.where(problem.lower >= 0, np.abs(points), points)
    boxed = np.isfinite(problem.upper - problem.lower)
    widths = np.where(boxed, problem.upper - problem.lower, 0)
    inside = np.where(boxed, problem.lower, 0) + widths * random.random(shape)
    return problem.clip(np.where(boxed, inside, points))


def _along_the_line(problem: Problem, start: Floats) -> Iterator[Floats]:
    """With one variable the whole line can be scanned, for roots or for minima."""
    line = _line(problem, float(start[0]))
    values = problem.evaluate(line[:, None])
    if problem.equal.any():
        column = 1 + int(np.argmax(problem.equal))
        signs = np.sign(values[:, column])
        crossings = np.flatnonzero(signs[:-1] * signs[1:] < 0).tolist()
        brackets = [(line[i], line[i + 1]) for i in crossings]
        touches = (signs[1:-1] == 0) & (signs[:-2] != 0) & (signs[2:] != 0)
        brackets += [(x, x) for x in line[1:-1][touches]]
        brackets.sort(key=lambda ends: _distance(sum(ends) / 2, float(start[0])))
        for place in _places_to_try([high for _, high in brackets]):
            yield _root(problem, column, *brackets[place])
        heights = np.abs(values[:, column])
    else:
        misses = np.abs(problem.shortfalls(values)).sum(axis=1)
        heights = np.where(misses == 0, values[:, OBJECTIVE], np.nan)
    yield start
    bottoms = line[dips(np.where(is_defined(values) & ~np.isnan(heights), heights, np.inf))]
    yield from bottoms[_places_to_try(bottoms.tolist()), None]


def _places_to_try(values: list[float]) -> list[int]:
    """The first few values, with at most two of the many that rounding makes near zero."""
    tiny = [place for place, value in enumerate(values) if abs(value) < 1e-5]
    others = [place for place, value in enumerate(values) if abs(value) >= 1e-5]
    return sorted(tiny[:2] + others[:_MOST_IN_ONE_VARIABLE])


def _line(problem: Problem, start: float) -> Floats:
    magnitudes = np.geomspace(1e-12, 1e12, 24 * 16 + 1)
    near = start + (abs(start) or 1) * np.sinh(np.linspace(-7, 7, 141)) / 500
    parts = [magnitudes, -magnitudes, [0.0], near, start * np.geomspace(1e-3, 1e3, 97)]
    low, high = float(problem.lower[0]), float(problem.upper[0])
    if np.isfinite(high - low):
        parts.append(np.linspace(low, high, 401))
    line = np.concatenate([*parts, [low] if low != ABOVE_ZERO else [], [high]])
    return np.unique(line[np.isfinite(line) & (line >= low) & (line <= high)])


def _distance(value: float, start: float) -> tuple[bool, float]:
    return value < 0 <= start or start < 0 < value, abs(value - start)


def _root(problem: Problem, column: int, low: float, high: float) -> Floats:
    """Close in on a change of sign, which the caller must still tell from a pole or a jump."""
    best = low
    for _ in range(12):
        line = np.linspace(low, high, 33)
        gaps = problem.evaluate(line[:, None])[:, column]
        crossings = np.flatnonzero(np.sign(gaps[:-1]) * np.sign(gaps[1:]) <= 0)
        if not crossings.size:
            break
        first = int(crossings[0])
        low, high = line[first], line[first + 1]
        best = low if abs(gaps[first]) <= abs(gaps[first + 1]) else high
    return np.array([best])
