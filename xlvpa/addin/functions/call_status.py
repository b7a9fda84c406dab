"""Why recent calls failed, and what they warned of. A cell has no room, so VPA_STATUS tells."""

from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace

from xlvpa.addin.functions.cache import digest
from xlvpa.addin.functions.declaration import Given, Shown
from xlvpa.addin.functions.formulas import calls, could_give
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError

STATUS = "VPA_STATUS"
_MOST_KEPT = 2000
_recent: OrderedDict[bytes, tuple[str, str, list[Given | None], Text]] = OrderedDict()


def note(book: str, name: str, given: Sequence[Given | None], why: Text | None) -> None:
    """Keep what there is to say of a call, in place of what was said of it before."""
    if why is None and not _recent:
        return
    # The first value and the place are all that the text of a formula can be compared with.
    outline = [one and replace(one, rows=[[None if one.sheet else one.value]]) for one in given]
    key = digest(book, name, outline)
    _recent.pop(key, None)
    if why is not None:
        _recent[key] = book, name, outline, why
        if len(_recent) > _MOST_KEPT:
            _recent.popitem(last=False)


def warned(warnings: Sequence[Text]) -> Text | None:
    return Text.join((Text("Warning:", "警告: "), *warnings), " ", "") if warnings else None


def of(shown: Shown) -> Text | None:
    """What there is to say of a call that gave its values."""
    words = warned(shown.warnings)
    return Text.join((words or "OK.", *shown.scope), " ", " ") if shown.scope else words


def about(cell: Given) -> Text:
    """What was last said of the formula in this cell."""
    for book, name, outline, why in reversed(_recent.values()):
        if book == cell.book and any(
            len(texts) >= len(outline)
            and not any(texts[len(outline) :])
            and all(map(could_give, texts, outline, [cell.sheet] * len(outline)))
            for texts in calls(cell.formula, name)
        ):
            return why
    if not isinstance(cell.value, CellError):
        return Text.of("OK")
    return Text(
        f"No xlvpa function is known to have given this {cell.value}. If the cell has one, enter "
        "it again or use Repair formulas.",
        f"この {cell.value} の原因となった xlvpa の関数は見つかりません。セルに xlvpa の関数が"
        "ある場合は、入力し直すか「数式の修復」を実行してください。",
    )
