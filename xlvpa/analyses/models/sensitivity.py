"""The VPA refitted with other M, without each index, and with error in the catch."""

from collections.abc import Sequence

import numpy as np

from xlvpa.analyses.by_age import year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.labels import last_year, size_of
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import limits, terms
from xlvpa.core.errors import EstimationError
from xlvpa.core.options import Option, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.sensitivity import Scenario, catch_error, leave_out_indices, vary_m
from xlvpa.spreadsheet.plot import Plot
from xlvpa.vpa.results import Fit

OPTIONS = (
    Option(
        "m_percent",
        several(number(-100, 400, above=True)),
        (-20.0, -10.0, 10.0, 20.0),
        Text("Changes of M, in percent", "M を変化させる割合（%）"),
    ),
    Option(
        "catch_cv",
        number(0, 2, above=True),
        0.1,
        Text("CV of the error in each catch at age", "年齢別漁獲尾数の誤差の変動係数"),
    ),
    Option(
        "replicates",
        whole(0, limits.REPLICATES),
        1000,
        Text("Replicates of the catch; 0 for none", "漁獲尾数のモンテカルロの回数（0 で省略）"),
    ),
)
_BASE = Text("Base", "基準")


def _run(request: Request) -> Outcome:
    fit, percents = request.fit(), tuple(dict.fromkeys(request.options["m_percent"]))
    by_m, by_index = vary_m(fit, percents), leave_out_indices(fit)
    scenarios = [Scenario(_BASE, fit, ()), *by_m, *by_index]
    parts = [_by_year("by_m", Text("With other M", "M を変えた場合"), fit, by_m)]
    if by_index:
        parts.append(
            _by_year("by_index", Text("Without each index", "指標値を1つ除いた場合"), fit, by_index)
        )
    if request.options["replicates"]:
        parts.append(_catch_error(request, fit))
    summary = _summary(fit, scenarios)
    ratios = summary.fields[-1].values
    measure = "numbers" if fit.stock.weight is None else "biomass"
    lowest = Text("Lowest last-year ratio to the base", "最近年の基準比の最小")
    highest = Text("Highest last-year ratio to the base", "最近年の基準比の最大")
    figures = [
        Figure("measure", Text("Quantity compared", "比較する量"), measure),
        Figure("lowest_ratio", lowest, np.nanmin(ratios)),
        Figure("highest_ratio", highest, np.nanmax(ratios)),
    ]
    warnings = [warning for scenario in scenarios for warning in scenario.warnings]
    return sum(parts, Outcome(figures, [summary], warnings=warnings))


def _summary(base: Fit, scenarios: Sequence[Scenario]) -> ResultTable:
    size = size_of(base)

    def row(fit: Fit) -> list[float]:
        sizes, ratio = size.of(fit), size.of(fit) / size.of(base)
        return [fit.objective, fit.mean_F[-1], sizes[-1], fit.ssb[-1], ratio.mean(), ratio[-1]]

    columns = (
        ("objective", terms.OBJECTIVE),
        ("last_F", Text("Last mean F", "最近年の平均 F")),
        ("last_size", last_year(size.label)),
        ("last_ssb", Text("Last SSB", "最近年の親魚量")),
        ("mean_ratio", Text("Mean ratio", "基準比（全年平均）")),
        ("last_ratio", Text("Last ratio", "基準比（最近年）")),
    )
    rows = np.array([row(s.fit) if s.fit else [np.nan] * len(columns) for s in scenarios])
    fields = [Field(*column, values) for column, values in zip(columns, rows.T, strict=True)]
    names = Field("scenario", Text("Scenario", "条件"), [scenario.name for scenario in scenarios])
    return ResultTable("scenarios", Text("Scenarios", "条件別の結果"), [names, *fields])


def _by_year(key: str, title: Text, base: Fit, scenarios: Sequence[Scenario]) -> Outcome:
    size = size_of(base)
    fields = [Field("base", _BASE, size.of(base))]
    for position, scenario in enumerate(scenarios, start=1):
        values = size.of(scenario.fit) if scenario.fit else np.full(len(base.years), np.nan)
        fields.append(Field(f"scenario_{position}", scenario.name, values))
    curves = [Curve(key, "year", f.key, "line" if f.key == "base" else "dashed") for f in fields]
    table = year_table(key, title + ": " + size.label, base.years, *fields)
    return Outcome(tables=[table], plots=[Plot(title, terms.YEAR, size.label, curves)])


def _catch_error(request: Request, fit: Fit) -> Outcome:
    cv, replicates = request.options["catch_cv"], request.options["replicates"]
    title = Text("With error in the catch", "漁獲尾数に誤差を与えた場合")
    try:
        runs = catch_error(fit, cv, replicates, seed=request.seed(), progress=request.progress)
    except EstimationError as error:
        return Outcome(warnings=[title + ": " + error.problems[0].text])
    size = size_of(fit)
    spread, level = runs.spread(size.of(runs)), fit.settings.interval
    fields = [
        Field("base", _BASE, size.of(fit)),
        Field("mean", terms.MEAN, spread.mean),
        Field("cv", terms.CV, spread.cv),
        Field("lower", f"{50 - 50 * level:g}%", spread.lower),
        Field("upper", f"{50 + 50 * level:g}%", spread.upper),
    ]
    curves = [Curve("catch_error", "year", "base")]
    curves += [Curve("catch_error", "year", end, "dashed", colour=1) for end in ("lower", "upper")]
    last_cv = Text("Last-year CV from catch error", "漁獲誤差による最近年の変動係数")
    figures = [
        Figure("last_cv", last_cv, spread.cv[-1]),
        Figure("failed", terms.FAILED_REPLICATES, len(runs.failures)),
    ]
    table = year_table("catch_error", title + ": " + size.label, fit.years, *fields)
    return Outcome(figures, [table], [Plot(title, terms.YEAR, size.label, curves)], runs.warnings)


ANALYSIS = Analysis(
    command="sensitivity",
    title=Text("Sensitivity", "感度解析"),
    help=Text(
        "Refit the VPA with M raised and lowered, without each index in turn, and with random "
        "error in the catch at age.",
        "M を増減した場合、指標値を1つずつ除いた場合、年齢別漁獲尾数に誤差を与えた場合について、"
        "VPA を計算し直します。",
    ),
    options=OPTIONS,
    functions=(
        CellFunction(
            "VPA_SENSITIVITY",
            Text(
                "The last year's results with other M and without each index.",
                "M の増減や指標値の除外による最近年の結果の変化。",
            ),
            "scenarios",
            ("m_percent",),
        ),
        CellFunction(
            "VPA_CATCH_ERROR",
            Text(
                "The spread of the stock by year, from error in the catch.",
                "漁獲尾数の誤差による年別資源量のばらつき。",
            ),
            "catch_error",
            ("catch_cv", "replicates"),
        ),
    ),
    run=_run,
)
