"""Tables kept as a list, with a row for each year and age."""

from collections import defaultdict
from collections.abc import Iterator

from xlvpa.convert.search.sheet import Sheet, Title, is_words
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.tables.typed import Age, age_labels, to_year, years_in_full
from xlvpa.tables.view import Cell, View
from xlvpa.tables.words import heads_ages, heads_years, plain, says_other_axis


def listed_tables(sheet: Sheet) -> Iterator[AgeYearTable]:
    for row in range(1, sheet.grid.height + 1):
        headers = {
            column: plain(value)
            for column, value in sheet.rows.filled(row)
            if isinstance(value, str)
        }
        year = next((column for column, text in headers.items() if heads_years(text)), 0)
        age = next((column for column, text in headers.items() if heads_ages(text)), 0)
        if year and age:
            yield from _under(sheet, row, year, age, [c for c in headers if c not in (year, age)])


def _labelled_rows(
    view: View, header: int, years: int, ages: int
) -> Iterator[tuple[int, int, Age]]:
    """Each row that has a year and an age. A year serves the blank cells under it."""
    below, year = range(header + 1, view.count + 1), None
    labels = years_in_full(view.values_at(years, below)), age_labels(view.values_at(ages, below))
    for row, label, age in zip(below, *labels, strict=True):
        year = year if label is None else to_year(label)
        if year and age:
            yield row, year, age


def _under(
    sheet: Sheet, header: int, years: int, ages: int, rest: list[int]
) -> Iterator[AgeYearTable]:
    grid = sheet.grid
    # Columns of words, such as the fleet, tell apart the tables that share the list.
    keys = [column for column in rest if is_words(grid[header + 1, column])]
    # A code such as C names the quantity only where no header does: fleet C is not the catch.
    prefixes = {
        column: f"{name} " if len(rest) > len(keys) + 1 or says_other_axis(name) else ""
        for column in keys
        if (name := str(grid[header, column]))
    }
    groups: dict[tuple[str, ...], dict[tuple[int, int], int]] = defaultdict(dict)
    plus = False
    for row, year, age in _labelled_rows(sheet.rows, header, years, ages):
        group = groups[tuple(f"{prefixes[c]}{grid[row, c]}" for c in keys if grid[row, c])]
        if (age[0], year) in group:
            return  # records of single fish or of months, which would have to be summed
        group[age[0], year], plus = row, plus or age[1]
    for key, rows in groups.items():
        for column in rest:
            if column not in keys and (title := sheet.title_at(header, column)):
                cells: dict[tuple[int, int], Cell] = {at: (r, column) for at, r in rows.items()}
                titles = [title, *(Title(text, title.cell) for text in key)]
                yield AgeYearTable(sheet, cells, header, 0, plus, ages_marked=True, titles=titles)
