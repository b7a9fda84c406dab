"""Back-calculation of N and F from the last year's F, with exact derivatives."""

from dataclasses import dataclass

import numpy as np

from xlvpa.arrays import Floats, Integers
from xlvpa.settings import Settings
from xlvpa.stock import Stock
from xlvpa.vpa.catch_equations import TINY, equation_named
from xlvpa.vpa.catches import Catches, oldest_rows
from xlvpa.vpa.oldest import Year, oldest_rule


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
        #: By year and age, with a row for the year after the last catch.
        self.M = with_next_year(stock.M, self.years)[..., None]
        self.accumulates = settings.plus_group != "none"
        self.next_recruitment = settings.next_recruitment or 0.0

    def run(self, last_F: Floats, catches: Catches, first: int = 0) -> Population:
        """The population from year `first` on; its row 0 is that year."""
        shape = (self.years - first + 1, self.M.shape[1], last_F.shape[-1])
        N, F, gain = (np.zeros(shape) for _ in range(3))
        later = self._last_year(last_F, catches)
        years = [later]
        for year in range(self.years - 2, first - 1, -1):
            ages = slice(self.oldest[year] + 1)
            later = self.rule.step(
                later, catches.total[year, ages], catches.assumed[year, ages], self.M[year, ages]
            )
            years.append(later)
        for row, computed in enumerate(reversed(years)):
            ages = slice(len(computed.N))
            N[row, ages], F[row, ages], gain[row, ages] = computed.N, computed.F, computed.passed

        M = self.M[first:]
        elasticity = self.equation.elasticity(F, M)
        slope = -F / (elasticity * N + TINY)
        past = slice(len(years) - 1)
        gain[past] *= (np.exp(F + M) * elasticity / (elasticity + F))[past]
        self.rule.finish(years[::-1], self.oldest[first:], F, gain, slope)
        self._advance(N[-2] * np.exp(-F[-2] - M[-2]), N[-1])
        N[-1, 0] = self.next_recruitment
        return Population(N, F, gain, slope)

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
        self._advance((np.exp(-F - self.M[-2]) * (1 - N * slope))[:, None] * dN[-2], dN[-1])
        return dN

    def _last_year(self, F: Floats, catches: Catches) -> Year:
        ages = slice(len(F))
        catch, assumed, M = catches.total[-1, ages], catches.assumed[-1, ages], self.M[-2, ages]
        N = assumed / self.equation.exploitation(F, M)
        passed = -N * self.equation.elasticity(F, M)
        return self.rule.last(Year(N, F * (catch > 0), passed, M), F[-1], assumed[-1])

    def _advance(self, survivors: Floats, next_year: Floats) -> None:
        oldest = self.oldest[-1]
        next_year[1 : oldest + 1] = survivors[:oldest]
        if self.accumulates:
            next_year[oldest] += survivors[oldest]


def with_next_year(table: Floats, catch_years: int) -> Floats:
    """A table of the stock by year and age. If it ends with the catch, its last year repeats."""
    return table.T[np.minimum(np.arange(catch_years + 1), table.shape[1] - 1)]
