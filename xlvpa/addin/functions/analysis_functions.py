"""A cell function for each one that an analysis declares."""

from dataclasses import replace
from functools import partial
from typing import Any

from xlvpa.addin.functions.cache import cached, digest
from xlvpa.addin.functions.cached_fit import of_book, present, read_sheets
from xlvpa.addin.functions.declaration import (
    Argument,
    Arguments,
    Caller,
    Function,
    Given,
    RangeGrid,
    Shown,
    legal,
)
from xlvpa.addin.functions.ranges import read_keys
from xlvpa.analyses.declaration import Analysis, CellFunction
from xlvpa.analyses.dotted_keys import options_of
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.pages import outcome_cells
from xlvpa.analyses.request import make_request
from xlvpa.assessment.analysing import analysed
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, as_cell, option_called, unknown_key
from xlvpa.core.setting_keys import option_for
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, CellError
from xlvpa.spreadsheet.page import Formula
from xlvpa.tables.columns import InputTable
from xlvpa.workbook.inputs.job import INPUT_SHEETS

_OPTIONS = Argument(
    "options",
    "Two columns of names and values: further options, or settings of the VPA.",
    "名前と値の2列の範囲（その他のオプション、または VPA の設定）。",
)


def analysis_function(analysis: Analysis, declared: CellFunction) -> Function:
    options = {option.key: option for option in analysis.options}
    own = (_option_argument(options[key]) for key in declared.arguments)
    arguments = legal([*map(_table_argument, analysis.inputs), *own, _OPTIONS])
    compute = partial(_compute, analysis, declared, [argument.name for argument in arguments])
    return Function(declared.name, declared.help, analysis.title, arguments, compute)


def _table_argument(table: InputTable) -> Argument:
    keys = ", ".join(column.key for column in table.columns)
    return Argument(
        table.sheet,
        f"{table.title.en} (columns: {keys}). If left out, the sheet '{table.sheet}'.",
        f"{table.title.ja}（列: {keys}）。省略時はシート '{table.sheet}'。",
    )


def _option_argument(option: Option) -> Argument:
    usual = Text("", "")
    if option.default is not None:
        shown = as_cell(option.default)
        usual = Text(f" (usually {shown})", f"（既定値 {shown}）")
    label, expects = option.label, option.kind.expects
    words = f"{label.en}: {expects.en}{usual.en}.", f"{label.ja}。{expects.ja}{usual.ja}。"
    try:
        option.parse(0.0)
    except InputError:
        return Argument(option.key, *words)
    return Argument(option.key, *words, takes_zero=True)


def _compute(
    analysis: Analysis,
    declared: CellFunction,
    names: list[str],
    arguments: Arguments,
    caller: Caller,
) -> Shown:
    given = [arguments.get(name) for name in names]
    tables = {table.sheet: one for table, one in zip(analysis.inputs, given, strict=False) if one}
    book = _book(analysis, tables, caller)
    keys = read_keys(given[-1], partial(_option, analysis))
    for key, one in zip(declared.arguments, given[len(analysis.inputs) : -1], strict=True):
        if one is not None and not one.blank:
            keys[key] = _option_value(one)
    same = digest(analysis.command, tables, sorted(keys.items()), book=book)
    outcome = cached(same, lambda: _outcome(analysis, tables, keys, book))
    figures = [figure for figure in outcome.figures if figure.key not in declared.without]
    cells = outcome_cells(replace(outcome, figures=figures), declared.shows)
    rows = [[cell.value if isinstance(cell, Formula) else cell for cell in row] for row in cells]
    return Shown(rows, outcome.warnings, outcome.scope)


def _book(analysis: Analysis, tables: dict[str, Given], caller: Caller) -> Book:
    """The sheets that the ranges leave to it. If there are none, the call is not volatile."""
    absent = [table.sheet for table in analysis.inputs if table.sheet not in tables]
    wanted = (*absent, *(table.sheet for table in analysis.further_inputs), *INPUT_SHEETS)
    if tables and not present(wanted, tuple(caller.sheet_names)):
        return Book({})
    return read_sheets(caller, wanted, resamples=analysis.command == "project")


def _option(analysis: Analysis, key: str) -> Option:
    own = {option.key.lower(): option for option in options_of(analysis)}
    name = key.lower().removeprefix(f"{analysis.command}.")
    try:
        return option_called(name, own.values()) or replace(option_for(key), key=key)
    except InputError:
        raise InputError(unknown_key(key, own.values())) from None


def _option_value(given: Given) -> Any:
    for row, values in enumerate(given.rows):
        for column, value in enumerate(values):
            if isinstance(value, CellError):
                raise InputError(given.problem(row, column, terms.MEND_FORMULA))
    return given.setting


def _outcome(
    analysis: Analysis, tables: dict[str, Given], keys: dict[str, Any], book: Book
) -> Outcome:
    own = {option.key for option in options_of(analysis)}
    named = {_option(analysis, key).key: value for key, value in keys.items()}
    overrides = {key: value for key, value in named.items() if key not in own}
    request = make_request(
        analysis,
        book=book,
        tables={sheet: RangeGrid(given) for sheet, given in tables.items()},
        options={key: value for key, value in named.items() if key in own},
        study=lambda: of_book(book, overrides),
        seed=option_for("seed").parse(overrides.get("seed")),
    )
    outcome = analysed(request)
    if unused := [given.label for sheet, given in tables.items() if sheet not in request.found]:
        ignored = Text(
            f"The range {unused[0]} would not be used.", f"範囲 {unused[0]} が使われません。"
        )
        raise InputError(ignored, *outcome.warnings)
    return outcome
