"""The defined names in the workbook part of an .xlsb file, after the [MS-XLSB] specification.

No library gives these with their sheets. References, unions, constants and arithmetic are read.
"""

import struct
from collections.abc import Iterable

from xlvpa.spreadsheet.formulas.references import quoted
from xlvpa.spreadsheet.grid import column_letters
from xlvpa.spreadsheet.read.source import Names

_NAME, _EXTERNAL_SHEETS = 39, 362
_SUPPORTING_LINKS, _OWN_BOOK = {355, 357, 358, 667}, {357, 358}
_NO_SHEET = 0xFFFFFFFF
_OPERATORS = {0x03: "+", 0x04: "-", 0x05: "*", 0x06: "/", 0x07: "^", 0x10: ",", 0x11: ":"}
_WRAPPERS = {0x12: "+{}", 0x13: "-{}", 0x14: "{}%", 0x15: "({})"}
#: Tokens that stand for a deleted or wrong reference, and those that only announce a group.
_ERROR_SIZES = {0x1C: 1, 0x2A: 6, 0x2B: 12, 0x3C: 8, 0x3D: 14}
_GROUP_SIZES = {0x26: 6, 0x27: 6, 0x28: 6, 0x29: 2}


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data, self.offset = data, 0

    def __bool__(self) -> bool:
        return self.offset < len(self.data)

    def take(self, size: int) -> bytes:
        self.offset += size
        return self.data[self.offset - size : self.offset]

    def fields(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def string(self, length_layout: str = "I") -> str:
        (length,) = self.fields(length_layout)
        return "" if length == _NO_SHEET else self.take(2 * length).decode("utf-16-le")


def read_names(records: Iterable[tuple[int, bytes]], sheets: tuple[str, ...]) -> Names:
    own_links: list[bool] = []
    targets: list[str | None] = []
    defined: list[tuple[str | None, str, bytes]] = []
    for kind, body in records:
        record = _Reader(body)
        if kind in _SUPPORTING_LINKS:
            own_links.append(kind in _OWN_BOOK)
        elif kind == _EXTERNAL_SHEETS:
            links = [record.fields("Iii") for _ in range(record.fields("I")[0])]
            targets = [
                sheets[first] if own_links[link] and first == last >= 0 else None
                for link, first, last in links
            ]
        elif kind == _NAME:
            index = record.fields("IBI")[2]
            scope, name = None if index == _NO_SHEET else sheets[index], record.string()
            defined.append((scope, name, record.take(record.fields("I")[0])))
    names = [name for _, name, _ in defined]
    formulas = {
        (scope, name.lower()): _formula(_Reader(code), targets, names)
        for scope, name, code in defined
    }
    return Names(sheets, formulas)


def _formula(code: _Reader, targets: list[str | None], names: list[str]) -> str | None:
    stack: list[str] = []
    while code:
        (token,) = code.fields("B")
        # Bits 5 and 6 of an operand only tell whether it is a reference, value or array.
        token = token & 0x1F | 0x20 if token >= 0x20 else token
        if token in _OPERATORS:
            stack[-2:] = [_OPERATORS[token].join(stack[-2:])]
        elif token in _WRAPPERS:
            stack[-1] = _WRAPPERS[token].format(stack[-1])
        elif token in _GROUP_SIZES:
            code.take(_GROUP_SIZES[token])
        elif (operand := _operand(token, code, targets, names)) is not None:
            stack.append(operand)
        else:
            return None
    return stack[0] if len(stack) == 1 else None


def _operand(token: int, code: _Reader, targets: list[str | None], names: list[str]) -> str | None:
    if token in _ERROR_SIZES:
        code.take(_ERROR_SIZES[token])
        return "#REF!"
    if token in (0x1E, 0x1F):
        return repr(code.fields("H" if token == 0x1E else "d")[0])
    if token == 0x17:
        return '"' + code.string("H").replace('"', '""') + '"'
    if token == 0x23:
        return names[code.fields("I")[0] - 1]
    if token in (0x3A, 0x3B):
        sheet = targets[code.fields("H")[0]]
        count = 1 if token == 0x3A else 2
        rows, columns = code.fields("I" * count), code.fields("H" * count)
        corners = (
            f"${column_letters((column & 0x3FFF) + 1)}${row + 1}"
            for row, column in zip(rows, columns, strict=True)
        )
        return "#REF!" if sheet is None else f"{quoted(sheet)}!{':'.join(corners)}"
    return None
