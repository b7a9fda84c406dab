"""The CSV files that frasyr reads, or the one that it writes."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.errors import Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.exchange import frasyr_names, text_files
from xlvpa.exchange.data_set import DataSet, is_marked_missing
from xlvpa.exchange.frasyr_names import CATCH, SHARE
from xlvpa.exchange.settings_file import read_keys
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.read.delimited import read_grid
from xlvpa.tables import labelled, matching
from xlvpa.tables.by_age import find_by_age
from xlvpa.workbook.inputs.indices import UndescribedIndex, undescribed_warnings
from xlvpa.workbook.inputs.model_info import split_keys

#: Each file by age and year, with the argument of `Stock` that it gives.
TABLES = {"M": "M", "waa": "weight", "waa.catch": "catch_weight", "maa": "maturity"}
#: What frasyr takes as arguments of vpa(); an export keeps it beside the data.
SETTINGS_FILE = "xlvpa.toml"
#: Starts a name that a spreadsheet would take for a formula.
TEXT_MARK = "'"
FORMULA_START = re.compile(r"'*\s*[=+\-@＝＋－＠]")

_RULES = {"M": labelled.MORTALITY, "maa": labelled.PROPORTION}
_CATCH_RULE = replace(
    labelled.NOT_NEGATIVE,
    remedy=Text(
        "Give the catch in numbers, with 0 for none.",
        "漁獲尾数（漁獲がなければ 0）を入力してください。",
    ),
)
_NOT_USED = Text(
    " is not used by xlvpa, so results may differ from a frasyr run that uses it.",
    " は xlvpa では使いません。これを使う frasyr の計算とは結果が異なることがあります。",
)


def read(source: Path, given: Mapping[str, Any]) -> DataSet:
    """The set of a folder, or the one that a catch file belongs to, with any stored settings."""
    folder = source if source.is_dir() else source.parent
    toml = folder / SETTINGS_FILE
    stored = split_keys(read_keys(toml))[0] if toml.is_file() else {}
    settings = Settings.from_keys({**stored, **given})
    files, warnings = frasyr_names.set_of(source)
    grids, problems = {}, Problems()
    by_fleet = any(isinstance(index.get("catch_share"), int) for index in settings.index)
    for role, file in files.items():
        if role in frasyr_names.UNUSED or (role == SHARE and not by_fleet):
            warnings.append(file.name + _NOT_USED)
            continue
        with problems.collecting():
            grids[role] = read_grid(file)
    if CATCH not in grids:
        problems.raise_any()
    warnings += text_files.not_used(set(text_files.files_in(folder)) - set(files.values()))
    data = from_grids(grids, settings, problems, _no_m_file(files[CATCH]))
    return replace(data, keys=stored, warnings=warnings + data.warnings)


def from_grids(
    grids: Mapping[str, Grid], settings: Settings, problems: Problems, how_to_give_m: Text
) -> DataSet:
    """`grids` go by frasyr's name for each table. Raises the `problems` so far, with its own."""
    gaps, used = _missing_years(grids[CATCH], [1], settings, may_lack_last=True)
    ages, years, catch = matching.catch_at_age(grids[CATCH], _CATCH_RULE, problems, used)
    data = DataSet(catch, years[0], ages[0], how_to_give_m)
    data.mark_missing(grids[CATCH].name, gaps)
    has_last = not np.isnan(catch[:, -1]).all()
    if grid := grids.get("index"):
        with problems.collecting():
            used = settings.uses_year
            series = matching.series_by_year(grid, years, next_year=has_last, used=used)
            data.indices = [UndescribedIndex(row, name=_unmarked(name)) for name, row in series]
    data.warnings += undescribed_warnings(data.indices, settings, on_sheet=False)
    table = partial(matching.by_age_and_year, ages=ages, years=years, unused=np.isnan(catch))
    for role in (role for role in TABLES if role in grids):
        grid, rule, faults = grids[role], _RULES.get(role, labelled.NOT_NEGATIVE), Problems()
        with faults.collecting():
            gaps, used = _missing_years(grid, years, settings, may_lack_last=not has_last)
            data.tables[TABLES[role]] = table(
                grid, rule=rule, next_year=data.has_later_index, used=used
            )
        if role == "M" and settings.M is not None and (faults.found or gaps):
            data.replace_m(grid.name)
        else:
            problems.extend(faults.found)
            data.mark_missing(grid.name, gaps)
    if grid := grids.get(SHARE):
        with problems.collecting():
            data.first_fleet_share = table(grid, rule=labelled.PROPORTION, used=settings.uses_year)
    problems.raise_any()
    return data


def _missing_years(
    grid: Grid, expected: Sequence[int], settings: Settings, may_lack_last: bool
) -> tuple[list[int], matching.Used]:
    """The years in use that have nothing but blanks, NA or -1; and the test of those to read."""
    table = find_by_age(grid, expected)
    years = table.years or []
    if may_lack_last and table.missing[:, -1:].all():
        years = years[:-1]  # it has indices alone
    columns = ([table.value(line[at]) for line in table.cells] for at in range(len(years)))
    gaps = [
        year
        for year, values in zip(years, columns, strict=True)
        if len(years) > 1 and settings.uses_year(year)
        if all(map(is_marked_missing, values))
    ]
    return gaps, lambda year: settings.uses_year(year) and year not in gaps


def _unmarked(name: str) -> str:
    return name.removeprefix(TEXT_MARK) if FORMULA_START.match(name) else name


def _no_m_file(catch: Path) -> Text:
    name = frasyr_names.name_for("M", catch)
    return Text(
        f"There is no {name} beside {catch.name}, and xlvpa assumes no natural mortality of its "
        "own. Give it with --set M=0.4 (frasyr's default), or add an "
        f"{name} that holds one number, one for each age, or a table like the catch.",
        f"{catch.name} のフォルダーに {name} がありません。自然死亡係数 M は自動では補いません。"
        "--set M=0.4 （frasyr の既定値）のように指定するか、数値1つ、年齢別の値、または漁獲尾数と"
        f"同じ形の表を書いた {name} を追加してください。",
    )
