"""Yield and spawners per recruit, from a table by age or from the VPA."""

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.analyses.advice.labels import columns, in_units
from xlvpa.analyses.advice.options import OPTIONS
from xlvpa.analyses.advice.reference_inputs import (
    BY_AGE,
    chosen,
    pairs_from,
    schedule_from,
    source_figure,
    uses,
)
from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import FROM_AGE, PERCENTS
from xlvpa.methods.advice.per_recruit import PerRecruit, per_recruit
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.spreadsheet.plot import Plot, spaced

_SHIFTS = {
    "younger": (-1, Text(", a year younger", "（1歳若齢側）")),
    "older": (1, Text(", a year older", "（1歳高齢側）")),
}


def run(request: Request) -> Outcome:
    tabled = uses(request, BY_AGE)
    outcome = Outcome([source_figure(BY_AGE, tabled)])
    outcome += outcome_of(result_for(request, tabled), request.options["f"])
    return outcome if tabled else in_units(outcome, request.settings().units)


def result_for(request: Request, tabled: bool = False) -> PerRecruit:
    schedule, options = schedule_from(request, tabled), request.options
    pairs = pairs_from(request) if schedule.spawns and not tabled else None
    wanted = chosen(options, (PERCENTS, FROM_AGE))
    return per_recruit(schedule.shifted(options["shift"]), pairs=pairs, **wanted)


def outcome_of(result: PerRecruit, F: float | None = None) -> Outcome:
    """Its figures are those at `F`, or else at the current F."""
    schedule = result.schedule
    F = schedule.current_F if F is None else F
    at_F = _values(schedule, F, result.from_age)
    figures = [Figure(field.key, field.label, float(field.values)) for field in at_F]
    if schedule.spawns:
        label = Text("SPR with no fishing", "漁獲がないときの SPR")
        figures.append(Figure("SPR0", label, float(schedule.spr(0))))
    figures += [Figure(name, name, point.F) for name, point in result.points.items()]
    tables = [_points(result), _shifts(result, F), _by_age(schedule), _curve(result)]
    return Outcome(figures, tables, _plots(result), result.warnings)


def _values(schedule: Schedule, F: ArrayLike, from_age: int | None) -> list[Field]:
    fields = columns(F=F, YPR=schedule.ypr(F))
    if from_age is not None:
        label = Text(f"YPR of age {from_age}+", f"{from_age}歳以上の YPR")
        fields.append(Field("YPR_from_age", label, schedule.ypr(F, from_age)))
    if schedule.spawns:
        fields += columns(SPR=schedule.spr(F), percent_SPR=schedule.percent_spr(F))
    return fields


def _points(result: PerRecruit) -> ResultTable:
    F = np.array([point.F for point in result.points.values()])
    values = _values(result.schedule, np.nan_to_num(F), result.from_age)
    fields = [
        Field("name", terms.REFERENCE_POINT, list(result.points)),
        *(Field(one.key, one.label, np.where(np.isnan(F), np.nan, one.values)) for one in values),
        Field("over_current", "F / Fcurrent", F / result.schedule.current_F),
    ]
    return ResultTable("reference_points", terms.REFERENCE_POINTS, fields)


def _shifts(result: PerRecruit, F: float) -> ResultTable:
    shifts = (-1, 0, 1)
    rows = [_values(result.schedule.shifted(shift), F, result.from_age) for shift in shifts]
    fields = [Field("shift", Text("Shift in ages", "ずらした年齢"), shifts)]
    for cells in zip(*rows, strict=True):
        fields.append(Field(cells[0].key, cells[0].label, [float(cell.values) for cell in cells]))
    title = Text("Selectivity moved to younger or older fish", "選択率を若齢・高齢側にずらした場合")
    return ResultTable("shifts", title, fields)


def _by_age(schedule: Schedule) -> ResultTable:
    ages = [str(age) for age in schedule.ages]
    ages[-1] += "+" if schedule.plus_group else ""
    values = {"age": ages, "F": schedule.at_age(schedule.current_F)}
    fields = [
        Field(c.key, c.label, values[c.key] if c.key in values else getattr(schedule, c.key))
        for c in BY_AGE.columns
    ]
    fields.insert(2, Field("selectivity", terms.SELECTIVITY, schedule.selectivity))
    return ResultTable("by_age", BY_AGE.title, fields)


def _curve(result: PerRecruit) -> ResultTable:
    fields = _values(result.schedule, result.F, result.from_age)
    for side, (shift, name) in _SHIFTS.items():
        for one in _values(result.schedule.shifted(shift), result.F, result.from_age):
            if one.key.startswith("YPR"):
                fields.append(Field(f"{one.key}_{side}", one.label + name, one.values))
    return ResultTable("curve", Text("Curves", "YPR・SPR 曲線"), fields)


def _plots(result: PerRecruit) -> list[Plot]:
    points = {field.key: field.values for field in _points(result).fields}

    def with_points(key: str) -> list[Curve]:
        names = spaced(
            points["F"], points[key], points["name"], (result.F[-1], 100 * (key == "percent_SPR"))
        )
        return [
            Curve("curve", "F", key),
            Curve("reference_points", "F", key, "points", terms.REFERENCE_POINTS, labels=names),
        ]

    def with_shifts(key: str) -> list[Curve]:
        return [Curve("curve", "F", f"{key}_{side}", "dashed") for side in _SHIFTS]

    plots = [Plot(terms.YPR, terms.HIGHEST_F, "YPR", with_points("YPR") + with_shifts("YPR"))]
    if result.schedule.spawns:
        plots.append(Plot(terms.SPR, terms.HIGHEST_F, "%SPR", with_points("percent_SPR")))
    if (age := result.from_age) is not None:
        title = Text(f"Yield of age {age} and older", f"{age}歳以上の加入当たり漁獲量")
        curves = with_points("YPR_from_age") + with_shifts("YPR_from_age")
        plots.append(Plot(title, terms.HIGHEST_F, "YPR", curves))
    return plots


ANALYSIS = Analysis(
    command="per_recruit",
    title=terms.PER_RECRUIT,
    help=Text(
        "YPR and SPR against F, with F0.1, Fmax, F%SPR, Fmed and current F.",
        "F に対する YPR と SPR、および F0.1、Fmax、F%SPR、Fmed、現状の F を求めます。",
    ),
    inputs=(BY_AGE,),
    further_inputs=(RELEASE,),
    inherits=("recruit",),
    options=OPTIONS["per_recruit"],
    functions=(
        CellFunction(
            "VPA_YPR",
            Text("Yield per recruit at an F.", "指定した F での加入当たり漁獲量を返します。"),
            "YPR",
            ("f", "shift"),
        ),
        CellFunction(
            "VPA_SPR",
            Text("Spawners per recruit at an F.", "指定した F での加入当たり親魚量を返します。"),
            "SPR",
            ("f", "shift"),
        ),
        CellFunction(
            "VPA_FREF",
            Text(
                "Current F, F0.1, Fmax, F%SPR and Fmed, each with its YPR, SPR and %SPR.",
                "現状の F、F0.1、Fmax、F%SPR、Fmed と、それぞれの YPR、SPR、%SPR を返します。",
            ),
            "reference_points",
            ("percent_spr", "from_age"),
        ),
        CellFunction(
            "VPA_YPR_CURVE",
            Text("YPR, SPR and %SPR over a range of F.", "F ごとの YPR、SPR、%SPR を返します。"),
            "curve",
            ("from_age",),
        ),
    ),
    run=run,
)
