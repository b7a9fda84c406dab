"""Why old results differ from new ones. A defect is named only where the numbers show it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from xlvpa.convert.macro import findings, replay
from xlvpa.convert.macro.findings import UNEXPLAINED, Finding
from xlvpa.core.arrays import Flags, Floats
from xlvpa.vpa.results import Fit
from xlvpa.workbook.headline import relative_change
from xlvpa.workbook.results.stored import AGREEMENT, OldResults, Printed

#: The relative difference within which two runs of the macro are the same fit.
_RUN_TO_RUN = 0.02
_MODE_5_DROPS = 4
_MACRO_REFERENCE_ROW = 3

Causes = NDArray[np.object_]


@dataclass(frozen=True, eq=False)
class Compared:
    old: Floats
    new: Floats
    #: For each cell: empty if it agrees, or the numbers of defects, or UNEXPLAINED.
    causes: Causes

    @property
    def change(self) -> Floats:
        return relative_change(self.old, self.new)


@dataclass(frozen=True, eq=False)
class Explanation:
    N: Compared
    biomass: Compared
    F: Compared
    estimates: Compared
    findings: list[Finding]


@dataclass(eq=False)
class _Trail:
    """The steps from our fit to the one that the macro printed."""

    years: int
    #: The macro's fit as far as we can rebuild it.
    replay: Fit | None
    found: list[Finding] = field(default_factory=list)

    @property
    def label(self) -> str:
        return ", ".join(sorted(finding.cause for finding in self.found)) or UNEXPLAINED


def explain(old: OldResults, new: Fit) -> Explanation:
    trail = _trail(old, new)
    found = list(trail.found)
    numbers = np.column_stack([new.N, new.next_N])
    weight = np.column_stack([new.weight, new.next_weight])
    N = _compared(old.N, numbers, trail, "N")
    F = _compared(old.F, new.F, trail, "F")
    if trail.years == len(new.years):
        found += _next_year(old, new, N, trail)
    biomass = _biomass(old, numbers * weight, weight, N, trail)
    estimates = _estimates(old, new, trail)
    if old.leftovers:
        found.append(findings.leftovers(old.leftovers))
    tables = (N, biomass, F, estimates)
    if count := sum(UNEXPLAINED in str(cause) for table in tables for cause in table.causes.flat):
        found.append(findings.unexplained(count, _consistent(old, trail)))
        if not (new.catch[-1].all() and new.catch[:, -1].all()):
            found.append(findings.zero_catch())
    return Explanation(*tables, sorted(found, key=lambda finding: finding.cause))


def _consistent(old: OldResults, trail: _Trail) -> bool:
    """Whether the old N is a VPA of the present catch and M."""
    if trail.replay is None:
        return False
    fine = old.N.agrees(trail.replay.N) | np.isnan(old.N.values[:, : trail.years])
    return bool(fine.all())


def _trail(old: OldResults, new: Fit) -> _Trail:
    years = len(new.years)
    full = _trail_over(old, new, years)
    if replay.reproduced_share(old, full.replay) > 0.9 or years <= _MODE_5_DROPS + 1:
        return full
    short = _trail_over(old, new, years - _MODE_5_DROPS)
    tuned_as_short = all(finding.cause != UNEXPLAINED for finding in short.found)
    if replay.reproduced_share(old, short.replay) > 0.9 and tuned_as_short:
        short.found.append(findings.shorter_fit(int(new.years[short.years - 1])))
        return short
    return full


def _trail_over(old: OldResults, new: Fit, years: int) -> _Trail:
    stock = replay.as_read(new, years, zero_for_blank=False)
    trail = _Trail(years, replay.replay_of(old, new, stock))
    if trail.replay is None or new.settings.last_year not in ("ratio", "fleet_ratio"):
        return trail
    tuned = new if years == len(new.years) else replay.refit(new, stock)
    blank = np.isnan(new.log_observed[: len(old.log_cpue), :years])
    if blank.any() and replay.gap(trail.replay, tuned) > AGREEMENT:
        zeroed = replay.as_read(new, years, zero_for_blank=True)
        with_zeros, replayed = replay.refit(new, zeroed), replay.replay_of(old, new, zeroed)
        closer = replay.gap(replayed, with_zeros) < min(_RUN_TO_RUN, replay.gap(replayed, tuned))
        if closer or _same_ssq(old, replayed) or (old.log_cpue[:, :years][blank] == 0).all():
            trail.found.append(findings.blank_cpue(new.years[:years][blank.any(axis=0)]))
            trail.replay, tuned = replayed, with_zeros
    if trail.replay is not None and replay.gap(trail.replay, tuned) > AGREEMENT:
        same_data = _consistent(old, trail) or _same_ssq(old, trail.replay)
        rest = _last_year(old, new, trail.replay, tuned) if same_data else None
        trail.found.append(rest or findings.other_fit())
    return trail


def _same_ssq(old: OldResults, replayed: Fit | None) -> bool:
    printed = old.estimates.values[0, 0]
    return replayed is not None and bool(np.isclose(printed, replayed.objective, rtol=0.01))


def _last_year(old: OldResults, new: Fit, replayed: Fit, tuned: Fit | None) -> Finding | None:
    """Why the macro's last-year F, from which all else follows, is not the best one."""
    settings, ages = new.settings, len(new.ages)
    by_ratio = settings.oldest_f == "ratio"
    off_rule = replay.rule_gap(replayed, new, ages - 2 if by_ratio else ages - 1)
    if by_ratio and ages > _MACRO_REFERENCE_ROW and ages != 5 and off_rule > AGREEMENT:
        from_fourth = replay.rule_gap(replayed, new, _MACRO_REFERENCE_ROW)
        if from_fourth < min(off_rule / 3, _RUN_TO_RUN):
            return findings.fourth_row(int(new.ages[_MACRO_REFERENCE_ROW]), int(new.ages[-2]))
    if off_rule > _RUN_TO_RUN:
        ignored = not by_ratio and settings.back_years == 5
        return findings.five_years_ignored(off_rule) if ignored else None
    gap = replay.gap(replayed, tuned)
    same_data = _same_ssq(old, replayed)
    if gap <= _RUN_TO_RUN and (same_data or np.isnan(old.estimates.values[0, 0])):
        return findings.run_to_run(gap)
    if same_data and tuned is not None and replayed.objective >= tuned.objective * (1 - AGREEMENT):
        return findings.stopped_short(replayed.objective, tuned.objective)
    return None


def _differs(old: Printed, new: Floats) -> Flags:
    return np.isfinite(old.values) & np.isfinite(new) & ~old.agrees(new)


def _compared(old: Printed, new: Floats, trail: _Trail, name: str) -> Compared:
    causes = np.full(new.shape, UNEXPLAINED, dtype=object)
    if trail.replay is not None:
        causes[:, : trail.years][old.agrees(getattr(trail.replay, name))] = trail.label
    if any(finding.cause == "7" for finding in trail.found):
        causes[:, trail.years :] = causes[old.under_retrospective] = "7"
    causes[~_differs(old, new)] = ""
    return Compared(old.values, new, causes)


def _next_year(old: OldResults, new: Fit, N: Compared, trail: _Trail) -> list[Finding]:
    """Try the old sheet's own N and F in the right formula, and in the macro's."""
    last, F, M = old.N.values[:, -2], replay.old_f(old, new, len(new.years) - 1)[0], new.M[:, -1]
    survivors = last * np.exp(-F - M)
    right = np.r_[np.nan, survivors[:-2], survivors[-2:].sum()]
    wrong = np.r_[np.nan, last[:-2] * np.exp(-F[1:-1] - M[1:-1]), right[-1]]
    fits_right, fits_wrong = (
        old.N.agrees(np.broadcast_to(formula[:, None], N.old.shape))[:, -1]
        for formula in (right, wrong)
    )
    slipped = fits_wrong & ~fits_right & (N.causes[:, -1] != "")
    for row in np.flatnonzero(N.causes[:, -1] != ""):
        inherited = N.causes[row - 1, -2]
        if slipped[row]:
            N.causes[row, -1] = ", ".join(filter(None, ("1", inherited)))
        elif fits_right[row]:
            N.causes[row, -1] = inherited or trail.label
    return [findings.next_year(new.ages[slipped], int(new.years[-1]) + 1)] if slipped.any() else []


def _biomass(old: OldResults, new: Floats, weight: Floats, N: Compared, trail: _Trail) -> Compared:
    follows = old.biomass.agrees(old.N.values * weight) & (N.causes != "")
    causes = np.where(follows, N.causes, UNEXPLAINED).astype(object)
    if any(finding.cause == "7" for finding in trail.found):
        causes[old.biomass.under_retrospective] = "7"
    causes[~_differs(old.biomass, new)] = ""
    return Compared(old.biomass.values, new, causes)


def _estimates(old: OldResults, new: Fit, trail: _Trail) -> Compared:
    def row(fit: Fit) -> Floats:
        return np.r_[fit.objective, fit.q][None, : old.estimates.values.shape[1]]

    causes = np.full(old.estimates.values.shape, UNEXPLAINED, dtype=object)
    if trail.replay is not None:
        causes[np.isclose(old.estimates.values, row(trail.replay), rtol=0.01, atol=0)] = trail.label
    causes[~_differs(old.estimates, row(new))] = ""
    return Compared(old.estimates.values, row(new), causes)
