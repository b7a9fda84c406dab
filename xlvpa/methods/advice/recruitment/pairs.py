"""Spawners, each paired with the recruits that they gave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import FROM_YEAR, LAG, TO_YEAR, YEARS_LEFT_OUT
from xlvpa.methods.advice.recruitment.releases import Releases, Stocking, stocking_of
from xlvpa.methods.advice.schedule import NEEDS_MATURITY
from xlvpa.methods.advice.vpa_schedule import require_sound
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.vpa.results import Fit

_REPEATED = Text(
    "A year appears twice, and each row was used. Check that no row is a copy.",
    "同じ年が複数あり、すべての行を使いました。重複した行がないか確かめてください。",
)


@dataclass(frozen=True, eq=False)
class Pairs:
    """Spawners, each with the recruits that they gave, in the order of the years.

    Attributes:
        spawners: By pair. From a VPA, spawning biomass.
        recruits: By pair, in numbers. With releases, the wild recruits alone.
        years: By pair, the year of recruitment; 1, 2, ... where none was given.
        lag: The years from spawning to recruitment.
        warnings: What was left out or assumed.
        all_years: These pairs together with those left out on request; None if none was.
        stocking: The `released`, `stocked`, `share` and `survival` by year; None without releases.
    """

    spawners: Floats
    recruits: Floats
    years: Integers
    lag: int
    warnings: tuple[Text, ...] = ()
    all_years: "Pairs | None" = None
    stocking: Stocking | None = None

    @property
    def with_left_out(self) -> "Pairs":
        return self.all_years or self

    @property
    def has_distinct_years(self) -> bool:
        return bool(np.diff(self.years).all())

    def require_distinct_years(self) -> None:
        if not self.has_distinct_years:
            raise InputError.saying(
                "A year appears twice, so there is no autocorrelation. Give each year once.",
                "同じ年が複数あるため自己相関を扱えません。各年を1行ずつにしてください。",
            )

    def between(self, first: float, last: float) -> "Pairs":
        kept = (first <= self.years) & (self.years <= last)
        every = self.all_years and self.all_years.between(first, last)
        return Pairs(
            self.spawners[kept], self.recruits[kept], self.years[kept], self.lag, (), every
        )


def make_pairs(
    spawners: ArrayLike,
    recruits: ArrayLike,
    years: ArrayLike | None = None,
    *,
    lag: int = 0,
    from_year: int | None = None,
    to_year: int | None = None,
    years_left_out: Sequence[int] | None = None,
    releases: Releases | None = None,
) -> Pairs:
    """Pair each year's recruits with the spawners that gave them.

    Args:
        spawners: By year, in any unit. NaN marks a gap.
        recruits: By year, likewise.
        years: The years of both lists; by default 1, 2, 3 and so on.
        lag: The years from spawning to recruitment; 0 if the lists are already paired.
        from_year: The first year of recruitment to fit.
        to_year: The last.
        years_left_out: Other years not to fit. All that are left out still have residuals.
        releases: A `Releases`, whose fish are taken out of the recruits.
    Returns:
        A `Pairs`.
    Example:
        >>> pairs = toolbox.make_pairs([10, 20, 30], [5, 6, 7], [2001, 2002, 2003], lag=1)
        >>> pairs.spawners.tolist(), pairs.recruits.tolist()
        ([10.0, 20.0], [6.0, 7.0])
    """
    S, R, when = _series(spawners, recruits, years)
    lag = LAG.parse(lag) or 0
    wanted = _wanted(when, from_year, to_year, years_left_out)
    by_year = dict(zip(when.tolist(), S, strict=True))
    repeated = len(by_year) < len(when)
    if lag:
        if repeated:
            raise InputError.saying(
                "A year appears twice, so a lag cannot be applied. Give each year once.",
                "同じ年が複数あるため lag を適用できません。各年を1行ずつにしてください。",
            )
        S = np.array([by_year.get(year - lag, np.nan) for year in when.tolist()])
        wanted &= when >= when.min() + lag
    paired = (S > 0) & ~np.isnan(R)
    kept = wanted & paired
    if not kept.any():
        raise InputError.saying(
            "No year has both spawners and recruits. Check that neither is empty, and check "
            "lag, recruit.from_year and recruit.to_year.",
            "親魚量と加入量がそろう年がありません。列が空でないか、また lag・"
            "recruit.from_year・recruit.to_year を確認してください。",
        )
    lacking = when[wanted & ~kept]
    left_out = Text(
        f"Left out for want of spawners or recruits: year or record {some(lacking)}.",
        f"親魚量または加入量がないため除外した年（または行の番号）: {some(lacking)}",
    )
    warnings = [left_out] if lacking.size else []
    warnings += [_REPEATED] if repeated else []
    stocking = stocking_of(releases, when, R, lag) if releases else None
    if stocking:
        R = R - stocking.stocked
        warnings += stocking.warnings
    # A year of no recruits that was left out has no residual on the log scale either.
    every = kept | (paired & (R > 0))
    all_years = Pairs(S[every], R[every], when[every], lag) if (every != kept).any() else None
    return Pairs(S[kept], R[kept], when[kept], lag, tuple(warnings), all_years, stocking)


def _wanted(
    years: Integers, first: int | None, last: int | None, left_out: Sequence[int] | None
) -> Flags:
    first, last = FROM_YEAR.parse(first), TO_YEAR.parse(last)
    left_out = YEARS_LEFT_OUT.parse(left_out) or ()
    if absent := sorted(set(left_out) - set(years.tolist())):
        raise InputError.saying(
            f"years_left_out has {some(absent)}, and the data have no such year. Give years "
            f"of recruitment, with commas between.",
            f"「当てはめから除く加入年（years_left_out）」の {some(absent)} はデータにない"
            "年です。加入年をコンマで区切って指定してください。",
        )
    low, high = -np.inf if first is None else first, np.inf if last is None else last
    return (low <= years) & (years <= high) & ~np.isin(years, left_out)


def pairs_of(
    fit: Fit,
    *,
    lag: int | None = None,
    from_year: int | None = None,
    to_year: int | None = None,
    years_left_out: Sequence[int] | None = None,
    releases: Releases | None = None,
) -> Pairs:
    """The spawning biomass and recruits of a VPA.

    Args:
        fit: A `Fit` with weights and maturity.
        lag: The years from spawning to recruitment; by default the first age.
        from_year: The first year of recruitment to fit.
        to_year: The last.
        years_left_out: Other years not to fit. All that are left out still have residuals.
        releases: A `Releases`, whose fish are taken out of the recruits.
    Returns:
        A `Pairs`.
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/recruitment.xlsx"))
        >>> toolbox.pairs_of(fit, to_year=2020).years[[0, -1]].tolist()
        [1991, 2020]
    """
    require_sound(fit)
    if not (fit.ssb > 0).any():
        raise InputError(NEEDS_MATURITY)
    # A VPA gives no recruits for a cohort that has not been caught yet, which is not a zero.
    recruits = np.where(fit.recruitment > 0, fit.recruitment, np.nan)
    age = fit.stock.first_age
    lag = age if lag is None else lag
    pairs = make_pairs(
        fit.ssb,
        recruits,
        fit.years,
        lag=lag,
        from_year=from_year,
        to_year=to_year,
        years_left_out=years_left_out,
        releases=releases,
    )
    if pairs.lag == age:
        return pairs
    unusual = Text(
        f"lag is {lag}, though the VPA's recruits are of age {age}. Check that this is meant.",
        f"VPA の加入年齢は {age}歳ですが、lag が {lag} です。意図した設定か確認してください。",
    )
    return replace(pairs, warnings=(*pairs.warnings, unusual))


def _series(
    spawners: ArrayLike, recruits: ArrayLike, years: ArrayLike | None
) -> tuple[Floats, Floats, Integers]:
    try:
        when = 1 + np.arange(np.size(spawners)) if years is None else np.asarray(years, dtype=int)
        table = np.array([spawners, recruits, when], dtype=float)
    except (TypeError, ValueError):
        table = np.empty(0)
    if table.ndim != 2 or np.isinf(table).any() or (table[:2] < 0).any():
        raise InputError.saying(
            "Give spawners and recruits as lists of equal length, with numbers of 0 or more.",
            "親魚量と加入量は、同じ長さの 0 以上の数値の並びで指定してください。",
        )
    if len(when) > limits.RECRUIT_PAIRS:
        raise InputError.saying(
            f"There are {len(when):,} pairs. xlvpa takes up to {limits.RECRUIT_PAIRS:,}.",
            f"データが {len(when):,} 組あります。上限は {limits.RECRUIT_PAIRS:,} 組です。",
        )
    order = np.argsort(when, kind="stable")
    return table[0, order], table[1, order], when[order]
