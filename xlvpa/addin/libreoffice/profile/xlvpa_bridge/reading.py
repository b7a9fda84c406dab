"""Finding things in a Calc document, and its cells as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import uno
from com.sun.star.lang import Locale

_FORMULA_CELLS = 16
_ENGLISH = Locale("en", "US", "")
_MOST_ERRORS_NAMED = 100
#: Calc's numbers for its error values.
ERRORS = {"#N/A": 32767, "#VALUE!": 519, "#NUM!": 503, "#DIV/0!": 532, "#REF!": 524, "#NAME?": 525}


def service(name: str) -> Any:
    context = uno.getComponentContext()
    return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)


def is_calc(document: Any) -> bool:
    return hasattr(document, "Sheets")


def cells_at(sheet: Any, area: Any) -> Any:
    top, left, bottom, right = area
    return sheet.getCellRangeByPosition(left - 1, top - 1, right - 1, bottom - 1)


def format_key(document: Any, pattern: str) -> int:
    formats = document.getNumberFormats()
    if pattern == "General":
        return 0
    key = formats.queryKey(pattern, _ENGLISH, False)
    return formats.addNew(pattern, _ENGLISH) if key < 0 else key


def _last_used(sheet: Any) -> tuple[int, int]:
    cursor = sheet.createCursor()
    cursor.gotoEndOfUsedArea(False)
    return cursor.RangeAddress.EndRow, cursor.RangeAddress.EndColumn


def values(cells: Any) -> list[list[Any]]:
    """An empty cell is None, and an error value is its name in a list."""
    names = {number: name for name, number in ERRORS.items()}
    rows, errors = [], 0
    for row, line in enumerate(cells.getDataArray()):
        rows.append([None if value == "" else value for value in line])
        if None not in line:
            continue
        for column in (at for at, value in enumerate(line) if value is None):
            errors += 1
            known = errors <= _MOST_ERRORS_NAMED and cells.getCellByPosition(column, row).getError()
            rows[-1][column] = [names.get(known, "#VALUE!")]
    return rows


def sheet_values(sheet: Any, masked: Any = ()) -> list[list[Any]]:
    """From A1. The `masked` cells are not read, and count as #REF!."""
    bottom, right = _last_used(sheet)
    whole = sheet.getCellRangeByPosition(0, 0, right, bottom)
    if not masked:
        return values(whole)
    rows: list[list[Any]] = [[["#REF!"]] * (right + 1) for _ in range(bottom + 1)]
    rest = whole.queryIntersection(whole.RangeAddress)
    rest.removeRangeAddresses(tuple(masked))
    for part in rest:
        at = part.RangeAddress
        for row, line in enumerate(values(part), start=at.StartRow):
            rows[row][at.StartColumn : at.EndColumn + 1] = line
    return rows


def formulas(sheet: Any) -> Iterator[tuple[int, int, str]]:
    """Row and column from 1, and text. Every cell of an array formula has it."""
    for part in sheet.queryContentCells(_FORMULA_CELLS):
        at = part.RangeAddress
        for row, line in enumerate(part.getFormulaArray(), start=at.StartRow + 1):
            for column, text in enumerate(line, start=at.StartColumn + 1):
                yield row, column, text[1:-1] if text.startswith("{") else text


def argument(given: Any) -> dict[str, Any]:
    if not hasattr(given, "RangeAddress"):
        rows = given if isinstance(given, tuple) else ((given,),)
        rows = rows if isinstance(rows[0], tuple) else (rows,)
        return {"rows": [[None if value == "" else value for value in row] for row in rows]}
    sheet, at = given.Spreadsheet, given.RangeAddress
    if at.EndRow - at.StartRow + 1 == sheet.Rows.Count:
        given = sheet.getCellRangeByPosition(at.StartColumn, 0, at.EndColumn, _last_used(sheet)[0])
    table = values(given)
    single = len(table) == len(table[0]) == 1
    return {
        "rows": table,
        "sheet": sheet.Name,
        "top": at.StartRow + 1,
        "left": at.StartColumn + 1,
        "formula": given.getCellByPosition(0, 0).Formula if single else "",
    }
