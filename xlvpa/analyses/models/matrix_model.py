"""Tanaka's discrete VPA and matrix model, from the catch to the forward estimate."""

from dataclasses import replace

import numpy as np

from xlvpa.analyses.by_age import age_table, year_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.models import matrix_forward
from xlvpa.analyses.models.matrix_forward import FORWARD, MEAN_AGE, forward_estimate
from xlvpa.analyses.models.matrix_inputs import BIOMASS, CATCH, LIFE, WEIGHTS, MatrixInputs
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import limits, terms
from xlvpa.core.arrays import Floats
from xlvpa.core.options import Option, either, number, several, whole
from xlvpa.core.text import Text
from xlvpa.methods.models.discrete_vpa import discrete_vpa
from xlvpa.methods.models.matrix_model import MatrixModel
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
    *matrix_forward.OPTIONS,
)
_ORDER = ("replacement", "regression", "forward", "yearly", "N", "E", "predicted", "eigenvalues")
_B = Text("Reproductive efficiency b", "繁殖効率 b")
_EIGENVALUE = Text("Dominant eigenvalue", "最大固有値")


def _run(request: Request) -> Outcome:
    data, options = MatrixInputs(request), request.options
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
    forward = forward_estimate(request, model, data, N, biomass, scale)
    yearly = [
        Field("b", _B, b),
        Field("mean_age", MEAN_AGE, model.mean_age(N)),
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
        b_curves.append(Curve("forward", "year", "b", name=FORWARD))
        biomass_curves.append(Curve("forward", "year", "biomass", name=FORWARD, colour=2))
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
