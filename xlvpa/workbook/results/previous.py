"""The estimates of an earlier assessment: in its result sheets, or kept on a sheet of their own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.core.units import Units, labelled
from xlvpa.spreadsheet.grid import Area, Book, Grid
from xlvpa.spreadsheet.page import HEADER, LABEL, PLAIN, Page, style_for
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.inputs.typed_keys import takes
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results import stored
from xlvpa.workbook.results.banners import is_current

SHEET = "VPA_previous"
#: The rows of the years and of biomass. Spawning biomass follows, then N and F by age.
_YEARS_ROW, _BIOMASS_ROW, _AGES_ROW = 3, 4, 6
_ADVICE_SHEET = "ProjectionResult"
#: The figures of `project` that are kept, by key, with their labels there.
ADVICE = {
    "target": terms.TARGET,
    "limit": terms.LIMIT,
    "ban": terms.BAN,
    "Fmsy": Text.of("Fmsy"),
    "ABC_year": terms.ABC_YEAR,
    "ABC": Text.of("ABC"),
}
WEIGHTS = ("target", "limit", "ban", "ABC")
_UNITS = ("catch_unit", "weight_unit")
_PURPOSE = Text(
    "Kept by Add year, for the report to compare with. Delete this sheet to have no comparison.",
    "「年を追加」のときに残した値で、レポートで比較に使います。比較が不要ならシートごと削除します。",
)
_NO_RESULTS = Text(
    "The workbook to compare with has no results in a sheet 'VPA'. Give last year's result "
    "workbook (NAME.result.xlsx), or run its input first.",
    "比較するブックのシート 'VPA' に結果がありません。前回の結果のブック（名前.result.xlsx）を"
    "指定するか、先にその入力を計算してください。",
)


@dataclass(frozen=True, eq=False)
class Estimates:
    years: list[int]
    ages: list[int]
    N: Floats
    F: Floats
    #: By year; NaN where the workbook has none.
    biomass: Floats
    ssb: Floats
    units: Units = field(default_factory=Units)
    #: By the keys of ADVICE; empty if they are not known.
    advice: Mapping[str, float] = field(default_factory=dict)


def stored_estimates(book: Book, years_now: Any) -> Estimates:
    """From the macro's addresses, so that the results of the old macro serve too."""
    ages, years = stored.stored_labels(book)
    layout = Layout(len(ages), len(years), fleets=1, cpue_fleets=0)
    if not ages or (old := stored.read_old_results(book, layout)) is None:
        raise InputError(_NO_RESULTS)
    if not np.isin(years, years_now).any():
        span = f"{years[0]}-{years[-1]}"
        raise InputError.saying(
            f"The results to compare with ({span}) share no year with this stock. "
            "Check that it is the right workbook.",
            f"比較する結果（{span}）と共通の年がありません。ブックを確認してください。",
        )
    biomass = np.nansum(old.biomass.values[:, :-1], axis=0)
    biomass[biomass == 0] = np.nan
    ssb = stored.stored_ssb(book, years)
    advice = _advice(book.sheet(_ADVICE_SHEET)) if is_current(book, _ADVICE_SHEET) else {}
    settings = book.or_empty(model_info.SHEET)
    units = _units(settings, key_rows(settings))
    return Estimates(years, ages, old.N.values[:, :-1], old.F.values, biomass, ssb, units, advice)


def _advice(grid: Grid) -> dict[str, float]:
    """The first number in column B beside each label, whatever unit that states."""
    keys = {words: key for key, label in ADVICE.items() for words in (label.en, label.ja)}
    found: dict[str, float] = {}
    for row in range(1, grid.height + 1):
        key, value = keys.get(re.split(r" \(|（", str(grid[row, 1]))[0]), grid[row, 2]
        if key and isinstance(value, float):
            found.setdefault(key, value)
    return found


def _units(grid: Grid, rows: Mapping[str, int]) -> Units:
    typed = {key: grid[rows[key], 2] for key in _UNITS if key in rows}
    return Units(**{key: option_for(key).parse(x) for key, x in typed.items() if takes(key, x)})


def kept_page(old: Estimates) -> Page:
    """A sheet that later runs leave alone, so that the next report can compare with it."""
    page, units = Page(SHEET, widths={1: 26}, freeze=(_YEARS_ROW, 1)), old.units
    page.head(Text("The estimates of the previous assessment", "前回の評価の推定値"), _PURPOSE)
    page.across(_YEARS_ROW, 1, [terms.YEAR, *old.years], HEADER)
    totals = ((terms.BIOMASS, old.biomass), (terms.SSB, old.ssb))
    for row, (title, values) in enumerate(totals, start=_BIOMASS_ROW):
        page.put(row, 1, labelled(title, units.biomass), LABEL)
        page.across(row, 2, values, style_for(values))
    row = _AGES_ROW
    numbers = labelled(terms.NUMBERS, units.numbers)
    for title, table in ((numbers, old.N), (terms.FISHING_MORTALITY, old.F)):
        row = page.labelled(row, [title, *old.years], old.ages, table, style_for(table))
    lines: list[tuple[Text, Any]] = [
        (option_for(key).name, option_for(key).shown(getattr(units, key))) for key in _UNITS
    ]
    lines += [
        (labelled(label, units.biomass if key in WEIGHTS else None), old.advice[key])
        for key, label in ADVICE.items()
        if key in old.advice
    ]
    for place, (label, value) in enumerate(lines, start=row + 1):
        page.put(place, 1, label, LABEL)
        is_estimate = isinstance(value, float) and not value.is_integer()
        page.put(place, 2, value, style_for([value]) if is_estimate else PLAIN)
    return page


def kept_estimates(book: Book | None) -> Estimates | None:
    """None if there is no such sheet, or if its years and ages are no longer in their places."""
    grid = (book or Book({})).or_empty(SHEET)
    years, ages = stored.years_beside(grid, _YEARS_ROW), stored.ages_below(grid, _AGES_ROW)
    if not (years and ages and ages == stored.ages_below(grid, _AGES_ROW + len(ages) + 1)):
        return None
    area = Area(_BIOMASS_ROW, 2, _AGES_ROW + 2 * len(ages) + 1, 1 + len(years))
    values = read_numbers(grid, area).values
    N, F = values[3 : 3 + len(ages)], values[-len(ages) :]
    units = _units(grid, {key: row for row, key in enumerate(_UNITS, start=area.bottom + 2)})
    return Estimates(years, ages, N, F, values[0], values[1], units, _advice(grid))
