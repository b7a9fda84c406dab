"""The result sheets that carry charts: totals by year, index fits and the retrospective."""

from collections.abc import Iterable, Sequence
from itertools import chain

from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.text import Text
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import HEADER, LABEL, NOTE, TITLE, Page, Style, style_for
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
#: A header, with the values under it and their style.
_Column = tuple[Text | str, Floats, Style]


def _page(name: str, columns: int = _COLUMNS, width: float = _WIDTH) -> Page:
    return Page(name, widths=dict.fromkeys(range(1, columns + 1), width))


def _put_by_year(
    page: Page, row: int, years: Integers, columns: Iterable[_Column], corner: Text = terms.YEAR
) -> int:
    """Gives the row below the table."""
    for column, (header, values, style) in enumerate([(corner, years, LABEL), *columns], start=1):
        page.put(row, column, header, HEADER)
        page.down(row + 1, column, values, style)
    return row + len(years) + 1


def summary_page(assessment: Assessment, warnings: int) -> Page:
    """Charts at the top, and the tables that they draw below them."""
    fit, bootstrap = assessment.fit, assessment.bootstrap
    page = _page(SUMMARY_SHEET, width=19)
    page.widths[1] = 8
    page.head(Text("The stock by year", "資源の推移"), headline(assessment))
    page.put(3, 1, *warning_count(warnings))
    units = Text(
        "Numbers are in the unit of the catch, and biomass is numbers times weight.",
        "尾数の単位は漁獲尾数と同じで、資源量は尾数 × 体重です。",
    )
    page.put(4, 1, units_note(fit) or units, NOTE)
    charted = charted_quantities(fit)
    top = 6
    if bootstrap is not None:
        top = paragraph(page, 5, 1, _COLUMNS, bootstrap.scope, NOTE).bottom + 2
    yearly = fishery(fit)
    drawn = [plots.by_year(quantity, fit, bootstrap) for quantity in charted]
    drawn += chain(*plots.fishing(fit, yearly).values())
    drawn += [plots.over_years(fit, yearly["RPS"])] if "RPS" in yearly else []
    # One table of them all would be too wide for the paper.
    below = {name: yearly.pop(key) for key, name in _SHORT_NAMES.items() if key in yearly}
    columns: list[_Column] = [(q.label, q.of(fit), q.style(fit)) for q in quantities(fit)]
    for one in yearly.values():
        style = PERCENT if one.key == "exploitation" else style_for(one.values)
        columns.append((one.title, one.values, style))
    row = _put_by_year(page, page.plot(top, drawn), fit.years, columns)
    meanings = (f"{name}: " + one.label for name, one in below.items() if name != one.title.en)
    page.put(row + 1, 1, Text.join(meanings, "; "), NOTE)
    columns = [(name, one.values, style_for(one.values)) for name, one in below.items()]
    row = _put_by_year(page, row + 2, fit.years, columns)
    if bootstrap is not None:
        _put_limits(page, row + 2, bootstrap, charted)
    return page


def _put_limits(page: Page, row: int, bootstrap: Bootstrap, shown: Sequence[Quantity]) -> None:
    fit, columns = bootstrap.fit, []
    lower, upper = limit_labels(fit.settings.interval)
    for position, quantity in enumerate(shown, start=1):
        spread, style = bootstrap.spread(quantity.of(bootstrap)), quantity.style(fit)
        page.across(row - 1, 2 * position, (quantity.label, None), LABEL)
        columns += [(lower, spread.lower, style), (upper, spread.upper, style)]
    _put_by_year(page, row, fit.years, columns)


def residuals_page(fit: Fit) -> Page:
    page = _page(RESIDUALS_SHEET)
    advice = Text(
        "The tables are in natural logs. A residual is ln(observed) minus ln(fitted).",
        "表は自然対数の値です。残差は ln(観測値) − ln(予測値) です。",
    )
    page.head(titled(terms.INDEX_FIT, fit.settings), advice)
    row = page.plot(4, plots.index_fits(fit))
    for position, title in enumerate(index_titles(fit)):
        page.put(row, 1, title, TITLE)
        page.across(row + 1, 1, ("q", "b", "sigma"), HEADER)
        page.put(row + 2, 1, fit.q[position], Style("plain", "0.000E+00"))
        page.across(row + 2, 2, (fit.b[position], fit.sigma[position]), LOG_STYLE)
        columns = (
            (terms.OBSERVED, fit.log_observed[position], LOG_STYLE),
            (terms.FITTED, fit.log_fitted[position], LOG_STYLE),
            (terms.RESIDUAL, fit.residuals[position], LOG_STYLE),
        )
        row = _put_by_year(page, row + 4, fit.stock.years, columns) + 1
    return page


def retrospective_page(retrospective: Retrospective) -> Page:
    fit, peels = retrospective.fit, range(1, len(retrospective.peels) + 1)
    page = _page(RETROSPECTIVE_SHEET, max(_COLUMNS, len(peels) + 2), 14)
    page.head(titled(Text("Retrospective analysis", "レトロスペクティブ解析"), fit.settings))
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
    fits = [(Text("All years", "全データ"), fit), *zip(names, retrospective.peels, strict=True)]
    for quantity in shown:
        style = quantity.style(fit)
        columns = ((name, plots.padded(quantity, peel, fit), style) for name, peel in fits)
        row = _put_by_year(page, row, fit.years, columns, quantity.heading(fit)) + 1
    return page
