"""A page as a few large writes, since each call to an open workbook is slow."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from xlvpa.addin.buttons.host import Curve, Drawing, Look, Plan
from xlvpa.spreadsheet import footprint
from xlvpa.spreadsheet.grid import Area, CellError, Grid
from xlvpa.spreadsheet.page import CHART_ROWS, PLAIN, Chart, Formula, Page, Style
from xlvpa.spreadsheet.write import charts, looks
from xlvpa.spreadsheet.write.cells import headers_over_numbers

_CELLS_IN_A_WRITE = 50_000
_POINTS_IN_A_PIXEL = 0.75
_LONGEST_LIST = 255


def plan(page: Page, sheet: str, *, wipe: Sequence[Area] = (), is_new: bool = False) -> Plan:
    height, width = page.size
    cells = np.full((height, width), None, dtype=object)
    look_at = np.zeros((height, width), dtype=int)
    numbered: dict[tuple[Style, bool], int] = {}
    for block in page.blocks:
        cells[_slices(block.area)] = np.array(block.rows, dtype=object)
        look_at[_slices(block.area)] = numbered.setdefault((block.style, False), len(numbered) + 1)
    headers = {number: style for (style, _), number in numbered.items() if style.role == "header"}
    for row, column in headers_over_numbers(page):
        if row and (style := headers.get(look_at[row - 1, column - 1])):
            look_at[row - 1, column - 1] = numbered.setdefault((style, True), len(numbered) + 1)
    formulas = _take_formulas(cells)
    fresh = is_new or not page.edit
    return Plan(
        sheet,
        wipe=wipe,
        empty=[area for area in page.clear if area.bottom >= area.top and area.right >= area.left],
        looks=[
            (_look(style, right), footprint.rectangles(look_at == number))
            for (style, right), number in numbered.items()
            if style != PLAIN and number in look_at
        ],
        values=[
            (part, cells[_slices(part)].tolist())
            for area in footprint.rectangles(look_at > 0)
            for part in _in_parts(area)
        ],
        formulas=formulas,
        widths=list(_width_runs(looks.column_widths(page) if fresh else page.widths)),
        choices=[
            (Area(row, column, row, column), listed)
            for (row, column), choices in page.choices.items()
            if _can_be_listed(listed := [str(choice) for choice in choices])
        ],
        freeze=page.freeze if is_new else (0, 0),
        replaces=not page.edit,
        record={} if page.edit else footprint.record(page),
        charts=list(_drawings(page)),
    )


def _slices(area: Area) -> tuple[slice, slice]:
    return slice(area.top - 1, area.bottom), slice(area.left - 1, area.right)


def _take_formulas(cells: Any) -> list[tuple[Area, str]]:
    """Formulas and error values, whose cells are left empty for now."""
    found = []
    special = np.frompyfunc(lambda cell: isinstance(cell, Formula | CellError), 1, 1)(cells)
    for row, column in np.argwhere(special).tolist():
        cell, cells[row, column] = cells[row, column], None
        text = cell.text if isinstance(cell, Formula) else "=NA()"
        found.append((Area(row + 1, column + 1, row + 1, column + 1), text))
    return found


def _in_parts(area: Area) -> Iterator[Area]:
    rows = max(1, _CELLS_IN_A_WRITE // (area.right - area.left + 1))
    for top in range(area.top, area.bottom + 1, rows):
        yield Area(top, area.left, min(top + rows - 1, area.bottom), area.right)


def _colour(code: str | None) -> int:
    return -1 if code is None else int(code.lstrip("#"), 16)


def _look(style: Style, right: bool) -> Look:
    stated = looks.cell_format(style, right=right)
    return Look(
        style.number_format,
        stated.get("bold", False),
        stated.get("font_size", 0),
        _colour(stated.get("font_color")),
        _colour(stated.get("bg_color")),
        _colour(stated.get("border_color")),
        stated.get("align", ""),
    )


def _width_runs(widths: dict[int, float]) -> Iterator[tuple[Area, float]]:
    runs = groupby(enumerate(sorted(widths)), lambda pair: (pair[1] - pair[0], widths[pair[1]]))
    for (_, width), run in runs:
        columns = [column for _, column in run]
        yield Area(1, columns[0], 1, columns[-1]), width


def _can_be_listed(choices: list[str]) -> bool:
    return 0 < len(",".join(choices)) <= _LONGEST_LIST and "," not in "".join(choices)


def _drawings(page: Page) -> Iterator[Drawing]:
    grid = page.grid() if page.charts else Grid("", [])
    drawn = [c for c in page.charts if any(charts.numbers_in(grid, one.y) for one in c.series)]
    for number, chart in enumerate(drawn, start=1):
        yield _drawing(chart, grid, f"{charts.CHART_NAME} {number}")


def _drawing(chart: Chart, grid: Grid, name: str) -> Drawing:
    series = [one for one in chart.series if charts.numbers_in(grid, one.y)]
    inks = [charts.COLOURS[n % len(charts.COLOURS)] for n in charts.colour_numbers(series)]
    x_scale = charts.x_scale(chart, [x for one in series for x in charts.numbers_in(grid, one.x)])
    y_scale = charts.y_scale(chart, [y for one in series for y in charts.numbers_in(grid, one.y)])
    return Drawing(
        name,
        Area(chart.row, chart.column, chart.row + CHART_ROWS - 2, chart.column),
        charts.WIDTH_PIXELS * _POINTS_IN_A_PIXEL,
        chart.title,
        chart.x_title,
        chart.y_title,
        [
            Curve(
                one.name,
                one.x,
                one.y,
                "column" if chart.kind == "column" else one.draw,
                _colour(ink),
            )
            for one, ink in zip(series, inks, strict=True)
        ],
        _plain(x_scale),
        _plain(y_scale),
    )


def _plain(scale: dict[str, Any]) -> dict[str, float | str]:
    keys = ("min", "max", "major_unit", "num_format")
    return {key: scale[key] for key in keys if scale.get(key) is not None}
