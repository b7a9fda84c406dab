"""Native charts, with their data cached so that previews draw them too."""

import math
import re
from typing import Any

from xlvpa.spreadsheet.grid import Area, Grid, Value
from xlvpa.spreadsheet.page import CHART_ROWS, Chart, Series
from xlvpa.spreadsheet.write.looks import FONT, ROW_PIXELS

#: Begins the name of each of our charts, to tell them from the user's own.
CHART_NAME = "xlvpa chart"
# Okabe and Ito's colours for colour-blind readers, the palest last.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
_MARKERS = ("circle", "square", "triangle", "diamond")
_DASHES = ("solid", "long_dash", "round_dot", "dash_dot")
WIDTH_PIXELS = 560
_MOST_TICKS = 10
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def add_chart(workbook: Any, sheet: Any, chart: Chart, grid: Grid) -> None:
    series = [one for one in chart.series if numbers_in(grid, one.y)]
    if not series:
        return
    drawn = workbook.add_chart(
        {"type": chart.kind, "name": f"{CHART_NAME} {len(sheet.charts) + 1}"}
    )
    for one, colour in zip(series, colour_numbers(series), strict=True):
        drawn.add_series(_data(one, grid) | _look(chart, one, colour))
    xs = [x for one in series for x in numbers_in(grid, one.x)]
    ys = [y for one in series for y in numbers_in(grid, one.y)]
    drawn.set_title(_title(chart.title, 11, bold=True) or {"none": True})
    drawn.set_x_axis(_axis(chart.x_title) | x_scale(chart, xs))
    drawn.set_y_axis(_axis(chart.y_title) | y_scale(chart, ys))
    named = len(series) > 1
    drawn.set_legend({"position": "bottom", "font": _font(9)} if named else {"none": True})
    drawn.set_chartarea({"border": {"color": "#D0D0D0"}})
    drawn.set_size({"width": WIDTH_PIXELS, "height": (CHART_ROWS - 1) * ROW_PIXELS})
    drawn.show_hidden_data()
    placing = {"object_position": 2, "description": _literal(chart.title)}
    sheet.insert_chart(chart.row - 1, chart.column - 1, drawn, placing)


def colour_numbers(series: list[Series]) -> list[int]:
    taken = {one.colour for one in series}
    free = (number for number in range(2 * len(series)) if number not in taken)
    return [next(free) if one.colour is None else one.colour for one in series]


def _values(grid: Grid, area: Area) -> list[Value]:
    return [value for row in grid.within(area) for value in row]


def numbers_in(grid: Grid, area: Area) -> list[float]:
    return [value for value in _values(grid, area) if isinstance(value, int | float)]


def _data(series: Series, grid: Grid) -> dict[str, Any]:
    data: dict[str, Any] = {"name": _literal(series.name) or None}
    for key, area in (("categories", series.x), ("values", series.y)):
        data[key] = [grid.name, area.top - 1, area.left - 1, area.bottom - 1, area.right - 1]
        data[f"{key}_data"] = [_cached(value, key == "values") for value in _values(grid, area)]
    return data


def _cached(value: Value, numeric: bool) -> str | None:
    if isinstance(value, int | float):
        return f"{value:.16G}"
    return _NOT_XML.sub(" ", value) if isinstance(value, str) and not numeric else None


def _look(chart: Chart, series: Series, number: int) -> dict[str, Any]:
    turn, colour = number // len(COLOURS), COLOURS[number % len(COLOURS)]
    if chart.kind == "column":
        return {"fill": {"color": colour, "transparency": min(35 * turn, 70)}, "gap": 60}
    if series.draw == "points":
        # A crowd of large markers would hide the curve that is fitted to them.
        points = (series.y.bottom - series.y.top + 1) * (series.y.right - series.y.left + 1)
        size = 6 if points <= 100 else 3 if points <= 500 else 2
        marker = {"type": _MARKERS[number % len(_MARKERS)], "size": size}
        paint = {"fill": {"color": colour}, "border": {"color": colour}}
        return {"line": {"none": True}, "marker": marker | paint}
    dashed = series.draw == "dashed"
    dash = "dash" if dashed else _DASHES[turn % len(_DASHES)]
    line = {"color": colour, "width": 1.25 if dashed else 2, "dash_type": dash}
    return {"line": line, "marker": {"type": "none"}}


def _literal(text: str) -> str:
    """XlsxWriter takes a name like `Sheet!A1` for a reference, unless a word joiner follows."""
    return _NOT_XML.sub(" ", text).replace("!", "!\u2060")[:255]


def _font(size: int, *, bold: bool = False) -> dict[str, Any]:
    return {"name": FONT, "size": size, "bold": bold, "color": "#404040"}


def _title(text: str, size: int, *, bold: bool = False) -> dict[str, Any]:
    return {"name": _literal(text), "name_font": _font(size, bold=bold)} if text else {}


def _axis(title: str) -> dict[str, Any]:
    # Labels stay at the edge even where the axes cross in the middle, as for residuals.
    lines = {"line": {"color": "#808080"}, "label_position": "low", "num_font": _font(9)}
    return _title(title, 9) | lines


def x_scale(chart: Chart, xs: list[float]) -> dict[str, Any]:
    whole = all(x == round(x) for x in xs)
    if chart.kind == "column" or not xs:
        return {"num_format": "0" if whole else "General"}
    low, high = chart.x_range or (min(xs), max(xs))
    years = low >= 1800 and high <= 2500
    if whole and (years or high - low <= 100):
        low, high = (low - 1, high + 1) if low == high else (math.floor(low), math.ceil(high))
        step = max(1, round(_step(high - low)))
        if chart.x_range is None or years:
            low = low // step * step
        return {"min": low, "max": high, "major_unit": step, "num_format": "0"}
    scale: dict[str, Any] = {"num_format": "General" if years else _number_format(xs)}
    if chart.x_range and low < high:
        return scale | {"min": low, "max": high}
    return scale | ({"min": _floor(low, high)} if low > high / 2 > 0 else {})


def y_scale(chart: Chart, ys: list[float]) -> dict[str, Any]:
    low, high = min(ys), max(ys)
    scale: dict[str, Any] = {
        "num_format": _number_format(ys),
        "major_gridlines": {"visible": True, "line": {"color": "#E6E6E6", "width": 0.5}},
    }
    if low >= 0:
        scale["min"] = 0 if chart.y_from_zero else _floor(low, high)
    return scale


def _step(span: float) -> float:
    """The round distance between ticks."""
    unit = 10.0 ** math.floor(math.log10(span / _MOST_TICKS))
    return next(unit * k for k in (1, 2, 5, 10) if span <= unit * k * _MOST_TICKS * 1.001)


def _floor(low: float, high: float) -> float | None:
    if high - low <= 1e-9 * abs(high):
        return None
    step = _step(2 * (high - low))
    return float(f"{math.floor(low / step) * step:.12g}")


def _number_format(values: list[float]) -> str:
    largest = max(map(abs, values))
    return "#,##0" if largest >= 1000 and max(values) - min(values) >= 10 else "General"
