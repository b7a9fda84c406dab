"""The projection of the VPA under the control rule or a constant F, with its ABC."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlvpa.analyses.advice.kobe_parts import kobe_parts
from xlvpa.analyses.advice.reference_inputs import (
    AVERAGE_OPTIONS,
    CATCH,
    CURVE_OPTIONS,
    PAIR_OPTIONS,
    RECRUITS,
    chosen,
)
from xlvpa.analyses.declaration import (
    Analysis,
    CellFunction,
    Curve,
    Field,
    Figure,
    Outcome,
    Plot,
    Request,
    ResultTable,
)
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice, advise
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS, Plan
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.schedule import schedule_of
from xlvpa.vpa.results import Bootstrap, Fit

_ENDS = {"lower": Text(", lower", "（下限）"), "upper": Text(", upper", "（上限）")}


def advice_from(
    fit: Fit, bootstrap: Bootstrap | None, options: Mapping[str, Any], seed: int | None
) -> Advice:
    """The advice under every option of this analysis, as parsed."""
    pairs = pairs_of(fit, **chosen(options, PAIR_OPTIONS))
    return advise(
        fit,
        recruitment=fit_recruitment(pairs, options["model"], options["errors"]),
        schedule=schedule_of(fit, **chosen(options, AVERAGE_OPTIONS)),
        plan=Plan(**chosen(options, PLAN_OPTIONS)),
        bootstrap=bootstrap,
        seed=seed,
    )


def run(request: Request) -> Outcome:
    return outcome_of(
        advice_from(request.fit(), request.bootstrap(), request.options, request.seed())
    )


def outcome_of(advice: Advice) -> Outcome:
    """All that `project` shows."""
    status = kobe_parts(advice.kobe) if advice.kobe else Outcome()
    tables = [*_choices(advice), _projection(advice), _history(advice)]
    own = Outcome(_headline(advice), tables, _PLOTS, advice.warnings)
    return own + status + Outcome(_basis(advice))


def _headline(advice: Advice) -> list[Figure]:
    step, goal = advice.abc_step, advice.goal_step
    catch, level = advice.band(advice.runs.catch), advice.fit.settings.interval
    interval = Text(f"Catch, {level:.0%} interval", f"漁獲量の {level:.0%} 区間")
    return [
        Figure("ABC_year", Text("ABC year", "ABC 算定年"), advice.years[step]),
        Figure("ABC", Text("ABC (numbers × weight)", "ABC（尾数 × 体重）"), advice.abc),
        Figure("ABC_lower", interval + _ENDS["lower"], catch.lower[step]),
        Figure("ABC_upper", interval + _ENDS["upper"], catch.upper[step]),
        Figure(
            "F", Text("Mean F of the ABC year", "ABC 算定年の F"), advice.runs.F[:, step].mean()
        ),
        Figure("goal_year", Text("Goal year", "目標年"), advice.years[goal]),
        Figure("above_target", terms.ABOVE_TARGET, advice.above_target[goal]),
        Figure("above_limit", terms.ABOVE_LIMIT, advice.above_limit[goal]),
    ]


def _basis(advice: Advice) -> list[Figure]:
    levels, future = advice.levels, advice.future
    starts = Text("Bootstrap replicates used", "初期値に使った再標本の数")
    rule = Figure("beta", Text("β of the control rule", "漁獲管理規則の β"), advice.plan.beta)
    if advice.constant_F is not None:
        rule = Figure("constant_F", Text("Constant F", "一定の F"), advice.constant_F)
    return [
        rule,
        Figure("Fmsy", "Fmsy", levels.Fmsy),
        Figure("Fcurrent", "Fcurrent", future.schedules[-1].current_F),
        Figure("target", terms.TARGET, levels.target),
        Figure("limit", terms.LIMIT, levels.limit),
        Figure("ban", terms.BAN, levels.ban),
        Figure("model", terms.RECRUIT_CURVE, future.recruitment.curve.model),
        Figure("replicates", starts, future.replicates),
    ]


def _choices(advice: Advice) -> list[ResultTable]:
    choices, year = advice.choices(), advice.years[advice.goal_step]
    fields = [
        Field("beta", "β", [one.beta for one in choices]),
        Field("ABC", "ABC", [one.abc for one in choices]),
        Field("above_target", terms.ABOVE_TARGET, [one.above_target for one in choices]),
        Field("above_limit", terms.ABOVE_LIMIT, [one.above_limit for one in choices]),
    ]
    title = Text(f"Other values of β, judged in {year}", f"β ごとの ABC と {year}年の確率")
    return [ResultTable("by_beta", title, fields)] if choices else []


def _projection(advice: Advice) -> ResultTable:
    runs = advice.runs
    fields = [Field("year", terms.YEAR, advice.years)]
    for key, label, values in (("ssb", terms.SSB, runs.ssb), ("catch", CATCH, runs.catch)):
        band = advice.band(values)
        fields.append(Field(key, label, band.mean))
        fields += [Field(f"{key}_{end}", label + _ENDS[end], getattr(band, end)) for end in _ENDS]
    fields += [
        Field("above_target", terms.ABOVE_TARGET, advice.above_target),
        Field("above_limit", terms.ABOVE_LIMIT, advice.above_limit),
        Field("F", "F", runs.F.mean(axis=0)),
        Field("biomass", terms.BIOMASS, runs.biomass.mean(axis=0)),
        Field("recruits", RECRUITS, runs.recruits.mean(axis=0)),
        Field("target", terms.TARGET, np.full(len(advice.years), advice.levels.target)),
        Field("limit", terms.LIMIT, np.full(len(advice.years), advice.levels.limit)),
    ]
    level = advice.fit.settings.interval
    title = Text(f"Means and {level:.0%} intervals by year", f"年別の平均と {level:.0%} 区間")
    return ResultTable("projection", title, fields)


def _history(advice: Advice) -> ResultTable:
    fit = advice.fit
    fields = [
        Field("year", terms.YEAR, fit.years),
        Field("ssb", terms.SSB, fit.ssb),
        Field("catch", CATCH, np.nansum(fit.catch * fit.catch_weight, axis=0)),
    ]
    return ResultTable("history", Text("The years of the VPA", "VPA の期間"), fields)


def _fan(key: str) -> list[Curve]:
    return [
        Curve("history", "year", key, name=terms.VPA, colour=0),
        Curve("projection", "year", key, name=terms.MEAN, colour=1),
        Curve("projection", "year", f"{key}_lower", "dashed", Text("Lower", "下限"), colour=1),
        Curve("projection", "year", f"{key}_upper", "dashed", Text("Upper", "上限"), colour=1),
    ]


_LEVELS = (
    Curve("projection", "year", "target", "dashed", colour=2),
    Curve("projection", "year", "limit", "dashed", colour=3),
)
_PLOTS = (
    Plot(terms.SSB, terms.YEAR, terms.SSB, [*_fan("ssb"), *_LEVELS]),
    Plot(CATCH, terms.YEAR, CATCH, _fan("catch")),
)

ANALYSIS = Analysis(
    command="project",
    title=Text("Projection and ABC", "将来予測と ABC"),
    help=Text(
        "Project the VPA under Japan's control rule or a constant F, and give the ABC, the "
        "probability of reaching the target and the Kobe status.",
        "漁獲管理規則または一定の F で将来予測を行い、ABC、目標達成確率、神戸プロットを求めます。",
    ),
    result_sheet="ProjectionResult",
    inherits=("msy", "recruit", "per_recruit"),
    options=(*PLAN_OPTIONS, *CURVE_OPTIONS, *AVERAGE_OPTIONS),
    functions=(
        CellFunction(
            "VPA_ABC",
            Text(
                "The allowable biological catch, in numbers × weight.",
                "生物学的許容漁獲量（ABC。単位は 尾数 × 体重）を返します。",
            ),
            "ABC",
            ("beta", "constant_f"),
        ),
        CellFunction(
            "VPA_PROJECT",
            Text(
                "Projected spawning biomass, catch and probability above target, by year.",
                "将来の親魚量、漁獲量、目標を上回る確率を年別に返します。",
            ),
            "projection",
            ("beta", "constant_f"),
        ),
        CellFunction(
            "VPA_KOBE",
            Text(
                "Spawning biomass over its target, and F over Fmsy, by year.",
                "年別の 親魚量 / 目標 と F / Fmsy を返します。",
            ),
            "kobe",
        ),
    ),
    run=run,
)
