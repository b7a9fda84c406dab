"""How catch, numbers and mortality relate within one year. Everything takes arrays."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats

Timing = float | tuple[float, float]

#: Added to a divisor so that 0/0, a cell with no fish or no catch, comes out as 0.
TINY = 1e-200
#: Newton's method squares its error, so after a step this small little but rounding is left.
LAST_NEWTON_STEP = 1e-6
MOST_NEWTON_STEPS = 60


class Cells(NamedTuple):
    """N and F of cells of the table, each with its catch given, and their derivatives."""

    N: Floats
    F: Floats
    #: The derivative of N in what it was computed from: the survivors, or ln F.
    gain: Floats
    #: dF/dN, with the catch held fixed.
    slope: Floats


class CatchEquation(Protocol):
    def exploitation(self, F: Floats, M: Floats) -> Floats:
        """C / N."""

    def elasticity(self, F: Floats, M: Floats) -> Floats:
        """d ln(C / N) / d ln F."""

    def from_survivors(self, catch: Floats, survivors: Floats, M: Floats) -> Cells:
        """The cells that give this catch and leave these survivors."""


@dataclass(frozen=True)
class Pope:
    timing: Timing = 0.5

    def exploitation(self, F: Floats, M: Floats) -> Floats:
        return -np.expm1(-F) / catch_factor(M, self.timing)

    def elasticity(self, F: Floats, M: Floats) -> Floats:
        return F / np.expm1(F)

    def from_survivors(self, catch: Floats, survivors: Floats, M: Floats) -> Cells:
        gain = np.exp(M)
        escaped, caught = survivors * gain, catch * catch_factor(M, self.timing)
        N, odds = escaped + caught, caught / (escaped + TINY)
        return Cells(N, np.log1p(odds), gain, odds / (-TINY - N))


@dataclass(frozen=True)
class Baranov:
    def exploitation(self, F: Floats, M: Floats) -> Floats:
        Z = F + (M + TINY)
        return -np.expm1(-Z) * F / Z

    def elasticity(self, F: Floats, M: Floats) -> Floats:
        Z = F + M
        return M / Z + F / np.expm1(Z)

    def from_survivors(self, catch: Floats, survivors: Floats, M: Floats) -> Cells:
        ratio = catch / (survivors + TINY) + TINY
        # Pope's F, less a close fit to its error, is right to three digits.
        half = M * 0.5
        odds = ratio / np.exp(half)
        F = np.log1p(odds)
        middle = F + half
        F /= 1 + odds / F * M * middle / ((1 + odds) * (12.1 + 0.15 * middle * middle))
        for steps in range(MOST_NEWTON_STEPS):
            Z = F + M
            fishing = F / np.expm1(Z)
            elasticity = M / Z + fishing
            step = (F - ratio / F * Z * fishing) / (elasticity + F)
            F -= step
            if steps and settled(step / F):
                break
        growth = 1 + ratio / F * (F + M)
        N, F = survivors * growth, F * (catch > 0)
        return Cells(N, F, growth * elasticity / (elasticity + F), F / (-TINY - elasticity * N))


def from_mortality(
    equation: CatchEquation, catch: Floats, assumed: Floats, F: Floats, M: Floats
) -> Cells:
    """The N from which this F takes the `assumed` catch. F is shown as 0 where `catch` is 0."""
    N = assumed / equation.exploitation(F, M)
    gain, fished = -N * equation.elasticity(F, M), F * (catch > 0)
    return Cells(N, fished, gain, fished / (gain - TINY))


def settled(step: Floats) -> bool:
    """Whether Newton's method is done for every element that is not already NaN."""
    return not np.count_nonzero(np.abs(step) > LAST_NEWTON_STEP)


def equation_named(name: str, timing: Timing = 0.5) -> CatchEquation:
    return Baranov() if name == "baranov" else Pope(timing)


def catch_factor(M: Any, timing: Timing = 0.5) -> Floats:
    """Fish at the start of the year for each one caught: Hiramatsu's equations 1 and 5 to 7."""
    if not isinstance(timing, tuple):
        return np.exp(M * timing)
    start, end = timing
    span = M * (end - start) + TINY
    return np.exp(M * start) * np.expm1(span) / span


def exploitation(
    F: ArrayLike, M: ArrayLike, catch_equation: str = "pope", timing: Timing = 0.5
) -> Floats:
    """The share of the fish at the start of the year that is caught."""
    return equation_named(catch_equation, timing).exploitation(*_arrays(F, M))


def pope_step(survivors: ArrayLike, catch: ArrayLike, M: ArrayLike, timing: Timing = 0.5) -> Floats:
    """N at the start of a year, from the cohort's catch and its N a year later."""
    survivors, catch, M = _arrays(survivors, catch, M)
    return survivors * np.exp(M) + catch * catch_factor(M, timing)


def baranov_f(catch: ArrayLike, N: ArrayLike, M: ArrayLike) -> Floats:
    """The F that takes this catch from N fish; NaN unless 0 <= catch < N."""
    catch, N, M = _arrays(catch, N, M)
    return mortality_for_exploitation(Baranov(), catch / (N + TINY), M)


def mortality_for_exploitation(equation: CatchEquation, share: Floats, M: Floats) -> Floats:
    """The inverse of `exploitation`; NaN where no F takes that share."""
    low, high = np.full(np.broadcast(share, M).shape, -60.0), np.array(40.0)
    for _ in range(64):
        middle = (low + high) / 2
        too_high = equation.exploitation(np.exp(middle), M) > share
        low, high = np.where(too_high, low, middle), np.where(too_high, middle, high)
    return np.where((share >= 0) & (high < 40), np.exp(low) * (share > 0), np.nan)


def _arrays(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=float) for value in values]
