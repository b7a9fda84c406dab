"""Where the stock and its fishing stand against their reference points, year by year."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.text import Text
from xlvpa.methods.advice.per_recruit import f_at_spr
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.methods.advice.vpa_schedule import each_year, schedule_of
from xlvpa.vpa.results import Bootstrap, Fit

ZONES = {
    "green": Text(
        "Spawning biomass is at or above the target, and F is at or below Fmsy",
        "親魚量は目標以上、漁獲圧は Fmsy 以下",
    ),
    "orange": Text(
        "Spawning biomass is at or above the target, but F is above Fmsy",
        "親魚量は目標以上、漁獲圧は Fmsy を上回る",
    ),
    "yellow": Text(
        "Spawning biomass is below the target, but F is at or below Fmsy",
        "親魚量は目標を下回り、漁獲圧は Fmsy 以下",
    ),
    "red": Text(
        "Spawning biomass is below the target, and F is above Fmsy",
        "親魚量は目標を下回り、漁獲圧は Fmsy を上回る",
    ),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Kobe:
    years: Integers
    ssb_ratio: Floats
    #: Each year's F over the F that, with that year's selectivity, leaves the %SPR of Fmsy.
    #: NaN where no F does.
    F_ratio: Floats
    #: The last year's key in ZONES; None if its F ratio is NaN.
    zone: str | None
    #: The last year of each bootstrap replicate that converged; empty without a bootstrap.
    replicate_ssb_ratio: Floats
    replicate_F_ratio: Floats
    #: The share of those replicates in each of ZONES; empty without a bootstrap.
    probabilities: dict[str, float]


def kobe(
    fit: Fit, schedule: Schedule, Fmsy: float, target: float, bootstrap: Bootstrap | None = None
) -> Kobe:
    share = float(schedule.percent_spr(Fmsy)) / 100
    ssb_ratio = fit.ssb / target
    F_ratio = each_year(fit, lambda fished: _F_ratios(fished, share))
    cloud = np.empty((2, 0))
    if bootstrap is not None:
        kept = bootstrap.converged
        # Only the biology is wanted. Every year is averaged, in case the last had no catch.
        last = schedule_of(fit, f_years=len(fit.years))
        fished = replace(last, selectivity=np.nan_to_num(bootstrap.last_F[kept, : len(last.M)]))
        cloud = np.array([bootstrap.ssb[kept, -1] / target, _F_ratios(fished, share)])
    zones = [zone for zone in map(_zone, *cloud.tolist()) if zone]
    return Kobe(
        years=fit.years,
        ssb_ratio=ssb_ratio,
        F_ratio=F_ratio,
        zone=_zone(ssb_ratio[-1], F_ratio[-1]),
        replicate_ssb_ratio=cloud[0],
        replicate_F_ratio=cloud[1],
        probabilities={zone: zones.count(zone) / len(zones) for zone in ZONES if zones},
    )


def equivalent_F(schedule: Schedule, share: float) -> Floats:
    """The F that leaves this share of the unfished SPR, or NaN."""
    unfished = schedule.spr(0)
    return f_at_spr(schedule, np.where(unfished > 0, unfished * share, np.nan))


def _F_ratios(fished: Schedule, share: float) -> Floats:
    """The ratio for each row of F at age, which `fished` holds as its selectivity."""
    most = fished.selectivity.max(axis=1)
    selectivity = fished.selectivity / np.where(most > 0, most, np.nan)[:, None]
    return np.where(
        most > 0, most / equivalent_F(replace(fished, selectivity=selectivity), share), 0.0
    )


def _zone(ssb_ratio: float, F_ratio: float) -> str | None:
    if math.isnan(F_ratio):
        return None
    return list(ZONES)[2 * int(ssb_ratio < 1) + int(F_ratio > 1)]
