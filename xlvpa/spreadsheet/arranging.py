"""Settles where a page's charts stand and how it prints, alike for files and live hosts."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import Drawing, drawing
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.page import NOTE, PLAIN, ChartRow, Formula, Page, Paper, Style, written
from xlvpa.spreadsheet.write.looks import NARROWEST, ROW_PIXELS, column_widths, text_width

#: In pixels: the width of a chart with its margin, and what A4 has room for within ours.
_CHART_WIDTH, _A4_SHORT, _A4_LONG = 480, 670, 990
#: In pixels, the most that is still readable across an upright sheet of paper, and a turned one.
_PORTRAIT_WIDTH, _LANDSCAPE_WIDTH = 1200, 2200
_LONGEST_LIST = 255
_CHART_DATA = Text("Data of the charts", "グラフ用のデータ")


def pixels(widths: Mapping[int, float], left: int, right: int) -> int:
    """The width of these columns."""
    return sum(round(7 * widths.get(column, NARROWEST)) + 5 for column in range(left, right + 1))


def paragraph(page: Page, row: int, left: int, right: int, text: Any, style: Style = PLAIN) -> Area:
    """Text wrapped over merged cells, in as many rows as it needs. Set `page.widths` first.

    A formula gets two rows.
    """
    room = pixels(page.widths, left, right) / (9 if style.role == "title" else 7.5)
    lines = sum(math.ceil(text_width(line) / room) or 1 for line in str(text).split("\n"))
    rows = [[None] * (right - left + 1) for _ in range(2 if isinstance(text, Formula) else lines)]
    rows[0][0] = text
    page.merged.append(page.table(row, left, rows, style._replace(wrap=True)))
    return page.merged[-1]


def arranged(page: Page) -> Page:
    """The page with its drawings, the cells that they need, and its paper."""
    widths = column_widths(page)
    bands = [_band(row, widths) for row in page.charts]
    bottom, right = page.size
    bottom = max([bottom, 1, *(band.bottom for band in bands)])
    right = max([right, 1, *(band.right for band in bands)])
    area = Area(1, 1, bottom, right)
    if page.edit:
        # An edit has no charts, and its paper serves only if the sheet turns out to be new.
        # Nor has it cells of its own for a long list.
        choices = {cell: items for cell, items in page.choices.items() if _fits_a_list(items)}
        return replace(page, choices=choices, paper=_paper(area, widths, (), page.one_page))
    page = replace(page, blocks=[*page.blocks], drawings=[])
    page.widths = {column: widths.get(column, NARROWEST) for column in range(1, right + 1)}
    cells = _ChartCells(page, right + 2)
    for row, band in zip(page.charts, bands, strict=True):
        page.drawings += _drawings(row, band, len(page.drawings), cells)
    page.choices = {cell: _as_list(page, items) for cell, items in page.choices.items()}
    page.paper = _paper(area, widths, bands, page.one_page)
    return page


def _fits_a_list(items: Sequence[str | int]) -> bool:
    words = [str(item).replace('"', '""') for item in items]
    return len(",".join(words)) <= _LONGEST_LIST and "," not in "".join(words)


def _as_list(page: Page, items: Sequence[str | int]) -> Sequence[str | int]:
    """What Excel cannot hold as a list of words goes into cells beyond the printed area."""
    if _fits_a_list(items):
        return items
    area = page.down(1, page.size[1] + 2, items, NOTE)
    return ["=" + re.sub(r"([A-Z]+)(\d+)", r"$\1$\2", str(area))]


def _band(row: ChartRow, widths: Mapping[int, float]) -> Area:
    """The cells that a row of charts covers."""
    right, lacking = row.column, 0.95 * row.across * _CHART_WIDTH
    while (lacking := lacking - pixels(widths, right, right)) > 0:
        right += 1
    return Area(row.row, row.column, row.row + row.height - 2, row.right or right)


def _drawings(row: ChartRow, band: Area, before: int, cells: "_ChartCells") -> list[Drawing]:
    room = pixels(cells.page.widths, band.left, band.right)
    share = min(1 / row.across, 1.2 * _CHART_WIDTH / room)
    found: list[Drawing] = []
    for plot in row.plots:
        place = band, (len(found) + 0.01) * share, 0.97 * share
        if drawn := drawing(plot, before + len(found) + 1, place, cells.locate):
            found.append(drawn)
    return found


class _ChartCells:
    """Finds a chart's values among a page's cells, or else adds them beyond what is printed."""

    def __init__(self, page: Page, first_free: int) -> None:
        self.page, self._first, self._free = page, first_free, first_free
        self._known: dict[tuple[Any, ...], Area] = {}
        for block in page.blocks if page.charts else ():
            top, bottom = block.row, block.row + len(block.rows) - 1
            if top == bottom:
                self._known.setdefault(tuple(block.rows[0]), block.area)
            for column, values in enumerate(zip(*block.rows, strict=False), start=block.column):
                self._known.setdefault(values, Area(top, column, bottom, column))

    def locate(self, values: Any) -> Area:
        key = tuple(map(written, values.tolist() if isinstance(values, np.ndarray) else values))
        if key not in self._known:
            if self._free == self._first:
                self.page.put(1, self._first, _CHART_DATA, NOTE)
            self._known[key] = self.page.down(2, self._free, key, NOTE)
            self._free += 1
        return self._known[key]


def _paper(area: Area, widths: Mapping[int, float], bands: Sequence[Area], one_page: bool) -> Paper:
    width = pixels(widths, 1, area.right)
    if one_page:
        return Paper(area, width > area.bottom * ROW_PIXELS, 1, 1)
    landscape, wide = width > _PORTRAIT_WIDTH, math.ceil(width / _LANDSCAPE_WIDTH)
    across, down = (_A4_LONG, _A4_SHORT) if landscape else (_A4_SHORT, _A4_LONG)
    # Hosts differ in their margins and fonts, so each sheet of paper is left a little short.
    rows = int(0.88 * down * max(1, width / wide / across) / ROW_PIXELS)
    breaks = [1]
    while any(band.bottom >= breaks[-1] + rows for band in bands):
        end = breaks[-1] + rows
        cut = [band.top for band in bands if breaks[-1] < band.top < end <= band.bottom]
        breaks.append(min(cut, default=end))
    return Paper(area, landscape, wide, 0, breaks[1:])
