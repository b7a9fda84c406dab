"""What `xlvpa run` prints of an assessment."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.vpa.parts.ages import spawning_weight
from xlvpa.vpa.results import Assessment, Bootstrap, Fit
from xlvpa.vpa.retrospective import QUANTITIES
from xlvpa.vpa.ridge import ridge_summary
from xlvpa.workbook.headline import BIOMASS, SSB, TOTAL_N, headline, quantities

_ESTIMATES = ("terminal_F", "q", "b", "sigma", "objective", "converged")
_SIGNS_OF_TRUST = ("ridge_effect", "needs_ridge", "low_root_score", "high_root_score")


def as_json(assessment: Assessment) -> dict[str, Any]:
    fit, bootstrap, retrospective = assessment.fit, assessment.bootstrap, assessment.retrospective
    result = _tables(fit) | {key: getattr(fit, key) for key in _ESTIMATES}
    result |= {"ridge": fit.settings.ridge, "seed": assessment.settings.seed}
    result |= {key: getattr(fit, key) for key in _SIGNS_OF_TRUST}
    result |= {"name": fit.settings.name, "units": fit.settings.units.as_json()}
    result["mean_F"] = np.append(fit.mean_F, np.zeros(len(fit.stock.years) - len(fit.years)))
    if fit.xsa:
        from xlvpa.workbook.results.xsa_diagnostics import xsa_json

        result["xsa"] = xsa_json(fit, fit.xsa)
    if bootstrap is not None:
        result["bootstrap"] = _bootstrap(bootstrap)
    if retrospective is not None:
        result["retrospective"] = {"peels": len(retrospective.peels), "rho": retrospective.rho}
    return result | {"version": __version__}


def _tables(fit: Fit) -> dict[str, Any]:
    """A last year with indices alone is included, with its survivors and no fishing."""
    stock, numbers, f, biomass, ssb = fit.stock, fit.N, fit.F, fit.biomass, fit.ssb
    if len(stock.years) > len(fit.years):
        numbers = np.column_stack([numbers, fit.next_N])
        f = np.column_stack([f, np.zeros(len(fit.ages))])
        weights = np.nan_to_num(fit.next_N) * fit.next_weight
        spawners = np.nan_to_num(fit.next_N) @ spawning_weight(stock, fit.settings, f)[:, -1]
        unknown = np.any(fit.settings.f_before_spawning)
        biomass = np.append(biomass, weights.sum())
        ssb = np.append(ssb, np.nan if unknown else spawners)
    tables = {"years": stock.years, "ages": fit.ages, "N": numbers, "F": f}
    return tables | {"biomass": biomass, "ssb": ssb}


def _bootstrap(bootstrap: Bootstrap) -> dict[str, Any]:
    names = ("terminal_F", "q", *QUANTITIES.values())
    return {
        "replicates": bootstrap.replicates,
        "failed": len(bootstrap.failures),
        "failed_replicates": sorted(position + 1 for position in bootstrap.failures),
        "method": bootstrap.method,
        "interval": bootstrap.fit.settings.interval,
        "scope": str(bootstrap.scope),
        **{name: vars(bootstrap.spread(getattr(bootstrap, name))) for name in names},
    }


def as_lines(assessment: Assessment) -> Iterator[Text]:
    fit, bootstrap, retrospective = assessment.fit, assessment.bootstrap, assessment.retrospective
    yield headline(assessment)
    if fit.xsa:
        from xlvpa.workbook.results.xsa_diagnostics import passes_made

        yield passes_made(fit, fit.xsa)
    elif fit.tuned:
        q = ", ".join(f"{value:.4g}" for value in fit.q)
        yield terms.OBJECTIVE + f" = {fit.objective:.6g}, q = {q}"
        if fit.settings.ridge:
            yield ridge_summary(fit)
    year, known = fit.years[-1], quantities(fit)
    for quantity in (q for q in (BIOMASS, SSB, TOTAL_N) if q in known):
        label = Text(f"{quantity.label.en} in {year}", f"{year}年の{quantity.label.ja}")
        line = label + f" = {_figure(quantity.of(fit)[-1])}"
        if unit := quantity.unit(fit):
            line += " " + unit
        if bootstrap is not None:
            spread, level = bootstrap.spread(quantity.of(bootstrap)), 100 * fit.settings.interval
            low, high = _figure(spread.lower[-1]), _figure(spread.upper[-1])
            line += Text(
                f" ({level:g}% interval {low} to {high})", f"（{level:g}% 区間 {low}〜{high}）"
            )
        yield line
    if bootstrap is not None:
        count, failed = bootstrap.replicates, len(bootstrap.failures)
        line = Text(
            f"Bootstrap: {count:,} replicates, {failed:,} failed",
            f"ブートストラップ: {count:,} 回、うち失敗 {failed:,} 回",
        )
        seed = Text(f", seed {bootstrap.seed}", f"、シード {bootstrap.seed}")
        yield line if bootstrap.seed is None else line + seed
        yield bootstrap.scope
    if retrospective is not None:
        rho = (f"{key} {x:.3f}" for key, x in retrospective.rho.items() if not np.isnan(x))
        yield Text.of("Mohn's rho: " + ", ".join(rho))


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}"
