"""A plot as SVG paths. The template sets the words, so the browser's own fonts draw them."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import Axis, Plot, Series, numbers, stack
from xlvpa.spreadsheet.write.looks import text_width

_WIDTH, _HEIGHT = 340, 210
_TOP, _RIGHT, _FOOT = 10, _WIDTH - 22, 36
_DIGIT_WIDTH = 6
_COLUMN_WIDTH = 0.7
#: For labels and the legend: the width of a digit, the height of a line, and the room of a sample.
_SMALL_DIGIT, _LINE, _SAMPLE = 5.1, 13, 24
#: Its place, which of its ends stands there, and its words.
_Label = tuple[float, float, str, str]


class Ruler:
    """An axis on the page: its labelled ticks, and the place of any value."""

    def __init__(self, axis: Axis, title: Text | str, margin: float) -> None:
        step, margin = axis.step, margin * axis.whole
        self.low, self.high, self.pixels = axis.low - margin, axis.high + margin, (0.0, 1.0)
        self.values = step * np.arange(np.ceil(axis.low / step - 1e-6), axis.high / step + 1e-6) + 0
        unit = 1 if 1e-3 <= step < 1e5 else 1000.0 ** math.floor(math.log10(step) / 3)
        decimals = max(0, -math.floor(math.log10(step / unit) + 1e-9))
        self.labels = [f"{v / unit:{'' if axis.whole else ','}.{decimals}f}" for v in self.values]
        factor = f"{unit:,.0f}" if 1 < unit < 1e12 else f"{unit:g}"
        self.title = str(title) + (f" (× {factor})" if unit != 1 else "")

    @property
    def title_size(self) -> float:
        """Smaller than the other words where it would run past the ends of the axis."""
        room = abs(self.pixels[1] - self.pixels[0]) + 16
        return round(min(10.5, room / (0.53 * text_width(self.title) or 1)), 1)

    def place(self, values: Any) -> Floats:
        share = (np.clip(numbers(values), self.low, self.high) - self.low) / (self.high - self.low)
        return np.round(self.pixels[0] + share * (self.pixels[1] - self.pixels[0]), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        ticks = list(zip(self.place(self.values).tolist(), self.labels, strict=True))
        # Along the foot, where the places rise, long labels may need every second tick.
        room = ticks[1][0] - ticks[0][0] if ticks[1:] else 0
        return ticks[::2] if 0 < room < _DIGIT_WIDTH * (max(map(len, self.labels)) + 1) else ticks


class Picture(NamedTuple):
    size: tuple[float, float]
    x: Ruler
    y: Ruler
    paths: list[tuple[Series, str]]
    #: The marks of the legend.
    samples: list[tuple[Series, str]]
    labels: list[_Label]


def picture(plot: Plot) -> Picture:
    series, (across, up) = plot.drawn(), plot.axes()
    # Boxes reach to the edge, but points and columns need room.
    margin = 0 if any(one.draw == "box" for one in series) else 0.5
    x, y = Ruler(across, plot.x_title, margin), Ruler(up, plot.y_title, margin)
    left = 10 + 16 * bool(y.title) + _DIGIT_WIDTH * max(map(len, y.labels))
    bottom = _TOP + _RIGHT - left if plot.square else _HEIGHT - _FOOT
    x.pixels, y.pixels = (left, _RIGHT), (bottom, _TOP)
    if plot.kind != "scatter":
        series = _as_boxes(series, plot.kind == "stacked")
    labels = [
        _beside(a, b, label)
        for one in series
        for a, b, label in zip(x.place(one.x), y.place(one.y), one.labels, strict=False)
        if label and np.isfinite(a + b)
    ]
    paths = [(one, _path(one, x, y)) for one in series]
    samples, names = _legend([one for one in series if one.name], bottom + _FOOT + _LINE / 2)
    height = max([bottom + _FOOT, *(name[1] + 4 for name in names)])
    return Picture((_WIDTH, height), x, y, paths, samples, labels + names)


def _beside(x: float, y: float, words: str) -> _Label:
    side = 1 if x + 5 + _SMALL_DIGIT * text_width(words) < _WIDTH else -1
    return round(x + 5 * side, 1), round(max(y - 2, _TOP), 1), "start" if side > 0 else "end", words


def _legend(series: list[Series], y: float) -> tuple[list[tuple[Series, str]], list[_Label]]:
    """In centred lines, the first at `y`."""

    def width(line: list[Series]) -> float:
        return sum(_SAMPLE + 8 + _SMALL_DIGIT * text_width(str(one.name)) for one in line)

    lines: list[list[Series]] = []
    for one in series:
        if not lines or width([*lines[-1], one]) > _WIDTH:
            lines.append([])
        lines[-1].append(one)
    samples, names = [], []
    for n, line in enumerate(lines):
        for place, one in enumerate(line):
            a, b = round((_WIDTH - width(line)) / 2 + width(line[:place]) + 4), y + n * _LINE
            patch = f"M{a + 6} {b - 4}h14v8h-14z"
            shapes = {"points": f"M{a + 15} {b}h.01", "band": patch, "box": patch}
            samples.append(
                (replace(one, size=max(one.size, 3.5)), shapes.get(one.draw, f"M{a} {b}h20"))
            )
            names.append((float(a + _SAMPLE), b + 3.3, "start", str(one.name)))
    return samples, names


def _as_boxes(series: list[Series], stacked: bool) -> list[Series]:
    columns, boxes = [one for one in series if not one.is_level], []
    width = _COLUMN_WIDTH / (1 if stacked else len(columns) or 1)
    for n, one in enumerate(columns):
        left = numbers(one.x) - _COLUMN_WIDTH / 2 + (0 if stacked else n * width)
        foot, top = (ends[n] for ends in stack(columns)) if stacked else (0, one.y)
        boxes.append(replace(one, draw="box", x=left, x2=left + width, y=top, y2=foot))
    return boxes + [one for one in series if one.is_level]


def _path(series: Series, across: Ruler, up: Ruler) -> str:
    x2, y2 = (part if np.size(part) else 0 for part in (series.x2, series.y2))
    places = across.place(series.x), up.place(series.y), across.place(x2), up.place(y2)
    table = np.column_stack(np.broadcast_arrays(*places))
    known = ~np.isnan(table).any(axis=1)
    rows = table[known].tolist()
    if series.draw == "box":
        return "".join(f"M{a} {b}H{c}V{d}H{a}z" for a, b, c, d in rows)
    if series.draw == "band":
        outline = [(a, b) for a, b, _, _ in rows] + [(a, d) for a, _, _, d in rows[::-1]]
        return "M" + "L".join(f"{a} {b}" for a, b in outline) + "z"
    # A gap breaks a line, and a round cap draws a point that stands alone.
    joined = np.append(False, known[:-1])[known] & (series.draw != "points")
    steps = zip(rows, joined, strict=True)
    return "".join(f"L{a} {b}" if on else f"M{a} {b}h.01" for (a, b, _, _), on in steps)
