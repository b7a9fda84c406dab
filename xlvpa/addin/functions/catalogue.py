"""The one table of cell functions, and a call of any of them from either host."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from xlvpa.addin.functions import call_status
from xlvpa.addin.functions.analysis_functions import analysis_function
from xlvpa.addin.functions.cached_fit import refits_rows
from xlvpa.addin.functions.declaration import Arguments, Function, Given, Rows, Shown
from xlvpa.addin.functions.fit_functions import FIT_FUNCTIONS
from xlvpa.addin.functions.step_functions import STEP_FUNCTIONS
from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.core.errors import EstimationError, InputError, XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, Value, loose
from xlvpa.workbook.results.pages import REPLICATE_SHEETS

FUNCTIONS = {
    function.name: function
    for function in (
        *FIT_FUNCTIONS,
        *STEP_FUNCTIONS,
        *(analysis_function(one, declared) for one in ANALYSES for declared in one.functions),
    )
}
BAD_INPUT, NO_ESTIMATE, NO_VALUE = "#VALUE!", "#NUM!", "#N/A"
_LONGEST_REASON = 2000
_NOTHING = Text("There is no such value for these data.", "このデータでは、この値は存在しません。")


class Caller(Protocol):
    """The workbook of the calling cell. It is read only if the arguments leave something to it."""

    def identity(self) -> str:
        """Tells it from the other workbooks that are open."""

    def sheet_names(self) -> Sequence[str]: ...

    def read(self, names: Sequence[str]) -> list[Grid]: ...


@dataclass(frozen=True)
class Call:
    name: str
    #: In order; None where an argument was left out.
    given: Sequence[Given | None]
    caller: Caller
    #: Why the host could not make out the arguments, if it could not.
    doubt: Text | None = None


@dataclass(frozen=True)
class Failure:
    error: str
    reason: str


class Interruption(BaseException):
    """Raised by a `Caller` that cannot answer yet. It passes through a call untouched."""


def evaluate(call: Call) -> Rows | Failure:
    """A rectangle of numbers and text with "" for no value, or a failure. It raises no error."""
    given = call.given[: max((n for n, one in enumerate(call.given, 1) if one), default=0)]
    try:
        shown = _compute(FUNCTIONS[call.name], call)
        rows = [[_cell(value) for value in row] for row in shown.rows if row] or [[""]]
        error, why = "", call_status.of(shown)
        if rows == [[""]]:
            error, why = NO_VALUE, Text.join((_NOTHING, *shown.warnings), " ", "")
    except XlvpaError as fault:
        error = NO_ESTIMATE if isinstance(fault, EstimationError) else BAD_INPUT
        why = Text.join((problem.text for problem in fault.problems), " ", "")
    # Anything else would reach the cell as a traceback in text, which ISERROR misses.
    except Exception as fault:
        error, why = BAD_INPUT, unexpected(fault)
    call_status.note(call.caller.identity(), call.name, given, None if error else rows, why)
    if not error:
        return rows
    reason = str(why)[:_LONGEST_REASON]
    return [[reason]] if call.name == call_status.STATUS else Failure(error, reason)


def _compute(function: Function, call: Call) -> Shown:
    if call.doubt:
        raise InputError(call.doubt)
    # A constant "" skips an argument. A blank cell does not: it may be input that was forgotten.
    arguments: Arguments = function.arrange(
        {
            argument.name: one
            for argument, one in zip(function.arguments, call.given, strict=False)
            if one is not None and not (one.blank and one.sheet is None)
        }
    )
    arguments = {name: replace(one, label=name) for name, one in arguments.items()}
    wanted = function.sheets(arguments, call.caller.sheet_names)
    grids = []
    if wanted is not None:
        names = tuple(call.caller.sheet_names())
        grids = call.caller.read(_present(tuple(wanted), names))
        rows = _present(REPLICATE_SHEETS, names) if function.resamples else []
        if rows and refits_rows(Book.of(grids)):
            grids = [*grids, *call.caller.read(rows)]
    with np.errstate(all="ignore"):
        return function.compute(arguments, Book.of(grids))


@lru_cache
def _present(wanted: tuple[str, ...], names: tuple[str, ...]) -> list[str]:
    spellings = set(map(loose, wanted))
    return [name for name in names if loose(name) in spellings]


def _cell(value: Value) -> Value:
    if isinstance(value, float):
        return value if math.isfinite(value) else ""
    return "" if value is None else value if isinstance(value, bool) else str(value)
