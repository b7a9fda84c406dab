"""A formula with names, table columns and implied cells replaced by plain ranges."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import Token, function_name, range_on, shifted, tokens
from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.read.source import ExcelTable, Source

Word = Token | Range

NAME_DEPTH = 10
#: Stands for a reference that cannot be followed, such as one to another workbook.
OUT_OF_REACH = Token("error", "#REF!")
# Outside an array formula, these take from a range only the cell in the formula's row or column.
_ONE_VALUE_FUNCTIONS = {
    *("ABS", "EXP", "LN", "LOG", "LOG10", "POWER", "SQRT", "IF", "IFERROR", "ISERROR", "ISBLANK"),
    *("ISNUMBER", "INT", "MOD", "ROUND", "ROUNDUP", "ROUNDDOWN", "SIN", "COS", "TAN", "ATAN"),
    *("FACT", "GAMMALN", "NORMDIST", "NORM.DIST", "NORMSDIST", "POISSON", "BINOMDIST", "SIGN"),
}


def resolved(words: Iterable[Token], cell: Cell, source: Source, is_array: bool) -> list[Word]:
    spelt = list(_spelt_out(words, cell, source, NAME_DEPTH))
    return spelt if is_array else list(_intersected(spelt, cell))


def _spelt_out(words: Iterable[Token], cell: Cell, source: Source, depth: int) -> Iterator[Word]:
    names = source.names()
    for word in words:
        sheet = names.actual_sheet(word.sheet or "") if word.prefix else cell.sheet
        if word.kind == "range":
            yield range_on(sheet, word.text) if sheet else OUT_OF_REACH
        elif word.kind == "error":
            yield word._replace(prefix="")
        elif word.kind == "name" and sheet is None and word.sheet != "[0]":
            yield OUT_OF_REACH
        elif word.kind == "name" and depth and (meaning := names.find(word.text, sheet)):
            # A relative reference in a name is stored as it reads from A1.
            moved = (shifted(part, cell.row - 1, cell.column - 1) for part in tokens(meaning))
            inner = list(_spelt_out(moved, cell, source, depth - 1))
            yield from (
                inner if len(inner) == 1 else [Token("sign", "("), *inner, Token("sign", ")")]
            )
        elif word.kind == "table" or (word.kind == "name" and word.text.lower() in source.tables()):
            yield _table_cells(word.text, cell, source.tables())
        elif word.kind == "function":
            yield Token("function", function_name(word))
        else:
            yield word


def _table_cells(text: str, cell: Cell, tables: Mapping[str, ExcelTable]) -> Word:
    """The cells meant by `Catch[age]`, `Catch[[a]:[b]]` or `Catch[[#This Row],[age]]`."""
    table = tables.get(text.partition("[")[0].lower())
    parts = [part.lower() for part in re.findall(r"\[([^\[\]]+)\]", text)]
    headers = [re.sub("'(.)", r"\1", part) for part in parts if part not in ("#this row", "#data")]
    if table is None or not set(headers) <= set(table.headers):
        return OUT_OF_REACH
    area = table.body.area
    if columns := [area.left + table.headers.index(header) for header in headers]:
        area = replace(area, left=min(columns), right=max(columns))
    if "#this row" in parts:
        area = replace(area, top=cell.row, bottom=cell.row)
    return Range(table.body.sheet, area)


def _intersected(words: list[Word], cell: Cell) -> Iterator[Word]:
    """Excel's implicit intersection, by which `=weight*N` works on named rows."""
    takes_ranges: list[bool] = []
    function = ""
    for word in words:
        if isinstance(word, Range):
            yield word if word.size == 1 or any(takes_ranges) else _in_line(word, cell)
            continue
        if word.text == "(":
            takes_ranges.append(bool(function) and function not in _ONE_VALUE_FUNCTIONS)
        elif word.text == ")":
            takes_ranges = takes_ranges[:-1]
        function = word.text if word.kind == "function" else ""
        yield word


def _in_line(cells: Range, cell: Cell) -> Word:
    row = cells.area.top if cells.shape[0] == 1 else cell.row
    column = cells.area.left if cells.shape[1] == 1 else cell.column
    if Cell(cells.sheet, row, column) not in cells:
        return Token("error", "#VALUE!")
    return Range(cells.sheet, Area.cell(row, column))
