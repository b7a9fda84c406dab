"""The sections on the VPA itself: the fishing, the stock, the indices and the retrospective."""

import numpy as np

from xlvpa.analyses.outcome import Field, ResultTable
from xlvpa.assessment.findings import Findings
from xlvpa.assessment.summary import amount, figure
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.report.parts import Outline
from xlvpa.spreadsheet.plot import Plot, Series
from xlvpa.vpa.results import Fit
from xlvpa.vpa.xsa.details import XsaDetails
from xlvpa.workbook.headline import (
    BIOMASS,
    MEAN_F,
    RECRUITMENT,
    SSB,
    TOTAL_N,
    charted_quantities,
    index_titles,
    quantities,
)
from xlvpa.workbook.results import plots
from xlvpa.workbook.results import xsa_diagnostics as xsa
from xlvpa.workbook.results.fishery import Yearly

_SHADES = 20


def course(fit: Fit, one: Yearly) -> Text:
    """A sentence with the last value and the range."""
    known = np.flatnonzero(~np.isnan(one.values))
    years, values, title = fit.years[known], one.values[known], one.title
    last, low, high = (
        Text.of(f"{figure(100 * value)}%") if one.key == "exploitation" else amount(value, one.unit)
        for value in (values[-1], values.min(), values.max())
    )
    least, most = years[values.argmin()], years[values.argmax()]
    return Text(
        f"{title.en} was {last.en} in {years[-1]}, and has ranged from {low.en} in {least} to "
        f"{high.en} in {most}.",
        f"{_set_off(title.ja)}は {years[-1]}年に {_set_off(last.ja)}で、最小は {least}年の "
        f"{low.ja}、最大は {most}年の {_set_off(high.ja)}です。",
    )


def _set_off(words: str) -> str:
    """Latin letters and digits have a space between them and Japanese."""
    return words + " " * words[-1].isascii()


def fishing(report: Outline, fit: Fit, yearly: dict[str, Yearly]) -> None:
    report.begin("fishing", Text("Catch and fishing pressure", "漁獲の状況"))
    drawn = plots.fishing(fit, yearly)
    drawn["F"] += [_shaded(fit)] * (len(drawn["F"]) == 1)
    for key, shown in drawn.items():
        report.say(course(fit, yearly[key]), *shown)
    if "percent_SPR" in drawn:
        report.note(_PERCENT_SPR)


def _shaded(fit: Fit) -> Plot:
    """For more ages than lines can show. A few of the shades make the legend."""
    most, marks = np.nanmax(fit.F), []
    shades = np.round(fit.F / most * _SHADES)
    for shade in range(_SHADES + 1):
        rows, columns = np.nonzero(shades == shade)
        # A box with no area keeps the shade in the legend.
        x = np.append(fit.years[columns] - 0.5, fit.years[0])
        y, side = np.append(fit.ages[rows] - 0.5, fit.ages[0]), np.append(np.ones(len(rows)), 0)
        name = "" if shade % 5 else f"{most * shade / _SHADES:.2f}"
        opacity = round(0.04 + 0.96 * shade / _SHADES, 3)
        marks.append(Series(x, y, "box", name, "#08306B", y + side, x + side, opacity))
    return Plot(terms.F_AT_AGE, terms.YEAR, terms.AGE, marks, y_whole=True)


def stock(report: Outline, found: Findings, yearly: dict[str, Yearly]) -> None:
    report.begin("stock", Text("The stock", "資源の推移"))
    fit, bootstrap, known = found.fit, found.bootstrap, quantities(found.fit)
    for one in (BIOMASS, SSB, RECRUITMENT, TOTAL_N):
        if one in charted_quantities(fit):
            values = Yearly(one.name, one.label, one.of(fit), one.unit(fit))
            report.say(course(fit, values), plots.by_year(one, fit, bootstrap))
    if success := yearly.get("RPS"):
        report.say(course(fit, success), plots.over_years(fit, success))
    if BIOMASS in known and SSB not in known:
        report.say(_NO_MATURITY)
    if bootstrap is None:
        report.note(found.absent["bootstrap"])
        return
    count, failed = bootstrap.replicates, len(bootstrap.failures)
    made = Text(
        f"The intervals are from {count:,} bootstrap replicates, of which {failed:,} failed. ",
        f"区間は {count:,} 回のブートストラップ（うち失敗 {failed:,} 回）によるものです。",
    )
    report.note(made + bootstrap.scope)


def _xsa(report: Outline, fit: Fit, details: XsaDetails) -> None:
    def table(key: str, title: Text, columns: list[xsa.Column]) -> ResultTable:
        return ResultTable(key, title, [Field(*column) for column in xsa.filled(columns)])

    report.begin("indices", xsa.HEADING)
    report.say(xsa.passes_made(fit, details))
    calibration = table("catchability", xsa.CATCHABILITY, xsa.catchability(fit, details))
    report.say(xsa.OF_CATCHABILITY, calibration)
    report.say(xsa.OF_RESIDUALS, *xsa.residual_plots(fit, details))
    survivors = table("survivors", xsa.SURVIVORS, xsa.survivors(fit, details))
    report.say(xsa.OF_SURVIVORS, xsa.weight_plot(fit, details), survivors)


def indices(report: Outline, fit: Fit) -> None:
    if fit.xsa:
        _xsa(report, fit, fit.xsa)
        return
    report.begin("indices", terms.INDEX_FIT)
    if not fit.stock.indices:
        report.say(Text("There is no index.", "指標値がありません。"))
        return
    fields = [
        Field("index", terms.INDEX, index_titles(fit)),
        Field("years", terms.YEARS_USED, np.isfinite(fit.residuals).sum(axis=1)),
        Field("weight", terms.INDEX_WEIGHT, [index.weight for index in fit.stock.indices]),
        Field("q", Text("Catchability q", "比例定数 q"), fit.q),
        Field("exponent", Text("Exponent b", "指数 b"), fit.b),
        Field("sigma", terms.RESIDUAL_SD, fit.sigma),
    ]
    table = ResultTable("indices", Text("Estimates for each index", "指標値ごとの推定値"), fields)
    report.say(_COMPARED, *plots.index_fits(fit), table)
    report.say(_RESIDUALS)
    value = figure(fit.objective)
    reached = Text(f"The objective came to {value}.", f"目的関数の値は {value} です。")
    report.say(reached if fit.tuned else _NOT_USED)


def retrospective(report: Outline, found: Findings) -> None:
    report.begin("retrospective", terms.RETROSPECTIVE)
    if (result := found.retrospective) is None:
        report.say(found.absent["retrospective"])
        return
    count, shown = len(result.peels), charted_quantities(found.fit)
    done = Text(
        f"The VPA was fitted again without its last 1 to {count} years.",
        f"直近の 1〜{count} 年のデータを除いて計算し直しました。",
    )
    report.say(done, *(plots.peels(quantity, result) for quantity in shown))
    report.say(_RHO)
    report.note(*[MEAN_F_NOTE] * (MEAN_F in shown))


MEAN_F_NOTE = Text(
    "Mean F is the plain mean over ages, whereas F elsewhere is that of the most fished age.",
    "平均 F は年齢間の単純平均で、他の箇所の F（最も強く漁獲される年齢の値）とは異なります。",
)
_PERCENT_SPR = Text(
    "%SPR is the spawning biomass per recruit that a year's F at age would leave, as a percentage "
    "of that with no fishing. The lower it is, the harder the fishing.",
    "%SPR は、漁獲がない場合の加入当たり親魚量に対する、各年の年齢別 F のもとでの加入当たり"
    "親魚量の割合です。小さいほど漁獲圧が高いことを表します。",
)
_NO_MATURITY = Text(
    "There is no maturity at age, so there is no spawning biomass.",
    "年齢別の成熟率がないため、親魚量は計算していません。",
)
_COMPARED = Text(
    "Each index is set beside the values that the VPA gives for it.",
    "各指標値の観測値を、VPA による予測値と比較しました。",
)
_RESIDUALS = Text(
    "A residual is ln(observed / fitted). A long run on one side of 0 is a sign of a poor fit.",
    "残差は ln(観測値 / 予測値) です。同じ符号が長く続くときは、当てはまりに問題があります。",
)
_NOT_USED = Text(
    "The indices took no part in this untuned estimate.",
    "チューニングしていないため、指標値は推定に使っていません。",
)
_RHO = Text(
    "Mohn's rho is the mean relative difference of those fits' last years from the present "
    "estimates. Above 0, the last year has tended to be overestimated.",
    "Mohn's rho は、それぞれの最終年の値と今回の推定値との相対差の平均で、正の値は最終年を"
    "過大に推定する傾向を表します。",
)
