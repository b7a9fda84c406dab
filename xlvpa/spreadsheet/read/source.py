"""What the reader of any format hands on: cells at their addresses, within a size limit."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from xlvpa.core import limits
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value, address

#: Stands in a cell whose formula has no saved value, unless it can be evaluated.
UNCALCULATED = CellError("#UNCALCULATED!")
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def binary_error(code: int) -> CellError:
    """An error value as .xls and .xlsb number them."""
    return CellError(_ERROR_CODES.get(code, "#N/A"))


class Cells:
    """One sheet while it is being read."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: dict[int, list[Value]] = {}
        #: The formulas that have no saved value, in Excel's syntax.
        self.formulas: dict[tuple[int, int], str] = {}
        #: The areas filled by those of them that are array formulas.
        self.arrays: list[Area] = []
        self._height = self._width = 0

    def set(self, row: int, column: int, value: Value) -> None:
        if value is None or value == "":
            return
        if row > self._height or column > self._width:
            self.reach(row, column)
        values = self.rows.setdefault(row, [])
        if column == len(values) + 1:
            values.append(value)
        else:
            values.extend([None] * (column - len(values)))
            values[column - 1] = value

    def set_formula(self, row: int, column: int, formula: str) -> None:
        self.set(row, column, UNCALCULATED)
        self.formulas[row, column] = formula

    def reach(self, row: int, column: int) -> None:
        """Refuse a sheet that a value in this cell makes too large."""
        self._height, self._width = max(self._height, row), max(self._width, column)
        refuse_vast(self.name, self._height, self._width)

    def grid(self) -> Grid:
        return Grid(self.name, [self.rows.get(row, ()) for row in range(1, self._height + 1)])


def refuse_vast(name: str, height: int, width: int) -> None:
    if height * width > limits.CELLS or height > limits.EXCEL_ROWS or width > limits.EXCEL_COLUMNS:
        corner = address(height, width)
        text = Text(
            f"'{name}' reaches as far as {corner}. xlvpa reads up to {limits.CELLS:,} cells from "
            "A1, within Excel's rows and columns. Delete any stray cells far from the data.",
            f"'{name}' の範囲が {corner} まで及んでいます。読み込めるのは Excel の行数・列数の"
            f"範囲内で、A1 から {limits.CELLS:,} セルまでです。データから離れた場所にある不要な"
            "セルを削除してください。",
        )
        raise InputError(Problem(text, name))


@dataclass(frozen=True)
class Name:
    """A defined name. `sheet` is its scope, or None for the whole workbook."""

    name: str
    sheet: str | None
    formula: str


@dataclass(frozen=True)
class Source:
    sheets: Mapping[str, Callable[[], Cells]]
    names: Sequence[Name] = field(default=())
