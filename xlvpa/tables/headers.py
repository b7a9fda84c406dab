"""Finding the header of an input table."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlvpa.spreadsheet.grid import Grid, Value, loose
from xlvpa.tables import words
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.typed import ages_in_full, as_label, is_words, to_age, to_year, years_in_full
from xlvpa.tables.view import View
from xlvpa.tables.words import bare, is_total

_HEADER_ROWS_SEARCHED = 500
_LONGEST_HEADER = 2500
_ROWS_SAMPLED = 5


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
        rows = range(self.row + 1, min(self.row + _ROWS_SAMPLED, self.view.count) + 1)
        blank = (c for c in range(min(self.names) - 1, max(self.names) + 2) if c not in self.names)
        columns = {column: self.view.values_at(column, rows) for column in blank}
        return {column: values for column, values in columns.items() if rows and None not in values}


def _names(cells: dict[int, Value]) -> dict[int, str]:
    labels = ages_in_full(years_in_full(list(cells.values())))
    return dict(zip(cells, map(as_label, labels), strict=True))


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
        candidates += _candidates(View(grid, down=True), table)
    if not candidates:
        return None if any(c.required for c in table.columns) else _first_full_row(View(grid))

    def merit(header: Header) -> tuple[int, ...]:
        return -len(header.missing(table)), len(header.matches), *_looks_right(header)

    return max(candidates, key=merit)


def _looks_right(header: Header) -> tuple[bool, ...]:
    """Breaks ties: a header has values under it, a title has no neighbour, most tables run down."""
    view, places = header.view, [found[0] for found in header.matches.values()]
    filled = any(
        view.value(header.row + step, place) is not None for step in (1, 2) for place in places
    )
    return filled, len(header.names) > 1, not view.down


def _candidates(view: View, table: InputTable) -> list[Header]:
    known = {bare(spelling) for column in table.columns for spelling in column.spellings}
    found = []
    for row in range(1, min(view.count, _HEADER_ROWS_SEARCHED) + 1):
        cells = dict(view.filled(row))
        texts = (value for value in cells.values() if isinstance(value, str))
        if len(cells) <= _LONGEST_HEADER and any(bare(word) in known for word in texts):
            names = _names(cells)
            header = Header(view, row, names, _matches(names, table))
            found.append(_with_second_row(header, table))
    return found


def _with_second_row(header: Header, table: InputTable) -> Header:
    """A word such as "Age" may span several columns, with the ages themselves under it."""
    if header.row == header.view.count or not header.matches:
        return header
    below = dict(header.view.filled(header.row + 1))
    first = min(places[0] for places in header.matches.values())
    if first in below or not below.keys() - header.names.keys() or not _is_scale(below):
        return header
    names = {c: name for c, name in header.names.items() if c < min(below) or c > max(below)}
    names = dict(sorted((names | _names(below)).items()))
    return Header(header.view, header.row + 1, names, _matches(names, table))


def with_blank_corner(grid: Grid, table: InputTable) -> Header | None:
    """Ages or years across the top, and no header over the labels down the side."""
    view, required = View(grid), [column.key for column in table.columns if column.required]
    for row in range(1, min(view.count - 1, _HEADER_ROWS_SEARCHED) + 1):
        cells = dict(view.filled(row))
        corner = min(cells, default=0) - 1
        if len(required) == 1 and _is_scale(cells) and view.value(row + 1, corner) is not None:
            names = {corner: required[0]} | _names(cells)
            return Header(view, row, names, {required[0]: [corner]})
    return None


def _is_scale(cells: dict[int, Value]) -> bool:
    """Whether the cells are a run of ages or years, with perhaps a total."""
    labels = [label for label in _names(cells).values() if not is_total(label)]
    steps = [to_year(label) or (to_age(label) or (None,))[0] for label in labels]
    if len(steps) < 2 or steps[0] is None:
        return False
    return steps == [*range(steps[0], steps[0] + len(steps))]


def _matches(names: dict[int, str], table: InputTable) -> dict[str, list[int]]:
    """A column's own key and label come before its aliases, and before those of any other."""
    matches: dict[str, list[int]] = {}
    for column in table.columns:
        if column.header and (found := columns_named(names, [column.header])):
            matches[column.key] = found
    free = {p: name for p, name in names.items() if not any(p in at for at in matches.values())}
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
    rows = [dict(view.filled(row)) for row in range(1, min(view.count, _HEADER_ROWS_SEARCHED) + 1)]
    widest = max(map(len, rows), default=0)
    for row, cells in enumerate(rows, start=1):
        if cells and len(cells) > widest / 2 and not is_note(list(cells.values())):
            return Header(view, row, _names(cells), {})
    return None


def all_words(values: Sequence[Value]) -> bool:
    return all(map(is_words, values))


def is_note(values: Sequence[Value]) -> bool:
    return words.is_note(values[0]) and all_words(values)
