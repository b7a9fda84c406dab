"""The copy of a workbook with new values in the changing cells, and results to match."""

from collections.abc import Mapping
from pathlib import Path

from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.solver.calculator import NOT_SUPPORTED, Calculator
from xlvpa.solver.formulas import Cell
from xlvpa.solver.graph import Graph
from xlvpa.solver.messages import listed
from xlvpa.solver.replica import agree, is_beyond_the_engine
from xlvpa.solver.workbook import Workbook
from xlvpa.spreadsheet.grid import Value
from xlvpa.spreadsheet.page import Formula, Page
from xlvpa.spreadsheet.saving import write_workbook


def write_copy(book: Workbook, edits: Mapping[Cell, float], target: Path) -> list[Text]:
    """Gives warnings. A result that cannot be brought up to date is saved without a value."""
    edits = {cell: value for cell, value in edits.items() if value != (book.saved(cell) or 0)}
    results, unknown = _new_results(book, edits)
    # A formula with no text changes only the saved value.
    cells = {cell: Formula("", results.get(cell)) for cell in [*results, *unknown]}
    pages = {cell.sheet: Page(cell.sheet, edit=True) for cell in [*edits, *cells]}
    for cell, value in [*edits.items(), *cells.items()]:
        pages[cell.sheet].put(cell.row, cell.column, value)
    warnings = write_workbook(target, pages.values(), base=book.path)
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


def _left_to_excel(cells: list[Cell]) -> Text:
    names = listed(cells)
    return Text(
        f"xlvpa cannot recalculate {names.en}. In the copy they have no value until it is opened "
        "in Excel or LibreOffice.",
        f"{names.ja} は xlvpa では再計算できません。コピーを Excel か LibreOffice で開くまで、"
        "値は空のままです。",
    )
