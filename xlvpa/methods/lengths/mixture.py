"""Splitting a length frequency into age groups, and saying when they cannot be told apart."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import whole
from xlvpa.core.text import Text
from xlvpa.methods.lengths.choices import DISTRIBUTION, SPREAD
from xlvpa.methods.lengths.frequency import frequency
from xlvpa.methods.lengths.mixture_model import MixtureModel, slopes
from xlvpa.methods.numerics.sample_checks import one_of, some

#: Two equal normal curves make two peaks only if their means are this many SDs apart.
_LEAST_SEPARATION = 2.0
#: The deviance by which a fit must beat that started `near` another, to be taken in its place.
_CLEARLY_BETTER = 10.0


@dataclass(frozen=True, eq=False, kw_only=True)
class Mixture:
    """The age groups in a length frequency, from the smallest up.

    Attributes:
        mean: Each component's mean length, in the unit of the lengths.
        sd: Its standard deviation, in that unit.
        share: Its share of the fish.
        mean_se: The standard error of `mean`, if the counts are of fish measured.
        share_se: That of `share`.
        spread: How the SDs are related: "cv", "linear" or "free".
        expected: The fish expected, by component and class.
        numbers: The sampled fish, shared out among the components.
        deviance: Twice the log-likelihood below that of a perfect fit.
        df: Its degrees of freedom.
        warnings: What limits trust in the split.
    """

    mean: Floats
    sd: Floats
    share: Floats
    mean_se: Floats
    share_se: Floats
    spread: str
    expected: Floats
    numbers: Floats
    deviance: float
    df: int
    warnings: tuple[Text, ...] = ()


def fit_mixture(
    length: ArrayLike,
    count: ArrayLike,
    components: int,
    *,
    distribution: str = "normal",
    spread: str = "best",
    midpoints: bool = False,
    near: Mixture | None = None,
) -> Mixture:
    """Fit a mixture of age groups to a length frequency, with no starting values.

    Args:
        length: The lower bound of each class, rising.
        count: The fish measured in each class.
        components: The number of age groups.
        distribution: "normal" or "lognormal".
        spread: "cv" (one CV), "linear" (SD linear in the mean), "free", or "best" by BIC.
        midpoints: Use the density at the middle of each class, as Hasselblad's method does.
        near: A fit to like samples, such as all years together. The components stay those of
            it, unless others fit clearly better.
    Returns:
        A `Mixture`.
    Source:
        Macdonald and Pitcher (1979); Hasselblad (1966).
    Example:
        >>> count = [2, 14, 34, 34, 14, 3, 7, 17, 17, 7, 1]
        >>> toolbox.fit_mixture(range(10, 21), count, 2).share.round(1).tolist()
        [0.7, 0.3]
    """
    edges, counts = frequency(length, count)
    components = one_of(whole(1, limits.COMPONENTS), "components", components)
    lognormal = one_of(DISTRIBUTION, "distribution", distribution) == "lognormal"
    spread = one_of(SPREAD, "spread", spread)
    models = [
        MixtureModel(edges, counts, components, lognormal, kind, midpoints)
        for kind, unknowns in (("cv", 1), ("linear", 2), ("free", components))
        if spread in ("best", kind) and 2 * components + unknowns < np.count_nonzero(counts)
    ]
    if not models:
        raise InputError.saying(
            f"{np.count_nonzero(counts)} classes with fish are too few for {components} "
            "components. Use narrower classes or fewer components.",
            f"個体のある階級が {np.count_nonzero(counts)} 個では、{components} 個の成分に分けられ"
            "ません。階級を細かくするか、成分の数を減らしてください。",
        )
    fits = [_fit(model, near) for model in models]
    best = min(fits, key=lambda fit: fit.deviance - fit.df * np.log(max(counts.sum(), 8)))
    return replace(
        best, warnings=(*_indistinct(best, edges), *_misfit(best), *_strayed(best, near))
    )


def _fit(model: MixtureModel, near: Mixture | None) -> Mixture:
    unknowns = model.search()
    if near is not None:
        kept = model.refine(model.packed(near.mean, near.sd, near.share))
        gain = model.deviance(kept) - model.deviance(unknowns)
        unknowns = kept if gain < _CLEARLY_BETTER else unknowns
    order = np.argsort(unknowns[: model.components])
    mean, sd, share = (part[order] for part in model.parts(unknowns))
    expected = model.expected(unknowns)[order]
    # Fisher's information, with a floor so that an undetermined direction has a huge error.
    root = slopes(lambda at: 2 * np.sqrt(model.expected(at).sum(-2)), unknowns)
    covariance = np.linalg.inv(root.T @ root + 1e-10 * np.eye(len(unknowns)))
    to_shares = slopes(lambda at: model.parts(at)[2], unknowns)
    return Mixture(
        mean=mean,
        sd=sd,
        share=share,
        mean_se=np.sqrt(np.abs(np.diag(covariance)))[order],
        share_se=np.sqrt(np.abs(np.diag(to_shares @ covariance @ to_shares.T)))[order],
        spread=model.spread,
        expected=expected,
        numbers=expected / expected.sum(0) @ model.counts,
        deviance=float(model.deviance(unknowns)),
        df=len(model.counts) - 1 - len(unknowns),
    )


def _indistinct(fit: Mixture, edges: Floats) -> Iterator[Text]:
    close = np.diff(fit.mean) < _LEAST_SEPARATION * (fit.sd[:-1] + fit.sd[1:]) / 2
    width = np.diff(edges).min()
    at_an_end = (fit.mean < edges[0] + width / 10) | (fit.mean > edges[-1] - width / 10)
    vague = (fit.share_se > fit.share / 2) | (fit.mean_se > fit.sd) | (fit.sd < width / 4)
    doubtful = np.append(close, False) | np.append(False, close) | vague | at_an_end
    if which := some(np.flatnonzero(doubtful) + 1):
        yield Text(
            f"Components {which} cannot be told apart from their neighbours, or rest on too few "
            "fish, so their shares are not reliable. Use fewer components, or pool those ages.",
            f"成分 {which} は隣の成分と区別できないか個体数が少なすぎるため、割合は信頼できません。"
            "成分の数を減らすか、それらの年齢をまとめてください。",
        )


def _misfit(fit: Mixture) -> Iterator[Text]:
    """With very many fish any misfit is significant, so it must also be large for each fish."""
    significant = special.chdtrc(fit.df, fit.deviance) < 0.001
    if significant and fit.deviance - fit.df > 0.02 * fit.numbers.sum():
        yield Text(
            f"The mixture fits poorly (deviance {fit.deviance:.0f} on {fit.df} degrees of "
            "freedom). Look at the chart, and try more components or another distribution.",
            f"混合分布の当てはまりが良くありません（逸脱度 {fit.deviance:.0f}、自由度 {fit.df}）。"
            "図を確かめ、成分の数を増やすか別の分布を試してください。",
        )


def _strayed(fit: Mixture, near: Mixture | None) -> Iterator[Text]:
    if near is None:
        return
    nearest = np.abs(fit.mean[:, None] - near.mean).argmin(axis=1)
    if which := some(np.flatnonzero(nearest != np.arange(len(nearest))) + 1):
        yield Text(
            f"Components {which} lie nearer to another age of all the samples together. An age "
            "may be missing here, which would give the others the wrong ages.",
            f"成分 {which} は、全標本をまとめたときの別の年齢に近い位置にあります。欠けている年齢が"
            "あると、ほかの成分の年齢がずれます。",
        )
