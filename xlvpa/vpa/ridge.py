"""What the ridge penalty did to an estimate."""

from dataclasses import replace

import numpy as np

from xlvpa.core.errors import EstimationError
from xlvpa.core.setting_keys import said
from xlvpa.core.text import Text
from xlvpa.vpa.parts.backward import NEXT_YEAR
from xlvpa.vpa.results import Fit
from xlvpa.vpa.retrospective import JUDGED_BY, QUANTITIES, judged_by
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, solve, tabulate

#: A penalty that moves the last year's stock by more than this share is warned of.
NOTABLE_EFFECT = 0.1
#: The share of the weight that `relaxed` keeps.
_TRACE = 0.01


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
    total, status = QUANTITIES[judged_by(fit.stock)], free.status[0]
    N = tabulate(estimator.model, free, estimator.data).population.N[:NEXT_YEAR, :, 0].T
    penalised, plain = (getattr(one, total)[-1] for one in (fit, replace(fit, N=N)))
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
            "罰則なしでは指標値から決まらない F があり、推定値が得られません。"
            "結果は選んだ重みに依存するので、より小さい重みや、未知数の少ない"
            f"{said('last_year').ja}の結果と比べてください。",
        )
    return Text(
        " That comes from the penalty, not from the data, and catch advice moves with it. Compare "
        "the fit with ridge = 0.",
        "これはデータではなく罰則による変化で、ABC も同じ向きに変わります。"
        f"{said('ridge', 0).ja}の結果と比べてください。",
    )
