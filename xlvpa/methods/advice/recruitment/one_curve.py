"""One stock-recruit curve, with its standard errors and what limits trust in it."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import LARGEST_RHO, MODEL_TITLES
from xlvpa.methods.advice.recruitment.autocorrelation import Whitening
from xlvpa.methods.advice.recruitment.choices import Choices
from xlvpa.methods.advice.recruitment.curve import RecruitCurve, beta_elasticity
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.advice.recruitment.search import Optimum, best_curve
from xlvpa.methods.numerics.search import lowest

FEWEST_PAIRS = 4
#: A curve that bends only at this many times the most spawners seen rests on its formula alone.
_FAR = 3
#: Recruits this many times off an adopted curve are doubtful, or show another unit or model.
_FAR_OFF, _ANOTHER_CURVE = 2, 20


def fit_one_curve(pairs: Pairs, choices: Choices) -> Recruitment:
    _check(pairs, choices.errors)
    model, errors, S, R = choices.model, choices.errors, pairs.spawners, pairs.recruits
    joint = choices.autocorrelation == "joint"
    rho = choices.curve_rho[0] if choices.curve_rho else 0.0
    if joint or rho:
        pairs.with_left_out.require_distinct_years()
    if joint and not choices.curve_rho:
        rho = _joint_rho(pairs, choices)
    whiten = Whitening.of(pairs.years, rho if joint else 0.0)
    optimum = best_curve(pairs, choices, rho if joint else 0.0)
    if optimum.boundary == "flat" and model != "hockey_stick":
        title = MODEL_TITLES[model]
        raise EstimationError.saying(
            f"The {title.en} curve cannot be identified: recruits do not fall at low spawners, so "
            "its a and b run to infinity. Try another model, such as hockey_stick.",
            f"{title.ja}のパラメータを決められません。親魚量が少なくても加入量が減っていないため、"
            "a と b が無限大に発散します。「ホッケー・スティック」など別のモデルを試してください。",
        )
    curve = optimum.curve
    misfit = _adopted_misfit(pairs, curve) if choices.curve else []
    residuals = R - curve(S) if errors == "normal" else curve.log_residuals(S, R)
    cv, estimated = np.full(2, np.nan), 0 if choices.curve else 1 if choices.fixed_break else 2
    if estimated:
        beta_fixed = estimated == 1 or optimum.boundary is not None
        cv = _relative_errors(curve, errors, S, residuals, beta_fixed, whiten)
    found = Recruitment(
        pairs=pairs,
        curve=curve,
        errors=errors,
        alpha_se=float(curve.alpha * cv[0]),
        beta_se=float(curve.beta * cv[1]),
        at_boundary=optimum.boundary is not None,
        residuals=residuals,
        log_likelihood=_log_likelihood(errors, residuals, whiten),
        warnings=(),
        choices=choices,
        parameters=estimated + 1 + (joint and not choices.curve_rho),
        rho=rho,
    )
    if choices.autocorrelation == "two_step" and not choices.curve_rho:
        found = found.with_two_step_rho()
    cautions = *_cautions(optimum, cv), *_beyond_the_data(found), *misfit
    return replace(found, warnings=cautions)


def _joint_rho(pairs: Pairs, choices: Choices) -> float:
    def loss(rho: float) -> float:
        curve = best_curve(pairs, choices, rho).curve
        residuals = curve.log_residuals(pairs.spawners, pairs.recruits)
        return -Whitening.of(pairs.years, rho).log_likelihood(residuals)

    grid = np.linspace(0, LARGEST_RHO, 12)
    return lowest(lambda rhos: np.array(list(map(loss, rhos))), grid, 1e-6)


def _check(pairs: Pairs, errors: str) -> None:
    S, R = pairs.spawners, pairs.recruits
    if len(S) < FEWEST_PAIRS:
        raise InputError.saying(
            f"A curve needs at least {FEWEST_PAIRS} pairs of spawners and recruits, and there "
            f"are {len(S)}. Add more years.",
            f"再生産曲線には親魚量と加入量が {FEWEST_PAIRS} 組以上必要ですが、{len(S)} 組しか"
            "ありません。年を追加してください。",
        )
    if errors != "normal" and not R.all():
        year = pairs.years[np.argmin(R)]
        raise InputError.saying(
            f"The recruits of year or record {year} are 0, which has no logarithm. Leave them "
            "missing, or use errors = normal.",
            f"年（または行の番号）{year} の加入量が 0 で、対数をとれません。空欄にするか、"
            "「誤差分布（errors）= 正規」を使ってください。",
        )
    if np.ptp(S) <= 1e-6 * S.max() or not R.any():
        raise EstimationError.saying(
            "No curve can be identified: the spawners are all the same, or the recruits all 0.",
            "親魚量がすべて同じか、加入量がすべて 0 のため、再生産曲線を決められません。",
        )


def _relative_errors(
    curve: RecruitCurve,
    errors: str,
    S: Floats,
    residuals: Floats,
    beta_fixed: bool,
    whiten: Whitening,
) -> Floats:
    """Standard errors over estimates, from the model linearised in ln alpha and ln beta."""
    slopes = np.array([np.ones_like(S), beta_elasticity(curve.model, S, curve.beta)])
    slopes, residuals = whiten(slopes[: 1 if beta_fixed else 2]), whiten(residuals)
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


def _log_likelihood(errors: str, residuals: Floats, whiten: Whitening) -> float:
    n = len(residuals)
    if not residuals.any():
        return math.nan
    if errors == "laplace":
        return -n * (math.log(2 * np.abs(residuals).mean()) + 1)
    return whiten.log_likelihood(residuals)


def _cautions(optimum: Optimum, cv: Floats) -> Iterator[Text]:
    if optimum.boundary:
        yield _BOUNDARIES[optimum.boundary if optimum.curve.model == "hockey_stick" else "zero"]
    if not optimum.unique:
        yield Text(
            "Other values of a and b fit exactly as well under Laplace errors. These "
            "are one choice among them; errors = log has a single answer.",
            "最小絶対値法では、同じ当てはまりの a と b がほかにもあります。結果はその"
            "一例です。「誤差分布（errors）= 対数正規」なら解は1つに決まります。",
        )
    for name, ratio in zip("ab", cv, strict=True):
        if ratio > 1:
            yield Text(
                f"The stock-recruit curve's {name} is poorly determined: its standard error "
                f"is {ratio:.2g} times the estimate.",
                f"再生産曲線の {name} はよく決まっていません。標準誤差が推定値の "
                f"{ratio:.2g} 倍です。",
            )


def _beyond_the_data(found: Recruitment) -> Iterator[Text]:
    curve, S = found.curve, found.pairs.spawners
    stick = curve.model == "hockey_stick"
    bend = curve.beta if stick else 1 / (curve.beta or math.nan)
    low, high = (S.min(), S.max()) if stick else (S.min() / _FAR**2, S.max() * _FAR)
    # An adopted break that was on an end of the data moves off it a little as the VPA is updated.
    slack = _FAR_OFF if found.choices.curve else 1
    if found.at_boundary or not (bend < low / slack or bend > high * slack):
        return
    yield Text(
        f"The curve bends at spawners of about {bend:.4g}, outside the {S.min():.4g} to "
        f"{S.max():.4g} that were observed, so its shape there is an assumption.",
        f"再生産曲線が曲がるのは親魚量 {bend:.4g} 付近で、観測範囲（{S.min():.4g}〜"
        f"{S.max():.4g}）の外です。その付近の形は仮定にすぎません。",
    )


def _adopted_misfit(pairs: Pairs, curve: RecruitCurve) -> list[Text]:
    ratio = np.median(pairs.recruits / np.maximum(curve(pairs.spawners), 1e-100))
    words = Text(
        f"Recruits are typically {ratio:.3g} times the adopted curve. Check that curve is a and b "
        f"of the {curve.model} model, in the units of these data.",
        f"加入量が採用済みの再生産曲線の約 {ratio:.3g} 倍です。curve が {curve.model} の a, b で、"
        "単位がデータと同じか確認してください。",
    )
    if not 1 / _ANOTHER_CURVE < ratio < _ANOTHER_CURVE:
        raise InputError(words)
    return [] if 1 / _FAR_OFF < ratio < _FAR_OFF else [words]


_BOUNDARIES = {
    "zero": Text(
        "The curve's b is at its boundary of 0: the data show no density dependence, so it is a "
        "straight line and gives no MSY.",
        "再生産曲線の b が下限の 0 です。データに密度効果が見られないため、曲線は直線になり、MSY は"
        "求められません。",
    ),
    "rising": Text(
        "The break b is at its boundary, the largest spawners observed: recruits never level "
        "off in the data, so the plateau is an assumption.",
        "折れ点 b が上限（観測された最大の親魚量）にあります。データでは加入量が頭打ちに"
        "なっておらず、頭打ちの水準は仮定にすぎません。",
    ),
    "flat": Text(
        "The break b is at its boundary, the smallest spawners observed: recruits never fall "
        "off in the data, so the slope a is an assumption.",
        "折れ点 b が下限（観測された最小の親魚量）にあります。データでは親魚量が少なくても"
        "加入量が減っておらず、傾き a は仮定にすぎません。",
    ),
}
