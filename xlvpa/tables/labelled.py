"""The cells of a table with their ages and years, and reading the numbers in them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.options import number
from xlvpa.core.text import Text
from xlvpa.core.totals import sum_of_the_others
from xlvpa.spreadsheet.grid import Area, Grid, Value
from xlvpa.tables.typed import is_missing, is_words, to_number
from xlvpa.tables.view import Cell
from xlvpa.tables.words import is_summary


@dataclass(frozen=True)
class Rule:
    """What a cell may hold. With `gaps`, a blank, `-` or NA becomes NaN."""

    accepts: Callable[[float], bool]
    remedy: Text
    gaps: bool = False


def give_number(low: float, high: float, *, above: bool = False) -> Text:
    expected = number(low, high, above=above).expects
    return Text(f"Give {expected.en}.", f"{expected.ja}を入力してください。")


def up_to(high: float, *, gaps: bool = False) -> Rule:
    return Rule(lambda value: 0 <= value <= high, give_number(0, high), gaps)


NOT_NEGATIVE, PROPORTION, MORTALITY = up_to(np.inf), up_to(1), up_to(10)
INDEX = Rule(
    lambda value: value > 0,
    Text(
        "An index must be above 0 to have a logarithm. Leave a missing year blank, or NA. "
        "If these are logs, give =EXP() of them.",
        "指標値は対数をとるため、正の値が必要です。値のない年は空欄か NA にしてください。"
        "対数値であれば =EXP() で元の値に戻してください。",
    ),
    gaps=True,
)
LOG_INDEX = Rule(
    np.isfinite, Text("Give a number, or leave it blank.", "数値か空欄にしてください。"), True
)


def read_cells(grid: Grid, places: Sequence[Cell | None], rule: Rule, problems: Problems) -> Floats:
    """The number at each place. NaN stands for no place, for a gap and for a problem."""
    numbers, faults = np.full(len(places), np.nan), []
    for slot, place in enumerate(places):
        if place is None or (rule.gaps and is_missing(grid[place])):
            continue
        if (value := to_number(grid[place])) is not None and rule.accepts(value):
            numbers[slot] = value
        else:
            faults.append(place)
    problems.extend(grid.problems(faults, rule.remedy))
    return numbers


@dataclass(frozen=True)
class LabelledCells:
    """A row of cells for each age or series, and a column for each year. Labels may be lacking."""

    grid: Grid
    #: None where the table has no cell for that age and year.
    cells: Sequence[Sequence[Cell | None]]
    ages: list[int] | None = None
    years: list[int] | None = None
    plus_group: bool = False
    names: Sequence[str] = ()

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.cells), len(self.cells[0]) if self.cells else 0

    @property
    def missing(self) -> Flags:
        flags = [is_missing(self.value(cell)) for line in self.cells for cell in line]
        return np.array(flags, dtype=bool).reshape(self.shape)

    def value(self, cell: Cell | None) -> Value:
        return self.grid[cell] if cell else None

    def turned(self) -> "LabelledCells":
        return LabelledCells(self.grid, list(zip(*self.cells, strict=True)))

    def for_years(self, years: Sequence[int], used: Callable[[int], bool]) -> "LabelledCells":
        """With a column for each of these years, which is empty unless the year is used."""
        at = {year: column for column, year in enumerate(self.years or ()) if used(year)}
        cells = [[line[at[year]] if year in at else None for year in years] for line in self.cells]
        return replace(self, cells=cells, years=list(years))

    def numbers(self, rule: Rule, optional: Flags | bool = False) -> Floats:
        """NaN for a missing value, a fault unless it is `optional` or the rule has gaps."""
        skipped = self.missing & optional if np.any(optional) else np.zeros(self.shape, bool)
        cells, problems = [cell for line in self.cells for cell in line], Problems()
        places = [None if skip else cell for cell, skip in zip(cells, skipped.flat, strict=True)]
        values = read_cells(self.grid, places, rule, problems).reshape(self.shape)
        problems.raise_any()
        if not rule.gaps and (absent := np.argwhere(np.isnan(values) & ~skipped)).size:
            age, year = (self.ages or [0])[absent[0, 0]], (self.years or [0])[absent[0, 1]]
            name = self.grid.name
            text = Text(
                f"'{name}' has no row for age {age} in {year}. Add one, with 0 if there were none.",
                f"'{name}' に {year}年の {age}歳の行がありません。0 でも行が必要です。",
            )
            raise InputError(Problem(text, name))
        return values

    def refuse_totals(self, values: Floats) -> None:
        """An age or a year whose numbers are the sum of all the others is a total."""
        for cells, lines in ((self.cells, values), (self.turned().cells, values.T)):
            if (line := sum_of_the_others(lines)) is not None:
                area = Area.around(filter(None, cells[line]))
                where = self.grid.place(area)
                text = Text(
                    f"The numbers in {where} are the sums of all the others, so they would count "
                    "the catch twice. Label them 'total', or leave them out.",
                    f"{where} の数値は、ほかの行・列の合計と一致します。二重に数えないよう、"
                    "見出しを「合計」にするか、表から除いてください。",
                )
                raise InputError(Problem(text, self.grid.name, str(area).partition(":")[0]))


def cells_in(grid: Grid, area: Area, *, without_totals: bool = False) -> LabelledCells:
    """The cells of an area, less any first row and first column that hold only names."""
    rows = [[(row, column) for column in area.columns] for row in area.rows]
    if without_totals:
        kept = [at for at, cell in enumerate(rows[0]) if not (at and is_summary(grid[cell]))]
        rows = [[row[at] for at in kept] for row in rows if not is_summary(grid[row[0]])] or rows
    for _ in ("rows", "columns"):
        first = [grid[cell] for cell in rows[0] if grid[cell] is not None]
        is_title = len(rows) > 1 and bool(first) and all(map(is_words, first))
        rows = [list(line) for line in zip(*rows[is_title:], strict=True)]
    return LabelledCells(grid, rows)
