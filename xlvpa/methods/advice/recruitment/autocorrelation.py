"""A zero-mean AR(1) series, observed in years that may have gaps."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.methods.advice.options import LARGEST_RHO
from xlvpa.methods.numerics.search import lowest


@dataclass(frozen=True, eq=False)
class Whitening:
    """Turns residuals into independent innovations of one variance."""

    #: For each residual, the position of the one before it in time.
    previous: Integers
    #: The share of that one which carries over: 0 for the first.
    carried: Floats
    #: The SD of what is left, over that of one year's innovation.
    scale: Floats

    @staticmethod
    def of(years: Integers, rho: float) -> "Whitening":
        """The `years` are distinct, and in any order."""
        order = np.argsort(years)
        previous = np.empty_like(order)
        previous[order] = np.roll(order, 1)
        gaps = years - years[previous]
        carried = np.where(gaps > 0, rho ** np.abs(gaps), 0.0)
        return Whitening(previous, carried, np.sqrt((1 - carried**2) / (1 - rho**2)))

    def __call__(self, residuals: Floats) -> Floats:
        return (residuals - self.carried * residuals.take(self.previous, axis=-1)) / self.scale

    def sd(self, residuals: Floats) -> float:
        return float(np.sqrt(np.mean(self(residuals) ** 2)))

    def log_likelihood(self, residuals: Floats) -> float:
        """Gaussian and exact, at the best SD."""
        variance = max(self.sd(residuals) ** 2, np.finfo(float).tiny)
        each = (np.log(2 * np.pi * variance) + 1) / 2 + np.log(self.scale)
        return -float(each.sum())


def likeliest_rho(years: Integers, residuals: Floats) -> float:
    if not residuals.any():
        return 0.0

    def loss(rhos: Floats) -> Floats:
        return np.array([-Whitening.of(years, rho).log_likelihood(residuals) for rho in rhos])

    return lowest(loss, np.linspace(-LARGEST_RHO, LARGEST_RHO, 23), 1e-8)


def sample_rho(years: Integers, residuals: Floats) -> float:
    """The products of neighbouring years over the sum of squares."""
    products = (residuals[:-1] * residuals[1:])[np.diff(years) == 1].sum()
    return float(products / (residuals @ residuals)) if residuals.any() else 0.0
