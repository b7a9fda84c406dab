"""Drawing replicate indices around a fit."""

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.stock import index_title
from xlvpa.core.text import Text
from xlvpa.vpa.model import Model
from xlvpa.vpa.results import Fit


def draw_log_indices(model: Model, fit: Fit, method: str, replicates: int, seed: int) -> Floats:
    """By replicate, index and year, with the gaps of the observed indices."""
    misfit, residuals = model.misfit, fit.residuals
    drawn = np.full((replicates, *residuals.shape), np.nan)
    # A stream for each index and purpose, so that more replicates leave the first ones alone.
    streams = np.random.default_rng(seed).spawn(len(residuals))
    for row, stream in enumerate(streams):
        used, count = misfit.used[row], misfit.counts[row]
        if count < 2:
            drawn[:, row, used] = fit.log_observed[row, used]
            continue
        noise, variance_noise = stream.spawn(2)
        if method == "macro":
            errors = noise.normal(
                0, np.sqrt(np.mean(residuals[row, used] ** 2)), (replicates, count)
            )
        else:
            precision = np.sqrt(misfit.weights[row, used])
            standard = residuals[row, used] * precision
            freedom = _freedom(model, row)
            if method == "residual":
                centred = standard - standard.mean()
                errors = centred[noise.integers(count, size=(replicates, count))]
            else:
                errors = noise.normal(0, np.sqrt(np.mean(standard**2)), (replicates, count))
            # The variance is itself an estimate; drawing it too gives Student's wider tails.
            inflation = count / variance_noise.chisquare(freedom, (replicates, 1))
            errors = errors * np.sqrt(inflation) / precision
        drawn[:, row, used] = fit.log_fitted[row, used] + errors
    return drawn


def _freedom(model: Model, row: int) -> float:
    """The index's years, less q, b and its share of the unknowns."""
    misfit = model.misfit
    count, counted = misfit.counts[row], misfit.index_weights[row] > 0
    share = model.unknowns * count / misfit.observations if counted else 0
    freedom = count - 1 - misfit.free_b[row] - share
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
