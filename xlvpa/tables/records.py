"""An input table as it stands in a sheet, a text file or a range."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value, address
from xlvpa.tables import headers, typed
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable, columns_named
from xlvpa.tables.headers import Header, find_header, missing_columns
from xlvpa.tables.labelled import LabelledCells, give_number
from xlvpa.tables.record_rows import record_rows
from xlvpa.tables.view import Cell
from xlvpa.tables.words import is_summary

_LIST = InputTable("", AGE.label, (replace(YEAR, required=True), AGE))
_LAST_YEAR = 2500


@dataclass(frozen=True)
class Records:
    """A table as it was found. A column is named by its key or by its header as typed."""

    header: Header
    columns: Sequence[int]
    rows: Sequence[int]
    warnings: tuple[Text, ...] = ()

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(self.header.names[column] for column in self.columns)

    @property
    def other_headers(self) -> tuple[str, ...]:
        """Those of `headers` that are not declared columns, such as a column for each age."""
        return tuple(name for place, name in self.header.others.items() if place in self.columns)

    @property
    def numeric_headers(self) -> list[str]:
        """Those of `other_headers` that have numbers under them."""
        return [name for name in self.other_headers if any(map(typed.is_datum, self._cells(name)))]

    @property
    def grid(self) -> Grid:
        return self.header.view.grid

    @property
    def where(self) -> str:
        place = self.header.view.cell
        first, last = place(self.rows[0], self.columns[0]), place(self.rows[-1], self.columns[-1])
        return f"{self.grid.name}!{Area(*first, *last)}"

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, column: str) -> bool:
        """An optional column that was left blank, as on a new input sheet, counts as absent."""
        places, view = self._places(column), self.header.view
        if any(not declared.required for declared in self._declared(column)):
            return any(view.value(row, place) is not None for place in places for row in self.rows)
        return bool(places)

    def name(self, column: str) -> str:
        return self.header.names[self._place(column)]

    def numbers(
        self,
        column: str,
        *,
        low: float = -np.inf,
        high: float = np.inf,
        above: bool = False,
        gaps: bool = False,
    ) -> Floats:
        """With `gaps`, a missing value is NaN. A year or age may be typed as 平成7年 or 3歳."""
        cells = self._cells(column)
        values = np.array([c if type(c) is float else _number(c, column) for c in cells], float)
        within = ((values > low) if above else (values >= low)) & (values <= high)
        bad = ~(within & np.isfinite(values))
        bad[bad] = [not (gaps and typed.is_missing(cells[at])) for at in np.flatnonzero(bad)]
        self.refuse(bad, column, give_number(low, high, above=above))
        return values

    def labels(self, column: str, *, gaps: bool = False) -> list[str]:
        """The cells as text, with 2.0 as "2". With `gaps`, a missing value is ""."""
        cells = self._cells(column)
        labels = list(map(_label, cells))
        if CellError in map(type, cells) or not (gaps or all(labels)):
            bad = [isinstance(cell, CellError) or not (gaps or _label(cell)) for cell in cells]
            self.refuse(bad, column, Text("Give a value.", "値を入力してください。"))
        return labels

    def whole_numbers(self, column: str, *, fill_down: bool = False) -> Integers:
        """Of the column `age` or `year`. With `fill_down`, a label serves the blanks under it."""
        high = limits.AGES if column == "age" else _LAST_YEAR
        gaps = fill_down and not typed.is_missing(self._cells(column)[0])
        values = self.numbers(column, low=0, high=high, gaps=gaps)
        values = values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))]
        remedy = Text("Give a whole number.", "整数を入力してください。")
        self.refuse(values % 1 != 0, column, remedy)
        return values.astype(int)

    def plus_age(self) -> int | None:
        return typed.plus_age_of(map(typed.to_age, set(self._cells("age"))))

    def by_age_and_year(self, column: str) -> LabelledCells:
        """The cells of a column, arranged by the columns of ages and of years, or by either."""
        ages, years = (
            self.whole_numbers(key, fill_down=True).tolist() if self.has(key) else [-1] * len(self)
            for key in ("age", "year")
        )
        self.refuse_repeats(column, zip(ages, years, strict=True))
        cells = dict(zip(zip(ages, years, strict=True), self.places(column), strict=True))
        ages, years = sorted(set(ages)), sorted(set(years))
        return LabelledCells(
            self.grid,
            [[cells.get((age, year)) for year in years] for age in ages],
            ages if self.has("age") else None,
            years if self.has("year") else None,
            plus_group=self.has("age") and self.plus_age() == ages[-1],
        )

    def refuse_repeats(self, column: str, keys: Iterable[object]) -> None:
        first: dict[object, int] = {}
        repeats = [first.setdefault(key, row) != row for row, key in enumerate(keys)]
        remedy = Text(
            "An earlier row has the same labels. Give each only once, and keep one table to a "
            "sheet.",
            "同じ見出しの行がすでにあります。それぞれ1行だけにし、表は1シートに1つにしてください。",
        )
        self.refuse(repeats, column, remedy)

    def places(self, column: str) -> list[Cell]:
        place = self._place(column)
        return [self.header.view.cell(row, place) for row in self.rows]

    def refuse(self, records: Sequence[int] | NDArray[Any], column: str, remedy: Text) -> None:
        """Raise InputError naming the cells of any records, given by position (from 0) or flag."""
        if (found := np.arange(len(self))[records]).size:
            places = self.places(column)
            raise InputError(*self.grid.problems([places[record] for record in found], remedy))

    def _cells(self, column: str) -> list[Value]:
        cells = self.header.view.values_at(self._place(column), self.rows)
        if "year" in column.split("_"):
            return typed.years_in_full(cells)
        return typed.ages_in_full(cells) if "age" in column.split("_") else cells

    def _declared(self, column: str) -> list[Column]:
        return [declared for declared in self.header.table.columns if declared.key == column]

    def _places(self, column: str) -> list[int]:
        if self._declared(column):
            return self.header.matches.get(column, [])
        every = self.header.names
        own = {place: every[place] for place in self.columns}
        return columns_named(own, [column]) or columns_named(every, [column])

    def _place(self, column: str) -> int:
        if not (places := self._places(column)):
            wanted = self._declared(column) or [Column(column, Text.of(column))]
            raise missing_columns(self.grid, wanted, self.header)
        if len(places) > 1:
            cells = [self.header.view.cell(self.header.row, place) for place in places]
            listed = ", ".join(address(*cell) for cell in cells)
            remedy = Text(
                f"The headers in {listed} could each be '{column}'. Rename all but one.",
                f"見出し {listed} のどれが '{column}' か決められません。"
                "1つを残して名前を変えてください。",
            )
            raise InputError(self.grid.problem(*cells[1], remedy))
        return places[0]


def fits(grid: Grid, table: InputTable) -> bool:
    """Whether the grid has the table's columns, with something under them."""
    header = find_header(grid, table)
    if header is None or not header.matches or header.missing:
        return False
    # Where no column is required, one stray header must not make a sheet fit.
    if not table.required_columns and len(header.matches) < len(table.columns):
        return False
    return bool(_read(header).rows)


def is_blank(grid: Grid, table: InputTable) -> bool:
    """Whether the grid is empty, or an input sheet that has not been filled in."""
    header = find_header(grid, table)
    return not (any(grid.filled()) if header is None or header.missing else _read(header).rows)


def find_records(grid: Grid, table: InputTable, *, in_order: bool = False) -> Records:
    """Find the table. With `in_order`, a range with no header has the columns as declared."""
    header = find_header(grid, table)
    if header is None or not header.matches:
        header = (headers.in_declared_order(grid, table) if in_order else None) or header
        header = header or headers.with_blank_corner(grid, table)
    if wanted := header.missing if header else table.required_columns:
        raise missing_columns(grid, wanted, header or headers.first_full_row(grid, table))
    if header is None or not (records := _read(header)).rows:
        empty = Text(
            f"'{grid.name}' has no data. Enter one record in each row under the header.",
            f"'{grid.name}' にデータがありません。見出しの下に1行ずつ入力してください。",
        )
        raise InputError(Problem(empty, grid.name, "A1"))
    return records


def find_list(grid: Grid) -> LabelledCells | None:
    """One quantity that is listed as year, age and value."""
    header = find_header(grid, _LIST)
    if header is None or header.missing or len(records := _read(header)) < 2:
        return None
    if not any(map(typed.to_age, records.labels("age", gaps=True))):
        return None
    # Its callers cannot pass on a warning, and no row may be left out in silence.
    if records.warnings:
        raise InputError(*records.warnings)
    numeric = records.numeric_headers
    values = [name for name in numeric if not is_summary(name)] or numeric
    if len(values) != 1:
        seen = ", ".join(values) or "-"
        text = Text(
            f"'{grid.name}' is a list by year and age, so it needs just one column of values. "
            f"It has: {seen}.",
            f"'{grid.name}' は年と年齢のリストなので、値の列は1つだけにしてください。"
            f"今の列: {seen}",
        )
        raise InputError(Problem(text, grid.name))
    return records.by_age_and_year(values[0])


def _read(header: Header) -> Records:
    view = header.view
    if view.count - header.row > limits.RECORDS:
        raise InputError.saying(
            f"'{view.grid.name}' has {view.count:,} rows. xlvpa takes {limits.RECORDS:,}.",
            f"'{view.grid.name}' は {view.count:,} 行あります。"
            f"扱えるのは {limits.RECORDS:,} 行までです。",
        )
    core = header.unbroken_columns()
    rows, warnings = record_rows(header, core)
    for column, values in header.unheaded().items() if header.matches else ():
        # R and pandas write the numbers of the rows under an empty header.
        numbered = [*map(typed.to_number, values)] in ([*range(n, n + len(values))] for n in (0, 1))
        if not (numbered and column < core[0]):
            warnings.append(header.no_name(column))
    # Past a blank column there may be more of the table, or only a note beside it.
    beside = [
        column
        for column in header.names
        if column not in core and 2 * view.values_at(column, rows).count(None) < len(rows)
    ]
    return Records(header, sorted([*core, *beside]), rows, tuple(warnings))


@lru_cache(maxsize=4096, typed=True)
def _label(cell: Value) -> str:
    return "" if typed.is_missing(cell) else typed.as_label(cell)


def _number(cell: Value, column: str) -> float | None:
    parts = column.split("_")
    if "year" in parts and (year := typed.to_year(cell)):
        return year
    if "age" in parts and (age := typed.to_age(cell)):
        return age[0]
    return typed.to_number(cell)
