"""Stock and recruitment, from a table of pairs or from the VPA."""

import math

import numpy as np

from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.advice.reference_inputs import (
    CURVE_OPTIONS,
    PAIRS,
    PAIRS_SOURCE,
    RECRUITS,
    SPAWNERS,
    curve_figures,
    pairs_from,
    source_figure,
    uses,
)
from xlvpa.analyses.declaration import (
    Analysis,
    CellFunction,
    Curve,
    Field,
    Figure,
    Outcome,
    Plot,
    Request,
    ResultTable,
)
from xlvpa.core import terms
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import FLAG, Option, number
from xlvpa.core.text import Text
from xlvpa.methods.advice.msy import salmon_msy
from xlvpa.methods.advice.projection.runs import autocorrelation
from xlvpa.methods.advice.recruitment.curve import EQUATIONS, MODEL_TITLES
from xlvpa.methods.advice.recruitment.fit import Recruitment, fit_recruitment

_FITTED = Text("Fitted recruits", "予測加入量")
_LOG_LIKELIHOOD = Text("Log-likelihood", "対数尤度")


def run(request: Request) -> Outcome:
    options, tabled = request.options, uses(request, PAIRS)
    fit = fit_recruitment(pairs_from(request, tabled), options["model"], options["errors"])
    figures = [source_figure(PAIRS, tabled), *_figures(fit)]
    warnings = list(fit.warnings)
    if options["salmon"]:
        if not tabled:
            raise InputError(_SALMON_FROM_VPA)
        salmon = salmon_msy(fit.curve, options["salmon_m"])
        figures += [
            Figure("Emsy", Text("Emsy (spawners)", "Emsy（親魚尾数）"), salmon.Emsy),
            Figure("MSY", "MSY", salmon.MSY),
            Figure("Fmsy", "Fmsy", salmon.Fmsy),
        ]
        warnings += [_NO_FMSY] if math.isnan(salmon.Fmsy) else []
    S = np.linspace(0, 1.1 * fit.pairs.spawners.max(), 100)
    S = np.sort([*S, fit.curve.beta]) if fit.curve.model == "hockey_stick" else S
    curve = [Field("spawners", SPAWNERS, S), Field("recruits", _FITTED, fit.curve(S))]
    return Outcome(
        figures,
        [_models(fit), _pairs(fit), ResultTable("curve", Text("Curve", "再生産曲線"), curve)],
        _PLOTS,
        warnings,
    )


def _figures(fit: Recruitment) -> list[Figure]:
    model, alpha, beta = curve_figures(fit)
    rho = autocorrelation(fit) if fit.pairs.recruits.all() else math.nan
    return [
        model,
        Figure("equation", Text("Equation", "式"), EQUATIONS[fit.curve.model]),
        Figure("errors", terms.ERRORS, fit.errors),
        alpha,
        Figure("alpha_se", Text("Standard error of alpha", "alpha の標準誤差"), fit.alpha_se),
        beta,
        Figure("beta_se", Text("Standard error of beta", "beta の標準誤差"), fit.beta_se),
        Figure("at_boundary", Text("beta is at a boundary", "beta が境界値"), fit.at_boundary),
        Figure("sigma", Text("SD of the residuals", "残差の標準偏差"), fit.sigma),
        Figure("autocorrelation", Text("Autocorrelation", "残差の自己相関"), rho),
        Figure("log_likelihood", _LOG_LIKELIHOOD, fit.log_likelihood),
        Figure("AICc", "AICc", fit.aicc),
        Figure("n", Text("Pairs", "データ数"), len(fit.residuals)),
        Figure("lag", Text("Lag in years", "加入までの年数"), fit.pairs.lag),
    ]


def _models(chosen: Recruitment) -> ResultTable:
    rows = []
    for model in MODEL_TITLES:
        try:
            same = model == chosen.curve.model
            fit = chosen if same else fit_recruitment(chosen.pairs, model, chosen.errors)
        except EstimationError:
            rows.append((model, *[math.nan] * 3, Text("not identifiable", "推定不能")))
        else:
            note = Text("at a boundary", "境界値") if fit.at_boundary else ""
            rows.append((model, fit.curve.alpha, fit.curve.beta, fit.aicc, note))
    name, remark = terms.MODEL, Text("Note", "備考")
    fields = shown.fields(rows, model=name, alpha="alpha", beta="beta", AICc="AICc", note=remark)
    return ResultTable("models", Text("The curves compared", "モデルの比較"), fields)


def _pairs(fit: Recruitment) -> ResultTable:
    fields = [
        Field("year", Text("Year of recruitment", "加入年"), fit.pairs.years),
        Field("spawners", SPAWNERS, fit.pairs.spawners),
        Field("recruits", RECRUITS, fit.pairs.recruits),
        Field("fitted", _FITTED, fit.fitted),
        Field("residual", terms.RESIDUAL, fit.residuals),
    ]
    return ResultTable("pairs", PAIRS.title, fields)


_SALMON_FROM_VPA = Text(
    "salmon needs a table of spawners and recruits counted in one unit. For a VPA, use msy.",
    "salmon には、親魚と加入を同じ単位で数えた表が必要です。VPA の場合は msy を使ってください。",
)
_NO_FMSY = Text(
    "Fmsy does not exist: salmon_m alone takes more than the surplus at Emsy.",
    "Fmsy は存在しません。自然死亡 salmon_m だけで Emsy での余剰分を上回ります。",
)
_PLOTS = (
    Plot(
        terms.STOCK_AND_RECRUITMENT,
        SPAWNERS,
        RECRUITS,
        [
            Curve("pairs", "spawners", "recruits", "points", terms.OBSERVED),
            Curve("curve", "spawners", "recruits"),
        ],
    ),
    Plot(
        Text("Residuals by year", "残差の推移"),
        terms.YEAR,
        terms.RESIDUAL,
        [Curve("pairs", "year", "residual", "points")],
        y_from_zero=False,
    ),
)

ANALYSIS = Analysis(
    command="recruit",
    title=terms.STOCK_AND_RECRUITMENT,
    help=Text(
        "Fit a hockey-stick, Ricker or Beverton-Holt curve to spawners and recruits.",
        "親魚量と加入量に、ホッケー・スティック型、リッカー型、ベバートン・ホルト型の再生産曲線を"
        "当てはめます。",
    ),
    result_sheet="RecruitResult",
    inputs=(PAIRS,),
    options=(
        *CURVE_OPTIONS,
        PAIRS_SOURCE,
        Option(
            "salmon",
            FLAG,
            False,
            Text(
                "Give Emsy and Fmsy for fish that spawn once, counted in one unit",
                "1回産卵の魚（サケ型）の Emsy と Fmsy を求める（親子の単位は同じ）",
            ),
        ),
        Option(
            "salmon_m",
            number(0, 10),
            0.0,
            Text("Natural mortality from return to spawning", "回帰から産卵までの自然死亡係数"),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_SR_FIT",
            Text(
                "Parameters of a stock-recruit curve, with standard errors and AICc.",
                "再生産曲線のパラメータ、標準誤差、AICc を返します。",
            ),
            arguments=("model", "errors"),
        ),
        CellFunction(
            "VPA_SR_DATA",
            Text(
                "Spawners, recruits, fitted recruits and residuals by year.",
                "年別の親魚量、加入量、予測加入量、残差を返します。",
            ),
            "pairs",
            ("model", "errors"),
        ),
    ),
    run=run,
)
