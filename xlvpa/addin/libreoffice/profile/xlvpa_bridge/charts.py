"""Native charts whose series are ranges of their own sheet."""

from __future__ import annotations

import uuid
from typing import Any

import uno
from com.sun.star.awt import Rectangle

from .reading import cells_at, format_key, service

_POINT = 2540 / 72  # in hundredths of a millimetre
_CIRCLE = 8
_GRID_COLOUR, _WHITE = 0xD0D0D0, 0xFFFFFF


def draw(sheet: Any, chart: dict[str, Any]) -> None:
    beside, stored_as = cells_at(sheet, chart["beside"]), uuid.uuid4().hex
    corner, width = beside.Position, int(chart["width"] * _POINT)
    frame = Rectangle(corner.X, corner.Y, width, beside.Size.Height)
    # A chart that starts with no cells is never linked to the sheet.
    first = cells_at(sheet, chart["curves"][0]["y"]).RangeAddress
    sheet.Charts.addNewByName(stored_as, frame, (first,), False, False)
    shape = next(s for s in sheet.DrawPage if getattr(s, "PersistName", "") == stored_as)
    shape.Name = chart["name"]
    model = sheet.Charts[stored_as].EmbeddedObject
    model.lockControllers()
    try:
        _fill(model, sheet, chart)
    finally:
        model.unlockControllers()


def _fill(model: Any, sheet: Any, chart: dict[str, Any]) -> None:
    columns = chart["curves"][0]["draw"] == "column"
    if not columns:
        model.Diagram = model.createInstance("com.sun.star.chart.XYDiagram")
    system = model.FirstDiagram.getCoordinateSystems()[0]
    series = [_series(model, sheet, curve) for curve in chart["curves"]]
    system.getChartTypes()[0].setDataSeries(tuple(series))
    if columns:
        axis = system.getAxisByDimension(0, 0)
        scale = axis.ScaleData
        scale.Categories = _sequence(model, sheet, chart["curves"][0]["x"], "categories")
        axis.ScaleData = scale
    model.HasLegend = len(series) > 1
    if model.HasLegend:
        model.Legend.Alignment = uno.Enum("com.sun.star.chart.ChartLegendPosition", "BOTTOM")
        model.Legend.FillColor = model.Legend.LineColor = _WHITE
    model.HasMainTitle = bool(chart["title"])
    _entitle(model.Title, chart["title"], 11)
    diagram = model.Diagram
    diagram.HasXAxisTitle, diagram.HasYAxisTitle = bool(chart["x_title"]), bool(chart["y_title"])
    _entitle(diagram.XAxisTitle, chart["x_title"], 9)
    _entitle(diagram.YAxisTitle, chart["y_title"], 9)
    _scale(model, diagram.XAxis, chart["x_scale"])
    _scale(model, diagram.YAxis, chart["y_scale"])
    diagram.Wall.FillColor = _WHITE
    diagram.YMainGrid.LineColor = model.Area.LineColor = _GRID_COLOUR
    model.Area.LineStyle = uno.Enum("com.sun.star.drawing.LineStyle", "SOLID")


def _sequence(model: Any, sheet: Any, area: Any, role: str) -> Any:
    cells = cells_at(sheet, area).AbsoluteName
    values = model.getDataProvider().createDataSequenceByRangeRepresentation(cells)
    values.Role = role
    labelled = service("chart2.data.LabeledDataSequence")
    labelled.setValues(values)
    return labelled


def _series(model: Any, sheet: Any, curve: dict[str, Any]) -> Any:
    y = _sequence(model, sheet, curve["y"], "values-y")
    name = '"' + curve["name"].replace('"', '""') + '"'
    y.setLabel(model.getDataProvider().createDataSequenceByRangeRepresentation(name))
    series = service("chart2.DataSeries")
    series.Color = curve["ink"]
    if curve["draw"] == "column":
        series.setData((y,))
        return series
    series.setData((_sequence(model, sheet, curve["x"], "values-x"), y))
    line = {"points": "NONE", "dashed": "DASH"}.get(curve["draw"], "SOLID")
    series.LineStyle = uno.Enum("com.sun.star.drawing.LineStyle", line)
    series.LineWidth = 45 if line == "DASH" else 70
    symbol = series.Symbol
    symbol.Style = uno.Enum(
        "com.sun.star.chart2.SymbolStyle", "STANDARD" if line == "NONE" else "NONE"
    )
    symbol.StandardSymbol = _CIRCLE
    symbol.Size.Width = symbol.Size.Height = 200
    series.Symbol = symbol
    return series


def _entitle(title: Any, words: str, size: float) -> None:
    if words:
        title.String = words
        title.CharHeight = title.CharHeightAsian = size


def _scale(model: Any, axis: Any, scale: dict[str, Any]) -> None:
    for key, name in (("min", "Min"), ("max", "Max"), ("major_unit", "StepMain")):
        if key in scale:
            axis.setPropertyValue(name, float(scale[key]))
    if "num_format" in scale:
        axis.LinkNumberFormatToSource = False
        axis.NumberFormat = format_key(model, scale["num_format"])
    axis.CharHeight = 9.0
    axis.LabelPosition = uno.Enum("com.sun.star.chart.ChartAxisLabelPosition", "OUTSIDE_START")
