"""The catch, the pressure of fishing and the success of spawning, year by year."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.text import Text
from xlvpa.core.units import labelled
from xlvpa.methods.advice.recruitment.pairs import Pairs, pairs_of
from xlvpa.methods.advice.vpa_schedule import each_year
from xlvpa.vpa.results import Fit, catch_in_weight


@dataclass(frozen=True, eq=False)
class Yearly:
    """A value for each year of a fit; NaN where the data give none."""

    key: str
    title: Text
    values: Floats
    unit: Text | None = None

    @property
    def label(self) -> Text:
        return labelled(self.title, self.unit)


def fishery(fit: Fit, pairs: Pairs | None = None) -> dict[str, Yearly]:
    """Those that the stock has the data for. `pairs` may have released fish taken out."""
    units, landed = fit.settings.units, catch_in_weight(fit)
    rate = landed / np.where(fit.biomass > 0, fit.biomass, np.nan)
    wild = Text(", wild fish", "（天然魚）") if pairs and pairs.stocking else ""
    success = _recruits_per_spawner(fit, pairs)
    every = (
        Yearly("catch_N", terms.CATCH_IN_NUMBERS, np.nansum(fit.catch, axis=0), units.numbers),
        Yearly("catch", terms.CATCH_IN_WEIGHT, landed, units.biomass),
        Yearly("exploitation", terms.EXPLOITATION_RATE, rate),
        Yearly("F", terms.HIGHEST_F, np.nanmax(fit.F, axis=0)),
        Yearly("percent_SPR", Text.of("%SPR"), _percent_spr(fit)),
        Yearly("RPS", terms.RECRUITS_PER_SPAWNER + wild, success, units.recruits_per_spawner),
    )
    return {one.key: one for one in every if not np.isnan(one.values).all()}


def _percent_spr(fit: Fit) -> Floats:
    """What each year's F at age would leave of a cohort's spawning, with that year's biology."""
    values = each_year(fit, lambda fished: fished.percent_spr(fished.current_F))
    return np.where(fit.converged & (fit.ssb > 0), values, np.nan)


def _recruits_per_spawner(fit: Fit, pairs: Pairs | None) -> Floats:
    """By the year of spawning."""
    values = np.full(len(fit.years), np.nan)
    with suppress(XlvpaError):
        pairs = (pairs or pairs_of(fit)).with_left_out
        values[pairs.years - pairs.lag - fit.years[0]] = pairs.recruits / pairs.spawners
    return values
