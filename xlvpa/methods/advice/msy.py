"""The largest long-run yield, and the levels of spawning biomass set from it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.long_run import LongRun, Simulated, equilibrium
from xlvpa.methods.advice.options import FMSY_AT_AGE, LARGEST_F, MSY_METHOD, NOISE, TWO_FMSY
from xlvpa.methods.advice.per_recruit import CREDIBLE_F, beyond_any_fishery, f_at_spr, round_up
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.recruitment.variation import variation_of
from xlvpa.methods.advice.schedule import NEEDS_MATURITY, Schedule
from xlvpa.methods.numerics.search import lowest, root
from xlvpa.vpa.results import Progress

#: Japan's default limit and ban levels are the spawning biomass that gives these shares of MSY.
LIMIT_SHARE, BAN_SHARE = 0.6, 0.1
_LARGEST_CREDIBLE_GAIN = 1000
#: A target or an unfished level above these multiples of the most spawners seen is extrapolated.
_FAR_TARGET, _FAR_UNFISHED = 2, 10
_CURVE_POINTS = 51


@dataclass(frozen=True, eq=False, kw_only=True)
class Msy:
    """The maximum sustainable yield. Weights are in the unit of numbers times weight at age.

    Attributes:
        schedule: The selectivity and biology that it rests on.
        recruitment: The curve that it rests on.
        method: "equilibrium" or "stochastic", as used.
        Fmsy: The F of the most fished age that gives the largest yield, or that which was given.
        MSY: The long-run catch there.
        SSBmsy: The spawning biomass there, which is the target.
        Rmsy: The recruits there.
        SSB0: The spawning biomass with no fishing.
        limit: The lower spawning biomass that yields 60% of MSY.
        ban: That which yields 10%.
        Fcrash: The F above which the stock dies out; NaN if none does.
        F: About 50 values of F, for the curves below.
        catch: The long-run catch at each.
        ssb: The spawning biomass at each.
        recruits: The recruits at each.
        warnings: What limits trust in it.
    """

    schedule: Schedule
    recruitment: Recruitment
    method: str
    Fmsy: float
    MSY: float
    SSBmsy: float
    Rmsy: float
    SSB0: float
    limit: float
    ban: float
    Fcrash: float
    F: Floats
    catch: Floats
    ssb: Floats
    recruits: Floats
    warnings: tuple[Text, ...]


def msy(
    schedule: Schedule,
    recruitment: Recruitment,
    *,
    method: str = MSY_METHOD.default,
    noise: str = NOISE.default,
    proxy: float | None = None,
    fmsy_at_age: Sequence[float] | None = None,
    residual_years: tuple[int, int] | None = None,
    block_years: int | None = None,
    progress: Progress | None = None,
) -> Msy:
    """MSY, Fmsy and the target, limit and ban levels of spawning biomass, from wild recruits.

    Args:
        schedule: From `schedule_of` or `make_schedule`, with maturity.
        recruitment: From `fit_recruitment`, with spawners in the unit of recruits × weight.
        method: "equilibrium", or "stochastic" for the long-run mean under `noise`.
        noise: "lognormal", "autocorrelated", "resampled", "backward" or "none".
        proxy: An F to stand for Fmsy. The rest follows from it.
        fmsy_at_age: An adopted F by age, in place of `proxy` and of the schedule's selectivity.
        residual_years: The first and last year of the residuals to resample.
        block_years: The years in each block of "backward"; by default 5.
        progress: Called with the work done and the work in all.
    Returns:
        An `Msy`.
    Source:
        The FRA's stock analysis manual, chapter 8, equations 5 to 10.
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/recruitment.xlsx"))
        >>> curve = toolbox.fit_recruitment(toolbox.pairs_of(fit), "beverton_holt")
        >>> found = toolbox.msy(toolbox.schedule_of(fit), curve)
        >>> found.method, round(found.Fmsy, 1)
        ('equilibrium', 0.4)
    """
    if adopted := FMSY_AT_AGE.parse(fmsy_at_age):
        if proxy is not None:
            raise InputError(TWO_FMSY)
        schedule, proxy = schedule.fished_at(adopted, FMSY_AT_AGE.key), max(adopted)
    variation = variation_of(recruitment, noise, residual_years, block_years)
    curves = [part.curve for _, part in variation.parts]
    warnings = [warning for curve in curves for warning in _check(schedule, curve)]
    crash = float(f_at_spr(schedule, 1 / max(curve.alpha for curve in curves)))
    simulated = MSY_METHOD.parse(method) == "stochastic" and variation.varies
    if simulated:
        long_run: LongRun = Simulated(schedule, variation, progress)
        top, points, precision = 2 * crash, 40, 1e-4
    else:
        long_run = equilibrium(schedule, variation)
        top, points, precision = crash, 400, 1e-10
    grid = np.linspace(0, 1, points) ** 2 * np.fmin(top, LARGEST_F)
    best = lowest(lambda F: -long_run(F)[0], grid, precision) if proxy is None else proxy
    catch, ssb, recruits = long_run(np.array([best]))[:, 0].tolist()
    _require_maximum(best, catch, proxy is not None)
    limit, ban = (_level(long_run, grid, best, s * catch) for s in (LIMIT_SHARE, BAN_SHARE))
    if grid[-1] == LARGEST_F and long_run(grid[-1:])[0, 0] > BAN_SHARE * catch:
        warnings.append(_NEVER_FALLS)
    end = round_up(max(float(np.fmin(1.1 * crash, 3 * best)), 1.1 * schedule.current_F))
    F = np.unique([*np.linspace(0, end, _CURVE_POINTS), best])
    by_F = long_run(F)
    if simulated and progress:
        progress(1, 1)
    found = Msy(
        schedule=schedule,
        recruitment=recruitment,
        method="stochastic" if simulated else "equilibrium",
        Fmsy=best,
        MSY=catch,
        SSBmsy=ssb,
        Rmsy=recruits,
        SSB0=float(by_F[1, 0]),
        limit=limit,
        ban=ban,
        Fcrash=crash,
        F=F,
        catch=by_F[0],
        ssb=by_F[1],
        recruits=by_F[2],
        warnings=(),
    )
    return replace(found, warnings=(*warnings, *_cautions(found)))


def _cautions(found: Msy) -> Iterator[Text]:
    if found.Fmsy == found.Fcrash:
        yield _ON_THE_EDGE
    if found.Fmsy > CREDIBLE_F:
        yield beyond_any_fishery("Fmsy", found.Fmsy)
    elif found.method == "stochastic" and found.Fmsy > found.Fcrash:
        yield _PAST_THE_EDGE
    most = found.recruitment.pairs.with_left_out.spawners.max()
    target, unfished = found.SSBmsy / most, found.SSB0 / most
    if target > _FAR_TARGET or unfished > _FAR_UNFISHED:
        yield Text(
            f"The spawning biomass at MSY is {target:.3g} times the largest observed, and the "
            f"unfished one {unfished:.3g} times. They are extrapolated: recruitment and growth "
            "have never been seen at such a size.",
            f"MSY での親魚量は観測された最大値の {target:.3g} 倍、漁獲がないときの親魚量は "
            f"{unfished:.3g} 倍です。この水準での加入や成長は観測されておらず、"
            "外挿した値です。",
        )


def _level(long_run: LongRun, grid: Floats, best: float, catch: float) -> float:
    """The spawning biomass, below that at `best`, which gives this catch."""
    beyond = np.concatenate([[best], grid[grid > best]])
    catches, ssb, _ = long_run(beyond)
    if catches.min() > catch:
        # F can go no higher. At the last F, catch and spawning biomass fall in proportion.
        return float(ssb[-1] * catch / catches[-1])
    past = int(np.argmax(catches <= catch))
    F = root(lambda F: long_run(np.array([F]))[0, 0] - catch, *beyond[past - 1 : past + 1])
    return float(long_run(np.array([F]))[1, 0])


def require_ceiling(curve: RecruitCurve) -> None:
    if curve.beta == 0:
        raise EstimationError.saying(
            "MSY does not exist: the curve's b is 0, so the stock has no ceiling. Try "
            "model = hockey_stick, or use the per-recruit reference points.",
            "MSY は存在しません。再生産曲線の b が 0 で、資源量に上限がありません。"
            "「再生産曲線（model）= ホッケー・スティック」を試すか、YPR・SPR の管理基準値を"
            "使ってください。",
        )


def _check(schedule: Schedule, curve: RecruitCurve) -> list[Text]:
    if not schedule.spawns:
        raise InputError(NEEDS_MATURITY)
    require_ceiling(curve)
    gain = curve.alpha * float(schedule.spr(0))
    units = Text(
        "If the spawners come from a table, check that their unit is that of recruits × weight.",
        "親魚量を表で与えた場合は、単位が 加入尾数 × 体重 と一致しているか確認してください。",
    )
    if gain <= 1:
        falls = Text(
            f"MSY does not exist: a × unfished SPR is {gain:.3g}, not above 1, so the stock "
            "falls even with no fishing. ",
            f"MSY は存在しません。a × 漁獲がないときの SPR が {gain:.3g}（1 以下）で、"
            "漁獲がなくても資源が減少します。",
        )
        raise EstimationError(falls + units)
    high = Text(
        f"The curve's a × unfished SPR is {gain:.3g}, which is very high. ",
        f"a × 漁獲がないときの SPR が {gain:.3g} と非常に大きな値です。",
    )
    return [high + units] if gain > _LARGEST_CREDIBLE_GAIN else []


def _require_maximum(F: float, catch: float, is_proxy: bool) -> None:
    if not catch > 0:
        raise EstimationError.saying(
            f"There is no lasting yield at F = {F:.4g}. Check the weights, or use a lower F.",
            f"F = {F:.4g} では持続的な漁獲量が得られません。体重を確認するか、F を下げてください。",
        )
    if F == LARGEST_F and not is_proxy:
        raise EstimationError.saying(
            f"Fmsy does not exist: the long-run yield is still rising at F = {F:g}. Use a "
            "per-recruit reference point, such as F0.1 or F30%SPR, in its place.",
            f"Fmsy は存在しません。F = {F:g} でも長期的な漁獲量が増え続けています。"
            "F0.1 や F30%SPR などの管理基準値で代用してください。",
        )


_ON_THE_EDGE = Text(
    "Fmsy is at the break of the hockey stick: at any higher F the stock dies out. "
    "msy_method = stochastic allows for varying recruitment, as national assessments do.",
    "Fmsy がホッケー・スティックの折れ点にあり、F がこれを超えると資源は維持できません。"
    "「MSY の求め方（msy_method）= 加入変動のもとでの長期平均」にすると、国の資源評価と同様に"
    "加入変動を考慮できます。",
)
_NEVER_FALLS = Text(
    f"Even F = {LARGEST_F:g} leaves over {BAN_SHARE:.0%} of MSY, so the ban level, and the limit "
    "level if need be, is extrapolated in proportion to the catch.",
    f"F = {LARGEST_F:g} でも漁獲量が MSY の {BAN_SHARE:.0%} を下回らないため、禁漁水準"
    "（必要なら限界管理基準値も）は漁獲量に比例させて外挿した値です。",
)
_PAST_THE_EDGE = Text(
    "Fmsy is above Fcrash, so the stock fished at it dies out in the end. Use a lower fmsy.",
    "Fmsy が Fcrash を上回っており、この F では資源をいずれ維持できなくなります。"
    "「Fmsy の代替値（fmsy）」に低い値を指定してください。",
)
