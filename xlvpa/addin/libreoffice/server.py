"""The child process of LibreOffice. Its other end is profile/xlvpa_bridge."""

import json
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from xlvpa.addin.buttons import catalogue
from xlvpa.addin.buttons.host import Plan, open_page
from xlvpa.addin.functions.catalogue import FUNCTIONS, Failure, evaluate
from xlvpa.addin.functions.declaration import Given, Interruption, Rows
from xlvpa.addin.functions.formulas import is_zero, skipped_zeros
from xlvpa.addin.released import as_released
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


@dataclass(frozen=True)
class _Caller:
    link: Link

    @property
    def sheet_names(self) -> Sequence[str]:
        if (names := self.link.ask("sheet_names")) is None:
            raise _NotYet
        return names

    def read(self, names: Sequence[str]) -> list[Grid]:
        tables = zip(names, self.link.ask("read", names), strict=True)
        return [Grid(name, trimmed(_rows(table))) for name, table in tables]


def _answer(link: Link, message: Mapping[str, Any]) -> Rows | str | None:
    """Rows, the name of an error value, or None for not yet."""
    name = message["call"]
    given = [Given(**one | {"rows": _rows(one["rows"])}) for one in message["given"]]
    try:
        kept, doubt = _without_skipped(link, name, given, message["last_chance"])
        result = evaluate(name, kept, _Caller(link), doubt=doubt)
    except _NotYet:
        return None
    return result.error if isinstance(result, Failure) else result


def _without_skipped(
    link: Link, name: str, given: list[Given], last_chance: bool
) -> tuple[Sequence[Given | None], Text | None]:
    """Calc passes 0 for a skipped argument. Only the formula tells it from a real 0."""
    zeros = {place for place, one in enumerate(given) if is_zero(one)}
    if not zeros or name not in FUNCTIONS:
        return given, None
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
    dropped = certain if doubt else skipped
    return [None if place in dropped else one for place, one in enumerate(given)], doubt


@dataclass
class CalcHost:
    link: Link
    warnings: dict[Any, Text] = field(default_factory=dict)

    def __getattr__(self, method: str) -> Any:
        """The bridge has the methods of `Host`. Only those below need their values converted."""
        return partial(self.link.ask, method)

    def book(self) -> Book | None:
        names = self.link.ask("sheet_names")
        return None if names is None else Book({name: partial(self._grid, name) for name in names})

    def _grid(self, name: str) -> Grid:
        return _Caller(self.link).read([name])[0]

    def location(self) -> Path | None:
        return Path(self.link.ask("location"))

    def selection(self) -> tuple[str, Area | None]:
        sheet, corners = self.link.ask("selection")
        return sheet, corners and Area(*corners)

    def formulas(self, sheet: str) -> Mapping[tuple[int, int], str]:
        return {(row, column): text for row, column, text in self.link.ask("formulas", sheet)}

    def record(self, sheet: str) -> Sequence[Area]:
        return [Area(*corners) for corners in self.link.ask("record", sheet)]

    def carry_out(self, plans: Sequence[Plan]) -> None:
        self.link.ask("carry_out", list(map(as_released, plans)) if self.link.released else plans)

    def show(self, page: Path) -> None:
        open_page(page)


def main(language: str, bridge: str = "") -> None:
    """`bridge` is the version of the other end, which that of xlvpa 0.1 does not give."""
    # Whatever a library prints must not get among the answers.
    outgoing = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    with speaking(language):
        Link(sys.stdin.buffer, outgoing, released=not bridge).serve()


if __name__ == "__main__":
    main(*sys.argv[1:])
