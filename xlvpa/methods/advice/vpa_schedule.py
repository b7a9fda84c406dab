"""The fishing and biology by age that a VPA gives: of its recent years, or of each year."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.options import whole
from xlvpa.core.text import Text
from xlvpa.methods.advice.options import BIOLOGY_YEARS, F_YEARS
from xlvpa.methods.advice.schedule import Schedule, make_schedule
from xlvpa.methods.numerics.sample_checks import one_of
from xlvpa.vpa.parts.ages import before_spawning
from xlvpa.vpa.results import Fit


def schedule_of(
    fit: Fit, *, f_years: int = 3, biology_years: int = 1, year: int | None = None
) -> Schedule:
    """The recent fishing and biology of a VPA, for `per_recruit`, `msy` and `advise`.

    Args:
        fit: A `Fit` with weights.
        f_years: How many years F at age is the mean of.
        biology_years: How many years M, weight and maturity are the mean of.
        year: Where both spans end; by default the last year.
    Returns:
        A `Schedule`.
    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/recruitment.xlsx"))
        >>> round(toolbox.schedule_of(fit).current_F, 1)
        0.6
    """
    require_sound(fit)
    first, last = fit.years[[0, -1]].tolist()
    end = one_of(whole(first, last), "year", last if year is None else year) - first + 1
    f_years, biology_years = F_YEARS.parse(f_years), BIOLOGY_YEARS.parse(biology_years)

    def mean(table: Floats, years: int = biology_years) -> Floats:
        span = slice(max(end - years, 0), end)
        return _on_last_ages(table[:, span], fit.N[:, span]).mean(axis=1)

    schedule = make_schedule(
        mean(fit.F, f_years),
        mean(fit.M),
        mean(fit.weight),
        maturity=None if fit.stock.maturity is None else mean(fit.maturity),
        catch_weight=mean(fit.catch_weight),
        first_age=fit.stock.first_age,
        plus_group=fit.settings.plus_group != "none",
        catch_equation=fit.settings.catch_equation,
        catch_timing=fit.settings.catch_timing,
    )
    of_F, of_M = before_spawning(fit.stock, fit.settings)[:, : len(schedule.M), 0]
    return replace(
        schedule, f_years=min(f_years, end), f_before_spawning=of_F, m_before_spawning=of_M
    )


def each_year(fit: Fit, measure: Callable[[Schedule], Floats]) -> Floats:
    """A measure of every year's own fishing and biology, for many years at once.

    The schedule has a row for each year. Its selectivity is F at age itself, so its F is 1.
    """
    settings, values = fit.settings, np.empty(len(fit.years))
    held = np.isfinite(fit.N).sum(axis=0)
    # The plus group may start at another age in some years.
    for ages in set(held.tolist()):
        years = held == ages
        F, M, weight, catch_weight, maturity = (
            table[:ages, years].T
            for table in (fit.F, fit.M, fit.weight, fit.catch_weight, fit.maturity)
        )
        of_F, of_M = before_spawning(fit.stock, settings)[:, :ages, 0]
        schedule = Schedule(
            first_age=fit.stock.first_age,
            current_F=1,
            selectivity=F,
            M=M,
            weight=weight,
            catch_weight=catch_weight,
            maturity=maturity,
            plus_group=settings.plus_group != "none",
            catch_equation=settings.catch_equation,
            catch_timing=settings.catch_timing,
            f_before_spawning=of_F,
            m_before_spawning=of_M,
        )
        with np.errstate(divide="ignore", invalid="ignore"):
            values[years] = measure(schedule)
    return values


def require_sound(fit: Fit) -> None:
    """Refuse a VPA that no advice can be built on."""
    if not fit.converged:
        raise EstimationError(
            Text(
                "The VPA did not converge, so nothing can be built on it. Mend that first.",
                "VPA が収束していないため、その結果は使えません。先に VPA を見直してください。",
            ),
            *fit.warnings,
        )
    if fit.stock.weight is None:
        raise InputError.saying(
            "This needs the weight at age, and the stock has none. Add it to the input.",
            "この解析には年齢別体重が必要です。入力に追加してください。",
        )


def _on_last_ages(table: Floats, N: Floats) -> Floats:
    """Each year's values on the ages of the last year, whose plus group may be another."""
    held = np.isfinite(N).sum(axis=0)
    oldest = held[-1] - 1
    rows = np.minimum(np.arange(oldest + 1)[:, None], held - 1)
    values = np.take_along_axis(table, rows, axis=0)
    for column in np.flatnonzero(held > held[-1]):
        merged = slice(oldest, held[column])
        if N[merged, column].any():
            values[oldest, column] = np.average(table[merged, column], weights=N[merged, column])
    return values
