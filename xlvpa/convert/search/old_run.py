"""The settings that an old sheet was computed with, as far as its N or F reveals them.

Nothing is read from formulas. Each likely setting is tried, and kept if it gives the old table.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from xlvpa.convert.search.number_checks import UNIT_RATIOS
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import baranov_f, equation_named, mortality_for_exploitation
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.results import Fit

#: The relative gap, beyond the rounding of the old table, within which two VPAs are the same.
AGREEMENT = 5e-3
#: A median gap that rounded inputs can explain.
_NEAR = 0.01
#: Of the stock that is caught, to tell whether N is in the unit of the catch.
_USUAL_SHARE = 0.2
_EXACT = 1e-6
_MOST_BACK_YEARS = 10


@dataclass(frozen=True, eq=False)
class OldRun:
    """An old table of N or F, at the ages and years of the catch and in its unit."""

    table: AgeYearTable
    values: Floats
    #: Half of the last digit, if the values were stored rounded.
    rounding: float

    @staticmethod
    def of(table: AgeYearTable, catch: AgeYearTable) -> "OldRun | None":
        values, ratio = table.at(catch.ages, catch.years), 1.0
        values[~(values > 0)] = np.nan
        shares = (catch.values / values)[np.isfinite(values) & (catch.values > 0)]
        if not shares.size:
            return None
        if table.kind is not Kind.F and not 0.005 < (share := np.median(shares)) < 1:
            ratio = 1 / min(UNIT_RATIOS, key=lambda unit: abs(np.log(share * unit / _USUAL_SHARE)))
        known = values[np.isfinite(values)]
        digits = next((n for n in range(5) if (known.round(n) == known).all()), np.inf)
        return OldRun(table, values * ratio, 0.5 * 10.0**-digits * ratio)

    @property
    def is_f(self) -> bool:
        return self.table.kind is Kind.F

    def gaps(self, new: Fit, allowed: float = 0) -> Floats:
        """Relative, by age and year, beyond an allowed difference. NaN where either has none."""
        ours = new.F if self.is_f else new.N
        old = self.values[: ours.shape[0], : ours.shape[1]]
        return np.maximum(np.abs(ours - old) - allowed, 0) / old

    def agrees(self, new: Fit) -> bool:
        return bool(np.nanmax(self.gaps(new, self.rounding)) <= AGREEMENT)


class _Attempt(NamedTuple):
    fit: Fit
    settings: Settings
    mean_gap: float


def revealed_settings(old: OldRun, stock: Stock, defaults: Settings) -> Settings | None:
    """The settings that come nearest to the old table; None if none comes near."""
    last = int(stock.years[np.flatnonzero(np.isfinite(old.values).any(axis=0))[-1]])
    # The catch may have a year that the old sheet had not yet reached.
    to_year = last if last < stock.years[-1] else None
    with np.errstate(all="ignore"):
        models = _ranked(old, stock, _models(old, stock, replace(defaults, to_year=to_year)))
        if not models or np.nanmedian(old.gaps(models[0].fit, old.rounding)) > _NEAR:
            return None
        best = _with_rule(old, stock, models)
    if to_year and best.last_year == "given":
        best = replace(best, last_year=defaults.last_year, terminal_f=None)
    return replace(best, to_year=None)


def _with_rule(old: OldRun, stock: Stock, models: list[_Attempt]) -> Settings:
    """A rule for the last year that does as well as its F given by age, or else that F."""
    nearest = []
    for candidates, model in product((_rules, _one_typed_f), models[:2]):
        rules = _ranked(old, stock, candidates(model))
        if agreeing := [rule for rule in rules if old.agrees(rule.fit)]:
            return agreeing[0].settings
        nearest += [rule for rule in rules if rule.mean_gap <= 2 * model.mean_gap]
    return (nearest[0] if nearest and not old.agrees(models[0].fit) else models[0]).settings


def _ranked(old: OldRun, stock: Stock, candidates: Iterator[Settings]) -> list[_Attempt]:
    """Those that come about as near as the best, in their own order: the usual ones first."""
    attempts = []
    for settings in candidates:
        try:
            new = fit(stock, settings)
        except XlvpaError:
            continue
        gaps = old.gaps(new)
        if np.isfinite(gaps).any():
            attempts.append(_Attempt(new, settings, float(np.nanmean(gaps))))
            if attempts[-1].mean_gap < _EXACT:
                break
    best = min((attempt.mean_gap for attempt in attempts), default=0)
    return [attempt for attempt in attempts if attempt.mean_gap <= 1.5 * best + _EXACT]


def _models(old: OldRun, stock: Stock, base: Settings) -> Iterator[Settings]:
    """Each catch equation and treatment of the oldest age, with the old last-year F given."""
    if (oldest := old.table.ages[-1]) < stock.ages[-1]:
        base = replace(base, plus_age=oldest, plus_group="dynamic")
    groups = [base.plus_group, "dynamic", "none", "dynamic_exact", "steady_pope", "steady"]
    for equation, group in product(_equations(old, stock), dict.fromkeys(groups)):
        model = replace(base, **equation, plus_group=group, last_year="given")
        F = _old_f(old, stock, model)
        given = tuple(float(f"{f:.6g}") if f > 0 else np.nan for f in F[:, -1])
        if np.isnan(given).all():
            continue
        ratios = (F[-1] / F[-2])[np.isfinite(F[-1] / F[-2])].tolist() or [1]
        for alpha in dict.fromkeys([1, round(np.median(ratios), 2), round(ratios[-1], 2)]):
            if 0 < alpha <= 100:
                yield replace(model, terminal_f=given, alpha=float(alpha))
        if np.allclose(F[-1], F[-1, -1], rtol=0.05):
            yield replace(model, terminal_f=given, oldest_f="constant")


def _equations(old: OldRun, stock: Stock) -> Iterator[dict[str, Any]]:
    yield from ({"catch_equation": "pope"}, {"catch_equation": "baranov"})
    if not old.is_f:
        # Pope's equation, solved for the moment of the catch.
        N, M, catch = old.values[:-1], stock.M[:-2, :-1], stock.catch[:-2, :-1]
        moments = np.log((N[:-1, :-1] - N[1:, 1:] * np.exp(M)) / catch) / M
        moment = float(np.median(moments[np.isfinite(moments)].tolist() or 0.5))
        if abs(moment - 0.5) > 0.02 and -0.01 < moment < 1.01:
            yield {"catch_timing": min(max(round(moment, 3), 0.0), 1.0)}


def _old_f(old: OldRun, stock: Stock, model: Settings) -> Floats:
    """The old table's own F, or that which takes the catch from its N."""
    ages = old.table.ages[-1] - stock.first_age + 1
    cut = np.s_[:ages, : None if model.to_year is None else model.to_year - stock.first_year + 1]
    if old.is_f:
        return old.values[cut]
    catch = stock.catch.copy()
    catch[min(ages, len(catch)) - 1] += catch[ages:].sum(axis=0)
    catch, N, M = catch[cut], old.values[cut], stock.M[cut]
    equation = equation_named(model.catch_equation, model.catch_timing)
    F = mortality_for_exploitation(equation, catch / N, M)
    if model.plus_group == "steady":
        F[-1] = baranov_f(catch[-1], N[-1], M[-1])
    return F


def _one_typed_f(model: _Attempt) -> Iterator[Settings]:
    """The F of one of the oldest two ages is given, and the younger ages take their mean."""
    F, (*younger, below, oldest) = model.fit.F, np.array(model.settings.terminal_f).tolist()
    typed = [below] * (below > 0) + [(*[np.nan] * (len(younger) + 1), oldest)] * (oldest > 0)
    for years, given in product(_back_years(F[:-2], F[:-2], scaled=False), typed):
        yield replace(model.settings, back_years=years, terminal_f=given)


def _rules(model: _Attempt) -> Iterator[Settings]:
    """The rules for the last year whose pattern by age the old F could have."""
    F, free = model.fit.F, replace(model.settings, terminal_f=None)
    for years in _back_years(F[:-2], F[:-2], scaled=False):
        yield replace(free, last_year="mean", back_years=years)
    for tuned in _tunings(free, model.fit.stock):
        for years in _back_years(F[:-1], F[:-1]):
            yield replace(tuned, last_year="ratio", back_years=years)
        for average, past in (("mean_selectivity", F / np.nanmax(F, axis=0)), ("mean_f", F)):
            for years in _back_years(F, past):
                rule = replace(tuned, last_year="selectivity_update", back_years=years)
                yield replace(rule, selectivity_average=average)
    for tuned in _tunings(free, model.fit.stock):
        yield replace(tuned, last_year="fixed_selectivity")
        if sum(index.weight > 0 for index in model.fit.stock.indices) > 1:
            yield replace(tuned, last_year="all")


def _tunings(settings: Settings, stock: Stock) -> Iterator[Settings]:
    used = [index for index in stock.indices if index.weight]
    objectives = ["log_ls", "ls", "ml"][: 3 if len(used) > 1 else 2 * len(used)]
    yield from (replace(settings, objective=objective) for objective in objectives)
    # A lone CPUE with no unit is often tuned to biomass.
    if len(stock.indices) == 1 and stock.weight is not None and used:
        other = [{"measures": "biomass" if used[0].measures == "numbers" else "numbers"}]
        yield from (replace(settings, objective=name, index=other) for name in objectives)


def _back_years(F: Floats, past: Floats, *, scaled: bool = True) -> list[int]:
    """The numbers of years over which the mean of `past` is nearest to the last year's F."""
    gaps = {}
    for years in range(1, min(F.shape[1] - 1, _MOST_BACK_YEARS) + 1):
        logs = np.log(F[:, -1] / past[:, -1 - years : -1].mean(axis=1))
        if (logs := logs[np.isfinite(logs)]).size:
            gaps[years] = np.abs(logs - (logs.mean() if scaled else 0)).mean()
    nearest = sorted(gaps, key=gaps.__getitem__)[:2]
    likely = dict.fromkeys([Settings.back_years, *nearest])
    return [years for years in likely if gaps.get(years, 1) < 0.05]
