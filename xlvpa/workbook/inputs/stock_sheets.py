"""A stock, gathered from `data input` and the optional sheets."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock, year_columns
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, address
from xlvpa.tables.typed import is_missing
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import by_label, data_input, indices
from xlvpa.workbook.inputs.data_input import Frame, MacroTables
from xlvpa.workbook.inputs.shifts import shift_of


def read_stock(book: Book, settings: Settings, warnings: list[Text]) -> Stock:
    """Reads on past each fault, as far as the sheets allow, so that all are reported together."""
    grid, problems = book.sheet(at.SHEET), Problems()
    given: dict[str, Any] = {}
    frame = tables = None
    with problems.collecting():
        frame = data_input.read_frame(grid)
    if frame is None:
        problems.found[:0] = shift_of(grid)
        with suppress(InputError):
            tables = MacroTables(grid, data_input.read_layout(grid))
    else:
        span = {"from_year": settings.from_year, "to_year": settings.to_year}
        used = year_columns(frame.first_year, frame.layout.years, **span)
        tables = MacroTables(grid, frame.layout, used)
        given |= {"first_year": frame.first_year, "first_age": frame.first_age, **span}
    # An M that a setting replaces is read only to tell the user so.
    faults_of_m = problems if settings.M is None else Problems()
    if not by_label.has_table(book, "M"):
        with faults_of_m.collecting():
            given["M"] = data_input.read_m(grid)
    if tables is None:
        raise InputError(*problems.found)

    given["fleet_names"] = data_input.fleet_names(grid, tables.layout)
    if tables.has_weight and not by_label.has_table(book, "weight"):
        with problems.collecting():
            given["weight"] = tables.weight()
    # The indices decide whether a last year may lack its catch, but their faults read best last.
    later = Problems()
    given["indices"] = _indices(book, tables, frame, settings, later)
    with problems.collecting():
        given["catch"] = tables.catch(given["indices"])
    problems.extend(later.found)
    warnings += indices.undescribed_warnings(given["indices"], settings, on_sheet=True)
    warnings += (*tables.warnings(), *_superseded(book, tables))

    if frame is not None:
        warnings += _later_years(tables, frame)
        no_catch, uses = np.isnan(tables.catch_cells).all(axis=0), settings.uses_year
        for name in by_label.TABLES:
            with (faults_of_m if name == "M" else problems).collecting():
                if by_label.has_table(book, name):
                    given[name] = by_label.read_table(book, name, frame, no_catch, uses)
        with problems.collecting():
            given["effort"] = by_label.read_effort(book, frame, uses)
    problems.raise_any()
    return Stock(**given)


def _indices(
    book: Book, tables: MacroTables, frame: Frame | None, settings: Settings, problems: Problems
) -> list[Index]:
    found, weighted = [], settings.weighting == "variance"
    for fleet in tables.layout.with_cpue:
        with problems.collecting():
            found.append(tables.cpue(fleet, weighted=weighted))
    with problems.collecting():
        if frame is not None and (further := book.find(indices.SHEET)):
            found += indices.read_indices(
                further, frame.years, frame.ages, weighted=weighted, used=settings.uses_year
            )
    return found


def _later_years(tables: MacroTables, frame: Frame) -> Iterator[Text]:
    """A `to_year` that is forgotten in a workbook would keep each new year out unnoticed."""
    grid, year, last = tables.grid, frame.years[tables.used][-1], frame.years[-1]
    if year == last or np.isnan(tables.catch_cells[..., tables.used.stop :]).all():
        return
    yield Text(
        f"to_year = {year} leaves out the later data of '{grid.name}', which runs to {last}.",
        f"'{grid.name}' は {last}年までありますが、「使う最後の年（to_year）= {year}」より後の"
        "年は使いません。",
    )


def _superseded(book: Book, tables: MacroTables) -> Iterator[Text]:
    """M and the stock weight have cells of the macro's too. Their own sheets come first."""
    grid = tables.grid
    cells = {
        "M": not is_missing(grid[at.M]) and grid.place(address(*at.M)),
        "weight": tables.has_weight and grid.place(tables.layout.weight),
    }
    for name, where in cells.items():
        if where and by_label.has_table(book, name):
            sheet = by_label.TABLES[name].sheet
            yield Text(
                f"{where} is not used, since the sheet '{sheet}' is filled in.",
                f"シート '{sheet}' に入力があるため、{where} は使いません。",
            )
