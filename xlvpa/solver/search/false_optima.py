"""Points that pass for an optimum and are none: a variable that runs away, or falls to zero."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.solver.search.descent import EndPoint, descend
from xlvpa.solver.search.optimality import Neighbourhood
from xlvpa.solver.search.problem import (
    ABOVE_ZERO,
    ALL_ROUNDING,
    CONSTRAINTS,
    FEASIBLE,
    OBJECTIVE,
    Problem,
    Slopes,
    is_defined,
    moved,
)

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
    #: The least difference in the objective that matters at this point.
    margin: float = 0.0


def classify(end: EndPoint, explodes: Explodes) -> Finding:
    """Whether a descent ended at a solution, and if not, which variables are at fault."""
    slopes, problem = end.slopes, end.slopes.problem
    objective = slopes.objective if slopes.is_feasible else np.inf

    def finding(verdict: Verdict, variables: Iterable[int] = ()) -> Finding:
        return Finding(
            verdict, slopes.point, objective, tuple(map(int, variables)), margin=end.margin
        )

    if falling := _falling_to_zero(slopes, explodes):
        return finding("zero", falling)
    if not slopes.is_feasible:
        return finding("infeasible")
    if not end.has_settled:
        far = np.abs(slopes.point) > _FAR * np.maximum(np.abs(problem.start), 1)
        if far.any():
            return finding("runaway", np.flatnonzero(far))
        verdict, variables = _along_valleys(Neighbourhood(slopes), [])
        return finding(verdict, variables) if verdict == "runaway" else finding("unsettled")
    if end.neighbourhood is None:
        saturated = _saturated(slopes)
        return finding("runaway", saturated) if saturated else finding("solved")
    runaway, idle = _runaway_and_idle(slopes)
    if runaway:
        return finding("runaway", runaway)
    if len(idle) == len(slopes.point) and not end.neighbourhood.active.any():
        return finding("flat")
    if len(slopes.point) > 1 and _moves_in_jumps(slopes):
        return finding("unsettled")
    verdict, variables = _along_valleys(end.neighbourhood, idle)
    return finding(verdict, sorted({*idle, *variables}) if verdict == "solved" else variables)


def _falling_to_zero(slopes: Slopes, explodes: Explodes) -> list[int]:
    """The variables that head for a zero at which the sheet breaks down.

    This is the false root of the untuned VPA: all F go to 0 together while N grows without limit.
    """
    problem, point = slopes.problem, slopes.point
    small = np.abs(point) <= _NEAR_ZERO * np.maximum(np.abs(problem.start), 1)
    held = (problem.lower > ABOVE_ZERO) & (point <= problem.lower * (1 + 1e-6))
    found = []
    for index in np.flatnonzero(small | held).tolist():
        at_zero, smaller = problem.evaluate(moved(point, index, [0.0, point[index] / 1000]))
        if small[index]:
            falls = not _is_meant_to_be_small(slopes, index)
        else:
            # A bound such as F >= 0.01 only hides the false root, where the misfit vanishes.
            falls = abs(_misfit(problem, smaller)) < 1e-2 * _misfit(problem, slopes.values)
        if falls and (not is_defined(at_zero) or explodes(point, index)):
            found.append(index)
    return found


def _misfit(problem: Problem, values: Floats) -> float:
    if problem.has_objective:
        return float(values[OBJECTIVE])
    return float(np.abs(problem.shortfalls(values)).max(initial=0))


def _is_meant_to_be_small(slopes: Slopes, index: int) -> bool:
    """Whether a smaller value still is clearly worse, as it is for a catchability."""
    problem, value = slopes.problem, slopes.point[index]
    if not problem.has_objective and not problem.equal.any() and slopes.is_feasible:
        return True
    slightly, tenth, vanishing = problem.evaluate(
        moved(slopes.point, index, [0.9 * value, value / 10, value * 1e-7])
    )
    now = _misfit(problem, slopes.values)
    # 1 - EXP(-F) keeps few digits of a tiny F, and its rounding makes roots and hollows.
    rounding = slopes.tolerance + abs(now) * min(1e-3, 1e-14 / (abs(value) or 1))

    def is_worse(values: Floats) -> bool:
        breaks = problem.has_objective and slopes.violation(values) > 1e-3
        return bool(is_defined(values) and (breaks or _misfit(problem, values) > now + rounding))

    if abs(value) < ALL_ROUNDING:
        return is_worse(tenth) and is_worse(vanishing)
    return is_worse(tenth if is_defined(tenth) else slightly)


def _outward(value: float) -> Floats:
    """Twice and eight times a value."""
    return np.copysign(max(abs(value), 1), value) * np.array([2.0, 8.0])


def _homeward(problem: Problem, point: Floats, index: int) -> Floats:
    """Ordinary values of a variable, to compare with one that may have run away."""
    value, sign = point[index], np.copysign(1, point[index])
    values = [value / 2, value / 30, value / 1000, sign, sign / 10, problem.start[index]]
    return np.clip(values, problem.lower[index], problem.upper[index])


def _is_unbounded(problem: Problem, point: Floats, index: int) -> bool:
    """Whether no bound stops a variable from growing in size."""
    bound = problem.upper[index] if point[index] > 0 else problem.lower[index]
    return bool(point[index] != 0 and np.isinf(bound))


def _saturated(slopes: Slopes) -> list[int]:
    """The variables that meet an equality only by growing until the sheet stops changing."""
    problem, point = slopes.problem, slopes.point
    found = []
    for index in range(len(point)):
        values = [*_outward(point[index]), *_homeward(problem, point, index)]
        gaps = problem.evaluate(moved(point, index, values))[:, CONSTRAINTS][:, problem.equal]
        outward, homeward = np.split(np.abs(gaps).max(axis=1, initial=0), [2])
        worst = np.nan_to_num(homeward).max()
        levels_off = worst > 0 and (outward < FEASIBLE * worst).all()
        if levels_off and _is_unbounded(problem, point, index):
            found.append(index)
    return found


def _runaway_and_idle(slopes: Slopes) -> tuple[list[int], list[int]]:
    """The variables that run away on their own, and those that make no difference."""
    problem, point = slopes.problem, slopes.point
    # The values tried for each variable: two further out, two beside it, and the rest nearer home.
    outward, beside, homeward = slice(0, 2), slice(2, 4), slice(4, None)
    doubled, eightfold, halved = 0, 1, 4
    trials = [
        moved(point, i, [*_outward(x), x + size / 2, x - size / 2, *_homeward(problem, point, i)])
        for i, (x, size) in enumerate(zip(point, slopes.sizes, strict=True))
    ]
    points = problem.clip(np.concatenate(trials))
    is_a_move = (np.abs(points - point) > 1e-3 * slopes.sizes).any(axis=1)
    values = problem.evaluate(points)
    shape = (len(point), -1)
    feasible = (slopes.violation(values) <= FEASIBLE).reshape(shape)
    worse = (values[:, OBJECTIVE] > slopes.objective + slopes.tolerance).reshape(shape)
    level = feasible & ~worse
    # A runaway may also end where EXP overflows, long after it has ceased to matter.
    rises = (values[:, OBJECTIVE] - slopes.objective).reshape(shape)
    overflows = np.isnan(rises[:, outward]).all(axis=1)
    overflows &= rises[:, halved] < 1e-12 * np.fmax.reduce(rises[:, homeward], axis=1)
    open_ended = overflows | (level[:, doubled] & ~worse[:, eightfold])
    runaway = [
        index
        for index in np.flatnonzero(open_ended & worse[:, homeward].any(axis=1)).tolist()
        if _is_unbounded(problem, point, index)
    ]
    idle = (level & is_a_move.reshape(shape))[:, beside].any(axis=1)
    return runaway, np.flatnonzero(idle).tolist()


def _moves_in_jumps(slopes: Slopes) -> bool:
    """Whether the objective moves only in jumps along some variable, so that slopes prove nothing.

    ROUND does that, and so does rounding error at the far end of a runaway's path.
    """
    for index in np.flatnonzero((slopes.first[OBJECTIVE] == 0) & (slopes.second == 0)).tolist():
        places = slopes.point[index] * np.array([0.95, 1.05])
        trials = moved(slopes.point, index, np.append(places, places * (1 + 1e-7)))
        here, beside = np.split(slopes.problem.evaluate(trials)[:, OBJECTIVE], 2)
        if ((here == beside) & (here > slopes.objective + 1e5 * slopes.tolerance)).all():
            return True
    return False


def _along_valleys(neighbourhood: Neighbourhood, idle: list[int]) -> tuple[Verdict, list[int]]:
    """Find variables that run away or tie together, as Linf and K can along a curved valley."""
    slopes, point = neighbourhood.slopes, neighbourhood.point
    tied: list[int] = []
    directions = [d for d in neighbourhood.level_directions() if np.argmax(np.abs(d)) not in idle]
    for direction in directions[:_MOST_PROFILES]:
        involved = np.flatnonzero(np.abs(direction) > 0.05)
        if len(involved) < 2:
            continue
        index = int(involved[np.argmax(np.abs(point[involved]))])
        value, step = point[index], slopes.sizes[index] / 10
        rises = [_profile_rise(slopes, index, [value + way]) for way in (step, -step)]
        if not any(rise <= 1 for rise in rises):
            continue
        home = np.copysign(1, value) * np.geomspace(abs(value) or 1, 1, 8)[1:]
        if (
            abs(value) > 2
            and _is_unbounded(slopes.problem, point, index)
            and not all(_profile_rise(slopes, index, [factor * value]) > 1 for factor in (1.1, 2))
            and _profile_rise(slopes, index, home) > 1
        ):
            return "runaway", [index]
        if any(rise < -1 for rise in rises):
            return "unsettled", []
        tied += involved.tolist()
    return "solved", tied


def _profile_rise(slopes: Slopes, index: int, values: Iterable[float]) -> float:
    """How much worse the optimum gets with one variable held at each value in turn.

    1 is the least that counts. NaN means that the constraints or an error value bar the way.
    """
    problem, point, rise = slopes.problem, slopes.point, np.nan
    least = 1e-8 * min(abs(slopes.objective), np.abs(slopes.second).max())
    for value in values:
        point = moved(point, index, [value])[0]
        if (point != problem.clip(point)).any() or not is_defined(problem.at(point)):
            return np.nan
        lower, upper = (moved(bound, index, [value])[0] for bound in (problem.lower, problem.upper))
        end = descend(replace(problem, lower=lower, upper=upper), point).slopes
        if not end.is_feasible:
            return np.nan
        margin = max(least, 100 * slopes.tolerance, 100 * end.tolerance, 1e-300)
        point, rise = end.point, (end.objective - slopes.objective) / margin
        if rise > 1:
            break
    return float(rise)
