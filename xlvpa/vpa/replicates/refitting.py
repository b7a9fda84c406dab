"""Refitting many replicates, in chunks across threads."""

import os
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.model import IMPOSSIBLE_F, Data, Model
from xlvpa.vpa.parts.ages import rows_of, spawning_weight
from xlvpa.vpa.parts.backward import NEXT_YEAR
from xlvpa.vpa.replicates.resampling import Replicates
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.search.estimation import Estimator, Optima
from xlvpa.vpa.solution import hide_absent_ages, tabulate

_MOST_SCANS_IN_A_CHUNK = 100
_MOST_THREADS = 8
#: Enough replicates with the ridge for an interval to reach the estimate, and few enough to
#: leave its other limit near that of the data alone.
_PENALISED_ONE_IN = 4
#: Only an age with no catch in the years that a rule looks at has an F below this.
_UNFISHED_LOG_F = np.log(1e-20)


def refit_all(
    fits: Sequence[Fit],
    estimators: Sequence[Estimator],
    replicates: Replicates,
    progress: Progress | None,
) -> dict[str, Any]:
    """`fits` is the fit alone, or the fit and its relaxed form. Each has its estimator."""
    model, total = estimators[0].model, len(replicates.log_indices)
    size = model.batch_size
    own_catch = replicates.catches is not None or model.settings.draws_catch
    if own_catch and model.settings.oldest_f == "constant":
        # Each replicate needs a scan of its own, so progress would otherwise stand still.
        size = min(size, _MOST_SCANS_IN_A_CHUNK)
    taken_by = (np.arange(total) % _PENALISED_ONE_IN > 0) * (len(fits) - 1)
    turns = [np.flatnonzero(taken_by == turn) for turn in range(len(fits))]
    jobs = [rows[first : first + size] for rows in turns for first in range(0, len(rows), size)]

    @np.errstate(all="ignore")
    def refit(rows: Integers) -> dict[str, Any]:
        fit, estimator = fits[taken_by[rows[0]]], estimators[taken_by[rows[0]]]
        data = replicates.data(estimator.model, rows)
        return outcomes(estimator.model, estimator.refit(data, np.log(fit.terminal_F)), data)

    return in_chunks(refit, jobs, progress)


def in_chunks(
    refit: Callable[[Integers], dict[str, Any]], jobs: list[Integers], progress: Progress | None
) -> dict[str, Any]:
    """The results of every job, which is some of the replicates, in the order of the replicates."""
    from concurrent.futures import ThreadPoolExecutor

    chunks, done = [], 0
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        for chunk in pool.map(refit, jobs):
            chunks.append(chunk)
            done += len(chunk["status"])
            if progress:
                progress(done, sum(map(len, jobs)))
    finally:
        pool.shutdown(cancel_futures=True)
    order = np.concatenate(jobs).argsort()
    return {key: np.concatenate([chunk[key] for chunk in chunks])[order] for key in chunks[0]}


def outcomes(model: Model, estimates: Optima, data: Data) -> dict[str, Any]:
    """The `status` and the results, with a row for each replicate, which is NaN if it failed."""
    tables = tabulate(model, estimates, data)
    population, status = tables.population, estimates.status
    possible = (np.isfinite(population.N) & (population.F <= IMPOSSIBLE_F)).all(axis=(0, 1))
    sized = data.catches.assumed[-1, : len(estimates.log_F)] > 0
    possible &= ~(sized & (estimates.log_F < _UNFISHED_LOG_F)).any(axis=0)
    status[(status == Status.CONVERGED) & ~possible] = Status.INFEASIBLE
    N, F = hide_absent_ages(model, population)
    results = {
        "objective": tables.objective,
        "terminal_F": tables.terminal_F,
        "q": tables.q,
        "b": tables.match.b[:, 0],
        "next_N": N[NEXT_YEAR],
    }
    N, F = (table[:NEXT_YEAR].swapaxes(0, 1) for table in (N, F))
    return summarised(model.stock, model.settings, N, F, status, results)


def summarised(
    stock: Stock,
    settings: Settings,
    N: Floats,
    F: Floats,
    status: Integers,
    results: dict[str, Floats],
) -> dict[str, Any]:
    """`results` and the totals of N and F, which are by age, year and replicate."""
    present = ~np.isnan(stock.catch[:, : N.shape[1], None])
    counted, rows = np.where(present, N, 0), rows_of(settings.mean_f_ages, stock)
    weight = np.full(N.shape[:2], np.nan) if stock.weight is None else stock.weight[:, : N.shape[1]]
    spawning = spawning_weight(stock, settings, F.transpose(2, 0, 1))
    results = results | {
        "total_N": counted.sum(axis=0),
        "biomass": np.einsum("ayb,ay->yb", counted, weight),
        "ssb": np.einsum("ayb,ay->yb" if spawning.ndim == 2 else "ayb,bay->yb", counted, spawning),
        "recruitment": N[0],
        "mean_F": F[rows].sum(axis=0, where=present[rows]) / present[rows].sum(axis=0),
        "last_N": N[:, -1],
        "last_F": F[:, -1],
    }
    converged = status == Status.CONVERGED
    kept = {key: np.where(converged, values, np.nan).T for key, values in results.items()}
    return kept | {"status": status}
