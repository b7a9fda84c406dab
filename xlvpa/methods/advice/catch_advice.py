"""Catch advice: a VPA projected under a plan, with its ABC and the odds of reaching the target."""

import math
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.text import Text
from xlvpa.methods.advice.kobe import Kobe, equivalent_F, kobe
from xlvpa.methods.advice.levels import Levels, basis_of
from xlvpa.methods.advice.msy import Msy
from xlvpa.methods.advice.projection.cautions import projection_cautions
from xlvpa.methods.advice.projection.future import Future
from xlvpa.methods.advice.projection.management import Rule, manage
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.methods.advice.projection.runs import Runs
from xlvpa.methods.advice.projection.summaries import Choice, Scenario, Status
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import pairs_of
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.methods.advice.vpa_schedule import schedule_of
from xlvpa.vpa.replicates.resampling import new_seed
from xlvpa.vpa.results import Bootstrap, Fit, Progress, Spread, catch_in_weight, spread_of

F_DEFINITION = Text(
    "F is that of the most fished age. F / Fmsy is F over the F that, with that year's selectivity "
    "and biology, leaves the same %SPR as Fmsy. The exploitation rate is catch over biomass.",
    "F は最も強く漁獲される年齢の値です。F / Fmsy は、その年の選択率と生物特性のもとで Fmsy と"
    "同じ %SPR になる F に対する比です。漁獲割合は 漁獲量 / 資源量 です。",
)
#: A rule is judged this many years after it starts.
_YEARS_TO_GOAL = 10
_BETAS_COMPARED = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5)


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """A projection and all that follows from it. Weights are in the unit of the fit's biomass.

    `abc` is the advice. `status`, `scenarios` and `release_scenarios` are the tables of a report.

    Attributes:
        fit: The VPA.
        plan: The management.
        seed: That which repeats the runs.
        future: The start, the recruitment and the biology, which every scenario shares.
        msy: An `Msy`, with the yield curve; None if there is none, which `warnings` explains.
        kobe: `ssb_ratio` and `F_ratio` by past year, and the `zone`; None without a target.
        levels: The `Fmsy`, `target`, `limit` and `ban` in force, and `rule(ssb, beta)`.
        at_msy: The `Schedule` with the selectivity of Fmsy.
        constant_F: The F used; None under the control rule.
        selectivity: By age, from the ABC year on.
        runs: `ssb`, `biomass`, `recruits`, `F` and `catch`, each by run and year.
        warnings: What limits trust in it.
    """

    fit: Fit
    plan: Plan
    seed: int
    future: Future
    msy: Msy | None
    kobe: Kobe | None
    levels: Levels
    at_msy: Schedule
    constant_F: float | None
    selectivity: Floats
    runs: Runs
    warnings: tuple[Text, ...]

    @property
    def recruitment(self) -> Recruitment:
        return self.future.recruitment

    @property
    def years(self) -> Integers:
        return self.future.first_year + np.arange(self.plan.years)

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

    @cached_property
    def _planned(self) -> Scenario:
        """The plan itself, summed up by year."""
        return Scenario.of(self.runs.by_year(), self.levels, self.plan.beta)

    @property
    def above_target(self) -> Floats:
        """By year, the share of runs with spawning biomass above the target."""
        return self._planned.above_target

    @property
    def above_limit(self) -> Floats:
        return self._planned.above_limit

    def band(self, values: Floats) -> Spread:
        """Summarise an array of `runs`, such as `self.runs.ssb`, with the VPA's interval."""
        return spread_of(values, self.fit.settings.interval)

    @cached_property
    def _by_beta(self) -> dict[float, Scenario]:
        betas = {*_BETAS_COMPARED, self.plan.beta} if self.constant_F is None else set()
        return {one: self._scenario(self.future.added, one) for one in sorted(betas, reverse=True)}

    @cached_property
    def scenarios(self) -> list[Scenario]:
        """The control rule at each beta, highest first, then current F, on the same recruitment."""
        plan, future = self.plan, self.future
        # Current F is free of the plan's terms, from the ABC year on.
        abc_year = self.years[self.abc_step]
        earlier = {year: c for year, c in (plan.catch_by_year or {}).items() if year < abc_year}
        free = Plan(interim_catch=plan.interim_catch, catch_by_year=earlier or None)
        years = manage(future, free, lambda *_: future.current_F, future.schedules[-1].selectivity)
        return [*self._by_beta.values(), Scenario.of(years, self.levels)]

    @cached_property
    def release_scenarios(self) -> dict[float, Scenario]:
        """The plan with no release, the recent one and its own, by the recruits added each year."""
        stocking = self.recruitment.pairs.stocking
        added = sorted({0.0, self.future.added, stocking.recent_stocked if stocking else 0.0})
        if len(added) == 1:
            return {}
        return {one: replace(self._scenario(one, self.plan.beta), beta=None) for one in added}

    @cached_property
    def status(self) -> Status:
        """The years of the VPA, then the means of those projected. See F_DEFINITION."""
        fit, runs, Fmsy = self.fit, self.runs, self.levels.Fmsy
        catch, F = catch_in_weight(fit), runs.F.mean(axis=0)
        # Every year after the ABC year is fished as the first of them is.
        schedules = self.future.fished_with(self.selectivity)[: self.abc_step + 2]
        share = float(self.at_msy.percent_spr(Fmsy)) / 100
        like_Fmsy = [equivalent_F(schedule, share) for schedule in schedules]
        past_ratio = self.kobe.F_ratio if self.kobe else np.full(len(fit.years), np.nan)
        ratio = F / np.pad(like_Fmsy, (0, len(F) - len(like_Fmsy)), mode="edge")
        biomass = np.append(fit.biomass, runs.biomass.mean(axis=0))
        catch = np.append(catch, runs.catch.mean(axis=0))
        return Status(
            years=np.append(fit.years, self.years),
            biomass=biomass,
            ssb=np.append(fit.ssb, runs.ssb.mean(axis=0)),
            catch=catch,
            F=np.append(np.nanmax(fit.F, axis=0), F),
            F_ratio=np.append(past_ratio, ratio),
            exploitation=catch / np.where(biomass > 0, biomass, np.nan),
        )

    def choices(self) -> list[Choice]:
        """The ABC, and the probabilities in the goal year, for each beta of `scenarios`."""
        abc, goal = self.abc_step, self.goal_step
        return [
            Choice(
                beta, *map(float, (one.catch[abc], one.above_target[goal], one.above_limit[goal]))
            )
            for beta, one in self._by_beta.items()
        ]

    def _scenario(self, added: float, beta: float) -> Scenario:
        if (added, beta) == (self.future.added, self.plan.beta):
            return self._planned
        rule = _rule(self.plan, self.levels, self.constant_F, beta)
        future = copy(self.future)
        future.added = added
        return Scenario.of(manage(future, self.plan, rule, self.selectivity), self.levels, beta)


def advise(
    fit: Fit,
    bootstrap: Bootstrap | None = None,
    plan: Plan | None = None,
    *,
    seed: int | None = None,
    recruitment: Recruitment | None = None,
    schedule: Schedule | None = None,
    progress: Progress | None = None,
) -> Advice:
    """Project a VPA, and give its ABC and Kobe status.

    Args:
        fit: A `Fit` with weights and maturity.
        bootstrap: Its `Bootstrap`, whose converged replicates the runs then start from.
        plan: A `Plan`; by default the control rule, on an MSY found by simulation.
        seed: Repeats the runs. Without it, the VPA's seed or a new one is used.
        recruitment: From `fit_recruitment`; by default a hockey stick fitted to `fit`.
        schedule: From `schedule_of`; by default that of `fit`.
        progress: Called with the work done and the work in all.
    Returns:
        An `Advice`.
    Source:
        Japan's harvest control rule, with the conventions of frasyr.
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/recruitment.xlsx"))
        >>> advice = toolbox.advise(fit, plan=toolbox.Plan(beta=0.7), seed=1)
        >>> int(advice.years[advice.abc_step]), advice.abc < advice.msy.MSY
        (2026, True)
    """
    plan = plan or Plan()
    seed = next(one for one in (seed, fit.settings.seed, new_seed()) if one is not None)
    recruitment = recruitment or fit_recruitment(pairs_of(fit))
    basis = basis_of(plan, schedule or schedule_of(fit), recruitment, progress)
    levels, (constant, fished) = basis.levels, basis.fishing_at(plan, "constant_f")
    selectivity = basis.at_msy.selectivity if constant is None else fished
    future = Future(fit, bootstrap, plan, basis, seed)
    years = manage(future, plan, _rule(plan, levels, constant, plan.beta), selectivity)
    runs = Runs.over(years, future.shocks.shape)
    cautions = projection_cautions(fit, plan, future, levels, runs)
    known = not math.isnan(levels.Fmsy + levels.target)
    return Advice(
        fit=fit,
        plan=plan,
        seed=seed,
        future=future,
        msy=basis.msy,
        kobe=kobe(fit, basis.at_msy, levels.Fmsy, levels.target, bootstrap) if known else None,
        levels=levels,
        at_msy=basis.at_msy,
        constant_F=constant,
        selectivity=selectivity,
        runs=runs,
        warnings=(*recruitment.warnings, *basis.warnings, *cautions),
    )


def _rule(plan: Plan, levels: Levels, constant: float | None, beta: float) -> Rule:
    if constant is not None:
        return lambda *_: constant
    return lambda year, ssb: levels.rule(ssb, (plan.beta_by_year or {}).get(year, beta))
