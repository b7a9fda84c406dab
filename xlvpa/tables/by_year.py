"""The years that head a table, and the lines under them: ages, or series such as indices."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from xlvpa.core.errors import InputError, Problem, refuse
from xlvpa.core.text import Text
from xlvpa.core.totals import is_total_of
from xlvpa.spreadsheet.grid import MOST_CELLS_NAMED, Grid, Value
from xlvpa.tables.labelled import LabelledCells
from xlvpa.tables.typed import as_label, is_datum, to_age, to_number, to_year, year_labels
from xlvpa.tables.view import View
from xlvpa.tables.words import bare, heads_ages, heads_years, is_note, is_summary

_LONGEST_STEP = 10
_NOT_A_YEAR = Text(
    "A year such as 1995 is needed here. Correct it, or remove these values.",
    "ここには年（1995 など）が必要です。修正するか、この行・列の値を削除してください。",
)
_BEFORE_THE_YEARS = Text(
    "These numbers come before the years, so they would not be read. Put the years first, or "
    "remove them.",
    "年の見出しより前にある数値は読めません。年を先頭に置くか、この数値を削除してください。",
)
TWICE = Text(
    "This label appears twice. Give each year and age once.",
    "同じ見出しが2回出てきます。年と年齢はそれぞれ1回だけにしてください。",
)


@dataclass(frozen=True)
class YearTable:
    """Under a line of years, each line of `view` is an age or a series."""

    view: View
    header: int
    #: The place of each year, earliest first.
    years: dict[int, int]
    lines: Sequence[int] = ()

    @property
    def margin(self) -> range:
        """The places before the years, nearest first, which may hold labels."""
        return range(min(self.years.values()) - 1, 0, -1)

    def values(self, line: int) -> list[Value]:
        return [self.view.value(line, place) for place in self.years.values()]

    def has_values(self, line: int) -> bool:
        return any(value is not None for value in self.values(line))

    def name(self, line: int) -> str:
        """The label that stands nearest before the values of a line."""
        labels = (self.view.value(line, place) for place in self.margin)
        return next((as_label(label) for label in labels if label is not None), "")

    def is_summary(self, line: int) -> bool:
        return any(is_summary(self.view.value(line, place)) for place in self.margin)

    def cells(self, lines: Sequence[int]) -> LabelledCells:
        cells = [[self.view.cell(line, place) for place in self.years.values()] for line in lines]
        names = list(map(self.name, lines))
        return LabelledCells(self.view.grid, cells, years=list(self.years), names=names)

    def series_lines(self) -> list[int]:
        """A CPUE may well be called "total" without being the total of the other lines."""
        numbers = {x: np.array(list(map(to_number, self.values(x))), float) for x in self.lines}
        plain = [line for line in self.lines if not self.is_summary(line)]
        parts = np.reshape([numbers[line] for line in plain], (-1, len(self.years)))
        return [x for x in self.lines if x in plain or not is_total_of(numbers[x], parts)]

    def place_of_names(self, places: Sequence[int]) -> int:
        """Numbers just before the years are names only if they are whole, and head no odd year."""
        for place in places:
            labels = [x for x in self.view.values_at(place, self.lines) if x is not None]
            numbered = place == 1 and not any((to_number(label) or 0) % 1 for label in labels)
            if not all(map(is_datum, labels)) or (numbered and not self.heads_a_year(place)):
                return place
        return 0

    def problem(self, line: int, place: int, remedy: Text) -> Problem:
        return self.view.grid.problem(*self.view.cell(line, place), remedy)

    def refuse_strays(
        self, labels: int, remedy: Text = _NOT_A_YEAR, known: Collection[int] = ()
    ) -> None:
        """Name any numbers that would go unread: past the place of `labels`, but under no year."""
        view, read = self.view, {*self.years.values(), *known}
        lines = [line for line in self.lines if not self.is_summary(line)] or self.lines
        found = [
            self.problem(self.header, place, remedy)
            for place in range(labels + 1, view.length + 1)
            if place not in read
            and not is_summary(view.value(self.header, place))
            and any(to_number(value) is not None for value in view.values_at(place, lines))
        ]
        if self.header > 1 and self._holds_data(self.header - 1):
            found.append(self.problem(self.header - 1, min(self.years.values()), _BEFORE_THE_YEARS))
        refuse(*found[:MOST_CELLS_NAMED])

    def _holds_data(self, line: int) -> bool:
        """A count of the years, or the years of an era, may stand beside them."""
        numbers = [n for n in map(to_number, self.values(line)) if n is not None]
        counts = 2 * unit_steps(numbers) >= len(numbers) - 1
        return 2 * len(numbers) > len(self.years) and not counts and not self.is_summary(line)

    def heads_a_year(self, place: int) -> bool:
        """Whether the header over a place looks like a mistyped year, and not like a name."""
        return len(re.findall(r"\d", as_label(self.view.value(self.header, place)))) > 1


def unit_steps(numbers: Sequence[float]) -> int:
    return sum(abs(b - a) == 1 for a, b in pairwise(numbers))


def are_counted(years: Sequence[int]) -> bool:
    """Whether these years are plain counts such as 1, 2, 3, and not calendar years."""
    return len(years) > 0 and to_year(float(years[0])) is None


def counted_year(value: Value) -> int | None:
    number = to_number(value.lstrip("Xx") if isinstance(value, str) else value)
    return int(number) if number is not None and number.is_integer() else None


def find_years(
    grid: Grid, expected: Sequence[int] = (), headers: Collection[str] = ()
) -> YearTable | None:
    """The table under the line of years, across or down, that best fits the `expected` years.

    `headers` are further words, as `bare` gives them, that may stand just before the years.
    """
    found = list(_year_lines(grid, expected, headers))
    if not found:
        return None
    # Counted years look like ages, so the first row of them is taken, as in frasyr's files.
    wanted = set(expected)
    view, header, labels = (
        found[0]
        if are_counted(expected)
        else max(
            found, key=lambda line: (len(wanted & {*line[2].values()}), len({*line[2].values()}))
        )
    )
    years: dict[int, int] = {}
    repeats = [place for place, year in labels.items() if years.setdefault(year, place) != place]
    if repeats:
        raise InputError(*grid.problems([view.cell(header, place) for place in repeats], TWICE))
    table = YearTable(view, header, dict(sorted(years.items())))
    below = range(header + 1, view.count + 1)
    return replace(table, lines=[line for line in below if _is_line(table, line)])


def find_series(grid: Grid, expected: Sequence[int] = ()) -> LabelledCells | None:
    """A line for each series, with its name; None if no years head them."""
    if (table := find_years(grid, expected)) is None:
        return None
    table.refuse_strays(table.place_of_names(table.margin))
    return table.cells(table.series_lines())


def _is_line(table: YearTable, line: int) -> bool:
    """A line without numbers may be empty, or give units, a note or the years in another form."""
    values, name = table.values(line), table.name(line)
    if any(map(is_datum, values)):
        return True
    is_heading = heads_ages(name) or heads_years(name) or all(map(to_year, values))
    return bool(name) and not (is_heading or is_note(name) or table.is_summary(line))


def _year_lines(
    grid: Grid, expected: Sequence[int], headers: Collection[str]
) -> Iterator[tuple[View, int, dict[int, int]]]:
    """Each line that could be the header, with the year at each of its places."""
    counted = are_counted(expected)
    for view in (View(grid), View(grid, down=True)):
        for line in range(1, view.count + 1):
            cells = view.filled(line)
            values = [value for _, value in cells]
            years = list(map(counted_year, values)) if counted else year_labels(values)
            labels = {place: y for (place, _), y in zip(cells, years, strict=True) if y is not None}
            if not labels:
                continue
            corner = view.text(line, min(labels) - 1)
            is_headed = heads_ages(corner) or heads_years(corner) or bare(corner) in headers
            is_headed |= len(cells) == 1 and bool(to_age(view.value(line + 1, min(labels) - 1)))
            # A year in a title has no table under it.
            below = range(line + 1, view.count + 1)
            if len(labels) == 1 and not (is_headed and any(view.values_at(min(labels), below))):
                continue
            others = sum(is_datum(v) and y is None for v, y in zip(values, years, strict=True))
            if _are_years(list(labels.values()), others, expected, is_headed and not counted):
                yield view, line, labels


def _are_years(years: list[int], others: int, expected: Sequence[int], is_headed: bool) -> bool:
    """Years must mostly follow each other, so that catches near 2,000 are not taken for them."""
    distinct = sorted(set(years))
    if unit_steps(distinct) >= max(1, (len(distinct) + others - 2) / 2):
        return True
    in_order = years in (distinct, distinct[::-1]) and not others
    if are_counted(expected) or not in_order:
        return False
    if is_headed or len(set(years) & set(expected)) > 1:
        return True
    return len(years) > 2 and all(b - a <= _LONGEST_STEP for a, b in pairwise(distinct))


def no_years(grid: Grid) -> InputError:
    text = Text(
        f"'{grid.name}' has no row of years. Put the years across the top of the table.",
        f"'{grid.name}' に年の見出し行がありません。表の最初の行に年を並べてください。",
    )
    return InputError(Problem(text, grid.name))
