"""What passes between our VBA and Python, and Excel's values as ours."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta
from typing import Any

from xlvpa.addin.functions.declaration import Rows
from xlvpa.spreadsheet.grid import CellError, Value

#: Begins an answer that VBA turns into an error value. The error's number and reason follow.
MARKER = "#xlvpa error "
#: Begins an answer that asks for the call again, with the sheets whose numbers follow.
WANTS_SHEETS = "#xlvpa sheets"
UDF_MODULE, ENTRY_MODULE = "xlvpa.addin.udfs", "xlvpa.addin.excel.entry"
ADDIN_NAME = "xlvpa.xlam"
#: xlwings' AppleScript under our own name, so that removing it breaks no other add-in.
MAC_SCRIPT = "xlvpa.applescript"
ERROR_NUMBERS = {
    **{"#NULL!": 2000, "#DIV/0!": 2007, "#VALUE!": 2015, "#REF!": 2023, "#NAME?": 2029},
    **{"#NUM!": 2036, "#N/A": 2042, "#SPILL!": 2045, "#CALC!": 2050},
}
_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}
_COM_ERROR_BASE = -2146828288
_DAY_ZERO = datetime(1899, 12, 30)


def rows_of(values: Sequence[Sequence[Any]]) -> Rows:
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
