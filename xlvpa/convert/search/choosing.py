"""Choosing the M, weights, maturity and indices that belong to one catch table."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from xlvpa.convert.search import indices, number_checks
from xlvpa.convert.search.axes import SHORTEST_RUN
from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.sources import BIOLOGY, Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.unused import Block
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.arrays import Floats
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area
from xlvpa.tables.words import plain

_SAME_M = 0.02
_MOST_FLEETS = 12


@dataclass(eq=False)
class FoundStock:
    """One catch table, and what the workbook gives to go with it."""

    catch: AgeYearTable
    plus: bool
    #: The catch tables of its sheet, itself among them.
    neighbours: list[AgeYearTable]
    #: These and the indices have their values at the catch's ages and years.
    biology: dict[Kind, Source] = field(default_factory=dict)
    indices: list[Source] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    #: The N that the workbook computed from this catch or, failing that, what may be its F.
    old_results: AgeYearTable | None = None
    #: The M by age that this N implies, if it is a VPA.
    implied_M: Floats | None = None
    #: The sources that a note says were not taken.
    explained: list[Source] = field(default_factory=list)
    #: The numbers of the workbook that were not taken.
    unused: list[Block] = field(default_factory=list)
    #: The name of the stock, and the sheet and title that give it.
    name: tuple[str, Sheet, Title] | None = None

    @property
    def sources(self) -> list[Source]:
        return [*self.biology.values(), *self.indices]

    def nearest_catch(self, area: Area) -> AgeYearTable:
        def gap(catch: AgeYearTable) -> int:
            rows = max(catch.data.top - area.bottom, area.top - catch.data.bottom, 0)
            return rows + max(catch.data.left - area.right, area.left - catch.data.right, 0)

        return min(self.neighbours, key=gap)

    def note(self, en: str, ja: str) -> None:
        self.notes.append(Text(en, ja))

    def leave(self, sources: Sequence[Source], why: Text) -> None:
        self.explained += sources
        name, listed = sources[0].kind.value, ", ".join(source.reference for source in sources)
        if sources[0].doubt is indices.BY_SEASON:
            cells = (cell for source in sources for cell in source.cells.values())
            listed = sources[0].sheet.reference(Area.around(cells))
        en = f"The values of {name.en} in {listed} were not taken, since {why.en}."
        self.note(en, f"{listed} の{name.ja}は、{why.ja}ため使いませんでした。")


def choose(
    catch: AgeYearTable, tables: Sequence[AgeYearTable], sources: Sequence[Source]
) -> FoundStock:
    """`tables` are all those of the workbook, whose catches may be of different stocks."""
    plus = any(t.plus for t in tables if t.sheet is catch.sheet and t.ages == catch.ages)
    catches = [table for table in tables if table.kind is Kind.CATCH]
    neighbours = [other for other in catches if other.sheet is catch.sheet]
    found = FoundStock(catch, plus, neighbours, notes=list(catch.notes))
    # The values on a sheet with another catch table belong to that table.
    occupied = {other.sheet for other in catches} - {catch.sheet}
    sources = [source for source in sources if source.sheet not in occupied]
    _find_old_results(found, [table for table in tables if table.sheet not in occupied])
    for kind in BIOLOGY:
        if usable := _plain_ones(found, [source for source in sources if source.kind is kind]):
            _take_biology(found, [source.at(catch.ages, catch.years) for source in usable])
    _compare_m(found)
    _take_indices(found, [source for source in sources if source.kind is Kind.INDEX])
    _look_for_fleets(found)
    return found


def _doubt(source: Source, catch: AgeYearTable) -> Text | None:
    fits = source.ages.issuperset if source.ages_stated else source.ages.issubset
    if source.ages and not (fits(catch.ages) and source.ages.issuperset(catch.ages)):
        return Text("their ages are not those of the catch", "年齢が漁獲尾数の表と合わない")
    if source.years and len(source.years.intersection(catch.years)) < len(catch.years) / 2:
        return Text("they lack most years of the catch", "漁獲尾数の表の年の大半がない")
    return source.doubt


def _find_old_results(found: FoundStock, tables: list[AgeYearTable]) -> None:
    catch = found.catch
    alike = [t for t in tables if t.ages[0] == catch.ages[0] and t.kind in (Kind.NUMBERS, Kind.F)]
    alike.sort(key=lambda table: (table.kind is Kind.F, table.sheet is not catch.sheet))
    for table in (table for table in alike if table.kind is Kind.NUMBERS):
        if (M := number_checks.implied_m(table, catch)) is not None:
            found.old_results, found.implied_M = table, M
            return
    # Another model, or data that were edited since, can hide the arithmetic of a VPA.
    for table in alike:
        covers = len(set(table.years) & set(catch.years)) >= len(catch.years) / 2
        is_own = table.sheet is not catch.sheet or found.nearest_catch(table.data) is catch
        if covers and is_own and not table.sheet.is_forecast:
            found.old_results = table
            return


def _agrees(M: Source | None, implied: Floats | None) -> bool:
    if M is None or implied is None:
        return False
    by_age = np.ma.median(np.ma.masked_invalid(M.values), axis=1)[: len(implied)]
    return bool(np.ma.allclose(by_age, implied, atol=_SAME_M, rtol=0.05))


def _plain_ones(found: FoundStock, labelled: list[Source]) -> list[Source]:
    """Those with no doubt about them. If there are none, the others are named."""
    doubts = {source: doubt for source in labelled if (doubt := _doubt(source, found.catch))}
    # An M for some ages is named even beside one for all.
    if len(doubts) == len(labelled) or any(len(source.cells) == 1 for source in doubts):
        for source, doubt in doubts.items():
            found.leave([source], doubt)
    return [source for source in labelled if source not in doubts]


def _take_biology(found: FoundStock, sources: list[Source]) -> None:
    kind = sources[0].kind
    borne_out = [one for one in sources if kind is Kind.M and _agrees(one, found.implied_M)]
    choices = _distinct(_closest(found, sources) or borne_out)
    by_year = [source for source in choices if source.years and kind is not Kind.M]
    choices = [source for source in choices if source in borne_out] or by_year or choices
    if len(choices) == 1:
        found.biology[kind] = _as_proportion(found, choices[0])
    elif choices:
        found.leave(choices, Text("they differ", "値が食い違う"))
    else:
        found.leave(sources, Text("they are for a forecast", "将来予測用の値である"))


def _closest(found: FoundStock, sources: list[Source]) -> list[Source]:
    """Those beside the catch, or else on its sheet, or else on any sheet but a forecast's."""
    own = [source for source in sources if source.sheet is found.catch.sheet]
    beside = [source for source in own if found.nearest_catch(source.area) is found.catch]
    return beside or own or [source for source in sources if not source.sheet.is_forecast]


def _distinct(offered: list[Source]) -> list[Source]:
    kept: list[Source] = []
    for source in offered:
        if not any(np.allclose(source.values, k.values, atol=0, equal_nan=True) for k in kept):
            kept.append(source)
    return kept


def _as_proportion(found: FoundStock, source: Source) -> Source:
    in_percent = any(mark in plain(source.description) for mark in ("%", "percent"))
    in_percent = in_percent or np.nanmax(source.values, initial=0) == 100
    if source.kind is not Kind.MATURITY or not in_percent or not (source.values > 1).any():
        return source
    en = f"The maturity in {source.reference} is in percent, and was divided by 100."
    found.note(en, f"{source.reference} の成熟率は % 表示なので、100 で割りました。")
    return replace(source, values=source.values / 100)


def _compare_m(found: FoundStock) -> None:
    implied, old = found.implied_M, found.old_results
    if implied is None or old is None or _agrees(found.biology.get(Kind.M), implied):
        return
    where, values = old.reference, ", ".join(dict.fromkeys(f"{M:.2f}" for M in implied))
    en = f"The stock numbers in {where} look as if they were computed with M = {values}."
    found.note(en, f"{where} の資源尾数は、M = {values} で計算されたもののようです。")


def _offered_indices(found: FoundStock, sources: list[Source]) -> list[Source]:
    """Those for tuning first, then those of the catch's own sheet."""
    catch = found.catch
    owners = {s: found.nearest_catch(s.area) for s in sources if s.sheet is catch.sheet}
    # Where each catch table of a sheet has its own indices, they are not pooled.
    if set(owners.values()) == set(found.neighbours):
        sources = [source for source in sources if owners.get(source, catch) is catch]
    sources = [source for source in sources if source in owners or not source.sheet.is_forecast]
    sources.sort(key=lambda source: (not indices.is_for_tuning(source), source not in owners))
    offered = (one.at((), catch.years) for one in sources if one.doubt is not indices.BY_SEASON)
    return _distinct([one for one in offered if np.isfinite(one.values).sum() >= SHORTEST_RUN])


def _take_indices(found: FoundStock, sources: list[Source]) -> None:
    catch, offered = found.catch, _offered_indices(found, sources)
    for source in offered:
        if indices.log_base(source) and any(_is_log_of(source, other) for other in offered):
            continue
        if source.covers and source.covers[0] not in catch.ages:
            why = Text("their ages are not in the catch", "対象年齢が漁獲尾数の表にない")
        elif indices.is_for_tuning(offered[0]) and not indices.is_for_tuning(source):
            why = Text("others are labelled for tuning", "チューニング用の指標値が別にある")
        elif indices.log_base(source) == "?":
            why = Text("the base of their logarithm is not stated", "対数の底が分からない")
        else:
            found.indices.append(_without_zeros(found, source))
            continue
        found.leave([source], why)
    seasonal = (source for source in sources if source.doubt is indices.BY_SEASON)
    for _, block in groupby(seasonal, key=lambda source: source.sheet):
        found.leave(list(block), indices.BY_SEASON)
    year = catch.years[-1] + 1
    if any(np.isfinite(source.at((), [year]).values).any() for source in found.indices):
        en = f"The index values of {year} were left out, since that year has no catch."
        found.note(en, f"{year}年は漁獲尾数がないため、その年の指標値は除きました。")


def _is_log_of(logs: Source, other: Source) -> bool:
    logged = np.log(np.where(other.values > 0, other.values, np.nan))
    natural = (logs.values, logs.values * np.log(10))
    return any(np.allclose(values, logged, atol=0.02, equal_nan=True) for values in natural)


def _without_zeros(found: FoundStock, index: Source) -> Source:
    if indices.log_base(index) or not (index.values <= 0).any():
        return index
    where = index.reference
    en = f"Values of 0 or less in the index {where} have no logarithm, and were left empty."
    found.note(en, f"{where} の指標値のうち 0 以下の値は、対数をとれないため空欄にしました。")
    return replace(index, values=np.where(index.values > 0, index.values, np.nan))


def _look_for_fleets(found: FoundStock) -> None:
    catch = found.catch
    alike = [t for t in found.neighbours if t.ages == catch.ages and {*t.years} & {*catch.years}]
    total = number_checks.total_among(alike) if len(alike) <= _MOST_FLEETS else None
    if total and total is not catch:
        where = total.reference
        found.note(
            f"This is only a part of the total catch in {where}. A VPA needs the total.",
            f"この表は {where} の総漁獲尾数の一部です。VPA には総漁獲尾数を使ってください。",
        )
    elif not total and len(alike) > 1:
        found.note(
            "The sheet has other catch tables with these ages. If they are fleets that fish one "
            "stock, a VPA needs them all in one workbook.",
            "同じ年齢の漁獲尾数の表がこのシートにほかにもあります。同じ資源を獲る漁業ごとの表で"
            "あれば、VPA には全部を1つのブックにまとめる必要があります。",
        )
