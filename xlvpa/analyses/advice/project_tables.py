"""The tables and charts of a projection."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np

from xlvpa.analyses.advice.labels import CATCH, PERCENT, columns
from xlvpa.analyses.outcome import Curve, Field, Outcome, ResultTable
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.methods.advice.catch_advice import F_DEFINITION, Advice
from xlvpa.methods.advice.levels import Levels
from xlvpa.methods.advice.projection.summaries import Scenario
from xlvpa.spreadsheet.page import style_for
from xlvpa.spreadsheet.plot import BLACK, BLUE, GREEN, ORANGE, RED, Plot, Series, band, level
from xlvpa.vpa.results import catch_in_weight

ENDS = {"lower": Text(", lower", "（下限）"), "upper": Text(", upper", "（上限）")}
ADDED = Text("Released recruits each year", "毎年加入する放流魚")
_PAST_YEARS_SHOWN = 5
_LATER_STEP = 10
_AS_TYPED = "General"


def choices_table(advice: Advice) -> list[ResultTable]:
    if not (choices := advice.choices()):
        return []
    beta, abc, target, limit = zip(*map(astuple, choices), strict=True)
    fields = columns(ABC=abc, above_target=target, above_limit=limit)
    year = advice.years[advice.goal_step]
    title = Text(f"Other values of β, judged in {year}", f"β ごとの ABC と {year}年の確率")
    return [ResultTable("by_beta", title, [Field("beta", "β", beta, _AS_TYPED), *fields])]


def status_table(advice: Advice) -> ResultTable:
    past, first = len(advice.fit.years), advice.years[0]
    shown = slice(max(past - _PAST_YEARS_SHOWN, 0), past + advice.abc_step + 1)
    recent = {key: values[shown] for key, values in vars(advice.status).items()}
    fields = columns(year=recent.pop("years"), **recent)
    title = Text(
        f"The last and next years (means from {first})", f"近年の状況と予測（{first}年以降は平均）"
    )
    return ResultTable("recent", title, fields, note=F_DEFINITION)


def scenario_tables(advice: Advice) -> Iterator[ResultTable]:
    betas = ["Fcurrent" if one.beta is None else one.beta for one in advice.scenarios]
    title, names = Text(", by β and year", "（β 別・年別）"), Field("beta", "β", betas, _AS_TYPED)
    yield from _by_year(advice, "beta", title, names, advice.scenarios)
    if releases := advice.release_scenarios:
        title = Text(", with and without release", "（放流の有無別）")
        names = Field("added_recruits", ADDED, list(releases))
        yield from _by_year(advice, "release", title, names, list(releases.values()))


def _by_year(
    advice: Advice, prefix: str, title: Text, names: Field, scenarios: list[Scenario]
) -> Iterator[ResultTable]:
    """A row for each scenario, and a column for each year to the goal and each tenth after."""
    goal, unit = advice.goal_step, advice.fit.settings.units.biomass
    steps = [*range(goal), *range(goal, advice.plan.years, _LATER_STEP)]
    quantities = {
        "above_target": terms.ABOVE_TARGET,
        "above_limit": terms.ABOVE_LIMIT,
        "ssb": labelled(Text("Mean spawning biomass", "平均親魚量"), unit),
        "catch": labelled(Text("Mean catch", "平均漁獲量"), unit),
    }
    years = advice.years.astype(str).tolist()
    for key, label in quantities.items():
        values = np.array([getattr(one, key) for one in scenarios]).T
        shown = PERCENT if key.startswith("above") else style_for(values).number_format
        fields = [Field(years[n], years[n], values[n], shown) for n in steps]
        yield ResultTable(f"{prefix}_{key}", label + title, [names, *fields])


def by_age_table(advice: Advice) -> ResultTable:
    current, Fmsy = advice.future.schedules[-1], advice.at_msy.at_age(advice.levels.Fmsy)
    fields = columns(age=current.ages, Fmsy=Fmsy, Fcurrent=current.at_age(current.current_F))
    title = Text("Fmsy and current F at age", "年齢別の Fmsy と現状の F")
    return ResultTable("F_at_age", title, fields)


def trajectories(advice: Advice) -> Outcome:
    """Spawning biomass and catch, past and projected, with their intervals."""
    fit, runs, levels, years = advice.fit, advice.runs, advice.levels, advice.years
    lines = level(levels.target, terms.TARGET, GREEN), level(levels.limit, terms.LIMIT, RED)
    fields, plots = columns(year=years), []
    for key, label, marks in (("ssb", terms.SSB, lines), ("catch", CATCH, ())):
        spread = advice.band(getattr(runs, key))
        fields.append(Field(key, label, spread.mean))
        fields += [Field(f"{key}_{end}", label + ENDS[end], getattr(spread, end)) for end in ENDS]
        fan = [
            band(years, spread.lower, spread.upper, fit.settings.interval),
            Curve("history", "year", key, name=terms.VPA, colour=BLACK),
            Curve("projection", "year", key, name=terms.MEAN, colour=BLUE),
        ]
        plots.append(Plot(label, terms.YEAR, label, [*fan, *marks]))
    fields += columns(
        above_target=advice.above_target,
        above_limit=advice.above_limit,
        **{key: getattr(runs, key).mean(axis=0) for key in ("F", "biomass", "recruits")},
        target=np.full(len(years), levels.target),
        limit=np.full(len(years), levels.limit),
    )
    width = f"{100 * fit.settings.interval:g}%"
    title = Text(f"Means and {width} intervals by year", f"年別の平均と {width} 区間")
    past = columns(year=fit.years, ssb=fit.ssb, catch=catch_in_weight(fit))
    history = ResultTable("history", Text("The years of the VPA", "VPA の期間"), past)
    return Outcome(tables=[ResultTable("projection", title, fields), history], plots=plots)


def control_rule(levels: Levels, beta: float) -> Outcome:
    ssb = np.array([0, levels.ban, levels.limit, 1.5 * np.fmax(levels.target, levels.limit)])
    F = beta * levels.Fmsy * np.array([0, 0, 1, 1])
    title = Text("Harvest control rule", "漁獲管理規則")
    table = ResultTable("rule", title, columns(ssb=ssb, F=F), on_sheet=False)
    series = [
        Curve("rule", "ssb", "F", name=f"β = {beta:g}", colour=BLUE),
        level(levels.Fmsy, "Fmsy"),
        *_uprights(levels, levels.Fmsy * max(beta, 1)),
    ]
    return Outcome(tables=[table], plots=[Plot(title, terms.SSB, terms.HIGHEST_F, series)])


def _uprights(levels: Levels, height: float) -> list[Series]:
    named = (
        (levels.ban, terms.BAN, ORANGE),
        (levels.limit, terms.LIMIT, RED),
        (levels.target, terms.TARGET, GREEN),
    )
    return [
        Series([ssb, ssb], [0, height], "dashed", name, colour)
        for ssb, name, colour in named
        if np.isfinite(ssb)
    ]


def yield_curve(advice: Advice) -> Outcome:
    if (found := advice.msy) is None:
        return Outcome()
    title = Text("Long-run yield", "長期的な平均漁獲量")
    table = ResultTable("yield_curve", title, columns(F=found.F, ssb=found.ssb, catch=found.catch))
    curve = Curve("yield_curve", "ssb", "catch", colour=BLUE)
    plot = Plot(title, terms.SSB, CATCH, [curve, *_uprights(advice.levels, found.catch.max())])
    return Outcome(tables=[table], plots=[plot])
