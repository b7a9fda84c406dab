"""Which trips a log-linear CPUE model uses, and an account of those that it leaves out."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import column, is_blank, left_out, names


@dataclass(frozen=True)
class KeptTrips:
    """Each trip is flagged in exactly one of the four."""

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
    warnings = _account(years, used, incomplete, zero)
    return KeptTrips(used, incomplete, other_target, zero, tuple(warnings))


def _account(years: Any, used: Flags, incomplete: Flags, zero: Flags) -> list[Text]:
    warnings = left_out(incomplete)
    if count := int(zero.sum()):
        eligible = Counter(years[used | zero])
        shares = {year: zeros / eligible[year] for year, zeros in Counter(years[zero]).items()}
        worst = max(shares, key=shares.__getitem__)
        warnings.append(
            Text(
                f"Trips left out because a zero catch has no logarithm: {count} (most in {worst}, "
                f"{shares[worst]:.0%} of its trips). This overstates CPUE where zeros are common. "
                "To keep them, give a constant in `add`.",
                f"漁獲が 0 で対数をとれない操業 {count} 件を除きました（最多は {worst} 年で "
                f"{shares[worst]:.0%}）。ゼロキャッチの多い年は CPUE が過大になります。"
                "除かない場合は add に加える定数を指定してください。",
            )
        )
    if lost := ", ".join(sorted(set(years) - set(years[used]) - {""})):
        warnings.append(
            Text(
                f"No trip is left in {lost}, so there is no index there.",
                f"{lost} 年は使える操業がないため、指標値がありません。",
            )
        )
    return warnings
