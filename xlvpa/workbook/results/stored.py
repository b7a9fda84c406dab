"""Reads back the results stored in a workbook, whether the old macro or xlvpa wrote them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, takewhile

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Flags, Floats
from xlvpa.spreadsheet.grid import Area, Book, Grid, loose
from xlvpa.tables.typed import to_age, to_number, to_year
from xlvpa.workbook.headline import SSB
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results import bootstrap_result, charted, vpa_sheet
from xlvpa.workbook.results.bootstrap_result import F_COLUMN, HEADER_ROW
from xlvpa.workbook.results.vpa_sheet import ESTIMATES_ROW, N_ROW, RETROSPECTIVE_ROWS

#: Differences below this share are not worth a word.
AGREEMENT = 1e-3
_TABLE = re.compile(r"n\((尾数|重量)\)(\(t\))?|ftotal|f-\d+")
_CPUE_ROW = re.compile(r"lncpue(obs|est)\.?")
_Q = re.compile(r"q-\d+")
_BY_YEAR = re.compile(r"\d+(-\d+\+?|-sum)?\((尾|t)\)")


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
    """None if `VPA` has no results where a stock of this layout would have them."""
    grid, ages, years = book.or_empty(vpa_sheet.SHEET), layout.ages, layout.years

    def block(area: Area) -> Printed:
        return Printed(read_numbers(grid, area).values, area.top)

    rows = (vpa_sheet.cpue_row(ages, fleet) for fleet in layout.with_cpue)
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
    grid = book.or_empty(bootstrap_result.SHEET)
    if grid.height <= HEADER_ROW:
        return np.empty(0)
    values = read_numbers(grid, Area(HEADER_ROW + 1, F_COLUMN, grid.height, F_COLUMN)).values
    return values[np.isfinite(values)]


def stored_labels(book: Book) -> tuple[list[int], list[int]]:
    """The ages and years of the tables in `VPA`; none if they are not at their addresses."""
    grid = book.or_empty(vpa_sheet.SHEET)
    ages = ages_below(grid, N_ROW)
    years = years_beside(grid, vpa_sheet.tables(len(ages), 0)[2].top - 1)
    return (
        (ages, years) if ages and years and years[:1] == years_beside(grid, N_ROW)[:1] else ([], [])
    )


def stored_ssb(book: Book, years: list[int]) -> Floats:
    """`VPA` has no spawning biomass, but the summary's first table does. NaN where it has none."""
    grid, stored = book.or_empty(charted.SUMMARY_SHEET), {}
    for row, column, label in grid.filled():
        named = str(label).startswith((SSB.label.en, SSB.label.ja))
        if named and grid[row, 1] in (terms.YEAR.en, terms.YEAR.ja):
            rows = takewhile(lambda below: to_number(grid[below, 1]) is not None, count(row + 1))
            stored = {to_number(grid[r, 1]): to_number(grid[r, column]) for r in rows}
            break
    return np.array([stored.get(year) for year in years], dtype=float)


def ages_below(grid: Grid, row: int) -> list[int]:
    labels = takewhile(bool, (to_age(grid[below, 1]) for below in count(row + 1)))
    return [label[0] for label in labels if label]


def years_beside(grid: Grid, row: int) -> list[int]:
    labels = (to_year(grid[row, column]) or to_number(grid[row, column]) for column in count(2))
    return [int(year or 0) for year in takewhile(lambda year: year is not None, labels)]


def macro_areas(grid: Grid) -> list[Area]:
    """Where the macro's output is on a sheet that has no record of it, by its labels."""
    if loose(grid.name) == "vpa":
        return list(_vpa_areas(grid))
    return list(_bootstrap_areas(grid)) if loose(grid.name) == "bootstrapresult" else []


def _label(grid: Grid, row: int, column: int) -> str:
    value = grid[row, column]
    return loose(value) if isinstance(value, str) else ""


def _vpa_areas(grid: Grid) -> Iterator[Area]:
    rows = range(1, grid.height + 1)
    tables = [
        Area(row, 1, row + len(ages_below(grid, row)), 1 + len(years_beside(grid, row)))
        for row in rows
        if _TABLE.fullmatch(_label(grid, row, 1))
    ]
    yield from tables
    widest = max((table.right for table in tables), default=0)
    for row in rows:
        label = _label(grid, row, 1)
        if _Q.fullmatch(label):
            yield Area(row, 1, row, 2)
        elif _CPUE_ROW.fullmatch(label):
            yield Area(row, 1, row, widest)
        elif label == "ssq":
            right = 1
            while _Q.fullmatch(_label(grid, row, right + 1)):
                right += 1
            yield Area(row, 1, row + 1, right)
        elif row in RETROSPECTIVE_ROWS and tables and not label:
            yield Area(row, 1, row, min(widest, 1 + len(years_beside(grid, row))))


def _bootstrap_areas(grid: Grid) -> Iterator[Area]:
    columns = range(1, grid.width + 1)
    by_year = [c for c in columns if _BY_YEAR.fullmatch(_label(grid, HEADER_ROW, c))]
    if not by_year:
        return
    bottom = HEADER_ROW
    while to_number(grid[bottom + 1, 1]) is not None:
        bottom += 1
    yield Area(HEADER_ROW, 1, bottom, by_year[0] - 1)
    for column in by_year:
        yield Area(HEADER_ROW, column, bottom, column)
