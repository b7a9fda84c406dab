"""The rules that turn the unknowns into F at every age of the last year."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import TINY, mortality_for_exploitation
from xlvpa.vpa.parts.backward import BackCalculation
from xlvpa.vpa.parts.catches import Catches
from xlvpa.vpa.parts.dual import Dual
from xlvpa.vpa.parts.selectivity import scale_weights

#: From past F by year, age and replicate to a factor by age and replicate.
Pattern = Callable[[Dual, Catches], Dual]
_YEARS, _AGES = -3, -2
#: The rules that set the oldest F by its assumption. The others inherit that, or solve for it.
_TIED = ("all", "ratio", "fleet_ratio")


@dataclass(frozen=True)
class LastYearRule:
    """ln F = loading · unknowns + offset + ln pattern(F of the `back_years` years before)."""

    loading: Floats
    offset: Floats
    pattern: Pattern | None = None
    back_years: int = 0
    #: If given, the oldest age's F is instead the sum of the others' times these.
    oldest_weights: Floats | None = None


def last_year_rule(
    stock: Stock, settings: Settings, backward: BackCalculation, selectivity: Sequence[float]
) -> LastYearRule:
    rule, tied = _rule(stock, settings, backward, selectivity), settings.last_year in _TIED
    if settings.last_year == "given":
        stated = settings.terminal_f or settings.terminal_exploitation
        tied = not isinstance(stated, tuple) or np.isnan(stated[-1])
    return replace(rule, oldest_weights=backward.oldest_weights) if tied else rule


def mean_of_ages(weights: Floats, log_F: Floats) -> tuple[Floats, Floats]:
    """ln of the oldest age's F, and its derivative in ln F of each age."""
    parts = weights[:, None] * np.exp(log_F)
    return np.log(parts.sum(axis=0)), parts / parts.sum(axis=0)


def _rule(
    stock: Stock, settings: Settings, backward: BackCalculation, selectivity: Sequence[float]
) -> LastYearRule:
    ages = backward.oldest[-1] + 1
    reference = reference_row(settings, ages)
    every_age, no_offset = np.ones((ages, 1)), np.zeros(ages)
    oldest_offset = np.log(settings.alpha) * (np.arange(ages) > reference)
    years = settings.back_years
    match settings.last_year:
        case "all":
            loading = np.eye(reference + 1)[np.minimum(np.arange(ages), reference)]
            return LastYearRule(loading, oldest_offset)
        case "fixed_selectivity":
            return LastYearRule(every_age, np.log(selectivity[:ages]))
        case "ratio":
            return LastYearRule(every_age, oldest_offset, partial(_ratio, reference), years)
        case "fleet_ratio":
            return LastYearRule(every_age, oldest_offset, partial(_fleet_ratio, reference), years)
        case "selectivity_update":
            tied = plus_group_moved(settings, backward.oldest)
            return LastYearRule(every_age, no_offset, partial(_updated, settings, tied), years)
        case "given":
            given = given_f(settings, backward)
            averaged = np.isnan(given)
            pattern = partial(_weighted, np.full(years, 1 / years), averaged)
            offset = np.log(np.where(averaged, 1, given))
            return LastYearRule(every_age * 0, offset, pattern if averaged.any() else None, years)
    weights = np.full(years, 1 / years)
    if settings.last_year == "effort":
        assert stock.effort is not None
        # F = q · effort, with q regressed through the origin on all earlier years.
        past = np.nan_to_num(stock.effort[: backward.years - 1])
        weights = past / (past @ past) * stock.effort[backward.years - 1]
    younger = np.arange(ages) < ages - 1
    pattern = partial(_weighted, weights, younger)
    return LastYearRule(1.0 - younger[:, None], no_offset, pattern, len(weights))


def reference_row(settings: Settings, ages: int) -> int:
    """The oldest age whose last-year F is free."""
    return ages - 2 if settings.oldest_f == "ratio" else ages - 1


def plus_group_moved(settings: Settings, oldest: Integers) -> bool:
    """Whether the years that a rule looks at had another plus group than the last year has."""
    return bool((oldest[-1 - settings.back_years :] != oldest[-1]).any())


def given_f(settings: Settings, backward: BackCalculation) -> Floats:
    """The last-year F that the settings give, NaN where the mean of past years is meant."""
    ages = backward.oldest[-1] + 1
    stated = settings.terminal_f or settings.terminal_exploitation
    given = np.full(ages, np.nan)
    if isinstance(stated, tuple):
        given[:] = stated[:ages]
    else:
        given[reference_row(settings, ages)] = stated
    if settings.terminal_f is None:
        F = mortality_for_exploitation(backward.equation, given, backward.M[-1, :ages, 0])
        if (np.isnan(F) & ~np.isnan(given)).any():
            raise InputError.saying(
                "terminal_exploitation asks for more fish than natural death leaves to catch. "
                "Give a smaller share.",
                f"{said('terminal_exploitation').ja}が大きすぎ、"
                "自然死亡のあとに残る魚を上回ります。小さい値を指定してください。",
            )
        given = F
    if np.isnan(given[-1]):
        given[-1] = settings.alpha * given[-2]
    return given


def _weighted(weights: Floats, ages: Flags, past: Dual, catches: Catches) -> Dual:
    return _only(ages, (past * weights[:, None, None]).sum(_YEARS))


def _only(ages: Flags, factor: Dual) -> Dual:
    kept = ages[:, None].astype(float)
    return factor * kept + (1 - kept)


def _relative(summed: Dual, reference: int) -> Dual:
    return summed / (summed[reference : reference + 1, :] + TINY)


def _ratio(reference: int, past: Dual, catches: Catches) -> Dual:
    ratio = _relative(past.sum(_YEARS), reference)
    return _only(np.arange(len(ratio.value)) < reference, ratio)


def _fleet_ratio(reference: int, past: Dual, catches: Catches) -> Dual:
    years, ages = past.value.shape[:2]
    shares = catches.shares[:, -years - 1 : -1, :ages]
    fished = shares.sum(axis=1) > 0
    weights = catches.shares[:, -1, :ages] * fished[:, reference, None]
    # A fleet with no history to take a ratio from follows the total F.
    weights = weights * (weights * fished).any(axis=0)
    ratio = _relative(past.sum(_YEARS), reference) * np.maximum(1 - weights.sum(axis=0), 0)
    for share, weight in zip(shares, weights, strict=True):
        ratio = ratio + _relative((past * share).sum(_YEARS), reference) * weight
    return _only(np.arange(ages) < reference, ratio)


def _updated(settings: Settings, tied: bool, past: Dual, catches: Catches) -> Dual:
    if tied:
        # Alpha held between other ages in those years, so it has to be imposed on these two.
        ages = np.arange(past.value.shape[_AGES])
        relative_F = np.where(ages == ages[-1], settings.alpha, 1.0)[:, None]
        past = past[np.minimum(ages, ages[-2]), :] * relative_F

    def scaled(F: Dual) -> Dual:
        weights = scale_weights(F.value, settings.selectivity_scale)
        return F / ((F * weights).sum(_AGES, keepdims=True) + TINY)

    yearly = scaled(past) if settings.selectivity_average == "mean_selectivity" else past
    return scaled(yearly.sum(_YEARS))
