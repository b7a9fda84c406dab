"""A table goes with the sheet that it is on, which other parts of the workbook must not notice."""

import re

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.graft.draft import Draft
from xlvpa.spreadsheet.package import Package, required

_FORMULAS = "f definedName formula formula1 formula2 calculatedColumnFormula totalsRowFormula"
_TAGS = [f"{{*}}{tag}" for tag in (*_FORMULAS.split(), "worksheetSource")]


def refuse_if_in_use(draft: Draft, sheet: str, part: str) -> None:
    """`part` has been dropped. Excel would offer to repair a workbook that still used its table."""
    base = draft.base
    for table in (base.xml(link.part) for link in base.relations(part) if link.kind == "table"):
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
