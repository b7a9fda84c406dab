"""Native charts whose series are ranges of their own sheet."""

from __future__ import annotations

import uuid
from typing import Any

import uno
from com.sun.star.awt import Rectangle, Size
from com.sun.star.chart.DataLabelPlacement import RIGHT
from com.sun.star.chart2 import DataPointLabel
from com.sun.star.drawing import LineDash

from .child import INSTALLED
from .layout import POINT
from .reading import cells_at, format_key, service

_GAP = 30
_COLUMNS = ("column", "stacked")
_CIRCLE = 8
_GRID_COLOUR, _WHITE = 0xD0D0D0, 0xFFFFFF


def draw(sheet: Any, chart: dict[str, Any]) -> None:
    cells, stored_as = cells_at(sheet, chart["cells"]), uuid.uuid4().hex
    corner, room = cells.Position, cells.Size
    width, height = int(chart["width"] * room.Width), room.Height - 2 * _GAP
    if chart["square"]:
        width = height = min(width, height)
    frame = Rectangle(corner.X + int(chart["left"] * room.Width), corner.Y + _GAP, width, height)
    # A chart that starts with no cells is never linked to the sheet.
    first = cells_at(sheet, chart["traces"][0]["y"]).RangeAddress
    sheet.Charts.addNewByName(stored_as, frame, (first,), False, False)
    shape = next(s for s in sheet.DrawPage if getattr(s, "PersistName", "") == stored_as)
    shape.Name = chart["name"]
    model = sheet.Charts[stored_as].EmbeddedObject
    model.lockControllers()
    try:
        _fill(model, sheet, chart)
        if chart["square"]:
            left, top, side = (int(share * width) for share in INSTALLED["square_plot"])
            model.Diagram.setDiagramPositionExcludingAxes(Rectangle(left, top, side, side))
    finally:
        model.unlockControllers()


def _fill(model: Any, sheet: Any, chart: dict[str, Any]) -> None:
    traces, columns = chart["traces"], not chart["x"]["limits"]
    if not columns:
        model.Diagram = model.createInstance("com.sun.star.chart.XYDiagram")
    system = model.FirstDiagram.getCoordinateSystems()[0]
    series = [_series(model, sheet, trace, columns) for trace in traces]
    for place, name in enumerate(chart["names"]):
        label = _sequence(model, sheet, name, "label").getValues()
        series[place].getDataSequences()[-1].setLabel(label)
    for place in chart["unlisted"]:
        series[place].ShowLegendEntry = False
    # Reference lines over columns come last, and need a chart type of their own.
    count = sum(trace["draw"] in _COLUMNS for trace in traces) or len(traces)
    system.getChartTypes()[0].setDataSeries(tuple(series[:count]))
    if series[count:]:
        system.addChartType(lines := service("chart2.LineChartType"))
        lines.setDataSeries(tuple(series[count:]))
    if columns:
        axis = system.getAxisByDimension(0, 0)
        scale = axis.ScaleData
        scale.Categories = _sequence(model, sheet, traces[0]["x"], "categories")
        axis.ScaleData = scale
        kind = system.getChartTypes()[0]
        uno.invoke(kind, "setPropertyValue", ("GapwidthSequence", uno.Any("[]long", (50, 50))))
    model.HasLegend = len(series) > len(chart["unlisted"])
    if model.HasLegend:
        model.Legend.Alignment = uno.Enum("com.sun.star.chart.ChartLegendPosition", "BOTTOM")
        model.Legend.FillColor = model.Legend.LineColor = _WHITE
        model.Legend.CharHeight = model.Legend.CharHeightAsian = 9.0
    model.HasMainTitle = bool(chart["title"])
    _entitle(model.Title, chart["title"], 11)
    diagram = model.Diagram
    for side, scale in (("X", chart["x"]), ("Y", chart["y"])):
        setattr(diagram, f"Has{side}AxisTitle", bool(scale["title"]))
        _entitle(getattr(diagram, f"{side}AxisTitle"), scale["title"], 9)
        _scale(model, getattr(diagram, f"{side}Axis"), scale)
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


def _series(model: Any, sheet: Any, trace: dict[str, Any], over_columns: bool) -> Any:
    y, how = _sequence(model, sheet, trace["y"], "values-y"), trace["draw"]
    series = service("chart2.DataSeries")
    series.Color = trace["ink"]
    series.setData((y,) if over_columns else (_sequence(model, sheet, trace["x"], "values-x"), y))
    if how == "stacked":
        series.StackingDirection = uno.Enum("com.sun.star.chart2.StackingDirection", "Y_STACKING")
    if how in _COLUMNS:
        series.BorderStyle = uno.Enum("com.sun.star.drawing.LineStyle", "NONE")
        return series
    line = {"line": "SOLID", "dashed": "DASH", "dotted": "DASH"}.get(how, "NONE")
    series.LineStyle = uno.Enum("com.sun.star.drawing.LineStyle", line)
    if line == "DASH":
        length = 50 if how == "dotted" else 180
        # Only a dash that has a name is saved.
        dashes, name = model.createInstance("com.sun.star.drawing.DashTable"), f"xlvpa {how}"
        if not dashes.hasByName(name):
            dashes.insertByName(name, LineDash(Dashes=1, DashLen=length, Distance=70))
        series.LineDashName = name
    size, symbol = int(trace["size"] * POINT), series.Symbol
    series.LineWidth, symbol.Size = size, Size(size, size)
    style = "STANDARD" if how == "points" else "NONE"
    symbol.Style = uno.Enum("com.sun.star.chart2.SymbolStyle", style)
    symbol.StandardSymbol = _CIRCLE
    series.Symbol = symbol
    if how == "label":
        series.Label = DataPointLabel(ShowSeriesName=True)
        series.LabelPlacement, series.CharHeight = RIGHT, 8.0
    return series


def _entitle(title: Any, words: str, size: float) -> None:
    if words:
        title.String = words
        title.CharHeight = title.CharHeightAsian = size


def _scale(model: Any, axis: Any, scale: dict[str, Any]) -> None:
    if scale["limits"]:
        axis.Min, axis.Max, axis.StepMain = scale["limits"]
    axis.LinkNumberFormatToSource = False
    axis.NumberFormat = format_key(model, scale["number_format"])
    axis.CharHeight = 9.0
    axis.LabelPosition = uno.Enum("com.sun.star.chart.ChartAxisLabelPosition", "OUTSIDE_START")
