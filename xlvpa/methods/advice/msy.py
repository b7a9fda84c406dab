"""Long-run yield against F, its maximum, and the levels of spawning biomass set from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.methods.advice.per_recruit import f_at_spr, round_up
from xlvpa.methods.advice.projection.runs import NOISE, Start, recruit_shocks, simulate
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.fit import Recruitment
from xlvpa.methods.advice.schedule import LARGEST_F, NEEDS_MATURITY, Schedule
from xlvpa.methods.numerics.search import lowest

MSY_METHOD = Option(
    "msy_method",
    choice("equilibrium", "stochastic"),
    "equilibrium",
    Text(
        "Yield at equilibrium, or the long-run mean yield with varying recruitment",
        "MSY の求め方（equilibrium: 平衡状態、stochastic: 加入変動のもとでの長期平均）",
    ),
)
#: Japan's default limit and ban levels are the spawning biomass that gives these shares of MSY.
LIMIT_SHARE, BAN_SHARE = 0.6, 0.1
_RUNS, _GENERATIONS, _MOST_YEARS = 1000, 20, 400
_LARGEST_CREDIBLE_GAIN = 1000

#: Gives the long-run catch, spawning biomass and recruits, as rows, for each F.
_LongRun = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False, kw_only=True)
class Msy:
    """Weights are in the unit of numbers times weight at age."""

    schedule: Schedule
    recruitment: Recruitment
    Fmsy: float
    MSY: float
    SSBmsy: float
    Rmsy: float
    SSB0: float
    limit: float
    ban: float
    #: The F above which the stock dies out; NaN if none does.
    Fcrash: float
    #: Long-run curves over the values of `F`.
    F: Floats
    catch: Floats
    ssb: Floats
    recruits: Floats
    warnings: tuple[Text, ...]


@dataclass(frozen=True)
class SalmonMsy:
    Emsy: float
    MSY: float
    #: NaN where natural deaths alone take more than the surplus.
    Fmsy: float


def msy(
    schedule: Schedule,
    recruitment: Recruitment,
    *,
    method: str = MSY_METHOD.default,
    noise: str = NOISE.default,
    proxy: float | None = None,
) -> Msy:
    """MSY, Fmsy and the target, limit and ban levels of spawning biomass.

    `schedule` comes from `schedule_of` or `make_schedule`, and needs maturity. `recruitment` comes
    from `fit_recruitment`, with spawners in the unit of recruits × weight. `method` is
    "equilibrium", or "stochastic" for the long-run mean under `noise`: "lognormal",
    "autocorrelated", "resampled" or "none". With a `proxy`, that F stands for Fmsy, and the rest
    follows from it.
    """
    warnings = _check(schedule, recruitment.curve)
    crash = float(f_at_spr(schedule, 1 / recruitment.curve.alpha))
    if MSY_METHOD.parse(method) == "stochastic" and NOISE.parse(noise) != "none":
        long_run = _simulated(schedule, recruitment, noise)
        grid, precision = _grid(float(np.fmin(2 * crash, LARGEST_F)), 40), 1e-4
    else:
        long_run = _equilibrium(schedule, recruitment.curve)
        grid, precision = _grid(float(np.fmin(crash, LARGEST_F)), 400), 1e-10
    best = lowest(lambda F: -long_run(F)[0], grid, precision) if proxy is None else proxy
    catch, ssb, recruits = long_run(np.array([best]))[:, 0].tolist()
    _require_maximum(best, catch, proxy is not None)
    if best == crash:
        warnings.append(_ON_THE_EDGE)
    limit, ban = (_level(long_run, grid, best, s * catch) for s in (LIMIT_SHARE, BAN_SHARE))
    if grid[-1] == LARGEST_F and long_run(grid[-1:])[0, 0] > BAN_SHARE * catch:
        warnings.append(_NEVER_FALLS)
    end = round_up(max(float(np.fmin(1.1 * crash, 3 * best)), 1.1 * schedule.current_F))
    F = np.unique([*np.linspace(0, end, 51), best])
    curves = long_run(F)
    return Msy(
        schedule=schedule,
        recruitment=recruitment,
        Fmsy=best,
        MSY=catch,
        SSBmsy=ssb,
        Rmsy=recruits,
        SSB0=float(curves[1, 0]),
        limit=limit,
        ban=ban,
        Fcrash=crash,
        F=F,
        catch=curves[0],
        ssb=curves[1],
        recruits=curves[2],
        warnings=tuple(warnings),
    )


def salmon_msy(curve: RecruitCurve, M: float = 0.0) -> SalmonMsy:
    """For fish that spawn once: the escapement E with the most R - E, and F = ln(R / E) - M.

    `curve` is `fit_recruitment(...).curve`, with spawners and recruits counted in one unit. `M` is
    the natural mortality from return to spawning.
    """
    from scipy.special import lambertw

    _require_ceiling(curve)
    if curve.alpha <= 1:
        raise EstimationError(
            Text(
                f"Emsy does not exist: alpha is {curve.alpha:.4g}, so recruits never outnumber "
                "spawners. Check that both are counted in the same unit.",
                f"Emsy は存在しません。alpha が {curve.alpha:.4g} で、加入尾数が親魚尾数を"
                "上回りません。両者の単位が同じか確認してください。",
            )
        )
    if curve.model == "ricker":
        escapement = float(1 - lambertw(math.e / curve.alpha).real) / curve.beta
    elif curve.model == "beverton_holt":
        escapement = (math.sqrt(curve.alpha) - 1) / curve.beta
    else:
        escapement = curve.beta
    recruits = float(curve(escapement))
    F = math.log(recruits / escapement) - M
    return SalmonMsy(escapement, recruits - escapement, F if F > 0 else math.nan)


def _grid(top: float, points: int) -> Floats:
    return np.linspace(0, 1, points) ** 2 * top


def _equilibrium(schedule: Schedule, curve: RecruitCurve) -> _LongRun:
    def long_run(F: Floats) -> Floats:
        ssb = curve.equilibrium_spawners(schedule.spr(F))
        recruits = curve(ssb)
        return np.array([recruits * schedule.ypr(F), ssb, recruits])

    return long_run


def _simulated(schedule: Schedule, recruitment: Recruitment, noise: str) -> _LongRun:
    """Means over the last quarter of 20 generations, which start from the unfished stock."""
    curve, lag = recruitment.curve, recruitment.pairs.lag
    unfished = float(curve.equilibrium_spawners(schedule.spr(0)))
    N = schedule.survivors(0) * curve(unfished)
    generation = np.average(schedule.ages, weights=N * schedule.spawning_weight)
    years = min(round(_GENERATIONS * max(generation, 2)), _MOST_YEARS)
    start = Start(np.tile(N, (_RUNS, 1)), np.full((_RUNS, lag), unfished))
    # The same draws serve every F and every call, so the yield curve is smooth and repeatable.
    shocks = recruit_shocks(recruitment, noise, years, _RUNS, seed=0)

    @cache
    def means(F: float) -> list[float]:
        runs = simulate([schedule] * years, curve, start, shocks, lambda *_: F)
        return [part[:, -years // 4 :].mean() for part in (runs.catch, runs.ssb, runs.recruits)]

    return lambda F: np.array([means(float(one)) for one in F]).T


def _level(long_run: _LongRun, grid: Floats, best: float, catch: float) -> float:
    """The spawning biomass, below that at `best`, which gives this catch."""
    from scipy.optimize import brentq

    beyond = np.concatenate([[best], grid[grid > best]])
    catches, ssb, _ = long_run(beyond)
    if catches.min() > catch:
        # F can go no higher. At the last F, catch and spawning biomass fall in proportion.
        return float(ssb[-1] * catch / catches[-1])
    past = int(np.argmax(catches <= catch))
    F = brentq(lambda F: long_run(np.array([F]))[0, 0] - catch, *beyond[past - 1 : past + 1])
    return float(long_run(np.array([F]))[1, 0])


def _require_ceiling(curve: RecruitCurve) -> None:
    if curve.beta == 0:
        raise EstimationError(
            Text(
                "MSY does not exist: the curve's beta is 0, so the stock has no ceiling. Try "
                "model = hockey_stick, or use the per-recruit reference points.",
                "MSY は存在しません。再生産曲線の beta が 0 で、資源量に上限がありません。"
                "model = hockey_stick を試すか、YPR・SPR の管理基準値を使ってください。",
            )
        )


def _check(schedule: Schedule, curve: RecruitCurve) -> list[Text]:
    if not schedule.spawns:
        raise InputError(NEEDS_MATURITY)
    _require_ceiling(curve)
    gain = curve.alpha * float(schedule.spr(0))
    units = Text(
        "If the spawners come from a table, check that their unit is that of recruits × weight.",
        "親魚量を表で与えた場合は、単位が 加入尾数 × 体重 と一致しているか確認してください。",
    )
    if gain <= 1:
        falls = Text(
            f"MSY does not exist: alpha × unfished SPR is {gain:.3g}, not above 1, so the stock "
            "falls even with no fishing. ",
            f"MSY は存在しません。alpha × 漁獲がないときの SPR が {gain:.3g}（1 以下）で、"
            "漁獲がなくても資源が減少します。",
        )
        raise EstimationError(falls + units)
    high = Text(
        f"alpha × unfished SPR is {gain:.3g}, which is very high. ",
        f"alpha × 漁獲がないときの SPR が {gain:.3g} と非常に大きな値です。",
    )
    return [high + units] if gain > _LARGEST_CREDIBLE_GAIN else []


def _require_maximum(F: float, catch: float, is_proxy: bool) -> None:
    if not catch > 0:
        raise EstimationError(
            Text(
                f"There is no lasting yield at F = {F:.4g}. Check the weights, or use a lower F.",
                f"F = {F:.4g} では持続的な漁獲量が得られません。体重を確認するか、F を下げて"
                "ください。",
            )
        )
    if F == LARGEST_F and not is_proxy:
        raise EstimationError(
            Text(
                f"Fmsy does not exist: the long-run yield is still rising at F = {F:g}. Use a "
                "per-recruit reference point, such as F0.1 or F30%SPR, in its place.",
                f"Fmsy は存在しません。F = {F:g} でも長期的な漁獲量が増え続けています。"
                "F0.1 や F30%SPR などの管理基準値で代用してください。",
            )
        )


_ON_THE_EDGE = Text(
    "Fmsy is at the break of the hockey stick: at any higher F the stock dies out. "
    "msy_method = stochastic allows for varying recruitment, as national assessments do.",
    "Fmsy がホッケー・スティックの折れ点にあり、F がこれを超えると資源は維持できません。"
    "msy_method = stochastic にすると、国の資源評価と同様に加入変動を考慮できます。",
)
_NEVER_FALLS = Text(
    f"Even F = {LARGEST_F:g} leaves over {BAN_SHARE:.0%} of MSY, so the ban level, and the limit "
    "level if need be, is extrapolated in proportion to the catch.",
    f"F = {LARGEST_F:g} でも漁獲量が MSY の {BAN_SHARE:.0%} を下回らないため、禁漁水準"
    "（必要なら限界管理基準値も）は漁獲量に比例させて外挿した値です。",
)
