"""Tables by year, found wherever they stand in a sheet and matched by their labels."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import MOST_CELLS_NAMED, CellError, Grid, Value
from xlvpa.tables.typed import is_missing, to_age, to_number, to_year
from xlvpa.tables.words import is_summary

_LONGEST_STEP = 10


@dataclass(frozen=True)
class Rule:
    """What a cell may hold. With `gaps`, a blank, `-` or NA becomes NaN."""

    accepts: Callable[[float], bool]
    remedy: Text
    gaps: bool = False


NOT_NEGATIVE = Rule(
    lambda value: value >= 0,
    terms.GIVE_NOT_NEGATIVE,
)
PROPORTION = Rule(
    lambda value: 0 <= value <= 1,
    Text("Give a number from 0 to 1.", "0〜1 の数値を入力してください。"),
)
MORTALITY = Rule(
    lambda value: 0 <= value <= 10,
    Text("Give a number from 0 to 10.", "0〜10 の数値を入力してください。"),
)
INDEX = Rule(
    lambda value: value > 0,
    Text(
        "An index must be above 0 to have a logarithm. Leave a missing year blank, or NA.",
        "指標値は対数をとるため、正の値が必要です。値のない年は空欄か NA にしてください。",
    ),
    gaps=True,
)


def read_cells(
    grid: Grid, places: Sequence[tuple[int, int] | None], rule: Rule, problems: Problems
) -> Floats:
    """The number at each place. NaN stands for no place, for a gap and for a problem."""
    numbers, faults = np.full(len(places), np.nan), []
    for slot, place in enumerate(places):
        if place is None or (rule.gaps and is_missing(grid[place])):
            continue
        number = to_number(grid[place])
        if number is not None and rule.accepts(number):
            numbers[slot] = number
        else:
            faults.append(place)
    problems.extend(grid.problems(faults, rule.remedy))
    return numbers


@dataclass(frozen=True)
class Table:
    """A line is an age or a series: a row, or a column if `down`, where the years run down."""

    grid: Grid
    down: bool
    #: The row or column of the years, and the place along it of each year, earliest first.
    header: int
    years: dict[int, int]
    lines: tuple[int, ...]
    #: The columns (rows, if `down`) before the years, nearest first, which may hold labels.
    margin: tuple[int, ...]
    #: The lines that are labelled as totals or notes, and so are not among `lines`.
    summaries: tuple[int, ...] = ()

    def cell(self, line: int, place: int) -> tuple[int, int]:
        """Row and column."""
        return (place, line) if self.down else (line, place)

    def name(self, line: int) -> str:
        """The label that stands nearest before the values of a line."""
        labels = (self.grid[self.cell(line, place)] for place in self.margin)
        label = next((label for label in labels if label is not None), "")
        return f"{label:g}" if isinstance(label, float) else str(label).strip()

    def has_values(self, line: int) -> bool:
        return any(self.grid[self.cell(line, place)] is not None for place in self.years.values())

    def ages(self) -> dict[int, int]:
        """The line of each age, youngest first."""
        margin = max(self.margin, key=self._age_labels, default=None)
        if margin is None or not self._age_labels(margin):
            raise InputError(Problem(_no_ages(self.grid), self.grid.name))
        ages: dict[int, int] = {}
        problems = Problems()
        for line in self.lines:
            cell = self.cell(line, margin)
            age = to_age(self.grid[cell])
            if age is None and self.has_values(line):
                problems.add(self.grid.problem(*cell, _NOT_AN_AGE))
            elif age is not None and ages.setdefault(age[0], line) != line:
                problems.add(self.grid.problem(*cell, _TWICE))
        problems.raise_any()
        return dict(sorted(ages.items()))

    def _age_labels(self, place: int) -> int:
        return len({to_age(self.grid[self.cell(line, place)]) for line in self.lines} - {None})

    def places(self, lines: Sequence[int], years: Sequence[int]) -> list[tuple[int, int] | None]:
        """The cells of these lines and years, line by line; None for a year that is absent."""
        return [
            self.cell(line, self.years[year]) if year in self.years else None
            for line in lines
            for year in years
        ]


_NOT_AN_AGE = Text(
    "An age such as 0, 3+ or 5歳以上 is needed here. Correct it, or remove these values.",
    "ここには年齢（0、3+、5歳以上 など）が必要です。修正するか、この行・列の値を削除してください。",
)
_NOT_A_YEAR = Text(
    "A year such as 1995 is needed here. Correct it, or remove these values.",
    "ここには年（1995 など）が必要です。修正するか、この行・列の値を削除してください。",
)
_TWICE = Text(
    "This label appears twice. Give each year and age once.",
    "同じ見出しが2回出てきます。年と年齢はそれぞれ1回だけにしてください。",
)


def _no_ages(grid: Grid) -> Text:
    return Text(
        f"'{grid.name}' has no age labels. Put the ages (0, 1, 2, 3+) before their values.",
        f"'{grid.name}' に年齢の見出しがありません。値の前に年齢（0、1、2、3+）を入れてください。",
    )


def _serial_year(value: Value) -> int | None:
    number = to_number(value.lstrip("Xx") if isinstance(value, str) else value)
    return int(number) if number is not None and number.is_integer() else None


def find_table(grid: Grid, *, serial_years: bool = False) -> Table | None:
    """The table under the longest run of years, if there is one.

    With `serial_years`, the years are plain counts such as 1, 2, 3 and not calendar years.
    """
    year_of = _serial_year if serial_years else to_year
    found: dict[tuple[bool, int], list[tuple[int, int]]] = {}
    for row, column, value in grid.filled():
        if (year := year_of(value)) is not None:
            found.setdefault((False, row), []).append((column, year))
            found.setdefault((True, column), []).append((row, year))
    steps = {key: _steps(years, serial_years) for key, years in found.items()}
    # Serial years look like ages, so a row of them is preferred, as in frasyr's files.
    runs = [key for key in found if steps[key]]
    if not runs:
        return None
    down, header = min(runs, key=lambda k: (serial_years and (k[0], k[1]), -steps[k], k))
    return _table(grid, down, header, found[down, header])


def _steps(years: list[tuple[int, int]], exact: bool) -> int:
    longest = 1 if exact else _LONGEST_STEP
    return sum(0 < abs(b - a) <= longest for (_, a), (_, b) in pairwise(years))


def _is_datum(value: Value) -> bool:
    return isinstance(value, CellError) or to_number(value) is not None


def _table(grid: Grid, down: bool, header: int, labelled: list[tuple[int, int]]) -> Table:
    depth, length = (grid.width, grid.height) if down else (grid.height, grid.width)
    first = labelled[0][0]
    years: dict[int, int] = {}
    margin = tuple(range(first - 1, 0, -1))
    table = Table(grid, down, header, years, (), margin)
    problems = Problems()
    for place, year in labelled:
        if years.setdefault(year, place) != place:
            problems.add(grid.problem(*table.cell(header, place), _TWICE))
    lines, summaries = list[int](), list[int]()
    for line in range(header + 1, depth + 1):
        has_data = any(_is_datum(grid[table.cell(line, place)]) for place in years.values())
        if any(is_summary(grid[table.cell(line, place)]) for place in margin):
            summaries += [line] if has_data else []
        # A line with neither label nor numbers is empty, or gives the units.
        elif has_data or table.name(line):
            lines.append(line)
    for place in sorted(set(range(first, length + 1)) - {place for place, _ in labelled}):
        cell = table.cell(header, place)
        numbers = (to_number(grid[table.cell(line, place)]) is not None for line in lines)
        if not is_summary(grid[cell]) and any(numbers):
            problems.add(grid.problem(*cell, _NOT_A_YEAR))
    del problems.found[MOST_CELLS_NAMED:]
    problems.raise_any()
    return Table(grid, down, header, dict(sorted(years.items())), (*lines,), margin, (*summaries,))


def require_table(grid: Grid, years: Sequence[int] = ()) -> Table:
    """The table of a sheet. `years` are those expected, if they are known."""
    serial = len(years) > 0 and to_year(float(years[0])) is None
    table = find_table(grid) or (find_table(grid, serial_years=True) if serial else None)
    if table is None:
        text = Text(
            f"'{grid.name}' has no row of years. Put the years across the top of the table.",
            f"'{grid.name}' に年の見出し行がありません。表の最初の行に年を並べてください。",
        )
        raise InputError(Problem(text, grid.name))
    return table
