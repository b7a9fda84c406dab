"""The cells of one model, rebuilt outside Excel and checked against the values that it saved."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.solver import messages
from xlvpa.solver.cells.compiled import NotArithmetic, compile_cells
from xlvpa.solver.search.problem import moved
from xlvpa.spreadsheet.formulas.calculator import (
    NOT_SUPPORTED,
    RANDOM,
    Calculator,
    agree,
    is_calculable,
)
from xlvpa.spreadsheet.formulas.graph import Graph
from xlvpa.spreadsheet.formulas.plain_ranges import OUT_OF_REACH
from xlvpa.spreadsheet.formulas.recalculation import recalculated
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import CellError, Value

_CLOCK = {"TODAY", "NOW"}


class Unsupported(EstimationError):
    """The model uses something that cannot be calculated here."""


class ModelCells:
    """`edits` are the cells that other models have changed since the file was saved."""

    def __init__(
        self,
        book: Workbook,
        changing: Sequence[Cell],
        results: Sequence[Cell],
        edits: Mapping[Cell, float],
    ) -> None:
        self.book, self.results = book, list(results)
        self.graph = graph = Graph(book, results, {*changing, *edits})
        used = set(graph.cells)
        #: The changing cells that matter to the results.
        self.inputs = [cell for cell in changing if cell in used]
        self.notes: list[Text] = []
        self._edits: dict[Cell, Value] = {cell: edits[cell] for cell in edits if cell in used}
        self._varying = graph.following([*self.inputs, *self._edits])
        self._saved_inputs = self._inputs_as_saved()
        self._refuse_unsupported()
        self._whole = self._as_saved()
        #: The results with the changing cells as they were saved.
        self.before = {cell: self._whole[cell] for cell in results}
        errors = [c for c, value in self._saved_inputs.items() if isinstance(value, CellError)]
        self.notes += [messages.no_starting_value(errors)] if errors else []
        self._check_against_saved(graph.following(errors))
        self._whole.set(self._saved_inputs | dict.fromkeys(errors, 0.0) | self._edits)
        self.start = np.array([self._whole[cell] or 0.0 for cell in self.inputs], dtype=float)
        following = graph.following(self.inputs)
        self._live = [cell for cell in graph.formulas() if cell in following]
        constants = {cell: self._whole[cell] for cell in graph.cells if cell not in following}
        self._constants, self._engine = constants, Calculator(book, self._live, constants)

    def by_engine(self, points: Floats) -> Floats:
        """The results for each row of values of the inputs."""
        return self._engine.tabulate(self.inputs, self.results, points)

    def compiled(self) -> Callable[[Floats], Floats] | None:
        """A far faster `by_engine`, if the formulas are plain arithmetic."""
        formulas = {cell: self.book.words(cell) for cell in self._live}
        areas = [stored.area for stored in map(self.book.formula, formulas) if stored]
        if any(area and Range("", area).size > 1 for area in areas) or not self.graph.is_exact:
            return None
        try:
            return compile_cells(self.inputs, formulas, self._constants.get, self.results)
        except (NotArithmetic, RecursionError):
            return None

    def explodes(self, point: Floats, index: int) -> bool:
        """Whether some cell grows without limit as an input nears zero."""
        points = moved(point, index, [1e-5, 1e-8])
        small, smaller = np.abs(self._engine.tabulate(self.inputs, self._live, points))
        return bool(((smaller > 100 * small) & (small > 1)).any())

    def first_error(self, point: Floats) -> tuple[Cell, Value]:
        """The cell from which the results get their error value."""
        self._whole.set(dict(zip(self.inputs, point.tolist(), strict=True)))
        broken = [cell for cell in self.results if not isinstance(self._whole[cell], float | None)]
        cell = self._source(broken[0], self._is_error) if broken else self.results[0]
        if self._whole[cell] == CellError("#VALUE!") and self.book.formula(cell):
            # Arithmetic on text: the cell to correct is the one that holds the text.
            read = (w.first for w in self.book.words(cell) if isinstance(w, Range) and w.size == 1)
            cell = next((c for c in read if isinstance(self._whole[c], str)), cell)
        return cell, self._whole[cell]

    def _is_error(self, cell: Cell) -> bool:
        return isinstance(self._whole[cell], CellError)

    def _source(self, result: Cell, is_wrong: Callable[[Cell], bool]) -> Cell:
        sources = Graph(self.book, [result], self.graph.inputs).cells
        return next(filter(is_wrong, sources), result)

    def _inputs_as_saved(self) -> dict[Cell, Value]:
        """A blank counts as 0, and a formula that was saved without a value is calculated."""
        book = self.book
        values = {cell: book.saved(cell) for cell in self.inputs}
        values |= recalculated(book, filter(book.formula, self.inputs), book.lacks_result, {})
        return {cell: 0.0 if values[cell] in (None, "") else values[cell] for cell in self.inputs}

    def _refuse_unsupported(self) -> None:
        book, graph = self.book, self.graph
        for cell, value in self._saved_inputs.items():
            if isinstance(value, str | bool):
                raise Unsupported(messages.not_a_number(cell, value))
        if book.source.rounds_as_displayed:
            raise Unsupported(messages.ROUNDS_AS_DISPLAYED)
        for cell in graph.circular:
            if cell in self._varying:
                raise Unsupported(messages.circular(cell))
        for cell in graph.formulas():
            if cell not in graph.certain:
                continue
            if random := book.functions(cell) & RANDOM:
                raise Unsupported(messages.random(cell, min(random)))
            if cell in self._varying and not is_calculable(book, cell):
                raise Unsupported(self._why_not_calculable(cell))

    def _why_not_calculable(self, cell: Cell) -> Text:
        formula = self.book.formulas(cell.sheet)[cell]
        if formula.is_data_table:
            return messages.data_table(cell)
        if OUT_OF_REACH in self.book.words(cell):
            return messages.out_of_reach(cell)
        return messages.not_calculable(cell, formula.text)

    def _as_saved(self) -> Calculator:
        """Formulas that do not vary, and cannot be calculated here, keep their saved values."""
        book, graph = self.book, self.graph
        formulas = graph.formulas()
        steady = [c for c in formulas if c not in self._varying and book.has_result(c)]
        held = {cell for cell in formulas if not is_calculable(book, cell)}
        held |= {cell for cell in steady if book.functions(cell) & _CLOCK}
        for _ in range(2):
            calculated = [cell for cell in formulas if cell not in held]
            constants = set(graph.cells).difference(calculated)
            values = {cell: book.saved(cell) for cell in constants} | self._saved_inputs
            whole = Calculator(book, calculated, values)
            failed = {cell for cell in steady if whole[cell] in NOT_SUPPORTED} - held
            if not failed:
                break
            held |= failed
        if certain := [cell for cell in formulas if cell in held and cell in graph.certain]:
            self.notes.append(messages.held(certain))
        return whole

    def _check_against_saved(self, spoilt: set[Cell]) -> None:
        """`spoilt` are the cells that follow an error value in a changing cell."""
        book, whole = self.book, self._whole
        for cell in self.graph.formulas():
            matters = cell in self._varying or not book.has_result(cell)
            fails = whole[cell] in NOT_SUPPORTED and book.saved(cell) not in NOT_SUPPORTED
            if matters and fails and cell in self.graph.certain and cell not in spoilt:
                raise Unsupported(self._why_not_calculable(cell))
        calculated = [c for c in self.results if book.formula(c) and c.sheet in book.source.sheets]
        saved = [cell for cell in calculated if self._was_saved(cell)]
        if len(saved) < len(calculated):
            self.notes.append(messages.NOTHING_SAVED)
        differing = [
            c for c in saved if c not in spoilt and not agree(self.before[c], book.saved(c))
        ]
        for cell in differing:
            if not agree(self.before[cell], book.saved(cell), self._rounding(cell)):
                source = self._source(cell, self._differs)
                cells = [(c, book.saved(c), whole[c]) for c in dict.fromkeys([cell, source])]
                raise EstimationError(messages.not_reproduced(cells))

    def _was_saved(self, cell: Cell) -> bool:
        placeholder = self.book.may_be_placeholder(cell)
        return self.book.has_result(cell) and not (placeholder and self._whole[cell] != 0)

    def _differs(self, cell: Cell) -> bool:
        is_formula = cell not in self.graph.inputs and self.book.formula(cell) is not None
        return (
            is_formula
            and self._was_saved(cell)
            and not agree(self._whole[cell], self.book.saved(cell))
        )

    def _rounding(self, cell: Cell) -> float:
        """A result near zero keeps few digits, so it is measured against how much it can move."""
        point = np.array([v if isinstance(v, float) else 0.0 for v in self._saved_inputs.values()])
        points = np.vstack([point * (1 + 1e-2 * np.eye(len(point))), point])
        values = self._whole.tabulate(self.inputs, [cell], points)
        return 1e-9 * float(np.nan_to_num(np.abs(values - values[-1])).max())
