""".xls, through xlrd."""

import io
import re
from functools import partial
from pathlib import Path

import xlrd
from xlrd.formula import oMSNG, oREL

from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.read.source import Cells, Names, Source, binary_error

_ENCRYPTED_STREAMS = [name.encode("utf-16-le") for name in ("EncryptedPackage", "DRMContent")]


def open_source(path: Path, data: bytes) -> Source:
    try:
        book = xlrd.open_workbook(
            file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        # A password turns an .xlsx into the same kind of container as an .xls.
        if "encrypted" in str(error) or any(name in data for name in _ENCRYPTED_STREAMS):
            raise safe_files.encrypted(path) from None
        raise
    sheets = {name: partial(_cells, book, name) for name in book.sheet_names()}
    return Source(path, sheets, partial(_names, book))


def _cells(book: xlrd.Book, name: str) -> Cells:
    sheet, cells = book.sheet_by_name(name), Cells(name)
    for row in range(sheet.nrows):
        pairs = zip(sheet.row_types(row), sheet.row_values(row), strict=True)
        for column, (kind, value) in enumerate(pairs, start=1):
            if kind == xlrd.XL_CELL_ERROR:
                value = binary_error(value)
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = bool(value)
            cells.set(row + 1, column, value)
    return cells


def _names(book: xlrd.Book) -> Names:
    sheets = tuple(book.sheet_names())
    formulas = {
        (sheets[name.scope] if name.scope >= 0 else None, name.name.lower()): _formula(name)
        for name in book.name_obj_list
        if name.scope >= -1
    }
    return Names(sheets, formulas)


def _formula(name: xlrd.book.Name) -> str | None:
    """xlrd's text of a name, where that text can be relied on."""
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
