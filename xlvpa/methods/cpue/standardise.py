"""CPUE standardisation with a log-linear model (Watari 2006, chapter 4; Gavaris 1980)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.cpue.estimability import not_estimable, rare_levels
from xlvpa.methods.cpue.trips import KeptTrips, keep_trips
from xlvpa.methods.numerics.linear_model import Design, Factor, LinearFit, Term, TermTest, term_name
from xlvpa.methods.numerics.sample_checks import column, same_length
from xlvpa.vpa.results import Progress

YEAR, FLEET = "year", "fleet"
Interactions = Literal["auto", "all", "none"] | Sequence[Sequence[str]]
_ONE_TREND = Text(
    "The model has no year*fleet, so every fleet has the same trend. In a VPA their series are "
    "one index, not several.",
    "モデルに year*fleet がないため、年変動は全漁業で同じです。"
    "VPA では複数ではなく1つの指標値として扱ってください。",
)
_NO_VARIANCE = 1e-20
_NO_SCATTER = Text(
    "The model fits every trip exactly, so the variances are 0 and AIC means nothing. Give each "
    "trip's own catch, not a mean.",
    "モデルが全操業に完全に一致するため、分散は 0 になり、AIC も意味を持ちません。"
    "平均値ではなく、操業ごとの漁獲量を入力してください。",
)


@dataclass(frozen=True)
class Candidate:
    terms: tuple[Term, ...]
    #: Coefficients and the variance.
    parameters: int
    aic: float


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
    least_share: float = 0.1,
    add: float = 0.0,
    progress: Progress | None = None,
) -> Standardised:
    """Fit ln(CPUE + add) of each trip, and average out all but the year and fleet.

    Args:
        cpue: Each trip's catch per effort. Trips with a zero or a missing value are left out.
        year: Each trip's year.
        fleet: Each trip's fleet.
        factors: Further columns of labels, by name.
        covariates: Further columns of numbers, by name.
        interactions: "all", "none" or pairs of names, among them "year" and "fleet". "auto" takes
            year by fleet, and every other pair with no empty cell.
        select: Let AIC choose among all hierarchical submodels that keep year.
        target_share: The species' share of each trip's catch.
        least_share: Trips with this `target_share` or less are left out.
        add: A constant added to each CPUE, which keeps the zeros.
        progress: Called with the number of models done and their total.
    Returns:
        A `Standardised`.
    Source:
        Watari (2006), chapter 4, after Gavaris (1980).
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
    trips = keep_trips(rates, labels, measured, target_share, least_share, add)
    design, terms, notes = _design(
        np.log(rates[trips.used] + add), trips.used, labels, measured, interactions
    )
    candidates = _compare(design, _submodels(terms) if select else [tuple(terms)], progress)
    return _summarise(LinearFit(design, candidates[0].terms), trips, candidates, notes)


def _refuse_repeats(names: Sequence[str]) -> None:
    for name in names:
        if names.count(name) > 1:
            raise InputError(
                Text(
                    f"'{name}' is in the model twice. Name it once, as a factor or a covariate.",
                    f"「{name}」がモデルに2回入っています。"
                    "要因か共変量のどちらかに1回だけ指定してください。",
                )
            )


def _design(
    response: Floats,
    used: Flags,
    labels: Mapping[str, Sequence[Any]],
    measured: Mapping[str, Floats],
    interactions: Interactions,
) -> tuple[Design, list[Term], list[Text]]:
    rows = np.flatnonzero(used).tolist()
    factors = {name: Factor.of([values[row] for row in rows]) for name, values in labels.items()}
    covariates = {name: values[used] for name, values in measured.items()}
    if len(factors[YEAR].levels) < 2:
        raise InputError(
            Text(
                "The usable trips cover fewer than two years. Give trips of two or more years.",
                "使える操業が2年分に足りません。2年以上の操業データを入力してください。",
            )
        )
    constant = [name for name, factor in factors.items() if len(factor.levels) < 2]
    constant += [name for name, values in covariates.items() if not np.ptp(values)]
    notes = [
        Text(
            f"'{name}' has the same value on every trip, so it is left out of the model.",
            f"「{name}」は全操業で同じ値なので、モデルから除きました。",
        )
        for name in constant
        if name != FLEET
    ]
    pairs = [
        pair
        for pair in _pairs([*factors, *covariates], interactions)
        if not set(pair) & set(constant)
    ]
    factors = {name: factor for name, factor in factors.items() if name not in constant}
    covariates = {name: values for name, values in covariates.items() if name not in constant}
    if interactions == "auto":
        pairs = _complete_pairs(pairs, factors, covariates, notes)
    terms = [(name,) for name in [*factors, *covariates]] + pairs
    return Design(response, factors, covariates, terms), terms, notes


def _pairs(names: Sequence[str], interactions: Interactions) -> list[Term]:
    every: list[Term] = list(combinations(names, 2))
    if interactions in ("auto", "all", "none"):
        return [] if interactions == "none" else every
    for pair in interactions:
        if not any(set(pair) == set(known) for known in every):
            shown, listed = term_name(tuple(pair)), ", ".join(names)
            raise InputError(
                Text(
                    f"The interaction '{shown}' must join two different effects of: {listed}.",
                    f"交互作用「{shown}」には、次のうち異なる2つを指定してください: {listed}",
                )
            )
    return [pair for pair in every if any(set(pair) == set(given) for given in interactions)]


def _complete_pairs(
    pairs: Sequence[Term],
    factors: Mapping[str, Factor],
    covariates: Mapping[str, Floats],
    notes: list[Text],
) -> list[Term]:
    def complete(first: str, second: str) -> bool:
        if first not in factors or (first, second) == (YEAR, FLEET):
            return True
        codes, count = factors[first].codes, len(factors[first].levels)
        if second in covariates:
            return all(np.ptp(covariates[second][codes == level]) for level in range(count))
        cells = np.unique(factors[second].codes * count + codes)
        return len(cells) == count * len(factors[second].levels)

    kept = [pair for pair in pairs if complete(*pair)]
    if listed := ", ".join(term_name(pair) for pair in pairs if pair not in kept):
        notes.append(
            Text(
                f"These interactions were not tried, because some of their combinations have no "
                f"trips: {listed}. To try them, name them in `interactions`.",
                f"次の交互作用は、操業のない組合せがあるため候補にしていません: {listed}。"
                "候補にするには interactions に指定してください。",
            )
        )
    return kept


def _subsets(items: Sequence[Term]) -> Iterator[tuple[Term, ...]]:
    for size in range(len(items) + 1):
        yield from combinations(items, size)


def _submodels(terms: Sequence[Term]) -> list[tuple[Term, ...]]:
    """Every model that keeps year, and both main effects of each of its interactions."""

    def models() -> Iterator[tuple[Term, ...]]:
        for others in _subsets([term for term in terms[1:] if len(term) == 1]):
            names = {YEAR, *(name for (name,) in others)}
            for pairs in _subsets([term for term in terms if len(term) == 2 and {*term} <= names]):
                yield ((YEAR,), *others, *pairs)

    found = list(islice(models(), limits.CPUE_MODELS + 1))
    if len(found) > limits.CPUE_MODELS:
        raise InputError(
            Text(
                f"There are over {limits.CPUE_MODELS:,} candidate models. Name the interactions "
                "to try in `interactions`, or set `select` to false.",
                f"候補モデルが {limits.CPUE_MODELS:,} 個を超えます。検討する交互作用を "
                "interactions に指定するか、select を false にしてください。",
            )
        )
    return found


def _compare(
    design: Design, models: Sequence[tuple[Term, ...]], progress: Progress | None
) -> tuple[Candidate, ...]:
    candidates = []
    for done, terms in enumerate(models, start=1):
        rank, aic = design.score(terms)
        if np.isfinite(aic):
            candidates.append(Candidate(terms, rank + 1, aic))
        if progress:
            progress(done, len(models))
    if not candidates:
        size = len(design.response)
        raise InputError(
            Text(
                f"{size} trips are too few: the model has a coefficient for each, which leaves "
                "nothing to estimate the error from. Give a row for each trip, not yearly means.",
                f"操業数 {size} では足りません。係数が操業と同じ数だけあり、誤差を推定できません。"
                "年平均ではなく、操業ごとに1行ずつ入力してください。",
            )
        )
    # A term that adds no rank ties with the model without it, which is then preferred.
    return tuple(sorted(candidates, key=lambda model: (round(model.aic, 5), len(model.terms))))


def _means(fit: LinearFit, *names: str) -> Means:
    factors = [fit.design.factors[name] for name in names]
    means, errors = fit.means(*names)
    trips = fit.design.counts(*names)
    totals = np.zeros(trips.shape)
    np.add.at(totals, tuple(factor.codes for factor in factors), fit.design.response)
    margin = special.stdtrit(fit.df, 0.975) * errors
    nominal = totals / np.where(trips, trips, np.nan)
    levels = tuple(factor.levels for factor in factors)
    return Means(levels, trips, means, errors, means - margin, means + margin, nominal)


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
