"""How well the abundance fits the indices, with q and b in closed form.

Arrays are by index, year and replicate.
"""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.vpa.catch_equations import TINY

#: Keeps the likelihood finite when an index is fitted exactly.
_LEAST_VARIANCE = 1e-18


@dataclass(frozen=True)
class Match:
    """The indices regressed on the abundance."""

    log_abundance: Floats
    log_q: Floats
    b: Floats
    #: Whether b was estimated, by index and replicate.
    free_b: Flags
    residuals: Floats
    #: The weighted sum of squared residuals of each index.
    squares: Floats


class Misfit:
    def __init__(self, stock: Stock, settings: Settings, used: Flags) -> None:
        self.kind = settings.objective
        self.used = used
        self.counts = used.sum(axis=1)
        self.weights: Floats = used.astype(float)
        for row, index in enumerate(stock.indices):
            if settings.weighting == "variance" and index.variance is not None:
                self.weights[row, used[row]] = 1 / index.variance[used[row]]
        self.index_weights = np.array([index.weight for index in stock.indices]) * (self.counts > 0)
        self.fixed_b = np.array([index.b or 1.0 for index in stock.indices])
        free = [settings.estimate_b and index.b is None for index in stock.indices]
        self.free_b = np.array(free, dtype=bool) & (self.counts > 0)
        #: By index and index, whether the two have one variance. One that is left out has its own.
        self.same_variance = np.eye(len(used), dtype=bool)
        if self.kind == "ml":
            groups = np.array([index.sigma_group for index in stock.indices], dtype=float)
            groups[self.index_weights == 0] = np.nan
            self.same_variance |= groups[:, None] == groups
        self._pooling = self.same_variance / np.maximum(self.same_variance @ self.counts, 1)

    @property
    def observations(self) -> int:
        return int(self.counts[self.index_weights > 0].sum())

    def match(self, log_abundance: Floats, log_observed: Floats, held_b: Floats | None) -> Match:
        weights, (b, free) = self.weights[:, :, None], self._exponents(held_b)
        x, y = self._masked(log_abundance), self._masked(log_observed)
        if self.kind == "ls":
            observed, shape = np.exp(y), np.exp(b * x)
            q = _total(weights * observed * shape) / (_total(weights * shape**2) + TINY)
            log_q, residuals = np.log(q + TINY), observed - q * shape
        else:
            mean_x, mean_y = _mean(x, weights), _mean(y, weights)
            dx, dy = x - mean_x, y - mean_y
            if free.any():
                slope = _total(weights * dx * dy) / (_total(weights * dx**2) + TINY)
                b = np.where(free, slope, b)
            log_q, residuals = mean_y - b * mean_x, dy - b * dx
        squares = np.einsum("ky,kyb,kyb->kb", self.weights, residuals, residuals)
        return Match(x, log_q, b, free[:, 0], residuals, squares)

    def _exponents(self, held_b: Floats | None) -> tuple[Floats, Flags]:
        """Each b, and whether it is to be estimated instead."""
        b, free = self.fixed_b[:, None, None], self.free_b[:, None, None]
        if held_b is None:
            return b, free
        unheld = np.isnan(held_b[:, None])
        return np.where(unheld, b, held_b[:, None]), free & unheld

    def squares_of_every_pair(
        self, log_abundance: Floats, log_observed: Floats, held_b: Floats | None
    ) -> Floats:
        """The sum of squares of every trial abundance against every replicate index.

        It is by index, abundance and replicate. Sums of products lose digits, but are fast and
        good enough to pick starts.
        """
        weights, fixed = self.weights[:, :, None], self.fixed_b[:, None, None]
        b, free = self._exponents(held_b)
        x, y = fixed * self._masked(log_abundance), self._masked(log_observed)
        raw = self.kind == "ls"
        x, y = (np.exp(x), np.exp(y)) if raw else (x - _mean(x, weights), y - _mean(y, weights))
        xx, yy = _total(weights * x**2).swapaxes(1, 2), _total(weights * y**2)
        xy = np.einsum("kyg,kyb->kgb", weights * x, y)
        slope = np.where(free | raw, xy / (xx + TINY), b / fixed)
        return np.maximum(yy - slope * (2 * xy - slope * xx), 0)

    def value(self, squares: Floats) -> Floats:
        """`squares` is by index, then by any other axes."""
        if self.kind != "ml":
            return np.einsum("k,k...->...", self.index_weights, squares)
        variances = self.variances(squares)
        terms = np.log(2 * np.pi * variances) + self._own_variances(squares) / variances
        return np.einsum("k,k...->...", self.index_weights * self.counts / 2, terms)

    def variances(self, squares: Floats) -> Floats:
        """That of each index, pooled over its group."""
        return np.einsum("kj,j...->k...", self._pooling, squares) + _LEAST_VARIANCE

    def _own_variances(self, squares: Floats) -> Floats:
        return (squares.T / np.maximum(self.counts, 1)).T + _LEAST_VARIANCE

    def _masked(self, values: Floats) -> Floats:
        return np.where(self.used[:, :, None], values, 0)

    def derivatives(
        self, match: Match, change: Floats, curved: bool
    ) -> tuple[Floats, Floats, Floats]:
        """Gradient and Hessian, given d ln abundance by index, year, unknown and replicate.

        The Hessian is Gauss-Newton's. `curved` adds the second derivative of the logarithm,
        which is nearly all that it lacks when each unknown sizes a cohort of its own. The third
        result is a yardstick for flatness: the Hessian if every residual moved one for one with
        an unknown.
        """
        weights = 2 * self._importance(match.squares)[:, None] * self.weights[:, :, None]
        b, x = match.b, match.log_abundance
        response = b * (np.exp(match.log_q + b * x) if self.kind == "ls" else np.ones_like(x))
        mass, pull = weights * response**2, weights * response * match.residuals
        change[~self.used] = 0

        gradients = -np.einsum("kyb,kypb->kpb", pull, change)
        hessian = _squared(change, mass + pull if curved and self.kind != "ls" else mass)
        # q, and b where it is free, absorb part of any change in the abundance.
        hessian -= _squared(np.einsum("kyb,kypb->kpb", mass, change), 1 / (mass.sum(axis=1) + TINY))
        if match.free_b.any():
            dx = x - _mean(x, weights)
            cross = weights * (b * dx - curved * match.residuals)
            spread = (weights * dx**2).sum(axis=1) + TINY
            absorbed = np.einsum("kyb,kypb->kpb", cross, change)
            hessian -= _squared(absorbed, match.free_b / spread)
        if curved and self.kind == "ml":
            # One term for each variance, shared out among the indices that have it.
            same = self.same_variance
            size = same @ (self.index_weights * self.counts) * same.sum(axis=1) + TINY
            hessian -= _squared(np.einsum("kj,jpb->kpb", same, gradients), 2 / size[:, None])
        return gradients.sum(axis=0), hessian, mass.sum(axis=(0, 1))

    def _importance(self, squares: Floats) -> Floats:
        """The derivative of the objective in each index's sum of squares."""
        weights = self.index_weights[:, None]
        if self.kind != "ml":
            return weights
        variances = self.variances(squares)
        # This cancels within a group unless its weights differ, since the pooling ignores them.
        excess = weights * self.counts[:, None] * (1 - self._own_variances(squares) / variances)
        return (weights + self._pooling @ excess) / (2 * variances)


def _squared(vectors: Floats, weights: Floats) -> Floats:
    """The weighted sum of outer products, over all axes before unknown and replicate."""
    unknowns, replicates = vectors.shape[-2:]
    weighted = (vectors * weights[..., None, :]).reshape(-1, unknowns, replicates)
    return np.einsum("ipb,iqb->pqb", weighted, vectors.reshape(weighted.shape))


def _total(values: Floats) -> Floats:
    return values.sum(axis=1, keepdims=True)


def _mean(values: Floats, weights: Floats) -> Floats:
    return _total(weights * values) / (_total(weights) + TINY)
