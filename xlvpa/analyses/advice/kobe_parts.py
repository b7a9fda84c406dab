"""The figures, table and chart of a stock's Kobe status, which msy and project both show."""

import numpy as np

from xlvpa.analyses.declaration import Curve, Field, Figure, Outcome, Plot, ResultTable
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.kobe import ZONES, Kobe

_SSB_RATIO = Text("Spawning biomass / target", "親魚量 / 目標")
_BLACK = 6
_F_RATIO = "F / Fmsy"


def kobe_parts(status: Kobe) -> Outcome:
    year = status.years[-1]
    last = Text(f", {year}", f"（{year}年）")
    figures = [
        Figure("ssb_ratio", _SSB_RATIO + last, status.ssb_ratio[-1]),
        Figure("F_ratio", _F_RATIO + last, status.F_ratio[-1]),
        Figure("zone", Text("Kobe zone", "神戸プロットの領域") + last, status.zone),
    ]
    history = [
        Field("year", terms.YEAR, status.years),
        Field("ssb_ratio", _SSB_RATIO, status.ssb_ratio),
        Field("F_ratio", _F_RATIO, status.F_ratio),
    ]
    tables = [ResultTable("kobe", terms.KOBE_PLOT, history), _guides(status)]
    if status.probabilities:
        zones = [
            Field("zone", Text("Zone", "領域"), list(ZONES)),
            Field("probability", Text("Probability", "確率"), list(status.probabilities.values())),
        ]
        title = Text("Kobe zones of the bootstrap", "ブートストラップによる各領域の確率") + last
        tables.insert(0, ResultTable("zones", title, zones))
    curves = [
        Curve("kobe", "ssb_ratio", "F_ratio", "line", f"{status.years[0]}-{year}"),
        Curve("kobe_marks", "last_ssb", "last_F", "points", str(year)),
        Curve("kobe_marks", "one", "height", "dashed", terms.TARGET, colour=_BLACK),
        Curve("kobe_marks", "width", "one", "dashed", "Fmsy", colour=_BLACK),
    ]
    warnings = [_NO_RATIO] if np.isnan(status.F_ratio).any() else []
    return Outcome(figures, tables, [Plot(terms.KOBE_PLOT, _SSB_RATIO, _F_RATIO, curves)], warnings)


def _guides(status: Kobe) -> ResultTable:
    width, height = (np.nanmax([*ratio, 1.5]) for ratio in (status.ssb_ratio, status.F_ratio))
    fields = [
        Field("last_ssb", _SSB_RATIO, [status.ssb_ratio[-1], np.nan]),
        Field("last_F", _F_RATIO, [status.F_ratio[-1], np.nan]),
        Field("one", Text("Reference", "基準"), [1, 1]),
        Field("width", Text("Across", "横軸"), [0, width]),
        Field("height", Text("Up", "縦軸"), [0, height]),
    ]
    return ResultTable("kobe_marks", Text("Marks on the Kobe plot", "神戸プロットの補助線"), fields)


_NO_RATIO = Text(
    "F / Fmsy is empty in some years: with their selectivity, no F leaves the %SPR of Fmsy.",
    "F / Fmsy が空欄の年があります。その年の選択率では、Fmsy と同じ %SPR になる F がありません。",
)
