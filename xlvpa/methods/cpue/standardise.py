"""CPUE standardisation with a lognormal or delta-lognormal model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import choice
from xlvpa.core.text import Text
from xlvpa.methods.cpue.candidates import (
    FLEET,
    YEAR,
    Candidate,
    Interactions,
    compare_by_aic,
    full_design,
    submodels,
)
from xlvpa.methods.cpue.estimability import not_estimable, rare_levels
from xlvpa.methods.cpue.presence import PresenceFit, fit_presence
from xlvpa.methods.cpue.trips import KeptTrips, keep_trips
from xlvpa.methods.numerics.linear_model import LinearFit, Term, TermTest
from xlvpa.methods.numerics.sample_checks import column, one_of, same_length
from xlvpa.vpa.results import Progress

MODEL = choice("lognormal", "delta")
_USUAL_LEAST_SHARE = 0.1
_ONE_TREND = Text(
    "The model has no year*fleet, so every fleet has the same trend. In a VPA their series are "
    "one index, not several.",
    "モデルに year*fleet がないため、年変動は全漁業で同じです。"
    "VPA では複数ではなく1つの指標値として扱ってください。",
)
_NO_CONSTANT = Text(
    "A delta model counts the zeros itself, and takes no constant. Set cpue.add = 0.",
    "デルタモデルはゼロキャッチをそのまま扱うため、定数は加えません。"
    "「ゼロキャッチを残すために CPUE に加える定数（cpue.add）= 0」にしてください。",
)
_NO_VARIANCE = 1e-20
_NO_SCATTER = Text(
    "The model fits every trip exactly, so the variances are 0 and AIC means nothing. Give each "
    "trip's own catch, not a mean.",
    "モデルが全操業に完全に一致するため、分散は 0 になり、AIC も意味を持ちません。"
    "平均値ではなく、操業ごとの漁獲量を入力してください。",
)


@dataclass(frozen=True)
class Means:
    """Least-squares means of ln CPUE, with an axis for each factor. NaN is not estimable."""

    levels: tuple[tuple[str, ...], ...]
    trips: Integers
    ln_cpue: Floats
    se: Floats
    #: The 95% interval.
    lower: Floats
    upper: Floats
    #: The plain mean of ln CPUE.
    nominal: Floats

    @property
    def variance(self) -> Floats:
        return self.se**2


@dataclass(frozen=True)
class Presence:
    """The logistic half of a delta model. Arrays are by year, with the years of `by_year`."""

    terms: tuple[Term, ...]
    #: The share of the trips that had a catch.
    observed: Floats
    chance: Floats
    se: Floats


@dataclass(frozen=True)
class Standardised:
    """A standardised CPUE. Means and residuals are of its natural log.

    Attributes:
        trips: Which trips were used, and why the others were not.
        candidates: The models, from the lowest AIC up. The first is the chosen one.
        by_year: The least-squares `Means` of each year: the index.
        by_year_and_fleet: The same for each fleet; None with fewer than two.
        by_factor: The `Means` of the chosen model's other factors, by name.
        slopes: The slope and standard error of each of its covariates, by name.
        type_three: The test of each term, given all the others.
        fitted: For each trip used.
        residuals: For each trip used.
        variance: Of the residuals.
        df: Their degrees of freedom.
        warnings: What limits trust in the index.
        presence: A delta model's chance of a catch. Its log is then part of `by_year` and
            `by_year_and_fleet`, and all else is of the trips that had a catch.
    """

    trips: KeptTrips
    candidates: tuple[Candidate, ...]
    by_year: Means
    by_year_and_fleet: Means | None
    by_factor: Mapping[str, Means]
    slopes: Mapping[str, tuple[float, float]]
    type_three: tuple[TermTest, ...]
    fitted: Floats
    residuals: Floats
    variance: float
    df: int
    warnings: tuple[Text, ...]
    presence: Presence | None = None


def standardise_cpue(
    cpue: ArrayLike,
    year: Sequence[Any],
    *,
    fleet: Sequence[Any] | None = None,
    factors: Mapping[str, Sequence[Any]] | None = None,
    covariates: Mapping[str, ArrayLike] | None = None,
    interactions: Interactions = "auto",
    select: bool = True,
    target_share: ArrayLike | None = None,
    least_share: float | None = None,
    add: float = 0.0,
    model: str = "lognormal",
    progress: Progress | None = None,
) -> Standardised:
    """Fit ln(CPUE + add) of each trip, and average out all but the year and fleet.

    Args:
        cpue: Each trip's catch per effort. Trips with a missing value are left out.
        year: Each trip's year.
        fleet: Each trip's fleet.
        factors: Further columns of labels, by name.
        covariates: Further columns of numbers, by name.
        interactions: "all", "none" or pairs of names, among them "year" and "fleet". "auto" takes
            year by fleet, and every other pair with no empty cell.
        select: Let AIC choose among all hierarchical submodels that keep year.
        target_share: The species' share of each trip's catch.
        least_share: Trips with this `target_share` or less are left out: by default 0.1, and
            none in a delta model.
        add: A constant added to each CPUE, which keeps the zeros.
        model: "lognormal" leaves zeros out. "delta" multiplies its index by the chance of a catch.
        progress: Called with the number of models done and their total.
    Returns:
        A `Standardised`.
    Source:
        Watari (2006), chapter 4, after Gavaris (1980); Lo et al. (1992) for the delta model.
    Example:
        >>> index = toolbox.standardise_cpue([1, 4, 2, 8], [2020, 2020, 2021, 2021])
        >>> np.exp(index.by_year.ln_cpue).round().tolist()
        [2.0, 4.0]
    """
    labels = {YEAR: year} | ({} if fleet is None else {FLEET: fleet})
    _refuse_repeats([*labels, *(factors or {}), *(covariates or {})])
    labels |= factors or {}
    measured = {name: column(values, name) for name, values in (covariates or {}).items()}
    rates = column(cpue, "CPUE", low=0)
    same_length(rates, *labels.values(), *measured.values(), target_share)
    delta = one_of(MODEL, "model", model) == "delta"
    if delta and add:
        raise InputError(_NO_CONSTANT)
    if least_share is None:
        # The rule on shares would drop the very zeros that a delta model is there to count.
        least_share, target_share = _USUAL_LEAST_SHARE, None if delta else target_share
    trips = keep_trips(rates, labels, measured, target_share, least_share, add, delta=delta)
    design, terms, notes = full_design(
        np.log(rates[trips.used] + add), trips.used, labels, measured, interactions
    )
    candidates = compare_by_aic(design, submodels(terms) if select else [tuple(terms)], progress)
    result = _summarise(LinearFit(design, candidates[0].terms), trips, candidates, notes)
    if not delta:
        return result
    counted = trips.used | trips.zero
    pairs = [term for term in candidates[0].terms if len(term) == 2]
    pairs += [(YEAR, FLEET)] if (YEAR, FLEET) in terms else []
    design, terms, _ = full_design(
        trips.used[counted].astype(float), counted, labels, measured, pairs
    )
    return _with_presence(result, fit_presence(design, terms, select=select))


def _with_presence(result: Standardised, fit: PresenceFit) -> Standardised:
    """The two halves are independent, so their logs and the variances of their logs add."""

    def combined(means: Means, *names: str) -> tuple[Means, Presence]:
        # A year or fleet that never caught anything has a chance, but no mean to multiply it by.
        axes = zip(names, means.levels, strict=True)
        shared = np.ix_(*([*map(fit.design.factors[name].levels.index, own)] for name, own in axes))
        trips = fit.design.counts(*names)[shared]
        chance, chance_se = (table[shared] for table in fit.chances(*names))
        observed = means.trips / np.where(means.trips, trips, np.nan)
        logs, se = means.ln_cpue + np.log(chance), np.hypot(means.se, chance_se / chance)
        nominal = means.nominal + np.log(observed)
        whole = Means(means.levels, trips, logs, se, *_interval(logs, se, result.df), nominal)
        return whole, Presence(fit.terms, observed, chance, chance_se)

    by_year, presence = combined(result.by_year, YEAR)
    by_fleet = result.by_year_and_fleet and combined(result.by_year_and_fleet, YEAR, FLEET)[0]
    one_trend = (YEAR, FLEET) not in fit.terms
    warnings = tuple(w for w in result.warnings if one_trend or w != _ONE_TREND)
    return replace(
        result, by_year=by_year, by_year_and_fleet=by_fleet, presence=presence, warnings=warnings
    )


def _refuse_repeats(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError.saying(
                f"'{name}' is in the model twice. Name it once, as a factor or a covariate.",
                f"「{name}」がモデルに2回入っています。"
                "要因か共変量のどちらかに1回だけ指定してください。",
            )


def _means(fit: LinearFit, *names: str) -> Means:
    (means, errors), trips = fit.means(*names), fit.design.counts(*names)
    totals = fit.design.counts(*names, weights=fit.design.response)
    nominal = totals / np.where(trips, trips, np.nan)
    levels = tuple(fit.design.factors[name].levels for name in names)
    return Means(levels, trips, means, errors, *_interval(means, errors, fit.df), nominal)


def _interval(logs: Floats, se: Floats, df: int) -> tuple[Floats, Floats]:
    margin = special.stdtrit(df, 0.975) * se
    return logs - margin, logs + margin


def _summarise(
    fit: LinearFit, trips: KeptTrips, candidates: tuple[Candidate, ...], notes: Sequence[Text]
) -> Standardised:
    factors = fit.design.factors
    mains = [term[0] for term in fit.terms[1:] if len(term) == 1]
    by_year = _means(fit, YEAR)
    by_fleet = _means(fit, YEAR, FLEET) if FLEET in factors else None
    tables = [(means.levels, means.ln_cpue) for means in (by_year, by_fleet) if means]
    if by_fleet and (YEAR, FLEET) not in fit.terms:
        notes = [*notes, _ONE_TREND]
    if fit.variance < _NO_VARIANCE:
        notes = [*notes, _NO_SCATTER]
    return Standardised(
        trips=trips,
        candidates=candidates,
        by_year=by_year,
        by_year_and_fleet=by_fleet,
        by_factor={name: _means(fit, name) for name in mains if name in factors},
        slopes={name: fit.slope(name) for name in mains if name not in factors},
        type_three=tuple(fit.type_three()),
        fitted=fit.fitted,
        residuals=fit.residuals,
        variance=fit.variance,
        df=fit.df,
        warnings=(*trips.warnings, *notes, *rare_levels(fit), *not_estimable(fit, tables)),
    )
