"""How recent calls went. A cell has no room for a reason or a warning, so VPA_STATUS tells."""

import re
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from xlvpa.addin.functions.cache import digest
from xlvpa.addin.functions.declaration import Given, Shown
from xlvpa.addin.functions.formulas import calls, could_give
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError

STATUS = "VPA_STATUS"
_MOST_KEPT = 20_000
_ONE_CALL = re.compile(r"\{?=@?\w+\([^()]*\)\}?")
_NO_FORMULA = Text(
    "Not known: no xlvpa formula was found in this cell. Give the cell that has the formula.",
    "不明: このセルに xlvpa の数式が見つかりません。数式のあるセルを指定してください。",
)
_NOT_CALCULATED = Text(
    "Not known: this value has not been calculated since the workbook was opened. Enter its "
    "formula again, or press Repair formulas.",
    "不明: この値は、ブックを開いてから計算されていません。数式を入力し直すか、"
    "「数式の修復」を押してください。",
)


@dataclass(frozen=True)
class _Noted:
    book: str
    name: str
    outline: Sequence[Given | None]
    #: What it gave, or why it failed.
    result: Shown | Text

    def could_be(self, name: str, texts: Sequence[str], cell: Given) -> bool:
        """Whether it may be the call that is written so in the cell's formula."""
        count = len(self.outline)
        return (
            self.name == name
            and self.book == cell.book
            and len(texts) >= count
            and not any(texts[count:])
            and all(map(could_give, texts, self.outline, [cell.sheet] * count))
        )

    def remark(self) -> Text | None:
        if isinstance(result := self.result, Text):
            return result
        words = warned(list(dict.fromkeys((*result.warnings, *result.cautions()))))
        return Text.join((words or "OK.", *result.scope), " ", " ") if result.scope else words

    def gave(self, cell: Given) -> bool:
        if isinstance(self.result, Text):
            return isinstance(cell.value, CellError)
        return any(("" if cell.value is None else cell.value) in row for row in self.result.rows)


_recent: OrderedDict[bytes, _Noted] = OrderedDict()


def note(book: str, name: str, given: Sequence[Given | None], result: Shown | Text) -> None:
    """Keep how a call went, in place of how it went before."""
    given = given[: max((n for n, one in enumerate(given, 1) if one), default=0)]
    # The first value and the place are all that the text of a formula can be compared with.
    outline = [one and one._replace(rows=[[None if one.sheet else one.value]]) for one in given]
    key = digest(book, name, [one and tuple(one) for one in outline])
    _recent.pop(key, None)
    _recent[key] = _Noted(book, name, outline, result)
    if len(_recent) > _MOST_KEPT:
        _recent.popitem(last=False)


def warned(warnings: Sequence[Text]) -> Text | None:
    return Text.join((Text("Warning:", "警告: "), *warnings), " ", "") if warnings else None


def about(cell: Given) -> Text:
    """What is known of the formula in this cell. It is OK only if each call in it was seen."""
    found = [
        [noted for noted in reversed(_recent.values()) if noted.could_be(name, texts, cell)]
        for name, texts in calls(cell.formula)
    ]
    if _ONE_CALL.fullmatch(cell.formula):
        # A namesake in a workbook that was open before would have given another value.
        found = [[noted for noted in matching if noted.gave(cell)] for matching in found]
    # The text of a formula may fit several calls, and then the latest with a remark counts.
    remarks = [next(filter(None, map(_Noted.remark, matching)), None) for matching in found]
    if said := list(dict.fromkeys(filter(None, remarks))):
        return Text.join(said if all(found) else [_NOT_CALCULATED, *said], " ", " ")
    if not isinstance(cell.value, CellError):
        return _NO_FORMULA if not found else Text.of("OK") if all(found) else _NOT_CALCULATED
    return Text(
        f"No xlvpa function is known to have given this {cell.value}. If the cell has one, enter "
        "it again or use Repair formulas.",
        f"この {cell.value} の原因となった xlvpa の関数は見つかりません。セルに xlvpa の関数が"
        "ある場合は、入力し直すか「数式の修復」を実行してください。",
    )
