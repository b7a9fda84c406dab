"""Fitting a stock-recruit curve, with its standard errors and what limits trust in it."""

import math
from dataclasses import dataclass

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.methods.advice.recruitment.curve import MODEL_TITLES, RecruitCurve, beta_elasticity
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.advice.recruitment.search import Optimum, best_curve

MODEL = Option("model", choice(*MODEL_TITLES), "hockey_stick", terms.RECRUIT_CURVE)
ERRORS = Option(
    "errors",
    choice("log", "normal", "laplace"),
    "log",
    Text(
        "Errors: normal on log recruits, normal on recruits, or Laplace on log recruits",
        "誤差分布（log: 対数正規、normal: 正規、laplace: 対数加入量の最小絶対値法）",
    ),
)
FEWEST_PAIRS = 4
_PARAMETERS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Recruitment:
    """A fitted curve. The residuals and likelihood are of ln R, unless the errors are normal."""

    pairs: Pairs
    curve: RecruitCurve
    errors: str
    alpha_se: float
    #: NaN at a boundary.
    beta_se: float
    at_boundary: bool
    residuals: Floats
    #: NaN for a perfect fit.
    log_likelihood: float
    warnings: tuple[Text, ...]

    @property
    def fitted(self) -> Floats:
        return self.curve(self.pairs.spawners)

    @property
    def sigma(self) -> float:
        """The root mean square residual."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def aicc(self) -> float:
        n, k = len(self.residuals), _PARAMETERS
        return -2 * self.log_likelihood + 2 * k * n / (n - k - 1) if n > k + 1 else math.nan


def fit_recruitment(
    pairs: Pairs, model: str = MODEL.default, errors: str = ERRORS.default
) -> Recruitment:
    """Fit a stock-recruit curve to `pairs`, from `pairs_of` or `make_pairs`, in any units.

    `model` is "hockey_stick", "ricker" or "beverton_holt". `errors` is "log" (normal on ln R),
    "normal" (on R) or "laplace" (on ln R).
    """
    model, errors = MODEL.parse(model), ERRORS.parse(errors)
    _check(pairs, errors)
    S, R = pairs.spawners, pairs.recruits
    optimum = best_curve(model, errors, S, R)
    if optimum.boundary == "flat" and model != "hockey_stick":
        title = MODEL_TITLES[model]
        raise EstimationError(
            Text(
                f"The {title.en} curve cannot be identified: recruits do not fall at low spawners, "
                "so alpha and beta run to infinity. Try another model, such as hockey_stick.",
                f"{title.ja}のパラメータを決められません。親魚量が少なくても加入量が減っていない"
                "ため、alpha と beta が無限大に発散します。hockey_stick など別のモデルを"
                "試してください。",
            )
        )
    curve = RecruitCurve(model, optimum.alpha, optimum.beta)
    residuals = R - curve(S) if errors == "normal" else np.log(R / curve(S))
    cv = _relative_errors(curve, errors, S, residuals, optimum.boundary is not None)
    return Recruitment(
        pairs=pairs,
        curve=curve,
        errors=errors,
        alpha_se=float(curve.alpha * cv[0]),
        beta_se=float(curve.beta * cv[1]),
        at_boundary=optimum.boundary is not None,
        residuals=residuals,
        log_likelihood=_log_likelihood(errors, residuals),
        warnings=(*pairs.warnings, *_doubts(model, optimum, cv)),
    )


def _check(pairs: Pairs, errors: str) -> None:
    S, R = pairs.spawners, pairs.recruits
    if len(S) < FEWEST_PAIRS:
        raise InputError(
            Text(
                f"A curve needs at least {FEWEST_PAIRS} pairs of spawners and recruits, and there "
                f"are {len(S)}. Add more years.",
                f"再生産曲線には親魚量と加入量が {FEWEST_PAIRS} 組以上必要ですが、{len(S)} 組しか"
                "ありません。年を追加してください。",
            )
        )
    if errors != "normal" and not R.all():
        year = pairs.years[np.argmin(R)]
        raise InputError(
            Text(
                f"The recruits of year or record {year} are 0, which has no logarithm. Leave them "
                "missing, or use errors = normal.",
                f"年（または行の番号）{year} の加入量が 0 で、対数をとれません。空欄にするか、"
                "errors = normal を使ってください。",
            )
        )
    if np.ptp(S) <= 1e-6 * S.max() or not R.any():
        raise EstimationError(
            Text(
                "No curve can be identified: the spawners are all the same, or the recruits all 0.",
                "親魚量がすべて同じか、加入量がすべて 0 のため、再生産曲線を決められません。",
            )
        )


def _relative_errors(
    curve: RecruitCurve, errors: str, S: Floats, residuals: Floats, beta_fixed: bool
) -> Floats:
    """Standard errors over estimates, from the model linearised in ln alpha and ln beta."""
    slopes = np.array([np.ones_like(S), beta_elasticity(curve.model, S, curve.beta)])
    slopes = slopes[: 1 if beta_fixed else 2]
    if errors == "normal":
        unit = curve(S).max()
        slopes, residuals = slopes * curve(S) / unit, residuals / unit
    spare = len(S) - 2
    if errors == "laplace":
        variance = (np.abs(residuals).sum() / spare) ** 2
    else:
        variance = residuals @ residuals / spare
    _, sizes, directions = np.linalg.svd(slopes.T, full_matrices=False)
    spread = ((directions.T / np.maximum(sizes, 1e-100)) ** 2).sum(axis=1)
    return np.pad(np.sqrt(variance * spread), (0, int(beta_fixed)), constant_values=np.nan)


def _log_likelihood(errors: str, residuals: Floats) -> float:
    n = len(residuals)
    if not residuals.any():
        return math.nan
    if errors == "laplace":
        return -n * (math.log(2 * np.abs(residuals).mean()) + 1)
    return -n / 2 * (math.log(2 * math.pi * np.mean(residuals**2)) + 1)


def _doubts(model: str, optimum: Optimum, cv: Floats) -> list[Text]:
    doubts = []
    if optimum.boundary:
        doubts.append(_BOUNDARIES[optimum.boundary if model == "hockey_stick" else "zero"])
    if not optimum.unique:
        doubts.append(
            Text(
                "Other values of alpha and beta fit exactly as well under Laplace errors. These "
                "are one choice among them; errors = log has a single answer.",
                "最小絶対値法では、同じ当てはまりの alpha と beta がほかにもあります。結果は"
                "その一例です。errors = log なら解は1つに決まります。",
            )
        )
    for name, ratio in zip(("alpha", "beta"), cv, strict=True):
        if ratio > 1:
            doubts.append(
                Text(
                    f"{name} of the stock-recruit curve is poorly determined: its standard error "
                    f"is {ratio:.2g} times the estimate.",
                    f"再生産曲線の {name} はよく決まっていません。標準誤差が推定値の "
                    f"{ratio:.2g} 倍です。",
                )
            )
    return doubts


_BOUNDARIES = {
    "zero": Text(
        "beta is at its boundary of 0: the data show no density dependence, so the curve is a "
        "straight line and gives no MSY.",
        "beta が下限の 0 です。データに密度効果が見られないため、曲線は直線になり、MSY は"
        "求められません。",
    ),
    "rising": Text(
        "The break beta is at its boundary, the largest spawners observed: recruits never level "
        "off in the data, so the plateau is an assumption.",
        "折れ点 beta が上限（観測された最大の親魚量）にあります。データでは加入量が頭打ちに"
        "なっておらず、頭打ちの水準は仮定にすぎません。",
    ),
    "flat": Text(
        "The break beta is at its boundary, the smallest spawners observed: recruits never fall "
        "off in the data, so the slope alpha is an assumption.",
        "折れ点 beta が下限（観測された最小の親魚量）にあります。データでは親魚量が少なくても"
        "加入量が減っておらず、傾き alpha は仮定にすぎません。",
    ),
}
