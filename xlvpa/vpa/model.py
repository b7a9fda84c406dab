"""A stock and its settings as a function of the unknowns, for any number of replicates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import TINY
from xlvpa.vpa.parts.backward import BackCalculation, Population
from xlvpa.vpa.parts.catches import Catches, prepare_catches
from xlvpa.vpa.parts.fixed_point import solve_last_year
from xlvpa.vpa.parts.indices import IndexModel
from xlvpa.vpa.parts.last_year import last_year_rule, mean_of_ages
from xlvpa.vpa.parts.objective import Misfit
from xlvpa.vpa.parts.penalty import Penalty
from xlvpa.vpa.search.common import Point

HIGHEST_F = 10.0
#: Anywhere in the table, an F above this is no estimate.
IMPOSSIBLE_F = 20.0
LOWEST_F = 1e-3
#: With every age free, the youngest may rightly have a very small F.
LOWEST_F_AT_AGE = 1e-6
#: Loose, because a search ends in small moves, where the first guess is already far closer.
_LAST_TRIAL_STEP = 1e-4
_CELLS_IN_A_BATCH = 1_500_000
_MOST_IN_A_BATCH = 1000


class Model:
    """A VPA to be solved. Its unknowns are logs of last-year F, by unknown and replicate."""

    def __init__(
        self, stock: Stock, settings: Settings, selectivity: Sequence[float] | None = None
    ) -> None:
        """`selectivity` is for `fixed_selectivity`, if the settings give none; else it is flat."""
        selectivity = settings.selectivity or selectivity or [1.0] * len(stock.ages)
        self.stock, self.settings = stock, settings
        self.tuned = settings.last_year not in UNTUNED
        self.backward = BackCalculation(stock, settings)
        self.rule = last_year_rule(stock, settings, self.backward, selectivity)
        #: `solve_last_year` under this rule.
        self.last_year = partial(solve_last_year, self.rule, self.backward)
        self.unknowns = self.rule.loading.shape[1]
        self.catches = prepare_catches(stock, settings.back_years)
        self.indices = [IndexModel(index, stock, settings) for index in stock.indices]
        shape = (len(stock.indices), len(stock.years))
        self.log_observed = np.reshape([index.log_values for index in stock.indices], shape)
        self.predictable = np.reshape([index.predictable for index in self.indices], shape) > 0
        self.misfit = Misfit(stock, settings, self.predictable & ~np.isnan(self.log_observed))
        # A model is also made for checking, while the penalty is still to be chosen.
        self.ridge = settings.ridge if self.tuned and isinstance(settings.ridge, float) else 0.0
        eta = settings.ridge_eta if isinstance(settings.ridge_eta, float) else None
        eta_ages = settings.ridge_ages or (stock.first_age,)
        self.takes_eta = np.isin(stock.ages[: self.unknowns], eta_ages)
        self.penalty = Penalty.of([(self.ridge, eta)], self.takes_eta)

        lowest = LOWEST_F if self.unknowns == 1 else LOWEST_F_AT_AGE
        # A given selectivity may be on any scale, and the bounds are meant for F itself.
        shift = self.rule.offset.max() if settings.last_year == "fixed_selectivity" else 0.0
        self.bounds = (float(np.log(lowest) - shift), float(np.log(HIGHEST_F) - shift))

    @property
    def freedom(self) -> int:
        """The index values that count, less the unknowns and each q and b that is estimated."""
        misfit = self.misfit
        of_indices = (1 + misfit.free_b)[misfit.index_weights > 0].sum()
        return int(misfit.observations - of_indices - self.unknowns)

    @property
    def batch_size(self) -> int:
        """How many searches to run at once.

        It depends on the model alone, so that a seed repeats a run on any number of cores.
        """
        years, ages = self.catches.total.shape[:2]
        directions = max(self.unknowns, len(self.stock.fleet_catch), 2)
        cells = years * max(ages, len(self.indices)) * directions
        if self.rule.pattern:
            cells = max(cells, (self.rule.back_years + 2) * ages**2)
        return int(np.clip(_CELLS_IN_A_BATCH // cells, 1, _MOST_IN_A_BATCH))

    def log_abundance(
        self, population: Population, catches: Catches, dN: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """By index, year and replicate; and with `dN`, its derivative."""
        shape = (*self.log_observed.shape, population.N.shape[-1])
        logs = np.empty(shape)
        changes = np.empty((*shape[:2], 0 if dN is None else dN.shape[2], shape[2]))
        for row, index in enumerate(self.indices):
            logs[row], change = index.log_abundance(population, catches, dN)
            if change is not None:
                changes[row] = change
        # An infeasible cell spoils the replicate even if no index covers it.
        return logs + 0 * population.N.sum(axis=(0, 1)), changes

    def imbalance(self, log_F: Floats) -> Floats:
        """What the untuned VPA brings to zero: ln of alpha F(below) / F(oldest)."""
        if (weights := self.backward.oldest_weights) is not None:
            return mean_of_ages(weights, log_F)[0] - log_F[-1]
        return np.log(self.settings.alpha) + log_F[-2] - log_F[-1]

    def imbalance_slope(self, log_F: Floats, derivative: Floats) -> Floats:
        if (weights := self.backward.oldest_weights) is None:
            return derivative[-2] - derivative[-1]
        return (mean_of_ages(weights, log_F)[1][:, None] * derivative).sum(axis=0) - derivative[-1]


@dataclass(frozen=True)
class Data:
    """What differs between replicates. The last axis is the replicate, or 1 if all share it."""

    catches: Catches
    log_observed: Floats
    penalty: Penalty
    #: By index: an exponent that is held although the model would estimate it, or NaN.
    held_b: Floats | None = None

    @property
    def replicates(self) -> int:
        parts = (self.catches.total, self.log_observed, self.penalty.ridge)
        return max(part.shape[-1] for part in parts)

    def take(self, rows: Integers) -> "Data":
        def own(part: Floats) -> Floats:
            return part if part.shape[-1] == 1 else part.take(rows, axis=-1)

        penalty = Penalty(own(self.penalty.ridge), own(self.penalty.weights))
        held_b = None if self.held_b is None else own(self.held_b)
        return Data(self.catches.take(rows), own(self.log_observed), penalty, held_b)


class Trials:
    """The objective of a search, for many replicates.

    It remembers each replicate's last-year F, which is a close guess for the next trial's.
    """

    def __init__(self, model: Model, data: Data, unknowns: Floats, log_F: Floats | None = None):
        self.model, self.data = model, data
        shape = (len(model.rule.offset), unknowns.shape[-1])
        self._unknowns = unknowns.copy()
        self._log_F = np.full(shape, np.nan) if log_F is None else log_F.copy()
        self._derivative = np.zeros((shape[0], *unknowns.shape))
        self._solved = np.zeros(shape[1], dtype=bool)

    def _last_year(
        self, unknowns: Floats, rows: Integers, catches: Catches
    ) -> tuple[Floats, Floats]:
        moved = unknowns - self._unknowns[:, rows]
        guess = self._log_F[:, rows] + (self._derivative[..., rows] * moved).sum(axis=1)
        log_F, derivative = self.model.last_year(catches, unknowns, guess, _LAST_TRIAL_STEP)
        found = np.isfinite(log_F + derivative.sum(axis=1)).all(axis=0)
        kept = rows[found]
        self._unknowns[:, kept], self._log_F[:, kept] = unknowns[:, found], log_F[:, found]
        self._derivative[..., kept], self._solved[kept] = derivative[..., found], True
        return log_F, derivative

    def log_F(self, unknowns: Floats) -> Floats:
        """ln F by age and replicate, solved afresh only where the last trial was elsewhere."""
        log_F = self._log_F.copy()
        stale = np.flatnonzero((unknowns != self._unknowns).any(axis=0) | ~self._solved)
        if stale.size:
            log_F[:, stale] = self._last_year(
                unknowns[:, stale], stale, self.data.catches.take(stale)
            )[0]
        return log_F

    def __call__(self, unknowns: Floats, rows: Integers, curved: bool = False) -> Point:
        model, data = self.model, self.data.take(rows)
        log_F, derivative = self._last_year(unknowns, rows, data.catches)
        if not model.tuned:
            gap, slope = model.imbalance(log_F), model.imbalance_slope(log_F, derivative)
            return Point.of(unknowns, gap**2, 2 * gap * slope, 2 * slope[None] ** 2, gap * 0 + 1)

        population = model.backward.run(np.exp(log_F), data.catches)
        dN = model.backward.tangents(population, derivative)
        log_abundance, change = model.log_abundance(population, data.catches, dN)
        match = model.misfit.match(log_abundance, data.log_observed, data.held_b)
        gradient, hessian, scale = model.misfit.derivatives(match, change, curved)
        if data.penalty.ridge.any():
            kept, pull = 1 - data.penalty.ridge, data.penalty.gradient(unknowns)
            gradient, hessian = kept * gradient + pull, kept * hessian
            # The penalty's second derivative is 2 pulls in ln F, and 3 in the cohort's size.
            hessian += np.eye(model.unknowns)[:, :, None] * (3 if curved else 2) * pull
            scale = kept * scale + TINY
        value = data.penalty.added_to(model.misfit.value(match.squares), unknowns)
        return Point.of(unknowns, value, gradient, hessian, scale)
