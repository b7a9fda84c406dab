"""One stock solved under one set of settings."""

from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.vpa.cautions.failures import NO_FEASIBLE_F, failure, impossible_mortality
from xlvpa.vpa.cautions.fit_warnings import fit_cautions
from xlvpa.vpa.model import Data, Model, Trials
from xlvpa.vpa.parts.backward import NEXT_YEAR, Population
from xlvpa.vpa.parts.last_year import reference_row
from xlvpa.vpa.parts.objective import Match
from xlvpa.vpa.results import Fit
from xlvpa.vpa.search.common import Status
from xlvpa.vpa.search.estimation import Estimator, Optima
from xlvpa.vpa.validation import checked, refuse_xsa


@dataclass(frozen=True)
class Tables:
    """What follows from the estimates. The last axis is the replicate."""

    population: Population
    terminal_F: Floats
    log_abundance: Floats
    match: Match
    q: Floats
    objective: Floats


# Infeasible trials are NaN by design, and each is caught where it matters.
@np.errstate(all="ignore")
def solve(stock: Stock, settings: Settings, start: Floats | None = None) -> Fit:
    """Check, fit and warn. `start`, the ln F of an estimate nearby, shortens the search.

    The penalty must be stated: `fit` deals with `auto`.
    """
    stock, warnings, model = checked(stock, settings)
    if model is None:
        from xlvpa.vpa.xsa.solution import solve_xsa

        fit = solve_xsa(stock, settings)
        return replace(fit, warnings=(*warnings, *fit.warnings))
    estimator = estimator_for(stock, settings, model)
    model = estimator.model
    optima = estimator.optima() if start is None else estimator.refit(estimator.data, start)
    estimate = optima.best()
    if estimate.status[0] != Status.CONVERGED:
        raise EstimationError(failure(model, estimate))
    tables = tabulate(model, estimate, estimator.data)
    if not np.isfinite(tables.population.N).all():
        raise EstimationError(NO_FEASIBLE_F)
    if reason := impossible_mortality(model, tables.population.F[:NEXT_YEAR, :, 0]):
        raise EstimationError(reason)
    fit = _as_fit(estimator, estimate, tables)
    return replace(fit, warnings=(*warnings, *fit_cautions(model, fit, optima)))


def estimator_for(stock: Stock, settings: Settings, model: Model | None = None) -> Estimator:
    """The estimator of a stock that has been checked. `model` is the one that the check made."""
    refuse_xsa(settings, Text("a likelihood profile", "尤度プロファイル"))
    if settings.last_year == "fixed_selectivity" and settings.selectivity is None:
        model = Model(stock, settings, _untuned_selectivity(stock, settings))
    return Estimator(model or Model(stock, settings))


def tabulate(model: Model, estimates: Optima, data: Data) -> Tables:
    population = model.backward.run(np.exp(estimates.log_F), data.catches)
    log_abundance, _ = model.log_abundance(population, data.catches)
    match = model.misfit.match(log_abundance, data.log_observed, data.held_b)
    unknowns = estimates.point.unknowns
    if model.settings.last_year == "given":
        unknowns = estimates.log_F[[reference_row(model.settings, len(estimates.log_F))]]
    objective = data.penalty.added_to(model.misfit.value(match.squares), unknowns)
    q = np.where(model.misfit.counts[:, None] > 0, np.exp(match.log_q[:, 0]), np.nan)
    if not model.misfit.observations:
        objective = objective * np.nan
    return Tables(population, np.exp(unknowns), log_abundance, match, q, objective)


def hide_absent_ages(model: Model, population: Population) -> tuple[Floats, Floats]:
    """N and F, with NaN above each year's plus group and for unknown recruits."""
    oldest = np.append(model.backward.oldest, model.backward.oldest[-1])
    absent = np.arange(population.N.shape[1]) > oldest[:, None]
    absent[NEXT_YEAR, 0] = not model.settings.next_recruitment
    N, F = (np.where(absent[..., None], np.nan, table) for table in (population.N, population.F))
    return N, F


def _untuned_selectivity(stock: Stock, settings: Settings) -> tuple[float, ...]:
    try:
        untuned = solve(stock, replace(settings, last_year="mean"))
    except EstimationError as error:
        advice = Text(
            "fixed_selectivity takes its selectivity from the untuned VPA unless one is given.",
            "選択率固定法は、"
            f"{said('selectivity').ja}の指定がないとチューニングなしの VPA を使います。",
        )
        raise EstimationError(advice, *error.problems) from None
    # The rule's own F, which the table shows as 0 where the catch is 0.
    model = Model(stock, untuned.settings)
    unknowns = np.log(untuned.terminal_F)[:, None]
    log_F = model.last_year(model.catches, unknowns)[0][:, 0]
    return tuple(np.exp(log_F - log_F.max()))


def _as_fit(estimator: Estimator, estimate: Optima, tables: Tables) -> Fit:
    model, match = estimator.model, tables.match
    N, F = (table[..., 0] for table in hide_absent_ages(model, tables.population))
    took_part = model.misfit.counts > 0
    log_fitted = (match.log_q + match.b * tables.log_abundance)[..., 0]
    return Fit(
        stock=model.stock,
        settings=model.settings,
        N=N[:NEXT_YEAR].T,
        F=F[:NEXT_YEAR].T,
        next_N=N[NEXT_YEAR],
        terminal_F=tables.terminal_F[:, 0],
        terminal_se=_standard_errors(estimator, estimate, match),
        q=tables.q[:, 0],
        b=np.where(took_part, match.b[:, 0, 0], np.nan),
        sigma=np.where(took_part, np.sqrt(model.misfit.variances(match.squares)[:, 0]), np.nan),
        log_fitted=np.where(model.predictable & took_part[:, None], log_fitted, np.nan),
        objective=float(tables.objective[0]),
        converged=True,
        warnings=(),
    )


def _standard_errors(estimator: Estimator, estimate: Optima, match: Match) -> Floats:
    model, misfit, point = estimator.model, estimator.model.misfit, estimate.point
    if not model.tuned:
        return np.full(model.unknowns, np.nan)
    if model.unknowns > 1:
        point = Trials(model, estimator.data, point.unknowns)(point.unknowns, np.array([0]))
    variance = np.diag(np.linalg.pinv(point.hessian[..., 0], hermitian=True)) * (1 - model.ridge)
    if model.freedom < 1:
        return np.full(model.unknowns, np.inf)
    spread = misfit.observations if misfit.kind == "ml" else 2 * misfit.value(match.squares)[0]
    return np.sqrt(variance * spread / model.freedom)
