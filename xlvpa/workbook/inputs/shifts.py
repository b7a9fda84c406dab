"""Naming the rows or columns that have pushed the top of `data input` out of place."""

from collections.abc import Iterator
from itertools import product

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid, address
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs.data_input import read_frame

_MOST_ROWS, _MOST_COLUMNS = 10, 5


def shift_of(grid: Grid) -> Iterator[Problem]:
    """For a sheet whose sizes cannot be read: the least shift at which they can, if any."""
    # The whole sheet may have moved, or only the part from a later row of sizes on.
    whole = product([at.FIRST_YEAR], range(_MOST_ROWS + 1), range(_MOST_COLUMNS + 1))
    part = product([at.FIRST_AGE, at.FLEETS], range(1, _MOST_ROWS + 1), [0])
    for (row, column), down, right in (*whole, *part):
        if _has_frame(grid, row, down, right):
            home, found = address(row, column), address(row + down, column + right)
            text = Text(
                f"'{grid.name}' seems to be shifted by {down} row(s) and {right} column(s): what "
                f"belongs in {home} is in {found}. It is read by address, so delete the rows or "
                "columns that were added before that cell.",
                f"'{grid.name}' の位置が {down} 行・{right} 列ずれているようです（{home} に入る値が"
                f" {found} にあります）。このシートはセルの番地で読むため、手前に追加された行や列を"
                "削除してください。",
            )
            yield Problem(text, grid.name, found)
            return


def _has_frame(grid: Grid, first_row: int, down: int, right: int) -> bool:
    last_row, last_column = at.FLEETS[0], at.M[1]
    moved = Area(first_row + down, 1 + right, last_row + down, last_column + right)
    try:
        read_frame(
            Grid("", grid.within(Area(1, 1, first_row - 1, last_column)) + grid.within(moved))
        )
    except InputError:
        return False
    return True
