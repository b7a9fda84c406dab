""".xlsb: the records of [MS-XLSB] that hold sheet names and cell values."""

import struct
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

from xlvpa.spreadsheet.grid import Value
from xlvpa.spreadsheet.package import Package
from xlvpa.spreadsheet.read.source import Cells, Source, binary_error
from xlvpa.spreadsheet.read.xlsb_names import read_names
from xlvpa.spreadsheet.safe_files import Malformed

_ROW, _SHARED_STRING, _END_OF_CELLS, _SHEET = 0, 19, 146, 156
_BLANK, _RK, _STRING_INDEX, _RICH_STRING = 1, 2, 7, 62
# Each pair is the record of a constant and the record of a formula's result.
_ERROR, _BOOLEAN, _REAL, _STRING = (3, 11), (4, 10), (5, 9), (6, 8)
# Records 12 to 18 are records 1 to 7 without a column: they follow the cell before.
_SHORT = range(12, 19)


def open_source(path: Path, data: bytes) -> Source:
    package = Package(path, data)
    workbook = package.workbook_part()
    links = {link.id: link for link in package.relations(workbook)}

    @cache
    def strings() -> list[str]:
        part = package.related(workbook, "sharedStrings")
        items = records(package.read(part) if part else b"")
        return [_string(body, 1)[0] for kind, body in items if kind == _SHARED_STRING]

    entries = list(records(package.read(workbook)))
    titles, sheets = [], {}
    for body in (body for kind, body in entries if kind == _SHEET):
        link_id, end = _string(body, 8)
        titles.append(title := _string(body, end)[0])
        if (link := links.get(link_id)) and link.kind == "worksheet":
            sheets[title] = partial(_cells, package, title, link.part, strings)
    return Source(path, sheets, partial(read_names, entries, tuple(titles)))


def _cells(package: Package, name: str, part: str, strings: Callable[[], list[str]]) -> Cells:
    cells, row, column = Cells(name), 1, 0
    for kind, body in records(package.read(part)):
        if kind == _END_OF_CELLS:
            return cells
        if kind == _ROW:
            row, column = _whole(body, 0) + 1, 0
        elif kind in _SHORT:
            column += 1
            cells.set(row, column, _value(kind - _SHORT[0] + _BLANK, body[4:], strings))
        elif kind < _SHORT[0] or kind == _RICH_STRING:
            column = _whole(body, 0) + 1
            cells.set(row, column, _value(kind, body[8:], strings))
    raise Malformed("the sheet is cut short")


def _value(kind: int, body: bytes, strings: Callable[[], list[str]]) -> Value:
    if kind in _REAL:
        return float(struct.unpack_from("<d", body)[0])
    if kind == _RK:
        return _packed_number(struct.unpack_from("<i", body)[0])
    if kind == _STRING_INDEX:
        if (index := _whole(body, 0)) >= len(strings()):
            raise Malformed(f"there is no shared string {index}")
        return strings()[index]
    if kind in _STRING or kind == _RICH_STRING:
        return _string(body, int(kind == _RICH_STRING))[0]
    if kind in _BOOLEAN:
        return bool(struct.unpack_from("B", body)[0])
    return binary_error(*struct.unpack_from("B", body)) if kind in _ERROR else None


def _packed_number(bits: int) -> float:
    is_whole, is_hundredths = bits & 2, bits & 1
    number = bits >> 2 if is_whole else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return number / 100 if is_hundredths else float(number)


def _whole(body: bytes, start: int) -> int:
    return int(struct.unpack_from("<I", body, start)[0])


def _string(body: bytes, start: int) -> tuple[str, int]:
    """A counted string, and where it ends."""
    length = _whole(body, start)
    end = start + 4 + (0 if length == 0xFFFFFFFF else 2 * length)
    return body[start + 4 : end].decode("utf-16-le", "replace"), end


def records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _seven_bit_number(data, at)
        size, at = _seven_bit_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _seven_bit_number(data: bytes, at: int) -> tuple[int, int]:
    number = 0
    for count in range(4):
        if at + count >= len(data):
            raise Malformed("a record is cut short")
        number |= (data[at + count] & 0x7F) << 7 * count
        if data[at + count] < 0x80:
            break
    return number, at + count + 1
