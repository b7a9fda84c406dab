"""Writing `model_info`: a whole labelled sheet, or an edit that records what a run used."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from xlvpa.core import terms, usual
from xlvpa.core.choice_names import choice_name
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, as_cell
from xlvpa.core.setting_keys import option_for
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS, XSA_SETTINGS
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.page import HEADER, INPUT, LABEL, NOTE, Page, Style
from xlvpa.workbook.inputs.format_version import FORMAT, format_needed, old_m_rows
from xlvpa.workbook.inputs.key_rows import DEFAULT, FIRST_ROW, STOCK_KEYS, key_rows, uses_names
from xlvpa.workbook.inputs.model_info import (
    BOOTSTRAP_MODES,
    CELLS,
    IMPLIED,
    MACRO_CELLS,
    SHEET,
    VALUE_COLUMN,
    MacroCell,
)
from xlvpa.workbook.inputs.setting_rows import DETAILS, GROUPS, MAIN_SETTINGS, STOCK, Row
from xlvpa.workbook.inputs.typed_keys import FORMAT_KEY, full_key, option_of

STOCK_ROWS = dict(zip(STOCK_KEYS, (2, 3, 4), strict=True))
_HELP = STOCK | {key: row for rows in GROUPS.values() for key, row in rows.items()}
_ADVICE = (
    Text(
        "Choose or type in the shaded cells. Below row 25 a blank cell takes its default.",
        "色の付いたセルで選択・入力します。26 行目以降は、空欄なら省略時の値を使います。",
    ),
    Text(
        "Do not insert or delete rows above row 26.",
        "25 行目までは、行を挿入・削除しないでください。",
    ),
)
_OTHERS = Text("Other settings: add rows at the end", "その他の設定（末尾に行を追加できます）")
_FORMAT_HELP = Text("Version of this layout. Leave it as it is", "書式の版。変更しないでください")


def model_info_page(settings: Settings, analysis_keys: Mapping[str, Any]) -> Page:
    page = Page(SHEET, widths={1: 42, 2: 34, 3: 35, 4: 68, 5: 24})
    page.head(Text("Model settings", "モデルの設定"))
    for key, row in STOCK_ROWS.items():
        _put_row(page, row, key, _shown(key, getattr(settings, key)))
    page.down(6, 1, _ADVICE, NOTE)
    _put_heading(page, 9, MAIN_SETTINGS)
    for cell in MACRO_CELLS:
        _put_macro_cell(page, cell, settings)

    values = _row_values(settings, analysis_keys)
    groups = {title: list(rows) for title, rows in GROUPS.items()}
    groups[DETAILS] += [o.key for o in OPTIONS if o.key not in _HELP and o.key not in CELLS]
    if settings.last_year == "xsa":
        groups[XSA_SETTINGS] = [option.key for option in XSA_OPTIONS]
    listed = {key for keys in groups.values() for key in keys}
    groups[_OTHERS] = [*(key for key in values if key not in listed), FORMAT_KEY]
    row = FIRST_ROW
    for title, keys in groups.items():
        _put_heading(page, row, title)
        for place, key in enumerate(keys, start=row + 1):
            _put_row(page, place, key, FORMAT if key == FORMAT_KEY else values.get(key))
        row += len(keys) + 2
    return page


def _put_macro_cell(page: Page, cell: MacroCell, settings: Settings) -> None:
    name = terms.REPLICATES if cell.key == "replicates" else option_for(cell.key).name
    page.put(cell.row, 1, name, LABEL)
    page.across(cell.row, 3, (cell.help, None, cell.key), NOTE)
    code = _in_cell(cell.key, settings, named=True)
    page.put(cell.row, VALUE_COLUMN, usual.REPLICATES if code is None else code, _style(cell, code))
    if cell.codes:
        page.choices[cell.row, VALUE_COLUMN] = [*map(str, cell.entries.values())]


def _row_values(settings: Settings, analysis_keys: Mapping[str, Any]) -> dict[str, Any]:
    """What the rows below the macro's cells must state, as a sheet shows it."""
    usual_keys = Settings.from_keys(IMPLIED).to_keys()
    return {
        key: choice_name(DEFAULT) if value is None else _shown(key, value)
        for key, value in (*settings.to_keys().items(), *analysis_keys.items())
        if key not in usual_keys or value != usual_keys[key]
        if key not in STOCK_KEYS and (key not in CELLS or _in_cell(key, settings, True) is None)
    }


def settings_edit(grid: Grid, settings: Settings, changed: Mapping[str, Any]) -> Page:
    """An edit after which the sheet gives these settings. `changed` has the keys it lacked.

    The value of a VPA key is taken from `settings`, and that of an analysis from `changed`.
    """
    page, rows, keys = Page(grid.name, edit=True), key_rows(grid), settings.to_keys()
    values = {key: keys.get(key, value) for key, value in changed.items()}
    values[FORMAT_KEY] = format_needed(grid, settings)
    if values[FORMAT_KEY] == FORMAT:
        # The new mark would make settings of them.
        for row in set(old_m_rows(grid)) - {rows.get("M") if settings.M or "M" in values else 0}:
            page.put(row, 1, f"# {grid[row, 1]}", NOTE)
    free, named = max(grid.height, FIRST_ROW) + 1, uses_names(grid)
    for key, given in values.items():
        # A sheet of an earlier layout may go back to an xlvpa that knows no names.
        value = _shown(key, given) if named and given is not None else _as_typed(given)
        in_row = key in rows and grid[rows[key], VALUE_COLUMN] is not None
        if key in CELLS and (code := _in_cell(key, settings, named)) is not None:
            page.put(
                CELLS[key].row, VALUE_COLUMN, code, _style(CELLS[key], code) if named else INPUT
            )
            if not in_row:
                continue
        if key not in rows:
            _put_row(page, free, key, value, named)
            free += 1
        elif grid[rows[key], VALUE_COLUMN] != value:
            page.put(rows[key], VALUE_COLUMN, value, INPUT)
    return page


def _in_cell(key: str, settings: Settings, named: bool) -> Any:
    """What one of the macro's cells holds; None if the value has to go in a row."""
    if key == "replicates" and settings.mode not in BOOTSTRAP_MODES:
        return None
    code = CELLS[key].encode(value := getattr(settings, key))
    return _shown(key, value) if code is None and named else code


def _style(cell: MacroCell, code: Any) -> Style:
    """The cell keeps the macro's code, and shows what that means."""
    if code not in cell.codes:
        return INPUT
    return Style("input", f'[={code}]"{cell.entries[cell.codes[code]]}";0')


def _as_typed(value: Any) -> Any:
    """A setting's value as a user would type it."""
    if isinstance(value, bool):
        return str(value).lower()
    return DEFAULT if value is None else as_cell(value)


def _shown(key: str, value: Any) -> Any:
    if (option := option_of(key)) is None:
        return _as_typed(value)
    with suppress(InputError):
        # The keys of analyses are still as they were typed.
        value = option.parse(value) if option.kind.names and value is not None else value
    return option.shown(value)


def _put_heading(page: Page, row: int, title: Text) -> None:
    headers = terms.VALUE, " " + Text("Help", "説明"), None, Text("Key", "キー（コマンド用）")
    page.across(row, 1, ("■ " + title, *headers), HEADER)


def _put_row(page: Page, row: int, key: str, value: Any, named: bool = True) -> None:
    page.put(row, VALUE_COLUMN, value, INPUT)
    if (option := option_of(key)) is None:
        page.put(row, 1, key, LABEL)
        page.put(row, 3, _FORMAT_HELP if key == FORMAT_KEY else None, NOTE)
    elif not named:
        page.put(row, 1, key, LABEL)
        page.put(row, 3, option.label, NOTE)
    else:
        is_enough = full_key(str(option.name)) == key
        page.put(row, 1, option.name + ("" if is_enough else f" ({key})"), LABEL)
        known = _HELP.get(key)
        words = Text(*known[:2]) if known else option.label
        notes = (words, None) if row < FIRST_ROW else (_when_blank(option, known), words)
        page.across(row, 3, (*notes, key), NOTE)
    if option and option.kind.choices:
        listed = option.kind.choices
        page.choices[row, VALUE_COLUMN] = [*map(option.shown, listed)] if named else listed


def _when_blank(option: Option, known: Row | None) -> Text | None:
    default = IMPLIED.get(option.key, option.default)
    words = known[2] if known and len(known) == 3 else option.shown(default)
    if words is None:
        return None
    return Text("Default: ", "省略時: ") + (
        f"{words:g}" if isinstance(words, int | float) else words
    )
