"""The catch as the engine holds it: years first and replicates last, so a year is one slice."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import TINY

NEIGHBOURS = 3


@dataclass(frozen=True)
class Catches:
    """Catch in numbers. The replicate axis has length 1 when all replicates share one catch."""

    #: By year, age and replicate.
    total: Floats
    #: The same, with a stand-in for each zero from which a cohort's size has to be read.
    assumed: Floats
    #: Each fleet's part of the total, by fleet, year, age and replicate.
    shares: Floats
    #: By replicate, the ln of a change in the last year's F that the rule does not foresee.
    change_in_F: Floats | None = None

    def take(self, replicates: Integers) -> "Catches":
        if self.total.shape[-1] == 1:
            return self
        parts = (self.total, self.assumed, self.shares)
        change = None if self.change_in_F is None else self.change_in_F[replicates]
        total, assumed, shares = (part.take(replicates, axis=-1) for part in parts)
        return Catches(total, assumed, shares, change)


def oldest_rows(stock: Stock) -> Integers:
    """The row of the oldest age in each year with a catch."""
    return (~np.isnan(stock.catch[:, : stock.catch_years])).sum(axis=0) - 1


def prepare_catches(stock: Stock, back_years: int, replicates: Floats | None = None) -> Catches:
    """`replicates` is by replicate, fleet, age and year; the stock's own catch if None."""
    given = stock.fleet_catch[None] if replicates is None else replicates
    fleets = np.where(np.isnan(stock.fleet_catch), 0, given)[..., : stock.catch_years]
    fleets = np.ascontiguousarray(fleets.transpose(1, 3, 2, 0))
    total = fleets.sum(axis=0)
    return Catches(total, _assumed(total, oldest_rows(stock), back_years), fleets / (total + TINY))


def _assumed(total: Floats, oldest: Integers, back_years: int) -> Floats:
    """Give each zero at a cohort's end the mean of the nearest catches at that age.

    Taken at its word, such a zero means that no fish were left, and so an infinite F a year
    earlier. The stand-in only sizes the cohort: the F of the cell stays 0.
    """
    last = len(total) - 1
    ends = np.zeros(total.shape[:2], dtype=bool)
    ends[np.arange(last + 1), oldest] = ends[np.arange(last + 1), oldest - 1] = True
    ends[last, : oldest[last]] = True
    # Nothing is computed from the oldest age of the first year.
    ends[0, oldest[0]] = False
    assumed = total.copy()
    for year, age in np.argwhere(ends & (total == 0).any(axis=-1)):
        nearest = total[np.argsort(np.abs(np.arange(last + 1) - year), kind="stable"), age]
        used = (nearest > 0) & ((nearest > 0).cumsum(axis=0) <= NEIGHBOURS)
        mean = (nearest * used).sum(axis=0) / np.maximum(used.sum(axis=0), 1)
        if year == last and age < oldest[last] - 1:
            # An age that is no longer fished has no F to divide a stand-in by.
            mean = mean * nearest[: back_years + 1].any(axis=0)
        assumed[year, age] = np.where(total[year, age] > 0, total[year, age], mean)
    return assumed
