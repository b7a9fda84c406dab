"""Plainly labelled numbers that may go with a catch table: M, weights, maturity and indices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from xlvpa.convert.search.axes import Run
from xlvpa.convert.search.classify import own_title
from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.table import AgeYearTable, Cell, reference
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.spreadsheet.grid import Area, Value, address
from xlvpa.tables.typed import to_number
from xlvpa.tables.words import plain, says_age

#: With the name that a stock has for each.
BIOLOGY = {kind: kind.name.lower() for kind in (Kind.WEIGHT, Kind.CATCH_WEIGHT, Kind.MATURITY)}
BIOLOGY = {Kind.M: "M"} | BIOLOGY
_LARGEST_M = 5
_LONGEST_LABEL = 40
_M_IN_WORDS = re.compile(
    r"(?:(?<![a-z/*^+\-])m|自然死亡係数|natural mortality)\)? ?[=:] ?(\d*\.\d+|\d)"
    r"(?![\d.,]| ?[/*×~〜-] ?\d)"
)

Key = tuple[int | None, int | None]


@dataclass(frozen=True, eq=False)
class Source:
    """Cells by age and year; None stands for every age, or every year."""

    sheet: Sheet
    kind: Kind
    title: Title
    cells: Mapping[Key, Cell]
    #: All the words that describe it, which may hold a unit.
    description: str = ""
    #: The youngest and oldest age of an index, where its labels say so.
    covers: tuple[int, int] | None = None

    @cached_property
    def area(self) -> Area:
        return Area.around(self.cells.values())

    @property
    def reference(self) -> str:
        return reference(self.sheet.name, self.area)

    @property
    def ages(self) -> set[int]:
        return {age for age, _ in self.cells if age is not None}

    @property
    def years(self) -> set[int]:
        return {year for _, year in self.cells if year is not None}

    def places(self, ages: Sequence[int], years: Sequence[int]) -> list[list[Cell | None]]:
        """One row unless it is by age, and one column unless it is by year."""
        across: Sequence[int | None] = years if self.years else [None]
        down: Sequence[int | None] = ages if self.ages else [None]
        return [[self.cells.get((age, year)) for year in across] for age in down]

    def at(self, ages: Sequence[int], years: Sequence[int]) -> Floats:
        grid, read = self.sheet.grid, _m_in if self.kind is Kind.M else to_number
        rows = self.places(ages, years)
        return np.array([[cell and read(grid[cell]) for cell in row] for row in rows], dtype=float)


def _m_in(value: Value) -> float | None:
    """A number, or the one value of M that some words state."""
    return _stated_m(value) if isinstance(value, str) and _stated_m(value) else to_number(value)


@lru_cache(maxsize=4096)
def _stated_m(text: str) -> float | None:
    stated = set(_M_IN_WORDS.findall(plain(text)))
    return float(stated.pop()) if len(stated) == 1 else None


def biology(sheet: Sheet, tables: Sequence[AgeYearTable]) -> list[Source]:
    """M, weights and maturity: as tables, as lists by age, and M as a single value."""
    found = [source_of(table) for table in tables if table.kind in BIOLOGY]
    taken = {cell for table in tables for cell in table.cells.values()}
    for down, lines in sheet.lines.items():
        for line in range(1, lines.count + 1):
            for ages in sheet.ages(down, line):
                if lines.cell(line, ages.places[1]) not in taken:
                    found += _lists_by_age(sheet, down, ages, taken)
    taken |= {cell for source in found for cell in source.cells.values()}
    return found + [m for m in _single_values_of_m(sheet) if m.cells[None, None] not in taken]


def source_of(table: AgeYearTable) -> Source:
    title = own_title(table) or Title(table.sheet.name)
    near = [t.text for t in table.titles if t.kind in (table.kind, Kind.UNKNOWN)]
    cells: dict[Key, Cell] = {(age, year): cell for (age, year), cell in table.cells.items()}
    return Source(table.sheet, table.kind, title, cells, " ".join([title.text, *near]))


def _lists_by_age(sheet: Sheet, down: bool, ages: Run, taken: set[Cell]) -> Iterator[Source]:
    lines, blank = sheet.lines[down], 0
    if not (ages.marked or says_age(lines.text(ages.line, ages.places[0] - 1))):
        return
    for line in range(ages.line + 1, lines.count + 1):
        cells = sheet.under(down, line, ages)
        numbers = sheet.count_numbers(cells.values())
        blank = 0 if numbers else blank + 1
        if blank > 2 or any(ages.overlaps(run) and run.marked for run in sheet.ages(down, line)):
            return
        if numbers >= 2 and taken.isdisjoint(cells.values()):
            yield from _named_list(sheet, down, line, ages)


def _named_list(sheet: Sheet, down: bool, line: int, ages: Run) -> Iterator[Source]:
    cells, before = sheet.under(down, line, ages), ages.places[0] - 1
    labels = sheet.labels(down, line, before + 1)
    if line == ages.line + 1 and not labels:
        # A list of two lines is named by the title over it.
        corner = sheet.lines[down].cell(ages.line, before)
        labels = sheet.titles(Area.around(cells.values()), *corner)[:2]
    title = next((label for label in labels if label.kind is not Kind.UNKNOWN), None)
    if title and title.kind in BIOLOGY:
        keyed: dict[Key, Cell] = {(age, None): cell for age, cell in cells.items()}
        yield Source(sheet, title.kind, title, keyed, " ".join(t.text for t in labels))


def _single_values_of_m(sheet: Sheet) -> Iterator[Source]:
    grid = sheet.grid
    for row, column, value in grid.filled():
        if not isinstance(value, str):
            continue
        title, cell = Title(value, address(row, column)), None
        if _stated_m(value):
            cell = row, column
        elif len(value) <= _LONGEST_LABEL and title.kind is Kind.M:
            cell = _lone_number(sheet, row, column, 0, 1) or _lone_number(sheet, row, column, 1, 0)
        if cell and 0 < (_m_in(grid[cell]) or 0) <= _LARGEST_M:
            yield Source(sheet, Kind.M, title, {(None, None): cell})


def _lone_number(sheet: Sheet, row: int, column: int, down: int, across: int) -> Cell | None:
    """The number that follows a label, unless it is the start of a list."""
    for step in range(1, 4 if across else 2):
        cell = row + down * step, column + across * step
        value = sheet.grid[cell]
        if to_number(value) is not None:
            following = sheet.grid[cell[0] + down, cell[1] + across]
            return cell if to_number(following) is None else None
        if value is not None and plain(str(value)) not in ("=", ":", "m", "m =", "m="):
            break
    return None
