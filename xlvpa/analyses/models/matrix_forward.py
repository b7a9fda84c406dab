"""The regression of the matrix model's b, and the forward estimate that follows from it."""

import numpy as np

from xlvpa.analyses.by_age import age_table, year_table
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.models.compare import coefficient_table, fit_figures
from xlvpa.analyses.models.matrix_inputs import LIFE, MatrixInputs
from xlvpa.analyses.outcome import Field, Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.options import Option, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.matrix_model import MatrixModel
from xlvpa.methods.numerics.regression import regress
from xlvpa.methods.numerics.sample_checks import some

OPTIONS = (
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
MEAN_AGE, FORWARD = Text("Mean age", "平均年齢"), Text("Forward estimate", "前進計算")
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


def forward_estimate(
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
        coefficient_table("regression", line, [MEAN_AGE, terms.STANDING_BIOMASS]),
        year_table("predicted", title, data.years[known], *predicted),
    ]
    weight = (data.weight * _carried_on(scale))[:, start:]
    if not np.isfinite(weight).all() or not np.isfinite(N[:, start]).all():
        return Outcome(figures, tables, warnings=[_NO_START])
    coefficients = request.options["coefficients"] or line.coefficients
    ahead = model.forward(N[:, start], data.catch[:, start:], weight, coefficients)
    more = (
        Field("mean_age", MEAN_AGE, ahead.mean_age),
        Field("biomass", terms.STANDING_BIOMASS, ahead.biomass),
        Field("b", "b", ahead.b),
    )
    tables.append(age_table("forward", FORWARD, data.ages, data.years[start:], ahead.N, *more))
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
