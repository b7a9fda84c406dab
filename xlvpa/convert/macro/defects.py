"""Why old results differ from new ones. A defect is named only where the numbers show it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from xlvpa.convert.macro import findings, replay
from xlvpa.convert.macro.findings import UNEXPLAINED, Finding, defect
from xlvpa.core.arrays import Floats
from xlvpa.tables.matching import spans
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
    #: Whether mode 5 left the fit of fewer years.
    shortened: bool = False

    @property
    def label(self) -> str:
        return ", ".join(sorted(finding.cause for finding in self.found)) or UNEXPLAINED


def explain(old: OldResults, new: Fit) -> Explanation:
    trail = _trail(old, new)
    found = list(trail.found)
    numbers = np.column_stack([new.N, new.next_N])
    weight = np.column_stack([new.weight, new.next_weight])
    N = _by_replay(old.N, numbers, trail, "N")
    F = _by_replay(old.F, new.F, trail, "F")
    if not trail.shortened:
        found += _next_year(old, new, N, trail)
    biomass = _biomass(old, numbers * weight, weight, N, trail)
    estimates = _estimates(old, new, trail)
    if count := old.leftovers:
        en = f"The old sheet has {count} numbers outside the present tables. They are not compared."
        ja = f"旧シートには、現在の表の外に数値が {count} 個あります（比較していません）。"
        found.append(defect("8", en, ja))
    tables = (N, biomass, F, estimates)
    if count := sum(UNEXPLAINED in str(cause) for table in tables for cause in table.causes.flat):
        found.append(findings.unexplained(count, _consistent(old, trail)))
        if not (new.catch[-1].all() and new.catch[:, -1].all()):
            found.append(findings.ZERO_CATCH)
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
        last_year = new.years[short.years - 1]
        overwritten = defect(
            "7",
            f"Up to {last_year}, the old values are the fit without the last four years. "
            "The later columns are left from the longer fits.",
            f"{last_year}年までの旧マクロの値は、最後の 4 年を除いた計算と一致します。"
            "それより後の列は、途中の計算の残りです。",
        )
        return _Trail(short.years, short.replay, [*short.found, overwritten], shortened=True)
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
            listed = spans(new.years[:years][blank.any(axis=0)])
            en = f"The CPUE is blank in {listed}, and the old fit was made with 0 there."
            ja = f"{listed}年の CPUE が空欄で、旧マクロの結果はそこを 0 として計算されています。"
            trail.found.append(defect("5", en, ja))
            trail.replay, tuned = replayed, with_zeros
    if trail.replay is not None and replay.gap(trail.replay, tuned) > AGREEMENT:
        same_data = _consistent(old, trail) or _same_ssq(old, trail.replay)
        rest = _last_year(old, new, trail.replay, tuned) if same_data else None
        trail.found.append(rest or findings.OTHER_FIT)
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
            used, meant = new.ages[_MACRO_REFERENCE_ROW], new.ages[-2]
            return defect(
                "2",
                f"The old last-year F follows the selectivity rule from age {used}, and not from "
                f"age {meant}. The other old values follow from that F.",
                f"旧マクロの最近年の F は、{meant}歳ではなく {used}歳を基準とした選択率に従って"
                "います。ほかの旧マクロの値は、その F から再現できます。",
            )
    if off_rule > _RUN_TO_RUN:
        if by_ratio or settings.back_years != 5:
            return None
        return defect(
            "3",
            f"The old last-year F is up to {off_rule:.0%} away from the five-year selectivity. "
            "The other old values follow from that F.",
            f"旧マクロの最近年の F は、過去 5 年の選択率から最大 {off_rule:.0%} ずれています。"
            "ほかの旧マクロの値は、その F から再現できます。",
        )
    return _stopped_short(old, replayed, tuned)


def _stopped_short(old: OldResults, replayed: Fit, tuned: Fit | None) -> Finding | None:
    gap = replay.gap(replayed, tuned)
    same_data = _same_ssq(old, replayed)
    if gap <= _RUN_TO_RUN and (same_data or np.isnan(old.estimates.values[0, 0])):
        en = f"The old values are a VPA of the same data, within {gap:.1%} of the best one."
        ja = f"旧マクロの値は同じデータの VPA で、最適解との差は {gap:.1%} 以内です。"
        return defect("4", en, ja)
    if same_data and tuned is not None and replayed.objective >= tuned.objective * (1 - AGREEMENT):
        ssq, best = f"{replayed.objective:.6g}", f"{tuned.objective:.6g}"
        return defect(
            "4",
            f"The old values are a VPA of the same data with an SSQ of {ssq}, "
            f"where the best is {best}.",
            f"旧マクロの値は同じデータの VPA ですが、SSQ は {ssq} です（最小値は {best}）。",
        )
    return None


def _compared(old: Printed, new: Floats, causes: Causes, shortened: bool = False) -> Compared:
    """Only a cell that differs keeps its cause. With `shortened`, mode 5 was run."""
    causes[old.under_retrospective & shortened] = "7"
    differs = np.isfinite(old.values) & np.isfinite(new) & ~old.agrees(new)
    return Compared(old.values, new, np.where(differs, causes, ""))


def _by_replay(old: Printed, new: Floats, trail: _Trail, name: str) -> Compared:
    causes = np.full(new.shape, UNEXPLAINED, dtype=object)
    if trail.replay is not None:
        causes[:, : trail.years][old.agrees(getattr(trail.replay, name))] = trail.label
    if trail.shortened:
        causes[:, trail.years :] = "7"
    return _compared(old, new, causes, trail.shortened)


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
    ages, year = spans(new.ages[slipped]), new.years[-1] + 1
    en = f"That formula, with the old sheet's own N and F, gives its N of ages {ages} in {year}."
    ja = f"旧シートの N と F をその式に入れると、{year}年の {ages}歳の値になります。"
    return [defect("1", en, ja)] if ages else []


def _biomass(old: OldResults, new: Floats, weight: Floats, N: Compared, trail: _Trail) -> Compared:
    follows = old.biomass.agrees(old.N.values * weight) & (N.causes != "")
    causes = np.where(follows, N.causes, UNEXPLAINED).astype(object)
    return _compared(old.biomass, new, causes, trail.shortened)


def _estimates(old: OldResults, new: Fit, trail: _Trail) -> Compared:
    def row(fit: Fit) -> Floats:
        return np.r_[fit.objective, fit.q][None, : old.estimates.values.shape[1]]

    causes = np.full(old.estimates.values.shape, UNEXPLAINED, dtype=object)
    if trail.replay is not None:
        causes[np.isclose(old.estimates.values, row(trail.replay), rtol=0.01, atol=0)] = trail.label
    return _compared(old.estimates, row(new), causes)
