"""Numbers by age and year as they stand in a sheet, each with its address."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area
from xlvpa.tables.typed import to_number
from xlvpa.tables.view import Cell
from xlvpa.tables.words import count_unit, weight_unit


@dataclass(eq=False)
class AgeYearTable:
    sheet: Sheet
    #: The row and column of each age and year that has a cell.
    cells: Mapping[tuple[int, int], Cell]
    header_row: int
    label_column: int
    plus: bool = False
    #: Whether the labels themselves say that they are ages.
    ages_marked: bool = False
    #: The words at the start of the age labels, or over them.
    age_heading: str = ""
    #: The word under each year or age that picks this table's numbers, such as 重量.
    subheading: str = ""
    #: Nearest first.
    titles: list[Title] = field(default_factory=list)
    #: Whether each year or age has further numbers that no label explains.
    divided: bool = False
    notes: list[Text] = field(default_factory=list)
    kind: Kind = Kind.UNKNOWN
    #: The evidence for `kind`.
    reason: Text = field(default_factory=lambda: Text.of(""))

    @cached_property
    def ages(self) -> range:
        return range(min(age for age, _ in self.cells), max(age for age, _ in self.cells) + 1)

    @cached_property
    def years(self) -> range:
        return range(min(year for _, year in self.cells), max(year for _, year in self.cells) + 1)

    @cached_property
    def values(self) -> Floats:
        """Ages down and years across, both rising. NaN where there is no number."""
        return self.at(self.ages, self.years)

    @cached_property
    def data(self) -> Area:
        return Area.around(self.cells.values())

    @property
    def area(self) -> Area:
        """The numbers, with the labels that touch them."""
        data = self.data
        top = self.header_row if self.header_row == data.top - 1 else data.top
        left = self.label_column if self.label_column == data.left - 1 else data.left
        return Area(top, left, data.bottom, data.right)

    @property
    def reference(self) -> str:
        return self.sheet.reference(self.area)

    def is_named_by(self, title: Title) -> bool:
        """A remark on M or F above large numbers is no title, nor is a fleet coded C in a list."""
        if not self.label_column and title in self.titles[1:] and len(title.text.strip()) < 3:
            return title.kind is not Kind.UNKNOWN and not title.text.isascii()
        is_rate = title.kind in (Kind.M, Kind.F, Kind.MATURITY)
        return title.kind is not Kind.UNKNOWN and not (is_rate and self.is_large)

    @property
    def is_large(self) -> bool:
        """Too large for a rate, even in percent."""
        return bool(np.nanmax(self.values) > 101)

    @property
    def own_title(self) -> Title | None:
        return next(filter(self.is_named_by, self.titles), None)

    @property
    def title(self) -> Title:
        return self.own_title or self.sheet.title

    @property
    def relevant_titles(self) -> list[Title]:
        """Those that do not name some other kind of table."""
        kinds = (Kind.UNKNOWN, own.kind) if (own := self.own_title) else tuple(Kind)
        return [title for title in (*self.titles, self.sheet.title) if title.kind in kinds]

    @property
    def unit(self) -> str:
        """The unit of numbers that is written nearest to the table."""
        return next(filter(None, (count_unit(title.text) for title in self.relevant_titles)), "")

    @property
    def has_weight_unit(self) -> bool:
        return any(weight_unit(title.text) for title in self.relevant_titles)

    def overlaps(self, other: "AgeYearTable") -> bool:
        return other.sheet is self.sheet and bool({*self.cells.values()} & {*other.cells.values()})

    def at(self, ages: Sequence[int], years: Sequence[int]) -> Floats:
        grid, nowhere = self.sheet.grid, (0, 0)
        rows = [[to_number(grid[self.cells.get((a, y), nowhere)]) for y in years] for a in ages]
        return np.array(rows, dtype=float).reshape(len(ages), len(years))
