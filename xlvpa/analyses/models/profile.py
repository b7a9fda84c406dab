"""The likelihood profile of a last-year F."""

import numpy as np

from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.labels import last_year
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, whole
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import Plot
from xlvpa.vpa.profile import profile
from xlvpa.vpa.results import Fit

_OPEN = Text(
    "The profile does not rise to the threshold on both sides, so the indices do not bound this F.",
    "プロファイルが両側でしきい値に達しません。指標値からはこの F の範囲が決まりません。",
)


def _unknown(fit: Fit, age: int | None) -> int:
    ages = fit.ages[: len(fit.terminal_F)]
    if age is None:
        return len(ages) - 1
    if len(ages) == 1 or age not in ages:
        raise InputError.saying(
            f"age is {age}. It picks one of the ages whose F is estimated under "
            "last_year = all; otherwise leave it out.",
            f"age が {age} です。"
            "「最近年の F の決め方（last_year）= 全 F 推定法」で F を推定する年齢のときだけ"
            "指定できます。",
        )
    return age - int(ages[0])


def _run(request: Request) -> Outcome:
    fit = request.fit()
    unknown = _unknown(fit, request.options["age"])
    found, level = profile(fit, unknown), f"{100 * fit.settings.interval:g}%"
    axis = terms.TERMINAL_F
    if len(fit.terminal_F) > 1:
        age = fit.ages[unknown]
        axis = Text(f"Last-year F of age {age}", f"最近年の {age}歳の F")
    fields = [
        Field("F", axis, found.F),
        Field("objective", terms.OBJECTIVE, found.objective),
        Field("deviance", terms.DEVIANCE, found.deviance),
        Field(
            "threshold",
            Text(f"{level} threshold", f"{level} のしきい値"),
            np.full(len(found.F), found.threshold),
        ),
        Field("last_N", Text("Last-year numbers", "最近年の資源尾数"), found.last_total_N),
        Field("last_biomass", last_year(terms.BIOMASS), found.last_biomass),
    ]
    curves = [Curve("profile", "F", "deviance"), Curve("profile", "F", "threshold", "dashed")]
    return Outcome(
        [
            Figure("estimate", axis, fit.terminal_F[unknown]),
            Figure("lower", Text(f"Lower {level} limit", f"{level} 区間の下限"), found.lower),
            Figure("upper", Text(f"Upper {level} limit", f"{level} 区間の上限"), found.upper),
        ],
        [ResultTable("profile", ANALYSIS.title, fields)],
        [Plot(ANALYSIS.title, axis, terms.DEVIANCE, curves)],
        [_OPEN] if np.isnan(found.lower + found.upper) else [],
    )


ANALYSIS = Analysis(
    command="profile",
    title=Text("Likelihood profile", "尤度プロファイル"),
    help=Text(
        "Show how the fit worsens as the terminal F moves from its estimate, with an interval.",
        "ターミナル F を推定値から動かしたときの当てはまりの悪化と、信頼区間を示します。",
    ),
    options=(
        Option(
            "age",
            whole(0),
            None,
            Text(
                "Age to profile, under last_year = all (the oldest estimated)",
                "調べる年齢（全 F 推定法のとき。省略時は推定する最高齢）",
            ),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_PROFILE",
            Text(
                "The objective and deviance against terminal F.",
                "ターミナル F に対する目的関数と逸脱度。",
            ),
            "profile",
            ("age",),
        ),
    ),
    run=_run,
)
