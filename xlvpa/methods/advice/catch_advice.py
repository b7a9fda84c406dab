"""Catch advice: a VPA projected under a plan, with its ABC and the odds of reaching the target."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.kobe import Kobe, kobe
from xlvpa.methods.advice.msy import Msy, msy
from xlvpa.methods.advice.per_recruit import named_f
from xlvpa.methods.advice.projection.future import Future, future_of
from xlvpa.methods.advice.projection.plan import Levels, Plan
from xlvpa.methods.advice.projection.runs import Runs
from xlvpa.methods.advice.recruitment.fit import Recruitment, fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.schedule import LARGEST_F, Schedule, schedule_of
from xlvpa.vpa.randomness import new_seed
from xlvpa.vpa.results import Bootstrap, Fit

#: A rule is judged this many years after it starts.
_YEARS_TO_GOAL = 10
_BETAS_COMPARED = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)


@dataclass(frozen=True, eq=False)
class Band:
    """A quantity by year, over the runs. The interval is that of the VPA's settings."""

    mean: Floats
    lower: Floats
    median: Floats
    upper: Floats


@dataclass(frozen=True)
class Choice:
    """What one value of beta leads to. The probabilities are for the goal year."""

    beta: float
    abc: float
    above_target: float
    above_limit: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    fit: Fit
    plan: Plan
    seed: int
    future: Future
    #: Each is None where it does not exist, which `warnings` explains.
    msy: Msy | None
    kobe: Kobe | None
    levels: Levels
    #: None under the control rule.
    constant_F: float | None
    runs: Runs
    warnings: tuple[Text, ...]

    @property
    def years(self) -> Integers:
        return self.fit.years[-1] + 1 + np.arange(self.plan.years)

    @property
    def abc_step(self) -> int:
        """The position of the ABC year in `years`."""
        return self.future.abc_step

    @property
    def goal_step(self) -> int:
        """The position in `years` of the tenth year after the ABC year, or of the last."""
        return min(self.abc_step + _YEARS_TO_GOAL, self.plan.years - 1)

    @property
    def abc(self) -> float:
        """The mean catch in weight of the ABC year."""
        return float(self.runs.catch[:, self.abc_step].mean())

    @property
    def above_target(self) -> Floats:
        """By year, the share of runs with spawning biomass above the target."""
        return _share_above(self.runs, self.levels.target)

    @property
    def above_limit(self) -> Floats:
        return _share_above(self.runs, self.levels.limit)

    def band(self, values: Floats) -> Band:
        """Summarise an array of `runs`, such as `self.runs.ssb`."""
        tail = (1 - self.fit.settings.interval) / 2
        return Band(values.mean(axis=0), *np.quantile(values, [tail, 0.5, 1 - tail], axis=0))

    def choices(self) -> list[Choice]:
        """The control rule with other values of beta, on the same recruitment."""
        if self.constant_F is not None:
            return []
        betas = sorted({*_BETAS_COMPARED, self.plan.beta}, reverse=True)
        return [self._choice(beta) for beta in betas]

    def _choice(self, beta: float) -> Choice:
        runs = self.future.under(lambda ssb: self.levels.rule(ssb, beta), self.goal_step + 1)
        target, limit = (_share_above(runs, x)[-1] for x in (self.levels.target, self.levels.limit))
        return Choice(beta, float(runs.catch[:, self.abc_step].mean()), float(target), float(limit))


def advise(
    fit: Fit,
    bootstrap: Bootstrap | None = None,
    plan: Plan | None = None,
    *,
    seed: int | None = None,
    recruitment: Recruitment | None = None,
    schedule: Schedule | None = None,
) -> Advice:
    """Project a VPA that has weights and maturity, and give its ABC and Kobe status.

    The runs start from `fit`, or from the converged replicates of its `bootstrap`. `plan` is a
    `Plan`, by default the control rule. `seed` repeats the runs; without it the VPA's seed or a new
    one is used. `recruitment` comes from `fit_recruitment` and `schedule` from `schedule_of`, by
    default those of `fit`.
    """
    plan = plan or Plan()
    _check_size(plan)
    seed = next(one for one in (seed, fit.settings.seed, new_seed()) if one is not None)
    recruitment = recruitment or fit_recruitment(pairs_of(fit))
    schedule = schedule or schedule_of(fit)
    yields, levels, warnings = _reference_points(plan, schedule, recruitment)
    constant = (
        levels.Fmsy
        if plan.constant_f == "Fmsy"
        else _number(plan.constant_f, schedule, recruitment)
    )
    future = future_of(fit, bootstrap, plan, schedule, recruitment, seed)
    runs = future.under(lambda ssb: levels.rule(ssb, plan.beta) if constant is None else constant)
    known = not math.isnan(levels.Fmsy + levels.target)
    advice = Advice(
        fit=fit,
        plan=plan,
        seed=seed,
        future=future,
        msy=yields,
        kobe=kobe(fit, schedule, levels.Fmsy, levels.target, bootstrap) if known else None,
        levels=levels,
        constant_F=constant,
        runs=runs,
        warnings=(),
    )
    return replace(advice, warnings=(*recruitment.warnings, *warnings, *_doubts(advice)))


def _share_above(runs: Runs, level: float) -> Floats:
    return np.where(math.isnan(level), np.nan, (runs.ssb > level).mean(axis=0))


def _number(F: float | str | None, schedule: Schedule, recruitment: Recruitment) -> float | None:
    return named_f(F, schedule, recruitment.pairs) if isinstance(F, str) else F


def _reference_points(
    plan: Plan, schedule: Schedule, recruitment: Recruitment
) -> tuple[Msy | None, Levels, list[Text]]:
    proxy = _number(plan.fmsy, schedule, recruitment)
    yields: Msy | None
    given = (proxy, plan.target, plan.limit, plan.ban)
    try:
        yields = msy(schedule, recruitment, method=plan.msy_method, noise=plan.noise, proxy=proxy)
    except EstimationError as error:
        needs_fmsy = plan.constant_f == "Fmsy" and proxy is None
        if needs_fmsy or (plan.constant_f is None and None in given):
            raise EstimationError(*error.problems, _WITHOUT_MSY) from None
        yields, warnings, found = None, [p.text for p in error.problems], [math.nan] * 4
    else:
        warnings = list(yields.warnings)
        found = [yields.Fmsy, yields.SSBmsy, yields.limit, yields.ban]
    levels = Levels(*(ours if own is None else own for own, ours in zip(given, found, strict=True)))
    if levels.ban > levels.limit:
        raise InputError(
            Text(
                f"The ban level, {levels.ban:.6g}, is above the limit level, {levels.limit:.6g}. "
                "Give a lower ban or a higher limit.",
                f"禁漁水準 {levels.ban:.6g} が限界管理基準値 {levels.limit:.6g} を上回っています。"
                "ban を下げるか limit を上げてください。",
            )
        )
    return yields, levels, warnings


def _check_size(plan: Plan) -> None:
    if plan.runs * plan.years > limits.PROJECTED_VALUES:
        raise InputError(
            Text(
                f"runs × years is {plan.runs * plan.years:,}. Keep it to "
                f"{limits.PROJECTED_VALUES:,} or less.",
                f"runs × years が {plan.runs * plan.years:,} です。"
                f"{limits.PROJECTED_VALUES:,} 以下にしてください。",
            )
        )


def _doubts(advice: Advice) -> list[Text]:
    doubts, levels = [], advice.levels
    short = (advice.runs.F[:, : advice.abc_step] >= LARGEST_F).any(axis=1).mean()
    if short and advice.plan.interim_catch is not None:
        doubts.append(
            Text(
                f"In {short:.1%} of the runs interim_catch is more than F = {LARGEST_F:g} can "
                "take, so less was caught. Its unit must be that of numbers × weight.",
                f"{short:.1%} の試行で interim_catch を F = {LARGEST_F:g} でも獲りきれず、漁獲量が"
                "少なくなっています。単位は 尾数 × 体重 に合わせてください。",
            )
        )
    if levels.limit > levels.target:
        doubts.append(
            Text(
                f"The limit level, {levels.limit:.6g}, is above the target, {levels.target:.6g}. "
                "Their unit must be that of numbers × weight.",
                f"限界管理基準値 {levels.limit:.6g} が目標管理基準値 {levels.target:.6g} を"
                "上回っています。単位は 尾数 × 体重 に合わせてください。",
            )
        )
    return doubts


_WITHOUT_MSY = Text(
    "To project all the same, give constant_f, or a proxy as fmsy. If there is no "
    "equilibrium, the control rule needs target, limit and ban too.",
    "それでも将来予測を行うには、一定の F を constant_f に、または Fmsy の代替値を fmsy に"
    "指定してください。平衡状態がない場合、漁獲管理規則には target・limit・ban も必要です。",
)
