"""Runs of year labels and of age labels along the rows or the columns of a sheet."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from xlvpa.convert.search import vocabulary as words
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.spreadsheet.grid import Value
from xlvpa.tables.typed import century_of, is_plus_group, short_year, to_age, to_year, year_labels
from xlvpa.tables.view import Cell, View
from xlvpa.tables.words import is_numbering, plain, says_age, says_other_axis, says_year

SHORTEST_RUN = 3
_WIDEST_YEAR = 15  # twelve months, a total and spacers
_WIDEST_AGE = 4
_FARTHEST_FOLD = 120
_OLDEST_FIRST_AGE = 20
_LAST_YEAR_OF_SHOWA = 64
_ERAS = ("昭和", "平成", "令和")

Cells = Sequence[tuple[int, Value]]


@dataclass(frozen=True)
class Run:
    """Labels in one line, at rising places. The years or ages may rise or fall."""

    lines: View
    line: int
    places: tuple[int, ...]
    labels: tuple[int, ...]
    #: The labels say that they are ages, as 3歳 does and a bare 3 does not.
    marked: bool = False
    plus: bool = False
    #: What else the labels say, such as the C of C1, C2, C3.
    stem: str = ""

    def by_label(self) -> dict[int, int]:
        return dict(zip(self.labels, self.places, strict=True))

    @property
    def corner(self) -> str:
        """The words just before the labels."""
        return self.lines.text(self.line, self.places[0] - 1)

    def cells_in(self, line: int) -> dict[int, Cell]:
        """The cell of each label in a line."""
        return {label: self.lines.cell(line, place) for label, place in self.by_label().items()}

    def overlaps(self, other: "Run") -> bool:
        meet = self.places[0] <= other.places[-1] and other.places[0] <= self.places[-1]
        return meet and other.lines is self.lines


def year_runs(lines: View) -> list[Run]:
    runs = [run for line in range(1, lines.count + 1) for run in _years_in(lines, line)]
    tails = dict.fromkeys(filter(None, map(_folded_tail, runs)))
    return sorted([*runs, *tails], key=lambda run: run.line)


def _years_in(lines: View, line: int) -> list[Run]:
    cells = lines.filled(line)
    years = year_labels([value for _, value in cells])
    runs, start = [], 0
    while start <= len(cells) - SHORTEST_RUN:
        found, end = _years_from(cells, years, start)
        if not found and (found := _counting_up(cells, start)):
            end = start + len(found)
            found = _as_years(lines, line, found)
        # Numbers that follow an age are that age's data, however much they look like years.
        if found and not _age(lines.value(line, found[0][0] - 1)):
            places, labels = zip(*found, strict=True)
            runs.append(Run(lines, line, places, labels))
        start = end
    return runs


def _folded_tail(run: Run) -> Run | None:
    """The last year or two of a folded table, which are too few to be seen as a run."""
    lines = run.lines
    for line in range(run.line + 1, min(run.line + _FARTHEST_FOLD, lines.count) + 1):
        years = [to_year(lines.value(line, place)) for place in run.places[:2]]
        if years[0] == run.labels[-1] + 1 and not _age(lines.value(line, run.places[0] - 1)):
            count = 2 if years[1] == run.labels[-1] + 2 else 1
            labels = tuple(run.labels[-1] + 1 + step for step in range(count))
            is_short = lines.value(line, run.places[count]) is None
            return Run(lines, line, run.places[:count], labels) if is_short else None
    return None


def _years_from(
    cells: Cells, years: Sequence[int | None], start: int
) -> tuple[list[tuple[int, int]], int]:
    """The run that begins with a full year at `start`, and where to look next."""
    year = years[start]
    if year is None:
        return [], start + 1
    found, direction, end = [(cells[start][0], year)], 0, start + 1
    for at in range(start + 1, len(cells)):
        place, year, last = cells[at][0], years[at], found[-1][1]
        # One stray cell, such as a subtotal or a mistyped year, does not end the run.
        if at - end > 1 or place - cells[end - 1][0] > _WIDEST_YEAR:
            break
        if year == last and place == cells[end - 1][0] + 1:
            end = at + 1
        elif year and 0 < abs(year - last) <= 4 and (year - last) * direction >= 0:
            direction, end = (1 if year > last else -1), at + 1
            found.append((place, year))
    single_steps = sum(abs(b[1] - a[1]) == 1 for a, b in pairwise(found))
    if single_steps < max(SHORTEST_RUN - 1, len(found) / 2):
        return [], start + 1
    return found, end


def _counting_up(cells: Cells, start: int) -> list[tuple[int, int]]:
    """Short labels in succession, where 00 after 99 counts as 100."""
    found: list[tuple[int, int]] = []
    for at in range(start, len(cells)):
        place, number = cells[at][0], short_year(cells[at][1])
        if number is None or (found and number != (found[-1][1] + 1) % 100):
            break
        found.append((place, found[-1][1] + 1 if found else number))
    return found if len(found) >= SHORTEST_RUN else []


def _as_years(lines: View, line: int, found: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Short labels in full if their era or century is known; none if they may not be years."""
    place, number = found[0]
    label = plain(str(lines.value(line, place)))
    corner, above = plain(lines.text(line, place - 1)), plain(lines.text(line - 1, place))
    # A corner such as 年齢＼年 names the labels below it, then those to its right.
    halves = re.split(r"[\\/]", corner)
    heading = f"{halves[0 if lines.down else -1]} {above}"
    era = next((era for era in _ERAS if era in heading), None)
    if isinstance(lines.value(line, place - 1), float) or says_other_axis(heading):
        return []
    if era:
        offset = (to_year(f"{era}1") or 0) - 1
    elif found[-1][1] > _LAST_YEAR_OF_SHOWA or label[0] in "'’":
        offset = century_of(number)
    else:
        heading = heading if lines.down or len(halves) > 1 else above
        said = says_year(label) or (says_year(heading) and not says_age(heading))
        return found if said else []
    return [(place, offset + number) for place, number in found]


class _Age(NamedTuple):
    age: int
    plus: bool = False
    marked: bool = False
    stem: str = ""


def _age(value: Value) -> _Age | None:
    if isinstance(value, float):
        return _Age(int(value)) if 0 <= value <= 150 and value.is_integer() else None
    return _age_in_text(value) if isinstance(value, str) and len(value) < 30 else None


@lru_cache(maxsize=4096)
def _age_in_text(label: str) -> _Age | None:
    if is_numbering(label):
        return None
    text = plain(label)
    if found := to_age(text):
        return _Age(*found, marked=not re.fullmatch(r"[\d.]+", text))
    match = re.fullmatch(r"(\D*?)[-_. ]?((?:age ?)?\d\d?\+?(?:[歳才]魚?)?(?:以上|\+)?)(\D*)", text)
    if match and (found := to_age(match[2])):
        stem = (match[1] + match[3]).strip()
        if words.kind_of(stem) not in (Kind.UNKNOWN, Kind.OTHER):
            return _Age(*found, marked=says_age(match[2]) or found[1], stem=stem)
    return None


def age_runs(lines: View, line: int) -> list[Run]:
    cells = lines.filled(line)
    runs, start = [], 0
    while start <= len(cells) - SHORTEST_RUN:
        found = _ages_from(cells, start)
        ages = [age for _, age in found]
        if len(ages) < SHORTEST_RUN or min(age.age for age in ages) > _OLDEST_FIRST_AGE:
            start += 1
            continue
        start += len(found)
        oldest = max(ages, key=lambda age: age.age)
        # 0+, 1+, 2+ is a way of writing ages, and says nothing of a plus group.
        plus = oldest.plus and not all(age.plus for age in ages)
        marked = any(age.marked for age in ages)
        places, labels = tuple(place for place, _ in found), tuple(age.age for age in ages)
        # The months of a fiscal year start again at 1 after 12.
        fiscal = labels[-1] == 12 and start < len(cells) and cells[start] == (places[-1] + 1, 1)
        if fiscal and not marked and labels[0] > 1:
            start += labels[0] - 1
        else:
            runs.append(Run(lines, line, places, labels, marked, plus, ages[0].stem))
    return runs


def _ages_from(cells: Cells, start: int) -> list[tuple[int, _Age]]:
    first = _age(cells[start][1])
    if first is None:
        return []
    found, direction = [(cells[start][0], first)], 0
    for at in range(start + 1, len(cells)):
        (place, value), (last_place, last) = cells[at], found[-1]
        if place - last_place > _WIDEST_AGE:
            break
        age = _age(value)
        if age is None and direction > 0 and is_plus_group(value, last.age + 1):
            return [*found, (place, _Age(last.age + 1, plus=True, marked=True))]
        if age is None or age.stem != first.stem:
            break
        step = age.age - last.age
        if not 0 < abs(step) <= (2 if last.marked and direction else 1) or step * direction < 0:
            break
        direction = 1 if step > 0 else -1
        found.append((place, age))
    return found
