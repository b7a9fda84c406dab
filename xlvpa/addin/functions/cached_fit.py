"""The VPA that a cell refers to, from ranges or from its workbook, worked out once."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from xlvpa.addin.functions.cache import cached, digest
from xlvpa.addin.functions.declaration import Arguments
from xlvpa.addin.functions.ranges import read_keys, read_ranges
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import option_for
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.indices import undescribed_warnings
from xlvpa.workbook.inputs.job import Job, completed, read_job

_DATA = ("catch", "M", "index", "weight", "maturity")


@dataclass(frozen=True, eq=False)
class CellStudy(Study):
    knows_ages: bool = True


def study(arguments: Arguments, book: Book) -> CellStudy:
    if "catch" in arguments:
        key = digest([arguments.get(name) for name in (*_DATA, "settings")])
        return cached(key, lambda: _from_ranges(arguments))
    if stray := [name for name in _DATA if name in arguments]:
        raise InputError.saying(
            f"{stray[0]} is given without the catch. Give the catch too, or leave both out "
            "to use the workbook's sheets.",
            f"漁獲尾数（catch）なしで {stray[0]} が指定されています。catch も指定するか、"
            "両方を省略してブックのシートを使ってください。",
        )
    return of_book(book, read_keys(arguments.get("settings"), option_for))


def of_book(book: Book, overrides: Mapping[str, Any]) -> CellStudy:
    return cached(digest(overrides, book=book), lambda: CellStudy(read_job(book, overrides)))


def refits_rows(book: Book) -> bool:
    """Whether the mode is one whose bootstrap refits the rows of `bootstrap_data`."""
    grid = book.find(model_info.SHEET)
    return bool(grid and model_info.read_settings(grid, {}, Problems(), [])[0].mode in (1, 3, 4))


def _from_ranges(arguments: Arguments) -> CellStudy:
    found = read_ranges(arguments)
    warnings = undescribed_warnings(found.stock.indices, found.settings, on_sheet=False)
    job = Job(found.stock, found.settings, warnings=tuple(warnings), overrides=found.typed)
    if found.settings.mode in (1, 3, 4):
        job = completed(job)  # which notes that the rows to refit are lacking
    return CellStudy(job, knows_ages=found.knows_ages)
