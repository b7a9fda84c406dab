"""A chosen part of a workbook, calculated by ironcalc. No other module calls that engine."""

import math
import os
import sys
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import cache

import ironcalc
import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.spreadsheet.formulas.plain_ranges import OUT_OF_REACH
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import CellError, Value
from xlvpa.spreadsheet.read.source import UNCALCULATED

#: Errors that are the engine's rather than the sheet's: an unknown function, say.
NOT_SUPPORTED = tuple(map(CellError, ("#NAME?", "#ERROR!", "#N/IMPL!", "#CIRC!", "#SPILL!")))
RANDOM = {"RAND", "RANDBETWEEN", "RANDARRAY"}
_AGREEMENT = 1e-7


@contextmanager
def _silenced(stderr: bool) -> Iterator[None]:
    """Discard what ironcalc prints, which bypasses `sys.stdout` and would spoil `--json`."""
    with ExitStack() as undo:
        for number, stream in [(1, sys.stdout), (2, sys.stderr)][: 1 + stderr]:
            # Under pythonw there are no such streams.
            with suppress(OSError, AttributeError, ValueError):
                stream.flush()
                saved = os.dup(number)
                undo.callback(os.close, saved)
                undo.callback(os.dup2, saved, number)
                nowhere = os.open(os.devnull, os.O_WRONLY)
                undo.callback(os.close, nowhere)
                os.dup2(nowhere, number)
        yield


@contextmanager
def _guarded(*, stderr: bool = True) -> Iterator[None]:
    """Keep the engine's printing off the console, and turn its failures into a message."""
    try:
        with _silenced(stderr):
            yield
    except BaseException as error:
        # A panic in Rust is not an Exception, and its class cannot be imported.
        if (
            not isinstance(error, ironcalc.WorkbookError)
            and type(error).__name__ != "PanicException"
        ):
            raise
        raise EstimationError.saying(
            f"The formula engine failed on this workbook ({error}).",
            f"このブックの数式を計算できませんでした（{error}）。",
        ) from None


@cache
def _is_known(function: str) -> bool:
    """Asked in advance, since IFERROR would hide that the engine lacks a function."""
    with _guarded():
        model = ironcalc.create("book", "en", "UTC", "en")
        model.update_cell_with_formula(0, 1, 1, f"={function}()")
        model.evaluate()
        return model.get_cell_value(0, 1, 1) != "#NAME?"


def is_calculable(book: Workbook, cell: Cell) -> bool:
    """False where a formula's saved value is the only one that can be had or repeated."""
    functions = book.functions(cell)
    return not (
        book.formulas(cell.sheet)[cell].is_data_table
        or OUT_OF_REACH in book.words(cell)
        or functions & RANDOM
        or not all(map(_is_known, functions))
    )


def agree(ours: Value, saved: Value, slack: float = 0.0) -> bool:
    if isinstance(ours, float) and isinstance(saved, float):
        return math.isclose(ours, saved, rel_tol=_AGREEMENT, abs_tol=slack)
    if isinstance(ours, CellError) and isinstance(saved, CellError):
        return ours not in NOT_SUPPORTED
    blank = (None, "", 0.0)
    return ours == saved or (ours in blank and saved in blank)


class Calculator:
    """Holds these formulas and constants of the book, and nothing else, which makes it quick.

    Formulas should come in working order: the engine recurses along any chain that it meets.
    Those that are `as_written` have no name or implied cell to be spelt out.
    """

    def __init__(
        self,
        book: Workbook,
        formulas: Iterable[Cell],
        constants: Mapping[Cell, Value],
        as_written: Container[Cell] = (),
    ) -> None:
        self._book = book
        self._sheets = {sheet: number for number, sheet in enumerate(book.sheets)}
        with _guarded():
            self._model = ironcalc.create("book", "en", "UTC", "en")
            self._model.rename_sheet(0, book.sheets[0])
            for sheet in book.sheets[1:]:
                self._model.add_sheet(sheet)
            for cell in formulas:
                self._enter_formula(cell, cell in as_written)
        self.set(constants)

    def set(self, values: Mapping[Cell, Value]) -> None:
        """Put values in cells, and calculate."""
        with _guarded():
            for cell, value in values.items():
                self._enter_value(cell, value)
            self._model.evaluate()

    def __getitem__(self, cell: Cell) -> Value:
        place = self._place(cell)
        value = self._model.get_cell_value(*place)
        if isinstance(value, str) and "Error" in str(self._model.get_cell_type(*place)):
            return CellError(value)
        return value

    def tabulate(self, inputs: Sequence[Cell], results: Sequence[Cell], points: Floats) -> Floats:
        """The results for each row of values of the inputs; NaN where one is not a number."""
        model, table = self._model, np.full((len(points), len(results)), np.nan)
        targets, outputs = ([self._place(cell) for cell in cells] for cells in (inputs, results))
        # A long search is spent here, and its progress bar needs standard error.
        with _guarded(stderr=False):
            for row in np.flatnonzero(np.isfinite(points).all(axis=1)):
                for place, value in zip(targets, points[row].tolist(), strict=True):
                    model.update_cell_with_number(*place, value)
                model.evaluate()
                found = (model.get_cell_value(*place) for place in outputs)
                table[row] = [np.nan if isinstance(v, str) else float(v or 0) for v in found]
        return table

    def _place(self, cell: Cell) -> tuple[int, int, int]:
        return self._sheets[cell.sheet], cell.row, cell.column

    def _enter_value(self, cell: Cell, value: Value) -> None:
        place = self._place(cell)
        if isinstance(value, bool):
            self._model.update_cell_with_bool(*place, value)
        elif isinstance(value, float):
            self._model.update_cell_with_number(*place, value)
        elif isinstance(value, str):
            self._model.update_cell_with_text(*place, value)
        elif value is not None:
            code = "#NAME?" if value == UNCALCULATED else value.code
            self._model.update_cell_with_formula(*place, f"={code}")

    def _enter_formula(self, cell: Cell, as_written: bool) -> None:
        stored, place = self._book.formulas(cell.sheet)[cell], self._place(cell)
        text = "=" + (stored.text if as_written else "".join(map(str, self._book.words(cell))))
        if stored.area:
            if cell == stored.origin:
                height, width = Range(cell.sheet, stored.area).shape
                self._model.set_user_array_formula(*place, width, height, text)
        elif ":" in text:
            # As an array of one cell, a function such as LINEST cannot spill over its neighbours.
            self._model.set_user_array_formula(*place, 1, 1, text)
        else:
            self._model.update_cell_with_formula(*place, text)
