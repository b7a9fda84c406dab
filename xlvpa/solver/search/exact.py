"""Models that can be solved outright: linear ones, and those with few whole-number choices."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.solver.search.false_optima import Finding, Verdict
from xlvpa.solver.search.problem import CONSTRAINTS, OBJECTIVE, OutOfTime, Problem, is_defined

MOST_COMBINATIONS = 500_000
_SECONDS = 240
_SOLVED, _STOPPED, _INFEASIBLE = 0, 1, 2


def solve_linear(problem: Problem, whole: Flags) -> Finding | None:
    """None unless the sheet is linear wherever it is tried, the answer included."""
    form = _linear_form(problem)
    if form is None:
        return None
    from scipy.optimize import Bounds, LinearConstraint, milp

    constants, slopes = form
    # HiGHS has absolute tolerances, and drops coefficients that look tiny.
    units = np.abs(slopes).max(axis=1)
    units = np.where(units > 0, units, 1.0)
    rows, limits = slopes / units[:, None], -(constants / units)[CONSTRAINTS]
    if (np.abs(rows[rows != 0]) < 1e-8).any() and not whole.any():
        return None
    constraints = LinearConstraint(
        rows[CONSTRAINTS], limits, np.where(problem.equal, limits, np.inf)
    )
    result = milp(
        rows[OBJECTIVE],
        constraints=constraints if len(limits) else None,
        integrality=whole.astype(int),
        bounds=Bounds(problem.lower, problem.upper),
        options={"mip_rel_gap": 0, "time_limit": _SECONDS},
    )
    if result.status == _STOPPED:
        raise OutOfTime
    if result.status != _SOLVED:
        # Without whole numbers, the general search tells more of what went wrong.
        verdict: Verdict = "infeasible" if result.status == _INFEASIBLE else "runaway"
        return Finding(verdict, problem.start) if whole.any() else None
    point = problem.clip(np.where(whole, np.round(result.x), result.x)) + 0.0
    values = problem.at(point)
    rounding = 1e-9 * (np.abs(constants) + np.abs(slopes) @ np.abs(point))
    if not (np.abs(values - constants - slopes @ point) <= rounding).all():
        return None
    if (np.abs(problem.shortfalls(values)) > rounding[CONSTRAINTS]).any():
        return None
    if problem.has_objective and not slopes[OBJECTIVE].any():
        return Finding("flat", point)
    return Finding("solved", point, float(values[OBJECTIVE]))


def _linear_form(problem: Problem) -> tuple[Floats, Floats] | None:
    count = len(problem.start)
    scales = np.repeat([1e-3, 1.0, 1e3, 1e6, 1e9], 4)[:, None]
    trials = problem.clip(scales * np.random.default_rng(0).normal(size=(len(scales), count)))
    trials = np.concatenate([trials, [problem.clip(problem.start)]])
    # A long step, and a power of two, keeps the slopes clear of the constant's rounding.
    step = 2.0**20
    values = problem.evaluate(np.concatenate([np.zeros((1, count)), step * np.eye(count), trials]))
    if not is_defined(values).all():
        return None
    constants, slopes = values[0], ((values[1 : count + 1] - values[0]) / step).T
    errors = np.abs(values[count + 1 :] - constants - trials @ slopes.T)
    rounding = 1e-10 * (np.abs(constants) + np.abs(trials) @ np.abs(slopes).T)
    return (constants, slopes) if (errors <= rounding).all() else None


def solve_by_listing(problem: Problem, whole: Flags, orders: Sequence[Sequence[int]]) -> Finding:
    """Try every combination. Each of `orders` is a set of variables that take 1 to n, once each."""
    ordered = [index for order in orders for index in order]
    single = [index for index in range(len(whole)) if index not in ordered]
    spans = np.floor(problem.upper[single]) - np.ceil(problem.lower[single]) + 1
    count = math.prod(spans.tolist()) * math.prod(math.factorial(min(len(o), 20)) for o in orders)
    if not whole.all() or count > MOST_COMBINATIONS or len(set(ordered)) < len(ordered):
        return Finding("unsupported", problem.start)
    choices = [list(itertools.permutations(range(1, len(order) + 1))) for order in orders]
    choices += [
        [(value,) for value in range(math.ceil(low), math.floor(high) + 1)]
        for low, high in zip(problem.lower[single], problem.upper[single], strict=True)
    ]
    points = np.array([sum(parts, ()) for parts in itertools.product(*choices)], dtype=float)
    points = points.reshape(-1, len(whole))[:, np.argsort([*ordered, *single])]
    points = points[(points == problem.clip(points)).all(axis=1)]
    values = problem.evaluate(points)
    allowed = is_defined(values) & (problem.shortfalls(values) == 0).all(axis=1)
    if not allowed.any():
        return Finding("infeasible", problem.start)
    best = np.flatnonzero(allowed)[np.argmin(values[allowed, OBJECTIVE])]
    return Finding("solved", points[best], float(values[best, OBJECTIVE]))
