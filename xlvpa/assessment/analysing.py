"""An analysis as its user gets it: with the cautions on the fit that it was made from."""

from collections.abc import Sequence
from dataclasses import replace

from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.pages import outcome_pages
from xlvpa.analyses.request import Sources, perform
from xlvpa.assessment.checks.catalogue import cautions_on
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import NOTE, Page
from xlvpa.workbook.headline import quantities, titled, units_note
from xlvpa.workbook.inputs import data_input
from xlvpa.workbook.results.banners import with_banners
from xlvpa.workbook.results.pages import sheets_read


def analysed(request: Sources, outcome: Outcome | None = None) -> Outcome:
    """`outcome` is the analysis's own, if it has already been worked out from this request."""
    outcome = perform(request, outcome)
    if not request.used_fit:
        return outcome
    warnings = (*outcome.warnings, *cautions_on(request.study, with_intervals=bool(outcome.scope)))
    return replace(outcome, warnings=tuple(dict.fromkeys(warnings)))


def titled_pages(request: Sources, outcome: Outcome) -> list[Page]:
    """The result sheet, then any others. One made from the VPA has the stock's name and units."""
    if (job := request.used_job) is None:
        return outcome_pages(request.analysis, request, outcome)
    analysis = replace(request.analysis, title=titled(request.analysis.title, job.settings))
    if not request.used_fit:
        return outcome_pages(analysis, request, outcome)
    fit = request.study.fit
    headings: dict[Text | str, Text] = {one.label: one.heading(fit) for one in quantities(fit)}
    plots = [replace(p, y_title=headings.get(p.y_title, p.y_title)) for p in outcome.plots]
    pages = outcome_pages(analysis, request, replace(outcome, plots=plots))
    pages[0].put(2, 3, units_note(fit), NOTE)
    return pages


def stamped_analysis(
    request: Sources, book: Book | None, inputs: Sequence[Page], result: Page, *, live: bool = False
) -> list[Page]:
    """The pages to write, with a banner on the result. The tables that it read are shown."""
    own = [records.grid.name for records in request.found.values()]
    shown = [Page(name, edit=True, hidden=False) for name in own if book and name in book.names]
    reads = [*(sheets_read(request.used_job) if request.used_job else ()), *own]
    reads += [page.name for page in inputs if not page.edit]
    # A file of one table and its result is left as plain as that.
    if not request.used_job and not (book and book.actual_name(data_input.SHEET)):
        return [*inputs, result, *shown]
    return [*inputs, *with_banners(book, inputs, [result], reads, live=live), *shown]
