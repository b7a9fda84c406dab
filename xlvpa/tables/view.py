"""A sheet read row by row or column by column, so that one reader serves both ways round."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import zip_longest

from xlvpa.spreadsheet.grid import Grid, Value

#: A row and a column.
Cell = tuple[int, int]


class View:
    """A line is a row or, if `down`, a column. Lines, and places along them, count from 1."""

    def __init__(self, grid: Grid, down: bool = False) -> None:
        self.grid, self.down = grid, down
        self.count, self.length = self.cell(grid.height, grid.width)
        self._places: dict[int, list[Value]] = {}

    @cached_property
    def _lines(self) -> Sequence[Sequence[Value]]:
        return list(zip_longest(*self.grid.rows)) if self.down else self.grid.rows

    def cell(self, line: int, place: int) -> Cell:
        return (place, line) if self.down else (line, place)

    def value(self, line: int, place: int) -> Value:
        return self.grid[(place, line) if self.down else (line, place)]

    def text(self, line: int, place: int) -> str:
        value = self.value(line, place)
        return value if isinstance(value, str) else ""

    def filled(self, line: int) -> list[tuple[int, Value]]:
        """The place and value of each cell of a line that is not blank."""
        return [
            (place, value)
            for place, value in enumerate(self._lines[line - 1], start=1)
            if value is not None and not (isinstance(value, str) and not value.strip())
        ]

    def values_at(self, place: int, lines: Iterable[int]) -> list[Value]:
        """As `value(line, place)` for each line, but quick enough for a long table."""
        if place not in self._places:
            cells = [line[place - 1] if 0 < place <= len(line) else None for line in self._lines]
            self._places[place] = [
                None if isinstance(x, str) and not x.strip() else x for x in cells
            ]
        values = self._places[place]
        return [values[line - 1] for line in lines]
