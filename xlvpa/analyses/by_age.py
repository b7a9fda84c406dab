"""Tables of one quantity by age and year, going into an analysis and coming out of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlvpa import limits
from xlvpa.analyses.declaration import Column, Field, Records, ResultTable
from xlvpa.arrays import Floats, Integers
from xlvpa.cells import labelled
from xlvpa.cells.typed import to_age, to_year
from xlvpa.errors import InputError, Problem, Problems
from xlvpa.options import number
from xlvpa.text import Text

_LAST_YEAR = 2500
YEAR, AGE = Text("Year", "年"), Text("Age", "年齢")
YEAR_COLUMN = Column("year", YEAR, ("年度", "漁期年", "西暦", "yr"), required=False)
AGE_COLUMN = Column("age", AGE, ("年令",), required=False)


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
    labels = (grid[table.cell(ages[max(ages)], place)] for place in table.margin)
    plus_group = (max(ages), True) in map(to_age, labels)
    return ByAge(grid.name, values, np.array([*ages]), np.array([*table.years]), plus_group)


def _one_year(records: Records, column: str, high: float, gaps: bool) -> ByAge:
    """A cross table of a single year, in which no run of years shows the way it lies."""
    name, headers = (
        records.grid.name,
        [h for h in records.other_headers if not labelled.is_summary(h)],
    )
    if records.has("age") and len(headers) == 1 and (year := to_year(headers[0])):
        return replace(_from_records(records, headers[0], high, gaps), years=np.array([year]))
    ages = [age for age in map(to_age, headers) if age]
    if records.has("year") and len(records) == 1 and ages and ages == sorted(set(ages)):
        values = [records.numbers(h, low=0, high=high, gaps=gaps) for h in headers if to_age(h)]
        labels, years = (
            np.array([age for age, _ in ages]),
            whole_numbers(records, "year", _LAST_YEAR),
        )
        return ByAge(name, np.array(values), labels, years, ages[-1][1])
    text = Text(
        f"'{name}' needs the columns year, age and {column}, or else a table with the years along "
        "one side and the ages along the other.",
        f"'{name}' には、year（年）・age（年齢）・{column} の列か、"
        "年と年齢を縦横の見出しとする表が必要です。",
    )
    raise InputError(Problem(text, name, "A1"))


def _from_records(records: Records, column: str, high: float, gaps: bool) -> ByAge:
    problems = Problems()
    with problems.collecting():
        values = records.numbers(column, low=0, high=high, gaps=gaps)
    axes: list[Integers | None] = []
    places = []
    for key, most in (("age", limits.AGES), ("year", _LAST_YEAR)):
        with problems.collecting():
            labels = whole_numbers(records, key, most) if records.has(key) else None
            axes.append(None if labels is None else np.unique(labels))
            places.append(
                _places(axes[-1], np.zeros(len(records), int) if labels is None else labels)
            )
    problems.raise_any()
    refuse_repeats(records, column, list(zip(*places, strict=True)))
    table = np.full([1 if axis is None else len(axis) for axis in axes], np.nan)
    table[tuple(places)] = values
    ages = map(to_age, records.labels("age")) if records.has("age") else ()
    return ByAge(records.grid.name, table, axes[0], axes[1], any(age and age[1] for age in ages))


def whole_numbers(records: Records, column: str, most: int) -> Integers:
    values = records.numbers(column, low=0, high=most)
    remedy = Text("Give a whole number.", "整数を入力してください。")
    records.refuse(np.flatnonzero(values % 1).tolist(), column, remedy)
    return values.astype(int)


def refuse_repeats(records: Records, column: str, labels: Sequence[object]) -> None:
    first = {label: record for record, label in reversed(list(enumerate(labels)))}
    remedy = Text(
        "An earlier row is for the same year or age. Give each only once.",
        "同じ年・年齢の行がすでにあります。それぞれ1行だけにしてください。",
    )
    records.refuse([i for i, label in enumerate(labels) if first[label] != i], column, remedy)


def by_year(records: Records, column: str, years: Integers, *, high: float | None = None) -> Floats:
    """A column of a table with a row for each year; NaN for a year that it lacks."""
    own = whole_numbers(records, "year", _LAST_YEAR)
    refuse_repeats(records, "year", own.tolist())
    values = records.numbers(column, low=0, high=high, gaps=True)
    return np.r_[values, np.nan][_places(own, years)]


def age_table(
    key: str, title: Text, ages: Integers, years: Integers, values: Floats, *more: Field
) -> ResultTable:
    """A row for each year and a field for each age, from a table of ages by years."""
    fields = (
        Field(f"age_{age}", Text(f"Age {age}", f"{age}歳"), row)
        for age, row in zip(ages, values, strict=True)
    )
    return ResultTable(key, title, [Field("year", YEAR, years), *fields, *more])


def listed(values: Sequence[object] | Integers | Floats) -> str:
    shown = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
    return ", ".join(shown[:12]) + (", ..." if len(shown) > 12 else "")
