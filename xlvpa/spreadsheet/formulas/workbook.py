"""A workbook's formulas and saved values, each sheet read when it is first needed."""

from collections.abc import Callable
from functools import cache
from itertools import count

from xlvpa.spreadsheet.formulas.plain_ranges import Word, resolved
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import Token, shifted, tokens
from xlvpa.spreadsheet.grid import Area, Grid, Value
from xlvpa.spreadsheet.read.source import UNCALCULATED, Source, StoredFormula


class Workbook:
    """`values` gives the saved values where `source` is only a conversion of the user's file."""

    def __init__(self, source: Source, values: Callable[[str], Grid] | None = None) -> None:
        self.source = source
        self.is_converted = values is not None
        self._grid = cache(values or (lambda sheet: source.sheets[sheet]().grid()))
        self.formulas = cache(self._formulas)
        self._extent = cache(self._measure)
        self.words = cache(self._words)
        self._scratch: dict[str, Cell] = {}
        taken = {name.lower() for name in source.sheets}
        scratch = next(name for n in count(1) if (name := f"limits{n}") not in taken)
        #: The worksheets, and last one of our own for formulas that have no cell.
        self.sheets = [*source.sheets, scratch]

    def scratch_cell(self, formula: str) -> Cell:
        """A cell for a formula whose references all name their sheets."""
        if formula not in self._scratch:
            cell = self._scratch[formula] = Cell(self.sheets[-1], len(self._scratch) + 1, 1)
            self.formulas(cell.sheet)[cell] = StoredFormula(formula, cell)
        return self._scratch[formula]

    def saved(self, cell: Cell) -> Value:
        """The value in the file, which is `UNCALCULATED` for a formula saved without one."""
        is_real = cell.sheet in self.source.sheets
        return self._grid(cell.sheet)[cell.row, cell.column] if is_real else None

    def has_result(self, cell: Cell) -> bool:
        return self.saved(cell) is not UNCALCULATED

    def may_be_placeholder(self, cell: Cell) -> bool:
        """Whether it holds the 0 that programs which cannot calculate save for a formula."""
        return self.source.awaits_calculation and self.saved(cell) == 0

    def lacks_result(self, cell: Cell) -> bool:
        return not self.has_result(cell) or self.may_be_placeholder(cell)

    def functions(self, cell: Cell) -> set[str]:
        return {w.text for w in self.words(cell) if isinstance(w, Token) and w.kind == "function"}

    def formula(self, cell: Cell) -> StoredFormula | None:
        return self.formulas(cell.sheet).get(cell)

    def filled(self, cells: Range) -> list[Cell]:
        """The cells of a range that hold a value or a formula."""
        if cells.sheet not in self.source.sheets:
            return []
        grid, formulas = self._grid(cells.sheet), self.formulas(cells.sheet)
        area, (height, width) = cells.area, self._extent(cells.sheet)
        used = Area(area.top, area.left, min(area.bottom, height), min(area.right, width))
        return [
            cell
            for cell in Range(cells.sheet, used).cells()
            if cell in formulas or grid[cell.row, cell.column] is not None
        ]

    def _measure(self, sheet: str) -> tuple[int, int]:
        # A formula whose result is empty text is not in the grid.
        grid, cells = self._grid(sheet), self.formulas(sheet)
        rows, columns = [cell.row for cell in cells], [cell.column for cell in cells]
        return max([grid.height, *rows]), max([grid.width, *columns])

    def _words(self, cell: Cell) -> list[Word]:
        """A cell's formula with every reference spelt out."""
        formula = self.formulas(cell.sheet)[cell]
        origin = formula.origin
        words = tokens(formula.text)
        if formula.area is None and origin != cell:
            rows, columns = cell.row - origin.row, cell.column - origin.column
            words = (shifted(word, rows, columns) for word in words)
        is_array = formula.area is not None
        return resolved(words, origin if is_array else cell, self.source, is_array)

    def _formulas(self, sheet: str) -> dict[Cell, StoredFormula]:
        return self.source.sheets[sheet]().formulas if sheet in self.source.sheets else {}
