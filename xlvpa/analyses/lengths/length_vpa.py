"""Jones' length cohort analysis, with the length-converted catch curve."""

from typing import Any

import numpy as np

from xlvpa.analyses.ageing.counts import read_tally
from xlvpa.analyses.ageing.length_classes import WIDTH, frequencies
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import FLEET, LENGTH
from xlvpa.analyses.sample_tables import LOWER, UPPER
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import Option, number, several
from xlvpa.core.text import Text
from xlvpa.methods.lengths.frequency import GROWTH_OPTIONS
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import YEAR, Column, InputTable

CATCH_AT_LENGTH = InputTable(
    "catch_at_length",
    Text("Catch at length", "体長別漁獲尾数"),
    (
        LENGTH,
        Column("catch", terms.CATCH_IN_NUMBERS, ("count", "numbers", "n", "尾数", "個体数"), False),
        YEAR,
        FLEET,
    ),
)
_STEADY = Text(
    "This assumes a steady state: recruitment and fishing have not changed over a fish's life. A "
    "strong year class or a trend in fishing makes it wrong, so average several years' catches.",
    "定常状態（魚の寿命の間、加入量も漁獲の強さも変わらないこと）を仮定しています。卓越年級や"
    "漁獲の強さの変化があると結果が偏るため、数年分の漁獲尾数を平均して使ってください。",
)
_CURVE = Text("Length-converted catch curve", "体長変換漁獲曲線")
_LOG_RATE = Text("ln(catch / time in the class)", "ln(漁獲尾数 / 階級の滞在時間)")
_RELATIVE_AGE = Text("Years since length 0", "相対年齢")
_REACHING = Text("Fish that reach it in a year", "1年間にその体長に達する尾数")


def required(request: Request, *keys: str) -> dict[str, Any]:
    command = request.analysis.command
    if absent := ", ".join(f"{command}.{key}" for key in keys if request.options[key] is None):
        raise InputError.saying(
            f"These settings are needed: {absent}.", f"次の設定が必要です: {absent}"
        )
    return {key: request.options[key] for key in keys}


def _run(request: Request) -> Outcome:
    from xlvpa.methods.lengths.cohort import length_vpa

    tally = read_tally(request, CATCH_AT_LENGTH, "length", count="catch")
    given = required(request, "Linf", "K", "M")
    lower, counts = frequencies(tally, request.options["width"])
    years = len({year for _, year in counts})
    catch = np.sum([*counts.values()], axis=0) / years
    result = length_vpa(lower, catch, **given, terminal_ratio=request.options["terminal_ratio"])
    fields = [
        Field("length", LENGTH.label, result.length),
        Field("catch", terms.CATCH_IN_NUMBERS, result.catch),
        Field("N", _REACHING, result.N),
        Field("F", "F", result.F),
        Field("mean_N", Text("Mean number in the sea", "平均資源尾数"), result.mean_N),
    ]
    figures = [
        Figure("assumption", Text("Assumption", "仮定"), Text("steady state", "定常状態")),
        Figure("years", Text("Years averaged", "平均した年数"), years),
        Figure(
            "recruits", Text("Recruits to the first class", "最初の階級への加入尾数"), result.N[0]
        ),
    ]
    if request.options["weight_length"]:
        alpha, beta = request.options["weight_length"]
        biomass = result.mean_N * alpha * result.middle**beta
        fields.append(Field("biomass", terms.BIOMASS, biomass))
        figures.append(Figure("biomass", terms.BIOMASS, biomass.sum()))
    table = ResultTable("by_length", Text("By length", "体長別の値"), fields, note=_STEADY)
    plots = [
        Plot(terms.FISHING_MORTALITY, LENGTH.label, "F", [Curve("by_length", "length", "F")]),
        Plot(_REACHING, LENGTH.label, terms.NUMBERS, [Curve("by_length", "length", "N")]),
    ]
    return Outcome(figures, [table], plots, result.warnings) + _catch_curve(request, lower, catch)


def _catch_curve(request: Request, lower: Floats, catch: Floats) -> Outcome:
    from xlvpa.methods.lengths.cohort import length_catch_curve

    passed = {key: request.options[key] for key in ("Linf", "K", "from_length", "to_length")}
    try:
        curve = length_catch_curve(lower, catch, **passed)
    except EstimationError as error:
        return Outcome(warnings=[error.problems[0].text])
    figures = [
        Figure("Z", Text("Z of the catch curve", "漁獲曲線による Z"), curve.Z),
        Figure("Z_se", terms.SE, curve.se),
        Figure("Z_lower", LOWER, curve.interval[0]),
        Figure("Z_upper", UPPER, curve.interval[1]),
        Figure("L50", Text("Length at 50% selection", "50% 選択体長"), curve.L50),
        Figure("L75", Text("Length at 75% selection", "75% 選択体長"), curve.L75),
    ]
    fields = [
        Field("length", LENGTH.label, lower),
        Field("age", _RELATIVE_AGE, curve.age),
        Field("observed", _LOG_RATE, curve.log_rate),
        Field("fitted", terms.REGRESSION, curve.fitted),
    ]
    points = Curve("catch_curve", "age", "observed", "points", terms.OBSERVED)
    line = Curve("catch_curve", "age", "fitted")
    plot = Plot(_CURVE, _RELATIVE_AGE, _LOG_RATE, [points, line], y_from_zero=False)
    no_fishing = Text(
        "The catch curve's Z is no more than M, which leaves no fishing. M may be too high or K "
        "too low, and N is then far too large.",
        "漁獲曲線の Z が M 以下で、漁獲による死亡が残りません。M が過大か K が過小の可能性があり、"
        "その場合 N は大幅に過大です。",
    )
    warnings = [no_fishing] if request.options["M"] >= curve.Z else []
    return Outcome(figures, [ResultTable("catch_curve", _CURVE, fields)], [plot], warnings)


ANALYSIS = Analysis(
    command="length_vpa",
    title=Text("Length cohort analysis", "体長コホート解析"),
    help=Text(
        "Give N and F by length (Jones' method), and Z from the length-converted catch curve. "
        "Both assume a steady state.",
        "体長別の資源尾数と F（Jones の方法）と、体長変換漁獲曲線による Z を求めます。"
        "どちらも定常状態を仮定します。",
    ),
    inputs=(CATCH_AT_LENGTH,),
    options=(
        *GROWTH_OPTIONS,
        Option("M", number(0, 10, above=True), None, terms.M),
        Option(
            "terminal_ratio",
            number(0.01, 0.99),
            0.5,
            Text("F/Z of the last class", "最後の階級の F/Z"),
        ),
        Option(
            "weight_length",
            several(number(0, above=True), 2),
            None,
            Text(
                "Weight from length: alpha and beta, for biomass",
                "体長と体重の関係。資源量を求める alpha と beta",
            ),
        ),
        Option(
            "from_length",
            number(0),
            None,
            Text(
                "First class of the catch curve (after the peak)",
                "漁獲曲線の最初の階級（省略時は最大の次）",
            ),
        ),
        Option(
            "to_length",
            number(0),
            None,
            Text(
                "Last class of the catch curve (short of Linf)",
                "漁獲曲線の最後の階級（省略時は Linf の手前）",
            ),
        ),
        WIDTH,
    ),
    functions=(
        CellFunction(
            "VPA_LENGTH_VPA",
            Text("N and F by length, in a steady state", "定常状態を仮定した体長別の資源尾数と F"),
            "by_length",
            ("Linf", "K", "M", "terminal_ratio"),
        ),
        CellFunction(
            "VPA_LENGTH_Z",
            Text(
                "Z of the length-converted catch curve, in a steady state",
                "定常状態を仮定した体長変換漁獲曲線による Z",
            ),
            "Z",
            ("Linf", "K", "M"),
        ),
    ),
    run=_run,
)
