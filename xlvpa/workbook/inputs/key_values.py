"""The values in the rows of settings, and the slips that must not pass for notes."""

import difflib
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from xlvpa.core import terms
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import unknown_key
from xlvpa.core.setting_keys import option_for
from xlvpa.core.spelling import nearest
from xlvpa.core.text import Text
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS
from xlvpa.spreadsheet.grid import CellError, Grid, Value
from xlvpa.tables.typed import to_number
from xlvpa.workbook.inputs.key_rows import (
    FORMAT_1_KEYS,
    KEY_COLUMN,
    LATER_KEYS,
    PLAIN_KEYS,
    SNAKE_CASE,
    is_default,
    key_or_note,
    row_texts,
    rows_by_key,
    uses_names,
)
from xlvpa.workbook.inputs.typed_keys import (
    FORMAT_KEY,
    every_option,
    full_key,
    is_analysis_key,
    option_of,
    takes,
)

_INDEX_LIKE = re.compile(r"[a-z]+[._ ]?\d+\.[a-z_]+|(ind(ex|ices)|指標値\d*)\..*")


def read_keys(
    grid: Grid,
    overrides: Mapping[str, Any],
    problems: Problems,
    warnings: list[Text],
    only: Callable[[str], bool] = lambda key: True,
) -> dict[str, Any]:
    """The keys that have a value, with the overrides on top. A value of None is the default."""
    keys: dict[str, Any] = {}
    typed, notes = row_texts(grid), {}
    rows = rows_by_key(grid, typed)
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
    return {key: None if is_default(value) else value for key, value in keys.items()}


def _checked(grid: Grid, row: int, key: str) -> Any:
    value = grid[row, 2]
    if isinstance(value, CellError):
        raise InputError(grid.problem(row, 2, terms.MEND_FORMULA))
    if is_default(value):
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
        (1, key_or_note(grid, name) if value else "", value[0] if value else None),
        (3, key, grid[row, 3] if to_number(grid[row, 3]) is not None else None),
        (2, "" if key else key_or_note(grid, grid[row, 2]), grid[row, 3]),
    )
    for column, candidate, given in candidates:
        if given is not None and candidate != "name" and takes(candidate, given):
            remedy = Text(
                f"To set {candidate}, put its name in column A and its value in column B.",
                f"{candidate} を指定するには、A 列に名前、B 列に値を入力してください。",
            )
            problem = grid.problem(row, column, remedy)
            # Format 1 allowed a note such as "M = 0.4", so that cannot be refused.
            was_note = candidate in LATER_KEYS or is_analysis_key(candidate)
            if was_note and not uses_names(grid) and grid[row, 1] not in LATER_KEYS - {"M"}:
                return [problem.text]
            raise InputError(problem)
    return []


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
    if not (name.startswith("xsa.") or _INDEX_LIKE.fullmatch(name) or SNAKE_CASE.fullmatch(name)):
        near = difflib.get_close_matches(key.lower(), FORMAT_1_KEYS & PLAIN_KEYS, cutoff=0.7)
        if uses_names(grid):
            near += nearest(key, {o.key: o.name for o in (*OPTIONS, *every_option())})
        # A name that was typed over is no note either.
        near.append(str(grid[row, KEY_COLUMN]) if uses_names(grid) else "")
        if not any(takes(candidate, grid[row, 2]) for candidate in near):
            return
    note = Text(" If it is a note, begin it with #.", "（メモなら # で始めてください）")
    raise InputError(grid.problem(row, 1, no_such_key(name) + note))
