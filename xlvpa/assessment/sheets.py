"""The sheets of a whole assessment, and the order of its tabs."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlvpa.analyses.advice import recruit
from xlvpa.analyses.advice.labels import in_units
from xlvpa.analyses.request import request_on
from xlvpa.assessment.analysing import analysed, titled_pages
from xlvpa.assessment.findings import Findings
from xlvpa.assessment.overview import overview_page
from xlvpa.assessment.saving import audited, repeatable_inputs, write_result
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.headline import OVERVIEW_SHEET
from xlvpa.workbook.inputs import by_label, data_input, model_info
from xlvpa.workbook.inputs.job import INPUT_SHEETS
from xlvpa.workbook.results.pages import result_pages, stamped


def save_findings(
    found: Findings, source: Path, target: Path, *, audit: bool = False
) -> list[Text]:
    """Write the result workbook. Gives warnings about what could not be carried over."""
    found.study.steps(Text("Writing the workbook", "ブックの書き出し"))
    return write_result(found.job, assessment_pages(found, audit=audit), source, target)


def assessment_pages(found: Findings, *, audit: bool = False, live: bool = False) -> list[Page]:
    """The settings that repeat the assessment, its overview and every sheet of results."""
    job, assessment = found.job, found.assessment
    # Only the macro's modes have a use for the drawn indices, and others' rows may be the user's.
    usual = result_pages(job, assessment, found.cautions, rows=job.settings.mode in (2, 4))
    results = [overview_page(found), *_advice_pages(found), *usual]
    results += audited(job, assessment) if audit else []
    pages = stamped(job, repeatable_inputs(job, assessment, _to_store(found)), results, live=live)
    return _in_order(job.book or Book({}), pages, [page.name for page in results])


def _to_store(found: Findings) -> dict[str, int]:
    """The seed, and each count that was left to us, unless stating it would change a result."""
    asked, used = found.job.settings, found.settings
    stored = {"seed": found.seed} if asked.seed is None else {}
    # With noise = none, replicates that are asked for would start the projection.
    deterministic = found.project_request.options["noise"] == "none"
    if used.replicates and not asked.replicates and not deterministic:
        stored["replicates"] = used.replicates
    # ridge = auto is chosen over as many years as peels states.
    if used.peels and not asked.peels and asked.ridge != "auto":
        stored["peels"] = used.peels
    return stored


def _advice_pages(found: Findings) -> list[Page]:
    pages = []
    if found.projection:
        pages += titled_pages(found.project_request, found.projection)
    if found.recruitment:
        request = request_on(found.study, recruit.ANALYSIS)
        # The sheet shows the curve that the projection used, whose own options come first.
        used = found.project_request.options
        request.options = {key: used.get(key, own) for key, own in request.options.items()}
        outcome = in_units(recruit.outcome_of(found.recruitment), request.fit().settings.units)
        pages += titled_pages(request, analysed(request, outcome))
    return pages


def _in_order(book: Book, pages: Sequence[Page], results: Sequence[str]) -> list[Page]:
    """The overview, the inputs in use, the results, then the rest. Later runs move no tab."""
    if book.actual_name(OVERVIEW_SHEET):
        return list(pages)
    by_name = {page.name: page for page in pages}
    inputs = [
        grid.name
        for name in INPUT_SHEETS
        if (grid := book.find(name) or (name in by_name and by_name[name].grid()))
        and (name in (data_input.SHEET, model_info.SHEET) or _has_data(grid))
    ]
    order = [OVERVIEW_SHEET, *inputs, *results[1:]]
    places = {name: place for place, name in enumerate(order)}
    moved = [Page(name, edit=True, position=places[name]) for name in inputs if name not in by_name]
    # A blank sheet of maturity stays on show, since there is no ABC without it.
    rare = [name for name in by_label.SHEETS if name != by_label.TABLES["maturity"].sheet]
    blank = [grid.name for grid in filter(None, map(book.find, rare)) if grid.name not in inputs]
    moved += [Page(name, edit=True, hidden=True) for name in blank]
    return [*(replace(page, position=places.get(page.name)) for page in pages), *moved]


def _has_data(grid: Grid) -> bool:
    """Whether an optional sheet has a number that is neither a year above nor an age beside it."""
    numbers = [(row, column) for row, column, x in grid.filled() if isinstance(x, float)]
    return any(column > 1 and row > numbers[0][0] for row, column in numbers) or any(
        row == numbers[0][0] and column == 2 and isinstance(grid[row, 1], float)
        for row, column in numbers
    )
