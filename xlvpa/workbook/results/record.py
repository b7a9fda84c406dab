"""The record of a run: all that a reader needs to trust it or repeat it."""

from collections.abc import Sequence
from typing import Any

from xlvpa.core import terms
from xlvpa.core.choice_names import choice_name
from xlvpa.core.options import FLAG
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import HEADER, LABEL, NOTE, WARNING, Page
from xlvpa.vpa.results import Assessment
from xlvpa.vpa.ridge import ridge_summary
from xlvpa.workbook.headline import RECORD_SHEET, headline


def record_page(assessment: Assessment, warnings: Sequence[Text]) -> Page:
    page = Page(RECORD_SHEET, widths={1: 26, 2: 32, 3: 80})
    page.head(Text("Record of the run", "計算の記録"), headline(assessment))
    row = _put_rows(page, 4, Text("Run", "計算"), _facts(assessment))

    page.across(row, 1, (terms.WARNINGS + f": {len(warnings)}", None, None), HEADER)
    for warning in warnings:
        row = paragraph(page, row + 1, 1, 3, warning, WARNING).bottom
    row += 2

    keys = assessment.as_used.to_keys()
    options = {key: option_for(key) for key, value in keys.items() if value is not None}
    rows = [(key, option.kind.worded(keys[key]), option.label) for key, option in options.items()]
    _put_rows(page, row, Text("Settings as used", "使用した設定"), rows)
    return page


def _facts(assessment: Assessment) -> list[tuple[str, Any, Text]]:
    fit, bootstrap = assessment.fit, assessment.bootstrap
    facts: list[tuple[str, Any, Text]] = [
        ("xlvpa", __version__, Text("Version of the program", "プログラムのバージョン")),
        (
            "converged",
            FLAG.worded(fit.converged),
            Text("Whether the fit converged", "収束したかどうか"),
        ),
        ("passes", fit.xsa.passes, Text("Passes of XSA", "XSA の反復回数"))
        if fit.xsa
        else ("objective_value", fit.objective, Text("Objective at the estimate", "目的関数の値")),
    ]
    for position, (f, se) in enumerate(zip(fit.terminal_F, fit.terminal_se, strict=True)):
        age = f"({fit.ages[position]})" if len(fit.terminal_F) > 1 else ""
        about = Text("Approximate standard error of its log", "その対数の標準誤差（近似）")
        facts.append((f"terminal_F{age}", f, terms.LAST_YEAR_F))
        facts += [(f"terminal_se{age}", se, about)] * fit.tuned
    if fit.tuned and fit.settings.ridge:
        facts.append(("ridge_effect", fit.ridge_effect, ridge_summary(fit)))
    if bootstrap is not None:
        failed = terms.FAILED_REPLICATES
        method = Text("How the replicate indices arose", "指標値の再標本の方法")
        facts += [
            ("failed", len(bootstrap.failures), failed),
            ("method", Text(bootstrap.method, choice_name(bootstrap.method).ja), method),
        ]
    return facts


def _put_rows(page: Page, row: int, title: Text, rows: Sequence[tuple[str, Any, Text]]) -> int:
    page.across(row, 1, (title, terms.VALUE, terms.MEANING), HEADER)
    keys, values, labels = zip(*rows, strict=True)
    page.down(row + 1, 1, keys)
    page.down(row + 1, 2, values, LABEL)
    page.down(row + 1, 3, labels, NOTE)
    return row + len(rows) + 2
