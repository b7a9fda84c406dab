"""The sections that build on the VPA: per recruit, recruitment, the Kobe plot, the projection."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlvpa.analyses.advice.kobe_parts import kobe_plot
from xlvpa.assessment.findings import Findings
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice
from xlvpa.methods.advice.kobe import ZONES
from xlvpa.methods.advice.recruitment.curve import EQUATIONS, MODEL_TITLES
from xlvpa.report.parts import (
    CATCH,
    Column,
    PrintedTable,
    Section,
    chance,
    figure,
    figures,
    formatted,
)
from xlvpa.spreadsheet.plot import BLACK, BLUE, GREEN, RED, Plot, Series, band, level, nth_line
from xlvpa.workbook.headline import RECRUITMENT, SSB, catch_in_weight, limit_labels

_ABOVE = terms.ABOVE_TARGET, terms.ABOVE_LIMIT


def per_recruit(found: Findings) -> Section:
    section = Section("per_recruit", terms.PER_RECRUIT)
    if (result := found.per_recruit) is None:
        return replace(section, notes=[found.absent["per_recruit"]])
    schedule = result.schedule
    points = {name: np.array(p.F) for name, p in result.points.items() if p.absent is None}
    F = np.array(list(points.values()))
    section.notes = [_FROM_THE_VPA, *result.warnings]
    columns: list[Column] = [(terms.REFERENCE_POINT, list(points)), ("F", formatted(F, ".3f"))]
    curves: list[tuple[Text, str, Callable[[Floats], Floats]]] = [
        (terms.YPR, "YPR", schedule.ypr),
        (terms.SPR, "%SPR", schedule.percent_spr),
    ]
    marked = [name for name in points if name not in ("Flow", "Fmed", "Fhigh")][:4]
    for title, name, at in curves[: 1 + bool(schedule.spawns)]:
        marks = [Series(result.F, at(result.F), colour=BLACK)]
        for n, point in enumerate(marked):
            marks.append(nth_line(n, [points[point]] * 2, [0, at(points[point])], point))
        section.charts.append(Plot(title, terms.HIGHEST_F, name, marks))
        columns.append((name, figures(at(F), 3)))
    columns.append(("F / Fcurrent", formatted(F / schedule.current_F, ".2f")))
    return replace(
        section, tables=[PrintedTable(Text("Reference values of F", "F の基準値"), columns)]
    )


def recruitment(found: Findings) -> Section:
    section = Section("recruitment", terms.STOCK_AND_RECRUITMENT)
    if (result := found.recruitment) is None:
        return replace(section, notes=[found.absent["recruitment"]])
    curve, pairs, name = result.curve, result.pairs, MODEL_TITLES[result.curve.model]
    facts = f"{EQUATIONS[curve.model]}, a = {curve.alpha:.4g}, b = {curve.beta:.4g}"
    section.notes.append(
        Text(
            f"{name.en}, fitted to {len(pairs.years)} years of the VPA: {facts}.",
            f"VPA の {len(pairs.years)} 年分の結果に{name.ja}を当てはめました（{facts}）。",
        )
    )
    S = np.linspace(0, 1.1 * pairs.spawners.max(), 200)
    marks = [
        Series(S, curve(S), "line", name),
        Series(pairs.spawners, pairs.recruits, "points", "VPA", BLACK),
        Series(pairs.spawners[-1:], pairs.recruits[-1:], "points", str(pairs.years[-1]), RED),
    ]
    section.charts = [
        Plot(terms.RECRUIT_CURVE, SSB.label, RECRUITMENT.label, marks),
        Plot(
            Text("Residuals of recruitment", "加入量の残差"),
            terms.YEAR,
            "",
            [Series(pairs.years, result.residuals)],
            "column",
        ),
    ]
    return section


def kobe(found: Findings) -> Section:
    section = Section("kobe", terms.KOBE_PLOT)
    if (status := found.kobe) is None or found.advice is None:
        return replace(section, notes=[_NO_TARGET])
    section.charts = [kobe_plot(status)]
    section.tables = [_levels(found.advice)]
    if status.probabilities:
        columns: list[Column] = [
            (Text("Status", "状態"), list(ZONES.values())),
            (Text("Share", "割合"), list(map(chance, status.probabilities.values()))),
        ]
        year = status.years[-1]
        replicates = Text(f"Replicates of {year}", f"{year}年の再標本")
        section.tables.append(PrintedTable(replicates, columns, words=True))
    return section


def _levels(advice: Advice) -> PrintedTable:
    levels, plan = advice.levels, advice.plan
    rows = [
        (Text.of("Fmsy"), levels.Fmsy, plan.fmsy),
        (terms.TARGET, levels.target, plan.target),
        (terms.LIMIT, levels.limit, plan.limit),
        (terms.BAN, levels.ban, plan.ban),
        (Text.of("MSY"), advice.msy.MSY if advice.msy else np.nan, None),
    ]
    estimated, given = Text("estimated here", "今回の推定値"), Text("given", "指定値")
    columns: list[Column] = [
        (terms.REFERENCE_POINT, [name for name, _, _ in rows]),
        (terms.VALUE, [figure(value) for _, value, _ in rows]),
        (Text("Source", "出所"), [estimated if own is None else given for _, _, own in rows]),
    ]
    return PrintedTable(terms.REFERENCE_POINTS, columns, words=True)


def _fan(advice: Advice, title: Text, past: Floats, runs: Floats, *levels: Series) -> Plot:
    fit, spread = advice.fit, advice.band(runs)
    marks = [
        band(advice.years, spread.lower, spread.upper, fit.settings.interval),
        Series(fit.years, past, "line", Text("Past", "過去"), BLACK),
        Series(advice.years, spread.mean, "line", terms.MEAN, BLUE),
    ]
    return Plot(title, terms.YEAR, "", [*marks, *levels])


def projection(found: Findings) -> Section:
    section = Section("projection", Text("Projection", "将来予測"))
    if (advice := found.advice) is None:
        return replace(section, notes=[found.absent["advice"]])
    fit, runs, levels = found.fit, advice.runs, advice.levels
    start, goal = advice.years[advice.abc_step], advice.years[advice.goal_step]
    section.notes.append(
        Text(
            f"{advice.plan.runs:,} runs with varying recruitment, and management from {start}. ",
            f"加入量を変動させた {advice.plan.runs:,} 回の試行です。管理は {start}年から始めます。",
        )
        + advice.future.scope
    )
    lines = (
        level(levels.target, terms.TARGET, GREEN),
        level(levels.limit, terms.LIMIT, RED, "dotted"),
    )
    section.charts = [
        _fan(advice, SSB.label, fit.ssb, runs.ssb, *lines),
        _fan(advice, CATCH, catch_in_weight(fit), runs.catch),
    ]
    shown = slice(advice.goal_step + 1)
    columns: list[Column] = [(terms.YEAR, advice.years[shown].tolist())]
    for label, values in ((SSB.label, runs.ssb), (CATCH, runs.catch)):
        spread = advice.band(values[:, shown])
        names = (label, *limit_labels(fit.settings.interval))
        for name, row in zip(names, (spread.mean, spread.lower, spread.upper), strict=True):
            columns.append((name, figures(row, 3, spread.mean)))
    for name, shares in zip(_ABOVE, (advice.above_target, advice.above_limit), strict=True):
        columns.append((name, list(map(chance, shares[shown]))))
    section.tables.append(PrintedTable(Text("Means and intervals", "平均と区間"), columns))
    if choices := advice.choices():
        columns = [
            ("β", [f"{one.beta:g}" for one in choices]),
            (Text(f"ABC of {start}", f"{start}年の ABC"), figures([one.abc for one in choices], 3)),
            (_ABOVE[0], [chance(one.above_target) for one in choices]),
            (_ABOVE[1], [chance(one.above_limit) for one in choices]),
        ]
        title = Text(f"Other values of β, judged in {goal}", f"β ごとの ABC と {goal}年の確率")
        section.tables.append(PrintedTable(title, columns))
    return section


_FROM_THE_VPA = Text(
    "With the selectivity and biology of this VPA's last years. F is that of the most fished age.",
    "この VPA の直近の選択率と生物特性を使っています。F は最も強く漁獲される年齢の値です。",
)
_NO_TARGET = Text(
    "This cannot be given without a target and Fmsy. The next section or the warnings say why.",
    "目標管理基準値と Fmsy が得られないため、描けません。理由は次の節か警告をご覧ください。",
)
