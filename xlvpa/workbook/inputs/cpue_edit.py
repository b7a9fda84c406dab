"""Putting a CPUE into the `data input` sheet."""

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import INPUT, Page, Style
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs.data_input import read_frame

CPUE_STYLE, VARIANCE_STYLE = Style("input", "0.000"), Style("input", "0.0000")


def cpue_edit(
    book: Book,
    fleet: int,
    years: Integers,
    log_cpue: Floats,
    variance: Floats | None = None,
    after: int = 0,
) -> Page:
    """An edit that replaces a fleet's ln CPUE and variance rows, matching the values by year.

    The sheet's other years become gaps. C8 is raised if this is the next fleet to get a CPUE.
    `after` is the last fleet that an earlier edit, not yet in `book`, gives one.
    """
    grid = book.sheet(at.SHEET)
    frame = read_frame(grid)
    layout = frame.layout
    if not 1 <= fleet <= (most := min(layout.fleets, max(layout.cpue_fleets, after) + 1)):
        raise InputError.saying(
            f"Fleet {fleet} cannot take a CPUE: the fleets that have one come first in "
            f"'{grid.name}'. Choose a fleet from 1 to {most}.",
            f"漁業 {fleet} には CPUE を入れられません。'{grid.name}' では CPUE のある漁業を"
            f"先に並べます。1〜{most} の漁業を選んでください。",
        )
    if not np.isin(years, frame.years).any():
        span = f"{frame.years[0]}-{frame.years[-1]}"
        raise InputError.saying(
            f"The CPUE has none of the years of '{grid.name}' ({span}).",
            f"CPUE に '{grid.name}' の年（{span}）が1つもありません。",
        )
    page = Page(grid.name, edit=True, clear=[layout.cpue(fleet), layout.variance(fleet)])
    rows = zip(page.clear, (log_cpue, variance), (CPUE_STYLE, VARIANCE_STYLE), strict=True)
    for area, values, style in rows:
        if values is not None:
            by_year = dict(zip(np.asarray(years).tolist(), values, strict=True))
            page.across(area.top, area.left, map(by_year.get, frame.years.tolist()), style)
    if fleet > layout.cpue_fleets:
        page.put(*at.CPUE_FLEETS, fleet, INPUT)
    return page
