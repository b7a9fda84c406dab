"""The optional `indices` sheet: a row for each index, its description first and then the years."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import WORDS, Option, choice, whole
from xlvpa.core.settings import INDEX_OPTIONS
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, CellError, Grid, loose
from xlvpa.spreadsheet.page import HEADER, INPUT, NOTE, TITLE, Page, style_for
from xlvpa.tables.typed import is_missing, to_number, to_year
from xlvpa.tables.words import is_summary
from xlvpa.workbook.inputs.data_input import check_variance
from xlvpa.workbook.inputs.numbers import Numbers, marked, read_numbers

SHEET = "indices"
_SHARED = {option.key: option for option in INDEX_OPTIONS}
COLUMNS = (
    Option("name", WORDS, "", Text("Name of the index", "指標値の名前")),
    Option(
        "values",
        choice("raw", "ln", "variance"),
        "raw",
        Text(
            "raw values (if blank), ln, or the variance of the log of the index in the row above",
            "raw はそのままの値（省略時）、ln は自然対数、variance は上の行の対数値の分散",
        ),
    ),
    _SHARED["measures"],
    Option("youngest_age", whole(0), None, Text("Youngest age covered", "対象とする最小の年齢")),
    Option("oldest_age", whole(0), None, Text("Oldest age covered", "対象とする最大の年齢")),
    *(_SHARED[key] for key in ("timing", "weight", "fleet", "selected", "b")),
)
_ALIASES = {"index": "name", "名前": "name", "名称": "name", "指標値": "name", "重み": "weight"}
_ALIASES |= {"youngest": "youngest_age", "minage": "youngest_age", "最小年齢": "youngest_age"}
_ALIASES |= {"oldest": "oldest_age", "maxage": "oldest_age", "最大年齢": "oldest_age"}
_BY_HEADER = {loose(option.key): option.key for option in COLUMNS} | _ALIASES
_HEADER_ROW, _BLANK_ROWS = 5, 6
_TITLE = Text("Further indices (optional)", "追加の資源量指標値（任意）")
_ADVICE = (
    Text(
        "One row for each index that is not a CPUE row of 'data input'. Type the values as they "
        "are, not logged, and leave a missing year blank.",
        "'data input' の CPUE 以外の指標値を 1 行に 1 系列ずつ入力します。対数をとらない"
        "そのままの値を入れ、欠測の年は空欄にします。",
    ),
    Text(
        "Only the years need filling in. The other columns are explained below the table.",
        "必須なのは各年の値だけです。ほかの列の意味は表の下にあります。",
    ),
)


def read_indices(grid: Grid, years: Integers, ages: Integers, *, weighted: bool) -> list[Index]:
    """The indices in the order of their rows; none if the sheet is untouched."""
    header_row = _header_row(grid, years)
    if header_row is None:
        return []
    rows = [row for row in range(header_row + 1, grid.height + 1) if not _is_note(grid, row)]
    if not rows:
        return []
    columns, year_columns = _columns(grid, header_row, years)
    problems, indices = Problems(), []
    for row, variance_row in _pairs(grid, rows, columns):
        with problems.collecting():
            described = _description(grid, row, columns, ages)
            values = _values(grid, row, year_columns, logged=described["logged"])
            variance = _variance(grid, variance_row, year_columns, values, weighted=weighted)
            spread = [_by_year(cells, year_columns, years) for cells in (values, variance)]
            indices.append(Index(spread[0], variance=spread[1], **described))
    problems.raise_any()
    return indices


def _year(grid: Grid, row: int, column: int, years: Integers) -> int | None:
    number = to_number(grid[row, column])
    if number is not None and number.is_integer() and abs(number - years[0]) <= limits.YEARS:
        return int(number)
    return to_year(grid[row, column])


def _header_row(grid: Grid, years: Integers) -> int | None:
    rows, columns, wanted = range(1, grid.height + 1), range(1, grid.width + 1), set(years.tolist())
    for row in rows:
        if sum(_year(grid, row, column, years) in wanted for column in columns) > 1:
            return row
    for row in rows:
        labels = [loose(str(grid[row, x])) for x in columns if grid[row, x] is not None]
        if len(labels) > 1 and any(label in _BY_HEADER for label in labels):
            return row
    if all(to_number(value) is None for _, _, value in grid.filled()):
        return None
    raise InputError(
        Text(
            f"The sheet '{grid.name}' needs a header row with name and then the years, "
            "and below it one row for each index.",
            f"シート '{grid.name}' には、name と各年を並べた見出し行と、"
            "その下に指標値ごとの行が必要です。",
        )
    )


def _is_note(grid: Grid, row: int) -> bool:
    """A row with no number is empty or a note, unless it marks its gaps."""
    cells = [grid[row, column] for column in range(1, grid.width + 1)]
    if str(cells[0]).startswith("#") and all(to_number(cell) is None for cell in cells):
        return True
    return all(cell is None for cell in cells[1:])


def _columns(grid: Grid, row: int, years: Integers) -> tuple[dict[str, int], dict[int, int]]:
    """The column of each key, and of each year."""
    columns: dict[Any, int] = {}
    problems = Problems()
    listed = ", ".join(option.key for option in COLUMNS)
    for column in range(1, grid.width + 1):
        label, year = grid[row, column], _year(grid, row, column, years)
        key = year if year is not None else _BY_HEADER.get(loose(str(label)))
        below = [grid[lower, column] for lower in range(row + 1, grid.height + 1)]
        if key is None and column == 1:
            key = "name"
        unlabelled_words = label is None and all(to_number(value) is None for value in below)
        unused = all(map(is_missing, below)) and key not in years.tolist()
        if unused or is_summary(label) or (key is None and unlabelled_words):
            continue
        if key is None or key in columns:
            remedy = Text(
                f"Head each column with a different year, or with one of {listed}, note.",
                f"各列の見出しは、重複しない年か、{listed}, note のいずれかにしてください。",
            )
            problems.add(grid.problem(row, column, remedy))
        elif year is not None and year not in years:
            remedy = Text(
                f"The years of 'data input' are {years[0]} to {years[-1]}. For a last year with "
                "indices and no catch, add that year there (D4) and leave its catch blank.",
                f"'data input' の年は {years[0]}〜{years[-1]} です。漁獲がなく指標値だけの最終年"
                "を使うには、'data input' にその年を加え（D4）、漁獲尾数を空欄にしてください。",
            )
            problems.add(grid.problem(row, column, remedy))
        else:
            columns[key] = column
    by_year = {key: column for key, column in columns.items() if isinstance(key, int)}
    if not by_year and not problems.found:
        remedy = Text("Put the years in this header row.", "この見出し行に年を並べてください。")
        problems.add(grid.problem(row, max(columns.values(), default=0) + 1, remedy))
    problems.raise_any()
    return {key: column for key, column in columns.items() if isinstance(key, str)}, by_year


def _pairs(
    grid: Grid, rows: Sequence[int], columns: dict[str, int]
) -> Iterator[tuple[int, int | None]]:
    """The row of each index, with that of its variance."""
    is_variance = [loose(str(grid[row, columns.get("values", 0)])) == "variance" for row in rows]
    for position, row in enumerate(rows):
        if not is_variance[position]:
            yield row, rows[position + 1] if any(is_variance[position + 1 : position + 2]) else None
        elif position == 0 or is_variance[position - 1]:
            remedy = Text(
                "A variance row goes just below the row of its index.",
                "分散の行は、その指標値の行のすぐ下に置いてください。",
            )
            raise InputError(grid.problem(row, columns["values"], remedy))


def _description(grid: Grid, row: int, columns: dict[str, int], ages: Integers) -> dict[str, Any]:
    problems, found = Problems(), {}
    for option in COLUMNS:
        value = grid[row, columns.get(option.key, 0)]
        if option.key != "name" and is_missing(value):
            value = None
        try:
            found[option.key] = option.parse(str(value) if isinstance(value, CellError) else value)
        except InputError as error:
            problems.add(grid.problem(row, columns[option.key], error.problems[0].text))
    problems.raise_any()
    youngest, oldest = found.pop("youngest_age"), found.pop("oldest_age")
    if youngest is not None or oldest is not None:
        found["ages"] = (
            ages[0] if youngest is None else youngest,
            ages[-1] if oldest is None else oldest,
        )
    return {"logged": found.pop("values") == "ln"} | found


def _cells(grid: Grid, row: int, year_columns: dict[int, int]) -> tuple[Numbers, Flags]:
    """A row's cells, and which of them stand under a year."""
    cells = read_numbers(grid, Area(row, 1, row, grid.width))
    return cells, np.isin(np.arange(1, grid.width + 1), list(year_columns.values()))[None]


def _values(grid: Grid, row: int, year_columns: dict[int, int], *, logged: bool) -> Numbers:
    cells, under_year = _cells(grid, row, year_columns)
    remedy = Text(
        "Give the index as a number above 0, or leave the cell blank for a missing year.",
        "指標値を 0 より大きい数値で入力してください。欠測の年は空欄にします。",
    )
    bad = under_year & (cells.unreadable | ((cells.values <= 0) & (not logged)))
    if faults := cells.faults(bad, remedy):
        raise InputError(*faults)
    return cells


def _variance(
    grid: Grid, row: int | None, year_columns: dict[int, int], values: Numbers, *, weighted: bool
) -> Numbers | None:
    if row is None:
        return None
    problems = Problems()
    cells, under_year = _cells(grid, row, year_columns)
    check_variance(cells, under_year & ((~values.missing & weighted) | cells.unreadable), problems)
    problems.raise_any()
    return cells


def _by_year(cells: Numbers | None, year_columns: dict[int, int], years: Integers) -> Any:
    if cells is None:
        return None
    by_year: dict[int, Floats] = {y: cells.values[0, x - 1] for y, x in year_columns.items()}
    return np.array([by_year.get(year, np.nan) for year in years.tolist()])


def indices_page(indices: Sequence[Index], year_labels: Sequence[Any]) -> Page:
    page = Page(SHEET, widths={1: 22}, freeze=(_HEADER_ROW, 1))
    page.put(1, 1, _TITLE, TITLE)
    page.down(2, 1, _ADVICE, NOTE)
    page.across(_HEADER_ROW, 1, [*(option.key for option in COLUMNS), *year_labels], HEADER)
    row = _HEADER_ROW
    for index in indices:
        for description, values in _rows(index):
            row += 1
            page.across(row, 1, description, INPUT)
            page.table(row, len(COLUMNS) + 1, marked(values), style_for(values, "input"))
    spare = 2 if indices else _BLANK_ROWS
    page.table(row + 1, 1, [[None] * (len(COLUMNS) + len(year_labels))] * spare, INPUT)
    for column, option in enumerate(COLUMNS, start=1):
        page.put(row + spare + 1 + column, 1, f"# {option.key}: " + option.label, NOTE)
        for entry in range(_HEADER_ROW + 1, row + spare + 1) if option.kind.choices else ():
            page.choices[entry, column] = option.kind.choices
    return page


def _rows(index: Index) -> Iterator[tuple[list[Any], Floats]]:
    youngest, oldest = index.ages or (None, None)
    cells = vars(index) | {
        "name": index.name or None,
        "values": "ln" if index.logged else "raw",
        "youngest_age": youngest,
        "oldest_age": oldest,
        "selected": "true" if index.selected else None,
    }
    yield [cells[option.key] for option in COLUMNS], index.values
    if index.variance is not None:
        yield [None, "variance", *[None] * (len(COLUMNS) - 2)], index.variance
