"""Writing `model_info`: a whole labelled sheet, or an edit that records what a run used."""

from collections.abc import Mapping
from typing import Any

from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.settings import OPTIONS, Settings, option_for
from xlvpa.core.text import Text
from xlvpa.core.units import unit_as_typed
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.page import HEADER, INPUT, LABEL, NOTE, TITLE, Page
from xlvpa.workbook.inputs.key_rows import (
    FIRST_ROW,
    FORMAT,
    FORMAT_KEY,
    STOCK_KEYS,
    as_typed,
    format_needed,
    key_rows,
)
from xlvpa.workbook.inputs.model_info import (
    BOOTSTRAP_MODES,
    CELLS,
    IMPLIED,
    MACRO_CELLS,
    SHEET,
    VALUE_COLUMN,
)

_USUAL_REPLICATES = 1000
# The macro's cells can say every value of the others.
_LISTED = [
    o for o in OPTIONS if o.key not in (*CELLS, *STOCK_KEYS) or o.key in ("last_year", "replicates")
]
STOCK_ROWS = dict(zip(STOCK_KEYS, (2, 3, 4), strict=True))
_STOCK_HELP = {
    "name": Text("The title of the results", "結果の表題に使います"),
    "catch_unit": Text(
        "Choose from the list. Stock numbers come out in the same unit",
        "一覧から選びます。資源尾数も同じ単位になります",
    ),
    "weight_unit": Text(
        "Choose from the list. With both units, biomass and catch in weight are in tonnes",
        "一覧から選びます。両方の単位を選ぶと、資源量や漁獲量はトンになります",
    ),
}
_ADVICE = (
    Text(
        "B10 to B24 choose the model of Watari (2006): Baranov's equation with a plus group.",
        "B10〜B24 で、亘 (2006) のモデル（Baranov の漁獲方程式、プラスグループ）を設定します。",
    ),
    Text(
        "The further settings below are optional. One that has a value overrides B10 to B24.",
        "下の「追加の設定」は任意です。値を入れると B10〜B24 より優先されます。",
    ),
    Text(
        "With no CPUE or index, choose mean for last_year below: that is the untuned VPA.",
        "CPUE も指標値もないときは、下の last_year で mean（チューニングなし）を選びます。",
    ),
)
_LABELS = {
    FORMAT_KEY: Text(
        "Version of this layout. Leave it as it is.", "書式の版。変更しないでください。"
    ),
    "replicates": Text(
        "Bootstrap replicates in any mode, in place of B24",
        "モードによらず行うブートストラップの反復回数（B24 の代わり）",
    ),
    "last_year": Text(
        "Rule for F in the last year, in place of B18", "最近年の F の決め方（B18 の代わり）"
    ),
}


def model_info_page(settings: Settings, analysis_keys: Mapping[str, Any]) -> Page:
    page = Page(SHEET, widths={1: 38, 2: 20, 3: 100})
    page.put(1, 1, Text("Model settings", "モデルの設定"), TITLE)
    page.down(6, 1, _ADVICE, NOTE)
    _put_stock(page, settings)
    keys = settings.to_keys()
    usual = Settings.from_keys(IMPLIED).to_keys()
    rows = {key: value for key, value in keys.items() if key not in usual or value != usual[key]}
    rows = {key: value for key, value in rows.items() if key not in STOCK_KEYS}
    rows["last_year"] = settings.last_year
    for cell in MACRO_CELLS:
        code = _code(cell.key, settings)
        if code is not None:
            rows.pop(cell.key, None)
        elif cell.key == "replicates":
            code = _USUAL_REPLICATES
        page.put(cell.row, 1, cell.label, LABEL)
        page.put(cell.row, VALUE_COLUMN, code, INPUT)
        page.put(cell.row, 3, cell.legend, NOTE)
        if cell.codes:
            page.choices[cell.row, VALUE_COLUMN] = list(cell.codes)

    header = (Text("# Further settings", "# 追加の設定"), terms.VALUE, terms.MEANING)
    page.across(FIRST_ROW + 1, 1, header, HEADER)
    values: dict[str, Any] = {option.key: None for option in _LISTED}
    values |= {key: as_typed(value) for key, value in rows.items()}
    values |= {key: as_typed(value) for key, value in analysis_keys.items()} | {FORMAT_KEY: FORMAT}
    for row, (key, value) in enumerate(values.items(), start=FIRST_ROW + 2):
        _put_row(page, row, key, value)
    return page


def _put_stock(page: Page, settings: Settings) -> None:
    for key, row in STOCK_ROWS.items():
        option, value = option_for(key), getattr(settings, key)
        page.put(row, 1, option.label + Text(f" ({key})", f"（{key}）"), LABEL)
        page.put(row, 3, _STOCK_HELP[key], NOTE)
        if option.kind.choices:
            page.choices[row, VALUE_COLUMN] = [str(unit_as_typed(u)) for u in option.kind.choices]
            value = value and str(unit_as_typed(value))
        page.put(row, VALUE_COLUMN, value, INPUT)


def settings_edit(grid: Grid, settings: Settings, changed: Mapping[str, Any]) -> Page:
    """An edit after which the sheet gives these settings. `changed` has the keys it lacked.

    The value of a VPA key is taken from `settings`, and that of an analysis from `changed`.
    """
    page, rows, keys = Page(grid.name, edit=True), key_rows(grid), settings.to_keys()
    values = {key: keys.get(key, value) for key, value in changed.items()}
    values[FORMAT_KEY] = format_needed(grid, settings)
    free = max(grid.height, FIRST_ROW) + 1
    for key, value in zip(values, map(as_typed, values.values()), strict=True):
        in_row = key in rows and grid[rows[key], VALUE_COLUMN] is not None
        if key in CELLS and (code := _code(key, settings)) is not None:
            page.put(CELLS[key].row, VALUE_COLUMN, code, INPUT)
            if not in_row:
                continue
        if key not in rows:
            _put_row(page, free, key, value)
            free += 1
        elif grid[rows[key], VALUE_COLUMN] != value:
            page.put(rows[key], VALUE_COLUMN, value, INPUT)
    return page


def _code(key: str, settings: Settings) -> Any:
    if key == "replicates" and settings.mode not in BOOTSTRAP_MODES:
        return None
    return CELLS[key].encode(getattr(settings, key))


def _put_row(page: Page, row: int, key: str, value: Any) -> None:
    page.put(row, 1, key, LABEL)
    page.put(row, VALUE_COLUMN, value, INPUT)
    try:
        option = option_for(key)
    except InputError:
        page.put(row, 3, _LABELS.get(key), NOTE)
        return
    label = _LABELS.get(key, option.label)
    default = IMPLIED.get(key, option.default)
    if default is not None and key not in _LABELS and not label.en.endswith(")"):
        label += Text(f" ({as_typed(default)})", f"（省略時 {as_typed(default)}）")
    page.put(row, 3, label, NOTE)
    if option.kind.choices:
        page.choices[row, VALUE_COLUMN] = option.kind.choices
