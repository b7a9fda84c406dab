"""The words of a formula, as Excel or LibreOffice writes it.

openpyxl's tokenizer and translator will not do. Filled one cell on, `S!#REF!+A1` becomes `+B2` and
`S!A1:S!A3` becomes `S!A1:S!B4`; `A1#` is refused; and importing them takes a quarter of a second.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from xlvpa.core import limits
from xlvpa.spreadsheet.formulas.references import Range
from xlvpa.spreadsheet.grid import Area, column_letters, position


class Token(NamedTuple):
    """`kind` is a group name of `_TOKEN`; `prefix` is the sheet or file before it, with its `!`."""

    kind: str
    text: str
    prefix: str = ""

    @property
    def sheet(self) -> str | None:
        name = self.prefix.rstrip("!#$")
        return name[1:-1].replace("''", "'") if name[:1] == "'" else name or None

    def range(self, own_sheet: str) -> Range:
        return range_on(self.sheet or own_sheet, self.text)

    def __str__(self) -> str:
        return self.prefix + self.text


QUOTED = r"'(?:[^']|'')+'"
_CELL = r"\$?[A-Za-z]{1,3}\$?[1-9]\d{0,6}"
_LETTER = r"""[^\s!"#$%&'()*+,\-/:;<=>@\[\]^{}~]"""
#: Compiled on first use: that takes longer than importing the rest, and few runs need it.
_TOKEN = rf"""(?xs)
    (?P<text>"(?:[^"]|"")*")
    | (?P<prefix>(?:{QUOTED}|(?:\[\d+\])?{_LETTER}+|\[\d+\])(?:!|\#\$*))?
      (?: (?P<error>\#(?:N/A|[A-Za-z/0]+[!?]))
        | (?P<range>{_CELL}(?::{_CELL})?|\$?[A-Za-z]{{1,3}}:\$?[A-Za-z]{{1,3}}
            |\$?[1-9]\d*:\$?[1-9]\d*)(?!{_LETTER}|[(\[!])
        | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)(?!{_LETTER})
        | (?P<table>{_LETTER}*\[(?:[^\[\]]|\[[^\]]*\])*\])
        | (?P<function>{_LETTER}+)(?=\()
        | (?P<name>{_LETTER}+) )
    | (?P<space>\s+)
    | (?P<sign>{QUOTED}|<>|<=|>=|.)
    """
_CORNER = re.compile(r"(\$?)([A-Za-z]+)|(\$?)(\d+)")


def tokens(formula: str) -> Iterator[Token]:
    """Joined again as strings, the tokens are the formula."""
    for match in re.finditer(_TOKEN, formula):
        kind = str(match.lastgroup)
        text = match[kind]
        # Letters beyond XFD, the last column, make a name.
        if kind == "range" and any(x > "XFD" for x in re.findall("[A-Z]{3}", text.upper())):
            kind = "name"
        yield Token(kind, text, match["prefix"] or "")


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


@lru_cache(maxsize=16_384)
def range_on(sheet: str, text: str) -> Range:
    first, _, last = text.replace("$", "").partition(":")
    if first.isdigit():
        text = f"A{first}:{column_letters(limits.EXCEL_COLUMNS)}{last}"
    elif first.isalpha():
        text = f"{first}1:{last}{limits.EXCEL_ROWS}"
    return Range(sheet, Area.parse(text))
