"""Refuses the changes to a sheet that would leave one of its Excel tables corrupt."""

import re

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.grid import Area, address
from xlvpa.spreadsheet.package import Package, parsed, required
from xlvpa.spreadsheet.page import Page

_FORMULAS = "f definedName formula formula1 formula2 calculatedColumnFormula totalsRowFormula"
_TAGS = [f"{{*}}{tag}" for tag in (*_FORMULAS.split(), "worksheetSource")]


def refuse_if_headings_change(base: Package, part: str, page: Page) -> None:
    """Excel calls a workbook corrupt if the headings of a table differ from its definition."""
    for table in map(base.xml, base.all_related(part, "table")):
        area = parsed(Area.parse, table.get("ref"))
        top = Area(area.top, area.left, area.top, area.right)
        changed = [*page.clear, *(block.area for block in page.blocks)]
        if table.get("headerRowCount") != "0" and any(map(top.overlap, changed)):
            text = Text(
                f"xlvpa must write in '{page.name}'!{top}, the headings of an Excel table. "
                "Turn the table into ordinary cells (Table Design > Convert to Range).",
                f"'{page.name}'!{top} に書き込む必要がありますが、テーブルの見出し行です。"
                "［テーブル デザイン］→［範囲に変換］で通常のセルに戻してください。",
            )
            raise InputError(Problem(text, page.name, address(area.top, area.left)))


def refuse_if_in_use(draft: Draft, sheet: str, part: str) -> None:
    """`part` has been dropped. Excel would offer to repair a workbook that still used its table."""
    base = draft.base
    for table in map(base.xml, base.all_related(part, "table")):
        name = required(table, "displayName")
        kept = (other for other in base.parts if other.endswith(".xml") and other in draft)
        if any(_mentions(base, other, name) for other in kept):
            text = Text(
                f"xlvpa must replace the sheet '{sheet}', but its table {name} is used elsewhere "
                "in the workbook. Move the table to a sheet of your own.",
                f"シート '{sheet}' を書き換える必要がありますが、そこにあるテーブル {name} を"
                "ブックのほかの場所から参照しています。テーブルを別のシートに移してください。",
            )
            raise InputError(Problem(text, sheet, required(table, "ref").partition(":")[0]))


def _mentions(base: Package, part: str, name: str) -> bool:
    word = re.compile(rf"(?<![\w.]){re.escape(name)}(?![\w.(!])", re.IGNORECASE)
    return any(
        word.search(re.sub(r"'[^']*'!|\"[^\"]*\"", "", element.text or element.get("name") or ""))
        for element in base.elements(part, *_TAGS)
    )
