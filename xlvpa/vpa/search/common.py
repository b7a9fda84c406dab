"""What the two local searches share."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers

#: A search ends when no ln F would move by more than this.
TOLERANCE = 1e-7
_ROUNDING = 1e-13


class Status(IntEnum):
    CONVERGED = 0
    BOUND = 1
    FLAT = 2
    INFEASIBLE = 3
    UNFINISHED = 4
    NO_ROOT = 5


@dataclass(frozen=True)
class Point:
    """The objective near some unknowns. The last axis is the replicate."""

    unknowns: Floats
    #: Infinite where the model is infeasible.
    value: Floats
    gradient: Floats
    hessian: Floats
    #: The size of a Hessian that would be far from flat.
    scale: Floats

    @staticmethod
    def of(
        unknowns: Floats, value: Floats, gradient: Floats, hessian: Floats, scale: Floats
    ) -> "Point":
        feasible = np.isfinite(value + gradient.sum(axis=0) + hessian.sum(axis=(0, 1)))
        return Point(unknowns.copy(), np.where(feasible, value, np.inf), gradient, hessian, scale)

    def take(self, rows: Integers | Flags) -> "Point":
        return Point(*(getattr(self, field.name)[..., rows] for field in fields(self)))

    def put(self, rows: Integers, other: "Point") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., rows] = getattr(other, field.name)

    def improves_on(self, other: "Point") -> Flags:
        """So near the optimum that values differ only by rounding, trust the step."""
        return self.value <= other.value + _ROUNDING * np.abs(other.value)


#: Evaluates the given unknowns for the replicates at the given positions.
Objective = Callable[[Floats, Integers], Point]
