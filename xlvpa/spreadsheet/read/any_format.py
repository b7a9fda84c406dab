"""Any workbook or delimited text file as a `Book`. The format is told from the content."""

from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Literal

from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.package import Package
from xlvpa.spreadsheet.read import decimals
from xlvpa.spreadsheet.read.source import Cells, Source

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")

#: Each but the last is the name of the module that reads it. An .xlsm counts as "xlsx".
Format = Literal["xlsx", "xlsb", "xls", "ods", "text"]

_ZIP = b"PK\x03\x04"
# A compound file, or the bare records of Excel 2 to 5.
_XLS = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06", b"\x09\x04\x06", b"\x09\x08")


def read_book(path: Path | str) -> Book:
    """The sheets of a workbook, or a text file as one sheet. Each is read when first used."""
    path = Path(path)
    data = safe_files.read_bytes(path)
    if format_of(path, data) == "text":
        from xlvpa.spreadsheet.read.delimited import decode, parse_grid

        return Book.of([parse_grid(path.name, decode(path, data))])
    return book_of(open_source(path, data))


def book_of(source: Source) -> Book:
    if not source.sheets:
        raise safe_files.damaged(source.path)

    def with_text_numbers(name: str) -> Cells:
        sheet = source.sheets[name]()
        # The repeated rows of an .ods are one and the same list.
        decimals.settle_text_numbers({id(row): row for row in sheet.rows.values()}.values())
        return sheet

    sheets = {name: cache(partial(with_text_numbers, name)) for name in source.sheets}
    return Book({name: partial(_grid, name, source._replace(sheets=sheets)) for name in sheets})


def open_source(path: Path, data: bytes | None = None) -> Source:
    """A workbook's cells, formulas and names, just as they were saved."""
    data = data or safe_files.read_bytes(path)
    kind, decoding = format_of(path, data), safe_files.decoding(path)
    if kind == "text":
        raise safe_files.damaged(path)
    source: Source = decoding(import_module(f"{__package__}.{kind}").open_source)(path, data)
    return source._replace(
        sheets={name: cache(decoding(read)) for name, read in source.sheets.items()},
        names=cache(decoding(source.names)),
        tables=cache(decoding(source.tables)),
    )


def format_of(path: Path, data: bytes) -> Format:
    if data.startswith(_XLS):
        return "xls"
    if data.startswith(_ZIP):
        with safe_files.decoding(path):
            package = Package(path, data)
            if "META-INF/manifest.xml" in package or "content.xml" in package:
                return "ods"
            return "xlsb" if package.workbook_part().endswith(".bin") else "xlsx"
    from xlvpa.spreadsheet.read.delimited import is_table

    # Databases often export delimited text under the name of a workbook.
    if path.suffix.lower() in WORKBOOK_SUFFIXES and not is_table(data):
        raise safe_files.damaged(path)
    return "text"


def _grid(name: str, source: Source) -> Grid:
    cells = source.sheets[name]()
    if cells.unsaved:
        from xlvpa.spreadsheet.formulas.recalculation import fill_in_unsaved

        fill_in_unsaved(cells, source)
    return cells.grid()
