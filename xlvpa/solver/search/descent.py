"""The way from one starting point to a local optimum."""

import warnings
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.solver.search.optimality import Neighbourhood
from xlvpa.solver.search.problem import (
    ABOVE_ZERO,
    ALL_ROUNDING,
    CONSTRAINTS,
    OBJECTIVE,
    Problem,
    Slopes,
    is_defined,
)

_ROUNDS = 16
_ROUNDS_IN_ONE_VARIABLE = 50
#: Long steps come later, since they could leap over the optimum next to the start.
_SHORT_ROUNDS = 6
_PATIENCE = 40
#: A variable this many times its starting value is not coming back.
_ASTRONOMICAL = 1e18
_FAR_FROM_A_SOLUTION = 1e4


@dataclass(frozen=True)
class EndPoint:
    """Where a descent stopped. It has settled if there is no better point around it."""

    slopes: Slopes
    has_settled: bool = False
    #: None where there is no objective.
    neighbourhood: Neighbourhood | None = None

    @property
    def margin(self) -> float:
        return 100 * self.slopes.tolerance + 1e-14 * float(np.abs(self.slopes.second).max())


def descend(problem: Problem, point: Floats, solution: Floats | None = None) -> EndPoint:
    """The sheet must be calculable at `point`, which need not keep the constraints.

    A `solution` found earlier shows the scale of the variables, and so a runaway much sooner.
    """
    horizon = _ASTRONOMICAL * np.maximum(np.abs(problem.start), 1)
    if solution is not None and len(point) > 1:
        horizon = _FAR_FROM_A_SOLUTION * np.abs([problem.start, point, solution]).max(initial=1)
    alone = len(point) == 1
    slopes = Slopes(problem, point)
    failures = 0
    for number in range(_ROUNDS_IN_ONE_VARIABLE if alone else _ROUNDS):
        # The steps of the optimality test settle one variable sooner than scipy can be imported.
        if alone:
            slopes = _onto_constraints(slopes)
        elif problem.has_objective or not slopes.is_feasible:
            slopes = Slopes(problem, _sequential_quadratic(slopes, all_by_ratio=number % 2 == 1))
            slopes = _onto_constraints(slopes)
        if _is_lost_in_rounding(problem, slopes.point):
            break
        if not slopes.is_feasible:
            failures += 1
            if failures == 3:
                break
            continue
        if not problem.has_objective:
            return EndPoint(slopes, True)
        neighbourhood = Neighbourhood(slopes)
        better, gain = neighbourhood.best_nearby(reach=1.0)
        if gain <= slopes.tolerance:
            distant, distant_gain = neighbourhood.best_off_plateau()
            if distant_gain <= 100 * slopes.tolerance:
                return EndPoint(_polished(slopes, better, gain), True, neighbourhood)
            better = distant
        elif alone and number >= _SHORT_ROUNDS:
            better, _ = neighbourhood.best_nearby(reach=np.inf)
        slopes = Slopes(problem, better)
        if (np.abs(better) > horizon).any():
            break
    return EndPoint(slopes)


def _is_lost_in_rounding(problem: Problem, point: Floats) -> bool:
    """Whether a variable is so near a breakdown at zero that only rounding is left to follow."""
    tiny = (np.abs(point) < ALL_ROUNDING) & (problem.lower == ABOVE_ZERO)
    return bool(tiny.any() and not is_defined(problem.at(np.where(tiny, point * 1e-7, point))))


def _polished(slopes: Slopes, better: Floats, gain: float) -> Slopes:
    """A last Newton step gives the final digits; a long step would only be following rounding."""
    if gain > 0 and (np.abs(better - slopes.point) < 1e-4 * slopes.sizes).all():
        return Slopes(slopes.problem, better, slopes.sizes)
    return slopes


def _onto_constraints(slopes: Slopes) -> Slopes:
    """Damped Gauss-Newton steps onto the constraints, which SLSQP leaves slightly broken."""
    problem = slopes.problem
    for _ in range(20):
        gaps = problem.shortfalls(slopes.values) / slopes.units
        if not 1e-14 < np.abs(gaps).max(initial=0) < 1e100:
            break
        rows = problem.equal | (slopes.values[CONSTRAINTS] < 1e-9 * slopes.units)
        normals = (slopes.first[CONSTRAINTS] / slopes.units[:, None])[rows]
        inside = (slopes.point > problem.lower) & (slopes.point < problem.upper)
        steps = [np.linalg.pinv(normals * free, rcond=1e-10) @ gaps[rows] for free in (inside, 1)]
        trials = np.concatenate([np.outer(0.5 ** np.arange(12), step) for step in steps])
        points = problem.clip(slopes.point - trials * slopes.sizes)
        violations = slopes.violation(problem.evaluate(points))
        if violations.min() > 0.9 * np.abs(gaps).max():
            break
        slopes = Slopes(problem, points[np.argmin(violations)], slopes.sizes)
    return slopes


class _Stalled(Exception):
    """SLSQP would go on for long among the rounding errors."""


class _Scaled:
    """The problem as SLSQP needs it: centred on a point, with every curvature about 1."""

    def __init__(self, slopes: Slopes, all_by_ratio: bool) -> None:
        self.origin, self.problem = slopes, slopes.problem
        stiffness = np.maximum(np.abs(slopes.second), np.abs(slopes.first[OBJECTIVE]))
        typical = float(np.median(stiffness[stiffness > 0])) if stiffness.any() else 1.0
        reach = np.sqrt(typical / np.where(stiffness > 0, stiffness, typical))
        self.steps = np.minimum(reach, 100) * slopes.sizes
        moves = np.abs(slopes.first[CONSTRAINTS] * self.steps / slopes.sizes).max(axis=1)
        self.units = np.append(typical, np.where(moves > 0, moves, 1.0))
        #: Moving by ratios keeps clear of zero, and straightens a valley such as a * b = 1.
        self.by_ratio: Flags = (self.problem.lower == ABOVE_ZERO) | all_by_ratio
        self.by_ratio &= np.abs(slopes.point) > 1e-2 * slopes.sizes
        self.slopes_at = lru_cache(maxsize=2)(self._slopes_at)
        self.best, self.idle = slopes, 0

    def point(self, shift: Floats) -> Floats:
        centre, move = self.origin.point, shift * self.steps
        ratios = np.exp(np.clip(move / centre, -200, 200))
        return self.problem.clip(np.where(self.by_ratio, centre * ratios, centre + move))

    def shift(self, bound: Floats) -> Floats:
        centre = self.origin.point
        # A factor of 1,000 is enough for one round, and keeps a runaway out of pure rounding.
        ratios = np.clip(bound / centre, 1e-3, 1e3)
        return np.where(self.by_ratio, centre * np.log(ratios), bound - centre) / self.steps

    def values(self, shift: Floats) -> Floats:
        values = self.slopes_at(shift.tobytes()).values.copy()
        values[OBJECTIVE] -= self.origin.objective
        if is_defined(values):
            return np.clip(values / self.units, -1e30, 1e30)
        # An error value counts as far worse than anything seen, so that the step is shortened.
        return np.append(1e30, np.full(len(values) - 1, -1e30))

    def jacobian(self, shift: Floats) -> Floats:
        slopes = self.slopes_at(shift.tobytes())
        steps = self.steps * np.where(self.by_ratio, slopes.point / self.origin.point, 1)
        jacobian = slopes.first * (steps / slopes.sizes) / self.units[:, None]
        # SLSQP silently misreads a gradient that is not contiguous in memory.
        return np.ascontiguousarray(np.nan_to_num(jacobian))

    def _slopes_at(self, shift: bytes) -> Slopes:
        point = self.point(np.nan_to_num(np.frombuffer(shift)))
        ratios = np.abs(point / self.origin.point)
        sizes = self.origin.sizes * np.where(self.by_ratio, ratios, 1)
        slopes = Slopes(self.problem, point, np.maximum(sizes, 1e-4 * np.abs(point)))
        (broken, objective), (was_broken, was) = self._rank(slopes), self._rank(self.best)
        if is_defined(slopes.values) and (broken, objective) < (was_broken, was):
            if broken < 0.999 * was_broken or objective < was - 1e-12 * abs(was):
                self.idle = 0
            self.best = slopes
        self.idle += 1
        if self.idle > _PATIENCE:
            raise _Stalled
        return slopes

    def _rank(self, slopes: Slopes) -> tuple[float, float]:
        shortfalls = self.problem.shortfalls(slopes.values) / self.units[CONSTRAINTS]
        return max(float(np.abs(shortfalls).max(initial=0)), 1e-7), slopes.objective

    def constraints(self) -> list[dict[str, Any]]:
        inequalities = 1 + np.flatnonzero(~self.problem.equal)
        return [
            {
                "type": kind,
                "fun": lambda shift, rows=rows: self.values(shift)[rows],
                "jac": lambda shift, rows=rows: self.jacobian(shift)[rows],
            }
            for kind, rows in (("eq", self._independent_equalities()), ("ineq", inequalities))
            if len(rows)
        ]

    def _independent_equalities(self) -> list[int]:
        """SLSQP stops at an equality that follows from the others."""
        jacobian = self.jacobian(np.zeros(len(self.steps)))
        kept: list[int] = []
        for row in (1 + np.flatnonzero(self.problem.equal)).tolist():
            if np.linalg.matrix_rank(jacobian[[*kept, row]], tol=1e-8) > len(kept):
                kept.append(row)
        return kept


def _sequential_quadratic(slopes: Slopes, all_by_ratio: bool) -> Floats:
    from scipy.optimize import Bounds, minimize

    scaled, problem = _Scaled(slopes, all_by_ratio), slopes.problem
    with warnings.catch_warnings(), suppress(_Stalled):
        # It warns when it clips a step to the bounds, which does no harm.
        warnings.simplefilter("ignore")
        minimize(
            lambda shift: scaled.values(shift)[OBJECTIVE],
            np.zeros(len(slopes.point)),
            jac=lambda shift: scaled.jacobian(shift)[OBJECTIVE],
            method="SLSQP",
            bounds=Bounds(scaled.shift(problem.lower), scaled.shift(problem.upper)),
            constraints=scaled.constraints(),
            options={"maxiter": 100 + 5 * len(slopes.point), "ftol": 1e-12},
        )
    point = scaled.best.point
    for bound in (problem.lower, problem.upper):
        touches = (np.abs(point - bound) < 1e-10 * scaled.steps) & ~scaled.by_ratio
        point = np.where(touches & (bound != ABOVE_ZERO), bound, point)
    return point if is_defined(problem.at(point)) else scaled.best.point
