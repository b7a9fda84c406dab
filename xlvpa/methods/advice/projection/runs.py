"""Many runs of a stock forward in time, side by side."""

from collections import deque
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import partial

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
    """Each array is by run and year. The catch is a weight."""

    ssb: Floats
    biomass: Floats
    recruits: Floats
    F: Floats
    catch: Floats


def simulate(
    schedules: Sequence[Schedule],
    curve: RecruitCurve | SharedCurves,
    start: Start,
    shocks: Floats,
    fish: Fishing,
    added: float = 0.0,
) -> Runs:
    """A year for each schedule. `shocks` multiply the curve, by year and run, before `added`."""
    N = start.N.copy()
    parents = deque(start.past_ssb.T)
    ssb, biomass, recruits, F, catch = np.empty((5, len(schedules), len(N)))
    for step, schedule in enumerate(schedules):
        born = added + curve.recruits(parents.popleft(), shocks[step]) if parents else None
        year = _Year(N, schedule, born, partial(_own_recruits, curve, shocks[step], added))
        waits = np.any(schedule.f_before_spawning)
        ssb[step], N = year.at(_agreeing_F(year, fish, step) if waits else 0.0)
        recruits[step], biomass[step] = N[:, 0], N @ schedule.weight
        if start.past_ssb.size:
            parents.append(ssb[step])
        F[step] = fishing = fish(step, ssb[step], N)
        # Most runs share an F, so the exponentials are taken once for each distinct value.
        values, rows = np.unique(np.atleast_1d(fishing), return_inverse=True)
        catch[step] = np.einsum("ra,ra->r", N, schedule.caught(values).take(rows, axis=0))
        N = _a_year_older(N * schedule.survival(values).take(rows, axis=0), schedule.plus_group)
    return Runs(ssb.T, biomass.T, recruits.T, F.T, catch.T)


@dataclass(frozen=True, eq=False)
class _Year:
    """A year whose spawning, and with no lag its recruits, may depend on its F."""

    N: Floats
    schedule: Schedule
    #: The recruits of earlier spawners, if there is a lag.
    born: Floats | None
    own_recruits: Callable[[Floats, Floats], Floats]

    def at(self, F: Floats | float) -> tuple[Floats, Floats]:
        """Spawning biomass, and `N`, whose recruits it fills in."""
        spawning, N = self.schedule.spawning(F), self.N
        older = N[:, 1:] @ spawning[1:] if spawning.ndim == 1 else (N * spawning)[:, 1:].sum(axis=1)
        born = self.own_recruits(older, spawning[..., 0]) if self.born is None else self.born
        N[:, 0] = np.where(np.isnan(N[:, 0]), born, N[:, 0])
        return older + spawning[..., 0] * N[:, 0], N


def _own_recruits(
    curve: RecruitCurve | SharedCurves, shocks: Floats, added: float, older: Floats, weight: Floats
) -> Floats:
    return added + curve.recruits(older + added * weight, shocks, weight)


def _agreeing_F(year: _Year, fish: Fishing, step: int) -> Floats:
    """The F that is set for the spawning biomass which it leaves, by secants within a bracket."""
    F, low, before, gap_before = np.zeros((4, len(year.N)))
    high = F + np.inf
    for _ in range(_MOST_STEPS):
        # A trial must leave no trace in the recruits, or in what the fishery remembers.
        gap = copy(fish)(step, *replace(year, N=year.N.copy()).at(F)) - F
        done = np.minimum(np.abs(gap), high - low) < _CLOSE
        if done.all():
            break
        low, high = np.where(gap > 0, F, low), np.where(gap > 0, high, F)
        slope = (gap - gap_before) / np.where(before == F, np.inf, F - before)
        trial = F - gap / np.minimum(slope, -1)
        trial = np.where((low < trial) & (trial < high), trial, (low + high) / 2)
        before, gap_before, F = F, gap, np.where(done, F, trial)
    return F


def _a_year_older(survivors: Floats, plus_group: bool) -> Floats:
    N = np.empty_like(survivors)
    N[:, 0] = np.nan
    N[:, 1:] = survivors[:, :-1]
    if plus_group:
        N[:, -1] += survivors[:, -1]
    return N
