"""A result table as the page shows it, and as a spreadsheet takes it from the clipboard."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.assessment.summary import chance, figure
from xlvpa.spreadsheet.page import typical_size, written
from xlvpa.spreadsheet.plot import numbers
from xlvpa.spreadsheet.write.looks import text_width

#: In digits, for an A4 page: the width of a table, the padding of a cell, and the most of a
#: heading that stays on one line.
_PAGE_WIDTH, _PADDING, _HEADING_WIDTH = 108, 1.4, 14
_SHARES: dict[str, Callable[[float], str]] = {
    **dict.fromkeys(("above_target", "above_limit", "probability"), chance),
    **dict.fromkeys(("exploitation", "share", "akaike_weight"), "{:.1%}".format),
    "change": "{:+z.1%}".format,
}
#: By the key of a field. Any other has the same decimals all the way down.
_FORMS = _SHARES | {
    **dict.fromkeys(("year", "from_year", "to_year"), "{:.0f}".format),
    **dict.fromkeys(("F_ratio", "over_current", "rho"), "{:z.2f}".format),
    **dict.fromkeys(("AICc", "delta_AICc", "percent_SPR"), "{:z.1f}".format),
    **dict.fromkeys(("value", "a", "b", "q"), figure),
}


class Column(NamedTuple):
    heading: str
    cells: list[str]
    #: Words are set to the left, and may wrap.
    is_words: bool

    @property
    def width(self) -> float:
        words = re.split(r"\s|(?=（)", self.heading)
        heading = min(max(map(text_width, words)), _HEADING_WIDTH)
        cells = (text_width(cell) - cell.count(",") / 2 for cell in self.cells)
        return _PADDING + (heading if self.is_words else max([heading, *cells]))


def pieces(table: ResultTable, *, rounded: bool) -> Iterator[list[Column]]:
    """The columns in groups that fit the page, each with the first, which labels the rows.

    `rounded` keeps to the three significant figures of the prose.
    """
    kinds = [_kind(table, field) for field in table.fields]
    alike: dict[str, list[float]] = {}
    for kind, field in zip(kinds, table.fields, strict=True):
        alike.setdefault(kind, []).extend(numbers(field.values))
    forms = {kind: _FORMS.get(kind) or _even(values, rounded) for kind, values in alike.items()}
    labels, *rest = (_column(f, forms[kind]) for kind, f in zip(kinds, table.fields, strict=True))
    piece = [labels]
    for column in rest:
        if len(piece) > 1 and sum(one.width for one in (*piece, column)) > _PAGE_WIDTH:
            yield piece
            piece = [labels]
        piece.append(column)
    yield piece


def for_pasting(table: ResultTable) -> str:
    """Tab-separated, with numbers to eight significant figures."""
    columns = [
        [_pasted(value, _kind(table, field) in _SHARES) for value in (field.label, *field.values)]
        for field in table.fields
    ]
    return "\n".join(map("\t".join, zip_longest(*columns, fillvalue="")))


def _kind(table: ResultTable, field: Field) -> str:
    """Where the fields are years, the table's key says what they hold, as `beta_catch` does."""
    return table.key.partition("_")[2] if field.key.isdigit() else field.key


def _even(values: Sequence[float], rounded: bool) -> Callable[[float], str]:
    typical, known = typical_size(values), np.nan_to_num(values, posinf=0, neginf=0)
    if not 1e-5 <= typical < 1e13:
        return "{:.2e}".format
    digits = 3 if rounded or typical < 1 else 4
    most = max(digits - 1 - math.floor(math.log10(typical)), 0)
    # What was typed, such as a maturity of 0.5, needs no further zeros.
    exact = (n for n in range(most) if np.allclose(known.round(n), known, rtol=1e-12, atol=0))
    decimals = next(exact, most)
    longer = 10.0 ** (digits - decimals) if rounded else math.inf
    return lambda value: figure(value) if abs(value) >= longer else f"{value:z,.{decimals}f}"


def _column(field: Field, form: Callable[[float], str]) -> Column:
    cells = list(map(written, field.values))
    shown = [form(one) if isinstance(one, float) else "-" if one is None else one for one in cells]
    is_words = all(isinstance(one, str) for one in cells)
    return Column(str(field.label), list(map(str, shown)), is_words)


def _pasted(value: Any, is_share: bool) -> str:
    if isinstance(cell := written(value), float):
        return f"{100 * cell:.4f}%" if is_share else f"{cell:.8g}"
    words = " ".join(str(cell or "").split())
    # A spreadsheet would run these as a formula, or read on to the next quotation mark.
    return "'" + words if words.startswith(("=", "+", "-", "@", '"')) else words
