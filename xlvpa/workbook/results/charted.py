"""The result sheets that carry charts: totals by year, index fits and the retrospective."""

from collections.abc import Sequence
from itertools import chain
from typing import Any

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import (
    HEADER,
    LABEL,
    NOTE,
    TITLE,
    Page,
    Style,
    style_for,
)
from xlvpa.vpa.results import Assessment, Bootstrap, Fit, Retrospective
from xlvpa.workbook.headline import (
    LOG_STYLE,
    PERCENT,
    Quantity,
    charted_quantities,
    headline,
    index_titles,
    limit_labels,
    quantities,
    titled,
    units_note,
    warning_count,
)
from xlvpa.workbook.results import plots
from xlvpa.workbook.results.fishery import fishery

SUMMARY_SHEET, RESIDUALS_SHEET = "VPA_summary", "VPA_residuals"
RETROSPECTIVE_SHEET = "Retrospective"
_SHORT_NAMES = {"F": "F", "percent_SPR": "%SPR", "RPS": "RPS"}
_WIDTH, _COLUMNS = 16, 9


def _page(name: str, title: Text, columns: int = _COLUMNS, width: float = _WIDTH) -> Page:
    page = Page(name, widths=dict.fromkeys(range(1, columns + 1), width))
    page.put(1, 1, title, TITLE)
    return page


def _column(page: Page, row: int, column: int, header: Any, values: Any, style: Style) -> None:
    page.put(row, column, header, HEADER)
    page.down(row + 1, column, values, style)


def summary_page(assessment: Assessment, warnings: int) -> Page:
    """Charts at the top, and the tables that they draw below them."""
    fit, bootstrap = assessment.fit, assessment.bootstrap
    page = _page(SUMMARY_SHEET, Text("The stock by year", "資源の推移"), width=19)
    page.widths[1] = 8
    page.put(2, 1, headline(assessment), NOTE)
    page.put(3, 1, *warning_count(warnings))
    units = Text(
        "Numbers are in the unit of the catch, and biomass is numbers times weight.",
        "尾数の単位は漁獲尾数と同じで、資源量は尾数 × 体重です。",
    )
    page.put(4, 1, units_note(fit) or units, NOTE)
    shown = quantities(fit)
    charted = charted_quantities(fit)
    top = 6
    if bootstrap is not None:
        top = paragraph(page, 5, 1, _COLUMNS, bootstrap.scope, NOTE).bottom + 2
    yearly = fishery(fit)
    drawn = [plots.by_year(quantity, fit, bootstrap) for quantity in charted]
    drawn += chain(*plots.fishing(fit, yearly).values())
    drawn += [plots.over_years(fit, yearly["RPS"])] if "RPS" in yearly else []
    row = page.plot(top, drawn)
    _column(page, row, 1, terms.YEAR, fit.years, LABEL)
    for column, quantity in enumerate(shown, start=2):
        _column(page, row, column, quantity.label, quantity.of(fit), quantity.style(fit))
    # One table of them all would be too wide for the paper.
    below = {name: yearly.pop(key) for key, name in _SHORT_NAMES.items() if key in yearly}
    for column, one in enumerate(yearly.values(), start=2 + len(shown)):
        style = PERCENT if one.key == "exploitation" else style_for(one.values)
        _column(page, row, column, one.title, one.values, style)
    row += len(fit.years) + 3
    meanings = (f"{name}: " + one.label for name, one in below.items() if name != one.title.en)
    page.put(row - 1, 1, Text.join(meanings, "; "), NOTE)
    _column(page, row, 1, terms.YEAR, fit.years, LABEL)
    for column, (name, one) in enumerate(below.items(), start=2):
        _column(page, row, column, name, one.values, style_for(one.values))
    if bootstrap is not None:
        _put_limits(page, row + len(fit.years) + 3, bootstrap, charted)
    return page


def _put_limits(page: Page, row: int, bootstrap: Bootstrap, shown: Sequence[Quantity]) -> None:
    fit = bootstrap.fit
    lower, upper = limit_labels(fit.settings.interval)
    _column(page, row, 1, terms.YEAR, fit.years, LABEL)
    for position, quantity in enumerate(shown, start=1):
        spread, left = bootstrap.spread(quantity.of(bootstrap)), 2 * position
        page.across(row - 1, left, (quantity.label, None), LABEL)
        _column(page, row, left, lower, spread.lower, quantity.style(fit))
        _column(page, row, left + 1, upper, spread.upper, quantity.style(fit))


def residuals_page(fit: Fit) -> Page:
    page = _page(RESIDUALS_SHEET, titled(terms.INDEX_FIT, fit.settings))
    advice = Text(
        "The tables are in natural logs. A residual is ln(observed) minus ln(fitted).",
        "表は自然対数の値です。残差は ln(観測値) − ln(予測値) です。",
    )
    page.put(2, 1, advice, NOTE)
    row = page.plot(4, plots.index_fits(fit))
    for position, title in enumerate(index_titles(fit)):
        page.put(row, 1, title, TITLE)
        page.across(row + 1, 1, ("q", "b", "sigma"), HEADER)
        page.put(row + 2, 1, fit.q[position], Style("plain", "0.000E+00"))
        page.across(row + 2, 2, (fit.b[position], fit.sigma[position]), LOG_STYLE)
        _column(page, row + 4, 1, terms.YEAR, fit.stock.years, LABEL)
        _column(page, row + 4, 2, terms.OBSERVED, fit.log_observed[position], LOG_STYLE)
        _column(page, row + 4, 3, terms.FITTED, fit.log_fitted[position], LOG_STYLE)
        _column(page, row + 4, 4, terms.RESIDUAL, fit.residuals[position], LOG_STYLE)
        row += len(fit.stock.years) + 6
    return page


def retrospective_page(retrospective: Retrospective) -> Page:
    fit, peels = retrospective.fit, range(1, len(retrospective.peels) + 1)
    title = titled(Text("Retrospective analysis", "レトロスペクティブ解析"), fit.settings)
    page = _page(RETROSPECTIVE_SHEET, title, max(_COLUMNS, len(peels) + 2), 14)
    page.widths[1] = 28
    advice = Text(
        "Each peel drops one more year. Mohn's rho is the mean of (peel - full) / full in each "
        "peel's last year.",
        "最近年のデータを 1 年ずつ除いて再推定しました。Mohn's rho は、それぞれの最終年での"
        "（再推定値 − 全データの推定値）/ 全データの推定値 の平均です。",
    )
    paragraph(page, 2, 1, _COLUMNS, advice, NOTE)
    names = [Text(f"-{peel} yr", f"{peel}年除く") for peel in peels]
    page.across(4, 1, [None, "Mohn's rho", *names], HEADER)
    shown = quantities(fit)
    for row, quantity in enumerate(shown, start=5):
        key = quantity.rho_key
        page.put(row, 1, quantity.label if key != "F" else "F", LABEL)
        page.across(row, 2, [retrospective.rho[key], *retrospective.differences[key]], LOG_STYLE)
    row = page.plot(6 + len(shown), [plots.peels(q, retrospective) for q in shown])
    for quantity in shown:
        _column(page, row, 1, quantity.heading(fit), fit.years, LABEL)
        fits = zip(
            [Text("All years", "全データ"), *names], (fit, *retrospective.peels), strict=True
        )
        for column, (name, peel) in enumerate(fits, start=2):
            _column(page, row, column, name, plots.padded(quantity, peel, fit), quantity.style(fit))
        row += len(fit.years) + 2
    return page
