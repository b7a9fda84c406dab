"""The sections on the VPA itself: the stock, its fishing, the indices and the retrospective."""

import numpy as np

from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.report.parts import CATCH, Column, PrintedTable, Section, figure, formatted
from xlvpa.spreadsheet.plot import Plot, Series, nth_line
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import (
    BIOMASS,
    MEAN_F,
    RECRUITMENT,
    SSB,
    TOTAL_N,
    age_names,
    catch_in_weight,
    charted_quantities,
    index_titles,
    quantities,
)
from xlvpa.workbook.results import plots

_MOST_LINES, _SHADES = 8, 20


def _about_intervals(found: Findings) -> Text:
    if (bootstrap := found.bootstrap) is None:
        return found.absent["bootstrap"]
    count, failed = bootstrap.replicates, len(bootstrap.failures)
    words = Text(
        f"The intervals are from {count:,} bootstrap replicates ({bootstrap.method}), of which "
        f"{failed:,} failed. ",
        f"区間は {count:,} 回のブートストラップ（{bootstrap.method}、うち失敗 {failed:,} 回）"
        "によるものです。",
    )
    return words + bootstrap.scope


def stock(found: Findings) -> Section:
    fit, known = found.fit, quantities(found.fit)
    notes = [_about_intervals(found)]
    if BIOMASS in known and SSB not in known:
        notes.append(
            Text(
                "There is no maturity at age, so there is no spawning biomass.",
                "年齢別の成熟率がないため、親魚量は計算していません。",
            )
        )
    shown = [q for q in (BIOMASS, SSB, RECRUITMENT, TOTAL_N) if q in known]
    charts = [plots.by_year(quantity, fit, found.bootstrap) for quantity in shown]
    return Section("stock", Text("The stock", "資源の推移"), notes, charts)


def fishing(found: Findings) -> Section:
    fit, title = found.fit, CATCH
    if np.isnan(catch := catch_in_weight(fit)).all():
        catch, title = np.nansum(fit.catch, axis=0), terms.CATCH_IN_NUMBERS
    charts = [
        Plot(title, terms.YEAR, "", [Series(fit.years, catch)], "column"),
        plots.by_year(MEAN_F, fit, found.bootstrap),
        _shaded(fit),
    ]
    if len(fit.ages) <= _MOST_LINES:
        lines = [nth_line(n, fit.years, fit.F[n], name) for n, name in enumerate(age_names(fit))]
        charts.append(Plot(Text("F of each age", "年齢別の F"), terms.YEAR, "", lines))
    return Section("fishing", Text("Fishing", "漁獲の状況"), found.scope, charts)


def _shaded(fit: Fit) -> Plot:
    """Darker cells have a higher F. A few of the shades make the legend."""
    most, marks = np.nanmax(fit.F), []
    shades = np.round(fit.F / most * _SHADES)
    for shade in range(_SHADES + 1):
        rows, columns = np.nonzero(shades == shade)
        # A box with no area keeps the shade in the legend.
        x = np.append(fit.years[columns] - 0.5, fit.years[0])
        y, side = np.append(fit.ages[rows] - 0.5, fit.ages[0]), np.append(np.ones(len(rows)), 0)
        name = "" if shade % 5 else figure(most * shade / _SHADES, 2)
        opacity = round(0.04 + 0.96 * shade / _SHADES, 3)
        marks.append(Series(x, y, "box", name, "#08306B", y + side, x + side, opacity))
    return Plot(
        Text("F by age and year", "年齢別・年別の F"), terms.YEAR, terms.AGE, marks, y_whole=True
    )


def indices(found: Findings) -> Section:
    fit = found.fit
    section = Section("indices", terms.INDEX_FIT)
    if not fit.stock.indices:
        section.notes.append(Text("There is no index.", "指標値がありません。"))
        return section
    section.notes.append(_RESIDUALS if fit.tuned else _RESIDUALS + _NOT_USED)
    section.charts = plots.index_fits(fit)
    columns: list[Column] = [
        (terms.INDEX, index_titles(fit)),
        (Text("Years used", "使用年数"), np.isfinite(fit.residuals).sum(axis=1).tolist()),
        (terms.INDEX_WEIGHT, [f"{index.weight:g}" for index in fit.stock.indices]),
        ("q", formatted(fit.q, ".4g")),
        ("b", formatted(fit.b, ".3g")),
        (terms.RESIDUAL_SD, formatted(fit.sigma, ".3g")),
    ]
    section.tables.append(
        PrintedTable(Text("Estimates for each index", "指標値ごとの推定値"), columns, True)
    )
    return section


def retrospective(found: Findings) -> Section:
    section = Section("retrospective", terms.RETROSPECTIVE)
    if (result := found.retrospective) is None:
        section.notes.append(found.absent["retrospective"])
        return section
    fit, count = found.fit, len(result.peels)
    section.notes.append(
        Text(
            f"The VPA was fitted again without its last 1 to {count} years. Mohn's rho is the mean "
            "relative difference of those fits' last years from the present estimates.",
            f"直近の 1〜{count} 年を除いて計算し直しました。Mohn's rho は、それぞれの最終年の値と"
            "今回の推定値との相対差の平均です。",
        )
    )
    section.charts = [plots.peels(quantity, result) for quantity in charted_quantities(fit)]
    return section


_RESIDUALS = Text(
    "A residual is ln(observed / fitted). A long run on one side of 0 is a sign of a poor fit.",
    "残差は ln(観測値 / 予測値) です。同じ符号が長く続くときは、当てはまりに問題があります。",
)
_NOT_USED = Text(
    " The indices took no part in this untuned estimate.",
    "チューニングしていないため、指標値は推定に使っていません。",
)
