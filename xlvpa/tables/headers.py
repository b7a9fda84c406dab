"""Finding the header of an input table, and telling its records from the rows around them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from xlvpa.spreadsheet.grid import Grid, Value, loose
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.typed import is_missing, to_age, to_number, to_year

_HEADER_ROWS_SEARCHED = 500
_LONGEST_HEADER = 2500
_ROWS_SAMPLED = 5
_UNIT = re.compile(r"[(\[【〔<].*?[)\]】〕>]|[*※†‡]+\d?$")
_BARE_UNIT = re.compile(r"[_ .,/](mm|cm|m|g|kg|t|tons?|tonnes|yrs?|years?)\.?$", re.IGNORECASE)
_ONLY_UNIT = re.compile(
    r"[(\[【〔].*[)\]】〕]|[mck]?[mg]|t|yrs?|years?|%|[千万百]*(尾|トン)|歳|年|-"
)
_TOTAL = re.compile(r"(grand|sub)?(totals?|sum|mean|average)|[合小総累]?計|総合計|平均値?")
_NOTE = re.compile(r"[#*※†‡]|\(?(注|備考|出典|出所|資料|単位)|(notes?|sources?)\b", re.IGNORECASE)


@dataclass(frozen=True)
class View:
    """A grid as it stands or, for a table laid on its side, with rows and columns exchanged."""

    grid: Grid
    on_side: bool = False

    @property
    def height(self) -> int:
        return self.grid.width if self.on_side else self.grid.height

    def place(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.on_side else (row, column)

    def __getitem__(self, cell: tuple[int, int]) -> Value:
        return self.grid[cell[::-1] if self.on_side else cell]

    def column(self, column: int, rows: Sequence[int]) -> list[Value]:
        """As `self[row, column]` for each row, but quick enough for a long table."""
        if column < 1:
            return [None] * len(rows)
        if self.on_side:
            return [self[row, column] for row in rows]
        lines = [self.grid.rows[row - 1] for row in rows]
        cells = [line[column - 1] if column <= len(line) else None for line in lines]
        return [None if isinstance(cell, str) and not cell.strip() else cell for cell in cells]

    def row(self, row: int) -> dict[int, Value]:
        """The cells that are not blank, by column."""
        width = self.grid.height if self.on_side else len(self.grid.rows[row - 1])
        cells = ((column, self[row, column]) for column in range(1, width + 1))
        return {column: value for column, value in cells if value is not None}


@dataclass(frozen=True)
class Header:
    view: View
    row: int
    #: The words over each column.
    names: dict[int, str]
    #: For each declared column that was found, the columns that could be it.
    matches: dict[str, list[int]]

    def missing(self, table: InputTable) -> list[Column]:
        return [c for c in table.columns if c.required and c.key not in self.matches]

    def unheaded(self) -> dict[int, list[Value]]:
        """The first values of each column in or beside the table that has values but no header."""
        rows = range(self.row + 1, min(self.row + _ROWS_SAMPLED, self.view.height) + 1)
        blank = (c for c in range(min(self.names) - 1, max(self.names) + 2) if c not in self.names)
        columns = {column: self.view.column(column, rows) for column in blank}
        return {column: values for column, values in columns.items() if rows and None not in values}


def as_label(value: Value) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


@lru_cache(maxsize=4096)
def bare(name: str) -> str:
    """A header without its unit or footnote mark, and without the differences of typing."""
    plain = _UNIT.sub("", unicodedata.normalize("NFKC", name)).strip()
    return re.sub(r"[-.:]", "", loose(_BARE_UNIT.sub("", plain)))


def columns_named(names: dict[int, str], spellings: Sequence[str]) -> list[int]:
    """The columns that match best: as typed, then loosely, then without a unit."""
    for form in (str, loose, bare):
        wanted = {form(spelling) for spelling in spellings} - {""}
        if found := [column for column, name in names.items() if form(name) in wanted]:
            return found
    return []


def find_header(grid: Grid, table: InputTable) -> Header | None:
    """The row, or else the column, that names most of the table's columns."""
    if not table.columns:
        return _first_full_row(View(grid))
    candidates = _candidates(View(grid), table)
    if not any(len(header.matches) > 1 and not header.missing(table) for header in candidates):
        candidates += _candidates(View(grid, on_side=True), table)
    if not candidates:
        return None if any(c.required for c in table.columns) else _first_full_row(View(grid))

    def merit(header: Header) -> tuple[int, ...]:
        return -len(header.missing(table)), len(header.matches), *_looks_right(header)

    return max(candidates, key=merit)


def _looks_right(header: Header) -> tuple[bool, ...]:
    """Breaks ties: a header has values under it, a title has no neighbour, most tables run down."""
    view, places = header.view, [found[0] for found in header.matches.values()]
    filled = any(view[header.row + step, place] is not None for step in (1, 2) for place in places)
    return filled, len(header.names) > 1, not view.on_side


def _candidates(view: View, table: InputTable) -> list[Header]:
    known = {bare(spelling) for column in table.columns for spelling in column.spellings}
    found = []
    for row in range(1, min(view.height, _HEADER_ROWS_SEARCHED) + 1):
        cells = view.row(row)
        words = (value for value in cells.values() if isinstance(value, str))
        if len(cells) <= _LONGEST_HEADER and any(bare(word) in known for word in words):
            names = {column: as_label(value) for column, value in cells.items()}
            header = Header(view, row, names, _matches(names, table))
            found.append(_with_second_row(header, table))
    return found


def _with_second_row(header: Header, table: InputTable) -> Header:
    """A word such as "Age" may span several columns, with the ages themselves under it."""
    if header.row == header.view.height or not header.matches:
        return header
    below = header.view.row(header.row + 1)
    first = min(places[0] for places in header.matches.values())
    if first in below or not below.keys() - header.names.keys() or not _is_scale(below):
        return header
    names = {c: name for c, name in header.names.items() if c < min(below) or c > max(below)}
    names = dict(sorted((names | {c: as_label(value) for c, value in below.items()}).items()))
    return Header(header.view, header.row + 1, names, _matches(names, table))


def with_blank_corner(grid: Grid, table: InputTable) -> Header | None:
    """Ages or years across the top, and no header over the labels down the side."""
    view, required = View(grid), [column.key for column in table.columns if column.required]
    for row in range(1, min(view.height - 1, _HEADER_ROWS_SEARCHED) + 1):
        cells = view.row(row)
        if len(required) == 1 and _is_scale(cells) and view[row + 1, min(cells) - 1] is not None:
            corner = min(cells) - 1
            names = {corner: required[0]} | {c: as_label(value) for c, value in cells.items()}
            return Header(view, row, names, {required[0]: [corner]})
    return None


def _is_scale(cells: dict[int, Value]) -> bool:
    """Whether the cells are a run of ages or years, with perhaps a total."""
    steps = [
        to_year(value) or (to_age(value) or (None,))[0]
        for value in cells.values()
        if not is_total([value])
    ]
    return (
        len(steps) > 1
        and steps[0] is not None
        and steps == [*range(steps[0], steps[0] + len(steps))]
    )


def _matches(names: dict[int, str], table: InputTable) -> dict[str, list[int]]:
    """A column's own key and label come before its aliases, and before those of any other."""
    matches: dict[str, list[int]] = {}
    free = dict(names)
    for by_alias in (False, True):
        for column in table.columns:
            own = (column.key, column.label.en, column.label.ja)
            spellings = column.aliases if by_alias else own
            if column.key not in matches and (found := columns_named(free, spellings)):
                # "length (mm)" beside "Length" is as likely to be the one that is meant.
                twins = {bare(free[place]) for place in found} if len(spellings[0]) > 1 else set()
                if not any(loose(free[place]) != bare(free[place]) for place in found):
                    found = sorted({*found, *(p for p in free if bare(free[p]) in twins)})
                matches[column.key] = found
                free = {place: name for place, name in free.items() if place not in found}
    return matches


def _first_full_row(view: View) -> Header | None:
    """For a table whose columns are the user's own: the first row about as wide as any."""
    rows = [view.row(row) for row in range(1, min(view.height, _HEADER_ROWS_SEARCHED) + 1)]
    widest = max(map(len, rows), default=0)
    for row, cells in enumerate(rows, start=1):
        if cells and len(cells) > widest / 2 and not is_note(list(cells.values())):
            return Header(view, row, {c: as_label(value) for c, value in cells.items()}, {})
    return None


def _is_words(value: Value) -> bool:
    return (
        isinstance(value, str)
        and not is_missing(value)
        and to_number(value) is None
        and to_year(value) is None
        and to_age(value) is None
    )


def all_words(values: Sequence[Value]) -> bool:
    return all(map(_is_words, values))


def is_total(values: Sequence[Value]) -> bool:
    return isinstance(values[0], str) and bool(_TOTAL.fullmatch(bare(values[0])))


def is_note(values: Sequence[Value]) -> bool:
    first = values[0]
    marked = isinstance(first, str) and _NOTE.match(unicodedata.normalize("NFKC", first).strip())
    return bool(marked) and all_words(values)


def is_units(values: Sequence[Value]) -> bool:
    return all(isinstance(value, str) and _ONLY_UNIT.fullmatch(loose(value)) for value in values)
