"""The three stock-recruit curves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text

MODEL_TITLES = {
    "hockey_stick": Text("Hockey stick", "ホッケー・スティック型"),
    "ricker": Text("Ricker", "リッカー型"),
    "beverton_holt": Text("Beverton-Holt", "ベバートン・ホルト型"),
}
EQUATIONS = {
    "hockey_stick": "R = α min(S, β)",
    "ricker": "R = α S exp(-β S)",
    "beverton_holt": "R = α S / (1 + β S)",
}


@dataclass(frozen=True)
class RecruitCurve:
    """`alpha` is recruits per spawner at the origin; `beta` is as in EQUATIONS."""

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
