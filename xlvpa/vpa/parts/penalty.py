"""The ridge penalty on the last year's F."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Flags, Floats


@dataclass(frozen=True)
class Penalty:
    """The last axis is the replicate, or 1 if all share the penalty."""

    ridge: Floats
    #: That of each unknown in the sum of squares.
    weights: Floats

    @staticmethod
    def of(choices: Sequence[tuple[float, float | None]], takes_eta: Flags) -> "Penalty":
        """Each choice is a ridge and an eta, which means nothing with one unknown."""
        ridge, eta = np.array(choices, dtype=float).T
        weights = np.where(takes_eta[:, None], eta, 1 - eta)
        return Penalty(ridge, np.where(np.isnan(eta) | (len(takes_eta) == 1), 1, weights))

    def added_to(self, misfit: Floats, unknowns: Floats) -> Floats:
        squares = (self.weights * np.exp(2 * unknowns)).sum(axis=0)
        return (1 - self.ridge) * misfit + self.ridge * squares

    def gradient(self, unknowns: Floats) -> Floats:
        return 2 * self.ridge * self.weights * np.exp(2 * unknowns)
