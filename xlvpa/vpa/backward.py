"""Back-calculation of N and F from the last year's F, with exact derivatives."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import Cells, equation_named
from xlvpa.vpa.catches import Catches, oldest_rows
from xlvpa.vpa.oldest import Known, oldest_rule


@dataclass(frozen=True)
class Population:
    """By year, age and replicate. The last row is the year after the last catch, with F = 0."""

    N: Floats
    F: Floats
    #: dN of each cell for dN of the cell it was computed from; in the last year, for d ln F.
    gain: Floats
    #: dF for dN within each cell, whose catch is fixed.
    slope: Floats


class BackCalculation:
    def __init__(self, stock: Stock, settings: Settings) -> None:
        self.equation = equation_named(settings.catch_equation, settings.catch_timing)
        self.rule = oldest_rule(settings, self.equation)
        self.oldest: Integers = oldest_rows(stock)
        self.years = len(self.oldest)
        self.M = stock.M.T[: self.years, :, None]
        self.accumulates = settings.plus_group != "none"
        self.next_recruitment = settings.next_recruitment or 0.0

    def run(self, last_F: Floats, catches: Catches, first: int = 0) -> Population:
        """The population from year `first` on; its row 0 is that year."""
        shape = (self.years - first + 1, self.M.shape[1], last_F.shape[-1])
        tables = N, F, _, _ = [np.zeros(shape) for _ in Cells._fields]
        later = None
        for year in range(self.years - 1, first - 1, -1):
            cells = (year, slice(self.oldest[year] + 1))
            known = Known(catches.total[cells], catches.assumed[cells], self.M[cells])
            later = self.rule.last(last_F, known) if later is None else self.rule.step(later, known)
            for table, values in zip(tables, later.cells, strict=True):
                table[year - first, : len(values)] = values
        self._advance(N[-2] * np.exp(-F[-2] - self.M[-1]), N[-1])
        N[-1, 0] = self.next_recruitment
        return Population(*tables)

    def tangents(self, population: Population, last_log_F: Floats) -> Floats:
        """dN by year, age, direction and replicate, for d ln F by age, direction and replicate."""
        years, ages, replicates = population.N.shape
        oldest = self.oldest[self.years - years + 1 :]
        gain = population.gain[:, :, None]
        dN = np.zeros((years, ages, last_log_F.shape[1], replicates))
        dN[-2, : len(last_log_F)] = gain[-2, : len(last_log_F)] * last_log_F
        for year in range(years - 3, -1, -1):
            pooled = min(oldest[year], oldest[year + 1])
            np.multiply(gain[year, :pooled], dN[year + 1, 1 : pooled + 1], out=dN[year, :pooled])
            pool = dN[year + 1, pooled:].sum(axis=0)
            np.multiply(gain[year, pooled - 1 :], pool, out=dN[year, pooled - 1 :])
        N, F, slope = population.N[-2], population.F[-2], population.slope[-2]
        self._advance((np.exp(-F - self.M[-1]) * (1 - N * slope))[:, None] * dN[-2], dN[-1])
        return dN

    def _advance(self, survivors: Floats, next_year: Floats) -> None:
        oldest = self.oldest[-1]
        next_year[1 : oldest + 1] = survivors[:oldest]
        if self.accumulates:
            next_year[oldest] += survivors[oldest]
