"""The tables and charts of a projection."""

import numpy as np

from xlvpa.analyses.advice.reference_inputs import CATCH, RECRUITS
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
PERCENT, _AS_TYPED = "0.0%", "General"


def choices_table(advice: Advice) -> list[ResultTable]:
    choices, year = advice.choices(), advice.years[advice.goal_step]
    fields = [
        Field("beta", "β", [one.beta for one in choices], _AS_TYPED),
        Field("ABC", "ABC", [one.abc for one in choices]),
        Field("above_target", terms.ABOVE_TARGET, [one.above_target for one in choices], PERCENT),
        Field("above_limit", terms.ABOVE_LIMIT, [one.above_limit for one in choices], PERCENT),
    ]
    title = Text(f"Other values of β, judged in {year}", f"β ごとの ABC と {year}年の確率")
    return [ResultTable("by_beta", title, fields)] if choices else []


def status_table(advice: Advice) -> ResultTable:
    status, past = advice.status, len(advice.fit.years)
    shown = slice(max(past - _PAST_YEARS_SHOWN, 0), past + advice.abc_step + 1)
    fields = [
        Field(key, label, values[shown])
        for key, label, values in (
            ("year", terms.YEAR, status.years),
            ("biomass", terms.BIOMASS, status.biomass),
            ("ssb", terms.SSB, status.ssb),
            ("catch", CATCH, status.catch),
            ("F", "F", status.F),
            ("F_ratio", "F / Fmsy", status.F_ratio),
            ("exploitation", terms.EXPLOITATION_RATE, status.exploitation),
        )
    ]
    first = advice.years[0]
    title = Text(
        f"The last and next years (means from {first})", f"近年の状況と予測（{first}年以降は平均）"
    )
    return ResultTable("recent", title, fields, note=F_DEFINITION)


def beta_tables(advice: Advice) -> list[ResultTable]:
    names = ["Fcurrent" if one.beta is None else one.beta for one in advice.scenarios]
    title = Text(", by β and year", "（β 別・年別）")
    return _by_year(advice, "beta", title, Field("beta", "β", names, _AS_TYPED), advice.scenarios)


def release_tables(advice: Advice) -> list[ResultTable]:
    if not (scenarios := advice.release_scenarios):
        return []
    title = Text(", with and without release", "（放流の有無別）")
    names = Field("added_recruits", ADDED, list(scenarios))
    return _by_year(advice, "release", title, names, list(scenarios.values()))


def _by_year(
    advice: Advice, prefix: str, title: Text, names: Field, scenarios: list[Scenario]
) -> list[ResultTable]:
    """A row for each scenario, and a column for each year to the goal and each tenth after."""
    goal, unit = advice.goal_step, advice.fit.settings.units.biomass
    steps = [*range(goal), *range(goal, advice.plan.years, _LATER_STEP)]
    quantities = {
        "above_target": terms.ABOVE_TARGET,
        "above_limit": terms.ABOVE_LIMIT,
        "ssb": labelled(Text("Mean spawning biomass", "平均親魚量"), unit),
        "catch": labelled(Text("Mean catch", "平均漁獲量"), unit),
    }
    tables = []
    for key, label in quantities.items():
        columns = np.array([getattr(one, key) for one in scenarios]).T
        shown = PERCENT if key.startswith("above") else style_for(columns).number_format
        years = advice.years.astype(str).tolist()
        fields = [Field(years[n], years[n], columns[n], shown) for n in steps]
        tables.append(ResultTable(f"{prefix}_{key}", label + title, [names, *fields]))
    return tables


def by_age_table(advice: Advice) -> ResultTable:
    current = advice.future.schedules[-1]
    fields = [
        Field("age", terms.AGE, current.ages),
        Field("Fmsy", "Fmsy", advice.at_msy.at_age(advice.levels.Fmsy)),
        Field("Fcurrent", "Fcurrent", current.at_age(current.current_F)),
    ]
    return ResultTable(
        "F_at_age", Text("Fmsy and current F at age", "年齢別の Fmsy と現状の F"), fields
    )


def trajectories(advice: Advice) -> Outcome:
    levels = advice.levels
    lines = level(levels.target, terms.TARGET, GREEN), level(levels.limit, terms.LIMIT, RED)
    plots = [
        Plot(terms.SSB, terms.YEAR, terms.SSB, [*_fan(advice, "ssb"), *lines]),
        Plot(CATCH, terms.YEAR, CATCH, _fan(advice, "catch")),
    ]
    return Outcome(tables=[_projection(advice), _history(advice)], plots=plots)


def _fan(advice: Advice, key: str) -> list[Series]:
    spread = advice.band(getattr(advice.runs, key))
    return [
        band(advice.years, spread.lower, spread.upper, advice.fit.settings.interval),
        Curve("history", "year", key, name=terms.VPA, colour=BLACK),
        Curve("projection", "year", key, name=terms.MEAN, colour=BLUE),
    ]


def control_rule(levels: Levels, beta: float) -> Outcome:
    ssb = np.array([0, levels.ban, levels.limit, 1.5 * np.fmax(levels.target, levels.limit)])
    F = beta * levels.Fmsy * np.array([0, 0, 1, 1])
    title = Text("Harvest control rule", "漁獲管理規則")
    fields = [Field("ssb", terms.SSB, ssb), Field("F", "F", F)]
    series = [
        Curve("rule", "ssb", "F", name=f"β = {beta:g}", colour=BLUE),
        level(levels.Fmsy, "Fmsy"),
        *_uprights(levels, levels.Fmsy * max(beta, 1)),
    ]
    plot = Plot(title, terms.SSB, terms.HIGHEST_F, series)
    return Outcome(tables=[ResultTable("rule", title, fields, on_sheet=False)], plots=[plot])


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
    fields = [
        Field("F", "F", found.F),
        Field("ssb", terms.SSB, found.ssb),
        Field("catch", CATCH, found.catch),
    ]
    title = Text("Long-run yield", "長期的な平均漁獲量")
    plot = Plot(
        title,
        terms.SSB,
        CATCH,
        [
            Curve("yield_curve", "ssb", "catch", colour=BLUE),
            *_uprights(advice.levels, found.catch.max()),
        ],
    )
    return Outcome(tables=[ResultTable("yield_curve", title, fields)], plots=[plot])


def _projection(advice: Advice) -> ResultTable:
    runs = advice.runs
    fields = [Field("year", terms.YEAR, advice.years)]
    for key, label, values in (("ssb", terms.SSB, runs.ssb), ("catch", CATCH, runs.catch)):
        spread = advice.band(values)
        fields.append(Field(key, label, spread.mean))
        fields += [Field(f"{key}_{end}", label + ENDS[end], getattr(spread, end)) for end in ENDS]
    fields += [
        Field("above_target", terms.ABOVE_TARGET, advice.above_target, PERCENT),
        Field("above_limit", terms.ABOVE_LIMIT, advice.above_limit, PERCENT),
        Field("F", "F", runs.F.mean(axis=0)),
        Field("biomass", terms.BIOMASS, runs.biomass.mean(axis=0)),
        Field("recruits", RECRUITS, runs.recruits.mean(axis=0)),
        Field("target", terms.TARGET, np.full(len(advice.years), advice.levels.target)),
        Field("limit", terms.LIMIT, np.full(len(advice.years), advice.levels.limit)),
    ]
    width = f"{100 * advice.fit.settings.interval:g}%"
    title = Text(f"Means and {width} intervals by year", f"年別の平均と {width} 区間")
    return ResultTable("projection", title, fields)


def _history(advice: Advice) -> ResultTable:
    fit = advice.fit
    fields = [
        Field("year", terms.YEAR, fit.years),
        Field("ssb", terms.SSB, fit.ssb),
        Field("catch", CATCH, catch_in_weight(fit)),
    ]
    return ResultTable("history", Text("The years of the VPA", "VPA の期間"), fields)
