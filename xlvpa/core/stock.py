"""The data of one stock, checked once and then unchanging."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits, terms
from xlvpa.core.arrays import Floats, Integers, is_pandas
from xlvpa.core.errors import InputError
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import parse_options
from xlvpa.core.setting_keys import said
from xlvpa.core.stock_checks import (
    FEWEST_AGES,
    TITLES,
    Checks,
    ages_beyond_plus_group,
    frozen,
    numbers,
    years_with_catch,
)
from xlvpa.core.text import Text

FEWEST_YEARS = 2


class Index:
    """An abundance index or a CPUE, by year.

    Args:
        values: One for each year from the stock's first, with NaN for a gap. A pandas Series
            labelled by year is matched by its labels, and may skip years. Any unit will do.
        name: What results call it; that of a Series if none is given.
        logged: Whether the values are already natural logs.
        variance: That of each year's log, for `weighting = "variance"`.
        years: The year of each value, for values that have no labels and do not start with the
            stock. The indices that a `Stock` keeps have None.
        options: The keys of an index in docs/settings.md, which become attributes: `measures`
            ("numbers", "biomass" or "ssb"), `ages` (youngest and oldest), `timing`, `weight`,
            `fleet`, `selected`, `b`, `sigma_group`, `catch_share` and `season`.

    Example:
        >>> survey = xlvpa.Index([8.1, np.nan, 2.5], name="juvenile trawl", ages=0)
        >>> survey.ages, survey.log_values.round(2).tolist()
        ((0, 0), [2.09, nan, 0.92])
    """

    def __init__(
        self,
        values: ArrayLike,
        *,
        name: str = "",
        logged: bool = False,
        variance: ArrayLike | None = None,
        years: Sequence[int] | None = None,
        **options: Any,
    ) -> None:
        own = cast(Any, values).name if is_pandas(values) and np.ndim(values) == 1 else None
        name = name or (own if isinstance(own, str) else "")
        title = Text(f"index {name}".strip(), f"指標値 {name}".strip())
        if is_pandas(values):
            from xlvpa.tables.data_frames import index_series

            values, labels, variance = index_series(title.en, values, variance)
            years = labels or years
        self.values = numbers(values, title).ravel()
        self.years = None if years is None else tuple(map(int, years))
        self.name = name
        self.logged = logged
        self.variance = None if variance is None else numbers(variance, title).ravel()
        lengths = {len(series) for series in (self.values, self.variance) if series is not None}
        if self.years is not None and lengths | {len(self.years)} != {len(set(self.years))}:
            raise InputError.saying(
                f"The {title.en} needs one value, and any variance, for each of its years.",
                f"{title.ja}の値（と分散）は、各年に1つずつ指定してください。",
            )
        parsed = parse_options(INDEX_OPTIONS, options)
        ages = parsed["ages"]
        self.measures: str = parsed["measures"]
        self.ages: tuple[int, int] | None = (ages, ages) if isinstance(ages, int) else ages
        self.timing: float | str | None = parsed["timing"]
        self.weight: float = parsed["weight"]
        self.fleet: int | None = parsed["fleet"]
        self.selected: bool = parsed["selected"]
        self.b: float | None = parsed["b"]
        self.sigma_group: int | None = parsed["sigma_group"]
        self.catch_share: int | tuple[float, ...] | None = parsed["catch_share"]
        self.season: tuple[float, float] | None = parsed["season"]
        if self.season and self.timing is None:
            self.timing = sum(self.season) / 2

    @property
    def log_values(self) -> Floats:
        return self.values if self.logged else np.log(self.values)

    def replace(self, **changes: Any) -> "Index":
        """A copy with some of the constructor's arguments changed."""
        return Index(**(vars(self) | changes))


class Stock:
    """The data of one stock, checked when it is made. Tables have ages down and years across.

    Any table may be a pandas DataFrame, and any list a Series. They are matched by their labels,
    in either orientation and any order, and labels that disagree with the catch are refused.

    Args:
        catch: Catch in numbers: one table, a list of one for each fleet, or a dict of them by
            name. N has the same unit. NaN in the oldest ages of a run of years marks a younger
            plus group then. A last year of nothing but NaN has indices and no catch; an index
            one year longer than the catch implies such a year.
        M: Natural mortality per year: a number, a list by age or a table. It may be left to
            the setting `M`.
        first_year: That of the catch's labels, or else 1.
        first_age: That of the catch's labels, or else 0.
        weight: Of one fish in the stock, shaped as M is. The setting `weight_unit` says its unit.
        catch_weight: The same in the catch, if it differs.
        maturity: The share that is mature, from 0 to 1, shaped as M is.
        indices: A list of `Index` or Series, or a DataFrame with a series for each index.
        effort: By year, for `last_year = "effort"`.
        fleet_names: One for each fleet.
        from_year: Earlier years are dropped before any check, so they may hold anything.
        to_year: The same for later years.

    Attributes:
        ages, years: The labels.
        fleet_catch: By fleet, age and year. `catch` is its sum over the fleets.
        M, weight, catch_weight, maturity: Read-only tables; the last three may be None.

    Raises:
        InputError: With every fault that was found.

    Example:
        >>> catch = [[310, 101, 106], [142, 149, 79], [74, 51, 89]]
        >>> stock = xlvpa.Stock(catch, M=[0.5, 0.4, 0.4], first_year=2021, first_age=1)
        >>> stock.years.tolist(), stock.M.shape
        ([2021, 2022, 2023], (3, 3))
    """

    def __init__(
        self,
        catch: ArrayLike | Mapping[str, ArrayLike],
        M: ArrayLike | None = None,
        *,
        first_year: int | None = None,
        first_age: int | None = None,
        weight: ArrayLike | None = None,
        catch_weight: ArrayLike | None = None,
        maturity: ArrayLike | None = None,
        indices: Sequence[Index] = (),
        effort: ArrayLike | None = None,
        fleet_names: Sequence[str] = (),
        from_year: int | None = None,
        to_year: int | None = None,
    ) -> None:
        if isinstance(catch, Mapping):
            fleet_names, catch = fleet_names or [*map(str, catch)], cast(Any, [*catch.values()])
        given = _without_labels(
            {"catch": catch, "indices": indices, "effort": effort, "M": M, "maturity": maturity}
            | {"weight": weight, "catch_weight": catch_weight, "first_age": first_age}
            | {"first_year": first_year, "from_year": from_year, "to_year": to_year}
        )
        whole_catch = _catch_by_fleet(given["catch"], given["indices"])
        start = 1 if given["first_year"] is None else int(given["first_year"])
        used = year_columns(start, whole_catch.shape[-1], from_year, to_year)
        self.first_year: int = start + used.start
        self.first_age = int(given["first_age"] or 0)
        #: What `core.selection` has done to these data.
        self._applied: dict[str, Any] = {}
        self.fleet_catch = frozen(whole_catch[..., used])
        self.catch: Floats = frozen(self.fleet_catch.sum(axis=0))
        self.ages: Integers = self.first_age + np.arange(self.catch.shape[0])
        self.years: Integers = self.first_year + np.arange(self.catch.shape[1])
        self.fleet_names = tuple(fleet_names) + ("",) * (len(self.fleet_catch) - len(fleet_names))

        checks = Checks(whole_catch, used, self.ages, self.years)
        self._check_catch(checks)
        mortality, self.weight, self.catch_weight, self.maturity = (
            None if given[name] is None else checks.table(name, given[name])
            for name in ("M", "weight", "catch_weight", "maturity")
        )
        self.M = frozen(self.catch * np.nan) if mortality is None else mortality
        self.effort = None if effort is None else checks.series(given["effort"], TITLES["effort"])
        self.indices = tuple(
            self._aligned(index, position, checks)
            for position, index in enumerate(given["indices"], 1)
        )
        checks.problems.raise_any()

    @property
    def has_M(self) -> bool:
        """False if M was left to the settings; `M` is then all NaN."""
        return not np.isnan(self.M).all()

    @property
    def catch_years(self) -> int:
        """How many years have a catch: all, or all but a last year with indices alone."""
        return years_with_catch(self.catch)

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
        earlier.fleet_catch, earlier.catch = frozen(catch), frozen(catch.sum(axis=0))
        earlier.indices = tuple(indices)
        return earlier

    def _check_catch(self, checks: Checks) -> None:
        catch = self.fleet_catch[:, :, : self.catch_years]
        missing = np.isnan(catch)
        beyond = ages_beyond_plus_group(np.logical_and.reduce(missing))
        bad = (missing & ~beyond) | (catch < 0) | np.isinf(catch)
        remedy = terms.GIVE_NOT_NEGATIVE
        for fleet_catch, fleet_bad in zip(catch, bad, strict=True):
            checks.name_cells("catch", fleet_catch, fleet_bad, remedy)

    def _aligned(self, index: Index, position: int, checks: Checks) -> Index:
        title = index_title(index, position)
        values = checks.series(index.values, title)
        variance = index.variance
        for column in np.flatnonzero(np.isinf(values) | ((values <= 0) & (not index.logged))):
            checks.problems.say(
                f"The {title.en} is {values[column]:g} in {self.years[column]}, which has no "
                "logarithm. Leave that year missing, or give a positive value.",
                f"{title.ja}の {self.years[column]}年の値が {values[column]:g} で、対数を"
                "とれません。欠測（空欄）にするか、正の値を入力してください。",
            )
        return index.replace(
            values=values,
            variance=None if variance is None else checks.series(variance, title),
        )


def index_title(index: Index, position: int) -> Text:
    """How a message names an index; `position` counts from 1."""
    name = f" ({index.name})" if index.name and index.name != str(position) else ""
    return Text(f"index {position}{name}", f"指標値 {position}{name}")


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
            raise InputError.saying(
                f"{key} cannot be {year}: the data have {first_year}-{last_year}. "
                f"Give a year from {lowest} to {highest}.",
                f"{said(key).ja}に {year} は使えません（データは {first_year}〜{last_year}年）。"
                f"{lowest}〜{highest} の年を指定してください。",
            )
    return slice(first - first_year, last - first_year + 1)


def _without_labels(given: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Stock`, in order. Few have labels, so their reader is loaded late."""
    catch, indices = given["catch"], given["indices"]
    parts = [*given.values(), *(catch if isinstance(catch, list | tuple) else ())]
    if not any(map(is_pandas, parts)) and not any(is_pandas(i) or i.years for i in indices):
        return given
    from xlvpa.tables.data_frames import each_series, in_order

    series = each_series(indices) if is_pandas(indices) else indices
    return in_order(given | {"indices": [Index(i) if is_pandas(i) else i for i in series]})


def _catch_by_fleet(catch: ArrayLike, indices: Sequence[Index]) -> Floats:
    table = numbers(catch, TITLES["catch"])
    table = table[None] if table.ndim == 2 else table
    fleets, ages, years = table.shape if table.ndim == 3 else (0, 0, 0)
    if not (
        1 <= fleets <= limits.FLEETS
        and FEWEST_AGES <= ages <= limits.AGES
        and FEWEST_YEARS <= years <= limits.YEARS
        and len(indices) <= limits.INDICES
    ):
        raise InputError.saying(
            f"The catch has the shape {np.shape(catch)}, with {len(indices)} indices. xlvpa "
            f"takes {FEWEST_AGES} to {limits.AGES} ages, {FEWEST_YEARS} to {limits.YEARS} "
            f"years, and up to {limits.FLEETS} fleets and {limits.INDICES} indices.",
            f"漁獲尾数の形が {np.shape(catch)}、指標値が {len(indices)} 系列です。扱えるのは "
            f"{FEWEST_AGES}〜{limits.AGES} 年齢、{FEWEST_YEARS}〜{limits.YEARS} 年、"
            f"{limits.FLEETS} 漁業まで、指標値 {limits.INDICES} 系列までです。",
        )
    has_last_catch = not np.isnan(table[:, :, -1]).all()
    if has_last_catch and any(len(index.values) == years + 1 for index in indices):
        table = np.pad(table, ((0, 0), (0, 0), (0, 1)), constant_values=np.nan)
    return frozen(table)
