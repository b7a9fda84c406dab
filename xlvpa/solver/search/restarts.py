"""The best verified solution from several starting points, or the reason why there is none."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.solver.search.descent import EndPoint, descend
from xlvpa.solver.search.false_optima import Explodes, Finding, classify
from xlvpa.solver.search.problem import (
    OBJECTIVE,
    OutOfTime,
    Problem,
    Slopes,
    is_defined,
)
from xlvpa.solver.search.starting_points import (
    MOST_VARIABLES_TO_RESTART,
    USUAL_STARTS,
    calculable_start,
    kept_off_zero,
    starting_points,
)

#: Is told what share of the search is done.
Advance = Callable[[float], None]

_MOST_FAILURES = 4


class _Attempt(NamedTuple):
    finding: Finding
    #: The least difference in the objective that matters there.
    margin: float


def search(problem: Problem, explodes: Explodes, advance: Advance) -> Finding:
    # Error values are NaN on purpose, and trial points overflow on purpose.
    with np.errstate(all="ignore"):
        start = calculable_start(problem)
        if start is None:
            return Finding("undefined", problem.start)
        problem = kept_off_zero(problem, start)
        ends: list[_Attempt] = []
        with suppress(OutOfTime):
            _try_starts(problem, start, explodes, ends, advance)
        if not ends:
            raise OutOfTime
        return _chosen(problem, ends)


def _try_starts(
    problem: Problem, start: Floats, explodes: Explodes, ends: list[_Attempt], advance: Advance
) -> None:
    """Add what each start leads to, unless it is no better than a solution already found."""
    large = len(start) > MOST_VARIABLES_TO_RESTART
    for tried, point in enumerate(starting_points(problem, start)):
        advance(tried / max(USUAL_STARTS, tried + 1))
        if not is_defined(problem.at(point)):
            continue
        solution = next((known.point for known, _ in ends if known.verdict == "solved"), None)
        end = descend(problem, point, solution)
        if not end.slopes.is_feasible and not problem.has_objective and problem.equal.any():
            end = _nearest_miss(problem, end)
        margin = 100 * end.slopes.tolerance + 1e-14 * float(np.abs(end.slopes.second).max())
        if not any(
            known.verdict == "solved" and known.objective <= end.slopes.objective + margin + slack
            for known, slack in ends
        ):
            ends.append(_Attempt(classify(end, explodes), margin))
        if ends[-1].finding.verdict == "solved" and (large or not problem.has_objective):
            return
        failures = sum(known.verdict in ("runaway", "unsettled") for known, _ in ends)
        if (len(ends) if large else failures) >= _MOST_FAILURES and len(start) > 1:
            return


def _nearest_miss(problem: Problem, end: EndPoint) -> EndPoint:
    """Minimise the miss of the last equality, which is the target if there is one.

    Newton's method fails where the value only touches the target, as a sum of squares does at 0.
    """
    last = int(np.flatnonzero(problem.equal)[-1])

    def evaluate(points: Floats) -> Floats:
        values = problem.evaluate(points)
        values[:, OBJECTIVE] = np.abs(values[:, 1 + last])
        return np.delete(values, 1 + last, axis=1)

    equal = np.delete(problem.equal, last)
    miss = replace(problem, evaluate=evaluate, equal=equal, has_objective=True)
    nearest = Slopes(problem, descend(miss, end.slopes.point).slopes.point)
    return descend(problem, nearest.point) if nearest.is_feasible else EndPoint(nearest)


def _chosen(problem: Problem, ends: list[_Attempt]) -> Finding:
    first, first_margin = next((end for end in ends if np.isfinite(end.finding.objective)), ends[0])
    solutions = [
        end
        for end in ends
        if end.finding.verdict == "solved" and not _is_rounding(end.finding, first, ends)
    ]
    if not solutions:
        return first if first.verdict != "infeasible" else _most_telling(problem, ends)
    best, margin = min(solutions, key=lambda end: end.finding.objective)
    # A poorer optimum elsewhere does not make up for a runaway from the saved values.
    if best.objective > first.objective + margin + first_margin and first.verdict != "flat":
        return first
    if any(other.objective < best.objective - margin - slack for other, slack in ends):
        return replace(best, remark="local")
    is_elsewhere = best is not first and first.verdict == "solved"
    return replace(best, remark="elsewhere") if is_elsewhere else best


def _is_rounding(solution: Finding, first: Finding, ends: list[_Attempt]) -> bool:
    """Far along a runaway's path rounding makes false minima, which another start may fall into."""
    if solution is first:
        return False
    is_determined = first.verdict == "solved" and not first.variables
    if solution.variables and (is_determined or first.verdict == "runaway"):
        return True
    return any(
        solution.point[index] / other.point[index] >= 1
        for other, _ in ends
        if other.verdict == "runaway"
        for index in other.variables
    )


def _most_telling(problem: Problem, ends: list[_Attempt]) -> Finding:
    """Of the points that break a constraint, one that explains why, or else the nearest."""
    findings = [finding for finding, _ in ends]
    misses = problem.shortfalls(problem.evaluate(np.array([finding.point for finding in findings])))
    nearest = findings[int(np.argmin(np.abs(misses).sum(axis=1)))]
    return next((finding for finding in findings if finding.verdict == "zero"), nearest)
