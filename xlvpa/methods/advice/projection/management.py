"""Each year's F in a projection: the rule's, or that which takes a fixed or limited catch."""

from collections.abc import Callable, Iterator

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.methods.advice.options import LARGEST_F
from xlvpa.methods.advice.projection.future import Future
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.methods.advice.projection.runs import Runs, simulate
from xlvpa.methods.advice.schedule import Schedule

#: Gives F from the year and the spawning biomass of each run.
Rule = Callable[[int, Floats], Floats | float]
_MOST_SECANT_STEPS = 100


def manage(future: Future, plan: Plan, rule: Rule, selectivity: Floats) -> Iterator[Runs]:
    """Each year when the rule sets F from the ABC year on, within the plan's terms on the catch."""
    schedules = future.fished_with(selectivity)
    fishery = _Fishery(future, plan, rule, schedules)
    curves = future.variation.curves(len(future.start.N))
    years = simulate(schedules, curves, future.start, future.shocks, fishery, future.added)
    try:
        for _ in schedules:
            with np.errstate(over="raise"):
                year = next(years)
            yield year
    except FloatingPointError:
        raise EstimationError.saying(
            "The projected stock grows without end. Use model = hockey_stick.",
            "予測した資源量が無限に増加します。「再生産曲線（model）= ホッケー・スティック」"
            "を使ってください。",
        ) from None


class _Fishery:
    """Sets F year after year, and remembers each run's last catch and the quota carried over."""

    def __init__(self, future: Future, plan: Plan, rule: Rule, schedules: list[Schedule]) -> None:
        self.future, self.plan, self.rule, self.schedules = future, plan, rule, schedules
        self.last_catch = np.full(len(future.start.N), future.last_catch)
        self.carried: Floats | float = 0.0

    def __call__(self, step: int, ssb: Floats, N: Floats) -> Floats | float:
        plan, schedule = self.plan, self.schedules[step]
        year, managed = self.future.first_year + step, step - self.future.abc_step
        F = self.future.interim_F if managed < 0 else self.rule(year, ssb)
        fixed = (plan.catch_by_year or {}).get(year, plan.interim_catch if managed < 0 else None)
        if fixed is None and not (plan.catch_change or plan.share_left_uncaught):
            return F
        F = np.broadcast_to(F, ssb.shape).copy()
        catch = wanted = _catch(schedule, N, F)
        if fixed is not None:
            wanted, self.carried = np.full(len(N), fixed), 0.0
        elif managed >= 0:
            wanted = self._within_terms(catch, managed)
        changed = wanted != catch
        F[changed] = _F_taking(wanted[changed], schedule, N[changed])
        self.last_catch = _catch(schedule, N, F)
        return F

    def _within_terms(self, quota: Floats, years_managed: int) -> Floats:
        plan = self.plan
        if plan.share_left_uncaught:
            catch = (quota + self.carried) * (1 - plan.share_left_uncaught)
            self.carried = np.clip(quota - catch, 0, (plan.most_carried_share or 0) * quota)
            return catch
        if not plan.catch_change or years_managed >= (plan.catch_change_years or np.inf):
            return quota
        lowest, highest = (ratio * self.last_catch for ratio in plan.catch_change)
        # Any multiple of a closed year's catch would keep the fishery closed for ever.
        return np.clip(quota, lowest, np.where(self.last_catch > 0, highest, np.inf))


def _catch(schedule: Schedule, N: Floats, F: Floats) -> Floats:
    return np.einsum("ra,ra->r", N, schedule.caught(F))


def _F_taking(wanted: Floats, schedule: Schedule, N: Floats) -> Floats:
    """The catch is concave in F, so secants from 0 climb to the answer, or to LARGEST_F."""
    before, caught_before = np.zeros((2, len(N)))
    F = np.full(len(N), 1e-12)
    for _ in range(_MOST_SECANT_STEPS):
        caught = _catch(schedule, N, F)
        short = (caught < wanted * (1 - 1e-12)) & (F < LARGEST_F)
        if not short.any():
            break
        gained = np.maximum(caught - caught_before, 1e-100)
        step = np.where(short, (wanted - caught) * (F - before) / gained, 0)
        before, caught_before, F = F, caught, np.minimum(F + step, LARGEST_F)
    return np.where(wanted > 0, F, 0.0)
