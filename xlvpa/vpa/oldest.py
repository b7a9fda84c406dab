"""One step back in time, under each assumption about the oldest age."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from xlvpa.arrays import Floats, Integers
from xlvpa.settings import Settings
from xlvpa.vpa.catch_equations import MOST_NEWTON_STEPS, TINY, Baranov, CatchEquation, settled


@dataclass(frozen=True)
class Anchor:
    """An oldest age whose N is read from its catch and an assumed F."""

    F: Floats
    elasticity: Floats
    #: Its dN for dN of the oldest age a year later; in the last year, for d ln F.
    gain: Floats


@dataclass(frozen=True)
class Year:
    """By age and replicate."""

    N: Floats
    F: Floats
    #: d(survivors) for dN of the cell that they become; in the last year, dN for d ln F.
    passed: Floats
    M: Floats
    anchor: Anchor | None = None


class OldestRule(Protocol):
    def last(self, year: Year, oldest_F: Floats, oldest_catch: Floats) -> Year:
        """The last year, with the oldest age as this rule has it."""

    def step(self, later: Year, catch: Floats, assumed: Floats, M: Floats) -> Year:
        """The year before `later`."""

    def finish(
        self, years: Sequence[Year], oldest: Integers, F: Floats, gain: Floats, slope: Floats
    ) -> None:
        """Mend the oldest age in tables that treated every cell alike."""


@dataclass(frozen=True)
class SharedSurvivors:
    """The ages that enter next year's plus group share it so that F(oldest) = alpha F(below).

    Unless `exact`, they share it in proportion to their catch, which is the closed form of
    national assessments. The two agree when alpha is 1 and the ages have the same M.
    """

    equation: CatchEquation
    alpha: float
    exact: bool

    def last(self, year: Year, oldest_F: Floats, oldest_catch: Floats) -> Year:
        return year

    def step(self, later: Year, catch: Floats, assumed: Floats, M: Floats) -> Year:
        pooled = min(len(catch), len(later.N)) - 1
        entering = slice(pooled - 1, None)
        survivors = np.empty((len(catch), later.N.shape[-1]))
        passed = np.ones_like(survivors)
        survivors[: pooled - 1] = later.N[1:pooled]
        survivors[entering], passed[entering] = self._share(
            later.N[pooled:].sum(axis=0), assumed[entering], M[entering]
        )
        F = self.equation.mortality(catch, survivors, M)
        return Year(survivors * np.exp(F + M), F, passed, M)

    def _share(self, pool: Floats, catch: Floats, M: Floats) -> tuple[Floats, Floats]:
        relative_F = np.ones_like(M)
        relative_F[-1] = self.alpha
        weights = catch / relative_F
        total = weights.sum(axis=0)
        if not self.exact or (self.alpha == 1 and M.min() == M.max()):
            share = weights / total
            return share * pool, share

        below = self.equation.mortality(total, pool, M[0])
        for _ in range(MOST_NEWTON_STEPS):
            F = below * relative_F
            survivors = catch * np.exp(-F - M) / self.equation.exploitation(F, M)
            response = survivors * (self.equation.elasticity(F, M) + F)
            left, total_response = survivors.sum(axis=0), response.sum(axis=0)
            step = np.log(left / pool) * left / total_response
            if settled(step):
                break
            below = below * np.exp(np.clip(step, -1, 1))
        passed = response / total_response
        return survivors + passed * (pool - left), passed

    def finish(
        self, years: Sequence[Year], oldest: Integers, F: Floats, gain: Floats, slope: Floats
    ) -> None:
        if self.exact:
            return
        past = np.arange(len(years) - 1)
        top, below = (past, oldest[:-1]), (past, oldest[:-1] - 1)
        fished = (F[top] > 0) & (F[below] > 0)
        F[top] = np.where(fished, self.alpha * F[below], F[top])
        followed = self.alpha * slope[below] * gain[below] / (gain[top] + TINY)
        slope[top] = np.where(fished, followed, slope[top])


@dataclass(frozen=True)
class AnchoredOldest:
    """The oldest age has N = C / E(F), with F either constant or alpha times that below."""

    equation: CatchEquation
    oldest_equation: CatchEquation
    #: None for one F in all years.
    alpha: float | None
    plus_group: str

    def last(self, year: Year, oldest_F: Floats, oldest_catch: Floats) -> Year:
        year.N[-1] = oldest_catch / self.oldest_equation.exploitation(oldest_F, year.M[-1])
        elasticity = self.oldest_equation.elasticity(oldest_F, year.M[-1])
        return replace(year, anchor=Anchor(oldest_F, elasticity, -year.N[-1] * elasticity))

    def step(self, later: Year, catch: Floats, assumed: Floats, M: Floats) -> Year:
        assert later.anchor is not None
        N, F, passed = np.empty_like(later.N), np.empty_like(later.N), np.ones_like(later.N)
        survivors = later.N[1:].copy()
        if self.plus_group.startswith("steady"):
            # Hiramatsu's A3 over A4: the part of a steady plus group that is its youngest age.
            stayed = np.exp(-later.anchor.F - later.M[-1])
            survivors[-1] *= 1 - stayed
            passed[-2] = 1 - stayed * (1 + later.anchor.F / later.anchor.elasticity)

        if self.alpha is None:
            oldest_F = later.anchor.F
            log_change = -1 / (later.anchor.elasticity * later.N[-1])
        else:
            below = self.equation.mortality(assumed[-2], survivors[-1], M[-2])
            oldest_F = self.alpha * below
            response = survivors[-1] * (self.equation.elasticity(below, M[-2]) + below)
            log_change = -passed[-2] / response
        N[-1] = assumed[-1] / self.oldest_equation.exploitation(oldest_F, M[-1])
        F[-1] = oldest_F * (catch[-1] > 0)
        elasticity = self.oldest_equation.elasticity(oldest_F, M[-1])
        anchor = Anchor(oldest_F, elasticity, -N[-1] * elasticity * log_change)

        if self.plus_group.startswith("dynamic"):
            stayed = np.exp(-F[-1] - M[-1])
            entered = survivors[-1] - N[-1] * stayed
            survivors[-1] = np.where(entered > 0, entered, np.nan)
            passed[-2] = 1 - anchor.gain * stayed * (1 + F[-1] / elasticity)

        F[:-1] = self.equation.mortality(catch[:-1], survivors, M[:-1])
        N[:-1] = survivors * np.exp(F[:-1] + M[:-1])
        return Year(N, F, passed, M, anchor)

    def finish(
        self, years: Sequence[Year], oldest: Integers, F: Floats, gain: Floats, slope: Floats
    ) -> None:
        for row, (year, top) in enumerate(zip(years, oldest, strict=True)):
            assert year.anchor is not None
            gain[row, top] = year.anchor.gain
            slope[row, top] = -year.F[-1] / (year.anchor.elasticity * year.N[-1] + TINY)


def oldest_rule(settings: Settings, equation: CatchEquation) -> OldestRule:
    ratio = settings.oldest_f == "ratio"
    if ratio and settings.plus_group.startswith("dynamic"):
        exact = settings.plus_group == "dynamic_exact" or settings.catch_equation == "baranov"
        return SharedSurvivors(equation, settings.alpha, exact)
    oldest_equation = Baranov() if settings.plus_group == "steady" else equation
    alpha = settings.alpha if ratio else None
    return AnchoredOldest(equation, oldest_equation, alpha, settings.plus_group)
