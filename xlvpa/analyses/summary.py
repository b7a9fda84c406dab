"""An outcome in a few lines of text."""

from collections.abc import Sequence
from typing import Any

from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.pages import in_words, outcome_cells
from xlvpa.core.text import Text
from xlvpa.spreadsheet.write.looks import text_width

_MOST_ROWS = 20
_MOST_LETTERS = 120


def summary(analysis: Analysis, outcome: Outcome) -> str:
    """The figures, and the first table that fits a screen."""
    outcome = in_words(outcome)
    lines = [str(analysis.title), *_aligned(outcome_cells(outcome)), *map(str, outcome.scope)]
    for table in outcome.tables:
        cells = outcome_cells(outcome, table.key)
        if table.on_sheet and 1 < len(cells) <= _MOST_ROWS + 1:
            shown = _aligned(cells)
            if max(map(text_width, shown)) <= _MOST_LETTERS:
                lines += ["", str(table.title), *shown]
                break
    return "\n".join(lines)


def _aligned(rows: Sequence[Sequence[Any]]) -> list[str]:
    """Words to the left and numbers to the right."""
    columns = []
    for values in zip(*rows, strict=True):
        words = [_shown(value) for value in values]
        width = max(map(text_width, words))
        left = any(isinstance(value, str) for value in values[1:] or values)
        gaps = (" " * (width - text_width(word)) for word in words)
        columns.append([w + gap if left else gap + w for w, gap in zip(words, gaps, strict=True)])
    return [("  " + "  ".join(line)).rstrip() for line in zip(*columns, strict=True)]


def _shown(value: Any) -> str:
    if isinstance(value, bool):
        return str(Text("yes", "はい") if value else Text("no", "いいえ"))
    if isinstance(value, float):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e13 else f"{value:.5g}"
    return "-" if value is None else str(value)
