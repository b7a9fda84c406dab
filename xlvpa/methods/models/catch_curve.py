"""Total mortality from one year's age composition, and the stock size that its catch implies."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.numerics.regression import regress
from xlvpa.methods.numerics.sample_checks import some

FEWEST_AGES = 3
_M_TIMES_LIFESPAN = 2.5


@dataclass(frozen=True, eq=False, kw_only=True)
class CatchCurve:
    """The line through ln(count) at age.

    Attributes:
        Z: Total mortality, per year.
        se: Its standard error.
        r2: The share of the variance that the line explains.
        ages: The ages that it was fitted to.
        log_fitted: Its ln(count) at each of them.
        warnings: What limits trust in Z.
    """

    Z: float
    se: float
    r2: float
    ages: Floats
    log_fitted: Floats
    warnings: tuple[Text, ...]


def m_from_lifespan(lifespan: ArrayLike) -> Floats:
    """Natural mortality by the rule M = 2.5 / lifespan.

    Args:
        lifespan: One or several lifespans, in years.
    Returns:
        M, per year, in the shape of `lifespan`.
    Source:
        Tanaka (1960), as used by Aoyagi et al.
    Example:
        >>> toolbox.m_from_lifespan([5, 10]).tolist()
        [0.5, 0.25]
    """
    years = np.asarray(lifespan, dtype=float)
    if not (years > 0).all():
        raise InputError.saying("A lifespan is above 0.", "寿命は 0 より大きい値です。")
    return _M_TIMES_LIFESPAN / years


def catch_curve(
    ages: ArrayLike, counts: ArrayLike, *, first_age: int | None = None, last_age: int | None = None
) -> CatchCurve:
    """Total mortality Z, from the regression of ln(count) on age.

    Args:
        ages: The ages. Keep a plus group off the line.
        counts: The number of fish of each. An age with none is left out.
        first_age: Where the line starts; by default the most numerous age.
        last_age: Where it ends; by default the oldest.
    Returns:
        A `CatchCurve`.
    Source:
        Aoyagi et al., table 4.
    Example:
        >>> round(toolbox.catch_curve([1, 2, 3, 4], [50, 400, 200, 100]).Z, 3)
        0.693
    """
    age, count = np.asarray(ages, dtype=float), np.nan_to_num(np.asarray(counts, dtype=float))
    if age.ndim != 1 or age.shape != count.shape or not age.size or (count < 0).any():
        raise InputError.saying(
            "Give one count of 0 or more for each age.",
            "各年齢に 0 以上の尾数を1つずつ指定してください。",
        )
    first = age[np.argmax(count)] if first_age is None else first_age
    within = (age >= first) & (age <= (np.inf if last_age is None else last_age))
    used = within & (count > 0)
    if used.sum() < FEWEST_AGES:
        raise InputError.saying(
            f"A catch curve needs fish of {FEWEST_AGES} ages or more from age {first:g} on, and "
            f"has {used.sum()}. Widen catch_curve.first_age and catch_curve.last_age, or pool "
            "more samples.",
            f"漁獲曲線には {first:g} 歳以上で {FEWEST_AGES} 年齢以上のデータが必要ですが、"
            f"{used.sum()} 年齢しかありません。「回帰に使う最若齢（catch_curve.first_age）」と"
            "「回帰に使う最高齢（catch_curve.last_age）」の範囲を広げるか、"
            "標本を増やしてください。",
        )
    line = regress(np.log(count[used]), age[used])
    if (Z := -line.coefficients[1]) <= 0:
        raise EstimationError.saying(
            f"The counts do not fall with age from age {first:g}, so they give no Z.",
            f"{first:g} 歳以降の尾数が年齢とともに減っていないため、Z を求められません。",
        )
    listed = some(age[within & ~used & (age < age[used].max())])
    warning = Text(
        f"No fish of age {listed} were counted. The line leaves that age out, so Z may be too low.",
        f"{listed} 歳の尾数が 0 のため回帰から除きました。Z が過小になっている可能性があります。",
    )
    return CatchCurve(
        Z=float(Z),
        se=float(line.se[1]),
        r2=line.r2,
        ages=age[used],
        log_fitted=line.fitted,
        warnings=(warning,) if listed else (),
    )


def abundance(catch: ArrayLike, Z: ArrayLike, M: ArrayLike) -> Floats:
    """N = C Z / (F (1 - exp(-Z))) with F = Z - M. NaN where M leaves no room for fishing."""
    total = np.asarray(Z, dtype=float)
    F = total - np.asarray(M, dtype=float)
    return np.asarray(catch, dtype=float) * total / (np.where(F > 0, F, np.nan) * -np.expm1(-total))
