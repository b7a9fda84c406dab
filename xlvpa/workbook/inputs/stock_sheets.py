"""A stock, gathered from `data input` and the optional sheets."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock, year_columns
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, address
from xlvpa.tables.typed import is_missing
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import by_label, data_input, indices
from xlvpa.workbook.inputs.data_input import ALL_YEARS, Frame
from xlvpa.workbook.inputs.shifts import shift_of
from xlvpa.workbook.layout import Layout


def read_stock(book: Book, settings: Settings, warnings: list[Text]) -> Stock:
    """Reads on past each fault, as far as the sheets allow, so that all are reported together."""
    grid, problems = book.sheet(at.SHEET), Problems()
    given: dict[str, Any] = {}
    frame = layout = None
    with problems.collecting():
        frame = data_input.read_frame(grid)
    if frame is None:
        problems.found[:0] = shift_of(grid)
        with suppress(InputError):
            layout = data_input.read_layout(grid)
    else:
        layout = frame.layout
        span = {"from_year": settings.from_year, "to_year": settings.to_year}
        frame = replace(frame, used=year_columns(frame.first_year, frame.layout.years, **span))
        given |= {"first_year": frame.first_year, "first_age": frame.first_age, **span}
    # An M that a setting replaces is read only to tell the user so.
    faults_of_m = problems if settings.M is None else Problems()
    if not by_label.has_table(book, "M"):
        with faults_of_m.collecting():
            given["M"] = data_input.read_m(grid)
    if layout is not None:
        given |= _macro_tables(book, layout, frame, settings, problems, warnings)
        warnings += data_input.sheet_warnings(grid, layout, frame.used if frame else ALL_YEARS)
        warnings += _superseded(book, grid, layout)
    if frame is not None:
        warnings += _later_years(grid, frame)
        given |= _labelled_tables(book, frame, settings, problems, faults_of_m)
    problems.raise_any()
    return Stock(**given)


def _macro_tables(
    book: Book,
    layout: Layout,
    frame: Frame | None,
    settings: Settings,
    problems: Problems,
    warnings: list[Text],
) -> dict[str, Any]:
    grid, found = book.sheet(at.SHEET), list[Index]()
    used, weighted = frame.used if frame else ALL_YEARS, settings.weighting == "variance"
    given: dict[str, Any] = {"fleet_names": data_input.fleet_names(grid, layout)}
    if data_input.has_weight(grid, layout) and not by_label.has_table(book, "weight"):
        with problems.collecting():
            given["weight"] = data_input.read_weight(grid, layout)
    # The indices decide whether a last year may lack its catch, but their faults read best last.
    later = Problems()
    for fleet in range(1, layout.cpue_fleets + 1):
        with later.collecting():
            found.append(data_input.read_cpue(grid, layout, fleet, used, weighted=weighted))
    with later.collecting():
        if frame is not None and (further := book.find(indices.SHEET)):
            found += indices.read_indices(
                further, frame.years, frame.ages, weighted=weighted, used=settings.uses_year
            )
    warnings += indices.undescribed_warnings(found, settings, on_sheet=True)
    has_last = data_input.last_year_has_cpue(grid, layout, used) or any(
        not np.isnan(index.values[used][-1]) for index in found
    )
    with problems.collecting():
        given["catch"] = data_input.read_catch(grid, layout, used, last_year_has_index=has_last)
    problems.extend(later.found)
    return given | {"indices": found}


def _labelled_tables(
    book: Book, frame: Frame, settings: Settings, problems: Problems, faults_of_m: Problems
) -> dict[str, Floats | None]:
    no_catch = np.all(np.isnan(data_input.catch_cells(book.sheet(at.SHEET), frame.layout)), axis=0)
    given: dict[str, Floats | None] = {}
    for name in by_label.TABLES:
        with (faults_of_m if name == "M" else problems).collecting():
            if by_label.has_table(book, name):
                given[name] = by_label.read_table(book, name, frame, no_catch, settings.uses_year)
    with problems.collecting():
        given["effort"] = by_label.read_effort(book, frame, settings.uses_year)
    return given


def _later_years(grid: Grid, frame: Frame) -> Iterator[Text]:
    """A `to_year` that is forgotten in a workbook would keep each new year out unnoticed."""
    year, last, later = frame.years[frame.used][-1], frame.years[-1], slice(frame.used.stop, None)
    if year == last or np.isnan(data_input.catch_cells(grid, frame.layout)[..., later]).all():
        return
    yield Text(
        f"to_year = {year} leaves out the later data of '{grid.name}', which runs to {last}.",
        f"'{grid.name}' は {last}年までありますが、「使う最後の年（to_year）= {year}」より後の"
        "年は使いません。",
    )


def _superseded(book: Book, grid: Grid, layout: Layout) -> Iterator[Text]:
    """M and the stock weight have cells of the macro's too. Their own sheets come first."""
    cells = {
        "M": not is_missing(grid[at.M]) and grid.place(address(*at.M)),
        "weight": data_input.has_weight(grid, layout) and grid.place(layout.weight),
    }
    for name, where in cells.items():
        if where and by_label.has_table(book, name):
            sheet = by_label.TABLES[name].sheet
            yield Text(
                f"{where} is not used, since the sheet '{sheet}' is filled in.",
                f"シート '{sheet}' に入力があるため、{where} は使いません。",
            )
