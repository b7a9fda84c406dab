"""Every sheet that a run writes."""

from collections.abc import Sequence

from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import NOTE, Page
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.headline import AUDIT_SHEET, RECORD_SHEET
from xlvpa.workbook.inputs import bootstrap_data
from xlvpa.workbook.inputs.job import Job
from xlvpa.workbook.results import bootstrap_result, charted, vpa_sheet
from xlvpa.workbook.results.record import record_page

#: The sheets that hold nothing but results. `bootstrap_data` is input too, so is not one.
OUTPUT_SHEETS = (
    vpa_sheet.SHEET,
    charted.SUMMARY_SHEET,
    charted.RESIDUALS_SHEET,
    bootstrap_result.SUMMARY_SHEET,
    bootstrap_result.SHEET,
    charted.RETROSPECTIVE_SHEET,
    RECORD_SHEET,
    AUDIT_SHEET,
)
_NOT_IN_THIS_RUN = Text(
    "The latest run did not include this analysis, so the earlier results were removed.",
    "最新の計算ではこの解析を行っていないため、以前の結果を消去しました。",
)


def all_warnings(job: Job, assessment: Assessment) -> list[Text]:
    return list(dict.fromkeys((*job.warnings, *assessment.warnings)))


def result_pages(job: Job, assessment: Assessment, warnings: Sequence[Text] = ()) -> list[Page]:
    """The results, and an emptied page for each sheet of an earlier run that this one lacks.

    `warnings` are recorded beside those of the job and the assessment.
    """
    fit, bootstrap, layout = assessment.fit, assessment.bootstrap, job.layout
    warnings = [*all_warnings(job, assessment), *warnings]
    pages = [
        vpa_sheet.vpa_page(assessment, layout, len(warnings)),
        charted.summary_page(assessment, len(warnings)),
    ]
    if fit.stock.indices:
        pages.append(charted.residuals_page(fit))
    if assessment.retrospective is not None:
        pages.append(charted.retrospective_page(assessment.retrospective))
    if bootstrap is not None:
        pages.append(bootstrap_result.summary_page(bootstrap))
        pages.append(bootstrap_result.result_page(bootstrap, layout))
        if bootstrap.method != "given":
            pages += bootstrap_data.index_pages(job.book, job.stock, layout, bootstrap.log_indices)
    pages.append(record_page(assessment, warnings))
    written = {page.name for page in pages}
    for name in OUTPUT_SHEETS:
        if name not in written and job.book is not None and job.book.actual_name(name):
            pages.append(Page(name))
            pages[-1].put(1, 1, _NOT_IN_THIS_RUN, NOTE)
    return pages
