"""Cell functions in Calc, which tells Basic neither the calling document nor that input changed.

So a document whose sheets a function has read is watched, and calculated again when they change.
With several documents open, such a function answers only during that calculation, when its
document is known.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Sequence
from typing import Any

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.table import CellRangeAddress
from com.sun.star.util import XModifyListener

from . import reading
from .child import INSTALLED, Child, Unreachable
from .host import Host

_QUIET_NAN = 0x7FF8 << 48
_child = Child()
_watches: list[Watch] = []
_calculating: list[Any] = []


def _documents() -> list[Any]:
    events = uno.getComponentContext().getValueByName(
        "/singletons/com.sun.star.frame.theGlobalEventBroadcaster"
    )
    return [document for document in events if reading.is_calc(document)]


def _our_formulas(sheet: Any) -> list[tuple[int, int, str]]:
    return [entry for entry in reading.formulas(sheet) if "VPA_" in entry[2].upper()]


def _input_values(sheet: Any) -> list[list[Any]]:
    """A formula on an input sheet must not read its own result."""
    number = sheet.RangeAddress.Sheet
    results = [
        CellRangeAddress(number, column - 1, row - 1, column - 1, row - 1)
        for row, column, text in _our_formulas(sheet)
        if any(f"{name}(" in text.upper() for name in INSTALLED["readers"])
    ]
    return reading.sheet_values(sheet, results)


class Watch(unohelper.Base, XModifyListener, XCallback):
    def __init__(self, document: Any) -> None:
        self.document = document
        self.names: Sequence[str] = document.Sheets.ElementNames
        #: The sheets that functions have read, as they were then.
        self.seen: dict[str, Any] = {}
        self._pending = self._owed = self._put_off = False
        document.addModifyListener(self)

    def modified(self, event: Any) -> None:
        # A cell entered while another document is calculated may have been taken for one of that.
        self.soon(owed=any(document != self.document for document in _calculating))

    def disposing(self, event: Any) -> None:
        _watches[:] = [watch for watch in _watches if watch is not self]

    def soon(self, *, owed: bool = False) -> None:
        """Not at once: Calc is in the middle of an edit, or of a calculation."""
        self._owed |= owed
        if not self._pending:
            self._pending = True
            reading.service("awt.AsyncCallback").addCallback(self, None)

    def notify(self, data: Any) -> None:
        self._pending, self._put_off = False, bool(_calculating or _child.is_busy)
        if self._put_off or not any(watch is self for watch in _watches):
            return
        if self._owed or self._is_stale():
            self.calculate()

    def resume(self) -> None:
        if self._put_off:
            self.soon()

    def _is_stale(self) -> bool:
        sheets = self.document.Sheets
        return self.document.isAutomaticCalculationEnabled() and (
            sheets.ElementNames != self.names
            or any(_input_values(sheets[name]) != rows for name, rows in self.seen.items())
        )

    def calculate(self, edit: Callable[[], None] = lambda: None) -> None:
        """A formula that `edit` enters is known to be of this document, and disturbs no other."""
        # Calc repaints as it calculates, so no cell of another document may be left waiting.
        for other in (document for document in _documents() if document != self.document):
            for sheet in other.Sheets:
                for row, column, _ in _our_formulas(sheet):
                    sheet.getCellByPosition(column - 1, row - 1).getError()
        self._owed, self.names, self.seen = False, self.document.Sheets.ElementNames, {}
        _calculating.append(self.document)
        try:
            edit()
            self.document.calculateAll()
        finally:
            _calculating.pop()
            _resume()


def _resume() -> None:
    for watch in _watches:
        watch.resume()


def _watch(document: Any) -> Watch:
    for watch in _watches:
        if watch.document == document:
            return watch
    _watches.append(Watch(document))
    return _watches[-1]


class _Caller:
    """What the child may ask during a cell's call. None means that it cannot be known yet."""

    def __init__(self) -> None:
        self._documents = _calculating[-1:] or _documents()

    def sheet_names(self) -> Sequence[str] | None:
        if len(self._documents) != 1:
            return None
        return _watch(self._documents[0]).document.Sheets.ElementNames

    def read(self, names: Sequence[str]) -> list[Any]:
        watch, tables = _watch(self._documents[0]), []
        for name in names:
            tables.append(_input_values(watch.document.Sheets[name]))
            watch.seen.setdefault(name, tables[-1])
        return tables

    def formulas(self) -> list[str]:
        sheets = (sheet for document in self._documents for sheet in document.Sheets)
        return list({text for sheet in sheets for _, _, text in _our_formulas(sheet)})


def _error(name: str) -> float:
    """Calc keeps an error value as a NaN that carries its number."""
    return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | reading.ERRORS[name]))[0]


def call(name: str, *arguments: Any) -> Any:
    message = {
        "call": name,
        "given": [reading.argument(one) for one in arguments],
        "last_chance": bool(_calculating),
    }
    try:
        answer = _child.request(message, _Caller())
    except Unreachable as error:
        return str(error) if name == "VPA_STATUS" else _error("#VALUE!")
    finally:
        _resume()
    if answer is None:
        for document in _documents():
            _watch(document).soon(owed=True)
        return _error("#N/A")
    if isinstance(answer, str):
        return _error(answer)
    return answer[0][0] if len(answer) == len(answer[0]) == 1 else tuple(map(tuple, answer))


def opened(document: Any) -> None:
    """Saved values may be stale, and nothing is watched until a function has run."""
    if _calculating:
        _watch(document).soon(owed=True)
    elif any(_our_formulas(sheet) for sheet in document.Sheets):
        was_modified = document.isModified()
        _watch(document).calculate()
        document.setModified(was_modified)


def press(key: str) -> str:
    """Run a button. The words that it ended with are given too, for a macro that pressed it."""
    current = reading.service("frame.Desktop").CurrentComponent
    host = Host(current, lambda document, edit: _watch(document).calculate(edit))
    try:
        _child.request({"press": key}, host)
    except Unreachable as error:
        host.status(None)
        host.tell(str(error), True)
    _resume()
    return host.told
