"""Putting an index that an analysis made into the `indices` sheet."""

from collections.abc import Collection
from itertools import count

from xlvpa.core.errors import InputError
from xlvpa.core.stock import Index
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import INPUT, Page, style_for
from xlvpa.tables.by_year import YearTable
from xlvpa.workbook.inputs import indices
from xlvpa.workbook.inputs.data_input import Frame


def index_edit(book: Book | None, frame: Frame, index: Index, names: Collection[str]) -> Page:
    """The index and its variance replace an earlier one of these `names`, or follow the others."""
    grid, years = (book or Book({})).or_empty(indices.SHEET), frame.years.tolist()
    if not any(grid.filled()):
        return indices.indices_page([index], years)
    table = indices.find_indices(grid, years)
    headers = table.view.filled(table.header) if table else []
    columns = {indices.key_of(header): place for place, header in headers}
    keys = [option.key for option in indices.COLUMNS]
    if table is None or not (set(keys[:6]) <= set(columns) and set(years) <= set(table.years)):
        raise InputError.saying(
            f"'{grid.name}' lacks some of its usual columns or years, so nothing was put in. Copy "
            "the estimates there yourself.",
            f"'{grid.name}' に通常の列か年が足りないため、書き込めません。"
            "推定値を手で写してください。",
        )
    view, page = table.view, Page(grid.name, edit=True)
    first, is_earlier = _first_line(table, columns["name"], names)
    for line, (description, values) in enumerate(indices.rows_of(index), start=first):
        for key, option, value in zip(keys, indices.COLUMNS, description, strict=True):
            # An earlier row keeps what its user said of it.
            if key in columns and not (is_earlier and view.value(line, columns[key]) is not None):
                page.put(*view.cell(line, columns[key]), option.shown(value), INPUT)
        for year, value in zip(years, values, strict=True):
            page.put(*view.cell(line, table.years[year]), value, style_for(values, "input"))
    return page


def _first_line(table: YearTable, of_names: int, names: Collection[str]) -> tuple[int, bool]:
    """Where the index goes, and whether that is in place of an earlier one of these names."""
    view = table.view
    lines = range(table.header + 1, view.count + 1)
    for line in lines:
        if view.value(line, of_names) in names and view.value(line + 1, of_names) is None:
            return line, True
    with_values = (line for line in lines if any(place > 1 for place, _ in view.filled(line)))
    taken = {line for line in lines if view.filled(line)}
    later = count(max(with_values, default=table.header) + 1)
    return next(line for line in later if not {line, line + 1} & taken), False
