"""Yield and spawners per recruit, and the reference points that need no stock-recruit curve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import FROM_AGE, LARGEST_F, PERCENTS
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.methods.numerics.search import falling_root, lowest

#: The quantile of recruits per spawner that each F just replaces.
REPLACEMENT_QUANTILES = {"Flow": 0.1, "Fmed": 0.5, "Fhigh": 0.9}
_GRID = np.concatenate([[0], np.geomspace(1e-3, LARGEST_F, 400)])
_CURVE_POINTS = 101
#: It takes 95% of the most fished age in a year.
CREDIBLE_F = 3.0
_NO_SPR = Text(
    "There is no maturity at age, so SPR and its reference points are left out.",
    "年齢別成熟率がないため、SPR とそれに基づく管理基準値は計算していません。",
)


@dataclass(frozen=True)
class Point:
    """A reference F. Where there is none, `F` is NaN and `absent` says why."""

    name: str
    F: float
    absent: Text | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class PerRecruit:
    """What one recruit yields and spawns in its life, in the unit of the weights at age.

    Attributes:
        schedule: The fishing and biology that it rests on.
        points: By name, such as "F0.1" or "F30%SPR", a point whose `F` is NaN if it is `absent`.
        F: The 101 values of F of the curves below.
        ypr: Yield per recruit at each.
        spr: Spawning biomass per recruit at each; NaN without maturity.
        percent_spr: That as a percentage of the unfished.
        from_age: The age that was asked for, or None.
        ypr_from_age: The yield of that age and older at each F, or None.
        warnings: Why a point is absent or doubtful.
    """

    schedule: Schedule
    points: dict[str, Point]
    F: Floats
    ypr: Floats
    spr: Floats
    percent_spr: Floats
    from_age: int | None
    ypr_from_age: Floats | None
    warnings: tuple[Text, ...]


def per_recruit(
    schedule: Schedule,
    *,
    percent_spr: Sequence[float] = PERCENTS.default,
    from_age: int | None = None,
    pairs: Pairs | None = None,
) -> PerRecruit:
    """Yield and spawners per recruit against F, with Fcurrent, F0.1, Fmax and Fx%SPR.

    Args:
        schedule: From `schedule_of` or `make_schedule`.
        percent_spr: Each x for which Fx%SPR is wanted.
        from_age: Adds the yield of this age and older.
        pairs: From `pairs_of` or `make_pairs`. They add Flow, Fmed and Fhigh.
    Returns:
        A `PerRecruit`.
    Source:
        Watari (2006), equations 5.17 to 5.20.
    Example:
        >>> ages = toolbox.make_schedule([1, 1], M=0.2, weight=1, maturity=[0, 1])
        >>> round(toolbox.per_recruit(ages).points["F50%SPR"].F, 3)
        0.693
    """
    from_age = FROM_AGE.parse(from_age)
    _check(schedule, from_age)
    points = [Point("Fcurrent", schedule.current_F), f_01(schedule), f_max(schedule)]
    if schedule.spawns:
        points += [f_percent_spr(schedule, percent) for percent in PERCENTS.parse(percent_spr)]
        if pairs is not None:
            points += [f_replacing(schedule, pairs, name) for name in REPLACEMENT_QUANTILES]
    warnings = [] if schedule.spawns else [_NO_SPR]
    warnings += [beyond_any_fishery(p.name, p.F) for p in points[1:] if p.F > CREDIBLE_F]
    largest = np.nanmax([point.F for point in points])
    F = np.linspace(0, round_up(max(1.1 * largest, 1.5 * schedule.current_F)), _CURVE_POINTS)
    return PerRecruit(
        schedule=schedule,
        points={point.name: point for point in points},
        F=F,
        ypr=schedule.ypr(F),
        spr=schedule.spr(F),
        percent_spr=schedule.percent_spr(F),
        from_age=from_age,
        ypr_from_age=None if from_age is None else schedule.ypr(F, from_age),
        warnings=(*warnings, *(point.absent for point in points if point.absent)),
    )


def f_max(schedule: Schedule) -> Point:
    F = lowest(lambda F: -schedule.ypr(F), _GRID)
    if F < LARGEST_F:
        return Point("Fmax", F)
    return _absent(
        "Fmax",
        f"yield per recruit is still rising at F = {LARGEST_F:g}",
        f"F = {LARGEST_F:g} でも YPR が増え続けています",
    )


def f_01(schedule: Schedule) -> Point:
    def slope(F: Floats, step: float = 1e-6) -> Floats:
        # One-sided, since a negative F has no meaning, and of the second order.
        ypr = schedule.ypr
        return (4 * ypr(F + step) - 3 * ypr(F) - ypr(F + 2 * step)) / (2 * step)

    slopes = slope(_GRID)
    wanted = slopes[0] / 10
    if not (slopes < wanted).any():
        return _absent(
            "F0.1",
            f"up to F = {LARGEST_F:g}, the slope of YPR stays above a tenth of that at F = 0",
            f"F = {LARGEST_F:g} までに YPR の傾きが原点での 1/10 に下がりません",
        )
    past = int(np.argmax(slopes < wanted))
    root = falling_root(lambda F: slope(F) - wanted, _GRID[past - 1], _GRID[past])
    return Point("F0.1", float(root))


def f_at_spr(schedule: Schedule, spr: Floats | float) -> Floats:
    """The F that leaves this SPR, or NaN."""
    exists = (schedule.spr(LARGEST_F) <= spr) & (spr <= schedule.spr(0))
    return np.where(exists, falling_root(lambda F: schedule.spr(F) - spr, 0, LARGEST_F), np.nan)


def f_percent_spr(schedule: Schedule, percent: float) -> Point:
    name = f"F{percent:g}%SPR"
    F = float(f_at_spr(schedule, schedule.spr(0) * percent / 100))
    if not math.isnan(F):
        return Point(name, F)
    left = schedule.percent_spr(LARGEST_F)
    return _absent(
        name,
        f"even F = {LARGEST_F:g} leaves {left:.1f}%SPR, because fish spawn before they are caught",
        f"漁獲される前に産卵するため、F = {LARGEST_F:g} でも %SPR が {left:.1f} 残ります",
    )


def f_replacing(schedule: Schedule, pairs: Pairs, name: str = "Fmed") -> Point:
    """Fmed, Flow or Fhigh: the F at which SPR is 1 over a quantile of recruits per spawner."""
    rps = float(np.quantile(pairs.recruits / pairs.spawners, REPLACEMENT_QUANTILES[name]))
    if rps * schedule.spr(0) < 1:
        return _absent(
            name,
            f"at {rps:.4g} recruits per spawner the stock falls even with no fishing",
            f"再生産成功率 {rps:.4g} では、漁獲がなくても資源が減少します",
        )
    if not math.isnan(F := float(f_at_spr(schedule, 1 / rps))):
        return Point(name, F)
    return _absent(
        name,
        f"at {rps:.4g} recruits per spawner the stock grows even at F = {LARGEST_F:g}",
        f"再生産成功率 {rps:.4g} では、F = {LARGEST_F:g} でも資源が増加します",
    )


def named_f(name: str, schedule: Schedule, pairs: Pairs) -> float:
    """The reference point of this name, which must exist."""
    percents = [float(name[1:-4])] if name.endswith("%SPR") else PERCENTS.default
    point = per_recruit(schedule, percent_spr=percents, pairs=pairs).points[name]
    if point.absent:
        raise EstimationError(point.absent)
    return point.F


def beyond_any_fishery(name: str, F: float) -> Text:
    return Text(
        f"{name} is {F:.3g}, which takes nearly all of the most fished age each year. The curve is "
        "almost flat there, so do not manage by this value.",
        f"{name} が {F:.3g} で、最も強く漁獲される年齢をほぼ獲り尽くす値です。この付近では曲線が"
        "ほぼ平らなため、管理の基準には適しません。",
    )


def round_up(value: float) -> float:
    """A round end for an axis."""
    step = 10 ** math.floor(math.log10(value)) / 2
    return math.ceil(value / step) * step


def _absent(name: str, en: str, ja: str) -> Point:
    return Point(
        name, math.nan, Text(f"{name} does not exist: {en}.", f"{name} は存在しません。{ja}。")
    )


def _check(schedule: Schedule, from_age: int | None) -> None:
    if not schedule.selectivity.any():
        raise InputError.saying(
            "No age is fished with the selectivity moved so far. Give a smaller shift.",
            "選択率をずらした結果、漁獲される年齢がありません。shift を小さくしてください。",
        )
    if not schedule.selectivity @ schedule.catch_weight > 0:
        raise InputError.saying(
            "The weight is 0 at every age that is fished. Give the weight at age.",
            "漁獲されるすべての年齢で体重が 0 です。年齢別体重を入力してください。",
        )
    if from_age is not None and from_age > (oldest := schedule.ages[-1]):
        raise InputError.saying(
            f"from_age is {from_age}, but the oldest age is {oldest}. Give {oldest} or less.",
            f"from_age が {from_age} ですが、最高齢の {oldest} 以下にしてください。",
        )
