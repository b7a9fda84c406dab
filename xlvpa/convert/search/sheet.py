"""One sheet, with its runs of labels and the titles that stand near a block of cells."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import islice, pairwise

from xlvpa.convert.search import vocabulary as words
from xlvpa.convert.search.axes import Run, age_runs, year_runs
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid, Value, address
from xlvpa.tables.typed import is_missing, to_number
from xlvpa.tables.view import Cell, View
from xlvpa.tables.words import is_note, is_numbering, says_forecast

_TITLE_ROWS = 7
_TITLE_COLUMNS = 2
_HEADING_ROWS = 3
_LABEL_CELLS = 4


@dataclass(frozen=True)
class Title:
    text: str
    #: Its address; empty for the name of the sheet.
    cell: str = ""

    @property
    def kind(self) -> words.Kind:
        return words.kind_of(self.text)

    @property
    def quoted(self) -> Text:
        if not self.cell:
            return Text(f'the sheet is named "{self}"', f"シート名が「{self}」")
        return Text(f'{self.cell} says "{self}"', f"{self.cell} の表題が「{self}」")

    def __str__(self) -> str:
        return " ".join(self.text.split())[:80]


def is_words(value: Value) -> bool:
    if not isinstance(value, str) or is_missing(value):
        return False
    return to_number(value) is None or is_numbering(value)


def _room_for_titles(data: Area, label_column: int, others: Sequence[Area]) -> Area:
    """The cells above a table that are nearer to it than to its neighbours."""
    beside = [area for area in others if area.top <= data.bottom and data.top <= area.bottom]
    edges = (area.right + 1 for area in beside if area.right < data.left)
    left = max(1, min(label_column, data.left) - _TITLE_COLUMNS, *edges)
    right = data.right + (not any(0 < area.left - data.right <= 4 for area in beside))
    over = (a.bottom for a in others if a.left <= right and left <= a.right and a.bottom < data.top)
    return Area(max(over, default=0) + 1, left, data.top - 1, right)


class Sheet:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.name, self.title = grid, grid.name, Title(grid.name)
        self.rows, self.columns = View(grid), View(grid, down=True)
        self.years = [*year_runs(self.rows), *year_runs(self.columns)]
        self.ages_in = cache(age_runs)

    @property
    def ages(self) -> Iterator[Run]:
        for lines in (self.rows, self.columns):
            for line in range(1, lines.count + 1):
                yield from self.ages_in(lines, line)

    def reference(self, area: Area) -> str:
        """As `--range` takes it."""
        return f"{self.name}!{area}"

    def count_numbers(self, cells: Iterable[Cell]) -> int:
        return sum(to_number(self.grid[cell]) is not None for cell in cells)

    def last_line_under(self, years: Run) -> int:
        """The last line that these years label: the one before the next run of years."""
        later = (run for run in self.years if run.line > years.line and run.overlaps(years))
        return min((run.line - 1 for run in later), default=years.lines.count)

    def title_at(self, row: int, column: int) -> Title | None:
        value = self.grid[row, column]
        return Title(str(value), address(row, column)) if is_words(value) else None

    def labels(self, lines: View, line: int, first: int) -> list[Title]:
        """The words that lead up to the numbers of one row or column, nearest first."""
        found: list[Title] = []
        for place in range(first - 1, max(first - 1 - _LABEL_CELLS, 0), -1):
            if title := self.title_at(*lines.cell(line, place)):
                found.append(title)
            elif found or lines.value(line, place) is not None:
                break
        return found

    @cached_property
    def headings(self) -> list[Title]:
        """The name of the sheet, and lines of text alone at its top."""
        found = [self.title]
        for row in range(1, min(_HEADING_ROWS, self.grid.height) + 1):
            cells = self.rows.filled(row)
            if len(cells) > 2:
                break
            found += filter(None, (self.title_at(row, column) for column, _ in cells))
        return found

    @property
    def is_forecast(self) -> bool:
        return any(says_forecast(title.text) for title in self.headings)

    def titles(
        self, data: Area, header_row: int, label_column: int, others: Sequence[Area] = ()
    ) -> list[Title]:
        """The words beside and above a table's numbers, nearest first, up to any other table."""
        room = _room_for_titles(data, label_column, others)
        margin = [c for c in range(data.left - 1, room.left - 1, -1) if c != label_column]
        found = [title for column in margin for title in self._merged_down(data, column)]
        # In a row, a title starts at or before the numbers, or is centred over them.
        columns = [*range(data.left, room.left - 1, -1), *range(data.left + 1, room.right + 1)]
        above = range(room.bottom, room.top - 1, -1)
        rows = (row for row in above if any(self.grid[row, c] is not None for c in columns))
        for row in islice(rows, _TITLE_ROWS):
            numbers = self._numbers_over(data, row)
            counts_up = sum(b - a == 1 for a, b in pairwise(numbers)) >= len(numbers) / 2
            if row == header_row or not numbers:
                cells = [(row, c) for c in columns if row != header_row or c < data.left]
                found += self._titles_among(cells, data, (header_row, label_column))
            elif not (counts_up or row > header_row >= room.top):
                break  # Another table's numbers, and not a second row of labels.
        return sorted(found, key=lambda title: is_note(title.text))

    def _numbers_over(self, data: Area, row: int) -> list[float]:
        """Empty unless most of the table's columns have one in this row."""
        cells = [to_number(self.grid[row, column]) for column in data.columns]
        numbers = [number for number in cells if number is not None]
        return numbers if len(numbers) > len(cells) / 2 else []

    def _titles_among(self, cells: Sequence[Cell], data: Area, corner: Cell) -> Iterator[Title]:
        """Without the words that label a number, as in M | 0.4, or a column of numbers."""
        for row, column in cells:
            labelled = (data.top, column) if row == corner[0] else (row, column + 1)
            if (row, column) == corner or not isinstance(self.grid[labelled], float):
                yield from filter(None, [self.title_at(row, column)])

    def _merged_down(self, data: Area, column: int) -> Iterator[Title]:
        """A title beside the rows: in one merged cell, repeated, or a letter to a row."""
        titles = list(filter(None, (self.title_at(row, column) for row in data.rows)))
        if len({title.text for title in titles}) == 1:
            yield titles[0]
        elif titles and (len(titles) == 2 or all(len(title.text) == 1 for title in titles)):
            yield Title(" ".join(title.text for title in titles), titles[0].cell)
