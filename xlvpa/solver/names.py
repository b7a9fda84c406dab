"""The defined names of a workbook in any of the five formats, as formulas in Excel's notation."""

import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from xlvpa.solver.formulas import quoted
from xlvpa.solver.xlsb_names import read_xlsb_names
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.package import Element, Package
from xlvpa.spreadsheet.read.any_format import format_of, read_book
from xlvpa.spreadsheet.read.xlsx import unescape

_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_ODS_REFERENCE = re.compile(r"\$?('(?:[^']|'')+'|[^.':\[\]]+)?\.([$A-Z0-9]+|\$?#REF!)")


@dataclass(frozen=True)
class Names:
    """Formulas by sheet (None for the whole workbook) and lower-case name.

    A formula is None where the file holds it in a form that only a spreadsheet program reads.
    """

    sheets: tuple[str, ...]
    formulas: dict[tuple[str | None, str], str | None]

    def find(self, name: str, sheet: str | None) -> str | None:
        key = name.lower()
        return self.formulas.get((sheet, key), self.formulas.get((None, key)))

    def actual_sheet(self, name: str) -> str | None:
        """Formulas may spell a sheet's name in another case."""
        if name in self.sheets:
            return name
        return next((sheet for sheet in self.sheets if sheet.lower() == name.lower()), None)


def read_names(path: Path) -> Names:
    data = safe_files.read_bytes(path)
    kind = format_of(path, data)
    if kind == "text":
        raise safe_files.damaged(path)
    if kind in ("xls", "ods"):
        # For its message on an encrypted file.
        read_book(path)
    with safe_files.decoding(path):
        if kind == "xls":
            return _from_xls(data)
        package = Package(path, data)
        if kind == "ods":
            return _from_ods(package)
        if kind == "xlsb":
            return Names(*read_xlsb_names(package.read(package.workbook_part())))
        return names_in_xlsx(package.xml(package.workbook_part()))


def names_in_xlsx(root: Element) -> Names:
    sheets = tuple(unescape(sheet.get("name")) for sheet in root.iter("{*}sheet"))
    formulas: dict[tuple[str | None, str], str | None] = {}
    for name in root.iter("{*}definedName"):
        index = name.get("localSheetId")
        if index is None or int(index) < len(sheets):
            scope = None if index is None else sheets[int(index)]
            formulas[scope, name.get("name").lower()] = unescape(name.text or "").removeprefix("=")
    return Names(sheets, formulas)


def _from_xls(data: bytes) -> Names:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, on_demand=True, logfile=io.StringIO())
    sheets = tuple(book.sheet_names())
    formulas = {
        (sheets[name.scope] if name.scope >= 0 else None, name.name.lower()): _xls_formula(name)
        for name in book.name_obj_list
        if name.scope >= -1
    }
    return Names(sheets, formulas)


def _xls_formula(name: Any) -> str | None:
    """xlrd's text of a name, where that text can be relied on."""
    from xlrd.formula import oMSNG, oREL

    result = name.result
    if result is None:
        return None
    if name.any_err:
        return "#REF!"
    # xlrd marks what it does not know with ? or <<...>>, and writes relative references as R1C1.
    bare = re.sub(r"'(?:[^']|'')+'!|\"[^\"]*\"", "", result.text)
    if result.kind in (oREL, oMSNG) or re.search(r"\?|<<|R\[|C\[", bare):
        return None
    # It quotes a sheet's name only when the name holds a space or an apostrophe.
    for sheet in sorted(name.book.sheet_names(), key=len, reverse=True):
        if " " not in sheet and "'" not in sheet and f"{sheet}!" in result.text:
            pattern = rf"'(?:[^']|'')+'!|(?<!\w)({re.escape(sheet)})!"
            result.text = re.sub(pattern, lambda m: f"'{m[1]}'!" if m[1] else m[0], result.text)
    return str(result.text)


def _from_ods(package: Package) -> Names:
    content: Any = package.open("content.xml")
    sheets: list[str] = []
    formulas: dict[tuple[str | None, str], str | None] = {}
    wanted = [_ODS_TABLE + tag for tag in ("table", "table-row", "named-range", "named-expression")]
    for _, element in etree.iterparse(content, tag=wanted, resolve_entities=False):
        name = element.get(f"{_ODS_TABLE}name", "")
        if element.tag == wanted[0]:
            sheets.append(name)
        elif element.tag != wanted[1]:
            scope = element.getparent().getparent().get(f"{_ODS_TABLE}name")
            cells = element.get(f"{_ODS_TABLE}cell-range-address")
            formula = f"[{cells}]" if cells else element.get(f"{_ODS_TABLE}expression", "")
            formulas[scope, name.lower()] = _from_open_formula(formula)
        element.clear()
    return Names(tuple(sheets), formulas)


def _from_open_formula(formula: str) -> str:
    """`[$Sheet1.$A$1:.$A$3]~[$Sheet1.$C$1]` as `'Sheet1'!$A$1:$A$3,'Sheet1'!$C$1`."""

    def translate(match: re.Match[str]) -> str:
        if match[0] in ";~":
            return ","
        if match[0].startswith('"'):
            return match[0]
        corners = _ODS_REFERENCE.findall(match[0][1:-1])
        if not corners or "#REF" in match[0]:
            return "#REF!"
        sheet, cells = corners[0][0], ":".join(corner[1] for corner in corners)
        return f"{sheet if sheet[0] == chr(39) else quoted(sheet)}!{cells}" if sheet else cells

    pieces = r""""[^"]*"|\[(?:'[^']*'|[^\]'])*\]|[;~]"""
    return re.sub(pieces, translate, re.sub(r"^(of:)?=", "", formula))
