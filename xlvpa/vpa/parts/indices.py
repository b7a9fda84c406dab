"""The abundance that each index is proportional to."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.vpa.catch_equations import TINY
from xlvpa.vpa.parts.ages import before_spawning
from xlvpa.vpa.parts.backward import Population
from xlvpa.vpa.parts.catches import Catches, oldest_rows
from xlvpa.vpa.parts.selectivity import scale_weights


class IndexModel:
    def __init__(self, index: Index, stock: Stock, settings: Settings) -> None:
        fleet, by_age = index.fleet, None
        self.scale = settings.selectivity_scale if fleet is None else "max"
        self.timing = index.timing
        if self.timing is None:
            self.timing = "mean" if fleet and not index.catch_share else 0.0
            if index.measures == "ssb" and settings.spawns_later:
                self.timing = "spawning"
        if share := index.catch_share:
            fleet, by_age = (None, share) if isinstance(share, tuple) else (share, None)
            self.scale = "sum"
        #: Whether F weights the ages. That F is a fleet's, or else a given share of the total.
        self.selected = bool(index.selected or fleet or by_age)
        self.fleet = None if fleet is None else fleet - 1
        self.given_share = np.array(by_age or [1.0] * len(stock.ages))[:, None]
        youngest, oldest = index.ages or (stock.ages[0], stock.ages[-1])
        self.ages = slice(youngest - stock.first_age, oldest - stock.first_age + 1)
        self.years = slice(len(stock.years))
        self.M = stock.M.T[:, self.ages, None]
        if self.timing == "spawning":
            self.before_spawning = before_spawning(stock, settings)[:, self.ages]
        self.oldest: Integers = _with_next(oldest_rows(stock), len(stock.years))
        #: What one fish adds to the index, by year and covered age.
        self.per_fish = _per_fish(index, stock).T[:, self.ages]
        #: The years for which the model has a prediction.
        self.predictable = self._predictable(stock, settings)

    def _predictable(self, stock: Stock, settings: Settings) -> Flags:
        counted = self.per_fish > 0
        counted &= np.arange(len(stock.ages))[self.ages] <= self.oldest[:, None]
        if self.selected:
            catch = stock.catch if self.fleet is None else stock.fleet_catch[self.fleet]
            counted &= (catch * self.given_share).T[:, self.ages] > 0
        predictable = np.logical_or.reduce(counted, axis=1)
        lacks_recruits = stock.catch_years < len(stock.years) and not settings.next_recruitment
        if lacks_recruits and self.ages.start == 0 and counted[-1, 0]:
            predictable[-1] = False
        if self.timing == "spawning" and self.before_spawning[0].any():
            # A year with no catch has no F to take the fish to their spawning.
            predictable[stock.catch_years :] = False
        return predictable

    def log_abundance(
        self, population: Population, catches: Catches, dN: Floats | None
    ) -> tuple[Floats, Floats | None]:
        """By year and replicate; and with `dN`, its derivative by year, unknown and replicate."""
        cells = (self.years, self.ages)
        N, F, slope = population.N[cells], population.F[cells], population.slope[cells]
        alive, d_log_alive = self._alive(F)
        per_fish = self.per_fish[:, :, None] * alive
        marginal = per_fish if self.timing == 0 else per_fish * (1 + N * d_log_alive * slope)
        if self.selected:
            share = self._share(catches)
            own_F = population.F[self.years] * share
            weights = scale_weights(own_F, self.scale, self.oldest)
            divisor = (weights * own_F).sum(axis=1) + TINY
            marginal = marginal * own_F[cells] + per_fish * N * share[cells] * slope
            per_fish = per_fish * own_F[cells]
        total = (per_fish * N).sum(axis=1) + TINY
        log = np.log(total / divisor if self.selected else total)
        if dN is None:
            return log, None
        change = _contract(marginal, dN[cells]) / total[:, None]
        if self.selected:
            d_divisor = weights * share * population.slope[self.years]
            change -= _contract(d_divisor, dN[self.years]) / divisor[:, None]
        return log, change

    def _alive(self, F: Floats) -> tuple[Floats | float, Floats | float]:
        """The share of N alive when the index is taken, and the derivative of its log in F."""
        if self.timing == 0:
            return 1.0, 0.0
        if self.timing == "spawning":
            of_F, of_M = self.before_spawning
            return np.exp(-of_F * F - of_M * self.M), -of_F
        Z = F + (self.M + 1e-12)
        if isinstance(self.timing, float):
            return np.exp(-self.timing * Z), -self.timing
        dead = -np.expm1(-Z)
        return dead / Z, 1 / dead - 1 - 1 / Z

    def _share(self, catches: Catches) -> Floats:
        if self.fleet is None:
            return np.broadcast_to(self.given_share, (len(self.oldest), *self.given_share.shape))
        return _with_next(catches.shares[self.fleet], len(self.oldest))


def _contract(weights: Floats, dN: Floats) -> Floats:
    if weights.shape[-1] > 1 or dN.shape[-1] == 1:
        return np.einsum("yab,yapb->ypb", weights, dN)
    years, ages, unknowns, replicates = dN.shape
    flat = weights.swapaxes(1, 2) @ dN.reshape(years, ages, unknowns * replicates)
    return flat.reshape(years, unknowns, replicates)


def _with_next(by_year: NDArray[Any], years: int) -> NDArray[Any]:
    return by_year if len(by_year) == years else np.concatenate([by_year, by_year[-1:]])


def _per_fish(index: Index, stock: Stock) -> Floats:
    if index.measures == "numbers":
        return np.ones(stock.catch.shape)
    assert stock.weight is not None
    if index.measures == "biomass":
        return stock.weight
    assert stock.maturity is not None
    return stock.weight * stock.maturity
