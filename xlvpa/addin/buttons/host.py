"""What the buttons need of a spreadsheet program, and the plans that it is given to carry out."""

import os
import sys
import webbrowser
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol

from xlvpa.addin.functions.declaration import Rows
from xlvpa.core.text import Text
from xlvpa.spreadsheet.drawing import Drawing
from xlvpa.spreadsheet.grid import Area, Book
from xlvpa.spreadsheet.page import Paper


@dataclass(frozen=True)
class Look:
    """Colours are 0xRRGGBB. A size of 0 and a colour of -1 are the sheet's own."""

    number_format: str
    bold: bool
    size: float
    ink: int
    paper: int
    border: int
    align: str
    wrap: bool


@dataclass(frozen=True)
class Plan:
    """The changes to one sheet, in the order of the fields. The sheet is made if it is absent."""

    sheet: str
    #: Areas that lose their contents and formats, and areas that lose only their contents.
    wipe: Sequence[Area] = ()
    empty: Sequence[Area] = ()
    looks: Sequence[tuple[Look, Sequence[Area]]] = ()
    #: A string is text, whatever it looks like.
    values: Sequence[tuple[Area, Rows]] = ()
    formulas: Sequence[tuple[Area, str]] = ()
    #: In characters, for the columns of each area.
    widths: Sequence[tuple[Area, float]] = ()
    choices: Sequence[tuple[Area, Sequence[str]]] = ()
    freeze: tuple[int, int] = (0, 0)
    #: Whether the record and the charts take the place of those that we left before.
    replaces: bool = False
    record: Mapping[str, Area] = field(default_factory=dict)
    merged: Sequence[Area] = ()
    #: Cells that turn white on red while they are not empty.
    banners: Sequence[Area] = ()
    #: The height in points of the rows of this area, on which charts and paragraphs rely.
    heights: Sequence[tuple[Area, float]] = ()
    charts: Sequence[Drawing] = ()
    #: None leaves each of these as it is.
    paper: Paper | None = None
    hidden: bool | None = None
    position: int | None = None
    active: bool = False


class Host(Protocol):
    """The active workbook of Excel or LibreOffice, and its user."""

    #: The formats and charts that it refused and went on without, by what they are about.
    warnings: dict[Any, Text]

    def book(self) -> Book | None:
        """None if no workbook is open."""

    def location(self) -> Path | None:
        """The workbook's file, or only its name if it is unsaved or not on a disk."""

    def selection(self) -> tuple[str, Area | None]:
        """The sheet in view, and its selected cells; None if something else is selected."""

    def new_book(self, first_sheet: str) -> None:
        """Open an empty workbook, and work on that from now on."""

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]: ...

    def record(self, sheet: str) -> Sequence[Area]:
        """The areas that `spreadsheet.footprint` says we wrote."""

    def locked(self, sheet: str) -> bool:
        """Whether a sheet is protected; with "", whether sheets can be added."""

    def carry_out(self, plans: Sequence[Plan]) -> None: ...

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        """Enter a cell's formula again, keeping it an array formula if it is one."""

    def calculate(self, sheet: str, formulas: Sequence[tuple[Area, str]]) -> None:
        """Enter these, as arrays over several cells, and calculate the sheet before returning.

        They are written as Excel has them, and name no other sheet.
        """

    def program(self) -> str:
        """Its name and version."""

    def select(self, sheet: str, cell: str) -> None: ...

    def show(self, page: Path) -> None:
        """Open a page in the user's browser."""

    def status(self, words: str | None) -> None:
        """Show progress in the status bar; None gives the bar back."""

    def tell(self, words: str, failed: bool) -> None: ...

    def confirm(self, question: str) -> bool: ...

    def ask(self, question: str, suggestion: str) -> str:
        """The answer, or "" if the user cancels."""


def open_page(page: Path) -> None:
    if sys.platform == "win32":
        # Windows does not decode Japanese in a file: URL.
        os.startfile(page)
    else:
        webbrowser.open(page.as_uri())
