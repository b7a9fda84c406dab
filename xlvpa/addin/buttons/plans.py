"""A page as a few large writes, since each call to an open workbook is slow."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

import numpy as np

from xlvpa.addin.buttons.host import Look, Plan
from xlvpa.spreadsheet import footprint
from xlvpa.spreadsheet.grid import Area, CellError
from xlvpa.spreadsheet.page import PLAIN, Formula, Page, Style
from xlvpa.spreadsheet.write import looks
from xlvpa.spreadsheet.write.cells import headers_over_numbers

_CELLS_IN_A_WRITE = 50_000
_ROW_POINTS = 0.75 * looks.ROW_PIXELS


def plan(page: Page, sheet: str, *, wipe: Sequence[Area] = (), is_new: bool = False) -> Plan:
    """`page` has been through `arranged`."""
    cells = np.full(page.size, None, dtype=object)
    for block in page.blocks:
        cells[block.area.slices] = np.array(block.rows, dtype=object)
    formulas = _take_formulas(cells)
    record = footprint.record(page)
    fixed_rows = max(
        (a.bottom for a in (*page.merged, *(d.cells for d in page.drawings))), default=0
    )
    return Plan(
        sheet,
        wipe=wipe,
        empty=[area for area in page.clear if area.rows and area.columns],
        looks=_looks(page),
        values=[(part, cells[part.slices].tolist()) for part in _in_parts(record.values())],
        formulas=formulas,
        widths=list(_width_runs(looks.column_widths(page) if is_new else page.widths)),
        choices=[(Area.cell(*cell), [*map(str, items)]) for cell, items in page.choices.items()],
        freeze=page.freeze if is_new else (0, 0),
        replaces=not page.edit,
        record={} if page.edit else record,
        merged=page.merged,
        banners=page.banners,
        heights=[(Area(1, 1, fixed_rows, 1), _ROW_POINTS)] * bool(fixed_rows),
        charts=page.drawings,
        # The user's own page set-up stays, unless it might cut a chart.
        paper=page.paper if is_new or page.drawings or page.one_page else None,
        hidden=page.hidden,
        position=page.position,
        active=page.active,
    )


def _looks(page: Page) -> list[tuple[Look, list[Area]]]:
    """Each look with the cells that have it."""
    look_at = np.zeros(page.size, dtype=int)
    numbered: dict[tuple[Style, bool], int] = {}
    for block in page.blocks:
        look_at[block.area.slices] = numbered.setdefault((block.style, False), len(numbered) + 1)
    headers = {number: style for (style, _), number in numbered.items() if style.role == "header"}
    for row, column in headers_over_numbers(page):
        if row and (style := headers.get(look_at[row - 1, column - 1])):
            look_at[row - 1, column - 1] = numbered.setdefault((style, True), len(numbered) + 1)
    return [
        (_look(style, right), footprint.rectangles(look_at == number))
        for (style, right), number in numbered.items()
        if style != PLAIN and number in look_at
    ]


def _take_formulas(cells: Any) -> list[tuple[Area, str]]:
    """Formulas and error values, whose cells are left empty for now."""
    found = []
    special = np.frompyfunc(lambda cell: isinstance(cell, Formula | CellError), 1, 1)(cells)
    for row, column in np.argwhere(special).tolist():
        cell, cells[row, column] = cells[row, column], None
        text = cell.text if isinstance(cell, Formula) else "=NA()"
        found.append((Area.cell(row + 1, column + 1), text))
    return found


def _in_parts(areas: Iterable[Area]) -> Iterator[Area]:
    for area in areas:
        rows = max(1, _CELLS_IN_A_WRITE // area.width)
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
        style.wrap,
    )


def _width_runs(widths: dict[int, float]) -> Iterator[tuple[Area, float]]:
    runs = groupby(enumerate(sorted(widths)), lambda pair: (pair[1] - pair[0], widths[pair[1]]))
    for (_, width), run in runs:
        columns = [column for _, column in run]
        yield Area(1, columns[0], 1, columns[-1]), width
