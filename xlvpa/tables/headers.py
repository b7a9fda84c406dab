"""Finding the header of a table of records, and saying what is wrong with it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Grid, Value, address
from xlvpa.tables import words
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.typed import (
    ages_in_full,
    as_label,
    is_datum,
    is_words,
    to_age,
    to_year,
    years_in_full,
)
from xlvpa.tables.view import View

_HEADER_ROWS_SEARCHED = 500
_LONGEST_HEADER = 2500
_ROWS_SAMPLED = 5
_MOST_HEADERS_NAMED = 20


@dataclass(frozen=True)
class Header:
    table: InputTable
    view: View
    row: int
    #: The words over each column.
    names: dict[int, str]
    #: For each declared column that was found, the columns that could be it.
    matches: dict[str, list[int]]

    @property
    def missing(self) -> list[Column]:
        return [column for column in self.table.required_columns if column.key not in self.matches]

    @property
    def others(self) -> dict[int, str]:
        """Those of `names` that are not declared columns."""
        declared = {place for places in self.matches.values() for place in places}
        return {place: name for place, name in self.names.items() if place not in declared}

    def unbroken_columns(self) -> list[int]:
        """Those that were found, and their neighbours as far as a blank header."""
        matched = [places[0] for places in self.matches.values()] or [min(self.names)]
        left, right = min(matched), max(matched)
        while left - 1 in self.names:
            left -= 1
        while right + 1 in self.names:
            right += 1
        return [column for column in self.names if left <= column <= right]

    def unheaded(self) -> dict[int, list[Value]]:
        """The first values of each column in or beside the table that has values but no header."""
        rows = range(self.row + 1, min(self.row + _ROWS_SAMPLED, self.view.count) + 1)
        blank = (c for c in range(min(self.names) - 1, max(self.names) + 2) if c not in self.names)
        columns = {column: [self.view.value(row, column) for row in rows] for column in blank}
        return {
            column: values
            for column, values in columns.items()
            if values and (None not in values or self._is_gap_with_numbers(column))
        }

    def _is_gap_with_numbers(self, column: int) -> bool:
        """Between two headers, even a few numbers are the table's: blanks may stand for 0."""
        below = range(self.row + 1, self.view.count + 1)
        is_gap = column - 1 in self.names and column + 1 in self.names
        return is_gap and any(map(is_datum, self.view.values_at(column, below)))

    def no_name(self, column: int) -> Text:
        where = self.view.grid.place(address(*self.view.cell(self.row, column)))
        return Text(
            f"The header in {where} is empty, so its values were not read. Type their name there.",
            f"{where} の見出しが空欄のため、その値は読んでいません。見出しを入力してください。",
        )


def find_header(grid: Grid, table: InputTable) -> Header | None:
    """The row, or else the column, that names most of the table's columns."""
    candidates = list(_candidates(View(grid), table))
    if not any(len(header.matches) > 1 and not header.missing for header in candidates):
        candidates += _candidates(View(grid, down=True), table)
    if not candidates:
        return None if table.required_columns else first_full_row(grid, table)
    return max(candidates, key=_merit)


def _merit(header: Header) -> tuple[int, ...]:
    """In a tie: a header has values under it, a title has no neighbour, most tables run down."""
    view, places = header.view, [found[0] for found in header.matches.values()]
    filled = any(
        view.value(header.row + step, place) is not None for step in (1, 2) for place in places
    )
    return -len(header.missing), len(header.matches), filled, len(header.names) > 1, not view.down


def _first_rows(view: View) -> Iterator[tuple[int, dict[int, Value]]]:
    for row in range(1, min(view.count, _HEADER_ROWS_SEARCHED) + 1):
        yield row, dict(view.filled(row))


def _names(cells: dict[int, Value]) -> dict[int, str]:
    labels = ages_in_full(years_in_full(list(cells.values())))
    return dict(zip(cells, map(as_label, labels), strict=True))


def _candidates(view: View, table: InputTable) -> Iterator[Header]:
    known = table.known_headers
    for row, cells in _first_rows(view) if known else ():
        texts = (value for value in cells.values() if isinstance(value, str))
        if len(cells) <= _LONGEST_HEADER and not known.isdisjoint(map(words.bare, texts)):
            names = _names(cells)
            yield _with_second_row(Header(table, view, row, names, table.matches(names)))


def _with_second_row(header: Header) -> Header:
    """A word such as "Age" may span several columns, with the ages themselves under it."""
    if header.row == header.view.count or not header.matches:
        return header
    below = dict(header.view.filled(header.row + 1))
    first = min(places[0] for places in header.matches.values())
    if first in below or not below.keys() - header.names.keys() or not _is_scale(below):
        return header
    names = {c: name for c, name in header.names.items() if c < min(below) or c > max(below)}
    names = dict(sorted((names | _names(below)).items()))
    return Header(header.table, header.view, header.row + 1, names, header.table.matches(names))


def _is_scale(cells: dict[int, Value]) -> bool:
    """Whether the cells are a run of ages or years, with perhaps a total."""
    labels = [label for label in _names(cells).values() if not words.is_total(label)]
    steps = [to_year(label) or (to_age(label) or (None,))[0] for label in labels]
    if len(steps) < 2 or steps[0] is None:
        return False
    return steps == [*range(steps[0], steps[0] + len(steps))]


def with_blank_corner(grid: Grid, table: InputTable) -> Header | None:
    """Ages or years across the top, and no header over the labels down the side."""
    view, keys = View(grid), [column.key for column in table.required_columns]
    for row, cells in _first_rows(view) if len(keys) == 1 else ():
        corner = min(cells, default=0) - 1
        if _is_scale(cells) and view.value(row + 1, corner) is not None:
            return Header(table, view, row, {corner: keys[0]} | _names(cells), {keys[0]: [corner]})
    return None


def in_declared_order(grid: Grid, table: InputTable) -> Header | None:
    """For a range that has no header: its columns as they are declared."""
    required = table.required_columns
    for view in (View(grid), View(grid, down=True)):
        if view.value(1, 1) is not None and len(required) <= view.length <= len(table.columns):
            if all_words([value for _, value in view.filled(1)]):
                return None
            declared = table.columns[: view.length] if view.length > len(required) else required
            names = {place: column.key for place, column in enumerate(declared, start=1)}
            return Header(table, view, 0, names, {key: [place] for place, key in names.items()})
    return None


def first_full_row(grid: Grid, table: InputTable) -> Header | None:
    """For a table whose columns are the user's own: the first row about as wide as any."""
    rows = dict(_first_rows(view := View(grid)))
    widest = max(map(len, rows.values()), default=0)
    for row, cells in rows.items():
        if len(cells) > widest / 2 and not is_note(list(cells.values())):
            return Header(table, view, row, _names(cells), {})
    return None


def all_words(values: Sequence[Value]) -> bool:
    return all(map(is_words, values))


def is_note(values: Sequence[Value]) -> bool:
    return words.is_note(values[0]) and all_words(values)


def missing_columns(grid: Grid, wanted: Sequence[Column], seen: Header | None) -> InputError:
    names = Text.join(
        Text(f"'{column.key}'", " または ".join(dict.fromkeys((column.label.ja, column.key))))
        for column in wanted
    )
    headers = [name[:30] for name in seen.names.values()] if seen else ["-"]
    listed = ", ".join(headers[:_MOST_HEADERS_NAMED])
    text = Text(
        f"'{grid.name}' has no column {names.en}. Its headers are: {listed}. "
        "Put each name at the top of its column.",
        f"'{grid.name}' に列（{names.ja}）がありません。今の見出し: {listed}。"
        "各列の先頭にこの名前を入力してください。",
    )
    hints = [*map(seen.no_name, seen.unheaded()), *_suggestion(wanted, seen)] if seen else []
    return InputError(Problem(Text.join([text, *hints], " ", ""), grid.name, "A1"))


def _suggestion(wanted: Sequence[Column], seen: Header) -> Iterator[Text]:
    """How to name the columns without changing the table, with the likeliest headers filled in."""
    free = list(filter(is_words, seen.others.values()))
    pairs = []
    for column in filter(seen.table.columns.__contains__, wanted) if free else ():
        header = column.likeliest(name for name in free if not re.search(r'["$`%!\\\n]', name))
        pairs.append(f"{column.key}={header or 'HEADER'}")
        free = [name for name in free if name != header]
    if pairs:
        quoted = (pair if re.fullmatch(r"[\w.=-]+", pair) else f'"{pair}"' for pair in pairs)
        flags = " ".join(f"--column {pair}" for pair in quoted)
        yield Text(
            f"Or say which header is which (in a workbook, with the option column): {flags}",
            f"または、どの見出しがどの列かを指定します（ブックではオプション column）: {flags}",
        )
