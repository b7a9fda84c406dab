"""Maximum likelihood for a curve whose parameters are shared or separate by sex and area.

A fish of unknown sex is expected at the weighted mean of the male and female curves, and each
group has a variance of its own (Watari 2006, equations 3.2 to 3.5).
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.methods.numerics import sample_checks as checks
from xlvpa.methods.numerics.sample_checks import FEMALE, MALE, SEX_LABELS

#: From parameters and x, the curve's values and their derivatives by parameter.
Shape = Callable[[Floats, Floats], tuple[Floats, Floats]]
#: A sex and an area. Either is "" where the fish are pooled.
Group = tuple[str, str]
#: For each parameter, whether it differs by sex and whether by area.
Apart = Sequence[tuple[bool, bool]]

#: A curve can pass through a few fish, whose own variance would then be estimated as zero.
_FEWEST_FOR_A_VARIANCE = 10
_SMALLEST_VARIANCE = 1e-20
_MOST_STEPS = 400
_FEW_FISH = Text(
    "These groups have too few fish for a curve of their own. Check the spelling, merge them "
    "with another, or fit all the fish together: ",
    "次のグループは、個別の曲線を推定するには個体数が足りません。表記を確かめるか、"
    "ほかとまとめるか、全個体込みで推定してください: ",
)
_NARROW = Text(
    "These groups cover under a third of the range of the sample, so most of their curve is an "
    "extrapolation: ",
    "次のグループは標本全体の範囲の3分の1未満しか含まないため、曲線の大部分が外挿です: ",
)
UNDETERMINED = Text(
    "The data do not determine every parameter of the curve.",
    "データから曲線のパラメータをすべて決めることはできません。",
)


@dataclass(frozen=True)
class Sample:
    """For a fit, x and y should be scaled to about 1. `count` is the fish in each record."""

    x: Floats
    y: Floats
    sex: Any
    area: Any
    count: Floats
    #: The known standard deviation of each y, in place of estimated variances.
    sd: Floats | None

    @staticmethod
    def of(
        x: Floats, y: Floats, sex: Any, count: Any, area: Any = None, sd: Any = None
    ) -> tuple["Sample", list[Text]]:
        """The records that have fish and every value, and a warning of those that lack one."""
        checks.same_length(x, y, sex, area, count, sd)
        counts = np.ones(len(x)) if count is None else checks.column(count, "count", low=0)
        spread = np.ones(len(x)) if sd is None else checks.column(sd, "sd", low=0, above=True)
        incomplete = np.isnan(x + y + counts + spread)
        used = ~incomplete & (counts > 0)
        columns = (x, y, checks.sexes(sex, len(x)), checks.names(area, len(x)), counts)
        x, y, sex, area, count = (values[used] for values in columns)
        sample = Sample(x, y, sex, area, count, None if sd is None else spread[used])
        return sample, checks.left_out(incomplete)

    @cached_property
    def weights(self) -> Floats:
        return self.count / (1.0 if self.sd is None else self.sd**2)

    @cached_property
    def male_share(self) -> float:
        males, females = (self.count[self.sex == sex].sum() for sex in (MALE, FEMALE))
        return float(males / (males + females)) if males + females else np.nan

    @cached_property
    def rows(self) -> dict[Group, Integers]:
        """The records of each sex and area."""
        groups = dict.fromkeys(zip(self.sex.tolist(), self.area.tolist(), strict=True))
        return {(s, a): np.flatnonzero((self.sex == s) & (self.area == a)) for s, a in groups}


@dataclass(frozen=True)
class Likelihood:
    log_likelihood: float
    parameters: int

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood


class _Problem:
    def __init__(self, shape: Shape, sample: Sample, apart: Apart, log_errors: bool) -> None:
        self.shape, self.sample, self.log_errors = shape, sample, log_errors
        self.observed = np.log(sample.y) if log_errors else sample.y
        by_sex, by_area = map(any, zip(*apart, strict=True))
        merged: dict[Group, list[Integers]] = {}
        for (sex, area), own in sample.rows.items():
            merged.setdefault((sex * by_sex, area * by_area), []).append(own)
        found = sorted(merged, key=_order)
        self.rows = {group: np.concatenate(merged[group]) for group in found}
        self.fish = {group: float(sample.count[rows].sum()) for group, rows in self.rows.items()}
        self.mixtures = {group: _mixture(group, sample.male_share) for group in found}
        curves = sorted({curve for mix in self.mixtures.values() for curve in mix}, key=_order)
        self.places = _places(curves, apart)
        self.size = 1 + max(int(places.max()) for places in self.places.values())
        largest = max(found, key=self.fish.__getitem__)
        self.variance_of = np.array(
            [found.index(g if self.fish[g] >= _FEWEST_FOR_A_VARIANCE else largest) for g in found]
        )

    def group_terms(self, group: Group, theta: Floats) -> tuple[float, Floats, Floats]:
        """A group's weighted sum of squares, J'r and J'J."""
        rows = self.rows[group]
        expected, slopes = np.zeros(len(rows)), np.zeros((self.size, len(rows)))
        for curve, share in self.mixtures[group].items():
            values, derivatives = self.shape(theta[self.places[curve]], self.sample.x[rows])
            expected += share * values
            slopes[self.places[curve]] += share * derivatives
        if self.log_errors:
            expected, slopes = np.log(expected), slopes / expected
        residuals, weights = self.observed[rows] - expected, self.sample.weights[rows]
        weighted = slopes * weights
        # Not `@`: for long, thin arrays BLAS spends more on waking its threads than on the sums.
        products = np.einsum("if,jf->ij", weighted, slopes)
        squares = float(np.sum(weights * residuals**2))
        return squares, np.einsum("if,f", weighted, residuals), products


class _State:
    """The deviance at some parameters, with its score and information."""

    def __init__(self, problem: _Problem, theta: Floats) -> None:
        with np.errstate(all="ignore"):
            terms = [problem.group_terms(group, theta) for group in problem.rows]
            squares, scores, information = (np.array(part) for part in zip(*terms, strict=True))
            fish, variances = np.array(list(problem.fish.values())), np.ones(len(terms))
            if problem.sample.sd is None:
                own = problem.variance_of
                pooled = np.bincount(own, squares) / np.bincount(own, fish)
                variances = np.maximum(pooled[own], _SMALLEST_VARIANCE)
            self.deviance = np.sum(fish * np.log(2 * np.pi * variances) + squares / variances)
            self.score = (1 / variances) @ scores
            self.information = np.tensordot(1 / variances, information, 1)
        self.theta, self.variances, self.squares = theta, variances, float(squares.sum())

    @property
    def finite(self) -> bool:
        return bool(np.isfinite(self.deviance) and np.isfinite(self.information).all())

    def step(self, damping: float) -> Floats:
        scale = np.sqrt(np.maximum(np.diag(self.information), 1e-150))
        damped = self.information / np.outer(scale, scale) + damping * np.eye(len(scale))
        return np.linalg.solve(damped, self.score / scale) / scale


class CurveFit:
    """The curves of `groups`, with the `estimates` and `covariances` of each one's parameters."""

    def __init__(
        self, shape: Shape, sample: Sample, start: Floats, apart: Apart, *, log_errors: bool = False
    ) -> None:
        problem, fish = _Problem(shape, sample, apart, log_errors), float(sample.count.sum())
        if fish <= problem.size:
            raise EstimationError(UNDETERMINED)
        places, theta = np.array(list(problem.places.values())), np.zeros(problem.size)
        theta[places] = start
        best = _maximise(problem, theta)
        covariance, self.parameters = _inverse(best.information), problem.size
        constant = np.sum(sample.count * np.log(sample.y)) if log_errors else 0.0
        if sample.sd is None:
            # As in nonlinear least squares, the errors allow for the parameters that were fitted.
            covariance *= fish / (fish - problem.size)
            self.parameters += len(set(problem.variance_of))
        else:
            constant += np.sum(sample.count * np.log(sample.sd))
        self.groups, self.estimates = tuple(problem.places), best.theta[places]
        self.covariances = np.array([covariance[np.ix_(own, own)] for own in places])
        sigma = np.sqrt(best.variances) if sample.sd is None else best.variances * np.nan
        #: The standard deviation about the curve, also for fish of unknown sex.
        self.sigma = dict(zip(problem.rows, sigma.tolist(), strict=True))
        self.fish, self.sum_of_squares = problem.fish, best.squares
        self.log_likelihood = float(-best.deviance / 2 - constant)


def thin_groups(sample: Sample, groups: Iterable[Group]) -> list[Text]:
    """Warnings for the curves of groups that rest on few fish, or on a small part of the range."""
    few, narrow = [], []
    for sex, area in set(groups) - {("", "")}:
        own = ((sample.sex == sex) | (not sex)) & ((sample.area == area) | (not area))
        name = Text.join(filter(None, (SEX_LABELS.get(sex), area)), " ", " ")
        if (fish := sample.count[own].sum()) < _FEWEST_FOR_A_VARIANCE:
            few.append(name + Text(f" ({fish:g} fish)", f"（{fish:g} 個体）"))
        elif np.ptp(sample.x[own]) < np.ptp(sample.x) / 3:
            narrow.append(name)
    reasons = ((_FEW_FISH, few), (_NARROW, narrow))
    return [words + Text.join(sorted(names, key=repr)) for words, names in reasons if names]


def _maximise(problem: _Problem, theta: Floats) -> _State:
    """Levenberg-Marquardt on the likelihood, with the variances at their best at each step."""
    state, damping = _State(problem, theta), 1e-6
    for _ in range(_MOST_STEPS if state.finite else 0):
        # The gain that a full step promises, which is the squared step in standard errors.
        promised = float(state.score @ state.step(1e-13))
        if promised < 1e-12:
            return state
        step = state.step(damping)
        trial = _State(problem, state.theta + step)
        if trial.finite and (gain := state.deviance - trial.deviance) > 0:
            # With wide scatter an undamped step can overshoot by almost its own length each time.
            overshot = gain < (2 * state.score - state.information @ step) @ step / 4
            state, damping = trial, damping * 8 if overshot else max(damping / 5, 1e-13)
        elif promised < 1e-8 or (damping > 1e6 and promised < 1e-3):
            return state
        elif damping > 1e6:
            break
        else:
            damping *= 8
    raise EstimationError(UNDETERMINED)


def _inverse(information: Floats) -> Floats:
    scale = np.sqrt(np.diag(information))
    if scale.min() <= 1e-100:
        raise EstimationError(UNDETERMINED)
    scaled = information / np.outer(scale, scale)
    if np.linalg.eigvalsh(scaled)[0] < 1e-12:
        raise EstimationError(UNDETERMINED)
    return np.linalg.inv(scaled) / np.outer(scale, scale)


def _order(group: Group) -> tuple[str, int]:
    return group[1], {MALE: 0, FEMALE: 1}.get(group[0], 2)


def _mixture(group: Group, male_share: float) -> dict[Group, float]:
    sex, area = group
    if sex in ("", MALE, FEMALE):
        return {group: 1.0}
    return {(MALE, area): male_share, (FEMALE, area): 1 - male_share}


def _places(curves: Sequence[Group], apart: Apart) -> dict[Group, Integers]:
    """Where each curve's parameters stand in the one vector of unknowns."""
    unknowns: dict[tuple[int, str, str], int] = {}
    places = {}
    for sex, area in curves:
        names = [(i, sex * by_sex, area * by_area) for i, (by_sex, by_area) in enumerate(apart)]
        places[sex, area] = np.array([unknowns.setdefault(name, len(unknowns)) for name in names])
    return places
