"""Merged cells, banners, paper and tabs."""

from __future__ import annotations

from typing import Any

import uno
from com.sun.star.beans import PropertyValue

from .reading import cells_at

POINT = 2540 / 72  # in hundredths of a millimetre
_A4, _MARGIN = (21000, 29700), 1300


def lay_out(document: Any, sheet: Any, plan: dict[str, Any]) -> None:
    for area in plan["merged"]:
        cells_at(sheet, area).merge(True)
    for area, height in plan["heights"]:
        cells_at(sheet, area).Rows.Height = int(height * POINT)
    for area in plan["banners"]:
        _add_banner(document, cells_at(sheet, area))
    if plan["paper"]:
        _set_paper(document, sheet, plan["paper"], bool(plan["charts"]))


def _style(document: Any, kind: str, name: str) -> Any:
    family = document.StyleFamilies[f"{kind}Styles"]
    if not family.hasByName(name):
        family.insertByName(name, document.createInstance(f"com.sun.star.style.{kind}Style"))
    return family[name]


def _add_banner(document: Any, cells: Any) -> None:
    style = _style(document, "Cell", "xlvpa banner")
    style.CharColor, style.CellBackColor = 0xFFFFFF, 0xC00000
    unequal = uno.Enum("com.sun.star.sheet.ConditionOperator", "NOT_EQUAL")
    rule = {"Operator": unequal, "Formula1": '""', "StyleName": style.Name}
    rules = cells.ConditionalFormat
    rules.clear()
    rules.addNew(tuple(PropertyValue(Name=name, Value=value) for name, value in rule.items()))
    cells.ConditionalFormat = rules


def _set_paper(document: Any, sheet: Any, paper: dict[str, Any], has_charts: bool) -> None:
    turned, wide, tall = paper["landscape"], paper["wide"], paper["tall"]
    style = _style(document, "Page", f"xlvpa {'landscape' if turned else 'portrait'} {wide}x{tall}")
    width, height = _A4[::-1] if turned else _A4
    stated = {"IsLandscape": turned, "HeaderIsOn": False, "Width": width, "Height": height}
    stated.update({f"{side}Margin": _MARGIN for side in ("Left", "Right", "Top", "Bottom")})
    stated.update(ScaleToPagesX=wide, ScaleToPagesY=tall)
    for name, value in stated.items():
        # Setting one lays out again the pages of each sheet that has this style.
        if getattr(style, name) != value:
            setattr(style, name, value)
    sheet.PageStyle = style.Name
    # An empty list would keep the sheet from printing at all, once another has a print area.
    if has_charts:
        sheet.setPrintAreas((cells_at(sheet, paper["area"]).RangeAddress,))
    sheet.removeAllManualPageBreaks()
    for row in paper["breaks"]:
        sheet.Rows[row - 1].IsStartOfNewPage = True


def arrange_tabs(document: Any, plans: list[dict[str, Any]]) -> None:
    sheets = document.Sheets
    moves = sorted((p["position"], p["sheet"]) for p in plans if p["position"] is not None)
    # Out of the way first, so that no move undoes an earlier one.
    for position, name in [*((sheets.Count, name) for _, name in moves), *moves]:
        sheets.moveByName(name, min(position, sheets.Count))
    for plan in sorted(plans, key=lambda plan: bool(plan["hidden"])):
        if plan["hidden"] is not None or plan["active"]:
            sheets[plan["sheet"]].IsVisible = not plan["hidden"]
        if plan["active"] and not plan["hidden"]:
            document.CurrentController.setActiveSheet(sheets[plan["sheet"]])
