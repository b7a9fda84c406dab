"""What the engine hands back. Tables have ages down and years across."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.vpa.parts.ages import rows_of, spawning_weight

if TYPE_CHECKING:
    from pandas import DataFrame

    from xlvpa.vpa.xsa.details import XsaDetails

#: Called with the work done so far and the work in all.
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """One VPA. Tables have ages down and years across, and `to_frames` labels them for pandas.

    They cover the years with a catch, and hold NaN above a younger plus group. Numbers are in the
    unit of the catch, and F and M are per year. Biomass is in tonnes if the settings have both
    `catch_unit` and `weight_unit`, and is otherwise numbers times weight as they were given.

    Attributes:
        stock: The data as fitted: selected by the settings, with the `index` settings applied,
            and with weights such that N times weight is biomass.
        settings: As used, with the values that were chosen for a `ridge` or `ridge_eta` of "auto".
        N: Numbers at the start of each year, (ages, years).
        F: Fishing mortality, (ages, years).
        next_N: Survivors into the year after the last catch, (ages,). The youngest age is
            `next_recruitment`, or NaN.
        terminal_F: The unknowns: one F, or one for each age with `last_year` "all" or "xsa".
        terminal_se: Approximate standard error of the log of each; NaN if not tuned.
        q: Catchability, (indices,). Like the next two, it is NaN for an index that took no part.
        b: The exponent in index = q * abundance ** b, (indices,).
        sigma: The root of the mean squared residual, (indices,); under "ml", that of its group.
        log_fitted: Log of each index as the model predicts it, (indices, `stock.years`).
        objective: Its value at the estimate; NaN if there is no index, and for XSA.
        converged: False only if `xsa.passes` stopped an XSA early. Any other fit that does not
            converge raises `EstimationError`.
        warnings: What the reader should know before trusting the result, each a `Text`.
        ridge_effect: The share by which the ridge moved last year's spawning biomass (else
            biomass, else numbers). 0 without a ridge; NaN if there is nothing to compare with.
        needs_ridge: Whether there is no estimate without the ridge.
        low_root_score, high_root_score: Above 1, the root of an untuned VPA may be far too low
            an F, or too high. NaN if the rule has no root.
        xsa: The diagnostics of an XSA, as docs/xsa.md lists them; None for other rules.
        ages, years: The labels.
        total_N, recruitment, biomass, ssb, mean_F: By year.
        catch, M, weight, catch_weight, maturity: (ages, years); NaN where the stock has none.
        spawning_weight: What each fish of N adds to spawning biomass, (ages, years).
        log_observed, residuals: Shaped as `log_fitted` is.

    Example:
        >>> fit = xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx"))
        >>> fit.N.shape, round(fit.biomass[-1]), fit.settings.units.biomass.en
        ((5, 10), 245, 't')
        >>> bool(fit.to_frames()["N"].loc[1, 2003] == fit.recruitment[-1])
        True
    """

    stock: Stock
    settings: Settings
    N: Floats
    F: Floats
    next_N: Floats
    terminal_F: Floats
    terminal_se: Floats
    q: Floats
    b: Floats
    sigma: Floats
    log_fitted: Floats
    objective: float
    converged: bool
    warnings: tuple[Text, ...]
    ridge_effect: float = 0.0
    needs_ridge: bool = False
    low_root_score: float = np.nan
    high_root_score: float = np.nan
    xsa: "XsaDetails | None" = field(default=None, repr=False)
    #: The ln F of each peel that the search for the penalty solved, for a retrospective.
    _peel_starts: tuple[Floats, ...] = field(default=(), repr=False)

    @property
    def ages(self) -> Integers:
        return self.stock.ages

    @property
    def years(self) -> Integers:
        return self.stock.years[: self.N.shape[1]]

    @property
    def tuned(self) -> bool:
        return self.settings.last_year not in UNTUNED

    @property
    def catch(self) -> Floats:
        return self._in_catch_years(self.stock.catch)

    @property
    def M(self) -> Floats:
        return self._in_catch_years(self.stock.M)

    @property
    def weight(self) -> Floats:
        """Stock weight; all NaN if the stock has none."""
        return self._in_catch_years(self.stock.weight)

    @property
    def catch_weight(self) -> Floats:
        """Catch weight, or the stock weight if there is none."""
        given = self.stock.catch_weight
        return self.weight if given is None else self._in_catch_years(given)

    @property
    def maturity(self) -> Floats:
        """All NaN if the stock has none."""
        return self._in_catch_years(self.stock.maturity)

    @property
    def next_weight(self) -> Floats:
        return self.weight[:, -1] if self.stock.weight is None else self.stock.weight[:, -1]

    @property
    def fleet_F(self) -> Floats:
        """F by fleet, age and year, shared out as the catch is."""
        return (
            self.F
            * self._in_catch_years(self.stock.fleet_catch)
            / np.where(self.catch > 0, self.catch, 1)
        )

    @property
    def total_N(self) -> Floats:
        return self._total(1)

    @property
    def recruitment(self) -> Floats:
        return self.N[0]

    @property
    def biomass(self) -> Floats:
        """By year; NaN without weights."""
        return self._total(self.weight)

    @property
    def spawning_weight(self) -> Floats:
        return spawning_weight(self.stock, self.settings, self.F)

    @property
    def ssb(self) -> Floats:
        """At the start of each year, or at spawning if the settings say when that is."""
        return self._total(self.spawning_weight)

    @property
    def mean_F(self) -> Floats:
        """The plain mean over `mean_f_ages`, or over all ages, by year."""
        return np.nanmean(self.F[rows_of(self.settings.mean_f_ages, self.stock)], axis=0)

    @property
    def log_observed(self) -> Floats:
        logs = [index.log_values for index in self.stock.indices]
        return np.reshape(logs, self.log_fitted.shape)

    @property
    def residuals(self) -> Floats:
        """Observed minus fitted log, by index and year."""
        return self.log_observed - self.log_fitted

    def to_frames(self) -> dict[str, "DataFrame"]:
        """The tables as pandas data frames, with their labels. Only this needs pandas.

        Returns:
            "N", "F", "biomass", "catch", "M", "weight" and "maturity", with ages down and years
            across; "log_observed", "log_fitted" and "residuals", with a row for each index; and
            "by_year", with the columns total_N, recruitment, biomass, ssb and mean_F.
        """
        import pandas as pd

        ages, years = pd.Index(self.ages, name="age"), pd.Index(self.years, name="year")
        names = [index.name or str(n) for n, index in enumerate(self.stock.indices, start=1)]
        of_indices = pd.Index(names, name="index"), pd.Index(self.stock.years, name="year")
        frames = {
            name: pd.DataFrame(getattr(self, name), *labels, copy=True)
            for labels, tables in (
                ((ages, years), ("N", "F", "catch", "M", "weight", "maturity")),
                (of_indices, ("log_observed", "log_fitted", "residuals")),
            )
            for name in tables
        }
        totals = ("total_N", "recruitment", "biomass", "ssb", "mean_F")
        by_year = pd.DataFrame({name: getattr(self, name) for name in totals}, years)
        return frames | {"biomass": frames["N"] * frames["weight"], "by_year": by_year}

    def _total(self, per_fish: Floats | float) -> Floats:
        return (np.nan_to_num(self.N) * per_fish).sum(axis=0)

    def _in_catch_years(self, table: Floats | None) -> Floats:
        """All NaN if the stock has no such table."""
        return np.full(self.N.shape, np.nan) if table is None else table[..., : self.N.shape[1]]


def catch_in_weight(fit: Fit) -> Floats:
    """By year, in the unit of the biomass; NaN without weights."""
    return (np.nan_to_num(fit.catch) * fit.catch_weight).sum(axis=0)


@dataclass(frozen=True, eq=False)
class Spread:
    """A quantity summarised over runs, or replicates that converged, each part shaped as it is.

    Attributes:
        mean, median, se: In the quantity's unit; se is the standard deviation of the replicates.
        cv: se over mean.
        lower, upper: The ends of the percentile interval.
    """

    mean: Floats
    se: Floats
    cv: Floats
    lower: Floats
    median: Floats
    upper: Floats


def spread_of(rows: Floats, level: float) -> Spread:
    mean, tail = rows.mean(axis=0), (1 - level) / 2
    se = rows.std(axis=0, ddof=1) if len(rows) > 1 else mean * np.nan
    # A whole sort takes a fraction of the time that `quantile` needs for unsorted values.
    ends = np.quantile(np.sort(rows, axis=0), [tail, 0.5, 1 - tail], axis=0, overwrite_input=True)
    return Spread(mean, se, se / np.where(mean == 0, np.nan, mean), *ends)


@dataclass(frozen=True, eq=False, kw_only=True)
class Bootstrap:
    """Refits to replicate data. Every array has a row for each replicate, NaN if it failed.

    Units are those of the fit. `spread` summarises any of the arrays.

    Attributes:
        fit: The VPA that was repeated.
        method: "parametric", "residual" or "macro"; "given" if the indices were not drawn here.
        seed: What repeats the draws; None if nothing was drawn.
        scope: What the intervals include and leave out, to be shown beside them.
        log_indices: The logs that were refitted, (replicates, indices, `fit.stock.years`).
        converged: Whether each replicate gave an estimate, (replicates,).
        failures: Why the others did not, by their position from 0.
        objective: (replicates,).
        terminal_F: (replicates, unknowns).
        q: (replicates, indices).
        total_N, biomass, ssb, recruitment, mean_F: (replicates, years).
        last_N, last_F: In the last year with a catch, (replicates, ages).
        next_N: The survivors of that year, (replicates, ages).
        warnings: Such as how many replicates failed.

    Example:
        >>> result = xlvpa.bootstrap(xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx")), 50, seed=1)
        >>> result.biomass.shape, result.spread(result.biomass).cv.shape
        ((50, 10), (10,))
    """

    fit: Fit
    method: str
    seed: int | None
    scope: Text
    log_indices: Floats
    converged: Flags
    failures: Mapping[int, Text]
    objective: Floats
    terminal_F: Floats
    q: Floats
    total_N: Floats
    biomass: Floats
    ssb: Floats
    recruitment: Floats
    mean_F: Floats
    last_N: Floats
    last_F: Floats
    next_N: Floats
    warnings: tuple[Text, ...]

    @property
    def replicates(self) -> int:
        return len(self.converged)

    def spread(self, values: Floats, level: float | None = None) -> Spread:
        """Summarise any array with a row for each replicate, such as `self.biomass`."""
        level = self.fit.settings.interval if level is None else level
        return spread_of(values[self.converged], level)


@dataclass(frozen=True, eq=False, kw_only=True)
class Retrospective:
    """The fit repeated without its last years.

    Attributes:
        fit: The fit to all years.
        peels: The fit without 1, 2, ... years; None where it failed, which `warnings` explains.
        differences: (peel - full) / full in each peel's last year, (peels,), under the keys "N",
            "biomass", "ssb", "recruitment" and "F".
        rho: Mohn's rho, the mean of those. NaN where the stock lacks the quantity.
        warnings: Each a `Text`.

    Source:
        docs/methods.md, under Diagnostics.

    Example:
        >>> result = xlvpa.retrospective(xlvpa.fit(*xlvpa.read("workbooks/takabe.xlsx")), 4)
        >>> [int(peel.years[-1]) for peel in result.peels], round(result.rho["biomass"], 2)
        ([2002, 2001, 2000, 1999], -0.11)
    """

    fit: Fit
    peels: tuple[Fit | None, ...]
    differences: Mapping[str, Floats]
    rho: Mapping[str, float]
    warnings: tuple[Text, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """A fit, with the bootstrap and retrospective that its settings asked for.

    Attributes:
        fit: The `Fit`.
        settings: As asked for, with the seed that was drawn. They repeat the run exactly.
        bootstrap: A `Bootstrap`, or None.
        retrospective: A `Retrospective`, or None.
        file_warnings: What reading the input and writing the result had to say.
        warnings: Those, and the warnings of every part.
        as_used: The settings with the ridge, the replicates and the peels that were really used.

    Example:
        >>> result = xlvpa.assess(*xlvpa.read("workbooks/takabe.xlsx", peels=2))
        >>> result.bootstrap, len(result.retrospective.peels)
        (None, 2)
    """

    fit: Fit
    settings: Settings
    bootstrap: Bootstrap | None = None
    retrospective: Retrospective | None = None
    file_warnings: tuple[Text, ...] = ()

    @property
    def warnings(self) -> tuple[Text, ...]:
        parts = (self.fit, self.bootstrap, self.retrospective)
        own = (warning for part in parts if part is not None for warning in part.warnings)
        return (*self.file_warnings, *own)

    @property
    def as_used(self) -> Settings:
        return replace(
            self.fit.settings,
            seed=self.settings.seed,
            replicates=self.bootstrap.replicates if self.bootstrap else 0,
            peels=len(self.retrospective.peels) if self.retrospective else self.settings.peels,
        )
