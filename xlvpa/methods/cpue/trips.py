"""Which trips a log-linear CPUE model uses, and an account of those that it leaves out."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import column, is_blank, left_out, names

#: Zeros are common from this share of all trips, or from twice it in one year.
_COMMON = 0.05
#: A change in the share left out matters if it is this large, and this unlikely by chance.
_LARGE_CHANGE, _UNLIKELY = 0.1, 0.01
#: The largest constant, as a share of the poorest year's mean CPUE, that leaves a trend intact.
_SMALL_CONSTANT = 0.1
_USE_DELTA = Text(
    "Set cpue.model = delta, which counts the zeros.",
    "「標準化のモデル（cpue.model）= デルタ型」にすると、ゼロキャッチも含めて推定します。",
)


@dataclass(frozen=True)
class KeptTrips:
    """Each trip is flagged in exactly one of the four. A delta model also counts the `zero`s."""

    used: Flags
    incomplete: Flags
    other_target: Flags
    zero: Flags
    warnings: tuple[Text, ...]


def keep_trips(
    cpue: Floats,
    labels: Mapping[str, Sequence[Any]],
    covariates: Mapping[str, Floats],
    target_share: ArrayLike | None,
    least_share: float,
    add: float,
    *,
    delta: bool,
) -> KeptTrips:
    """`labels` has the year first. A NaN share, of a trip that caught nothing, is no evidence."""
    incomplete = np.isnan(sum(covariates.values(), cpue))
    for values in labels.values():
        incomplete |= np.array([is_blank(value) for value in values], dtype=bool)
    other_target = np.zeros(len(cpue), dtype=bool)
    if target_share is not None:
        share = column(target_share, "target_share", low=0, high=1)
        # The slack keeps a share of exactly 10% on the same side in any unit of weight.
        other_target = (share <= least_share * (1 + 1e-12)) & ~incomplete
    zero = (cpue + add <= 0) & ~incomplete & ~other_target
    used = ~(incomplete | other_target | zero)
    years = names(next(iter(labels.values())), len(cpue))
    omitted = ~used & ~zero if delta else ~used
    warnings = [
        *left_out(incomplete),
        *(() if delta else _zeros(years[~incomplete], cpue[~incomplete] == 0, int(zero.sum()))),
        *_changing_share(
            years[years != ""], omitted[years != ""], by_target=bool(other_target.any())
        ),
        *_large_constant(years[used], cpue[used], add),
        *_lost_years(years, used),
    ]
    return KeptTrips(used, incomplete, other_target, zero, tuple(warnings))


def _by_year(years: Any, values: Any) -> tuple[Any, Floats, Floats]:
    """The years, the number of trips in each, and the mean of their values."""
    found, codes, trips = np.unique(years, return_inverse=True, return_counts=True)
    return found, trips.astype(float), np.bincount(codes, values) / trips


def _zeros(years: Any, is_zero: Flags, dropped: int) -> Iterator[Text]:
    if not is_zero.any():
        return
    found, _, shares = _by_year(years, is_zero)
    worst, most = found[shares.argmax()], shares.max()
    if dropped:
        words = Text(
            f"Trips left out because a zero catch has no logarithm: {dropped} (most in {worst}, "
            f"{most:.0%} of its trips). This overstates CPUE where zeros are common. ",
            f"漁獲が 0 で対数をとれない操業 {dropped} 件を除きました（最多は {worst} 年で "
            f"{most:.0%}）。ゼロキャッチの多い年は CPUE が過大になります。",
        )
        yield words + _USE_DELTA
    elif is_zero.mean() >= _COMMON or most >= 2 * _COMMON:
        words = Text(
            f"Trips that caught none: {is_zero.sum()} (most in {worst}, {most:.0%} of its trips). "
            "A lognormal model cannot follow a stock through so many zeros. ",
            f"漁獲が 0 の操業が {is_zero.sum()} 件あります（最多は {worst} 年で {most:.0%}）。"
            "ゼロキャッチがこれほど多いと、対数正規モデルでは資源の増減を捉えられません。",
        )
        yield words + _USE_DELTA


def _changing_share(years: Any, omitted: Flags, *, by_target: bool) -> Iterator[Text]:
    """A rule that drops poor trips drops more of them as the stock falls, and hides the fall."""
    if not omitted.any() or omitted.all():
        return
    found, trips, shares = _by_year(years, omitted)
    if np.ptp(shares) < _LARGE_CHANGE:
        return
    scores = np.sqrt(trips) * (shares - omitted.mean()) / omitted.std()
    order = np.arange(len(found))
    trend = np.sqrt(trips) * (order - np.average(order, weights=trips))
    uneven = special.chdtrc(len(found) - 1, scores @ scores)
    drifting = special.chdtrc(1, (scores @ trend) ** 2 / (trend @ trend))
    if min(uneven, drifting) > _UNLIKELY:
        return
    low, high = shares.argmin(), shares.argmax()
    words = Text(
        f"The share of trips left out changes over the years, from {shares[low]:.0%} in "
        f"{found[low]} to {shares[high]:.0%} in {found[high]}. If they are the poorer trips, the "
        "index hides part of the change in the stock. ",
        f"除いた操業の割合が、{found[low]} 年の {shares[low]:.0%} から {found[high]} 年の "
        f"{shares[high]:.0%} まで変化しています。不漁の操業ほど除かれていると、資源の増減が"
        "指標値に十分に表れません。",
    )
    keep_them = Text(
        "Compare with cpue.least_share = 0, which keeps the trips of mostly other species.",
        "「漁獲に占める割合がこれ以下の操業は他魚種狙いとして除く（cpue.least_share）= 0」の結果と"
        "比べてください。",
    )
    check = Text("Check why they were left out.", "除かれた理由を確かめてください。")
    yield words + (keep_them if by_target else check)


def _large_constant(years: Any, cpue: Floats, add: float) -> Iterator[Text]:
    if not (add and len(cpue)):
        return
    found, _, means = _by_year(years, cpue)
    if add > _SMALL_CONSTANT * means.min():
        year, mean = found[means.argmin()], means.min()
        yield Text(
            f"The constant added, {add:g}, is not small beside the CPUE, whose mean in {year} is "
            f"{mean:.3g}. It flattens the index. Set cpue.add = 0 and cpue.model = delta.",
            f"加えた定数 {add:g} が CPUE（{year} 年の平均は {mean:.3g}）に比べて小さくないため、"
            "指標値の変動が小さく見えます。"
            "「ゼロキャッチを残すために CPUE に加える定数（cpue.add）= 0」、"
            "「標準化のモデル（cpue.model）= デルタ型」を指定してください。",
        )


def _lost_years(years: Any, used: Flags) -> Iterator[Text]:
    if lost := ", ".join(sorted(set(years) - set(years[used]) - {""})):
        yield Text(
            f"No trip is left in {lost} that has a catch, so there is no index there.",
            f"{lost} 年は漁獲のある操業が残らないため、指標値がありません。",
        )
