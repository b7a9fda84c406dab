"""Drawings as XlsxWriter's charts, with their data cached so that previews draw them too."""

import re
from typing import Any

from xlvpa.spreadsheet.arranging import pixels
from xlvpa.spreadsheet.drawing import SQUARE_PLOT, Drawing, Scale, Trace
from xlvpa.spreadsheet.grid import Area, Grid, Value
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.write.looks import FONT, ROW_PIXELS

_COLUMNS = {"column": {"type": "column"}, "stacked": {"type": "column", "subtype": "stacked"}}
_DASHES = {"line": "solid", "dashed": "dash", "dotted": "square_dot"}
_GRID = {"major_gridlines": {"visible": True, "line": {"color": "#E6E6E6", "width": 0.5}}}
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def add_chart(workbook: Any, sheet: Any, page: Page, drawing: Drawing, grid: Grid) -> None:
    kind = _COLUMNS.get(drawing.traces[0].draw, {"type": "scatter"})
    chart = lines = workbook.add_chart(kind | {"name": drawing.name})
    if kind["type"] == "column" and drawing.traces[-1].draw in _DASHES:
        chart.combine(lines := workbook.add_chart({"type": "line"}))
    for trace, name in zip(drawing.traces, drawing.names, strict=True):
        series = _data(grid, name=name, categories=trace.x, values=trace.y) | _look(trace)
        (lines if trace.draw in _DASHES else chart).add_series(series)
    chart.set_title(_title(drawing.title, 11, bold=True) or {"none": True})
    chart.set_x_axis(_axis(drawing.x))
    chart.set_y_axis(_axis(drawing.y) | _GRID)
    legend = {"position": "bottom", "font": _font(9), "delete_series": list(drawing.unlisted)}
    chart.set_legend(legend if len(drawing.unlisted) < len(drawing.traces) else {"none": True})
    chart.set_chartarea({"border": {"color": "#D0D0D0"}})
    chart.show_hidden_data()
    cells = drawing.cells
    room = pixels(page.widths, cells.left, cells.right)
    width, height = drawing.width * room, cells.height * ROW_PIXELS - 2.0
    if drawing.square:
        width = height = min(width, height)
        left, top, side = SQUARE_PLOT
        chart.set_plotarea({"layout": {"x": left, "y": top, "width": side, "height": side}})
    chart.set_size({"width": int(width), "height": int(height)})
    placing = {"object_position": 2, "x_offset": int(drawing.left * room), "y_offset": 1}
    placing_and_words = placing | {"description": _literal(drawing.title)}
    sheet.insert_chart(cells.top - 1, cells.left - 1, chart, placing_and_words)


def _data(grid: Grid, **areas: Area) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, area in areas.items():
        data[key] = [grid.name, area.top - 1, area.left - 1, area.bottom - 1, area.right - 1]
        data[f"{key}_data"] = [_cached(value) for row in grid.within(area) for value in row]
    return data


def _cached(value: Value) -> float | str | None:
    if isinstance(value, (float, int)):
        return value if value % 1 else int(value)
    return _NOT_XML.sub(" ", value) if isinstance(value, str) else None


def _look(trace: Trace) -> dict[str, Any]:
    paint, none = {"color": f"#{trace.ink:06X}"}, {"type": "none"}
    if trace.draw in _COLUMNS:
        return {"fill": paint, "gap": 50}
    if trace.draw == "label":
        label = {"series_name": True, "position": "right", "font": _font(8)}
        return {"line": {"none": True}, "marker": none, "data_labels": label}
    if trace.draw == "points":
        marker = {"type": "circle", "size": int(trace.size), "fill": paint, "border": paint}
        # LibreOffice takes the colour of a marker from its series.
        return {"line": {"none": True}, "fill": paint, "marker": marker}
    return {"line": paint | {"width": trace.size, "dash_type": _DASHES[trace.draw]}, "marker": none}


def _literal(text: str) -> str:
    """XlsxWriter takes a name like `Sheet!A1` for a reference, unless a word joiner follows."""
    return _NOT_XML.sub(" ", text).replace("!", "!\u2060")[:255]


def _font(size: int, *, bold: bool = False) -> dict[str, Any]:
    return {"name": FONT, "size": size, "bold": bold}


def _title(text: str, size: int, *, bold: bool = False) -> dict[str, Any]:
    return {"name": _literal(text), "name_font": _font(size, bold=bold)} if text else {}


def _axis(scale: Scale) -> dict[str, Any]:
    # Labels stay at the edge even where the axes cross in the middle, as for residuals.
    lines = {"line": {"color": "#808080"}, "label_position": "low", "num_font": _font(9)}
    limits = dict(zip(("min", "max", "major_unit"), scale.limits, strict=False))
    return _title(scale.title, 9) | lines | limits | {"num_format": scale.number_format}
