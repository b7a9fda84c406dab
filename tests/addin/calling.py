"""Calling a cell function with no host."""

from dataclasses import dataclass, field

import numpy as np

from xlvpa.addin.functions.catalogue import Failure, evaluate
from xlvpa.addin.functions.declaration import Given
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.page import written


@dataclass
class Workbook:
    grids: list[Grid] = field(default_factory=list)
    reads: int = 0

    @staticmethod
    def of(pages):
        return Workbook([page.grid() for page in pages])

    def put(self, sheet, row, column, value):
        next(grid for grid in self.grids if grid.name == sheet).rows[row - 1][column - 1] = value

    @property
    def sheet_names(self):
        return [grid.name for grid in self.grids]

    def read(self, names):
        self.reads += 1
        return [grid for grid in self.grids if grid.name in names]


def cells(rows, top=2, left=2, formula=""):
    """A range on the sheet `s`, at B2 unless told."""
    return Given([[written(value) for value in row] for row in rows], "s", top, left, formula)


def _given(argument):
    if argument is None or isinstance(argument, Given):
        return argument
    if isinstance(argument, dict):
        return cells(argument.items())
    return (
        cells(argument) if isinstance(argument, list | np.ndarray) else Given([[written(argument)]])
    )


def call(name, *arguments, book=None):
    """None skips an argument, a list is a range, and a dict is a range of settings."""
    return evaluate(name, list(map(_given, arguments)), book or Workbook())


def reason(name, *arguments, book=None, error="#VALUE!"):
    result = call(name, *arguments, book=book)
    assert isinstance(result, Failure), result
    assert result.error == error, result
    assert "did not expect" not in result.reason
    return result.reason
