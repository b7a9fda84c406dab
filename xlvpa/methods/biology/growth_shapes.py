"""The three growth curves, in ln Linf, ln K and t0, and a start for each from the data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.methods.biology.grouped_curves import Sample

#: Bounds on K times the span of the ages. Beyond them the curve is a straight line or a step.
SLOWEST, FASTEST = 0.02, 300.0
_AGE_CLASSES, _REWEIGHTINGS = 200, 8

NO_LIMIT = Text(
    "Length does not level off with age in these data, so Linf and K cannot be told apart. "
    "Add older fish.",
    "年齢とともに体長が頭打ちになる傾向がなく、Linf と K を決められません。"
    "高齢魚を加えてください。",
)
NO_GROWTH = Text(
    "Length does not rise with age, or has levelled off by the second age, so K and t0 cannot be "
    "estimated. Add younger fish, and check the age and length columns.",
    "体長が年齢とともに増えていないか、2番目の年齢ですでに頭打ちのため、K と t0 を推定できません。"
    "若齢魚を加え、年齢と体長の列を確かめてください。",
)


@dataclass(frozen=True)
class GrowthShape:
    """L = Linf × `share(u)`, where u = exp(-K (t - t0))."""

    title: Text
    share: Callable[[Floats], Floats]
    #: The derivative of the share by u, from the share.
    slope: Callable[[Floats], Floats]
    #: The power of L that is linear in u; 0 stands for the logarithm.
    power: int

    def __call__(self, theta: Floats, age: Floats) -> tuple[Floats, Floats]:
        limit, rate = np.exp(theta[:2])
        u = np.exp(np.minimum(-rate * (age - theta[2]), 300))
        share = self.share(u)
        by_t0 = limit * self.slope(share) * u * rate
        return limit * share, np.array([limit * share, -by_t0 * (age - theta[2]), by_t0])

    def start(self, sample: Sample) -> Floats:
        """The best of a scan over K. Given K, a power of length is linear in exp(-K t).

        The ages must run from 0 to 1.
        """
        age, length, weights = _class_means(sample)
        rates = np.geomspace(SLOWEST, FASTEST, 120)
        with np.errstate(all="ignore"):
            level, drop, expected = self._regress(np.exp(-np.outer(rates, age)), length, weights)
            log_limit = self.power * np.log(level) if self.power else level
            first_u = -self.power * drop / level if self.power else -drop
            thetas = np.column_stack([log_limit, np.log(rates), np.log(first_u) / rates])
            squares = (length - expected) ** 2 @ weights
        scores = np.where(np.isfinite(thetas.sum(axis=1) + squares), squares, np.inf)
        best = int(np.argmin(scores))
        flat = weights @ (length - np.average(length, weights=weights)) ** 2
        if scores[best] >= flat * (1 - 1e-9) or scores[-1] <= scores[best] + 1e-12 * flat:
            raise EstimationError(NO_GROWTH)
        if best == 0:
            raise EstimationError(NO_LIMIT)
        return thetas[best]

    def _regress(self, x: Floats, length: Floats, weights: Floats) -> tuple[Floats, Floats, Floats]:
        """Intercept, slope and expected lengths for each row of x, by reweighted least squares.

        A plain regression of the transformed lengths would be biased by their scatter.
        """
        expected = np.broadcast_to((length + length.mean()) / 2, x.shape)
        for _ in range(_REWEIGHTINGS):
            link = expected**self.power if self.power else np.log(expected)
            link_slope = (self.power or 1) * expected ** (self.power - 1)
            y, share = link + (length - expected) * link_slope, weights / link_slope**2
            share = share / share.sum(axis=1, keepdims=True)
            mean_x, mean_y = ((share * values).sum(axis=1, keepdims=True) for values in (x, y))
            spread = share * (x - mean_x)
            slope = (spread * (y - mean_y)).sum(axis=1) / (spread * (x - mean_x)).sum(axis=1)
            line = mean_y + slope[:, None] * (x - mean_x)
            expected = line**self.power if self.power else np.exp(line)
        return (mean_y[:, 0] - slope * mean_x[:, 0]), slope, expected


SHAPES = {
    "von_bertalanffy": GrowthShape(
        Text.of("von Bertalanffy"), lambda u: 1 - u, lambda share: -np.ones_like(share), 1
    ),
    "gompertz": GrowthShape(Text.of("Gompertz"), lambda u: np.exp(-u), np.negative, 0),
    "logistic": GrowthShape(
        Text("logistic", "ロジスティック"), lambda u: 1 / (1 + u), lambda share: -(share**2), -1
    ),
}


def _class_means(sample: Sample) -> tuple[Floats, Floats, Floats]:
    """Mean age and length in narrow classes of age, which makes the scan cheap."""
    ages, classes = np.unique(sample.x, return_inverse=True)
    if len(ages) > _AGE_CLASSES:
        classes = classes * _AGE_CLASSES // len(ages)
    totals = np.bincount(classes, sample.weights).astype(float)
    age, length = (np.bincount(classes, sample.weights * v) / totals for v in (sample.x, sample.y))
    return age, length, totals
