"""A stock and its settings from the ranges given to a cell function."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlvpa.addin.functions.declaration import Arguments, Given
from xlvpa.addin.functions.range_labels import Labelled, find_labels
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.options import FLAG, Option, whole
from xlvpa.core.settings import Settings, option_for
from xlvpa.core.stock import Index, Stock, ages_beyond_plus_group
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError, loose
from xlvpa.tables.labelled import INDEX, MORTALITY, NOT_NEGATIVE, PROPORTION, Rule
from xlvpa.tables.matching import AGES, YEARS, mismatch
from xlvpa.workbook.inputs.key_rows import spelt

#: Keys of the settings range that say what labels would.
RANGE_OPTIONS = (
    Option(
        "first_year", whole(0), None, Text("First year, if unlabelled", "見出しがないときの開始年")
    ),
    Option(
        "first_age", whole(0), None, Text("Youngest age, if unlabelled", "見出しがないときの最若齢")
    ),
    Option("logged", FLAG, False, Text("The indices are natural logs", "指標値が自然対数である")),
)
NO_AGE_LABELS = Text(
    "The catch has no age labels, so it is not known which row is which age. Include them in "
    "the range, or give the setting first_age.",
    "漁獲尾数に年齢の見出しがないため、どの行が何歳か分かりません。見出しを範囲に含めるか、"
    "設定 first_age を指定してください。",
)
_RULES = {"M": MORTALITY, "weight": NOT_NEGATIVE, "maturity": PROPORTION}
_LOGS = Rule(
    np.isfinite, Text("Give a number, or leave it blank.", "数値か空欄にしてください。"), True
)
_HEADERS = {"key", "setting", "settings", "name", "設定", "設定名", "項目", "名前"}


@dataclass(frozen=True)
class FromRanges:
    stock: Stock
    settings: Settings
    knows_ages: bool


def read_keys(given: Given | None, option: Callable[[str], Option]) -> dict[str, Any]:
    """The keys and values of a two-column range, each checked by its option."""
    if given is None or given.blank:
        return {}
    if len(given.rows[0]) < 2:
        remedy = Text(
            "Settings are a range of two columns: names, and their values.",
            "設定は、名前と値の2列の範囲で指定してください。",
        )
        raise InputError(given.problem(0, 0, remedy))
    keys: dict[str, Any] = {}
    grid, problems = given.grid(), Problems()
    for row in range(given.area.top, given.area.bottom + 1):
        name, value = grid[row, given.left], grid[row, given.left + 1]
        key, column = spelt(name), given.left
        if key.startswith("#") or (row == given.top and loose(key) in _HEADERS):
            continue
        if value is None and not isinstance(name, CellError):
            continue
        try:
            found, column = option(key), given.left + 1
            if isinstance(value, CellError):
                raise InputError(terms.MEND_FORMULA)
            found.parse(value)
            if keys.setdefault(key, value) != value:
                raise InputError(Text(f"{key} is set twice.", f"{key} が2回指定されています。"))
        except InputError as error:
            problems.add(grid.problem(row, column, error.problems[0].text))
    problems.raise_any()
    return keys


def _range_option(key: str) -> Option:
    return next((option for option in RANGE_OPTIONS if option.key == key), None) or option_for(key)


def read_ranges(arguments: Arguments) -> FromRanges:
    keys = read_keys(arguments.get("settings"), _range_option)
    own = {option.key: option.parse(keys.pop(option.key, None)) for option in RANGE_OPTIONS}
    settings = Settings.from_keys({"last_year": "ratio" if "index" in arguments else "mean"} | keys)
    catch = _with_stated_labels(find_labels(arguments["catch"], by_age=True), own)
    problems, parts = Problems(), dict[str, Any]()
    with problems.collecting():
        parts["catch"] = _catch(catch, may_lack_last="index" in arguments)
    if "M" not in arguments:
        problems.add(Text("Give M as the second argument.", "2番目の引数に M を指定してください。"))
    for name in (name for name in _RULES if name in arguments):
        with problems.collecting():
            parts[name] = _by_age(find_labels(arguments[name], by_age=True), catch, _RULES[name])
    if "index" in arguments:
        with problems.collecting():
            parts |= _indices(arguments["index"], catch, settings, own["logged"])
    if catch.ages is None and any(key.endswith("ages") for key in keys):
        problems.add(NO_AGE_LABELS)
    problems.raise_any()
    first_year, first_age = (catch.years or [1])[0], (catch.ages or [1])[0]
    stock = Stock(**parts, first_year=first_year, first_age=first_age)
    return FromRanges(stock, settings, catch.ages is not None)


def _with_stated_labels(catch: Labelled, own: Mapping[str, Any]) -> Labelled:
    if min(catch.shape) < 2:
        raise catch.fault(
            Text(
                "the catch must be a table, with a row for each age and a column for each year.",
                "漁獲尾数は、行が年齢、列が年の表で指定してください。",
            )
        )
    labels: list[Sequence[int] | None] = []
    for found, key, what, count in zip(
        (catch.ages, catch.years),
        ("first_age", "first_year"),
        (AGES, YEARS),
        catch.shape,
        strict=True,
    ):
        first = found[0] if found and own[key] is None else own[key]
        labels.append(None if first is None else list(range(first, first + count)))
        if found and found != labels[-1]:
            raise catch.fault(
                Text(
                    f"the {what.en} are {found}. They must run from {first} without a gap.",
                    f"{what.ja}が {found} です。{first} から飛びのない連続した値にしてください。",
                )
            )
    return replace(catch, ages=labels[0], years=labels[1])


def _catch(catch: Labelled, *, may_lack_last: bool) -> Floats:
    values = catch.numbers(replace(NOT_NEGATIVE, gaps=True))
    missing = np.isnan(values)
    missing = missing[:, :-1] if may_lack_last and missing[:, -1].all() else missing
    if faults := np.argwhere(missing & ~ages_beyond_plus_group(missing)).tolist():
        cells = [[catch.lines[row][column]] for row, column in faults]
        replace(catch, lines=cells).numbers(NOT_NEGATIVE)
    return values


def _by_age(table: Labelled, catch: Labelled, rule: Rule) -> Floats:
    """One number, a list by age, a row by year or a table, as a table that broadcasts."""
    ages, years = catch.shape
    if table.ages is None and table.years is None and table.shape == (1, ages):
        if ages == years:
            raise table.fault(
                Text(
                    "this row could be by age or by year. Label it, or put ages down a column.",
                    "この行が年齢別か年別か判断できません。見出しを付けるか、"
                    "年齢別の値は縦に並べてください。",
                )
            )
        table = table.turned()
    problems = Problems()
    for what, found, needed in (
        (AGES, table.ages, catch.ages),
        (YEARS, table.years, catch.years),
    ):
        if found and needed:
            problems.extend(mismatch(table.where, what, found, needed, needed))
    problems.raise_any()
    if table.shape[0] not in (1, ages) or table.shape[1] not in (1, years):
        raise table.fault(
            Text(
                f"there are {table.shape[0]} by {table.shape[1]} values. Give one number, one for "
                f"each of the {ages} ages, a row of {years} years, or a table like the catch.",
                f"値が {table.shape[0]} 行 × {table.shape[1]} 列あります。1つの数値、{ages} 年齢分"
                f"の値、{years} 年分の行、または漁獲尾数と同じ形の表を指定してください。",
            )
        )
    # Stock knows which ages above a younger plus group may be left blank.
    values = table.numbers(replace(rule, gaps=table.shape == catch.shape))
    return values[np.argsort(table.ages)] if table.ages else values


def _indices(given: Given, catch: Labelled, settings: Settings, logged: bool) -> dict[str, Any]:
    rule = _LOGS if logged else INDEX
    series = _by_year(find_labels(given, by_age=False), catch, rule)
    if settings.last_year != "effort":
        return {"indices": [Index(values, logged=logged) for values in series]}
    if len(series) > 1:
        raise InputError(
            Text(
                "With last_year = effort, the third argument is one series of effort.",
                "last_year = effort のとき、3番目の引数は努力量1系列だけにしてください。",
            )
        )
    return {"effort": series[0]}


def _by_year(table: Labelled, catch: Labelled, rule: Rule) -> Floats:
    count = catch.shape[1]
    if table.years and catch.years:
        allowed = [*catch.years, catch.years[-1] + 1]
        if faults := mismatch(table.where, YEARS, table.years, (), allowed):
            raise InputError(*faults)
        series = np.full((len(table.lines), count + 1), np.nan)
        series[:, np.array(table.years) - allowed[0]] = table.numbers(rule)
        return series[:, :-1] if np.isnan(series[:, -1]).all() else series
    if table.years is None and table.shape[0] == count != table.shape[1]:
        table = table.turned()
    in_a_row = table.years is None or table.years[-1] - table.years[0] + 1 == count
    if table.shape[1] != count or not in_a_row or (table.shape[0] == count and not table.years):
        raise table.fault(
            Text(
                f"its years cannot be matched to the {count} of the catch. Give each index a "
                "cell for every year, blank if missing, or give both ranges a header of years.",
                f"漁獲尾数の {count} 年と対応が付きません。各指標値に全年分のセル（欠測は空欄）を"
                "用意するか、両方の範囲に年の見出しを含めてください。",
            )
        )
    return table.numbers(rule)
