"""The values of a sheet, and a workbook of such sheets. Rows and columns count from 1."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from itertools import product
from typing import Any

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text

MOST_CELLS_NAMED = 30
_SPACING = re.compile(r"[\s_\u200b\ufeff]+")


@dataclass(frozen=True)
class CellError:
    """An error value such as #DIV/0!, kept apart so that it is never taken for a blank."""

    code: str

    def __str__(self) -> str:
        return self.code


#: Dates are their serial numbers, and an empty cell is None.
Value = float | str | bool | CellError | None


@cache
def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, remainder = divmod(column - 1, 26)
        letters = chr(ord("A") + remainder) + letters
    return letters


def address(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"


def position(cell: str) -> tuple[int, int]:
    """The row and column of an address such as `B4` or `$B$4`."""
    match = re.fullmatch(r"\$?([A-Z]{1,3})\$?([1-9]\d*)", cell.strip().upper())
    if not match:
        raise ValueError(f"not a cell address: {cell!r}")
    column = 0
    for letter in match[1]:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(match[2]), column


@dataclass(frozen=True)
class Area:
    """A rectangle of cells, both corners included."""

    top: int
    left: int
    bottom: int
    right: int

    @staticmethod
    def parse(cells: str) -> "Area":
        first, _, last = cells.partition(":")
        (top, left), (bottom, right) = position(first), position(last or first)
        return Area(min(top, bottom), min(left, right), max(top, bottom), max(left, right))

    @staticmethod
    def cell(row: int, column: int) -> "Area":
        return Area(row, column, row, column)

    @staticmethod
    def around(cells: Iterable[tuple[int, int]]) -> "Area":
        rows, columns = zip(*cells, strict=True)
        return Area(min(rows), min(columns), max(rows), max(columns))

    @property
    def rows(self) -> range:
        return range(self.top, self.bottom + 1)

    @property
    def columns(self) -> range:
        return range(self.left, self.right + 1)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def slices(self) -> tuple[slice, slice]:
        """Its place in an array whose first element is A1."""
        return slice(self.top - 1, self.bottom), slice(self.left - 1, self.right)

    def cells(self) -> Iterator[tuple[int, int]]:
        return product(self.rows, self.columns)

    def blank(self) -> list[list[Any]]:
        return [[None] * self.width for _ in self.rows]

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def overlap(self, other: "Area") -> "Area | None":
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        return Area(top, left, bottom, right) if top <= bottom and left <= right else None

    def __str__(self) -> str:
        first, last = address(self.top, self.left), address(self.bottom, self.right)
        return first if first == last else f"{first}:{last}"


class Grid:
    """The values of a sheet, a text file or a range. `rows[0][0]` is A1; rows may be ragged."""

    def __init__(self, name: str, rows: Sequence[Sequence[Value]]) -> None:
        self.name = name
        self.rows = rows
        self.height = len(rows)
        self.width = max(map(len, rows), default=0)

    def __getitem__(self, cell: tuple[int, int]) -> Value:
        row, column = cell
        if 1 <= row <= self.height and 1 <= column <= len(self.rows[row - 1]):
            value = self.rows[row - 1][column - 1]
            return None if isinstance(value, str) and not value.strip() else value
        return None

    def within(self, area: Area) -> list[list[Value]]:
        return [[self[row, column] for column in area.columns] for row in area.rows]

    def filled(self) -> Iterator[tuple[int, int, Value]]:
        """Row, column and value of each cell that is not blank."""
        for row, values in enumerate(self.rows, start=1):
            for column, value in enumerate(values, start=1):
                if value is not None and self[row, column] is not None:
                    yield row, column, value

    def place(self, cells: Area | str) -> str:
        """As a message names them, such as `'VPA'!B4`."""
        return f"'{self.name}'!{cells}"

    def parsed(self, row: int, column: int, parse: Callable[[Value], Any]) -> Any:
        """What `parse` makes of a cell. If it refuses the value, the fault names the cell."""
        try:
            return parse(self[row, column])
        except InputError as error:
            raise InputError(self.problem(row, column, error.problems[0].text)) from None

    def problem(self, row: int, column: int, remedy: Text) -> Problem:
        """A fault in one cell: its sheet, address and value, then the remedy."""
        cell, value = address(row, column), self[row, column]
        where = self.place(cell)
        if value is None:
            found = Text(f"{where} is empty. ", f"{where} が空欄です。")
        else:
            shown = f"{value:.15g}" if isinstance(value, float) else str(value)[:60]
            found = Text(f'{where} holds "{shown}". ', f"{where} の値は「{shown}」です。")
        return Problem(found + remedy, self.name, cell)

    def problems(self, cells: Sequence[Sequence[int]], remedy: Text) -> list[Problem]:
        """The same fault in each cell, or in the first few if there are many."""
        found = [self.problem(row, column, remedy) for row, column in cells[:MOST_CELLS_NAMED]]
        if more := len(cells) - len(found):
            words = Text(
                f"{more} more cells in '{self.name}' have the same fault.",
                f"'{self.name}' のほかの {more} 個のセルにも同じ問題があります。",
            )
            found.append(Problem(words, self.name))
        return found


@lru_cache(maxsize=4096)
def loose(name: str) -> str:
    """A name without the differences that typing brings: case, width, spaces and underscores."""
    return _SPACING.sub("", unicodedata.normalize("NFKC", name)).casefold()


class Book:
    """Sheets by name, each read only when it is first asked for."""

    def __init__(self, loaders: Mapping[str, Callable[[], Grid]]) -> None:
        self._loaders = loaders
        self._grids: dict[str, Grid] = {}
        self.names = tuple(loaders)

    @staticmethod
    def of(grids: Iterable[Grid]) -> "Book":
        by_name = {grid.name: grid for grid in grids}
        return Book({name: partial(by_name.__getitem__, name) for name in by_name})

    def __iter__(self) -> Iterator[Grid]:
        return map(self.sheet, self.names)

    def actual_name(self, name: str) -> str | None:
        """The sheet's name as the user spelt it."""
        if name in self.names:
            return name
        matches = [actual for actual in self.names if loose(actual) == loose(name)]
        if len(matches) > 1:
            raise InputError.saying(
                f"The sheets {matches} could each be '{name}'. Rename all but one.",
                f"シート {matches} のどれが '{name}' か決められません。"
                "1つを残して名前を変えてください。",
            )
        return matches[0] if matches else None

    def find(self, name: str) -> Grid | None:
        actual = self.actual_name(name)
        if actual is None:
            return None
        if actual not in self._grids:
            self._grids[actual] = self._loaders[actual]()
        return self._grids[actual]

    def or_empty(self, name: str) -> Grid:
        """For a sheet whose absence means the same as its being blank."""
        return self.find(name) or Grid(name, [])

    def sheet(self, name: str) -> Grid:
        grid = self.find(name)
        if grid is None:
            listed = ", ".join(f"'{actual}'" for actual in self.names)
            raise InputError.saying(
                f"There is no sheet '{name}', only {listed}. Add or rename a sheet.",
                f"シート '{name}' がありません（あるのは {listed}）。"
                "シートを追加するか、名前を変えてください。",
            )
        return grid
