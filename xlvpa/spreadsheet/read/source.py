"""What the reader of any format hands on: cells at their addresses, within a size limit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from xlvpa.core import limits
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value, address

#: Stands in a cell whose formula has no saved value, unless it can be evaluated.
UNCALCULATED = CellError("#UNCALCULATED!")
_ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def binary_error(code: int) -> CellError:
    """An error value as .xls and .xlsb number them."""
    return CellError(_ERROR_CODES.get(code, "#N/A"))


class StoredFormula(NamedTuple):
    """A formula in Excel's notation, without its `=`."""

    text: str
    #: The cell that the text was written for; a shared formula serves others too.
    origin: Cell
    #: The cells that an array formula or a data table fills.
    area: Area | None = None
    is_data_table: bool = False


class Cells:
    """One sheet while it is being read."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows: dict[int, list[Value]] = {}
        #: An array formula is listed under each of its cells.
        self.formulas: dict[Cell, StoredFormula] = {}
        #: The formulas that were saved without a value.
        self.unsaved: list[Cell] = []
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

    def set_formula(self, cell: Cell, formula: StoredFormula, *, is_saved: bool) -> None:
        filled = [cell]
        if formula.area:
            refuse_vast(self.name, formula.area.bottom, formula.area.right)
            filled = Range(self.name, formula.area).cells()
        for place in filled:
            if formula.text:
                self.formulas[place] = formula
            if not is_saved:
                self.set(place.row, place.column, UNCALCULATED)
                self.unsaved.append(place)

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
class Names:
    """Defined names: formulas by sheet (None for the whole workbook) and lower-case name.

    A formula is None where the file holds it in a form that only a spreadsheet program reads.
    """

    sheets: tuple[str, ...]
    formulas: dict[tuple[str | None, str], str | None]

    def find(self, name: str, sheet: str | None) -> str | None:
        key = name.lower()
        return self.formulas.get((sheet, key), self.formulas.get((None, key)))

    def actual_sheet(self, name: str) -> str | None:
        """Formulas may spell a sheet's name in another case."""
        if name in self.sheets:
            return name
        return next((sheet for sheet in self.sheets if sheet.lower() == name.lower()), None)


class ExcelTable(NamedTuple):
    """A range formatted as a table, whose columns formulas name by their (lower-case) headers."""

    body: Range
    headers: list[str]


class Source(NamedTuple):
    """An opened workbook. Each part is read only when its function is called."""

    path: Path
    sheets: Mapping[str, Callable[[], Cells]]
    names: Callable[[], Names]
    tables: Callable[[], Mapping[str, ExcelTable]] = dict
    #: Programs that cannot calculate ask Excel to, and may save 0 for each formula.
    awaits_calculation: bool = False
    rounds_as_displayed: bool = False
    #: An ordinary .xlsx (not Strict Open XML), which can be copied with its formulas.
    is_editable: bool = False
