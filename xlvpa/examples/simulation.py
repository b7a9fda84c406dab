"""What the invented stocks are simulated with."""

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.advice.projection.runs import Start, simulate
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.schedule import Schedule


def numbers_at_age(schedule: Schedule, curve: RecruitCurve, F: Floats, shocks: Floats) -> Floats:
    """By age and year, from the equilibrium at the first F. `shocks` multiply the recruits."""
    numbers = []

    def fish(step: int, _ssb: Floats, N: Floats) -> float:
        numbers.append(N[0].copy())
        return F[step]

    ssb = curve.equilibrium_spawners(schedule.spr(F[0]))
    start = Start((schedule.survivors(F[0]) * curve(ssb))[None], np.full((1, 1), ssb))
    list(simulate([schedule] * len(F), curve, start, shocks[:, None], fish))
    return np.array(numbers).T


def noise(seed: int, sd: float, count: int) -> Floats:
    # Unlike default_rng, RandomState gives the same numbers in every version of numpy.
    return np.exp(np.random.RandomState(seed).normal(-(sd**2) / 2, sd, count))
