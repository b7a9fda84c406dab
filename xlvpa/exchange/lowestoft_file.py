"""One data file in the Lowestoft format (Darby and Flatman 1994), read record by record."""

import re
from collections.abc import Sequence
from itertools import cycle
from pathlib import Path

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.exchange.data_set import is_marked_missing
from xlvpa.exchange.lowestoft_kinds import Evidence
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.read.decimals import with_numbers
from xlvpa.spreadsheet.read.delimited import read_text
from xlvpa.tables.labelled import Rule, read_cells
from xlvpa.tables.typed import is_missing, to_number
from xlvpa.tables.view import Cell

#: A tuning file starts with 100 plus its number of fleets.
TUNING = 100
_BY_YEAR_AND_AGE, _BY_AGE, _ONE_NUMBER, _BY_YEAR = 1, 2, 3, 5
# A pair of years with a comma between, or a line of numbers with a comma that is no decimal mark.
_COMMAS_SEPARATE = re.compile(r"^\s*\d{4},\d{4}\b|^[ \t]*[\d.]+,(\s|[\d.]+,[\d.]+,)", re.MULTILINE)


def _one_line(text: str) -> str:
    return " ".join(text.split()).strip(',;" ')


class Records:
    """The lines of a file after its title. Like Fortran, it ignores what ends a line unasked."""

    def __init__(self, path: Path) -> None:
        text = read_text(path)
        self.path, self.name = path, path.name
        self.lines = text.split("\n")
        #: The line of the header that was read last.
        self.row = 0
        commas = "," if _COMMAS_SEPARATE.search(text) else ""
        fields = [re.findall(rf"[^\s;\"{commas}]+", line.partition("#")[0]) for line in self.lines]
        self.grid = with_numbers(Grid(path.name, [[], *fields[1:]]), "\t")
        self._rows = [row for row, line in enumerate(self.grid.rows, start=1) if line][::-1]
        #: That of the file's quantity, or TUNING plus its number of fleets.
        self.code = self._code()
        self.code_line = self.row
        self.title = _one_line(" ".join(self.lines[: self.row - 1]))

    def _code(self) -> int:
        self.skip_to_numbers()
        what = Text("the sex and the code of the quantity", "性別とデータの種類のコード")
        (first,) = self.header(1, what)
        if first > TUNING:
            return int(first)
        if (second := to_number(self.grid[self.row, 2])) is None:
            raise self.misplaced(what, 2)
        return int(second)

    def _next_row(self) -> int:
        if not self._rows:
            text = Text(
                f"{self.name} ends before all the years and ages that its header states. "
                "Correct the header, or add the missing values.",
                f"{self.name} のデータが、冒頭に書かれた年と年齢の範囲より少なくなっています。"
                "範囲を直すか、足りない値を追加してください。",
            )
            raise InputError(Problem(text, self.name))
        return self._rows.pop()

    def skip_to_numbers(self) -> None:
        while self._rows and not self.has_more_numbers():
            self._rows.pop()

    def has_more_numbers(self) -> bool:
        return bool(self._rows) and to_number(self.grid[self._rows[-1], 1]) is not None

    def words(self) -> str:
        return _one_line(self.lines[self._next_row() - 1])

    def header(self, count: int, what: Text) -> list[float]:
        """The first numbers of the next line."""
        self.row = self._next_row()
        numbers = [to_number(self.grid[self.row, column]) for column in range(1, count + 1)]
        if None in numbers:
            raise self.misplaced(what, numbers.index(None) + 1)
        return [number for number in numbers if number is not None]

    def misplaced(self, what: Text, column: int = 1) -> InputError:
        remedy = Text(
            f"In the Lowestoft format, line {self.row} should give {what.en}.",
            f"Lowestoft 形式では、{self.row} 行目に{what.ja}が必要です。",
        )
        return InputError(self.grid.problem(self.row, column, remedy))

    def years(self) -> range:
        return self._span(Text("the first and last year", "最初と最後の年"), limits.YEARS)

    def ages(self) -> range:
        return self._span(Text("the first and last age", "最小と最大の年齢"), limits.AGES)

    def _span(self, what: Text, most: int) -> range:
        first, last = self.header(2, what)
        if not (first.is_integer() and last.is_integer() and 0 <= last - first < most):
            raise self.misplaced(what + Text(f" (up to {most})", f"（{most} まで）"), 2)
        return range(int(first), int(last) + 1)

    def records(self, number: int, length: int) -> list[list[Cell]]:
        """The places of `number` records, each of which may run on over several lines."""
        records: list[list[Cell]] = []
        while len(records) < number:
            places, rows = self._values(), 1
            while len(places) < length:
                places, rows = places + self._values(), rows + 1
            # A line that merely lacks a value must not borrow from the next year.
            if rows > 1 and len(places) > length:
                row = places[0][0]
                remedy = Text(
                    f"Line {row} needs {length} values. Add the missing ones, with 0 for none.",
                    f"{row} 行目には {length} 個の値が必要です。足りない値を追加してください。",
                )
                raise InputError(self.grid.problem(row, len(self.grid.rows[row - 1]) + 1, remedy))
            records.append(places)
        return records

    def _values(self) -> list[Cell]:
        row = self._next_row()
        line = list(self.grid.rows[row - 1])
        while len(line) > 1 and isinstance(line[-1], str) and not re.search(r"\d", line[-1]):
            if is_missing(line[-1]):
                break
            line.pop()
        return [(row, column) for column in range(1, len(line) + 1)]

    def numbers(self, places: Sequence[Cell | None], rule: Rule, problems: Problems) -> Floats:
        """NaN stands for no place, and for a value that is marked as missing."""
        # A value that stands for many cells is checked, and so reported, once.
        given = [p for p in dict.fromkeys(places) if p and not is_marked_missing(self.grid[p])]
        numbers = read_cells(self.grid, given, rule, problems)
        values: dict[Cell | None, float] = dict(zip(given, numbers, strict=True))
        return np.array([values.get(place, np.nan) for place in places])


class DataFile:
    """A file of one quantity, with the place of its value for each year and age."""

    def __init__(self, records: Records) -> None:
        self.records, self.name = records, records.name
        self.years, self.ages = records.years(), records.ages()
        what = Text("the format code: 1, 2, 3 or 5", "形式コード（1、2、3、5 のいずれか）")
        (layout,) = records.header(1, what)
        if layout not in (_BY_YEAR_AND_AGE, _BY_AGE, _ONE_NUMBER, _BY_YEAR):
            raise records.misplaced(what)
        #: Whether the file states one set of values for all years.
        self.constant = layout in (_BY_AGE, _ONE_NUMBER)
        length = len(self.ages) if layout in (_BY_YEAR_AND_AGE, _BY_AGE) else 1
        lines = records.records(1 if self.constant else len(self.years), length)
        has_more_years = not self.constant and records.has_more_numbers()
        #: Whether it holds values beyond the years or ages of its header.
        self.has_surplus = has_more_years or any(len(line) > length for line in lines)
        self.places = [line[:length] if length > 1 else line[:1] * len(self.ages) for line in lines]
        self.values = [[records.grid[place] for place in line] for line in self.places]
        self.is_blank = all(is_marked_missing(value) for line in self.values for value in line)
        self.evidence = Evidence(records.path, records.title, records.code, by_age=length > 1)

    def is_copy_of(self, other: "DataFile") -> bool:
        return (self.years, self.ages, self.values) == (other.years, other.ages, other.values)

    def table(
        self, ages: range, years: range, settings: Settings, rule: Rule, problems: Problems
    ) -> Floats:
        """By age and year, with NaN where the file has no value or the year is left out."""
        lines = zip(years if self.constant else self.years, cycle(self.places))
        by_year = {year: dict(zip(self.ages, line, strict=True)) for year, line in lines}
        used = (by_year.get(year, {}) if settings.uses_year(year) else {} for year in years)
        places = [by_age.get(age) for by_age in used for age in ages]
        return self.records.numbers(places, rule, problems).reshape(len(years), -1).T
