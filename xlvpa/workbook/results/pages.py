"""Every sheet that a run writes."""

from collections.abc import Sequence

from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import loose
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.headline import (
    AUDIT_SHEET,
    OVERVIEW_SHEET,
    RECORD_SHEET,
    SNAPSHOT_SHEET,
    XSA_SHEET,
)
from xlvpa.workbook.inputs import bootstrap_data
from xlvpa.workbook.inputs.job import INPUT_SHEETS, Job
from xlvpa.workbook.results import bootstrap_result, charted, vpa_sheet
from xlvpa.workbook.results.banners import with_banners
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
    OVERVIEW_SHEET,
    XSA_SHEET,
    SNAPSHOT_SHEET,
)
#: Those that an earlier version may have left without a banner.
_OF_ANY_AGE = (*OUTPUT_SHEETS[:-1], "ProjectionResult", "MsyResult")
REPLICATE_SHEETS = (bootstrap_data.SHEET, bootstrap_data.FURTHER_SHEET)
_RELEASE_SHEET = "release"


def all_warnings(job: Job, assessment: Assessment) -> list[Text]:
    return list(dict.fromkeys((*job.warnings, *assessment.warnings)))


def sheets_read(job: Job) -> list[str]:
    """Those that any result made from the VPA may depend on."""
    rows = REPLICATE_SHEETS if job.settings.mode in (1, 3, 4) else ()
    return [*INPUT_SHEETS, _RELEASE_SHEET, *rows]


def stamped(
    job: Job, inputs: Sequence[Page], results: Sequence[Page], *, live: bool = False
) -> list[Page]:
    """The pages of a run, ready to write. Results of other runs stay, marked if they are old."""
    rows = [page for page in results if loose(page.name) in map(loose, REPLICATE_SHEETS)]
    results = [page for page in results if not any(page is other for other in rows)]
    reads = sheets_read(job)
    pages = with_banners(job.book, [*inputs, *rows], results, reads, earlier=_OF_ANY_AGE, live=live)
    return [*inputs, *pages, *rows]


def result_pages(
    job: Job, assessment: Assessment, warnings: Sequence[Text] = (), *, rows: bool = True
) -> list[Page]:
    """`warnings` are recorded beside the run's own. `rows` writes the indices that were drawn."""
    fit, bootstrap, layout = assessment.fit, assessment.bootstrap, job.layout
    warnings = list(dict.fromkeys([*all_warnings(job, assessment), *warnings]))
    pages = [
        vpa_sheet.vpa_page(assessment, layout, len(warnings)),
        charted.summary_page(assessment, len(warnings)),
    ]
    if fit.xsa:
        from xlvpa.workbook.results.xsa_diagnostics import xsa_page

        pages.append(xsa_page(fit, fit.xsa))
    elif fit.stock.indices:
        pages.append(charted.residuals_page(fit))
    if assessment.retrospective is not None:
        pages.append(charted.retrospective_page(assessment.retrospective))
    if bootstrap is not None:
        pages.append(bootstrap_result.summary_page(bootstrap))
        pages.append(bootstrap_result.result_page(bootstrap, layout))
        if rows and bootstrap.method != "given":
            pages += bootstrap_data.index_pages(job.book, job.stock, layout, bootstrap.log_indices)
    pages.append(record_page(assessment, warnings))
    return pages
