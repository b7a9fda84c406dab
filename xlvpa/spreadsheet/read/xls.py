""".xls, through xlrd."""

import io
from functools import partial
from pathlib import Path

import xlrd

from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.read.source import Cells, Source, binary_error

_ENCRYPTED_STREAMS = [name.encode("utf-16-le") for name in ("EncryptedPackage", "DRMContent")]


def open_source(path: Path, data: bytes) -> Source:
    try:
        book = _open(data)
    except xlrd.XLRDError as error:
        # A password turns an .xlsx into the same kind of container as an .xls.
        if "encrypted" in str(error) or any(name in data for name in _ENCRYPTED_STREAMS):
            raise safe_files.encrypted(path) from None
        raise
    return Source({name: partial(_cells, book, name) for name in book.sheet_names()})


def _open(data: bytes) -> xlrd.Book:
    return xlrd.open_workbook(
        file_contents=data, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )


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
