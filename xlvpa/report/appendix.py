"""The tables and settings at the end of a report."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.analyses.advice import per_recruit, project
from xlvpa.analyses.dotted_keys import options_for
from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.analyses.sample_tables import table_of
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import Option
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.core.vpa_options import OPTIONS
from xlvpa.core.xsa_options import XSA_OPTIONS, XSA_SETTINGS
from xlvpa.report.parts import Outline
from xlvpa.report.stock_sections import MEAN_F_NOTE
from xlvpa.vpa.results import Bootstrap, Fit
from xlvpa.workbook.headline import (
    MEAN_F,
    age_names,
    charted_quantities,
    index_titles,
    limit_labels,
    quantities,
)
from xlvpa.workbook.inputs import by_label
from xlvpa.workbook.results.fishery import Yearly


def tables(report: Outline, found: Findings, yearly: Mapping[str, Yearly]) -> None:
    report.begin("tables", Text("Tables", "付表"))
    fit, unit = found.fit, found.settings.units.numbers
    years = Field("year", terms.YEAR, fit.years)
    totals = [Field(q.name, q.heading(fit), q.of(fit)) for q in quantities(fit) if q is not MEAN_F]
    totals += [
        Field(key, "F" if key == "F" else one.label, one.values) for key, one in yearly.items()
    ]
    N = np.column_stack([fit.N, fit.next_N])
    report.say(
        Text("The estimates are listed by year and by age.", "推定値を年別・年齢別に示します。"),
        ResultTable("totals", Text("Estimates by year", "年別の推定値"), [years, *totals]),
        *([_intervals(found.bootstrap, years)] if found.bootstrap else []),
        _at_age(fit, labelled(Text("Numbers at age", "年齢別資源尾数"), unit), N),
        _at_age(fit, terms.F_AT_AGE, fit.F),
    )
    data = [_at_age(fit, labelled(terms.CATCH_AT_AGE, unit), fit.catch), *_biology(fit)]
    if fit.stock.indices:
        fields = [Field("year", terms.YEAR, fit.stock.years)]
        for title, index in zip(index_titles(fit), fit.stock.indices, strict=True):
            fields.append(
                Field(f"index_{len(fields)}", title + ", ln" * index.logged, index.values)
            )
        data.append(ResultTable("given", Text("Indices as given", "入力した指標値"), fields))
    report.say(Text("The data follow them.", "続いて、計算に使ったデータを示します。"), *data)


def _intervals(bootstrap: Bootstrap, years: Field) -> ResultTable:
    fit, fields = bootstrap.fit, [years]
    for quantity in charted_quantities(fit):
        spread = bootstrap.spread(quantity.of(bootstrap))
        ends = zip(limit_labels(fit.settings.interval), (spread.lower, spread.upper), strict=True)
        fields += [Field(quantity.name, quantity.heading(fit) + "\n" + end, x) for end, x in ends]
    note = Text.join([bootstrap.scope, MEAN_F_NOTE], " ", "")
    return ResultTable("intervals", Text("Intervals by year", "年別の区間"), fields, note=note)


def _at_age(fit: Fit, title: Text, values: Floats) -> ResultTable:
    years = Field("year", terms.YEAR, fit.years[0] + np.arange(values.shape[1]))
    ages = (Field("at_age", *one) for one in zip(age_names(fit), values, strict=True))
    return ResultTable("at_age", title, [years, *ages])


def _biology(fit: Fit) -> Iterator[ResultTable]:
    by_age = [Field("age", terms.AGE, age_names(fit))]
    for name, about in by_label.TABLES.items():
        if (table := getattr(fit.stock, name)) is None:
            continue
        title, units = about.title, fit.settings.units
        if name.endswith("weight"):
            title, table = labelled(title, units.body_weight), table / units.weight_factor
        if (table == table[:, :1]).all():
            by_age.append(Field(name, title, table[:, 0]))
        else:
            yield _at_age(fit, title, table)
    if by_age[1:]:
        yield ResultTable("biology", Text("Biology by age", "年齢別の生物特性"), by_age)


def settings(report: Outline, found: Findings) -> None:
    report.begin("settings", terms.SETTINGS)
    fit, stated = found.fit, replace(found.settings, index=()).to_keys()
    every = [_listed(Text("Settings of the VPA", "VPA の設定"), "", OPTIONS, stated)]
    if fit.xsa:
        every.append(_listed(XSA_SETTINGS, "", XSA_OPTIONS, fit.settings.to_keys()))
    if indices := fit.stock.indices:
        fields = [Field("index", terms.INDEX, index_titles(fit))]
        for option in INDEX_OPTIONS:
            values = [_shown(option, getattr(index, option.key)) for index in indices]
            fields += [Field(option.key, option.name, values)] * (set(values) != {"-"})
        title = Text("Settings of the indices", "指標値の設定")
        every.append(ResultTable("indices", title, fields))
    for part, analysis in ((found.per_recruit, per_recruit), (found.advice, project)):
        if part is not None:
            own = analysis.ANALYSIS
            options = options_for(own, found.job.analysis_keys)
            title = Text("Settings: ", "設定: ") + own.title
            every.append(_listed(title, f"{own.command}.", own.options, options))
    repeat = Text(
        "The same data with these settings, the seed among them, give this report again.",
        "同じデータと設定（乱数のシードを含む）から、このレポートを再現できます。",
    )
    report.say(repeat, *every)


def _shown(option: Option, value: Any) -> str:
    if isinstance(value, tuple):
        return ", ".join(_shown(option, item) for item in value)
    shown = "-" if value is None else option.shown(value)
    return f"{shown:.10g}" if isinstance(shown, float) else str(shown)


def _listed(
    title: Text, prefix: str, options: Iterable[Option], values: Mapping[str, Any]
) -> ResultTable:
    given = [(one, value) for one in options if (value := values.get(one.key)) is not None]
    rows = [(one.name, _shown(one, value), prefix + one.key) for one, value in given]
    name, key = Text("Setting", "設定"), Text("Key", "キー")
    return table_of("settings", title, rows, name=name, shown=terms.VALUE, key=key)
