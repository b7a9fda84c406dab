"""Starts for the search in one unknown, read off its values on a grid."""

from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.vpa.model import Model

_STEP = 0.08
_FINE_STEP = 0.012
_MOST_VALLEYS = 4
#: From five values to the coefficients of the quartic through them, lowest power first.
_QUARTIC = np.linalg.inv(np.vander(np.arange(-2.0, 3.0), increasing=True))


class Starts(NamedTuple):
    #: Fractional positions on the grid.
    place: Floats
    #: The replicate that each belongs to.
    owner: Integers
    #: The second derivative in grid steps; NaN if unknown.
    bend: Floats


def grid_for(model: Model) -> Floats:
    low, high = model.bounds
    coarse = np.linspace(low, high, round((high - low) / _STEP) + 1)
    if model.settings.oldest_f != "constant" or not any(index.selected for index in model.indices):
        return coarse
    # The age with the largest F then changes year by year as f grows, and each change is a kink.
    first, last = high - 5, high - 1
    fine = np.arange(first, last, _FINE_STEP)
    return np.concatenate([coarse[coarse < first], fine, coarse[coarse > last]])


def valleys(values: Floats) -> Starts:
    """The lowest local minima of each replicate. `values` is by grid point and replicate."""
    padded = np.full((len(values) + 4, values.shape[1]), np.inf)
    np.fmin(values, np.inf, out=padded[2:-2])
    here = padded[2:-2]
    depth = np.where((here < padded[1:-3]) & (here <= padded[3:-1]), here, np.inf)
    found: list[tuple[Integers, Integers]] = []
    owner = np.arange(values.shape[1])
    while owner.size and len(found) < _MOST_VALLEYS:
        rows = depth[:, owner].argmin(axis=0)
        found.append((rows, owner))
        depth[rows, owner] = np.inf
        owner = owner[np.isfinite(depth[:, owner].min(axis=0))]
    rows, owner = map(np.concatenate, zip(*found, strict=True))

    _, c1, c2, c3, c4 = np.einsum(
        "cv,vs->cs", _QUARTIC, padded[rows + np.arange(5)[:, None], owner]
    )
    shift = np.zeros(len(rows))
    for _ in range(3):
        bend = 2 * c2 + shift * (6 * c3 + shift * 12 * c4)
        slope = c1 + shift * (2 * c2 + shift * (3 * c3 + shift * 4 * c4))
        shift = np.where(bend > 0, np.clip(shift - slope / bend, -0.6, 0.6), 0)
    return Starts(rows + np.nan_to_num(shift), owner, bend)


def crossings(imbalance: Floats) -> Starts:
    """Every change of sign, from the highest F down; the nearest miss where there is none."""
    crossing = imbalance[:-1] * imbalance[1:] <= 0
    rows, owner = (found[::-1] for found in np.nonzero(crossing))
    low, high = imbalance[rows, owner], imbalance[rows + 1, owner]
    without = np.flatnonzero(~crossing.any(axis=0))
    nearest = np.nan_to_num(np.abs(imbalance[:, without]), nan=np.inf).argmin(axis=0)
    places = np.concatenate([rows + np.nan_to_num(low / (low - high)), nearest])
    return Starts(places.astype(float), np.concatenate([owner, without]), places * np.nan)
