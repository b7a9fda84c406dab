"""The numbers of a workbook that went into nothing, so that none is dropped in silence."""

from collections.abc import Iterator, Sequence
from itertools import count, repeat, takewhile
from typing import NamedTuple

from xlvpa.convert.search.sheet import Sheet, Title, is_words
from xlvpa.convert.search.sources import Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.spreadsheet.grid import Area, Value
from xlvpa.tables.typed import to_number
from xlvpa.tables.view import Cell
from xlvpa.tables.words import heads_ages, heads_years, is_sum, is_total, plain, weight_unit

Found = AgeYearTable | Source
_RESULTS = (Kind.NUMBERS, Kind.BIOMASS, Kind.F, Kind.YIELD, Kind.DERIVED)


class Block(NamedTuple):
    """Numbers that stand together."""

    sheet: Sheet
    reference: str
    #: The words next to them, or else the name of the sheet.
    labels: list[Title]

    @property
    def is_result(self) -> bool:
        named = [label for label in self.labels if label.cell] or self.labels
        return all(label.kind in _RESULTS or is_total(label.text) for label in named)


def not_taken(seen: Sequence[Found], taken: Sequence[Found]) -> Iterator[Block]:
    """The tables and sources that share no cell with what was taken, or with each other."""
    cells = {(one.sheet, cell) for one in taken for cell in one.cells.values()}
    for one in seen:
        if cells.isdisjoint(own := {(one.sheet, cell) for cell in one.cells.values()}):
            cells |= own
            yield Block(one.sheet, one.reference, [one.title])


def loose_blocks(sheet: Sheet, found: Sequence[Found]) -> Iterator[Block]:
    """Those that are in no table or source, and are neither totals nor labels."""
    left = {(row, column) for row, column, value in sheet.grid.filled() if _is_number(value)}
    left -= {cell for one in found if one.sheet is sheet for cell in one.cells.values()}
    left -= _years_and_ages(sheet, found) | _totals(sheet, left)
    for cell in sorted(left):
        if cell in left:
            area = Area.around(_take_touching(cell, left))
            yield Block(sheet, sheet.reference(area), _labels(sheet, area) or [sheet.title])


def _is_number(value: Value) -> bool:
    """A weight that is typed with its unit, as 45g, is never taken, and so must be listed."""
    if isinstance(value, str) and (unit := weight_unit(value)):
        value = plain(value).removesuffix(unit)
    return isinstance(value, float) or (to_number(value) is not None and not is_words(value))


def _totals(sheet: Sheet, numbers: set[Cell]) -> set[Cell]:
    cells: set[Cell] = set()
    for row, column, value in sheet.grid.filled():
        if is_sum(value):
            cells.update(takewhile(numbers.__contains__, zip(repeat(row), count(column + 1))))
            cells.update(takewhile(numbers.__contains__, zip(count(row + 1), repeat(column))))
    return cells


def _years_and_ages(sheet: Sheet, found: Sequence[Found]) -> set[Cell]:
    runs = (*sheet.years, *sheet.ages)
    cells = {run.lines.cell(run.line, place) for run in runs for place in run.places}
    lists = (one for one in found if isinstance(one, AgeYearTable) and not one.label_column)
    for top in {table.header_row for table in lists if table.sheet is sheet}:
        for column, header in sheet.rows.filled(top):
            if heads_years(str(header)) or heads_ages(str(header)):
                cells |= {(row, column) for row in range(top, sheet.grid.height + 1)}
    return cells


def _take_touching(first: Cell, cells: set[Cell]) -> list[Cell]:
    cells.remove(first)
    block = [first]
    for row, column in block:
        near = {(row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)} & cells
        cells -= near
        block += near
    return block


def _labels(sheet: Sheet, area: Area) -> list[Title]:
    rows, columns = area.rows, area.columns
    beside = (sheet.labels(sheet.rows, row, area.left) for row in rows)
    over = (sheet.labels(sheet.columns, column, area.top) for column in columns)
    labels = [near[0] for near in (*beside, *over) if near]
    if area.top < area.bottom and not any(label.kind is not Kind.UNKNOWN for label in labels):
        over_all = sheet.titles(area, area.top - 1, area.left - 1)[:3]
        labels = [title for title in over_all if title.kind is not Kind.UNKNOWN][:1] + labels
    return labels
