"""Tables of one quantity by age and year, going into an analysis and coming out of it."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.tables.by_age import find_by_age
from xlvpa.tables.columns import InputTable
from xlvpa.tables.labelled import up_to
from xlvpa.tables.records import Records
from xlvpa.workbook.layout import SHEET


@dataclass(frozen=True, eq=False)
class ByAge:
    """Ages down and years across, with NaN for a gap. A table may have no ages, or no years."""

    sheet: str
    values: Floats
    ages: Integers | None
    years: Integers | None
    plus_group: bool = False

    def at(self, ages: Integers, years: Integers) -> Floats:
        """The values for these ages and years; NaN for any that the table lacks."""
        padded = np.pad(self.values, ((0, 1), (0, 1)), constant_values=np.nan)
        return padded[np.ix_(_places(self.ages, ages), _places(self.years, years))]

    def axes(self) -> tuple[Integers, Integers]:
        """The ages and the years, for an analysis that needs both."""
        if self.ages is None or self.years is None:
            raise self.fault("needs both years and ages.", "には年と年齢の両方が必要です。")
        return self.ages, self.years

    def fault(self, en: str, ja: str) -> InputError:
        return InputError(Problem(f"'{self.sheet}'" + Text(f" {en}", f" {ja}"), self.sheet, "A1"))


def _places(own: Integers | None, wanted: Integers) -> list[int]:
    places = {} if own is None else {int(label): place for place, label in enumerate(own)}
    return [0 if own is None else places.get(int(label), -1) for label in wanted]


def read_by_age(
    records: Records, column: str, *, high: float = np.inf, gaps: bool = False
) -> ByAge:
    """Either columns of year, age and value, or a cross table with years across or down."""
    keys = [key for key in ("year", "age") if records.has(key)]
    if len(keys) == 2 and not records.has(column) and records.has("value"):
        column = "value"
    if len(keys) == 2 or (records.has(column) and (keys or len(records) == 1)):
        table = records.by_age_and_year(column)
    else:
        table = find_by_age(records.grid)
        if table.ages is None or table.years is None:
            if records.has(column):
                # Several values need labels, so the message is about the ages.
                records.name("age")
            name = records.grid.name
            text = Text(
                f"'{name}' needs the columns year, age and {column}, or else a table with the "
                "years along one side and the ages along the other. For a single year, head the "
                "ages with 'age'.",
                f"'{name}' には、year（年）・age（年齢）・{column} の列か、"
                "年と年齢を縦横の見出しとする表が必要です。1年分だけの表では、"
                "年齢に見出しを付けてください。",
            )
            raise InputError(Problem(text, name, "A1"))
    values = table.numbers(up_to(high, gaps=gaps))
    table.refuse_totals(values)
    ages, years = (None if own is None else np.array(own) for own in (table.ages, table.years))
    return ByAge(records.grid.name, values, ages, years, table.plus_group)


def table_or_catch(request: Request, table: InputTable, column: str, *, gaps: bool) -> ByAge:
    """The table if it is there, and else the VPA's catch at age."""
    if request.has(table):
        return read_by_age(request.records(table), column, gaps=gaps)
    stock, plus_group = request.stock(), request.settings().plus_group != "none"
    years = slice(stock.catch_years)
    return ByAge(SHEET, stock.catch[:, years], stock.ages, stock.years[years], plus_group)


def by_year(records: Records, column: str, years: Integers, *, high: float = np.inf) -> Floats:
    """A column of a table with a row for each year; NaN for a year that it lacks."""
    own = records.whole_numbers("year")
    records.refuse_repeats("year", own.tolist())
    values = records.numbers(column, low=0, high=high, gaps=True)
    return np.r_[values, np.nan][_places(own, years)]


def age_table(
    key: str, title: Text, ages: Integers, years: Integers, values: Floats, *more: Field
) -> ResultTable:
    """A row for each year and a field for each age, from a table of ages by years."""
    return year_table(key, title, years, *age_fields(ages, values), *more)


def year_table(key: str, title: Text, years: ArrayLike, *fields: Field) -> ResultTable:
    return ResultTable(key, title, [Field("year", terms.YEAR, years), *fields])


def age_fields(ages: Iterable[object], rows: Floats) -> list[Field]:
    return [
        Field(f"age_{age}".rstrip("+"), Text(f"Age {age}", f"{age}歳"), row)
        for age, row in zip(ages, rows, strict=True)
    ]
