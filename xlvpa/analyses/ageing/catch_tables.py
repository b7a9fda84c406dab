"""Catch at age from samples, as a result and as an edit of `data input`."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.analyses import fleet_rows
from xlvpa.analyses.ageing.counts import WHOLE, Stratum, lowest_plus_age
from xlvpa.analyses.by_age import age_fields
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.outcome import Curve, Field, Figure, Outcome, ResultTable
from xlvpa.analyses.sample_columns import FLEET
from xlvpa.analyses.sample_tables import fields
from xlvpa.core import limits, terms
from xlvpa.core.arrays import Floats, Integers
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, whole
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.page import Page, style_for
from xlvpa.spreadsheet.plot import Plot
from xlvpa.tables.columns import AGE, YEAR
from xlvpa.workbook.inputs.numbers import read_numbers

PLUS_AGE = Option(
    "plus_age",
    whole(0, limits.AGES),
    None,
    Text("This age and older are pooled", "この年齢以上をまとめる"),
)
OPTIONS = (PLUS_AGE, *fleet_rows.OPTIONS)
_SHARES, _CATCH = Text("Age composition", "年齢組成"), Text("Catch at age", "年齢別漁獲尾数")
_MOST_CHARTS = 4


@dataclass(frozen=True)
class Ages:
    """A run of ages, of which the last may be a plus group."""

    first: int
    last: int
    plus: bool

    @staticmethod
    def of(ages: Integers, *plus_ages: int | None) -> "Ages":
        plus_age = lowest_plus_age(*plus_ages)
        last = int(ages.max()) if plus_age is None else plus_age
        return Ages(min(int(ages.min()), last), last, plus_age is not None)

    def __len__(self) -> int:
        return self.last - self.first + 1

    def places(self, ages: Integers) -> Integers:
        return np.minimum(ages, self.last) - self.first

    def count(self, ages: Integers, fish: Floats) -> Floats:
        return np.bincount(self.places(ages), fish, len(self)).astype(float)

    def labels(self) -> list[str]:
        return [*map(str, range(self.first, self.last)), f"{self.last}{'+' * self.plus}"]

    def fields(self, table: Any) -> list[Field]:
        """A field for each age, from rows by age."""
        return age_fields(self.labels(), np.reshape(table, (-1, len(self))).T)


def catch_outcome(
    request: Request,
    ages: Ages,
    at_age: Mapping[Stratum, Floats] | None,
    catch: Mapping[Stratum, Floats] | None,
    *key: ResultTable,
) -> Outcome:
    """`at_age` is the samples' numbers, if there are samples, and `catch` the catch if known."""
    numbers = at_age or catch or {}
    shares = {stratum: own / (own.sum() or np.nan) for stratum, own in numbers.items()}
    tables = [_table("catch", _CATCH, ages, catch)] if catch else []
    tables.append(_table("shares", _SHARES, ages, shares))
    if at_age:
        tables.append(_table("sample", Text("Sampled fish by age", "年齢別の標本数"), ages, at_age))
    pages = [_edit(request, ages, catch)] if fleet_rows.asked(request) else []
    figures = [
        Figure("ages", terms.AGE_RANGE, ages.labels()),
        Figure("strata", Text("Years and fleets", "年・漁業の区分数"), len(numbers)),
    ]
    if catch:
        total = sum(own.sum() for own in catch.values())
        figures.append(Figure("total_catch", Text("Fish caught in all", "総漁獲尾数"), total))
    charts, plots = _charts(ages, catch or shares, _CATCH if catch else _SHARES)
    return Outcome(figures, [*tables, *key, *charts], plots, pages=pages)


def _table(key: str, title: Text, ages: Ages, values: Mapping[Stratum, Floats]) -> ResultTable:
    total = Field("total", Text("Total", "計"), [own.sum() for own in values.values()])
    labels = fields([stratum.cells() for stratum in values], fleet=FLEET.label, year=YEAR.label)
    return ResultTable(
        key, title, [*labels, *ages.fields([*values.values()]), *[total] * (key != "shares")]
    )


def _charts(
    ages: Ages, values: Mapping[Stratum, Floats], title: Text
) -> tuple[list[ResultTable], list[Plot]]:
    """For each fleet, a line for each age over the years; or with one year, bars by age."""
    if len({year for _, year in values}) == 1:
        bars = [
            Field(f"series_{i}", title if s == WHOLE else str(s), own)
            for i, (s, own) in enumerate(values.items(), 1)
        ]
        table = ResultTable("chart", title, [Field("age", AGE.label, ages.labels()), *bars])
        curves = [Curve("chart", "age", bar.key) for bar in bars]
        return [table], [Plot(title, AGE.label, title, curves, kind="column")]
    fleets = list(dict.fromkeys(fleet for fleet, _ in values))
    tables, plots = [], []
    for number, fleet in enumerate(fleets[:_MOST_CHARTS], start=1):
        name = title + (f": {fleet}" if fleet else "")
        key = "catch" if title == _CATCH else "shares"
        if len(fleets) > 1:
            key = f"chart_{number}"
            own = {stratum: row for stratum, row in values.items() if stratum.fleet == fleet}
            tables.append(_table(key, name, ages, own))
        curves = [Curve(key, "year", f"age_{age}") for age in range(ages.first, ages.last + 1)]
        plots.append(Plot(name, YEAR.label, title, curves))
    return tables, plots


def _edit(request: Request, ages: Ages, catch: Mapping[Stratum, Floats] | None) -> Page:
    """Only the years that have a result are replaced."""
    grid, frame = fleet_rows.input_sheet(request)
    inside = {key: own for key, own in (catch or {}).items() if key.year in frame.years}
    if not inside:
        raise InputError.saying(
            f"There is no catch in numbers for any year of '{grid.name}', so nothing can be "
            "put in. Give the years and the landings.",
            f"'{grid.name}' の年に当たる漁獲尾数がないため、書き込めません。"
            "年と水揚げを入力してください。",
        )
    fleets = fleet_rows.match_fleets(request, [*dict.fromkeys(f for f, _ in inside)])
    inside = {key: own for key, own in inside.items() if key.fleet in fleets}
    page, jumps = Page(grid.name, edit=True), []
    for stratum, own in _for_sheet(request, inside, ages).items():
        area, column = frame.layout.catch(fleets[stratum.fleet]), stratum.year - frame.first_year
        page.down(area.top, area.left + column, own, style_for(own, "input"))
        before = np.nansum(read_numbers(grid, area).values[:, column])
        if before > 0 and not before / 10 < own.sum() < before * 10:
            jumps.append(stratum)
    if jumps:
        request.warnings.append(
            Text(
                f"The catch that was replaced differed over tenfold in: {some(jumps)}. Is "
                f"'{grid.name}' in another unit, such as thousands?",
                f"{some(jumps)} は、置き換える前の漁獲尾数と10倍以上違います。"
                f"'{grid.name}' が千尾などの別の単位になっていないか確かめてください。",
            )
        )
    request.warnings.append(fleet_rows.changed([*fleets.values()]))
    return page


def _for_sheet(
    request: Request, catch: Mapping[Stratum, Floats], ages: Ages
) -> dict[Stratum, Floats]:
    """The catch in the sheet's own ages, whose oldest takes all that are older."""
    grid, frame = fleet_rows.input_sheet(request)
    sheet = Ages(frame.first_age, int(frame.ages[-1]), True)
    if ages.plus and ages.last < sheet.last:
        raise InputError.saying(
            f"The samples pool ages {ages.last} and over, but '{grid.name}' goes on to age "
            f"{sheet.last}. Give the older ages apart, or shorten the sheet.",
            f"標本は {ages.last} 歳以上をまとめていますが、'{grid.name}' は {sheet.last} 歳まで"
            "あります。高齢を分けて入力するか、シートの年齢を減らしてください。",
        )
    each = np.arange(ages.first, ages.last + 1)
    kept = each >= sheet.first
    if young := sum(own[~kept].sum() for own in catch.values()):
        request.warnings.append(
            Text(
                f"{young:,.0f} fish are younger than age {sheet.first}, where '{grid.name}' "
                "starts, and are not put in.",
                f"'{grid.name}' の最若齢 {sheet.first} 歳より若い {young:,.0f} 尾は"
                "書き込んでいません。",
            )
        )
    return {stratum: sheet.count(each[kept], own[kept]) for stratum, own in catch.items()}
