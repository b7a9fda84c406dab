"""The record, kept in a sheet's hidden names, of which cells xlvpa put there.

The file writer and the live writer both leave it, so that a later run in an open workbook clears
that output and keeps what the user has added.
"""

from collections.abc import Iterable

import numpy as np

from xlvpa.core.arrays import Flags
from xlvpa.spreadsheet.formulas.references import quoted
from xlvpa.spreadsheet.grid import Area, column_letters
from xlvpa.spreadsheet.page import Page

CELLS_PREFIX = "xlvpa_cells_"


def record(page: Page) -> dict[str, Area]:
    """The sheet-scoped names for a page, one for each rectangle."""
    areas = rectangles(covered((block.area for block in page.blocks), *page.size))
    return {f"{CELLS_PREFIX}{number}": area for number, area in enumerate(areas, 1)}


def reference(sheet: str, area: Area) -> str:
    """An absolute reference such as `'VPA'!$A$1:$B$2`."""
    left, right = column_letters(area.left), column_letters(area.right)
    return f"{quoted(sheet)}!${left}${area.top}:${right}${area.bottom}"


def covered(areas: Iterable[Area], height: int, width: int) -> Flags:
    """Which cells of a sheet of this size lie in any of the areas."""
    mask = np.zeros((height, width), dtype=bool)
    for area in areas:
        mask[area.slices] = True
    return mask


def rectangles(mask: Flags) -> list[Area]:
    """The marked cells as rectangles: runs along a row, joined to equal runs below."""
    padded = np.zeros((mask.shape[0] + 2, mask.shape[1] + 2), dtype=bool)
    padded[1:-1, 1:-1] = mask
    steps = padded[:, 1:] != padded[:, :-1]
    found: list[Area] = []
    tops: dict[tuple[int, int], int] = {}
    for row in (np.flatnonzero((padded[1:] != padded[:-1]).any(axis=1)) + 1).tolist():
        edges = steps[row].nonzero()[0].tolist()
        runs = {(start + 1, end) for start, end in zip(edges[::2], edges[1::2], strict=True)}
        found += [
            Area(top, left, row - 1, right)
            for (left, right), top in tops.items()
            if (left, right) not in runs
        ]
        tops = {run: tops.get(run, row) for run in runs}
    return sorted(found, key=lambda area: (area.top, area.left))
