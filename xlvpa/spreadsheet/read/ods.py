""".ods, streamed, with repeated rows and cells expanded only where they hold a value."""

import re
from functools import partial
from pathlib import Path

from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.formulas.references import Cell, quoted
from xlvpa.spreadsheet.grid import Area, CellError, Value
from xlvpa.spreadsheet.package import Element, Package, parsed
from xlvpa.spreadsheet.read.source import Cells, Names, Source, StoredFormula
from xlvpa.spreadsheet.read.xlsx import serial_number

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+|エラー:\d+")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_PIECE = re.compile(r""""[^"]*"|\[(?:'[^']*'|[^\]'])*\]|[;~]|\{[^{}"]*\}""")
_CORNER = re.compile(r"\$?('(?:[^']|'')+'|[^.':\[\]]+)?\.([$A-Z0-9]+)")
_MANIFEST = "META-INF/manifest.xml"
_LONGEST_TEXT = 32_767


def open_source(path: Path, data: bytes) -> Source:
    package = Package(path, data)
    if _MANIFEST in package and b"encryption-data" in package.read(_MANIFEST):
        raise safe_files.encrypted(path)
    names = _names(package)
    sheets = {name: partial(_cells, package, name) for name in names.sheets}
    return Source(path, sheets, lambda: names)


def _names(package: Package) -> Names:
    sheets: list[str] = []
    formulas: dict[tuple[str | None, str], str | None] = {}
    # Rows are asked for only so that they are dropped from memory.
    tags = [_TABLE + tag for tag in ("table", "table-row", "named-range", "named-expression")]
    for element in package.elements("content.xml", *tags):
        name, parent = element.get(_TABLE + "name"), element.getparent()
        if name and parent.tag == _OFFICE + "spreadsheet":
            sheets.append(name)
        elif name and parent.tag == _TABLE + "named-expressions":
            cells = element.get(_TABLE + "cell-range-address")
            formula = f"[{cells}]" if cells else element.get(_TABLE + "expression", "")
            formulas[parent.getparent().get(_TABLE + "name"), name.lower()] = excel_formula(formula)
    return Names(tuple(sheets), formulas)


def _cells(package: Package, name: str) -> Cells:
    cells, row = Cells(name), 1
    for line in package.elements("content.xml", _TABLE + "table-row"):
        if next(line.iterancestors(_TABLE + "table")).get(_TABLE + "name") != name:
            if row > 1:
                break
            continue
        repeats = parsed(int, line.get(_TABLE + "number-rows-repeated", "1"))
        _read_row(cells, row, line)
        if row in cells.rows:
            cells.reach(row + repeats - 1, 1)
            cells.rows |= dict.fromkeys(range(row + 1, row + repeats), cells.rows[row])
        row += repeats
    return cells


def _read_row(cells: Cells, row: int, line: Element) -> None:
    column = 1
    for cell in line.iterchildren(_TABLE + "table-cell", _TABLE + "covered-table-cell"):
        repeats = parsed(int, cell.get(_TABLE + "number-columns-repeated", "1"))
        value, formula = _value(cell), cell.get(_TABLE + "formula")
        unsaved = formula and value is None
        if unsaved or value not in (None, ""):
            cells.reach(row, column + repeats - 1)
            for place in range(column, column + repeats):
                if unsaved:
                    _set_unsaved(cells, Cell(cells.name, row, place), cell)
                else:
                    cells.set(row, place, value)
        column += repeats


def _set_unsaved(cells: Cells, cell: Cell, element: Element) -> None:
    spans = (
        element.get(f"{_TABLE}number-matrix-{way}-spanned", "0") for way in ("rows", "columns")
    )
    (height, width), (_, top, left) = (parsed(int, span) for span in spans), cell
    area = Area(top, left, top + height - 1, left + width - 1) if height and width else None
    formula = StoredFormula(excel_formula(element.get(_TABLE + "formula")), cell, area)
    cells.set_formula(cell, formula, is_saved=False)


def _value(cell: Element) -> Value:
    kind, paragraphs = cell.get(_OFFICE + "value-type"), cell.findall(_TEXT + "p")
    text = "\n".join(map(_text, paragraphs))
    is_result = _TABLE + "formula" in cell.attrib
    if "error" in (kind, cell.get(_CALC_TYPE)) or (is_result and _ERROR.fullmatch(text)):
        return CellError(text or "#N/A")
    if kind in ("float", "percentage", "currency"):
        number = cell.get(_OFFICE + "value")
        return parsed(float, number) if number else text or None
    if kind == "boolean":
        return cell.get(_OFFICE + "boolean-value", "").lower() == "true"
    if kind == "date":
        return parsed(serial_number, cell.get(_OFFICE + "date-value"))
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        return (days + hours / 24 + minutes / 1440 + seconds / 86400) * (-1 if parts[1] else 1)
    return cell.get(_OFFICE + "string-value") or text if kind or paragraphs else None


def _text(element: Element) -> str:
    pieces = [element.text or ""]
    for child in element:
        if child.tag == _TEXT + "s":
            pieces.append(" " * min(parsed(int, child.get(_TEXT + "c", "1")), _LONGEST_TEXT))
        elif child.tag in (_TEXT + "tab", _TEXT + "line-break"):
            pieces.append("\t" if child.tag == _TEXT + "tab" else "\n")
        elif child.tag != _TEXT + "ruby-text":
            pieces.append(_text(child))
        pieces.append(child.tail or "")
    return "".join(pieces)[:_LONGEST_TEXT]


def excel_formula(formula: str) -> str:
    """`of:=SUM([$data.A1:$data.A3];2)` as `SUM('data'!A1:A3,2)`."""
    return _PIECE.sub(lambda piece: _excel_piece(piece[0]), re.sub(r"^(\w+:)?=", "", formula))


def _excel_piece(piece: str) -> str:
    if piece.startswith('"'):
        return piece
    if not piece.startswith("["):
        return piece.translate(str.maketrans(";~|", ",,;"))
    corners = _CORNER.findall(piece[1:-1])
    sheets = {quoted(s[1:-1].replace("''", "'") if s[0] == "'" else s) for s, _ in corners if s}
    # Deleted cells, another file and a range through several sheets cannot be followed.
    if not corners or len(sheets) > 1 or re.search("#REF|'#", piece):
        return "#REF!"
    return "".join(f"{sheet}!" for sheet in sheets) + ":".join(cell for _, cell in corners)
