"""Signs that the sizes stated in `data input` do not match the tables below them."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import Problems
from xlvpa.core.text import Text
from xlvpa.core.totals import is_total_of
from xlvpa.spreadsheet.grid import Area, Grid, address
from xlvpa.tables.typed import as_label, to_number, to_year, year_labels
from xlvpa.tables.words import is_summary
from xlvpa.workbook import layout as at
from xlvpa.workbook.inputs.numbers import read_numbers
from xlvpa.workbook.layout import Layout

# No real index is above e^25, or changes e^6 (400) times over.
_LARGEST_LOG, _WIDEST_LOG_RANGE = 25, 6


def looks_unlogged(values: Floats) -> bool:
    values = values[~np.isnan(values)]
    return bool(values.size and (values.max() > _LARGEST_LOG or np.ptp(values) > _WIDEST_LOG_RANGE))


def _years(grid: Grid, layout: Layout) -> Floats:
    """NaN if B4 holds no calendar year."""
    return (to_year(grid[at.FIRST_YEAR]) or np.nan) + np.arange(float(layout.years))


def check_sizes(grid: Grid, layout: Layout, catch: Floats, problems: Problems) -> None:
    """Name any data beyond the stated years, ages or fleets. Totals beside a table are no data."""
    sizes = (
        (_further_year, at.YEARS, layout.years, Text("years", "年数")),
        (_further_age, at.AGES, layout.ages, Text("ages", "年齢の数")),
        (_further_fleet, at.FLEETS, layout.fleets, Text("fleets", "漁業の数")),
    )
    for find, cell, count, what in sizes:
        if found := find(grid, layout, catch):
            remedy = Text(
                f"That is beyond the {count} {what.en} stated in {address(*cell)}. "
                f"Correct {address(*cell)}, or move these numbers away from the table.",
                f"{address(*cell)} の{what.ja}（{count}）の範囲外に数値があります。"
                f"{address(*cell)} を直すか、この数値を表から離してください。",
            )
            problems.add(grid.problem(*found, remedy))
    for fleet, age in np.argwhere((catch == _years(grid, layout)).all(axis=2))[:1]:
        remedy = Text(
            f"This row holds years where {layout.ages} ages would put a catch: the table is "
            f"{age + 1} row(s) too low. Delete any rows that were inserted above it, or correct "
            "the number of ages in D6.",
            f"年齢の数が {layout.ages} なら漁獲尾数が入る行に、年が並んでいます（表が {age + 1} 行"
            "下にずれています）。上に挿入した行を削除するか、D6 の年齢の数を直してください。",
        )
        problems.add(grid.problem(layout.catch(int(fleet) + 1).top + int(age), 2, remedy))


def _is_total(values: Floats, table: Floats, axis: int) -> bool:
    return not np.isnan(values).any() and is_total_of(values, np.moveaxis(table, axis, 0))


def _further_year(grid: Grid, layout: Layout, catch: Floats) -> tuple[int, int] | None:
    column = layout.years + 2
    for fleet, table in enumerate(catch, start=1):
        area = layout.catch(fleet)
        beside = read_numbers(grid, Area(area.top, column, area.bottom, column)).values[:, 0]
        if is_summary(grid[area.top - 1, column]) or _is_total(beside, table, axis=1):
            continue
        last = area.bottom + (fleet <= layout.cpue_fleets)
        for row in range(area.top, last + 1):
            if to_number(grid[row, column]) is not None:
                return row, column
    return None


def _further_age(grid: Grid, layout: Layout, catch: Floats) -> tuple[int, int] | None:
    weights = read_numbers(grid, layout.weight).values[:, 0]
    below = (layout.weight.bottom + 1, layout.weight.left)
    value = to_number(grid[below])
    if value is not None and not _is_total(np.array(value), weights, axis=0):
        return below
    for fleet in layout.without_cpue:
        row, values = layout.cpue(fleet), _below_catch(grid, layout, fleet)
        if looks_unlogged(values):
            return row.top, row.left + int(np.nanargmax(values))
    return None


def _below_catch(grid: Grid, layout: Layout, fleet: int) -> Floats:
    """The numbers where a fleet's CPUE would be; none if they are totals."""
    row = layout.cpue(fleet)
    values = read_numbers(grid, row).values[0]
    if np.isnan(values).all():
        return values
    catch = read_numbers(grid, layout.catch(fleet)).values
    is_total = is_summary(grid[row.top, 1]) or _is_total(values, catch, axis=0)
    return values * np.nan if is_total else values


def _further_fleet(grid: Grid, layout: Layout, catch: Floats) -> tuple[int, int] | None:
    block = read_numbers(grid, layout.catch(layout.fleets + 1))
    filled = ~np.isnan(block.values)
    if filled.mean() < 0.5 or (layout.fleets > 1 and _is_total(block.values, catch, axis=0)):
        return None
    row, column = np.argwhere(filled)[0]
    return block.area.top + int(row), block.area.left + int(column)


def unused_cpue_warnings(grid: Grid, layout: Layout) -> Iterator[Text]:
    """Lowering C8 is how a CPUE is left out, so numbers in such a row are not an error."""
    for fleet in layout.without_cpue:
        values = _below_catch(grid, layout, fleet)
        if np.nan_to_num(values).any() and not looks_unlogged(values):
            where = grid.place(layout.cpue(fleet))
            yield Text(
                f"The numbers in {where} are not used, since C8 gives a CPUE to the first "
                f"{layout.cpue_fleets} fleets only.",
                f"{where} の数値は使いません。C8 で、CPUE のある漁業は最初の "
                f"{layout.cpue_fleets} 個とされているためです。",
            )


def label_warnings(grid: Grid, layout: Layout) -> Iterator[Text]:
    """Labels are never needed, but one that contradicts B4, or is garbled, is worth a word."""
    years = _years(grid, layout)
    for row in map(layout.year_row, layout.every_fleet):
        typed = grid.within(Area(row, 2, row, 1 + layout.years))[0]
        labels = year_labels(typed)
        heads_years = 2 * sum(map(bool, labels)) > len(labels)
        for column, (value, read, year) in enumerate(zip(typed, labels, years, strict=True), 2):
            is_odd = read != year if read else heads_years and value is not None
            if is_odd and not np.isnan(year):
                where = grid.place(address(row, column))
                label = read or as_label(value)[:60]
                yield Text(
                    f"{where} is labelled {label}, but by B4 that column is {year:g}. "
                    "The columns are read as consecutive years from B4.",
                    f"{where} の見出しは {label} ですが、B4 によればこの列は {year:g}年です。"
                    "各列は B4 から連続する年として読みます。",
                )
                return
