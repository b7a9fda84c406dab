"""How much each index value moves the last year's stock."""

import numpy as np

from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.labels import last_year, size_of
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import Plot
from xlvpa.vpa.jackknife import LEAVE_OUT, jackknife

_CHANGE = Text("Change in the last year (%)", "最近年の変化（%）")


def _run(request: Request) -> Outcome:
    fit = request.fit()
    found = jackknife(fit, request.options["leave_out"], request.progress)
    size = size_of(fit)
    sizes, full, label = getattr(found, size.name), size.of(fit), last_year(size.label)
    change, failed = 100 * (sizes / full[-1] - 1), int(np.isnan(sizes).sum())
    fields = [
        Field("index", terms.INDEX, np.where(found.index < 0, np.nan, found.index + 1)),
        Field("year", terms.YEAR, found.year),
        Field("last_size", label, sizes),
        Field("change_percent", _CHANGE, change),
        Field("last_ssb", Text("Last-year SSB", "最近年の親魚量"), found.ssb),
        Field("terminal_F", terms.TERMINAL_F, found.terminal_F[:, -1]),
    ]
    warning = Text(
        f"{failed} of {len(sizes)} refits gave no estimate, so the fit depends on single values.",
        f"{len(sizes)} 回中 {failed} 回は推定できませんでした。"
        "結果が個々の指標値に強く依存しています。",
    )
    se, largest = found.standard_error(sizes), change[np.nan_to_num(np.abs(change)).argmax()]
    figures = [
        Figure("estimate", label, full[-1]),
        Figure("se", Text("Jackknife standard error", "ジャックナイフ標準誤差"), se),
        Figure("largest_change_percent", Text("Largest change (%)", "最大の変化（%）"), largest),
        Figure("failed", Text("Refits that failed", "失敗した再推定の数"), failed),
    ]
    table = ResultTable("refits", Text("With each left out", "1つずつ除いた結果"), fields)
    points = Curve("refits", "year", "change_percent", "points")
    plot = Plot(ANALYSIS.title, terms.YEAR, _CHANGE, [points], y_from_zero=False)
    return Outcome(figures, [table], [plot], [warning] if failed else [])


ANALYSIS = Analysis(
    command="jackknife",
    title=Text("Jackknife", "ジャックナイフ"),
    help=Text(
        "Refit the VPA without each index value in turn, to find those that move the result.",
        "指標値を1つずつ除いて VPA を計算し直し、結果を左右する値を調べます。",
    ),
    options=(LEAVE_OUT,),
    functions=(
        CellFunction(
            "VPA_JACKKNIFE",
            Text(
                "The last year's stock without each index value.",
                "指標値を1つずつ除いたときの最近年の資源。",
            ),
            "refits",
            ("leave_out",),
        ),
    ),
    run=_run,
)
