"""The defined names of a workbook in any of the five formats, as formulas in Excel's notation."""

import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from lxml import etree

from xlvpa import limits
from xlvpa.errors import InputError
from xlvpa.legacy.solver.formulas import quoted
from xlvpa.text import Text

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
    """The format is told from the contents, since files are often renamed."""
    try:
        with path.open("rb") as file:
            if file.read(2) != b"PK":
                return _from_xls(path)
        with zipfile.ZipFile(path) as archive:
            parts = archive.namelist()
            if sum(part.file_size for part in archive.infolist()) > limits.UNZIPPED_BYTES:
                raise ValueError("too large when unzipped")
            if "xl/workbook.bin" in parts:
                from xlvpa.legacy.solver.xlsb_names import read_xlsb_names

                return Names(*read_xlsb_names(archive.read("xl/workbook.bin")))
            if "content.xml" in parts:
                return _from_ods(archive.open("content.xml"))
            return _from_xlsx(archive.read("xl/workbook.xml"))
    except Exception as error:  # The readers raise many kinds on a damaged file.
        raise InputError(
            Text(
                f"{path} cannot be read as a workbook ({error}). Open it in Excel and save it "
                "as .xlsx, without a password.",
                f"{path} をブックとして読めません（{error}）。Excel で開き、"
                "パスワードなしの .xlsx で保存し直してください。",
            )
        ) from error


def _from_xlsx(workbook: bytes) -> Names:
    root = etree.fromstring(workbook, etree.XMLParser(resolve_entities=False))
    sheets = tuple(sheet.get("name", "") for sheet in root.iter("{*}sheet"))
    formulas: dict[tuple[str | None, str], str | None] = {}
    for name in root.iter("{*}definedName"):
        index = name.get("localSheetId")
        if index is None or int(index) < len(sheets):
            scope = None if index is None else sheets[int(index)]
            formulas[scope, name.get("name", "").lower()] = (name.text or "").removeprefix("=")
    return Names(sheets, formulas)


def _from_xls(path: Path) -> Names:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=path.read_bytes(),
        on_demand=True,
        logfile=io.StringIO(),
        ignore_workbook_corruption=True,
    )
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


def _from_ods(content: IO[bytes]) -> Names:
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
