"""Error in reading ages, and catch replicates drawn from it (Watari 2006, 3.1 and 5.16)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import whole
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import column, left_out, one_of, same_length, some

#: Probabilities printed to two decimals can miss a sum of 1 by this much.
_ROUNDING = 0.03


@dataclass(frozen=True)
class ReadingError:
    """How often each age is misread.

    Attributes:
        ages: The ages, which label both sides of `matrix`.
        matrix: The chance of the reading (down) given the true age (across). NaN with no fish.
        fish: The number of fish, by true age.
        agreement: The percentage of fish whose readings all agree.
        ape: The average percent error.
        cv: The mean CV of a fish's readings, in percent.
        warnings: What limits trust in the matrix.
    """

    ages: Integers
    matrix: Floats
    fish: Floats
    agreement: float
    ape: float
    cv: float
    warnings: tuple[Text, ...]


def estimate_reading_error(
    readings: ArrayLike, *, count: ArrayLike | None = None, plus_age: int | None = None
) -> ReadingError:
    """The chance of each reading, given the true age: the mean reading, rounded half up.

    Args:
        readings: A row for each fish and a column for each reading. A NaN leaves the fish out.
        count: The number of fish that each row stands for.
        plus_age: The age from which readings are pooled.
    Returns:
        A `ReadingError`.
    Source:
        Watari (2006), equation 3.1.
    Example:
        >>> error = toolbox.estimate_reading_error([[1, 1, 1], [2, 2, 2], [2, 2, 1], [1, 1, 1]])
        >>> error.agreement
        75.0
    """
    table = np.atleast_2d(column(readings, "readings", low=0, high=limits.AGES))
    counts = np.ones(len(table)) if count is None else column(count, "count", low=0, gaps=False)
    same_length(table, counts)
    complete = ~np.isnan(table.sum(axis=1))
    table, counts = table[complete & (counts > 0)], counts[complete & (counts > 0)]
    if table.shape[1] < 2 or len(table) < 2 or (table % 1).any():
        raise InputError.saying(
            "Reading error needs at least 2 fish, each read two or more times as a whole age.",
            "読み取り誤差の推定には、整数の年齢を2回以上査定した個体が2つ以上必要です。",
        )
    mean = table.mean(axis=1)
    read = np.minimum(table, np.inf if plus_age is None else plus_age).astype(np.intp)
    true = np.minimum(np.floor(mean + 0.5), read.max()).astype(np.intp)
    ages = np.arange(read.min(), read.max() + 1)
    tally = np.zeros((len(ages), len(ages)))
    np.add.at(tally, (read - ages[0], true[:, None] - ages[0]), counts[:, None])
    fish = tally.sum(axis=0) / table.shape[1]
    divisor = np.where(mean > 0, mean, 1)
    agreement, ape, cv = (
        100 * float(np.average(values, weights=counts))
        for values in (
            np.ptp(table, axis=1) == 0,
            np.abs(table - mean[:, None]).mean(axis=1) / divisor,
            table.std(axis=1, ddof=1) / divisor,
        )
    )
    matrix = tally / np.where(fish > 0, tally.sum(axis=0), np.nan)
    warnings = (*left_out(~complete), *_cautions(ages, fish, table.shape[1]))
    return ReadingError(ages, matrix, fish, agreement, ape, cv, warnings)


def _cautions(ages: Integers, fish: Floats, readings: int) -> Iterator[Text]:
    if few := some(ages[fish < 5]):
        yield Text(
            f"Fewer than 5 fish have a true age of {few}, so the error there is poorly known. Old "
            "ages can be pooled with `reading_error.plus_age`.",
            f"真の年齢が {few} の個体は5個体未満で、誤差の推定精度が低いです。高齢は "
            "「この年齢以上をまとめる（reading_error.plus_age）」でまとめられます。",
        )
    if readings == 2:
        yield Text(
            "With two readings a year apart the older is taken as true, so errors lean towards "
            "reading too young. A third reading removes this.",
            "査定が2回で1歳違う場合は高い方を真の年齢とするため、誤差が過小査定の側に偏ります。"
            "3回査定すればこの偏りはなくなります。",
        )


def draw_catches(
    catch: ArrayLike,
    aged: ArrayLike,
    matrix: ArrayLike,
    replicates: int,
    seed: int,
    *,
    resample: bool = False,
) -> Floats:
    """Replicates of the catch at age, as if each aged fish were read again.

    Args:
        catch: Numbers by fleet, age and year, or by age and year.
        aged: The number of fish aged: one number, a list by year, or a table by fleet and year.
        matrix: The chance of each reading (down) given the true age (across).
        replicates: How many to draw.
        seed: The same seed gives the same replicates.
        resample: Draw the fish afresh too, which adds the error of sampling.
    Returns:
        Catches by replicate, fleet, age and year. Each fleet's yearly total is kept.
    Source:
        Watari (2006), equation 5.16.
    Example:
        >>> drawn = toolbox.draw_catches([[60], [40]], 50, [[0.9, 0.1], [0.1, 0.9]], 3, seed=1)
        >>> drawn.sum(axis=2).round().ravel().tolist()
        [100.0, 100.0, 100.0]
    """
    catches = column(catch, "catch", low=0)
    catches = catches[None] if catches.ndim == 2 else catches
    replicates = one_of(whole(1, limits.REPLICATES), "replicates", replicates)
    chances = _chances(matrix, catches.shape[1])
    sizes = _sizes(aged, catches)
    # The indices of mode 4 are drawn from the same seed, so the catch takes a stream of its own.
    random = np.random.default_rng([seed, 516])
    drawn = np.repeat(catches[None], replicates, axis=0)
    for fleet, year in np.argwhere(np.nansum(catches, axis=1) > 0):
        # Missing ages lie above that year's plus group, which takes their readings.
        known = int(np.count_nonzero(~np.isnan(catches[fleet, :, year])))
        own, folded = catches[fleet, :known, year], _fold(chances[:, :known], known)
        size = sizes[fleet, year]
        if resample:
            read = random.multinomial(round(size), folded @ own / own.sum(), replicates) * 1.0
        else:
            read = _read_again(own / own.sum() * size, folded, replicates, random)
        drawn[:, fleet, :known, year] = own.sum() * read / read.sum(axis=1, keepdims=True)
    return drawn


def _fold(table: Floats, rows: int) -> Floats:
    """The first rows, with all the later ones added to the last of them."""
    return np.add.reduceat(table, np.arange(rows), axis=0)


def _read_again(
    sample: Floats, chances: Floats, replicates: int, random: np.random.Generator
) -> Floats:
    read = np.zeros((replicates, len(sample)))
    for age in np.flatnonzero(sample):
        # A corrected sample holds fractions of fish. Weighting whole fish keeps the mean exact.
        fish = max(1, round(sample[age]))
        read += random.multinomial(fish, chances[:, age], replicates) * (sample[age] / fish)
    return read


def _sizes(aged: ArrayLike, catches: Floats) -> Floats:
    sizes = column(aged, "aged", low=1, high=1e9, gaps=False)
    shape = catches.shape[::2]
    if sizes.shape not in ((1,), shape[1:], shape):
        raise InputError.saying(
            f"Give one sample size, or a table of {shape[0]} fleets by {shape[1]} years.",
            f"標本数は1つの数値か、{shape[0]} 漁業 × {shape[1]} 年の表で指定してください。",
        )
    return np.broadcast_to(sizes, shape)


def _chances(matrix: ArrayLike, ages: int) -> Floats:
    chances = column(matrix, "matrix", low=0, high=1, gaps=False)
    if chances.shape != (ages, ages) or np.abs(chances.sum(axis=0) - 1).max() > _ROUNDING:
        raise InputError.saying(
            f"The reading-error matrix must be {ages} by {ages} ages, with the true ages "
            "across, so that each column adds up to 1.",
            f"読み取り誤差の行列は {ages} × {ages} 年齢とし、真の年齢を横に並べて、"
            "各列の合計を 1 にしてください。",
        )
    return chances / chances.sum(axis=0)
