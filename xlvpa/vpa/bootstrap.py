"""Refitting to replicate indices and catches, in chunks across threads."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import option_for
from xlvpa.core.text import Text
from xlvpa.vpa.backward import LAST_YEAR, NEXT_YEAR
from xlvpa.vpa.estimation import Estimator
from xlvpa.vpa.failures import REASONS
from xlvpa.vpa.interval_scope import scope
from xlvpa.vpa.model import IMPOSSIBLE_F, Data, Model
from xlvpa.vpa.randomness import new_seed
from xlvpa.vpa.resampling import Replicates, draw_log_indices
from xlvpa.vpa.results import Bootstrap, Fit, Progress
from xlvpa.vpa.ridge import relaxed
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, hide_absent_ages, tabulate
from xlvpa.vpa.validation import require_something_to_draw

# Chunks depend on the model alone, so that a seed repeats a run on any number of cores.
_CELLS_IN_A_CHUNK = 1_500_000
_MOST_IN_A_CHUNK = 1000
_MOST_SCANS_IN_A_CHUNK = 100
_MOST_THREADS = 8
#: Enough replicates with the ridge for an interval to reach the estimate, and few enough to
#: leave its other limit near that of the data alone.
_PENALISED_ONE_IN = 4
#: With fewer replicates, an interval may miss its estimate by chance.
_ENOUGH_TO_JUDGE = 40
#: Only an age with no catch in the years that a rule looks at has an F below this.
_UNFISHED_LOG_F = np.log(1e-20)


def bootstrap(
    fit: Fit,
    replicates: int = 1000,
    *,
    seed: int | None = None,
    method: str | None = None,
    draw: bool = True,
    log_indices: Floats | None = None,
    catches: Floats | None = None,
    progress: Progress | None = None,
) -> Bootstrap:
    """Refit a VPA to replicate data, for intervals on its results.

    The setting `catch_cv` adds error to the catch of every replicate, and is enough for an untuned
    fit. With a ridge and drawn indices, three replicates in four are refitted with next to no
    penalty, so that the intervals allow for its bias.

    Args:
        fit: The VPA to repeat.
        replicates: How many refits to make.
        seed: The same seed gives the same replicates. Without one, the setting `seed` is used,
            or else a new one, which the result records.
        method: How indices are drawn: "parametric", "residual" or "macro". Without one, the
            setting `bootstrap`, or else "parametric".
        draw: False keeps the observed indices, so that only the catch varies.
        log_indices: Natural logs to refit in place of drawn ones, shaped (replicates, indices,
            years).
        catches: Catch in numbers to refit in place of the observed, shaped (replicates, fleets,
            ages, years), as `toolbox.draw_catches` gives it.
        progress: Called with the number of refits done and their total.

    Returns:
        A `Bootstrap`, whose `spread` gives the percentile interval of any of its arrays, and
        whose `scope` says what those intervals include and leave out.

    Source:
        Watari (2006) for "macro"; docs/methods.md gives each method.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> result = xlvpa.bootstrap(fit, 500, seed=1)
        >>> biomass = result.spread(result.biomass)
        >>> [round(x[-1]) for x in (biomass.lower, fit.biomass, biomass.upper)]
        [175, 245, 372]
    """
    replicates = option_for("replicates").parse(replicates)
    _refuse_size(fit, replicates, log_indices, catches)
    settings, given_indices = fit.settings, log_indices is not None
    if draw and not given_indices and catches is None:
        require_something_to_draw(settings)
    draws_indices = draw and not given_indices and fit.tuned
    if draws_indices or settings.draws_catch:
        seed = option_for("seed").parse(settings.seed if seed is None else seed)
        seed = new_seed() if seed is None else seed
    else:
        seed = None

    # Replicates round a penalised fit would be shrunk twice. So they are drawn round a fit with
    # next to no penalty, and refitted some with the penalty and the rest as that fit was.
    centre = relaxed(fit) if draws_indices and settings.ridge else fit
    fits = [fit] if centre is fit else [fit, centre]
    estimators = [estimator_for(one.stock, one.settings) for one in fits]
    if draws_indices and seed is not None:
        method = option_for("bootstrap").parse(method) or settings.bootstrap or "parametric"
        log_indices = draw_log_indices(estimators[-1].model, centre, method, replicates, seed)
    else:
        method, observed = "given", fit.log_observed
        if log_indices is None:
            log_indices = np.broadcast_to(observed, (replicates, *observed.shape))
    data = Replicates(log_indices[:replicates], catches, seed)

    results = _refit_all(fits, estimators, data, progress)
    status = results.pop("status")
    failures = {int(row): REASONS[Status(status[row])] for row in np.flatnonzero(status)}
    warnings = tuple(_failure_count(failures, replicates))
    if len(failures) == replicates:
        raise EstimationError(*warnings)
    indices_vary = draws_indices or given_indices
    found = Bootstrap(
        fit=fit,
        method=method,
        seed=seed,
        scope=scope(fit, data, indices_vary=indices_vary, ridge_varies=len(fits) > 1),
        log_indices=data.log_indices,
        converged=status == Status.CONVERGED,
        failures=failures,
        warnings=warnings,
        **results,
    )
    return replace(found, warnings=(*warnings, *_off_centre(found)))


def _refit_all(
    fits: Sequence[Fit],
    estimators: Sequence[Estimator],
    replicates: Replicates,
    progress: Progress | None,
) -> dict[str, Any]:
    """`fits` is the fit alone, or the fit and its relaxed form. Each has its estimator."""
    model, total = estimators[0].model, len(replicates.log_indices)
    size = _chunk_size(model)
    own_catch = replicates.catches is not None or model.settings.draws_catch
    if own_catch and model.settings.oldest_f == "constant":
        # Each replicate needs a scan of its own, so progress would otherwise stand still.
        size = min(size, _MOST_SCANS_IN_A_CHUNK)
    taken_by = (np.arange(total) % _PENALISED_ONE_IN > 0) * (len(fits) - 1)
    turns = [np.flatnonzero(taken_by == turn) for turn in range(len(fits))]
    jobs = [
        (turn, rows[first : first + size])
        for turn, rows in enumerate(turns)
        for first in range(0, len(rows), size)
    ]

    def refit(job: tuple[int, Integers]) -> dict[str, Any]:
        turn, rows = job
        return _refit_chunk(
            fits[turn], estimators[turn], replicates.data(estimators[turn].model, rows)
        )

    chunks, done = [], 0
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS))
    try:
        for chunk in pool.map(refit, jobs):
            chunks.append(chunk)
            done += len(chunk["status"])
            if progress:
                progress(done, total)
    finally:
        pool.shutdown(cancel_futures=True)
    order = np.concatenate(turns).argsort()
    return {key: np.concatenate([chunk[key] for chunk in chunks])[order] for key in chunks[0]}


def _chunk_size(model: Model) -> int:
    years, ages = model.catches.total.shape[:2]
    directions = max(model.unknowns, len(model.stock.fleet_catch), 2)
    cells = years * max(ages, len(model.indices)) * directions
    if model.rule.pattern:
        cells = max(cells, (model.rule.back_years + 2) * ages**2)
    return int(np.clip(_CELLS_IN_A_CHUNK // cells, 1, _MOST_IN_A_CHUNK))


@np.errstate(all="ignore")
def _refit_chunk(fit: Fit, estimator: Estimator, data: Data) -> dict[str, Any]:
    model = estimator.model
    estimates = estimator.refit(data, np.log(fit.terminal_F))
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
        "total_N": population.N[:NEXT_YEAR].sum(axis=1),
        "biomass": np.einsum("yab,ay->yb", population.N[:NEXT_YEAR], fit.weight),
        "ssb": np.einsum("yab,ay->yb", population.N[:NEXT_YEAR], fit.weight * fit.maturity),
        "recruitment": N[:NEXT_YEAR, 0],
        "mean_F": population.F[:NEXT_YEAR].sum(axis=1) / (model.backward.oldest[:, None] + 1),
        "last_N": N[LAST_YEAR],
        "last_F": F[LAST_YEAR],
        "next_N": N[NEXT_YEAR],
    }
    converged = status == Status.CONVERGED
    kept = {key: np.where(converged, values, np.nan).T for key, values in results.items()}
    return kept | {"status": status}


def _failure_count(failures: dict[int, Text], replicates: int) -> Iterator[Text]:
    if not failures:
        return
    counts = Counter(failures.values())
    causes = Text.join(reason + f": {count}" for reason, count in counts.most_common())
    yield Text(
        f"{len(failures)} of {replicates} replicates failed ({causes.en}). They are left out of "
        "the summary, which may make its intervals too narrow.",
        f"{replicates} 回中 {len(failures)} 回の反復が推定できませんでした（{causes.ja}）。"
        "集計から除いたため、区間が狭すぎる可能性があります。",
    )


def _off_centre(found: Bootstrap) -> Iterator[Text]:
    name = "total_N" if found.fit.stock.weight is None else "biomass"
    estimate, spread = getattr(found.fit, name)[-1], found.spread(getattr(found, name)[:, -1])
    holds = spread.lower * (1 - 1e-5) <= estimate <= spread.upper * (1 + 1e-5)
    if not holds and found.converged.sum() >= _ENOUGH_TO_JUDGE:
        yield Text(
            "The interval of the last year's stock does not hold the estimate itself, so the "
            "replicates are biased. If rows were given, check that they belong to these data.",
            "最近年の資源の区間に推定値そのものが入っておらず、反復に偏りがあります。再標本の行を"
            "与えた場合は、このデータに対応するものか確認してください。",
        )


def _refuse_size(
    fit: Fit, replicates: int, log_indices: Floats | None, catches: Floats | None
) -> None:
    most = limits.BOOTSTRAP_VALUES // (len(fit.stock.years) * (len(fit.q) + 5))
    if not 1 <= replicates <= most:
        most = min(most, limits.REPLICATES)
        raise InputError(
            Text(
                f"A bootstrap of this stock takes 1 to {most} replicates, not {replicates}.",
                f"この資源のブートストラップの反復回数は 1〜{most} です（指定は {replicates}）。",
            )
        )
    tables = (
        ("log_indices", log_indices, ~np.isnan(fit.residuals), -np.inf),
        ("catches", catches, ~np.isnan(fit.stock.fleet_catch), 0),
    )
    for name, given, needed, lowest in tables:
        if given is None:
            continue
        shape = (replicates, *needed.shape)
        values = given[:replicates][:, needed] if given[:replicates].shape == shape else np.nan
        if not np.all(np.isfinite(values) & (values >= lowest)):
            raise InputError(
                Text(
                    f"{name} must have the shape {shape}, with a valid number wherever the "
                    "observed data have one.",
                    f"{name} は形が {shape} で、観測値のあるすべての位置に有効な数値が必要です。",
                )
            )
