"""The copy of a workbook with new values in the changing cells, and results to match."""

import tempfile
from collections.abc import Mapping
from pathlib import Path

from lxml import etree

from xlvpa.cells.grid import CellError, Value
from xlvpa.cells.page import Page
from xlvpa.errors import EstimationError
from xlvpa.files.graft.draft import Draft
from xlvpa.files.package import Element
from xlvpa.files.writing import write_workbook
from xlvpa.legacy.solver.calculator import NOT_SUPPORTED, Calculator
from xlvpa.legacy.solver.formulas import Cell
from xlvpa.legacy.solver.graph import Graph
from xlvpa.legacy.solver.messages import listed
from xlvpa.legacy.solver.replica import agree, is_beyond_the_engine
from xlvpa.legacy.solver.workbook import Workbook, cell_elements
from xlvpa.text import Text


def write_copy(book: Workbook, edits: Mapping[Cell, float], target: Path) -> list[Text]:
    """Gives warnings. A result that cannot be brought up to date is saved without a value."""
    edits = {cell: value for cell, value in edits.items() if value != (book.saved(cell) or 0)}
    results, unknown = _new_results(book, edits)
    pages = {cell.sheet: Page(cell.sheet, edit=True) for cell in edits}
    for cell, value in edits.items():
        pages[cell.sheet].put(cell.row, cell.column, value)
    with tempfile.TemporaryDirectory(prefix="xlvpa-", ignore_cleanup_errors=True) as scratch:
        refreshed = Path(scratch, book.path.name)
        _save_results(book, results | dict.fromkeys(unknown), refreshed)
        warnings = write_workbook(target, pages.values(), base=refreshed)
    return [*warnings, _left_to_excel(unknown)] if unknown else warnings


def _new_results(
    book: Workbook, edits: Mapping[Cell, float]
) -> tuple[dict[Cell, Value], list[Cell]]:
    """The values of the formulas that follow the edits, and the cells that have none."""
    formulas = [cell for sheet in book.parts for cell in book.formulas(sheet) if cell not in edits]
    everything = Graph(book, formulas, edits)
    stale = everything.following(edits)
    stale |= {cell for cell in formulas if not book.has_result(cell) or _is_placeholder(book, cell)}
    graph = Graph(book, [cell for cell in formulas if cell in stale], edits)
    beyond = {cell for cell in graph.formulas() if is_beyond_the_engine(book, cell)}
    calculated = [cell for cell in graph.formulas() if cell in stale and cell not in beyond]
    constants = {cell: book.saved(cell) for cell in set(graph.cells).difference(calculated)}
    try:
        calculator = Calculator(book, calculated, constants)
        unknown = (beyond & stale) | {
            cell for cell in calculated if not _is_reproduced(book, cell, calculator[cell])
        }
        calculator.set(edits)
    except EstimationError:
        return {}, sorted(stale)
    unknown |= {cell for cell in calculated if calculator[cell] in NOT_SUPPORTED}
    unknown |= graph.following(unknown) & stale
    return {cell: calculator[cell] for cell in calculated if cell not in unknown}, sorted(unknown)


def _is_placeholder(book: Workbook, cell: Cell) -> bool:
    return book.awaits_calculation and book.saved(cell) == 0


def _is_reproduced(book: Workbook, cell: Cell, value: Value) -> bool:
    if not book.has_result(cell) or _is_placeholder(book, cell):
        return True
    return agree(value, book.saved(cell), slack=1e-9)


def _save_results(book: Workbook, results: Mapping[Cell, Value], target: Path) -> None:
    """The formulas stay as they are written: shared, array and data-table ones alike."""
    draft = Draft(book.package)
    for sheet in {cell.sheet for cell in results}:
        rows = draft.tree(book.parts[sheet]).iterfind("{*}sheetData/{*}row")
        for cell, element in cell_elements(sheet, rows):
            if cell in results:
                _set_result(element, results[cell])
    draft.save(target)


def _set_result(element: Element, value: Value) -> None:
    for old in [*element.findall("{*}v"), *element.findall("{*}is")]:
        element.remove(old)
    element.attrib.pop("t", None)
    if value is None:
        return
    if not isinstance(value, float):
        element.set("t", {bool: "b", CellError: "e"}.get(type(value), "str"))
    result = etree.Element(element.tag.removesuffix("c") + "v")
    result.text = str(int(value) if isinstance(value, bool) else value)
    element.insert(len(element.findall("{*}f")), result)


def _left_to_excel(cells: list[Cell]) -> Text:
    names = listed(cells)
    return Text(
        f"xlvpa cannot recalculate {names.en}. In the copy they have no value until it is opened "
        "in Excel or LibreOffice.",
        f"{names.ja} は xlvpa では再計算できません。コピーを Excel か LibreOffice で開くまで、"
        "値は空のままです。",
    )
