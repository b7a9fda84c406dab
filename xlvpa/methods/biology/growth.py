"""Length at age by maximum likelihood, compared by AIC (Watari 2006, chapter 3)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core import limits
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import choice, several
from xlvpa.core.text import Text
from xlvpa.methods.biology.grouped_curves import (
    Apart,
    CurveFit,
    Group,
    Likelihood,
    Sample,
    thin_groups,
)
from xlvpa.methods.biology.growth_shapes import FASTEST, NO_GROWTH, NO_LIMIT, SHAPES, SLOWEST
from xlvpa.methods.numerics.sample_checks import column, one_of

PARAMETERS = ("Linf", "K", "t0")
MODEL = choice(*SHAPES, "best")
BY = choice("best", "none", "sex", "area", "sex_and_area")
SEPARATE = several(choice(*PARAMETERS))
GROUPINGS = {
    "none": Text("all fish together", "全個体込み"),
    "sex": Text("by sex", "雌雄別"),
    "area": Text("by area", "海域別"),
    "sex_and_area": Text("by sex and area", "雌雄別・海域別"),
}


@dataclass(frozen=True)
class GrowthCurve:
    """A growth curve, with the standard error of each parameter.

    Attributes:
        model: "von_bertalanffy", "gompertz" or "logistic".
        Linf: The limiting length, in the unit of the sample.
        K: The growth coefficient, per year.
        t0: The age of zero length or, for Gompertz and logistic curves, of fastest growth.
    """

    model: str
    Linf: float
    K: float
    t0: float
    Linf_se: float = np.nan
    K_se: float = np.nan
    t0_se: float = np.nan

    def length(self, age: ArrayLike) -> Floats:
        theta = np.array([np.log(self.Linf), np.log(self.K), self.t0])
        return SHAPES[self.model](theta, np.asarray(age, dtype=float))[0]


@dataclass(frozen=True)
class GrowthModel(Likelihood):
    """One kind of curve under one grouping of the fish.

    Attributes:
        model: The kind of curve.
        by: "none", "sex", "area" or "sex_and_area".
        curves: A `GrowthCurve` by (sex, area); either is "" where the fish are pooled.
        sigma: The SD of length about each group's curve.
        fish: The number of fish in each group.
        sum_of_squares: Of the residuals, each divided by its SD where that was given.
    """

    model: str
    by: str
    curves: Mapping[Group, GrowthCurve]
    sigma: Mapping[Group, float]
    fish: Mapping[Group, float]
    sum_of_squares: float


@dataclass(frozen=True)
class Growth:
    """The growth models, and the one chosen.

    Attributes:
        chosen: The `GrowthModel` with the lowest AIC among those asked for.
        pooled: The chosen kind of curve through all the fish.
        models: Every model that could be fitted, from the lowest AIC up.
        male_share: The share of males among the sexed fish.
        warnings: What limits trust in the fit.
    """

    chosen: GrowthModel
    pooled: GrowthModel
    models: tuple[GrowthModel, ...]
    male_share: float
    warnings: tuple[Text, ...]


def fit_growth(
    age: ArrayLike,
    length: ArrayLike,
    *,
    sex: Sequence[Any] | None = None,
    area: Sequence[Any] | None = None,
    count: ArrayLike | None = None,
    sd: ArrayLike | None = None,
    model: str = "von_bertalanffy",
    by: str = "best",
    sex_parameters: Sequence[str] = ("Linf", "K"),
    area_parameters: Sequence[str] = ("Linf",),
) -> Growth:
    """Fit three growth curves, pooled and by group, and choose among them.

    Args:
        age: Each record's age, in years. Records with a NaN are left out.
        length: Each record's length, in any one unit.
        sex: "m", "f" or "u" for each record.
        area: Any label for each record.
        count: The number of fish in each record.
        sd: Each record's known standard deviation, in place of an estimated one.
        model: "von_bertalanffy", "gompertz", "logistic", or "best" for AIC's choice.
        by: "none", "sex", "area", "sex_and_area", or "best" for AIC's choice.
        sex_parameters: Which of "Linf", "K" and "t0" differ between the sexes.
        area_parameters: Which of them differ between areas.
    Returns:
        A `Growth`.
    Source:
        Watari (2006), equations 3.2 to 3.5.
    Example:
        >>> growth = toolbox.fit_growth([1, 2, 3, 4, 5], [15.1, 22.4, 26.3, 28.1, 29.1])
        >>> round(growth.chosen.curves["", ""].Linf)
        30
    """
    model, by = one_of(MODEL, "model", model), one_of(BY, "by", by)
    by_sex = one_of(SEPARATE, "sex_parameters", sex_parameters)
    by_area = one_of(SEPARATE, "area_parameters", area_parameters)
    ages, lengths = column(age, "age", low=0), column(length, "length", low=0, above=True)
    sample, warnings = Sample.of(ages, lengths, sex, count, area, sd)
    _refuse_few(sample)
    groupings = {
        way: [("sex" in way and p in by_sex, "area" in way and p in by_area) for p in PARAMETERS]
        for way in _groupings(sample, by, warnings)
    }
    fitted, failed = _fit_all(sample, groupings)
    models = sorted(fitted.values(), key=lambda found: found.aic)
    wanted = [m for m in models if model in ("best", m.model) and by in ("best", m.by)]
    if not wanted:
        kind = "von_bertalanffy" if model == "best" else model
        raise EstimationError(failed.get((kind, "none")) or failed[kind, by])
    chosen = wanted[0]
    warnings += [
        reason for (kind, way), reason in failed.items() if way == "none" or kind == chosen.model
    ]
    warnings += thin_groups(sample, chosen.curves)
    warnings += _extrapolations(chosen, sample.y.max())
    pooled = fitted[chosen.model, "none"]
    return Growth(chosen, pooled, tuple(models), sample.male_share, tuple(warnings))


def _refuse_few(sample: Sample) -> None:
    distinct, fish = len(np.unique(sample.x)), sample.count.sum()
    if distinct < 3 or fish < 4:
        raise InputError.saying(
            "Too few points: a growth curve needs at least 4 fish of at least 3 different "
            f"ages, and there are {fish:g} of {distinct}.",
            "データが足りません。成長曲線には3つ以上の年齢にわたる4個体以上が必要ですが、"
            f"{distinct} 年齢・{fish:g} 個体しかありません。",
        )


def _groupings(sample: Sample, by: str, warnings: list[Text]) -> list[str]:
    areas = set(sample.area.tolist())
    if len(areas) > limits.GROUPS:
        raise InputError.saying(
            f"There are {len(areas)} areas, and the limit is {limits.GROUPS}. Merge some.",
            f"海域が {len(areas)} あり、上限の {limits.GROUPS} を超えています。まとめてください。",
        )
    sexed, local = 0 < sample.male_share < 1, len(areas) > 1 and "" not in areas
    if len(areas) > 1 and not local:
        warnings.append(
            Text(
                "Some fish have no area, so areas are not compared. Fill it in, or remove them.",
                "海域が空欄の個体があるため、海域間の比較はしていません。"
                "海域を入力するか、その行を除いてください。",
            )
        )
    possible = {"none": True, "sex": sexed, "area": local, "sex_and_area": sexed and local}
    if not possible.get(by, True):
        raise InputError.saying(
            f"A fit {GROUPINGS[by].en} is not possible. Sexes are compared when there are "
            "males and females, and areas when there are two or more and every fish has one.",
            f"{GROUPINGS[by].ja}には推定できません。雌雄別には雄と雌の両方が、"
            "海域別には2つ以上の海域と全個体の海域の記入が必要です。",
        )
    return [way for way, can in possible.items() if can]


def _fit_all(
    sample: Sample, groupings: Mapping[str, Apart]
) -> tuple[dict[tuple[str, str], GrowthModel], dict[tuple[str, str], Text]]:
    """The models that could be fitted, and why not the others. Groups start from the pooled fit."""
    scaled, fitted, failed = _Scaled(sample), {}, {}
    for kind, shape in SHAPES.items():
        for way, apart in groupings.items():
            try:
                if way == "none":
                    start = shape.start(scaled.sample)
                fit = CurveFit(shape, scaled.sample, start, apart)
                fitted[kind, way] = scaled.in_units(kind, way, fit)
            except EstimationError as error:
                title, grouping = shape.title, GROUPINGS[way]
                cannot = Text(
                    f"The {title.en} curve cannot be fitted ({grouping.en}). ",
                    f"{title.ja} 曲線（{grouping.ja}）は推定できません。",
                )
                failed[kind, way] = cannot + error.problems[0].text
                if way == "none":
                    break
            if way == "none":
                start = fit.estimates[0]
    return fitted, failed


class _Scaled:
    """A sample with its ages from 0 to 1 and its lengths about 1, and the way back."""

    def __init__(self, sample: Sample) -> None:
        self.first_age, self.span, self.length = sample.x.min(), np.ptp(sample.x), sample.y.mean()
        ages = (sample.x - self.first_age) / self.span
        sd = None if sample.sd is None else sample.sd / self.length
        self.sample = replace(sample, x=ages, y=sample.y / self.length, sd=sd)

    def in_units(self, kind: str, by: str, fit: CurveFit) -> GrowthModel:
        errors = np.sqrt(fit.covariances.diagonal(axis1=1, axis2=2))
        if fit.estimates[:, 1].min() < np.log(SLOWEST):
            raise EstimationError(NO_LIMIT)
        if fit.estimates[:, 1].max() > np.log(FASTEST) or errors[:, 2].max() > 100:
            raise EstimationError(NO_GROWTH)
        curves = {}
        for group, theta, error in zip(fit.groups, fit.estimates, errors, strict=True):
            limit, rate = np.exp(theta[0]) * self.length, np.exp(theta[1]) / self.span
            t0, se = self.first_age + theta[2] * self.span, error * [limit, rate, self.span]
            curves[group] = GrowthCurve(kind, *map(float, (limit, rate, t0, *se)))
        return GrowthModel(
            model=kind,
            by=by,
            curves=curves,
            sigma={group: sigma * self.length for group, sigma in fit.sigma.items()},
            fish=fit.fish,
            sum_of_squares=fit.sum_of_squares * (self.length**2 if self.sample.sd is None else 1),
            log_likelihood=float(
                fit.log_likelihood - self.sample.count.sum() * np.log(self.length)
            ),
            parameters=fit.parameters,
        )


def _extrapolations(model: GrowthModel, longest: float) -> Iterator[Text]:
    curves = model.curves.values()
    if any(max(curve.Linf_se / curve.Linf, curve.K_se / curve.K) > 0.5 for curve in curves):
        yield Text(
            "The standard error of Linf or K is over half of its value, so the curve is "
            "poorly determined. Add the youngest and oldest fish that you can.",
            "Linf または K の標準誤差が推定値の半分を超えており、曲線の精度が低いです。"
            "できるだけ若齢魚と高齢魚を加えてください。",
        )
    if any(curve.Linf > 1.5 * longest for curve in curves):
        yield Text(
            "Linf is far above the longest fish. Use the curve only within the sampled ages.",
            "Linf が最大の個体を大きく上回っています。標本の年齢の範囲内でだけ使ってください。",
        )
