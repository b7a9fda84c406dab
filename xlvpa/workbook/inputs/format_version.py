"""The mark by which a workbook or a settings file says which format it is in."""

from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.core.version import __version__
from xlvpa.spreadsheet.grid import Grid
from xlvpa.tables.typed import to_number
from xlvpa.workbook.inputs.key_rows import FORMAT_1_KEYS, key_rows, row_texts, uses_names
from xlvpa.workbook.inputs.typed_keys import (
    FORMAT_KEY,
)

#: The layout of workbooks and settings files. Raise it when an older xlvpa would misread them.
FORMAT = 2


def check_format(value: Any) -> None:
    number = to_number(value)
    if number is not None and number > FORMAT:
        raise InputError.saying(
            f"This file is in format {number:g}, from a newer xlvpa. This one ({__version__}) "
            f"reads up to format {FORMAT}. Update xlvpa.",
            f"このファイルは新しい xlvpa の形式 {number:g} です。この xlvpa（{__version__}）"
            f"が読めるのは形式 {FORMAT} までです。xlvpa を更新してください。",
        )


def format_needed(grid: Grid, settings: Settings) -> int:
    """The format to mark a sheet with: its own, unless these settings need a later one."""
    usual = Settings().to_keys()
    later = settings.last_year == "xsa" or any(
        value != usual.get(key) and key.rpartition(".")[2] not in FORMAT_1_KEYS
        for key, value in settings.to_keys().items()
    )
    return FORMAT if later or _is_marked(grid) else 1


def _is_marked(grid: Grid) -> bool:
    row = key_rows(grid).get(FORMAT_KEY)
    return row is not None and to_number(grid[row, 2]) == FORMAT


def old_m_rows(grid: Grid) -> list[int]:
    """The rows of M in a sheet of format 1. They are notes if the data have an M of their own."""
    if uses_names(grid) or _is_marked(grid):
        return []
    return [row for row, key in row_texts(grid).items() if key == "M" and grid[row, 2] is not None]


def refuse_newer_format(grid: Grid) -> None:
    if row := key_rows(grid).get(FORMAT_KEY):
        grid.parsed(row, 2, check_format)
