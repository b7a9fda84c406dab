"""A stock written as the CSV files that frasyr reads, with a script to cross-check it in R."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import Option
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.exchange import frasyr, frasyr_names, frasyr_script
from xlvpa.spreadsheet import safe_files
from xlvpa.tables.words import is_summary
from xlvpa.vpa.ridge_search import fit_with_best_ridge
from xlvpa.vpa.validation import checked

SCRIPT = "vpa.R"
#: The CSV files hold the data as these settings have made them.
_APPLIED = ("from_year", "to_year", "plus_age", "M")


def export(stock: Stock, settings: Settings, folder: Path) -> tuple[list[Path], list[Text]]:
    """The files written, and warnings of what frasyr would do differently."""
    if settings.last_year == "xsa":
        other = said("last_year", "all")
        raise InputError.saying(
            f"frasyr has no XSA. To export the data, set another rule, such as {other.en}.",
            f"frasyr に XSA はありません。データを書き出すには、{other.ja}などとしてください。",
        )
    fitted = checked(stock, settings)[0]
    tables, chosen = _tables(stock), settings
    if isinstance(fleet := frasyr_script.omega_share(fitted), int):
        share = stock.fleet_catch[fleet - 1] / np.where(stock.catch > 0, stock.catch, 1)
        tables[frasyr_names.SHARE] = _csv(stock, [*map(str, stock.ages)], np.nan_to_num(share))
    if settings.searched:
        with suppress(EstimationError):
            chosen = fit_with_best_ridge(stock, settings).settings
    texts = {f"{name}.csv": table for name, table in tables.items()}
    texts[SCRIPT] = frasyr_script.script(fitted, chosen, list(tables), settings)
    if _csv_holds_all(fitted, settings):
        texts[frasyr.SETTINGS_FILE] = _toml(fitted, settings)
    earlier = _earlier_export(folder)
    with ExitStack() as renames:
        for name, text in texts.items():
            temporary = renames.enter_context(safe_files.replacing(folder / name))
            temporary.write_bytes(text.encode("utf-8-sig" if name.endswith(".csv") else "utf-8"))
        for stale in (file for file in earlier if file.name not in texts):
            stale.unlink()
    return [folder / name for name in texts], list(frasyr_script.differences(fitted, chosen))


def _earlier_export(folder: Path) -> list[Path]:
    """The files of ours that are there already. Anyone else's data is never replaced."""
    if not safe_files.is_dir(folder):
        return []
    names = [f"{name}.csv" for name in ("caa", "index", frasyr_names.SHARE, *frasyr.TABLES)]
    ours = [
        file for name in (*names, SCRIPT, frasyr.SETTINGS_FILE) if (file := folder / name).exists()
    ]
    script = safe_files.read_bytes(folder / SCRIPT) if folder / SCRIPT in ours else b""
    stamped = ours if frasyr_script.STAMP.encode() in script else []
    if theirs := {*ours, *(file.path for file in frasyr_names.named_files(folder))} - {*stamped}:
        listed = ", ".join(sorted(file.name for file in theirs))
        raise InputError.saying(
            f"{folder} already holds files that xlvpa did not write ({listed}). "
            "Give a new or empty folder.",
            f"{folder} には xlvpa が書き出したものではないファイル（{listed}）があります。"
            "新しいフォルダーか空のフォルダーを指定してください。",
        )
    return ours


def _tables(stock: Stock) -> dict[str, str]:
    catch = stock.catch.copy()
    # frasyr wants zeros, not NA, in a last year that has only indices.
    catch[:, stock.catch_years :] = catch[:, [stock.catch_years - 1]] * 0
    by_age = {"caa": catch} | {name: getattr(stock, key) for name, key in frasyr.TABLES.items()}
    ages = [str(age) for age in stock.ages]
    tables = {name: _csv(stock, ages, rows) for name, rows in by_age.items() if rows is not None}
    if stock.indices:
        rows = [np.exp(index.values) if index.logged else index.values for index in stock.indices]
        tables["index"] = _csv(stock, _row_names([index.name for index in stock.indices]), rows)
    return tables


def _row_names(names: Sequence[str]) -> list[str]:
    """Distinct, as R requires; and never a formula, a total or NA to whatever reads them."""
    labels: list[str] = []
    for number, name in enumerate(names, start=1):
        printable = "".join(c if c.isprintable() else " " for c in name)
        label = " ".join(printable.split()) or str(number)
        while label in labels or label == "NA" or is_summary(label):
            label += f" {number}"
        labels.append(label)
    return [frasyr.TEXT_MARK * bool(frasyr.FORMULA_START.match(text)) + text for text in labels]


def _csv(stock: Stock, labels: Sequence[str], rows: Iterable[Floats]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["", *stock.years])
    for label, row in zip(labels, rows, strict=True):
        writer.writerow([label, *map(_number, row.tolist())])
    return text.getvalue()


def _number(value: float) -> str:
    return "NA" if math.isnan(value) else repr(value).removesuffix(".0")


def _csv_holds_all(stock: Stock, settings: Settings) -> bool:
    """Whether the fit needs no fleets, effort, variances or replicates, which have no file."""
    shared_by = {i.catch_share for i in stock.indices if isinstance(i.catch_share, int)}
    by_fleet = (
        settings.last_year == "fleet_ratio"
        or any(index.fleet and not index.catch_share for index in stock.indices)
        or bool(shared_by - {frasyr_script.omega_share(stock)})
    )
    return not (
        (by_fleet and len(stock.fleet_catch) > 1)
        or settings.last_year == "effort"
        or settings.weighting == "variance"
        or settings.mode in (1, 3, 4)
    )


def _toml(stock: Stock, settings: Settings) -> str:
    def changed(source: Any, options: Iterable[Option]) -> list[str]:
        values = ((option, getattr(source, option.key)) for option in options)
        return [f"{o.key} = {_toml_value(value)}" for o, value in values if value != o.default]

    lines = [frasyr_script.STAMP, *changed(settings, (o for o in OPTIONS if o.key not in _APPLIED))]
    for index in stock.indices:
        if share := index.catch_share:
            # omega.csv is read back as the share of fleet 1.
            index = index.replace(catch_share=1 if isinstance(share, int) else share, fleet=None)
        lines += ["", "[[index]]", *changed(index, INDEX_OPTIONS)]
    return "\n".join([*lines, ""])


def _toml_value(value: Any) -> str:
    return json.dumps(value).replace("NaN", "nan")
