"""Values for formulas that were saved without one, as programs other than Excel often do."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import CellError, Value
from xlvpa.spreadsheet.read.source import UNCALCULATED, Cells, Source

# Errors that may be the evaluator's and not the sheet's: an unknown function, say.
_UNSUPPORTED = ("#NAME?", "#ERROR!", "#N/IMPL!", "#CIRC!", "#SPILL!")
_FUNCTION = re.compile(r"([^\W\d][\w.]*)\(")
_CATCHES_ERRORS = re.compile(r"\b(IFERROR|IS[A-Z]+|COUNT[A-Z]*|AGGREGATE|TYPE)\(", re.IGNORECASE)


@contextmanager
def silenced() -> Iterator[None]:
    """Discard what ironcalc prints, which bypasses `sys.stdout` and would spoil `--json`."""
    with ExitStack() as undo:
        for number, stream in ((1, sys.stdout), (2, sys.stderr)):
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


def evaluate(name: str, source: Source, cells: Callable[[str], Cells]) -> None:
    """Fill in the unsaved formulas of a sheet. What cannot be evaluated stays UNCALCULATED."""
    import ironcalc

    try:
        sheets = _needed_sheets(name, source, cells)
    except InputError:
        return
    with silenced():
        try:
            _calculate(partial(ironcalc.create, "book", "en", "UTC", "en"), sheets, source)
        except BaseException as error:
            # A panic in Rust is not an Exception.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise


def _calculate(new_model: Callable[[], Any], sheets: list[Cells], source: Source) -> None:
    model = _model(new_model(), sheets, source)
    model.evaluate()
    places = [(number, *place) for number, sheet in enumerate(sheets) for place in _unsaved(sheet)]
    formulas = {(n, *place): f for n, s in enumerate(sheets) for place, f in s.formulas.items()}
    catchers = [place for place, formula in formulas.items() if _CATCHES_ERRORS.search(formula)]
    # IFERROR(x, 0) would pass off our own failure to evaluate x as a 0.
    if catchers and (
        any(_result(model, *place) is UNCALCULATED for place in places)
        or _beyond_evaluator(new_model(), [formulas[place] for place in catchers])
    ):
        for place in catchers:
            model.update_cell_with_formula(*place, "=#NAME?")
        model.evaluate()
    for number, row, column in places:
        sheets[number].rows[row][column - 1] = _result(model, number, row, column)
    for sheet in sheets:
        sheet.formulas.clear()


def _beyond_evaluator(model: Any, formulas: list[str]) -> bool:
    """Whether any of these uses another workbook, a table or an unknown function."""
    text = re.sub('"[^"]*"', "", "\n".join(formulas))
    functions = sorted(set(_FUNCTION.findall(text)))
    for row, function in enumerate(functions, start=1):
        model.update_cell_with_formula(0, row, 1, f"={function}()")
    model.evaluate()
    rows = range(1, len(functions) + 1)
    return "[" in text or any(model.get_cell_value(0, row, 1) == "#NAME?" for row in rows)


def _needed_sheets(name: str, source: Source, cells: Callable[[str], Cells]) -> list[Cells]:
    """The sheet, and every other that its unsaved formulas could look at."""
    needed = [name]
    for title in needed:
        text = "\n".join(cells(title).formulas.values()).casefold()
        for _ in range(3):
            text += "".join(n.formula.casefold() for n in source.names if n.name.casefold() in text)
        anywhere = "indirect(" in text
        needed += [
            other
            for other in source.sheets
            if other not in needed and (anywhere or other.casefold().replace("'", "''") in text)
        ]
    return [cells(title) for title in needed]


def _unsaved(sheet: Cells) -> list[tuple[int, int]]:
    return [
        (row, column)
        for row, values in sheet.rows.items()
        for column, value in enumerate(values, start=1)
        if value is UNCALCULATED and sheet.formulas
    ]


def _model(model: Any, sheets: list[Cells], source: Source) -> Any:
    model.rename_sheet(0, sheets[0].name)
    for sheet in sheets[1:]:
        model.add_sheet(sheet.name)
    scopes = {None: None} | {sheet.name: number for number, sheet in enumerate(sheets)}
    for name in source.names:
        with suppress(Exception):
            model.new_defined_name(name.name, scopes[name.sheet], name.formula)
    for number, sheet in enumerate(sheets):
        _enter_values(model, number, sheet)
        _enter_formulas(model, number, sheet)
    return model


def _enter_values(model: Any, number: int, sheet: Cells) -> None:
    for row, values in sheet.rows.items():
        for column, value in enumerate(values, start=1):
            if isinstance(value, bool):
                model.update_cell_with_bool(number, row, column, value)
            elif isinstance(value, float):
                model.update_cell_with_number(number, row, column, value)
            elif isinstance(value, str):
                model.update_cell_with_text(number, row, column, value)
            elif value is not None:
                code = "#NAME?" if value is UNCALCULATED else value.code
                model.update_cell_with_formula(number, row, column, f"={code}")


def _enter_formulas(model: Any, number: int, sheet: Cells) -> None:
    arrays = {(area.top, area.left): area for area in sheet.arrays}
    for (row, column), formula in sheet.formulas.items():
        if formula == "=":
            continue
        if area := arrays.get((row, column)):
            width, height = area.right - area.left + 1, area.bottom - area.top + 1
            model.set_user_array_formula(number, row, column, width, height, formula)
        else:
            model.update_cell_with_formula(number, row, column, formula)


def _result(model: Any, number: int, row: int, column: int) -> Value:
    value = model.get_cell_value(number, row, column)
    if "Error" in str(model.get_cell_type(number, row, column)):
        return UNCALCULATED if value in _UNSUPPORTED else CellError(value)
    return UNCALCULATED if value is None else value
