"""One step back in time, under each assumption about the oldest age."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.vpa.catch_equations import (
    MOST_NEWTON_STEPS,
    TINY,
    Baranov,
    CatchEquation,
    Cells,
    from_mortality,
    settled,
)

_LAST_STEP = 1e-11


class Known(NamedTuple):
    """One year's data, by age up to that year's oldest, and by replicate."""

    catch: Floats
    assumed: Floats
    M: Floats


class Year(NamedTuple):
    """One year of the back-calculation, from which the year before it is computed."""

    cells: Cells
    M: Floats
    #: Where the oldest age is read from its catch: the F assumed, and dN/d ln F.
    anchor: tuple[Floats, Floats] | None = None
    #: Under `MeanOfAges`, the derivative of the two oldest N in the sum of the younger ages' F.
    pull: Floats | None = None


@dataclass(frozen=True)
class SharedSurvivors:
    """The ages that enter next year's plus group share it so that F(oldest) = alpha F(below).

    Unless `exact`, they share it in proportion to their catch, which is the closed form of
    national assessments. The two agree when alpha is 1 and the ages have the same M.
    """

    equation: CatchEquation
    alpha: float
    exact: bool

    def last(self, F: Floats, known: Known) -> Year:
        return Year(from_mortality(self.equation, known.catch, known.assumed, F, known.M), known.M)

    def step(self, later: Year, known: Known) -> Year:
        later_N, (catch, assumed, M) = later.cells.N, known
        first = min(len(catch), len(later_N)) - 2
        pool = later_N[-1] if len(later_N) == first + 2 else later_N[first + 1 :].sum(axis=0)
        alike = self.alpha == 1 and len(set(M[first:, 0].tolist())) == 1
        weights = (
            assumed[first:] if self.alpha == 1 else assumed[first:] / self._relative(M[first:])
        )
        share = weights / weights.sum(axis=0)
        entering = share * pool
        if self.exact and not alike:
            entering, share = self._exact_shares(pool, entering, assumed[first:], M[first:])

        survivors = np.concatenate([later_N[1 : first + 1], entering])
        N, F, gain, slope = self.equation.from_survivors(catch, survivors, M)
        gain = gain if gain.shape == N.shape else gain.repeat(N.shape[-1], axis=-1)
        gain[first:] *= share
        if not (self.exact or alike):
            fished = (catch[-1] > 0) & (catch[-2] > 0)
            F[-1] = np.where(fished, self.alpha * F[-2], F[-1])
            followed = self.alpha * slope[-2] * gain[-2] / (gain[-1] + TINY)
            slope[-1] = np.where(fished, followed, slope[-1])
        return Year(Cells(N, F, gain, slope), M)

    def _relative(self, ages: Floats) -> Floats:
        relative_F = np.ones((len(ages), 1))
        relative_F[-1] = self.alpha
        return relative_F

    def _exact_shares(
        self, pool: Floats, start: Floats, catch: Floats, M: Floats
    ) -> tuple[Floats, Floats]:
        """The survivors of each age, and their derivative in the pool."""
        below = self.equation.from_survivors(catch[0], start[0], M[0]).F
        relative_F = self._relative(M)
        for _ in range(MOST_NEWTON_STEPS):
            F = below * relative_F
            survivors = catch * np.exp(-F - M) / self.equation.exploitation(F, M)
            response = survivors * (self.equation.elasticity(F, M) + F)
            left, total_response = survivors.sum(axis=0), response.sum(axis=0)
            step = np.log(left / pool) * left / total_response
            if settled(step):
                break
            below = below * np.exp(np.clip(step, -1, 1))
        share = response / total_response
        return survivors + share * (pool - left), share


@dataclass(frozen=True)
class AnchoredOldest:
    """The oldest age has N = C / E(F), with F either constant or alpha times that below."""

    equation: CatchEquation
    oldest_equation: CatchEquation
    #: None for one F in all years.
    alpha: float | None
    plus_group: str

    def last(self, F: Floats, known: Known) -> Year:
        catch, assumed, M = known
        younger = from_mortality(self.equation, catch[:-1], assumed[:-1], F[:-1], M[:-1])
        oldest = from_mortality(self.oldest_equation, catch[-1], assumed[-1], F[-1], M[-1])
        return Year(_stacked(younger, oldest), M, (F[-1], oldest.gain))

    def step(self, later: Year, known: Known) -> Year:
        assert later.anchor is not None
        (later_F, later_gain), (catch, assumed, M) = later.anchor, known
        survivors, passed = self._survivors(later)
        if self.alpha is None:
            F, d_log_F = later_F, 1 / later_gain
        else:
            below = self.equation.from_survivors(assumed[-2], survivors[-1], M[-2])
            F, d_log_F = self.alpha * below.F, passed[-1] * below.gain * below.slope / below.F
        anchored = from_mortality(self.oldest_equation, catch[-1], assumed[-1], F, M[-1])
        oldest = anchored._replace(gain=anchored.gain * d_log_F)

        if self.plus_group.startswith("dynamic"):
            stayed = np.exp(-oldest.F - M[-1])
            entered = survivors[-1] - oldest.N * stayed
            survivors[-1] = np.where(entered > 0, entered, np.nan)
            passed[-1] = 1 - oldest.gain * stayed * (1 - oldest.N * oldest.slope)

        younger = self.equation.from_survivors(catch[:-1], survivors, M[:-1])
        younger = younger._replace(gain=younger.gain * passed)
        return Year(_stacked(younger, oldest), M, (F, anchored.gain))

    def _survivors(self, later: Year) -> tuple[Floats, Floats]:
        """Those of all but the oldest age, and their derivative in the next year's N."""
        assert later.anchor is not None
        (later_F, later_gain), later_N = later.anchor, later.cells.N
        survivors, passed = later_N[1:].copy(), np.ones_like(later_N[1:])
        if self.plus_group.startswith("steady"):
            # Hiramatsu's A3 over A4: the part of a steady plus group that is its youngest age.
            stayed = np.exp(-later_F - later.M[-1])
            survivors[-1] *= 1 - stayed
            passed[-1] = 1 - stayed * (1 - later_N[-1] * later_F / later_gain)
        return survivors, passed


@dataclass(frozen=True)
class MeanOfAges(AnchoredOldest):
    """F of the oldest age is alpha times the mean F of some younger ages, as in ADAPT."""

    #: By age, what its F adds to that of the oldest.
    weights: Floats

    def step(self, later: Year, known: Known) -> Year:
        (catch, assumed, M), own = known, self.weights[-2]
        survivors, passed = self._survivors(later)
        younger = self.equation.from_survivors(catch[:-2], survivors[:-1], M[:-2])
        younger = younger._replace(gain=younger.gain * passed[:-1])
        of_younger, pool = self.weights[:-2] @ younger.F, survivors[-1]
        shared = self.plus_group.startswith("dynamic")
        # Newton's method finds the part of the pool that the age below leaves.
        entered = pool * (assumed[-2] / (assumed[-2] + assumed[-1]) if shared else 1)
        for _ in range(MOST_NEWTON_STEPS):
            below = self.equation.from_survivors(assumed[-2], entered, M[-2])
            F, dF = of_younger + own * below.F, own * below.gain * below.slope
            oldest = from_mortality(self.oldest_equation, catch[-1], assumed[-1], F, M[-1])
            stayed = np.exp(-oldest.F - M[-1]) * shared
            d_left = stayed * (oldest.gain / F - oldest.N * (catch[-1] > 0))
            total, d_total = entered + oldest.N * stayed, 1 + d_left * dF
            step = np.log(pool / total) * total / (entered * d_total)
            if not np.count_nonzero(np.abs(step) > _LAST_STEP):
                break
            entered = entered * np.exp(np.clip(step, -1, 1))
        entered = np.where(np.abs(step) > _LAST_STEP, np.nan, entered)

        below = self.equation.from_survivors(catch[-2], entered, M[-2])
        per_F, d_entered = oldest.gain / F, passed[-1] / d_total
        pull = np.array([-below.gain * d_left, per_F]) / d_total
        below = below._replace(gain=below.gain * d_entered)
        cells = _stacked(younger, below, oldest._replace(gain=per_F * dF * d_entered))
        return Year(cells, M, (F, oldest.gain), pull)


OldestRule = SharedSurvivors | AnchoredOldest


def _stacked(*ages: Cells) -> Cells:
    return Cells(*(np.vstack(parts) for parts in zip(*ages, strict=True)))


def oldest_rule(settings: Settings, equation: CatchEquation, weights: Floats | None) -> OldestRule:
    """`weights` are those of `ages.oldest_weights`."""
    ratio = settings.oldest_f == "ratio"
    if ratio and weights is None and settings.plus_group.startswith("dynamic"):
        exact = settings.plus_group == "dynamic_exact" or settings.catch_equation == "baranov"
        return SharedSurvivors(equation, settings.alpha, exact)
    oldest_equation = Baranov() if settings.plus_group == "steady" else equation
    alpha = settings.alpha if ratio else None
    if weights is not None:
        return MeanOfAges(equation, oldest_equation, alpha, settings.plus_group, weights)
    return AnchoredOldest(equation, oldest_equation, alpha, settings.plus_group)
