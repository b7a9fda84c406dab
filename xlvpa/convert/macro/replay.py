"""What our engine gives when it reads the data as the macro would, or starts from its F."""

from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import baranov_f
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.results import Fit
from xlvpa.workbook.results.stored import OldResults


def as_read(new: Fit, years: int, *, zero_for_blank: bool) -> Stock:
    """The first years of the stock, perhaps with a blank ln CPUE taken for 0."""
    stock = new.stock
    indices = []
    for index in stock.indices:
        values = index.values[:years]
        values = np.nan_to_num(values) if zero_for_blank and index.logged else values
        variance = None if index.variance is None else index.variance[:years]
        indices.append(index.replace(values=values, variance=variance))
    return stock._without_last(len(stock.years) - years, indices)


def refit(new: Fit, stock: Stock, last_f: Floats | None = None) -> Fit | None:
    """Tuned as `new` was or, given the last year's F, back-calculated from it."""
    try:
        settings = replace(new.settings, index=())
        if last_f is not None:
            given = tuple(np.where(last_f > 0, last_f, np.nan))
            settings = replace(
                settings, last_year="given", terminal_f=given, terminal_exploitation=None
            )
        return fit(stock, settings)
    except XlvpaError:
        return None


def old_f(old: OldResults, new: Fit, year: int) -> list[Floats]:
    """A year's F as the old sheet prints it, and as its N implies; either may be rounded."""
    implied = baranov_f(new.catch[:, year], old.N.values[:, year], new.M[:, year])
    printed = np.where(np.isnan(old.F.values[:, year]), implied, old.F.values[:, year])
    return [printed, implied]


def reproduced_share(old: OldResults, replay: Fit | None) -> float:
    if replay is None:
        return 0.0
    known = np.isfinite(old.N.values[:, : len(replay.years)])
    return float(old.N.agrees(replay.N).sum() / max(known.sum(), 1))


def replay_of(old: OldResults, new: Fit, stock: Stock) -> Fit | None:
    """The VPA of these data that starts from the old sheet's own last-year F."""
    replays = []
    for F in old_f(old, new, len(stock.years) - 1):
        if (F[-2:] > 0).any():
            replays.append(refit(new, stock, F))
            if old.F.rounding < 1e-9 and reproduced_share(old, replays[-1]) == 1:
                break
    return max(replays, key=lambda replay: reproduced_share(old, replay), default=None)


def gap(one: Fit | None, other: Fit | None) -> float:
    """The largest relative difference in N."""
    if one is None or other is None:
        return np.inf
    return float(np.nanmax(np.abs(one.N - other.N) / np.where(other.N > 0, other.N, 1)))


def rule_gap(replay: Fit, new: Fit, reference: int) -> float:
    """How far the last-year F below row `reference` is from what the selectivity rule gives."""
    past = slice(-1 - new.settings.back_years, -1)
    by_fleet = replay.fleet_F if new.settings.last_year == "fleet_ratio" else replay.F[None]
    with np.errstate(all="ignore"):
        summed = by_fleet[:, :, past].sum(axis=-1)
        shares = by_fleet[:, :, -1] / replay.F[:, -1]
        ratios = np.nansum(summed / summed[:, reference, None] * shares, axis=0)
        gaps = np.abs(ratios * replay.F[reference, -1] / replay.F[:, -1] - 1)[:reference]
    return float(gaps[np.isfinite(gaps)].max(initial=0))
