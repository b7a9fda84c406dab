"""Weight from length, w = alpha × l^beta, and weight at age (Watari 2006, 3.6 to 3.13)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import choice
from xlvpa.core.text import Text
from xlvpa.methods.biology.grouped_curves import (
    UNDETERMINED,
    CurveFit,
    Likelihood,
    Sample,
    thin_groups,
)
from xlvpa.methods.biology.growth import GROUPINGS, GrowthCurve
from xlvpa.methods.numerics.sample_checks import column, one_of

ERROR_KINDS = {
    "multiplicative": Text("multiplicative", "乗法誤差"),
    "additive": Text("additive", "加法誤差"),
}
ERRORS = choice("best", *ERROR_KINDS)
BY = choice("best", "none", "sex")
_LARGEST_SE = 0.3
_POORLY_DETERMINED = Text(
    f"The standard error of beta is over {_LARGEST_SE}, so the curve holds only within the sampled "
    "lengths. Add the smallest and largest fish that you can.",
    f"beta の標準誤差が {_LARGEST_SE} を超えており、曲線は標本の体長の範囲内でしか使えません。"
    "できるだけ小型魚と大型魚を加えてください。",
)


@dataclass(frozen=True)
class WeightCurve:
    """Weight = alpha × length ^ beta, in the units of the sample, with standard errors."""

    alpha: float
    beta: float
    alpha_se: float = np.nan
    beta_se: float = np.nan

    def weight(self, length: ArrayLike) -> Floats:
        return self.alpha * np.maximum(np.asarray(length, dtype=float), 0) ** self.beta


@dataclass(frozen=True)
class WeightModel(Likelihood):
    """One model of weight on length. Its likelihood is of the weights, so AIC compares errors.

    Attributes:
        errors: "multiplicative" or "additive".
        by: "none" or "sex".
        curves: A `WeightCurve` by sex, or under "" for all fish together.
        sigma: The SD of the weight or, with multiplicative errors, of its log, by sex.
        fish: The number of fish, by sex.
    """

    errors: str
    by: str
    curves: Mapping[str, WeightCurve]
    sigma: Mapping[str, float]
    fish: Mapping[str, float]


@dataclass(frozen=True)
class Allometry:
    """The models of weight on length, and the one chosen.

    Attributes:
        chosen: The `WeightModel` with the lowest AIC among those asked for.
        pooled: The chosen kind of error, with all the fish together.
        models: Every model, from the lowest AIC up.
        male_share: The share of males among the sexed fish.
        warnings: What limits trust in the fit.
    """

    chosen: WeightModel
    pooled: WeightModel
    models: tuple[WeightModel, ...]
    male_share: float
    warnings: tuple[Text, ...]

    def curve(self, sex: str = "") -> WeightCurve:
        """That of the sex if the chosen model has one, else that of all the fish."""
        return self.chosen.curves.get(sex, self.pooled.curves[""])


def fit_allometry(
    length: ArrayLike,
    weight: ArrayLike,
    *,
    sex: Sequence[Any] | None = None,
    count: ArrayLike | None = None,
    errors: str = "best",
    by: str = "best",
) -> Allometry:
    """Fit weight = alpha × length ^ beta. Records with a NaN are left out.

    Args:
        length: Each record's length, in any one unit.
        weight: Each record's weight, in any one unit.
        sex: "m", "f" or "u" for each record.
        count: The number of fish in each record.
        errors: "multiplicative", "additive", or "best" for AIC's choice.
        by: "none", "sex", or "best" for AIC's choice.
    Returns:
        An `Allometry`.
    Source:
        Watari (2006), equations 3.6 to 3.13.
    Example:
        >>> fitted = toolbox.fit_allometry([10, 15, 20, 30], [10.1, 33.5, 80.4, 270])
        >>> round(fitted.curve().beta, 1)
        3.0
    """
    errors, by = one_of(ERRORS, "errors", errors), one_of(BY, "by", by)
    lengths = column(length, "length", low=0, above=True)
    sample, warnings = Sample.of(lengths, column(weight, "weight", low=0, above=True), sex, count)
    sample, units = _centred(sample)
    groupings = ["none", "sex"] if 0 < sample.male_share < 1 else ["none"]
    # The logs are centred, so the line through them passes through the origin.
    start = np.array([0, np.sum(sample.x * np.log(sample.y)) / np.sum(sample.x**2)])
    fitted = {}
    for kind in ERROR_KINDS:
        for way in groupings:
            try:
                fitted[kind, way] = _fit(sample, units, start, kind, way)
            except EstimationError:
                warnings.append(_failure(kind, way))
                break
    models = sorted(fitted.values(), key=lambda found: found.aic)
    wanted = [m for m in models if errors in ("best", m.errors) and by in ("best", m.by)]
    if not wanted:
        raise EstimationError(
            _failure("multiplicative" if errors == "best" else errors, by.replace("best", "none"))
        )
    chosen = wanted[0]
    warnings += thin_groups(sample, ((own, "") for own in chosen.curves))
    if any(curve.beta_se > _LARGEST_SE for curve in chosen.curves.values()):
        warnings.append(_POORLY_DETERMINED)
    if not all(1.5 < curve.beta < 4.5 for curve in chosen.curves.values()):
        warnings.append(
            Text(
                "beta is far from 3. Check the columns, and that each is in one unit throughout.",
                "beta が 3 から大きく離れています。"
                "列の取り違えや単位の混在がないか確かめてください。",
            )
        )
    pooled = fitted[chosen.errors, "none"]
    return Allometry(chosen, pooled, tuple(models), sample.male_share, tuple(warnings))


def weight_at_age(growth: GrowthCurve, allometry: WeightCurve, age: ArrayLike) -> Floats:
    """The weight of a fish of the expected length at each age; zero before t0.

    Args:
        growth: One of `fit_growth(...).chosen.curves`.
        allometry: `fit_allometry(...).curve(sex)`, fitted to lengths in the same unit.
        age: The ages, in years.
    Returns:
        Weights by age, in the unit that `allometry` was fitted to.
    Source:
        Watari (2006), table 3.10.
    Example:
        >>> growth = toolbox.fit_growth([1, 2, 3, 4, 5], [15.1, 22.4, 26.3, 28.1, 29.1])
        >>> weights = toolbox.fit_allometry([10, 15, 20, 30], [10.1, 33.5, 80.4, 270])
        >>> toolbox.weight_at_age(growth.chosen.curves["", ""], weights.curve(), [1, 5]).round(-1)
        array([ 30., 250.])
    """
    return allometry.weight(growth.length(age))


def _power(theta: Floats, log_length: Floats) -> tuple[Floats, Floats]:
    weight = np.exp(theta[0] + theta[1] * log_length)
    return weight, np.array([weight, weight * log_length])


def _centred(sample: Sample) -> tuple[Sample, Floats]:
    """The sample, centred on the mean logs of length and weight, and those means."""
    if sample.count.sum() < 3 or len(np.unique(sample.x)) < 2:
        raise InputError.saying(
            "Too few points: weight and length are needed for at least 3 fish, not all of "
            "one length.",
            "データが足りません。体長の異なる3個体以上について、体長と体重が必要です。",
        )
    logs = np.log([sample.x, sample.y])
    units = logs.mean(axis=1)
    x, log_y = logs - units[:, None]
    return replace(sample, x=x, y=np.exp(log_y)), units


def _fit(sample: Sample, units: Floats, start: Floats, errors: str, by: str) -> WeightModel:
    logged = errors == "multiplicative"
    fit = CurveFit(_power, sample, start, [(by == "sex", False)] * 2, log_errors=logged)
    to_log_alpha = np.array([1, -units[0]])
    curves = {}
    for (sex, _), theta, covariance in zip(fit.groups, fit.estimates, fit.covariances, strict=True):
        log_alpha = units[1] + to_log_alpha @ theta
        if abs(log_alpha) > 300:
            raise EstimationError(UNDETERMINED)
        alpha = float(np.exp(log_alpha))
        alpha_se = alpha * float(np.sqrt(to_log_alpha @ covariance @ to_log_alpha))
        curves[sex] = WeightCurve(alpha, float(theta[1]), alpha_se, float(covariance[1, 1] ** 0.5))
    scale = 1.0 if logged else float(np.exp(units[1]))
    return WeightModel(
        errors=errors,
        by=by,
        curves=curves,
        sigma={sex: sigma * scale for (sex, _), sigma in fit.sigma.items()},
        fish={sex: fish for (sex, _), fish in fit.fish.items()},
        log_likelihood=float(fit.log_likelihood - sample.count.sum() * units[1]),
        parameters=fit.parameters,
    )


def _failure(errors: str, by: str) -> Text:
    kind, grouping = ERROR_KINDS[errors], GROUPINGS[by]
    return Text(
        f"Weight on length cannot be fitted {grouping.en} with {kind.en} errors. Each curve needs "
        "several fish of different lengths.",
        f"体長と体重の関係（{grouping.ja}、{kind.ja}）は推定できません。"
        "曲線ごとに、体長の異なる複数の個体が必要です。",
    )
