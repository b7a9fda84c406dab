"""What the child may ask while a button runs: the other end of xlvpa's `Host`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import uno
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK, BUTTONS_YES_NO
from com.sun.star.awt.MessageBoxResults import YES
from com.sun.star.beans import PropertyValue

from . import reading, writing
from .child import INSTALLED

_ASK = "vnd.sun.star.script:Standard.xlvpa.XlvpaAsk?language=Basic&location=application"


def _corners(cells: Any) -> list[int]:
    return [cells.StartRow + 1, cells.StartColumn + 1, cells.EndRow + 1, cells.EndColumn + 1]


class Host:
    def __init__(self, document: Any, calculate: Callable[[Any, Callable[[], None]], None]) -> None:
        """`calculate` makes an edit to a document, and then calculates it."""
        self._document, self._calculate = document, calculate
        self._indicator: Any = None
        self.told = ""

    def sheet_names(self) -> Any:
        return self._document.Sheets.ElementNames if reading.is_calc(self._document) else None

    def read(self, names: list[str]) -> list[Any]:
        return [reading.sheet_values(self._document.Sheets[name]) for name in names]

    def location(self) -> str:
        url = self._document.URL
        return uno.fileUrlToSystemPath(url) if url.startswith("file:") else self._document.Title

    def selection(self) -> tuple[str, list[int] | None]:
        cells = getattr(self._document.CurrentSelection, "RangeAddress", None)
        return self._document.CurrentController.ActiveSheet.Name, cells and _corners(cells)

    def new_book(self, first_sheet: str) -> None:
        self.status(None)
        desktop = reading.service("frame.Desktop")
        self._document = desktop.loadComponentFromURL("private:factory/scalc", "_blank", 0, ())
        self._document.Sheets[0].Name = first_sheet

    def formulas(self, sheet: str) -> list[tuple[int, int, str]]:
        return list(reading.formulas(self._document.Sheets[sheet]))

    def record(self, sheet: str) -> list[list[int]]:
        names = self._document.Sheets[sheet].NamedRanges
        ours = (name for name in names.ElementNames if name.startswith(INSTALLED["record_prefix"]))
        areas = (cells.RangeAddress for cells in (names[n].ReferredCells for n in ours) if cells)
        return list(map(_corners, areas))

    def locked(self, sheet: str) -> bool:
        protectable = self._document.Sheets[sheet] if sheet else self._document
        return self._document.isReadonly() or protectable.isProtected()

    def carry_out(self, plans: list[dict[str, Any]]) -> None:
        writing.carry_out(self._document, plans)

    def enter(self, sheet: str, address: str, formula: str) -> None:
        cell = self._document.Sheets[sheet].getCellRangeByName(address)
        if not cell.Formula.startswith("{"):
            cell.Formula = ""
            cell.Formula = formula
            return
        array = cell.Spreadsheet.createCursorByRange(cell)
        array.collapseToCurrentArray()
        if array.getCellByPosition(0, 0).AbsoluteName == cell.AbsoluteName:
            array.setArrayFormula(formula)

    def calculate(self, sheet: str, formulas: list[Any]) -> None:
        def enter() -> None:
            for area, formula in formulas:
                cells = reading.cells_at(self._document.Sheets[sheet], area)
                if area[:2] == area[2:]:
                    cells.getCellByPosition(0, 0).Formula = formula.replace(",", ";")
                else:
                    cells.setArrayFormula(formula.replace(",", ";"))

        self._calculate(self._document, enter)

    def program(self) -> str:
        node = PropertyValue("nodepath", 0, "/org.openoffice.Setup/Product", 0)
        product = reading.service(
            "configuration.ConfigurationProvider"
        ).createInstanceWithArguments("com.sun.star.configuration.ConfigurationAccess", (node,))
        return f"{product.ooName} {product.ooSetupVersionAboutBox}"

    def select(self, sheet: str, address: str) -> None:
        found, controller = self._document.Sheets[sheet], self._document.CurrentController
        if found.IsVisible:
            controller.select(found.getCellRangeByName(address))

    def status(self, words: str | None) -> None:
        if words is None and self._indicator is not None:
            self._indicator.end()
            self._indicator = None
        elif words is not None and self._indicator is not None:
            self._indicator.setText(words)
        elif words is not None and reading.is_calc(self._document):
            self._indicator = self._document.CurrentController.Frame.createStatusIndicator()
            self._indicator.start(words, 0)

    def _dialog(self, kind: str, buttons: int, words: str) -> int:
        frame = reading.service("frame.Desktop").CurrentFrame
        box = reading.service("awt.Toolkit").createMessageBox(
            frame and frame.ContainerWindow,
            uno.Enum("com.sun.star.awt.MessageBoxType", kind),
            buttons,
            "xlvpa",
            words,
        )
        return box.execute()

    def tell(self, words: str, failed: bool) -> None:
        self.told = words
        self._dialog("WARNINGBOX" if failed else "INFOBOX", BUTTONS_OK, words)

    def confirm(self, question: str) -> bool:
        self.told = question
        return self._dialog("QUERYBOX", BUTTONS_YES_NO, question) == YES

    def ask(self, question: str, suggestion: str) -> str:
        scripts = reading.service("script.provider.MasterScriptProviderFactory")
        script = scripts.createScriptProvider("").getScript(_ASK)
        _, _, changed = script.invoke((question, suggestion), (), ())
        return changed[-1]
