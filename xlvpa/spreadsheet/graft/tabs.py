"""The order of a workbook's tabs, which are hidden, and which one it opens on."""

import re
from collections.abc import Sequence

from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.graft.elements import add, remove, section
from xlvpa.spreadsheet.grid import address
from xlvpa.spreadsheet.package import Element, parsed, relation_id
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.xlsx import unescape

_SHEET_HEAD_BYTES = 20_000
#: How much is shown above and before a selected cell.
_ROWS_ABOVE, _COLUMNS_BEFORE = 5, 5


def selected_parts(draft: Draft) -> list[str]:
    """The user's sheets that are marked as being in view."""
    found = []
    for link in draft.relations(draft.base.workbook_part()):
        if link.kind.endswith("sheet") and link.part in draft.base:
            with draft.base.open(link.part) as stream:
                if re.search(rb"tabSelected=.(1|true)", stream.read(_SHEET_HEAD_BYTES)):
                    found.append(link.part)
    return found


def arrange(draft: Draft, pages: Sequence[Page], selected: Sequence[str] = ()) -> None:
    """Unless a page is `active`, the user's sheet stays in view, or else the first with charts."""
    part = draft.base.workbook_part()
    root = draft.tree(part)
    before, view = section(root, "sheets").findall("{*}sheet"), section(root, "bookViews")[0]
    entries = {unescape(entry.get("name")): entry for entry in before}
    for page in pages:
        if page.hidden:
            entries[page.name].set("state", "hidden")
        elif page.hidden is not None or page.active:
            entries[page.name].attrib.pop("state", None)
    order = _reorder(root, before, entries, pages)
    parts = {link.id: link.part for link in draft.relations(part)}
    for page in pages:
        if page.cursor:
            _select(draft.tree(parts[relation_id(entries[page.name])]), *page.cursor)
    in_view = parsed(int, view.get("activeTab", "0"))
    wanted = [entries[name] for name in _to_show(pages, selected)] + before[in_view : in_view + 1]
    # A workbook must show at least one sheet.
    active = next(
        (e for e in (*wanted, *order) if e.get("state", "visible") == "visible"), order[0]
    )
    active.attrib.pop("state", None)
    if order.index(active) != in_view or order != before:
        view.set("activeTab", str(order.index(active)))
        view.attrib.pop("firstSheet", None)
        # Sheets that are selected together would share all typing.
        for other in (one for one in selected if one != parts.get(relation_id(active))):
            for sheet_view in draft.tree(other).iterfind("{*}sheetViews/{*}sheetView"):
                sheet_view.attrib.pop("tabSelected", None)


def _to_show(pages: Sequence[Page], selected: Sequence[str]) -> list[str]:
    """Those of our sheets that the workbook might open on, the best first."""
    charted = [page.name for page in pages if page.charts and not page.edit and not selected]
    return [page.name for page in reversed(pages) if page.active] + charted


def _select(sheet: Element, row: int, column: int) -> None:
    views = section(sheet, "sheetViews")
    view = views[0] if len(views) else add(views, "sheetView", workbookViewId="0")
    pane, top, left = view.find("{*}pane"), max(row - _ROWS_ABOVE, 1), column - _COLUMNS_BEFORE
    for old in view.findall("{*}selection"):
        remove(old)
    cell = address(row, column)
    selection = add(view, "selection", activeCell=cell, sqref=cell)
    view.insert(0 if pane is None else view.index(pane) + 1, selection)
    if pane is None:
        view.set("topLeftCell", address(top, max(left, 1)))
        return
    selection.set("pane", pane.get("activePane", "topLeft"))
    if pane.get("state", "").startswith("frozen"):
        rows, columns = (int(parsed(float, pane.get(key, "0"))) for key in ("ySplit", "xSplit"))
        pane.set("topLeftCell", address(max(top, rows + 1), max(left, columns + 1)))


def _reorder(
    root: Element, before: list[Element], entries: dict[str, Element], pages: Sequence[Page]
) -> list[Element]:
    moves = sorted((page.position, page.name) for page in pages if page.position is not None)
    moved = [entries[name] for _, name in moves]
    order = [entry for entry in before if entry not in moved]
    for position, name in moves:
        order.insert(position, entries[name])
    section(root, "sheets").extend(order)
    # A name of one sheet refers to it by its position.
    for name in root.iterfind("{*}definedNames/{*}definedName[@localSheetId]"):
        if (position := parsed(int, name.get("localSheetId"))) < len(before):
            name.set("localSheetId", str(order.index(before[position])))
    return order
