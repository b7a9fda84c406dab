"""Saying which least-squares means cannot be estimated or trusted, and why."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.methods.numerics.linear_model import LinearFit, term_name
from xlvpa.methods.numerics.sample_checks import some

#: The levels along each axis of a table of means.
Levels = Sequence[Sequence[str]]
_FEW_TRIPS = 2


def not_estimable(fit: LinearFit, tables: Sequence[tuple[Levels, Floats]]) -> list[Text]:
    """A warning that names the missing means and the cause; an error if all are missing."""
    lost = [name for levels, means in tables for name in _cells(levels, np.isnan(means))]
    if not lost:
        return []
    if all(np.isnan(means).all() for _, means in tables):
        none = Text("No year's mean can be estimated. ", "どの年の最小二乗平均も推定できません。")
        raise EstimationError(none + _cause(fit))
    listed = some(lost)
    found = Text(
        f"These means cannot be estimated and are left empty: {listed}. ",
        f"次の最小二乗平均は推定できないため、空欄にしました: {listed}。",
    )
    return [found + _cause(fit)]


def rare_levels(fit: LinearFit) -> Iterator[Text]:
    """A misspelt label makes a level of its own, which then weighs as much as any other."""
    rare = []
    for name, factor in fit.design.factors.items():
        counts = fit.design.counts(name)
        if (name,) in fit.terms:
            few = (counts <= _FEW_TRIPS) & (counts * 10 <= counts.max())
            rare += [f"{name} = {level}" for level in _cells([factor.levels], few)]
    if rare:
        yield Text(
            f"These levels have only one or two trips, yet count in the means as much as any "
            f"other: {some(rare)}. Check their spelling, or merge them with a neighbour.",
            f"次の水準は操業が1〜2件しかありませんが、最小二乗平均では他と同じ重みになります: "
            f"{some(rare)}。表記を確かめるか、近い水準とまとめてください。",
        )


def _cause(fit: LinearFit) -> Text:
    factors = fit.design.factors
    empty = [
        f"{term_name(term)} = {cell}"
        for term in fit.terms
        if len(fit.design.shape(term)) == 2
        for cell in _cells([factors[name].levels for name in term], fit.design.counts(*term) == 0)
    ]
    if empty:
        return Text(
            f"There are no trips for {some(empty)}. Merge levels, or leave that interaction out.",
            f"{some(empty)} の操業がありません。水準をまとめるか、その交互作用を除いてください。",
        )
    model = " + ".join(map(term_name, fit.terms))
    return Text(
        f"In the model {model} some effects always change together, so the data cannot tell "
        "them apart. Leave one of them out.",
        f"モデル {model} には常に一緒に変わる効果があり、データから区別できません。"
        "どちらかを除いてください。",
    )


def _cells(levels: Levels, flagged: Flags) -> list[str]:
    return [
        "/".join(names[at] for names, at in zip(levels, cell, strict=True))
        for cell in np.argwhere(flagged)
    ]
