"""What is to be written to a sheet. The file writer and the live hosts all place these."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import Drawing
from xlvpa.spreadsheet.grid import Area, CellError, Grid, Value
from xlvpa.spreadsheet.plot import Plot


@dataclass(frozen=True)
class Formula:
    """A formula of ours, with the value to cache. A plain string is always written as text."""

    text: str
    value: Value = None


Written = Value | Formula
Role = Literal["plain", "title", "header", "label", "input", "note", "warning", "flagged", "banner"]


class Style(NamedTuple):
    role: Role = "plain"
    number_format: str = "General"
    wrap: bool = False


PLAIN, TITLE, HEADER, LABEL = Style(), Style("title"), Style("header"), Style("label")
INPUT, NOTE, WARNING, FLAGGED = Style("input"), Style("note"), Style("warning"), Style("flagged")
#: For a formula on a whole page: red while it gives text, and unseen while it gives "".
BANNER = Style("banner")


def typical_size(values: Any) -> float:
    sizes = np.abs(np.asarray(values, dtype=float))
    sizes = np.sort(sizes[np.isfinite(sizes) & (sizes > 0)])
    # The median. np.median takes many times longer over so few values.
    return float(sizes[len(sizes) // 2] + sizes[(len(sizes) - 1) // 2]) / 2 if sizes.size else 1.0


def style_for(values: Any, role: Role = "plain") -> Style:
    """A number format that shows about four digits of the typical value."""
    typical = typical_size(values)
    if not 1e-3 <= typical < 1e12:
        return Style(role, "0.000E+00")
    decimals = max(3 - math.floor(math.log10(typical)), 0)
    return Style(role, "#,##0" + ("." + "0" * decimals if decimals else ""))


class Block(NamedTuple):
    """A rectangle of cells in one style. None leaves a cell empty."""

    row: int
    column: int
    rows: Sequence[Sequence[Written]]
    style: Style = PLAIN

    @property
    def area(self) -> Area:
        bottom, right = self.row + len(self.rows) - 1, self.column + len(self.rows[0]) - 1
        return Area(self.row, self.column, bottom, right)


class ChartRow(NamedTuple):
    """Charts side by side, in room for `across` of them, from a cell as far as column `right`."""

    row: int
    column: int
    plots: Sequence[Plot]
    across: int
    #: With 0, as far as charts of the usual width need.
    right: int = 0

    @property
    def height(self) -> int:
        """In rows, with an empty one below."""
        return 21 if any(plot.square for plot in self.plots) else 15


@dataclass(frozen=True)
class Paper:
    """How a sheet prints on A4."""

    area: Area
    landscape: bool
    #: The sheets of paper across and down; 0 is as many as it takes.
    wide: int
    tall: int
    #: The rows that begin a sheet of paper.
    breaks: Sequence[int] = ()


@dataclass
class Page:
    """One sheet's output. It replaces a sheet of that name, unless it is an `edit`.

    An edit empties the areas in `clear`, sets its own cells and keeps all the rest.
    """

    name: str
    edit: bool = False
    blocks: list[Block] = field(default_factory=list)
    clear: list[Area] = field(default_factory=list)
    charts: list[ChartRow] = field(default_factory=list)
    #: Widths in characters, for the columns that should not simply fit their contents.
    widths: dict[int, float] = field(default_factory=dict)
    #: Drop-down lists by row and column. One item that starts with = is a range that holds them.
    choices: dict[tuple[int, int], Sequence[str | int]] = field(default_factory=dict)
    #: Rows and columns that stay in view.
    freeze: tuple[int, int] = (0, 0)
    #: See `arranging.paragraph`.
    merged: list[Area] = field(default_factory=list)
    #: Whether it is shrunk to print on one sheet of paper.
    one_page: bool = False
    #: Its tab. None leaves an existing sheet as it is, and shows a new one after the others.
    hidden: bool | None = None
    position: int | None = None
    #: Whether the workbook opens on it.
    active: bool = False
    #: The row and column of the cell that is selected, and in view, when a file is opened.
    cursor: tuple[int, int] | None = None
    #: Both are set by `arranging.arranged`, as the page is written.
    drawings: list[Drawing] = field(default_factory=list)
    paper: Paper | None = None

    @staticmethod
    def of(name: str, grid: Grid) -> "Page":
        """The values of a sheet, with no styles."""
        return Page(name, blocks=[Block(n, 1, [row]) for n, row in enumerate(grid.rows, 1) if row])

    @property
    def size(self) -> tuple[int, int]:
        """The last row and the last column."""
        bottom = max([block.row + len(block.rows) for block in self.blocks], default=1) - 1
        right = max([block.column + len(block.rows[0]) for block in self.blocks], default=1) - 1
        return bottom, right

    def put(self, row: int, column: int, value: Any, style: Style = PLAIN) -> Area:
        return self.table(row, column, [[value]], style)

    def across(self, row: int, column: int, values: Iterable[Any], style: Style = PLAIN) -> Area:
        return self.table(row, column, [list(values)], style)

    def down(self, row: int, column: int, values: Iterable[Any], style: Style = PLAIN) -> Area:
        return self.table(row, column, [[value] for value in values], style)

    def table(self, row: int, column: int, values: Any, style: Style = PLAIN) -> Area:
        """Place rows of equal length. NaN becomes empty, and `Text` the user's language."""
        if isinstance(values, np.ndarray) and values.dtype.kind == "f":
            rows = np.where(np.isfinite(values), values, None).tolist()  # type: ignore[call-overload]
        else:
            rows = [[written(value) for value in line] for line in values]
        if not rows or not rows[0]:
            return Area(row, column, row - 1, column - 1)
        self.blocks.append(Block(row, column, rows, style))
        return self.blocks[-1].area

    def head(self, title: Any, *notes: Any) -> None:
        """The title in A1, and a note in each row below it."""
        self.put(1, 1, title, TITLE)
        for row, note in enumerate(notes, start=2):
            self.put(row, 1, note, NOTE)

    def labelled(
        self,
        row: int,
        headers: Iterable[Any],
        labels: Iterable[Any],
        values: Any = (),
        style: Style = PLAIN,
    ) -> int:
        """A header row over labels in column A and their values. Gives the next row."""
        self.across(row, 1, headers, HEADER)
        last = self.down(row + 1, 1, labels, LABEL).bottom
        self.table(row + 1, 2, values, style)
        return last + 1

    def plot(
        self, row: int, plots: Sequence[Plot], column: int = 1, across: int = 2, right: int = 0
    ) -> int:
        """Place charts in rows of `across`, and give the first free row below them."""
        plots = [plot for plot in plots if plot.with_values]
        for first in range(0, len(plots), across):
            self.charts.append(ChartRow(row, column, plots[first : first + across], across, right))
            row += self.charts[-1].height
        return row

    @property
    def banners(self) -> list[Area]:
        return [block.area for block in self.blocks if block.style.role == "banner"]

    def cells(self) -> Iterator[tuple[int, int, Written, Style]]:
        """Row, column, value and style of every cell; a later one replaces an earlier."""
        for block in self.blocks:
            for row, values in enumerate(block.rows, start=block.row):
                for column, value in enumerate(values, start=block.column):
                    yield row, column, value, block.style

    def grid(self) -> Grid:
        """The values that a reader would find on this page."""
        height, width = self.size
        rows: list[list[Value]] = [[None] * width for _ in range(height)]
        for top, left, lines, _ in self.blocks:
            for row, line in zip(rows[top - 1 : top - 1 + len(lines)], lines, strict=True):
                values = [cell.value if isinstance(cell, Formula) else cell for cell in line]
                row[left - 1 : left - 1 + len(line)] = values
        return Grid(self.name, rows)


def written(value: Any) -> Written:
    """Any scalar as a cell holds it."""
    if type(value) is float:
        return value if math.isfinite(value) else None
    if value is None or isinstance(value, str | Formula | CellError):
        return value
    if isinstance(value, Text):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value) if math.isfinite(value) else None
