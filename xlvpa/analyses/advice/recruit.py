"""Stock and recruitment, from a table of pairs or from the VPA."""

import math
from dataclasses import replace

import numpy as np

from xlvpa.analyses.advice import recruit_tables as tables
from xlvpa.analyses.advice.labels import (
    RECRUIT_YEAR,
    RECRUITS,
    SPAWNERS,
    columns,
    figures_of,
    in_units,
)
from xlvpa.analyses.advice.options import OPTIONS
from xlvpa.analyses.advice.reference_inputs import (
    PAIRS,
    curve_figures,
    of_parameter,
    recruitment_from,
    source_figure,
    uses,
)
from xlvpa.analyses.advice.releases import RELEASE, STOCKED, WILD, stocking_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import MODEL_TITLES
from xlvpa.methods.advice.recruitment.autocorrelation import sample_rho
from xlvpa.methods.advice.recruitment.curve import EQUATIONS
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.advice.recruitment.releases import Stocking
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.recruitment.review import Candidate, candidates
from xlvpa.methods.advice.salmon import salmon_msy
from xlvpa.spreadsheet.plot import BLACK, Plot, Series, nth_line, year_labels

_FITTED = Text("Fitted recruits", "予測加入量")
_LOG_LIKELIHOOD = Text("Log-likelihood", "対数尤度")


def run(request: Request) -> Outcome:
    options, tabled = request.options, uses(request, PAIRS)
    if options["salmon"] and not tabled:
        raise InputError(_SALMON_FROM_VPA)
    fit = recruitment_from(request, tabled)
    outcome = Outcome([source_figure(PAIRS, tabled)]) + outcome_of(fit)
    if options["salmon"]:
        outcome += _salmon(fit, options["salmon_m"])
    return outcome if tabled else in_units(outcome, request.settings().units)


def outcome_of(fit: Recruitment) -> Outcome:
    compared, stocking = candidates(fit), fit.pairs.stocking
    shown = [
        tables.candidates_table(compared),
        tables.checks_table(fit),
        *tables.curves_in_use(fit, fit.futures),
        tables.models_table(compared, fit),
        _pairs(fit),
        *([stocking_table(stocking)] if stocking else []),
    ]
    curves, chart = _curves(fit)
    plots = [
        chart,
        _RESIDUALS,
        _rivals(fit, compared),
        *([_released(stocking)] if stocking else []),
    ]
    return Outcome(_figures(fit), [*shown, *curves], plots, fit.warnings)


def _rivals(fit: Recruitment, compared: list[Candidate]) -> Plot:
    """Each form of curve, fitted in the way of the chosen one."""
    S = np.linspace(0, 1.1 * fit.pairs.spawners.max(), 100)
    lines = [
        nth_line(n, S, one.curve(S), MODEL_TITLES[model])
        for n, (model, one) in enumerate(tables.fitted_alike(compared, fit).items())
        if one
    ]
    points = Curve("pairs", "spawners", "recruits", "points", "", BLACK, size=3)
    return Plot(tables.CANDIDATES, SPAWNERS, RECRUITS, [*lines, points])


def _released(stocking: Stocking) -> Plot:
    parts = {WILD: stocking.recruits - stocking.stocked, STOCKED: stocking.stocked}
    series = [Series(stocking.years, values, name=name) for name, values in parts.items()]
    title = Text("Wild and released recruits", "天然魚と放流魚の加入量")
    return Plot(title, RECRUIT_YEAR, RECRUITS, series, "stacked")


def _curves(fit: Recruitment) -> tuple[list[ResultTable], Plot]:
    """The chosen curve, with those of the other regimes or models, and the years left out."""
    every = fit.pairs.with_left_out
    S = np.linspace(0, 1.1 * fit.pairs.spawners.max(), 100)
    S = np.sort([*S, fit.curve.beta]) if fit.curve.model == "hockey_stick" else S
    fields = [Field("spawners", SPAWNERS, S), Field("recruits", _FITTED, fit.curve(S))]
    others = [(Text(f"Regime {n}", f"レジーム {n}"), one) for n, one in enumerate(fit.regimes, 1)]
    others += [(MODEL_TITLES[one.curve.model], one) for _, one in fit.averaged]
    name = next((name for name, one in others if one.curve is fit.curve), _FITTED)
    observed = WILD if fit.pairs.stocking else terms.OBSERVED
    years = fit.pairs.years
    # Pairs that came with no years are numbered from 1.
    labels = year_labels(fit.pairs.spawners, fit.pairs.recruits, years) if years[0] > 1 else ()
    curves = [
        Curve("pairs", "spawners", "recruits", "points", observed, labels=labels),
        Curve("curve", "spawners", "recruits", name=name),
    ]
    for place, (name, one) in enumerate(others, 1):
        if one.curve is not fit.curve:
            fields.append(Field(f"recruits_{place}", name, one.curve(S)))
            curves.append(Curve("curve", "spawners", fields[-1].key, "dashed"))
    shown = [ResultTable("curve", Text("Curve", "再生産曲線"), fields)]
    if (left_out := ~np.isin(every.years, fit.pairs.years)).any():
        title = Text("Left out of the fit", "当てはめから除いた年")
        unused = [replace(one, values=one.values[left_out]) for one in _observed(every)]
        shown.insert(0, ResultTable("left_out", title, unused))
        curves.append(Curve("left_out", "spawners", "recruits", "points", title))
    return shown, Plot(terms.STOCK_AND_RECRUITMENT, SPAWNERS, RECRUITS, curves)


def _salmon(fit: Recruitment, M: float) -> Outcome:
    if fit.averaged:
        raise InputError(_SALMON_OF_ONE_CURVE)
    salmon = salmon_msy(fit.curve, M)
    escapement = Figure("Emsy", Text("Emsy (spawners)", "Emsy（親魚尾数）"), salmon.Emsy)
    figures = [escapement, *figures_of(MSY=salmon.MSY, Fmsy=salmon.Fmsy)]
    doubts = (
        (math.isnan(salmon.Fmsy), _NO_FMSY),
        (salmon.Emsy > fit.pairs.spawners.max(), _FAR_EMSY),
    )
    return Outcome(figures, warnings=[words for holds, words in doubts if holds])


def _figures(fit: Recruitment) -> list[Figure]:
    model, alpha, beta = curve_figures(fit)
    seen = sd = math.nan
    if fit.pairs.recruits.all():
        logs = np.concatenate([one.log_residuals(one.pairs) for one in fit.regimes or [fit]])
        seen, sd = sample_rho(fit.pairs.years, logs), fit.sd
    equation = Figure("equation", Text("Equation", "式"), EQUATIONS[fit.curve.model])
    return [
        model,
        replace(equation, value=equation.value + "; a = alpha, b = beta", on_sheet=equation),
        Figure("errors", terms.ERRORS, fit.errors),
        alpha,
        of_parameter("alpha_se", fit.alpha_se, "Standard error of {}", "{} の標準誤差"),
        beta,
        of_parameter("beta_se", fit.beta_se, "Standard error of {}", "{} の標準誤差"),
        of_parameter("at_boundary", fit.at_boundary, "{} is at a boundary", "{} が境界値"),
        Figure("sigma", Text("SD of the residuals", "残差の標準偏差"), fit.sigma),
        Figure("autocorrelation", Text("Autocorrelation", "残差の自己相関"), seen),
        Figure("sd", tables.SD, sd),
        Figure("rho", tables.RHO, fit.rho),
        Figure("log_likelihood", _LOG_LIKELIHOOD, fit.log_likelihood),
        Figure("AICc", "AICc", fit.aicc),
        Figure("n", Text("Pairs", "データ数"), len(fit.residuals)),
        Figure("lag", Text("Lag in years", "加入までの年数"), fit.pairs.lag),
    ]


def _observed(pairs: Pairs) -> list[Field]:
    observed = columns(spawners=pairs.spawners, recruits=pairs.recruits)
    return [Field("year", RECRUIT_YEAR, pairs.years), *observed]


def _pairs(fit: Recruitment) -> ResultTable:
    found = Field("fitted", _FITTED, fit.fitted), Field("residual", terms.RESIDUAL, fit.residuals)
    return ResultTable("pairs", PAIRS.title, [*_observed(fit.pairs), *found])


_SALMON_FROM_VPA = Text(
    "salmon needs a table of spawners and recruits counted in one unit. For a VPA, use msy.",
    "salmon には、親魚と加入を同じ単位で数えた表が必要です。VPA の場合は msy を使ってください。",
)
_NO_FMSY = Text(
    "Fmsy does not exist: salmon_m alone takes more than the surplus at Emsy.",
    "Fmsy は存在しません。自然死亡 salmon_m だけで Emsy での余剰分を上回ります。",
)
_FAR_EMSY = Text(
    "Emsy is above any spawners observed, so it and MSY are extrapolated.",
    "Emsy が観測された親魚尾数の最大値を上回っており、Emsy と MSY は外挿した値です。",
)
_SALMON_OF_ONE_CURVE = Text(
    "salmon is for one curve. Give model in place of models.",
    "salmon は1つの曲線に対して使います。models ではなく model を指定してください。",
)
_RESIDUALS = Plot(
    Text("Residuals by year", "残差の推移"),
    terms.YEAR,
    terms.RESIDUAL,
    [Curve("pairs", "year", "residual", "points")],
    y_from_zero=False,
)

ANALYSIS = Analysis(
    command="recruit",
    title=terms.STOCK_AND_RECRUITMENT,
    help=Text(
        "Fit a hockey-stick, Ricker or Beverton-Holt curve to spawners and recruits.",
        "親魚量と加入量に、ホッケー・スティック型、リッカー型、ベバートン・ホルト型の再生産曲線を"
        "当てはめます。",
    ),
    inputs=(PAIRS,),
    further_inputs=(RELEASE,),
    options=OPTIONS["recruit"],
    functions=(
        CellFunction(
            "VPA_SR_FIT",
            Text(
                "Parameters of a stock-recruit curve, with standard errors and AICc.",
                "再生産曲線のパラメータ、標準誤差、AICc を返します。",
            ),
            arguments=("model", "errors"),
            without=("sd", "rho"),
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
