"""The data of one stock, checked once and then unchanging."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits, terms
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import parse_options
from xlvpa.core.settings import INDEX_OPTIONS
from xlvpa.core.text import Text

FEWEST_AGES = 3
FEWEST_YEARS = 2
_MOST_CELLS_NAMED = 20
_TITLES = {
    "catch": Text("catch", "漁獲尾数"),
    "M": terms.M,
    "weight": Text("weight", "体重"),
    "catch_weight": Text("catch weight", "漁獲物の体重"),
    "maturity": Text("maturity", "成熟率"),
    "effort": Text("effort", "努力量"),
}


class Index:
    """An abundance index or CPUE by year, from the stock's first year on. NaN marks a gap.

    `logged` says that the values are already natural logs. `variance` is that of each year's
    log. The other keywords are the `[[index]]` settings.
    """

    def __init__(
        self,
        values: ArrayLike,
        *,
        name: str = "",
        logged: bool = False,
        variance: ArrayLike | None = None,
        **options: Any,
    ) -> None:
        title = Text(f"index {name}".strip(), f"指標値 {name}".strip())
        self.values = _numbers(values, title).ravel()
        self.name = name
        self.logged = logged
        self.variance = None if variance is None else _numbers(variance, title).ravel()
        parsed = parse_options(INDEX_OPTIONS, options)
        ages = parsed["ages"]
        self.measures: str = parsed["measures"]
        self.ages: tuple[int, int] | None = (ages, ages) if isinstance(ages, int) else ages
        self.timing: float | str | None = parsed["timing"]
        self.weight: float = parsed["weight"]
        self.fleet: int | None = parsed["fleet"]
        self.selected: bool = parsed["selected"]
        self.b: float | None = parsed["b"]

    @property
    def log_values(self) -> Floats:
        return self.values if self.logged else np.log(self.values)

    def replace(self, **changes: Any) -> "Index":
        return Index(**(vars(self) | changes))


class Stock:
    """Catch in numbers and whatever else is known, as tables of ages down and years across.

    `catch` is one table, or one for each fleet. NaN in the oldest ages of a run of years marks
    a younger plus group in those years. A last year of nothing but NaN has indices and no catch;
    an index one year longer than the catch implies such a year.

    `M`, `weight`, `catch_weight` and `maturity` are each a number, a list by age or a table, and
    are kept as tables. `effort` is a list by year.
    """

    def __init__(
        self,
        catch: ArrayLike,
        M: ArrayLike | None = None,
        *,
        first_year: int = 1,
        first_age: int = 0,
        weight: ArrayLike | None = None,
        catch_weight: ArrayLike | None = None,
        maturity: ArrayLike | None = None,
        indices: Sequence[Index] = (),
        effort: ArrayLike | None = None,
        fleet_names: Sequence[str] = (),
        from_year: int | None = None,
        to_year: int | None = None,
    ) -> None:
        all_years = _catch_by_fleet(catch, indices)
        used = year_columns(int(first_year), all_years.shape[-1], from_year, to_year)
        self.first_year, self.first_age = int(first_year) + used.start, int(first_age)
        #: What `core.selection` has done to these data.
        self._applied: dict[str, Any] = {}
        #: By fleet, age and year.
        self.fleet_catch = _frozen(all_years[..., used])
        #: Summed over the fleets.
        self.catch: Floats = _frozen(self.fleet_catch.sum(axis=0))
        self.ages: Integers = self.first_age + np.arange(self.catch.shape[0])
        self.years: Integers = self.first_year + np.arange(self.catch.shape[1])
        self.fleet_names = tuple(fleet_names) + ("",) * (len(self.fleet_catch) - len(fleet_names))

        problems = Problems()
        self._check_catch(problems)
        cut = partial(_used_years, catch=all_years, used=used)

        def table(name: str, values: ArrayLike | None) -> Floats | None:
            if values is None:
                return None
            given = _numbers(values, _TITLES[name])
            return self._table(name, cut(given) if given.ndim == 2 else given, problems)

        mortality = table("M", M)
        self.M = _frozen(self.catch * np.nan) if mortality is None else mortality
        self.weight = table("weight", weight)
        self.catch_weight = table("catch_weight", catch_weight)
        self.maturity = table("maturity", maturity)
        self.effort = None
        if effort is not None:
            title = _TITLES["effort"]
            self.effort = self._series(cut(_numbers(effort, title).ravel()), title, problems)
        self.indices = tuple(
            self._aligned(index, position, cut, problems)
            for position, index in enumerate(indices, 1)
        )
        problems.raise_any()

    @property
    def has_M(self) -> bool:
        """False if M was left to the settings; `M` is then all NaN."""
        return not np.isnan(self.M).all()

    @property
    def catch_years(self) -> int:
        """How many years have a catch: all, or all but a last year with indices alone."""
        return len(self.years) - int(np.isnan(self.catch[:, -1]).all())

    def replace(self, **changes: Any) -> "Stock":
        """A copy with some of the constructor's arguments changed."""
        kept = ("M", "first_year", "first_age", "weight", "catch_weight", "maturity", "indices")
        arguments = {name: getattr(self, name) for name in (*kept, "effort")}
        if "catch" not in changes:
            arguments |= {"catch": self.fleet_catch, "fleet_names": self.fleet_names}
        if not self.has_M:
            del arguments["M"]
        return Stock(**(arguments | changes))._noting(**self._applied)

    def _noting(self, **applied: Any) -> "Stock":
        """For a stock that has just been made."""
        self._applied = self._applied | applied
        return self

    def _without_last(self, dropped: int, indices: Sequence[Index]) -> "Stock":
        """The stock as it stood some years earlier, with indices that end there too.

        It is not checked again: a younger plus group may now have only its first year left.
        """
        earlier, kept = copy(self), len(self.years) - dropped
        for name in ("years", "M", "weight", "catch_weight", "maturity", "effort"):
            if (table := getattr(self, name)) is not None:
                setattr(earlier, name, table[..., :kept])
        catch = self.fleet_catch[..., :kept].copy()
        catch[..., self.catch_years - dropped :] = np.nan
        earlier.fleet_catch, earlier.catch = _frozen(catch), _frozen(catch.sum(axis=0))
        earlier.indices = tuple(indices)
        return earlier

    def _check_catch(self, problems: Problems) -> None:
        catch = self.fleet_catch[:, :, : self.catch_years]
        missing = np.isnan(catch)
        beyond = ages_beyond_plus_group(np.logical_and.reduce(missing))
        bad = (missing & ~beyond) | (catch < 0) | np.isinf(catch)
        remedy = terms.GIVE_NOT_NEGATIVE
        for fleet_catch, fleet_bad in zip(catch, bad, strict=True):
            self._name_cells("catch", fleet_catch, fleet_bad, remedy, problems)

    def _name_cells(
        self, name: str, table: Floats, bad: Flags, remedy: Text, problems: Problems
    ) -> None:
        title = _TITLES[name]
        for row, column in np.argwhere(bad)[:_MOST_CELLS_NAMED]:
            age, year, value = self.ages[row], self.years[column], table[row, column]
            shown = Text("missing", "空欄") if np.isnan(value) else Text.of(f"{value:g}")
            problems.add(
                Text(
                    f"The {title.en} of age {age} in {year} is {shown.en}. {remedy.en}",
                    f"{year}年 {age}歳の{title.ja}が {shown.ja} です。{remedy.ja}",
                )
            )

    def _table(self, name: str, values: ArrayLike, problems: Problems) -> Floats:
        title, shape = _TITLES[name], self.catch.shape
        given = _numbers(values, title)
        given = given[:, None] if given.ndim == 1 else np.atleast_2d(given)
        if given.ndim == 2 and given.shape[1] == self.catch_years < shape[1]:
            given = np.column_stack([given, given[:, -1]])
        try:
            table = np.broadcast_to(given, shape).copy()
        except ValueError:
            problems.add(
                Text(
                    f"The {title.en} has the shape {np.shape(values)}. Give one number, one for "
                    f"each of the {shape[0]} ages, or a table of {shape[0]} by {shape[1]} years.",
                    f"{title.ja}の形が {np.shape(values)} です。1つの数値、{shape[0]} 年齢分の値、"
                    f"または {shape[0]} 年齢 × {shape[1]} 年の表を指定してください。",
                )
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
        self._name_cells(name, table, bad, remedy, problems)
        return _frozen(table)

    def _series(self, values: ArrayLike, title: Text, problems: Problems) -> Floats:
        series = _numbers(values, title).ravel()
        if not self.catch_years <= len(series) <= len(self.years):
            problems.add(
                Text(
                    f"The {title.en} has {len(series)} values for {len(self.years)} years. "
                    "Give one for each year, with gaps left missing.",
                    f"{title.ja}の値が {len(series)} 個ですが、年数は {len(self.years)} です。"
                    "各年に1つずつ（欠測は空欄で）指定してください。",
                )
            )
            return np.full(len(self.years), np.nan)
        return _frozen(np.pad(series, (0, len(self.years) - len(series)), constant_values=np.nan))

    def _aligned(
        self, index: Index, position: int, cut: Callable[[Floats], Floats], problems: Problems
    ) -> Index:
        title = index_title(index, position)
        values = self._series(cut(index.values), title, problems)
        variance = index.variance
        for column in np.flatnonzero(np.isinf(values) | ((values <= 0) & (not index.logged))):
            problems.add(
                Text(
                    f"The {title.en} is {values[column]:g} in {self.years[column]}, which has no "
                    "logarithm. Leave that year missing, or give a positive value.",
                    f"{title.ja}の {self.years[column]}年の値が {values[column]:g} で、対数を"
                    "とれません。欠測（空欄）にするか、正の値を入力してください。",
                )
            )
        return index.replace(
            values=values,
            variance=None if variance is None else self._series(cut(variance), title, problems),
        )


def index_title(index: Index, position: int) -> Text:
    """How a message names an index; `position` counts from 1."""
    name = f" ({index.name})" if index.name and index.name != str(position) else ""
    return Text(f"index {position}{name}", f"指標値 {position}{name}")


def ages_beyond_plus_group(missing: Flags) -> Flags:
    """Of the missing catches by age and year, those that mark a younger plus group.

    They are the oldest ages of two or more years in a row. One year alone is more likely to be
    a cell that was forgotten.
    """
    beyond = np.logical_and.accumulate(missing[::-1], axis=0)[::-1].copy()
    beyond[:FEWEST_AGES] = False
    padded = np.pad(beyond, ((0, 0), (1, 1)))
    return beyond & (padded[:, :-2] | padded[:, 2:])


def year_columns(first_year: int, count: int, from_year: int | None, to_year: int | None) -> slice:
    """Of `count` years of data, the positions of those from `from_year` to `to_year`."""
    last_year = first_year + count - 1
    first = first_year if from_year is None else from_year
    last = last_year if to_year is None else to_year
    for key, year, lowest, highest in (
        ("from_year", first, first_year, last_year - FEWEST_YEARS + 1),
        ("to_year", last, first + FEWEST_YEARS - 1, last_year),
    ):
        if not lowest <= year <= highest:
            raise InputError(
                Text(
                    f"{key} cannot be {year}: the data have {first_year}-{last_year}. "
                    f"Give a year from {lowest} to {highest}.",
                    f"{key} に {year} は使えません（データは {first_year}〜{last_year}年）。"
                    f"{lowest}〜{highest} の年を指定してください。",
                )
            )
    return slice(first - first_year, last - first_year + 1)


def _used_years(values: Floats, catch: Floats, used: slice) -> Floats:
    """Values that run beside the whole catch, cut as it is. Any others are left to be judged."""
    years = catch.shape[-1]
    beside = years - np.isnan(catch[..., -1]).all() <= values.shape[-1] <= years
    return values[..., used] if beside and values.shape[-1] > 1 else values


def _frozen(array: Floats) -> Floats:
    array.flags.writeable = False
    return array


def _numbers(values: ArrayLike, title: Text) -> Floats:
    try:
        return _frozen(np.array(values, dtype=float))
    except (TypeError, ValueError):
        raise InputError(
            Text(
                f"The {title.en} must be numbers, in rows of equal length.",
                f"{title.ja}は、各行の長さが等しい数値の表で指定してください。",
            )
        ) from None


def _catch_by_fleet(catch: ArrayLike, indices: Sequence[Index]) -> Floats:
    table = _numbers(catch, _TITLES["catch"])
    table = table[None] if table.ndim == 2 else table
    fleets, ages, years = table.shape if table.ndim == 3 else (0, 0, 0)
    if not (
        1 <= fleets <= limits.FLEETS
        and FEWEST_AGES <= ages <= limits.AGES
        and FEWEST_YEARS <= years <= limits.YEARS
        and len(indices) <= limits.INDICES
    ):
        raise InputError(
            Text(
                f"The catch has the shape {np.shape(catch)}, with {len(indices)} indices. xlvpa "
                f"takes {FEWEST_AGES} to {limits.AGES} ages, {FEWEST_YEARS} to {limits.YEARS} "
                f"years, and up to {limits.FLEETS} fleets and {limits.INDICES} indices.",
                f"漁獲尾数の形が {np.shape(catch)}、指標値が {len(indices)} 系列です。扱えるのは "
                f"{FEWEST_AGES}〜{limits.AGES} 年齢、{FEWEST_YEARS}〜{limits.YEARS} 年、"
                f"{limits.FLEETS} 漁業まで、指標値 {limits.INDICES} 系列までです。",
            )
        )
    has_last_catch = not np.isnan(table[:, :, -1]).all()
    if has_last_catch and any(len(index.values) == years + 1 for index in indices):
        table = np.pad(table, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    return _frozen(table)
