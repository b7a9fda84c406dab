"""The catch-at-age tables of a workbook, found by search or at the ranges that the user gives."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from xlvpa.convert.search.biology import biology
from xlvpa.convert.search.choosing import FoundStock, choose
from xlvpa.convert.search.classify import DOUBTFUL, classify_tables
from xlvpa.convert.search.indices import indices
from xlvpa.convert.search.naming import stock_names
from xlvpa.convert.search.scanning import scan, trimmed
from xlvpa.convert.search.sheet import Sheet
from xlvpa.convert.search.sources import Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.unused import Found, loose_blocks, not_taken
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, Book, Grid

_SEARCHED_ROWS, _SEARCHED_CELLS = 5_000, 200_000


@dataclass(frozen=True)
class Range:
    sheet: str
    area: Area

    @staticmethod
    def parse(text: str) -> "Range":
        sheet, _, cells = text.replace("！", "!").rpartition("!")
        sheet = sheet.lstrip("=")
        if sheet.startswith("'") and sheet.endswith("'"):
            sheet = sheet[1:-1].replace("''", "'")
        if sheet.strip():
            with suppress(ValueError):
                return Range(sheet, Area.parse(unicodedata.normalize("NFKC", cells)))
        raise InputError.saying(
            f'"{text}" is not a range. Give the sheet and the cells, as in "Sheet1!A1:K9".',
            f"「{text}」は範囲として読めません。"
            '"Sheet1!A1:K9" のように、シート名とセル範囲を指定してください。',
        )

    def __str__(self) -> str:
        return f"{self.sheet}!{self.area}"


@dataclass(frozen=True)
class Findings:
    stocks: list[FoundStock]
    #: Every table of ages by years, with what it was judged to hold.
    tables: list[AgeYearTable]
    #: Tables that may be a catch, but were not taken.
    candidates: list[AgeYearTable]
    warnings: list[Text]


def find(book: Book, ranges: Sequence[Range] = ()) -> Findings:
    sheets, warnings = {}, list[Text]()
    for grid in book:
        areas = [given.area for given in ranges if book.actual_name(given.sheet) == grid.name]
        sheets[grid.name] = Sheet(_searched(grid, areas, warnings))
    tables = [table for sheet in sheets.values() for table in scan(sheet)]
    classify_tables(tables)
    chosen, problems = [], Problems()
    for given in ranges:
        with problems.collecting():
            chosen.append(_at_range(sheets[book.sheet(given.sheet).name], given, tables))
    problems.raise_any()
    tables = chosen + [table for table in tables if not any(map(table.overlaps, chosen))]
    catches = chosen or [table for table in tables if table.kind is Kind.CATCH]
    candidates = [] if chosen else [table for table in tables if table.kind in DOUBTFUL]
    stocks = _stocks(catches, list(sheets.values()), tables) if catches else []
    return Findings(stocks, tables, candidates, warnings)


def _stocks(
    catches: list[AgeYearTable], sheets: list[Sheet], tables: list[AgeYearTable]
) -> list[FoundStock]:
    sources: list[Source] = []
    for sheet in sheets:
        here = [table for table in tables if table.sheet is sheet]
        sources += biology(sheet, here) + indices(sheet, here)
    seen: list[Found] = [*tables, *sources]
    loose = [block for sheet in sheets for block in loose_blocks(sheet, seen)]
    stocks = [choose(catch, tables, sources) for catch in catches]
    occupied = {table.sheet for table in tables if table.kind is Kind.CATCH}
    for found in stocks:
        own = [found.catch.sheet, *(sheet for sheet in sheets if sheet not in occupied)]
        unused = [*not_taken(seen, [found.catch, *found.sources]), *loose]
        found.unused = [block for sheet in own for block in unused if block.sheet is sheet]
        telling = own if len(occupied) == 1 else own[:1]
        found.name = next((name for sheet in telling for name in stock_names(sheet)), None)
    return stocks


def _at_range(sheet: Sheet, given: Range, tables: Sequence[AgeYearTable]) -> AgeYearTable:
    """The range may leave out the labels, or some of the years or ages."""
    parts = (_cropped(table, given.area) for table in tables if table.sheet is sheet)
    # What stands around a table can hide it from the search of the whole sheet.
    inside = list(filter(None, parts)) or [
        replace(table, sheet=sheet) for table in scan(Sheet(_only(sheet.grid, given.area)))
    ]
    exact = [table for table in inside if given.area in (table.area, table.data)]
    if not inside:
        raise InputError.saying(
            f"{given} holds no table of 3 or more ages by years. It needs a row or column of years "
            "such as 1995, and one of ages such as 0, 1, 2+.",
            f"{given} に、3 年齢以上 × 年の表が見つかりません。1995 のような年の見出しと、"
            "0, 1, 2+ のような年齢の見出しが必要です。",
        )
    if len(exact or inside) > 1:
        listed = ", ".join(table.reference for table in inside)
        raise InputError.saying(
            f"{given} holds several tables: {listed}. Give a --range for each that you want.",
            f"{given} には複数の表があります（{listed}）。表ごとに --range を指定してください。",
        )
    table = (exact or inside)[0]
    if table.divided:
        raise InputError.saying(
            f"In {given}, each year or age has several numbers. Add them up into a table "
            "with one catch for each age and year.",
            f"{given} では、各年または各年齢に複数の数値があります。合計して、年齢・年ごとに"
            "漁獲尾数が1つの表にしてください。",
        )
    notes = list(table.notes)
    if table.kind not in (Kind.CATCH, *DOUBTFUL):
        looks, why = table.kind.value, table.reason
        en = f"Check the range: it looks like {looks.en}, since {why.en}."
        ja = f"範囲を確かめてください。この表は「{looks.ja}」のように見えます（{why.ja}）。"
        notes.append(Text(en, ja))
    reason = Text("it was chosen with --range", "--range で指定")
    return replace(table, kind=Kind.CATCH, reason=reason, notes=notes)


def _cropped(table: AgeYearTable, area: Area) -> AgeYearTable | None:
    cells = {key: cell for key, cell in table.cells.items() if area.holds(*cell)}
    plus = table.plus and any(age == table.ages[-1] for age, _ in cells)
    return trimmed(replace(table, cells=cells, plus=plus)) if cells else None


def _only(grid: Grid, *areas: Area) -> Grid:
    rows = [
        [x if any(a.holds(row, column) for a in areas) else None for column, x in enumerate(xs, 1)]
        for row, xs in enumerate(grid.rows[: max((a.bottom for a in areas), default=0)], start=1)
    ]
    return Grid(grid.name, rows)


def _is_vast(grid: Grid) -> bool:
    counts = [count for row in grid.rows if (count := len(row) - row.count(None))]
    return len(counts) > _SEARCHED_ROWS or sum(counts) > _SEARCHED_CELLS


def _searched(grid: Grid, areas: Sequence[Area], warnings: list[Text]) -> Grid:
    """A sheet of raw records would take minutes, so only the ranges given in it are searched."""
    if not _is_vast(grid):
        return grid
    rows, cells = f"{_SEARCHED_ROWS:,}", f"{_SEARCHED_CELLS:,}"
    words = Text(
        f"'{grid.name}' was not searched, since it has over {rows} rows or {cells} values. If it "
        "holds the catch table, give a --range with only that table and its labels.",
        f"シート '{grid.name}' は {rows} 行または {cells} セルを超えるため、表を探していません。"
        "漁獲尾数の表があれば、見出しを含めてその表だけを --range で指定してください。",
    )
    if _is_vast(part := _only(grid, *areas)):
        raise InputError(words)
    warnings += [] if areas else [words]
    return part
