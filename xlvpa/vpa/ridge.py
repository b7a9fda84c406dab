"""The ridge penalty: choosing its weight, and measuring what it did to the estimate."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from xlvpa.core.errors import EstimationError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import FEWEST_YEARS, Stock
from xlvpa.core.text import Text
from xlvpa.vpa.parts.backward import NEXT_YEAR
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.retrospective import JUDGED_BY, QUANTITIES, judged_by, retrospective
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, solve, tabulate

#: A penalty that moves the last year's stock by more than this share is warned of.
NOTABLE_EFFECT = 0.1
#: The share of the weight that `relaxed` keeps.
_TRACE = 0.01
_USUAL_PEELS = 5
#: Weights in hundredths: a coarse pass, then these steps around its best.
_COARSE = (*range(0, 100, 10), 99)
_FINE = (-8, -6, -4, -2, -1, 1, 2, 4, 6, 8)
_TYPICAL = 0.1


def fit_with_best_ridge(stock: Stock, settings: Settings, progress: Progress | None = None) -> Fit:
    """The fit whose weight gives the smallest retrospective bias."""
    spare_years = stock.catch_years - max(FEWEST_YEARS, settings.back_years + 1)
    peels = settings.peels or max(1, min(_USUAL_PEELS, spare_years))
    quantity = judged_by(stock)
    tried: dict[int, tuple[float, Fit]] = {}

    def best_of(weights: list[int], done: int) -> int | None:
        for count, weight in enumerate(weights, start=done + 1):
            with suppress(EstimationError):
                fit = solve(stock, replace(settings, ridge=weight / 100))
                looked_back = retrospective(fit, peels)
                if None not in looked_back.peels and np.isfinite(looked_back.rho[quantity]):
                    tried[weight] = looked_back.rho[quantity], fit
            if progress:
                progress(count, len(_COARSE) + len(_FINE))
        return min(tried, key=lambda weight: abs(tried[weight][0]), default=None)

    coarse = best_of(list(_COARSE), 0)
    if coarse is None:
        # If the stock itself cannot be fitted, the peels are not the cause.
        solve(stock, replace(settings, ridge=_TYPICAL))
        raise EstimationError(
            Text(
                f"ridge = auto found no weight at which the fit and all {peels} retrospective "
                "fits converge. Use fewer peels, or a last_year rule with fewer unknowns.",
                f"ridge = auto: 推定と {peels} 回のレトロスペクティブ解析がすべて収束する重みが"
                "ありません。peels を減らすか、未知数の少ない last_year を選んでください。",
            )
        )
    chosen = best_of([coarse + step for step in _FINE if 0 < coarse + step < 99], len(_COARSE))
    rho, fit = tried[coarse if chosen is None else chosen]
    weight, judged = fit.settings.ridge, JUDGED_BY[quantity]
    note = Text(
        f"ridge = auto chose {weight:g}, where Mohn's rho of {judged.en} over {peels} peels is "
        f"nearest to zero ({rho:.3f}). That rho no longer tests the model.",
        f"ridge = auto は {weight:g} を選びました。{peels} 年分の{judged.ja}の Mohn's rho が最も "
        f"0 に近い値（{rho:.3f}）です。この rho はモデルの検証には使えません。",
    )
    return replace(fit, warnings=(*fit.warnings, note))


def relaxed(fit: Fit) -> Fit:
    """The fit with only a trace of its penalty, which keeps in bounds an F that would leave them.

    It is the fit itself if even so there is no estimate.
    """
    weight = float(fit.settings.ridge) * _TRACE
    try:
        return solve(fit.stock, replace(fit.settings, index=(), ridge=weight))
    except EstimationError:
        return fit


@np.errstate(all="ignore")
def with_ridge_effect(fit: Fit) -> Fit:
    """The fit with how far its penalty moved the last year's stock, and a warning if far."""
    if not (fit.tuned and fit.settings.ridge):
        return fit
    estimator = estimator_for(fit.stock, replace(fit.settings, ridge=0))
    free = estimator.optima().best()
    quantity, status = judged_by(fit.stock), free.status[0]
    N = tabulate(estimator.model, free, estimator.data).population.N[:NEXT_YEAR, :, 0].T
    penalised, plain = (QUANTITIES[quantity](one)[-1] for one in (fit, replace(fit, N=N)))
    # As F grows, N settles at about the catch. As F falls to 0, N has no limit to compare with.
    vanishes = (free.point.unknowns < estimator.model.bounds[0] + 1e-5).any()
    has_limit = status == Status.CONVERGED or (status == Status.BOUND and not vanishes)
    effect = float(penalised / plain - 1) if has_limit else np.nan
    fit = replace(fit, ridge_effect=effect, needs_ridge=bool(status != Status.CONVERGED))
    if not (fit.needs_ridge or abs(effect) > NOTABLE_EFFECT):
        return fit
    return replace(fit, warnings=(*fit.warnings, ridge_summary(fit) + _caution(fit)))


def ridge_summary(fit: Fit) -> Text:
    """A sentence on what the penalty of a fit did."""
    weight, year = fit.settings.ridge, fit.years[-1]
    judged, effect = JUDGED_BY[judged_by(fit.stock)], f"{fit.ridge_effect:+.1%}"
    if np.isnan(fit.ridge_effect):
        return Text(
            f"How far the ridge penalty ({weight:g}) moves {judged.en} cannot be measured.",
            f"リッジ罰則（{weight:g}）が{judged.ja}をどれだけ動かしたかは測れません。",
        )
    return Text(
        f"The ridge penalty ({weight:g}) moves {judged.en} in {year} by {effect}.",
        f"リッジ罰則（{weight:g}）により、{year}年の{judged.ja}は {effect} 変わっています。",
    )


def _caution(fit: Fit) -> Text:
    if fit.needs_ridge:
        return Text(
            " Without the penalty there is no estimate, since the indices leave some F unbounded. "
            "So the result rests on the weight chosen: compare it with a smaller weight, and with "
            "a last_year rule that has fewer unknowns.",
            "罰則なしでは指標値から決まらない F があり、推定値が得られません。結果は選んだ重みに"
            "依存するので、より小さい重みや、未知数の少ない last_year の結果と比べてください。",
        )
    return Text(
        " That comes from the penalty, not from the data, and catch advice moves with it. Compare "
        "the fit with ridge = 0.",
        "これはデータではなく罰則による変化で、ABC も同じ向きに変わります。ridge = 0 の結果と"
        "比べてください。",
    )
