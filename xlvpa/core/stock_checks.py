"""The tables and series of a stock, given the shape of its catch and checked."""

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import terms
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.text import Text

FEWEST_AGES = 3
_MOST_CELLS_NAMED = 20
TITLES = {
    "catch": Text("catch", "漁獲尾数"),
    "M": terms.M,
    "weight": Text("weight", "体重"),
    "catch_weight": Text("catch weight", "漁獲物の体重"),
    "maturity": Text("maturity", "成熟率"),
    "effort": Text("effort", "努力量"),
}


class Checks:
    """Gathers the faults of all the tables in `problems`.

    `whole_catch` has every year that was given, and `used` picks those of `years` from it.
    """

    def __init__(self, whole_catch: Floats, used: slice, ages: Integers, years: Integers) -> None:
        self._whole, self._used = whole_catch, used
        self.catch, self.ages, self.years = whole_catch[..., used].sum(axis=0), ages, years
        self.catch_years = years_with_catch(self.catch)
        self.problems = Problems()

    def _in_use(self, values: Floats) -> Floats:
        """Values that run beside the whole catch are cut as it is. Others are left to be judged."""
        count = values.shape[-1]
        beside = max(2, years_with_catch(self._whole)) <= count <= self._whole.shape[-1]
        return values[..., self._used] if beside else values

    def name_cells(self, name: str, table: Floats, bad: Flags, remedy: Text) -> None:
        title = TITLES[name]
        for row, column in np.argwhere(bad)[:_MOST_CELLS_NAMED]:
            age, year, value = self.ages[row], self.years[column], table[row, column]
            shown = Text("missing", "空欄") if np.isnan(value) else Text.of(f"{value:g}")
            self.problems.say(
                f"The {title.en} of age {age} in {year} is {shown.en}. {remedy.en}",
                f"{year}年 {age}歳の{title.ja}が {shown.ja} です。{remedy.ja}",
            )

    def table(self, name: str, values: ArrayLike) -> Floats:
        title, shape = TITLES[name], self.catch.shape
        given = numbers(values, title)
        given = self._in_use(given) if given.ndim == 2 else given
        given = given[:, None] if given.ndim == 1 else np.atleast_2d(given)
        if given.ndim == 2 and given.shape[1] == self.catch_years < shape[1]:
            given = np.column_stack([given, given[:, -1]])
        try:
            table = np.broadcast_to(given, shape).copy()
        except ValueError:
            self.problems.say(
                f"The {title.en} has the shape {np.shape(values)}. Give one number, one for "
                f"each of the {shape[0]} ages, or a table of {shape[0]} by {shape[1]} years.",
                f"{title.ja}の形が {np.shape(values)} です。1つの数値、{shape[0]} 年齢分の値、"
                f"または {shape[0]} 年齢 × {shape[1]} 年の表を指定してください。",
            )
            return np.ones(shape)
        if self.catch_years < shape[1]:
            table[:, -1] = np.where(np.isnan(table[:, -1]), table[:, -2], table[:, -1])
        # Ages above that year's plus group hold no fish, so their values are never used.
        for row in range(1, shape[0]):
            unused = np.isnan(table[row]) & np.isnan(self.catch[row])
            table[row, unused] = table[row - 1, unused]
        highest = {"maturity": 1, "M": 10}.get(name, np.finfo(float).max)
        remedy = terms.GIVE_NOT_NEGATIVE
        if name in ("maturity", "M"):
            remedy = Text(
                f"Give a number from 0 to {highest}.", f"0〜{highest} の数値を入力してください。"
            )
        bad = ~((table >= 0) & (table <= highest))
        bad[:, given.shape[-1] :] &= given.shape[-1] > 1
        bad[given.shape[0] :] = False
        self.name_cells(name, table, bad, remedy)
        return frozen(table)

    def series(self, values: ArrayLike, title: Text) -> Floats:
        series = self._in_use(numbers(values, title).ravel())
        if not self.catch_years <= len(series) <= len(self.years):
            self.problems.say(
                f"The {title.en} has {len(series)} values for {len(self.years)} years. "
                "Give one for each year, with gaps left missing.",
                f"{title.ja}の値が {len(series)} 個ですが、年数は {len(self.years)} です。"
                "各年に1つずつ（欠測は空欄で）指定してください。",
            )
            return np.full(len(self.years), np.nan)
        return frozen(np.append(series, [np.nan] * (len(self.years) - len(series))))


def not_one_for_each_age(name: Text, count: int, ages: Integers) -> Text:
    """Of a setting that takes one number or a list by age."""
    span = f"{ages[0]}-{ages[-1]}"
    return Text(
        f"{name.en} has {count} values for {len(ages)} ages ({span}). Give one for each age, or "
        "one number for all.",
        f"{name.ja}の値が {count} 個ですが、年齢は {len(ages)} 個（{span}歳）です。"
        "各年齢に1つずつ、または全年齢に共通の値を1つ指定してください。",
    )


def ages_beyond_plus_group(missing: Flags) -> Flags:
    """Of the missing catches by age and year, those that mark a younger plus group.

    They are the oldest ages of two or more years in a row. One year alone is more likely to be
    a cell that was forgotten.
    """
    beyond = np.logical_and.accumulate(missing[::-1], axis=0)[::-1].copy()
    beyond[:FEWEST_AGES] = False
    beside = np.zeros_like(beyond)
    beside[:, 1:] = beyond[:, :-1]
    beside[:, :-1] |= beyond[:, 1:]
    return beyond & beside


def years_with_catch(catch: Floats) -> int:
    """All, or all but a last year that has indices alone."""
    return catch.shape[-1] - int(np.isnan(catch[..., -1]).all())


def frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


def numbers(values: ArrayLike, title: Text) -> Floats:
    try:
        return frozen(np.array(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError.saying(
            f"The {title.en} must be numbers, in rows of equal length.",
            f"{title.ja}は、各行の長さが等しい数値の表で指定してください。",
        ) from None
