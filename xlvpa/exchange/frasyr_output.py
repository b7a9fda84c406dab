"""The one CSV that frasyr's out.vpa() writes: inputs and results as tables under `# titles`."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems, XlvpaError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.exchange.data_set import DataSet
from xlvpa.exchange.frasyr import from_grids
from xlvpa.exchange.text_files import head_of
from xlvpa.spreadsheet.grid import Grid, loose
from xlvpa.spreadsheet.read.delimited import read_grid
from xlvpa.tables import labelled, matching
from xlvpa.vpa.catch_equations import equation_named
from xlvpa.vpa.fitting import fit

_TITLES = {
    loose("# catch at age"): "caa",
    loose("# maturity at age"): "maa",
    loose("# weight at age for biomass calculation"): "waa",
    loose("# weight at age for catch calculation"): "waa.catch",
    loose("# M at age"): "M",
    loose("# fishing mortality at age"): "faa",
    loose("# numbers at age"): "naa",
}
#: A gap in N below this is that of frasyr's own searches, or of rounding by a spreadsheet.
_AGREEMENT = 1e-3
#: With any of these, the last year's F of the file no longer holds.
_ANOTHER_LAST_YEAR = {
    "last_year",
    "back_years",
    "to_year",
    "plus_age",
    "M",
    "terminal_exploitation",
}


def is_output(path: Path) -> bool:
    return any(_TITLES.get(loose(line.strip(' \t,;"'))) == "caa" for line in head_of(path)[:10])


def read(path: Path, given: Mapping[str, Any]) -> DataSet:
    """The data, and those settings of its fit that are not `given`."""
    name, settings, grids = path.name, Settings.from_keys(given), _tables_in(path)
    no_m = Text(
        f"{name} has no table under '# M at age'. Give M as a setting, such as --set M=0.4",
        f"{name} に '# M at age' の表がありません。--set M=0.4 のように指定してください。",
    )
    note = Text(
        f"{name} does not record the settings or the indices of frasyr's run. ",
        f"{name} には frasyr の計算の設定と指標値が記録されていません。",
    )
    data = from_grids(grids, settings, Problems(), no_m)
    # The results are only a guide to the settings, so a fault in them stops nothing.
    with suppress(InputError):
        if "naa" in grids and "faa" in grids:
            whole = from_grids(grids, Settings(), Problems(), no_m).stock(Settings())
            data.keys, finding = _revealed_keys(whole, grids, given)
            note += finding
    data.warnings.insert(0, note)
    return data


def _title_rows(grid: Grid, lines: list[str]) -> list[int]:
    starts, has_numbers = list[int](), False
    for row, line in enumerate(lines, start=1):
        # A # line between a title and its table is a comment.
        if line.startswith("#") and (has_numbers or loose(line) in _TITLES):
            starts, has_numbers = [*starts, row], False
        elif any(isinstance(cell, float) for cell in grid.rows[row - 1]):
            has_numbers = True
    return starts


def _tables_in(path: Path) -> dict[str, Grid]:
    """By frasyr's name for each, a grid with that table alone, in the rows that it has."""
    grid, tables = read_grid(path), {}
    lines = [" ".join(str(cell) for cell in row if cell is not None) for row in grid.rows]
    starts = _title_rows(grid, lines)
    for start, end in zip(starts, [*starts[1:], grid.height + 1], strict=False):
        rows, name = grid.rows[start : end - 1], _TITLES.get(loose(lines[start - 1]))
        if name in tables:
            remedy = Text(
                "This table comes twice. Keep the results of one fit in the file.",
                "この表が2回出てきます。ファイルには1回分の計算結果だけを残してください。",
            )
            raise InputError(grid.problem(start, 1, remedy))
        # Older versions write the title of the weights in the catch even if there are none.
        if name and (name == "caa" or any(isinstance(x, float) for row in rows for x in row)):
            tables[name] = Grid(grid.name, [*[[]] * start, *rows])
    return tables


def _revealed_keys(
    stock: Stock, grids: Mapping[str, Grid], given: Mapping[str, Any]
) -> tuple[dict[str, Any], Text]:
    """The settings that give the file's N, less those that `given` overrules; and a note."""
    ages, years, gaps = stock.ages.tolist(), stock.years.tolist(), []
    rule = replace(labelled.NOT_NEGATIVE, gaps=True)
    N, F = (matching.by_age_and_year(grids[name], ages, years, rule) for name in ("naa", "faa"))
    for keys in _candidates(stock, N, F):
        with suppress(XlvpaError), np.errstate(all="ignore"):
            ratio = fit(stock, Settings.from_keys(keys)).N[:, : N.shape[1]] / N
            gaps.append(float(np.abs(ratio[np.isfinite(ratio)] - 1).max(initial=0)))
            if gaps[-1] < _AGREEMENT:
                overruled = {*given, "plus_group"} if "plus_age" in given else {*given}
                if given.keys() & _ANOTHER_LAST_YEAR:
                    overruled |= {"last_year", "terminal_f"}
                kept = {key: value for key, value in keys.items() if key not in overruled}
                return kept, _repeated(keys, kept)
    size = Text.of("")
    if gap := min(gaps, default=0):
        size = Text(f" (the nearest is {gap:.1%} off)", f"（差は最小で {gap:.1%}）")
    return {}, Text(
        f"None that xlvpa tried give its N{size.en}. Give those of that run with --set.",
        f"試したどの設定でもその資源尾数を再現できません{size.ja}。"
        "frasyr で使った設定を --set で指定してください。",
    )


def _candidates(stock: Stock, N: Floats, F: Floats) -> Iterator[dict[str, Any]]:
    def misfit(equation: str) -> float:
        caught = N * equation_named(equation, 0.5).exploitation(F, stock.M)
        return np.nansum(np.abs(caught - stock.catch))

    with np.errstate(all="ignore"):
        equation, ratios = min(("pope", "baranov"), key=misfit), F[-1] / F[-2]
    ratios = ratios[np.isfinite(ratios)]
    alpha = round(float(np.median(ratios)), 4) if len(ratios) else 1.0
    last_f = [float(f"{f:.7g}") for f in F[:, -1]]
    rules: list[dict[str, Any]] = [{}, *({"back_years": years} for years in (1, 2, 4, 5))]
    for rule in (*rules, {"last_year": "given", "terminal_f": last_f}):
        for plus_group in ("dynamic", "none"):
            keys = {"catch_equation": equation, "plus_group": plus_group, "alpha": alpha} | rule
            yield {key: value for key, value in keys.items() if value != getattr(Settings(), key)}


def _repeated(keys: dict[str, Any], kept: dict[str, Any]) -> Text:
    shown = ", ".join(f"{key} = {value}" for key, value in keys.items() if key != "terminal_f")
    found = Text.of(shown) if shown else Text("the default settings", "既定の設定")
    words = Text(f"xlvpa gives its N with {found.en}", f"その資源尾数は {found.ja} で再現でき")
    if kept != keys:
        dropped = ", ".join(key for key in keys if key not in kept)
        return words + Text(
            f", but your settings take the place of {dropped}.",
            f"ますが、{dropped} は指定された設定を優先します。",
        )
    words += Text(
        ", and uses these unless you set others.", "るため、指定がなければこれを使います。"
    )
    if "terminal_f" in keys:
        words += Text(
            " The last year's F is copied from the file, not estimated.",
            "最近年の F は推定せず、ファイルの値を使います。",
        )
    return words
