"""Pieces of a result that the analyses of samples share."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import MONTH
from xlvpa.core import terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import SEX_LABELS, left_out
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import Column

FISH = Text("Fish", "個体数")
GROUPING = Text("Parameters are", "パラメータの分け方")
LOWER, UPPER = Text("Lower 95%", "95% 下限"), Text("Upper 95%", "95% 上限")
ALL_FISH = Text("all", "全体")
SEX_NAMES = {**SEX_LABELS, "": ALL_FISH}
_MOST_POINTS = 1000
#: The fitted curve of each group of fish, by the group's name.
Curves = Mapping[Text, Callable[[Floats], Floats]]


def group_name(sex: str, area: str = "") -> Text:
    parts: list[Text | str] = [part for part in (sex and SEX_NAMES[sex], area) if part]
    return Text.join(parts, " ", " ") if parts else ALL_FISH


def fields(rows: Sequence[Sequence[Any]], **labels: Text | str) -> list[Field]:
    """The fields of a table that was built row by row."""
    return [
        Field(key, label, [row[place] for row in rows])
        for place, (key, label) in enumerate(labels.items())
    ]


def table_of(
    key: str, title: Text, rows: Sequence[Sequence[Any]], /, **labels: Text | str
) -> ResultTable:
    return ResultTable(key, title, fields(rows, **labels))


def thinned(size: int, most: int) -> Integers:
    """Evenly spaced records, so that a chart of a large sample stays light."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.intp))


def fish_and_curves(
    fish: Mapping[str, Any], x: Column, y: Column, title: Text, curves: Curves
) -> tuple[list[ResultTable], Curve, list[Curve]]:
    """The tables behind a chart of the fish and their fitted curves, its points, and its lines."""
    smooth = np.linspace(np.nanmin(fish[x.key]), np.nanmax(fish[x.key]), 61)
    fitted, lines = by_group("line", title, x, smooth, curves)
    complete = np.flatnonzero(~np.isnan(fish[x.key] + fish[y.key]))
    shown = complete[thinned(len(complete), _MOST_POINTS)]
    in_chart = Text(
        f"Fish in the chart ({len(shown):,} of {len(complete):,} rows)",
        f"図に示した個体（{len(complete):,} 行中 {len(shown):,} 行）",
    )
    seen = ResultTable(
        "observed", in_chart, [Field(c.key, c.label, fish[c.key][shown]) for c in (x, y)]
    )
    return [fitted, seen], Curve("observed", x.key, y.key, "points", terms.OBSERVED, 0), lines


def by_group(
    key: str, title: Text, x: Column, at: Floats, curves: Curves
) -> tuple[ResultTable, list[Curve]]:
    """The curve of each group of fish, at these values of x."""
    lines = {name: dict(zip(at, curve(at), strict=True)) for name, curve in curves.items()}
    return wide(key, title, x, lines)


def with_errors(names: Sequence[str]) -> dict[str, Text | str]:
    """The keys and labels of parameters, each followed by its standard error."""
    labels: dict[str, Text | str] = {}
    for name in names:
        labels |= {name: name, f"{name}_se": Text(f"SE of {name}", f"{name} の標準誤差")}
    return labels


def pooled_figures(curve: Any, names: Sequence[str], by: str) -> list[Figure]:
    """The parameters of the curve through all the fish, then their standard errors."""
    labels = with_errors(names)
    of_all = "" if by == "none" else Text(" (all fish)", "（全個体）")
    keys = sorted(labels, key=lambda key: key not in names)
    return [Figure(key, Text.of(labels[key]) + of_all, getattr(curve, key)) for key in keys]


def aic_table(rows: Sequence[Sequence[Any]], **labels: Text | str) -> ResultTable:
    """Each row, the best first, ends with the number of parameters and the AIC."""
    return table_of(
        "models",
        Text("Models by AIC", "AIC によるモデルの比較"),
        [(*row, row[-1] - rows[0][-1]) for row in rows],
        **labels,
        parameters=Text("Parameters", "パラメータ数"),
        aic="AIC",
        delta_aic="ΔAIC",
    )


def wide(
    key: str, title: Text, x: Column, lines: Mapping[Text, Mapping[Any, float]]
) -> tuple[ResultTable, list[Curve]]:
    """A table with a column for each line, over all their values of x, and the lines."""
    across = sorted({at for line in lines.values() for at in line})
    columns = [
        Field(
            name.en if name.en != x.key else f"{x.key} ",
            name,
            [line.get(at, np.nan) for at in across],
        )
        for name, line in lines.items()
    ]
    table = ResultTable(key, title, [Field(x.key, x.label, across), *columns])
    curves = [
        Curve(key, x.key, column.key, "points" if _has_lone_point(column.values) else "line")
        for column in columns
    ]
    return table, curves


def _has_lone_point(values: Sequence[float]) -> bool:
    """A line would not show a value that has a gap on both sides."""
    known = np.pad(~np.isnan(np.array(values, float)), 1)
    return bool((known[1:-1] & ~known[:-2] & ~known[2:]).any())


def monthly_outcome(
    measure: Text, values: Floats, months: Sequence[int], groups: Sequence[Text]
) -> Outcome:
    """The mean of each fish's value by group and month. Month 0 and NaN are missing."""
    values = np.where(np.array(months) > 0, values, np.nan)
    known = np.flatnonzero(~np.isnan(values))
    by_month: dict[int, list[float]] = defaultdict(list)
    by_both: dict[tuple[Text, int], list[float]] = defaultdict(list)
    for fish in known.tolist():
        by_month[months[fish]].append(values[fish])
        by_both[groups[fish], months[fish]].append(values[fish])
    if not known.size:
        raise InputError.saying(
            "No fish has all the values that are needed. Fill in the columns.",
            "必要な値がそろった個体がありません。各列を入力してください。",
        )
    rows = []
    lines: dict[Text, dict[int, float]] = defaultdict(dict)
    for group, month in sorted(by_both, key=lambda key: (key[0].en, key[1])):
        own = np.array(by_both[group, month])
        sd = own.std(ddof=1) if own.size > 1 else np.nan
        rows.append((group, month, own.size, own.mean(), sd, sd / np.sqrt(own.size)))
        lines[group][month] = float(own.mean())
    table = table_of(
        "by_month",
        measure,
        rows,
        group=Text("Group", "区分"),
        month=MONTH.label,
        fish=FISH,
        mean=terms.MEAN,
        sd=terms.SD,
        se=terms.SE,
    )
    chart, curves = wide("means", Text("Means by month", "月別の平均"), MONTH, lines)
    ranked = sorted(by_month, key=lambda month: (np.mean(by_month[month]), month))
    figures = [
        Figure("fish", FISH, known.size),
        Figure("highest_month", Text("Month of the highest mean", "平均が最大の月"), ranked[-1]),
        Figure("lowest_month", Text("Month of the lowest mean", "平均が最小の月"), ranked[0]),
    ]
    plot = Plot(measure, MONTH.label, measure, curves)
    return Outcome(figures, [table, chart], [plot], left_out(np.isnan(values)))
