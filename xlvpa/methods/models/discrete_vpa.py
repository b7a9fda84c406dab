"""The VPA in which each year's deaths and catch are taken at once (Tanaka, equations 1 and 2).

N[a, t] = (N[a+1, t+1] + C[a, t]) / (1 - D[a]), and the exploitation rate is E = C / N. There is
no plus group, and the two oldest ages share each year's E. Unlike a VPA in F, it lets a year's
catch take every survivor, so a zero catch at the oldest age means that no fish were left.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text

_LOWEST_RATE, _LOWEST_BELIEVABLE_RATE = 1e-4, 0.02
_TERMINAL_JA = "「最近年の漁獲率（matrix_model.terminal_exploitation）」"
_BESIDE_ZERO = Text(
    "The last year's exploitation rate is under 2%. So near to 0 the noise in the catch decides "
    "it, and the stock may be many times too large. Give matrix_model.terminal_exploitation.",
    "最近年の漁獲率が 2% 未満です。0 に近い解は漁獲尾数の誤差で決まるため、資源尾数が何倍も過大か"
    f"もしれません。{_TERMINAL_JA}を指定してください。",
)


@dataclass(frozen=True, eq=False)
class DiscreteVpa:
    """The stock and its exploitation.

    Attributes:
        N: Numbers by age and year, with one more year than the catch. NaN if never fished.
        E: The exploitation rate C / N, by age and year of the catch.
        warnings: What was assumed where a catch is zero.
    """

    N: Floats
    E: Floats
    warnings: tuple[Text, ...]


def discrete_vpa(
    catch: ArrayLike,
    D: ArrayLike,
    *,
    next_N: ArrayLike | None = None,
    terminal_exploitation: ArrayLike | None = None,
    back_years: int = 3,
) -> DiscreteVpa:
    """The VPA in which each year's deaths and catch are taken at once.

    Args:
        catch: Numbers by age (down) and year (across).
        D: The share of each age that dies naturally in a year.
        next_N: Numbers by age in the year after the last catch. A cohort starts from its own,
            unless that is NaN.
        terminal_exploitation: The last year's C / N, for the other cohorts: one number for the
            two oldest ages, or a list by age.
        back_years: Where neither is given, C / N is its mean over this many years before.
    Returns:
        A `DiscreteVpa`.
    Source:
        Tanaka, equations 1 and 2.
    Example:
        >>> catch = [[10, 10], [20, 20], [5, 5]]
        >>> vpa = toolbox.discrete_vpa(catch, [0.2, 0.2, 1], terminal_exploitation=[0.1, 0.5, 0.5])
        >>> vpa.N[:, 1].tolist()
        [100.0, 40.0, 10.0]
    """
    C, deaths = _checked(catch, D)
    ages, years = C.shape
    survivors, rates = _by_age(next_N, ages), np.full(ages, np.nan)
    if terminal_exploitation is not None and np.ndim(terminal_exploitation) == 0:
        rates[-2:] = terminal_exploitation
    else:
        rates = _by_age(terminal_exploitation, ages)
    _check_terminal(rates, survivors, deaths)
    if np.isnan(rates[:-1]).any() and np.isnan(survivors[1:]).any() and years <= back_years:
        raise InputError.saying(
            f"The mean of {back_years} earlier years needs more than {years} years of catch. "
            "Lower matrix_model.back_years, or give matrix_model.terminal_exploitation for each "
            "age.",
            f"過去 {back_years} 年の平均をとるには、漁獲データが {years} 年では足りません。"
            "「平均をとる過去の年数（matrix_model.back_years）」を減らすか、"
            f"{_TERMINAL_JA}を年齢別に指定してください。",
        )
    warnings: tuple[Text, ...] = ()
    if np.isnan(rates[-2]) and np.isnan(survivors[-1]):
        rates[-2] = rates[-1]
        if np.isnan(rates[-2]):
            rates[-2] = _steady_rate(C, deaths, survivors, rates, back_years)
            warnings = (_BESIDE_ZERO,) if rates[-2] < _LOWEST_BELIEVABLE_RATE else ()
    N = _numbers(C, deaths, survivors, rates, back_years)
    return DiscreteVpa(N, _ratio(C, N[:, :-1]), (*warnings, *_warnings(C, N)))


def _ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    return np.divide(top, np.where(np.greater(bottom, 0), bottom, np.nan))


def _numbers(C: Floats, D: Floats, survivors: Floats, rates: Floats, back_years: int) -> Floats:
    ages, years = C.shape
    N = np.full((ages, years + 1), np.nan)
    last = years - 1

    def work_back(age: int, year: int, start: float) -> None:
        N[age, year] = start
        for step in range(1, min(age, year) + 1):
            a, t = age - step, year - step
            N[a, t] = (N[a + 1, t + 1] + C[a, t]) / (1 - D[a])

    def start_last_year(age: int) -> None:
        if not np.isnan(survivors[age + 1]):
            work_back(age + 1, years, survivors[age + 1])
            return
        rate = _recent_rate(C[age], N[age], back_years) if np.isnan(rates[age]) else rates[age]
        work_back(age, last, float(_ratio(C[age, last], rate)))
        N[age + 1, years] = (1 - D[age]) * N[age, last] - C[age, last]

    # Each cohort needs only the cohorts that are older, but for the two oldest of the last year.
    start_last_year(ages - 2)
    rate = rates[-2]
    for year in range(last, -1, -1):
        # With no catch in the age below, the nearest later year's rate stands in.
        if C[-2, year] > 0 and N[-2, year] > 0:
            rate = C[-2, year] / N[-2, year]
        own = rates[-1] if year == last and not np.isnan(rates[-1]) else rate
        work_back(ages - 1, year, float(_ratio(C[-1, year], own)) if C[-1, year] else 0.0)
    for age in range(ages - 3, -1, -1):
        start_last_year(age)
    N[0, years] = survivors[0]
    return np.maximum(N, 0)


def _recent_rate(catch: Floats, numbers: Floats, back_years: int) -> float:
    before = slice(max(len(catch) - 1 - back_years, 0), len(catch) - 1)
    rates = _ratio(catch[before], numbers[before])
    return float(np.nanmean(rates)) if np.isfinite(rates).any() else np.nan


def _steady_rate(C: Floats, D: Floats, survivors: Floats, rates: Floats, back_years: int) -> float:
    """The last-year E of the second oldest age that equals its mean in the years before."""
    from scipy.optimize import brentq

    def excess(rate: float) -> float:
        N = _numbers(C, D, survivors, np.r_[rates[:-2], rate, rate], back_years)
        return _recent_rate(C[-2], N[-2], back_years) / rate - 1

    # E = 0 always solves it, with an endless stock, so the search keeps away from 0.
    trials = np.geomspace(1 - D[-2], _LOWEST_RATE, 40)
    signs = np.array([excess(rate) for rate in trials])
    crossings = np.flatnonzero((signs[:-1] <= 1e-12) & (signs[1:] > 1e-12))
    if not crossings.size:
        raise EstimationError.saying(
            "No exploitation rate of the last year equals the mean of the years before. Give "
            "matrix_model.terminal_exploitation.",
            f"最近年の漁獲率で、過去の平均と一致するものがありません。{_TERMINAL_JA}を指定してください。",
        )
    high, low = trials[crossings[0] : crossings[0] + 2]
    return float(high if signs[crossings[0]] >= 0 else brentq(excess, low, high, xtol=1e-14))


def _warnings(C: Floats, N: Floats) -> Iterator[Text]:
    if ((C[-2] == 0) & (C[-1] > 0)).any():
        yield Text(
            "In some years the oldest age has a catch and the age below has none. The "
            "exploitation rate of the nearest later year is used there.",
            "最高齢に漁獲があり1歳下に漁獲がない年があります。その年には、後の最も近い年の"
            "漁獲率を使いました。",
        )
    if (N[:-1, -2] == 0).any():
        yield Text(
            "A fished age has no catch in the last year, so its cohort is taken to have died "
            "out. If that is not so, give its numbers in the next year.",
            "最近年の漁獲が 0 の年齢があり、その年級は残っていないものとして計算しました。"
            "そうでなければ、翌年の資源尾数を与えてください。",
        )


def _checked(catch: ArrayLike, D: ArrayLike) -> tuple[Floats, Floats]:
    C, deaths = np.asarray(catch, dtype=float), np.asarray(D, dtype=float)
    if C.ndim != 2 or len(C) < 3 or C.shape[1] < 2 or not (np.isfinite(C) & (C >= 0)).all():
        raise InputError.saying(
            "Give a catch of 0 or more for each of at least 3 ages and 2 years.",
            "3 年齢以上、2 年以上について、0 以上の漁獲尾数をすべて指定してください。",
        )
    in_range = (deaths >= 0) & (deaths <= 1)
    if deaths.shape != (len(C),) or not in_range.all() or (deaths[:-1] == 1).any():
        raise InputError.saying(
            "Give a death rate D from 0 to 1 for each age. Only the oldest may have D = 1.",
            "各年齢に 0〜1 の自然死亡率 D を指定してください。D = 1 にできるのは最高齢だけです。",
        )
    return C, deaths


def _by_age(values: ArrayLike | None, ages: int) -> Floats:
    given = np.full(ages, np.nan) if values is None else np.array(values, dtype=float)
    if given.shape != (ages,):
        raise InputError.saying(
            f"A list by age has {given.size} values, and the catch has {ages} ages.",
            f"年齢別の値が {given.size} 個ですが、漁獲尾数は {ages} 年齢です。",
        )
    return given


def _check_terminal(rates: Floats, survivors: Floats, D: Floats) -> None:
    if (rates <= 0).any() or (rates > np.r_[1 - D[:-1], 1]).any() or (survivors < 0).any():
        most = ", ".join(f"{value:.3g}" for value in 1 - D[:-1])
        raise InputError.saying(
            "matrix_model.terminal_exploitation must be above 0 and no more than the share 1 - D "
            f"that survives (by age: {most}), and numbers cannot be negative.",
            f"{_TERMINAL_JA}は 0 より大きく、生残する割合 1 - D（年齢順に "
            f"{most}）以下にしてください。資源尾数に負の値は使えません。",
        )
    if (np.isfinite(rates[:-1]) & np.isfinite(survivors[1:])).any():
        raise InputError.saying(
            "A cohort has both matrix_model.terminal_exploitation and its numbers in the next "
            "year. Give only one of them.",
            f"同じ年級に{_TERMINAL_JA}と翌年の資源尾数の両方が指定されています。"
            "どちらか一方にしてください。",
        )
