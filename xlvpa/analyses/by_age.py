"""Tables of one quantity by age and year, going into an analysis and coming out of it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import Field, Request, ResultTable
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.options import number
from xlvpa.core.text import Text
from xlvpa.tables import labelled
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records
from xlvpa.tables.typed import plus_age_of, to_age, to_year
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
    if records.has(column):
        if len(records) > 1 and not records.has("year"):
            # Several values need labels, so the message is about the ages.
            records.name("age")
        return _from_records(records, column, high, gaps)
    grid = records.grid
    if records.has("year") and records.has("age"):
        # Three columns were meant, so the message is about the third.
        records.numbers(column, low=0, high=high)
    table = labelled.find_table(grid)
    if table is None:
        return _one_year(records, column, high, gaps)
    ages, expects, problems = table.ages(), number(0, high).expects, Problems()
    remedy = Text(f"Give {expects.en}.", f"{expects.ja}を入力してください。")
    rule = labelled.Rule(lambda value: 0 <= value <= high, remedy, gaps)
    places = table.places(list(ages.values()), list(table.years))
    values = labelled.read_cells(grid, places, rule, problems).reshape(len(ages), -1)
    problems.raise_any()
    margins = (grid[table.cell(line, place)] for line in ages.values() for place in table.margin)
    plus_group = plus_age_of(map(to_age, margins)) == max(ages)
    return ByAge(grid.name, values, np.array([*ages]), np.array([*table.years]), plus_group)


def table_or_catch(request: Request, table: InputTable, column: str, *, gaps: bool) -> ByAge:
    """The table if it is there, and else the VPA's catch at age."""
    if request.has(table):
        return read_by_age(request.records(table), column, gaps=gaps)
    stock, plus_group = request.stock(), request.settings().plus_group != "none"
    years = slice(stock.catch_years)
    return ByAge(SHEET, stock.catch[:, years], stock.ages, stock.years[years], plus_group)


def _one_year(records: Records, column: str, high: float, gaps: bool) -> ByAge:
    """A cross table of a single year, in which no run of years shows the way it lies."""
    name = records.grid.name
    headers = [h for h in records.other_headers if not labelled.is_summary(h)]
    if records.has("age") and len(headers) == 1 and (year := to_year(headers[0])):
        return replace(_from_records(records, headers[0], high, gaps), years=np.array([year]))
    ages = [age for age in map(to_age, headers) if age]
    if records.has("year") and len(records) == 1 and ages and ages == sorted(set(ages)):
        values = [records.numbers(h, low=0, high=high, gaps=gaps) for h in headers if to_age(h)]
        labels, years = np.array([age for age, _ in ages]), sample.whole_numbers(records, "year")
        return ByAge(name, np.array(values), labels, years, plus_age_of(ages) == labels[-1])
    text = Text(
        f"'{name}' needs the columns year, age and {column}, or else a table with the years along "
        "one side and the ages along the other. For a single year, head the ages with 'age'.",
        f"'{name}' には、year（年）・age（年齢）・{column} の列か、"
        "年と年齢を縦横の見出しとする表が必要です。1年分だけの表では、年齢に見出しを付けてください。",
    )
    raise InputError(Problem(text, name, "A1"))


def _from_records(records: Records, column: str, high: float, gaps: bool) -> ByAge:
    found = sample.read_columns(
        records,
        **{column: lambda table, key: table.numbers(key, low=0, high=high, gaps=gaps)},
        age=sample.whole_numbers,
        year=sample.whole_numbers,
    )
    values, *labels = found.values()
    ages, years = (None if own is None else np.unique(own) for own in labels)
    places = [
        np.unique(np.zeros(len(values)) if own is None else own, return_inverse=True)[1]
        for own in labels
    ]
    sample.refuse_repeats(records, column, zip(*places, strict=True))
    table = np.full([at.max() + 1 for at in places], np.nan)
    table[tuple(places)] = values
    plus_group = ages is not None and sample.plus_age_in(records) == ages[-1]
    return ByAge(records.grid.name, table, ages, years, bool(plus_group))


def by_year(records: Records, column: str, years: Integers, *, high: float | None = None) -> Floats:
    """A column of a table with a row for each year; NaN for a year that it lacks."""
    own = sample.whole_numbers(records, "year")
    sample.refuse_repeats(records, "year", own.tolist())
    values = records.numbers(column, low=0, high=high, gaps=True)
    return np.r_[values, np.nan][_places(own, years)]


def age_table(
    key: str, title: Text, ages: Integers, years: Integers, values: Floats, *more: Field
) -> ResultTable:
    """A row for each year and a field for each age, from a table of ages by years."""
    return ResultTable(
        key, title, [Field("year", terms.YEAR, years), *age_fields(ages, values), *more]
    )


def age_fields(ages: Iterable[object], rows: Floats) -> list[Field]:
    return [
        Field(f"age_{age}".rstrip("+"), Text(f"Age {age}", f"{age}歳"), row)
        for age, row in zip(ages, rows, strict=True)
    ]
