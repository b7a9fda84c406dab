"""The catch, spawning biomass and recruits that a constant F leads to."""

from collections.abc import Callable

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.advice.recruitment.variation import Variation
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.vpa.results import Progress

#: Gives the long-run catch, spawning biomass and recruits, as rows, for each F.
LongRun = Callable[[Floats], Floats]

RUNS, _GENERATIONS, _MOST_YEARS = 1000, 20, 400
#: So many numbers at age are moved at once, which the processor's cache can hold.
_BATCH_CELLS = 50_000
#: About how many values of F a search for MSY tries.
_USUAL_TRIALS = 130


def equilibrium(schedule: Schedule, variation: Variation) -> LongRun:
    def long_run(F: Floats) -> Floats:
        spr, total = schedule.spr(F), np.zeros((3, len(F)))
        for weight, part in variation.parts:
            ssb = part.curve.equilibrium_spawners(spr)
            recruits = part.curve(ssb)
            total += weight * np.array([recruits * schedule.ypr(F), ssb, recruits])
        return total

    return long_run


class Simulated:
    """Means over the last quarter of 20 generations, which start from the unfished stock.

    Under a constant F, survival and the catch of each fish are the same in every year and run.
    So several values of F go forward together, and only the mean numbers at age are kept.
    """

    def __init__(self, schedule: Schedule, variation: Variation, progress: Progress | None) -> None:
        self.schedule, self.progress, self.curves = schedule, progress, variation.curves(RUNS)
        self.lag = variation.parts[0][1].pairs.lag
        self.unfished = np.empty(RUNS)
        for curve, own in zip(self.curves.curves, self.curves.runs, strict=True):
            self.unfished[own] = curve.equilibrium_spawners(schedule.spr(0))
        spawners = schedule.survivors(0) * schedule.spawning_weight
        generation = np.average(schedule.ages, weights=spawners)
        years = min(round(_GENERATIONS * max(generation, 2)), _MOST_YEARS)
        # The same draws serve every F and every call, so the yield curve is smooth and repeatable.
        self.factors = variation.factors(years, RUNS, seed=0)
        self.known: dict[float, Floats] = {}

    def __call__(self, F: Floats) -> Floats:
        new = [one for one in F.tolist() if one not in self.known]
        size = max(_BATCH_CELLS // (RUNS * len(self.schedule.M)), 1)
        for first in range(0, len(new), size):
            batch = new[first : first + size]
            self.known.update(zip(batch, self._means(np.array(batch)).T, strict=True))
            if self.progress:
                self.progress(len(self.known), max(_USUAL_TRIALS, len(self.known) + 1))
        return np.array([self.known[one] for one in F.tolist()]).T

    def _means(self, F: Floats) -> Floats:
        schedule, years = self.schedule, len(self.factors)
        spawning, survival = schedule.spawning(F)[:, None], schedule.survival(F)[..., None]
        recruits = self.curves.recruits(self.unfished, np.ones(RUNS))
        # By F, age and run.
        N = np.tile(np.outer(schedule.survivors(0), recruits), (len(F), 1, 1))
        aged = np.empty_like(N)
        parents = [self.unfished] * (self.lag - 1) + [(spawning @ N)[:, 0]] if self.lag else []
        averaged, total = -(-years // 4), np.zeros(N.shape[:2])
        for year in range(1, years):
            np.multiply(N[:, :-1], survival[:, :-1], out=aged[:, 1:])
            if schedule.plus_group and len(schedule.M) > 1:
                aged[:, -1] += N[:, -1] * survival[:, -1]
            N, aged = aged, N
            if self.lag:
                N[:, 0] = self.curves.recruits(parents.pop(0), self.factors[year])
                parents.append((spawning @ N)[:, 0])
            else:
                older = (spawning[..., 1:] @ N[:, 1:])[:, 0]
                N[:, 0] = self.curves.recruits(older, self.factors[year], spawning[..., 0])
            if year >= years - averaged:
                total += N.sum(axis=2)
        mean = total / (averaged * RUNS)
        catch, ssb = ((mean * x).sum(axis=1) for x in (schedule.caught(F), spawning[:, 0]))
        return np.array([catch, ssb, mean[:, 0]])
