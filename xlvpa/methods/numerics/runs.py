"""The runs test of a series of residuals."""

import math

import numpy as np

from xlvpa.core.arrays import Floats


def runs_test(residuals: Floats) -> float:
    """The exact chance of so few runs of one sign, if their order is random."""
    signs = residuals[residuals != 0] > 0
    above, below = int(signs.sum()), int((~signs).sum())
    if not above or not below:
        return math.nan

    def orders(runs: int) -> int:
        halves = runs // 2, (runs + 1) // 2
        return sum(
            math.comb(above - 1, one - 1) * math.comb(below - 1, other - 1)
            for one, other in (halves, halves[::-1])
        )

    seen = 1 + np.count_nonzero(np.diff(signs))
    return sum(map(orders, range(2, seen + 1))) / math.comb(above + below, above)
