"""Drawing replicate indices and catches around a fit."""

import os
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock, index_title
from xlvpa.core.text import Text
from xlvpa.vpa.model import Data, Model
from xlvpa.vpa.parts.catches import Catches, prepare_catches
from xlvpa.vpa.results import Fit

#: These set the random numbers of the catch and of F apart from those of the indices.
_CATCH_STREAM, _F_STREAM = 1, 2
_SEEDS = 10**9


def new_seed() -> int:
    """A random seed, short enough to read off a sheet and type again."""
    return int.from_bytes(os.urandom(8)) % _SEEDS


@dataclass(frozen=True)
class Replicates:
    """The data of every replicate. Catch errors are drawn when asked for, to spare memory."""

    #: By replicate, index and year.
    log_indices: Floats
    #: By replicate, fleet, age and year; None for the observed catch.
    catches: Floats | None
    seed: int | None
    #: See `draw_changes_in_F`.
    changes_in_F: Floats | None = None

    def data(self, model: Model, rows: Integers) -> Data:
        log_indices = np.ascontiguousarray(self.log_indices[rows].transpose(1, 2, 0))
        catches = self.catches_of(model.stock, model.settings, rows)
        return Data(catches or model.catches, log_indices, model.penalty)

    def catches_of(self, stock: Stock, settings: Settings, rows: Integers) -> Catches | None:
        """None if every replicate has the observed catch."""
        catches = None if self.catches is None else self.catches[rows]
        if settings.draws_catch:
            # The fleets share an error, so that it is their sum that has the CV.
            errors = np.array([self._catch_errors(stock, settings, row) for row in rows])[:, None]
            catches = errors * (stock.fleet_catch if catches is None else catches)
        if catches is None:
            return None
        drawn = prepare_catches(stock, settings.back_years, catches)
        if self.changes_in_F is not None:
            drawn = replace(drawn, change_in_F=self.changes_in_F[rows])
        return drawn

    def _catch_errors(self, stock: Stock, settings: Settings, row: int) -> Floats:
        # A stream for each replicate, so that its errors do not depend on how work is divided.
        random = np.random.default_rng([self.seed or 0, _CATCH_STREAM, row])
        by_age = np.array(settings.catch_cv, dtype=float).reshape(-1, 1)
        return lognormal_errors(random, by_age, stock.catch.shape)


def lognormal_errors(
    random: "np.random.Generator", cv: Floats | float, shape: tuple[int, ...]
) -> Floats:
    """Independent factors with a mean of 1."""
    sigma = np.sqrt(np.log1p(cv**2))
    return random.lognormal(-(sigma**2) / 2, sigma, shape)


@np.errstate(all="ignore")
def draw_changes_in_F(fit: Fit, replicates: int, seed: int) -> Floats | None:
    """By replicate, ln of the last year's F over the mean of the years before it.

    The rule `mean` takes that to be 0. Its variance is that of the earlier years of this fit. It
    is measured as the covariance between ages, in which the errors of their catches cancel.
    None for another rule, or if no earlier year shows it.
    """
    back, F = fit.settings.back_years, fit.F[:-1, :-1]
    if fit.settings.last_year != "mean" or F.shape[1] <= back:
        return None
    means = sliding_window_view(F[:, :-1], back, axis=1).mean(axis=2)
    changes = np.ma.masked_invalid(np.log(F[:, back:] / means))
    ages = changes.count(axis=0)
    if not (pairs := ages @ (ages - 1)):
        return None
    variance = ((changes.sum(axis=0) ** 2).sum() - (changes**2).sum()) / pairs
    return np.random.default_rng([seed, _F_STREAM]).normal(0, max(variance, 0) ** 0.5, replicates)


def draw_log_indices(model: Model, fit: Fit, method: str, replicates: int, seed: int) -> Floats:
    """By replicate, index and year, with the gaps of the observed indices."""
    misfit, residuals = model.misfit, fit.residuals
    drawn = np.full((replicates, *residuals.shape), np.nan)
    # A stream for each index and purpose, so that more replicates leave the first ones alone.
    streams = [stream.spawn(2) for stream in np.random.default_rng(seed).spawn(len(residuals))]
    precision = np.sqrt(misfit.weights)
    inflation: dict[int, Floats] = {}
    for row, (noise, variance_noise) in enumerate(streams):
        used, count, group = misfit.used[row], misfit.counts[row], misfit.same_variance[row]
        if count < 2:
            drawn[:, row, used] = fit.log_observed[row, used]
            continue
        pooled = misfit.used & group[:, None]
        if method == "macro":
            errors = noise.normal(0, np.sqrt(np.mean(residuals[pooled] ** 2)), (replicates, count))
        else:
            standard = (residuals * precision)[pooled]
            if method == "residual":
                centred = standard - standard.mean()
                errors = centred[noise.integers(len(centred), size=(replicates, count))]
            else:
                errors = noise.normal(0, np.sqrt(np.mean(standard**2)), (replicates, count))
            # The variance is itself an estimate; drawing it too gives Student's wider tails.
            own = len(standard) / variance_noise.chisquare(_freedom(model, row), (replicates, 1))
            shared = inflation.setdefault(int(group.argmax()), own)
            errors = errors * np.sqrt(shared) / precision[row, used]
        drawn[:, row, used] = fit.log_fitted[row, used] + errors
    return drawn


def _freedom(model: Model, row: int) -> float:
    """The years of the indices that have this variance, less q, b and a share of the unknowns."""
    misfit, group = model.misfit, model.misfit.same_variance[row]
    count, counted = misfit.counts[group].sum(), misfit.index_weights[row] > 0
    share = model.unknowns * count / misfit.observations if counted else 0
    freedom = count - (1 + misfit.free_b)[group].sum() - share
    if freedom < 0.5:
        raise InputError(
            index_title(model.stock.indices[row], row + 1)
            + Text(
                " has too few years to estimate its error for a bootstrap. Remove it or add years.",
                " は年数が少なく、ブートストラップに使う誤差を推定できません。"
                "この指標値を除くか、年を増やしてください。",
            )
        )
    return float(freedom)
