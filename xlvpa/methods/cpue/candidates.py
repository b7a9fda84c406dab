"""The terms that a CPUE model may have, and the choice among them by AIC."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any, Literal

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.numerics.linear_model import Design, Factor, Term, term_name
from xlvpa.vpa.results import Progress

YEAR, FLEET = "year", "fleet"
Interactions = Literal["auto", "all", "none"] | Sequence[Sequence[str]]


@dataclass(frozen=True)
class Candidate:
    terms: tuple[Term, ...]
    #: Coefficients and the variance.
    parameters: int
    aic: float


def full_design(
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
        raise InputError.saying(
            "The usable trips cover fewer than two years. Give trips of two or more years.",
            "使える操業が2年分に足りません。2年以上の操業データを入力してください。",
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
            raise InputError.saying(
                f"The interaction '{shown}' must join two different effects of: {listed}.",
                f"交互作用「{shown}」には、次のうち異なる2つを指定してください: {listed}",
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


def submodels(terms: Sequence[Term]) -> list[tuple[Term, ...]]:
    """Every model that keeps year, and both main effects of each of its interactions."""

    def models() -> Iterator[tuple[Term, ...]]:
        for others in _subsets([term for term in terms[1:] if len(term) == 1]):
            names = {YEAR, *(name for (name,) in others)}
            for pairs in _subsets([term for term in terms if len(term) == 2 and {*term} <= names]):
                yield ((YEAR,), *others, *pairs)

    found = list(islice(models(), limits.CPUE_MODELS + 1))
    if len(found) > limits.CPUE_MODELS:
        raise InputError.saying(
            f"There are over {limits.CPUE_MODELS:,} candidate models. Name the interactions "
            "to try in `interactions`, or set `select` to false.",
            f"候補モデルが {limits.CPUE_MODELS:,} 個を超えます。検討する交互作用を "
            "interactions に指定するか、select を false にしてください。",
        )
    return found


def compare_by_aic(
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
        raise InputError.saying(
            f"{size} trips are too few: the model has a coefficient for each, which leaves "
            "nothing to estimate the error from. Give a row for each trip, not yearly means.",
            f"操業数 {size} では足りません。係数が操業と同じ数だけあり、誤差を推定できません。"
            "年平均ではなく、操業ごとに1行ずつ入力してください。",
        )
    # A term that adds no rank ties with the model without it, which is then preferred.
    return tuple(sorted(candidates, key=lambda model: (round(model.aic, 5), len(model.terms))))
