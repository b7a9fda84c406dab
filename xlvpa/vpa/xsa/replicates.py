"""The bootstrap of XSA. Every estimate of a cohort is drawn about the fit, shrinkage included.

Were shrinkage left where it is, it would pull each replicate a second time, and as if it had no
error.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlvpa.core.arrays import Floats, Integers
from xlvpa.vpa.model import IMPOSSIBLE_F
from xlvpa.vpa.replicates.refitting import in_chunks, summarised
from xlvpa.vpa.replicates.resampling import Replicates
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.xsa.fleets import Fleets
from xlvpa.vpa.xsa.passes import Xsa
from xlvpa.vpa.xsa.solution import log_catchability

_TOLERANCE = 1e-6
#: So many cells are worked on at once, which the processor's cache can hold.
_CELLS_IN_A_BATCH = 30_000
_SHRINKAGE_STREAM = 3


def draw_log_indices(fit: Fit, method: str, replicates: int, seed: int) -> Floats:
    """By replicate, index and year. The ages of a fleet share a part of each year's error."""
    fleets = Fleets(fit.stock, fit.settings)
    drawn, years = np.tile(fit.log_observed, (replicates, 1, 1)), len(fit.years)
    streams = np.random.default_rng(seed).spawn(len(fleets.rows))
    for stream, rows in zip(streams, fleets.rows.values(), strict=True):
        (own, shared, spread), used = stream.spawn(3), fleets.used[rows]
        sigma = fit.sigma[rows, None]
        standard = np.where(used, fit.residuals[rows, :years] / (sigma + 1e-100), 0)
        errors = own.normal(size=(replicates, *used.shape))
        if method == "residual":
            seen = np.flatnonzero(used.any(axis=0))
            chances = fleets.taper[seen] / fleets.taper[seen].sum()
            taken = shared.choice(seen, (replicates, years), p=chances)
            standard -= (standard @ fleets.taper / fleets.total_taper[rows])[:, None]
            errors = np.where(
                used[:, taken].swapaxes(0, 1), standard[:, taken].swapaxes(0, 1), errors
            )
        elif method == "parametric":
            counts = used.sum(axis=0)
            products = standard.sum(axis=0) ** 2 - (standard**2).sum(axis=0)
            pairs = (counts * (counts - 1)) @ fleets.taper
            alike = np.clip(products @ fleets.taper / (pairs or 1), 0, 1)
            of_year = shared.normal(size=(replicates, 1, years))
            errors = np.sqrt(1 - alike) * errors + np.sqrt(alike) * of_year
        if method != "macro":
            # The variance is itself an estimate. A cohort's size uses up about one value.
            count = used.sum(axis=1)
            spent = 1 + fleets.is_power[rows] + count * _share_spent(fleets)
            freedom = np.maximum(count - spent, 1)
            errors *= np.sqrt(count / spread.chisquare(freedom, (replicates, len(rows))))[..., None]
        fitted = fit.log_fitted[rows, :years]
        drawn[:, rows, :years] = np.where(used, fitted + sigma * errors, drawn[:, rows, :years])
    return drawn


def _share_spent(fleets: Fleets) -> float:
    return min(fleets.true_ages / fleets.used.sum(), 0.5)


@np.errstate(all="ignore")
def refit_all(
    fit: Fit, replicates: Replicates, progress: Progress | None, *, shrinkage_varies: bool
) -> dict[str, Any]:
    xsa, total = Xsa(fit.stock, fit.settings), len(replicates.log_indices)
    log_S = np.log(fit.N[xsa.last]) - (fit.F + fit.M)[xsa.last]
    start, passes = log_S[:, None], xsa.fleets.controls.passes
    shifts = _draw_shifts(xsa, start, total, replicates.seed or 0) if shrinkage_varies else None

    @np.errstate(all="ignore")
    def refit(rows: Integers) -> dict[str, Any]:
        catches = replicates.catches_of(fit.stock, fit.settings, rows)
        catch = xsa.observed.catch if catches is None else catches.total.swapaxes(0, 1).copy()
        sample = xsa.with_data(catch, replicates.log_indices[rows].transpose(1, 2, 0))
        sample = sample if shifts is None else replace(sample, shifts=shifts[..., rows])
        found = xsa.solve(sample, _TOLERANCE, passes, None if passes else start)
        last = xsa.one_pass(found.log_S, sample, power=xsa.has_final_model(passes))
        N, F, next_N = xsa.population(last, found.log_S, catch)
        log_q, b = log_catchability(last)
        possible = (np.isfinite(N) & (F <= IMPOSSIBLE_F)).all(axis=(0, 1))
        possible &= np.isfinite(last.step).all(axis=0)
        status = np.where(found.settled | bool(passes), Status.CONVERGED, Status.UNFINISHED)
        results = {"objective": np.full(len(rows), np.nan), "terminal_F": F[: xsa.ages, -1]}
        results |= {"q": np.exp(log_q) + 0 * fit.q[:, None], "b": b, "next_N": next_N}
        status[~possible] = Status.INFEASIBLE
        return summarised(fit.stock, fit.settings, N, F, status, results)

    size = max(_CELLS_IN_A_BATCH // fit.N.size, 16)
    return in_chunks(refit, np.split(np.arange(total), range(size, total, size)), progress)


def _draw_shifts(xsa: Xsa, log_S: Floats, replicates: int, seed: int) -> Floats:
    """What moves each estimate of shrinkage to the fit, plus an error as large as its past ones."""
    last = xsa.one_pass(log_S, xsa.observed, power=xsa.has_final_model(xsa.fleets.controls.passes))
    residual, weight = (part[..., 0] for part in last.of_shrinkage)
    random = np.random.default_rng([seed, _SHRINKAGE_STREAM])
    errors = random.normal(size=(replicates, *residual.shape))
    errors[:, 1] /= np.sqrt(np.where(weight[1] > 0, weight[1], 1))
    # Only a cohort with indices can show how far the oldest age's F is from that of the others.
    judged = np.intersect1d(xsa.cohort, np.flatnonzero(weight[0, : xsa.years]))
    errors[:, 0, : xsa.years] *= _size(residual[0, judged])
    # A year's fishing moves the F of all its ages together.
    back = min(xsa.fleets.controls.f_shrink_years, xsa.years - 2) or 1
    F = last.F[-2::-1, :, 0]
    changes = np.log(F[:, back:] / sliding_window_view(F[:, :-1], back, axis=1).mean(axis=2))
    errors[:, 0, xsa.years :] = errors[:, 0, -1:] * [_size(of_age) for of_age in changes]
    return (errors - residual).transpose(1, 2, 0)


def _size(errors: Floats) -> float:
    known = errors[np.isfinite(errors)]
    return float(np.sqrt(np.mean(known**2))) if known.size else 0.0
