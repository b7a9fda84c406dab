"""The best verified solution from several starting points, or the reason why there is none."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.solver.search import starting_points as starts
from xlvpa.solver.search.descent import EndPoint, descend
from xlvpa.solver.search.false_optima import Explodes, Finding, classify
from xlvpa.solver.search.problem import OBJECTIVE, OutOfTime, Problem, Slopes, is_defined

#: Is told what share of the search is done.
Advance = Callable[[float], None]

_MOST_FAILURES = 4


def search(problem: Problem, explodes: Explodes, advance: Advance) -> Finding:
    """Error values are NaN and trial points overflow, so numpy's warnings should be off."""
    start = starts.calculable_start(problem)
    if start is None:
        return Finding("undefined", problem.start)
    problem, ends = starts.kept_off_zero(problem, start), list[Finding]()
    with suppress(OutOfTime):
        _try_starts(problem, start, explodes, ends, advance)
    if not ends:
        raise OutOfTime
    return _chosen(problem, ends)


def _try_starts(
    problem: Problem, start: Floats, explodes: Explodes, ends: list[Finding], advance: Advance
) -> None:
    """Add what each start leads to, unless it is no better than a solution already found."""
    large = len(start) > starts.MOST_VARIABLES_TO_RESTART
    for tried, point in enumerate(starts.starting_points(problem, start)):
        advance(tried / max(starts.USUAL_STARTS, tried + 1))
        if not is_defined(problem.at(point)):
            continue
        solutions = [known for known in ends if known.verdict == "solved"]
        end = descend(problem, point, solutions[0].point if solutions else None)
        if not end.slopes.is_feasible and not problem.has_objective and problem.equal.any():
            end = _nearest_miss(problem, end)
        reached = end.slopes.objective + end.margin
        if not any(known.objective <= reached + known.margin for known in solutions):
            ends.append(classify(end, explodes))
        if ends[-1].verdict == "solved" and (large or not problem.has_objective):
            return
        failures = sum(known.verdict in ("runaway", "unsettled") for known in ends)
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


def _chosen(problem: Problem, ends: list[Finding]) -> Finding:
    first = next((end for end in ends if np.isfinite(end.objective)), ends[0])
    solutions = [e for e in ends if e.verdict == "solved" and not _is_rounding(e, first, ends)]
    if not solutions:
        return first if first.verdict != "infeasible" else _most_telling(problem, ends)
    best = min(solutions, key=lambda end: end.objective)
    # A poorer optimum elsewhere does not make up for a runaway from the saved values.
    if best.objective > first.objective + best.margin + first.margin and first.verdict != "flat":
        return first
    if any(other.objective < best.objective - best.margin - other.margin for other in ends):
        return replace(best, remark="local")
    is_elsewhere = best is not first and first.verdict == "solved"
    return replace(best, remark="elsewhere") if is_elsewhere else best


def _is_rounding(solution: Finding, first: Finding, ends: list[Finding]) -> bool:
    """Far along a runaway's path rounding makes false minima, which another start may fall into."""
    if solution is first:
        return False
    is_determined = first.verdict == "solved" and not first.variables
    if solution.variables and (is_determined or first.verdict == "runaway"):
        return True
    return any(
        solution.point[index] / other.point[index] >= 1
        for other in ends
        if other.verdict == "runaway"
        for index in other.variables
    )


def _most_telling(problem: Problem, ends: list[Finding]) -> Finding:
    """Of the points that break a constraint, one that explains why, or else the nearest."""
    misses = problem.shortfalls(problem.evaluate(np.array([end.point for end in ends])))
    nearest = ends[int(np.argmin(np.abs(misses).sum(axis=1)))]
    return next((end for end in ends if end.verdict == "zero"), nearest)
