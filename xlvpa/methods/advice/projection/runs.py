"""Many runs of a stock forward in time, side by side."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, fields

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.advice.recruitment.curve import RecruitCurve, SharedCurves
from xlvpa.methods.advice.schedule import Schedule

#: Gives F, one for all runs or one for each, from the step, spawning biomass and numbers at age.
Fishing = Callable[[int, Floats, Floats], Floats | float]
_MOST_STEPS, _CLOSE = 80, 1e-10


@dataclass(frozen=True, eq=False)
class Start:
    """The stock at the start of the first year, with a row for each run."""

    #: By run and age. The youngest age is NaN if the curve is to supply it.
    N: Floats
    #: Spawning biomass of the years before, oldest first: as many as the recruit lag.
    past_ssb: Floats


@dataclass(frozen=True, eq=False)
class Runs:
    """Each array is by run and year, or by run for one year. The catch is a weight."""

    ssb: Floats
    biomass: Floats
    recruits: Floats
    F: Floats
    catch: Floats

    @staticmethod
    def over(years: Iterable["Runs"], shape: tuple[int, ...]) -> "Runs":
        """Single years put together. `shape` is the number of years and of runs."""
        whole = np.empty((len(fields(Runs)), *shape))
        for step, year in enumerate(years):
            whole[:, step] = tuple(vars(year).values())
        return Runs(*whole.swapaxes(1, 2))

    def by_year(self) -> Iterator["Runs"]:
        return map(Runs, *(values.T for values in vars(self).values()))


def simulate(
    schedules: Sequence[Schedule],
    curve: RecruitCurve | SharedCurves,
    start: Start,
    shocks: Floats,
    fish: Fishing,
    added: float = 0.0,
) -> Iterator[Runs]:
    """A year for each schedule. `shocks` multiply the curve, by year and run, before `added`.

    The years come one at a time, so that a scenario can be summed up without keeping its runs.
    """
    years, (runs, ages) = len(schedules), start.N.shape
    # A cohort keeps its row, the youngest first, so no fish is moved to make it a year older.
    cohorts = np.empty((years + ages, runs))
    cohorts[years:] = start.N.T
    past_ssb = deque(start.past_ssb.T)
    for step, schedule in enumerate(schedules):
        N = cohorts[years - step :][:ages].T
        given, parents = None if step else start.N[:, 0], past_ssb.popleft() if past_ssb else None
        year = _Year(N, schedule, given, curve, parents, shocks[step], added)
        waits = np.count_nonzero(schedule.f_before_spawning)
        ssb = year.spawn(_agreeing_F(year, fish, step) if waits else 0.0)
        if parents is not None:
            past_ssb.append(ssb)
        biomass, recruits = N @ schedule.weight, N[:, 0].copy()
        F = np.broadcast_to(fish(step, ssb, N), runs)
        yield Runs(ssb, biomass, recruits, F, _take_deaths(N, schedule, F))
        if schedule.plus_group and ages > 1:
            N[:, -2] += N[:, -1]


def _take_deaths(N: Floats, schedule: Schedule, F: Floats) -> Floats:
    """Leaves the year's survivors in `N`, and gives the catch."""
    # Most runs share the highest F, so only the others need exponentials of their own.
    shared = F.max()
    others = np.flatnonzero(shared != F)
    if len(others) > len(F) / 4:
        catch = np.einsum("ra,ra->r", N, schedule.caught(F))
        N *= schedule.survival(F)
        return catch
    own, catch = N.T.take(others, axis=1).T, N @ schedule.caught(shared)
    N *= schedule.survival(shared)
    if others.size:
        catch[others] = np.einsum("ra,ra->r", own, schedule.caught(F[others]))
        N[others] = own * schedule.survival(F[others])
    return catch


@dataclass(frozen=True, eq=False)
class _Year:
    """A year whose spawning, and with no lag its recruits, may depend on its F."""

    N: Floats
    schedule: Schedule
    #: The recruits, if they are known in any run; NaN in the others.
    given: Floats | None
    curve: RecruitCurve | SharedCurves
    #: The spawning biomass that its recruits come from, if there is a lag.
    parents: Floats | None
    shocks: Floats
    added: float

    def spawn(self, F: Floats | float) -> Floats:
        """Fills in the recruits of `N`, and gives the spawning biomass."""
        spawning, N = self.schedule.spawning(F), self.N
        young = spawning[..., 0]
        older = N[:, 1:] @ spawning[1:] if spawning.ndim == 1 else (N * spawning)[:, 1:].sum(axis=1)
        if self.parents is None:
            wild = self.curve.recruits(
                older + self.added * young, self.shocks, young if young.any() else None
            )
        else:
            wild = self.curve.recruits(self.parents, self.shocks)
        N[:, 0] = self.added + wild
        if self.given is not None:
            np.copyto(N[:, 0], self.given, where=~np.isnan(self.given))
        return older + young * N[:, 0]


def _agreeing_F(year: _Year, fish: Fishing, step: int) -> Floats:
    """The F that is set for the spawning biomass which it leaves, by secants within a bracket."""
    F, low, before, gap_before = np.zeros((4, len(year.N)))
    high = F + np.inf
    for _ in range(_MOST_STEPS):
        # A trial must leave no trace in what the fishery remembers.
        gap = copy(fish)(step, year.spawn(F), year.N) - F
        done = np.minimum(np.abs(gap), high - low) < _CLOSE
        if done.all():
            break
        low, high = np.where(gap > 0, F, low), np.where(gap > 0, high, F)
        slope = (gap - gap_before) / np.where(before == F, np.inf, F - before)
        trial = F - gap / np.minimum(slope, -1)
        trial = np.where((low < trial) & (trial < high), trial, (low + high) / 2)
        before, gap_before, F = F, gap, np.where(done, F, trial)
    return F
