"""The estimates of an earlier assessment: in its result sheets, or kept on a sheet of their own."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book
from xlvpa.spreadsheet.page import HEADER, LABEL, TITLE, Page, style_for
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results import stored

SHEET = "VPA_previous"
#: The rows of the years and of biomass. Spawning biomass follows, then N and F by age.
_YEARS_ROW, _BIOMASS_ROW, _AGES_ROW = 3, 4, 6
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


def stored_estimates(book: Book, years_now: Any) -> Estimates:
    """From the macro's addresses, so that the results of the old macro serve too."""
    ages, years = stored.stored_labels(book)
    layout = Layout(len(ages), len(years), fleets=1, cpue_fleets=0)
    if not ages or (old := stored.read_old_results(book, layout)) is None:
        raise InputError(_NO_RESULTS)
    if not np.isin(years, years_now).any():
        span = f"{years[0]}-{years[-1]}"
        raise InputError(
            Text(
                f"The results to compare with ({span}) share no year with this stock. "
                "Check that it is the right workbook.",
                f"比較する結果（{span}）と共通の年がありません。ブックを確認してください。",
            )
        )
    biomass = np.nansum(old.biomass.values[:, :-1], axis=0)
    biomass[biomass == 0] = np.nan
    ssb = stored.stored_ssb(book, years)
    return Estimates(years, ages, old.N.values[:, :-1], old.F.values, biomass, ssb)


def kept_page(old: Estimates) -> Page:
    """A sheet that later runs leave alone, so that the next report can compare with it."""
    page = Page(SHEET, widths={1: 20}, freeze=(_YEARS_ROW, 1))
    page.put(1, 1, Text("The estimates of the previous assessment", "前回の評価の推定値"), TITLE)
    page.across(_YEARS_ROW, 1, [terms.YEAR, *old.years], HEADER)
    rows: list[tuple[Text | int, Floats]] = [(terms.BIOMASS, old.biomass), (terms.SSB, old.ssb)]
    for title, table in ((terms.NUMBERS, old.N), (terms.FISHING_MORTALITY, old.F)):
        rows += [(title, np.full(len(old.years), np.nan)), *zip(old.ages, table, strict=True)]
    for row, (label, values) in enumerate(rows, start=_BIOMASS_ROW):
        page.put(row, 1, label, LABEL)
        page.across(row, 2, values, style_for(values))
    return page


def kept_estimates(book: Book | None) -> Estimates | None:
    """None if there is no such sheet, or if its years and ages are no longer in their places."""
    if book is None or (grid := book.find(SHEET)) is None:
        return None
    years, ages = stored.years_beside(grid, _YEARS_ROW), stored.ages_below(grid, _AGES_ROW)
    if not (years and ages and ages == stored.ages_below(grid, _AGES_ROW + len(ages) + 1)):
        return None
    area = Area(_BIOMASS_ROW, 2, _AGES_ROW + 2 * len(ages) + 1, 1 + len(years))
    values = read_numbers(grid, area).values
    return Estimates(years, ages, values[3 : 3 + len(ages)], values[-len(ages) :], *values[:2])
