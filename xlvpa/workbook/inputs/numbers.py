"""Reading numbers from known cells, with a named fault for each cell that will not do."""

import math
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.options import Kind
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid, address
from xlvpa.tables.typed import is_missing, to_number

VARIANCE_REMEDY = Text(
    "Give the variance of the log, above 0, or set B10 of 'model_info' to 1 (equal weights).",
    "対数値の分散（0 より大きい値）を入力するか、'model_info' の B10 を 1（重みなし）に"
    "してください。",
)


@dataclass(frozen=True)
class Numbers:
    """A rectangle of a sheet. `values` is NaN wherever a cell holds no number."""

    grid: Grid
    area: Area
    values: Floats
    #: Blank, or a mark such as NA.
    missing: Flags
    #: Nothing at all.
    blank: Flags

    @property
    def unreadable(self) -> Flags:
        return np.isnan(self.values) & ~self.missing

    def faults(self, bad: Flags, remedy: Text) -> list[Problem]:
        if not bad.any():
            return []
        cells = np.add(np.argwhere(bad), (self.area.top, self.area.left))
        return self.grid.problems(cells.tolist(), remedy)


def read_numbers(grid: Grid, area: Area) -> Numbers:
    shape = area.height, area.width
    values, missing = np.full(shape, np.nan), np.ones(shape, dtype=bool)
    blank = missing.copy()
    for row, line in enumerate(grid.rows[area.top - 1 : area.bottom]):
        cells = line[area.left - 1 : area.right]
        if all(cell is None for cell in cells):
            continue
        missing[row, : len(cells)] = blank[row, : len(cells)] = False
        numbers: list[float | None] = []
        for column, cell in enumerate(cells):
            numbers.append(cell if type(cell) is float and math.isfinite(cell) else to_number(cell))
            if numbers[-1] is None:
                value = grid[area.top + row, area.left + column]
                missing[row, column], blank[row, column] = is_missing(value), value is None
        values[row, : len(cells)] = numbers
    return Numbers(grid, area, values, missing, blank)


def read_cell(
    grid: Grid, cell: tuple[int, int], kind: Kind, meaning: Text, labelled: float | None = None
) -> float:
    """The number in one cell, which must be of this kind. `labelled` is what it says as a label."""
    try:
        return kind.convert(to_number(grid[cell]) if labelled is None else labelled)
    except (ValueError, TypeError):
        remedy = Text(
            f"Give {meaning.en} there: {kind.expects.en}.",
            f"{meaning.ja}として、{kind.expects.ja}を入力してください。",
        )
        raise InputError(grid.problem(*cell, remedy)) from None


def empty_area(grid: Grid, area: Area, remedy: Text, problems: Problems) -> None:
    """One problem for a whole empty range, in place of one for each of its cells."""
    where = grid.place(area)
    words = Text(f"{where} is empty. ", f"{where} が空欄です。") + remedy
    problems.add(Problem(words, grid.name, address(area.top, area.left)))


def marked(values: Floats) -> list[list[float | str]]:
    """A table with NA for each gap, to show that the cell was not simply forgotten."""
    return [["NA" if math.isnan(x) else x for x in row] for row in np.atleast_2d(values).tolist()]
