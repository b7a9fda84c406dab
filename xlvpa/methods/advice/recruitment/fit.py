"""Fitting stock and recruitment: one curve, one for each regime, or an average of several."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError, XlvpaError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import ERRORS, MODEL, MODEL_TITLES
from xlvpa.methods.advice.recruitment.choices import Choices
from xlvpa.methods.advice.recruitment.one_curve import FEWEST_PAIRS, fit_one_curve
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.advice.recruitment.result import Recruitment


def fit_recruitment(
    pairs: Pairs,
    model: str = MODEL.default,
    errors: str = ERRORS.default,
    *,
    autocorrelation: str | None = None,
    fixed_break: float | None = None,
    regimes: Sequence[int] | None = None,
    future_regime: int | None = None,
    models: Sequence[str] | None = None,
    model_weights: Sequence[float] | None = None,
    curve: Sequence[float] | None = None,
    curve_sd: float | Sequence[float] | None = None,
    curve_rho: float | Sequence[float] | None = None,
) -> Recruitment:
    """Fit a stock-recruit curve, or take one that was adopted.

    Args:
        pairs: From `pairs_of` or `make_pairs`, in any units.
        model: "hockey_stick", "ricker" or "beverton_holt".
        errors: "log" (normal on ln R), "normal" (on R) or "laplace" (on ln R).
        autocorrelation: "two_step" fits an AR(1) series to the curve's residuals. "joint"
            estimates it together with the curve, and keeps rho at 0 or more.
        fixed_break: The spawners at which the hockey stick must break.
        regimes: The first year of each later regime. Each has its own curve and SD.
        future_regime: The regime of the future, counted from 1; by default the last.
        models: Curves to average, in place of `model`.
        model_weights: Their weights; by default the Akaike weights.
        curve: An adopted alpha and beta, which are then not estimated. For `models`, give the
            two of each in turn.
        curve_sd: An adopted SD of each year's new deviation of ln R, one for each curve.
        curve_rho: An adopted autocorrelation, one for each curve.
    Returns:
        A `Recruitment`.
    Source:
        The FRA's stock analysis manual, chapter 8, and the conventions of frasyr.
    Example:
        >>> pairs = toolbox.make_pairs([10, 20, 40, 60, 80], [30, 60, 90, 90, 90])
        >>> stick = toolbox.fit_recruitment(pairs).curve
        >>> round(stick.alpha, 3), round(stick.beta, 3)
        (3.0, 30.0)
    """
    given: dict[str, Any] = {key: value for key, value in locals().items() if key != "pairs"}
    return fit_as_chosen(pairs, Choices(**given))


def fit_as_chosen(pairs: Pairs, choices: Choices) -> Recruitment:
    found = (_average if choices.models else _by_regime)(pairs, choices)
    return replace(found, warnings=(*pairs.warnings, *found.warnings))


def akaike_weights(aicc: Floats) -> Floats:
    """NaN where AICc is."""
    support = np.exp((np.fmin.reduce(aicc) - aicc) / 2)
    return support / (np.nansum(support) or np.nan)


def _average(pairs: Pairs, choices: Choices) -> Recruitment:
    members = [
        _by_regime(pairs, _member(choices, place, model))
        for place, model in enumerate(choices.models or ())
    ]
    weights = np.array(choices.model_weights or akaike_weights(np.array([m.aicc for m in members])))
    if np.isnan(weights).any():
        raise InputError.saying(
            "There are too few years for AICc, and so no Akaike weights. Give model_weights.",
            "年数が少なく AICc と赤池重みを計算できません。"
            "「モデル平均での各曲線の重み（model_weights）」を指定してください。",
        )
    return replace(
        members[int(weights.argmax())],
        choices=choices,
        averaged=tuple(zip((weights / weights.sum()).tolist(), members, strict=True)),
        warnings=tuple(
            MODEL_TITLES[one.curve.model] + ": " + warning
            for one in members
            for warning in one.warnings
        ),
    )


def _member(choices: Choices, place: int, model: str) -> Choices:
    """The choices for one of the curves that are averaged."""
    own = slice(place, place + 1)
    return replace(
        choices,
        model=model,
        models=None,
        model_weights=None,
        fixed_break=choices.fixed_break if model == "hockey_stick" else None,
        curve=choices.curve and choices.curve[2 * place : 2 * place + 2],
        curve_sd=choices.curve_sd and choices.curve_sd[own],
        curve_rho=choices.curve_rho and choices.curve_rho[own],
    )


def _by_regime(pairs: Pairs, choices: Choices) -> Recruitment:
    if not choices.regimes:
        return fit_one_curve(pairs, choices)
    future = choices.future_regime or len(choices.regimes) + 1
    parts, warnings = [], []
    for number, (first, after) in enumerate(pairwise([-np.inf, *choices.regimes, np.inf]), 1):
        name = Text(f"Regime {number}: ", f"レジーム {number}: ")
        # What was adopted is for the future's regime.
        own = choices if number == future else replace(choices, curve=None, curve_sd=None)
        years = pairs.between(first, after - 1)
        if len(years.years) < FEWEST_PAIRS:
            raise InputError(name + _too_short(years, pairs))
        try:
            parts.append(fit_one_curve(years, own))
        except XlvpaError as error:
            raise EstimationError(*(name + problem.text for problem in error.problems)) from None
        warnings += [name + warning for warning in parts[-1].warnings]
    return replace(
        parts[future - 1],
        pairs=pairs,
        residuals=np.concatenate([part.residuals for part in parts]),
        log_likelihood=sum(part.log_likelihood for part in parts),
        parameters=sum(part.parameters for part in parts),
        regimes=tuple(parts),
        warnings=tuple(warnings),
    )


def _too_short(regime: Pairs, pairs: Pairs) -> Text:
    count, first, last = len(regime.years), pairs.years[0], pairs.years[-1]
    return Text(
        f"it has {count} years, and a curve needs {FEWEST_PAIRS}. Change regimes; the data run "
        f"from {first} to {last}.",
        f"データが {count} 年分しかなく、再生産曲線には {FEWEST_PAIRS} 年分必要です。regimes を"
        f"見直してください（データは {first}〜{last}年）。",
    )
