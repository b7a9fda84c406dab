"""How recent calls went. A cell has no room for a reason or a warning, so VPA_STATUS tells."""

import re
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from xlvpa.addin.functions.cache import digest
from xlvpa.addin.functions.declaration import Given, Rows, Shown
from xlvpa.addin.functions.formulas import calls, could_give
from xlvpa.core.text import Text
from xlvpa.spreadsheet.formulas.tokens import function_name, tokens
from xlvpa.spreadsheet.grid import CellError

STATUS = "VPA_STATUS"
#: Words, or what works them out when they are asked for.
Said = Text | Callable[[], Text | None] | None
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
    #: None if it failed.
    rows: Rows | None
    why: Said

    def could_be(self, texts: Sequence[str], cell: Given) -> bool:
        """Whether it may be the call that has these arguments in the cell's formula."""
        count = len(self.outline)
        return (
            self.book == cell.book
            and len(texts) >= count
            and not any(texts[count:])
            and all(map(could_give, texts, self.outline, [cell.sheet] * count))
        )

    def remark(self) -> Text | None:
        return self.why() if callable(self.why) else self.why

    def gave(self, cell: Given) -> bool:
        if self.rows is None:
            return isinstance(cell.value, CellError)
        return any(("" if cell.value is None else cell.value) in row for row in self.rows)


_recent: OrderedDict[bytes, _Noted] = OrderedDict()


def note(book: str, name: str, given: Sequence[Given | None], rows: Rows | None, why: Said) -> None:
    """Keep how a call went, in place of how it went before."""
    # The first value and the place are all that the text of a formula can be compared with.
    outline = [one and replace(one, rows=[[None if one.sheet else one.value]]) for one in given]
    key = digest(book, name, outline)
    _recent.pop(key, None)
    _recent[key] = _Noted(book, name, outline, rows, why)
    if len(_recent) > _MOST_KEPT:
        _recent.popitem(last=False)


def warned(warnings: Sequence[Text]) -> Text | None:
    return Text.join((Text("Warning:", "警告: "), *warnings), " ", "") if warnings else None


def of(shown: Shown) -> Said:
    """What there is to say of a call that gave its values."""
    return partial(_words, replace(shown, rows=[])) if shown.cautions else _words(shown)


def _words(shown: Shown) -> Text | None:
    cautions = shown.cautions() if shown.cautions else ()
    words = warned(list(dict.fromkeys((*shown.warnings, *cautions))))
    return Text.join((words or "OK.", *shown.scope), " ", " ") if shown.scope else words


def about(cell: Given) -> Text:
    """What is known of the formula in this cell. It is OK only if each call in it was seen."""
    words = list(tokens(cell.formula)) if "VPA_" in cell.formula.upper() else []
    names = [function_name(word) for word in words if word.kind == "function"]
    found = [
        _matching(name, texts, cell)
        for name in dict.fromkeys(names)
        if name.startswith("VPA_")
        for texts in calls(cell.formula, name)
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


def _matching(name: str, texts: Sequence[str], cell: Given) -> list[_Noted]:
    latest_first = reversed(_recent.values())
    return [noted for noted in latest_first if noted.name == name and noted.could_be(texts, cell)]
