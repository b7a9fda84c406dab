"""Replicate data, one replicate to a row: `bootstrap_data` as the macro has it.

The macro has no room for the indices of the `indices` sheet. Theirs go in `bootstrap_indices`,
laid out in the same way. Both have columns for every year and age of `data input`, whichever of
them the settings select.
"""

from dataclasses import replace

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.selection import unpooled_catch
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, Grid, address
from xlvpa.spreadsheet.page import HEADER, LABEL, Page, style_for
from xlvpa.tables.typed import to_number
from xlvpa.workbook.headline import LOG_STYLE
from xlvpa.workbook.inputs.data_input import among_all_years, layout_for
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.layout import Layout

SHEET, FURTHER_SHEET = "bootstrap_data", "bootstrap_indices"
_SUPPLY_INDICES = Text(
    "Mode 1 refits rows of ln CPUE, one replicate to a row. Paste them there, or use mode 2, "
    "which draws them.",
    "モード 1 は、1 行に 1 反復分の ln CPUE を使います。そこに貼り付けるか、"
    "自動で生成するモード 2 を使ってください。",
)
_SUPPLY_CATCHES = Text(
    "Modes 3 and 4 refit rows of catch in numbers, one replicate to a row, with the ages of the "
    "first year, then those of the next. Paste them there, or draw them from the error of age "
    "readings with `xlvpa draw_catch`. Mode 2 needs no catch rows.",
    "モード 3・4 は、1 行に 1 反復分の漁獲尾数（最初の年の各年齢、次の年の各年齢…の順）を"
    "使います。そこに貼り付けるか、`xlvpa draw_catch` で年齢査定の誤差から生成してください。"
    "モード 2 なら漁獲尾数の行は不要です。",
)


def index_area(layout: Layout, index: int, replicates: int) -> Area:
    """Where the logs of an index go, counting from 1 on its sheet. Its labels are just before."""
    left = 2 + (layout.years + 1) * (index - 1)
    return Area(2, left, 1 + replicates, left + layout.years - 1)


def catch_area(layout: Layout, fleet: int, replicates: int) -> Area:
    cells = layout.years * layout.ages
    left = (layout.years + 1) * layout.fleets + 5 + (fleet - 1) * (cells + 1) + layout.ages + 1
    return Area(2, left, 1 + replicates, left + cells - 1)


def check_width(stock: Stock, layout: Layout, *, with_catch: bool) -> None:
    further = len(stock.indices) - layout.cpue_fleets
    width = index_area(layout, max(layout.cpue_fleets, further), 1).right
    if with_catch:
        width = max(width, catch_area(layout, layout.fleets, 1).right)
    if width > limits.EXCEL_COLUMNS:
        raise InputError.saying(
            f"The replicate data would need {width:,} columns in '{SHEET}', and Excel has "
            f"{limits.EXCEL_COLUMNS:,}. Use fewer years, ages, fleets or indices.",
            f"'{SHEET}' に {width:,} 列が必要ですが、Excel の上限は "
            f"{limits.EXCEL_COLUMNS:,} 列です。年・年齢・漁業・指標値の数を減らしてください。",
        )


def check_cells(stock: Stock, replicates: int) -> None:
    """Refuse more replicates than the result workbook can hold."""
    years, ages, indices = len(stock.years), len(stock.ages), len(stock.indices)
    most = limits.WRITTEN_CELLS // (3 + 2 * (years + 2 * ages) + indices * (years + 2))
    if replicates > most:
        raise InputError.saying(
            f"{replicates:,} replicates of this stock would fill more than "
            f"{limits.WRITTEN_CELLS:,} cells. Ask for {most:,} or fewer.",
            f"この資源で {replicates:,} 回の反復を行うと、書き出すセルが "
            f"{limits.WRITTEN_CELLS:,} 個を超えます。{most:,} 回以下にしてください。",
        )


def _index_homes(stock: Stock, layout: Layout) -> list[tuple[str, int]]:
    """For each index, its sheet and its number there."""
    further = len(stock.indices) - layout.cpue_fleets
    homes = ((SHEET, layout.cpue_fleets), (FURTHER_SHEET, further))
    return [(sheet, index) for sheet, count in homes for index in range(1, count + 1)]


def rows_found(book: Book, layout: Layout, *, of_catch: bool) -> int:
    """How many replicates the sheet offers, judging by the first fleet or index."""
    sheet = SHEET if of_catch or layout.cpue_fleets else FURTHER_SHEET
    grid = book.or_empty(sheet)
    area = (catch_area if of_catch else index_area)(layout, 1, 1)
    for row in range(grid.height, 1, -1):
        if any(to_number(x) is not None for x in grid.rows[row - 1][area.left - 1 : area.right]):
            return row - 1
    return 0


def read_log_indices(book: Book, stock: Stock, layout: Layout, replicates: int) -> Floats:
    """By replicate, index and year. A year that an index lacks stays missing."""
    if not stock.indices:
        raise InputError.saying(
            "Mode 1 refits rows of ln CPUE, and this stock has no CPUE. Choose another mode.",
            "モード 1 は ln CPUE の行で再推定しますが、CPUE がありません。"
            "別のモードを選んでください。",
        )
    problems, blocks = Problems(), []
    for index, (sheet, number) in zip(stock.indices, _index_homes(stock, layout), strict=True):
        with problems.collecting():
            area = index_area(layout, number, replicates)
            needed = _needed(index.values, stock, layout)
            blocks.append(_read_rows(book.or_empty(sheet), area, needed, -np.inf, _SUPPLY_INDICES))
    problems.raise_any()
    return np.stack(blocks, axis=1)[..., layout.columns_of(stock)]


def _needed(observed: Floats, stock: Stock, layout: Layout) -> Flags:
    """The columns of a block that must hold a number: year by year, and age within year."""
    return ~np.isnan(among_all_years(observed, layout, layout.columns_of(stock)).T).ravel()


def _sheet_years(stock: Stock, layout: Layout) -> range:
    first = stock.first_year - layout.skipped_years
    return range(first, first + layout.years)


def read_catches(book: Book, stock: Stock, layout: Layout, replicates: int) -> Floats:
    """By replicate, fleet, age and year."""
    grid, problems, blocks = book.or_empty(SHEET), Problems(), []
    for fleet, catch in enumerate(stock.fleet_catch, start=1):
        with problems.collecting():
            area, needed = catch_area(layout, fleet, replicates), _needed(catch, stock, layout)
            blocks.append(_read_rows(grid, area, needed, 0, _SUPPLY_CATCHES))
        # Rows made for other sizes would be read askew, and these edges show it.
        for column in (area.left - 1, area.right + 1)[fleet > 1 :]:
            if to_number(grid[2, column]) not in (None, 1):
                remedy = Text(
                    f"The catch rows of fleet {fleet} belong in {area}. Were they made for other "
                    "numbers of years, ages or fleets? Move them, or make them again.",
                    f"漁業 {fleet} の漁獲尾数の位置は {area} です。年数・年齢の数・漁業の数が違う"
                    "データ用の行なら、移動するか作り直してください。",
                )
                problems.add(grid.problem(2, column, remedy))
    problems.raise_any()
    shape = (replicates, layout.fleets, layout.years, layout.ages)
    return np.stack(blocks, axis=1).reshape(shape).swapaxes(2, 3)[..., layout.columns_of(stock)]


def _read_rows(grid: Grid, area: Area, needed: Flags, lowest: float, supply: Text) -> Floats:
    present = replace(area, bottom=max(area.top, min(area.bottom, grid.height)))
    cells = read_numbers(grid, present)
    filled = np.flatnonzero(~cells.blank.all(axis=1))
    wanted, found = area.bottom - 1, int(filled[-1]) + 1 if filled.size else 0
    if found < wanted and needed.any():
        words = Text(
            f"'{grid.name}'!{area} should hold {wanted} replicates (B24 of 'model_info'), "
            f"but holds {found}. ",
            f"'{grid.name}'!{area} には {wanted} 反復分（'model_info' の B24）が必要ですが、"
            f"{found} 反復分しかありません。",
        )
        raise InputError(Problem(words + supply, grid.name, address(found + 2, area.left)))
    remedy = Text("Give this replicate's ln CPUE.", "この反復の ln CPUE を入力してください。")
    if lowest == 0:
        remedy = Text("Give a catch of 0 or more.", "0 以上の漁獲尾数を入力してください。")
    if faults := cells.faults(needed & ~(cells.values >= lowest), remedy):
        raise InputError(*faults)
    return np.where(needed, np.resize(cells.values, (wanted, len(needed))), np.nan)


def index_pages(book: Book | None, stock: Stock, layout: Layout, logs: Floats) -> list[Page]:
    """Drawn logs by replicate, index and year, in place of any before. Catch rows are kept."""
    existing, further = map((book or Book({})).or_empty, (SHEET, FURTHER_SHEET))
    pages = {SHEET: Page(SHEET, freeze=(1, 0)), FURTHER_SHEET: Page(FURTHER_SHEET, freeze=(1, 0))}
    if existing.height:
        pages[SHEET] = Page(existing.name, edit=True, clear=[_old_indices(existing, layout)])
    if further.height:
        pages[FURTHER_SHEET].clear.append(Area(1, 1, further.height, further.width))
    logs = among_all_years(logs, layout, layout.columns_of(stock))
    for position, (sheet, number) in enumerate(_index_homes(stock, layout)):
        area, page = index_area(layout, number, len(logs)), pages[sheet]
        labels = (f"LnCPUE-{position + 1}-{b}" for b in range(1, len(logs) + 1))
        page.down(area.top, area.left - 1, labels, LABEL)
        page.across(1, area.left, _sheet_years(stock, layout), HEADER)
        page.widths |= {area.left - 1: 18} | dict.fromkeys(area.columns, 8)
        page.table(area.top, area.left, logs[:, position], LOG_STYLE)
    fits = catch_area(layout, layout.fleets, 1).right <= limits.EXCEL_COLUMNS
    if fits and not pages[SHEET].edit:
        _put_catch_headers(pages[SHEET], stock, layout)
    return [page for page in pages.values() if page.name != FURTHER_SHEET or page.blocks]


def _old_indices(grid: Grid, layout: Layout) -> Area:
    """The columns of the logs, with any that an earlier run over more years left after them."""
    right = index_area(layout, layout.fleets, 1).right
    last_free = catch_area(layout, 1, 1).left - 2
    while right < last_free and to_number(grid[1, right + 1]) is not None:
        right += 1
    return Area(1, 1, grid.height, min(right, grid.width))


def catch_edit(stock: Stock, catches: Floats, book: Book | None = None) -> Page:
    """An edit that puts catches, by replicate, fleet, age and year, in place of any before."""
    catches = unpooled_catch(stock, catches)
    layout = replace(layout_for(book, stock), ages=catches.shape[2])
    catches = among_all_years(catches, layout, layout.columns_of(stock))
    check_width(stock, layout, with_catch=True)
    existing = (book or Book({})).or_empty(SHEET)
    page = Page(existing.name, edit=True)
    left = catch_area(layout, 1, 1).left
    if existing.width >= left:
        page.clear.append(Area(1, left, existing.height, existing.width))
    _put_catch_headers(page, stock, layout)
    for fleet in layout.every_fleet:
        rows = catches[:, fleet - 1].swapaxes(1, 2).reshape(len(catches), -1)
        page.table(2, catch_area(layout, fleet, 1).left, rows, style_for(rows))
    return page


def _put_catch_headers(page: Page, stock: Stock, layout: Layout) -> None:
    years, ages = _sheet_years(stock, layout), stock.first_age + np.arange(layout.ages)
    for fleet in layout.every_fleet:
        headers = (f"{year}-{age} Catch-{fleet}" for year in years for age in ages)
        page.across(1, catch_area(layout, fleet, 1).left, headers, HEADER)
