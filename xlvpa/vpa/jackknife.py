"""The fit repeated with one index value, or one year of values, left out."""

from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import XlvpaError
from xlvpa.core.options import Option, choice
from xlvpa.core.text import Text
from xlvpa.vpa.parts.ages import spawning_weight
from xlvpa.vpa.parts.backward import LAST_YEAR
from xlvpa.vpa.results import Fit, Progress
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.solution import estimator_for, solve, tabulate
from xlvpa.vpa.validation import checked, require_tuned

LEAVE_OUT = Option(
    "leave_out",
    choice(value=Text("One value", "1個ずつ"), year=Text("One year", "1年ずつ")),
    "value",
    Text("Leave out one index value, or all of one year", "指標値を1個ずつ除くか、1年ずつ除くか"),
)


@dataclass(frozen=True, eq=False, kw_only=True)
class Jackknife:
    """The refits of a jackknife. Every array has a row for each refit, NaN where it failed.

    Attributes:
        index: The position of the index that lost a value, from 0; -1 where all lost that year's.
        year: The year of what was left out.
        terminal_F: The unknowns, per year, shaped (refits, unknowns).
        total_N: The stock in the last year with a catch, in the unit of the catch.
        biomass: The same in weight; NaN without weights.
        ssb: Its spawning biomass; NaN without weights and maturity.
    """

    index: Integers
    year: Integers
    terminal_F: Floats
    total_N: Floats
    biomass: Floats
    ssb: Floats

    @staticmethod
    def standard_error(values: Floats) -> float:
        """Tukey's estimate from one of the arrays; NaN if any refit failed."""
        return float(np.sqrt((len(values) - 1) * np.var(values)))


def jackknife(fit: Fit, leave_out: str = "value", progress: Progress | None = None) -> Jackknife:
    """Repeat a tuned `fit` without some index values, to find those that move the result.

    Args:
        fit: The VPA to repeat.
        leave_out: "value" for one index value at a time, or "year" for all those of a year.
        progress: Called with the number of refits done and their total.

    Returns:
        A `Jackknife`, whose `standard_error` takes any of its arrays with one value a refit.

    Source:
        Tukey's delete-one jackknife; docs/methods.md.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> result = toolbox.jackknife(fit)
        >>> int(result.year[np.abs(result.biomass - fit.biomass[-1]).argmax()])
        2003
        >>> round(result.standard_error(result.biomass))
        230
    """
    require_tuned(fit.settings)
    counted = np.array([index.weight > 0 for index in fit.stock.indices])
    used = ~np.isnan(fit.residuals) & counted[:, None]
    if LEAVE_OUT.parse(leave_out) == "year":
        cases = [(-1, column) for column in np.flatnonzero(used.any(axis=0))]
    else:
        cases = [(row, column) for row, column in np.argwhere(used)]
    terminal_F = np.full((len(cases), len(fit.terminal_F)), np.nan)
    last_N, last_F = np.full((2, len(cases), len(fit.ages)), np.nan)
    for position, (row, column) in enumerate(cases):
        dropped = np.zeros(used.shape, dtype=bool)
        dropped[slice(None) if row < 0 else row, column] = True
        if found := _refit(fit, dropped):
            terminal_F[position], last_N[position], last_F[position] = found
        if progress:
            progress(position + 1, len(cases))
    rows, columns = np.array(cases).T
    F = np.broadcast_to(last_F[..., None], (len(cases), *fit.F.shape))
    return Jackknife(
        index=rows,
        year=fit.stock.years[columns],
        terminal_F=terminal_F,
        total_N=last_N.sum(axis=1),
        biomass=last_N @ fit.weight[:, -1],
        ssb=(last_N * spawning_weight(fit.stock, fit.settings, F)[..., -1]).sum(axis=1),
    )


@np.errstate(all="ignore")
def _refit(fit: Fit, dropped: Flags) -> tuple[Floats, Floats, Floats] | None:
    indices = [
        index.replace(values=np.where(gaps, np.nan, index.values))
        for index, gaps in zip(fit.stock.indices, dropped, strict=True)
    ]
    settings = replace(fit.settings, index=())
    try:
        if fit.xsa:
            refit = solve(fit.stock.replace(indices=indices), settings)
            return refit.terminal_F, refit.N[:, -1], refit.F[:, -1]
        stock, _, model = checked(fit.stock.replace(indices=indices), settings)
    except XlvpaError:
        return None
    estimator = estimator_for(stock, settings, model)
    found = estimator.refit(estimator.data, np.log(fit.terminal_F))
    if found.status[0] != Status.CONVERGED:
        return None
    tables = tabulate(estimator.model, found, estimator.data)
    N, F = tables.population.N, tables.population.F
    return tables.terminal_F[:, 0], N[LAST_YEAR, :, 0], F[LAST_YEAR, :, 0]
