"""Plainly labelled numbers that may go with a catch table: M, weights, maturity and indices."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Value
from xlvpa.tables.typed import to_number
from xlvpa.tables.view import Cell
from xlvpa.tables.words import plain

#: With the name that a stock has for each.
BIOLOGY = {kind: kind.name.lower() for kind in (Kind.WEIGHT, Kind.CATCH_WEIGHT, Kind.MATURITY)}
BIOLOGY = {Kind.M: "M"} | BIOLOGY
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
    #: Why it may not be what its label says.
    doubt: Text | None = None
    #: False if its ages are bare numbers, which must then be exactly those of the catch.
    ages_stated: bool = True
    #: Set by `at`.
    values: Floats = field(default_factory=lambda: np.empty(0))

    @cached_property
    def area(self) -> Area:
        return Area.around(self.cells.values())

    @property
    def reference(self) -> str:
        return self.sheet.reference(self.area)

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

    def at(self, ages: Sequence[int], years: Sequence[int]) -> "Source":
        """With the `values` of those places."""
        grid, read = self.sheet.grid, m_in if self.kind is Kind.M else to_number
        rows = [[cell and read(grid[cell]) for cell in row] for row in self.places(ages, years)]
        return replace(self, values=np.array(rows, dtype=float))


def m_in(value: Value) -> float | None:
    """A number, or the one value of M that some words state."""
    return stated_m(value) if isinstance(value, str) and stated_m(value) else to_number(value)


@lru_cache(maxsize=4096)
def stated_m(text: str) -> float | None:
    stated = set(_M_IN_WORDS.findall(plain(text)))
    return float(stated.pop()) if len(stated) == 1 else None


def source_of(table: AgeYearTable) -> Source:
    near = [t.text for t in table.titles if t.kind in (table.kind, Kind.UNKNOWN)]
    cells: dict[Key, Cell] = {(age, year): cell for (age, year), cell in table.cells.items()}
    return Source(table.sheet, table.kind, table.title, cells, " ".join([table.title.text, *near]))
