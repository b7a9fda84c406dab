"""The VPA that a cell refers to, from ranges or from its workbook, worked out once."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from xlvpa.addin.functions.cache import cached, digest
from xlvpa.addin.functions.declaration import Arguments, Caller
from xlvpa.addin.functions.ranges import read_keys, read_ranges
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.setting_keys import option_for
from xlvpa.spreadsheet.grid import Book, loose
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.job import INPUT_SHEETS, read_job
from xlvpa.workbook.results.pages import REPLICATE_SHEETS

_DATA = ("catch", "M", "index", "weight", "maturity")


def study_of(arguments: Arguments, caller: Caller, *, resamples: bool = False) -> Study:
    if "catch" in arguments:
        key = digest([tuple(arguments.get(name, ())) for name in (*_DATA, "settings")])
        return cached(key, lambda: Study(read_ranges(arguments)))
    if stray := [name for name in _DATA if name in arguments]:
        raise InputError.saying(
            f"{stray[0]} is given without the catch. Give the catch too, or leave both out "
            "to use the workbook's sheets.",
            f"漁獲尾数（catch）なしで {stray[0]} が指定されています。catch も指定するか、"
            "両方を省略してブックのシートを使ってください。",
        )
    book = read_sheets(caller, INPUT_SHEETS, resamples=resamples)
    return of_book(book, read_keys(arguments.get("settings"), option_for))


def of_book(book: Book, overrides: Mapping[str, Any]) -> Study:
    return cached(digest(overrides, book=book), lambda: Study(read_job(book, overrides)))


def read_sheets(caller: Caller, wanted: tuple[str, ...], *, resamples: bool) -> Book:
    """A function that `resamples` also gets the rows that the bootstrap of its mode refits."""
    names = tuple(caller.sheet_names)
    book = Book.of(caller.read(present(wanted, names)))
    if resamples and (with_rows := present(REPLICATE_SHEETS, names)) and _refits_rows(book):
        return Book.of([*book, *caller.read(with_rows)])
    return book


@lru_cache
def present(wanted: tuple[str, ...], names: tuple[str, ...]) -> list[str]:
    """The `names` that are wanted, however the user has spelt them."""
    spellings = set(map(loose, wanted))
    return [name for name in names if loose(name) in spellings]


def _refits_rows(book: Book) -> bool:
    grid = book.find(model_info.SHEET)
    return bool(grid and model_info.read_settings(grid, {}, Problems(), [])[0].mode in (1, 3, 4))
