"""The values of a workbook that is open in Excel, as xlwings or VBA hands them over."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any

from xlvpa.spreadsheet.grid import Book, CellError, Grid, Value

_Rows = Sequence[Sequence[Value]]
ERROR_NUMBERS = {
    **{"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029},
    **{"#NUM!": 2036, "#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050},
}
_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}
_COM_ERROR_BASE = -2146828288
_DAY_ZERO = datetime(1899, 12, 30)


def rows_of(values: Sequence[Sequence[Any]]) -> _Rows:
    return [[v if v is None or type(v) is float else _value(v) for v in row] for row in values]


def _value(value: Any) -> Value:
    if isinstance(value, str):
        return CellError(value) if value in ERROR_NUMBERS else value or None
    if isinstance(value, bool):
        return value
    if isinstance(value, int) and 0 <= value - _COM_ERROR_BASE < 2**16:
        return CellError(_ERROR_NAMES.get(value - _COM_ERROR_BASE, "#VALUE!"))
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime(*value.timetuple()[:3])
        return (moment.replace(tzinfo=None) - _DAY_ZERO) / timedelta(days=1)
    return float(value)


def trimmed(rows: _Rows) -> _Rows:
    """Without the blanks at the right and the foot, which a file's reader would not see either."""
    kept = [list(row) for row in rows]
    for row in kept:
        while row and row[-1] is None:
            row.pop()
    while kept and not kept[-1]:
        kept.pop()
    return kept


def from_corner(sheet: Any) -> Any:
    last = sheet.used_range.last_cell
    return sheet.range((1, 1), (max(last.row, 2), max(last.column, 2)))


def read_sheet(sheet: Any) -> Grid:
    values = from_corner(sheet).options(ndim=2, err_to_str=True).value
    return Grid(sheet.name, trimmed(rows_of(values)))


def read_live_book(book: Any) -> Book:
    return Book({sheet.name: partial(read_sheet, sheet) for sheet in book.sheets})
