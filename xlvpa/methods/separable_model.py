"""The catch that a separable model predicts, F[a, y] = S[a] F[y] (Hiramatsu, C1 to C3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from xlvpa.arrays import Floats
from xlvpa.settings import Settings
from xlvpa.vpa.catch_equations import catch_factor

_STEP = 1e-30
#: How far the log of an unknown may move from its start.
_REACH = 12.0


@dataclass(frozen=True, eq=False)
class Solution:
    unknowns: Floats
    ss: float


class SeparableModel:
    """The unknowns are logs: each cohort's first N, then S by age, then F by year.

    S is 1 at the second oldest age, and the last unknown is that age's F in the last year.
    """

    def __init__(
        self,
        catch: Floats,
        M: Floats,
        settings: Settings,
        *,
        logs: bool,
        oldest_ratio: float | None,
    ) -> None:
        self.catch, self.M, self.logs = catch, M, logs
        self.plus_group = settings.plus_group != "none"
        pope = settings.catch_equation == "pope"
        self.pope_factor = catch_factor(M, settings.catch_timing) if pope else None
        ages, years = catch.shape
        self.cohorts = ages + years - 1
        self.fished = np.outer(catch.any(axis=1), catch.any(axis=0))
        self.used = catch > 0 if logs else self.fished
        self.cohort = np.add.outer(np.arange(ages)[::-1], np.arange(years))
        self.caught = np.bincount(self.cohort.ravel(), catch.ravel()) > 0
        self.free = np.r_[self.caught, catch.any(axis=1), catch.any(axis=0)]
        self.free[self.cohorts + ages - 2] = False
        self.free[self.cohorts + ages - 1] &= oldest_ratio is None
        self.oldest_ratio = oldest_ratio or 1.0

    def start(self, F: float) -> Floats:
        """Unknowns from the catch alone, as if the older ages always had this F."""
        ages, years = self.catch.shape
        rate = F / (F + self.M) * -np.expm1(-F - self.M)
        N = self.catch / rate
        for age in range(ages - 2, -1, -1):
            M = self.M[age, :-1]
            N[age, :-1] = N[age + 1, 1:] * np.exp(M) + self.catch[age, :-1] * np.exp(M / 2)
        share = self.catch.sum(axis=1) / np.maximum(N.sum(axis=1), 1e-300)
        S = np.r_[np.maximum(share[:-2] / share[-2], 1e-6), 1, self.oldest_ratio]
        first = np.r_[N[:0:-1, 0], N[0]]
        first[-ages:] /= S[::-1]
        floor = 1e-3 * self.catch[self.catch > 0].min()
        return np.log(np.r_[np.maximum(first, floor), S, np.full(years, F)])

    def tables(self, unknowns: NDArray) -> tuple[NDArray, NDArray, NDArray]:
        """N, F and the catch. The unknowns may be complex, and may be rows of a batch."""
        ages, years = self.catch.shape
        first, S, by_year = np.split(np.exp(unknowns), [self.cohorts, self.cohorts + ages], axis=-1)
        F = S[..., :, None] * by_year[..., None, :] * self.fished
        Z = F + self.M + 1e-12
        survival = np.exp(-Z)
        N = np.empty_like(F)
        N[..., :, 0], N[..., 0, :] = first[..., ages - 1 :: -1], first[..., ages - 1 :]
        for year in range(1, years):
            alive = N[..., year - 1] * survival[..., year - 1]
            N[..., 1:, year] = alive[..., :-1]
            N[..., -1, year] += alive[..., -1] * self.plus_group
        if self.pope_factor is None:
            return N, F, N * F / Z * (1 - survival)
        return N, F, N * -np.expm1(-F) / self.pope_factor

    def residuals(self, unknowns: NDArray) -> NDArray:
        predicted, observed = self.tables(unknowns)[2][..., self.used], self.catch[self.used]
        if self.logs:
            return np.log(observed) - np.log(predicted + 1e-300)
        return (observed - predicted) / observed.mean()

    def jacobian(self, unknowns: Floats, free: NDArray[np.bool_]) -> Floats:
        """Exact to rounding, by the complex step."""
        steps = np.eye(len(unknowns))[free] * (1j * _STEP)
        return self.residuals(unknowns + steps).imag.T / _STEP

    def solve(self, start: Floats, *, hold_terminal: bool, tolerance: float = 1e-12) -> Solution:
        free = self.free.copy()
        free[-1] &= not hold_terminal

        def whole(moves: Floats) -> Floats:
            unknowns = start.copy()
            unknowns[free] += np.clip(moves, -_REACH, _REACH)
            return unknowns

        found = least_squares(
            lambda moves: self.residuals(whole(moves)),
            np.zeros(free.sum()),
            lambda moves: self.jacobian(whole(moves), free) * (np.abs(moves) < _REACH),
            method="lm",
            x_scale=1.0,
            ftol=tolerance,
            xtol=tolerance,
            gtol=tolerance,
            max_nfev=200,
        )
        return Solution(whole(found.x), 2 * found.cost)
