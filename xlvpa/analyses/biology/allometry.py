"""Weight against length."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import COUNT, LENGTH, SEX, WEIGHT
from xlvpa.analyses.sample_tables import group_name, table_of
from xlvpa.core import terms
from xlvpa.core.options import Option
from xlvpa.core.text import Text
from xlvpa.methods.biology.allometry import BY, ERROR_KINDS, ERRORS, Allometry, fit_allometry
from xlvpa.methods.biology.growth import GROUPINGS
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import InputTable

FISH = InputTable(sample.FISH_SHEET, sample.FISH_TITLE, (LENGTH, WEIGHT, SEX, COUNT))


def _run(request: Request) -> Outcome:
    fish = sample.read_columns(request.records(FISH), "length", "weight", "sex", "count")
    fit = fit_allometry(**fish, **request.options)
    curves = {group_name(sex): curve.weight for sex, curve in fit.chosen.curves.items()}
    drawn, points, lines = shown.fish_and_curves(fish, LENGTH, WEIGHT, terms.FITTED_CURVES, curves)
    plot = Plot(ANALYSIS.title, LENGTH.label, WEIGHT.label, [points, *lines])
    return Outcome(_figures(fit), [_curves(fit), _models(fit), *drawn], [plot], fit.warnings)


def _figures(fit: Allometry) -> list[Figure]:
    return [
        *shown.pooled_figures(fit.pooled.curves[""], ("alpha", "beta"), fit.chosen.by),
        Figure("fish", shown.FISH, fit.pooled.fish[""]),
        Figure("errors", terms.ERRORS, fit.chosen.errors),
        Figure("by", shown.GROUPING, fit.chosen.by),
        Figure("aic", "AIC", fit.chosen.aic),
    ]


def _curves(fit: Allometry) -> ResultTable:
    chosen, labels = fit.chosen, shown.with_errors(("alpha", "beta"))
    rows = []
    for sex, sigma in chosen.sigma.items():
        estimates = (getattr(chosen.curves.get(sex), key, np.nan) for key in labels)
        rows.append((shown.SEX_NAMES[sex], chosen.fish[sex], *estimates, sigma))
    title = Text("Weight = alpha × length ^ beta", "体重 = alpha × 体長 ^ beta")
    return table_of("curves", title, rows, sex=SEX.label, fish=shown.FISH, **labels, sigma="σ")


def _models(fit: Allometry) -> ResultTable:
    rows = [(ERROR_KINDS[m.errors], GROUPINGS[m.by], m.parameters, m.aic) for m in fit.models]
    return shown.aic_table(rows, errors=terms.ERRORS, by=shown.GROUPING)


ANALYSIS = Analysis(
    command="allometry",
    title=Text("Length and weight", "体長と体重の関係"),
    help=Text(
        "Fit weight = alpha × length ^ beta with additive or multiplicative error, together or "
        "by sex.",
        "アロメトリー式（体重 = alpha × 体長 ^ beta）を、加法誤差と乗法誤差、雌雄込みと雌雄別で"
        "推定します。",
    ),
    inputs=(FISH,),
    options=(
        Option(
            "errors",
            ERRORS,
            "best",
            Text("Kind of error; best is by AIC", "誤差構造（best は AIC で選択）"),
        ),
        Option(
            "by",
            BY,
            "best",
            Text(
                "Whether the sexes differ; best is by AIC", "雌雄を分けるか（best は AIC で選択）"
            ),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_ALLOMETRY",
            Text("alpha and beta of weight on length", "アロメトリー式の alpha と beta"),
            "curves",
            ("errors", "by"),
        ),
    ),
    run=_run,
)
