"""The cell functions as xlwings wants them. This is the module to name in its Import Functions."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import xlwings as xw

from xlvpa.addin.excel import wire
from xlvpa.addin.excel.host import windows_engine
from xlvpa.addin.excel.passed_book import PassedBook, Wanted
from xlvpa.addin.functions.catalogue import FUNCTIONS, Failure, evaluate
from xlvpa.addin.functions.declaration import Caller, Function, Given, brief
from xlvpa.core.text import speaking
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.read.live_excel import ERROR_NUMBERS, read_sheet, rows_of


@dataclass(frozen=True)
class _Live:
    """The calling workbook as the wrappers of Import Functions pass it: as an object."""

    workbook: Any

    @property
    def _book(self) -> Any:
        return xw.Book(impl=windows_engine().Book(self.workbook))

    @property
    def sheet_names(self) -> Sequence[str]:
        return [sheet.name for sheet in self._book.sheets]

    def read(self, names: Sequence[str]) -> list[Grid]:
        return [read_sheet(self._book.sheets[name]) for name in names]


def _given(values: Any, place: Any) -> Given | None:
    if values is None:
        return None
    if place is None:
        return Given(rows_of(values))
    sheet, top, left, formula, book = place
    return Given(rows_of(values), sheet, int(top), int(left), formula or "", book)


def _answer(name: str, values: Sequence[Any], context: Any) -> Any:
    caller: Caller
    if isinstance(context, tuple | list):
        language, book, places, *sheets = context
        caller = PassedBook(*sheets)
    else:
        language, book, places = None, "", [("", 1, 1, "", "")] * len(values)
        caller = _Live(context)
    with speaking(language):
        try:
            result = evaluate(name, list(map(_given, values, places)), caller, book)
        except Wanted as wanted:
            return [[str(wanted)]]
    if isinstance(result, Failure):
        return [[f"{wire.MARKER}{ERROR_NUMBERS[result.error]}: {result.reason}"]]
    return result


def _wrapper(function: Function) -> Callable[..., Any]:
    def wrapper(*values: Any) -> Any:
        *given, context = values
        # An older add-in knows fewer arguments, so xlwings has taken its context for a row.
        is_older = len(given) < len(function.arguments)
        return _answer(function.name, given, context[0] if is_older else context)

    names = [argument.name for argument in function.arguments] + ["context"]
    kind = inspect.Parameter.POSITIONAL_OR_KEYWORD
    signature = inspect.Signature([inspect.Parameter(name, kind, default=None) for name in names])
    # xlwings would take type hints for converters.
    vars(wrapper)["__signature__"], wrapper.__annotations__ = signature, {}
    wrapper.__name__, wrapper.__doc__ = function.name, brief(function.help)
    for argument in function.arguments:
        xw.arg(argument.name, ndim=2, err_to_str=True, doc=brief(argument.help))(wrapper)
    xw.arg("context", "raw", vba="Application.Caller.Worksheet.Parent")(wrapper)
    # The result is plain rows already, and xlwings would look at each cell again.
    xw.ret("raw")(wrapper)
    # Only Import Functions heeds this. Our own VBA decides call by call.
    return xw.func(category="xlvpa", volatile=function.may_read_sheets)(wrapper)


globals().update({name: _wrapper(function) for name, function in FUNCTIONS.items()})
