"""The runs of a projection, summed up by year."""

import math
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.methods.advice.levels import Levels
from xlvpa.methods.advice.projection.runs import Runs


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


@dataclass(frozen=True, eq=False)
class Scenario:
    """One way to fish, by projected year: two probabilities and two means."""

    #: None if it is not one of the values of beta compared.
    beta: float | None
    above_target: Floats
    above_limit: Floats
    ssb: Floats
    catch: Floats

    @staticmethod
    def of(runs: Runs, levels: Levels, beta: float | None = None) -> "Scenario":
        target, limit = (
            np.where(math.isnan(level), np.nan, (runs.ssb > level).mean(axis=0))
            for level in (levels.target, levels.limit)
        )
        return Scenario(beta, target, limit, runs.ssb.mean(axis=0), runs.catch.mean(axis=0))


@dataclass(frozen=True, eq=False, kw_only=True)
class Status:
    """The stock and its fishing by year, past and projected."""

    years: Integers
    biomass: Floats
    ssb: Floats
    catch: Floats
    F: Floats
    #: NaN where there is no Fmsy.
    F_ratio: Floats
    exploitation: Floats
