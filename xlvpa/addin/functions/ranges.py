"""A stock and its settings from the ranges given to a cell function."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.addin.functions.declaration import Arguments, Given
from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.options import FLAG, Option, option_called, whole
from xlvpa.core.setting_keys import is_setting, option_for
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError, loose
from xlvpa.tables.by_age import find_by_age, refuse_counts
from xlvpa.tables.by_year import find_series
from xlvpa.tables.labelled import (
    INDEX,
    LOG_INDEX,
    MORTALITY,
    NOT_NEGATIVE,
    PROPORTION,
    LabelledCells,
    Rule,
    cells_in,
)
from xlvpa.tables.matching import (
    AGES,
    YEARS,
    Used,
    catch_values,
    mismatch,
    series_values,
)
from xlvpa.vpa.cautions.index_warnings import says_logged
from xlvpa.workbook.inputs.indices import UndescribedIndex, undescribed_warnings
from xlvpa.workbook.inputs.job import Job, completed
from xlvpa.workbook.inputs.typed_keys import spelt
from xlvpa.workbook.layout import SHEET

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
_HEADERS = {"key", "setting", "settings", "name", "設定", "設定名", "項目", "名前"}


class JobWithoutAges(Job):
    """From a catch that has no age labels, so that no age can be picked from its results."""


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
    for row in given.area.rows:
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
            if keys.setdefault(key if is_setting(key) else found.key, value) != value:
                raise InputError.saying(f"{key} is set twice.", f"{key} が2回指定されています。")
        except InputError as error:
            problems.add(grid.problem(row, column, error.problems[0].text))
    problems.raise_any()
    return keys


def _range_option(key: str) -> Option:
    return option_called(key, RANGE_OPTIONS) or option_for(key)


def read_ranges(arguments: Arguments) -> Job:
    keys = read_keys(arguments.get("settings"), _range_option)
    own = {option.key: option.parse(keys.pop(option.key, None)) for option in RANGE_OPTIONS}
    settings = Settings.from_keys({"last_year": "ratio" if "index" in arguments else "mean"} | keys)
    catch = _with_stated_labels(arguments["catch"], own)
    problems, used = Problems(), settings.uses_year
    parts: dict[str, Any] = {"from_year": settings.from_year, "to_year": settings.to_year}
    with problems.collecting():
        parts["catch"] = catch_values(
            catch, NOT_NEGATIVE, may_lack_last="index" in arguments, used=used
        )
    if "M" not in arguments and settings.M is None:
        problems.add(Text("Give M as the second argument.", "2番目の引数に M を指定してください。"))
    for name in (name for name in _RULES if name in arguments):
        with problems.collecting():
            parts[name] = _by_age(arguments[name], catch, _RULES[name], used)
    if "index" in arguments:
        with problems.collecting():
            parts |= _indices(arguments, catch, settings, own["logged"])
    if catch.ages is None and any(key.endswith("ages") for key in keys):
        problems.add(NO_AGE_LABELS)
    problems.raise_any()
    first_year, first_age = (catch.years or [1])[0], (catch.ages or [1])[0]
    stock = Stock(**parts, first_year=first_year, first_age=first_age)
    warnings = tuple(undescribed_warnings(stock.indices, settings, on_sheet=False))
    job = (Job if catch.ages else JobWithoutAges)(
        stock, settings, warnings=warnings, overrides=keys
    )
    # `completed` notes that there are no rows for these modes to refit.
    return completed(job) if settings.mode in (1, 3, 4) else job


def _fault(given: Given, en: str, ja: str) -> InputError:
    first = str(given.area).partition(":")[0]
    text = f"{given.where}: " + Text(en, ja)
    return InputError(Problem(text, given.sheet or given.label, first))


def _with_stated_labels(given: Given, own: Mapping[str, Any]) -> LabelledCells:
    catch = find_by_age(given.grid(), area=given.area)
    if min(catch.shape) < 2:
        raise _fault(
            given,
            "the catch must be a table, with a row for each age and a column for each year.",
            "漁獲尾数は、行が年齢、列が年の表で指定してください。",
        )
    labels: list[list[int] | None] = []
    axes = ((catch.ages, "first_age", AGES), (catch.years, "first_year", YEARS))
    for (found, key, what), count in zip(axes, catch.shape, strict=True):
        first = found[0] if found and own[key] is None else own[key]
        labels.append(None if first is None else list(range(first, first + count)))
        if found and found != labels[-1]:
            raise _fault(
                given,
                f"the {what.en} are {found}. They must run from {first} without a gap.",
                f"{what.ja}が {found} です。{first} から飛びのない連続した値にしてください。",
            )
    return replace(catch, ages=labels[0], years=labels[1])


def _by_age(given: Given, catch: LabelledCells, rule: Rule, used: Used) -> Floats:
    """One number, a list by age, a row by year or a table, as a table that broadcasts."""
    table, (ages, years) = find_by_age(given.grid(), area=given.area), catch.shape
    if len(table.years or ()) == 1:
        table = replace(table, years=None)
    if table.ages is None and table.years is None and table.shape == (1, ages):
        if ages == years:
            raise _fault(
                given,
                "this row could be by age or by year. Label it, or put ages down a column.",
                "この行が年齢別か年別か判断できません。見出しを付けるか、"
                "年齢別の値は縦に並べてください。",
            )
        table = table.turned()
    faults = []
    if table.ages and catch.ages:
        faults += mismatch(given.where, AGES, table.ages, catch.ages, catch.ages)
    if table.years and catch.years:
        found, needed = ([*filter(used, own)] for own in (table.years, catch.years))
        faults += mismatch(given.where, YEARS, found, needed, needed)
        table = table.for_years(catch.years, used)
    if faults:
        raise InputError(*faults)
    if table.shape[0] not in (1, ages) or table.shape[1] not in (1, years):
        raise _fault(
            given,
            f"there are {table.shape[0]} by {table.shape[1]} values. Give one number, one for "
            f"each of the {ages} ages, a row of {years} years, or a table like the catch.",
            f"値が {table.shape[0]} 行 × {table.shape[1]} 列あります。1つの数値、{ages} 年齢分"
            f"の値、{years} 年分の行、または漁獲尾数と同じ形の表を指定してください。",
        )
    # Stock knows which ages above a younger plus group may be left blank.
    unused = np.array([not used(year) for year in table.years]) if table.years else False
    return table.numbers(rule, optional=table.shape == catch.shape or unused)


def _indices(
    arguments: Arguments, catch: LabelledCells, settings: Settings, logged: bool
) -> dict[str, Any]:
    given, rule = arguments["index"], LOG_INDEX if logged else INDEX
    series = _by_year(given, catch, rule, settings.uses_year)
    if settings.last_year != "effort":
        name = "ln CPUE" if not logged and _is_log_row(given, arguments["catch"]) else ""
        return {
            "indices": [UndescribedIndex(values, name=name, logged=logged) for values in series]
        }
    if len(series) > 1:
        raise InputError.saying(
            "With last_year = effort, the third argument is one series of effort.",
            "「最近年の F の決め方（last_year）= 努力量から求める」のとき、3番目の引数は努力量1"
            "系列だけにしてください。",
        )
    return {"effort": series[0]}


def _is_log_row(given: Given, catch: Given) -> bool:
    """Whether it is labelled so, or stands where `data input` has logs. The fit warns of it."""
    labels = [value for row in given.rows for value in row if isinstance(value, str)]
    is_below = given.top == catch.area.bottom + 1 and given.sheet == catch.sheet
    return any(map(says_logged, labels)) or (is_below and loose(given.sheet or "") == loose(SHEET))


def _by_year(given: Given, catch: LabelledCells, rule: Rule, used: Used) -> Floats:
    count, grid = catch.shape[1], given.grid()
    table = find_series(grid) or cells_in(grid, given.area)
    if table.years and catch.years:
        return series_values(table, given.where, catch.years, rule, next_year=True, used=used)
    if table.years is None and table.shape[0] > 1:
        refuse_counts(table, table.cells[0])
    if table.years is None and table.shape[0] == count != table.shape[1]:
        table = table.turned()
    in_a_row = table.years is None or table.years[-1] - table.years[0] + 1 == count
    if table.shape[1] != count or not in_a_row or (table.shape[0] == count and not table.years):
        raise _fault(
            given,
            f"its years cannot be matched to the {count} of the catch. Give each index a "
            "cell for every year, blank if missing, or give both ranges a header of years.",
            f"漁獲尾数の {count} 年と対応が付きません。各指標値に全年分のセル（欠測は空欄）を"
            "用意するか、両方の範囲に年の見出しを含めてください。",
        )
    return table.numbers(rule)
