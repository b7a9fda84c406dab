"""The results stored in an earlier result workbook, and how this run revises them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.report.parts import Column, PrintedTable, Section, figures, formatted
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.plot import RED, Plot, Series
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import (
    BIOMASS,
    MEAN_F,
    RECRUITMENT,
    SSB,
    Quantity,
    age_names,
    relative_change,
)
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.results.stored import read_old_results, stored_labels, stored_ssb

_THEN, _NOW, _CHANGE = Text("Previous", "前回"), Text("Now", "今回"), Text("Change", "変化率")
_NO_RESULTS = Text(
    "The workbook to compare with has no results in a sheet 'VPA'. Give last year's result "
    "workbook (NAME.result.xlsx), or run its input first.",
    "比較するブックのシート 'VPA' に結果がありません。前回の結果のブック（名前.result.xlsx）を"
    "指定するか、先にその入力を計算してください。",
)


@dataclass(frozen=True, eq=False)
class Previous:
    years: list[int]
    ages: list[int]
    N: Floats
    F: Floats
    #: By year; NaN where the workbook has none.
    biomass: Floats
    ssb: Floats


def read_previous(book: Book, years_now: Any) -> Previous:
    """From the macro's addresses, so that the results of the old macro serve too."""
    ages, years = stored_labels(book)
    layout = Layout(len(ages), len(years), fleets=1, cpue_fleets=0)
    if not ages or (old := read_old_results(book, layout)) is None:
        raise InputError(_NO_RESULTS)
    if not np.isin(years, years_now).any():
        span = f"{years[0]}-{years[-1]}"
        raise InputError(
            Text(
                f"The results to compare with ({span}) share no year with this stock. "
                "Check that it is the right workbook.",
                f"比較する結果（{span}）と共通の年がありません。ブックを確認してください。",
            )
        )
    biomass = np.nansum(old.biomass.values[:, :-1], axis=0)
    biomass[biomass == 0] = np.nan
    return Previous(
        years, ages, old.N.values[:, :-1], old.F.values, biomass, stored_ssb(book, years)
    )


def _at(values: Floats, labels: Sequence[int], wanted: Sequence[int]) -> Floats:
    """The rows that have the wanted labels; NaN for a label that is absent."""
    rows = dict(zip(labels, values, strict=True))
    return np.array([rows.get(label, np.nan * values[0]) for label in wanted])


def _compared(name: Text, then: Floats, now: Floats) -> list[Column]:
    digits, both = 3 if name in (MEAN_F.label, Text.of("F")) else 4, [then, now]
    return [
        (name + "\n" + _THEN, figures(then, digits, both)),
        (name + "\n" + _NOW, figures(now, digits, both)),
        (name + "\n" + _CHANGE, formatted(relative_change(then, now), "+z.1%")),
    ]


def _series(fit: Fit, old: Previous) -> dict[Quantity, tuple[Floats, Floats]]:
    """Then and now, each over its own years. Mean F is that of the ages which both have."""
    ages = fit.ages.tolist()
    shared = [age for age in ages if age in old.ages] or ages[:1]
    F = (np.ma.masked_invalid(_at(x.F, list(x.ages), shared)) for x in (old, fit))
    then_F, now_F = (table.mean(axis=0).filled(np.nan) for table in F)
    return {
        BIOMASS: (old.biomass, fit.biomass),
        SSB: (old.ssb, fit.ssb),
        RECRUITMENT: (_at(old.N, old.ages, ages[:1])[0], fit.recruitment),
        MEAN_F: (then_F, now_F),
    }


def comparison(fit: Fit, old: Previous) -> Section:
    """Its first note sums up the revision."""
    section = Section(
        "previous", Text("Comparison with the previous assessment", "前回の評価との比較")
    )
    years, ages = fit.years.tolist(), fit.ages.tolist()
    shared = [year for year in years if year in old.years]
    if not shared:
        section.notes.append(
            Text("No year has a catch in both.", "漁獲のある共通の年がありません。")
        )
        return section
    year, changes = shared[-1], []
    for quantity, (then, now) in _series(fit, old).items():
        label, pair = quantity.label, (_at(then, old.years, shared), _at(now, years, shared))
        if np.isnan(change := relative_change(*pair)).all():
            section.notes += [label + _NOT_STORED] * bool(np.isfinite(now).any())
            continue
        changes.append(_in_sentence(label) + " " + formatted(change, "+z.1%")[-1])
        lines = [Series(old.years, then, "dashed", _THEN, RED), Series(years, now, "line", _NOW)]
        section.charts.append(Plot(label, terms.YEAR, "", lines))
        section.tables.append(PrintedTable("", [(terms.YEAR, shared), *_compared(label, *pair)]))
    columns = [column for table in section.tables for column in table.columns[1:]]
    title = Text("Revisions by year", "年別の修正")
    section.tables = [
        PrintedTable(title, [(terms.YEAR, shared), *columns[first : first + 6]])
        for first in range(0, len(columns), 6)
    ]
    by_age: list[Column] = [(terms.AGE, age_names(fit))]
    for name, then, now in (
        (terms.NUMBERS, old.N, fit.N),
        (Text.of("F"), old.F, fit.F),
    ):
        then = _at(then[:, old.years.index(year)], old.ages, ages)
        by_age += _compared(name, then, now[:, years.index(year)])
    section.tables.append(
        PrintedTable(Text(f"Revisions of {year} by age", f"{year}年の年齢別の修正"), by_age)
    )
    listed = Text.join(changes or ["-"])
    summary = Text(
        f"Against the previous assessment, the estimates for {year} changed thus: {listed.en}.",
        f"前回の評価と比べた {year}年の推定値の変化は、{listed.ja} です。",
    )
    section.notes = [summary, _STORED, *section.notes, *[_OTHER_AGES] * (old.ages != ages)]
    return section


def _in_sentence(label: Text) -> Text:
    return Text(label.en[0].lower() + label.en[1:], label.ja)


_STORED = Text(
    "The previous figures are those stored in its result workbook. A revision may come from new "
    "data, corrected data or other settings.",
    "前回の値は、結果のブックに保存されているものです。修正は、データの追加・訂正や設定の変更に"
    "よって生じます。",
)
_NOT_STORED = Text(
    " is not among the previous results, so is not compared.",
    "は前回の結果にないため、比較していません。",
)
_OTHER_AGES = Text(
    "The two assessments have different ages. Biomass covers each one's own ages, mean F those "
    "that both have, and a plus group may not be the same fish.",
    "2つの評価では年齢の範囲が異なります。資源量はそれぞれの全年齢、平均 F は共通の年齢のもので、"
    "プラスグループの範囲も同じとは限りません。",
)
