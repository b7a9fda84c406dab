"""The CSV files that frasyr reads, or the one that it writes."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.exchange import data_set, frasyr_names, frasyr_output
from xlvpa.exchange.data_set import DataSet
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


def stored_keys(source: Path) -> dict[str, Any]:
    """The settings that are kept beside the CSV files."""
    file = (source if source.is_dir() else source.parent) / SETTINGS_FILE
    return split_keys(read_keys(file))[0] if file.is_file() else {}


def read(source: Path, settings: Settings) -> DataSet:
    """The set of a folder, or the one that a catch file belongs to."""
    files, warnings = frasyr_names.set_of(source)
    grids, problems = {}, Problems()
    by_fleet = any(isinstance(index.get("catch_share"), int) for index in settings.index)
    for role, file in files.items():
        if role in frasyr_names.UNUSED or (role == SHARE and not by_fleet):
            warnings.append(_not_used(file))
            continue
        with problems.collecting():
            grids[role] = read_grid(file)
    if CATCH not in grids:
        problems.raise_any()
    others = set(data_set.files_in(files[CATCH].parent)) - set(files.values())
    warnings += data_set.not_used(others)
    found = _data_set(grids, settings, problems, _no_m_file(files[CATCH]))
    return replace(found, warnings=[*warnings, *found.warnings])


def read_output(path: Path, settings: Settings, given: Mapping[str, Any]) -> DataSet:
    """The data in frasyr's output, and those settings of its fit that are not `given`."""
    grids = frasyr_output.tables_in(path)
    found = _data_set(grids, settings, Problems(), _no_m_table(path.name))
    note = frasyr_output.no_settings(path.name)
    # The results are only a guide to the settings, so a fault in them stops nothing.
    with suppress(InputError):
        if "naa" in grids and "faa" in grids:
            whole = _data_set(grids, Settings(), Problems(), note).stock(Settings())
            ages, years = whole.ages.tolist(), whole.years.tolist()
            rule = replace(labelled.NOT_NEGATIVE, gaps=True)
            N, F = (matching.by_age_and_year(grids[x], ages, years, rule) for x in ("naa", "faa"))
            keys, note = frasyr_output.revealed_keys(path.name, whole, N, F, given)
            found = replace(found, keys=keys)
    return replace(found, warnings=[note, *found.warnings])


def _data_set(
    grids: Mapping[str, Grid], settings: Settings, problems: Problems, how_to_give_m: Text
) -> DataSet:
    gaps = _missing_years(grids[CATCH], [1], settings, may_lack_last=True)
    used = _without(gaps, settings)
    ages, years, catch = matching.catch_at_age(grids[CATCH], _CATCH_RULE, problems, used)
    missing, warnings = {grids[CATCH].name: gaps}, list[Text]()
    no_catch, indices = np.isnan(catch), list[Index]()
    has_last = not no_catch[:, -1].all()
    if "index" in grids:
        with problems.collecting():
            series = matching.series_by_year(
                grids["index"], years, next_year=has_last, used=settings.uses_year
            )
            indices = [UndescribedIndex(values, name=_unmarked(name)) for name, values in series]
    warnings += undescribed_warnings(indices, settings, on_sheet=False)
    longer = any(len(index.values) > len(years) for index in indices)
    tables: dict[str, Floats] = {}
    for role in (role for role in TABLES if role in grids):
        grid, rule, faults = grids[role], _RULES.get(role, labelled.NOT_NEGATIVE), Problems()
        with faults.collecting():
            gaps = _missing_years(grid, years, settings, may_lack_last=not has_last)
            used = _without(gaps, settings)
            tables[TABLES[role]] = matching.by_age_and_year(
                grid, ages, years, rule, unused=no_catch, next_year=longer, used=used
            )
        if role == "M" and settings.M is not None and (faults.found or gaps):
            warnings.append(data_set.m_replaced(grid.name))
            tables.pop("M", None)
        else:
            problems.extend(faults.found)
            missing[grid.name] = sorted({*missing.get(grid.name, ()), *gaps} & {*years})
    share = None
    if SHARE in grids:
        with problems.collecting():
            share = matching.by_age_and_year(
                grids[SHARE],
                ages,
                years,
                labelled.PROPORTION,
                unused=no_catch,
                used=settings.uses_year,
            )
    problems.raise_any()
    return DataSet(
        first_fleet_share=share,
        catch=catch,
        first_year=years[0],
        first_age=ages[0],
        tables=tables,
        indices=indices,
        missing={name: gaps for name, gaps in missing.items() if gaps},
        warnings=warnings,
        how_to_give_m=how_to_give_m,
    )


def _missing_years(
    grid: Grid, expected: Sequence[int], settings: Settings, may_lack_last: bool
) -> list[int]:
    """The years in use that have nothing but blanks, NA or -1."""
    table = find_by_age(grid, expected)
    years = table.years or []
    if may_lack_last and table.missing[:, -1:].all():
        years = years[:-1]  # it has indices alone
    columns = ([table.value(line[at]) for line in table.cells] for at in range(len(years)))
    return [
        year
        for year, values in zip(years, columns, strict=True)
        if len(years) > 1 and settings.uses_year(year)
        if all(map(data_set.is_marked_missing, values))
    ]


def _without(gaps: Sequence[int], settings: Settings) -> matching.Used:
    return lambda year: settings.uses_year(year) and year not in gaps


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


def _no_m_table(name: str) -> Text:
    return Text(
        f"{name} has no table under '# M at age'. Give M as a setting, such as --set M=0.4",
        f"{name} に '# M at age' の表がありません。--set M=0.4 のように指定してください。",
    )


def _not_used(file: Path) -> Text:
    return Text(
        f"{file.name} is not used by xlvpa, so results may differ from a frasyr run that uses it.",
        f"{file.name} は xlvpa では使いません。これを使う frasyr の計算とは結果が異なることが"
        "あります。",
    )
