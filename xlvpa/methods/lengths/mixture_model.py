"""The length frequency that a mixture of age groups predicts, and the search for the best one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special
from scipy.optimize import least_squares

from xlvpa.core.arrays import Floats

_STARTS, _EM_STEPS, _POLISHED = 120, 40, 4
_STEP = 1e-6


@dataclass(frozen=True, eq=False)
class MixtureModel:
    """The unknowns are the means, the log ratios of the shares to the first, and the log spreads.

    Methods take any number of sets of unknowns, along the leading axes.
    """

    edges: Floats
    counts: Floats
    components: int
    lognormal: bool
    spread: str
    midpoints: bool

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2

    def parts(self, unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        """The mean, SD and share of each component."""
        means, ratios, logs = np.split(unknowns, [self.components, 2 * self.components - 1], -1)
        shares = special.softmax(np.concatenate([0 * means[..., :1], ratios], -1), -1)
        return means, (self._basis(means) * np.exp(logs)[..., None, :]).sum(-1), shares

    def _basis(self, means: Floats) -> Floats:
        """By component and spread: the SDs are a sum of these, each times a positive unknown."""
        if self.spread == "cv":
            return means[..., None]
        if self.spread == "linear":
            along = np.clip((means - self.edges[0]) / np.ptp(self.edges), 0, 1)
            return np.stack([1 - along, along], -1)
        return np.eye(self.components)

    def chances(self, means: Floats, sds: Floats) -> Floats:
        """By component and class. The first and last classes are open."""
        lengths = self.middles if self.midpoints else self.edges[1:-1]
        centre, scale, stretch = means[..., None], sds[..., None], np.diff(self.edges)
        if self.lognormal:
            scale = np.sqrt(np.log1p((scale / centre) ** 2))
            centre, stretch = np.log(centre) - scale**2 / 2, stretch / self.middles
            lengths = np.log(lengths)
        z = (lengths - centre) / scale
        if self.midpoints:
            return np.exp(-(z**2) / 2) / (np.sqrt(2 * np.pi) * scale) * stretch + 1e-300
        # Each tail is taken from its own side, where it keeps its digits.
        below = np.diff(special.ndtr(z), prepend=0, append=1)
        above = -np.diff(special.ndtr(-z), prepend=1, append=0)
        return np.where(self.middles > means[..., None], above, below) + 1e-300

    def expected(self, unknowns: Floats) -> Floats:
        """Fish by component and class."""
        means, sds, shares = self.parts(unknowns)
        return self.counts.sum() * shares[..., None] * self.chances(means, sds)

    def residuals(self, unknowns: Floats) -> Floats:
        """Their squares add up to the deviance. The last is for fish beyond the classes."""
        fitted, seen = self.expected(unknowns).sum(-2), self.counts
        inside = np.sign(seen - fitted) * np.sqrt(2 * np.maximum(special.kl_div(seen, fitted), 0))
        outside = np.maximum(seen.sum() - fitted.sum(-1, keepdims=True), 0) * self.midpoints
        return np.concatenate([inside, np.sqrt(2 * outside)], -1)

    def deviance(self, unknowns: Floats) -> Floats:
        return (self.residuals(unknowns) ** 2).sum(-1)

    def refine(self, start: Floats) -> Floats:
        count, width = self.components, np.diff(self.edges).min()
        unit = self.edges[-1] if self.spread == "cv" else 1
        sizes = [count, count - 1, len(start) - 2 * count + 1]
        low = np.repeat([self.edges[0] + width / 100, -20, np.log(width / 20 / unit)], sizes)
        high = np.repeat([self.edges[-1], 20, np.log(10 * self.edges[-1] / unit)], sizes)
        return least_squares(
            self.residuals,
            np.clip(start, low + 1e-9, high - 1e-9),
            lambda at: slopes(self.residuals, at),
            (low, high),
            x_scale=np.repeat([width, 1, 1], sizes),
            ftol=1e-12,
            xtol=1e-10,
            max_nfev=200,
        ).x

    def search(self) -> Floats:
        """The best of many starts, which are screened side by side with Hasselblad's EM steps."""
        random, count, lengths = np.random.default_rng(0), self.components, self.middles
        shares_below = np.cumsum(self.counts) / self.counts.sum()
        places = np.sort(random.random((_STARTS, count)))
        # Half start where the fish are, and half anywhere, since old ages are few.
        anywhere = np.interp(places, [0, 1], np.interp([0.002, 0.998], shares_below, lengths))
        means = np.where(
            np.arange(_STARTS)[:, None] % 2, anywhere, np.interp(places, shares_below, lengths)
        )
        sds = np.full(means.shape, np.ptp(self.edges) / (5 * count))
        shares, least = np.full(means.shape, 1 / count), np.diff(self.edges).min() / 3
        for _ in range(_EM_STEPS):
            fish = shares[..., None] * self.chances(means, sds) + 1e-300
            fish *= self.counts / fish.sum(-2, keepdims=True)
            totals = fish.sum(-1) + 1e-300
            means, shares = (
                np.maximum(fish @ lengths / totals, lengths[0]),
                totals / self.counts.sum(),
            )
            own = np.sqrt((fish * (lengths - means[..., None]) ** 2).sum(-1) / totals)
            unknowns = self.packed(means, np.maximum(own, least), shares)
            sds = self.parts(unknowns)[1]
        ranked = unknowns[np.argsort(self.deviance(unknowns))]
        _, distinct = np.unique(
            np.round(np.sort(ranked[:, :count]) / (6 * least)), axis=0, return_index=True
        )
        ends = np.array([self.refine(start) for start in ranked[np.sort(distinct)[:_POLISHED]]])
        return ends[self.deviance(ends).argmin()]

    def packed(self, means: Floats, sds: Floats, shares: Floats) -> Floats:
        """The unknowns that come near to these components."""
        if self.spread == "free":
            spreads = sds
        else:
            spreads = np.sqrt((shares * (sds / means) ** 2).sum(-1, keepdims=True))
            if self.spread == "linear":
                spreads = spreads * np.maximum(self.edges[[0, -1]], self.middles[0])
        ratios = np.log((shares[..., 1:] + 1e-8) / (shares[..., :1] + 1e-8))
        return np.concatenate([means, ratios, np.log(spreads)], -1)


def slopes(function: Callable[[Floats], Floats], at: Floats) -> Floats:
    """By value and unknown, from central differences taken all at once."""
    steps = _STEP * np.eye(len(at))
    return (function(at + steps) - function(at - steps)).T / (2 * _STEP)
