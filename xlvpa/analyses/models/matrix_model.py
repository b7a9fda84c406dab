"""Tanaka's discrete VPA and matrix model, from the catch to the forward estimate."""

from dataclasses import replace

import numpy as np

from xlvpa.analyses.by_age import age_table, year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.models.compare import coefficient_table, fit_figures
from xlvpa.analyses.models.matrix_inputs import (
    BIOMASS,
    CATCH,
    LIFE,
    WEIGHTS,
    MatrixInputs,
    read_inputs,
)
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import limits, terms
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.options import Option, either, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.discrete_vpa import discrete_vpa
from xlvpa.methods.models.matrix_model import MatrixModel
from xlvpa.methods.numerics.regression import regress
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.plot import Plot

_RATE = number(0, 1, above=True)
OPTIONS = (
    Option(
        "terminal_exploitation",
        either(_RATE, several(_RATE, gaps=True)),
        None,
        Text(
            "Last-year C/N of the two oldest ages, or by age (the mean of earlier years)",
            "最近年の漁獲率。高齢の2年齢の値、または年齢別（省略時は過去の平均）",
        ),
    ),
    Option(
        "back_years", whole(1, limits.YEARS), 3, Text("Years in that mean", "平均をとる過去の年数")
    ),
    Option(
        "exploitation",
        several(number(0, 1)),
        (0.0, 0.1, 0.2),
        Text("Exploitation rates for the eigenvalue curves", "固有値の曲線を描く漁獲率"),
    ),
    Option(
        "forward_from",
        whole(0),
        None,
        Text(
            "Last year of the regression, where the forward estimate starts (a lifespan ago)",
            "回帰に使う最後の年で、前進計算の開始年（省略時は寿命分さかのぼった年）",
        ),
    ),
    Option(
        "coefficients",
        several(number(), 3),
        None,
        Text(
            "Intercept, and slopes on mean age and biomass, for the forward estimate (the fitted)",
            "前進計算に使う切片と、平均年齢・現存量の係数（省略時は回帰の結果）",
        ),
    ),
)
_ORDER = ("replacement", "regression", "forward", "yearly", "N", "E", "predicted", "eigenvalues")
_B = Text("Reproductive efficiency b", "繁殖効率 b")
_MEAN_AGE = Text("Mean age", "平均年齢")
_EIGENVALUE = Text("Dominant eigenvalue", "最大固有値")
_FORWARD = Text("Forward estimate", "前進計算")


def _run(request: Request) -> Outcome:
    data, options = read_inputs(request), request.options
    model = MatrixModel(data.life["D"], data.life["v"], first_age=data.ages[0])
    vpa = discrete_vpa(
        data.catch,
        model.D,
        next_N=data.life["next_N"],
        terminal_exploitation=options["terminal_exploitation"],
        back_years=options["back_years"],
    )
    N, b = vpa.N, model.efficiency(vpa.N)
    # The last cohorts are unknown only while they are too young to fish, and then weigh little.
    unseen = np.isnan(N) & (model.v == 0)[:, None]
    weighed = (np.where(unseen, 0, N) * data.weight).sum(axis=0)
    biomass = np.where(np.isnan(data.biomass), weighed, data.biomass)
    mean_b = float(np.nanmean(b)) if np.isfinite(b).any() else np.nan
    rates = np.nan_to_num(vpa.E).T
    growth = [model.growth_rate(value, E) for value, E in zip(b, rates, strict=False)]
    eigenvalues = _eigenvalues(model, _recruited(data, vpa.E), options["exploitation"], b, mean_b)
    scale = biomass / np.where(weighed > 0, weighed, np.nan)
    forward = _forward(request, model, data, N, biomass, scale)
    yearly = [
        Field("b", _B, b),
        Field("mean_age", _MEAN_AGE, model.mean_age(N)),
        Field("biomass", terms.STANDING_BIOMASS, biomass),
        Field("eigenvalue", _EIGENVALUE, [*growth, np.nan]),
    ]
    tables = [
        year_table("yearly", terms.BY_YEAR, data.years, *yearly),
        age_table("N", terms.NUMBERS, data.ages, data.years, N),
        age_table("E", terms.EXPLOITATION_RATE, data.ages, data.years[:-1], vpa.E),
    ]
    b_curves = [Curve("yearly", "year", "b", name="VPA")]
    biomass_curves = [Curve("yearly", "year", "biomass", name="VPA")]
    if any(table.key == "predicted" for table in forward.tables):
        b_curves.append(Curve("predicted", "year", "b", "dashed", terms.REGRESSION))
    if any(table.key == "forward" for table in forward.tables):
        b_curves.append(Curve("forward", "year", "b", name=_FORWARD))
        biomass_curves.append(Curve("forward", "year", "biomass", name=_FORWARD, colour=2))
    figures = [Figure("mean_b", Text("Mean b", "b の平均"), mean_b)]
    plots = [
        Plot(_B, terms.YEAR, "b", b_curves),
        Plot(terms.STANDING_BIOMASS, terms.YEAR, terms.STANDING_BIOMASS, biomass_curves),
    ]
    joined = Outcome(figures, tables, plots, vpa.warnings) + eigenvalues + forward
    return replace(joined, tables=sorted(joined.tables, key=lambda table: _ORDER.index(table.key)))


def _recruited(data: MatrixInputs, E: Floats) -> Floats:
    """The share of each age that is open to fishing: as given, or as the VPA found it."""
    if np.isfinite(data.life["recruited"]).all():
        return data.life["recruited"]
    mean = np.nansum(E, axis=1) / np.maximum(np.isfinite(E).sum(axis=1), 1)
    return mean / (mean.max() or 1)


def _eigenvalues(
    model: MatrixModel, recruited: Floats, rates: tuple[float, ...], b: Floats, mean_b: float
) -> Outcome:
    rates = tuple(dict.fromkeys(rates))
    replacement = np.array([model.replacement_b(rate * recruited) for rate in rates])
    at_mean = [model.growth_rate(mean_b, rate * recruited) for rate in rates]
    steps = np.linspace(0, np.ceil(np.nanmax([1, *b, *replacement]) / 5) * 5, 31)
    lines = []
    for rate in rates:
        growth = [model.growth_rate(x, rate * recruited) for x in steps]
        lines.append(Field(f"exploitation_{rate:g}", f"E = {rate:g}", growth))
    too_high = some(np.array(rates)[np.isnan(replacement)])
    warning = Text(
        f"An exploitation rate of {too_high} takes more of some age than survive, so it has no "
        "eigenvalue.",
        f"漁獲率 {too_high} では生残尾数より多く漁獲する年齢があるため、固有値を求めていません。",
    )
    fields = [
        Field("exploitation", terms.EXPLOITATION_RATE, rates),
        Field("b", Text("b for an eigenvalue of 1", "固有値が 1 になる b"), replacement),
        Field("eigenvalue", Text("Eigenvalue at the mean b", "平均の b での固有値"), at_mean),
    ]
    return Outcome(
        tables=[
            ResultTable("replacement", Text("Growth and exploitation", "増加率と漁獲率"), fields),
            ResultTable("eigenvalues", _EIGENVALUE, [Field("b", "b", steps), *lines]),
        ],
        plots=[Plot(_EIGENVALUE, _B, "λ", [Curve("eigenvalues", "b", line.key) for line in lines])],
        warnings=[warning] if too_high else [],
    )


def _forward(
    request: Request,
    model: MatrixModel,
    data: MatrixInputs,
    N: Floats,
    biomass: Floats,
    scale: Floats,
) -> Outcome:
    """The regression of b, and the forward estimate. `scale` fits weights to the biomass."""
    start = _start(request, data)
    known = slice(start + 1)
    b, mean_age = model.efficiency(N)[known], model.mean_age(N)[known]
    try:
        if np.isnan(biomass).all():
            raise InputError(_NO_WEIGHTS)
        line = regress(b, mean_age, biomass[known])
    except XlvpaError as error:
        skipped = Text(
            "The regression of b and the forward estimate were left out. ",
            "b の回帰と前進計算は行いませんでした。",
        )
        return Outcome(warnings=[skipped + error.problems[0].text])
    first = Figure(
        "forward_from", Text("Last year of the regression", "回帰の最終年"), data.years[start]
    )
    figures = [first, *fit_figures(line), Figure("vif", "VIF", line.vif[0])]
    title = Text("b from the regression", "回帰による理論繁殖効率")
    predicted = Field("b", "b", line.fitted), Field("residual", terms.RESIDUAL, b - line.fitted)
    tables = [
        coefficient_table("regression", line, [_MEAN_AGE, terms.STANDING_BIOMASS]),
        year_table("predicted", title, data.years[known], *predicted),
    ]
    weight = (data.weight * _carried_on(scale))[:, start:]
    if not np.isfinite(weight).all() or not np.isfinite(N[:, start]).all():
        return Outcome(figures, tables, warnings=[_NO_START])
    coefficients = request.options["coefficients"] or line.coefficients
    ahead = model.forward(N[:, start], data.catch[:, start:], weight, coefficients)
    more = (
        Field("mean_age", _MEAN_AGE, ahead.mean_age),
        Field("biomass", terms.STANDING_BIOMASS, ahead.biomass),
        Field("b", "b", ahead.b),
    )
    tables.append(age_table("forward", _FORWARD, data.ages, data.years[start:], ahead.N, *more))
    beyond = _far_outside(mean_age, ahead.mean_age) | _far_outside(biomass[known], ahead.biomass)
    warnings = list(ahead.warnings)
    if which := some(data.years[start] + np.flatnonzero(beyond)):
        warnings.append(
            Text(
                f"In {which} the mean age or biomass is far outside the years of the regression, "
                "so b, and the recruits that follow, are an extrapolation.",
                f"{which} 年は平均年齢または現存量が回帰に使った範囲から大きく外れるため、"
                "b とその後の加入尾数は外挿です。",
            )
        )
    return Outcome(figures, tables, warnings=warnings)


def _far_outside(past: Floats, later: Floats) -> Flags:
    low, high = np.nanmin(past), np.nanmax(past)
    return np.abs(later - (low + high) / 2) > 0.75 * (high - low)


def _carried_on(values: Floats) -> Floats:
    """Each gap filled with the value before it."""
    return values[np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))]


def _start(request: Request, data: MatrixInputs) -> int:
    year, first, last = request.options["forward_from"], data.years[0], data.years[-2]
    if year is None:
        return max(len(data.years) - 1 - len(data.ages), 0)
    if not first <= year <= last:
        raise InputError.saying(
            f"forward_from cannot be {year}. Give a year from {first} to {last}.",
            f"「回帰に使う最後の年で、前進計算の開始年（forward_from）」に {year} は使えません。"
            f"{first}〜{last} の年を指定してください。",
        )
    return int(year - first)


_NO_WEIGHTS = Text(
    f"They need the biomass: add a column 'weight' to '{LIFE.sheet}'.",
    f"現存量が必要です。'{LIFE.sheet}' に「体重」の列を追加してください。",
)
_NO_START = Text(
    "The forward estimate was left out. It needs the weights at age, and the numbers of every age "
    "in the year forward_from.",
    "前進計算は行いませんでした。年齢別の体重と、"
    "「回帰に使う最後の年で、前進計算の開始年（forward_from）」の年の全年齢の資源尾数が必要です。",
)

ANALYSIS = Analysis(
    command="matrix_model",
    title=Text("Matrix model", "行列モデル"),
    help=Text(
        "For a salmon that dies on spawning: the discrete VPA, each year's reproductive "
        "efficiency b, the dominant eigenvalue, the regression of b and the forward estimate.",
        "産卵後に死亡するサケ科魚類について、離散型 VPA、各年の繁殖効率 b、最大固有値、b の重回帰、"
        "前進計算による資源推定を行います。",
    ),
    inputs=(CATCH, LIFE, WEIGHTS, BIOMASS),
    options=OPTIONS,
    functions=(
        CellFunction(
            "VPA_DISCRETE_N",
            Text(
                "Numbers by year and age from the discrete VPA.",
                "離散型 VPA による年別・年齢別の資源尾数。",
            ),
            "N",
            ("terminal_exploitation",),
        ),
        CellFunction(
            "VPA_MATRIX_B",
            Text(
                "Reproductive efficiency b, mean age and biomass by year.",
                "年別の繁殖効率 b、平均年齢、現存量。",
            ),
            "yearly",
        ),
        CellFunction(
            "VPA_MATRIX_LAMBDA",
            Text(
                "The dominant eigenvalue against b and exploitation.",
                "b と漁獲率に対する最大固有値。",
            ),
            "eigenvalues",
            ("exploitation",),
        ),
        CellFunction(
            "VPA_MATRIX_FORWARD",
            Text(
                "The forward estimate of the matrix model.", "行列モデルの前進計算による資源推定。"
            ),
            "forward",
            ("forward_from",),
        ),
    ),
    run=_run,
)
