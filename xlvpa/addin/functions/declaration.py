"""What a cell function declares. Its wrappers, its help and its reference follow from this."""

import keyword
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

from xlvpa.core.errors import Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Grid, Value

Rows = Sequence[Sequence[Value]]
_LONGEST_HELP = 255

# An argument's name is also a name in VBA and in Python, and xlwings gives `caller` a meaning.
_RESERVED = frozenset(
    """abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur
    cdate cdbl cdec cint circle clng close const csng cstr currency cvar cverr date debug decimal
    declare dim do doevents double each else elseif empty end endif enum eqv erase error event exit
    false fix for friend function get global gosub goto if imp implements in input int integer is
    lbound len lenb let like local lock long longlong longptr loop lset me mod new next not nothing
    null on open option optional or paramarray preserve print private pset public put raiseevent
    redim rem resume return rset scale seek select set sgn shared single spc static step stop string
    sub tab then to true type typeof ubound unlock until variant wend while with withevents write
    xor caller context""".split()  # noqa: SIM905
    + list(keyword.kwlist)
)


@dataclass(frozen=True)
class Argument:
    name: str
    #: Its help.
    en: str
    ja: str
    #: Whether 0 means something here. LibreOffice passes 0 for an argument that was skipped.
    takes_zero: bool = False

    @property
    def help(self) -> Text:
        return Text(self.en, self.ja)


class Given(NamedTuple):
    """The values passed for one argument, and where they are if they are cells."""

    rows: Rows
    #: None for a constant or the result of an expression; "" for cells whose place is not known.
    sheet: str | None = None
    top: int = 1
    left: int = 1
    #: The formula, if this is one cell.
    formula: str = ""
    #: The name of the workbook that the cells are in, if the host gives it.
    book: str = ""
    #: Stands for the sheet in messages when there is none.
    label: str = ""

    @property
    def single(self) -> bool:
        return len(self.rows) == 1 and len(self.rows[0]) == 1

    @property
    def value(self) -> Value:
        """The first cell; None if it is blank."""
        return Grid("", self.rows[:1])[1, 1]

    @property
    def blank(self) -> bool:
        return self.single and self.value is None

    @property
    def area(self) -> Area:
        bottom, right = self.top + len(self.rows) - 1, self.left + len(self.rows[0]) - 1
        return Area(self.top, self.left, bottom, right)

    @property
    def where(self) -> str:
        return f"'{self.sheet or self.label}'!{self.area}"

    @property
    def setting(self) -> Value | list[Value]:
        """As an option takes it: one value, or a list of them."""
        return self.value if self.single else [value for row in self.rows for value in row]

    def grid(self) -> Grid:
        """The values at their own addresses, so that a message names the real cell."""
        margin: list[Value] = [None] * (self.left - 1)
        above: list[Sequence[Value]] = [()] * (self.top - 1)
        return Grid(self.sheet or self.label, above + [[*margin, *row] for row in self.rows])

    def problem(self, row: int, column: int, remedy: Text) -> Problem:
        """A fault in one value; `row` and `column` count from 0."""
        if self.single and not self.sheet:
            shown = f"{self.value:.15g}" if isinstance(self.value, float) else self.value or ""
            found = Text(f'{self.label} is "{shown}". ', f"{self.label} の値は「{shown}」です。")
            return Problem(found + remedy)
        return self.grid().problem(self.top + row, self.left + column, remedy)


class RangeGrid(Grid):
    """A range with its first cell at A1, whose faults still name the real cell."""

    def __init__(self, given: Given) -> None:
        super().__init__(given.sheet or given.label, given.rows)
        self._given = given

    def problem(self, row: int, column: int, remedy: Text) -> Problem:
        return self._given.problem(row - 1, column - 1, remedy)


class Shown(NamedTuple):
    rows: Rows
    #: A cell has no room for these. VPA_STATUS gives them.
    warnings: Sequence[Text] = ()
    #: What an interval includes and leaves out, which VPA_STATUS gives too.
    scope: Sequence[Text] = ()
    #: Gives the cautions of the checks. They take refits, so they wait until VPA_STATUS asks.
    cautions: Callable[[], Sequence[Text]] = tuple


#: The arguments that were not left out, by name.
Arguments = Mapping[str, Given]


class Caller(Protocol):
    """The workbook of the calling cell. It is read only if the arguments leave something to it."""

    @property
    def sheet_names(self) -> Sequence[str]: ...

    def read(self, names: Sequence[str]) -> list[Grid]: ...


class Interruption(BaseException):
    """Raised by a `Caller` that cannot answer yet. It passes through a call untouched."""


@dataclass(frozen=True)
class Function:
    name: str
    help: Text
    #: The heading that it is listed under.
    family: Text
    arguments: tuple[Argument, ...]
    compute: Callable[[Arguments, Caller], Shown]
    #: A call that does read the sheets of its workbook is volatile.
    may_read_sheets: bool = True


def legal(arguments: Iterable[Argument]) -> tuple[Argument, ...]:
    """The arguments under names that VBA and Python take, and that differ by more than case."""
    named: dict[str, Argument] = {}
    for argument in arguments:
        name = re.sub(r"\W", "_", argument.name, flags=re.ASCII)
        name = name if name[:1].isalpha() else f"x{name}"
        while name.lower() in _RESERVED or name.lower() in named:
            name += "_"
        named[name.lower()] = replace(argument, name=name)
    return tuple(named.values())


def brief(words: Text) -> str:
    """Excel refuses longer help."""
    text = " ".join(str(words).split())
    return text if len(text) <= _LONGEST_HELP else text[: _LONGEST_HELP - 3] + "..."
