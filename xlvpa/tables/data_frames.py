"""pandas tables and series, put in the order of a stock's ages and years by their labels.

They are known by their attributes, so pandas is not imported. An axis with pandas' own numbering,
or with no label that reads as an age or a year, is taken in the order that it has.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats, is_pandas
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.tables import typed, words

_Labels = list[int] | None


@dataclass(frozen=True)
class Labelled:
    """Values by age and year, sorted by their labels. An axis without labels has None."""

    title: Text
    values: Floats
    ages: _Labels = None
    years: _Labels = None

    def matched(self, catch: "CatchLabels", *, gaps: bool = False) -> Floats:
        """The values for the ages and years of the catch. With `gaps`, years may be absent."""
        if self.ages and catch.ages:
            _require(self.title, terms.AGE, self.ages, catch.ages, catch.ages)
        if not (self.years and catch.years):
            return self.values
        given = map(any, ~np.isnan(self.values).T)
        found = [y for y, has in zip(self.years, given, strict=True) if has or y in catch.years]
        needed = [] if gaps else catch.years[: catch.catch_years]
        _require(
            self.title,
            terms.YEAR,
            filter(catch.uses, found),
            filter(catch.uses, needed),
            catch.years,
        )
        padded = np.pad(self.values, ((0, 0), (0, 1)), constant_values=np.nan)
        return padded[:, [self.years.index(y) if y in self.years else -1 for y in catch.years]]


@dataclass(frozen=True)
class CatchLabels:
    """The ages and years that other tables must have; None where they are not known."""

    ages: _Labels
    years: _Labels
    #: How many of the years have a catch.
    catch_years: int
    uses: Callable[[int], bool]


def in_order(given: Mapping[str, Any], titles: Mapping[str, Text]) -> dict[str, Any]:
    """The arguments of `Stock`, with arrays in place of whatever has labels."""
    catch, ages, years = _catch(given, titles["catch"])
    first, last = given["from_year"] or 0, given["to_year"] or np.inf
    catch_years = len(years or ())
    if years and np.isnan(np.asarray(catch, dtype=float)[..., -1]).all():
        catch_years -= 1
    elif years and any(_goes_on(index, years) for index in given["indices"]):
        years = [*years, years[-1] + 1]
    labels = CatchLabels(ages, years, catch_years, lambda year: first <= year <= last)
    found = {"catch": catch, "first_age": ages and ages[0], "first_year": years and years[0]}
    found["indices"] = [_index(index, labels) for index in given["indices"]]
    for name in ("M", "weight", "catch_weight", "maturity"):
        if is_pandas(given[name]):
            found[name] = by_age(given[name], titles[name]).matched(labels)
    if is_pandas(given["effort"]):
        found["effort"] = by_year(given["effort"], titles["effort"]).matched(labels, gaps=True)
    return {**given, **found}


def _catch(given: Mapping[str, Any], title: Text) -> tuple[Any, _Labels, _Labels]:
    """The catch, and its ages and years by its labels or by `first_age` and `first_year`."""
    catch, ages, years = given["catch"], None, None
    parts = catch if isinstance(catch, list | tuple) else [catch]
    if all(is_pandas(part) and part.ndim == 2 for part in parts):
        fleets = [by_age(part, title) for part in parts]
        ages, years = fleets[0].ages, fleets[0].years
        first = CatchLabels(ages, years, len(years or ()), lambda year: True)
        catch = [fleet.matched(first) for fleet in fleets]
    try:
        *_, age_count, year_count = np.shape(np.asarray(catch, dtype=float))
    except (TypeError, ValueError):
        return catch, None, None  # for `Stock` to refuse
    ages = _run(title, "first_age", given["first_age"], ages, age_count)
    return catch, ages, _run(title, "first_year", given["first_year"], years, year_count)


def _run(title: Text, key: str, stated: int | None, labels: _Labels, count: int) -> _Labels:
    """Labels that count up from the first without a gap."""
    if labels is None:
        return None if stated is None else list(range(int(stated), int(stated) + count))
    if stated not in (None, labels[0]):
        raise _fault(
            title,
            Text(
                f"{key} is {stated}, but its labels start at {labels[0]}; leave {key} out",
                f"{key} は {stated} ですが、見出しは {labels[0]} からです。{key} を外してください",
            ),
        )
    whole = range(labels[0], labels[-1] + 1)
    _require(title, terms.AGE if key == "first_age" else terms.YEAR, labels, whole, whole)
    return labels


def _goes_on(index: Any, years: list[int]) -> bool:
    """Whether an index has a value for the year after the last catch."""
    if index.years is None:
        return len(index.values) == len(years) + 1
    return bool(np.isfinite(index.values[np.equal(index.years, years[-1] + 1)]).any())


def _index(index: Any, catch: CatchLabels) -> Any:
    if index.years is None:
        return index
    title = Text(f"index {index.name}".strip(), f"指標値 {index.name}".strip())
    if catch.years is None:
        _run(title, "first_year", None, list(index.years), len(index.years))
    series = {
        key: Labelled(title, values[None], years=list(index.years)).matched(catch, gaps=True)
        for key in ("values", "variance")
        if (values := getattr(index, key)) is not None
    }
    return index.replace(**series, years=None)


def index_series(values: Any, variance: Any, title: Text) -> tuple[Floats, _Labels, Any]:
    """The values of an index, their years, and the variance for those same years."""
    series = by_year(values, title)
    if is_pandas(variance):
        own = CatchLabels(None, series.years, 0, lambda year: True)
        variance = by_year(variance, title).matched(own, gaps=True)
    elif np.size(variance) == series.values.size and series.years:
        # An unlabelled variance runs beside the values as they were given.
        variance = np.ravel(variance)[
            np.argsort(_labels(_along(values).columns, title, terms.YEAR) or [])
        ]
    return series.values, series.years, variance


def _require(
    title: Text, what: Text, found: Iterable[int], needed: Iterable[int], allowed: Iterable[int]
) -> None:
    found, name = set(found), what.en.lower()
    if lacking := ", ".join(map(str, sorted(set(needed) - found))):
        raise _fault(
            title, Text(f"it lacks the {name} {lacking}", f"{what.ja} {lacking} がありません")
        )
    if extra := ", ".join(map(str, sorted(found - set(allowed)))):
        raise _fault(
            title,
            Text(
                f"it has the {name} {extra}, which the catch lacks",
                f"漁獲尾数にない{what.ja} {extra} があります",
            ),
        )


def by_age(given: Any, title: Text) -> Labelled:
    """A table in either orientation, or a series by age or by year."""
    frame = _as_frame(given)
    one_row = len(frame) == 1 and not _is_numbering(frame.columns)
    ages_across = not _holds_years(frame.columns) and (one_row or _holds_ages(frame.columns))
    if ages_across or _holds_years(frame.index):
        frame = frame.T
    # A single row or column is headed by its name.
    ages = _labels(frame.index, title, terms.AGE) if len(frame.index) > 1 else None
    years = _labels(frame.columns, title, terms.YEAR) if len(frame.columns) > 1 else None
    return _sorted(Labelled(title, _numbers(frame, title), ages, years))


def by_year(given: Any, title: Text) -> Labelled:
    """A series, or a table of one row or column."""
    frame = _along(given)
    if len(frame) != 1:
        raise _fault(title, Text("it has several series; give one", "系列を1つにしてください"))
    years = _labels(frame.columns, title, terms.YEAR)
    return _sorted(Labelled(title, _numbers(frame, title), years=years))


def each_series(given: Any) -> list[Any]:
    """The series of a table that has the years along either side."""
    frame = _as_frame(given)
    return [series for _, series in (frame.T if _holds_years(frame.columns) else frame).items()]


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


def _labels(axis: Any, title: Text, what: Text) -> _Labels:
    if _is_numbering(axis) or (what is terms.YEAR and not _holds_years(axis)):
        return None
    given = _typed(axis)
    labels = typed.year_labels(given) if what is terms.YEAR else []
    # Years that count from 1, under the name of year, are small whole numbers, as ages are.
    if not any(labels):
        labels = [age and age[0] for age in typed.age_labels(given)]
    known = [label for label in labels if label is not None]
    odd = [x for x, n in zip(given, labels, strict=True) if n is None or labels.count(n) > 1]
    if odd and (known or any(map(words.is_summary, odd))):
        raise _fault(
            title,
            Text(
                f"the label {odd[0]!r} is repeated, or is no {what.en.lower()}; remove it",
                f"見出し {odd[0]!r} が重複しているか、{what.ja}ではありません。取り除いてください",
            ),
        )
    return known or None


def _numbers(frame: Any, title: Text) -> Floats:
    try:
        return frame.astype("Float64").to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise _fault(
            title,
            Text(
                "not every value is a number; put the labels in its index and columns",
                "数値でない値があります。見出しは index と columns に置いてください",
            ),
        ) from None


def _sorted(table: Labelled) -> Labelled:
    values = table.values[np.argsort(table.ages)] if table.ages else table.values
    return replace(
        table,
        values=values[:, np.argsort(table.years)] if table.years else values,
        ages=table.ages and sorted(table.ages),
        years=table.years and sorted(table.years),
    )


def _fault(title: Text, what: Text) -> InputError:
    return InputError.saying(
        f"The {title.en} cannot be used: {what.en}.", f"{title.ja}: {what.ja}。"
    )
