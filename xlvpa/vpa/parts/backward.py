"""Back-calculation of N and F from the last year's F, with exact derivatives."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import Cells, equation_named
from xlvpa.vpa.parts.ages import oldest_weights
from xlvpa.vpa.parts.catches import Catches, oldest_rows
from xlvpa.vpa.parts.oldest import Known, oldest_rule

#: The rows of a population for the last year with a catch, and for the year after it.
LAST_YEAR, NEXT_YEAR = -2, -1


@dataclass(frozen=True)
class Population:
    """By year, age and replicate. The last row is the year after the last catch, with F = 0."""

    N: Floats
    F: Floats
    #: The derivative of each N in the N that it was computed from; in the last year, in ln F.
    gain: Floats
    #: dF/dN within each cell, with its catch held fixed.
    slope: Floats
    #: By year, `Year.pull`; None unless the oldest F is a mean.
    pull: Floats | None = None


class BackCalculation:
    def __init__(self, stock: Stock, settings: Settings) -> None:
        self.equation = equation_named(settings.catch_equation, settings.catch_timing)
        self.oldest_weights = oldest_weights(stock, settings)
        self.rule = oldest_rule(settings, self.equation, self.oldest_weights)
        self.oldest: Integers = oldest_rows(stock)
        self.years = len(self.oldest)
        self.M = stock.M.T[: self.years, :, None]
        self.accumulates = settings.plus_group != "none"
        self.next_recruitment = settings.next_recruitment or 0.0

    def run(self, last_F: Floats, catches: Catches, first: int = 0) -> Population:
        """The population from year `first` on; its row 0 is that year."""
        shape = (self.years - first + 1, self.M.shape[1], last_F.shape[-1])
        tables = N, F, gain, slope = [np.zeros(shape) for _ in Cells._fields]
        later, pull = None, None if self.oldest_weights is None else np.zeros_like(N[:, :2])
        for year in range(self.years - 1, first - 1, -1):
            cells = (year, slice(self.oldest[year] + 1))
            known = Known(catches.total[cells], catches.assumed[cells], self.M[cells])
            later = self.rule.last(last_F, known) if later is None else self.rule.step(later, known)
            for table, values in zip(tables, later.cells, strict=True):
                table[year - first, : len(values)] = values
            if pull is not None and later.pull is not None:
                pull[year - first] = later.pull
        self._advance(N[LAST_YEAR] * np.exp(-F[LAST_YEAR] - self.M[-1]), N[NEXT_YEAR])
        N[NEXT_YEAR, 0] = self.next_recruitment
        return Population(N, F, gain, slope, pull)

    def tangents(self, population: Population, last_log_F: Floats) -> Floats:
        """How N changes when last-year ln F changes by `last_log_F`, to first order.

        Several directions of change go at once: `last_log_F` is by age, direction and replicate,
        and the result by year, age, direction and replicate.
        """
        years, ages, replicates = population.N.shape
        oldest = self.oldest[self.years - years + 1 :]
        gain = population.gain[:, :, None]
        dN = np.zeros((years, ages, last_log_F.shape[1], replicates))
        dN[LAST_YEAR, : len(last_log_F)] = gain[LAST_YEAR, : len(last_log_F)] * last_log_F
        for year in range(years - 3, -1, -1):
            pooled = min(oldest[year], oldest[year + 1])
            np.multiply(gain[year, :pooled], dN[year + 1, 1 : pooled + 1], out=dN[year, :pooled])
            pool = dN[year + 1, pooled:].sum(axis=0)
            np.multiply(gain[year, pooled - 1 :], pool, out=dN[year, pooled - 1 :])
            if population.pull is not None and self.oldest_weights is not None:
                parts = (self.oldest_weights[:-2], population.slope[year, :-2], dN[year, :-2])
                dN[year, -2:] += population.pull[year, :, None] * np.einsum("a,ar,adr->dr", *parts)
        N, F, slope = population.N[LAST_YEAR], population.F[LAST_YEAR], population.slope[LAST_YEAR]
        survivors_per_fish = np.exp(-F - self.M[-1]) * (1 - N * slope)
        self._advance(survivors_per_fish[:, None] * dN[LAST_YEAR], dN[NEXT_YEAR])
        return dN

    def _advance(self, survivors: Floats, next_year: Floats) -> None:
        oldest = self.oldest[-1]
        next_year[1 : oldest + 1] = survivors[:oldest]
        if self.accumulates:
            next_year[oldest] += survivors[oldest]
