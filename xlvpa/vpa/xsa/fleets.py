"""XSA's view of the indices: each is one age of a fleet, and has a season and a taper."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.xsa_options import XSA_OPTIONS

#: The fewest values that give a constant catchability, and a power model.
FEWEST_VALUES, FEWEST_FOR_POWER = 2, 5


@dataclass(frozen=True)
class Controls:
    """The settings `xsa.KEY`, with None for a word such as "none"."""

    plateau_age: int
    last_power_age: int | None
    min_se: float
    f_shrink_se: float | None
    f_shrink_years: int
    f_shrink_ages: int
    p_shrink: bool
    taper_years: int
    taper_power: float
    passes: int | None


def with_defaults(settings: Settings) -> dict[str, Any]:
    return {o.key.removeprefix("xsa."): o.default for o in XSA_OPTIONS} | dict(settings.xsa)


def fleet_names(indices: Sequence[Index]) -> list[str]:
    """Each index's name without its age: "Survey age 3" and "Survey 3歳" are of "Survey".

    Those with no name are numbered, and the next fleet begins where the age does not rise.
    """
    names, count, before = [], 0, np.inf
    for position, index in enumerate(indices, start=1):
        age = index.ages[0] if index.ages else 0
        of_age = rf"[\s_,:(-]*(age[\s_]*)?(?<!\d){age}\s*([歳才]魚?)?\)?$"
        name = re.sub(of_age, "", unicodedata.normalize("NFKC", index.name), flags=re.IGNORECASE)
        if not name or index.name == str(position):
            count, before = count + (age <= before), age
            name = str(count)
        names.append(name)
    return names


def season_of(index: Index) -> tuple[float, float]:
    if index.season:
        return index.season
    return (0.0, 1.0) if isinstance(index.timing, str) else (index.timing or 0.0,) * 2


def log_share_alive(Z: Floats, start: Floats, length: Floats) -> Floats:
    """ln of the mean number alive in a season, over that on 1 January."""
    span = length * -Z - 1e-100
    return np.log(np.expm1(span) / span) - start * Z


class Fleets:
    """Arrays are by index, or by index and year of the catch. Ages are rows of the table."""

    def __init__(self, stock: Stock, settings: Settings) -> None:
        given = {k: None if isinstance(x, str) else x for k, x in with_defaults(settings).items()}
        self.controls = controls = Controls(**given)  # type: ignore[arg-type]
        indices, years = stock.indices, stock.catch_years
        #: How many ages there are below the plus group.
        self.true_ages = len(stock.ages) - (settings.plus_group != "none")
        self.plateau = min(controls.plateau_age - stock.first_age, self.true_ages - 1)
        last_power = controls.last_power_age
        self.power_ages = 0 if last_power is None else max(last_power - stock.first_age + 1, 0)

        self.names = fleet_names(indices)
        ages = [index.ages[0] if index.ages else stock.first_age for index in indices]
        self.age = np.array(ages, dtype=int) - stock.first_age
        self.start, end = np.reshape([season_of(index) for index in indices], (-1, 2)).T
        self.length = end - self.start
        self.prior = np.array([index.weight for index in indices])
        self.log_observed = np.reshape([i.log_values[:years] for i in indices], (-1, years))

        back = np.minimum(np.arange(years)[::-1] / controls.taper_years, 1)
        power = controls.taper_power
        self.taper = (1 - back**power) ** power * (back < 1)
        wanted = (self.prior > 0) & (self.age < self.true_ages)
        self.used: Flags = ~np.isnan(self.log_observed) & wanted[:, None] & (self.taper > 0)
        self.active = self.used.any(axis=1)
        self.is_power = self.age < self.power_ages
        self.total_taper = self.used @ self.taper
        #: The index that each takes its catchability from; -1 if its fleet has none.
        self.q_from = np.array([self._q_from(row) for row in range(len(indices))], dtype=int)

    def _q_from(self, row: int) -> int:
        if self.age[row] <= self.plateau:
            return row
        others = np.flatnonzero(self.active & (self.age == self.plateau)).tolist()
        return next((n for n in others if self.names[n] == self.names[row]), -1)

    @property
    def rows(self) -> dict[str, list[int]]:
        """The indices that take part, by the name of their fleet."""
        found: dict[str, list[int]] = {}
        for row in np.flatnonzero(self.active).tolist():
            found.setdefault(self.names[row], []).append(row)
        return found

    @property
    def too_short(self) -> Flags:
        """The indices whose error cannot be estimated."""
        fewest = np.where(self.is_power, FEWEST_FOR_POWER, FEWEST_VALUES)
        few = (self.used.sum(axis=1) < fewest) | (self.total_taper <= 1 + self.is_power)
        return self.active & few
