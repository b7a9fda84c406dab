"""The best alpha and beta of a stock-recruit curve.

Given beta, alpha has a closed form under each kind of error, so only beta is searched for.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.methods.advice.recruitment.autocorrelation import Whitening
from xlvpa.methods.advice.recruitment.choices import Choices
from xlvpa.methods.advice.recruitment.curve import RecruitCurve, log_shape
from xlvpa.methods.advice.recruitment.pairs import Pairs
from xlvpa.methods.numerics.search import lowest

_POINTS_PER_E_FOLD = 20
_CELLS_AT_ONCE = 1_000_000


@dataclass(frozen=True)
class Optimum:
    curve: RecruitCurve
    #: `rising` where recruits never level off in the data, `flat` where they never fall off.
    boundary: str | None
    unique: bool


@dataclass(frozen=True, eq=False)
class _Profile:
    """The loss as a function of beta alone, on data scaled to a largest value of 1."""

    model: str
    errors: str
    S: Floats
    R: Floats
    #: For autocorrelated errors on ln R.
    whiten: Whitening | None

    @cached_property
    def whitened_ones(self) -> Floats:
        ones = np.ones_like(self.S)
        return self.whiten(ones) if self.whiten else ones

    def at(self, betas: Floats) -> tuple[Floats, Floats]:
        """ln alpha and the loss for each beta."""
        logs = log_shape(self.model, self.S, betas[:, None])
        if self.errors == "normal":
            top = logs.max(axis=1)
            shape = np.exp(logs - top[:, None])
            slope = np.maximum(shape @ self.R / (shape**2).sum(axis=1), np.finfo(float).tiny)
            return np.log(slope) - top, ((self.R - slope[:, None] * shape) ** 2).sum(axis=1)
        gaps = np.log(self.R) - logs
        if self.whiten:
            gaps, ones = self.whiten(gaps), self.whitened_ones
            centre = gaps @ ones / (ones @ ones)
            return centre, ((gaps - centre[:, None] * ones) ** 2).sum(axis=1)
        centre = gaps.mean(axis=1) if self.errors == "log" else np.median(gaps, axis=1)
        power = 2 if self.errors == "log" else 1
        return centre, (np.abs(gaps - centre[:, None]) ** power).sum(axis=1)

    def loss(self, betas: Floats) -> Floats:
        step = max(_CELLS_AT_ONCE // len(self.S), 1)
        return np.concatenate([self.at(betas[n : n + step])[1] for n in range(0, len(betas), step)])

    def ties(self, betas: Floats, best: float) -> Floats:
        return betas[self.loss(betas) <= best * (1 + 1e-11) + 1e-20]


def best_curve(pairs: Pairs, choices: Choices, rho: float) -> Optimum:
    """`rho` is the autocorrelation of the errors. An adopted curve is taken as it is."""
    model, errors, fixed_break = choices.model, choices.errors, choices.fixed_break
    if choices.curve:
        return Optimum(RecruitCurve(model, *choices.curve), None, unique=True)
    spawners, recruits = pairs.spawners, pairs.recruits
    order = np.argsort(spawners)
    S_unit, R_unit = spawners.max(), recruits.max()
    whiten = Whitening.of(pairs.years[order], rho) if rho else None
    profile = _Profile(model, errors, spawners[order] / S_unit, recruits[order] / R_unit, whiten)
    stick = model == "hockey_stick"
    if fixed_break:
        beta, boundary = fixed_break / S_unit, None
    else:
        beta, boundary = _best_break(profile) if stick else _best_beta(profile)
    (log_alpha,), (loss,) = profile.at(np.array([beta]))
    unique = errors != "laplace" or _is_unique(profile, beta, loss, bool(boundary or fixed_break))
    alpha = float(np.exp(log_alpha) * R_unit / S_unit)
    beta = fixed_break or float(beta * S_unit if stick else beta / S_unit)
    return Optimum(RecruitCurve(model, alpha, beta), boundary, unique)


def _best_beta(profile: _Profile) -> tuple[float, str | None]:
    # From a curve that is straight over the data to one that has done all its bending before.
    low = np.log(1e-6)
    high = np.log((100 if profile.model == "ricker" else 1e6) / profile.S[0])
    grid = np.linspace(low, high, int((high - low) * _POINTS_PER_E_FOLD))
    found = lowest(lambda logs: profile.loss(np.exp(logs)), grid)
    # So near an end the loss is flat to within rounding.
    if found < low + 1:
        return 0.0, "rising"
    return float(np.exp(found)), "flat" if found > high - 1 else None


def _best_break(profile: _Profile) -> tuple[float, str | None]:
    """The exact optimum within the observed spawners.

    With the break between two given neighbours, the slope and the plateau are separate convex
    problems. So the best break is where their solutions meet, or else on an observation.
    """
    S = profile.S
    meetings = [
        _meetings(profile, split).clip(S[split - 1], S[split])
        for split in (np.flatnonzero(np.diff(S)) + 1).tolist()
    ]
    candidates = np.unique(np.concatenate([S, *meetings]))
    best = float(profile.loss(candidates).min())
    tied = profile.ties(candidates, best)
    beta = float(next(iter(profile.ties(np.sqrt(tied[:1] * tied[-1:]), best)), tied[0]))
    if beta > S[-1] * (1 - 1e-9):
        return float(S[-1]), "rising"
    return (float(S[0]), "flat") if beta < S[0] * (1 + 1e-9) else (beta, None)


def _meetings(profile: _Profile, split: int) -> Floats:
    """Where the line through the first `split` points meets the plateau of the rest."""
    S, rising, level = profile.S[:split], profile.R[:split], profile.R[split:]
    if profile.errors == "normal":
        return np.array([level.mean() * (S @ S) / (rising @ S) if rising.any() else np.inf])
    if profile.whiten:
        flat = np.arange(len(profile.S)) >= split
        terms = np.array([profile.whitened_ones, profile.whiten(flat.astype(float))])
        logs = profile.whiten(np.log(profile.R / np.where(flat, 1, profile.S)))
        return np.exp(np.linalg.solve(terms @ terms.T, terms @ logs)[1:])
    slopes, heights = np.log(rising / S), np.log(level)
    if profile.errors == "log":
        return np.exp([heights.mean() - slopes.mean()])
    return np.exp(_middle_two(heights) - _middle_two(slopes)[::-1])


def _middle_two(values: Floats) -> Floats:
    """The ends of the interval in which any number is a median."""
    return np.sort(values)[[(len(values) - 1) // 2, len(values) // 2]]


def _is_unique(profile: _Profile, beta: float, loss: float, beta_fixed: bool) -> bool:
    gaps = np.log(profile.R) - log_shape(profile.model, profile.S, beta)
    if np.ptp(_middle_two(gaps)) > 1e-6:
        return False
    return beta_fixed or not profile.ties(beta * np.array([0.9999, 1.0001]), loss).size
