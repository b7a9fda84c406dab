"""Where things are on the macro's `data input` sheet. Fleets, rows and columns count from 1."""

from dataclasses import dataclass

import numpy as np

from xlvpa.core.stock import Index, Stock
from xlvpa.spreadsheet.grid import Area

SHEET = "data input"
FIRST_YEAR, YEARS, M = (4, 2), (4, 4), (4, 6)
FIRST_AGE, AGES = (6, 2), (6, 4)
FLEETS, CPUE_FLEETS = (8, 2), (8, 3)


@dataclass(frozen=True)
class Layout:
    """The sizes stated at the top of the sheet, from which every other address follows."""

    ages: int
    years: int
    fleets: int
    #: How many of the first fleets have a CPUE row. They are the stock's first indices.
    cpue_fleets: int
    #: How many of the first years `from_year` leaves out.
    skipped_years: int = 0

    @staticmethod
    def of(stock: Stock) -> "Layout":
        """The layout that holds this stock, with as many CPUE rows as can express its indices."""
        fleets, ages, years = stock.fleet_catch.shape
        count = 0
        for index, name in zip(stock.indices, stock.fleet_names, strict=False):
            if not _is_cpue_row(index, count + 1, name):
                break
            count += 1
        return Layout(ages, years, fleets, count)

    def columns_of(self, stock: Stock) -> slice:
        """Where the years of the stock are among those of the sheet, counting from 0."""
        return slice(self.skipped_years, self.skipped_years + len(stock.years))

    @property
    def every_fleet(self) -> range:
        return range(1, self.fleets + 1)

    @property
    def with_cpue(self) -> range:
        return self.every_fleet[: self.cpue_fleets]

    @property
    def without_cpue(self) -> range:
        return self.every_fleet[self.cpue_fleets :]

    @property
    def weight(self) -> Area:
        return Area(11, 6, 10 + self.ages, 6)

    def year_row(self, fleet: int) -> int:
        return 10 + (self.ages + 4) * fleet

    def name(self, fleet: int) -> tuple[int, int]:
        return self.year_row(fleet) - 1, 2

    def catch(self, fleet: int) -> Area:
        top = self.year_row(fleet)
        return Area(top + 1, 2, top + self.ages, 1 + self.years)

    def cpue(self, fleet: int) -> Area:
        return self._row(self.year_row(fleet) + self.ages + 1)

    def variance(self, fleet: int) -> Area:
        return self._row(self.year_row(fleet) + self.ages + 2)

    def _row(self, row: int) -> Area:
        return Area(row, 2, row, 1 + self.years)


def _is_cpue_row(index: Index, fleet: int, name: str) -> bool:
    implied = vars(Index((), name=name, logged=True, fleet=fleet))
    described = (key for key in implied if key not in ("values", "variance"))
    has_values = not any(
        x is not None and np.isnan(x).all() for x in (index.values, index.variance)
    )
    return has_values and all(getattr(index, key) == implied[key] for key in described)
