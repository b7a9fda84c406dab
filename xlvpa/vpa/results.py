"""What the engine hands back. Tables have ages down and years across."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text

#: Called with the work done so far and the work in all.
Progress = Callable[[int, int], None]


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit:
    """One VPA. Its tables cover the years with a catch, and hold NaN above a younger plus group.

    The year after the last catch is in `next_N`, whether or not it has indices.
    """

    #: The stock as fitted, with the `index` settings applied to its indices.
    stock: Stock
    #: The settings as used, with the weight that `ridge = auto` chose.
    settings: Settings
    N: Floats
    F: Floats
    #: Survivors by age. The youngest age is `next_recruitment`, or NaN.
    next_N: Floats
    #: The unknowns: one F, or one for each age with `last_year = all`.
    terminal_F: Floats
    #: Approximate standard error of the log of each unknown; NaN if not tuned.
    terminal_se: Floats
    #: For each index; sigma is the root of its mean squared residual. NaN if it took no part.
    q: Floats
    b: Floats
    sigma: Floats
    #: Log of each index as the model predicts it, for each of `stock.years`.
    log_fitted: Floats
    #: NaN if there is no index.
    objective: float
    converged: bool
    warnings: tuple[Text, ...]
    #: The share by which the ridge moved last year's spawning biomass (else biomass, else numbers).
    #: 0 without a ridge, and NaN if there is no unpenalised value to compare with.
    ridge_effect: float = 0.0
    #: Whether there is no estimate without the ridge.
    needs_ridge: bool = False
    #: Above 1, the root of an untuned VPA may be far too low an F, or too high. NaN if no root.
    low_root_score: float = np.nan
    high_root_score: float = np.nan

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
        return self.stock.catch[:, : self.N.shape[1]]

    @property
    def M(self) -> Floats:
        return self.stock.M[:, : self.N.shape[1]]

    @property
    def weight(self) -> Floats:
        """Stock weight; all NaN if the stock has none."""
        return self._or_nan(self.stock.weight)[:, : self.N.shape[1]]

    @property
    def catch_weight(self) -> Floats:
        """Catch weight, or the stock weight if there is none."""
        given = self.stock.catch_weight
        return self.weight if given is None else given[:, : self.N.shape[1]]

    @property
    def maturity(self) -> Floats:
        """All NaN if the stock has none."""
        return self._or_nan(self.stock.maturity)[:, : self.N.shape[1]]

    @property
    def next_weight(self) -> Floats:
        return self._or_nan(self.stock.weight)[:, -1]

    @property
    def fleet_F(self) -> Floats:
        """F by fleet, age and year, shared out as the catch is."""
        catch = self.stock.fleet_catch[:, :, : self.N.shape[1]]
        return self.F * catch / np.where(self.catch > 0, self.catch, 1)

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
    def ssb(self) -> Floats:
        """Spawning biomass at the start of each year; NaN without weights and maturity."""
        return self._total(self.weight * self.maturity)

    @property
    def mean_F(self) -> Floats:
        """The plain mean over ages, by year."""
        return np.nanmean(self.F, axis=0)

    @property
    def log_observed(self) -> Floats:
        logs = [index.log_values for index in self.stock.indices]
        return np.reshape(logs, self.log_fitted.shape)

    @property
    def residuals(self) -> Floats:
        """Observed minus fitted log, by index and year."""
        return self.log_observed - self.log_fitted

    def _total(self, per_fish: Floats | float) -> Floats:
        return (np.nan_to_num(self.N) * per_fish).sum(axis=0)

    def _or_nan(self, table: Floats | None) -> Floats:
        return np.full(self.stock.catch.shape, np.nan) if table is None else table


@dataclass(frozen=True, eq=False)
class Spread:
    """A quantity summarised over the replicates that converged."""

    mean: Floats
    se: Floats
    cv: Floats
    lower: Floats
    median: Floats
    upper: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Bootstrap:
    """Refits to replicate data. Every array has a row for each replicate, NaN if it failed."""

    fit: Fit
    #: `parametric`, `residual` or `macro`; `given` if the indices were not drawn here.
    method: str
    seed: int | None
    #: What the intervals include and leave out, to be shown beside them.
    scope: Text
    #: The log indices that were refitted, by replicate, index and each of `stock.years`.
    log_indices: Floats
    converged: Flags
    #: Why replicates failed, by their position from 0.
    failures: Mapping[int, Text]
    objective: Floats
    terminal_F: Floats
    q: Floats
    #: By replicate and year.
    total_N: Floats
    biomass: Floats
    ssb: Floats
    recruitment: Floats
    mean_F: Floats
    #: By replicate and age.
    last_N: Floats
    last_F: Floats
    next_N: Floats
    warnings: tuple[Text, ...]

    @property
    def replicates(self) -> int:
        return len(self.converged)

    def spread(self, values: Floats, level: float | None = None) -> Spread:
        """Summarise any array with a row for each replicate, such as `self.biomass`."""
        kept = values[self.converged]
        tail = (1 - (self.fit.settings.interval if level is None else level)) / 2
        mean = kept.mean(axis=0)
        se = kept.std(axis=0, ddof=1) if len(kept) > 1 else mean * np.nan
        lower, median, upper = np.quantile(kept, [tail, 0.5, 1 - tail], axis=0)
        return Spread(mean, se, se / np.where(mean == 0, np.nan, mean), lower, median, upper)


@dataclass(frozen=True, eq=False, kw_only=True)
class Retrospective:
    """The fit repeated without its last years."""

    fit: Fit
    #: The fit without 1, 2, ... years; None where it failed, which `warnings` explains.
    peels: tuple[Fit | None, ...]
    #: (peel - full) / full in each peel's last year, for N, biomass, ssb, recruitment and F.
    differences: Mapping[str, Floats]
    #: Mohn's rho, the mean of those. NaN where the stock lacks the quantity.
    rho: Mapping[str, float]
    warnings: tuple[Text, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Assessment:
    """A fit, with the bootstrap and retrospective that its settings asked for."""

    fit: Fit
    #: The settings as asked for, with the seed that was drawn. They repeat the run exactly.
    settings: Settings
    bootstrap: Bootstrap | None = None
    retrospective: Retrospective | None = None
    #: What reading the input and writing the result had to say, where files were involved.
    file_warnings: tuple[Text, ...] = ()

    @property
    def warnings(self) -> tuple[Text, ...]:
        parts = (self.fit, self.bootstrap, self.retrospective)
        own = (warning for part in parts if part is not None for warning in part.warnings)
        return (*self.file_warnings, *own)
