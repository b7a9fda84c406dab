"""The advice that `project` gives, and its figures."""

from collections.abc import Mapping
from typing import Any

from xlvpa.analyses.advice import project_tables as tables
from xlvpa.analyses.advice.kobe_parts import kobe_parts
from xlvpa.analyses.advice.project_tables import ENDS, PERCENT
from xlvpa.analyses.advice.recruit_tables import RHO, SD, curves_in_use
from xlvpa.analyses.advice.reference_inputs import chosen, method_figure, recruitment_of
from xlvpa.analyses.advice.releases import releases_from, stocking_table
from xlvpa.analyses.advice.unit_labels import in_units
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice, advise
from xlvpa.methods.advice.options import AVERAGE_OPTIONS
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS, Plan
from xlvpa.methods.advice.recruitment.releases import Releases
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.vpa.results import Bootstrap, Fit, Progress

LONG_RUN_CATCH = Text("Long-run catch at Fmsy", "Fmsy での長期的な漁獲量")


def advice_from(
    fit: Fit,
    bootstrap: Bootstrap | None,
    options: Mapping[str, Any],
    seed: int | None,
    *,
    releases: Releases | None = None,
    progress: Progress | None = None,
) -> Advice:
    """The advice under every option of this analysis, as parsed. A seed always gives the same."""
    return advise(
        fit,
        plan=Plan(**chosen(options, PLAN_OPTIONS)),
        recruitment=recruitment_of(fit, options, releases),
        schedule=schedule_of(fit, **chosen(options, AVERAGE_OPTIONS)),
        bootstrap=bootstrap,
        seed=seed,
        progress=progress,
    )


def advice_for(request: Request) -> Advice:
    releases, fit, options = releases_from(request), request.fit(), request.options
    # Those who turn the noise off want one deterministic path, unless they ask for replicates.
    start = request.bootstrap(only_if_asked=options["noise"] == "none")
    seed, progress = request.seed(), request.progress
    return advice_from(fit, start, options, seed, releases=releases, progress=progress)


def outcome_of(advice: Advice) -> Outcome:
    """All that `project` shows."""
    stocking = advice.recruitment.pairs.stocking
    summaries = [
        *tables.choices_table(advice),
        tables.status_table(advice),
        *tables.beta_tables(advice),
        *tables.release_tables(advice),
    ]
    details = [
        tables.by_age_table(advice),
        *curves_in_use(advice.recruitment, advice.future.variation.parts),
        *([stocking_table(stocking)] if stocking else []),
    ]
    outcome = Outcome(
        _headline(advice), summaries, warnings=advice.warnings, scope=[advice.future.scope]
    )
    outcome += tables.trajectories(advice)
    if advice.kobe:
        outcome += kobe_parts(advice.kobe)
    if advice.constant_F is None:
        outcome += tables.control_rule(advice.levels, advice.plan.beta)
    outcome += Outcome([*_basis(advice), *_recruitment(advice)], details)
    return in_units(outcome + tables.yield_curve(advice), advice.fit.settings.units)


def _headline(advice: Advice) -> list[Figure]:
    step, goal, settings = advice.abc_step, advice.goal_step, advice.fit.settings
    catch, level = advice.band(advice.runs.catch), settings.interval
    interval = Text(f"Catch, {100 * level:g}% interval", f"漁獲量の {100 * level:g}% 区間")
    abc = "ABC" if settings.units.biomass else Text("ABC (numbers × weight)", "ABC（尾数 × 体重）")
    quota = []
    if advice.plan.share_left_uncaught and advice.years[step] not in (
        advice.plan.catch_by_year or ()
    ):
        label = Text("Quota, before any is left uncaught", "獲り残しを引く前の漁獲枠")
        quota = [Figure("quota", label, advice.abc / (1 - advice.plan.share_left_uncaught))]
    return [
        Figure("ABC_year", terms.ABC_YEAR, advice.years[step]),
        Figure("ABC", abc, advice.abc),
        Figure("ABC_lower", interval + ENDS["lower"], catch.lower[step]),
        Figure("ABC_upper", interval + ENDS["upper"], catch.upper[step]),
        *quota,
        Figure(
            "F", Text("Mean F of the ABC year", "ABC 算定年の F"), advice.runs.F[:, step].mean()
        ),
        Figure("goal_year", Text("Goal year", "目標年"), advice.years[goal]),
        Figure("above_target", terms.ABOVE_TARGET, advice.above_target[goal], PERCENT),
        Figure("above_limit", terms.ABOVE_LIMIT, advice.above_limit[goal], PERCENT),
    ]


def _basis(advice: Advice) -> list[Figure]:
    levels, future, found = advice.levels, advice.future, advice.msy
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
        Figure("MSY", LONG_RUN_CATCH, found and found.MSY),
        method_figure(found),
        Figure("replicates", starts, future.replicates),
    ]


def _recruitment(advice: Advice) -> list[Figure]:
    fitted, variation = advice.recruitment, advice.future.variation
    (_, part), *others = variation.parts
    source = "adopted" if fitted.choices.curve else "estimated"
    figures = [
        Figure("model", terms.RECRUIT_CURVE, "average" if others else part.curve.model),
        Figure("curve_source", Text("The curve is", "再生産曲線の出所"), source),
    ]
    if not others:
        figures += [
            Figure("curve_a", Text("a of the curve", "再生産曲線の a"), part.curve.alpha),
            Figure("curve_b", Text("b of the curve", "再生産曲線の b"), part.curve.beta),
        ]
    figures.append(Figure("noise", Text("Variation of recruits", "加入変動"), variation.noise))
    if variation.lognormal and not others:
        figures += [Figure("curve_sd", SD, part.sd), Figure("curve_rho", RHO, part.rho)]
    if advice.release_scenarios:
        figures.append(Figure("added_recruits", tables.ADDED, advice.future.added))
    return figures
