"""Two tests that scipy has too, but whose import would add a third to an assessment's time."""

import math
from statistics import NormalDist

import numpy as np
from numpy.polynomial.polynomial import polyval

from xlvpa.core.arrays import Floats, Integers

# Royston's polynomials (algorithm AS R94, 1995), for the two outermost weights.
_OUTER = (
    (0, 0.221157, -0.147981, -2.071190, 4.434685, -2.706056),
    (0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633),
)


def shapiro_wilk(values: Floats) -> float:
    """The p-value for 6 to 5,000 values, by Royston's approximation."""
    n, normal = len(values), NormalDist()
    scores = np.array([normal.inv_cdf((rank + 0.625) / (n + 0.25)) for rank in range(n)])
    squares, last_two = scores @ scores, scores[[-1, -2]]
    outer = last_two / math.sqrt(squares) + [polyval(n**-0.5, terms) for terms in _OUTER]
    weights = scores * math.sqrt((1 - 2 * outer @ outer) / (squares - 2 * last_two @ last_two))
    weights[[-1, -2]], weights[[0, 1]] = outer, -outer
    W = (weights @ np.sort(values)) ** 2 / (n * values.var())
    y = math.log(max(1 - W, 1e-300))
    if n <= 11:
        y = -math.log(max(0.459 * n - 2.273 - y, 1e-300))
        mean = polyval(n, (0.544, -0.39978, 0.025054, -0.0006714))
        log_sd = polyval(n, (1.3822, -0.77857, 0.062767, -0.0020322))
    else:
        mean = polyval(math.log(n), (-1.5861, -0.31082, -0.083751, 0.0038915))
        log_sd = polyval(math.log(n), (-0.4803, -0.082676, 0.0030302))
    return math.erfc((y - mean) / math.exp(log_sd) / math.sqrt(2)) / 2


def correlation_test(x: Floats | Integers, y: Floats) -> float:
    """The two-sided p-value of a slope. Student's t has a finite series at whole degrees."""
    correlation = np.corrcoef(np.array([x, y], dtype=float))[0, 1]
    angle, degrees = math.asin(min(abs(correlation), 1)), np.size(x) - 2
    odd, cosine = degrees % 2, math.cos(angle)
    total, term = 0.0, cosine**odd
    for power in range(odd, degrees - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    within = math.sin(angle) * total
    return max(1 - (2 / math.pi * (angle + within) if odd else within), 0.0)
