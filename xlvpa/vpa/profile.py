"""The objective along one last-year F, with any others refitted."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.vpa.cautions.fit_warnings import deviance
from xlvpa.vpa.parts.backward import LAST_YEAR
from xlvpa.vpa.results import Fit
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, tabulate
from xlvpa.vpa.validation import require_tuned

_POINTS_ON_EACH_SIDE = 30
_STANDARD_ERRORS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class Profile:
    """A likelihood profile. Its arrays have shape (61,), and are NaN where an F is infeasible.

    Attributes:
        F: The values tried, per year, with the estimate in the middle.
        objective: The least objective at each.
        deviance: Twice the log-likelihood that is lost against the estimate.
        last_total_N: The stock in the last year with a catch, in the unit of the catch.
        last_biomass: The same in weight; NaN without weights.
        threshold: The deviance at the ends of the interval.
        lower: The least F within the threshold; NaN if the data do not close the interval.
        upper: The greatest such F, or NaN.
    """

    F: Floats
    objective: Floats
    deviance: Floats
    last_total_N: Floats
    last_biomass: Floats
    threshold: float
    lower: float
    upper: float


@np.errstate(all="ignore")
def profile(fit: Fit, unknown: int = 0) -> Profile:
    """Trace the objective along one last-year F, to see how well the indices determine it.

    Args:
        fit: A tuned VPA. Its setting `interval` is the level of the interval.
        unknown: The position in `fit.terminal_F`, from 0. It matters only under
            `last_year = "all"`, where the other ages are refitted at each value.

    Returns:
        A `Profile`, reaching five standard errors to either side of the estimate.

    Source:
        The likelihood-ratio interval, with Student's t for a short series; docs/methods.md.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> result = toolbox.profile(fit)
        >>> np.round([result.lower, *fit.terminal_F, result.upper], 2).tolist()
        [0.69, 1.05, 1.6]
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
    objective, last_N = tables.objective * usable, tables.population.N[LAST_YEAR] * usable
    lost = deviance(model, objective, fit.objective)
    threshold = _threshold(fit.settings.interval, model.misfit.observations, model.freedom)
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
