"""The one table of cell functions, and a call of any of them from either host."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.addin.functions import call_status
from xlvpa.addin.functions.analysis_functions import analysis_function
from xlvpa.addin.functions.declaration import Caller, Function, Given, Rows, Shown
from xlvpa.addin.functions.fit_functions import FIT_FUNCTIONS
from xlvpa.addin.functions.step_functions import STEP_FUNCTIONS
from xlvpa.analyses.catalogue import ANALYSES
from xlvpa.core.errors import EstimationError, InputError, XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Value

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


@dataclass(frozen=True)
class Failure:
    error: str
    reason: str


def evaluate(
    name: str,
    given: Sequence[Given | None],
    caller: Caller,
    book: str = "",
    doubt: Text | None = None,
) -> Rows | Failure:
    """A rectangle of numbers and text with "" for no value, or a failure. It raises no error.

    `given` has None for an argument that was left out, `book` tells the calling workbook from
    others that are open, and `doubt` is why the host could not make out the arguments.
    """
    try:
        if doubt:
            raise InputError(doubt)
        shown = _compute(FUNCTIONS[name], given, caller)
        if shown.rows not in ([], [[""]]):
            call_status.note(book, name, given, shown)
            return shown.rows
        error, why = NO_VALUE, Text.join((_NOTHING, *shown.warnings), " ", "")
    except XlvpaError as fault:
        error = NO_ESTIMATE if isinstance(fault, EstimationError) else BAD_INPUT
        why = Text.join((problem.text for problem in fault.problems), " ", "")
    # Anything else would reach the cell as a traceback in text, which ISERROR misses.
    except Exception as fault:
        error, why = BAD_INPUT, unexpected(fault)
    call_status.note(book, name, given, why)
    reason = str(why)[:_LONGEST_REASON]
    return [[reason]] if name == call_status.STATUS else Failure(error, reason)


def _compute(function: Function, given: Sequence[Given | None], caller: Caller) -> Shown:
    # A constant "" skips an argument. A blank cell does not: it may be input that was forgotten.
    arguments = {
        argument.name: one._replace(label=argument.name)
        for argument, one in zip(function.arguments, given, strict=False)
        if one is not None and not (one.blank and one.sheet is None)
    }
    with np.errstate(all="ignore"):
        shown = function.compute(arguments, caller)
    return shown._replace(rows=[_cells(row) for row in shown.rows if row])


def _cells(row: Sequence[Value]) -> list[Value]:
    return [x if isinstance(x, float) and math.isfinite(x) else _not_a_number(x) for x in row]


def _not_a_number(value: Value) -> Value:
    if value is None or isinstance(value, float):
        return ""
    return value if isinstance(value, bool) else str(value)
