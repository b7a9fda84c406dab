"""Pages placed in an open workbook, where there is no undo and the user's cells must survive."""

from collections.abc import Sequence

import numpy as np

from xlvpa.addin.buttons.host import Host, Plan
from xlvpa.addin.buttons.plans import plan
from xlvpa.addin.buttons.steps import require_consent
from xlvpa.core.arrays import Flags
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text, first_few
from xlvpa.spreadsheet.arranging import arranged
from xlvpa.spreadsheet.footprint import covered, rectangles
from xlvpa.spreadsheet.grid import Book, Grid, address
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.saving import refuse_too_large
from xlvpa.workbook.headline import AUDIT_SHEET, SNAPSHOT_SHEET
from xlvpa.workbook.results.stored import macro_areas

_MOST_NAMED = 5


def place(host: Host, book: Book, pages: Sequence[Page], show: str = "", cell: str = "A1") -> None:
    """Write the pages, and select a cell of the sheet `show`.

    Nothing is written if the user declines to lose cells in their way.
    """
    plans: list[Plan] = []
    in_the_way: list[str] = []
    for page in map(arranged, pages):
        refuse_too_large(page)
        name = book.actual_name(page.name)
        if page.blocks or page.clear or not page.edit:
            _refuse_locked(host, name)
        if page.hidden is False and host.locked(""):
            continue
        if page.hidden or page.position is not None:
            _refuse_locked(host, None)
        if name is None or page.edit:
            plans.append(plan(page, name or page.name, is_new=name is None))
            continue
        wipe, theirs = _stale_and_theirs(host, book.sheet(name), page)
        plans.append(plan(page, name, wipe=rectangles(wipe)))
        in_the_way += [f"'{name}'!{address(r + 1, c + 1)}" for r, c in np.argwhere(theirs).tolist()]
    if in_the_way:
        require_consent(host, _overwrite(in_the_way))
    host.status(str(Text("xlvpa: writing the sheets", "xlvpa: シートに書き込んでいます")))
    host.carry_out(plans)
    if show:
        host.select(book.actual_name(show) or show, cell)


def _stale_and_theirs(host: Host, grid: Grid, page: Page) -> tuple[Flags, Flags]:
    """The cells to clear, and those of them that hold something which may be the user's."""
    recorded, areas = host.record(grid.name), [block.area for block in page.blocks]
    height = max([grid.height, *(area.bottom for area in (*recorded, *areas))])
    width = max([grid.width, *(area.right for area in (*recorded, *areas))])
    filled, formulas = np.zeros((2, height, width), dtype=bool)
    for row, values in enumerate(grid.rows):
        filled[row, : len(values)] = [value is not None for value in values]
    for (row, column), text in host.formulas(grid.name).items():
        formulas[row - 1 : row, column - 1 : column] = SNAPSHOT_SHEET not in text
    # Neither the macro nor we write a formula on a result sheet, but for the audit and banners.
    ours = covered([*recorded, *macro_areas(grid)], height, width)
    ours &= (
        ~formulas
        | (page.name in (AUDIT_SHEET, SNAPSHOT_SHEET))
        | covered(page.banners, height, width)
    )
    wipe = ours | covered(areas, height, width)
    if not ours.any() and (wipe & filled).any():
        # Results that have lost their record. None of them may stay among the new.
        wipe |= filled & ~formulas
    return wipe, wipe & (filled | formulas) & ~ours


def _overwrite(cells: Sequence[str]) -> Text:
    listed = first_few(cells, _MOST_NAMED)
    return Text(
        f"The results need the place of {len(cells)} cells that xlvpa has no record of writing "
        f"({listed}). Replace them? This cannot be undone.",
        f"結果を書き込む場所に、xlvpa が書いた記録のないセルが {len(cells)} 個あります"
        f"（{listed}）。置き換えますか？ 元には戻せません。",
    )


def _refuse_locked(host: Host, sheet: str | None) -> None:
    if not host.locked(sheet or ""):
        return
    if sheet is None:
        raise InputError.saying(
            "The workbook is protected, so no sheet can be added or moved. Unprotect it first.",
            "ブックが保護されているため、シートを追加・移動できません。保護を解除してください。",
        )
    text = Text(
        f"The sheet '{sheet}' is protected, so nothing was written. Unprotect it first.",
        f"シート '{sheet}' が保護されているため、何も書き込んでいません。保護を解除してください。",
    )
    raise InputError(Problem(text, sheet, "A1"))
