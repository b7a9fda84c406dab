"""The sections that build on the VPA. Their plots and tables are those of the analyses' sheets."""

from dataclasses import replace

from xlvpa.analyses.advice import per_recruit as per_recruit_analysis
from xlvpa.analyses.advice import recruit
from xlvpa.analyses.advice.labels import in_units
from xlvpa.analyses.outcome import Outcome, ResultTable
from xlvpa.assessment.findings import Findings
from xlvpa.assessment.summary import amount, chance, figure
from xlvpa.core import terms
from xlvpa.core.choice_names import choice_name
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice
from xlvpa.methods.advice.kobe import ZONES
from xlvpa.methods.advice.options import MODEL_TITLES
from xlvpa.methods.advice.recruitment.curve import EQUATIONS
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.report.parts import Outline

#: The analyses' tables hold keys for programs, which a reader gets in words.
_WORDS = ZONES | {"regimes": Text("By regime", "レジーム別")}


def _tables(outcome: Outcome, *keys: str, most_fields: int | None = None) -> list[ResultTable]:
    """Those whose keys start so, in words."""

    def worded(value: object) -> object:
        if not isinstance(value, str):
            return value
        return Text.join(_WORDS.get(part) or choice_name(part) for part in value.split(", "))

    return [
        replace(table, fields=[replace(f, values=[*map(worded, f.values)]) for f in fields])
        for table in outcome.tables
        if table.key.startswith(keys) and (fields := table.fields[:most_fields])
    ]


def per_recruit(report: Outline, found: Findings) -> None:
    report.begin("per_recruit", terms.PER_RECRUIT)
    if (result := found.per_recruit) is None:
        report.say(found.absent["per_recruit"])
        return
    outcome = in_units(per_recruit_analysis.outcome_of(result), found.fit.settings.units)
    F, years = figure(result.schedule.current_F), result.schedule.f_years
    current = Text(
        f"Reference values of F were worked out with the selectivity of the last {years} years. "
        f"Current F, from their mean F at age, is {F}.",
        f"直近 {years} 年の選択率のもとで F の基準値を求めました。その期間の年齢別 F の平均による"
        f"現状の F（Fcurrent）は {F} です。",
    )
    [points] = _tables(outcome, "reference_points")
    points = replace(points, title=Text("Reference values of F", "F の基準値"))
    report.say(current, *outcome.drawn(), points)
    report.note(*result.warnings)


def recruitment(report: Outline, found: Findings) -> None:
    report.begin("recruitment", terms.STOCK_AND_RECRUITMENT)
    if (result := found.recruitment) is None:
        report.say(found.absent["recruitment"])
        return
    outcome = in_units(recruit.outcome_of(result), found.fit.settings.units)
    curve, residuals, rivals, *released = outcome.drawn()
    report.say(_curve_in_words(result), curve, residuals, *_tables(outcome, "curves"))
    report.say(_CANDIDATES, rivals, *_tables(outcome, "candidates"))
    if released:
        report.say(_WILD_ONLY, *released, *_tables(outcome, "releases"))


def _curve_in_words(result: Recruitment) -> Text:
    curve, count = result.curve, len(result.pairs.years)
    name = MODEL_TITLES[curve.model]
    facts = f"{EQUATIONS[curve.model]}, a = {figure(curve.alpha)}, b = {figure(curve.beta)}"
    used = Text(f"the curve {facts} ({name.en})", f"{name.ja}の曲線 {facts} ")
    if result.averaged:
        used = Text("a weighted average of curves", "複数の曲線の加重平均")
    elif result.regimes:
        used = Text("a curve for each regime", "レジームごとの曲線")
    source = Text(f"fitted to {count} years of the VPA", f"VPA の {count} 年分の結果に当てはめた")
    if result.choices.curve:
        source = Text("as adopted", "採用済みの")
    return Text(
        f"Recruits R follow from spawning biomass S by {used.en}, {source.en}.",
        f"親魚量 S と加入量 R の関係には、{source.ja}{used.ja}を使いました。",
    )


def projection(report: Outline, found: Findings) -> None:
    advice, outcome = found.advice, found.projection
    title = Text("Projection", "将来予測")
    if advice is None or outcome is None:
        report.begin("projection", title)
        report.say(found.absent["advice"])
        return
    ssb, catch, *others = (plot for plot in outcome.drawn() if not plot.square)
    report.begin("rule", Text("Reference points and management", "管理基準値と漁獲管理規則"))
    report.say(_management(advice), *others, *_tables(outcome, "F_at_age"))
    if zones := _tables(outcome, "zones"):
        report.say(_ZONES, *zones)
        report.note(*found.scope)

    report.begin("projection", title)
    runs, start = advice.plan.runs, advice.years[advice.abc_step]
    made = Text(
        f"The stock was projected {runs:,} times, with management from {start}.",
        f"{start}年から管理を始めるものとして、{runs:,} 回の将来予測を行いました。",
    )
    fans = (replace(p, title=p.title + Text(", projected", "の将来予測")) for p in (ssb, catch))
    [means] = _tables(outcome, "projection", most_fields=9)
    to_goal = [replace(one, values=one.values[: advice.goal_step + 1]) for one in means.fields]
    report.say(made, *fans, replace(means, fields=to_goal, note=advice.future.scope))
    report.say(_scenarios(advice), *_tables(outcome, "beta_"))
    if releases := _tables(outcome, "release_"):
        report.say(_RELEASES, *releases)
    report.note(*outcome.scope)


def _management(advice: Advice) -> Text:
    if advice.constant_F is not None:
        F = figure(advice.constant_F)
        return Text(
            f"The stock is fished at a constant F of {F}.", f"一定の F（{F}）で漁獲します。"
        )
    unit, levels, beta = advice.fit.settings.units.biomass, advice.levels, f"{advice.plan.beta:g}"
    limit, ban = amount(levels.limit, unit), amount(levels.ban, unit)
    return Text(
        f"The control rule sets F at Fmsy times the adjustment factor β = {beta} while spawning "
        f"biomass is at or above SBlimit, {limit.en}, and cuts it in a line to 0 at SBban, "
        f"{ban.en}.",
        f"漁獲管理規則では、親魚量が限界管理基準値 SBlimit（{limit.ja}）以上なら Fmsy に調整係数 "
        f"β = {beta} を掛けた F で漁獲し、下回れば禁漁水準 SBban（{ban.ja}）で 0 になるように "
        "F を直線的に下げます。",
    )


def _scenarios(advice: Advice) -> Text:
    step, unit = advice.goal_step, advice.fit.settings.units.biomass
    current, year = advice.scenarios[-1], advice.years[step]
    ssb, share = amount(current.ssb[step], unit), chance(current.above_target[step])
    odds = Text(f", and above the target in {share} of the runs", f"、目標を上回る確率は {share}")
    odds = odds if advice.kobe else Text("", "")
    return Text(
        f"If current F went on instead, spawning biomass in {year} would be {ssb.en} on "
        f"average{odds.en}.",
        f"現状の F を続けた場合、{year}年の親魚量は平均 {ssb.ja}{odds.ja} です。",
    )


_CANDIDATES = Text(
    "Among the candidate curves, a lower AICc means better support from the data.",
    "候補の曲線のうち、AICc が小さいものほどデータに支持されています。",
)
_WILD_ONLY = Text(
    "Released fish were taken out of the recruits before the fit.",
    "加入量から放流魚を除き、天然魚だけを使いました。",
)
_ZONES = Text(
    "The bootstrap shows how sure the last year's place on the Kobe plot is.",
    "神戸プロット上の最終年の位置の確からしさを、ブートストラップで調べました。",
)
_RELEASES = Text(
    "The same management was also projected with other amounts of release.",
    "同じ管理のもとで、放流の量を変えた予測も行いました。",
)
