"""The calling workbook as our VBA passes it: nothing until asked, then plain values.

Excel makes a cell depend on every formula whose value its function reads. So a sheet with formulas
comes as the text of its cells, and only the formulas that are input are asked for.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from xlvpa.addin.excel import wire
from xlvpa.addin.functions.cache import cached, digest
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.declaration import Interruption
from xlvpa.core.arrays import Flags
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.footprint import covered, rectangles
from xlvpa.spreadsheet.grid import Area, CellError, Grid, loose
from xlvpa.spreadsheet.read.live_excel import rows_of, trimmed
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import data_input, model_info
from xlvpa.workbook.inputs.key_rows import key_rows

#: Stands for a formula that is not input, as a note in words would.
_UNREAD = "(formula)"
_NUMBER = re.compile(r"-?\d+(\.\d+)?(E[+-]\d+)?")
# Single steps read no sheet, and may well be input.
_RESULT = re.compile(
    "|".join(rf"{name}\(" for name, function in FUNCTIONS.items() if function.may_read_sheets),
    re.IGNORECASE,
)
_SHORTEST_TABLE = 3
_Table = tuple[tuple[Any, ...], ...]


class Wanted(Interruption):
    """Its text asks the VBA to call again with more of the workbook."""


@dataclass(frozen=True)
class PassedBook:
    sheet_names: Sequence[str]
    #: For each sheet that was asked for, its values, or else its `formulas`.
    tables: Sequence[Any] | None
    formulas: Sequence[Any] | None = None
    #: The address and the values of each block that was asked for.
    blocks: Sequence[tuple[str, Any]] | None = None
    #: The sheet of the calling cell.
    home: str = ""

    def read(self, names: Sequence[str]) -> list[Grid]:
        numbers = [self.sheet_names.index(name) + 1 for name in names]
        tables, grids, wanted = self._tables_with(numbers), [], []
        for name, number in zip(names, numbers, strict=True):
            if self.formulas and (texts := self.formulas[number - 1]):
                blocks = tuple(b for b in self.blocks or () if b[0].startswith(f"{number}!"))
                grid, areas = _sheet(name, texts, blocks, among_input=self.home in names)
                wanted += [f"{number}!{area}" for area in areas]
            else:
                grid = _plain_sheet(name, tables[number - 1])
            grids.append(grid)
        if wanted:
            raise Wanted(" ".join([wire.WANTS_CELLS, *(b[0] for b in self.blocks or ()), *wanted]))
        return grids

    def _tables_with(self, numbers: Sequence[int]) -> Sequence[Any]:
        """Each time, the VBA passes only the sheets that it was last asked for."""
        lists = (self.tables or (), self.formulas or ())
        passed = [n for sheets in lists for n, one in enumerate(sheets, 1) if one is not None]
        lacking = [number for number in numbers if number not in passed]
        if self.tables is not None and not lacking:
            return self.tables
        if self.tables is not None and self.formulas is None:
            # The add-in of 0.1 passes no formulas, and can be asked only once.
            raise InputError(wire.OUTDATED)
        raise Wanted(wire.WANTS_SHEETS + "".join(f" {number}" for number in passed + lacking))


def _plain_sheet(name: str, table: _Table) -> Grid:
    """Every cell that reads the workbook is passed the same values, so they are converted once."""
    return cached(digest(name, table), lambda: Grid(name, trimmed(rows_of(table))))


def _sheet(
    name: str, texts: _Table, blocks: Sequence[tuple[str, Any]], *, among_input: bool
) -> tuple[Grid, list[Area]]:
    """The sheet as far as it is known, and the blocks that are still to be read."""
    typed, is_formula, is_result = _typed(texts)
    rows, known = [list(row) for row in typed], np.zeros_like(is_formula)
    for cells, values in blocks:
        area = Area.parse(cells.partition("!")[2])
        known |= covered([area], *known.shape)
        lines = rows_of(values if isinstance(values, tuple) else [[values]])
        for row, line in enumerate(lines, start=area.top - 1):
            rows[row][area.left - 1 : area.right] = line
    filled = np.array(texts, dtype=object) != ""
    # Constants are read too, since their text has lost the last digits.
    wanted = ~is_formula | covered(_input_blocks(Grid(name, rows), filled), *known.shape)
    # A formula among the input would read its own result.
    circular = wanted & is_result & among_input
    for row, column in np.argwhere(circular).tolist():
        rows[row][column] = CellError("#REF!")
    return Grid(name, trimmed(rows)), rectangles(wanted & ~known & ~circular)


@lru_cache(maxsize=16)
def _typed(texts: _Table) -> tuple[Sequence[Sequence[Any]], Flags, Flags]:
    """The constants, which cells have formulas, and which of those read a workbook."""
    is_formula = np.array([[text.startswith("=") for text in row] for row in texts])
    is_result = is_formula.copy()
    rows: list[list[Any]] = [
        [float(text) if _NUMBER.fullmatch(text) else text or None for text in row] for row in texts
    ]
    for row, column in np.argwhere(is_formula).tolist():
        is_result[row, column] = bool(_RESULT.search(texts[row][column]))
        rows[row][column] = _UNREAD
    return rows, is_formula, is_result


def _input_blocks(grid: Grid, filled: Flags) -> Iterator[Area]:
    if loose(grid.name) == loose(data_input.SHEET):
        yield from _data_blocks(grid, filled)
    elif loose(grid.name) == loose(model_info.SHEET):
        rows = {*key_rows(grid).values(), *(cell.row for cell in model_info.MACRO_CELLS)}
        yield from (Area.cell(row, 2) for row in rows)
        # The name of a setting may be a formula too.
        yield from (Area.cell(r, 1) for r in range(1, grid.height + 1) if grid[r, 2] is not None)
    else:
        yield Area(1, 1, _last_line_of_tables(filled), _last_line_of_tables(filled.T))


def _data_blocks(grid: Grid, filled: Flags) -> Iterator[Area]:
    sizes = at.FIRST_YEAR, at.YEARS, at.M, at.FIRST_AGE, at.AGES, at.FLEETS, at.CPUE_FLEETS
    yield from (Area.cell(*cell) for cell in sizes)
    try:
        layout = data_input.read_layout(grid)
    except InputError:
        return
    yield replace(layout.weight, bottom=layout.weight.bottom + 1)
    # The reader also looks for a year or a fleet that the stated sizes leave out.
    beyond = [layout.catch(layout.fleets + 1)]
    for fleet in layout.every_fleet:
        catch = layout.catch(fleet)
        yield Area.cell(*layout.name(fleet))
        yield Area(layout.year_row(fleet), 1, catch.bottom, catch.right)
        if fleet <= layout.cpue_fleets:
            yield from (replace(layout.cpue(fleet), right=catch.right + 1), layout.variance(fleet))
        else:
            beyond.append(layout.cpue(fleet))
        beyond.append(replace(catch, left=catch.right + 1, right=catch.right + 1))
    for area in beyond:
        if 2 * filled[area.slices].sum() >= area.height * area.width:
            yield area


def _last_line_of_tables(filled: Flags) -> int:
    """A row of a table has several cells, or ends a run of several rows. Notes come after."""
    counts = filled.sum(axis=1)
    runs = np.convolve(counts > 0, np.ones(_SHORTEST_TABLE))[: len(counts)]
    lines = np.flatnonzero(np.maximum(counts, runs) >= _SHORTEST_TABLE)
    return int(lines[-1]) + 1 if len(lines) else len(counts)
