"""A folder of the CSV files that frasyr reads."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.exchange.settings_file import read_keys
from xlvpa.spreadsheet.grid import Grid, loose
from xlvpa.spreadsheet.read.delimited import read_grid
from xlvpa.tables import labelled, matching
from xlvpa.workbook.inputs.model_info import split_keys

#: Each file by age and year, with the argument of `Stock` that it gives.
TABLES = {"M": "M", "waa": "weight", "waa.catch": "catch_weight", "maa": "maturity"}
#: What frasyr takes as arguments of vpa(); an export keeps it beside the data.
SETTINGS_FILE = "xlvpa.toml"
#: Starts a name that a spreadsheet would take for a formula.
TEXT_MARK = "'"
FORMULA_START = re.compile(r"'*\s*[=+\-@＝＋－＠]")

_RULES = {"M": labelled.MORTALITY, "maa": labelled.PROPORTION}
_UNUSED = ("maa.tune", "catch.prop", "release.dat")
_SUFFIXES = (".csv", ".tsv", ".txt")


def is_folder(path: Path | str) -> bool:
    """Whether this is a folder with a catch-at-age file."""
    try:
        return any(_quantity(file) == "caa" for file in Path(path).iterdir())
    except OSError:
        return False


def read_folder(path: Path | str) -> tuple[Stock, dict[str, Any], list[Text]]:
    """The stock, the settings that came with it, and warnings."""
    folder, problems = Path(path), Problems()
    files = data_files(folder)
    if "caa" not in files:
        raise InputError(_no_catch(folder))
    if "M" not in files:
        problems.add(_no_mortality(folder))
    grids = {}
    for quantity in ("caa", *TABLES, "index"):
        if quantity in files:
            with problems.collecting():
                grids[quantity] = read_grid(files[quantity])
    with problems.collecting():
        stock = _read_stock(grids, problems) if "caa" in grids else None
    problems.raise_any()
    assert stock is not None
    settings = folder / SETTINGS_FILE
    keys = split_keys(read_keys(settings))[0] if settings.is_file() else {}
    return stock, keys, [_not_used(files[name]) for name in _UNUSED if name in files]


def data_files(folder: Path) -> dict[str, Path]:
    """The file of each quantity that the folder holds."""
    try:
        listed = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(
            Text(
                f"The folder {folder} cannot be read ({error.strerror}).",
                f"フォルダー {folder} を読み込めません（{error.strerror}）。",
            )
        ) from None
    files: dict[str, Path] = {}
    for file in listed:
        if (quantity := _quantity(file)) and files.setdefault(quantity, file) != file:
            both = f"{files[quantity].name}, {file.name}"
            raise InputError(
                Text(
                    f"{folder} has two files for {quantity} ({both}). Keep only one there.",
                    f"{folder} に {quantity} のファイルが2つあります（{both}）。"
                    "どちらか1つだけにしてください。",
                )
            )
    return files


def _quantity(file: Path) -> str | None:
    # Windows hides suffixes, so people end up with caa.csv.csv.
    stem = re.sub(r"(\.csv)+$|[.\-]", "", loose(file.stem))
    names = ("caa", *TABLES, "index", *_UNUSED)
    known = {name.replace(".", "").lower(): name for name in names}
    return known.get(stem) if loose(file.suffix) in _SUFFIXES and file.name[0] != "." else None


def _read_stock(grids: dict[str, Grid], problems: Problems) -> Stock | None:
    ages, years, catch = _read_catch(grids["caa"], problems)
    indices: list[Index] = []
    if "index" in grids:
        with problems.collecting():
            goes_on = not np.isnan(catch[:, -1]).all()
            series = matching.series_by_year(grids["index"], years, next_year=goes_on)
            indices = [Index(values, name=_unmarked(name)) for name, values in series]
    longer = any(len(index.values) > len(years) for index in indices)
    tables: dict[str, Any] = {}
    for quantity, argument in TABLES.items():
        if quantity in grids:
            with problems.collecting():
                rule = _RULES.get(quantity, labelled.NOT_NEGATIVE)
                tables[argument] = matching.by_age_and_year(
                    grids[quantity], ages, years, rule, unused=np.isnan(catch), next_year=longer
                )
    if problems.found:
        return None
    return Stock(catch, first_year=years[0], first_age=ages[0], indices=indices, **tables)


def _read_catch(grid: Grid, problems: Problems) -> tuple[list[int], list[int], Floats]:
    rule = replace(
        labelled.NOT_NEGATIVE,
        remedy=Text(
            "Give the catch in numbers, with 0 for none.",
            "漁獲尾数（漁獲がなければ 0）を入力してください。",
        ),
    )
    return matching.catch_at_age(grid, rule, problems)


def _unmarked(name: str) -> str:
    return name.removeprefix(TEXT_MARK) if FORMULA_START.match(name) else name


def _no_catch(folder: Path) -> Text:
    return Text(
        f"{folder} has no caa.csv. A frasyr folder holds caa.csv and M.csv, and may hold "
        "waa.csv, waa.catch.csv, maa.csv and index.csv.",
        f"{folder} に caa.csv がありません。frasyr 形式のフォルダーには caa.csv と M.csv"
        "（必要に応じて waa.csv、waa.catch.csv、maa.csv、index.csv）を置きます。",
    )


def _no_mortality(folder: Path) -> Text:
    return Text(
        f"{folder} has no M.csv, and xlvpa assumes no natural mortality of its own. Add an M.csv "
        "that holds one number (frasyr's default is 0.4), one for each age, or a table like caa.",
        f"{folder} に M.csv がありません。自然死亡係数 M は自動では補いません。数値1つ（frasyr の"
        "既定値は 0.4）、年齢別の値、または caa と同じ形の表を書いた M.csv を追加してください。",
    )


def _not_used(file: Path) -> Text:
    return Text(
        f"{file.name} is not used by xlvpa, so results may differ from a frasyr run that uses it.",
        f"{file.name} は xlvpa では使いません。これを使う frasyr の計算とは結果が異なることが"
        "あります。",
    )
