"""The words of a formula as a file stores it, and the cells that they point to."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from xlvpa.core import limits
from xlvpa.spreadsheet.grid import Area, address, column_letters, position


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int

    def seen_from(self, sheet: str) -> str:
        """The address, with the sheet's name only when it is another sheet."""
        place = address(self.row, self.column)
        return place if sheet == self.sheet else f"{quoted(self.sheet)}!{place}"

    def __str__(self) -> str:
        return self.seen_from("")


@dataclass(frozen=True)
class Range:
    sheet: str
    area: Area

    @property
    def shape(self) -> tuple[int, int]:
        return self.area.bottom - self.area.top + 1, self.area.right - self.area.left + 1

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def __contains__(self, cell: Cell) -> bool:
        return self.area.holds(cell.row, cell.column) and cell.sheet == self.sheet

    def cells(self) -> list[Cell]:
        rows = range(self.area.top, self.area.bottom + 1)
        columns = range(self.area.left, self.area.right + 1)
        return [Cell(self.sheet, row, column) for row in rows for column in columns]

    def seen_from(self, sheet: str) -> str:
        return str(self.area) if sheet == self.sheet else f"{quoted(self.sheet)}!{self.area}"

    def __str__(self) -> str:
        return self.seen_from("")


class Token(NamedTuple):
    """`kind` is a group name of `_TOKEN`; `sheet` is the unquoted name before a `!`."""

    kind: str
    text: str
    sheet: str | None = None

    def range(self, own_sheet: str) -> Range:
        return Range(self.sheet or own_sheet, _area(self.text))

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.text}" if self.sheet else self.text


_CELL = r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}"
_LETTER = r"""[^\s!"#$%&'()*+,\-/:;<=>@\[\]^{}~]"""
_TOKEN = re.compile(
    rf"""
    (?P<text>"(?:[^"]|"")*")
    | (?:(?P<sheet>'(?:[^']|'')+'|(?:\[\d+\])?{_LETTER}+|\[\d+\])!)?
      (?: (?P<error>\#(?:N/A|[A-Za-z/0]+[!?]))
        | (?P<range>{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}
            |\$?[1-9]\d*:\$?[1-9]\d*)(?!{_LETTER}|[(\[!])
        | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?!{_LETTER})
        | (?P<table>{_LETTER}*\[(?:[^\[\]]|\[[^\]]*\])*\])
        | (?P<function>{_LETTER}+)(?=\()
        | (?P<name>{_LETTER}+) )
    | (?P<space>\s+)
    | (?P<sign><>|<=|>=|.)
    """,
    re.VERBOSE | re.DOTALL,
)
_CORNER = re.compile(r"(\$?)([A-Za-z]+)|(\$?)(\d+)")


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def tokens(formula: str) -> Iterator[Token]:
    for match in _TOKEN.finditer(formula):
        kind, sheet = str(match.lastgroup), match["sheet"]
        if sheet and sheet.startswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if kind == "range" and _area(match[kind]).right > limits.EXCEL_COLUMNS:
            kind = "name"
        yield Token(kind, match[str(match.lastgroup)], sheet)


def function_name(token: Token) -> str:
    """The name as users see it, without the prefix that files give to newer functions."""
    return re.sub(r"^(_XL[A-Z]+\.)+", "", token.text.upper())


def shifted(token: Token, rows: int, columns: int) -> Token:
    """A token as it reads after its formula is copied so many rows down and columns right."""

    def move(match: re.Match[str]) -> str:
        if match[1] or match[3]:
            return match[0]
        if match[2]:
            column = position(f"{match[2]}1")[1]
            return column_letters((column + columns - 1) % limits.EXCEL_COLUMNS + 1)
        return str((int(match[4]) + rows - 1) % limits.EXCEL_ROWS + 1)

    return token._replace(text=_CORNER.sub(move, token.text)) if token.kind == "range" else token


@lru_cache(maxsize=4096)
def _area(text: str) -> Area:
    first, _, last = text.replace("$", "").partition(":")
    if first.isdigit():
        return Area.parse(f"A{first}:{column_letters(limits.EXCEL_COLUMNS)}{last}")
    if first.isalpha():
        return Area.parse(f"{first}1:{last}{limits.EXCEL_ROWS}")
    return Area.parse(text)
