"""Separable VPA: one selectivity for all years, fitted to the catch at age alone."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from xlvpa.arrays import Floats
from xlvpa.errors import EstimationError, InputError
from xlvpa.methods.separable_model import SeparableModel, Solution
from xlvpa.settings import Settings
from xlvpa.stock import Stock
from xlvpa.text import Text

_MOST_CELLS = 3000
_PROFILE_F = np.geomspace(0.02, 5, 17)
_BELIEVABLE_F = (0.01, 10.0)
#: The last year's F is poorly determined if its 95% interval spans more than this factor.
_WIDEST_INTERVAL = 2.0
_SMALLEST_SIGMA = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Separable:
    """Tables are by age and year. Selectivity and `yearly_F` refer to the second oldest age."""

    N: Floats
    F: Floats
    fitted_catch: Floats
    selectivity: Floats
    yearly_F: Floats
    ss: float
    sigma: float
    #: Standard error of the log of the last `yearly_F`; NaN if that was given.
    terminal_se: float
    #: Its 95% profile interval. NaN at an end that the data leave open.
    interval: tuple[float, float]
    #: The least sum of squares with the last `yearly_F` held at each value.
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
) -> Separable:
    """Least squares on the log of the catch or, without `logs`, on the catch itself.

    `terminal_f` holds the last year's F of the second oldest age, and `oldest_ratio` the oldest
    age's selectivity. If that is not given and the catch cannot determine it, it is `alpha`.
    Of the other settings, only the catch equation and whether there is a plus group count.
    """
    settings = settings or Settings()
    alpha = settings.alpha
    catch, M = stock.catch[:, : stock.catch_years], stock.M[:, : stock.catch_years]
    _check(catch)

    def attempt(ratio: float | None, notes: tuple[Text, ...] = ()) -> Separable:
        model = SeparableModel(catch, M, settings, logs=logs, oldest_ratio=ratio)
        return _fit(model, terminal_f, notes)

    if oldest_ratio is not None:
        return attempt(oldest_ratio)
    try:
        if (result := attempt(None)).well_determined:
            return result
    except (EstimationError, InputError):
        pass
    held = Text(
        f"The catch does not determine the selectivity of the oldest age, so it is held at "
        f"{alpha:g} times that of the age below. The result rests on this (oldest_ratio).",
        f"漁獲尾数だけでは最高齢の選択率が決まらないため、1歳下の {alpha:g} 倍に固定しました。"
        "結果はこの仮定に左右されます（oldest_ratio で変更できます）。",
    )
    return attempt(alpha, (held,))


def _fit(model: SeparableModel, terminal_f: float | None, notes: tuple[Text, ...]) -> Separable:
    freedom = int(model.used.sum() - model.free.sum())
    if freedom < 1:
        raise InputError(
            Text(
                f"The separable model has {model.free.sum()} unknowns and only {model.used.sum()} "
                "catches to fit. It needs more ages or years.",
                f"セパラブルモデルの未知数が {model.free.sum()} 個あるのに、使える漁獲尾数は "
                f"{model.used.sum()} 個です。年齢か年がもっと必要です。",
            )
        )
    profile = [model.solve(model.start(F), hold_terminal=True, tolerance=1e-8) for F in _PROFILE_F]
    if terminal_f is None:
        ss = np.pad([solution.ss for solution in profile], 1, constant_values=np.inf)
        dips = np.flatnonzero((ss[1:-1] < ss[:-2]) & (ss[1:-1] <= ss[2:]))
        minima = [model.solve(profile[dip].unknowns, hold_terminal=False) for dip in dips]
        best = min(minima, key=lambda solution: solution.ss)
        profile_and_minima = [*profile, *minima]
    else:
        best = model.solve(model.start(terminal_f), hold_terminal=True)
        freedom += 1
    N, F, fitted = model.tables(best.unknowns)
    variance = max(best.ss / freedom, _SMALLEST_SIGMA**2)
    se = _standard_errors(model, best, variance, hold_terminal=terminal_f is not None)
    interval, well_determined = (np.nan, np.nan), bool(np.nanmax(se[model.cohorts :]) < 0.5)
    if terminal_f is None:
        if not _BELIEVABLE_F[0] < F[-2, -1] < _BELIEVABLE_F[1] or se[-1] > 100:
            raise _no_minimum()
        limit = best.ss + variance * special.fdtri(1, freedom, 0.95)
        interval = _interval(
            profile_and_minima, best, limit, se[-1] * special.stdtrit(freedom, 0.975)
        )
        well_determined = bool(interval[1] / interval[0] < _WIDEST_INTERVAL)
    if not well_determined:
        notes += (_poorly_determined(interval, terminal_f),)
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
        profile_F=_PROFILE_F,
        profile_ss=np.array([solution.ss for solution in profile]) * unit**2,
        well_determined=well_determined,
        warnings=(*notes, *_zeros_left_out(model)),
    )


def _standard_errors(
    model: SeparableModel, best: Solution, variance: float, *, hold_terminal: bool
) -> Floats:
    free = model.free.copy()
    free[-1] &= not hold_terminal
    _, sizes, directions = np.linalg.svd(model.jacobian(best.unknowns, free), full_matrices=False)
    se = np.full(len(free), np.nan)
    se[free] = np.sqrt(variance * ((directions.T / np.maximum(sizes, 1e-12)) ** 2).sum(axis=1))
    return se


def _interval(
    profile: list[Solution], best: Solution, limit: float, normal_reach: float
) -> tuple[float, float]:
    """The outermost F whose sum of squares is within the limit, so that it covers rival minima."""
    points = sorted((solution.unknowns[-1], solution.ss) for solution in profile)
    log_F, ss = np.array(points).T
    # The root of the excess is nearly straight in log F, so it interpolates well.
    height = np.sqrt(np.maximum(ss - best.ss, 0) / (limit - best.ss))
    inside = np.flatnonzero(height <= 1)
    ends = []
    for edge, side in ((inside[0], -1), (inside[-1], 1)):
        if not 0 <= edge + side < len(log_F):
            ends.append(np.nan)
        elif log_F[edge] == best.unknowns[-1] and height[edge + side] > 3:
            ends.append(
                log_F[edge] + side * min(normal_reach, abs(log_F[edge + side] - log_F[edge]))
            )
        else:
            ends.append(np.interp(1, height[[edge, edge + side]], log_F[[edge, edge + side]]))
    return float(np.exp(ends[0])), float(np.exp(ends[1]))


def _check(catch: Floats) -> None:
    if np.isnan(catch).any():
        raise InputError(
            Text(
                "The separable model needs the same ages in every year. Pool the oldest ages.",
                "セパラブルモデルでは全ての年で年齢区分が同じである必要があります。"
                "高齢をまとめてください。",
            )
        )
    if catch.size > _MOST_CELLS:
        raise InputError(
            Text(
                f"The separable model takes up to {_MOST_CELLS:,} catches (ages times years).",
                f"セパラブルモデルで扱える漁獲尾数は {_MOST_CELLS:,} 個（年齢数 × 年数）までです。",
            )
        )
    if not (catch[-2].any() and catch[:, -1].any()):
        raise InputError(
            Text(
                "The separable model needs a catch in the last year and at the second oldest age.",
                "セパラブルモデルには、最近年と最高齢の1歳下に漁獲が必要です。",
            )
        )


def _no_minimum() -> EstimationError:
    return EstimationError(
        Text(
            "The catch at age alone does not determine the last year's F: the fit has no minimum "
            f"between F = {_BELIEVABLE_F[0]:g} and {_BELIEVABLE_F[1]:g}. Give terminal_f, for "
            "example from the tuned VPA.",
            "年齢別漁獲尾数だけでは最近年の F が決まりません（F = "
            f"{_BELIEVABLE_F[0]:g}〜{_BELIEVABLE_F[1]:g} に最小値がありません）。チューニング VPA "
            "の結果などを terminal_f に指定してください。",
        )
    )


def _poorly_determined(interval: tuple[float, float], terminal_f: float | None) -> Text:
    if terminal_f is not None:
        return Text(
            "Even with terminal_f given, the selectivity or some years' F are poorly determined.",
            "terminal_f を与えても、選択率または一部の年の F の推定精度が低いままです。",
        )
    low = f"{interval[0]:.2g}" if interval[0] > 0 else f"<{_PROFILE_F[0]:g}"
    high = f"{interval[1]:.2g}" if interval[1] > 0 else f">{_PROFILE_F[-1]:g}"
    return Text(
        f"The last year's F is poorly determined by the catch alone (95% interval {low} to "
        f"{high}), and so are the recent numbers. Give terminal_f, or use the tuned VPA.",
        f"漁獲尾数だけでは最近年の F の推定精度が低く（95% 区間 {low}〜{high}）、近年の資源尾数も"
        "不確かです。terminal_f を与えるか、チューニング VPA を使ってください。",
    )


def _zeros_left_out(model: SeparableModel) -> tuple[Text, ...]:
    zeros = int((model.fished & ~model.used).sum())
    warning = Text(
        f"{zeros} catches of 0 have no logarithm, and were left out of the fit.",
        f"漁獲尾数が 0 の {zeros} 個のセルは対数をとれないため、あてはめから除きました。",
    )
    return (warning,) if zeros else ()
