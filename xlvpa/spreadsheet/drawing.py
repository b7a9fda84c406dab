"""A plot as a native chart: lines, points and columns over cells, which every host can draw."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlvpa.spreadsheet.grid import Area
from xlvpa.spreadsheet.plot import Axis, Plot, Series, numbers

#: Begins the name of each of our charts, to tell them from the user's own.
CHART_NAME = "xlvpa chart"
#: Where a square plot stands in its square chart, as shares of the side: left, top and size.
SQUARE_PLOT = (0.18, 0.11, 0.68)
#: A box is painted by a broad line that runs to and fro, since no host can fill part of a
#: scatter chart in a way that the others keep. The strokes over a whole axis, and their width.
_STROKES, _STROKE_WIDTH = 80, 5
#: Gives the cells that hold these values.
Locate = Callable[[Any], Area]


@dataclass(frozen=True)
class Trace:
    #: With "", it is left out of the legend.
    name: str
    x: Area
    y: Area
    #: line, dashed, dotted, points, column or stacked; or label, which shows only the name.
    draw: str
    #: 0xRRGGBB.
    ink: int
    #: The width of a line or the diameter of a point, in points.
    size: float

    @property
    def in_legend(self) -> bool:
        return bool(self.name) and self.draw != "label"


@dataclass(frozen=True)
class Scale:
    title: str
    number_format: str
    #: The lowest value, the highest and the step between ticks; none for categories.
    limits: Sequence[float] = ()


@dataclass(frozen=True)
class Drawing:
    name: str
    #: It is as high as these cells. Hosts differ in their fonts, so its left edge and its width
    #: are shares of their width. A square one is no wider than it is high.
    cells: Area
    left: float
    width: float
    square: bool
    title: str
    x: Scale
    y: Scale
    traces: Sequence[Trace]
    #: A cell for the name of each trace. LibreOffice saves any other kind of name wrongly.
    names: Sequence[Area]
    #: The places among `traces` of those that the legend leaves out.
    unlisted: Sequence[int]


def drawing(
    plot: Plot, number: int, place: tuple[Area, float, float], locate: Locate
) -> Drawing | None:
    if not (series := plot.drawn()):
        return None
    # The margin is room for the outermost bubbles.
    across, up = (_from_a_tick(axis, margin=int(plot.y_whole)) for axis in plot.axes())
    if plot.kind == "scatter":
        series = _around_boxes(series)
        traces = [trace for one in series for trace in _traces(one, across, up, locate)]
        x = _scale(plot.x_title, across)
    else:
        traces, x = _columns(plot.kind, series, locate), Scale(str(plot.x_title), "General")
    names = locate([trace.name or None for trace in traces])
    return Drawing(
        f"{CHART_NAME} {number}",
        *place,
        plot.square,
        str(plot.title),
        x,
        _scale(plot.y_title, up),
        traces,
        [_nth(names, n) for n in range(len(traces))],
        [n for n, trace in enumerate(traces) if not trace.in_legend],
    )


def _around_boxes(series: list[Series]) -> list[Series]:
    """Excel draws the last series on top and LibreOffice the first, so the rest go both sides."""
    boxes = [one for one in series if one.draw == "box"]
    rest = [one for one in series if one.draw != "box"]
    copies = [replace(one, name="", labels=()) for one in reversed(rest) if boxes]
    return [*copies, *boxes, *rest]


def _from_a_tick(axis: Axis, margin: int) -> Axis:
    """Spreadsheets count their ticks from the lowest value, so it is round if that costs little."""
    if not axis.whole:
        return axis
    low, high = math.floor(axis.low - margin), math.ceil(axis.high + margin)
    spare = low % axis.step
    return replace(axis, low=low - spare * (spare <= 0.15 * (high - low)), high=high)


def _scale(title: Any, axis: Axis) -> Scale:
    decimals = -math.floor(math.log10(axis.step) + 1e-9)
    pattern = "0." + "0" * decimals if decimals > 0 else "#,##0"
    if axis.whole:
        # The margin under age 0 has no label.
        pattern = "0;;0" if axis.low == -1 else "0"
    elif not -11 < decimals < 7:
        pattern = "0.0E+00"
    return Scale(str(title), pattern, (float(axis.low), float(axis.high), float(axis.step)))


def _ink(series: Series) -> int:
    """The colour as it looks on white paper."""
    share = 1 if series.draw == "band" else series.opacity
    parts = bytes.fromhex(str(series.colour)[1:])
    return int.from_bytes(bytes(round(255 - share * (255 - part)) for part in parts), "big")


def _columns(kind: str, series: Sequence[Series], locate: Locate) -> list[Trace]:
    categories = next(one.x for one in series if not one.is_level)
    traces = []
    for one in sorted(series, key=lambda one: one.is_level):
        y, draw = ([one.y[0]] * len(categories), one.draw) if one.is_level else (one.y, kind)
        traces.append(Trace(str(one.name), locate(categories), locate(y), draw, _ink(one), 1.25))
    return traces


def _traces(series: Series, across: Axis, up: Axis, locate: Locate) -> Iterator[Trace]:
    def within(values: Any, axis: Axis) -> Any:
        return np.clip(numbers(values), axis.low, axis.high)

    name, ink = str(series.name), _ink(series)
    x, y = within(series.x, across), within(series.y, up)
    if series.draw == "box":
        corners = zip(x, within(series.x2, across), y, within(series.y2, up), strict=True)
        x, y = np.hstack([_strokes(box[:2], box[2:], across, up) for box in corners])
        yield Trace(name, locate(x), locate(y), "line", ink, _STROKE_WIDTH)
    elif series.draw == "band":
        yield Trace(name, locate(x), locate(y), "dashed", ink, 1.25)
        yield Trace("", locate(x), locate(series.y2), "dashed", ink, 1.25)
    else:
        size = {"points": max(2, round(series.size)), "line": 2}.get(series.draw, 1.25)
        yield Trace(name, locate(x), locate(y), series.draw, ink, size)
    for n, label in enumerate(series.labels):
        if label and np.isfinite(x[n] + y[n]):
            yield Trace(label, _nth(locate(x), n), _nth(locate(y), n), "label", ink, 2)


def _nth(line: Area, n: int) -> Area:
    down, across = divmod(n, line.width)
    return Area.cell(line.top + down, line.left + across)


def _strokes(xs: Sequence[float], ys: Sequence[float], across: Axis, up: Axis) -> Any:
    """The corners of a line that fills a box, and then a gap."""
    inset_x, inset_y = (0.8 * (axis.high - axis.low) / _STROKES for axis in (across, up))
    count = max(2, math.ceil(_STROKES * abs(ys[1] - ys[0]) / (up.high - up.low)))
    left, right = min(xs) + inset_x, max(xs) - inset_x
    x = np.resize([left, right, right, left], 2 * count)
    y = np.linspace(min(ys) + inset_y, max(ys) - inset_y, count).repeat(2)
    return np.column_stack([[x, y], [np.nan, np.nan]])
