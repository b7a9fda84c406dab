"""What another program's files hold, before it is known to be enough for a VPA."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import Problem, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.stock import FEWEST_YEARS, Index, Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Value
from xlvpa.tables.matching import spans
from xlvpa.tables.typed import is_missing

#: What stands for a missing value in a table that cannot be negative.
_MISSING_CODES = (-1, -9, -99, -999, -9999)


@dataclass(eq=False)
class DataSet:
    """Tables by age and year. NaN fills the years that are missing or that settings leave out."""

    catch: Floats
    first_year: int
    first_age: int
    #: What to tell a user who gives no M, if the files have none.
    how_to_give_m: Text
    #: Those of `M`, `weight`, `catch_weight` and `maturity` that the files give.
    tables: dict[str, Floats] = field(default_factory=dict)
    indices: Sequence[Index] = ()
    #: Shaped like the catch, which it splits into two fleets.
    first_fleet_share: Floats | None = None
    #: By the name of a file, the years in use that it marks as missing.
    missing: dict[str, set[int]] = field(default_factory=dict)
    #: The settings that come with the data.
    keys: Mapping[str, Any] = field(default_factory=dict)
    warnings: list[Text] = field(default_factory=list)
    #: As Lowestoft files do, which leave the plus group to the program.
    lists_every_age: bool = False

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self.catch.shape[1])

    @property
    def has_later_index(self) -> bool:
        """Whether an index goes on for a year after the catch."""
        return any(len(index.values) > len(self.years) for index in self.indices)

    def mark_missing(self, name: str, years: Iterable[int]) -> None:
        if gaps := set(years).intersection(self.years):
            self.missing.setdefault(name, set()).update(gaps)

    def replace_m(self, name: str) -> None:
        """The setting M makes up for a file of M that is not sound."""
        self.tables.pop("M", None)
        en = f"{name} has gaps or faults. The setting M is used in its place."
        ja = f"{name} には欠測か誤りがあります。代わりに設定の M を使います。"
        self.warnings.append(Text(en, ja))

    def lacks_m(self, settings: Settings) -> bool:
        return "M" not in self.tables and settings.M is None

    def stock(self, settings: Settings) -> Stock:
        """The years that the settings use. Raises InputError if they lack something."""
        problems = Problems()
        if self.lacks_m(settings):
            problems.add(self.how_to_give_m)
        for name, years in self.missing.items():
            fault = Text(
                f"{name} marks values of {spans(years)} as missing (-1 or NA), and a VPA cannot "
                "skip a year. ",
                f"{name} の {spans(years)}年に欠測（-1 または NA）があります。"
                "VPA は年を飛ばせません。",
            )
            problems.add(Problem(fault + self._without_gaps(settings), name))
        problems.raise_any()
        arguments: dict[str, Any] = {"indices": self.indices, **self.tables}
        arguments |= {"from_year": settings.from_year, "to_year": settings.to_year}
        catch, share = self.catch, self.first_fleet_share
        if share is not None:
            catch = np.array([catch * share, catch - catch * share])
        return Stock(catch, first_year=self.first_year, first_age=self.first_age, **arguments)

    def _without_gaps(self, settings: Settings) -> Text:
        """The settings that keep the latest run of whole years that is long enough to fit."""
        gaps = {year for years in self.missing.values() for year in years}
        used = list(filter(settings.uses_year, self.years))
        runs = [list(run) for is_gap, run in groupby(used, gaps.__contains__) if not is_gap]
        enough = settings.back_years + 1
        run = max(reversed(runs), key=lambda run: min(len(run), enough), default=[])
        if len(run) < FEWEST_YEARS:
            return Text("Fill in the values.", "値を入力してください。")
        ends = {"from_year": run[0]} if run[0] > used[0] else {}
        ends |= {"to_year": run[-1]} if run[-1] < used[-1] else {}
        flags = " ".join(f"--set {key}={year}" for key, year in ends.items())
        return Text(
            f"Fill in the values, or use {spans(run)} alone with {flags}",
            f"値を入力するか、{flags} で {spans(run)}年だけを使ってください。",
        )


def is_marked_missing(value: Value) -> bool:
    return is_missing(value) or value in _MISSING_CODES
