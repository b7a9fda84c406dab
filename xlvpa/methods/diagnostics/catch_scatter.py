"""How noisy the catch at age is, judged from the catch alone."""

import numpy as np

from xlvpa.core.arrays import Floats

#: Rarer ages are far noisier than the rest, and matter little.
_LEAST_SHARE = 0.01
_LEAST_FREEDOM = 10
_SWEEPS = 30


def catch_scatter(catch: Floats) -> float:
    """The CV of a catch by age and year about a steady selectivity; NaN if there is too little.

    Under such a selectivity, the log ratio of a cohort's catches in successive years is nearly an
    age effect plus a year effect. What is left holds the errors of two catches. Real changes of
    selectivity count as error, so this errs on the high side.
    """
    plus_group = np.vstack([np.isnan(catch[1:]), np.ones(catch.shape[1])])
    common = np.nansum(catch, axis=1, keepdims=True) >= _LEAST_SHARE * np.nansum(catch)
    logs = np.log(np.where((catch > 0) & common & (plus_group == 0), catch, np.nan))
    ratios = logs[1:, 1:] - logs[:-1, :-1]
    known, ratios = np.isfinite(ratios), np.nan_to_num(ratios)
    counts = [known.sum(axis, keepdims=True) for axis in (0, 1)]
    effects = sum(map(np.count_nonzero, counts)) - 1
    if (freedom := known.sum() - effects) < _LEAST_FREEDOM:
        return np.nan
    for axis in (0, 1) * _SWEEPS:
        ratios -= known * ratios.sum(axis, keepdims=True) / np.maximum(counts[axis], 1)
    return float(np.sqrt(np.expm1((ratios**2).sum() / freedom / 2)))
