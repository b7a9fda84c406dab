"""Where the stock and its fishing stand against their reference points, year by year."""

from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.text import Text
from xlvpa.methods.advice.per_recruit import f_at_spr
from xlvpa.methods.advice.schedule import Schedule, schedule_of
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
    F_ratio = np.array([_F_ratio(fit, int(year), share) for year in fit.years])
    cloud = np.empty((2, 0))
    if bootstrap is not None:
        kept = bootstrap.converged
        last_F = np.nan_to_num(bootstrap.last_F[kept])
        cloud = np.array([bootstrap.ssb[kept, -1] / target, _F_ratios(fit, last_F, share)])
    zones = [zone for zone in map(_zone, *cloud) if zone]
    return Kobe(
        years=fit.years,
        ssb_ratio=ssb_ratio,
        F_ratio=F_ratio,
        zone=_zone(ssb_ratio[-1], F_ratio[-1]),
        replicate_ssb_ratio=cloud[0],
        replicate_F_ratio=cloud[1],
        probabilities={zone: zones.count(zone) / len(zones) for zone in ZONES if zones},
    )


def equivalent_F(schedule: Schedule, share: float) -> float:
    """The F that leaves this share of the unfished SPR, or NaN."""
    return float(f_at_spr(schedule, schedule.spr(0) * share))


def _zone(ssb_ratio: float, F_ratio: float) -> str | None:
    if np.isnan(F_ratio):
        return None
    return list(ZONES)[2 * int(ssb_ratio < 1) + int(F_ratio > 1)]


def _F_ratio(fit: Fit, year: int, share: float) -> float:
    if not np.nansum(fit.F[:, year - fit.years[0]]):
        return 0.0
    that_year = schedule_of(fit, f_years=1, year=year)
    if not that_year.spawns:
        return np.nan
    return that_year.current_F / equivalent_F(that_year, share)


def _F_ratios(fit: Fit, last_F: Floats, share: float) -> Floats:
    """The last year's ratio for each row of F at age."""
    # Only the biology is wanted. Every year is averaged, in case the last had no catch.
    last = schedule_of(fit, f_years=len(fit.years))
    F = last_F[:, : len(last.M)]
    most = F.max(axis=1)
    each = replace(last, selectivity=F / np.where(most > 0, most, np.nan)[:, None])
    return np.where(most > 0, most / f_at_spr(each, each.spr(0) * share), 0.0)
