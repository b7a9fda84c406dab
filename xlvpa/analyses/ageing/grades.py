"""Catch at age from the catch by market grade."""

from dataclasses import replace

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.ageing import catch_tables
from xlvpa.analyses.ageing.counts import Tally, read_tally
from xlvpa.analyses.ageing.keyed_ages import Classes, keyed_ages
from xlvpa.analyses.ageing.landings import CATCH, LANDED_WEIGHT, MEAN_WEIGHT, numbers_landed
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.sample_columns import COUNT, FLEET
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.tables.columns import AGE, YEAR, Column, InputTable

_GRADE = Column("grade", Text("Grade", "銘柄"), ("category", "market grade", "size grade", "規格"))
LANDED = InputTable(
    "grade_catch",
    Text("Catch by grade", "銘柄別の漁獲"),
    (_GRADE, CATCH, YEAR, FLEET, LANDED_WEIGHT, MEAN_WEIGHT),
)
AGED = InputTable(
    "grade_ages",
    Text("Ages by grade", "銘柄別の年齢組成"),
    (_GRADE, sample.optional(AGE), COUNT, YEAR, FLEET),
)


def _run(request: Request) -> Outcome:
    landed, aged = sample.together(
        lambda: _numbers(request), lambda: read_tally(request, AGED, "grade", "age")
    )
    ages, catch, key = keyed_ages(request, landed, aged, _classes(landed, aged))
    return catch_tables.catch_outcome(request, ages, None, catch, key)


def _numbers(request: Request) -> Tally:
    """With years across, the cells are weights if there is a mean weight, and else numbers."""
    records, unit = request.records(LANDED), request.options["unit"]
    counted = records.has("catch")
    tally = read_tally(request, LANDED, "grade", count="catch" if counted else "landed_weight")
    years_across = "year" in tally.keys and not records.has("year")
    if counted or (years_across and not records.has("mean_weight") and not unit):
        return tally
    if not records.has("mean_weight") or not (years_across or records.has("landed_weight")):
        raise InputError.saying(
            f"'{records.grid.name}' needs a column 'catch' in numbers, or the columns "
            "'landed_weight' and 'mean_weight'.",
            f"'{records.grid.name}' には、漁獲尾数の列か、漁獲重量と平均体重の列が必要です。",
        )
    grams = None if years_across else sample.grams_per_unit(records, "landed_weight")
    grams = sample.GRAMS[unit] if unit else grams
    request.warnings += sample.lone_unit_warning(records, "mean_weight", LANDED_WEIGHT, grams)
    per_unit = numbers_landed(records, np.ones(len(records)), grams)[tally.rows]
    remedy = Text("Give the mean weight of one fish.", "1尾の平均体重を入力してください。")
    tally.refuse(np.isnan(per_unit), "mean_weight", remedy)
    return replace(tally, counts=tally.counts * per_unit)


def _classes(landed: Tally, aged: Tally) -> Classes:
    names = list(dict.fromkeys(aged.keys["grade"]))
    place = {sample.same(name): number for number, name in enumerate(names)}
    measured, keyed = (
        np.array([place.get(sample.same(grade), -1) for grade in tally.keys["grade"]])
        for tally in (landed, aged)
    )
    remedy = Text(
        f"No fish of this grade was aged. Add its ages, or spell it as one of: {some(names)}.",
        f"この銘柄には年齢組成がありません。年齢組成を加えるか、"
        f"次の名前に合わせてください: {some(names)}",
    )
    landed.refuse(measured < 0, "grade", remedy)
    return Classes(_GRADE, names, measured, keyed, ordered=False)


ANALYSIS = Analysis(
    command="grades",
    title=Text("Market grades to ages", "銘柄組成から年齢組成"),
    help=Text(
        "Turn the catch by market grade, in numbers or in weight, into catch at age.",
        "銘柄別の漁獲尾数または漁獲重量を、年齢別漁獲尾数に変換します。",
    ),
    inputs=(LANDED, AGED),
    options=(
        Option(
            "unit",
            choice("g", "kg", "t"),
            None,
            Text(
                "Unit of the landed weights (from the header)",
                "漁獲重量の単位（省略時は見出しから）",
            ),
        ),
        *catch_tables.OPTIONS,
    ),
    functions=(
        CellFunction(
            "VPA_GRADES",
            Text("Catch at age from market grades", "銘柄組成による年齢別漁獲尾数"),
            "catch",
            ("plus_age",),
        ),
    ),
    run=_run,
)
