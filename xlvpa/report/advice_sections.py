"""The sections that build on the VPA: per recruit, recruitment, the Kobe plot, the projection."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice
from xlvpa.methods.advice.kobe import ZONES
from xlvpa.methods.advice.recruitment.curve import EQUATIONS, MODEL_TITLES
from xlvpa.report import charts
from xlvpa.report.charts import BLACK, BLUE, GREEN, RED, Chart, Mark, band, chart, level
from xlvpa.report.findings import Findings
from xlvpa.report.parts import CATCH, Column, Section, Table, chance, figure, figures, formatted
from xlvpa.workbook.headline import RECRUITMENT, SSB, catch_in_weight, limit_labels

_ABOVE = terms.ABOVE_TARGET, terms.ABOVE_LIMIT
_ZONE_COLOURS = (GREEN, charts.ORANGE, charts.YELLOW, RED)
_MOST_IN_A_CLOUD = 1000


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
        marks = [Mark("line", result.F, at(result.F), colour=BLACK)]
        for n, point in enumerate(marked):
            marks.append(charts.nth_line(n, [points[point]] * 2, [0, at(points[point])], point))
        section.charts.append(chart(title, marks, name, terms.HIGHEST_F))
        columns.append((name, figures(at(F), 3)))
    columns.append(("F / Fcurrent", formatted(F / schedule.current_F, ".2f")))
    return replace(section, tables=[Table(Text("Reference values of F", "F の基準値"), columns)])


def recruitment(found: Findings) -> Section:
    section = Section("recruitment", terms.STOCK_AND_RECRUITMENT)
    if (result := found.recruitment) is None:
        return replace(section, notes=[found.absent["recruitment"]])
    curve, pairs, name = result.curve, result.pairs, MODEL_TITLES[result.curve.model]
    facts = f"{EQUATIONS[curve.model]}, α = {curve.alpha:.4g}, β = {curve.beta:.4g}"
    section.notes.append(
        Text(
            f"{name.en}, fitted to {len(pairs.years)} years of the VPA: {facts}.",
            f"VPA の {len(pairs.years)} 年分の結果に{name.ja}を当てはめました（{facts}）。",
        )
    )
    S = np.linspace(0, 1.1 * pairs.spawners.max(), 200)
    marks = [
        Mark("line", S, curve(S), name),
        Mark("points", pairs.spawners, pairs.recruits, "VPA", BLACK),
        Mark("points", pairs.spawners[-1], pairs.recruits[-1], str(pairs.years[-1]), RED),
    ]
    residuals = [Mark("bars", pairs.years, result.residuals, colour=RED), level(0, dashes="")]
    section.charts = [
        chart(terms.RECRUIT_CURVE, marks, RECRUITMENT.label, SSB.label),
        chart(Text("Residuals of recruitment", "加入量の残差"), residuals),
    ]
    return section


def kobe(found: Findings) -> Section:
    section = Section("kobe", terms.KOBE_PLOT)
    if (status := found.kobe) is None or found.advice is None:
        return replace(section, notes=[_NO_TARGET])
    x, y, years, far = status.ssb_ratio, status.F_ratio, status.years, np.inf
    corners = ((far, -far), (far, far), (-far, -far), (-far, far))
    marks = [
        Mark("box", 1, 1, colour=colour, x2=x2, y2=y2, opacity=0.2)
        for colour, (x2, y2) in zip(_ZONE_COLOURS, corners, strict=True)
    ]
    cloud = np.array([status.replicate_ssb_ratio, status.replicate_F_ratio])[:, :_MOST_IN_A_CLOUD]
    # A few wild replicates would squeeze all the years into a corner.
    reach = 2 * np.nanmax([[*x, 1], [*y, 1]], axis=1, keepdims=True)
    cloud = cloud[:, (cloud <= reach).all(axis=0)]
    replicates = Text(f"Replicates of {years[-1]}", f"{years[-1]}年の再標本")
    marks += [
        Mark("cloud", cloud[0], cloud[1], replicates, BLUE, opacity=0.6),
        # The corners at 1.2 keep all four zones in view.
        Mark("line", [1, 1, 1], [0, 1.2, far], "", BLACK, "4 3"),
        Mark("line", [0, 1.2, far], [1, 1, 1], "", BLACK, "4 3"),
        Mark("line", x, y, colour="#555"),
        Mark("points", x[0], y[0], str(years[0]), BLACK),
        Mark("points", x[-1], y[-1], str(years[-1]), RED),
    ]
    title = Text(f"{years[0]}-{years[-1]}", f"{years[0]}〜{years[-1]}年")
    section.charts = [chart(title, marks, "F / Fmsy", Text("SSB / target", "親魚量 / 目標"))]
    section.tables = [_levels(found.advice)]
    if status.probabilities:
        columns: list[Column] = [
            (Text("Status", "状態"), list(ZONES.values())),
            (Text("Share", "割合"), list(map(chance, status.probabilities.values()))),
        ]
        section.tables.append(Table(replicates, columns, words=True))
    return section


def _levels(advice: Advice) -> Table:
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
    return Table(terms.REFERENCE_POINTS, columns, words=True)


def _fan(advice: Advice, title: Text, past: Floats, runs: Floats, *levels: Mark) -> Chart:
    fit, spread = advice.fit, advice.band(runs)
    marks = [
        band(advice.years, spread.lower, spread.upper, fit.settings.interval),
        Mark("line", fit.years, past, Text("Past", "過去"), BLACK),
        Mark("line", advice.years, spread.mean, terms.MEAN),
    ]
    return chart(title, [*marks, *levels])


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
        + (_FROM_REPLICATES if advice.future.replicates else _FROM_THE_ESTIMATE)
    )
    lines = (
        level(levels.target, terms.TARGET, GREEN, "6 2"),
        level(levels.limit, terms.LIMIT, RED, "2 2"),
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
    section.tables.append(Table(Text("Means and intervals", "平均と区間"), columns))
    if choices := advice.choices():
        columns = [
            ("β", [f"{one.beta:g}" for one in choices]),
            (Text(f"ABC of {start}", f"{start}年の ABC"), figures([one.abc for one in choices], 3)),
            (_ABOVE[0], [chance(one.above_target) for one in choices]),
            (_ABOVE[1], [chance(one.above_limit) for one in choices]),
        ]
        title = Text(f"Other values of β, judged in {goal}", f"β ごとの ABC と {goal}年の確率")
        section.tables.append(Table(title, columns))
    return section


_FROM_THE_VPA = Text(
    "With the selectivity and biology of this VPA's last years. F is that of the most fished age.",
    "この VPA の直近の選択率と生物特性を使っています。F は最も強く漁獲される年齢の値です。",
)
_NO_TARGET = Text(
    "This cannot be given without a target and Fmsy. The next section or the warnings say why.",
    "目標管理基準値と Fmsy が得られないため、描けません。理由は次の節か警告をご覧ください。",
)
_FROM_REPLICATES = Text(
    "They start from the bootstrap replicates.",
    "初期値にはブートストラップの再標本を使っています。",
)
_FROM_THE_ESTIMATE = Text(
    "They all start from the point estimate, so the intervals leave out its error. For a tuned "
    "VPA, the setting replicates brings that in.",
    "初期値は点推定値のため、区間に資源量の推定誤差は含みません。チューニング VPA では、"
    "設定 replicates を指定すると含められます。",
)
