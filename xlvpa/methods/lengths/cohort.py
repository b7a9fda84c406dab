"""Mortality and numbers from the catch by length of a stock in a steady state."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import number
from xlvpa.core.text import Text
from xlvpa.methods.lengths.frequency import FEWEST_CLASSES, Bertalanffy, frequency
from xlvpa.methods.numerics.regression import regress
from xlvpa.methods.numerics.sample_checks import one_of, some

#: Beyond this share of Linf a length says little about age.
_NEAR_LINF = 0.95
#: The most M and F within one class for which taking the catch at its middle is accurate.
_MOST_M, _MOST_F = 0.5, 1.2


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthVpa:
    """Jones' analysis. Each array has a value for each class; the last class is open.

    Attributes:
        length: The lower bound. Classes from Linf on are pooled with the one before.
        middle: The middle length; for the last class, halfway to Linf.
        catch: The yearly catch in numbers.
        N: The fish that reach the lower bound in a year, in the unit of the catch.
        F: Fishing mortality, per year.
        mean_N: The fish in the sea at any moment.
        warnings: What limits trust in the result.
    """

    length: Floats
    middle: Floats
    catch: Floats
    N: Floats
    F: Floats
    mean_N: Floats
    warnings: tuple[Text, ...]


def length_vpa(
    length: ArrayLike,
    catch: ArrayLike,
    *,
    Linf: float,
    K: float,
    M: float,
    terminal_ratio: float = 0.5,
) -> LengthVpa:
    """Jones' length cohort analysis. It takes recruitment and fishing to be steady over the years.

    Args:
        length: The lower bound of each class, rising.
        catch: The mean yearly catch in numbers of each.
        Linf: The limiting length of von Bertalanffy's curve, in the unit of `length`.
        K: Its growth coefficient, per year.
        M: Natural mortality, per year.
        terminal_ratio: F / Z of the last class.
    Returns:
        A `LengthVpa`.
    Source:
        Jones (1984), as in Sparre and Venema (1998), FAO Fisheries Technical Paper 306/1.
    Example:
        >>> result = toolbox.length_vpa([10, 15, 20], [300, 200, 100], Linf=40, K=0.3, M=0.3)
        >>> result.N.round().tolist()
        [897.0, 474.0, 200.0]
    """
    edges, counts = frequency(length, catch)
    M = one_of(number(0, above=True), "M", M)
    terminal_ratio = one_of(number(0.01, 0.99), "terminal_ratio", terminal_ratio)
    ages = Bertalanffy(Linf, K).age_at(edges)
    classes = min(int(np.isfinite(ages[:-1]).sum()), np.flatnonzero(counts)[-1] + 1)
    beyond = counts[edges[:-1] >= Linf].sum() / counts.sum()
    if classes < FEWEST_CLASSES or beyond > 0.5:
        raise InputError.saying(
            f"Too little of the catch is below Linf = {Linf:g}. Give Linf in the unit of the "
            "lengths.",
            f"Linf = {Linf:g} より小さい漁獲がほとんどありません。"
            "Linf を体長と同じ単位で指定してください。",
        )
    lower, taken = edges[:classes], np.add.reduceat(counts, np.arange(classes))
    years = np.diff(ages[:classes])
    half_survival = np.exp(M * years / 2)
    N = np.full(classes, taken[-1] / terminal_ratio)
    for at in range(classes - 2, -1, -1):
        N[at] = (N[at + 1] * half_survival[at] + taken[at]) * half_survival[at]
    mean_N = (N - np.append(N[1:], 0) - taken) / M
    F, middle = taken / mean_N, (lower + np.append(lower[1:], Linf)) / 2
    coarse = (M * years > _MOST_M) | (F[:-1] * years > _MOST_F)
    warnings = tuple(_warnings(lower, taken, coarse, Linf, beyond))
    return LengthVpa(
        length=lower, middle=middle, catch=taken, N=N, F=F, mean_N=mean_N, warnings=warnings
    )


def _warnings(
    lower: Floats, catch: Floats, coarse: Flags, Linf: float, beyond: float
) -> Iterator[Text]:
    peaks = np.minimum(np.maximum.accumulate(catch), np.maximum.accumulate(catch[::-1])[::-1])
    if ((catch < peaks / 4) & (peaks > catch.max() / 10)).any():
        yield Text(
            "The lengths have separate peaks, as from a short season, so F by length is not "
            "meaningful. Use a whole year's catch, or split the peaks into ages with length_ages.",
            "体長組成の山が分かれており（漁期が短い場合など）、体長別の F は意味を持ちません。"
            "通年の漁獲を使うか、length_ages で年齢に分解してください。",
        )
    if beyond or lower[-1] > _NEAR_LINF * Linf:
        yield Text(
            "The largest classes are near or beyond Linf, where length does not tell age. Any "
            f"beyond it were pooled. Pool all from about {0.8 * Linf:.3g} into the last class.",
            "最大の階級が Linf に近いか超えており、体長から年齢が決まりません。Linf 以上は"
            f"まとめました。体長 {0.8 * Linf:.3g} 程度以上を最後の階級にまとめてください。",
        )
    if which := some(lower[:-1][coarse]):
        yield Text(
            f"Fish take so long to grow through the classes from {which} that N and F there are "
            "rough. Use narrower classes, or pool the largest.",
            f"体長 {which} からの階級は通過に時間がかかるため、N と F は粗い近似です。"
            "階級を細かくするか、大きい階級をまとめてください。",
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class LengthCatchCurve:
    """The length-converted catch curve. Arrays have a value for each class.

    Attributes:
        Z: Total mortality, per year.
        se: Its standard error.
        interval: Its 95% interval.
        age: Years since length 0, at the middle of the class. NaN if it reaches Linf.
        log_rate: ln(catch / the years that a fish spends in the class).
        fitted: The line, in the classes that it was fitted to; else NaN.
        L50: The length at which half are caught, from the shortfall below the line; or NaN.
        L75: The length at which three quarters are.
    """

    Z: float
    se: float
    interval: tuple[float, float]
    age: Floats
    log_rate: Floats
    fitted: Floats
    L50: float
    L75: float


def length_catch_curve(
    length: ArrayLike,
    catch: ArrayLike,
    *,
    Linf: float,
    K: float,
    from_length: float | None = None,
    to_length: float | None = None,
) -> LengthCatchCurve:
    """Total mortality from the fall of the catch with length, in a steady state.

    Args:
        length: The lower bound of each class, rising.
        catch: The numbers caught in each.
        Linf: The limiting length of von Bertalanffy's curve, in the unit of `length`.
        K: Its growth coefficient, per year.
        from_length: The lower bound of the line's first class; by default that after the peak.
        to_length: That of its last; by default the largest that is closed and not near Linf.
    Returns:
        A `LengthCatchCurve`.
    Source:
        Pauly (1983), as in Sparre and Venema (1998).
    Example:
        >>> lengths = np.arange(10, 30, 2)
        >>> catch = -np.diff((1 - np.append(lengths, 30) / 40) ** 4) * 1000
        >>> round(toolbox.length_catch_curve(lengths, catch, Linf=40, K=0.25).Z, 2)
        1.0
    """
    edges, counts = frequency(length, catch)
    curve, lower, closed = Bertalanffy(Linf, K), edges[:-1], edges[1:] < Linf
    age = np.where(closed, curve.age_at((lower + edges[1:]) / 2), np.nan)
    years = np.diff(np.where(edges < Linf, curve.age_at(edges), np.nan))
    log_rate = np.log(np.where(counts > 0, counts, np.nan) / years)
    used = np.isfinite(log_rate)
    if to_length is None:
        used &= (edges[1:] < _NEAR_LINF * Linf) & (lower < lower[-1])
    else:
        used &= lower <= to_length
    peak = lower[np.where(used, log_rate, -np.inf).argmax()]
    used &= lower > peak if from_length is None else lower >= from_length
    line = regress(log_rate[used], age[used]) if used.sum() >= FEWEST_CLASSES else None
    if line is None or line.coefficients[1] >= 0:
        raise EstimationError.saying(
            f"A catch curve needs {FEWEST_CLASSES} classes or more over which the catch falls.",
            f"漁獲曲線には、漁獲尾数が減っていく階級が {FEWEST_CLASSES} 個以上必要です。",
        )
    Z, se = -float(line.coefficients[1]), float(line.se[1])
    margin = special.stdtrit(line.degrees_of_freedom, 0.975) * se
    extended = line.coefficients[0] - Z * age
    caught = np.where(lower < lower[used][0], np.exp(log_rate - extended), np.nan)
    L50, L75 = curve.length_at(_ages_of_selection(age, caught))
    return LengthCatchCurve(
        Z=Z,
        se=se,
        interval=(Z - margin, Z + margin),
        age=age,
        log_rate=log_rate,
        fitted=np.where(used, extended, np.nan),
        L50=L50,
        L75=L75,
    )


def _ages_of_selection(age: Floats, caught: Floats) -> Floats:
    """Where a logistic curve reaches 50% and 75%; NaN unless the classes show it."""
    partly = caught < 1
    if partly.sum() >= FEWEST_CLASSES:
        intercept, slope = regress(special.logit(caught[partly]), age[partly]).coefficients
        if slope > 0 and age[partly][0] <= -intercept / slope <= np.nanmax(age):
            return (special.logit([0.5, 0.75]) - intercept) / slope
    return np.full(2, np.nan)
