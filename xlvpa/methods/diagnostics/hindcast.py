"""How well the peels of a retrospective forecast the indices that they did not see."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.vpa.parts.backward import Population
from xlvpa.vpa.parts.catches import oldest_rows, prepare_catches
from xlvpa.vpa.parts.indices import IndexModel
from xlvpa.vpa.results import Fit, Retrospective

#: An index that hardly moves makes the naive forecast unbeatable. The floor is that of ss3diags.
_LEAST_NAIVE_ERROR = 0.1
_RECENT_RECRUITS = 5


@dataclass(frozen=True)
class Hindcast:
    """Observed minus forecast log, by index and peel; NaN where there is no forecast."""

    errors: Floats
    #: Those of taking the last value that the peel saw.
    naive_errors: Floats

    @property
    def forecasts(self) -> int:
        return int(np.isfinite(self.errors).sum())

    def mase(self, rows: int | slice = slice(None)) -> float:
        """The mean absolute scaled error (Carvalho et al. 2021), of all indices or of one."""
        errors, naive = self.errors[rows], self.naive_errors[rows]
        if not (made := np.isfinite(errors)).any():
            return np.nan
        return float(abs(errors[made]).mean() / max(abs(naive[made]).mean(), _LEAST_NAIVE_ERROR))


@np.errstate(all="ignore")
def hindcast(retrospective: Retrospective) -> Hindcast:
    """Forecast each index one step past each peel, with the peel's q and b."""
    fit, peels = retrospective.fit, retrospective.peels
    stock, observed, oldest = fit.stock, fit.log_observed, oldest_rows(fit.stock)
    catches = prepare_catches(stock, fit.settings.back_years)
    models = [IndexModel(index, stock, fit.settings) for index in stock.indices]
    errors, naive_errors = np.full((2, len(models), len(peels)), np.nan)
    for column, peel in enumerate(peels):
        if peel is None:
            continue
        population, last = _carried_on(peel, fit), len(peel.years) - 1
        for row, model in enumerate(models):
            # An index that arrives a year late lacks the peel's own last year too.
            year = len(peel.stock.years) - int(np.isnan(observed[row, -1]))
            year = len(peel.years) if fit.xsa else year
            seen = observed[row, :year][np.isfinite(observed[row, :year])]
            # A VPA says nothing of fish that have yet to appear in its catch.
            uncaught = not model.per_fish[year, max(year - last - model.ages.start, 0) :].any()
            regrouped = np.ptp(oldest[last : year + 1]) > 0
            used = stock.indices[row].weight > 0 and model.predictable[year] and seen.size
            if not used or uncaught or regrouped:
                continue
            log_abundance = model.log_abundance(population, catches, None)[0][year, 0]
            forecast = np.log(peel.q[row]) + peel.b[row] * log_abundance
            if fit.xsa:
                # Its power model is of N on 1 January, not of the fish alive in the season.
                log_N = np.log(population.N[year, model.ages.start, 0])
                forecast += (1 - peel.b[row]) * (log_abundance - log_N)
            errors[row, column] = observed[row, year] - forecast
            naive_errors[row, column] = observed[row, year] - seen[-1]
    return Hindcast(errors, naive_errors)


def _carried_on(peel: Fit, full: Fit) -> Population:
    """The peel's stock over all the years, at its last F and its recent mean recruitment."""
    known, oldest = len(peel.years), oldest_rows(peel.stock)[-1]
    N, F = np.zeros((2, len(full.stock.years), len(full.ages)))
    N[:known], F[:known] = np.nan_to_num(peel.N.T), np.nan_to_num(peel.F.T)
    F[known:] = F[known - 1]
    recent = peel.recruitment[-_RECENT_RECRUITS:]
    N[known:, 0] = np.exp(np.log(recent[recent > 0]).mean()) if recent.any() else 0
    for year in range(known, len(N)):
        survivors = N[year - 1] * np.exp(-F[year - 1] - full.stock.M[:, year - 1])
        N[year, 1 : oldest + 1] = survivors[:oldest]
        if full.settings.plus_group != "none":
            N[year, oldest] += survivors[oldest]
    no_derivative = np.zeros((*N.shape, 1))
    return Population(N[..., None], F[..., None], no_derivative, no_derivative)
