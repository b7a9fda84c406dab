"""The regression of one series of estimates on another."""

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.options import WORDS, Option
from xlvpa.core.text import Text
from xlvpa.methods.numerics.regression import Regression, regress
from xlvpa.methods.numerics.sample_checks import left_out
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import YEAR, Column, InputTable
from xlvpa.tables.records import Records

ESTIMATES = InputTable(
    "two_estimates",
    Text("Estimates to compare", "比較する推定値"),
    (
        Column("x", Text("Estimate x", "推定値 x"), ("説明変数",), required=False),
        Column("y", Text("Estimate y", "推定値 y"), ("目的変数",), required=False),
        YEAR,
    ),
)


def coefficient_table(key: str, line: Regression, names: list[Text | str]) -> ResultTable:
    return ResultTable(
        key,
        Text("Regression coefficients", "回帰係数"),
        [
            Field("term", Text("Term", "項"), [terms.INTERCEPT, *names]),
            Field("estimate", terms.ESTIMATE, line.coefficients),
            Field("se", terms.SE, line.se),
            Field("t", "t", line.t),
            Field("p", Text("P", "P 値"), line.p_values),
        ],
    )


def fit_figures(line: Regression) -> list[Figure]:
    return [
        Figure("r2", Text("R^2", "決定係数"), line.r2),
        Figure("adjusted_r2", Text("Adjusted R^2", "自由度調整済み決定係数"), line.adjusted_r2),
        Figure("p_value", Text("P of the regression", "回帰の P 値"), line.p_value),
        Figure("residual_ss", Text("Residual sum of squares", "残差平方和"), line.residual_ss),
        Figure("points", Text("Points in the regression", "回帰のデータ数"), line.points),
    ]


def _run(request: Request) -> Outcome:
    records = request.records(ESTIMATES)
    columns = _columns(records, request)
    x, y = sample.read_columns(records, **dict.fromkeys(columns, sample.any_number)).values()
    x_name, y_name = map(records.name, columns)
    line, both = regress(y, x), np.isfinite(x + y)
    fields = [Field("x", x_name, x), Field("y", y_name, y)]
    fields += [Field("fitted", terms.FITTED, line.fitted)]
    fields += [Field("residual", terms.RESIDUAL, y - line.fitted)]
    ends = np.array([x[both].min(), x[both].max()])
    straight = [
        Field("x", x_name, ends),
        Field("fitted", terms.REGRESSION, np.polyval(line.coefficients[::-1], ends)),
        Field("equal", "y = x", ends),
    ]
    curves = [
        Curve("pairs", "x", "y", "points"),
        Curve("line", "x", "fitted"),
        Curve("line", "x", "equal", "dashed"),
    ]
    plots = [
        Plot(Text("One estimate against the other", "2つの推定値の関係"), x_name, y_name, curves)
    ]
    if records.has("year"):
        fields.insert(0, Field("year", terms.YEAR, records.whole_numbers("year")))
        by_year = [Curve("pairs", "year", "x"), Curve("pairs", "year", "y")]
        plots.append(
            Plot(Text("Both by year", "推定値の推移"), terms.YEAR, terms.ESTIMATE, by_year)
        )
    ratio = y[both].sum() / x[both].sum() if x[both].sum() else np.nan
    return Outcome(
        [
            Figure("x", Text("Explanatory, x", "説明変数 x"), x_name),
            Figure("y", Text("Explained, y", "目的変数 y"), y_name),
            Figure("intercept", terms.INTERCEPT, line.coefficients[0]),
            Figure("slope", terms.SLOPE, line.coefficients[1]),
            *fit_figures(line),
            Figure("ratio", Text("Mean of y over mean of x", "y の平均 / x の平均"), ratio),
        ],
        [
            coefficient_table("coefficients", line, [x_name]),
            ResultTable("pairs", Text("Estimates", "推定値"), fields),
            ResultTable("line", Text("Lines of the chart", "グラフの直線"), straight),
        ],
        plots,
        left_out(~both),
    )


def _columns(records: Records, request: Request) -> list[str]:
    """The columns named by the options, else those headed x and y, else the only two."""
    chosen = [request.options[key] or (key if records.has(key) else None) for key in "xy"]
    taken = {records.name(column) for column in chosen if column}
    free = [name for name in records.numeric_headers if name not in taken]
    if len(taken) + chosen.count(None) < 2 or (None in chosen and len(free) != chosen.count(None)):
        names = ", ".join(records.headers)
        text = Text(
            f"Name two different columns of '{records.grid.name}' with the options x and y. Its "
            f"headers are: {names}.",
            f"'{records.grid.name}' の異なる2つの列を、設定 x と y で指定してください。"
            f"今の見出し: {names}",
        )
        raise InputError(Problem(text, records.grid.name, "A1"))
    return [column or free.pop(0) for column in chosen]


ANALYSIS = Analysis(
    command="compare",
    title=Text("Compare two estimates", "推定値の比較"),
    help=Text(
        "The regression of one series of estimates on another. Of two columns with headers of "
        "your own, the first is x and the second y.",
        "2つの方法による推定値を単回帰で比較します。見出しが自由な2列の場合は、左が説明変数 x、"
        "右が目的変数 y です。",
    ),
    inputs=(ESTIMATES,),
    options=(
        Option("x", WORDS, None, Text("Header of the explanatory column", "説明変数の列の見出し")),
        Option("y", WORDS, None, Text("Header of the column to explain", "目的変数の列の見出し")),
    ),
    functions=(
        CellFunction(
            "VPA_COMPARE",
            Text("The regression of one series of estimates on another.", "2つの推定値の単回帰。"),
            arguments=("x", "y"),
        ),
    ),
    run=_run,
)
