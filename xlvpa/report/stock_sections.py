"""The sections on the VPA itself: the stock, its fishing, the indices and the retrospective."""

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.report.charts import BLACK, RED, Chart, Mark, band, chart, level, nth_line
from xlvpa.report.findings import Findings
from xlvpa.report.parts import CATCH, Column, Section, Table, figure, formatted
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import (
    BIOMASS,
    MEAN_F,
    RECRUITMENT,
    SSB,
    TOTAL_N,
    Quantity,
    age_names,
    catch_in_weight,
    charted_quantities,
    index_titles,
    quantities,
)

_MOST_LINES, _SHADES = 8, 20


def _by_year(found: Findings, quantity: Quantity, title: Text | None = None) -> Chart:
    fit, bootstrap = found.fit, found.bootstrap
    marks = [Mark("line", fit.years, quantity.of(fit), terms.ESTIMATE if bootstrap else "")]
    if bootstrap is not None:
        spread = bootstrap.spread(quantity.of(bootstrap))
        marks.insert(0, band(fit.years, spread.lower, spread.upper, fit.settings.interval))
    return chart(title or quantity.label, marks)


def _about_intervals(found: Findings) -> Text:
    if (bootstrap := found.bootstrap) is None:
        return found.absent["bootstrap"]
    count, failed = bootstrap.replicates, len(bootstrap.failures)
    words = Text(
        f"The intervals are from {count:,} bootstrap replicates ({bootstrap.method}), of which "
        f"{failed:,} failed. They do not allow for error in M or in the model",
        f"区間は {count:,} 回のブートストラップ（{bootstrap.method}、うち失敗 {failed:,} 回）"
        "によるものです。M やモデルの仮定の誤り",
    )
    if found.job.catches is None:
        words += Text(", or in the catch", "、漁獲尾数の誤差")
    words += Text(".", "は含みません。")
    if found.asked.bootstrap is None:
        words += Text(
            f" The input asked for no bootstrap, so the report ran one, with seed {found.seed}.",
            f"入力に指定がないため、レポート用に実行しました（シード {found.seed}）。",
        )
    return words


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
    age = fit.ages[0]
    titles = {RECRUITMENT: RECRUITMENT.label + Text(f" (age {age})", f"（{age}歳）")}
    shown = [q for q in (BIOMASS, SSB, RECRUITMENT, TOTAL_N) if q in known]
    charts = [_by_year(found, quantity, titles.get(quantity)) for quantity in shown]
    return Section("stock", Text("The stock", "資源の推移"), notes, charts)


def fishing(found: Findings) -> Section:
    fit, title = found.fit, CATCH
    if np.isnan(catch := catch_in_weight(fit)).all():
        catch, title = np.nansum(fit.catch, axis=0), terms.CATCH_IN_NUMBERS
    charts = [chart(title, [Mark("bars", fit.years, catch)]), _by_year(found, MEAN_F), _shaded(fit)]
    if len(fit.ages) <= _MOST_LINES:
        lines = [nth_line(n, fit.years, fit.F[n], name) for n, name in enumerate(age_names(fit))]
        charts.append(chart(Text("F of each age", "年齢別の F"), lines))
    return Section("fishing", Text("Fishing", "漁獲の状況"), [], charts)


def _shaded(fit: Fit) -> Chart:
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
        marks.append(Mark("box", x, y, name, "#08306B", x2=x + side, y2=y + side, opacity=opacity))
    return chart(Text("F by age and year", "年齢別・年別の F"), marks, terms.AGE, by_age=True)


def indices(found: Findings) -> Section:
    fit, years = found.fit, found.fit.stock.years
    section = Section("indices", terms.INDEX_FIT)
    if not fit.stock.indices:
        section.notes.append(Text("There is no index.", "指標値がありません。"))
        return section
    section.notes.append(_RESIDUALS if fit.tuned else _RESIDUALS + _NOT_USED)
    titles = index_titles(fit)
    logs = zip(titles, fit.log_observed, fit.log_fitted, strict=True)
    for title, observed, fitted in logs:
        marks = [
            Mark("line", years, _unlogged(fitted), terms.FITTED),
            Mark("points", years, _unlogged(observed), terms.OBSERVED, BLACK),
        ]
        bars = [Mark("bars", years, observed - fitted, colour=RED), level(0, dashes="")]
        section.charts += [chart(title, marks), chart(title + Text(": residuals", ": 残差"), bars)]
    columns: list[Column] = [
        (terms.INDEX, titles),
        (Text("Years used", "使用年数"), np.isfinite(fit.residuals).sum(axis=1).tolist()),
        (terms.INDEX_WEIGHT, [f"{index.weight:g}" for index in fit.stock.indices]),
        ("q", formatted(fit.q, ".4g")),
        ("b", formatted(fit.b, ".3g")),
        (terms.RESIDUAL_SD, formatted(fit.sigma, ".3g")),
    ]
    section.tables.append(
        Table(Text("Estimates for each index", "指標値ごとの推定値"), columns, True)
    )
    return section


def _unlogged(logs: Floats) -> Floats:
    return np.exp(np.where(logs < 700, logs, np.nan))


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
        + (_NOT_ASKED if found.asked.retrospective is None else "")
    )
    peels = [peel for peel in result.peels if peel]
    for quantity in charted_quantities(fit):
        marks = []
        for n, peel in reversed(list(enumerate(peels))):
            line = nth_line(n, peel.years, quantity.of(peel), str(peel.years[-1]))
            marks += [line, Mark("points", line.x[-1], line.y[-1], colour=line.colour)]
        marks.append(Mark("line", fit.years, quantity.of(fit), str(fit.years[-1]), BLACK))
        rho = result.rho[quantity.rho_key]
        title = quantity.label + f" (Mohn's rho = {formatted([rho], 'z.2f')[0]})"
        section.charts.append(chart(title, marks))
    return section


_RESIDUALS = Text(
    "A residual is ln(observed / fitted). A long run on one side of 0 is a sign of a poor fit.",
    "残差は ln(観測値 / 予測値) です。同じ符号が長く続くときは、当てはまりに問題があります。",
)
_NOT_USED = Text(
    " The indices took no part in this untuned estimate.",
    "チューニングしていないため、指標値は推定に使っていません。",
)
_NOT_ASKED = Text(
    " The input asked for none, so the report ran this one.",
    "入力に指定がないため、レポート用に実行しました。",
)
