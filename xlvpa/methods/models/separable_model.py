"""The catch that a separable model predicts, F[a, y] = S[a] F[y] (Hiramatsu, C1 to C3)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.settings import Settings
from xlvpa.vpa.catch_equations import TINY, equation_named

#: How far the log of an unknown may move from its start.
_REACH = 12.0
#: A trial F above this would overflow, and catches no more.
_ALL_CAUGHT = 500.0
BELIEVABLE_F = (0.01, 10.0)
PROFILE_F = np.geomspace(0.02, 5, 17)


@dataclass(frozen=True, eq=False)
class Solution:
    unknowns: Floats
    #: Those of them that were searched.
    free: Flags
    ss: float
    converged: bool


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
        self.equation = equation_named(settings.catch_equation, settings.catch_timing)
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

    def tables(self, unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        """N, F and the catch."""
        first, F = self._spread(unknowns)
        F = np.exp(F) * self.fished
        N = self._forward(np.exp(first), np.exp(-F - self.M), np.zeros_like(F))
        return N, F, N * self.equation.exploitation(F, self.M)

    def residuals(self, unknowns: Floats) -> Floats:
        predicted, observed = self.tables(unknowns)[2][self.used], self.catch[self.used]
        if self.logs:
            return np.log(observed) - np.log(predicted + TINY)
        return (observed - predicted) / observed.mean()

    def jacobian(self, unknowns: Floats, free: Flags) -> Floats:
        """Of the residuals, by the free unknowns."""
        N, F, catch = self.tables(unknowns)
        d_log_first, d_log_F = self._spread(np.eye(len(unknowns))[free])
        first = np.exp(unknowns[: self.cohorts])
        d_N = self._forward(d_log_first * first, np.exp(-F - self.M), d_log_F * (F * N))
        elasticity = self.equation.elasticity(np.clip(F, TINY, _ALL_CAUGHT), self.M)
        d_log_catch = d_N / (N + TINY) + d_log_F * elasticity
        scale = 1 if self.logs else catch[self.used] / self.catch[self.used].mean()
        return -(d_log_catch[:, self.used] * scale).T

    def _spread(self, unknowns: Floats) -> tuple[Floats, Floats]:
        """ln N of each cohort's first cell, and ln F by age and year."""
        ends = [self.cohorts, self.cohorts + len(self.catch)]
        first, S, by_year = np.split(unknowns, ends, axis=-1)
        return first, S[..., :, None] + by_year[..., None, :]

    def _forward(self, first: Floats, survival: Floats, lost: Floats) -> Floats:
        """Carry the cohorts on. With `lost`, the same steps carry the derivatives of N."""
        ages, years = self.catch.shape
        N = np.empty_like(lost)
        N[..., :, 0], N[..., 0, :] = first[..., ages - 1 :: -1], first[..., ages - 1 :]
        for year in range(years - 1):
            alive = (N[..., year] - lost[..., year]) * survival[:, year]
            N[..., 1:, year + 1] = alive[..., :-1]
            N[..., -1, year + 1] += alive[..., -1] * self.plus_group
        return N

    @cached_property
    def profile(self) -> list[Solution]:
        """The best fit with the last unknown held at each of PROFILE_F."""
        middle = len(PROFILE_F) // 2
        starts = [self.start(F) for F in PROFILE_F]
        found = {middle: self.solve(starts[middle], hold_terminal=True)}
        for step in (*range(middle + 1, len(starts)), *range(middle - 1, -1, -1)):
            near = step - 1 if step > middle else step + 1
            start = starts[step] + found[near].unknowns - starts[near]
            found[step] = self.solve(start, hold_terminal=True, rough=True)
        return [found[step] for step in range(len(starts))]

    def solve(self, start: Floats, *, hold_terminal: bool, rough: bool = False) -> Solution:
        tolerance, most_steps = (1e-5, 25) if rough else (1e-12, 500)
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
            max_nfev=most_steps,
        )
        return Solution(whole(found.x), free, 2 * found.cost, found.status > 0)
