"""What the numbers themselves say of a table, and of how two tables are related."""

import numpy as np

from xlvpa.convert.search.table import AgeYearTable
from xlvpa.core.arrays import Floats

_FEWEST_PAIRS = 4
_LARGEST_F = 6
#: N and the catch may be printed in different units.
UNIT_RATIOS = (1.0, 1e-3, 1e-6, 1e-4, 1e3)


def _known(values: Floats) -> Floats:
    return values[np.isfinite(values)]


def are_shares(table: AgeYearTable) -> bool:
    totals = np.nansum(table.values, axis=0)
    totals = totals[totals != 0]
    return any(np.allclose(totals, whole, rtol=0.021) for whole in (1, 100))


def mostly_rise(by_age: Floats, share: float = 0.7) -> bool:
    """A fall to 0 does not count: it is how the weight of an age that was not caught is typed."""
    steps = _known(np.diff(by_age, axis=0)[by_age[1:] != 0])
    return bool((steps > 0).any() and (steps >= 0).mean() >= share)


def are_small(table: AgeYearTable) -> bool:
    values = _known(table.values)
    return bool(values.max() <= _LARGEST_F and (values % 1 != 0).any())


def are_often_negative(table: AgeYearTable) -> bool:
    return bool((_known(table.values) < 0).mean() > 0.2)


def same_every_year(table: AgeYearTable) -> bool:
    steps = _known(np.diff(table.values, axis=1))
    return steps.size > 0 and not steps.any()


def fades_with_age(table: AgeYearTable) -> bool:
    """Whether the oldest ages are scarce in nearly every year, as in a catch."""
    values = np.nan_to_num(table.values)
    return bool((values[-2:].min(axis=0) < values.max(axis=0) / 3).mean() >= 0.8)


def a_cohort_grows(table: AgeYearTable) -> bool:
    """Stock numbers never do, but a catch does as the fish become catchable."""
    values = table.values[:-1]
    return bool((values[1:, 1:] > values[:-1, :-1] * 1.02 + 1e-9).any())


def _shared(table: AgeYearTable, other: AgeYearTable) -> Floats:
    """A table's values at the ages and years that the other has too."""
    return table.values[np.isin(table.ages, other.ages)][:, np.isin(table.years, other.years)]


def implied_m(numbers: AgeYearTable, catch: AgeYearTable) -> Floats | None:
    """M by age, from the youngest in common, if `numbers` is a VPA of `catch`; otherwise None.

    Each step of a cohort gives an M by Pope's equation. If the tables belong together, it is the
    same in every year, although the total mortality is not.
    """
    N, C = _shared(numbers, catch), _shared(catch, numbers)
    # The oldest age may be a plus group.
    N, C = (N[:-1], C[:-1]) if len(N) > 2 else (N, C)
    now, later = N[:-1, :-1], N[1:, 1:]
    if (later > now).sum() > 0.05 * now.size:
        return None
    for ratio in UNIT_RATIOS:
        caught = C[:-1, :-1] * ratio
        with np.errstate(all="ignore"):
            M = -2 * np.log((caught + np.sqrt(caught**2 + 4 * now * later)) / (2 * now))
            Z, exploited = np.log(now / later), caught / now
        usable = np.isfinite(M) & np.isfinite(Z)
        if usable.sum() < _FEWEST_PAIRS or (usable.sum(axis=1) < 2).any():
            return None
        M, Z = np.where(usable, M, np.nan), np.where(usable, Z, np.nan)
        by_age = np.nanmedian(M, axis=1)
        plausible = (by_age > 0.01).all() and np.median(exploited[usable]) > 0.01
        if plausible and _scatter(M) < 0.15 * _scatter(Z) - 1e-9:
            return by_age
    return None


def _scatter(values: Floats) -> float:
    gaps = np.abs(values - np.nanmedian(values, axis=1, keepdims=True))
    return float(np.nanquantile(gaps, 0.75))


def is_weighed(heavy: AgeYearTable, counted: AgeYearTable) -> bool:
    """Whether one table is the other times a weight that rises with age and is fairly steady."""
    product, factor = _shared(heavy, counted), _shared(counted, heavy)
    if min(product.shape) < 3:
        return False
    with np.errstate(all="ignore"):
        logs = np.log(product / factor)
    logs[~np.isfinite(logs)] = np.nan
    if (np.isfinite(logs).sum(axis=1) < 2).any():
        return False
    by_age = np.nanmedian(logs, axis=1)
    rises = (np.diff(by_age) > 0).all() and by_age[-1] - by_age[0] > 0.3
    return bool(rises and _scatter(logs) < 0.12)


def total_among(tables: list[AgeYearTable]) -> AgeYearTable | None:
    """The table that is the sum of two or more others."""
    for total in tables if len(tables) > 2 else ():
        parts = [part.at(total.ages, total.years) for part in tables if part is not total]
        summed = np.nansum(parts, axis=0)
        if np.allclose(summed, np.nan_to_num(total.values), rtol=5e-3, atol=len(parts) / 2):
            return total
    return None
