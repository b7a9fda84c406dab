"""Length and weight at age."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import AREA, LENGTH, SEX, WEIGHT
from xlvpa.analyses.sample_tables import group_name, table_of
from xlvpa.core import limits, terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.options import Option, number
from xlvpa.core.text import Text
from xlvpa.methods.biology.allometry import Allometry, fit_allometry, weight_at_age
from xlvpa.methods.biology.grouped_curves import Group
from xlvpa.methods.biology.growth import (
    BY,
    GROUPINGS,
    MODEL,
    PARAMETERS,
    SEPARATE,
    Growth,
    fit_growth,
)
from xlvpa.methods.biology.growth_shapes import SHAPES
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import AGE, Column, InputTable
from xlvpa.tables.records import Records

_SD = Column("sd", Text("SD of length", "体長の標準偏差"), ("sigma", "標準偏差"), required=False)
FISH = InputTable(
    sample.FISH_SHEET,
    sample.FISH_TITLE,
    (AGE, LENGTH, SEX, AREA, sample.optional(WEIGHT), sample.COUNT, _SD),
)
_CURVE = Text("Curve", "成長式")
_WEIGHTS = Text("Weight at age", "年齢別体重")


def _run(request: Request) -> Outcome:
    options = dict(request.options)
    year_fraction = options.pop("year_fraction")
    records, usual = request.records(FISH), ("age", "length", "sex", "area", "count")
    fish = sample.read_columns(records, *usual, sd=sample.positive, weight=sample.not_negative)
    weight = fish.pop("weight")
    growth = fit_growth(**fish, **options)
    youngest, oldest = np.nanmin(fish["age"]), np.nanmax(fish["age"])
    ages = np.arange(np.ceil(youngest), np.floor(oldest) + 1)[: 10 * limits.AGES] + year_fraction
    curves = {**growth.pooled.curves, **growth.chosen.curves}
    lengths = {group_name(*group): curve.length for group, curve in curves.items()}
    at_age, _ = shown.by_group(
        "length_at_age", Text("Length at age", "年齢別体長"), AGE, ages, lengths
    )
    drawn, points, lines = shown.fish_and_curves(fish, AGE, LENGTH, terms.FITTED_CURVES, lengths)
    tables = [_curves(growth), _models(growth), _spread(growth), at_age]
    plots = [Plot(Text("Growth", "成長曲線"), AGE.label, LENGTH.label, [points, *_drawn(lines)])]
    warnings = [*growth.warnings, *_cautions(fish, records)]
    if weight is not None and (allometry := _allometry(fish, weight, warnings)):
        weights = {
            group_name(*group): partial(weight_at_age, curve, allometry.curve(group[0]))
            for group, curve in curves.items()
        }
        table, lines = shown.by_group("weight_at_age", _WEIGHTS, AGE, ages, weights)
        tables.append(table)
        plots.append(Plot(_WEIGHTS, AGE.label, WEIGHT.label, _drawn(lines)))
    return Outcome(_figures(growth), [*tables, *drawn], plots, warnings)


def _drawn(lines: list[Curve]) -> list[Curve]:
    """The curve of all the fish, which is the first, is drawn only where it is alone."""
    return [replace(line, colour=colour) for colour, line in enumerate(lines[1:] or lines, start=1)]


def _figures(growth: Growth) -> list[Figure]:
    return [
        *shown.pooled_figures(growth.pooled.curves["", ""], PARAMETERS, growth.chosen.by),
        Figure("fish", shown.FISH, growth.pooled.fish["", ""]),
        Figure("model", _CURVE, growth.chosen.model),
        Figure("by", shown.GROUPING, growth.chosen.by),
        Figure("aic", "AIC", growth.chosen.aic),
        Figure("sum_of_squares", terms.SQUARES, growth.chosen.sum_of_squares),
    ]


def _curves(growth: Growth) -> ResultTable:
    labels, curves = shown.with_errors(PARAMETERS), growth.chosen.curves
    rows = {group: [getattr(curve, key) for key in labels] for group, curve in curves.items()}
    title = Text("Parameters of the chosen model", "選ばれたモデルのパラメータ")
    return _group_table("curves", title, rows, **labels)


def _models(growth: Growth) -> ResultTable:
    rows = [(SHAPES[m.model].title, GROUPINGS[m.by], m.parameters, m.aic) for m in growth.models]
    return shown.aic_table(rows, model=_CURVE, by=shown.GROUPING)


def _spread(growth: Growth) -> ResultTable:
    rows = {group: [growth.chosen.fish[group], sd] for group, sd in growth.chosen.sigma.items()}
    title = Text("Standard deviation about the curve", "曲線のまわりの標準偏差")
    return _group_table("spread", title, rows, fish=shown.FISH, sigma="σ")


def _group_table(
    key: str, title: Text, rows: Mapping[Group, Any], /, **labels: Text | str
) -> ResultTable:
    named = [(shown.SEX_NAMES[sex], area or shown.ALL_FISH, *rows[sex, area]) for sex, area in rows]
    return table_of(key, title, named, sex=SEX.label, area=AREA.label, **labels)


def _allometry(fish: Mapping[str, Any], weight: Floats, warnings: list[Text]) -> Allometry | None:
    """A fault in the weights costs their table, not the growth curve."""
    try:
        weighed = np.where(weight > 0, weight, np.nan)
        allometry = fit_allometry(fish["length"], weighed, sex=fish["sex"], count=fish["count"])
    except XlvpaError as error:
        warnings.append(_WEIGHTS + ": " + error.problems[0].text)
        return None
    warnings += [_WEIGHTS + ": " + warning for warning in allometry.warnings]
    return allometry


def _cautions(fish: Mapping[str, Any], records: Records) -> Iterator[Text]:
    blank = [""] * len(records)
    cells = zip(fish["age"], fish["sex"] or blank, fish["area"] or blank, strict=True)
    if fish["count"] is not None and len(set(cells)) == len(records):
        yield Text(
            "Each age has one row, so the lengths look like means. The curve holds, but standard "
            "errors and AIC do not. Give each fish, or the SE of each mean as `sd` with no count.",
            "各年齢が1行だけなので、体長は平均値のようです。曲線は使えますが、標準誤差と AIC は"
            "正しくありません。個体ごとの値か、"
            "個体数の代わりに平均の標準誤差を sd に入力してください。",
        )
    if (age := records.plus_age()) is not None:
        yield Text(
            f"Fish of age {age}+ were fitted as age {age}. Any that are older raise Linf and lower "
            "K, so give their true ages or remove them.",
            f"{age}歳以上の個体を {age}歳として当てはめました。より高齢の個体が含まれると Linf が"
            "過大に、K が過小になります。実際の年齢を入力するか、その行を除いてください。",
        )


ANALYSIS = Analysis(
    command="growth",
    title=Text("Growth", "成長式"),
    help=Text(
        "Fit von Bertalanffy, Gompertz and logistic curves, together or by sex and area, and "
        "give length and weight at age.",
        "von Bertalanffy・Gompertz・ロジスティックの成長式を、全体または雌雄別・海域別に推定し、"
        "年齢別の体長と体重を求めます。",
    ),
    inputs=(FISH,),
    options=(
        Option(
            "model",
            MODEL,
            "von_bertalanffy",
            Text("Curve to report; best is by AIC", "採用する成長式（best は AIC で選択）"),
        ),
        Option(
            "by",
            BY,
            "best",
            Text(
                "Groups with a curve of their own; best is by AIC",
                "曲線を分ける単位（best は AIC で選択）",
            ),
        ),
        Option(
            "sex_parameters",
            SEPARATE,
            ("Linf", "K"),
            Text("Parameters that may differ by sex", "雌雄で分けるパラメータ"),
        ),
        Option(
            "area_parameters",
            SEPARATE,
            ("Linf",),
            Text("Parameters that may differ by area", "海域で分けるパラメータ"),
        ),
        Option(
            "year_fraction",
            number(0, 1),
            0.0,
            Text(
                "Part of a year added to each age in the tables at age",
                "年齢別の表で満年齢に加える年の端数",
            ),
        ),
    ),
    functions=(
        CellFunction(
            "VPA_GROWTH",
            Text("Linf, K and t0 of a growth curve", "成長式の Linf・K・t0"),
            None,
            ("model",),
        ),
        CellFunction(
            "VPA_GROWTH_CURVES",
            Text("Growth parameters by sex and area", "雌雄別・海域別の成長パラメータ"),
            "curves",
            ("model", "by"),
        ),
        CellFunction(
            "VPA_LENGTH_AT_AGE",
            Text("Length at age from the growth curve", "成長式による年齢別体長"),
            "length_at_age",
            ("model", "by"),
        ),
        CellFunction(
            "VPA_WEIGHT_AT_AGE",
            Text(
                "Weight at age from growth and allometry", "成長式とアロメトリー式による年齢別体重"
            ),
            "weight_at_age",
            ("model", "by"),
        ),
    ),
    run=_run,
)
