"""The optional `indices` sheet: a row for each index, its description first and then the years."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from xlvpa.core import terms
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.index_options import INDEX_OPTIONS
from xlvpa.core.options import WORDS, Option, choice, whole
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import UNTUNED, Settings
from xlvpa.core.spelling import folded, spellings
from xlvpa.core.stock import Index, index_title
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError, Grid
from xlvpa.spreadsheet.page import HEADER, INPUT, NOTE, Page, style_for
from xlvpa.tables.by_year import YearTable, find_years, no_years
from xlvpa.tables.labelled import INDEX, LOG_INDEX, LabelledCells, Rule
from xlvpa.tables.matching import Used, every_year
from xlvpa.tables.typed import is_missing, to_number
from xlvpa.tables.words import bare, is_summary
from xlvpa.workbook.inputs.numbers import VARIANCE_REMEDY, marked

SHEET = "indices"
_SHARED = {option.key: option for option in INDEX_OPTIONS}
COLUMNS = (
    Option("name", WORDS, "", Text("Name, such as the survey's", "名前。調査名など")),
    Option(
        "values",
        choice(
            raw=Text("Raw", "そのまま"), ln=Text("Natural log", "自然対数"), variance=terms.VARIANCE
        ),
        "raw",
        Text(
            "Values: raw (if blank), natural logs, or the variance of the log of the row above",
            "値の種類。そのまま（省略時）、自然対数、または上の行の対数値の分散",
        ),
    ),
    _SHARED["measures"],
    Option(
        "youngest_age",
        whole(0),
        None,
        Text(
            "Youngest age: for a survey of age 0, type 0 here and as the oldest age",
            "最小年齢。0歳魚の調査なら、最小年齢も最大年齢も 0",
        ),
    ),
    Option(
        "oldest_age",
        whole(0),
        None,
        Text("Oldest age: leave both blank for all ages", "最大年齢。両方が空欄なら全年齢"),
    ),
    *(_SHARED[key] for key in ("timing", "weight", "fleet", "selected", "b")),
    *(_SHARED[key] for key in ("sigma_group", "catch_share", "season")),
)
_ALIASES = {"index": "name", "名称": "name", "指標値": "name"}
_ALIASES |= {"youngest": "youngest_age", "minage": "youngest_age"}
_ALIASES |= {"oldest": "oldest_age", "maxage": "oldest_age"}
_BY_HEADER = {x: o.key for o in COLUMNS for x in spellings(o.key, o.name)} | _ALIASES
#: Any of these tells that the user has thought about what an index follows.
_DESCRIBING = ("measures", "ages", "youngest_age", "oldest_age", "fleet", "selected", "catch_share")
_VARIANCE = Rule(lambda value: value > 0, VARIANCE_REMEDY)
_HEADER_ROW, _BLANK_ROWS = 5, 6
_TITLE = Text("Abundance indices", "資源量指標値")
_ADVICE = (
    Text(
        "One row for each survey or CPUE. Type the values as they are, not logged, and leave a "
        "missing year blank. Do not repeat a CPUE row of 'data input'.",
        "調査や CPUE を 1 行に 1 系列ずつ、対数をとらないそのままの値で入力します。欠測の年は"
        "空欄にします。'data input' に入力した CPUE は不要です。",
    ),
    Text(
        "Choose what each measures, and give its ages unless it covers all. The columns are "
        "explained below the table.",
        "「対象」を選び、一部の年齢だけの指標値なら年齢も入力します。列の意味は表の下にあります。",
    ),
)


class UndescribedIndex(Index):
    """One whose source does not say what it measures. A sheet that we write does not either."""

    def replace(self, **changes: Any) -> Index:
        kind = Index if changes.keys() & _DESCRIBING else UndescribedIndex
        return kind(**(vars(self) | changes))


def find_indices(grid: Grid, years: Sequence[int]) -> YearTable | None:
    return find_years(grid, years, _BY_HEADER)


def read_indices(
    grid: Grid, years: Integers, ages: Integers, *, weighted: bool, used: Used = every_year
) -> list[Index]:
    """The indices in the order of their rows; none if the sheet is untouched."""
    table = find_indices(grid, years.tolist())
    if table is None:
        if any(to_number(value) is not None for _, _, value in grid.filled()):
            raise no_years(grid)
        return []
    columns = _columns(table)
    # A row that describes an index is one, even if it is called "total" and is a total.
    described_lines = [x for x in table.lines if table.view.value(x, columns.get("values", 0))]
    lines = sorted({*table.series_lines(), *described_lines})
    lines = [line for line in lines if any(place > 1 for place, _ in table.view.filled(line))]
    table = replace(table, lines=lines)
    _refuse_other_years(table, years, used)
    problems, indices = Problems(), []
    for line, variance_line in _pairs(table, columns):
        with problems.collecting():
            described = _description(table, line, columns, ages)
            cells = table.cells([line]).for_years(years.tolist(), used)
            values, variance = cells.numbers(LOG_INDEX if described["logged"] else INDEX)[0], None
            if variance_line:
                cells = table.cells([variance_line]).for_years(years.tolist(), used)
                variance = _variance(cells, needed=~np.isnan(values) & weighted)
            cells_of_it = (table.view.value(line, columns.get(key, 0)) for key in _DESCRIBING)
            kind = UndescribedIndex if all(map(is_missing, cells_of_it)) else Index
            indices.append(kind(values, variance=variance, **described))
    problems.raise_any()
    return indices


def undescribed_warnings(
    indices: Sequence[Index], settings: Settings, *, on_sheet: bool
) -> Iterator[Text]:
    """For each that the settings do not describe either."""
    for place, index in enumerate(indices, start=1):
        stated = dict(enumerate(settings.index, start=1)).get(place, {})
        is_idle = settings.last_year in UNTUNED or not stated.get("weight", index.weight)
        if is_idle or not isinstance(index, UndescribedIndex) or stated.keys() & _DESCRIBING:
            continue
        title = index_title(index, place)
        measures, ages = (f"index.{place}.{key}" for key in ("measures", "ages"))
        one, other = said(measures, "numbers"), said(ages, 0)
        yield Text(
            f"The {title.en} does not say what it measures, so it is fitted to the numbers of all "
            "ages together. ",
            f"{title.ja} は対象の指定がないため、全年齢の資源尾数の合計に当てはめます。",
        ) + (
            Text(
                f"In '{SHEET}', choose under Measures, and give its ages unless it covers all.",
                f"'{SHEET}' の「対象」を選び、一部の年齢だけなら「最小年齢」「最大年齢」も"
                "入力してください。",
            )
            if on_sheet
            else Text(
                f"Set {one.en} if that is so, or else such as {other.en} for a survey of age 0.",
                f"それでよければ{one.ja}、0歳魚の調査なら{other.ja}のように指定してください。",
            )
        )


def key_of(header: object) -> str | None:
    return _BY_HEADER.get(bare(str(header)))


def _columns(table: YearTable) -> dict[str, int]:
    """The place of each key. Values under any other header but a year are refused."""
    view, listed = table.view, Text.join(Text(option.key, option.name.ja) for option in COLUMNS)
    remedy = Text(
        f"Head each column with a different year, or with one of {listed.en}, note.",
        f"各列の見出しは、重複しない年か、{listed.ja}、備考のいずれかにしてください。",
    )
    headers = dict(view.filled(table.header))
    keys = {place: key_of(label) for place, label in headers.items()}
    if (
        "name" not in keys.values()
        and table.margin
        and (names := table.place_of_names([p for p in table.margin if not keys.get(p)][::-1]))
    ):
        keys[names] = "name"
    columns: dict[str, int] = {}
    for place, key in keys.items():
        known = place in table.years.values() or is_summary(headers.get(place))
        if known or all(map(is_missing, view.values_at(place, table.lines))):
            continue
        if key is None or columns.setdefault(key, place) != place:
            raise InputError(table.problem(table.header, place, remedy))
    table.refuse_strays(0, remedy, columns.values())
    return columns


def _refuse_other_years(table: YearTable, years: Integers, used: Used) -> None:
    remedy = Text(
        f"The years of 'data input' are {years[0]} to {years[-1]}. For a last year with "
        "indices and no catch, add that year there (D4) and leave its catch blank.",
        f"'data input' の年は {years[0]}〜{years[-1]} です。漁獲がなく指標値だけの最終年"
        "を使うには、'data input' にその年を加え（D4）、漁獲尾数を空欄にしてください。",
    )
    outside = [
        table.problem(table.header, place, remedy)
        for year, place in table.years.items()
        if used(year)
        and year not in years
        and not all(map(is_missing, table.view.values_at(place, table.lines)))
    ]
    if outside:
        raise InputError(*outside)


def _pairs(table: YearTable, columns: dict[str, int]) -> Iterator[tuple[int, int | None]]:
    """The row of each index, with that of its variance."""
    rows = table.lines
    kinds = (folded(str(table.view.value(row, columns.get("values", 0)))) for row in rows)
    is_variance = [kind in spellings("variance", terms.VARIANCE) for kind in kinds]
    for position, row in enumerate(rows):
        if not is_variance[position]:
            yield row, rows[position + 1] if any(is_variance[position + 1 : position + 2]) else None
        elif position == 0 or is_variance[position - 1]:
            remedy = Text(
                "A variance row goes just below the row of its index.",
                "分散の行は、その指標値の行のすぐ下に置いてください。",
            )
            raise InputError(table.problem(row, columns["values"], remedy))


def _description(
    table: YearTable, row: int, columns: dict[str, int], ages: Integers
) -> dict[str, Any]:
    problems, found = Problems(), {}
    for option in COLUMNS:
        value = table.view.value(row, columns.get(option.key, 0))
        if option.key != "name" and is_missing(value):
            value = None
        try:
            found[option.key] = option.parse(str(value) if isinstance(value, CellError) else value)
        except InputError as error:
            problems.add(table.problem(row, columns[option.key], error.problems[0].text))
    problems.raise_any()
    youngest, oldest = found.pop("youngest_age"), found.pop("oldest_age")
    if youngest is not None or oldest is not None:
        found["ages"] = (
            ages[0] if youngest is None else youngest,
            ages[-1] if oldest is None else oldest,
        )
    return {"logged": found.pop("values") == "ln"} | found


def _variance(cells: LabelledCells, needed: Flags) -> Floats:
    """Only a variance that weights a value has to be above 0."""
    values = cells.numbers(replace(_VARIANCE, accepts=np.isfinite, gaps=True))[0]
    replace(cells, cells=[list(compress(cells.cells[0], needed))]).numbers(_VARIANCE)
    return values


def indices_page(indices: Sequence[Index], year_labels: Sequence[Any]) -> Page:
    page = Page(SHEET, widths={1: 22, 2: 12, 3: 17}, freeze=(_HEADER_ROW, 1))
    page.head(_TITLE, *_ADVICE)
    page.across(_HEADER_ROW, 1, [*(option.name for option in COLUMNS), *year_labels], HEADER)
    row = _HEADER_ROW
    for index in indices:
        for description, values in rows_of(index):
            row += 1
            shown = (o.shown(x) for o, x in zip(COLUMNS, description, strict=True))
            page.across(row, 1, shown, INPUT)
            page.table(row, len(COLUMNS) + 1, marked(values), style_for(values, "input"))
    spare = 2 if indices else _BLANK_ROWS
    page.table(row + 1, 1, [[None] * (len(COLUMNS) + len(year_labels))] * spare, INPUT)
    for column, option in enumerate(COLUMNS, start=1):
        page.put(row + spare + 1 + column, 1, "# " + option.label, NOTE)
        for entry in range(_HEADER_ROW + 1, row + spare + 1) if option.kind.choices else ():
            page.choices[entry, column] = [*map(option.shown, option.kind.choices)]
    return page


def rows_of(index: Index) -> Iterator[tuple[list[Any], Floats]]:
    youngest, oldest = index.ages or (None, None)
    cells = vars(index) | {
        "name": index.name or None,
        "values": "ln" if index.logged else "raw",
        "measures": None if isinstance(index, UndescribedIndex) else index.measures,
        "youngest_age": youngest,
        "oldest_age": oldest,
        "selected": "true" if index.selected else None,
    }
    yield [cells[option.key] for option in COLUMNS], index.values
    if index.variance is not None:
        yield [None, "variance", *[None] * (len(COLUMNS) - 2)], index.variance
