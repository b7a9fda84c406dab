"""The tables and settings at the end of a report."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.analyses.advice import project
from xlvpa.analyses.request import options_for
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import INDEX_OPTIONS, option_for
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.report.parts import CATCH, Column, PrintedTable, Section, figures, formatted
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import (
    MEAN_F,
    age_names,
    catch_in_weight,
    index_titles,
    limit_labels,
    quantities,
)
from xlvpa.workbook.inputs import by_label
from xlvpa.workbook.inputs.key_rows import as_typed

_UNITS = Text(
    "Numbers are in the unit of the catch, and every weight is numbers × the weight at age.",
    "尾数の単位は漁獲尾数と同じで、重量はすべて 尾数 × 体重 です。",
)


def tables(found: Findings) -> Section:
    fit = found.fit
    every = [
        *_totals(found),
        _at_age(
            fit, Text("Numbers at age", "年齢別資源尾数"), np.column_stack([fit.N, fit.next_N])
        ),
        _at_age(fit, terms.F_AT_AGE, fit.F, ".3f"),
        _at_age(fit, terms.CATCH_AT_AGE, fit.catch),
        *_biology(fit),
    ]
    if fit.stock.indices:
        columns: list[Column] = [(terms.YEAR, fit.stock.years.tolist())]
        for title, index in zip(index_titles(fit), fit.stock.indices, strict=True):
            columns.append((title + ", ln" * index.logged, figures(index.values)))
        every.append(PrintedTable(Text("Indices as given", "入力した指標値"), columns))
    return Section("tables", Text("Tables", "付表"), [_UNITS, *found.scope], tables=every)


def _totals(found: Findings) -> Iterator[PrintedTable]:
    fit, bootstrap = found.fit, found.bootstrap
    years: Column = (terms.YEAR, fit.years.tolist())
    columns, limits = [years], []
    for quantity in quantities(fit):
        values, digits = quantity.of(fit), 3 if quantity is MEAN_F else 4
        columns.append((quantity.label, figures(values, digits)))
        if bootstrap is not None:
            spread = bootstrap.spread(quantity.of(bootstrap))
            ends = zip(
                figures(spread.lower, 3, values), figures(spread.upper, 3, values), strict=True
            )
            limits.append((quantity.label, [f"{low} - {high}" for low, high in ends]))
    if fit.stock.weight is not None:
        columns.append((CATCH, figures(catch_in_weight(fit))))
    yield PrintedTable(Text("Estimates by year", "年別の推定値"), columns)
    if limits:
        yield PrintedTable(
            Text.join(limit_labels(fit.settings.interval), " - ", " - "), [years, *limits]
        )


def _at_age(fit: Fit, title: Text, values: Floats, form: str = "") -> PrintedTable:
    years = (fit.years[0] + np.arange(values.shape[1])).tolist()
    cells = (formatted(row, form) if form else figures(row, like=values) for row in values)
    return PrintedTable(title, [(terms.YEAR, years), *zip(age_names(fit), cells, strict=True)])


def _biology(fit: Fit) -> Iterator[PrintedTable]:
    by_age: list[Column] = []
    for name, about in by_label.TABLES.items():
        if (table := getattr(fit.stock, name)) is None:
            continue
        title, units = about.title, fit.settings.units
        if name.endswith("weight"):
            title, table = labelled(title, units.body_weight), table / units.weight_factor
        if (table == table[:, :1]).all():
            by_age.append((title, formatted(table[:, 0], ".4g")))
        else:
            yield _at_age(fit, title, table, ".4g")
    if by_age:
        yield PrintedTable(
            Text("Biology by age", "年齢別の生物特性"), [(terms.AGE, age_names(fit)), *by_age]
        )


def settings(found: Findings) -> Section:
    fit, keys = found.fit, found.job.analysis_keys
    stated = replace(found.settings, index=()).to_keys()
    every = [_rows(Text.of("VPA"), [(k, x, option_for(k).label) for k, x in stated.items()])]
    if indices := fit.stock.indices:
        columns: list[Column] = [(terms.INDEX, index_titles(fit))]
        for key in (option.key for option in INDEX_OPTIONS):
            values = [getattr(index, key) for index in indices]
            columns.append((key, ["-" if x is None else _typed(x) for x in values]))
        every.append(PrintedTable(Text("Indices", "指標値"), columns, words=True))
    options = options_for(project.ANALYSIS, keys) if found.advice else {}
    rows = [(f"project.{o.key}", options.get(o.key), o.label) for o in project.ANALYSIS.options]
    rows += [
        (k, x, Text.of("")) for k, x in keys.items() if k.startswith(("recruit", "per_recruit"))
    ]
    if any(value is not None for _, value, _ in rows):
        every.append(_rows(Text("Reference points and projection", "管理基準値と将来予測"), rows))
    repeat = Text(
        f"With --seed {found.seed}, the same input and settings give this report again.",
        f"同じ入力と設定に --seed {found.seed} を指定すると、このレポートを再現できます。",
    )
    if fit.tuned:
        value = f"{fit.objective:.6g}"
        converged = Text(
            f"The fit converged with the objective at {value}. ",
            f"目的関数の値 {value} で収束しました。",
        )
        repeat = converged + repeat
    return Section("settings", terms.SETTINGS, [repeat], tables=every)


def _typed(value: Any) -> str:
    typed = as_typed(value)
    return f"{typed:.10g}" if isinstance(typed, float) else str(typed)


def _rows(title: Text, rows: list[tuple[str, Any, Text]]) -> PrintedTable:
    given = [(key, _typed(value), label) for key, value, label in rows if value is not None]
    headings = (Text("Setting", "設定"), terms.VALUE, terms.MEANING)
    return PrintedTable(
        title, list(zip(headings, zip(*given, strict=True), strict=True)), words=True
    )
