"""The edits that make room for one more year in every input table."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from xlvpa.core import limits
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.stock_checks import ages_beyond_plus_group
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, Grid, Value, address
from xlvpa.spreadsheet.page import FLAGGED, HEADER, INPUT, Page, Style
from xlvpa.tables.by_year import YearTable, find_years
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records, find_records, is_blank
from xlvpa.tables.typed import is_missing, to_number, to_year
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs import bootstrap_data, by_label, data_input, indices, model_info
from xlvpa.workbook.inputs.data_input import Frame
from xlvpa.workbook.inputs.format_version import refuse_newer_format
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.layout import Layout

#: Settings that name a year, which moves on with the data.
_MOVING_KEYS = ("abc_year", "to_year")
#: Settings whose values were chosen for one particular last year.
_DATED_KEYS = (
    *("terminal_f", "terminal_exploitation", "next_recruitment", "ignore_last_catch"),
    *("interim_catch", "catch_by_year", "beta_by_year"),
)


def next_year_pages(
    book: Book, notes: list[Text] | None = None, lists: Sequence[InputTable] = ()
) -> list[Page]:
    """Edits of the input sheets. What the user must do or know is added to `notes`.

    `lists` are further tables with one record a year. The first page has the first new cell.
    Raises InputError, naming the cells, if anything stands where the new year belongs.
    """
    notes = [] if notes is None else notes
    data, problems = book.sheet(at.SHEET), Problems()
    frame = data_input.read_frame(data)
    if frame.layout.years == limits.YEARS:
        most = Text(f"xlvpa takes up to {limits.YEARS} years.", f"年数は {limits.YEARS} までです。")
        raise InputError(data.problem(*at.YEARS, most))
    settings = _dated_settings(book.sheet(model_info.SHEET), int(frame.years[-1]), notes)
    edits = [_data_input(data, frame, notes), settings]
    for sheet in (indices.SHEET, *by_label.SHEETS):
        with problems.collecting():
            if (grid := book.find(sheet)) and (table := _by_year(sheet, grid, frame)):
                carried = sheet not in (indices.SHEET, by_label.EFFORT_SHEET)
                edits.append(_extended(table, frame, carried, notes))
    for listed in lists:
        with problems.collecting():
            if (grid := book.find(listed.sheet)) and not is_blank(grid, listed):
                edits.append(_new_record(find_records(grid, listed), frame.next_year))
    for sheet in (bootstrap_data.SHEET, bootstrap_data.FURTHER_SHEET):
        if grid := book.find(sheet):
            edits.append(_moved_replicates(sheet, grid, frame, notes))
    for edit in edits:
        problems.extend(edit.grid.problem(*cell, _IN_THE_WAY) for cell in edit.in_the_way[:5])
    problems.raise_any()
    return [edit.page for edit in edits if edit.page.blocks]


_IN_THE_WAY = Text(
    "The new year belongs there, so nothing was changed. Move these cells out of the way, and "
    "add the year again.",
    "ここは追加する年の位置のため、何も変更していません。このセルを別の場所に移してから、"
    "もう一度年を追加してください。",
)


class _Edit:
    """An edit that notes each cell of the user's which it would replace."""

    def __init__(self, grid: Grid) -> None:
        self.grid, self.page = grid, Page(grid.name, edit=True)
        self.in_the_way: list[tuple[int, int]] = []

    def put(self, cell: tuple[int, int], value: Value, style: Style) -> None:
        if self.grid[cell] is not None:
            self.in_the_way.append(cell)
        self.page.put(*cell, value, style)

    def head(self, cell: tuple[int, int], year: int) -> None:
        if (to_year(self.grid[cell]) or to_number(self.grid[cell])) != year:
            self.put(cell, year, HEADER)


def _data_input(grid: Grid, frame: Frame, notes: list[Text]) -> _Edit:
    edit, layout, year = _Edit(grid), frame.layout, frame.next_year
    edit.page.put(*at.YEARS, layout.years + 1)
    missing = np.isnan(data_input.MacroTables(grid, layout).catch_cells).all(axis=0)
    with_catch = np.flatnonzero(~missing.all(axis=0))
    beyond = np.zeros(layout.ages, dtype=bool)
    if with_catch.size:
        beyond = ages_beyond_plus_group(missing[:, : with_catch[-1] + 1])[:, -1]
    column = layout.years + 2
    edit.page.widths[column] = 12
    edit.page.active, edit.page.cursor = True, (layout.catch(1).top, column)
    for fleet in layout.every_fleet:
        edit.head((layout.year_row(fleet), column), year)
        for row, absent in enumerate(beyond, start=layout.catch(fleet).top):
            edit.put((row, column), "NA" if absent else None, INPUT if absent else FLAGGED)
        if fleet <= layout.cpue_fleets:
            edit.put((layout.cpue(fleet).top, column), None, Style("flagged", "0.000"))
            row = layout.variance(fleet).top
            used = any(grid[row, earlier] is not None for earlier in range(2, column))
            edit.put((row, column), None, FLAGGED if used else INPUT)
    if with_catch.size and missing[:, -1].all():
        notes.append(
            Text(
                f"{year - 1} has no catch yet. Fill that in too: only the last year may lack one.",
                f"{year - 1}年の漁獲尾数も入力してください。漁獲がなくてよいのは最終年だけです。",
            )
        )
    return edit


def _by_year(sheet: str, grid: Grid, frame: Frame) -> YearTable | None:
    """None for a sheet that has no years, such as a list by age."""
    years = frame.years.tolist()
    table = (indices.find_indices if sheet == indices.SHEET else find_years)(grid, years)
    return table if table and table.margin and table.years.keys() & years else None


def _extended(table: YearTable, frame: Frame, carried: bool, notes: list[Text]) -> _Edit:
    """With `carried`, each line goes on with its latest value."""
    grid, edit, new = table.view.grid, _Edit(table.view.grid), frame.next_year
    places = dict(table.years)
    lines = [line for line in table.lines if table.has_values(line) and not table.is_summary(line)]
    # A table at age may have left out a last year that had no catch.
    for year in (new - 1, new) if carried else (new,):
        is_new = year not in places
        if is_new:
            places[year] = max(places.values()) + 1
            edit.head(table.view.cell(table.header, places[year]), year)
        for line in lines:
            cell = table.view.cell(line, places[year])
            if not is_new and grid[cell] is not None:
                continue
            earlier = (
                grid[table.view.cell(line, places[y])] for y in (new - 1, new - 2) if y in places
            )
            latest = next((to_number(x) for x in earlier if not is_missing(x)), None)
            if not carried or latest is not None:
                edit.put(cell, latest if carried else None, FLAGGED)
    if carried and any(block.style == FLAGGED for block in edit.page.blocks):
        notes.append(
            Text(
                f"In '{grid.name}', {new} starts with the values of the year before. Check them.",
                f"シート '{grid.name}' の {new}年には前年の値を仮に入れました。確認してください。",
            )
        )
    return edit


def _new_record(records: Records, year: int) -> _Edit:
    edit, view = _Edit(records.grid), records.header.view
    if year not in records.whole_numbers("year"):
        for key, (place, *_) in records.header.matches.items():
            cell = view.cell(records.rows[-1] + 1, place)
            edit.put(cell, *((year, INPUT) if key == "year" else (None, FLAGGED)))
    return edit


def _replicate_areas(sheet: str, layout: Layout, count: int, rows: int) -> Iterator[Area]:
    """Each block with its header row and its column of labels."""
    areas = [bootstrap_data.index_area(layout, index, rows) for index in range(1, count + 1)]
    if sheet == bootstrap_data.SHEET:
        areas += [bootstrap_data.catch_area(layout, fleet, rows) for fleet in range(1, count + 1)]
    return (replace(area, top=1, left=area.left - 1) for area in areas)


def _moved_replicates(sheet: str, grid: Grid, frame: Frame, notes: list[Text]) -> _Edit:
    """The addresses follow from the number of years, so rows left in place would be read askew."""
    edit, layout, year = _Edit(grid), frame.layout, frame.next_year
    count = layout.fleets if sheet == bootstrap_data.SHEET else 1 + grid.width // (layout.years + 1)
    olds, news = (
        list(_replicate_areas(sheet, replace(layout, years=years), count, grid.height - 1))
        for years in (layout.years, layout.years + 1)
    )
    ours = {column for area in olds for column in area.columns}
    has_rows = False
    for number, (old, new) in enumerate(zip(olds, news, strict=True)):
        catches = [f"{year}-{age} Catch-{number - count + 1}" for age in frame.ages]
        has_rows |= _move_block(edit, old, new, [year] if number < count else catches, ours)
    if has_rows:
        notes.append(
            Text(
                f"The replicates in '{grid.name}' move, as values, to their places for one more "
                f"year, and lack {year}. Modes 1, 3 and 4 need those columns filled in or the rows "
                "made again. Mode 2 draws its own.",
                f"シート '{grid.name}' の反復データは、年数に合わせた位置に値として移し、{year}年の"
                "列は空欄になります。モード 1・3・4 では、その列に入力するか行を作り直してください"
                "（モード 2 では不要です）。",
            )
        )
    return edit


def _move_block(edit: _Edit, old: Area, new: Area, added: Sequence[Value], ours: set[int]) -> bool:
    """Move one block, head its `added` columns, and say whether it has replicates.

    `ours` are the columns of all the old blocks, which may be written over.
    """
    grid = edit.grid
    header, *rows = grid.within(old) or [[]]
    filled = any(value is not None for row in rows for value in row)
    if not filled and not any(header):
        return False
    theirs = [column for column in new.columns if column not in ours]
    cells = ((row, column) for column in theirs for row in range(1, grid.height + 1))
    edit.in_the_way += [cell for cell in cells if grid[cell] is not None]
    if new.left != old.left:
        edit.page.clear.append(old)
        edit.page.across(1, new.left, header, HEADER)
        edit.page.table(2, new.left, rows if filled else [])
    edit.page.across(1, new.left + len(header), added, FLAGGED)
    return filled


def _dated_settings(grid: Grid, last_year: int, notes: list[Text]) -> _Edit:
    """Left as they are, these would give last year's advice again."""
    refuse_newer_format(grid)
    edit, column, dated = _Edit(grid), model_info.VALUE_COLUMN, []
    for key, row in key_rows(grid).items():
        name, value = key.rpartition(".")[2], grid[row, column]
        if value is None or name not in (*_MOVING_KEYS, *_DATED_KEYS):
            continue
        label = Text(key, f"「{grid[row, 1]}」") + f" ({address(row, column)})"
        year = to_year(value) or to_number(value)
        if name in _DATED_KEYS:
            dated.append(label)
        elif year is not None and (name != "to_year" or year <= last_year):
            edit.page.put(row, column, year + 1, FLAGGED)
            notes.append(
                Text(
                    f"In '{grid.name}', {label.en} moves on from {year:.0f} to {year + 1:.0f}.",
                    f"'{grid.name}' の{label.ja} は、{year:.0f} から {year + 1:.0f} に進めます。",
                )
            )
    if dated:
        listed = Text.join(dated)
        notes.append(
            Text(
                f"Review {listed.en} in '{grid.name}', which was set for the old last year.",
                f"'{grid.name}' の{listed.ja} は、これまでの最終年に合わせた値です。"
                "見直してください。",
            )
        )
    return edit
