"""The figures, table and chart of a stock's Kobe status, which msy and project both show."""

import numpy as np

from xlvpa.analyses.advice.labels import LABELS, columns
from xlvpa.analyses.outcome import Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.kobe import ZONES, Kobe
from xlvpa.spreadsheet.plot import (
    BLACK,
    BLUE,
    GREEN,
    ORANGE,
    RED,
    YELLOW,
    Plot,
    Series,
    year_labels,
)

_SSB_RATIO, _F_RATIO = LABELS["ssb_ratio"], LABELS["F_ratio"]
# The usual red is too near to orange when both are pale.
_RED_ZONE = "#E01020"
_MOST_REPLICATES = 1000


def kobe_parts(status: Kobe) -> Outcome:
    year = status.years[-1]
    last = Text(f", {year}", f"（{year}年）")
    figures = [
        Figure("ssb_ratio", _SSB_RATIO + last, status.ssb_ratio[-1]),
        Figure("F_ratio", _F_RATIO + last, status.F_ratio[-1]),
        Figure("zone", Text("Kobe zone", "神戸プロットの領域") + last, status.zone),
    ]
    history = columns(year=status.years, ssb_ratio=status.ssb_ratio, F_ratio=status.F_ratio)
    tables = [ResultTable("kobe", terms.KOBE_PLOT, history), _guides(status)]
    if status.probabilities:
        zones = [
            Field("zone", Text("Zone", "領域"), list(ZONES)),
            Field("probability", Text("Probability", "確率"), list(status.probabilities.values())),
        ]
        title = Text("Kobe zones of the bootstrap", "ブートストラップによる各領域の確率") + last
        tables.insert(0, ResultTable("zones", title, zones))
    warnings = [_NO_RATIO] if np.isnan(status.F_ratio).any() else []
    return Outcome(figures, tables, [kobe_plot(status)], warnings)


def kobe_plot(status: Kobe) -> Plot:
    x, y, years, far = status.ssb_ratio, status.F_ratio, status.years, np.inf
    zones = {GREEN: (far, -far), ORANGE: (far, far), YELLOW: (-far, -far), _RED_ZONE: (-far, far)}
    series = [
        Series(1, 1, "box", colour=colour, x2=x2, y2=y2, opacity=0.3)
        for colour, (x2, y2) in zones.items()
    ]
    cloud = np.array([status.replicate_ssb_ratio, status.replicate_F_ratio])[:, :_MOST_REPLICATES]
    # A few wild replicates would squeeze all the years into a corner.
    reach = 2 * np.nanmax([[*x, 1], [*y, 1]], axis=1, keepdims=True)
    cloud = cloud[:, (cloud <= reach).all(axis=0)]
    labels = year_labels(x, y, years, cloud.max(axis=1, initial=1.2))
    replicates = Text(f"Replicates of {years[-1]}", f"{years[-1]}年の再標本")
    series += [
        Series(cloud[0], cloud[1], "points", replicates, BLUE, size=2, opacity=0.6),
        # The corners at 1.2 keep all four zones in view.
        Series([1, 1, 1], [0, 1.2, far], "dashed", colour=BLACK),
        Series([0, 1.2, far], [1, 1, 1], "dashed", colour=BLACK),
        Series(x, y, colour="#777777"),
        Series(x, y, "points", colour="#555555", size=3, labels=labels),
        Series(x[:1], y[:1], "points", str(years[0]), BLACK, size=7),
        Series(x[-1:], y[-1:], "points", str(years[-1]), RED, size=8),
    ]
    span = Text(f", {years[0]}-{years[-1]}", f"（{years[0]}〜{years[-1]}年）")
    return Plot(terms.KOBE_PLOT + span, _SSB_RATIO, _F_RATIO, series, square=True)


def _guides(status: Kobe) -> ResultTable:
    """For programs that draw their own Kobe plot from the JSON."""
    width, height = (np.nanmax([*ratio, 1.5]) for ratio in (status.ssb_ratio, status.F_ratio))
    fields = [
        Field("last_ssb", _SSB_RATIO, [status.ssb_ratio[-1], np.nan]),
        Field("last_F", _F_RATIO, [status.F_ratio[-1], np.nan]),
        Field("one", Text("Reference", "基準"), [1, 1]),
        Field("width", Text("Across", "横軸"), [0, width]),
        Field("height", Text("Up", "縦軸"), [0, height]),
    ]
    title = Text("Marks on the Kobe plot", "神戸プロットの補助線")
    return ResultTable("kobe_marks", title, fields, on_sheet=False)


_NO_RATIO = Text(
    "F / Fmsy is empty in some years: with their selectivity, no F leaves the %SPR of Fmsy.",
    "F / Fmsy が空欄の年があります。その年の選択率では、Fmsy と同じ %SPR になる F がありません。",
)
