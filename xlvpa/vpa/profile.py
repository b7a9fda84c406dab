"""The objective along one last-year F, with any others refitted."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.vpa.fit_warnings import deviance
from xlvpa.vpa.results import Fit
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, tabulate
from xlvpa.vpa.validation import require_tuned

_POINTS_ON_EACH_SIDE = 30
_STANDARD_ERRORS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """Arrays run over the values of F, and are NaN where that F is infeasible."""

    F: Floats
    objective: Floats
    #: Twice the log-likelihood that is lost against the estimate.
    deviance: Floats
    last_total_N: Floats
    last_biomass: Floats
    #: The deviance at the ends of the interval.
    threshold: float
    #: The outermost F within the threshold; NaN where the data do not close the interval.
    lower: float
    upper: float


@np.errstate(all="ignore")
def profile(fit: Fit, unknown: int = 0) -> Profile:
    """The objective of a tuned `fit` along `fit.terminal_F[unknown]`, with any others refitted.

    `unknown` counts from 0, and matters only under `last_year = "all"`. The level of the interval
    is the setting `interval`.
    """
    require_tuned(fit.settings)
    estimator = estimator_for(fit.stock, fit.settings)
    model, estimate = estimator.model, np.log(fit.terminal_F)
    reach = np.clip(_STANDARD_ERRORS * fit.terminal_se[unknown], 0.1, 5)
    low, high = np.clip(estimate[unknown] + np.array([-reach, reach]), *model.bounds)
    below = np.linspace(low, estimate[unknown], _POINTS_ON_EACH_SIDE, endpoint=False)
    grid = np.append(below, np.linspace(estimate[unknown], high, _POINTS_ON_EACH_SIDE + 1))

    starts = estimate[:, None].repeat(len(grid), axis=1)
    starts[unknown] = grid
    fixed = np.zeros(starts.shape, dtype=bool)
    fixed[unknown] = True
    found = estimator.descend(estimator.data, starts, np.zeros(len(grid), int), fixed=fixed)
    tables = tabulate(model, found, estimator.data)
    usable = np.where(np.isin(found.status, (Status.INFEASIBLE, Status.UNFINISHED)), np.nan, 1)
    objective, last_N = tables.objective * usable, tables.population.N[-2] * usable
    lost = deviance(model, objective, fit.objective)
    misfit = model.misfit
    freedom = misfit.observations - misfit.nuisance_parameters - model.unknowns
    threshold = _threshold(fit.settings.interval, misfit.observations, freedom)
    return Profile(
        F=np.exp(grid),
        objective=objective,
        deviance=lost,
        last_total_N=last_N.sum(axis=0),
        last_biomass=fit.weight[:, -1] @ last_N,
        threshold=threshold,
        lower=_edge(grid, lost, threshold),
        upper=_edge(grid[::-1], lost[::-1], threshold),
    )


def _threshold(level: float, observations: int, freedom: int) -> float:
    """Student's t in place of chi-square, since the variance comes from the same few years."""
    from scipy.special import stdtrit

    if freedom < 1:
        return np.nan
    return float(observations * np.log1p(stdtrit(freedom, (1 + level) / 2) ** 2 / freedom))


def _edge(log_F: Floats, lost: Floats, threshold: float) -> float:
    inside = int(np.argmax(lost <= threshold))
    if inside == 0:
        return np.nan
    # The root of the deviance is near to linear in ln F.
    outer, inner = np.sqrt(np.maximum(lost[[inside - 1, inside]], 0))
    part = np.nan_to_num((np.sqrt(threshold) - inner) / (outer - inner))
    return float(np.exp(log_F[inside] + part * (log_F[inside - 1] - log_F[inside])))
