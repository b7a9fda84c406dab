"""How each role of cell looks, and how wide a column must be."""

import re
import unicodedata
from collections.abc import Sequence
from typing import Any, cast

from xlvpa.spreadsheet.page import Formula, Page, Role, Style, Written

FONT = "Yu Gothic"
ROW_PIXELS = 22
_SHIFT_JIS = 128
BASE_FORMAT = {"font_name": FONT, "font_size": 10, "font_family": 3, "font_charset": _SHIFT_JIS}
_BOXED = {"border": 1, "border_color": "#D0D0D0"}
_ROLES: dict[Role, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 12, "font_color": "#1F3864"},
    "header": {"bold": True, "bg_color": "#DDE6F1", "bottom": 1, "bottom_color": "#1F3864"},
    "label": {"bg_color": "#F2F2F2", "align": "left"},
    "input": {"bg_color": "#FFFBE6", **_BOXED},
    "note": {"font_color": "#595959", "font_size": 9, "indent": 1},
    "warning": {"font_color": "#B34700", "bold": True},
    "flagged": {"bg_color": "#FFD9B3", **_BOXED},
    "banner": {"font_color": "#C00000", "bold": True},
}
RAISED_BANNER = {"font_color": "#FFFFFF", "bg_color": "#C00000"}
_MAY_OVERFLOW = ("title", "note", "warning", "banner")
NARROWEST, _WIDEST = 8.5, 60.0
_GENERAL_DIGITS = 11


def cell_format(style: Style, *, right: bool = False) -> dict[str, Any]:
    properties = {"valign": "vcenter", **_ROLES[style.role]}
    if style.wrap:
        properties["text_wrap"] = True
    if style.number_format != "General":
        properties["num_format"] = style.number_format
    return properties | ({"align": "right"} if right else {})


def text_width(text: str) -> int:
    """In digit widths; a full-width character counts as two."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(letter) in "WFA" else 1 for letter in text)


def column_widths(page: Page, *, numbers_only: bool = False) -> dict[int, float]:
    """The width of each column that has contents or a stated width."""
    widths: dict[int, float] = {}
    stated = set(page.widths)
    for block in page.blocks:
        if stated.issuperset(range(block.column, block.column + len(block.rows[0]))):
            continue
        skip_text = numbers_only or block.style.wrap or block.style.role in _MAY_OVERFLOW
        for column, values in enumerate(zip(*block.rows, strict=False), start=block.column):
            if column in page.widths:
                continue
            needed = _widest(values, block.style.number_format, skip_text) * 1.05 + 1.5
            widths[column] = max(widths.get(column, NARROWEST), min(round(needed, 1), _WIDEST))
    return widths | page.widths


def _widest(cells: Sequence[Written], number_format: str, skip_text: bool) -> int:
    if set(map(type, cells)) == {float}:
        return _number_width(cast("list[float]", cells), number_format)
    values = [cell.value if isinstance(cell, Formula) else cell for cell in cells]
    numbers = [value for value in values if isinstance(value, int | float)]
    widest = _number_width(numbers, number_format) if numbers else 0
    if skip_text or len(numbers) == len(values):
        return widest
    words = (value for value in values if not isinstance(value, int | float | None))
    return max(widest, max((text_width(str(word)) for word in words), default=0))


def _number_width(numbers: list[float], number_format: str) -> int:
    ends = (min(numbers), max(numbers))
    if number_format == "General":
        sample = (*ends, *numbers[:: 1 + len(numbers) // 100])
        return min(max(len(f"{number:.10g}") for number in sample), _GENERAL_DIGITS)
    if "E" in number_format:
        return len(number_format) + 1
    decimals = len(match[1]) if (match := re.search(r"\.([0#]+)", number_format)) else 0
    grouping = "," if "," in number_format else ""
    kind = "%" if "%" in number_format else "f"
    quoted = sum(map(text_width, re.findall('"([^"]*)"', number_format)))
    return quoted + max(len(f"{number:{grouping}.{decimals}{kind}}") for number in ends)
