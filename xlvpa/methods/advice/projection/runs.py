"""Many runs of a stock forward in time, side by side."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.methods.advice.recruitment.curve import RecruitCurve, log_shape
from xlvpa.methods.advice.recruitment.fit import Recruitment
from xlvpa.methods.advice.schedule import Schedule
from xlvpa.methods.numerics.search import falling_root

NOISE = Option(
    "noise",
    choice("lognormal", "autocorrelated", "resampled", "none"),
    "lognormal",
    Text("Variation of future recruitment about the curve", "将来の加入量の変動の与え方"),
)

#: Gives F, one for all runs or one for each, from the step, spawning biomass and numbers at age.
Fishing = Callable[[int, Floats, Floats], Floats | float]


@dataclass(frozen=True, eq=False)
class Start:
    """The stock at the start of the first year, with a row for each run."""

    #: By run and age. The youngest age is NaN if the curve is to supply it.
    N: Floats
    #: Spawning biomass of the years before, oldest first: as many as the recruit lag.
    past_ssb: Floats


@dataclass(frozen=True, eq=False)
class Runs:
    """Each array is by run and year. The catch is a weight."""

    ssb: Floats
    biomass: Floats
    recruits: Floats
    F: Floats
    catch: Floats


def simulate(
    schedules: Sequence[Schedule], curve: RecruitCurve, start: Start, shocks: Floats, fish: Fishing
) -> Runs:
    """A year for each schedule. `shocks` multiply recruitment, by year and run."""
    N = start.N.copy()
    parents = deque(start.past_ssb.T)
    ssb, biomass, recruits, F, catch = np.empty((5, len(schedules), len(N)))
    for step, schedule in enumerate(schedules):
        spawning = schedule.spawning_weight
        older = N[:, 1:] @ spawning[1:]
        if parents:
            born = curve(parents.popleft()) * shocks[step]
        else:
            born = _born_this_year(curve, older, spawning[0], shocks[step])
        N[:, 0] = recruits[step] = np.where(np.isnan(N[:, 0]), born, N[:, 0])
        ssb[step] = older + spawning[0] * N[:, 0]
        biomass[step] = N @ schedule.weight
        if start.past_ssb.size:
            parents.append(ssb[step])
        F[step] = fishing = fish(step, ssb[step], N)
        # Most runs share an F, so the exponentials are taken once for each distinct value.
        values, rows = np.unique(np.atleast_1d(fishing), return_inverse=True)
        catch[step] = np.einsum("ra,ra->r", N, schedule.caught(values).take(rows, axis=0))
        N = _a_year_older(N * schedule.survival(values).take(rows, axis=0), schedule.plus_group)
    return Runs(ssb.T, biomass.T, recruits.T, F.T, catch.T)


def recruit_shocks(
    recruitment: Recruitment, noise: str, years: int, runs: int, seed: int, gap: int | None = None
) -> Floats:
    """Factors with a long-run mean of 1, by year and run. More years leave the first unchanged.

    `gap` is the years from the last observed recruitment to the first year here.
    """
    if NOISE.parse(noise) == "none":
        return np.ones((years, runs))
    residuals, generator = log_residuals(recruitment), np.random.default_rng(seed)
    if noise == "resampled":
        factors = np.exp(residuals) / np.exp(residuals).mean()
        return factors[(generator.random((years, runs)) * len(factors)).astype(int)]
    sigma = np.sqrt(np.mean(residuals**2))
    logs = sigma * generator.standard_normal((years, runs))
    if noise == "autocorrelated":
        rho = autocorrelation(recruitment)
        kept = 0.0 if gap is None else rho**gap
        logs[0] = kept * residuals[-1] + np.sqrt(1 - kept**2) * logs[0]
        for year in range(1, years):
            logs[year] = rho * logs[year - 1] + np.sqrt(1 - rho**2) * logs[year]
    return np.exp(logs - sigma**2 / 2)


def log_residuals(recruitment: Recruitment) -> Floats:
    if not recruitment.pairs.recruits.all():
        raise InputError(
            Text(
                "Recruits of 0 have no logarithm, so their variation cannot be simulated. Leave "
                "them missing.",
                "加入量 0 は対数をとれないため、加入変動を再現できません。空欄にしてください。",
            )
        )
    pairs, curve = recruitment.pairs, recruitment.curve
    return np.log(pairs.recruits / curve.alpha) - log_shape(curve.model, pairs.spawners, curve.beta)


def autocorrelation(recruitment: Recruitment) -> float:
    """Of the log residuals, between one year and the next."""
    residuals = log_residuals(recruitment)
    adjacent = np.diff(recruitment.pairs.years) == 1
    products = (residuals[:-1] * residuals[1:])[adjacent].sum()
    return float(products / (residuals @ residuals)) if residuals.any() else 0.0


def _born_this_year(curve: RecruitCurve, older: Floats, own_weight: float, shock: Floats) -> Floats:
    """With no lag, recruits that are already mature count among their own spawners."""
    if own_weight == 0:
        return curve(older) * shock
    if np.isinf(curve.most_recruits):
        raise EstimationError(
            Text(
                "Recruits that spawn in their own year cannot be projected on a curve with no "
                "ceiling. Use model = hockey_stick.",
                "加入した年に産卵する資源は、上限のない再生産曲線では予測できません。"
                "model = hockey_stick を使ってください。",
            )
        )
    ceiling = curve.most_recruits * shock
    return falling_root(lambda R: curve(older + own_weight * R) * shock - R, 0 * shock, ceiling)


def _a_year_older(survivors: Floats, plus_group: bool) -> Floats:
    N = np.empty_like(survivors)
    N[:, 0] = np.nan
    N[:, 1:] = survivors[:, :-1]
    if plus_group:
        N[:, -1] += survivors[:, -1]
    return N
