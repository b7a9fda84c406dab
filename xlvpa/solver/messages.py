"""How values and lists of cells are shown in a message."""

from collections.abc import Sequence

from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Value

_MOST_LISTED = 6


def shown(value: Value) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str("" if value is None else value)[:60]


def listed(names: Sequence[object]) -> Text:
    words = Text.join(map(str, names[:_MOST_LISTED]))
    more = len(names) - _MOST_LISTED
    return words + Text(f" and {more} more", f" ほか {more} 個") if more > 0 else words
