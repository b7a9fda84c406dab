"""A standardised CPUE as figures, tables and charts."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.by_age import year_table
from xlvpa.analyses.cpue.trip_columns import effect_label
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import FLEET
from xlvpa.analyses.sample_tables import fields, table_of
from xlvpa.core import terms
from xlvpa.core.arrays import Integers
from xlvpa.core.text import Text
from xlvpa.methods.cpue.standardise import Means, Presence, Standardised
from xlvpa.methods.numerics.linear_model import Term, term_name
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import YEAR

_LN_CPUE, _TRIPS = Text.of("ln CPUE"), Text("Trips", "操業数")
_EFFECT = Text("Effect", "効果")
_FITTED = Text("Fitted ln CPUE", "ln CPUE の理論値")
_RESIDUAL = Text("Standardised residual", "標準化残差")
_MEANS = {
    "trips": _TRIPS,
    "ln_cpue": _LN_CPUE,
    "se": terms.SE,
    "variance": terms.VARIANCE,
    "lower": shown.LOWER,
    "upper": shown.UPPER,
    "nominal": Text("Nominal", "ノミナル"),
}
_MOST_RESIDUALS, _MOST_MODELS = 5000, 1000


def describe(result: Standardised, years: Integers) -> Outcome:
    """`years` are those of the trips that were used."""
    by_year = Text("Least-squares means by year", "年別の最小二乗平均")
    tables = [table_of("by_year", by_year, _rows(result.by_year), year=YEAR.label, **_MEANS)]
    curves = [
        Curve("by_year", "year", "ln_cpue", name=Text("Standardised", "標準化"), colour=0),
        Curve("by_year", "year", "lower", "dashed", colour=0),
        Curve("by_year", "year", "upper", "dashed", colour=0),
        Curve("by_year", "year", "nominal", "points", colour=1),
    ]
    plots = [Plot(by_year, YEAR.label, _LN_CPUE, curves, y_from_zero=False)]
    if result.presence:
        _add_presence(result.presence, result.by_year, tables, plots)
    if result.by_year_and_fleet:
        _add_fleets(result.by_year_and_fleet, tables, plots)
    tables += [_type_three(result), *_effects(result), _models(result), _residuals(result, years)]
    for key, label in (("fitted", _FITTED), ("year", YEAR.label)):
        points = [Curve("residuals", key, "residual", "points")]
        plots.append(Plot(_RESIDUAL, label, _RESIDUAL, points, y_from_zero=False))
    return Outcome(_figures(result), tables, plots)


def _figures(result: Standardised) -> list[Figure]:
    best, trips = result.candidates[0], result.trips
    zeros = Text("Left out: zero catch", "除外: ゼロキャッチ")
    models = [Figure("model", terms.MODEL, " + ".join(map(term_name, best.terms)))]
    if result.presence:
        zeros = Text("Trips with no catch, also used", "ゼロキャッチの操業数（推定に使用）")
        label = Text("Model of the chance of a catch", "有漁確率のモデル")
        chosen = " + ".join(map(term_name, result.presence.terms))
        models.append(Figure("presence_model", label, chosen))
    return [
        *models,
        Figure("aic", "AIC", best.aic),
        Figure("candidates", Text("Models compared", "比較したモデル数"), len(result.candidates)),
        Figure("residual_variance", Text("Residual variance", "誤差分散"), result.variance),
        Figure("trips", Text("Trips used", "使った操業数"), trips.used.sum()),
        Figure(
            "other_target",
            Text("Left out: other target", "除外: 他魚種狙い"),
            trips.other_target.sum(),
        ),
        Figure("zero_catch", zeros, trips.zero.sum()),
        Figure("incomplete", Text("Left out: missing value", "除外: 欠測"), trips.incomplete.sum()),
    ]


def _rows(means: Means, *, yearly: bool = True) -> list[tuple[Any, ...]]:
    columns = [getattr(means, key) for key in _MEANS]
    rows = []
    # Each fleet's years stay together.
    for cell in sorted(np.ndindex(means.trips.shape), key=lambda at: at[::-1]):
        first, *others = (levels[at] for levels, at in zip(means.levels, cell, strict=True))
        rows.append(
            (*others, int(first) if yearly else first, *(values[cell] for values in columns))
        )
    return rows


def _add_presence(
    presence: Presence, means: Means, tables: list[ResultTable], plots: list[Plot]
) -> None:
    title = Text("Chance of a catch", "有漁確率")
    years = map(int, means.levels[0])
    rows = list(zip(years, presence.observed, presence.chance, presence.se, strict=True))
    labels = {"year": YEAR.label, "observed": terms.OBSERVED, "chance": title, "se": terms.SE}
    tables.append(table_of("presence", title, rows, **labels))
    curves = [Curve("presence", "year", "chance"), Curve("presence", "year", "observed", "points")]
    plots.append(Plot(title, YEAR.label, title, curves))


def _add_fleets(means: Means, tables: list[ResultTable], plots: list[Plot]) -> None:
    title = Text("Least-squares means by year and fleet", "年別・漁業別の最小二乗平均")
    columns = fields(_rows(means), fleet=FLEET.label, year=YEAR.label, **_MEANS)
    lines = {
        Text.of(fleet): dict(zip(map(int, means.levels[0]), logs, strict=True))
        for fleet, logs in zip(means.levels[1], means.ln_cpue.T, strict=True)
    }
    table, curves = shown.wide("fleets", Text("ln CPUE by fleet", "漁業別の ln CPUE"), YEAR, lines)
    tables += [ResultTable("by_year_and_fleet", title, columns), table]
    plots.append(Plot(title, YEAR.label, _LN_CPUE, curves, y_from_zero=False))


def _term(term: Term) -> Text:
    return Text.join(map(effect_label, term), "*", "*")


def _type_three(result: Standardised) -> ResultTable:
    rows = [
        (_term(t.term), t.df, t.sum_of_squares, t.sum_of_squares / max(t.df, 1), t.F, t.p)
        for t in result.type_three
    ]
    error = (result.df, result.variance * result.df, result.variance, np.nan, np.nan)
    return table_of(
        "type_three",
        Text("Analysis of variance (type III)", "分散分析表（Type III）"),
        [*rows, (Text("Error", "誤差"), *error)],
        effect=_EFFECT,
        df=terms.DEGREES_OF_FREEDOM,
        sum_of_squares=terms.TERM_SQUARES,
        mean_square=Text("Mean square", "平均平方"),
        F="F",
        p="p",
    )


def _effects(result: Standardised) -> Iterator[ResultTable]:
    levels = [
        (effect_label(name), *row)
        for name, means in result.by_factor.items()
        for row in _rows(means, yearly=False)
    ]
    slopes = [(effect_label(name), *slope) for name, slope in result.slopes.items()]
    if levels:
        title = Text("Least-squares means of the other factors", "その他の要因の最小二乗平均")
        yield table_of("by_factor", title, levels, effect=_EFFECT, level=terms.LEVEL, **_MEANS)
    if slopes:
        title = Text(
            "Change in ln CPUE for one unit of a covariate", "共変量1単位あたりの ln CPUE の変化"
        )
        yield table_of("slopes", title, slopes, effect=_EFFECT, slope=terms.SLOPE, se=terms.SE)


def _models(result: Standardised) -> ResultTable:
    """A column of marks for each effect. The model's words come last, where they have room."""
    models = result.candidates[:_MOST_MODELS]
    rows = [(Text.join(map(_term, m.terms), " + ", " + "), m.parameters, m.aic) for m in models]
    table = shown.aic_table(rows, model=terms.MODEL)
    marks = [
        Field(f"has {term_name(term)}", _term(term), ["○" * (term in m.terms) for m in models])
        for term in max((model.terms for model in result.candidates), key=len)[1:]
    ]
    return ResultTable(table.key, table.title, [*table.fields[1:], *marks, table.fields[0]])


def _residuals(result: Standardised, years: Integers) -> ResultTable:
    kept = shown.thinned(len(years), _MOST_RESIDUALS)
    standardised = result.residuals / (np.sqrt(result.variance) or np.nan)
    title = Text(
        f"Residuals ({len(kept):,} of {len(years):,} trips)",
        f"残差（{len(years):,} 操業中 {len(kept):,} 操業）",
    )
    fitted = Field("fitted", _FITTED, result.fitted[kept])
    residual = Field("residual", _RESIDUAL, standardised[kept])
    return year_table("residuals", title, years[kept], fitted, residual)
