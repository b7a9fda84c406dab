"""The copy of a workbook with new values in the changing cells, and results to match."""

from collections.abc import Mapping
from pathlib import Path

from xlvpa.core.text import Text
from xlvpa.solver.messages import listed
from xlvpa.spreadsheet.formulas.graph import Graph
from xlvpa.spreadsheet.formulas.recalculation import recalculated
from xlvpa.spreadsheet.formulas.references import Cell
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.page import Formula, Page
from xlvpa.spreadsheet.read.source import UNCALCULATED
from xlvpa.spreadsheet.saving import write_workbook


def write_copy(book: Workbook, edits: Mapping[Cell, float], target: Path) -> list[Text]:
    """Gives warnings. A result that cannot be brought up to date is saved without a value."""
    edits = {
        c: value for c, value in edits.items() if value != (book.saved(c) or 0) or book.formula(c)
    }
    formulas = [c for sheet in book.source.sheets for c in book.formulas(sheet) if c not in edits]
    stale = Graph(book, formulas, edits).following(edits)
    stale |= set(filter(book.lacks_result, formulas))
    results = recalculated(book, [c for c in formulas if c in stale], stale.__contains__, edits)
    unknown = sorted(cell for cell, value in results.items() if value is UNCALCULATED)
    # A formula with no text changes only the saved value.
    cells = {c: Formula("", None if v is UNCALCULATED else v) for c, v in results.items()}
    pages = {cell.sheet: Page(cell.sheet, edit=True) for cell in [*edits, *cells]}
    for cell, value in [*edits.items(), *cells.items()]:
        pages[cell.sheet].put(cell.row, cell.column, value)
    warnings = write_workbook(target, pages.values(), base=book.source.path)
    left_to_excel = Text(
        f"xlvpa cannot recalculate {listed(unknown).en}. In the copy they have no value until it "
        "is opened in Excel or LibreOffice.",
        f"{listed(unknown).ja} は xlvpa では再計算できません。コピーを Excel か LibreOffice で開く"
        "まで、値は空のままです。",
    )
    return [*warnings, left_to_excel] if unknown else warnings
