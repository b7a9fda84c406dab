"""The results that the macro left in a workbook."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.spreadsheet.grid import Area, Book, Grid
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results import bootstrap_result, vpa_sheet
from xlvpa.workbook.results.bootstrap_result import F_COLUMN, HEADER_ROW
from xlvpa.workbook.results.vpa_sheet import ESTIMATES_ROW, N_ROW, RETROSPECTIVE_ROWS

#: Differences below this share are not worth a word.
AGREEMENT = 1e-3


@dataclass(frozen=True, eq=False)
class Printed:
    """A block of old values, NaN where there is none, and the row at which it starts."""

    values: Floats
    top: int

    @property
    def rounding(self) -> float:
        """Half of the last digit, if the values were stored rounded."""
        known = self.values[np.isfinite(self.values)]
        exact = (digits for digits in range(5) if (known.round(digits) == known).all())
        return 0.5 * 10.0 ** -next(exact, 99) if known.size > 1 else 0.0

    def agrees(self, other: Floats) -> Flags:
        """Cell by cell, over as many years as `other` has."""
        gap = np.abs(self.values[:, : other.shape[1]] - other)
        return gap <= AGREEMENT * np.abs(other) + self.rounding

    @property
    def under_retrospective(self) -> Flags:
        """The cells that mode 5 writes its rows of biomass over."""
        rows = np.isin(self.top + np.arange(len(self.values)), RETROSPECTIVE_ROWS)
        return np.broadcast_to(rows[:, None], self.values.shape)


@dataclass(frozen=True, eq=False)
class OldResults:
    #: N and biomass have a column for the next year.
    N: Printed
    biomass: Printed
    F: Printed
    #: One row: SSQ, then each q.
    estimates: Printed
    log_cpue: Floats
    #: How many numbers lie outside the tables of the present ages, years and fleets.
    leftovers: int


def read_old_results(book: Book, layout: Layout) -> OldResults | None:
    grid = book.find(vpa_sheet.SHEET)
    if grid is None:
        return None
    ages, years = layout.ages, layout.years

    def block(area: Area) -> Printed:
        return Printed(read_numbers(grid, area).values, area.top)

    rows = (vpa_sheet.cpue_row(ages, fleet) for fleet in range(1, layout.cpue_fleets + 1))
    N, biomass, _ = vpa_sheet.tables(ages, years + 1)
    old = OldResults(
        N=block(N),
        biomass=block(biomass),
        F=block(vpa_sheet.tables(ages, years)[2]),
        estimates=block(Area(ESTIMATES_ROW, 1, ESTIMATES_ROW, 1 + layout.cpue_fleets)),
        log_cpue=np.array([block(Area(row, 2, row, years + 1)).values[0] for row in rows]),
        leftovers=_leftovers(grid, layout),
    )
    return None if np.isnan(old.N.values).all() and np.isnan(old.F.values).all() else old


def _leftovers(grid: Grid, layout: Layout) -> int:
    last_row = max(vpa_sheet.cpue_row(layout.ages, layout.fleets) + 1, RETROSPECTIVE_ROWS[-1])
    return sum(
        isinstance(value, float) and row >= N_ROW and (row > last_row or column > layout.years + 2)
        for row, column, value in grid.filled()
    )


def old_replicates(book: Book) -> Floats:
    """The terminal F of each replicate in `BootstrapResult`."""
    grid = book.find(bootstrap_result.SHEET)
    if grid is None or grid.height <= HEADER_ROW:
        return np.empty(0)
    values = read_numbers(grid, Area(HEADER_ROW + 1, F_COLUMN, grid.height, F_COLUMN)).values
    return values[np.isfinite(values)]
