"""The `VPA` sheet, at the macro's addresses and with its headers."""

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.page import HEADER, LABEL, NOTE, Page, Style, style_for
from xlvpa.vpa.results import Assessment, Fit, Retrospective
from xlvpa.workbook.headline import (
    F_STYLE,
    LOG_STYLE,
    headline,
    oldest_age_style,
    units_note,
    warning_count,
)
from xlvpa.workbook.layout import Layout

SHEET = "VPA"
#: The objective and each q; the header of the table of N.
ESTIMATES_ROW, N_ROW = 8, 10
RETROSPECTIVE_ROWS = range(34, 39)
_SMALL = Style("plain", "0.0000E+00")


def tables(ages: int, years: int) -> tuple[Area, Area, Area]:
    """N, biomass and F, each with its years above and its ages to the left."""
    tops = (N_ROW + 1, 13 + ages, 18 + 2 * ages)
    N, biomass, F = (Area(top, 2, top + ages - 1, years + 1) for top in tops)
    return N, biomass, F


def _fleet_row(ages: int, fleet: int) -> int:
    return N_ROW + (7 + 2 * ages) * (1 + fleet)


def cpue_row(ages: int, fleet: int) -> int:
    """The observed ln CPUE, with the fitted below it."""
    return _fleet_row(ages, fleet) + ages + 2


def vpa_page(assessment: Assessment, layout: Layout, warnings: int) -> Page:
    fit, ages = assessment.fit, len(assessment.fit.ages)
    page = Page(SHEET, freeze=(0, 1))
    page.head(
        Text("VPA: numbers, biomass and F at age", "VPA: 年齢別の資源尾数・資源量・F"),
        headline(assessment),
    )
    page.put(3, 1, *warning_count(warnings))
    page.put(4, 1, units_note(fit), NOTE)
    q_names = (f"q-{i}" for i in range(1, len(fit.q) + 1))
    page.across(ESTIMATES_ROW - 1, 1, ["SSQ", *q_names], HEADER)
    page.put(ESTIMATES_ROW, 1, fit.objective, Style("plain", "0.000000"))
    page.across(ESTIMATES_ROW, 2, fit.q, _SMALL)

    numbers = np.column_stack([fit.N, fit.next_N])
    biomass = numbers * np.column_stack([fit.weight, fit.next_weight])
    rows = [area.top - 1 for area in tables(ages, len(fit.years))]
    _put_table(page, rows[0], "N(尾数)", fit, numbers, style_for(numbers))
    weighed = "N(重量)(t)" if fit.settings.units.biomass else "N(重量)"
    _put_table(page, rows[1], weighed, fit, biomass, style_for(biomass))
    _put_table(page, rows[2], "F total", fit, fit.F, F_STYLE)
    for fleet, fleet_f in enumerate(fit.fleet_F, start=1):
        row = _fleet_row(ages, fleet)
        _put_table(page, row, f"F-{fleet}", fit, fleet_f, F_STYLE)
        page.put(row, len(fit.years) + 2, fit.stock.fleet_names[fleet - 1] or None, NOTE)
        if fleet <= layout.cpue_fleets:
            page.put(row - 1, 1, f"q-{fleet}", LABEL)
            page.put(row - 1, 2, fit.q[fleet - 1], _SMALL)
            page.down(cpue_row(ages, fleet), 1, ("LnCPUE Obs.", "LnCPUE Est."), LABEL)
            logs = np.array([fit.log_observed[fleet - 1], fit.log_fitted[fleet - 1]])
            page.table(cpue_row(ages, fleet), 2, logs, LOG_STYLE)
    if assessment.retrospective is not None and fit.stock.weight is not None:
        _put_retrospective(page, assessment.retrospective)
    width = max(12, len(f"{np.nan_to_num([numbers, biomass]).max():,.0f}") + 3)
    page.widths = {1: 16} | dict.fromkeys(range(2, len(fit.years) + 3), width)
    return page


def _put_table(page: Page, row: int, title: str, fit: Fit, values: Floats, style: Style) -> None:
    years = fit.years[0] + np.arange(values.shape[1])
    last = page.labelled(row, [title, *years], fit.ages[:-1])
    page.put(last, 1, fit.ages[-1], oldest_age_style(fit.settings))
    page.table(row + 1, 2, values, style)


def _put_retrospective(page: Page, retrospective: Retrospective) -> None:
    """The macro's rows of total biomass, where no table is in their way."""
    areas = (block.area for block in page.blocks)
    first, last = RETROSPECTIVE_ROWS[0], RETROSPECTIVE_ROWS[-1]
    if any(area.top <= last and area.bottom >= first for area in areas):
        return
    style = style_for(retrospective.fit.biomass)
    unit = " (t)" if retrospective.fit.settings.units.biomass else ""
    fits = (retrospective.fit, *retrospective.peels)
    for dropped, (row, fit) in enumerate(zip(RETROSPECTIVE_ROWS, fits, strict=False)):
        page.put(row, 1, f"Retro-{dropped}{unit}", LABEL)
        if fit is not None:
            page.across(row, 2, fit.biomass, style)
