"""Maturity at age and the gonad index (Watari 2006, chapter 3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.methods.numerics.sample_checks import column, same_length

_Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Maturity:
    """The share mature. Each array has a value for each age.

    Attributes:
        ages: The ages that were sampled.
        fish: The number examined.
        mature: The number mature.
        share: The share mature, from 0 to 1.
        se: Its standard error.
        lower: The foot of Wilson's 95% interval, which has a width even at a share of 0 or 1.
        upper: Its top.
        age_50: The age at which a logistic curve reaches one half. NaN if the data do not show it.
        age_50_se: Its standard error.
    """

    ages: Floats
    fish: Floats
    mature: Floats
    share: Floats
    se: Floats
    lower: Floats
    upper: Floats
    age_50: float
    age_50_se: float


def gonad_index(gonad_weight: ArrayLike, body_weight: ArrayLike) -> Floats:
    """The gonad's weight as a percentage of the body's.

    Args:
        gonad_weight: For each fish.
        body_weight: For each fish, in the same unit.
    Returns:
        The index of each fish, in percent.
    Source:
        Watari (2006), chapter 3.
    Example:
        >>> toolbox.gonad_index([2, 9], [100, 150]).tolist()
        [2.0, 6.0]
    """
    gonad = column(gonad_weight, "gonad_weight", low=0)
    body = column(body_weight, "body_weight", low=0, above=True)
    same_length(gonad, body)
    if (gonad > body).any():
        raise InputError.saying(
            "A gonad is heavier than its fish. Give both weights in the same unit.",
            "生殖腺重量が体重を超える個体があります。両方を同じ単位で入力してください。",
        )
    return 100 * gonad / body


def maturity_at_age(age: ArrayLike, mature: ArrayLike, count: ArrayLike | None = None) -> Maturity:
    """The share mature at each age, with its error, and the age at 50% maturity.

    Args:
        age: Each record's age, in years. Records with a NaN are left out.
        mature: 1 or 0 for each fish, or how many of `count` fish are mature.
        count: The number of fish examined in each record.
    Returns:
        A `Maturity`.
    Source:
        Watari (2006), table 3.11.
    Example:
        >>> round(toolbox.maturity_at_age([1, 2, 3], [2, 10, 18], [20, 20, 20]).age_50, 2)
        2.0
    """
    ages, ripe = column(age, "age", low=0), column(mature, "mature", low=0)
    counts = np.ones(len(ages)) if count is None else column(count, "count", low=0)
    same_length(ages, ripe, counts)
    if (ripe > counts).any():
        raise InputError.saying(
            "More fish are mature than were examined. Give 1 or 0 for each fish, or a count.",
            "成熟個体数が調査個体数を超えています。個体ごとに 1 か 0 を入力するか、"
            "調査個体数の列を加えてください。",
        )
    used = ~np.isnan(ages + ripe) & (counts > 0)
    if not used.any():
        raise InputError.saying(
            "No fish has both an age and a state of maturity.",
            "年齢と成熟の有無がそろった個体がありません。",
        )
    found, at = np.unique(ages[used], return_inverse=True)
    fish, ripe = (np.bincount(at, values[used]).astype(float) for values in (counts, ripe))
    share = ripe / fish
    se = np.sqrt(share * (1 - share) / fish)
    pull = _Z_95**2 / fish
    centre = (share + pull / 2) / (1 + pull)
    margin = _Z_95 * np.sqrt(se**2 + pull / fish / 4) / (1 + pull)
    lower, upper = np.where(ripe > 0, centre - margin, 0), np.where(ripe < fish, centre + margin, 1)
    return Maturity(found, fish, ripe, share, se, lower, upper, *_age_50(found, fish, ripe))


def _age_50(ages: Floats, fish: Floats, ripe: Floats) -> tuple[float, float]:
    """Logistic regression, whose estimate exists only if mature and immature ages overlap."""
    mature, immature = ages[ripe > 0], ages[ripe < fish]
    if not (mature.size and immature.size):
        return np.nan, np.nan
    if mature.min() >= immature.max() or immature.min() >= mature.max():
        return np.nan, np.nan
    centre, span = ages.mean(), np.ptp(ages)
    design = np.column_stack([np.ones(len(ages)), (ages - centre) / span])
    theta = np.zeros(2)
    for _ in range(100):
        share = (1 + np.tanh(design @ theta / 2)) / 2
        covariance = np.linalg.pinv(design.T * (fish * share * (1 - share)) @ design)
        step = covariance @ design.T @ (ripe - fish * share)
        theta += step
        if np.abs(step).max() < 1e-10 and theta[1] > 1e-6:
            slopes = np.array([-1, theta[0] / theta[1]]) * span / theta[1]
            error = np.sqrt(slopes @ covariance @ slopes)
            age_50 = centre - span * theta[0] / theta[1]
            # Beyond the sampled ages, or with an error as wide as they are, it is a guess.
            is_shown = ages.min() <= age_50 <= ages.max() and error < span
            return (float(age_50), float(error)) if is_shown else (np.nan, np.nan)
    return np.nan, np.nan
