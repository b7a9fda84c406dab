"""Where the old macro's output is, on a sheet that has no record of it. Its labels tell."""

import re
from collections.abc import Iterator

from xlvpa.spreadsheet.grid import Area, Grid, loose
from xlvpa.tables.typed import to_age, to_number, to_year
from xlvpa.workbook.results.bootstrap_result import HEADER_ROW
from xlvpa.workbook.results.vpa_sheet import RETROSPECTIVE_ROWS

_TABLE = re.compile(r"n\((尾数|重量)\)(\(t\))?|ftotal|f-\d+")
_CPUE_ROW = re.compile(r"lncpue(obs|est)\.?")
_Q = re.compile(r"q-\d+")
_BY_YEAR = re.compile(r"\d+(-\d+\+?|-sum)?\((尾|t)\)")


def macro_areas(grid: Grid) -> list[Area]:
    if loose(grid.name) == "vpa":
        return list(_vpa(grid))
    return list(_bootstrap_result(grid)) if loose(grid.name) == "bootstrapresult" else []


def _label(grid: Grid, row: int, column: int) -> str:
    value = grid[row, column]
    return loose(value) if isinstance(value, str) else ""


def _last_year_column(grid: Grid, row: int) -> int:
    column = 1
    while to_year(grid[row, column + 1]) or to_number(grid[row, column + 1]) is not None:
        column += 1
    return column


def _vpa(grid: Grid) -> Iterator[Area]:
    rows = range(1, grid.height + 1)
    tables = [row for row in rows if _TABLE.fullmatch(_label(grid, row, 1))]
    widest = max((_last_year_column(grid, row) for row in tables), default=0)
    for top in tables:
        bottom = top
        while to_age(grid[bottom + 1, 1]):
            bottom += 1
        yield Area(top, 1, bottom, _last_year_column(grid, top))
    for row in rows:
        label = _label(grid, row, 1)
        if _Q.fullmatch(label):
            yield Area(row, 1, row, 2)
        elif _CPUE_ROW.fullmatch(label):
            yield Area(row, 1, row, widest)
        elif label == "ssq":
            right = 1
            while _Q.fullmatch(_label(grid, row, right + 1)):
                right += 1
            yield Area(row, 1, row + 1, right)
        elif row in RETROSPECTIVE_ROWS and tables and not label:
            yield Area(row, 1, row, min(widest, _last_year_column(grid, row)))


def _bootstrap_result(grid: Grid) -> Iterator[Area]:
    columns = range(1, grid.width + 1)
    by_year = [c for c in columns if _BY_YEAR.fullmatch(_label(grid, HEADER_ROW, c))]
    if not by_year:
        return
    bottom = HEADER_ROW
    while to_number(grid[bottom + 1, 1]) is not None:
        bottom += 1
    yield Area(HEADER_ROW, 1, bottom, by_year[0] - 1)
    for column in by_year:
        yield Area(HEADER_ROW, column, bottom, column)
