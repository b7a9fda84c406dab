"""The button of any analysis in the catalogue."""

from xlvpa.addin.buttons.host import Host
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.buttons.steps import open_book, progress_on, require_consent, with_warnings
from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.pages import input_page
from xlvpa.analyses.request import Sources, make_request
from xlvpa.assessment.analysing import analysed, stamped_analysis, titled_pages
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import fits
from xlvpa.workbook.inputs import data_input


def analyse(analysis: Analysis, host: Host) -> Text:
    book = open_book(host)
    request = make_request(analysis, book=book, progress=progress_on(host))
    if lacking := _lacking(request, book):
        return _offer_blank(host, book, lacking)
    outcome = analysed(request)
    result, *edits = titled_pages(request, outcome)
    changed = ", ".join(f"'{page.name}'" for page in edits if book.actual_name(page.name))
    question = Text(
        f"Also put the result into {changed}, in place of what is there? This cannot be undone.",
        f"結果を {changed} にも入力しますか？ 今の値は置き換えられ、元には戻せません。",
    )
    if changed and not host.confirm(str(question)):
        edits = []
    place(host, book, stamped_analysis(request, book, edits, result, live=True), result.name)
    words = Text(
        f"The result is in '{result.name}'.", f"結果をシート '{result.name}' に書きました。"
    )
    return with_warnings(words, outcome.warnings)


def _lacking(request: Sources, book: Book) -> list[InputTable]:
    """The tables that the analysis cannot do without, and that have no sheet."""
    tables = request.analysis.inputs
    needed = [table for table in tables if table.required]
    if not needed and not book.actual_name(data_input.SHEET):
        needed = list(tables[:1])
    absent = [table for table in needed if not book.actual_name(table.sheet)]
    return [t for t in absent if not (request.has(t) and any(fits(grid, t) for grid in book))]


def _offer_blank(host: Host, book: Book, tables: list[InputTable]) -> Text:
    titles, sheets = Text.join(t.title for t in tables), ", ".join(f"'{t.sheet}'" for t in tables)
    question = Text(
        f"This analysis needs data that the workbook lacks: {titles.en}. Add {sheets} to fill in?",
        f"この解析に必要なデータ（{titles.ja}）がありません。"
        f"入力用のシート {sheets} を追加しますか？",
    )
    require_consent(host, question)
    place(host, book, [input_page(table) for table in tables], tables[0].sheet, "A4")
    return Text(
        "Fill in the table, then choose the analysis again.",
        "表に入力してから、もう一度この解析を選んでください。",
    )
