"""The runs of a projection, summed up by year."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.methods.advice.levels import Levels
from xlvpa.methods.advice.projection.runs import Runs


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
    def of(years: Iterable[Runs], levels: Levels, beta: float | None = None) -> "Scenario":
        rows = [
            (
                _share_above(one.ssb, levels.target),
                _share_above(one.ssb, levels.limit),
                one.ssb.mean(),
                one.catch.mean(),
            )
            for one in years
        ]
        return Scenario(beta, *np.array(rows).T)


def _share_above(ssb: Floats, level: float) -> float:
    return math.nan if math.isnan(level) else np.count_nonzero(ssb > level) / len(ssb)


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
