"""Finding the settings among the rows below the macro's cells, where old notes may also stand."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from xlvpa.core.choice_names import choice_name
from xlvpa.core.setting_keys import is_setting
from xlvpa.core.spelling import folded, spellings
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.spreadsheet.grid import Grid, Value
from xlvpa.workbook.inputs.setting_rows import MAIN_SETTINGS
from xlvpa.workbook.inputs.typed_keys import (
    FORMAT_KEY,
    full_key,
    is_analysis_key,
    option_of,
    spelt,
)

FIRST_ROW = 26
#: The settings of format 1. A workbook that uses any other is in format 2.
FORMAT_1_KEYS = {
    *("catch_equation", "catch_timing", "plus_group", "oldest_f", "alpha", "last_year"),
    *("back_years", "terminal_f", "terminal_exploitation", "selectivity", "selectivity_scale"),
    *("selectivity_average", "objective", "weighting", "estimate_b", "ridge", "ridge_eta"),
    *("ridge_ages", "ignore_last_catch", "next_recruitment", "mode", "replicates", "bootstrap"),
    *("interval", "peels", "seed"),
    *("measures", "ages", "timing", "weight", "fleet", "selected", "b"),
}
#: Keys that a new workbook shows above the macro's cells.
STOCK_KEYS = ("name", "catch_unit", "weight_unit")
#: A sheet that calls its settings by name lists their keys here.
KEY_COLUMN = 5
#: Typed as a value, it asks for the key's default, which a blank cell cannot do.
DEFAULT = "default"
_COMMENT = ("#", "■")
PLAIN_KEYS = {option.key for option in OPTIONS}
LATER_KEYS = PLAIN_KEYS - FORMAT_1_KEYS
SNAKE_CASE = re.compile(r"[a-z0-9]+(_[a-z0-9]+)+")


def uses_names(grid: Grid) -> bool:
    """In any other sheet a name such as 漁獲方程式 may head an old note, and so stays one."""
    headings = ["■ " + words for words in (MAIN_SETTINGS.en, MAIN_SETTINGS.ja)]
    # Either will do, since a user may delete the keys or reword the heading.
    return grid[18, KEY_COLUMN] == "last_year" or grid[9, 1] in headings


def row_texts(grid: Grid) -> dict[int, str]:
    """The key or the note of each row that may hold one."""
    return _keys_in(tuple([tuple(row[:KEY_COLUMN]) for row in grid.rows]), uses_names(grid))


# A cell function reads the settings again after every edit of the data.
@lru_cache(maxsize=8)
def _keys_in(rows: tuple[tuple[Value, ...], ...], by_name: bool) -> dict[int, str]:
    read, found = full_key if by_name else _key_in_old_sheet, {}
    for row, cells in enumerate(rows, start=1):
        typed, value, *_, beside = cells + (None,) * (KEY_COLUMN - len(cells))
        text = typed.strip() if isinstance(typed, str) else ""
        key = spelt(text)
        if key.startswith(_COMMENT):
            continue
        if row < FIRST_ROW:
            if key in STOCK_KEYS and (by_name or folded(text).endswith(folded(f"({key})"))):
                found[row] = key
            elif by_name and beside in STOCK_KEYS:
                found[row] = str(beside)
        elif by_name and _stands_for(text, beside):
            found[row] = str(beside)
        else:
            has_words = isinstance(value, str) and re.search(r"[^\W\d_]{2}", value)
            is_remark = has_words and not by_name and not is_default(value)
            found[row] = f"{text} " if is_remark and key == "M" else read(text)
    return found


def _stands_for(text: str, key: Value) -> bool:
    """Whether a row is that of the key listed beside it: it has that key's name, or has lost it."""
    option = option_of(key) if isinstance(key, str) else None
    return option is not None and text in ("", option.name.en, option.name.ja)


def _key_in_old_sheet(typed: str) -> str:
    """What format 1 took for a note, such as `Weight unit` or `beta`, stays one."""
    key = spelt(typed)
    with_key = re.search(r"\(([a-z][a-z_.]+)\)[:=」 ]*$", unicodedata.normalize("NFKC", typed))
    if with_key or (SNAKE_CASE.fullmatch(key) and not is_setting(key)):
        return full_key(typed)
    is_name = is_setting(key) and "." not in key and folded(key) != folded(typed).rstrip(":=")
    is_prose = key in LATER_KEYS and "_" in key and not re.search("[_＿]", typed)
    return f"{typed} " if is_name or is_prose else key


def key_or_note(grid: Grid, typed: Value) -> str:
    return (full_key if uses_names(grid) else _key_in_old_sheet)(str(typed or "").strip())


def is_default(value: Any) -> bool:
    return isinstance(value, str) and folded(value) in spellings(DEFAULT, choice_name(DEFAULT))


def key_rows(grid: Grid) -> dict[str, int]:
    """The row of each key. Of several rows, that is the one with a value."""
    return rows_by_key(grid, row_texts(grid))


def rows_by_key(grid: Grid, typed: Mapping[int, str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, key in typed.items():
        is_key = key == FORMAT_KEY or is_analysis_key(key) or is_setting(key)
        if is_key and (key not in rows or grid[row, 2] is not None):
            rows[key] = row
    return rows
