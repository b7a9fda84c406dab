"""Charts as SVG paths. The template sets their words, so the browser's own fonts draw them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.write.charts import COLOURS

BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BLACK, YELLOW = COLOURS
#: For lines that must be told apart, which differ in their dashes too.
_DASHES = ("", "6 2", "2 2", "8 2 2 2")
WIDTH, HEIGHT = 340, 210
_TOP, _RIGHT, _BOTTOM = 10, WIDTH - 22, HEIGHT - 36
_DIGIT_WIDTH = 6


@dataclass(frozen=True)
class Mark:
    """One path. A band lies between `y` and `y2`, and a box between (x, y) and (x2, y2)."""

    kind: Literal["line", "points", "cloud", "bars", "band", "box"]
    x: Any
    y: Any
    name: Text | str = ""
    colour: str = BLUE
    dashes: str = ""
    y2: Any = 0
    x2: Any = 0
    opacity: float = 1


def nth_line(n: int, x: Any, y: Any, name: Text | str = "") -> Mark:
    return Mark("line", x, y, name, COLOURS[n % 7], _DASHES[n % len(_DASHES)])


def band(x: Any, lower: Any, upper: Any, level: float, colour: str = BLUE) -> Mark:
    name = Text(f"{100 * level:g}% interval", f"{100 * level:g}% 区間")
    return Mark("band", x, lower, name, colour, y2=upper, opacity=0.22)


def level(y: float, name: Text | str = "", colour: str = BLACK, dashes: str = "4 3") -> Mark:
    """A line across the whole chart."""
    return Mark("line", [-np.inf, np.inf], [y, y], name, colour, dashes)


class Axis:
    """Round ticks over the values, and the place of any value. Infinity is the chart's edge."""

    def __init__(self, values: Sequence[Any], title: Text | str, *, whole: bool, zero: bool):
        found = np.concatenate([np.ravel(v) for v in values] + [np.zeros(int(zero))])
        found = found[np.isfinite(found)]
        low, high = (found.min(), found.max()) if found.size else (0, 1)
        if high - low <= 1e-9 * abs(high):
            high = low + (abs(low) if low and not whole else 1)
        power = 10.0 ** math.floor(math.log10((high - low) / 6))
        step = next(m * power for m in (1, 2, 5, 10) if 6 * m * power >= (high - low) * 0.999)
        step = max(step, 1) if whole else step
        if not whole:
            low, high = step * np.floor(low / step), step * np.ceil(high / step - 1e-9)
        self.low, self.high, self.pixels = low, high, (0.0, 1.0)
        self.values = step * np.arange(np.ceil(low / step - 1e-9), high / step + 1e-9) + 0.0
        unit = 1 if 1e-3 <= step < 1e5 else 1000.0 ** math.floor(math.log10(step) / 3)
        decimals = max(0, -math.floor(math.log10(step / unit) + 1e-9))
        self.labels = [f"{v / unit:{'' if whole else ','}.{decimals}f}" for v in self.values]
        factor = f"{unit:,.0f}" if 1 < unit < 1e12 else f"{unit:g}"
        self.title = str(title) + (f" (× {factor})" if unit != 1 else "")

    def place(self, values: Any) -> Floats:
        share = (np.clip(values, self.low, self.high) - self.low) / (self.high - self.low)
        return np.round(self.pixels[0] + share * (self.pixels[1] - self.pixels[0]), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        return list(zip(self.place(self.values).tolist(), self.labels, strict=True))


class Chart(NamedTuple):
    title: Text | str
    x: Axis
    y: Axis
    paths: list[tuple[Mark, str]]


def chart(
    title: Text | str,
    marks: Sequence[Mark],
    y_title: Text | str = "",
    x_title: Text | str | None = None,
    *,
    by_age: bool = False,
) -> Chart:
    """Without `x_title`, years run across. Any other axis includes 0, unless it holds ages."""
    by_year = x_title is None
    marks = [mark for mark in marks if not np.isnan(mark.y).all()]
    margins = (-0.5, 0.5) if by_year and not by_age else (0,)
    xs = [np.add(m.x, margin) for m in marks for margin in margins]
    xs += [m.x2 for m in marks if m.kind == "box"]
    ys = [m.y for m in marks] + [m.y2 for m in marks if m.kind in ("band", "box")]
    x = Axis(xs, x_title or terms.YEAR, whole=by_year, zero=not by_year)
    y = Axis(ys, y_title, whole=by_age, zero=not by_age)
    left = 10 + 16 * bool(y.title) + _DIGIT_WIDTH * max(map(len, y.labels))
    x.pixels, y.pixels = (left, _RIGHT), (_BOTTOM, _TOP)
    return Chart(title, x, y, [(mark, _path(mark, x, y)) for mark in marks])


def _path(mark: Mark, across: Axis, up: Axis) -> str:
    x, x2 = mark.x, mark.x2
    if mark.kind == "bars":
        x, x2 = np.subtract(x, 0.35), np.add(x, 0.35)
    places = across.place(x), up.place(mark.y), across.place(x2), up.place(mark.y2)
    table = np.column_stack(np.broadcast_arrays(*map(np.atleast_1d, places)))
    known = ~np.isnan(table).any(axis=1)
    rows = table[known].tolist()
    if mark.kind in ("bars", "box"):
        return "".join(f"M{a} {b}H{c}V{d}H{a}z" for a, b, c, d in rows)
    if mark.kind == "band":
        outline = [(a, b) for a, b, _, _ in rows] + [(a, d) for a, _, _, d in rows[::-1]]
        return "M" + "L".join(f"{a} {b}" for a, b in outline) + "z"
    # A gap breaks a line, and a round cap draws a point that stands alone.
    joined = np.append(False, known[:-1])[known] & (mark.kind == "line")
    steps = zip(rows, joined, strict=True)
    return "".join(f"L{a} {b}" if on else f"M{a} {b}h0" for (a, b, _, _), on in steps)
