"""An input table as it stands in a sheet, a text file or a range."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.options import Kind, number
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value, address
from xlvpa.tables import headers
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.headers import Header
from xlvpa.tables.missing_columns import missing_columns, no_name
from xlvpa.tables.record_rows import record_rows
from xlvpa.tables.typed import (
    ages_in_full,
    as_label,
    is_datum,
    is_missing,
    plus_age_of,
    to_age,
    to_number,
    to_year,
    years_in_full,
)
from xlvpa.tables.view import Cell, View

_LAST_YEAR = 2500


@dataclass(frozen=True)
class Records:
    """A table as it was found. A column is named by its key or by its header as typed."""

    table: InputTable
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
        declared = {place for places in self.header.matches.values() for place in places}
        return tuple(self.header.names[c] for c in self.columns if c not in declared)

    @property
    def numeric_headers(self) -> list[str]:
        """Those of `other_headers` that have numbers under them."""
        return [header for header in self.other_headers if any(map(is_datum, self._cells(header)))]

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
        places = self._places(column)
        if any(c.key == column and not c.required for c in self.table.columns):
            view = self.header.view
            return any(view.value(row, place) is not None for place in places for row in self.rows)
        return bool(places)

    def name(self, column: str) -> str:
        return self.header.names[self._place(column)]

    def numbers(
        self,
        column: str,
        *,
        low: float | None = None,
        high: float | None = None,
        above: bool = False,
        gaps: bool = False,
    ) -> Floats:
        """With `gaps`, a missing value is NaN. A year or age may be typed as 平成7年 or 3歳."""
        cells = self._cells(column)
        values = np.array([c if type(c) is float else _number(c, column) for c in cells], float)
        low, high = -np.inf if low is None else low, np.inf if high is None else high
        within = ((values > low) if above else (values >= low)) & (values <= high)
        bad = ~(within & np.isfinite(values))
        bad[bad] = [not (gaps and is_missing(cells[at])) for at in np.flatnonzero(bad)]
        self.refuse(bad, column, give(number(low, high, above=above)))
        return values

    def labels(self, column: str, *, gaps: bool = False) -> list[str]:
        """The cells as text, with 2.0 as "2". With `gaps`, a missing value is ""."""
        cells = self._cells(column)
        bad = [isinstance(cell, CellError) or not (gaps or _label(cell)) for cell in cells]
        self.refuse(bad, column, Text("Give a value.", "値を入力してください。"))
        return list(map(_label, cells))

    def whole_numbers(self, column: str, *, fill_down: bool = False) -> Integers:
        """Of the column `age` or `year`. With `fill_down`, a label serves the blanks under it."""
        high = limits.AGES if column == "age" else _LAST_YEAR
        gaps = fill_down and not is_missing(self._cells(column)[0])
        values = self.numbers(column, low=0, high=high, gaps=gaps)
        values = values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))]
        remedy = Text("Give a whole number.", "整数を入力してください。")
        self.refuse(values % 1 != 0, column, remedy)
        return values.astype(int)

    def plus_age(self) -> int | None:
        return plus_age_of(map(to_age, set(self._cells("age"))))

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
            return years_in_full(cells)
        return ages_in_full(cells) if "age" in column.split("_") else cells

    def _places(self, column: str) -> list[int]:
        if column in self.header.matches:
            return self.header.matches[column]
        if any(declared.key == column for declared in self.table.columns):
            return []
        every = self.header.names
        own = {place: every[place] for place in self.columns}
        return headers.columns_named(own, [column]) or headers.columns_named(every, [column])

    def _place(self, column: str) -> int:
        places = self._places(column)
        if not places:
            declared = [c for c in self.table.columns if c.key == column]
            wanted = declared or [Column(column, Text.of(column))]
            raise InputError(
                missing_columns(self.grid, wanted, self.header, can_name=bool(declared))
            )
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


def give(kind: Kind) -> Text:
    """The remedy for a cell that is not of this kind."""
    return Text(f"Give {kind.expects.en}.", f"{kind.expects.ja}を入力してください。")


def fits(grid: Grid, table: InputTable) -> bool:
    """Whether the grid has the table's columns, with something under them."""
    header = headers.find_header(grid, table)
    if header is None or not header.matches or header.missing(table):
        return False
    # Where no column is required, one stray header must not make a sheet fit.
    if not any(c.required for c in table.columns) and len(header.matches) < len(table.columns):
        return False
    return bool(read_records(table, header).rows)


def is_blank(grid: Grid, table: InputTable) -> bool:
    """Whether the grid is empty, or an input sheet that has not been filled in."""
    header = headers.find_header(grid, table)
    if header is None or header.missing(table):
        return next(grid.filled(), None) is None
    return not read_records(table, header).rows


def find_records(grid: Grid, table: InputTable, *, in_order: bool = False) -> Records:
    """Find the table. With `in_order`, a range with no header has the columns as declared."""
    header = headers.find_header(grid, table)
    if header is None or not header.matches:
        header = (_no_header(grid, table) if in_order else None) or header
        header = header or headers.with_blank_corner(grid, table)
    if header is None or header.missing(table):
        seen = header or headers.find_header(grid, InputTable(table.sheet, table.title, ()))
        wanted = header.missing(table) if header else [c for c in table.columns if c.required]
        if wanted:
            raise InputError(missing_columns(grid, wanted, seen))
    records = read_records(table, header) if header else None
    if records is None or not records.rows:
        empty = Text(
            f"'{grid.name}' has no data. Enter one record in each row under the header.",
            f"'{grid.name}' にデータがありません。見出しの下に1行ずつ入力してください。",
        )
        raise InputError(Problem(empty, grid.name, "A1"))
    return records


def _no_header(grid: Grid, table: InputTable) -> Header | None:
    fewest = sum(column.required for column in table.columns)
    for view in (View(grid), View(grid, down=True)):
        width = grid.height if view.down else grid.width
        if view.value(1, 1) is not None and fewest <= width <= len(table.columns):
            if headers.all_words(list(dict(view.filled(1)).values())):
                return None
            declared = [c for c in table.columns if c.required or width > fewest]
            names = dict(enumerate((column.key for column in declared[:width]), start=1))
            return Header(view, 0, names, {key: [place] for place, key in names.items()})
    return None


def read_records(table: InputTable, header: Header) -> Records:
    view = header.view
    if view.count - header.row > limits.RECORDS:
        raise InputError.saying(
            f"'{view.grid.name}' has {view.count:,} rows. xlvpa takes {limits.RECORDS:,}.",
            f"'{view.grid.name}' は {view.count:,} 行あります。"
            f"扱えるのは {limits.RECORDS:,} 行までです。",
        )
    core = _unbroken_columns(header)
    rows, warnings = record_rows(table, header, core)
    for column, values in header.unheaded().items() if header.matches else ():
        # R and pandas write the numbers of the rows under an empty header.
        numbered = [*map(to_number, values)] in ([*range(n, n + len(values))] for n in (0, 1))
        if not (numbered and column < core[0]):
            warnings.append(no_name(header, column))
    # Past a blank column there may be more of the table, or only a note beside it.
    beside = [
        column
        for column in header.names
        if column not in core and 2 * view.values_at(column, rows).count(None) < len(rows)
    ]
    return Records(table, header, sorted([*core, *beside]), rows, tuple(warnings))


def _unbroken_columns(header: Header) -> list[int]:
    matched = [places[0] for places in header.matches.values()] or [min(header.names)]
    left, right = min(matched), max(matched)
    while left - 1 in header.names:
        left -= 1
    while right + 1 in header.names:
        right += 1
    return [column for column in header.names if left <= column <= right]


@lru_cache(maxsize=4096, typed=True)
def _label(cell: Value) -> str:
    return "" if is_missing(cell) else as_label(cell)


def _number(cell: Value, column: str) -> float | None:
    parts = column.split("_")
    if "year" in parts and (year := to_year(cell)):
        return year
    if "age" in parts and (age := to_age(cell)):
        return age[0]
    return to_number(cell)
