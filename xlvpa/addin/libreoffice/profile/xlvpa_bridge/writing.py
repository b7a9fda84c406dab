"""Carries out xlvpa's plans for sheets. An area is its top, left, bottom and right, from 1."""

from __future__ import annotations

from typing import Any

import uno
from com.sun.star.awt.FontWeight import BOLD, NORMAL
from com.sun.star.sheet.CellFlags import DATETIME, FORMULA, HARDATTR, STRING, STYLES, VALUE
from com.sun.star.table import BorderLine2, CellAddress

from . import charts, layout
from .child import INSTALLED
from .reading import cells_at, format_key

_CONTENTS = VALUE | DATETIME | STRING | FORMULA
_CENTRE = 2
_CHARACTER_WIDTH = 205  # in hundredths of a millimetre


def carry_out(document: Any, plans: list[dict[str, Any]]) -> None:
    # Each new name, page style or tab would otherwise calculate every banner again.
    automatic = document.isAutomaticCalculationEnabled()
    document.enableAutomaticCalculation(False)
    try:
        _write_all(document, plans)
        for plan in plans:
            _decorate(document, document.Sheets[plan["sheet"]], plan)
        layout.arrange_tabs(document, plans)
        # Last, since any of the steps above would update every chart.
        for plan in plans:
            for chart in plan["charts"]:
                charts.draw(document.Sheets[plan["sheet"]], chart)
    finally:
        document.enableAutomaticCalculation(automatic)
    # Undoing some of these steps would leave results that belong to no run.
    document.UndoManager.reset()


def _write_all(document: Any, plans: list[dict[str, Any]]) -> None:
    document.lockControllers()
    document.addActionLock()
    try:
        for plan in plans:
            if not document.Sheets.hasByName(plan["sheet"]):
                document.Sheets.insertNewByName(plan["sheet"], document.Sheets.Count)
            _write(document, document.Sheets[plan["sheet"]], plan)
    finally:
        document.removeActionLock()
        document.unlockControllers()


def _write(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    for area in plan["wipe"]:
        cells_at(sheet, area).merge(False)
        cells_at(sheet, area).clearContents(_CONTENTS | HARDATTR | STYLES)
    for area in plan["empty"]:
        cells_at(sheet, area).clearContents(_CONTENTS)
    for look, areas in plan["looks"]:
        ranges = document.createInstance("com.sun.star.sheet.SheetCellRanges")
        ranges.addRangeAddresses(tuple(cells_at(sheet, a).RangeAddress for a in areas), False)
        _dress(document, ranges, look)
    for area, rows in plan["values"]:
        cells_at(sheet, area).setDataArray(tuple(tuple(map(_held, row)) for row in rows))
    for area, formula in plan["formulas"]:
        _enter(document, cells_at(sheet, area).getCellByPosition(0, 0), formula)
    for area, width in plan["widths"]:
        cells_at(sheet, area).Columns.Width = int(width * _CHARACTER_WIDTH)


def _held(value: Any) -> Any:
    return "" if value is None else value if isinstance(value, str) else float(value)


def _enter(document: Any, cell: Any, formula: str) -> None:
    """Our formulas are written as Excel has them."""
    parser = document.createInstance("com.sun.star.sheet.FormulaParser")
    mapper = document.createInstance("com.sun.star.sheet.FormulaOpCodeMapper")
    parser.CompileEnglish = True
    parser.FormulaConvention = uno.getConstantByName("com.sun.star.sheet.AddressConvention.XL_OOX")
    ooxml = uno.getConstantByName("com.sun.star.sheet.FormulaLanguage.OOXML")
    parser.OpCodeMap = mapper.getAvailableMappings(ooxml, 0x7FFFFFFF)
    cell.setTokens(parser.parseFormula(formula.lstrip("="), cell.CellAddress))


def _dress(document: Any, cells: Any, look: dict[str, Any]) -> None:
    cells.NumberFormat = format_key(document, look["number_format"])
    cells.CharWeight = cells.CharWeightAsian = BOLD if look["bold"] else NORMAL
    if look["size"]:
        cells.CharHeight = cells.CharHeightAsian = float(look["size"])
    if look["ink"] >= 0:
        cells.CharColor = look["ink"]
    if look["paper"] >= 0:
        cells.CellBackColor = look["paper"]
    if look["border"] >= 0:
        line = BorderLine2(Color=look["border"], LineWidth=20)
        cells.TopBorder2 = cells.BottomBorder2 = cells.LeftBorder2 = cells.RightBorder2 = line
    if look["wrap"]:
        cells.IsTextWrapped, cells.VertJustify = True, _CENTRE
    if look["align"]:
        cells.HoriJustify = uno.Enum("com.sun.star.table.CellHoriJustify", look["align"].upper())


def _decorate(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    for area, choices in plan["choices"]:
        _offer(cells_at(sheet, area), choices)
    if any(plan["freeze"]):
        document.CurrentController.setActiveSheet(sheet)
        document.CurrentController.freezeAtPosition(*reversed(plan["freeze"]))
    if plan["replaces"]:
        _keep_record(sheet, plan["record"])
        for shape in list(sheet.DrawPage):
            if shape.Name.startswith(INSTALLED["chart_name"]):
                sheet.DrawPage.remove(shape)
    layout.lay_out(document, sheet, plan)


def _offer(cell: Any, choices: list[str]) -> None:
    rule = cell.Validation
    rule.Type = uno.Enum("com.sun.star.sheet.ValidationType", "LIST")
    rule.ErrorAlertStyle = uno.Enum("com.sun.star.sheet.ValidationAlertStyle", "WARNING")
    quoted = (c if c.isdigit() else '"' + c.replace('"', '""') + '"' for c in choices)
    rule.setFormula1(choices[0][1:] if choices[0].startswith("=$") else ";".join(quoted))
    cell.Validation = rule


def _keep_record(sheet: Any, record: dict[str, Any]) -> None:
    """Names are slow to change, so those that are right already stay."""
    names = sheet.NamedRanges
    wanted = {name: cells_at(sheet, area).AbsoluteName for name, area in record.items()}
    for name in names.ElementNames:
        if name.startswith(INSTALLED["record_prefix"]) and names[name].Content != wanted.get(name):
            names.removeByName(name)
    corner = CellAddress(sheet.RangeAddress.Sheet, 0, 0)
    # Versions before 24.2 have no hidden names, and ignore the flag.
    hidden = 16
    for name, cells in wanted.items():
        if not names.hasByName(name):
            names.addNewByName(name, cells, corner, hidden)
