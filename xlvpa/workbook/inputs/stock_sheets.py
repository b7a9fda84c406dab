"""A stock, gathered from `data input` and the optional sheets."""

from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import Problems
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, address
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import by_label, data_input, indices
from xlvpa.workbook.inputs.data_input import Frame
from xlvpa.workbook.inputs.numbers import place
from xlvpa.workbook.layout import Layout


def read_stock(book: Book, warnings: list[Text], *, weighted: bool) -> Stock:
    """Reads on past each fault, as far as the sheets allow, so that all are reported together."""
    grid, problems = book.sheet(at.SHEET), Problems()
    given: dict[str, Any] = {}
    frame = layout = None
    with problems.collecting():
        frame = data_input.read_frame(grid)
    with Problems().collecting():
        layout = data_input.read_layout(grid)
    if not by_label.has_table(book, "M"):
        with problems.collecting():
            given["M"] = data_input.read_m(grid)
    if layout is not None:
        given |= _macro_tables(book, layout, frame, weighted, problems)
        warnings += data_input.sheet_warnings(grid, layout) + _superseded(book, grid, layout)
    if frame is not None:
        given |= {"first_year": frame.first_year, "first_age": frame.first_age}
        given |= _labelled_tables(book, frame, problems)
    problems.raise_any()
    return Stock(**given)


def _macro_tables(
    book: Book, layout: Layout, frame: Frame | None, weighted: bool, problems: Problems
) -> dict[str, Any]:
    grid, found = book.sheet(at.SHEET), list[Index]()
    given: dict[str, Any] = {"fleet_names": data_input.fleet_names(grid, layout)}
    if data_input.has_weight(grid, layout) and not by_label.has_table(book, "weight"):
        with problems.collecting():
            given["weight"] = data_input.read_weight(grid, layout)
    # The indices decide whether a last year may lack its catch, but their faults read best last.
    later = Problems()
    for fleet in range(1, layout.cpue_fleets + 1):
        with later.collecting():
            found.append(data_input.read_cpue(grid, layout, fleet, weighted=weighted))
    with later.collecting():
        if frame is not None and (further := book.find(indices.SHEET)):
            found += indices.read_indices(further, frame.years, frame.ages, weighted=weighted)
    has_last = data_input.last_year_has_cpue(grid, layout) or any(
        not np.isnan(index.values[-1]) for index in found
    )
    with problems.collecting():
        given["catch"] = data_input.read_catch(grid, layout, last_year_has_index=has_last)
    problems.extend(later.found)
    return given | {"indices": found}


def _labelled_tables(book: Book, frame: Frame, problems: Problems) -> dict[str, Floats | None]:
    no_catch = np.all(np.isnan(data_input.catch_cells(book.sheet(at.SHEET), frame.layout)), axis=0)
    given: dict[str, Floats | None] = {}
    for name in by_label.TABLES:
        with problems.collecting():
            if by_label.has_table(book, name):
                given[name] = by_label.read_table(book, name, frame, no_catch)
    with problems.collecting():
        given["effort"] = by_label.read_effort(book, frame)
    return given


def _superseded(book: Book, grid: Grid, layout: Layout) -> list[Text]:
    """M and the stock weight have cells of the macro's too. Their own sheets come first."""
    cells = {
        "M": data_input.has_m(grid) and f"'{grid.name}'!{address(*at.M)}",
        "weight": data_input.has_weight(grid, layout) and place(grid, layout.weight),
    }
    return [
        Text(
            f"{where} is not used, since the sheet '{by_label.TABLES[name].sheet}' is filled in.",
            f"シート '{by_label.TABLES[name].sheet}' に入力があるため、{where} は使いません。",
        )
        for name, where in cells.items()
        if where and by_label.has_table(book, name)
    ]
