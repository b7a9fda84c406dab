"""A page's cells as SpreadsheetML, many times faster than XlsxWriter's one call for each cell."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from xlvpa.spreadsheet.grid import CellError, Value, column_letters
from xlvpa.spreadsheet.page import PLAIN, Block, Formula, Page, Style, Written

#: A style, and whether it is aligned to the right whatever it holds.
Look = tuple[Style, bool]

_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_LONGEST_TEXT = 32_767
# What XML cannot hold is written as _xHHHH_, so text that looks like that must be escaped too.
_NEEDS_CODE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SURROGATE = re.compile("[\ud800-\udfff]")


def looks_of(page: Page) -> list[Look]:
    styles = dict.fromkeys(block.style for block in page.blocks)
    return [
        (s, right) for s in styles for right in (False, True) if not right or s.role == "header"
    ]


def sheet_data(page: Page, numbers: Mapping[Look, str]) -> Iterator[bytes]:
    """The rows from the top. `numbers` gives the workbook's number for each look."""
    lines: dict[int, list[tuple[Block, Sequence[Written]]]] = defaultdict(list)
    for block in page.blocks:
        for row, values in enumerate(block.rows, start=block.row):
            lines[row].append((block, values))
    starts = [f'<c r="{column_letters(column)}' for column in range(page.size[1] + 1)]
    over_numbers = headers_over_numbers(page)
    for row in sorted(lines):
        cells: dict[int, str] = {}
        for block, values in lines[row]:
            look = f'{row}" s="{numbers[block.style, False]}"'
            for column, value in enumerate(values, start=block.column):
                # repr is the shortest text that gives the very same float back.
                if type(value) is float and value - value == 0:
                    cells[column] = f"{starts[column]}{look}><v>{value!r}</v></c>"
                elif value is None and block.style == PLAIN:
                    cells[column] = ""
                else:
                    right = block.style.role == "header" and (row, column) in over_numbers
                    start = f'{starts[column]}{row}" s="{numbers[block.style, right]}"'
                    cells[column] = start + _content(value)
        yield f'<row r="{row}">{"".join([cells[c] for c in sorted(cells)])}</row>'.encode()


def headers_over_numbers(page: Page) -> set[tuple[int, int]]:
    """Headings are aligned like what stands under them."""
    return {
        (block.row - 1, column)
        for block in page.blocks
        if block.style.role != "label"
        for column, value in enumerate(block.rows[0], start=block.column)
        if isinstance(value, int | float | Formula)
        or (value is None and block.style.number_format != "General")
    }


def _content(value: Written) -> str:
    """All of a cell after its address and style."""
    if value is None:
        return "/>"
    if isinstance(value, Formula):
        kind, stored = _stored(value.value)
        text = _escaped(value.text.removeprefix("="))
        return f"{kind}><f>{text}</f>{stored}</c>" if text else f"{kind}>{stored}</c>"
    if isinstance(value, str) and value:
        return f' t="inlineStr"><is><t xml:space="preserve">{_escaped(value)}</t></is></c>'
    kind, stored = _stored(None if value == "" else value)
    return f"{kind}>{stored}</c>" if stored else "/>"


def _stored(value: Value) -> tuple[str, str]:
    """The type attribute and the `v` element."""
    if isinstance(value, bool):
        return ' t="b"', f"<v>{value:d}</v>"
    if isinstance(value, CellError):
        return ' t="e"', f"<v>{value.code if value.code in _ERRORS else '#N/A'}</v>"
    if isinstance(value, str):
        return ' t="str"', f"<v>{_escaped(value)}</v>"
    return "", "" if value is None or not math.isfinite(value) else f"<v>{float(value)!r}</v>"


def _escaped(text: str) -> str:
    # Excel's limit counts a character outside the basic plane as two.
    if len(text) > _LONGEST_TEXT // 2:
        units = text.encode("utf-16-le", "replace")[: 2 * _LONGEST_TEXT]
        text = units.decode("utf-16-le", "ignore")
    if "_x" in text or not text.isprintable():
        text = _SURROGATE.sub("\ufffd", text)
        text = _NEEDS_CODE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
