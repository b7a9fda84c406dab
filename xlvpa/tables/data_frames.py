"""pandas tables and series, put in the order of a stock's ages and years by their labels.

They are known by their attributes, so pandas is not imported. An axis with pandas' own numbering,
or with no label that reads as an age or a year, is taken in the order that it has. A message calls
a table by the name of its argument.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats, is_pandas
from xlvpa.core.errors import InputError, refuse
from xlvpa.core.text import Text
from xlvpa.tables import typed, words
from xlvpa.tables.matching import AGES, YEARS, Used, every_year, mismatch, skipped

#: Empty where an axis has no labels.
_Labels = Sequence[int]


@dataclass(frozen=True)
class _Table:
    name: str
    values: Floats
    ages: _Labels
    years: _Labels

    def matched(self, ages: _Labels, years: _Labels, needed: _Labels, used: Used) -> Floats:
        """The values for these ages and years, of which only the years `needed` must be there."""
        if self.ages and ages and (faults := mismatch(self.name, AGES, self.ages, ages, ages)):
            raise InputError(*faults)
        if not (self.years and years):
            return self.values
        blank = set(compress(self.years, map(all, np.isnan(self.values).T))) - set(years)
        found = [year for year in self.years if used(year) and year not in blank]
        refuse(*mismatch(self.name, YEARS, found, filter(used, needed), years))
        padded = np.pad(self.values, ((0, 0), (0, 1)), constant_values=np.nan)
        return padded[:, [self.years.index(year) if year in self.years else -1 for year in years]]


def in_order(given: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of `Stock`, with arrays in place of whatever has labels."""

    def used(year: int) -> bool:
        return bool((given["from_year"] or 0) <= year <= (given["to_year"] or np.inf))

    catch, ages, years = _catch(given)
    caught = years
    if years and np.isnan(np.asarray(catch, dtype=float)[..., -1]).all():
        caught = years[:-1]
    elif years and any(_goes_on(index, years) for index in given["indices"]):
        years = [*years, years[-1] + 1]
    found = {"catch": catch, "indices": [_index(index, years, used) for index in given["indices"]]}
    found |= {"first_age": min(ages, default=None), "first_year": min(years, default=None)}
    for name in ("M", "weight", "catch_weight", "maturity"):
        if is_pandas(given[name]):
            found[name] = _by_age(name, given[name]).matched(ages, years, caught, used)
    if is_pandas(given["effort"]):
        found["effort"] = _by_year("effort", given["effort"]).matched((), years, (), used)
    return {**given, **found}


def _catch(given: Mapping[str, Any]) -> tuple[Any, _Labels, _Labels]:
    """The catch, and its ages and years by its labels or by `first_age` and `first_year`."""
    catch, ages, years = given["catch"], list[int](), list[int]()
    parts = catch if isinstance(catch, list | tuple) else [catch]
    if all(is_pandas(part) and part.ndim == 2 for part in parts):
        fleets = [_by_age("catch", part) for part in parts]
        ages, years = [*fleets[0].ages], [*fleets[0].years]
        catch = [fleet.matched(ages, years, years, every_year) for fleet in fleets]
    try:
        *_, age_count, year_count = np.shape(np.asarray(catch, dtype=float))
    except (TypeError, ValueError):
        return catch, (), ()  # for `Stock` to refuse
    ages = _counted("first_age", given["first_age"], ages, age_count)
    years = _counted("first_year", given["first_year"], years, year_count)
    refuse(*skipped("catch", AGES, ages), *skipped("catch", YEARS, years))
    return catch, ages, years


def _counted(key: str, first: int | None, labels: list[int], count: int) -> list[int]:
    """The labels, or else so many from the first that was stated."""
    if labels and first not in (None, labels[0]):
        raise _fault(
            "catch",
            f"{key} is {first}, but its labels start at {labels[0]}; leave {key} out",
            f"{key} は {first} ですが、見出しは {labels[0]} からです。{key} を外してください",
        )
    return labels or ([] if first is None else list(range(int(first), int(first) + count)))


def _goes_on(index: Any, years: _Labels) -> bool:
    """Whether an index has a value for the year after the last catch."""
    if index.years is None:
        return len(index.values) == len(years) + 1
    return bool(np.isfinite(index.values[np.equal(index.years, years[-1] + 1)]).any())


def _index(index: Any, years: _Labels, used: Used) -> Any:
    if index.years is None:
        return index
    name = f"index {index.name}".strip()
    years = years or sorted(index.years)
    refuse(*skipped(name, YEARS, years))
    series = {
        key: _Table(name, values[None], (), index.years).matched((), years, (), used)
        for key in ("values", "variance")
        if (values := getattr(index, key)) is not None
    }
    return index.replace(**series, years=None)


def index_series(name: str, values: Any, variance: Any) -> tuple[Floats, _Labels, Any]:
    """The values of an index, their years, and the variance for those same years."""
    series = _by_year(name, values)
    if is_pandas(variance):
        variance = _by_year(name, variance).matched((), series.years, (), every_year)
    elif np.size(variance) == series.values.size and series.years:
        # An unlabelled variance runs beside the values as they were given.
        variance = np.ravel(variance)[np.argsort(_labels(name, _along(values).columns, terms.YEAR))]
    return series.values, series.years, variance


def each_series(given: Any) -> list[Any]:
    """The series of a table that has the years along either side."""
    frame = _as_frame(given)
    return [series for _, series in (frame.T if _holds_years(frame.columns) else frame).items()]


def _by_age(name: str, given: Any) -> _Table:
    """A table in either orientation, or a series by age or by year."""
    frame = _as_frame(given)
    one_row = len(frame) == 1 and not _is_numbering(frame.columns)
    ages_across = not _holds_years(frame.columns) and (one_row or _holds_ages(frame.columns))
    if ages_across or _holds_years(frame.index):
        frame = frame.T
    # A single row or column is headed by its name.
    ages = _labels(name, frame.index, terms.AGE) if len(frame.index) > 1 else ()
    years = _labels(name, frame.columns, terms.YEAR) if len(frame.columns) > 1 else ()
    return _sorted(name, frame, ages, years)


def _by_year(name: str, given: Any) -> _Table:
    """A series, or a table of one row or column."""
    if len(frame := _along(given)) != 1:
        raise _fault(name, "it has several series; give one", "系列を1つにしてください")
    return _sorted(name, frame, (), _labels(name, frame.columns, terms.YEAR))


def _sorted(name: str, frame: Any, ages: _Labels, years: _Labels) -> _Table:
    try:
        values = frame.astype("Float64").to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise _fault(
            name,
            "not every value is a number; put the labels in its index and columns",
            "数値でない値があります。見出しは index と columns に置いてください",
        ) from None
    rows, columns = (np.argsort(labels) if labels else slice(None) for labels in (ages, years))
    return _Table(name, values[rows][:, columns], sorted(ages), sorted(years))


def _along(series: Any) -> Any:
    frame = _as_frame(series)
    return frame.T if len(frame.columns) == 1 else frame


def _as_frame(given: Any) -> Any:
    if given.ndim == 1:
        return given.to_frame(name="")
    # What `read_csv` gives without `index_col`.
    first = given.columns[0] if len(given.columns) else None
    has_labels = words.heads_ages(first) or words.heads_years(first)
    return given.set_index(first) if has_labels and _is_numbering(given.index) else given


def _is_numbering(axis: Any) -> bool:
    return axis.name is None and (getattr(axis, "start", None), getattr(axis, "step", 0)) == (0, 1)


def _typed(axis: Any) -> list[Any]:
    return [getattr(label, "year", label) for label in axis.tolist()]


def _holds_years(axis: Any) -> bool:
    return words.heads_years(axis.name) or any(typed.year_labels(_typed(axis)))


def _holds_ages(axis: Any) -> bool:
    in_words = [label for label in _typed(axis) if typed.to_number(label) is None]
    return words.heads_ages(axis.name) or any(map(typed.to_age, in_words))


def _labels(name: str, axis: Any, what: Text) -> _Labels:
    if _is_numbering(axis) or (what is terms.YEAR and not _holds_years(axis)):
        return ()
    given = _typed(axis)
    labels = typed.year_labels(given) if what is terms.YEAR else []
    # Years that count from 1, under the name of year, are small whole numbers, as ages are.
    if not any(labels):
        labels = [age and age[0] for age in typed.age_labels(given)]
    known = [label for label in labels if label is not None]
    odd = [x for x, n in zip(given, labels, strict=True) if n is None or labels.count(n) > 1]
    if odd and (known or any(map(words.is_summary, odd))):
        raise _fault(
            name,
            f"the label {odd[0]!r} is repeated, or is no {what.en.lower()}; remove it",
            f"見出し {odd[0]!r} が重複しているか、{what.ja}ではありません。取り除いてください",
        )
    return known


def _fault(name: str, en: str, ja: str) -> InputError:
    return InputError.saying(f"'{name}' cannot be used: {en}.", f"'{name}': {ja}。")
