"""Settings typed as key and value below the macro's cells, where old notes may also stand."""

import difflib
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from xlvpa.core import terms
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import as_cell, unknown_key
from xlvpa.core.settings import INDEX_OPTIONS, OPTIONS, Settings, is_setting, option_for
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.spreadsheet.grid import CellError, Grid, Value, loose
from xlvpa.tables.typed import to_number

FIRST_ROW = 26
#: The layout of workbooks and settings files. Raise it when an older xlvpa would misread them.
FORMAT_KEY, FORMAT = "xlvpa_format", 2
#: The settings of format 1. A workbook that uses any other is in format 2.
FORMAT_1_KEYS = {
    *("catch_equation", "catch_timing", "plus_group", "oldest_f", "alpha", "last_year"),
    *("back_years", "terminal_f", "terminal_exploitation", "selectivity", "selectivity_scale"),
    *("selectivity_average", "objective", "weighting", "estimate_b", "ridge", "ridge_eta"),
    *("ridge_ages", "ignore_last_catch", "next_recruitment", "mode", "replicates", "bootstrap"),
    *("interval", "peels", "seed"),
    *("measures", "ages", "timing", "weight", "fleet", "selected", "b"),
}
#: Keys that a new workbook shows above the macro's cells, in a label that ends with the key.
STOCK_KEYS = ("name", "catch_unit", "weight_unit")
#: Typed as a value, it asks for the key's default, which a blank cell cannot do.
DEFAULT = "default"
_PLAIN_KEYS = {loose(key): key for key in (FORMAT_KEY, *(option.key for option in OPTIONS))}
_LATER_KEYS = set(_PLAIN_KEYS.values()) - FORMAT_1_KEYS - {FORMAT_KEY}
_STOCK_LABELS = {
    loose(f"{words}({key})"): key
    for key in STOCK_KEYS
    for words in (option_for(key).label.en, option_for(key).label.ja)
}
_ANALYSIS_KEY = re.compile(r"(?!index\.)[a-z][a-z_-]+\.[a-z_][\w.-]*", re.ASCII | re.IGNORECASE)
_INDEX_LIKE = re.compile(r"[a-z]+[._ ]?\d+\.[a-z_]+|ind(ex|ices)\..*")


def is_analysis_key(key: str) -> bool:
    return bool(_ANALYSIS_KEY.fullmatch(key))


@lru_cache(maxsize=1024)
def spelt(typed: Value) -> str:
    """A key in its proper spelling, whatever the case, width and spacing that it was typed in."""
    if not isinstance(typed, str):
        return ""
    key = unicodedata.normalize("NFKC", typed).strip().strip("\u200b\ufeff").rstrip(":= ")
    if key.lower().startswith("index."):
        return key.lower().replace(" ", "")
    if is_analysis_key(key):
        prefix, _, rest = key.partition(".")
        return f"{prefix.lower().replace('-', '_')}.{rest}"
    return _STOCK_LABELS.get(loose(key)) or _PLAIN_KEYS.get(loose(key.replace("-", "")), key)


def _key_in(grid: Grid, row: int) -> str:
    """The key of a row. What format 1 took for a note, such as `Weight unit`, stays one."""
    typed, value = grid[row, 1], grid[row, 2]
    key = spelt(typed)
    if not isinstance(typed, str) or loose(typed) in _STOCK_LABELS:
        return key
    if row < FIRST_ROW:
        return ""
    is_prose = key in _LATER_KEYS and "_" in key and not re.search("[_＿]", typed)
    is_remark = key == "M" and isinstance(value, str) and re.search(r"[^\W\d_]{2}", value)
    return f"{typed.strip()} " if is_prose or (is_remark and not _is_default(value)) else key


def as_typed(value: Any) -> Any:
    """A setting's value as a user would type it."""
    if isinstance(value, bool):
        return str(value).lower()
    return DEFAULT if value is None else as_cell(value)


def _is_key(key: str) -> bool:
    return key == FORMAT_KEY or is_analysis_key(key) or is_setting(key)


def key_rows(grid: Grid) -> dict[str, int]:
    """The row of each key. Of several rows, that is the one with a value."""
    rows: dict[str, int] = {}
    for row in range(1, grid.height + 1):
        key = _key_in(grid, row)
        if _is_key(key) and (key not in rows or grid[row, 2] is not None):
            rows[key] = row
    return rows


def check_format(value: Any) -> None:
    number = to_number(value)
    if number is not None and number > FORMAT:
        raise InputError(
            Text(
                f"This file is in format {number:g}, from a newer xlvpa. This one ({__version__}) "
                f"reads up to format {FORMAT}. Update xlvpa.",
                f"このファイルは新しい xlvpa の形式 {number:g} です。この xlvpa（{__version__}）"
                f"が読めるのは形式 {FORMAT} までです。xlvpa を更新してください。",
            )
        )


def format_needed(grid: Grid, settings: Settings) -> int:
    """The format to mark a sheet with: its own, unless these settings need a later one."""
    usual = Settings().to_keys()
    later = settings.last_year == "xsa" or any(
        value != usual.get(key) and key.rpartition(".")[2] not in FORMAT_1_KEYS
        for key, value in settings.to_keys().items()
    )
    rows = key_rows(grid)
    stated = to_number(grid[rows[FORMAT_KEY], 2]) if FORMAT_KEY in rows else None
    return FORMAT if later or stated == FORMAT else 1


def refuse_newer_format(grid: Grid) -> None:
    if row := key_rows(grid).get(FORMAT_KEY):
        try:
            check_format(grid[row, 2])
        except InputError as error:
            raise InputError(grid.problem(row, 2, error.problems[0].text)) from None


def read_keys(
    grid: Grid,
    overrides: Mapping[str, Any],
    problems: Problems,
    warnings: list[Text],
    only: Callable[[str], bool] = lambda key: True,
) -> dict[str, Any]:
    """The keys that have a value, with the overrides on top. A value of None is the default."""
    keys: dict[str, Any] = {}
    rows, notes = key_rows(grid), []
    for row in range(1, grid.height + 1):
        key, value = _key_in(grid, row), grid[row, 2]
        if row < FIRST_ROW and not key:
            continue
        with problems.collecting():
            if key in overrides or key == FORMAT_KEY or key.startswith("#") or not only(key):
                continue
            if key not in rows or value is None:
                warnings += _check_placing(grid, row, key)
                if key and value is not None:
                    _refuse_mistyped(grid, row, key)
                    notes.append(f"A{row} ({key.strip()[:30]})")
            elif value != grid[rows[key], 2]:
                remedy = Text(
                    f"Row {rows[key]} sets {key} too. Keep one of them.",
                    f"{rows[key]} 行目でも {key} を指定しています。どちらか一方にしてください。",
                )
                raise InputError(grid.problem(row, 2, remedy))
            else:
                keys[key] = _checked(grid, row, key)
    if notes:
        where = f"'{grid.name}'!" + ", ".join(notes)
        warnings.append(
            Text(
                f"{where}: not a setting, so taken as a note. Begin a note with # to say so.",
                f"{where} は設定名ではないため、メモとして読み飛ばしました。"
                "メモは # で始めると、この警告は出ません。",
            )
        )
    return keys | without_defaults(overrides)


def without_defaults(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The keys with None for the word `default`."""
    return {key: None if _is_default(value) else value for key, value in keys.items()}


def _is_default(value: Any) -> bool:
    return isinstance(value, str) and loose(value) == DEFAULT


def _checked(grid: Grid, row: int, key: str) -> Any:
    value = grid[row, 2]
    if isinstance(value, CellError):
        raise InputError(grid.problem(row, 2, terms.MEND_FORMULA))
    if _is_default(value):
        return None
    if is_analysis_key(key):
        return value
    try:
        return option_for(key).parse(value)
    except InputError as error:
        raise InputError(grid.problem(row, 2, error.problems[0].text)) from None


def _check_placing(grid: Grid, row: int, key: str) -> list[Text]:
    """A setting typed in one cell, or a column too far to the right, must not pass for a note."""
    name, *value = re.split(r"\s*[=:]\s*", key, maxsplit=1)
    candidates = (
        (1, spelt(name), value[0] if value else None),
        (3, key, grid[row, 3] if to_number(grid[row, 3]) is not None else None),
        (2, "" if key else spelt(grid[row, 2]), grid[row, 3]),
    )
    for column, candidate, given in candidates:
        if given is not None and candidate != "name" and takes(candidate, given):
            remedy = Text(
                f"To set {candidate}, put its name in column A and its value in column B.",
                f"{candidate} を指定するには、A 列に名前、B 列に値を入力してください。",
            )
            problem = grid.problem(row, column, remedy)
            # Format 1 allowed a note such as "M = 0.4", so that cannot be refused.
            if candidate in _LATER_KEYS and grid[row, 1] not in _LATER_KEYS - {"M"}:
                return [problem.text]
            raise InputError(problem)
    return []


def takes(key: str, value: Value) -> bool:
    # Most rows are labels and notes, and `option_for` is slow to word its refusal.
    if not is_setting(key):
        return False
    try:
        option_for(key).parse(value)
    except InputError:
        return False
    return True


def _refuse_mistyped(grid: Grid, row: int, key: str) -> None:
    name, known = key.lower(), OPTIONS
    if _INDEX_LIKE.fullmatch(name):
        known = tuple(replace(option, key=f"index.1.{option.key}") for option in INDEX_OPTIONS)
    elif not re.fullmatch(r"[a-z0-9]+(_[a-z0-9]+)+", name):
        near = difflib.get_close_matches(name, {o.key for o in known} - _LATER_KEYS, cutoff=0.7)
        if not any(takes(candidate, grid[row, 2]) for candidate in near):
            return
    note = Text(" If it is a note, begin it with #.", "（メモなら # で始めてください）")
    raise InputError(grid.problem(row, 1, unknown_key(name, known) + note))
