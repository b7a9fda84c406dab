"""The result sheets that carry charts: totals by year, index fits and the retrospective."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.page import (
    CHART_ROWS,
    HEADER,
    LABEL,
    NOTE,
    TITLE,
    Chart,
    Page,
    Series,
    Style,
    style_for,
)
from xlvpa.vpa.results import Assessment, Bootstrap, Fit, Retrospective
from xlvpa.workbook.headline import (
    LOG_STYLE,
    PERCENT,
    Quantity,
    catch_in_weight,
    charted_quantities,
    headline,
    index_titles,
    limit_labels,
    quantities,
    warning_count,
)

SUMMARY_SHEET, RESIDUALS_SHEET = "VPA_summary", "VPA_residuals"
RETROSPECTIVE_SHEET = "Retrospective"
_WIDTH, _CHARTS_ROW = 17, 6
#: A chart covers this many columns of that width.
_CHART_COLUMNS = 5


def _page(name: str, title: Text, columns: int = 3 * _CHART_COLUMNS) -> Page:
    page = Page(name, widths=dict.fromkeys(range(1, columns + 1), _WIDTH))
    page.put(1, 1, title, TITLE)
    return page


def _column(page: Page, row: int, column: int, header: Any, values: Any, style: Style) -> Area:
    page.put(row, column, header, HEADER)
    return page.down(row + 1, column, values, style)


def _by_year(row: int, column: int, title: Text, series: Sequence[Series], years: Any) -> Chart:
    span = (float(years[0]), float(years[-1]))
    return Chart(row, column, str(title), str(terms.YEAR), "", series, x_range=span)


def summary_page(assessment: Assessment, warnings: int) -> Page:
    """Charts at the top, and the tables that they draw below them."""
    fit, bootstrap = assessment.fit, assessment.bootstrap
    page = _page(SUMMARY_SHEET, Text("The stock by year", "資源の推移"))
    page.put(2, 1, headline(assessment), NOTE)
    page.put(3, 1, *warning_count(warnings))
    units = Text(
        "Numbers are in the unit of the catch, and biomass is numbers times weight.",
        "尾数の単位は漁獲尾数と同じで、資源量は尾数 × 体重です。",
    )
    page.put(4, 1, units, NOTE)
    shown = quantities(fit)
    charted = charted_quantities(fit)
    row = _CHARTS_ROW + CHART_ROWS * math.ceil(len(charted) / 2)
    years = _column(page, row, 1, terms.YEAR, fit.years, LABEL)
    estimates = {
        q: _column(page, row, column, q.label, q.of(fit), q.style(fit))
        for column, q in enumerate(shown, start=2)
    }
    _put_catch(page, row, 2 + len(shown), fit)
    row += len(fit.years) + 3
    if bootstrap is not None:
        _column(page, row, 1, terms.YEAR, fit.years, LABEL)
    for position, quantity in enumerate(charted):
        series = [Series(str(terms.ESTIMATE), years, estimates[quantity], colour=0)]
        if bootstrap is not None:
            series += _put_limits(page, (row, 2 + 2 * position), bootstrap, quantity, years)
        down, across = divmod(position, 2)
        corner = (_CHARTS_ROW + CHART_ROWS * down, 1 + _CHART_COLUMNS * across)
        page.charts.append(_by_year(*corner, quantity.label, series, fit.years))
    return page


def _put_limits(
    page: Page, corner: tuple[int, int], bootstrap: Bootstrap, quantity: Quantity, years: Area
) -> list[Series]:
    (row, left), fit = corner, bootstrap.fit
    page.across(row - 1, left, (quantity.label, None), LABEL)
    spread, series = bootstrap.spread(quantity.of(bootstrap)), []
    limits = zip(limit_labels(fit.settings.interval), (spread.lower, spread.upper), strict=True)
    for column, (label, limit) in enumerate(limits, start=left):
        area = _column(page, row, column, label, limit, quantity.style(fit))
        series.append(Series(str(label), years, area, "dashed", colour=0))
    return series


def _put_catch(page: Page, row: int, column: int, fit: Fit) -> None:
    numbers = np.nansum(fit.catch, axis=0)
    landed = catch_in_weight(fit)
    rate = landed / np.where(fit.biomass > 0, fit.biomass, np.nan)
    for header, values, style in (
        (Text("Catch numbers", "漁獲尾数"), numbers, style_for(numbers)),
        (terms.CATCH_IN_WEIGHT, landed, style_for(landed)),
        (Text("Catch / biomass", "漁獲割合"), rate, PERCENT),
    ):
        if not np.isnan(values).all():
            _column(page, row, column, header, values, style)
            column += 1


def residuals_page(fit: Fit) -> Page:
    page = _page(RESIDUALS_SHEET, terms.INDEX_FIT)
    advice = Text(
        "On the scale of natural logs. A residual is observed minus fitted.",
        "自然対数の値です。残差は観測値 − 予測値です。",
    )
    page.put(2, 1, advice, NOTE)
    page.widths |= dict.fromkeys(range(1, 5), 11) | {5: 3}
    height = max(CHART_ROWS, len(fit.stock.years) + 5) + 1
    for position in range(len(fit.stock.indices)):
        _put_index(page, 4 + height * position, fit, position)
    return page


def _put_index(page: Page, row: int, fit: Fit, position: int) -> None:
    title, years = index_titles(fit)[position], fit.stock.years
    page.put(row, 1, title, TITLE)
    page.across(row + 1, 1, ("q", "b", "sigma"), HEADER)
    page.put(row + 2, 1, fit.q[position], Style("plain", "0.000E+00"))
    page.across(row + 2, 2, (fit.b[position], fit.sigma[position]), LOG_STYLE)
    x = _column(page, row + 4, 1, terms.YEAR, years, LABEL)

    def series(column: int, label: Text, table: Floats) -> Series:
        area = _column(page, row + 4, column, label, table[position], LOG_STYLE)
        return Series(str(label), x, area)

    observed = series(2, terms.OBSERVED, fit.log_observed)
    fitted = series(3, terms.FITTED, fit.log_fitted)
    residual = series(4, terms.RESIDUAL, fit.residuals)
    lines = _by_year(row, 6, title, [replace(observed, draw="points"), fitted], years)
    bars = Chart(row, 6 + _CHART_COLUMNS, residual.name, str(terms.YEAR), "", [residual], "column")
    page.charts += [
        replace(lines, y_title=str(Text("natural log", "自然対数")), y_from_zero=False),
        replace(bars, y_from_zero=False),
    ]


def retrospective_page(retrospective: Retrospective) -> Page:
    fit, peels = retrospective.fit, range(1, len(retrospective.peels) + 1)
    title = Text("Retrospective analysis", "レトロスペクティブ解析")
    page = _page(RETROSPECTIVE_SHEET, title, len(peels) + 2)
    page.widths = dict.fromkeys(page.widths, 14) | {1: 20}
    advice = Text(
        "Each peel drops one more year. Mohn's rho is the mean of (peel - full) / full in each "
        "peel's last year.",
        "最近年のデータを 1 年ずつ除いて再推定しました。Mohn's rho は、それぞれの最終年での"
        "（再推定値 − 全データの推定値）/ 全データの推定値 の平均です。",
    )
    page.put(2, 1, advice, NOTE)
    names = [Text(f"-{peel} yr", f"{peel}年除く") for peel in peels]
    page.across(4, 1, [None, "Mohn's rho", *names], HEADER)
    shown = quantities(fit)
    for row, quantity in enumerate(shown, start=5):
        key = quantity.rho_key
        page.put(row, 1, quantity.label if key != "F" else "F", LABEL)
        page.across(row, 2, [retrospective.rho[key], *retrospective.differences[key]], LOG_STYLE)
    row = 6 + len(shown)
    for quantity in shown:
        _put_peels(page, row, retrospective, quantity, [Text("All years", "全データ"), *names])
        row += max(CHART_ROWS, len(fit.years) + 1) + 1
    return page


def _put_peels(
    page: Page, row: int, retrospective: Retrospective, quantity: Quantity, names: Sequence[Text]
) -> None:
    full, series = retrospective.fit, []
    years = _column(page, row, 1, quantity.label, full.years, LABEL)
    fits = zip(names, (full, *retrospective.peels), strict=True)
    for column, (name, fit) in enumerate(fits, start=2):
        values = np.full(len(full.years), np.nan)
        if fit is not None:
            values[: len(fit.years)] = quantity.of(fit)
        area = _column(page, row, column, name, values, quantity.style(full))
        series.append(Series(str(name), years, area))
    page.charts.append(_by_year(row, len(names) + 3, quantity.label, series, full.years))
