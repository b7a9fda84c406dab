"""One species' part of a stock that was assessed together with another."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError


@dataclass(frozen=True, eq=False)
class SplitStock:
    """One species' part of a mixed stock, in the unit of the numbers given.

    Attributes:
        species: Its numbers by age and year.
        species_total: Their sum, by year. NaN where fish of some age have no share.
        mixed_total: The mixed stock's sum, by year.
    """

    species: Floats
    species_total: Floats
    mixed_total: Floats

    @property
    def other_total(self) -> Floats:
        return self.mixed_total - self.species_total


def split_stock(numbers: ArrayLike, shares: ArrayLike) -> SplitStock:
    """One species' part of the numbers of a mixed stock.

    Args:
        numbers: The mixed stock, by age (down) and year (across).
        shares: The species' share from 0 to 1: one number, a list by year, or a like table.
    Returns:
        A `SplitStock`.
    Source:
        Aoyagi et al., table 8.
    Example:
        >>> toolbox.split_stock([[100, 200], [50, 40]], [0.1, 0.5]).species_total.tolist()
        [15.0, 120.0]
    """
    mixed, share = np.asarray(numbers, dtype=float), np.asarray(shares, dtype=float)
    sizes = zip(share.shape[::-1], mixed.shape[::-1], strict=False)
    if mixed.ndim != 2 or share.ndim > 2 or any(own not in (1, size) for own, size in sizes):
        raise InputError.saying(
            "Give the numbers as a table of ages by years, and shares of the same size.",
            "資源尾数は年齢 × 年の表で、比率はそれと同じ大きさで指定してください。",
        )
    if (share < 0).any() or (share > 1).any():
        raise InputError.saying("A share is from 0 to 1.", "比率は 0〜1 の値です。")
    species = np.where(mixed == 0, 0, mixed * share)
    species_total = np.where(np.isnan(mixed), 0, species).sum(axis=0)
    return SplitStock(species, species_total, np.nansum(mixed, axis=0))
