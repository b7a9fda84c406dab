"""One quantity by age and year: a cross table, a list of year, age and value, or a line by age."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, pairwise

from xlvpa.core import limits
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid
from xlvpa.tables.by_year import TWICE, YearTable, are_counted, find_years, unit_steps
from xlvpa.tables.labelled import LabelledCells, cells_in
from xlvpa.tables.typed import Age, age_labels, is_datum, is_words, plus_age_of, to_age, to_number
from xlvpa.tables.view import Cell
from xlvpa.tables.words import heads_ages, heads_years

_NOT_AN_AGE = Text(
    "An age such as 0, 3+ or 5歳以上 is needed here. Correct it, or remove these values.",
    "ここには年齢（0、3+、5歳以上 など）が必要です。修正するか、この行・列の値を削除してください。",
)
_AMBIGUOUS = Text(
    "These numbers could be labels or data. Include a header row of calendar years, or leave "
    "the labels out of the range.",
    "この数値が見出しかデータか判断できません。西暦の見出し行を範囲に含めるか、"
    "見出しを範囲から外してください。",
)


def find_by_age(grid: Grid, years: Sequence[int] = (), area: Area | None = None) -> LabelledCells:
    """The table in a grid, with what labels it has. `years` are those expected, if known.

    A range gives its `area`, since blank cells at the edge of a table without labels count.
    """
    texts = {value for row in grid.rows for value in row if isinstance(value, str)}
    if any(map(heads_years, texts)) and any(map(heads_ages, texts)):
        from xlvpa.tables.records import find_list

        if listed := find_list(grid):
            return listed
    counted = are_counted(years)
    if table := find_years(grid, () if counted else years):
        return _crossed(table)
    if counted and (table := find_years(grid, years)) and (found := _crossed(table)).ages:
        return found
    return _without_years(grid, area or _around_numbers(grid))


def _crossed(table: YearTable) -> LabelledCells:
    lines = [line for line in table.lines if not table.is_summary(line)]
    place = _place_of_ages(table, lines)
    table.refuse_strays(place if place in table.margin else 0, known=[place])
    if place and any(ages := age_labels(table.view.values_at(place, lines))):
        labelled = [
            (ln, age) for ln, age in zip(lines, ages, strict=True) if age or table.has_values(ln)
        ]
        found = table.cells([line for line, _ in labelled])
        return _by_age(found, [(table.view.cell(line, place), age) for line, age in labelled])
    if len(lines) > 1 and any(map(table.name, lines)):
        raise no_ages(table.view.grid)
    # A line with no label is known only by its place, so a blank one must not be dropped.
    return table.cells(range(lines[0], lines[-1] + 1) if lines else ())


def _place_of_ages(table: YearTable, lines: Sequence[int]) -> int:
    """Where the labels of the lines stand; 0 if they have none."""
    headed = [place for place, label in table.view.filled(table.header) if heads_ages(label)]

    def merit(place: int) -> tuple[int, ...]:
        labels = table.view.values_at(place, lines)
        ages = [age[0] for age in age_labels(labels) if age and age[0] <= limits.AGES]
        in_words = any(label is not None and not is_datum(label) for label in labels)
        is_plain = bool(ages) and not table.heads_a_year(place)
        return (
            place in headed and bool(ages),
            unit_steps(ages),
            in_words and bool(ages),
            is_plain,
            in_words,
        )

    places = (place for place in (*table.margin, *headed) if any(merit(place)))
    return max(places, key=merit, default=0)


def _by_age(table: LabelledCells, labels: Sequence[tuple[Cell, Age | None]]) -> LabelledCells:
    """The lines in order of age, from the cell and the age of the label of each."""
    rows: dict[int, int] = {}
    faults = [
        table.grid.problem(*cell, TWICE if age else _NOT_AN_AGE)
        for row, (cell, age) in enumerate(labels)
        if age is None or rows.setdefault(age[0], row) != row
    ]
    if faults:
        raise InputError(*faults)
    ages = sorted(rows)
    plus_group = plus_age_of(age for _, age in labels) == ages[-1]
    cells = [table.cells[rows[age]] for age in ages]
    return LabelledCells(table.grid, cells, ages, table.years, plus_group)


def _around_numbers(grid: Grid) -> Area:
    """The numbers and ages of a sheet, but for any in a title that a header or a gap sets off."""
    filled = list(grid.filled())
    cells = [(row, column) for row, column, value in filled if is_datum(value) or to_age(value)]
    rows, titles = {r for r, _, _ in filled}, {r for r, _, value in filled if is_words(value)}
    gap = next(row for row in count(min(rows, default=1)) if row not in titles)
    top = next((r for r, _, value in filled if heads_ages(value)), 0 if gap in rows else gap)
    cells = [cell for cell in cells if cell[0] >= top] or cells
    area = Area.around(cells or [(1, 1)])
    # Words beside the numbers, such as "total", belong to them.
    above = grid.within(replace(area, top=area.top - 1, bottom=area.top - 1))[0]
    left = [grid[row, area.left - 1] for row in area.rows]
    return replace(area, top=area.top - any(above), left=area.left - any(left))


def _without_years(grid: Grid, area: Area) -> LabelledCells:
    """Ages down, or across in a list of two rows, or no labels at all."""
    table = cells_in(grid, area, without_totals=True)
    row, column = table.cells[0][-1] or (0, 0)
    if table.shape[1] == 2 and heads_ages(grid[row - 1, column]):
        table = replace(table, cells=[line[::-1] for line in table.cells])
    for way in (table, table.turned()) if table.shape[0] == 2 else (table,):
        lines = [line for line in way.cells if any(way.value(cell) is not None for cell in line)]
        if way.shape[1] > 1 and (labels := _age_labels(replace(way, cells=lines))):
            refuse_counts(way, lines[0][1:])
            return _by_age(replace(way, cells=[line[1:] for line in lines]), labels)
    if table.shape[0] > 1:
        refuse_counts(table, table.cells[0])
    return table


def _age_labels(table: LabelledCells) -> list[tuple[Cell, Age | None]]:
    """The first cell of each line with its age; none if those cells are data."""
    cells = [line[0] for line in table.cells if line[0]]
    values = [table.grid[cell] for cell in cells]
    labels = list(zip(cells, age_labels(values), strict=True))
    ages = [age[0] for _, age in labels if age]
    if not ages:
        return []
    row, column = cells[0]
    is_across = cells[-1][1] > column
    is_headed = heads_ages(table.grid[(row, column - 1) if is_across else (row - 1, column)])
    if is_headed or any(age and not is_datum(table.grid[cell]) for cell, age in labels):
        return labels
    return labels if _are_bare_ages(table, ages, cells[0]) else []


def _are_bare_ages(table: LabelledCells, ages: list[int], first: Cell) -> bool:
    """Whether plain numbers at the start of the lines are their ages. Doubt is an error."""
    steps = [b - a for a, b in pairwise(ages)]
    if len(ages) < max(2, table.shape[0] - 1) or max(ages) > limits.AGES:
        return False
    if 2 * max(steps.count(1), steps.count(-1) * (table.shape[1] == 2)) < len(steps):
        return False
    rest = (to_number(table.value(cell)) or 0 for line in table.cells for cell in line[1:])
    alike = table.shape[1] > 2 and all(n % 1 == 0 and n <= limits.AGES for n in rest)
    if alike or unit_steps(ages) < len(steps):
        raise InputError(table.grid.problem(*first, _AMBIGUOUS))
    return True


def refuse_counts(table: LabelledCells, line: Sequence[Cell | None]) -> None:
    """A first row of 1, 2, 3... is a header, but of years or of ages?"""
    found = {cell: n for cell in line if cell and (n := to_number(table.grid[cell])) is not None}
    if len(found) > 2 and all(b - a == 1 and a.is_integer() for a, b in pairwise(found.values())):
        raise InputError(table.grid.problem(*next(iter(found)), _AMBIGUOUS))


def no_ages(grid: Grid) -> InputError:
    text = Text(
        f"'{grid.name}' has no age labels. Put the ages (0, 1, 2, 3+) before their values.",
        f"'{grid.name}' に年齢の見出しがありません。値の前に年齢（0、1、2、3+）を入れてください。",
    )
    return InputError(Problem(text, grid.name))
