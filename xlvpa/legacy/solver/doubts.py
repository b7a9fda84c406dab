"""Points that pass for an optimum and are none: a variable that runs away, or falls to zero."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlvpa.arrays import Floats
from xlvpa.legacy.solver.descent import End, descend
from xlvpa.legacy.solver.problem import (
    ABOVE_ZERO,
    FEASIBLE,
    Problem,
    Slopes,
    is_defined,
    moved,
)
from xlvpa.legacy.solver.survey import Survey

Verdict = Literal[
    "solved", "undefined", "infeasible", "unsettled", "runaway", "zero", "flat", "unsupported"
]
#: Whether some cell grows without limit as this variable nears zero, as N = C / F does.
Explodes = Callable[[Floats, int], bool]

_NEAR_ZERO = 1e-4
_FAR = 1e3
_MOST_PROFILES = 3


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    point: Floats
    objective: float = np.inf
    #: The variables at fault or, in a solution, those that could as well have other values.
    variables: tuple[int, ...] = ()
    #: A remark on a solution: how it relates to what other starting points gave.
    remark: Literal["elsewhere", "local"] | None = None


def judge(end: End, explodes: Explodes) -> Finding:
    slopes, problem = end.slopes, end.slopes.problem
    objective = slopes.objective if slopes.is_feasible else np.inf

    def finding(verdict: Verdict, variables: Iterable[int] = ()) -> Finding:
        return Finding(verdict, slopes.point, objective, tuple(map(int, variables)))

    if falling := _falling_to_zero(slopes, explodes):
        return finding("zero", falling)
    if not slopes.is_feasible:
        return finding("infeasible")
    if end.survey is None:
        far = np.abs(slopes.point) > _FAR * np.maximum(np.abs(problem.start), 1)
        return finding("runaway" if far.any() else "unsettled", np.flatnonzero(far))
    if not problem.has_objective:
        saturated = _saturated(slopes)
        return finding("runaway", saturated) if saturated else finding("solved")
    runaway, idle = _level_alone(slopes)
    if len(idle) == len(slopes.point) and not end.survey.active.any():
        return finding("flat")
    if runaway:
        return finding("runaway", runaway)
    runaway, tied = _level_together(end.survey, idle)
    return finding("runaway", runaway) if runaway else finding("solved", sorted({*idle, *tied}))


def _falling_to_zero(slopes: Slopes, explodes: Explodes) -> list[int]:
    """The variables that head for a zero at which the sheet breaks down.

    This is the false root of the untuned VPA: all F go to 0 together while N grows without limit.
    """
    problem, point = slopes.problem, slopes.point
    small = np.abs(point) <= _NEAR_ZERO * np.maximum(np.abs(problem.start), 1)
    held = (problem.lower > ABOVE_ZERO) & (point <= problem.lower * (1 + 1e-6))
    now = _misfit(problem, slopes.values)
    found = []
    for index in np.flatnonzero(small | held):
        smaller = problem.evaluate(moved(point, index, [point[index] / 1000, 0.0]))
        misfit = _misfit(problem, smaller[0])
        if small[index]:
            falls = not misfit > now + slopes.tolerance or abs(point[index]) < 1e-12 * _FAR
            falls = falls and not _has_own_scale(slopes, index)
        else:
            # A bound such as F >= 0.01 only hides the false root, where the misfit vanishes.
            falls = abs(misfit) < 1e-2 * now
        if falls and (not is_defined(smaller[1]) or explodes(point, index)):
            found.append(int(index))
    return found


def _misfit(problem: Problem, values: Floats) -> float:
    if problem.has_objective:
        return float(values[0])
    return float(np.abs(problem.shortfalls(values)).max(initial=0))


def _has_own_scale(slopes: Slopes, index: int) -> bool:
    """Whether a tiny value is meant, as for a catchability: smaller is then clearly worse."""
    problem, value = slopes.problem, slopes.point[index]
    values = problem.evaluate(moved(slopes.point, index, [value / 1000, value * 1e9]))
    if not problem.has_objective and not problem.equal.any():
        return True
    # At the false root both differences are rounding, next to that at an ordinary value.
    now, smaller, ordinary = (_misfit(problem, v) for v in (slopes.values, *values))
    return smaller - now > slopes.tolerance + 1e-20 * np.nan_to_num(abs(ordinary - now)) or bool(
        slopes.violation(values[0]) > 1e-3 and problem.has_objective
    )


def _homeward(problem: Problem, point: Floats, index: int) -> Floats:
    """Ordinary values of a variable, to compare with one that may have run away."""
    value, sign = point[index], np.copysign(1, point[index])
    values = [value / 2, value / 30, value / 1000, sign, sign / 10, problem.start[index]]
    return np.clip(values, problem.lower[index], problem.upper[index])


def _is_open(problem: Problem, point: Floats, index: int) -> bool:
    """Whether no bound stops a variable from growing in size."""
    bound = problem.upper[index] if point[index] > 0 else problem.lower[index]
    return bool(point[index] != 0 and np.isinf(bound))


def _saturated(slopes: Slopes) -> list[int]:
    """The variables that meet an equality only by growing until the sheet stops changing."""
    problem, point = slopes.problem, slopes.point
    found = []
    for index in range(len(point)):
        values = [2 * point[index], 8 * point[index], *_homeward(problem, point, index)]
        gaps = problem.evaluate(moved(point, index, values))[:, 1:][:, problem.equal]
        missed = np.abs(gaps).max(axis=1, initial=0)
        worst = np.nan_to_num(missed[2:]).max()
        if _is_open(problem, point, index) and worst > 0 and (missed[:2] < FEASIBLE * worst).all():
            found.append(index)
    return found


def _level_alone(slopes: Slopes) -> tuple[list[int], list[int]]:
    """The variables that run away on their own, and those that make no difference."""
    problem, point = slopes.problem, slopes.point
    trials = [
        moved(point, i, [2 * x, 8 * x, x + size / 2, x - size / 2, *_homeward(problem, point, i)])
        for i, (x, size) in enumerate(zip(point, slopes.sizes, strict=True))
    ]
    points = problem.clip(np.concatenate(trials))
    values = problem.evaluate(points)
    shape = (len(point), -1)
    feasible = (slopes.violation(values) <= FEASIBLE).reshape(shape)
    worse = (values[:, 0] > slopes.objective + slopes.tolerance).reshape(shape)
    level = feasible & ~worse & (points != point).any(axis=1).reshape(shape)
    runaway = [
        index
        for index in range(len(point))
        if _is_open(problem, point, index)
        and level[index, 0]
        and not worse[index, 1]
        and worse[index, 4:].any()
    ]
    return runaway, np.flatnonzero(level[:, 2:4].any(axis=1)).tolist()


def _level_together(survey: Survey, idle: list[int]) -> tuple[list[int], list[int]]:
    """The same for valleys, along which variables make up for each other, as Linf and K can."""
    slopes, point = survey.slopes, survey.point
    tied: list[int] = []
    directions = [d for d in survey.level_directions() if np.argmax(np.abs(d)) not in idle]
    for direction in directions[:_MOST_PROFILES]:
        involved = np.flatnonzero(np.abs(direction) > 0.05)
        index = int(involved[np.argmax(np.abs(point[involved]))])
        value, step = point[index], slopes.sizes[index] * np.copysign(0.1, point[index])
        if not any(_stays_level(slopes, index, [value + way]) for way in (step, -step)):
            continue
        home = np.copysign(1, value) * np.geomspace(abs(value) or 1, 1, 8)[1:]
        if (
            abs(value) > 2
            and _is_open(slopes.problem, point, index)
            and _stays_level(slopes, index, [2 * value]) is not False
            and _stays_level(slopes, index, home) is False
        ):
            return [index], []
        tied += involved.tolist()
    return [], tied


def _stays_level(slopes: Slopes, index: int, values: Iterable[float]) -> bool | None:
    """Whether the optimum is as good with one variable held at each value in turn.

    None means that the constraints or an error value bar the way.
    """
    problem, point = slopes.problem, slopes.point
    for value in values:
        if not problem.lower[index] <= value <= problem.upper[index]:
            return None
        point = moved(point, index, [value])[0]
        if not is_defined(problem.at(point)):
            return None
        lower, upper = (moved(bound, index, [value])[0] for bound in (problem.lower, problem.upper))
        end = descend(replace(problem, lower=lower, upper=upper), point).slopes
        if not end.is_feasible:
            return None
        if end.objective > slopes.objective + 100 * max(slopes.tolerance, end.tolerance):
            return False
        point = end.point
    return True
