"""The projection of the VPA under the control rule or a constant F, with its ABC."""

from xlvpa.analyses.advice import project_tables as tables
from xlvpa.analyses.advice.kobe_parts import kobe_parts
from xlvpa.analyses.advice.labels import figures_of, in_units
from xlvpa.analyses.advice.options import OPTIONS
from xlvpa.analyses.advice.project_tables import ENDS
from xlvpa.analyses.advice.recruit_tables import RHO, SD, curves_in_use
from xlvpa.analyses.advice.reference_inputs import (
    chosen,
    method_figure,
    recruitment_from,
    schedule_from,
)
from xlvpa.analyses.advice.releases import RELEASE, stocking_table
from xlvpa.analyses.declaration import Analysis, CellFunction, Request
from xlvpa.analyses.outcome import Figure, Outcome
from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.methods.advice.catch_advice import Advice, advise
from xlvpa.methods.advice.projection.plan import PLAN_OPTIONS, Plan

LONG_RUN_CATCH = Text("Long-run catch at Fmsy", "Fmsy での長期的な漁獲量")


def run(request: Request) -> Outcome:
    return outcome_of(advice_for(request))


def advice_for(request: Request) -> Advice:
    plan = Plan(**chosen(request.options, PLAN_OPTIONS))
    return advise(
        recruitment=recruitment_from(request),
        schedule=schedule_from(request),
        fit=request.fit(),
        # Those who turn the noise off want one deterministic path, unless they ask for replicates.
        bootstrap=request.bootstrap(only_if_asked=plan.noise == "none"),
        plan=plan,
        seed=request.seed(),
        progress=request.progress,
    )


def outcome_of(advice: Advice) -> Outcome:
    """All that `project` shows."""
    stocking = advice.recruitment.pairs.stocking
    summaries = [
        *tables.choices_table(advice),
        tables.status_table(advice),
        *tables.scenario_tables(advice),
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
    quota, plan, F = [], advice.plan, advice.runs.F[:, step].mean()
    if plan.share_left_uncaught and advice.years[step] not in (plan.catch_by_year or ()):
        label = Text("Quota, before any is left uncaught", "獲り残しを引く前の漁獲枠")
        quota = [Figure("quota", label, advice.abc / (1 - plan.share_left_uncaught))]
    return [
        Figure("ABC_year", terms.ABC_YEAR, advice.years[step]),
        Figure("ABC", abc, advice.abc),
        Figure("ABC_lower", interval + ENDS["lower"], catch.lower[step]),
        Figure("ABC_upper", interval + ENDS["upper"], catch.upper[step]),
        *quota,
        Figure("F", Text("Mean F of the ABC year", "ABC 算定年の F"), F),
        Figure("goal_year", Text("Goal year", "目標年"), advice.years[goal]),
        *figures_of(above_target=advice.above_target[goal], above_limit=advice.above_limit[goal]),
    ]


def _basis(advice: Advice) -> list[Figure]:
    levels, future, found = advice.levels, advice.future, advice.msy
    starts = Text("Bootstrap replicates used", "初期値に使った再標本の数")
    rule = Figure("beta", Text("β of the control rule", "漁獲管理規則の β"), advice.plan.beta)
    if advice.constant_F is not None:
        rule = Figure("constant_F", Text("Constant F", "一定の F"), advice.constant_F)
    return [
        rule,
        *figures_of(Fmsy=levels.Fmsy, Fcurrent=future.schedules[-1].current_F),
        *figures_of(target=levels.target, limit=levels.limit, ban=levels.ban),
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


ANALYSIS = Analysis(
    command="project",
    title=Text("Projection and ABC", "将来予測と ABC"),
    help=Text(
        "Project the VPA under Japan's control rule or a constant F, and give the ABC, the "
        "probability of reaching the target and the Kobe status.",
        "漁獲管理規則または一定の F で将来予測を行い、ABC、目標達成確率、神戸プロットを求めます。",
    ),
    result_sheet="ProjectionResult",
    further_inputs=(RELEASE,),
    inherits=("msy", "recruit", "per_recruit"),
    options=OPTIONS["project"],
    functions=(
        CellFunction(
            "VPA_ABC",
            Text("The allowable biological catch.", "生物学的許容漁獲量（ABC）を返します。")
            + terms.UNIT_OF_WEIGHTS,
            "ABC",
            ("beta", "constant_f"),
        ),
        CellFunction(
            "VPA_PROJECT",
            Text(
                "Projected spawning biomass, catch and probability above target, by year.",
                "将来の親魚量、漁獲量、目標を上回る確率を年別に返します。",
            )
            + terms.UNIT_OF_WEIGHTS,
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
