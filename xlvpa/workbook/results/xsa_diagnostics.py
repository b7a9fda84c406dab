"""The diagnostics of an XSA, for its sheet, its JSON and the report alike."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.page import HEADER, LABEL, NOTE, TITLE, Page, Style, style_for
from xlvpa.spreadsheet.plot import Plot, Series, bubbles
from xlvpa.vpa.results import Fit
from xlvpa.vpa.xsa.details import COMBINED, Survivors, XsaDetails
from xlvpa.workbook.headline import XSA_SHEET, titled

HEADING = Text("Diagnostics of XSA", "XSA の診断")
CATCHABILITY = Text("Catchability by fleet and age", "調査・年齢別の漁具能率")
SURVIVORS = Text("Survivors of each cohort", "年級群別の生残尾数")
OF_CATCHABILITY = Text(
    "Each index is calibrated against N. The standard error is that of one value's estimate of "
    "ln N. At power ages, ln N = intercept + slope × ln(index).",
    "各指標値と N の関係を求めました。標準誤差は、1つの値から ln N を推定するときのものです。"
    "べき乗モデルの年齢では ln N = 切片 + 傾き × ln(指標値) です。",
)
OF_RESIDUALS = Text(
    "A residual is a fleet's estimate of ln N, less ln N. A column of one colour is a year effect, "
    "and a change of colour over the years is a change in catchability.",
    "残差は、その調査による ln N の推定値から ln N を引いた値です。同じ色が縦に並ぶときは年の効果、"
    "年とともに色が変わるときは漁具能率の変化が疑われます。",
)
OF_SURVIVORS = Text(
    "The survivors of the last year are a weighted mean of what each fleet and shrinkage say. An "
    "external error far above the internal one means that those estimates disagree.",
    "最近年末の生残尾数は、各調査と縮小推定による推定値の重み付き平均です。外部標準誤差が"
    "内部標準誤差よりずっと大きいときは、推定値どうしが食い違っています。",
)
_FLEET, _DECIMALS, _COLUMNS = Text("Fleet", "調査・漁業"), "0.000", 9


class Column(NamedTuple):
    key: str
    label: Text
    values: Sequence[Any]
    number_format: str | None = None


def passes_made(fit: Fit, xsa: XsaDetails) -> Text:
    if not fit.converged:
        return Text(
            f"XSA was stopped after {xsa.passes} passes, before it had converged.",
            f"XSA は収束する前に、{xsa.passes} 回の反復で止めました。",
        )
    return Text(
        f"XSA converged in {xsa.passes} passes.", f"XSA は {xsa.passes} 回の反復で収束しました。"
    )


def _ages(fit: Fit, rows: list[int]) -> list[int]:
    return [int(ages[0]) for row in rows if (ages := fit.stock.indices[row].ages)]


def catchability(fit: Fit, xsa: XsaDetails) -> list[Column]:
    rows = [row for own in xsa.fleets.values() for row in own]
    numbers = [
        ("log_q", Text.of("ln q")),
        ("se", Text("Standard error", "標準誤差")),
        ("slope", terms.SLOPE),
        ("intercept", terms.INTERCEPT),
    ]
    counts = np.isfinite(xsa.residuals[rows]).sum(axis=1).tolist()
    return [
        Column("fleet", _FLEET, [name for name, own in xsa.fleets.items() for _ in own]),
        Column("age", terms.AGE, _ages(fit, rows), "0"),
        Column("years", terms.YEARS_USED, counts, "0"),
        *(Column(key, label, getattr(xsa, key)[rows], _DECIMALS) for key, label in numbers),
    ]


def survivors(fit: Fit, xsa: XsaDetails) -> list[Column]:
    of = dict(zip(Survivors._fields, zip(*xsa.survivors, strict=True), strict=True))
    with np.errstate(all="ignore"):
        of["ratio"] = tuple(np.divide(of["external_se"], of["internal_se"]))
    year, count = fit.years[-1], labelled(Text("Survivors", "生残尾数"), fit.settings.units.numbers)
    columns = (
        ("source", Text("Source", "情報源"), None),
        ("age", Text(f"Age in {year}", f"{year}年の年齢"), "0"),
        ("survivors", count, None),
        ("share", Text("Share of weight", "重みの割合"), "0.0%"),
        ("estimates", Text("Estimates", "推定値の数"), "0"),
        ("F", Text.of("F"), _DECIMALS),
        ("internal_se", Text("Internal s.e.", "内部標準誤差"), _DECIMALS),
        ("external_se", Text("External s.e.", "外部標準誤差"), _DECIMALS),
        ("ratio", Text("Ratio", "外部/内部"), "0.00"),
    )
    return [Column(key, label, of[key], shown) for key, label, shown in columns]


def residual_plots(fit: Fit, xsa: XsaDetails) -> list[Plot]:
    plots = []
    for name, rows in xsa.fleets.items():
        marks = bubbles(fit.years, np.array(_ages(fit, rows))[:, None], xsa.residuals[rows])
        title = name + terms.OF_RESIDUALS
        plots.append(Plot(title, terms.YEAR, terms.AGE, marks, y_from_zero=False, y_whole=True))
    return plots


def weight_plot(fit: Fit, xsa: XsaDetails) -> Plot:
    ages, year = fit.ages[: len(fit.terminal_F)], fit.years[-1]
    shares: dict[Text, Any] = {}
    for one in xsa.survivors:
        if one.source is not COMBINED:
            shares.setdefault(one.source, np.zeros(len(ages)))[one.age - ages[0]] = 100 * one.share
    return Plot(
        Text("What the survivors rest on", "生残尾数の推定に占める重み"),
        Text(f"Age in {year}", f"{year}年の年齢"),
        Text("Share of weight (%)", "重みの割合（%）"),
        [Series(ages, values, name=name) for name, values in shares.items()],
        "stacked",
    )


def xsa_json(fit: Fit, xsa: XsaDetails) -> dict[str, Any]:
    def plain(columns: list[Column]) -> dict[str, Any]:
        return {c.key: [x.en if isinstance(x, Text) else x for x in c.values] for c in columns}

    rows = [row for own in xsa.fleets.values() for row in own]
    return {
        "settings": dict(fit.settings.xsa),
        "passes": xsa.passes,
        "taper": xsa.taper,
        "catchability": plain(catchability(fit, xsa)),
        "residuals": xsa.residuals[rows],
        "survivors": plain(survivors(fit, xsa)),
    }


def filled(columns: list[Column]) -> list[Column]:
    """Without those that are all NaN, such as the slopes of an XSA with no power model."""
    return [c for c in columns if not (c.number_format and np.isnan(c.values).all())]


def xsa_page(fit: Fit, xsa: XsaDetails) -> Page:
    page = Page(XSA_SHEET, widths=dict.fromkeys(range(2, _COLUMNS + 1), 17) | {1: 24, 3: 26})
    page.head(titled(HEADING, fit.settings), passes_made(fit, xsa))
    row = paragraph(page, 3, 1, _COLUMNS, OF_RESIDUALS, NOTE).bottom + 2
    row = page.plot(row, [*residual_plots(fit, xsa), weight_plot(fit, xsa)])
    row = _put_table(page, row, SURVIVORS, OF_SURVIVORS, survivors(fit, xsa))
    row = _put_table(page, row, CATCHABILITY, OF_CATCHABILITY, filled(catchability(fit, xsa)))
    for name, rows in xsa.fleets.items():
        seen = np.isfinite(xsa.residuals[rows]).any(axis=0)
        columns = [
            Column("year", terms.YEAR, fit.years[seen].tolist(), "0"),
            Column("taper", Text("Taper", "年の重み"), [*xsa.taper[seen]], _DECIMALS),
        ]
        for age, values in zip(_ages(fit, rows), xsa.residuals[rows], strict=True):
            columns.append(Column("", Text(f"Age {age}", f"{age}歳"), values[seen], _DECIMALS))
        row = _put_table(page, row, name + terms.OF_RESIDUALS, None, columns)
    return page


def _put_table(page: Page, row: int, title: Text, note: Text | None, columns: list[Column]) -> int:
    page.put(row, 1, title, TITLE)
    row = paragraph(page, row + 1, 1, _COLUMNS, note, NOTE).bottom + 1 if note else row + 1
    page.across(row, 1, (column.label for column in columns), HEADER)
    for place, (_, _, values, shown) in enumerate(columns, start=1):
        style = Style("plain", shown) if shown else LABEL if place == 1 else style_for(values)
        page.down(row + 1, place, values, style)
    return row + len(columns[0].values) + 2
