"""A workbook that a program has open, copied to a file so that it is read as any other is."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from io import BytesIO
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple
from zipfile import ZipFile

from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import loose
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.live_excel import read_live_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.tables.typed import to_number, to_year
from xlvpa.workbook.inputs.job import INPUT_SHEETS

_NO_SOURCE = Text(
    "Give a path, an xlwings Book, or an openpyxl Workbook that is not write_only.",
    "パス、xlwings の Book、または write_only でない openpyxl の Workbook を指定してください。",
)
_LOAD_FORMULAS = Text(
    "With data_only=True, openpyxl cannot tell a blank from a formula that has no saved value. "
    "Load the workbook without data_only, or give its path.",
    "openpyxl の data_only=True では、空欄と、値が保存されていない数式を区別できません。"
    "data_only なしで読み込むか、ファイルのパスを指定してください。",
)
_VALUES_ONLY = Text(
    "Only the values of the open workbook were carried over. To keep its formulas and formats, "
    "save it and give its path.",
    "開いているブックからは値だけを引き継ぎました。数式や書式を残すには、保存してから"
    "ファイルのパスを指定してください。",
)


class Input(NamedTuple):
    #: The file to read.
    path: Path
    #: The user's own file, which is never to be replaced; None if it is not known.
    home: Path | None
    #: About reading it, and about what a result workbook will lack.
    warnings: tuple[Text, ...] = ()
    losses: tuple[Text, ...] = ()


@contextmanager
def as_file(source: Any) -> Iterator[Input]:
    """A path as it is, or a passing copy of an openpyxl Workbook or an xlwings Book."""
    if isinstance(source, str | PathLike):
        yield Input(Path(source), Path(source))
        return
    with TemporaryDirectory() as folder:
        path = Path(folder) / "workbook.xlsx"
        if hasattr(source, "sheetnames") and not source.write_only:
            yield _copy_of_openpyxl(source, path)
        elif hasattr(source, "sheets") and hasattr(source, "fullname"):
            write_workbook(path, [Page.of(grid.name, grid) for grid in read_live_book(source)])
            yield Input(path, _home_in_excel(source), losses=(_VALUES_ONLY,))
        else:
            raise InputError(_NO_SOURCE)


def _home_in_excel(book: Any) -> Path | None:
    try:
        path = Path(book.fullname)
    # A OneDrive address whose folder xlwings cannot find.
    except Exception:
        return None
    return path if path.is_absolute() else None


def _copy_of_openpyxl(workbook: Any, path: Path) -> Input:
    from openpyxl.writer.excel import ExcelWriter

    if workbook.read_only:
        return _copy_of_archive(workbook._archive, path)
    warnings = tuple(_hidden_formulas(workbook)) if workbook.data_only else ()
    # `Workbook.save` would stamp the time on the user's object.
    with ZipFile(path, "w") as archive, _spare_images(workbook):
        ExcelWriter(workbook, archive).write_data()
    return Input(path, None, warnings)


def _copy_of_archive(archive: ZipFile, path: Path) -> Input:
    """A read-only workbook has no cells of its own, only its file."""
    if archive.fp is None:
        raise InputError.saying("The workbook has been closed.", "ブックが閉じられています。")
    with ZipFile(path, "w") as copied:
        for name in archive.namelist():
            copied.writestr(name, archive.read(name))
    return Input(path, Path(archive.filename) if archive.filename else None)


@contextmanager
def _spare_images(workbook: Any) -> Iterator[None]:
    """Writing closes the stream of each picture, after which the user could not save."""
    own = [(sheet, sheet._images) for sheet in workbook.worksheets]
    try:
        for sheet, images in own:
            sheet._images = list(map(copy, images))
            for image in sheet._images:
                if isinstance(image.ref, BytesIO):
                    image.ref = BytesIO(image.ref.getvalue())
        yield
    finally:
        for sheet, images in own:
            sheet._images = images


def _hidden_formulas(workbook: Any) -> Iterator[Text]:
    """Refuses an empty cell that would pass for a missing year, and warns of any other."""
    inputs, has_empty = set(map(loose, INPUT_SHEETS)), False
    for sheet in (sheet for sheet in workbook.worksheets if loose(sheet.title) in inputs):
        cells = sheet._cells
        years = {
            column: row for (row, column), x in sorted(cells.items())[::-1] if to_year(x.value)
        }
        under = {(r, c): x for (r, c), x in cells.items() if r > years.get(c, r) and len(years) > 1}
        rows = {row for (row, _), cell in under.items() if to_number(cell.value) is not None}
        for (row, _), cell in under.items():
            if cell.value is None and row in rows:
                where = f"'{sheet.title}'!{cell.coordinate}"
                empty = Text(f"{where} is empty. ", f"{where} が空欄です。")
                raise InputError(Problem(empty + _LOAD_FORMULAS, sheet.title, cell.coordinate))
        has_empty |= any(cell.value is None for cell in cells.values())
    if has_empty:
        yield (
            Text("Empty cells were taken as blank. ", "空のセルは空欄としました。") + _LOAD_FORMULAS
        )
