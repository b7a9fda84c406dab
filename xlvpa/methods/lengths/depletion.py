"""The stock at the start of a season, from the fall of its catch rate as it is fished."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.optimize import minimize

from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.text import Text
from xlvpa.methods.lengths.choices import DEPLETION_MODEL
from xlvpa.methods.numerics.regression import Regression, regress
from xlvpa.methods.numerics.sample_checks import column, label, one_of, same_length, some

_FEWEST_PERIODS = 3
#: A fall that a steady catch rate would show this often is no fall.
_BY_CHANCE = 0.15
_UPPER = 0.975
NEEDS_EFFORT = Text(
    "A period with a catch needs an effort above 0.",
    "漁獲のある期間には、0 より大きい努力量が必要です。",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Depletion:
    """Estimates by year, each NaN in a year that gives none.

    Attributes:
        years: In rising order; one None if no years were given.
        N0: The stock before the first period, in the unit of the catch.
        lower: The foot of its 95% interval.
        upper: The top; NaN where the data set no limit.
        log_se: The standard error of ln(N0).
        q: The share of the stock that one unit of effort takes.
        q_se: Its standard error.
        total_catch: The year's catch.
        fitted: The catch rate that the model gives, for each period.
        sigma: The likelihood model's SD, as a multiple of the binomial's; else NaN.
        warnings: The years left out, and what limits trust in the others.
    """

    years: tuple[Any, ...]
    N0: Floats
    lower: Floats
    upper: Floats
    log_se: Floats
    q: Floats
    q_se: Floats
    total_catch: Floats
    fitted: Floats
    sigma: float
    warnings: tuple[Text, ...]


@dataclass(frozen=True)
class _Estimate:
    N0: float
    lower: float
    upper: float
    log_se: float
    q: float
    q_se: float
    fitted: Floats


def depletion(
    catch: ArrayLike,
    effort: ArrayLike,
    *,
    year: Sequence[Any] | None = None,
    model: str = "leslie",
    mid_period: bool = False,
) -> Depletion:
    """Fit a depletion model to each year. No fish enter, leave or die naturally in a season.

    Args:
        catch: The catch of each period, in time order within each year.
        effort: The effort of each. A period with no effort and no catch is skipped.
        year: The year of each.
        model: "leslie" regresses the catch rate on the catch so far, and "delury" its log on the
            effort so far. "likelihood" takes the catch to be an overdispersed binomial, with one
            sigma for all years.
        mid_period: Count half of each period's own catch or effort as taken so far, in the
            regressions.
    Returns:
        A `Depletion`.
    Source:
        Leslie and Davis (1939); DeLury (1947); Ricker (1975); the FRA's 2017 course (Nishijima).
    Example:
        >>> result = toolbox.depletion([200, 160, 128], [10, 10, 10])
        >>> result.N0.round().tolist(), result.q.round(3).tolist()
        ([1000.0], [0.02])
    """
    model = one_of(DEPLETION_MODEL, "model", model)
    catches = column(catch, "catch", low=0, gaps=False)
    efforts = column(effort, "effort", low=0, gaps=False)
    same_length(catches, efforts, year)
    if ((efforts == 0) & (catches > 0)).any():
        raise InputError(NEEDS_EFFORT)
    labels = np.array([None] * len(catches) if year is None else list(year), dtype=object)
    seasons = {name: np.flatnonzero((labels == name) & (efforts > 0)) for name in sorted({*labels})}
    regression, found, warnings = _delury if model == "delury" else _leslie, {}, []
    for name, rows in seasons.items():
        try:
            found[name] = regression(catches[rows], efforts[rows], mid_period)
        except EstimationError as error:
            warnings.append(_in([name]) + error.problems[0].text)
    if not found:
        raise EstimationError(*warnings)
    sigma, fitted = np.nan, np.full(len(catches), np.nan)
    if model == "likelihood":
        found, sigma = _likelihood(catches, efforts, seasons, found)
    for name, estimate in found.items():
        fitted[seasons[name]] = estimate.fitted
    by_year = {name: catches[rows] for name, rows in seasons.items()}
    return Depletion(
        years=tuple(seasons),
        **{
            key: np.array([getattr(found.get(name), key, np.nan) for name in seasons])
            for key in ("N0", "lower", "upper", "log_se", "q", "q_se")
        },
        total_catch=np.array([own.sum() for own in by_year.values()]),
        fitted=fitted,
        sigma=sigma,
        warnings=(*warnings, *_cautions(by_year, found, logs=model == "delury")),
    )


def taken_before(values: Floats, mid_period: bool = False) -> Floats:
    return np.cumsum(values) - values / (1 + mid_period)


def _in(years: Sequence[Any]) -> str:
    return f"{some(years)}: " if label(years[0]) else ""


def _falling(rate: Floats, so_far: Floats) -> Regression:
    if np.isfinite(rate).sum() < _FEWEST_PERIODS or not np.ptp(so_far):
        raise EstimationError.saying(
            f"A season needs {_FEWEST_PERIODS} periods or more with a catch.",
            f"1漁期に、漁獲のある期間が {_FEWEST_PERIODS} つ以上必要です。",
        )
    line = regress(rate, so_far)
    if not (line.total_ss and line.coefficients[1] < 0 and line.p_values[1] / 2 < _BY_CHANCE):
        raise EstimationError.saying(
            "The catch rate does not fall through the season by more than chance, so it gives no "
            "stock size. Leave out periods in which fish were still arriving, or use another "
            "method.",
            "漁期中の CPUE に偶然を超える低下がないため、資源量は求められません。来遊や加入が"
            "続いている期間を除くか、別の方法を使ってください。",
        )
    return line


def _leslie(catch: Floats, effort: Floats, mid_period: bool) -> _Estimate:
    """Fieller's interval: where the confidence band of the line meets zero."""
    rate, so_far = catch / effort, taken_before(catch, mid_period)
    line = _falling(rate, so_far)
    q, q_se, level_se = -line.coefficients[1], line.se[1], line.sigma / np.sqrt(line.points)
    beyond, t = rate.mean() / q, special.stdtrit(line.degrees_of_freedom, _UPPER)
    slack, noise = 1 - (t * q_se / q) ** 2, (t * level_se / q) ** 2
    root = np.sqrt(max(beyond**2 * (1 - slack) + slack * noise, 0))
    lower = so_far.mean() + (beyond**2 - noise) / (beyond + root)
    upper = so_far.mean() + (beyond + root) / slack if slack > 0 else np.nan
    N0 = so_far.mean() + beyond
    log_se = np.hypot(level_se, beyond * q_se) / q / N0
    return _Estimate(N0, max(lower, 0), upper, log_se, q, q_se, line.fitted)


def _delury(catch: Floats, effort: Floats, mid_period: bool) -> _Estimate:
    rate = np.log(np.where(catch > 0, catch, np.nan) / effort)
    so_far = taken_before(effort, mid_period)
    line = _falling(rate, so_far)
    q, q_se = -line.coefficients[1], line.se[1]
    N0, centre = np.exp(line.coefficients[0]) / q, so_far[np.isfinite(rate)].mean()
    log_se = np.hypot(line.sigma / np.sqrt(line.points), (centre - 1 / q) * q_se)
    return _with_interval(N0, log_se, q, q_se, np.exp(line.fitted), line.degrees_of_freedom)


def _with_interval(
    N0: float, log_se: float, q: float, q_se: float, fitted: Floats, df: int
) -> _Estimate:
    """If q could be 0, the stock could be endless."""
    t = special.stdtrit(df, _UPPER)
    factor = np.exp(min(t * log_se, 50))
    upper = N0 * factor if q > t * q_se else np.nan
    return _Estimate(N0, N0 / factor, upper, log_se, q, q_se, fitted)


def _likelihood(
    catch: Floats, effort: Floats, seasons: dict[Any, Integers], starts: dict[Any, _Estimate]
) -> tuple[dict[Any, _Estimate], float]:
    """The unknowns are each year's ln(survivors) and ln(q), and sigma is at its best for them."""
    periods = [seasons[name] for name in starts]
    year = np.repeat(np.arange(len(starts)), [len(rows) for rows in periods])
    to_come = np.concatenate([catch[rows].sum() - taken_before(catch[rows]) for rows in periods])
    catch, effort = catch[np.concatenate(periods)], effort[np.concatenate(periods)]
    totals = np.bincount(year, catch)

    def model(unknowns: Floats) -> tuple[Floats, Floats, Floats]:
        survivors, q = np.exp(unknowns.reshape(2, -1))[:, year]
        return survivors + to_come, -np.expm1(-q * effort), q * effort

    def misfit(unknowns: Floats) -> tuple[float, Floats]:
        n, p, F = model(unknowns)
        variance, residual = n * p * np.exp(-F), catch - n * p
        sigma2 = np.mean(residual**2 / variance) + 1e-12 * catch.mean()
        pull = residual / (sigma2 * variance)
        slack = (1 - residual * pull) / 2
        by_survivors = (slack / n - pull * p) * (n - to_come)
        by_q = (slack * (1 - 2 * p) / p - pull * n * (1 - p)) * F
        gradient = np.concatenate(
            [np.bincount(year, part) for part in (by_survivors, by_q)], dtype=float
        )
        return float(np.log(sigma2 * variance).sum() / 2), gradient

    left = np.maximum([start.N0 for start in starts.values()] - totals, totals / 10)
    first = np.log([*left, *(np.log1p(totals / left) / np.bincount(year, effort))])
    bounds = np.column_stack([first - 12, first + np.repeat([12, 3], len(starts))])
    options = {"ftol": 1e-15, "gtol": 1e-8, "maxiter": 2000}
    best = minimize(misfit, first, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    n, p, F = model(best)
    variance, df = n * p * np.exp(-F), len(catch) - len(best)
    squares, estimates = np.sum((catch - n * p) ** 2 / variance), []
    for at, (survivors, q) in enumerate(np.exp(best.reshape(2, -1)).T):
        own, N0 = year == at, survivors + totals[at]
        slopes = (np.array([N0 * p, n * (1 - p) * F]) / np.sqrt(variance))[:, own]
        log_se, log_q_se = np.sqrt(np.abs(np.diag(np.linalg.inv(slopes @ slopes.T))) * squares / df)
        estimates.append(_with_interval(N0, log_se, q, q * log_q_se, (n * p / effort)[own], df))
    return dict(zip(starts, estimates, strict=True)), float(np.sqrt(squares / len(catch)))


def _cautions(
    catches: dict[Any, Floats], found: dict[Any, _Estimate], *, logs: bool
) -> Iterator[Text]:
    taken = {name: catches[name].sum() / one.N0 for name, one in found.items()}
    if years := [name for name in found if np.isnan(found[name].upper) or taken[name] < 0.2]:
        yield _in(years) + Text(
            "The fall is slight or unsteady, so N0 is a long extrapolation with little or no "
            "upper limit.",
            "CPUE の低下が小さいか不規則なため、N0 は大きな外挿で、上限がほとんど決まりません。",
        )
    if years := [name for name in found if taken[name] > 1]:
        yield _in(years) + Text(
            "N0 is less than the catch, so the model does not hold. Catchability may fall through "
            "the season.",
            "N0 が漁獲量を下回っており、モデルが成り立っていません。漁具能率が漁期中に下がっている"
            "可能性があります。",
        )
    if years := [name for name in found if logs and not catches[name].all()]:
        yield _in(years) + Text(
            "Periods with no catch have no logarithm and are off the line, so N0 may be too high.",
            "漁獲が 0 の期間は対数をとれないため回帰から除きました。N0 が過大かもしれません。",
        )
