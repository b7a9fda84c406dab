"""Many runs of a stock forward in time, side by side."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.advice.recruitment.curve import RecruitCurve, SharedCurves
from xlvpa.methods.advice.schedule import Schedule

#: Gives F, one for all runs or one for each, from the step, spawning biomass and numbers at age.
Fishing = Callable[[int, Floats, Floats], Floats | float]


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
        spawning = schedule.spawning_weight
        older = N[:, 1:] @ spawning[1:]
        if parents:
            born = added + curve.recruits(parents.popleft(), shocks[step])
        else:
            born = added + curve.recruits(older + added * spawning[0], shocks[step], spawning[0])
        N[:, 0] = recruits[step] = np.where(np.isnan(N[:, 0]), born, N[:, 0])
        ssb[step] = older + spawning[0] * N[:, 0]
        biomass[step] = N @ schedule.weight
        if start.past_ssb.size:
            parents.append(ssb[step])
        F[step] = fishing = fish(step, ssb[step], N)
        # Most runs share an F, so the exponentials are taken once for each distinct value.
        values, rows = np.unique(np.atleast_1d(fishing), return_inverse=True)
        catch[step] = np.einsum("ra,ra->r", N, schedule.caught(values).take(rows, axis=0))
        N = _a_year_older(N * schedule.survival(values).take(rows, axis=0), schedule.plus_group)
    return Runs(ssb.T, biomass.T, recruits.T, F.T, catch.T)


def _a_year_older(survivors: Floats, plus_group: bool) -> Floats:
    N = np.empty_like(survivors)
    N[:, 0] = np.nan
    N[:, 1:] = survivors[:, :-1]
    if plus_group:
        N[:, -1] += survivors[:, -1]
    return N
