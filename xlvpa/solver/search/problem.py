"""An optimisation problem as numbers alone, and its slopes at a point."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlvpa.core.arrays import Flags, Floats

#: The columns that `Problem.evaluate` gives.
OBJECTIVE, CONSTRAINTS = 0, slice(1, None)
#: A constraint holds if it would after a change of the variables by this share of their size.
FEASIBLE = 1e-9
STEP = 1e-5
#: The lower bound of a variable at whose zero the sheet gives an error value.
ABOVE_ZERO = 1e-100
#: Below this, a formula such as 1 - EXP(-F) has few correct digits left.
ALL_ROUNDING = 1e-10
_TINY = 1e-300


class OutOfTime(Exception):
    """Raised by `Problem.evaluate` once the time for a model is up."""


@dataclass(frozen=True)
class Problem:
    """Minimise the OBJECTIVE; the CONSTRAINTS must be >= 0, or 0 where `equal`.

    `evaluate` takes a row for each point, and gives NaN where the sheet gives an error value.
    """

    evaluate: Callable[[Floats], Floats]
    start: Floats
    lower: Floats
    upper: Floats
    equal: Flags
    has_objective: bool = True

    def at(self, point: Floats) -> Floats:
        return self.evaluate(point[None])[0]

    def clip(self, points: Floats) -> Floats:
        return np.clip(points, self.lower, self.upper)

    def shortfalls(self, values: Floats) -> Floats:
        """How far each constraint is from holding, with its sign."""
        room = values[..., CONSTRAINTS]
        return np.where(self.equal, room, np.minimum(room, 0))


def is_defined(values: Floats) -> Flags:
    return np.asarray(np.isfinite(values).all(axis=-1))


def moved(point: Floats, index: int, values: Floats | list[float]) -> Floats:
    """Copies of a point that differ in one variable."""
    points = np.tile(point, (len(values), 1))
    points[:, index] = values
    return points


def natural_sizes(problem: Problem, point: Floats) -> Floats:
    """For each variable, a distance over which the sheet changes clearly but not wildly.

    Users mix catchabilities of 1e-9 with abundances of 1e9, and start either at 0.
    """
    sizes = np.where(point == 0, 1.0, np.abs(point))
    centre = problem.at(point)
    direction = np.zeros(len(point))
    unsettled = np.arange(len(point))
    for _ in range(7):
        steps = np.diag(1e-3 * sizes)[unsettled]
        ring = point + np.concatenate([steps, -steps, steps / 2, -steps / 2])
        up, down, half_up, half_down = np.split(problem.evaluate(ring) - centre, 4)
        change = np.fmax(np.abs(up), np.abs(down))
        faint = ~(change > 1e-9 * np.abs(centre)).any(axis=1) & is_defined(up + down)
        # What a parabola through the outer points fails to predict halfway.
        misfit = np.abs(up - down - 2 * (half_up - half_down))
        misfit += np.abs(up + down - 4 * (half_up + half_down))
        wild = ((misfit > 1e-2 * change) & (change > 1e-7 * np.abs(centre))).any(axis=1)
        wild |= (point[unsettled] == 0) & ~is_defined(up) & ~is_defined(down)
        wanted = np.where(faint, 1.0, np.where(wild, -1.0, 0.0))
        going = (wanted != 0) & (wanted * direction[unsettled] >= 0)
        # Past the end of a plateau the sheet changes wildly, so step back onto it.
        sizes[unsettled[(wanted < 0) & ~going]] /= 100
        unsettled, wanted = unsettled[going], wanted[going]
        if not unsettled.size:
            break
        direction[unsettled] = wanted
        sizes[unsettled] *= 100.0**wanted
    # No distance suits a variable with no effect, or one that sits on a corner or a jump.
    sizes[unsettled] = np.where(point == 0, 1.0, np.abs(point))[unsettled]
    # Enlarge sizes that the objective cannot feel, as of a variable left at 1e-17 for 0.
    for index in np.flatnonzero((sizes < 1e-4) & problem.has_objective).tolist():
        ladder = np.geomspace(sizes[index], 1, 12)
        values = problem.evaluate(moved(point, index, point[index] + 1e-3 * ladder))
        is_felt = np.abs(values - centre) > 1e-10 * np.abs(centre)
        sizes[index] = ladder[np.argmax(is_felt[:, OBJECTIVE])]
    return sizes


class Slopes:
    """Central differences of every column, per natural size of each variable."""

    def __init__(self, problem: Problem, point: Floats, sizes: Floats | None = None) -> None:
        self.problem, self.point = problem, point
        self.sizes = natural_sizes(problem, point) if sizes is None else sizes
        steps = np.diag(STEP * self.sizes)
        values = problem.evaluate(np.concatenate([point[None], point + steps, point - steps]))
        self.values: Floats = values[0]
        up, down = ((values[1:] - values[0]) / STEP).reshape(2, len(point), -1)
        # At the edge of the region where the sheet can be calculated, one side has to do.
        if not np.isfinite(up + down).all():
            up, down = np.where(np.isnan(up), -down, up), np.where(np.isnan(down), -up, down)
            up, down = np.nan_to_num(up), np.nan_to_num(down)
        self._up, self._down = up, down
        #: A row for each column of the problem.
        self.first: Floats = ((self._up - self._down) / 2).T
        #: Of the objective, along each variable.
        self.second: Floats = (self._up + self._down)[:, OBJECTIVE] / STEP

    @property
    def objective(self) -> float:
        return float(self.values[OBJECTIVE])

    @cached_property
    def units(self) -> Floats:
        """How much each constraint moves with the variables; a jump on one side does not count."""
        gentler = np.minimum(np.abs(self._up), np.abs(self._down))[:, CONSTRAINTS]
        return np.maximum(gentler.max(axis=0), _TINY)

    def violation(self, values: Floats) -> Floats:
        """The worst shortfall at each point, as a share of the variables' sizes."""
        shares = np.abs(self.problem.shortfalls(values)) / self.units
        return np.where(is_defined(values), shares.max(axis=-1, initial=0), np.inf)

    @property
    def is_feasible(self) -> bool:
        # Solver's own precision is 1e-6, which only rounding in very large numbers may exceed.
        gaps = np.abs(self.problem.shortfalls(self.values))
        is_precise = (gaps <= np.maximum(1e-6, 1e-12 * self.units)).all()
        return bool(is_precise and self.violation(self.values) <= FEASIBLE)

    @cached_property
    def noise(self) -> float:
        """The rounding error of the objective."""
        # Along a short line the fourth differences are all rounding (Moré and Wild 2011).
        random = np.random.default_rng(0)
        line = np.outer(np.arange(1, 13), STEP * random.uniform(0.1, 1, len(self.point)))
        jitter = 1e-13 * random.normal(size=(8, len(self.point)))
        points = self.point + np.concatenate([line, jitter]) * self.sizes
        changes = self.problem.evaluate(points)[:, OBJECTIVE] - self.objective
        samples = (np.diff(changes[:12], 4) / 30, changes[12:])
        return float(max(np.median(np.nan_to_num(np.abs(sample))) for sample in samples))

    @cached_property
    def tolerance(self) -> float:
        """The least change of the objective that counts."""
        slack = 1e-10 * np.abs(self.first[OBJECTIVE]).max() if self.problem.equal.size else 0
        floor = 1e-20 * np.abs(self.second).max()
        return float(1e-11 * abs(self.objective) + 30 * self.noise + slack + floor)

    @property
    def has_corner(self) -> bool:
        """Whether the objective bends too sharply here to have one slope, as ABS and MAX do."""
        steps = np.diag(STEP / 10 * self.sizes)
        values = self.problem.evaluate(self.point + np.concatenate([steps, -steps]))[:, OBJECTIVE]
        bend = np.abs(sum(np.split(values - self.objective, 2)))
        return bool(((bend > 0.03 * np.abs(self.second) * STEP**2) & (bend > self.tolerance)).any())
