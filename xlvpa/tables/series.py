"""Series by year, such as indices and effort, with the years across or down."""

from collections.abc import Sequence

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.totals import is_total_of
from xlvpa.spreadsheet.grid import Grid
from xlvpa.tables.by_year import YearTable, find_years
from xlvpa.tables.labelled import LabelledCells, cells_under
from xlvpa.tables.typed import is_datum, to_number


def find_series(grid: Grid, expected: Sequence[int] = ()) -> LabelledCells | None:
    """A line for each series, with its name; None if no years head them."""
    if (table := find_years(grid, expected)) is None:
        return None
    table.refuse_strays(place_of_names(table, table.margin))
    return cells_under(table, series_lines(table))


def series_lines(table: YearTable) -> list[int]:
    plain = [line for line in table.lines if not table.is_summary(line)]
    # A CPUE may well be called "total" without being the total of the other rows.
    parts = _numbers(table, plain)
    return [x for x in table.lines if x in plain or not is_total_of(_numbers(table, [x])[0], parts)]


def place_of_names(table: YearTable, places: Sequence[int]) -> int:
    """Numbers just before the years are names only if they are whole, and head no odd year."""
    for place in places:
        labels = [x for x in table.view.values_at(place, table.lines) if x is not None]
        numbered = place == 1 and not any((to_number(label) or 0) % 1 for label in labels)
        if not all(map(is_datum, labels)) or (numbered and not table.heads_a_year(place)):
            return place
    return 0


def _numbers(table: YearTable, lines: Sequence[int]) -> Floats:
    rows = [list(map(to_number, table.values(line))) for line in lines]
    return np.array(rows, dtype=float).reshape(-1, len(table.years))
