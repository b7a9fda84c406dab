"""A hidden copy of the inputs of the last run, with plain formulas that tell when they change."""

import hashlib
from collections.abc import Iterator

import numpy as np

from xlvpa.core import usual
from xlvpa.spreadsheet.footprint import rectangles
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value, loose
from xlvpa.spreadsheet.page import Formula, Page
from xlvpa.workbook.inputs import bootstrap_data, model_info
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.typed_keys import FORMAT_KEY

ABSENT, CHANGED = "-", "changed"
#: A larger table is watched by its count and its sum, so that typing stays quick.
_MOST_CELLS_COPIED = 20_000
_MOST_PIECES = 8
#: The rows and columns watched beyond a sheet's last. Our calculator, which reads a workbook that
#: has no saved values, visits every cell of a range.
_BEYOND = (300, 40)
_USUAL = {"seed": usual.SEED, "replicates": usual.REPLICATES, "peels": usual.PEELS}


def fingerprint(grid: Grid) -> str:
    """A short word that differs whenever the contents do."""
    cells = list(_telling_cells(grid))
    if not cells:
        return ABSENT
    # Programs differ in the last digits that they save.
    words = (f"{x:.12g}" if isinstance(x, float | int) else str(x) for cell in cells for x in cell)
    joined = "\n".join(words).encode("utf-8", "replace")
    return "x" + hashlib.blake2b(joined, digest_size=4).hexdigest()


def _telling_cells(grid: Grid) -> Iterator[tuple[int, int, Value]]:
    """Storing the usual seed, replicates or peels changes no result, and neither does a label."""
    if loose(grid.name) != loose(model_info.SHEET):
        yield from grid.filled()
        return
    column = model_info.VALUE_COLUMN
    rows = {row: key for key, row in key_rows(grid).items()}
    for row in range(1, grid.height + 1):
        key, value = rows.get(row, ""), grid[row, column]
        if value is not None and key != FORMAT_KEY and value != _USUAL.get(key):
            shown = f"{value:.12g}" if isinstance(value, float) else value
            yield row, column, f"{key}={shown}"


def watch(page: Page, top: int, name: str, grid: Grid) -> Formula:
    """Copy a sheet from row `top` down. The formula gives its fingerprint while it is the same."""
    if not grid.width:
        same = f"IF(ISREF({_cells(name, Area.cell(1, 1))}),{_count(name, *_BEYOND)}=0,TRUE)"
    else:
        is_large = grid.height * grid.width > _MOST_CELLS_COPIED
        copied = not is_large and loose(name) != loose(bootstrap_data.SHEET)
        same = (copied and _same_cells(page, top, grid)) or _same_sum(grid)
    mark = fingerprint(grid)
    return Formula(f'=IFERROR(IF({same},"{mark}","{CHANGED}"),"{CHANGED}")', mark)


def _cells(sheet: str, area: Area) -> str:
    """A reference that stays put when rows move, and that LibreOffice works out on opening.

    ADDRESS spells the sheet as the program at hand does.
    """
    name, last = sheet.replace('"', '""'), str(area).rpartition(":")[2]
    return f'INDIRECT(ADDRESS({area.top},{area.left},1,TRUE,"{name}")&":{last}")'


def _count(sheet: str, rows: int, columns: int) -> str:
    """Numbers and words. COUNTA would count a formula that gives no text."""
    cells = _cells(sheet, Area(1, 1, rows, columns))
    return f'(COUNT({cells})+IFERROR(COUNTIF({cells},"?*"),0))'


def _whole(grid: Grid) -> tuple[int, int]:
    return grid.height + _BEYOND[0], grid.width + _BEYOND[1]


def _same_cells(page: Page, top: int, grid: Grid) -> str | None:
    rows = [[*row, *[None] * (grid.width - len(row))] for row in grid.rows]
    # An error in a cell that the run did not need would spoil the comparison of all the others.
    sound = np.array([[not isinstance(value, CellError) for value in row] for row in rows])
    pieces = rectangles(sound)
    if len(pieces) > _MOST_PIECES:
        return None
    page.table(top, 1, [[None if isinstance(x, CellError) else x for x in row] for row in rows])
    differences = []
    for area in pieces:
        now = _cells(grid.name, area)
        then = Area(area.top + top - 1, area.left, area.bottom + top - 1, area.right)
        # EXACT tells a blank from 0, and = forgives the last digit of a recalculated number.
        differences.append(
            f"SUMPRODUCT((1-EXACT({now},{then}))*(1-({now}={then})*ISNUMBER({now})*ISNUMBER({then})))"
        )
    outside = f"{_count(grid.name, *_whole(grid))}-{_count(grid.name, grid.height, grid.width)}"
    return "+".join([*differences, outside]) + "=0"


def _same_sum(grid: Grid) -> str:
    numbers = [value for row in grid.rows for value in row if type(value) is float]
    cells = _cells(grid.name, Area(1, 1, *_whole(grid)))
    total, margin = sum(numbers), 1e-12 * sum(map(abs, numbers))
    difference = f'SUMIF({cells},"<1E+300")-({total:.16E})'
    return f"AND(COUNT({cells})={len(numbers)},ABS({difference})<={margin:.2E})"
