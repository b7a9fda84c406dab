"""Spawners, each paired with the recruits that they gave."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, whole
from xlvpa.core.text import Text
from xlvpa.methods.advice.schedule import NEEDS_MATURITY, NEEDS_WEIGHT, require_converged
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.vpa.results import Fit

LAG = Option(
    "lag",
    whole(0, limits.AGES),
    None,
    Text(
        "Years from spawning to recruitment (the VPA's first age; for a table, 0)",
        "産卵から加入までの年数（VPA の最若齢。表の場合は 0）",
    ),
)
FROM_YEAR = Option(
    "from_year", whole(), None, Text("First year of recruitment used", "使用する最初の加入年")
)
TO_YEAR = Option(
    "to_year", whole(), None, Text("Last year of recruitment used", "使用する最後の加入年")
)
_REPEATED = Text(
    "A year appears twice, and each row was used. Check that no row is a copy.",
    "同じ年が複数あり、すべての行を使いました。重複した行がないか確かめてください。",
)


@dataclass(frozen=True, eq=False)
class Pairs:
    spawners: Floats
    recruits: Floats
    #: The year of each recruitment; 1, 2, ... where none was given.
    years: Integers
    lag: int
    warnings: tuple[Text, ...] = ()


def make_pairs(
    spawners: ArrayLike,
    recruits: ArrayLike,
    years: ArrayLike | None = None,
    *,
    lag: int = 0,
    from_year: int | None = None,
    to_year: int | None = None,
) -> Pairs:
    """Pair each year's `recruits` with the `spawners` of `lag` years before. NaN marks a gap.

    `years` labels both lists, by default as 1, 2, 3. Only the recruits of `from_year` to `to_year`
    are kept.
    """
    S, R, when = _series(spawners, recruits, years)
    lag = LAG.parse(lag) or 0
    first, last = FROM_YEAR.parse(from_year), TO_YEAR.parse(to_year)
    wanted = (when >= (when if first is None else first)) & (
        when <= (when if last is None else last)
    )
    by_year = dict(zip(when.tolist(), S, strict=True))
    repeated = len(by_year) < len(when)
    if lag:
        if repeated:
            raise InputError(
                Text(
                    "A year appears twice, so a lag cannot be applied. Give each year once.",
                    "同じ年が複数あるため lag を適用できません。各年を1行ずつにしてください。",
                )
            )
        S = np.array([by_year.get(year - lag, np.nan) for year in when.tolist()])
        wanted &= when >= when.min() + lag
    kept = wanted & (S > 0) & ~np.isnan(R)
    if not kept.any():
        raise InputError(
            Text(
                "No year has both spawners and recruits. Check that neither is empty, and check "
                "lag, from_year and to_year.",
                "親魚量と加入量がそろう年がありません。列が空でないか、また lag・from_year・"
                "to_year を確認してください。",
            )
        )
    warnings = [_left_out(when[wanted & ~kept])] if (wanted & ~kept).any() else []
    warnings += [_REPEATED] if repeated else []
    order = np.flatnonzero(kept)[np.argsort(when[kept], kind="stable")]
    return Pairs(S[order], R[order], when[order], lag, tuple(warnings))


def pairs_of(
    fit: Fit, *, lag: int | None = None, from_year: int | None = None, to_year: int | None = None
) -> Pairs:
    """The spawning biomass and recruits of a `fit` that has weights and maturity.

    `lag` is the years from spawning to recruitment, by default the first age. Only the recruits of
    `from_year` to `to_year` are kept.
    """
    require_converged(fit)
    if fit.stock.weight is None:
        raise InputError(NEEDS_WEIGHT)
    if not (fit.ssb > 0).any():
        raise InputError(NEEDS_MATURITY)
    # A VPA gives no recruits for a cohort that has not been caught yet, which is not a zero.
    recruits = np.where(fit.recruitment > 0, fit.recruitment, np.nan)
    age = fit.stock.first_age
    lag = age if lag is None else lag
    pairs = make_pairs(fit.ssb, recruits, fit.years, lag=lag, from_year=from_year, to_year=to_year)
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
        raise InputError(
            Text(
                "Give spawners and recruits as lists of equal length, with numbers of 0 or more.",
                "親魚量と加入量は、同じ長さの 0 以上の数値の並びで指定してください。",
            )
        )
    if len(when) > limits.RECRUIT_PAIRS:
        raise InputError(
            Text(
                f"There are {len(when):,} pairs. xlvpa takes up to {limits.RECRUIT_PAIRS:,}.",
                f"データが {len(when):,} 組あります。上限は {limits.RECRUIT_PAIRS:,} 組です。",
            )
        )
    return table[0], table[1], when


def _left_out(years: Integers) -> Text:
    return Text(
        f"Left out for want of spawners or recruits: year or record {some(years)}.",
        f"親魚量または加入量がないため除外した年（または行の番号）: {some(years)}",
    )
