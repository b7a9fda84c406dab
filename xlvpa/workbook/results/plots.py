"""The plots of a VPA, for its sheets and its report alike."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.plot import BLACK, BLUE, RED, Plot, Series, band, nth_line
from xlvpa.vpa.results import Bootstrap, Fit, Retrospective
from xlvpa.workbook.headline import RECRUITMENT, Quantity, age_names, index_titles
from xlvpa.workbook.results.fishery import Yearly

_MOST_LINES = 8


def by_year(quantity: Quantity, fit: Fit, bootstrap: Bootstrap | None) -> Plot:
    series = [Series(fit.years, quantity.of(fit), "line", terms.ESTIMATE, BLUE)]
    if bootstrap is not None:
        spread = bootstrap.spread(quantity.of(bootstrap))
        series.insert(0, band(fit.years, spread.lower, spread.upper, fit.settings.interval))
    age = Text(f" (age {fit.ages[0]})", f"（{fit.ages[0]}歳）") if quantity is RECRUITMENT else ""
    return Plot(quantity.label + age, terms.YEAR, quantity.heading(fit), series)


def fishing(fit: Fit, yearly: Mapping[str, Yearly]) -> dict[str, list[Plot]]:
    """The catch and the pressure of fishing, under the key of what each plot shows."""
    names, counted = age_names(fit), yearly["catch_N"].label
    by_age = [Series(fit.years, row, name=name) for row, name in zip(fit.catch, names, strict=True)]
    plots = {"catch_N": [Plot(terms.CATCH_AT_AGE, terms.YEAR, counted, by_age, "stacked")]}
    if catch := yearly.get("catch"):
        columns = [Series(fit.years, catch.values)]
        plots["catch"] = [Plot(catch.title, terms.YEAR, catch.label, columns, "column")]
    for key in ("exploitation", "percent_SPR", "F"):
        if key in yearly:
            plots[key] = [over_years(fit, yearly[key])]
    if len(names) <= _MOST_LINES:
        lines = [nth_line(n, fit.years, fit.F[n], name) for n, name in enumerate(names)]
        plots["F"].append(Plot(terms.F_AT_AGE, terms.YEAR, terms.FISHING_MORTALITY, lines))
    return plots


def over_years(fit: Fit, one: Yearly) -> Plot:
    if one.key == "exploitation":
        one = replace(one, values=100 * one.values, unit=Text.of("%"))
    series = [
        Series(fit.years, one.values, draw, colour=BLUE, size=3) for draw in ("line", "points")
    ]
    return Plot(one.title, terms.YEAR, one.label, series)


def index_fits(fit: Fit) -> list[Plot]:
    """Two for each index: observed with fitted, and the residuals of their logs."""
    years, plots = fit.stock.years, []
    logs = zip(index_titles(fit), fit.log_observed, fit.log_fitted, strict=True)
    for title, observed, fitted in logs:
        series = [
            Series(years, _unlogged(fitted), "line", terms.FITTED),
            Series(years, _unlogged(observed), "points", terms.OBSERVED, BLACK),
        ]
        plots.append(Plot(title, terms.YEAR, terms.INDEX, series))
        left = [Series(years, observed - fitted, colour=RED)]
        title += terms.OF_RESIDUALS
        plots.append(Plot(title, terms.YEAR, terms.RESIDUAL, left, "column"))
    return plots


def _unlogged(logs: Floats) -> Floats:
    return np.exp(np.where(logs < 700, logs, np.nan))


def padded(quantity: Quantity, peel: Fit | None, full: Fit) -> Floats:
    """A peel's values over all the years, with NaN for those that it drops."""
    values = np.full(len(full.years), np.nan)
    if peel is not None:
        values[: len(peel.years)] = quantity.of(peel)
    return values


def peels(quantity: Quantity, retrospective: Retrospective) -> Plot:
    full, series = retrospective.fit, []
    for n, peel in reversed(list(enumerate(filter(None, retrospective.peels)))):
        line = nth_line(n, full.years, padded(quantity, peel, full), str(peel.years[-1]))
        end = Series(peel.years[-1:], quantity.of(peel)[-1:], "points", colour=line.colour)
        series += [line, end]
    series.append(Series(full.years, quantity.of(full), "line", str(full.years[-1]), BLACK))
    rho = retrospective.rho[quantity.rho_key]
    shown = f"{rho:z.2f}" if np.isfinite(rho) else "-"
    title = quantity.label + f" (Mohn's rho = {shown})"
    return Plot(title, terms.YEAR, quantity.heading(full), series)
