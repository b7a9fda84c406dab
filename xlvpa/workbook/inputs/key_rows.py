"""Settings typed as key and value below the macro's cells, where old notes may also stand."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from xlvpa.core import terms
from xlvpa.core.choice_names import choice_name
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import as_cell, unknown_key
from xlvpa.core.setting_keys import is_setting, option_for
from xlvpa.core.settings import Settings
from xlvpa.core.spelling import folded, nearest, spellings
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS
from xlvpa.spreadsheet.grid import CellError, Grid, Value
from xlvpa.tables.typed import to_number
from xlvpa.workbook.inputs.setting_rows import MAIN_SETTINGS
from xlvpa.workbook.inputs.typed_keys import (
    FORMAT_KEY,
    every_option,
    full_key,
    is_analysis_key,
    option_of,
    spelt,
)

FIRST_ROW = 26
#: The layout of workbooks and settings files. Raise it when an older xlvpa would misread them.
FORMAT = 2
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
_PLAIN_KEYS = {option.key for option in OPTIONS}
_LATER_KEYS = _PLAIN_KEYS - FORMAT_1_KEYS
_SNAKE_CASE = re.compile(r"[a-z0-9]+(_[a-z0-9]+)+")
_INDEX_LIKE = re.compile(r"[a-z]+[._ ]?\d+\.[a-z_]+|(ind(ex|ices)|指標値\d*)\..*")


def uses_names(grid: Grid) -> bool:
    """In any other sheet a name such as 漁獲方程式 may head an old note, and so stays one."""
    headings = ["■ " + words for words in (MAIN_SETTINGS.en, MAIN_SETTINGS.ja)]
    # Either will do, since a user may delete the keys or reword the heading.
    return grid[18, KEY_COLUMN] == "last_year" or grid[9, 1] in headings


def _typed_keys(grid: Grid) -> dict[int, str]:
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
            is_remark = has_words and not by_name and not _is_default(value)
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
    if with_key or (_SNAKE_CASE.fullmatch(key) and not is_setting(key)):
        return full_key(typed)
    is_name = is_setting(key) and "." not in key and folded(key) != folded(typed).rstrip(":=")
    is_prose = key in _LATER_KEYS and "_" in key and not re.search("[_＿]", typed)
    return f"{typed} " if is_name or is_prose else key


def as_typed(value: Any) -> Any:
    """A setting's value as a user would type it."""
    if isinstance(value, bool):
        return str(value).lower()
    return DEFAULT if value is None else as_cell(value)


def key_rows(grid: Grid) -> dict[str, int]:
    """The row of each key. Of several rows, that is the one with a value."""
    return _rows_by_key(grid, _typed_keys(grid))


def _rows_by_key(grid: Grid, typed: Mapping[int, str]) -> dict[str, int]:
    rows: dict[str, int] = {}
    for row, key in typed.items():
        is_key = key == FORMAT_KEY or is_analysis_key(key) or is_setting(key)
        if is_key and (key not in rows or grid[row, 2] is not None):
            rows[key] = row
    return rows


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
    return [
        row for row, key in _typed_keys(grid).items() if key == "M" and grid[row, 2] is not None
    ]


def refuse_newer_format(grid: Grid) -> None:
    if row := key_rows(grid).get(FORMAT_KEY):
        grid.parsed(row, 2, check_format)


def read_keys(
    grid: Grid,
    overrides: Mapping[str, Any],
    problems: Problems,
    warnings: list[Text],
    only: Callable[[str], bool] = lambda key: True,
) -> dict[str, Any]:
    """The keys that have a value, with the overrides on top. A value of None is the default."""
    keys: dict[str, Any] = {}
    typed, notes = _typed_keys(grid), {}
    rows = _rows_by_key(grid, typed)
    for row, key in typed.items():
        value = grid[row, 2]
        # Most rows are empty, or settings left blank with their help beside them.
        if value is None and (key in rows or not key) and to_number(grid[row, 3]) is None:
            continue
        with problems.collecting():
            if key in overrides or key == FORMAT_KEY or not only(key):
                continue
            if key not in rows or value is None:
                warnings += _check_placing(grid, row, key)
                if key and value is not None:
                    _refuse_mistyped(grid, row, key)
                if value is not None and (key or uses_names(grid)):
                    notes[row] = key.strip() or str(value)
            elif row != rows[key] and _checked(grid, row, key) != _checked(grid, rows[key], key):
                remedy = Text(
                    f"Row {rows[key]} sets {key} too. Keep one of them.",
                    f"{rows[key]} 行目でも {key} を指定しています。どちらか一方にしてください。",
                )
                raise InputError(grid.problem(row, 2, remedy))
            else:
                keys[key] = _checked(grid, row, key)
    warnings += [_taken_as_notes(grid, notes)] if notes else []
    return keys | without_defaults(overrides)


def _taken_as_notes(grid: Grid, notes: Mapping[int, str]) -> Text:
    where = grid.place(", ".join(f"A{row} ({note[:30]})" for row, note in notes.items()))
    text = Text(
        f"{where}: not a setting, so taken as a note. Begin a note with # to say so.",
        f"{where} は設定名ではないため、メモとして読み飛ばしました。"
        "メモは # で始めると、この警告は出ません。",
    )
    for row, note in notes.items():
        if takes(key := full_key(note), grid[row, 2]):
            text += Text(
                f" To make A{row} a setting, type {key} there.",
                f"A{row} を設定として使うには、{key} と入力してください。",
            )
    return text


def without_defaults(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keys with None for the word `default`."""
    return {key: None if _is_default(value) else value for key, value in keys.items()}


def _is_default(value: Any) -> bool:
    return isinstance(value, str) and folded(value) in spellings(DEFAULT, choice_name(DEFAULT))


def _checked(grid: Grid, row: int, key: str) -> Any:
    value = grid[row, 2]
    if isinstance(value, CellError):
        raise InputError(grid.problem(row, 2, terms.MEND_FORMULA))
    if _is_default(value):
        return None
    if is_analysis_key(key):
        return _by_key(key, value)
    return grid.parsed(row, 2, option_for(key).parse)


def _by_key(key: str, value: Value) -> Value:
    """A choice of an analysis by its key. Other values, and faults, are left to the analysis."""
    option = option_of(key) if isinstance(value, str) else None
    parsed = option.parse(value) if option and takes(key, value) else None
    return parsed if isinstance(parsed, str) else value


def _check_placing(grid: Grid, row: int, key: str) -> list[Text]:
    """A setting typed in one cell, or a column too far to the right, must not pass for a note."""
    name, *value = re.split(r"\s*[=:]\s*", key, maxsplit=1)
    candidates = (
        (1, _key_or_note(grid, name) if value else "", value[0] if value else None),
        (3, key, grid[row, 3] if to_number(grid[row, 3]) is not None else None),
        (2, "" if key else _key_or_note(grid, grid[row, 2]), grid[row, 3]),
    )
    for column, candidate, given in candidates:
        if given is not None and candidate != "name" and takes(candidate, given):
            remedy = Text(
                f"To set {candidate}, put its name in column A and its value in column B.",
                f"{candidate} を指定するには、A 列に名前、B 列に値を入力してください。",
            )
            problem = grid.problem(row, column, remedy)
            # Format 1 allowed a note such as "M = 0.4", so that cannot be refused.
            was_note = candidate in _LATER_KEYS or is_analysis_key(candidate)
            if was_note and not uses_names(grid) and grid[row, 1] not in _LATER_KEYS - {"M"}:
                return [problem.text]
            raise InputError(problem)
    return []


def _key_or_note(grid: Grid, typed: Value) -> str:
    return (full_key if uses_names(grid) else _key_in_old_sheet)(str(typed or "").strip())


def takes(key: str, value: Value) -> bool:
    if (option := option_of(key)) is None:
        return False
    try:
        option.parse(value)
    except InputError:
        return False
    return True


def no_such_key(key: str) -> Text:
    """With suggestions from the settings and from every analysis."""
    if numbered := re.fullmatch(r"(?:index|指標値)\.?\d+\.(.+)", key):
        return unknown_key(numbered[1], INDEX_OPTIONS)
    if _INDEX_LIKE.fullmatch(key):
        return unknown_key(key, (replace(o, key=f"index.1.{o.key}") for o in INDEX_OPTIONS))
    if key.startswith("xsa."):
        return unknown_key(key, XSA_OPTIONS)
    return unknown_key(key, OPTIONS, also=every_option())


def _refuse_mistyped(grid: Grid, row: int, key: str) -> None:
    name = key.lower().strip()
    if not (name.startswith("xsa.") or _INDEX_LIKE.fullmatch(name) or _SNAKE_CASE.fullmatch(name)):
        near = difflib.get_close_matches(key.lower(), FORMAT_1_KEYS & _PLAIN_KEYS, cutoff=0.7)
        if uses_names(grid):
            near += nearest(key, {o.key: o.name for o in (*OPTIONS, *every_option())})
        # A name that was typed over is no note either.
        near.append(str(grid[row, KEY_COLUMN]) if uses_names(grid) else "")
        if not any(takes(candidate, grid[row, 2]) for candidate in near):
            return
    note = Text(" If it is a note, begin it with #.", "（メモなら # で始めてください）")
    raise InputError(grid.problem(row, 1, no_such_key(name) + note))
