"""The optional sheets that are matched by their labels: tables at age, and effort."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Flags, Floats
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.page import INPUT, Page
from xlvpa.tables.labelled import MORTALITY, NOT_NEGATIVE, PROPORTION, Rule
from xlvpa.tables.matching import Used, by_age_and_year, series_by_year
from xlvpa.tables.typed import to_number
from xlvpa.tables.words import heads_ages, heads_years
from xlvpa.workbook.inputs.data_input import Frame
from xlvpa.workbook.inputs.numbers import marked


@dataclass(frozen=True)
class AgeTable:
    sheet: str
    title: Text
    use: Text
    rule: Rule = NOT_NEGATIVE


#: By the name that `Stock` gives each.
TABLES = {
    "maturity": AgeTable(
        "maturity",
        terms.MATURITY,
        Text(
            "The share that is mature, from 0 to 1. It gives the spawning biomass.",
            "成熟している割合（0〜1）。親魚量の計算に使います。",
        ),
        PROPORTION,
    ),
    "M": AgeTable(
        "natural_mortality",
        Text("Natural mortality", "自然死亡係数"),
        Text(
            "For an M that varies. It takes the place of F4 in 'data input'.",
            "M が年齢や年で変わるときに、'data input' の F4 の代わりに使います。",
        ),
        MORTALITY,
    ),
    "weight": AgeTable(
        "stock_weight",
        Text("Weight in the stock", "資源の体重"),
        Text(
            "For weights that vary by year. It takes the place of those in 'data input'.",
            "体重が年で変わるときに、'data input' の体重の代わりに使います。",
        ),
    ),
    "catch_weight": AgeTable(
        "catch_weight",
        Text("Weight in the catch", "漁獲物の体重"),
        Text(
            "For fish that are caught at another weight than that of the stock.",
            "漁獲物の体重が資源の体重と異なるときに使います。",
        ),
    ),
}
EFFORT_SHEET = "effort"
SHEETS = (*(table.sheet for table in TABLES.values()), EFFORT_SHEET)
_OPTIONAL = Text(" (optional)", "（任意）")
_BY_YEAR = Text(
    "Give one value for each age, or put the years across the header row and fill in the table.",
    "年齢ごとに 1 つずつ入力します。年で変わるときは、見出し行に年を並べて表にしてください。",
)
_HEADER_ROW = 5


def _filled_sheet(book: Book, name: str) -> Grid | None:
    """The sheet, unless it has nothing but the labels that a new workbook gives it."""
    grid = book.or_empty(name)
    cells = list(grid.filled())
    header = next((r for r, c, x in cells if c == 1 and (heads_ages(x) or heads_years(x))), 0)
    if not header:
        return grid if any(to_number(value) is not None for _, _, value in cells) else None
    beside = [(row, value) for row, column, value in cells if column > 1 and row >= header]
    # One number typed over the heading is a value for all ages, or a slip; never nothing.
    numbers = sum(to_number(value) is not None for _, value in beside)
    return grid if numbers == 1 or any(row > header for row, _ in beside) else None


def has_table(book: Book, name: str) -> bool:
    return _filled_sheet(book, TABLES[name].sheet) is not None


def read_table(book: Book, name: str, frame: Frame, no_catch: Flags, used: Used) -> Floats:
    """By age and year. Values may be missing where `no_catch` says that there is no catch."""
    count = frame.layout.years - int(no_catch[:, -1].all())
    return by_age_and_year(
        book.sheet(TABLES[name].sheet),
        frame.ages.tolist(),
        frame.years[:count].tolist(),
        TABLES[name].rule,
        unused=no_catch[:, :count],
        next_year=count < frame.layout.years,
        used=used,
    )


def read_effort(book: Book, frame: Frame, used: Used) -> Floats | None:
    grid = _filled_sheet(book, EFFORT_SHEET)
    if grid is None:
        return None
    rule = replace(NOT_NEGATIVE, gaps=True)
    series = series_by_year(grid, frame.years.tolist(), rule, next_year=False, used=used)
    if len(series) != 1:
        words = Text(
            f"'{grid.name}' has {len(series)} series of effort. Give one, for all fleets together.",
            f"'{grid.name}' に努力量が {len(series)} 系列あります。1 系列にまとめてください。",
        )
        raise InputError(Problem(words, grid.name))
    return series[0][1]


def table_page(name: str, values: Floats | None, ages: Sequence[Any], years: Sequence[Any]) -> Page:
    """`values` is one number, a list by age or a table. With None the sheet counts as absent."""
    table = TABLES[name]
    page = Page(table.sheet, widths={1: 10})
    page.head(table.title + _OPTIONAL, table.use, _BY_YEAR)
    given = np.asarray(np.nan if values is None else values)
    headers = years if given.ndim == 2 else [table.title]
    cells = given if given.ndim == 2 else np.broadcast_to(given, len(ages))[:, None]
    page.labelled(_HEADER_ROW, [terms.AGE, *headers], ages, cells, INPUT)
    return page


def effort_page(effort: Floats | None, years: Sequence[Any]) -> Page:
    page = Page(EFFORT_SHEET, widths={1: 10})
    use = Text(
        "For Laurec and Shepherd's method: last_year = effort in 'model_info'.",
        "Laurec-Shepherd 法（'model_info' で"
        "「最近年の F の決め方（last_year）= 努力量から求める」）に使います。",
    )
    page.head(Text("Fishing effort", "漁獲努力量") + _OPTIONAL, use)
    cells: Any = [[None] * len(years)] if effort is None else marked(effort)
    page.labelled(_HEADER_ROW, [terms.YEAR, *years], [terms.EFFORT], cells, INPUT)
    return page
