"""A stock-recruit relation, as fitted or adopted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.methods.advice.recruitment.autocorrelation import Whitening, likeliest_rho
from xlvpa.methods.advice.recruitment.choices import Choices
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.pairs import Pairs


@dataclass(frozen=True, eq=False, kw_only=True)
class Recruitment:
    """A stock-recruit curve, and how recruits vary about it.

    Attributes:
        pairs: The data that it was fitted to.
        curve: Its `model`, `alpha` and `beta`, shown to users as a and b. Called with spawners, it
            gives recruits. With regimes it is the future's; in an average, the heaviest.
        errors: "log", "normal" or "laplace".
        alpha_se: The standard error of alpha; NaN if it was adopted.
        beta_se: That of beta; NaN if it is at a boundary or was not estimated.
        at_boundary: Whether beta is at an end of its range.
        residuals: By pair. They are of ln R, unless the errors are normal.
        log_likelihood: NaN for a perfect fit.
        warnings: What limits trust in it.
        choices: The arguments that it was fitted with.
        parameters: How many were estimated, as `aicc` counts them.
        rho: The autocorrelation of log recruits about the curve; 0 if none was asked for.
        regimes: A `Recruitment` for each regime, oldest first; empty without regimes.
        averaged: The weight and `Recruitment` of each averaged curve; empty for one curve.
    """

    pairs: Pairs
    curve: RecruitCurve
    errors: str
    alpha_se: float
    beta_se: float
    at_boundary: bool
    residuals: Floats
    log_likelihood: float
    warnings: tuple[Text, ...]
    choices: Choices
    parameters: int
    rho: float = 0.0
    regimes: tuple["Recruitment", ...] = ()
    averaged: tuple[tuple[float, "Recruitment"], ...] = ()

    @property
    def fitted(self) -> Floats:
        """Recruits on the curve, by pair."""
        return np.concatenate([one.curve(one.pairs.spawners) for one in self.regimes or [self]])

    @property
    def sigma(self) -> float:
        """The root mean square residual."""
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def sd(self) -> float:
        """The SD of each future year's new deviation of ln R, after that carried over by `rho`."""
        one = self.futures[0][1]
        if one.choices.curve_sd:
            return one.choices.curve_sd[0]
        pairs = one.pairs
        if one.rho and one.choices.autocorrelation != "joint":
            pairs = pairs.with_left_out
        return Whitening.of(pairs.years, one.rho).sd(one.log_residuals(pairs))

    @property
    def aicc(self) -> float:
        n, k = len(self.residuals), self.parameters
        return -2 * self.log_likelihood + 2 * k * n / (n - k - 1) if n > k + 1 else math.nan

    @property
    def futures(self) -> list[tuple[float, "Recruitment"]]:
        """The single curves that future recruits come from, with their weights, heaviest first."""
        if self.averaged:
            parts = [(weight, one.futures[0][1]) for weight, one in self.averaged if weight]
            return sorted(parts, key=lambda part: -part[0])
        if self.regimes:
            return [(1.0, self.regimes[(self.choices.future_regime or 0) - 1])]
        return [(1.0, self)]

    def log_residuals(self, pairs: Pairs) -> Floats:
        """ln recruits less ln curve, for any pairs."""
        if not pairs.recruits.all():
            raise InputError(_NO_LOGARITHM)
        return self.curve.log_residuals(pairs.spawners, pairs.recruits)

    def with_two_step_rho(self) -> "Recruitment":
        """With the likeliest rho of its residuals, those of the years left out among them."""
        pairs = self.pairs.with_left_out
        pairs.require_distinct_years()
        return replace(self, rho=likeliest_rho(pairs.years, self.log_residuals(pairs)))


_NO_LOGARITHM = Text(
    "Recruits of 0 have no logarithm, so their variation cannot be simulated. Leave them missing.",
    "加入量 0 は対数をとれないため、加入変動を再現できません。空欄にしてください。",
)
