"""The catch, spawning biomass and recruits that a constant F leads to."""

from collections.abc import Callable

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.methods.advice.recruitment.variation import Variation
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.vpa.results import Progress

#: Gives the long-run catch, spawning biomass and recruits, as rows, for each F.
LongRun = Callable[[Floats], Floats]

RUNS, _GENERATIONS, _MOST_YEARS = 1000, 20, 400
#: So many cohorts go forward at once, which the processor's cache can hold.
_BATCH_CELLS = 200_000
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

    Under a constant F, the share of a cohort that reaches each age is the same in every run. So
    a cohort is only kept as it was first counted, and several values of F go forward together.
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
        self.start = np.outer(
            schedule.survivors(0), self.curves.recruits(self.unfished, np.ones(RUNS))
        )
        self.ages, self.first_ages = _ages_in_rows(len(schedule.M), years)
        self.shares = np.full(RUNS, 1 / RUNS)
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
        schedule, curves, years = self.schedule, self.curves, len(self.factors)
        count, alive = len(schedule.M), self._alive(F)
        spawning, caught, surviving = (
            per_fish.take(self.ages, axis=1) * alive
            for per_fish in (schedule.spawning(F), schedule.caught(F), schedule.survival(F))
        )
        # With no lag, a year's recruits follow from the older spawners and from their own weight.
        counted = spawning if self.lag else spawning * (self.ages > 0)
        young = schedule.spawning(F)[:, :1] if schedule.spawning_weight[0] else None
        # By F, row and run, with each row in one piece of memory.
        cohorts = np.zeros((count + 1, len(F), RUNS)).swapaxes(0, 1)
        cohorts[:, :-1] = self.start

        def total(per_fish: Floats, year: int, rows: slice = slice(None)) -> Floats:
            return (per_fish[:, year, None, rows] @ cohorts[:, rows])[:, 0]

        parents = [self.unfished] * (self.lag - 1) + [total(counted, 0)]
        first_averaged, means = years * 3 // 4, np.zeros_like(alive)
        for year in range(1, years):
            row = -year % count
            if schedule.plus_group and count > 1:
                this_and_elders = slice(row, None, count - row)
                cohorts[:, -1] = total(surviving, year - 1, this_and_elders)
            if self.lag:
                cohorts[:, row] = curves.recruits(parents.pop(0), self.factors[year])
                parents.append(total(counted, year))
            else:
                cohorts[:, row] = curves.recruits(total(counted, year), self.factors[year], young)
            if year >= first_averaged:
                means[:, year] = cohorts @ self.shares
        sums = [(means * one).sum(axis=(1, 2)) for one in (caught, spawning, self.ages == 0)]
        return np.array(sums) / (years - first_averaged)

    def _alive(self, F: Floats) -> Floats:
        """By F, year and row, the share that is left of the fish as they were first counted."""
        Z = self.schedule.at_age(F) + self.schedule.M
        Z_before = np.cumsum(Z, axis=1) - Z
        return np.exp(Z_before.take(self.first_ages, axis=1) - Z_before.take(self.ages, axis=1))


def _ages_in_rows(count: int, years: int) -> tuple[Integers, Integers]:
    """By year and row, the age of the fish there and that at which they were first counted.

    A cohort keeps its row until it is past the oldest age, when the new recruits take it. The last
    row is for the elders, who have stayed on in a plus group, and is counted anew each year.
    """
    year, elders = np.arange(years)[:, None], np.full(years, count - 1)
    ages = (np.arange(count) + year) % count
    return np.c_[ages, elders], np.c_[np.maximum(ages - year, 0), elders]
