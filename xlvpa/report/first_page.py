"""Page 1, for those who read no further: the status, the ABC and the checks."""

import math
import re
from dataclasses import dataclass, replace

from xlvpa.analyses.outcome import ResultTable
from xlvpa.analyses.sample_tables import table_of
from xlvpa.assessment import summary
from xlvpa.assessment.checks.check import Check
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.methods.advice.catch_advice import F_DEFINITION
from xlvpa.report.parts import Outline
from xlvpa.spreadsheet.write.looks import text_width
from xlvpa.workbook.headline import extent
from xlvpa.workbook.inputs import data_input

#: What a spreadsheet program calls a workbook that has not been saved.
_NO_NAME = re.compile(r"(untitled|無題|book|xlvpa)?\s*\d*", re.IGNORECASE)
_LONGEST_NOTE = 200
#: In points: the room on an A4 page, less a little, and the type with and without need to shrink.
_WIDTH, _HEIGHT, _TYPE, _SMALLEST_TYPE = 510, 735, 9.5, 8
#: In ems, as report.css has them: the headings and the gaps, and the row of tables and Kobe plot.
_HEADINGS, _MIDDLE = 9, 30


@dataclass(frozen=True)
class FirstPage:
    title: Text
    about: Text
    abc: Text
    basis: Text | str
    caution: Text | None
    #: As many as there is room for. The section of warnings has the others.
    warnings: list[Text]
    checks: list[Check]
    type_size: float = _TYPE


def first_page(
    report: Outline, found: Findings, file_name: str, revision: Text | None
) -> FirstPage:
    _status(report, found, revision)
    name = found.settings.name or ("" if _NO_NAME.fullmatch(file_name) else file_name)
    title = Text("Stock assessment", "資源評価レポート")
    # The line under the title of `data input` says where the data are from.
    note = found.job.book and found.job.book.sheet(data_input.SHEET)[2, 1]
    source = [note[:_LONGEST_NOTE]] if isinstance(note, str) else []
    checks = sorted(found.checks, key=lambda one: ("caution", "pass", "not_run").index(one.status))
    warnings = found.further_warnings
    page = FirstPage(
        title=Text(f"{name}: stock assessment", f"{name}の資源評価") if name else title,
        about=Text.join([extent(found.fit), *source, f"xlvpa {__version__}"], " / ", " / "),
        abc=summary.abc(found),
        basis=summary.abc_basis(found) or "",
        caution=summary.abc_caution(found),
        warnings=warnings,
        checks=checks,
    )
    page = _fitted(page, report)
    if later := warnings[len(page.warnings) :]:
        report.begin("warnings", terms.WARNINGS)
        report.sections[-1].sentences += later
        more = Text(
            f"Section 1, on the next page, has {len(later)} of the warnings.",
            f"警告のうち {len(later)} 件は、次ページの第 1 節にあります。",
        )
        page = replace(page, caution=Text.join(filter(None, (page.caution, more)), " ", ""))
    return page


def _status(report: Outline, found: Findings, revision: Text | None) -> None:
    report.begin("summary", Text("Status of the stock", "資源の状態"))
    recent = summary.recent_years(found)
    report.say(summary.size(found), replace(recent, note=F_DEFINITION if found.advice else None))
    shown = [plot for plot in found.projection.drawn() if plot.square] if found.projection else []
    levels = [_reference_points(found)] if found.advice else []
    report.say(summary.status(found), *shown, *levels)
    if revision:
        report.say(revision)
    report.note(*([found.advice.future.scope] if found.advice else found.scope))


def _reference_points(found: Findings) -> ResultTable:
    rows = [(one.label, one.value) for one in summary.reference_points(found)]
    title = Text("The reference points and the ABC", "管理基準値と算定した ABC")
    return table_of("levels", title, rows, name=terms.REFERENCE_POINT, value=terms.VALUE)


def _fitted(page: FirstPage, report: Outline) -> FirstPage:
    """With the largest type, and then the most warnings, that leave it on one sheet of A4."""
    while _height(page, report) > _HEIGHT:
        if page.warnings and page.type_size <= _SMALLEST_TYPE:
            page = replace(page, warnings=page.warnings[:-1], type_size=_TYPE)
        elif page.type_size > _SMALLEST_TYPE - 1.5:
            page = replace(page, type_size=page.type_size - 0.25)
        else:
            break
    return page


def _height(page: FirstPage, report: Outline) -> float:
    """An estimate in points, since a page that runs no script cannot be measured."""
    section = report.sections[0]
    # Each text with its type and its indent, in ems.
    texts: list[tuple[Text | str, float, float]] = [
        (page.title, 1.75, 0),
        (page.about, 0.8, 0),
        (Text.join(section.sentences, " ", ""), 1, 0),
        (page.abc + page.basis, 1.05, 3),
        (page.caution or "", 1.05, 3),
        *((note, 0.8, 3) for note in section.notes),
        *((warning, 0.85, 4) for warning in page.warnings),
        *((check.message, 0.85, 15) for check in page.checks),
    ]
    width = _WIDTH / page.type_size
    lines = sum(
        (1.45 * size * math.ceil(0.51 * size * text_width(str(text)) / (width - indent)) + 0.1)
        for text, size, indent in texts
    )
    return page.type_size * (lines + _HEADINGS + _MIDDLE)
