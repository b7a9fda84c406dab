"""What a review asks of a curve: how the other candidates compare, and how its residuals behave."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import product

import numpy as np

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import MODEL_TITLES, NOISE
from xlvpa.methods.advice.recruitment.autocorrelation import Whitening, likeliest_rho
from xlvpa.methods.advice.recruitment.choices import Choices, said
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
    remedy: Text
    #: The chance of residuals at least this odd if the model is right; NaN if it was not run.
    p: float = math.nan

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
    own_way = own.errors, "joint" if own.autocorrelation == "joint" else None
    found = []
    for regimes, model, way in product(dict.fromkeys([own.regimes, None]), MODEL_TITLES, ways):
        if regimes and way[1]:
            continue
        choices = Choices(model=model, errors=way[0], autocorrelation=way[1], regimes=regimes)
        if regimes:
            choices = replace(choices, future_regime=own.future_regime)
        if model == "hockey_stick":
            choices = replace(choices, fixed_break=own.fixed_break)
        used = model in own.in_use and (regimes, way) == (own.regimes, own_way)
        try:
            fit = fit_as_chosen(pairs, choices)
        except (EstimationError, InputError):
            fit = None
        found.append(Candidate(choices, fit, used and not own.curve))
    return sorted(found, key=lambda one: (math.isnan(one.aicc), np.nan_to_num(one.aicc)))


def residual_checks(fit: Recruitment) -> list[ResidualCheck]:
    """Tests of the residuals, less any autocorrelation and each over the SD of its regime."""
    years, parts = fit.pairs.years, fit.regimes or [fit]
    # Residuals that are only rounding have nothing to show.
    exact = any(np.allclose(one.fitted, one.pairs.recruits, 1e-7, 0) for one in parts)
    if exact or len(years) < _FEWEST_TO_CHECK:
        return list(_CHECKS)
    left = Whitening.of(years, fit.rho)(np.concatenate([x.residuals / x.sigma for x in parts]))
    p = {"normality": shapiro_wilk(left[:5000])}
    if fit.pairs.has_distinct_years:
        rhos = likeliest_rho(years, left), 0.0
        best, independent = (Whitening.of(years, rho).log_likelihood(left) for rho in rhos)
        # Twice the gain is chi-squared with one degree of freedom.
        p["autocorrelation"] = math.erfc(math.sqrt(max(best - independent, 0)))
        p |= {"trend": correlation_test(years, left), "runs": runs_test(left)}
    return [replace(check, p=p.get(check.key, math.nan)) for check in _CHECKS]


def _consider(*remedies: Text) -> Text:
    listed = Text.join(remedies, ", or ", "や")
    return Text(f"Consider {listed.en}.", f"{listed.ja}を検討してください。")


_REGIMES, _TWO_STEP = Text("regimes", "regimes "), said("autocorrelation", "two_step")
_CHECKS = (
    ResidualCheck(
        "normality",
        Text("Normality (Shapiro-Wilk)", "正規性（Shapiro-Wilk 検定）"),
        _consider(said("errors", "laplace"), NOISE.said("resampled")),
    ),
    ResidualCheck(
        "autocorrelation",
        Text("No autocorrelation (likelihood ratio)", "自己相関がないこと（尤度比検定）"),
        _consider(_TWO_STEP),
    ),
    ResidualCheck(
        "trend",
        Text("No trend over the years (regression)", "経年的な傾向がないこと（回帰）"),
        _consider(_REGIMES, NOISE.said("backward")),
    ),
    ResidualCheck(
        "runs",
        Text("No long runs of one sign (runs test)", "同じ符号が続かないこと（連の検定）"),
        _consider(_REGIMES, _TWO_STEP),
    ),
)
