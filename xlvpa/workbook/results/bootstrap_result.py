"""`BootstrapResult`, a row for each replicate as the macro has it, and `BootstrapSummary`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import HEADER, LABEL, NOTE, Page, Style, style_for
from xlvpa.vpa.results import Bootstrap
from xlvpa.workbook.headline import F_STYLE, PERCENT, limit_labels, quantities, titled
from xlvpa.workbook.layout import Layout

SHEET, SUMMARY_SHEET = "BootstrapResult", "BootstrapSummary"
HEADER_ROW, F_COLUMN = 10, 3


@dataclass(frozen=True)
class _Columns:
    """Adjacent columns: the estimate of each, and its value in each replicate."""

    headers: Sequence[Any]
    estimate: Floats
    values: Floats

    def part(self, columns: slice) -> "_Columns":
        return _Columns(self.headers[columns], self.estimate[columns], self.values[:, columns])


def _statistic_labels(bootstrap: Bootstrap) -> list[Text]:
    lower, upper = limit_labels(bootstrap.fit.settings.interval)
    middle = (terms.MEAN, terms.SE, terms.CV)
    return [terms.ESTIMATE, *middle, lower, Text("Median", "中央値"), upper]


def _statistics(bootstrap: Bootstrap, columns: _Columns) -> Floats:
    spread = bootstrap.spread(columns.values)
    rows = (spread.mean, spread.se, spread.cv, spread.lower, spread.median, spread.upper)
    return np.array([columns.estimate, *rows])


def _put_head(page: Page, bootstrap: Bootstrap, title: Text) -> None:
    page.head(titled(title, bootstrap.fit.settings))
    counts = (
        (terms.REPLICATES, bootstrap.replicates),
        (Text("Failed", "失敗"), len(bootstrap.failures)),
        (Text("Seed", "シード"), bootstrap.seed),
    )
    for column, (label, count) in zip((1, 3, 5), counts, strict=True):
        page.put(2, column, label, HEADER)
        page.put(2, column + 1, count, Style("label", "0"))


def _unknowns(bootstrap: Bootstrap) -> _Columns:
    fit = bootstrap.fit
    count = len(fit.terminal_F)
    names = ["F"] if count == 1 else [f"F({age})" for age in fit.ages[:count]]
    return _Columns(names, fit.terminal_F, bootstrap.terminal_F)


def _catchabilities(bootstrap: Bootstrap) -> _Columns:
    q = bootstrap.fit.q
    return _Columns([f"q-{i}" for i in range(1, len(q) + 1)], q, bootstrap.q)


def _placed(bootstrap: Bootstrap, layout: Layout) -> Iterator[tuple[int, _Columns]]:
    """The macro's columns, then what it has no room for: further unknowns and further q."""
    fit, fleets = bootstrap.fit, layout.fleets
    years, ages = len(fit.years), len(fit.ages)
    unknowns, q = _unknowns(bootstrap), _catchabilities(bootstrap)
    yield 2, _Columns(["SSQ"], np.array([fit.objective]), bootstrap.objective[:, None])
    yield F_COLUMN, unknowns.part(slice(-1, None))
    for i in range(min(fleets, len(fit.q))):
        yield 4 + i, q.part(slice(i, i + 1))
    start, units = 4 + fleets, fit.settings.units
    for unit, name, last, following in (
        (f"({units.numbers.ja if units.numbers else '尾数'})", "total_N", 1.0, 1.0),
        ("(t)" if units.biomass else "(重量)", "biomass", fit.weight[:, -1], fit.next_weight),
    ):
        headers = [f"{year}{unit}" for year in fit.years]
        yield start + 1, _Columns(headers, getattr(fit, name), getattr(bootstrap, name))
        headers = [f"{fit.years[-1]}-{age}{unit}" for age in fit.ages]
        yield start + years + 3, _Columns(headers, fit.N[:, -1] * last, bootstrap.last_N * last)
        headers = [f"{fit.years[-1] + 1}-{age}{unit}" for age in (*fit.ages[1:], "Sum")]
        tables = (_with_sum((n * following)[..., 1:]) for n in (fit.next_N, bootstrap.next_N))
        yield start + years + ages + 5, _Columns(headers, *tables)
        start += years + 2 + 2 * (ages + 2)
    for further in (unknowns.part(slice(None, -1)), q.part(slice(fleets, None))):
        if further.headers:
            yield start + 1, further
            start += len(further.headers) + 1


def _with_sum(by_age: Floats) -> Floats:
    total = np.where(np.isnan(by_age).all(axis=-1), np.nan, np.nansum(by_age, axis=-1))
    return np.concatenate([by_age, total[..., None]], axis=-1)


def result_page(bootstrap: Bootstrap, layout: Layout) -> Page:
    page = Page(SHEET, freeze=(HEADER_ROW, 1), widths={1: 14})
    _put_head(page, bootstrap, Text("Bootstrap replicates", "ブートストラップの各反復"))
    page.put(2, 7, bootstrap.scope, NOTE)
    page.down(3, 1, _statistic_labels(bootstrap), LABEL)
    page.put(HEADER_ROW, 1, "No.", HEADER)
    page.table(HEADER_ROW + 1, 1, np.arange(1.0, bootstrap.replicates + 1)[:, None])
    for column, columns in _placed(bootstrap, layout):
        style, statistics = style_for(columns.estimate), _statistics(bootstrap, columns)
        page.table(3, column, statistics[:3], style)
        page.table(6, column, statistics[3:4], PERCENT)
        page.table(7, column, statistics[4:], style)
        page.across(HEADER_ROW, column, columns.headers, HEADER)
        largest = np.abs(np.nan_to_num(columns.values)).max()
        width = max(13, len(f"{largest:,.0f}") + 3)
        page.widths |= dict.fromkeys(range(column, column + len(columns.headers)), width)
        if not np.isnan(columns.values).all():
            page.table(HEADER_ROW + 1, column, columns.values, style)
    return page


def _summarised(bootstrap: Bootstrap) -> Iterator[tuple[Text, _Columns, Style]]:
    fit = bootstrap.fit
    last, ages = fit.years[-1], list(fit.ages)
    yield terms.TERMINAL_F, _unknowns(bootstrap), F_STYLE
    if len(fit.q):
        small = Style("plain", "0.000E+00")
        yield Text("Catchability", "漁獲効率"), _catchabilities(bootstrap), small
    for quantity in quantities(fit):
        columns = _Columns(list(fit.years), quantity.of(fit), quantity.of(bootstrap))
        yield quantity.heading(fit), columns, quantity.style(fit)
    title = Text(f"F at age, {last}", f"{last}年の年齢別 F")
    yield title, _Columns(ages, fit.F[:, -1], bootstrap.last_F), F_STYLE
    for year, estimate, values in (
        (last, fit.N[:, -1], bootstrap.last_N),
        (last + 1, fit.next_N, bootstrap.next_N),
    ):
        title = Text(f"Numbers at age, {year}", f"{year}年の年齢別資源尾数")
        title = labelled(title, fit.settings.units.numbers)
        yield title, _Columns(ages, estimate, values), style_for(estimate)


def summary_page(bootstrap: Bootstrap) -> Page:
    page = Page(SUMMARY_SHEET, widths={1: 36} | dict.fromkeys(range(2, 9), 15))
    _put_head(page, bootstrap, Text("Bootstrap summary", "ブートストラップの要約"))
    advice = Text(
        f"Percentile intervals over the replicates that converged. Method: {bootstrap.method}.",
        f"区間は、収束した反復のパーセンタイルです。方法: {bootstrap.method}",
    )
    page.put(3, 1, advice, NOTE)
    # Beside the tables, so that their addresses do not depend on its length.
    page.widths |= {9: 2, 10: 50}
    paragraph(page, 2, 10, 10, bootstrap.scope, NOTE)
    row = 5
    for title, columns, style in _summarised(bootstrap):
        statistics = _statistics(bootstrap, columns).T
        headers = [title, *_statistic_labels(bootstrap)]
        page.labelled(row, headers, columns.headers, statistics[:, :3], style)
        page.table(row + 1, 5, statistics[:, 3:4], PERCENT)
        page.table(row + 1, 6, statistics[:, 4:], style)
        row += len(columns.headers) + 2
    if bootstrap.failures:
        headers = [Text("Failed replicate", "失敗した反復"), Text("Cause", "原因")]
        failed = sorted(bootstrap.failures)
        causes = [[bootstrap.failures[position]] for position in failed]
        page.labelled(row, headers, [position + 1 for position in failed], causes, NOTE)
    return page
