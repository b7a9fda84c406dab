"""Telling the labels of a range from its data, where a header row and age labels are optional."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from xlvpa.addin.functions.declaration import Given
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.limits import AGES
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Grid, Value
from xlvpa.tables.labelled import Rule, is_summary, read_cells, require_table
from xlvpa.tables.typed import is_missing, to_age, to_number, to_year

Cell = tuple[int, int]
_AMBIGUOUS = Text(
    "These numbers could be labels or data. Include a header row of calendar years, or leave "
    "the labels out of the range.",
    "この数値が見出しかデータか判断できません。西暦の見出し行を範囲に含めるか、"
    "見出しを範囲から外してください。",
)


@dataclass(frozen=True)
class Labelled:
    """The data cells of a range, a line for each age or series, and the labels that it has."""

    given: Given
    grid: Grid
    lines: Sequence[Sequence[Cell]]
    ages: Sequence[int] | None = None
    years: Sequence[int] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.lines), len(self.lines[0]) if self.lines else 0

    @property
    def where(self) -> str:
        return f"'{self.grid.name}'!{self.given.area}"

    def turned(self) -> "Labelled":
        return Labelled(self.given, self.grid, _turned(self.lines))

    def numbers(self, rule: Rule) -> Floats:
        problems = Problems()
        values = read_cells(self.grid, [c for line in self.lines for c in line], rule, problems)
        problems.raise_any()
        return values.reshape(self.shape)

    def fault(self, text: Text) -> InputError:
        first = str(self.given.area).partition(":")[0]
        return InputError(Problem(f"{self.where}: " + text, self.grid.name, first))


def find_labels(given: Given, *, by_age: bool) -> Labelled:
    """With `by_age` the lines are ages; otherwise they are series, which may have names."""
    grid, area = given.grid(), given.area
    columns = range(area.left, area.right + 1)
    rows = [[(row, column) for column in columns] for row in range(area.top, area.bottom + 1)]
    if any(_are_years([grid[cell] for cell in line]) for line in (*rows, *_turned(rows))):
        return _under_years(given, grid, by_age)
    rows = _without_titles(grid, _turned(_without_titles(grid, _turned(rows))))
    if by_age and rows:
        rows = [line for line in rows if not is_summary(grid[line[0]])] or rows
        # Ages across can be told from years only in a list of two rows.
        for lines in (rows, _turned(rows)) if len(rows) == 2 else (rows,):
            if len(lines[0]) > 1 and (ages := _age_labels(grid, lines)):
                _refuse_counts(grid, lines[0][1:])
                return Labelled(given, grid, [line[1:] for line in lines], ages)
    if len(rows) > 1:
        _refuse_counts(grid, rows[0])
    return Labelled(given, grid, rows)


def _turned(lines: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    return [list(line) for line in zip(*lines, strict=True)]


def _are_years(values: Sequence[Value]) -> bool:
    """Most neighbours must be successive years, so that a catch near 2,000 is not taken for one."""
    years = [to_year(value) for value in values if value is not None]
    steps = sum(1 for a, b in pairwise(years) if a and b and abs(a - b) == 1)
    return steps >= max(1, (len(years) - 2) / 2)


def _under_years(given: Given, grid: Grid, by_age: bool) -> Labelled:
    table = require_table(grid)
    lines, ages = list(table.lines), None
    if by_age and len(lines) > 1 and any(map(table.name, lines)):
        ages, lines = map(list, zip(*table.ages().items(), strict=True))
    elif lines:
        # A line with no label is known only by its place, so a blank one must not be dropped.
        lines = list(range(lines[0], lines[-1] + 1))
    cells = [[table.cell(line, place) for place in table.years.values()] for line in lines]
    return Labelled(given, grid, cells, ages, list(table.years))


def _is_title(value: Value) -> bool:
    plain = isinstance(value, str) and not is_missing(value)
    return plain and to_number(value) is None and to_age(value) is None


def _without_titles(grid: Grid, lines: list[list[Cell]]) -> list[list[Cell]]:
    """The lines without a first one that holds nothing but names."""
    first = [grid[cell] for cell in lines[0] if grid[cell] is not None] if len(lines) > 1 else []
    return lines[1:] if first and all(map(_is_title, first)) else lines


def _age_labels(grid: Grid, lines: Sequence[Sequence[Cell]]) -> list[int] | None:
    """The ages, if the first cell of each line is one."""
    labels = [grid[line[0]] for line in lines]
    ages = [age[0] for age in map(to_age, labels) if age is not None]
    if len(ages) < max(2, len(lines)):
        return None
    if any(to_number(label) is None for label in labels):
        return ages
    steps = [b - a for a, b in pairwise(ages)]
    if ages[-1] > AGES or min(steps) < 0 or 2 * steps.count(1) < len(steps):
        return None
    rest = (to_number(grid[cell]) for line in lines for cell in line[1:])
    alike = len(lines[0]) > 2 and all(n is None or (n.is_integer() and n <= AGES) for n in rest)
    if alike or set(steps) != {1}:
        raise InputError(grid.problem(*lines[0][0], _AMBIGUOUS))
    return ages


def _refuse_counts(grid: Grid, line: Sequence[Cell]) -> None:
    """A first row of 1, 2, 3... is a header, but of years or of ages?"""
    numbers = [number for cell in line if (number := to_number(grid[cell])) is not None]
    if len(numbers) > 2 and all(b - a == 1 and a.is_integer() for a, b in pairwise(numbers)):
        raise InputError(grid.problem(*line[-len(numbers)], _AMBIGUOUS))
