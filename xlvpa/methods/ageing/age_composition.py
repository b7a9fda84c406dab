"""From samples to catch at age: keys, the correction of scale ages, and raising."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError
from xlvpa.methods.numerics.sample_checks import column, same_length


def apply_key(numbers: ArrayLike, aged: ArrayLike) -> Floats:
    """Numbers at age from numbers by class, through an age key.

    Args:
        numbers: Fish in each class: a length class, a market grade, or an age read from scales.
        aged: The aged fish, as counts or shares, with classes down and ages across.
    Returns:
        Numbers by age, in the unit of `numbers`.
    Source:
        Watari (2006), equation 5.2.
    Example:
        >>> toolbox.apply_key([100, 50], [[8, 2], [1, 4]]).tolist()
        [90.0, 60.0]
    """
    totals = column(numbers, "numbers", low=0, gaps=False)
    table = np.atleast_2d(column(aged, "aged", low=0, gaps=False))
    same_length(totals, table)
    sampled = table.sum(axis=1)
    if (unkeyed := np.flatnonzero((totals > 0) & (sampled == 0))).size:
        raise InputError.saying(
            f"Class {unkeyed[0] + 1} has fish, but none was aged. Merge it with a neighbour.",
            f"{unkeyed[0] + 1} 番目の階級には年齢を査定した個体がありません。"
            "隣の階級とまとめてください。",
        )
    return totals / np.where(sampled > 0, sampled, 1) @ table


def raise_to_catch(sample: ArrayLike, landed: float, mean_weight: float = 1.0) -> Floats:
    """Catch at age from a sample and the total that was landed.

    Args:
        sample: The sampled fish, by age.
        landed: The landings, as a weight in the unit of `mean_weight`, or else as a number of fish.
        mean_weight: The weight of one fish.
    Returns:
        The number of fish landed, by age.
    Source:
        Watari (2006), equations 5.1 and 5.3.
    Example:
        >>> toolbox.raise_to_catch([30, 10], landed=200, mean_weight=0.5).tolist()
        [300.0, 100.0]
    """
    counts = column(sample, "sample", low=0, gaps=False)
    total = column(landed, "landed", low=0, gaps=False) / column(
        mean_weight, "mean_weight", low=0, above=True, gaps=False
    )
    if not counts.sum():
        raise InputError.saying("The sample has no fish.", "標本に個体がありません。")
    return counts / counts.sum() * total


def complete_key(keys: Sequence[Floats], *, ordered: bool = False) -> tuple[Floats, Flags]:
    """The first key, with each empty class filled from the next key that has fish in it.

    Where classes are `ordered`, as lengths are, one that no key has takes the nearest class.
    Also gives the classes that were empty.
    """
    key = keys[0].copy()
    borrowed = key.sum(axis=1) == 0
    for wider in keys[1:]:
        key = np.where(key.any(axis=1, keepdims=True), key, wider)
    if ordered and (filled := np.flatnonzero(key.any(axis=1))).size:
        key = key[filled[np.abs(np.arange(len(key))[:, None] - filled).argmin(axis=1)]]
    return key, borrowed
