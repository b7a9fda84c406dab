"""Cells and ranges that know their sheet."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from xlvpa.spreadsheet.grid import Area, address


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    def seen_from(self, sheet: str) -> str:
        """The address, with the sheet's name only when it is another sheet."""
        place = address(self.row, self.column)
        return place if sheet == self.sheet else f"{quoted(self.sheet)}!{place}"

    def __str__(self) -> str:
        return self.seen_from("")


@dataclass(frozen=True)
class Range:
    sheet: str
    area: Area

    @property
    def shape(self) -> tuple[int, int]:
        return self.area.height, self.area.width

    @cached_property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def __contains__(self, cell: Cell) -> bool:
        return self.area.holds(cell.row, cell.column) and cell.sheet == self.sheet

    @cached_property
    def first(self) -> Cell:
        return Cell(self.sheet, self.area.top, self.area.left)

    def cells(self) -> list[Cell]:
        return [Cell(self.sheet, row, column) for row, column in self.area.cells()]

    def seen_from(self, sheet: str) -> str:
        return str(self.area) if sheet == self.sheet else f"{quoted(self.sheet)}!{self.area}"

    def __str__(self) -> str:
        return self.seen_from("")
