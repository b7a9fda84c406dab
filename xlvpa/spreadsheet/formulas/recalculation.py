"""New values for formulas: those that were saved without one, and those that follow an edit."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.spreadsheet.formulas.calculator import NOT_SUPPORTED, Calculator, agree, is_calculable
from xlvpa.spreadsheet.formulas.graph import COMPUTE_REFERENCES, Graph
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import tokens
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import Value
from xlvpa.spreadsheet.read.source import UNCALCULATED, Cells, Source

#: A cell's address, unless it is part of a sheet's name or of a range of that one cell.
_ADDRESS = re.compile(r"\b([A-Z]{1,2}\d+)\b(?![(!.]|:\1\b|[^']*'!)")


def fill_in_unsaved(sheet: Cells, source: Source) -> None:
    """Programs other than Excel often save formulas without their values."""
    # With INDIRECT, the first sheet to be read has had the whole workbook calculated.
    if all(sheet.rows[row][column - 1] != UNCALCULATED for _, row, column in sheet.unsaved):
        return
    book = Workbook(source)
    # Another sheet that they need may be damaged or vast.
    with suppress(InputError):
        values = _whole_sheets(book, sheet.name) or recalculated(
            book, sheet.unsaved, lambda cell: not book.has_result(cell), {}
        )
        for (name, row, column), value in values.items():
            source.sheets[name]().rows[row][column - 1] = value


def _whole_sheets(book: Workbook, first: str) -> dict[Cell, Value]:
    """The unsaved formulas of a sheet and of the sheets that it reads; none if any is in doubt.

    This is several times quicker than following each reference.
    """
    sheets, unsaved, as_written = [first], list[Cell](), set[Cell]()
    constants: dict[Cell, Value] = {}
    for name in sheets:
        cells = book.source.sheets[name]()
        if not cells.formulas.keys() >= set(cells.unsaved):
            return {}
        for cell, *others in _alike(cells):
            if not is_calculable(book, cell) or book.functions(cell) & COMPUTE_REFERENCES:
                return {}
            words, written = book.words(cell), tokens(cells.formulas[cell].text)
            read = {word.sheet for word in words if isinstance(word, Range)}
            sheets += sorted(read.intersection(book.source.sheets).difference(sheets))
            if words == [word.range(name) if word.kind == "range" else word for word in written]:
                as_written.update(others)
        unsaved += cells.unsaved
        filled = cells.grid().filled()
        constants |= {Cell(name, r, c): x for r, c, x in filled if x is not UNCALCULATED}
    with suppress(EstimationError):
        calculator = Calculator(book, unsaved, constants, as_written)
        values = {cell: calculator[cell] for cell in unsaved}
        if set(values.values()).isdisjoint(NOT_SUPPORTED):
            return values
    return {}


def _alike(cells: Cells) -> Iterable[list[Cell]]:
    """Unsaved formulas that differ only in their addresses, so that one can speak for the rest."""
    groups: dict[str | Cell, list[Cell]] = defaultdict(list)
    for cell in cells.unsaved:
        text, origin, area, _ = cells.formulas[cell]
        is_own = origin == cell and area is None
        groups[_ADDRESS.sub("@", text.replace("$", "")) if is_own else cell].append(cell)
    return groups.values()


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
