"""Choosing the M, weights, maturity and indices that belong to one catch table."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from xlvpa.convert.search import indices, number_checks
from xlvpa.convert.search import vocabulary as words
from xlvpa.convert.search.axes import SHORTEST_RUN
from xlvpa.convert.search.sources import BIOLOGY, Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area

_SAME_M = 0.02
_MOST_FLEETS = 12


@dataclass(frozen=True, eq=False)
class Taken:
    """A source's values over the catch's ages and years, shaped as `Source.keys` is."""

    source: Source
    values: Floats


@dataclass(eq=False)
class FoundStock:
    """All that a workbook plainly says of one catch table."""

    catch: AgeYearTable
    plus: bool
    biology: dict[Kind, Taken] = field(default_factory=dict)
    indices: list[Taken] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)


def extract(
    catch: AgeYearTable,
    catches: Sequence[AgeYearTable],
    tables: Sequence[AgeYearTable],
    sources: Sequence[Source],
) -> FoundStock:
    """`catches` are all the catch tables of the workbook, which may be of different stocks."""
    twins = [t for t in tables if t.sheet is catch.sheet and t.ages == catch.ages]
    found = FoundStock(catch, catch.plus or any(t.plus for t in twins), notes=list(catch.notes))
    # A sheet with a catch table of its own keeps its values to itself.
    occupied = {other.sheet for other in catches} - {catch.sheet}
    sources = [source for source in sources if source.sheet not in occupied]
    neighbours = [other for other in catches if other.sheet is catch.sheet]
    implied = _implied_m(catch, tables)
    for kind in BIOLOGY:
        fitting = [s for s in sources if s.kind is kind and _covers(s, catch)]
        _take_biology(found, kind, fitting, neighbours, implied)
    _compare_m(found, implied)
    _take_indices(found, [source for source in sources if source.kind is Kind.INDEX], neighbours)
    found.notes += _later_years(found) + _fleet_notes(catch, neighbours)
    return found


def _covers(source: Source, catch: AgeYearTable) -> bool:
    shared_years = len(source.years.intersection(catch.years))
    has_ages = not source.ages or source.ages.issuperset(catch.ages)
    return has_ages and (not source.years or shared_years >= len(catch.years) / 2)


def _implied_m(
    catch: AgeYearTable, tables: Sequence[AgeYearTable]
) -> tuple[AgeYearTable, Floats] | None:
    for table in sorted(tables, key=lambda table: table.sheet is not catch.sheet):
        same_fish = table.kind is Kind.NUMBERS and table.ages[0] == catch.ages[0]
        if same_fish and (M := number_checks.implied_m(table, catch)) is not None:
            return table, M
    return None


def _agrees(M: Floats, implied: Floats) -> bool:
    by_age = np.ma.median(np.ma.masked_invalid(M), axis=1)[: len(implied)]
    return bool(np.ma.allclose(by_age, implied, atol=_SAME_M, rtol=0.05))


def _take_biology(
    found: FoundStock,
    kind: Kind,
    sources: list[Source],
    neighbours: Sequence[AgeYearTable],
    implied: tuple[AgeYearTable, Floats] | None,
) -> None:
    catch, name = found.catch, kind.value
    offered = [Taken(source, source.at(catch.ages, catch.years)) for source in sources]
    borne_out = [t for t in offered if kind is Kind.M and implied and _agrees(t.values, implied[1])]
    # What a forecast assumes need not have held in the past.
    past = [t for t in offered if not t.source.sheet.is_forecast or t.source.sheet is catch.sheet]
    own = [t for t in past if t.source.sheet is catch.sheet]
    beside = [t for t in own if _nearest(t.source, neighbours) is catch]
    choices = _distinct(beside or own or past or borne_out)
    if len(choices) > 1:
        detailed = [t for t in choices if t.source.years and kind is not Kind.M]
        choices = [t for t in choices if t in borne_out] or detailed or choices
    if len(choices) == 1:
        found.biology[kind] = _as_proportion(choices[0], found.notes)
    elif offered:
        listed = ", ".join(taken.source.reference for taken in choices or offered)
        why = (
            Text("they differ", "値が食い違う")
            if choices
            else Text("they are for a forecast", "将来予測用の値である")
        )
        found.notes.append(
            Text(
                f"The values of {name.en} in {listed} were not taken, since {why.en}.",
                f"{listed} の{name.ja}は、{why.ja}ため使いませんでした。",
            )
        )


def _distinct(offered: list[Taken]) -> list[Taken]:
    kept: list[Taken] = []
    for taken in offered:
        if not any(np.allclose(taken.values, k.values, atol=0, equal_nan=True) for k in kept):
            kept.append(taken)
    return kept


def _nearest(source: Source, catches: Sequence[AgeYearTable]) -> AgeYearTable:
    def gap(area: Area, other: Area) -> int:
        rows = max(area.top - other.bottom, other.top - area.bottom, 0)
        return rows + max(area.left - other.right, other.left - area.right, 0)

    return min(catches, key=lambda catch: gap(catch.data, source.area))


def _as_proportion(taken: Taken, notes: list[Text]) -> Taken:
    source = taken.source
    in_percent = any(mark in words.plain(source.description) for mark in ("%", "percent"))
    if source.kind is not Kind.MATURITY or not in_percent or not (taken.values > 1).any():
        return taken
    notes.append(
        Text(
            f"The maturity in {source.reference} is in percent, and was divided by 100.",
            f"{source.reference} の成熟率は % 表示なので、100 で割りました。",
        )
    )
    return Taken(source, taken.values / 100)


def _compare_m(found: FoundStock, implied: tuple[AgeYearTable, Floats] | None) -> None:
    taken = found.biology.get(Kind.M)
    if implied is None or (taken and _agrees(taken.values, implied[1])):
        return
    where = implied[0].reference
    values = ", ".join(dict.fromkeys(f"{M:.2f}" for M in implied[1]))
    found.notes.append(
        Text(
            f"The stock numbers in {where} look as if they were computed with M = {values}.",
            f"{where} の資源尾数は、M = {values} で計算されたもののようです。",
        )
    )


def _take_indices(
    found: FoundStock, sources: list[Source], neighbours: Sequence[AgeYearTable]
) -> None:
    catch = found.catch
    own = [source for source in sources if source.sheet is catch.sheet]
    # Where each catch table of a sheet has its own indices, they are not pooled.
    if own and {_nearest(source, neighbours) for source in own} == set(neighbours):
        sources = [s for s in sources if s not in own or _nearest(s, neighbours) is catch]
    offered = [Taken(source, source.at((), catch.years)) for source in sources]
    offered = [t for t in offered if np.isfinite(t.values).sum() >= SHORTEST_RUN]
    offered = [t for t in offered if t.source in own or not t.source.sheet.is_forecast]
    some_for_tuning = any(indices.is_for_tuning(taken.source) for taken in offered)
    offered.sort(key=lambda t: (not indices.is_for_tuning(t.source), t.source not in own))
    for taken in _distinct(offered):
        source, values = taken.source, taken.values
        if indices.log_base(source) and any(_is_log_of(values, other.values) for other in offered):
            continue
        if source.covers and not catch.ages[0] <= source.covers[0] <= catch.ages[-1]:
            why = Text("its ages are not in the catch", "対象年齢が漁獲尾数の表にない")
        elif some_for_tuning and not indices.is_for_tuning(source):
            why = Text(
                "others are labelled as those for tuning", "チューニング用の指標値が別にある"
            )
        elif indices.log_base(source) == "?":
            why = Text("the base of its logarithm is not stated", "対数の底が分からない")
        else:
            found.indices.append(_without_zeros(taken, found.notes))
            continue
        found.notes.append(
            Text(
                f"The index in {source.reference} was not taken, since {why.en}.",
                f"{source.reference} の指標値は、{why.ja}ため使いませんでした。",
            )
        )


def _is_log_of(logs: Floats, values: Floats) -> bool:
    logged = np.log(np.where(values > 0, values, np.nan))
    return any(
        np.allclose(logs * base, logged, atol=0.02, equal_nan=True) for base in (1, np.log(10))
    )


def _later_years(found: FoundStock) -> list[Text]:
    year = found.catch.years[-1] + 1
    if not any(np.isfinite(taken.source.at((), [year])).any() for taken in found.indices):
        return []
    return [
        Text(
            f"The index values of {year} were left out, since that year has no catch.",
            f"{year}年は漁獲尾数がないため、その年の指標値は除きました。",
        )
    ]


def _without_zeros(taken: Taken, notes: list[Text]) -> Taken:
    if indices.log_base(taken.source) or not (taken.values <= 0).any():
        return taken
    where = taken.source.reference
    notes.append(
        Text(
            f"Values of 0 or less in the index {where} have no logarithm, and were left empty.",
            f"{where} の指標値のうち 0 以下の値は、対数をとれないため空欄にしました。",
        )
    )
    return Taken(taken.source, np.where(taken.values > 0, taken.values, np.nan))


def _fleet_notes(catch: AgeYearTable, neighbours: Sequence[AgeYearTable]) -> list[Text]:
    alike = [t for t in neighbours if t.ages == catch.ages and set(t.years) & set(catch.years)]
    if len(alike) < 2:
        return []
    for total in alike if len(alike) <= _MOST_FLEETS else ():
        if number_checks.add_up([table for table in alike if table is not total], total):
            where = total.reference
            part = Text(
                f"This is only a part of the total catch in {where}. A VPA needs the total.",
                f"この表は {where} の総漁獲尾数の一部です。VPA には総漁獲尾数を使ってください。",
            )
            return [] if total is catch else [part]
    return [
        Text(
            "The sheet has other catch tables with these ages. If they are fleets that fish one "
            "stock, a VPA needs them all in one workbook.",
            "同じ年齢の漁獲尾数の表がこのシートにほかにもあります。同じ資源を獲る漁業ごとの表で"
            "あれば、VPA には全部を1つのブックにまとめる必要があります。",
        )
    ]
