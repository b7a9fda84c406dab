"""The one description of a plot. Sheets and the report both draw from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text

# Okabe and Ito's colours for colour-blind readers, the palest last.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#F0E442")
BLUE, RED, GREEN, PURPLE, ORANGE, SKY, BLACK, YELLOW = COLOURS
Draw = Literal["line", "dashed", "dotted", "points", "band", "box"]
LINES: tuple[Draw, ...] = ("line", "dashed", "dotted")
_MOST_STEPS = 7
#: The room of a label is in shares of each axis.
_MOST_LABELS, _LABEL_ROOM = 8, (0.14, 0.07)
_BUBBLE_SIZES, _LARGEST_BUBBLE = 6, 14


@dataclass(frozen=True, eq=False)
class Series:
    """Values drawn in one way. NaN leaves a gap, and infinity is the edge of the plot.

    A band lies between `y` and `y2`, and a box between (x, y) and (x2, y2).
    """

    x: Any
    y: Any
    draw: Draw = "line"
    #: Its words in the legend, if any.
    name: Text | str | None = None
    #: "#RRGGBB" or a place in COLOURS; None takes the next that is free.
    colour: int | str | None = None
    y2: Any = ()
    x2: Any = ()
    opacity: float = 1
    #: The diameter of points, in points. With 0, it is smaller the more there are.
    size: float = 0
    #: Words beside each point; "" for none.
    labels: Sequence[str] = ()

    @property
    def is_level(self) -> bool:
        return self.draw in LINES and bool(np.isinf(numbers(self.x)).all())


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    #: Ticks stand at its multiples.
    step: float
    #: Whether it counts years or ages.
    whole: bool

    @staticmethod
    def over(values: Floats, *, whole: bool, zero: bool) -> "Axis":
        low, high = (float(values.min()), float(values.max())) if values.size else (0, 1)
        if zero:
            low, high = min(low, 0), max(high, 0)
        if high - low <= 1e-9 * abs(high):
            high = low + (abs(low) if low and not whole else 1)
        least = 0.999 * (high - low) / _MOST_STEPS
        power = 10.0 ** math.floor(math.log10(least))
        step = next(m * power for m in (1, 2, 5, 10) if m * power >= least)
        if whole:
            return Axis(low, high, max(step, 1), whole)
        ends = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        low, high = (float(f"{step * end:.14g}") for end in ends)
        return Axis(low, high, step, whole)


@dataclass(frozen=True)
class Plot:
    title: Text | str
    x_title: Text | str
    y_title: Text | str
    series: Sequence[Series]
    #: With "column" or "stacked", each series but a `level` is columns, over the same `x`.
    kind: Literal["scatter", "column", "stacked"] = "scatter"
    y_from_zero: bool = True
    square: bool = False
    #: Whether ages or years run up the plot.
    y_whole: bool = False

    @cached_property
    def with_values(self) -> list[Series]:
        return [one for one in self.series if not np.isnan(numbers(one.y)).all()]

    def drawn(self) -> list[Series]:
        """The series that have values, each with its colour, size and name settled."""
        shown = self.with_values
        taken = {COLOURS.index(s.colour) if s.colour in COLOURS else s.colour for s in shown}
        free = (n for n in range(2 * len(shown)) if n not in taken)
        settled = []
        for one in shown:
            colour, y = next(free) if one.colour is None else one.colour, numbers(one.y)
            if isinstance(colour, int):
                # When the colours run out, they come round again dashed or paler.
                turn, colour = colour // len(COLOURS), COLOURS[colour % len(COLOURS)]
                if turn and self.kind != "scatter":
                    one = replace(one, opacity=max(0.3, 1 - 0.35 * turn))
                elif one.draw == "line":
                    one = replace(one, draw=LINES[turn % len(LINES)])
            size = one.size or (5 if len(y) <= 100 else 3 if len(y) <= 500 else 2)
            name = str(one.name or "") if len(shown) > 1 else ""
            settled.append(replace(one, y=y, colour=colour, size=size, name=name))
        return settled

    def axes(self) -> tuple[Axis, Axis]:
        series = self.with_values
        x = _finite([part for one in series for part in (one.x, one.x2)])
        heights = [part for one in series for part in (one.y, one.y2)]
        if self.kind == "stacked":
            heights += [stack(series)[1]]
        y = _finite(heights)
        low, high = (x.min(), x.max()) if x.size else (0, 1)
        counts = bool((x % 1 == 0).all()) and high - low <= 100 and not self.square
        whole = counts or 1800 <= low <= high <= 2500 or self.y_whole or self.kind != "scatter"
        zero = (self.y_from_zero or self.kind != "scatter") and not self.y_whole
        return (
            Axis.over(x, whole=bool(whole), zero=not whole and 0 < low < high / 2),
            Axis.over(y, whole=self.y_whole, zero=zero),
        )


def numbers(values: Any) -> Floats:
    """One number or several as an array, with NaN for words and blanks."""
    array = np.atleast_1d(values)
    if array.dtype.kind not in "fiub":
        array = np.array([v if isinstance(v, int | float | np.number) else np.nan for v in values])
    return array.astype(float)


def _finite(parts: Sequence[Any]) -> Floats:
    values = np.concatenate([[], *(numbers(part).ravel() for part in parts)])
    return values[np.isfinite(values)]


def stack(series: Sequence[Series]) -> tuple[Floats, Floats]:
    """The feet and tops of stacked columns. Negative values stack downwards."""
    y = np.nan_to_num([numbers(one.y) for one in series if not one.is_level])
    tops = np.where(y < 0, np.minimum(y, 0).cumsum(axis=0), np.maximum(y, 0).cumsum(axis=0))
    return tops - y, tops


def nth_line(n: int, x: Any, y: Any, name: Text | str = "") -> Series:
    """One of several lines that can be told apart in black and white too."""
    return Series(x, y, LINES[n % len(LINES)], name, COLOURS[n % 7])


def band(x: Any, lower: Any, upper: Any, level: float, colour: int | str = BLUE) -> Series:
    """An interval. A sheet's chart shows its edges as dashed lines."""
    name = Text(f"{100 * level:g}% interval", f"{100 * level:g}% 区間")
    return Series(x, lower, "band", name, colour, y2=upper, opacity=0.22)


def level(y: float, name: Text | str = "", colour: str = BLACK, draw: Draw = "dashed") -> Series:
    """A reference line across the whole plot."""
    return Series([-np.inf, np.inf], [y, y], draw, name, colour)


def spaced(
    x: Any, y: Any, names: Sequence[Any], reach: Any, first: Sequence[int] = ()
) -> list[str]:
    """Labels for those points that stand clear of each other, on axes that `reach` so far."""
    points = np.column_stack([x, y])
    points = points / np.nanmax([*points, reach, (1e-300, 1e-300)], axis=0)
    marked: list[int] = []
    for n in (*first, *range(len(points))):
        clear = (np.abs(points[marked] - points[n]) > _LABEL_ROOM).any(axis=1).all()
        if clear and np.isfinite(points[n]).all() and len(marked) < _MOST_LABELS:
            marked.append(n)
    return [str(name) if n in marked else "" for n, name in enumerate(names)]


def year_labels(x: Any, y: Any, years: Any, reach: Any = (0, 0)) -> list[str]:
    """The last year, the first, every fifth and then others, as far as they stand clear."""
    return spaced(x, y, years, reach, (len(years) - 1, 0, *np.flatnonzero(years % 5 == 0)))


def bubbles(x: Any, y: Any, values: Any) -> list[Series]:
    """Circles whose area shows the size of a value, in six steps: blue above 0 and red below.

    The arguments broadcast: for a table of ages by years, give `years` and `ages[:, None]`.
    """
    x, y, values = (np.ravel(part) for part in np.broadcast_arrays(x, y, values))
    largest = np.abs(_finite([values])).max(initial=0) or 1
    steps = np.maximum(np.round(np.sqrt(np.abs(values) / largest) * _BUBBLE_SIZES), 1)
    series = []
    for side, sign, colour in ((values >= 0, 1, BLUE), (values < 0, -1, RED)):
        for step in range(_BUBBLE_SIZES, 0, -1):
            at, share = side & (steps == step), step / _BUBBLE_SIZES
            name = "" if step % 2 else f"{sign * largest * share**2:+.2g}"
            size = _LARGEST_BUBBLE * share
            series.append(Series(x[at], y[at], "points", name, colour, size=size, opacity=0.75))
    return series
