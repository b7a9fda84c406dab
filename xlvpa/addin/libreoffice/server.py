"""The child process of LibreOffice. Its other end is profile/xlvpa_bridge."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from xlvpa.addin.buttons import catalogue
from xlvpa.addin.buttons.host import Plan, open_page
from xlvpa.addin.functions.catalogue import FUNCTIONS, Call, Failure, Interruption, evaluate
from xlvpa.addin.functions.declaration import Given, Rows
from xlvpa.addin.functions.formulas import is_zero, skipped_zeros
from xlvpa.addin.libreoffice.released import as_released
from xlvpa.core.text import Text, speaking
from xlvpa.spreadsheet.grid import Area, Book, CellError, Grid, Value
from xlvpa.spreadsheet.read.live_excel import trimmed


class _NotYet(Interruption):
    """LibreOffice will call again when it knows the document."""


@dataclass(frozen=True)
class Link:
    incoming: BinaryIO
    outgoing: BinaryIO
    #: Whether the other end is that of xlvpa 0.1.
    released: bool = False

    def ask(self, method: str, *arguments: Any) -> Any:
        self._send({"ask": method, "with": arguments})
        return self.serve()

    def serve(self) -> Any:
        """Answer requests until a reply comes, since what we ask may calculate other cells."""
        for line in self.incoming:
            message = json.loads(line)
            if "fault" in message:
                raise RuntimeError(f"LibreOffice: {message['fault']}")
            if "reply" in message:
                return message["reply"]
            if "press" in message:
                catalogue.press(message["press"], CalcHost(self))
                self._send({"done": None})
            else:
                self._send({"done": _answer(self, message)})
        raise SystemExit

    def _send(self, message: Any) -> None:
        self.outgoing.write(json.dumps(message, default=as_json).encode("ascii") + b"\n")
        self.outgoing.flush()


def as_json(value: Any) -> Any:
    return astuple(value) if isinstance(value, Area) else vars(value)


def _value(value: Any) -> Value:
    if isinstance(value, list):
        return CellError(value[0])
    return float(value) if type(value) is int else value


def _rows(values: Any) -> Rows:
    return [[_value(value) for value in row] for row in values]


def _read(link: Link, names: Sequence[str]) -> list[Grid]:
    tables = zip(names, link.ask("read", names), strict=True)
    return [Grid(name, trimmed(_rows(table))) for name, table in tables]


@dataclass(frozen=True)
class _Caller:
    link: Link

    def identity(self) -> str:
        return ""

    def sheet_names(self) -> Sequence[str]:
        if (names := self.link.ask("sheet_names")) is None:
            raise _NotYet
        return names

    def read(self, names: Sequence[str]) -> list[Grid]:
        return _read(self.link, names)


def _answer(link: Link, message: Mapping[str, Any]) -> Rows | str | None:
    """Rows, the name of an error value, or None for not yet."""
    name = message["call"]
    given = [Given(**one | {"rows": _rows(one["rows"])}) for one in message["given"]]
    try:
        result = evaluate(_without_skipped(link, name, given, message["last_chance"]))
    except _NotYet:
        return None
    return result.error if isinstance(result, Failure) else result


def _without_skipped(link: Link, name: str, given: list[Given], last_chance: bool) -> Call:
    """Calc passes 0 for a skipped argument. Only the formula tells it from a real 0."""
    zeros = {place for place, one in enumerate(given) if is_zero(one)}
    if not zeros or name not in FUNCTIONS:
        return Call(name, given, _Caller(link))
    readings = skipped_zeros(name, given, link.ask("formulas"))
    if not readings and not last_chance:
        raise _NotYet
    readings = readings or {frozenset(), frozenset(zeros)}
    skipped, certain = frozenset.union(*readings), frozenset.intersection(*readings)
    doubt = None
    for place, argument in enumerate(FUNCTIONS[name].arguments):
        if place in skipped - certain and argument.takes_zero:
            doubt = Text(
                f"LibreOffice cannot tell whether {argument.name} is 0 or was skipped, since "
                'another formula differs only in that. Write "" for an argument that you skip.',
                f"{argument.name} だけが異なる数式がほかにあるため、LibreOffice では 0 か省略かを"
                '区別できません。省略する引数には "" と書いてください。',
            )
    kept = [
        None if place in (certain if doubt else skipped) else one for place, one in enumerate(given)
    ]
    return Call(name, kept, _Caller(link), doubt)


@dataclass(frozen=True)
class CalcHost:
    link: Link

    def book(self) -> Book | None:
        names = self.link.ask("sheet_names")
        return None if names is None else Book({name: partial(self._grid, name) for name in names})

    def _grid(self, name: str) -> Grid:
        return _read(self.link, [name])[0]

    def location(self) -> Path | None:
        return Path(self.link.ask("location"))

    def selection(self) -> tuple[str, Area | None]:
        sheet, corners = self.link.ask("selection")
        return sheet, corners and Area(*corners)

    def new_book(self, first_sheet: str) -> None:
        self.link.ask("new_book", first_sheet)

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        return {(row, column): text for row, column, text in self.link.ask("formulas", sheet)}

    def record(self, sheet: str) -> Sequence[Area]:
        return [Area(*corners) for corners in self.link.ask("record", sheet)]

    def locked(self, sheet: str) -> bool:
        return self.link.ask("locked", sheet)

    def carry_out(self, plans: Sequence[Plan]) -> None:
        self.link.ask("carry_out", list(map(as_released, plans)) if self.link.released else plans)

    def enter(self, sheet: str, cell: str, formula: str) -> None:
        self.link.ask("enter", sheet, cell, formula)

    def calculate(self, sheet: str, formulas: Sequence[tuple[Area, str]]) -> None:
        self.link.ask("calculate", sheet, formulas)

    def program(self) -> str:
        return self.link.ask("program")

    def select(self, sheet: str, cell: str) -> None:
        self.link.ask("select", sheet, cell)

    def show(self, page: Path) -> None:
        open_page(page)

    def status(self, words: str | None) -> None:
        self.link.ask("status", words)

    def tell(self, words: str, *, failed: bool = False) -> None:
        self.link.ask("tell", words, failed)

    def confirm(self, question: str) -> bool:
        return self.link.ask("confirm", question)

    def ask(self, question: str, suggestion: str) -> str:
        return self.link.ask("ask", question, suggestion)


def main(language: str, bridge: str = "") -> None:
    """`bridge` is the version of the other end, which that of xlvpa 0.1 does not give."""
    # Whatever a library prints must not get among the answers.
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with speaking(language):
        Link(sys.stdin.buffer, outgoing, released=not bridge).serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
