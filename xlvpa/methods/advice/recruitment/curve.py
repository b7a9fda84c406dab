"""The three stock-recruit curves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text

#: Users see alpha and beta as a and b, since β is the control rule's multiplier.
EQUATIONS = {
    "hockey_stick": "R = a min(S, b)",
    "ricker": "R = a S exp(-b S)",
    "beverton_holt": "R = a S / (1 + b S)",
}
_MOST_NEWTON_STEPS = 60


@dataclass(frozen=True)
class RecruitCurve:
    """`alpha` is recruits per spawner at the origin; `beta` is the b of EQUATIONS."""

    model: str
    alpha: float
    beta: float

    def __call__(self, spawners: ArrayLike) -> Floats:
        S = np.asarray(spawners, dtype=float)
        if self.model == "ricker":
            return self.alpha * S * np.exp(-self.beta * S)
        if self.model == "beverton_holt":
            return self.alpha * S / (1 + self.beta * S)
        return self.alpha * np.minimum(S, self.beta)

    def recruits(
        self, spawners: Floats, factor: Floats, own_weight: Floats | None = None
    ) -> Floats:
        """`factor` times the curve, where each recruit adds `own_weight` to its own spawners."""
        if own_weight is None:
            return self(spawners) * factor
        if np.isinf(self.most_recruits):
            raise EstimationError(_NO_CEILING)
        slope, b = self.alpha * factor, self.beta
        gain = slope * own_weight
        if self.model == "hockey_stick":
            return slope * np.minimum(spawners / np.maximum(1 - gain, 1e-100), b)
        if self.model == "ricker":
            return self(_ricker_spawners(spawners, gain, b)) * factor
        # The positive root of a quadratic in the spawners, in the form that loses no digits.
        middle = 1 - gain - b * spawners
        size = np.abs(middle) + np.sqrt(middle**2 + 4 * b * spawners) + 1e-300
        return self(np.where(middle > 0, 2 * spawners / size, size / (2 * b))) * factor

    def log_residuals(self, spawners: Floats, recruits: Floats) -> Floats:
        return np.log(recruits / self.alpha) - log_shape(self.model, spawners, self.beta)

    @property
    def most_recruits(self) -> float:
        if self.model == "hockey_stick":
            return self.alpha * self.beta
        if self.beta == 0:
            return math.inf
        return self.alpha / self.beta / (math.e if self.model == "ricker" else 1)

    def equilibrium_spawners(self, spr: ArrayLike) -> Floats:
        """Where the curve meets S = SPR × R; 0 if the stock cannot replace itself."""
        gain = self.alpha * np.asarray(spr, dtype=float)
        if self.model == "ricker":
            return np.log(np.maximum(gain, 1)) / self.beta
        if self.model == "beverton_holt":
            return np.maximum(gain - 1, 0) / self.beta
        # At a gain of 1 every point of the rising arm is an equilibrium. Take the highest.
        return np.where(gain > 1 - 1e-9, gain * self.beta, 0.0)


@dataclass(frozen=True)
class SharedCurves:
    """Several curves, each serving its own slice of the runs, which are the last axis."""

    curves: tuple[RecruitCurve, ...]
    runs: tuple[slice, ...]

    def recruits(
        self, spawners: Floats, factor: Floats, own_weight: Floats | None = None
    ) -> Floats:
        if len(self.curves) == 1:
            return self.curves[0].recruits(spawners, factor, own_weight)
        weights = None if own_weight is None else np.broadcast_to(own_weight, spawners.shape)
        parts = [
            curve.recruits(
                spawners[..., own], factor[own], None if weights is None else weights[..., own]
            )
            for curve, own in zip(self.curves, self.runs, strict=True)
        ]
        return np.concatenate(parts, axis=-1)


def _ricker_spawners(older: Floats, gain: Floats, b: float) -> Floats:
    """The root of 1 - older / S - gain exp(-b S), which is concave, by Newton from below."""
    older = np.maximum(older, 1e-100)
    S = np.maximum(older, np.log(gain) / b)
    for _ in range(_MOST_NEWTON_STEPS):
        old, young = older / S, gain * np.exp(-b * S)
        step = (old + young - 1) / (old + young * b * S)
        S *= 1 + step
        # The error that is left is about the square of the step.
        if step.max(initial=0) < 1e-6:
            break
    return S


def log_shape(model: str, S: Floats, beta: Floats | float) -> Floats:
    """ln(R / alpha), which stays finite where R itself would underflow."""
    if model == "ricker":
        return np.log(S) - beta * S
    if model == "beverton_holt":
        return np.log(S) - np.log1p(beta * S)
    return np.log(np.minimum(S, beta))


def beta_elasticity(model: str, S: Floats, beta: float) -> Floats:
    """d ln R / d ln beta."""
    if model == "ricker":
        return -beta * S
    if model == "beverton_holt":
        return -beta * S / (1 + beta * S)
    # A break that is on an observation must count the same however it was rounded.
    return (beta * (1 + 1e-9) < S).astype(float)


_NO_CEILING = Text(
    "Recruits that spawn in their own year cannot be projected on a curve with no ceiling. Use "
    "model = hockey_stick.",
    "加入した年に産卵する資源は、上限のない再生産曲線では予測できません。"
    "「再生産曲線（model）= ホッケー・スティック」を使ってください。",
)
