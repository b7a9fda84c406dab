"""The fitted VPA as ordinary formulas, which need no add-in and no macro."""

import numpy as np

from xlvpa.core import limits, terms
from xlvpa.core.errors import InputError
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.footprint import reference
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.model import Model
from xlvpa.vpa.results import Assessment
from xlvpa.vpa.validation import refuse_xsa
from xlvpa.workbook.audit.cohorts import TINY_ERROR, Cohorts
from xlvpa.workbook.audit.objective import PRECISE, Objective
from xlvpa.workbook.audit.terms import ABS, SUM, SUMPRODUCT, Sheet, Term
from xlvpa.workbook.headline import AUDIT_SHEET, age_names, headline
from xlvpa.workbook.results import vpa_sheet

_SUMMARY_ROW, _BODY_ROW = 5, 11
_COPIES = Text(
    "Shaded cells are copies of the data and estimates of this run. Change them here to see what "
    "follows; nothing is estimated again.",
    "色の付いたセルは、この計算のデータと推定値の写しです。ここで値を変えると影響を確認できます"
    "（推定し直しはしません）。",
)
_LIVE = Text(
    "N and F are formulas of the catch, M and the fitted F of the last year.",
    "N と F は、漁獲尾数・M・最近年の F から数式で計算しています。",
)
_CHECKED = Text(
    "In this model F has no closed form, so N and F are the fitted values. Formulas check them "
    "against the catch equation and the survival of each cohort.",
    "このモデルでは F を式で解けないため、N と F は推定値です。漁獲方程式と各年級群の生残を"
    "満たすことを、数式で検算しています。",
)


def _check_size(stock: Stock) -> None:
    rows = len(stock.ages) * (2 * len(stock.fleet_catch) + 10) + 8 * len(stock.indices)
    if rows * len(stock.years) > limits.AUDIT_CELLS:
        raise InputError.saying(
            f"The audit of this stock would need over {limits.AUDIT_CELLS:,} cells. "
            "Leave out --audit, or pool fleets or ages.",
            f"この資源の検算シートはセルが {limits.AUDIT_CELLS:,} 個を超えます。"
            "--audit を外すか、漁業や年齢をまとめてください。",
        )


# The branch that an IF does not take may divide by 0.
@np.errstate(all="ignore")
def audit_page(assessment: Assessment, book: Book | None = None) -> Page:
    """`book` is the workbook that the page will join."""
    fit = assessment.fit
    refuse_xsa(fit.settings, Text("an audit sheet", "検算シート"))
    _check_size(fit.stock)
    years = [*fit.years.tolist(), int(fit.years[-1]) + 1]
    ages = age_names(fit)
    widths = {1: 34.0} | dict.fromkeys(range(2, len(years) + 2), 15.0)
    page = Page(AUDIT_SHEET, widths=widths, freeze=(0, 1))
    model = Model(fit.stock, fit.settings, [1.0] * len(ages))
    cohorts = Cohorts(Sheet(page, _BODY_ROW, ages, years), fit, model)
    cohorts.put_totals()
    error = None if cohorts.live else cohorts.put_checks()
    objective = None if np.isnan(fit.objective) else Objective(cohorts).put()

    page.head(
        Text("Audit: the VPA in formulas", "検算: 数式による VPA"),
        headline(assessment),
        _LIVE if cohorts.live else _CHECKED,
        _COPIES,
    )
    top = Sheet(page, _SUMMARY_ROW, ages, years)
    top.header(Text("Summary", "要約"), [terms.VALUE])
    if objective is not None:
        top.figure(terms.OBJECTIVE, objective, PRECISE)
        top.figure(Text("Objective as fitted", "推定時の目的関数"), fit.objective, PRECISE)
    results_sheet = (book and book.actual_name(vpa_sheet.SHEET)) or vpa_sheet.SHEET
    stored = Term(reference(results_sheet, vpa_sheet.tables(*fit.N.shape)[0]), np.nan_to_num(fit.N))
    moved = SUMPRODUCT(ABS(cohorts.N[:, :-1] - stored)) / SUM(stored)
    top.figure(
        Text("N differs from 'VPA' by (share)", "シート 'VPA' の N との相対差"), moved, TINY_ERROR
    )
    if error is not None:
        top.figure(Text("Largest error in the checks", "検算の最大誤差"), error, TINY_ERROR)
    return page
