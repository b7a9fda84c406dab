"""Reading a labelled table for the ages and years of a stock. A mismatch is an error."""

from collections.abc import Collection, Iterable, Sequence
from itertools import groupby, pairwise

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.stock import ages_beyond_plus_group
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Grid
from xlvpa.tables.labelled import (
    INDEX,
    NOT_NEGATIVE,
    Rule,
    Table,
    find_table,
    is_summary,
    read_cells,
    require_table,
)
from xlvpa.tables.typed import is_missing, to_age, to_number, to_year

YEARS, AGES = Text("years", "年"), Text("ages", "年齢")
_Place = tuple[int, int] | None


def spans(numbers: Iterable[int]) -> str:
    """Such as `1995-1998, 2001`."""
    groups = groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    runs = ([number for _, number in group] for _, group in groups)
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def mismatch(
    name: str, what: Text, found: Collection[int], needed: Iterable[int], allowed: Iterable[int]
) -> list[Problem]:
    """A problem if a table lacks some of the labels needed, or has some that are not allowed."""
    needed, allowed = set(needed), set(allowed)
    lacking, extra = spans(needed - set(found)), spans(set(found) - allowed)
    if not lacking and not extra:
        return []
    faults = [Text(f"it lacks {lacking}", f"{lacking} がありません")] if lacking else []
    faults += [Text(f"it has {extra} too many", f"{extra} が余分です")] if extra else []
    fault = Text.join(faults, " and ", "。")
    text = Text(
        f"The {what.en} of '{name}' ({spans(found)}) do not match those of the catch: "
        f"{fault.en}. Correct the labels, or add or remove those {what.en}.",
        f"'{name}' の{what.ja}（{spans(found)}）が漁獲尾数の{what.ja}と合いません。{fault.ja}。"
        f"見出しを直すか、その{what.ja}を追加・削除してください。",
    )
    return [Problem(text, name)]


def by_age_and_year(
    grid: Grid,
    ages: Sequence[int],
    years: Sequence[int],
    rule: Rule = NOT_NEGATIVE,
    *,
    unused: Flags | None = None,
    next_year: bool = False,
) -> Floats:
    """A table of ages by years, from a sheet with such a table, a list by age or one number.

    `unused` marks, by age and year, the cells that may be missing. With `next_year`, the result
    has a further year, which is NaN unless the sheet gives it.
    """
    ages, years = [int(age) for age in ages], [int(year) for year in years]
    wanted = [*years, years[-1] + 1] if next_year else years
    problems = Problems()
    table = find_table(grid)
    # Weights in grams can look like years, but hardly like the years that are wanted.
    if not (table and table.years.keys() & years) and (by_age := _list_by_age(grid, ages)):
        column = read_cells(grid, by_age, rule, problems)
        problems.raise_any()
        return np.broadcast_to(column[:, None], (len(ages), len(wanted))).copy()
    if table is None and to_year(float(years[0])):
        raise InputError(Problem(_no_form(grid.name, len(ages)), grid.name))
    table = table or require_table(grid, years)
    lines = table.ages()
    problems.extend(mismatch(grid.name, AGES, lines, ages, ages))
    problems.extend(mismatch(grid.name, YEARS, table.years, years, wanted))
    problems.raise_any()
    optional = np.ones((len(ages), len(wanted)), dtype=bool)
    optional[:, : len(years)] = False if unused is None else unused
    places = [
        None if place is not None and may_lack and is_missing(grid[place]) else place
        for place, may_lack in zip(
            table.places(list(lines.values()), wanted), optional.flat, strict=True
        )
    ]
    numbers = read_cells(grid, places, rule, problems)
    problems.raise_any()
    return numbers.reshape(optional.shape)


def _list_by_age(grid: Grid, ages: list[int]) -> list[_Place] | None:
    """The cell of each age, or the one cell for all ages; None if the sheet is not such a list."""
    filled = [(row, column) for row, column, _ in grid.filled()]
    numbers = [cell for cell in filled if to_number(grid[cell]) is not None]
    if len(numbers) == 1 and not any(to_age(grid[cell]) for cell in set(filled) - set(numbers)):
        return [numbers[0]]
    if len(numbers) > 2 * len(ages) + 4:
        return None
    for step in ((0, 1), (1, 0)):
        if (listed := _labelled_list(grid, filled, step)) and len(listed) > 1:
            if problems := mismatch(grid.name, AGES, listed, ages, ages):
                raise InputError(*problems)
            return [listed[age] for age in ages]
    in_line = len({row for row, _ in numbers}) == 1 or len({column for _, column in numbers}) == 1
    # Whole numbers that count up are labels whose values have not been filled in.
    are_labels = all(
        to_number(grid[b]) == (to_number(grid[a]) or 0) + 1 for a, b in pairwise(numbers)
    )
    return list(numbers) if in_line and len(numbers) == len(ages) and not are_labels else None


def _no_form(name: str, ages: int) -> Text:
    return Text(
        f"'{name}' should hold one number, a value beside each of the {ages} ages, or a table "
        "with the years across its top and the ages down its left. Fill in one of these.",
        f"'{name}' には、数値1つ、{ages} 個の年齢それぞれの横に値、または年を横・年齢を縦に"
        "並べた表のいずれかを入力してください。",
    )


def _labelled_list(
    grid: Grid, filled: list[tuple[int, int]], step: tuple[int, int]
) -> dict[int, tuple[int, int]]:
    """By age, the cell one `step` on from each label in the first column (or row) of ages."""
    along = step[1]
    labels = [(cell, age[0]) for cell in filled if (age := to_age(grid[cell]))]
    first = min((cell[along] for cell, _ in labels), default=0)
    labels = [(cell, age) for cell, age in labels if cell[along] == first]
    listed = {age: (row + step[0], column + step[1]) for (row, column), age in labels}
    data = set(listed.values())
    others = [
        cell
        for cell in filled
        if cell[along] > first
        and cell not in data
        and to_number(grid[cell]) is not None
        and cell[1 - along] >= min(place[1 - along] for place in data or {cell})
        and not is_summary(grid[cell[0] - step[0], cell[1] - step[1]])
    ]
    has_data = any(grid[cell] is not None for cell in data)
    return listed if has_data and len(listed) == len(labels) and not others else {}


def series_by_year(
    grid: Grid, years: Sequence[int], rule: Rule = INDEX, *, next_year: bool = True
) -> list[tuple[str, Floats]]:
    """The name and values of each series, with NaN for a year that the sheet leaves out.

    With `next_year` the sheet may go on for one more year, and then every series is that long.
    """
    years = [int(year) for year in years]
    table = require_table(grid, years)
    allowed = [*years, years[-1] + 1] if next_year else years
    lines = [line for line in table.lines if table.has_values(line)]
    # A CPUE may well be called "total" without being the total of the other rows.
    lines = sorted(lines + [line for line in table.summaries if not _adds_up(table, line, lines)])
    used = [
        year
        for year, place in table.years.items()
        if year in years or not all(is_missing(grid[table.cell(line, place)]) for line in lines)
    ]
    problems = Problems()
    problems.extend(mismatch(grid.name, YEARS, used, (), allowed))
    wanted = allowed if allowed[-1] in used else years
    numbers = read_cells(grid, table.places(lines, wanted), rule, problems)
    problems.raise_any()
    return list(zip(map(table.name, lines), numbers.reshape(-1, len(wanted)), strict=True))


def _adds_up(table: Table, line: int, others: list[int]) -> bool:
    """Whether a line is the sum or the mean of the others, give or take rounding."""
    cells = table.places([line, *others], list(table.years))
    values = np.array([cell and to_number(table.grid[cell]) for cell in cells], dtype=float)
    own, *parts = values.reshape(-1, len(table.years))
    total, counts = np.nansum(parts, axis=0), np.isfinite(parts).sum(axis=0)
    candidates = (total, total / np.maximum(counts, 1))
    return any((np.isclose(own, one, rtol=0.01) | np.isnan(own)).all() for one in candidates)


def catch_at_age(
    table: Table, rule: Rule, problems: Problems
) -> tuple[list[int], list[int], Floats]:
    """The ages, years and catch of a table that defines them. Bad cells go to `problems`.

    Cells may be missing only above a younger plus group, or throughout the last year.
    """
    lines, grid = table.ages(), table.grid
    ages, years = list(lines), list(table.years)
    gaps = [
        Problem(_gap(grid.name, what, spans(absent)), grid.name)
        for what, labels in ((AGES, ages), (YEARS, years))
        if (absent := set(range(labels[0], labels[-1])) - set(labels))
    ]
    if gaps:
        raise InputError(*gaps)
    places = table.places(list(lines.values()), years)
    missing = np.reshape([place and is_missing(grid[place]) for place in places], (len(ages), -1))
    with_catch = len(years) - int(missing[:, -1].all())
    missing[:, :with_catch] = ages_beyond_plus_group(missing[:, :with_catch])
    places = [None if skip else place for place, skip in zip(places, missing.flat, strict=True)]
    return ages, years, read_cells(grid, places, rule, problems).reshape(missing.shape)


def _gap(name: str, what: Text, absent: str) -> Text:
    return Text(
        f"The {what.en} of '{name}' skip {absent}. A VPA needs every one: add it or correct "
        "the labels.",
        f"'{name}' の{what.ja}に {absent} がありません。VPA には連続した{what.ja}が必要です。"
        "追加するか、見出しを直してください。",
    )
