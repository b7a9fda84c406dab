"""The `model_info` sheet: the macro's seven cells, and rows of key and value below them."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from xlvpa.core import terms
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.setting_keys import option_for
from xlvpa.core.settings import Settings
from xlvpa.core.spelling import did_you_mean, folded, spellings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, address
from xlvpa.tables.typed import to_number
from xlvpa.workbook.inputs.format_version import refuse_newer_format
from xlvpa.workbook.inputs.key_rows import FIRST_ROW, key_rows
from xlvpa.workbook.inputs.key_values import read_keys
from xlvpa.workbook.inputs.typed_keys import is_analysis_key, spelt, takes

SHEET = "model_info"
VALUE_COLUMN = 2
#: What the macro's model takes for granted.
IMPLIED = {"catch_equation": "baranov", "plus_group": "dynamic"}
BOOTSTRAP_MODES = (1, 2, 3, 4)


@dataclass(frozen=True)
class MacroCell:
    """A setting that the macro reads from column B."""

    row: int
    key: str
    help: Text
    #: The setting's value for each of the macro's codes, where the cell holds one.
    codes: Mapping[int, Any] = field(default_factory=dict)

    def encode(self, value: Any) -> Any:
        """What the macro would have in the cell for this value; None if it cannot say it."""
        if not self.codes:
            return value
        return next((code for code, meaning in self.codes.items() if meaning == value), None)

    @property
    def entries(self) -> dict[Any, Text]:
        """Its drop-down list, by value. What has a code begins with it."""
        names = MODES if self.key == "mode" else option_for(self.key).kind.names
        coded = {value: f"{code}: " + names[value] for code, value in self.codes.items()}
        return coded | {value: name for value, name in names.items() if value not in coded}

    def read(self, grid: Grid) -> Any:
        typed, option = grid[self.row, VALUE_COLUMN], option_for(self.key)
        entry = re.match(r"\s*(\d)\s*[:：]", typed) if isinstance(typed, str) else None
        number = int(entry[1]) if entry and self.codes else to_number(typed)
        if number is not None and number in self.codes:
            return self.codes[int(number)]
        for mode, name in MODES.items() if self.key == "mode" else ():
            if folded(str(typed)) in spellings(str(mode), name):
                return mode
        with suppress(ValueError, TypeError):
            return option.kind.convert(typed if number is None else number)
        expects = Text.join(self.entries.values(), "; ") if self.codes else option.kind.expects
        remedy = Text(
            f"Give the setting {self.key} there ({expects.en}).",
            f"「{option.name.ja}」を入力してください（{expects.ja}）。",
        )
        remedy += did_you_mean(str(typed), option.kind.names)
        raise InputError(grid.problem(self.row, VALUE_COLUMN, remedy))


MODES: Mapping[Any, Text] = {
    0: Text("Fit", "点推定"),
    1: Text("Refit given CPUE rows", "用意した CPUE で再推定"),
    2: Text("Bootstrap the CPUE", "CPUE のブートストラップ"),
    3: Text("Refit given catch rows", "用意した漁獲尾数で再推定"),
    4: Text("Both 2 and 3", "2 と 3 の両方"),
    5: terms.RETROSPECTIVE,
}
MACRO_CELLS = (
    MacroCell(
        10,
        "weighting",
        Text("2 needs a row of variances for each index", "2 では、指標値ごとに分散の行が必要です"),
        {1: "equal", 2: "variance"},
    ),
    MacroCell(
        13,
        "oldest_f",
        Text("The assumption that closes each cohort; usually 2", "計算の起点となる仮定。通常は 2"),
        {1: "constant", 2: "ratio"},
    ),
    MacroCell(
        15, "alpha", Text("Used when B13 is 2; usually 1", "B13 が 2 のときに使用。通常は 1")
    ),
    MacroCell(
        18,
        "last_year",
        Text(
            "1 and 2 keep the recent pattern of F by age. With no index, choose an untuned rule",
            "1 と 2 は過去の年齢別 F の比を保ちます。指標値がなければ「チューニングなし」",
        ),
        {1: "ratio", 2: "fleet_ratio"},
    ),
    MacroCell(
        20,
        "back_years",
        Text("The years just before the last; usually 3", "最近年の直前の何年を使うか。通常は 3"),
    ),
    MacroCell(
        22,
        "mode",
        Text(
            "What Run tuning does. For Run assessment, leave it at 0",
            "チューニングの実行で行う計算。資源評価の実行では 0 のままで構いません",
        ),
        {mode: mode for mode in MODES},
    ),
    MacroCell(24, "replicates", Text("Used in modes 1 to 4", "モード 1〜4 で使用")),
)
CELLS = {cell.key: cell for cell in MACRO_CELLS}


def read_analysis_keys(book: Book) -> dict[str, Any]:
    """The dotted keys, such as `recruit.model`, as they were typed."""
    grid = book.or_empty(SHEET)
    refuse_newer_format(grid)
    problems = Problems()
    keys = read_keys(grid, {}, problems, [], only=is_analysis_key)
    problems.raise_any()
    return split_keys(keys)[1]


def split_keys(keys: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The VPA's keys, and those of the analyses."""
    return (
        {key: value for key, value in keys.items() if not is_analysis_key(key)},
        {key: value for key, value in keys.items() if is_analysis_key(key) and value is not None},
    )


def read_settings(
    grid: Grid, overrides: Mapping[str, Any], problems: Problems, warnings: list[Text]
) -> tuple[Settings, dict[str, Any]]:
    """The settings, as far as they can be read, and the keys of the analyses."""
    typed, of_analyses = split_keys(read_keys(grid, overrides, problems, warnings))
    keys: dict[str, Any] = dict(IMPLIED)
    for key, value in typed.items():
        with problems.collecting():
            keys[key] = option_for(key).parse(value)
    for cell in MACRO_CELLS:
        if cell.key not in typed and _counts(cell, grid, keys):
            with problems.collecting():
                keys[cell.key] = cell.read(grid)
    warnings += _too_high(grid)
    return Settings.from_keys(keys), of_analyses


def _too_high(grid: Grid) -> list[Text]:
    """Above the key rows anything may be a label, so a setting typed there earns only a word."""
    unread = sorted(set(range(1, FIRST_ROW)) - set(key_rows(grid).values()))
    keys = ((row, spelt(grid[row, 1]), grid[row, VALUE_COLUMN]) for row in unread)
    return [
        Text(
            f"'{grid.name}'!A{row} is not read. To set {key}, move it below row {FIRST_ROW - 1}.",
            f"'{grid.name}'!A{row} は読みません。{key} を指定するには、"
            f"{FIRST_ROW} 行目以降に移してください。",
        )
        for row, key, value in keys
        if key not in (*CELLS, "name") and value is not None and takes(key, value)
        if folded(key) in folded(str(grid[row, 1])) and not is_analysis_key(key)
    ]


def located(problem: Problem, grid: Grid | None, overrides: Mapping[str, Any]) -> Problem:
    """A fault that the engine found in a setting, with the cell that the setting came from."""
    if grid is None or problem.sheet is not None:
        return problem
    key = problem.text.en.partition(" ")[0]
    row = key_rows(grid).get(key)
    if row is None or grid[row, VALUE_COLUMN] is None:
        row = CELLS[key].row if key in CELLS else None
    if row is None or key in overrides:
        return problem
    cell = address(row, VALUE_COLUMN)
    return Problem(grid.place(cell) + ": " + problem.text, grid.name, cell)


def _counts(cell: MacroCell, grid: Grid, keys: Mapping[str, Any]) -> bool:
    """Whether a cell is to be read. One that the model does not use may hold anything."""
    value = grid[cell.row, VALUE_COLUMN]
    if cell.key == "replicates":
        return keys.get("mode") in BOOTSTRAP_MODES and value is not None
    if cell.key == "mode":
        return value is not None
    if cell.key == "alpha" and keys.get("oldest_f") == "constant":
        return value is not None and takes("alpha", to_number(value) or 0)
    if cell.key == "back_years" and keys.get("last_year") in ("given", "all"):
        return value is not None
    return True
