"""The iteration of XSA, for any number of replicates, which are the last axis of every array.

Cohorts are numbered from the oldest. Each estimate of a cohort's survivors is held as a residual:
its log less that of the survivors which the pass began with.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.xsa_options import MOST_PASSES
from xlvpa.vpa.catch_equations import TINY, Baranov, equation_named
from xlvpa.vpa.xsa.fleets import Fleets, log_share_alive

#: The power ages have a constant catchability until the stock has taken shape.
_FIRST_POWER_PASS = 6


@dataclass(frozen=True)
class Sample:
    """The data. A replicate axis of length 1 is shared by all."""

    #: By age and year.
    catch: Floats
    #: By value in use.
    log_index: Floats
    #: Added to the estimates of shrinkage, by its kind (F, then P) and cohort.
    shifts: Floats

    def take(self, kept: Flags) -> "Sample":
        parts = (self.catch, self.log_index, self.shifts)
        return Sample(*(x if x.shape[-1] == 1 else x.compress(kept, axis=-1) for x in parts))


class Estimates(NamedTuple):
    residual: Floats
    weight: Floats


@dataclass(frozen=True)
class Pass:
    #: By true age and year.
    N: Floats
    F: Floats
    #: By index: ln N = intercept + slope * ln(the index on 1 January).
    intercept: Floats
    slope: Floats
    #: By value in use: its variance, and e^-F from its cell to its cohort's last.
    variance: Floats
    escaped: Floats
    of_values: Estimates
    #: By kind (F, then P) and cohort.
    of_shrinkage: Estimates
    #: By cohort: the change that this pass makes in the log of its survivors.
    step: Floats


class Solution(NamedTuple):
    #: By cohort, the log of the survivors that the last pass began with.
    log_S: Floats
    passes: Integers
    settled: Flags


class Xsa:
    def __init__(self, stock: Stock, settings: Settings) -> None:
        self.stock, self.settings = stock, settings
        self.fleets = fleets = Fleets(stock, settings)
        self.equation = equation_named(settings.catch_equation, settings.catch_timing)
        self.ages, self.years = ages, years = fleets.true_ages, stock.catch_years
        self.M = stock.M[:, :years, None]
        cohorts = np.arange(years + ages - 1)
        #: The age and the year of each cohort's last cell.
        self.last = np.minimum(cohorts[::-1], ages - 1), np.minimum(cohorts, years - 1)

        #: Each value in use has its index, its cell and its cohort.
        self.index, year = np.nonzero(fleets.used)
        self.cell = fleets.age[self.index], year
        self.cohort = year - self.cell[0] + ages - 1
        self.taper = fleets.taper[year, None]
        self._sums = (self.index == np.arange(len(fleets.age))[:, None]) * self.taper.T
        self._W = np.where(fleets.active, fleets.total_taper, 3)[:, None]
        self._into_cohorts = 1.0 * (self.cohort == cohorts[:, None])
        later_M = np.pad(self.M[:ages], ((0, 1), (0, 1), (0, 0)))
        for age in reversed(range(ages)):
            later_M[age, :-1] += later_M[age + 1, 1:]
        self._later_M = later_M[self.cell]
        self.observed = Sample(
            stock.catch[:, :years, None],
            fleets.log_observed[fleets.used][:, None],
            np.zeros((2, len(cohorts), 1)),
        )

    def solve(
        self, sample: Sample, tolerance: float, passes: int | None, start: Floats | None = None
    ) -> Solution:
        """Make `passes`, or as many as it takes for no log to move by more than `tolerance`."""
        replicates = max(sample.catch.shape[-1], sample.log_index.shape[-1])
        first = np.log(np.maximum(sample.catch[self.last], 1)) if start is None else start
        log_S = np.broadcast_to(first, (len(first), replicates)).copy()
        found = Solution(log_S.copy(), np.zeros(replicates, int), np.zeros(replicates, bool))
        active = np.arange(replicates)
        for count in range(1, (passes or MOST_PASSES) + 1):
            final = start is not None or self.has_final_model(count)
            step = self.one_pass(log_S, sample, power=final).step
            largest = np.abs(step).max(axis=0)
            settled = (largest <= tolerance) & final
            ended = np.isnan(largest) | (count == (passes or MOST_PASSES)) | settled & (not passes)
            if ended.any():
                rows = active[ended]
                found.log_S[:, rows], found.passes[rows] = log_S[:, ended], count
                found.settled[rows] = settled[ended]
                if ended.all():
                    break
                active, sample = active[~ended], sample.take(~ended)
                log_S, step = log_S.compress(~ended, axis=1), step.compress(~ended, axis=1)
            log_S += step
        return found

    def has_final_model(self, count: int | None) -> bool:
        return count is None or count >= _FIRST_POWER_PASS or not self.fleets.power_ages

    def one_pass(self, log_S: Floats, sample: Sample, *, power: bool) -> Pass:
        N, F = self._cohorts(log_S, sample.catch)
        fleets, index = self.fleets, self.index
        log_N, Z = np.log(N[self.cell]), F[self.cell] + self.M[self.cell]
        alive = log_share_alive(Z, fleets.start[index, None], fleets.length[index, None])
        intercept, slope, residual, variance = self._calibrate(
            sample.log_index - alive, log_N, fleets.is_power & power
        )
        escaped = np.exp(log_S[self.cohort] - log_N + self._later_M)
        weight = escaped * (self.taper * fleets.prior[index, None])
        weight /= np.maximum(variance, fleets.controls.min_se**2)
        targets, strengths = self._shrinkage(N, F, sample.catch)
        shrunk = Estimates(np.where(strengths > 0, targets + sample.shifts - log_S, 0), strengths)
        pull = self._into_cohorts @ (weight * residual) + (shrunk.residual * strengths).sum(axis=0)
        step = pull / (self._into_cohorts @ weight + strengths.sum(axis=0))
        values = Estimates(residual, weight)
        return Pass(N, F, intercept, slope, variance, escaped, values, shrunk, step)

    def _cohorts(self, log_S: Floats, catch: Floats) -> tuple[Floats, Floats]:
        alive = np.exp(log_S)
        N, F = np.empty((2, self.ages, self.years, log_S.shape[-1]))
        for done, age in enumerate(reversed(range(self.ages))):
            own = alive[done : done + self.years]
            N[age], F[age] = self.equation.from_survivors(catch[age], own, self.M[age])[:2]
            own[:] = N[age]
        return N, F

    def _calibrate(self, u: Floats, log_N: Floats, power: Flags) -> tuple[Floats, ...]:
        """The intercept and slope of each index, and the residual and variance of each value."""
        sums, W, index = self._sums, self._W, self.index
        gap = u - log_N
        intercept = -(sums @ gap / W)[self.fleets.q_from]
        slope, residual = np.ones_like(intercept), gap + intercept[index]
        lines, own = np.flatnonzero(power & self.fleets.active), power[index]
        if lines.size:
            part, line = sums[np.ix_(lines, own)], np.searchsorted(lines, index[own])
            mean_u, mean_N = part @ u[own] / W[lines], part @ log_N[own] / W[lines]
            du, dN = u[own] - mean_u[line], log_N[own] - mean_N[line]
            slope[lines] = part @ dN**2 / (part @ (dN * du))
            intercept[lines] = mean_N - slope[lines] * mean_u
            residual[own] = slope[index[own]] * du - dN
        scatter = sums @ residual**2 / (W - 1 - power[:, None])
        variance = (scatter * (1 + 1 / W))[index]
        if lines.size:
            variance[own] += scatter[index[own]] * du**2 / (part @ du**2)[line]
        return intercept, slope, residual, variance

    def _shrinkage(self, N: Floats, F: Floats, catch: Floats) -> tuple[Floats, Floats]:
        """The log of the survivors that each kind expects, and its weight."""
        controls, taper = self.fleets.controls, self.fleets.taper
        targets, weights = np.zeros((2, 2, len(self.last[0]), N.shape[-1]))
        if controls.f_shrink_se:
            below = F[max(self.ages - 1 - controls.f_shrink_ages, 0) : -1]
            before = F[-2::-1, max(self.years - 1 - controls.f_shrink_years, 0) : -1]
            usual = np.concatenate([_mean_of_positive(below, 0), _mean_of_positive(before, 1)])
            caught, M = catch[self.last], self.M[self.last]
            targets[0] = np.log(caught / Baranov().exploitation(usual, M)) - usual - M
            weights[0] = ((caught > 0) & (usual > 0)) / controls.f_shrink_se**2
        if controls.p_shrink and (young := self.fleets.power_ages):
            log_N = np.log(N[young:0:-1])
            targets[1, -young:] = mean = taper @ log_N / taper.sum()
            weights[1, -young:] = (taper.sum() - 1) / (taper @ (log_N - mean[:, None]) ** 2)
        return targets, weights

    def population(self, last: Pass, log_S: Floats, catch: Floats) -> tuple[Floats, Floats, Floats]:
        """N and F of all ages, and the survivors into the next year by age."""
        N, F = last.N, last.F
        survivors = np.exp(log_S + last.step)[: -self.ages - 1 : -1]
        recruits = np.full_like(survivors[:1], self.settings.next_recruitment or np.nan)
        next_N = np.concatenate([recruits, survivors])
        if len(catch) == self.ages:
            return N, F, next_N[:-1]
        # As in FLXSA, the plus group is sized with the M of the age below it.
        plus_F = np.where(F[-1] > 0, F[-1], F[-2])
        share = Baranov().exploitation(plus_F, self.M[-2])
        plus_N = np.where(catch[-1] > 0, catch[-1] / share, 0)
        next_N[-1] += plus_N[-1] * np.exp(-plus_F[-1] - self.M[-1, -1])
        return np.concatenate([N, plus_N[None]]), np.concatenate([F, plus_F[None]]), next_N

    def with_data(self, catch: Floats, log_indices: Floats) -> Sample:
        """`log_indices` is by index, year and replicate."""
        return replace(self.observed, catch=catch, log_index=log_indices[self.index, self.cell[1]])


def _mean_of_positive(F: Floats, axis: int) -> Floats:
    return F.sum(axis=axis) / ((F > 0).sum(axis=axis) + TINY)
