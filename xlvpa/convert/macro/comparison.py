"""The sheet that sets the macro's results beside ours."""

import numpy as np

from xlvpa.convert.macro.defects import Causes, Compared, Explanation
from xlvpa.convert.macro.findings import UNEXPLAINED
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import (
    FLAGGED,
    LABEL,
    NOTE,
    WARNING,
    Page,
    Style,
    style_for,
)
from xlvpa.vpa.results import Assessment, Fit
from xlvpa.workbook.headline import BIOMASS, F_STYLE
from xlvpa.workbook.results.stored import AGREEMENT

SHEET = "VPA_comparison"
_CHANGE_STYLE = Style("plain", "+0.00%;-0.00%;0.00%")
_OLD, _NEW = Text("old", "旧マクロ"), Text("new", "xlvpa")
_CHANGE, _CAUSE = Text("change", "変化率"), Text("cause", "原因")
_KEY = Text(
    f"Cells that differ by over {AGREEMENT:.1%} are shaded. A cause is the number of a defect of "
    f"the macro, or {UNEXPLAINED} if unexplained.",
    f"{AGREEMENT:.1%} を超えて違うセルに色を付けています。原因の番号は旧マクロの不具合の番号で、"
    f"{UNEXPLAINED} は原因不明です。",
)


def verdict(explanation: Explanation) -> Text:
    causes, sentences = dict.fromkeys(finding.cause for finding in explanation.findings), []
    if not causes:
        en = f"The old results agree to within {AGREEMENT:.1%}."
        return Text(en, f"旧マクロの結果と {AGREEMENT:.1%} 以内で一致します。")
    if defects := ", ".join(cause for cause in causes if cause != UNEXPLAINED):
        en = f"The old results differ through known defects of the macro ({defects})."
        ja = f"旧マクロの結果とは、既知の不具合（{defects}）による違いがあります。"
        sentences.append(Text(en, ja))
    if UNEXPLAINED in causes:
        en = "Some differences from the old results are unexplained."
        sentences.append(Text(en, "旧マクロの結果との違いに、原因不明のものがあります。"))
    return Text.join(sentences, " ", "")


def comparison_page(
    explanation: Explanation | None, old_replicates: Floats, assessment: Assessment
) -> Page:
    fit = assessment.fit
    page = Page(SHEET, widths={1: 22} | dict.fromkeys(range(2, len(fit.years) + 3), 11))
    page.head(Text("Old and new results", "旧マクロと xlvpa の結果の比較"))
    row = 3
    if explanation is not None:
        row = _put_findings(page, explanation)
        row = _put_estimates(page, row, explanation.estimates)
    if old_replicates.size:
        row = _put_bootstrap(page, row, old_replicates, assessment)
    if explanation is not None:
        for name, table, style in (
            (Text("N", "資源尾数"), explanation.N, style_for(explanation.N.new)),
            (Text("F", "F"), explanation.F, F_STYLE),
            (BIOMASS.label, explanation.biomass, style_for(explanation.biomass.new)),
        ):
            if np.isfinite(table.change).any():
                row = _put_quantity(page, row, name, table, style, fit)
    return page


def _put_findings(page: Page, explanation: Explanation) -> int:
    unexplained = any(finding.cause == UNEXPLAINED for finding in explanation.findings)
    page.put(2, 1, verdict(explanation), WARNING if unexplained else NOTE)
    page.put(3, 1, _KEY, NOTE)
    row = 5
    for finding in explanation.findings:
        label = Text(f"Defect {finding.cause}", f"不具合 {finding.cause}")
        if finding.cause == UNEXPLAINED:
            label = Text("? Unexplained", "? 原因不明")
        page.put(row, 1, label, LABEL)
        page.put(row, 2, finding.what)
        page.put(row + 1, 2, finding.evidence, NOTE)
        row += 2
    return row + bool(explanation.findings)


def _put_changes(page: Page, row: int, column: int, change: Floats, causes: Causes) -> None:
    page.table(row, column, change, _CHANGE_STYLE)
    flagged = Style("flagged", _CHANGE_STYLE.number_format)
    for down, across in np.argwhere(causes != "").tolist():
        page.put(row + down, column + across, change[down, across], flagged)


def _put_estimates(page: Page, row: int, table: Compared) -> int:
    names = ["SSQ", *(f"q-{fleet}" for fleet in range(1, table.old.shape[1]))]
    headers, values = (
        (terms.ESTIMATE, _OLD, _NEW, _CHANGE, _CAUSE),
        np.vstack([table.old, table.new]),
    )
    below = page.labelled(row, headers, names, values.T, Style("plain", "0.000E+00"))
    _put_changes(page, row + 1, 4, table.change.T, table.causes.T)
    page.down(row + 1, 5, (cause or None for cause in table.causes[0]))
    return below + 1


def _put_bootstrap(page: Page, row: int, old: Floats, assessment: Assessment) -> int:
    bootstrap = assessment.bootstrap
    new = np.empty(0) if bootstrap is None else bootstrap.terminal_F[bootstrap.converged, -1]
    headers = Text("Bootstrap: terminal F", "ブートストラップの F"), _OLD, _NEW
    below = page.labelled(row, headers, (terms.REPLICATES, terms.MEAN, terms.SE))
    for column, values in ((2, old), (3, new)):
        page.put(row + 1, column, values.size)
        if values.size > 1:
            page.down(row + 2, column, (values.mean(), values.std(ddof=1)), F_STYLE)
    if bootstrap is not None and bootstrap.method != "given":
        chance = Text(
            "The replicates were drawn afresh, so these differ by chance too.",
            "乱数を引き直しているため、偶然による違いも含まれます。",
        )
        page.put(row + 2, 4, chance, NOTE)
    return below + 1


def _put_quantity(page: Page, row: int, name: Text, table: Compared, style: Style, fit: Fit) -> int:
    years = fit.years[0] + np.arange(table.new.shape[1])
    parts = [_OLD, _NEW, _CHANGE] + [_CAUSE] * bool((table.causes != "").any())
    tops = [row + 1 + position * (len(fit.ages) + 2) for position in range(len(parts))]
    for top, part in zip(tops, parts, strict=True):
        # As text, the years line up with the causes under them.
        labels = list(map(str, years)) if part is _CAUSE else list(years)
        page.labelled(top - 1, [name + ": " + part, *labels], fit.ages)
    page.table(tops[0], 2, table.old, style)
    page.table(tops[1], 2, table.new, style)
    _put_changes(page, tops[2], 2, table.change, table.causes)
    for down, across in np.argwhere(table.causes != "").tolist():
        page.put(tops[3] + down, 2 + across, table.causes[down, across], FLAGGED)
    return tops[-1] + len(fit.ages) + 1
