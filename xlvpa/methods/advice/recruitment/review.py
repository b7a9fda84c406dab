"""What a review asks of a curve: how the other candidates compare, and how its residuals behave."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import MODEL_TITLES
from xlvpa.methods.advice.recruitment.autocorrelation import Whitening, likeliest_rho
from xlvpa.methods.advice.recruitment.choices import Choices
from xlvpa.methods.advice.recruitment.fit import fit_as_chosen
from xlvpa.methods.advice.recruitment.result import Recruitment
from xlvpa.methods.numerics.residual_tests import correlation_test, shapiro_wilk
from xlvpa.methods.numerics.runs import runs_test

SIGNIFICANCE = 0.05
_FEWEST_TO_CHECK = 8


@dataclass(frozen=True)
class Candidate:
    choices: Choices
    #: None if the data do not identify it.
    fit: Recruitment | None
    chosen: bool

    @property
    def aicc(self) -> float:
        return self.fit.aicc if self.fit else math.nan


@dataclass(frozen=True)
class ResidualCheck:
    key: str
    name: Text
    #: The chance of residuals at least this odd if the model is right; NaN if it was not run.
    p: float
    remedy: Text

    @property
    def status(self) -> str:
        return "not_run" if math.isnan(self.p) else "caution" if self.p < SIGNIFICANCE else "pass"


# The workbook and the report both ask, and the joint fits are slow.
@lru_cache(maxsize=1)
def candidates(chosen: Recruitment) -> list[Candidate]:
    """Every curve whose likelihood can be set beside the chosen one's, the lowest AICc first.

    A two-step rho leaves the curve and its AICc as they are, so it has no row of its own.
    """
    own, pairs = chosen.choices, chosen.pairs
    ways: list[tuple[str, str | None]] = [("normal", None)]
    if own.errors != "normal":
        ways = [("log", None), ("laplace", None)]
        ways += [("log", "joint")] if pairs.has_distinct_years else []
    in_use = own.errors, "joint" if own.autocorrelation == "joint" else None
    found = []
    for regimes, model, way in product(dict.fromkeys([own.regimes, None]), MODEL_TITLES, ways):
        if regimes and way[1]:
            continue
        choices = Choices(model=model, errors=way[0], autocorrelation=way[1], regimes=regimes)
        if regimes:
            choices = replace(choices, future_regime=own.future_regime)
        if model == "hockey_stick":
            choices = replace(choices, fixed_break=own.fixed_break)
        used = model in (own.models or [own.model]) and (regimes, way) == (own.regimes, in_use)
        try:
            fit = fit_as_chosen(pairs, choices)
        except (EstimationError, InputError):
            fit = None
        found.append(Candidate(choices, fit, used and not own.curve))
    return sorted(found, key=lambda one: (math.isnan(one.aicc), np.nan_to_num(one.aicc)))


def residual_checks(fit: Recruitment) -> list[ResidualCheck]:
    """Tests of the residuals, less any autocorrelation and each over the SD of its regime."""
    years, parts = fit.pairs.years, fit.regimes or [fit]
    p = [math.nan] * len(_CHECKS)
    # Residuals that are only rounding have nothing to show.
    scatter = all(not np.allclose(one.fitted, one.pairs.recruits, 1e-7, 0) for one in parts)
    if len(years) >= _FEWEST_TO_CHECK and scatter:
        left = np.concatenate([one.residuals / one.sigma for one in parts])
        left = Whitening.of(years, fit.rho)(left)
        p[0] = shapiro_wilk(left[:5000])
        if fit.pairs.has_distinct_years:
            likelihoods = [
                Whitening.of(years, rho).log_likelihood(left)
                for rho in (likeliest_rho(years, left), 0.0)
            ]
            p[1] = math.erfc(
                math.sqrt(max(likelihoods[0] - likelihoods[1], 0))
            )  # chi-squared, 1 df
            p[2] = correlation_test(years, left)
            p[3] = runs_test(left)
    return [
        ResidualCheck(key, name, one, how) for (key, name, how), one in zip(_CHECKS, p, strict=True)
    ]


_CHECKS = (
    (
        "normality",
        Text("Normality (Shapiro-Wilk)", "正規性（Shapiro-Wilk 検定）"),
        Text(
            "Consider errors = laplace, or noise = resampled.",
            "「誤差分布（errors）= 最小絶対値法」や"
            "「将来の加入量の変動の与え方（noise）= 残差のリサンプリング」を検討してください。",
        ),
    ),
    (
        "autocorrelation",
        Text("No autocorrelation (likelihood ratio)", "自己相関がないこと（尤度比検定）"),
        Text(
            "Consider autocorrelation = two_step.",
            "「残差の自己相関の推定法（autocorrelation）= 二段階推定」を検討してください。",
        ),
    ),
    (
        "trend",
        Text("No trend over the years (regression)", "経年的な傾向がないこと（回帰）"),
        Text(
            "Consider regimes, or noise = backward.",
            "regimes や「将来の加入量の変動の与え方（noise）= バックワード・リサンプリング」を"
            "検討してください。",
        ),
    ),
    (
        "runs",
        Text("No long runs of one sign (runs test)", "同じ符号が続かないこと（連の検定）"),
        Text(
            "Consider regimes, or autocorrelation = two_step.",
            "regimes や「残差の自己相関の推定法（autocorrelation）= 二段階推定」を"
            "検討してください。",
        ),
    ),
)
