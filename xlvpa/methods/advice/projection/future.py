"""Where a projection of a VPA starts, and all in it that does not depend on the management."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.methods.advice.projection.runs import Runs, Start, recruit_shocks, simulate
from xlvpa.methods.advice.recruitment.fit import Recruitment
from xlvpa.methods.advice.schedule import LARGEST_F, Schedule
from xlvpa.methods.numerics.search import falling_root
from xlvpa.vpa.results import Bootstrap, Fit


@dataclass(frozen=True, eq=False, kw_only=True)
class Future:
    recruitment: Recruitment
    #: One for each year.
    schedules: tuple[Schedule, ...]
    start: Start
    #: How many bootstrap replicates the runs start from; 0 if they start from the fit.
    replicates: int
    shocks: Floats
    #: The years before this one are fished at `interim_F`, or to take `interim_catch`.
    abc_step: int
    interim_F: Floats
    interim_catch: float | None

    def under(self, rule: Callable[[Floats], Floats | float], years: int | None = None) -> Runs:
        """The runs when, from the ABC year on, F is this function of spawning biomass."""

        def fish(step: int, ssb: Floats, N: Floats) -> Floats | float:
            if step >= self.abc_step:
                return rule(ssb)
            if self.interim_catch is None:
                return self.interim_F
            return _F_taking(self.interim_catch, self.schedules[step], N)

        curve = self.recruitment.curve
        try:
            with np.errstate(over="raise"):
                return simulate(self.schedules[:years], curve, self.start, self.shocks, fish)
        except FloatingPointError:
            raise EstimationError(
                Text(
                    "The projected stock grows without end. Use model = hockey_stick.",
                    "予測した資源量が無限に増加します。model = hockey_stick を使ってください。",
                )
            ) from None


def future_of(
    fit: Fit,
    bootstrap: Bootstrap | None,
    plan: Plan,
    schedule: Schedule,
    recruitment: Recruitment,
    seed: int,
) -> Future:
    first_year = int(fit.years[-1]) + 1
    N, ssb, mean_F = fit.next_N[None], fit.ssb[None], fit.mean_F[None]
    if bootstrap is not None:
        kept = np.flatnonzero(bootstrap.converged)[: plan.runs]
        N, ssb, mean_F = bootstrap.next_N[kept], bootstrap.ssb[kept], bootstrap.mean_F[kept]
    rows = np.arange(plan.runs) % len(N)
    # A replicate with more fish took the same catches, so its current F is lower.
    recent = slice(-schedule.f_years, None)
    usual = fit.mean_F[recent].sum()
    effort = mean_F[:, recent].sum(axis=1) / usual if usual else np.ones(len(N))
    gap = first_year - int(recruitment.pairs.years[-1])
    return Future(
        recruitment=recruitment,
        schedules=(_first_year(fit, schedule), *[schedule] * (plan.years - 1)),
        start=Start(N[rows, : len(schedule.M)], ssb[rows, ssb.shape[1] - recruitment.pairs.lag :]),
        replicates=0 if bootstrap is None else len(N),
        shocks=recruit_shocks(recruitment, plan.noise, plan.years, plan.runs, seed, gap),
        abc_step=_abc_step(plan, first_year),
        interim_F=schedule.current_F * effort[rows],
        interim_catch=plan.interim_catch,
    )


def _first_year(fit: Fit, schedule: Schedule) -> Schedule:
    """A last year with indices alone keeps the biology that those indices were fitted with."""
    if len(fit.stock.years) == len(fit.years):
        return schedule
    tables = {name: getattr(fit.stock, name) for name in ("M", "weight", "maturity")}
    catch_weight = fit.stock.catch_weight
    tables["catch_weight"] = tables["weight"] if catch_weight is None else catch_weight
    return replace(schedule, **{name: t[: len(schedule.M), -1] for name, t in tables.items()})


def _abc_step(plan: Plan, first_year: int) -> int:
    step = 1 if plan.abc_year is None else plan.abc_year - first_year
    if not 0 <= step < plan.years:
        last = first_year + plan.years - 1
        raise InputError(
            Text(
                f"abc_year is {plan.abc_year}. Give a projected year, from {first_year} to {last}.",
                f"abc_year が {plan.abc_year} です。予測期間内（{first_year}〜{last}年）の年を"
                "指定してください。",
            )
        )
    return step


def _F_taking(catch: float, schedule: Schedule, N: Floats) -> Floats | float:
    if catch == 0:
        return 0.0
    return falling_root(lambda F: catch - (N * schedule.caught(F)).sum(axis=1), 0, LARGEST_F)
