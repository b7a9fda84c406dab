"""The chance of each reading, given the true age."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses import sample_tables as shown
from xlvpa.analyses.ageing.catch_tables import PLUS_AGE, Ages
from xlvpa.analyses.ageing.counts import AGE_REMEDY, lowest_plus_age, read_age
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import COUNT
from xlvpa.analyses.sample_tables import table_of
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.ageing.reading_error import ReadingError, estimate_reading_error
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import Column, InputTable
from xlvpa.tables.records import Records
from xlvpa.tables.typed import plus_age_of

_READINGS = tuple(
    Column(
        f"reading_{n}",
        Text(f"Reading {n}", f"{n}回目"),
        (ordinal, f"read{n}", f"reader{n}", f"age{n}", f"r{n}", f"査定{n}", f"第{n}回"),
        required=n < 3,
    )
    for n, ordinal in enumerate(("1st", "2nd", "3rd"), start=1)
)
READINGS = InputTable(
    "repeated_readings", Text("Repeated age readings", "繰り返し査定した年齢"), (*_READINGS, COUNT)
)
READ_AGE = Column(
    "read_age", Text("Age read", "査定した年齢"), ("reading", "査定値"), required=False
)
TRUE_AGE = Column("true_age", Text("True age", "真の年齢"), required=False)
_FURTHER = r"(?:reading|reader|read|age|r|査定)(\d+)|第?(\d+)(?:回目?|th)"


def read_error(records: Records, plus_age: int | None) -> tuple[ReadingError, Ages]:
    keys = sample.numbered_columns(records, [column.key for column in _READINGS], _FURTHER)
    found = sample.read_columns(
        records,
        count=lambda table, key: table.numbers(key, low=0),
        **dict.fromkeys(keys, lambda table, key: sample.parsed(table, key, read_age, AGE_REMEDY)),
    )
    plus_age = lowest_plus_age(plus_age, plus_age_of([age for key in keys for age in found[key]]))
    readings = np.array([[age for age, _ in found[key]] for key in keys], dtype=float).T
    readings[readings < 0] = np.nan
    error = estimate_reading_error(readings, count=found["count"], plus_age=plus_age)
    return error, Ages(int(error.ages[0]), int(error.ages[-1]), bool(plus_age == error.ages[-1]))


def matrix_table(ages: Ages, matrix: Floats) -> tuple[ResultTable, Plot]:
    columns = ages.fields(matrix)
    title = Text(
        "Chance of each reading, by true age (across)", "真の年齢（横）に対する査定値の確率"
    )
    table = ResultTable(
        "matrix", title, [Field("read_age", READ_AGE.label, ages.labels()), *columns]
    )
    curves = [
        Curve("matrix", "read_age", c.key, name=Text("True: ", "真の年齢 ") + c.label)
        for c in columns
    ]
    chance = Text("Chance", "確率")
    return table, Plot(ANALYSIS.title, READ_AGE.label, chance, curves, kind="column")


def _run(request: Request) -> Outcome:
    error, ages = read_error(request.records(READINGS), request.options["plus_age"])
    figures = [
        Figure("fish", shown.FISH, error.fish.sum()),
        Figure("agreement", Text("All readings agree (%)", "全回一致率（%）"), error.agreement),
        Figure("ape", Text("Average percent error", "平均誤差率 APE（%）"), error.ape),
        Figure("cv", Text("Mean CV (%)", "変動係数の平均（%）"), error.cv),
    ]
    table, plot = matrix_table(ages, error.matrix)
    rows = list(zip(ages.labels(), error.fish, np.diag(error.matrix), strict=True))
    labels = {"true_age": TRUE_AGE.label, "fish": shown.FISH, "right": Text("Read right", "一致率")}
    by_age = table_of("by_age", Text("By true age", "真の年齢別"), rows, **labels)
    return Outcome(figures, [table, by_age], [plot], error.warnings)


ANALYSIS = Analysis(
    command="reading_error",
    title=Text("Reading error", "年齢の読み取り誤差"),
    help=Text(
        "Estimate the chance of each reading given the true age, from repeated readings.",
        "同じ個体を繰り返し査定した結果から、真の年齢に対する査定値の確率を推定します。",
    ),
    inputs=(READINGS,),
    options=(PLUS_AGE,),
    functions=(
        CellFunction(
            "VPA_READING_ERROR",
            Text("The reading-error matrix", "読み取り誤差の行列"),
            "matrix",
            ("plus_age",),
        ),
    ),
    run=_run,
)
