"""New values for formulas: those that were saved without one, and those that follow an edit."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.spreadsheet.formulas.calculator import NOT_SUPPORTED, Calculator, agree, is_calculable
from xlvpa.spreadsheet.formulas.graph import Graph
from xlvpa.spreadsheet.formulas.references import Cell
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import Value
from xlvpa.spreadsheet.read.source import UNCALCULATED, Cells, Source


def fill_in_unsaved(sheet: Cells, source: Source) -> None:
    """Programs other than Excel often save formulas without their values."""
    # With INDIRECT, the first sheet to be read has had the whole workbook calculated.
    if all(sheet.rows[row][column - 1] != UNCALCULATED for _, row, column in sheet.unsaved):
        return
    book = Workbook(source)
    # Another sheet that they need may be damaged or vast.
    with suppress(InputError):
        values = recalculated(book, sheet.unsaved, lambda cell: not book.has_result(cell), {})
        for (name, row, column), value in values.items():
            source.sheets[name]().rows[row][column - 1] = value


def recalculated(
    book: Workbook,
    wanted: Iterable[Cell],
    is_stale: Callable[[Cell], bool],
    edits: Mapping[Cell, float],
) -> dict[Cell, Value]:
    """The stale formulas that `wanted` depend on, after the edits; UNCALCULATED where in doubt."""
    graph = Graph(book, wanted, edits)
    stale = [cell for cell in graph.formulas() if is_stale(cell)]
    calculated = [cell for cell in stale if is_calculable(book, cell)]
    constants = {cell: book.saved(cell) for cell in set(graph.cells).difference(calculated)}
    unknown = {cell for cell in stale if cell in constants}
    unknown |= {cell for cell in constants if cell not in edits and not book.has_result(cell)}
    try:
        calculator = Calculator(book, calculated, constants)
        if edits:
            unknown |= {c for c in calculated if not _is_reproduced(book, c, calculator[c])}
            calculator.set(edits)
    except EstimationError:
        return dict.fromkeys(stale, UNCALCULATED)
    values = {cell: calculator[cell] for cell in calculated}
    unknown |= {cell for cell, value in values.items() if value in NOT_SUPPORTED}
    # IFERROR(x, 0) would pass off our own failure to evaluate x as a 0.
    unknown |= graph.following(unknown)
    return {cell: UNCALCULATED if cell in unknown else values[cell] for cell in stale}


def _is_reproduced(book: Workbook, cell: Cell, value: Value) -> bool:
    return book.lacks_result(cell) or agree(value, book.saved(cell), slack=1e-9)
