"""The overview sheet: the whole assessment on one printed page."""

from xlvpa.analyses.advice.kobe_parts import kobe_plot
from xlvpa.analyses.topics import TOPIC_TITLES
from xlvpa.assessment import summary
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.text import Text, language
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import (
    BANNER,
    FLAGGED,
    HEADER,
    LABEL,
    NOTE,
    PLAIN,
    TITLE,
    WARNING,
    Page,
    Style,
    style_for,
)
from xlvpa.workbook.headline import BIOMASS, OVERVIEW_SHEET, RECORD_SHEET, TOTAL_N, quantities
from xlvpa.workbook.results import plots

_WIDTHS: dict[int, float] = {1: 9, 2: 13, 3: 20, 4: 19, 5: 10, 6: 15, 7: 2, 8: 30, 9: 10}
#: English headings are longer.
_ENGLISH_WIDTHS = {1: 8, 3: 24, 4: 21, 6: 19, 8: 36}
_LAST, _POINTS = 9, 8
_MOST_WARNINGS = 4


def overview_page(found: Findings) -> Page:
    widths = dict[int, float](_WIDTHS | (_ENGLISH_WIDTHS if language() == "en" else {}))
    page = Page(OVERVIEW_SHEET, widths=widths, one_page=True, active=True)
    fit, name = found.fit, found.settings.name
    first, last = fit.years[0], fit.years[-1]
    title = Text(f"Stock assessment, {first}-{last}", f"資源評価の概要（{first}〜{last}年）")
    row = _say(page, 1, (f"{name}: " if name else "") + title, TITLE)
    page.table(row, 1, [[None] * _LAST], BANNER)
    row = _say(page, row + 1, summary.status(found), TITLE)
    row = _say(page, row, summary.size(found))
    row = _say(page, row, summary.abc(found))
    row = _say(page, row, summary.abc_caution(found), WARNING)
    row = max(_put_years(page, row + 1, found), _put_points(page, row + 1, found))
    row = _put_checks(page, row + 1, found)
    stock = BIOMASS if BIOMASS in quantities(fit) else TOTAL_N
    charts = [plots.by_year(stock, fit, found.bootstrap)]
    charts += [kobe_plot(found.kobe)] if found.kobe else []
    row = page.plot(row + 1, charts, across=len(charts), right=_LAST) - 1
    skipped = (found.absent[key] for key in ("bootstrap",) if key not in found.failed)
    notes = [*(found.scope or skipped), *filter(None, [summary.abc_basis(found)])]
    _say(page, row, Text.join(notes, " ", ""), NOTE)
    return page


def _say(page: Page, row: int, words: Text | None, style: Style = PLAIN) -> int:
    """Gives the next free row."""
    return paragraph(page, row, 1, _LAST, words, style).bottom + 1 if words else row


def _put_years(page: Page, row: int, found: Findings) -> int:
    table = summary.recent_years(found)
    page.put(row, 1, table.title, TITLE)
    page.across(row + 1, 1, (field.label for field in table.fields), HEADER)
    for column, field in enumerate(table.fields, start=1):
        style = LABEL if column == 1 else Style("plain", field.number_format or "General")
        bottom = page.down(row + 2, column, field.values, style).bottom
    return bottom + 1


def _put_points(page: Page, row: int, found: Findings) -> int:
    if not (points := summary.reference_points(found)):
        return row
    page.put(row, _POINTS, TOPIC_TITLES["advice"], TITLE)
    page.across(row + 1, _POINTS, (None, terms.VALUE), HEADER)
    for place, point in enumerate(points, start=row + 2):
        is_abc = point is points[-1]
        page.put(place, _POINTS, point.label, HEADER if is_abc else LABEL)
        page.put(
            place, _LAST, point.value, style_for([point.value], "title" if is_abc else "plain")
        )
    return row + 2 + len(points)


def _put_checks(page: Page, row: int, found: Findings) -> int:
    """What needs attention comes first. The checks that were not run need only their names."""
    page.put(row, 1, terms.CHECKS, TITLE)

    def of(status: str) -> list[tuple[Text, Text]]:
        return [(summary.VERDICTS[status], c.message) for c in found.checks if c.status == status]

    warnings = found.further_warnings
    if (more := len(warnings) - _MOST_WARNINGS) > 1:
        warnings[_MOST_WARNINGS:] = [
            Text(
                f"There are {more} more. Read them in the sheet '{RECORD_SHEET}'.",
                f"ほかに {more} 件あります。シート '{RECORD_SHEET}' で確認してください。",
            )
        ]
    flagged = [*of("caution"), *((Text("Warning", "警告"), warning) for warning in warnings)]
    others = of("pass")
    if skipped := [check.title for check in found.checks if check.status == "not_run"]:
        others.append((summary.VERDICTS["not_run"], Text.join(skipped)))
    for lines, style in ((flagged, FLAGGED), (others, LABEL)):
        for verdict, words in lines:
            top, row = row + 1, paragraph(page, row + 1, 2, _LAST, words).bottom
            label = page.down(top, 1, [verdict, *[None] * (row - top)], style)
            page.merged += [label] * (row > top)
    return row + 1
