"""Workbooks in the macro's layout with no labels at all, placed without help from xlvpa."""

import openpyxl

from tests.published import published
from xlvpa.spreadsheet.grid import Book, Grid, address, position

THESIS = published("watari2006")
AREA = THESIS["area_2_3"]
DATA, MODEL, BOOTSTRAP = "data input", "model_info", "bootstrap_data"


def across(row, column, values):
    return {address(row, column + step): value for step, value in enumerate(values)}


def table(row, column, rows):
    return {k: v for step, x in enumerate(rows) for k, v in across(row + step, column, x).items()}


def sheets_of(catches, log_cpues, weights=(), *, first_year=1994, first_age=1, m=THESIS["M"]):
    """The cells of each sheet by address."""
    ages, years = len(catches[0]), len(catches[0][0])
    data = {"B4": first_year, "D4": years, "F4": m, "B6": first_age, "D6": ages}
    data |= {"B8": len(catches), "C8": len(log_cpues)} | table(11, 6, [[w] for w in weights])
    for fleet, catch in enumerate(catches, start=1):
        data |= table(10 + (ages + 4) * fleet + 1, 2, [*catch, *log_cpues[fleet - 1 : fleet]])
    return {DATA: data, MODEL: AREA["model_info"] | {"B22": 0}}


def takabe(data=None, model=None, keys=(), **further):
    """Takabe with some cells changed. Its catches are in rows 20-24 and 29-33, its CPUE in 25."""
    weights = [grams / 1e6 for grams in AREA["weight_g"]]
    sheets = sheets_of(list(AREA["catch"].values()), list(AREA["ln_cpue"].values()), weights)
    sheets[DATA] |= data or {}
    sheets[MODEL] |= (model or {}) | table(26, 1, keys)
    return sheets | further


def book(sheets):
    return Book.of(_grid(name, cells) for name, cells in sheets.items())


def _grid(name, cells):
    at = {position(cell): value for cell, value in cells.items()}
    height, width = (max((place[axis] for place in at), default=0) for axis in (0, 1))
    rows = [[None] * width for _ in range(height)]
    for (row, column), value in at.items():
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        rows[row - 1][column - 1] = float(value) if is_number else value
    return Grid(name, rows)


def saved(path, sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, cells in sheets.items():
        sheet = workbook.create_sheet(name)
        for cell, value in cells.items():
            sheet[cell] = value
    workbook.save(path)
    return path


def catch_rows(scales):
    """Takabe's catch times each scale, at the macro's columns of `bootstrap_data`."""
    cells = {}
    for b, scale in enumerate(scales, start=1):
        for i, catch in enumerate(AREA["catch"].values(), start=1):
            for a, by_year in enumerate(catch, start=1):
                for y, value in enumerate(by_year, start=1):
                    cells[address(1 + b, 11 * 2 + 5 + (i - 1) * 51 + y * 5 + a)] = value * scale
    return cells
