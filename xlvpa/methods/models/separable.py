"""Separable VPA: one selectivity for all years, fitted to the catch at age alone."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from scipy import special
from scipy.optimize import brentq

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.methods.models.separable_model import BELIEVABLE_F, PROFILE_F, SeparableModel, Solution
from xlvpa.methods.numerics.search import dips

_MOST_CELLS = 3000
#: The last year's F is poorly determined if its 95% interval spans more than this factor.
_WIDEST_INTERVAL = 2.0
_SMALLEST_SIGMA = 1e-6
_NO_MINIMUM = Text(
    "The catch at age alone does not determine the last year's F: the fit has no minimum "
    f"between F = {BELIEVABLE_F[0]:g} and {BELIEVABLE_F[1]:g}. Give separable.terminal_f, for "
    "example from the tuned VPA.",
    f"年齢別漁獲尾数だけでは最近年の F が決まりません（F = {BELIEVABLE_F[0]:g}〜"
    f"{BELIEVABLE_F[1]:g} に最小値がありません）。チューニング VPA の結果などを "
    "separable.terminal_f に指定してください。",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Separable:
    """A separable fit. `selectivity` and `yearly_F` refer to the second oldest age.

    Attributes:
        N: Numbers by age and year, in the unit of the catch.
        F: Fishing mortality by age and year, per year.
        fitted_catch: The catch that the model predicts, by age and year.
        selectivity: By age.
        yearly_F: By year.
        ss: The least sum of squares.
        sigma: The SD of the residuals.
        terminal_se: The standard error of the log of the last `yearly_F`; NaN if that was given.
        interval: Its 95% profile interval. NaN at an end that the data leave open.
        profile_F: Values at which the last `yearly_F` was held.
        profile_ss: The least sum of squares at each.
        well_determined: Whether the interval spans less than a factor of 2, with nothing assumed.
        warnings: What limits trust in the fit.
    """

    N: Floats
    F: Floats
    fitted_catch: Floats
    selectivity: Floats
    yearly_F: Floats
    ss: float
    sigma: float
    terminal_se: float
    interval: tuple[float, float]
    profile_F: Floats
    profile_ss: Floats
    well_determined: bool
    warnings: tuple[Text, ...]


def separable(
    stock: Stock,
    settings: Settings | None = None,
    *,
    logs: bool = True,
    terminal_f: float | None = None,
    oldest_ratio: float | None = None,
    fallback_f: Callable[[], float] | None = None,
) -> Separable:
    """Separable VPA: one selectivity for all years, fitted to the catch at age alone.

    Args:
        stock: Its catch and M are used.
        settings: Only the catch equation, `alpha` and whether there is a plus group count.
        logs: Fit ln(catch), or else the catch.
        terminal_f: Holds the last year's F of the second oldest age.
        oldest_ratio: Holds the oldest age's selectivity. If it is not given and the catch cannot
            determine it, it is `alpha`.
        fallback_f: Called for a `terminal_f`, with a warning, where the catch gives no minimum.
    Returns:
        A `Separable`.
    Source:
        Hiramatsu (1999), equations C1 to C3.
    Example:
        >>> fitted = toolbox.separable(*xlvpa.read("workbooks/hiramatsu.xlsx"))
        >>> round(fitted.N[0, 0])
        1000
    """
    settings = settings or Settings()
    catch, M = stock.catch[:, : stock.catch_years], stock.M[:, : stock.catch_years]
    _check(catch)
    ratios = (None, settings.alpha) if oldest_ratio is None else (oldest_ratio,)
    models = [SeparableModel(catch, M, settings, logs=logs, oldest_ratio=r) for r in ratios]
    try:
        return _first_determined(models, terminal_f)
    except EstimationError as error:
        with suppress(EstimationError):
            if terminal_f is None and fallback_f and (F := fallback_f()) > 0:
                return _assuming(_held_terminal(F), _first_determined(models, F))
        raise error


def _first_determined(models: list[SeparableModel], terminal_f: float | None) -> Separable:
    """Of two models, the first frees the oldest selectivity and the second holds it."""
    if len(models) == 1:
        return _fit(models[0], terminal_f)
    with suppress(EstimationError, InputError):
        if (result := _fit(models[0], terminal_f)).well_determined:
            return result
    held = _fit(models[1], terminal_f)
    return _assuming(_held_oldest(models[1].oldest_ratio), held)


def _assuming(warning: Text, result: Separable) -> Separable:
    return replace(result, well_determined=False, warnings=(warning, *result.warnings))


def _fit(model: SeparableModel, terminal_f: float | None) -> Separable:
    freedom = int(model.used.sum() - model.free.sum())
    if freedom < 1:
        raise InputError.saying(
            f"The separable model has {model.free.sum()} unknowns and only {model.used.sum()} "
            "catches to fit. It needs more ages or years.",
            f"セパラブルモデルの未知数が {model.free.sum()} 個あるのに、使える漁獲尾数は "
            f"{model.used.sum()} 個です。年齢か年がもっと必要です。",
        )
    profile = model.profile
    if terminal_f is None:
        starts = dips(np.array([solution.ss for solution in profile]))
        minima = [model.solve(profile[dip].unknowns, hold_terminal=False) for dip in starts]
        best = min(minima, key=lambda solution: solution.ss)
    else:
        best = model.solve(model.start(terminal_f), hold_terminal=True)
        freedom += 1
    if not best.converged:
        raise EstimationError(_NO_MINIMUM)
    N, F, fitted = model.tables(best.unknowns)
    variance = max(best.ss / freedom, _SMALLEST_SIGMA**2)
    se = _standard_errors(model, best, variance)
    interval, well_determined = (np.nan, np.nan), bool(np.nanmax(se[model.cohorts :]) < 0.5)
    if terminal_f is None:
        if not BELIEVABLE_F[0] < F[-2, -1] < BELIEVABLE_F[1] or se[-1] > 100:
            raise EstimationError(_NO_MINIMUM)
        limit = best.ss + variance * special.fdtri(1, freedom, 0.95)
        interval = _interval(model, [*profile, *minima], limit)
        well_determined = bool(interval[1] / interval[0] < _WIDEST_INTERVAL)
    notes = () if well_determined else (_poorly_determined(interval, terminal_f),)
    unit = 1 if model.logs else model.catch[model.used].mean()
    return Separable(
        N=np.where(model.caught[model.cohort] | (model.catch > 0), N, np.nan),
        F=F,
        fitted_catch=fitted,
        selectivity=F[:, -1] / F[-2, -1],
        yearly_F=F[-2],
        ss=best.ss * unit**2,
        sigma=float(np.sqrt(best.ss / freedom) * unit),
        terminal_se=float(se[-1]),
        interval=interval,
        profile_F=PROFILE_F,
        profile_ss=np.array([solution.ss for solution in profile]) * unit**2,
        well_determined=well_determined,
        warnings=(*notes, *_zeros_left_out(model)),
    )


def _standard_errors(model: SeparableModel, best: Solution, variance: float) -> Floats:
    free = best.free
    _, sizes, directions = np.linalg.svd(model.jacobian(best.unknowns, free), full_matrices=False)
    se = np.full(len(free), np.nan)
    se[free] = np.sqrt(variance * ((directions.T / np.maximum(sizes, 1e-12)) ** 2).sum(axis=1))
    return se


def _interval(model: SeparableModel, known: list[Solution], limit: float) -> tuple[float, float]:
    """The outermost F whose sum of squares is within the limit, so that it covers rival minima."""
    known = sorted(known, key=lambda solution: solution.unknowns[-1])
    inside = np.flatnonzero([solution.ss <= limit for solution in known])
    least = min(solution.ss for solution in known)

    def end(edge: int, beyond: int) -> float:
        if not 0 <= beyond < len(known):
            return np.nan
        near, far = known[edge].unknowns, known[beyond].unknowns

        def excess(step: float) -> float:
            # The root of the rise is nearly straight in log F, so a few refits find the end.
            if step in (0, 1):
                ss = known[beyond if step else edge].ss
            else:
                ss = model.solve(near + step * (far - near), hold_terminal=True).ss
            return np.sqrt(max(ss - least, 0)) - np.sqrt(limit - least)

        return float(np.exp(near[-1] + brentq(excess, 0, 1, xtol=1e-3) * (far[-1] - near[-1])))

    return end(inside[0], inside[0] - 1), end(inside[-1], inside[-1] + 1)


def _check(catch: Floats) -> None:
    if np.isnan(catch).any():
        raise InputError.saying(
            "The separable model needs the same ages in every year. Pool the oldest ages.",
            "セパラブルモデルでは全ての年で年齢区分が同じである必要があります。"
            "高齢をまとめてください。",
        )
    if catch.size > _MOST_CELLS:
        raise InputError.saying(
            f"The separable model takes up to {_MOST_CELLS:,} catches (ages times years).",
            f"セパラブルモデルで扱える漁獲尾数は {_MOST_CELLS:,} 個（年齢数 × 年数）までです。",
        )
    if not (catch[-2].any() and catch[:, -1].any()):
        raise InputError.saying(
            "The separable model needs a catch in the last year and at the second oldest age.",
            "セパラブルモデルには、最近年と最高齢の1歳下に漁獲が必要です。",
        )


def _poorly_determined(interval: tuple[float, float], terminal_f: float | None) -> Text:
    if terminal_f is not None:
        return Text(
            "Even with separable.terminal_f given, the selectivity or some years' F are poorly "
            "determined.",
            "separable.terminal_f を与えても、選択率または一部の年の F の推定精度が低いままです。",
        )
    low = f"{interval[0]:.2g}" if interval[0] > 0 else f"<{PROFILE_F[0]:g}"
    high = f"{interval[1]:.2g}" if interval[1] > 0 else f">{PROFILE_F[-1]:g}"
    return Text(
        f"The last year's F is poorly determined by the catch alone (95% interval {low} to "
        f"{high}), and so are the recent numbers. Give separable.terminal_f, or use the tuned VPA.",
        f"漁獲尾数だけでは最近年の F の推定精度が低く（95% 区間 {low}〜{high}）、近年の資源尾数も"
        "不確かです。separable.terminal_f を与えるか、チューニング VPA を使ってください。",
    )


def _zeros_left_out(model: SeparableModel) -> tuple[Text, ...]:
    zeros = int((model.fished & ~model.used).sum())
    warning = Text(
        f"{zeros} catches of 0 have no logarithm, and were left out of the fit.",
        f"漁獲尾数が 0 の {zeros} 個のセルは対数をとれないため、あてはめから除きました。",
    )
    return (warning,) if zeros else ()


def _held_oldest(ratio: float) -> Text:
    return Text(
        "The catch does not determine the selectivity of the oldest age, so its ratio to that of "
        f"the age below is held at {ratio:g}. The result rests on this; oldest_ratio changes it.",
        f"漁獲尾数だけでは最高齢の選択率が決まらないため、1歳下の {ratio:g} 倍に固定しました。"
        "結果はこの仮定に左右されます（oldest_ratio で変更できます）。",
    )


def _held_terminal(F: float) -> Text:
    return Text(
        "The last year's F is poorly determined: the catch at age alone gives it no minimum. It "
        f"is held at the VPA's {F:.3g}, so this result is no check on the VPA's level. "
        "separable.terminal_f changes it.",
        f"年齢別漁獲尾数だけでは最近年の F が決まりません（最小値がありません）。VPA の値 {F:.3g} "
        "に固定したため、この結果は VPA の資源水準の検証にはなりません（separable.terminal_f で変"
        "更できます）。",
    )
