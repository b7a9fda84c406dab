"""A simulated stock, and ways of laying its tables out in a sheet."""

import numpy as np

from tests.stocks import simulate
from xlvpa.convert.search.finder import Range, find
from xlvpa.spreadsheet.grid import Book, Grid, position

STOCK, N, F = simulate(np.random.default_rng(3), ages=5, years=8)
CATCH = STOCK.catch.round()
WEIGHT = (STOCK.weight * 400 * np.random.default_rng(4).uniform(0.97, 1.03, N.shape)).round(1)
M = float(STOCK.M[0, 0])
YEARS = list(range(1995, 2003))
AGES = ["0歳", "1歳", "2歳", "3歳", "4歳以上"]
CPUE = (N.sum(axis=0) / 1000).round(2).tolist()
TITLE = "年齢別漁獲尾数"
BARE = [0, 1, 2, 3, 4]
SHARES = CATCH / CATCH.sum(axis=0)
YIELD = (CATCH * WEIGHT / 1000).round(1)


def across(values=CATCH, ages=AGES, years=YEARS, corner=None):
    body = np.asarray(values, dtype=object).tolist()
    return [[corner, *years], *([age, *row] for age, row in zip(ages, body, strict=True))]


def down(values=CATCH, ages=AGES, years=YEARS, corner=None):
    return flipped(across(values, ages, years, corner))


def flipped(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def with_totals(rows):
    body = [[*row, sum(row[1:])] for row in rows[1:]]
    return [[*rows[0], "合計"], *body, ["計", *np.sum([row[1:] for row in body], axis=0).tolist()]]


def sheet(name="Sheet1", /, **blocks):
    """Each keyword is an address, and holds a value or the rows that start there."""
    cells = {}
    for address, block in blocks.items():
        top, left = position(address)
        for row, values in enumerate(block if isinstance(block, list) else [[block]], top):
            for column, value in enumerate(values, left):
                if value is not None:
                    cells[row, column] = float(value) if isinstance(value, int | float) else value
    height, width = (max(cell[axis] for cell in cells) for axis in (0, 1))
    rows = [[cells.get((r + 1, c + 1)) for c in range(width)] for r in range(height)]
    return Grid(name, rows)


def search(*grids, ranges=()):
    return find(Book.of(grids), [Range.parse(text) for text in ranges])


def only(*grids, ranges=()):
    (found,) = search(*grids, ranges=ranges).stocks
    return found


def assert_is_catch(found, years=YEARS):
    assert list(found.catch.years) == years
    assert list(found.catch.ages) == BARE
    np.testing.assert_array_equal(found.catch.values, CATCH)


def save(path, *grids):
    import xlsxwriter

    path.parent.mkdir(parents=True, exist_ok=True)
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        for grid in grids:
            page = book.add_worksheet(grid.name)
            for row, column, value in grid.filled():
                page.write(row - 1, column - 1, value)
    return path
