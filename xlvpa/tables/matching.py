"""Reading a labelled table for the ages and years of a stock. A mismatch is an error."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from itertools import compress, groupby, pairwise

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem, Problems, refuse
from xlvpa.core.stock_checks import ages_beyond_plus_group
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Grid
from xlvpa.tables.by_age import find_by_age, no_ages
from xlvpa.tables.by_year import find_series, no_years
from xlvpa.tables.labelled import INDEX, NOT_NEGATIVE, LabelledCells, Rule
from xlvpa.tables.typed import to_number

YEARS, AGES = Text("years", "年"), Text("ages", "年齢")
#: Whether a year takes part. Any other may be absent, extra or faulty, and gives NaN.
Used = Callable[[int], bool]


def every_year(_: int) -> bool:
    return True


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


def skipped(name: str, what: Text, found: Sequence[int], used: Used = every_year) -> list[Problem]:
    """A problem if the ages or the years of a table do not follow each other."""
    whole = range(found[0], found[-1] + 1) if found else ()
    absent = spans(set(filter(used, whole)) - set(found))
    text = Text(
        f"The {what.en} of '{name}' skip {absent}. A VPA needs every one: add it or correct "
        "the labels.",
        f"'{name}' の{what.ja}に {absent} がありません。VPA には連続した{what.ja}が必要です。"
        "追加するか、見出しを直してください。",
    )
    return [Problem(text, name)] if absent else []


def by_age_and_year(
    grid: Grid,
    ages: Sequence[int],
    years: Sequence[int],
    rule: Rule = NOT_NEGATIVE,
    *,
    unused: Flags | None = None,
    next_year: bool = False,
    used: Used = every_year,
) -> Floats:
    """A table of ages by years, from a sheet with such a table, a list by age or one number.

    `unused` marks, by age and year, the cells that may be missing. With `next_year`, the result
    has a further year, which is NaN unless the sheet gives it.
    """
    ages, years = [int(age) for age in ages], [int(year) for year in years]
    wanted = [*years, years[-1] + 1] if next_year else years
    table = find_by_age(grid, years)
    by_year = len(table.years or ()) > 1
    if table.ages is None and not by_year:
        table = _in_order_of_age(table, len(ages))
    elif table.ages is None and table.shape[0] != 1:
        raise no_ages(grid)
    elif table.shape[1] != 1 and not by_year:
        raise no_years(grid)
    faults = mismatch(grid.name, AGES, table.ages or ages, ages, ages)
    found = list(filter(used, table.years or ())) if by_year else years
    refuse(*faults, *mismatch(grid.name, YEARS, found, filter(used, years), wanted))
    optional = np.ones((len(ages), len(wanted)), dtype=bool)
    if not by_year:
        return table.numbers(rule) * optional
    optional[:, : len(years)] = False if unused is None else unused
    optional |= [not used(year) for year in wanted]
    table = table.for_years(wanted, used)
    table = replace(table, cells=table.cells if table.ages else [*table.cells] * len(ages))
    return table.numbers(rule, optional)


def _in_order_of_age(table: LabelledCells, ages: int) -> LabelledCells:
    """One number, or a row or column of them with no labels."""
    table = table.turned() if table.shape[0] == 1 else table
    numbers = [to_number(table.value(line[0])) for line in table.cells]
    # Whole numbers that count up are labels whose values have not been filled in.
    are_labels = len(numbers) > 1 and all(b == (a or 0) + 1 for a, b in pairwise(numbers))
    if table.shape not in ((1, 1), (ages, 1)) or are_labels or set(numbers) == {None}:
        name = table.grid.name
        text = Text(
            f"'{name}' should hold one number, a value beside each of the {ages} ages, or a table "
            "with the years across its top and the ages down its left. Fill in one of these.",
            f"'{name}' には、数値1つ、{ages} 個の年齢それぞれの横に値、または年を横・年齢を縦に"
            "並べた表のいずれかを入力してください。",
        )
        raise InputError(Problem(text, name))
    return table


def series_by_year(
    grid: Grid,
    years: Sequence[int],
    rule: Rule = INDEX,
    *,
    next_year: bool = True,
    used: Used = every_year,
) -> list[tuple[str, Floats]]:
    """The name and values of each series, with NaN for a year that the sheet leaves out.

    With `next_year` the sheet may go on for one more year, and then every series is that long.
    """
    years = [int(year) for year in years]
    if (table := find_series(grid, years) or find_series(grid)) is None:
        raise no_years(grid)
    values = series_values(table, grid.name, years, rule, next_year=next_year, used=used)
    filled = [any(table.value(cell) is not None for cell in line) for line in table.cells]
    return list(compress(zip(table.names, values, strict=True), filled))


def series_values(
    table: LabelledCells, name: str, years: list[int], rule: Rule, *, next_year: bool, used: Used
) -> Floats:
    allowed = [*years, years[-1] + 1] if next_year else years
    filled = compress(table.years or (), map(any, ~table.missing.T))
    found = {*filter(used, filled)} | ({*(table.years or ())} & {*years})
    refuse(*mismatch(name, YEARS, found, (), allowed))
    return table.for_years(allowed if allowed[-1] in found else years, used).numbers(rule, True)


def catch_at_age(
    grid: Grid, rule: Rule, problems: Problems, used: Used = every_year
) -> tuple[list[int], list[int], Floats]:
    """The ages, years and catch of a table that defines them. Bad cells go to `problems`."""
    table = find_by_age(grid, [1])
    if not table.years:
        raise no_years(grid)
    if not table.ages:
        raise no_ages(grid)
    ages, years = (list(range(own[0], own[-1] + 1)) for own in (table.ages, table.years))
    refuse(*skipped(grid.name, AGES, table.ages), *skipped(grid.name, YEARS, table.years, used))
    catch = np.zeros((len(ages), len(years)))
    with problems.collecting():
        catch = catch_values(table.for_years(years, every_year), rule, used=used)
    return ages, years, catch


def catch_values(
    table: LabelledCells, rule: Rule, *, may_lack_last: bool = True, used: Used = every_year
) -> Floats:
    """Cells may be missing only above a younger plus group, or throughout the last year."""
    years = table.years or list(range(1, table.shape[1] + 1))
    table = replace(table, years=years).for_years(years, used)
    missing, optional = table.missing, np.ones(table.shape, dtype=bool)
    needed = [column for column, year in enumerate(years) if used(year)]
    if may_lack_last and missing[:, needed[-1:]].all():
        needed = needed[:-1]
    if needed:
        optional[:, needed] = ages_beyond_plus_group(missing[:, needed])
    values = table.numbers(rule, optional)
    table.refuse_totals(values)
    return values
