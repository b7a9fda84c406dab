"""A macro workbook as a macro-free one, recomputed."""

from dataclasses import replace
from pathlib import Path

from xlvpa.assessment.saving import repeatable_inputs
from xlvpa.convert.macro import comparison
from xlvpa.convert.macro.defects import explain
from xlvpa.convert.outcome import CatchTable, Outcome, causes
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import NOTE, WARNING, Page
from xlvpa.vpa.results import Assessment
from xlvpa.workbook.headline import headline
from xlvpa.workbook.inputs import data_input, model_info
from xlvpa.workbook.inputs.job import Job, read_job
from xlvpa.workbook.results import bootstrap_result, vpa_sheet
from xlvpa.workbook.results.pages import OUTPUT_SHEETS, all_warnings, result_pages
from xlvpa.workbook.results.stored import old_replicates, read_old_results

FAILURE_SHEET = "VPA_conversion"
_FIT_ALONE = {"mode": 0, "replicates": 0, "peels": 0}

_NOT_IN_THIS_RUN = Text(
    "The latest run did not include this analysis, so the earlier results were removed.",
    "最新の計算ではこの解析を行っていないため、以前の結果を消去しました。",
)


def is_macro_workbook(book: Book) -> bool:
    """Both input sheets, or a `data input` that states its sizes where the macro reads them."""
    grid = book.find(data_input.SHEET)
    if grid is None or book.find(model_info.SHEET) is not None:
        return book.actual_name(model_info.SHEET) is not None
    try:
        data_input.read_frame(grid)
    except InputError:
        return False
    return True


def convert_macro_workbook(book: Book, target: Path, outcome: Outcome) -> None:
    try:
        job = read_job(book)
        assessment = job.assess()
    except XlvpaError as error:
        pages = _as_far_as_possible(book, error, outcome)
    else:
        pages = repeatable_inputs(job, assessment) + _results(book, job, assessment, outcome)
        outcome.status = "converted"
    outcome.write(target, pages, base=outcome.source)


def _results(book: Book, job: Job, assessment: Assessment, outcome: Outcome) -> list[Page]:
    outcome.remarks.append(headline(assessment) + Text(".", "。"))
    outcome.warnings += all_warnings(job, assessment)
    outcome.catch_tables += _catch_tables(book, job)
    pages = result_pages(job, assessment)
    old, replicates = read_old_results(book, job.layout), old_replicates(book)
    has_every_catch = len(assessment.fit.years) == job.layout.years
    explanation = explain(old, assessment.fit) if old and has_every_catch else None
    if explanation is not None:
        outcome.remarks.append(comparison.verdict(explanation))
    if explanation is not None or replicates.size:
        pages.append(comparison.comparison_page(explanation, replicates, assessment))
    # The macro's own are kept as copies, and may have the defects that the comparison explains.
    for name in sorted(set(OUTPUT_SHEETS) - {page.name for page in pages}):
        if book.actual_name(name):
            pages.append(Page(name))
            pages[-1].put(1, 1, _NOT_IN_THIS_RUN, NOTE)
    return pages + _old_copies(book)


def _catch_tables(book: Book, job: Job) -> list[CatchTable]:
    sheet, stock = book.actual_name(data_input.SHEET), job.stock
    years, ages = stock.years[: stock.catch_years].tolist(), stock.ages.tolist()
    return [
        CatchTable(sheet, str(job.layout.catch(fleet)), years, ages, catch[:, : len(years)])
        for fleet, catch in enumerate(stock.fleet_catch, start=1)
    ]


def _old_copies(book: Book) -> list[Page]:
    """The values of the sheets that are about to be replaced."""
    pages = []
    for name in (vpa_sheet.SHEET, bootstrap_result.SHEET):
        grid = book.find(name)
        if grid is not None and any(isinstance(value, float) for *_, value in grid.filled()):
            pages.append(Page.of(f"{name}_old", grid))
    return pages


def _as_far_as_possible(book: Book, error: XlvpaError, outcome: Outcome) -> list[Page]:
    """The fit without its bootstrap or retrospective or, failing that, no results at all."""
    try:
        job = read_job(book, _FIT_ALONE)
        assessment = job.assess()
    except XlvpaError:
        pages = []
        state = Text(
            "Saved without macros, but not recomputed: any results in it are the old ones.",
            "マクロなしで保存しましたが、再計算はできませんでした（残っている結果は旧マクロのものです）。",
        )
    else:
        pages = _results(book, replace(job, overrides={}), assessment, outcome)
        state = Text(
            "Only the main fit was recomputed, and not the rest of what B22 asks for.",
            "再計算できたのは点推定だけで、B22 で指定された残りの計算はできませんでした。",
        )
    outcome.remarks[:0] = [state, *causes(error)]
    page = Page(FAILURE_SHEET)
    page.head(Text("The conversion is not complete", "変換は完了していません"))
    page.put(2, 1, state, WARNING)
    page.down(4, 1, (problem.text for problem in error.problems), NOTE)
    return [*pages, page]
