"""Numbers, years and ages as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import lru_cache

from xlvpa.spreadsheet.grid import CellError, Value
from xlvpa.tables import words

#: An age, and whether it is a plus group.
Age = tuple[int, bool]
DAY_ZERO = date(1899, 12, 30)

#: Made once: written in a function, `int | float` would be made again for every cell.
_NUMERIC = int | float
_MISSING = {"", "-", "--", "‐", "–", "—", "―", "−", "ー", "na", "n/a", "n.a.", "nan", "nd", "欠測"}
_FOOTNOTE = re.compile(r"\s*[*※†‡]+\d?\)?$")
_RAISED_MARK = re.compile(r"(?<!\b10)(?<![⁰¹²³⁴-⁹⁻])[*※]?⁽?[⁰¹²³⁴-⁹]+[⁾)]?\s*$")
_NOT_A_DIGIT = re.compile("[⁰¹²³⁴-⁹₀-₉①-⒛]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+(e[+-]?\d+)?")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_ERA_STARTS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERA_STARTS |= {"s": 1925, "h": 1988, "r": 2018}
_YEAR = re.compile(
    rf"(?:x|fy|year)?(?:(?P<full>[12],?\d{{3}})|['’](?P<short>\d\d)"
    rf"|(?P<era>{'|'.join(_ERA_STARTS)})\.?(?P<count>\d\d?|元))"
    r"(?:\.0+|/\d\d|[-/~〜–.](?P<next>\d\d?|\d{4}))?(?:年度?|年?漁期年?)?"
)
_SHORT_YEAR = re.compile(r"(?:['’]|year)?(\d\d?|元)(?:年度?)?")
_DATE = re.compile(r"(\d{4})[-/.年]\d\d?[-/.月]\d\d?(?!\d).*|\d\d?[-/.]\d\d?[-/.](\d{4})")
_AGE = re.compile(
    r"(?:(?:age|年齢|a)[-_.:]?)?(≧|≥|>=)?(\d{1,3})(?:\.0+)?(\+)?(?:[歳才]魚?|y|yrs?|years?)?"
    r"(\+|以上魚?|plus|(?:and|or|&)(?:over|older)|~|〜)?"
)
_DIGITS = str.maketrans({",": "", "元": "1"})
_KANJI = {"当": "0"} | {kanji: str(n) for n, kanji in enumerate("零一二三四五六七八九十")}
_PLUS_GROUP = r"\+(gp|group)?|plus-?(gp|group)?|older|プラスグループ"


@lru_cache(maxsize=4096)
def _plain(text: str) -> str:
    if not text.isascii():
        # Normalising would turn the raised 1 of 59.77¹ into one more digit.
        text = _NOT_A_DIGIT.sub("?", _RAISED_MARK.sub("*", text))
    return unicodedata.normalize("NFKC", text).strip().strip("\u200b\ufeff").lower()


def is_missing(value: Value) -> bool:
    """Blank, or a mark such as `-` or NA. An error value is not missing."""
    if isinstance(value, str):
        return _plain(value) in _MISSING
    return value is None or (isinstance(value, float) and math.isnan(value))


@lru_cache(maxsize=4096)
def _number_in(typed: str) -> float | None:
    text = re.sub("^[−–‐△▲]", "-", _FOOTNOTE.sub("", _plain(typed)).lstrip("'"))
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    elif _DECIMAL_COMMA.fullmatch(text):
        text = re.sub("[. ]", "", text).replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def to_number(value: Value) -> float | None:
    """The number in a cell, even if it is stored as text; None if there is none."""
    if isinstance(value, str):
        value = _number_in(value)
    if isinstance(value, bool) or not isinstance(value, _NUMERIC):
        return None
    return float(value) if math.isfinite(value) else None


def _label(value: Value) -> str:
    if isinstance(value, bool) or value is None:
        return ""
    if isinstance(value, int | float):
        return f"{value:.10g}"
    return re.sub(r"\s+", "", _FOOTNOTE.sub("", _plain(str(value))))


def is_datum(value: Value) -> bool:
    """A number, or an error value where a formula should have given one."""
    return isinstance(value, CellError) or to_number(value) is not None


def as_label(value: Value) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value).strip()


@lru_cache(maxsize=4096)
def is_words(value: Value) -> bool:
    """Text that is no number, year, age or mark of a gap."""
    if not isinstance(value, str) or is_missing(value):
        return False
    return to_number(value) is None and to_year(value) is None and to_age(value) is None


def to_year(value: Value) -> int | None:
    """The year in a label such as 1995, 1995年, X1995, 1995-96, '95, 平成7年, H7 or 1995(H7)."""
    if isinstance(value, str):
        return _year_in_text(value) if len(value) < 40 else None
    if isinstance(value, _NUMERIC) and 1800 <= value <= 2500 and value == int(value):
        return int(value)
    return None


@lru_cache(maxsize=4096)
def _year_in_text(text: str) -> int | None:
    label = _label(text)
    if not any(map(str.isdigit, label.translate(_DIGITS))) or words.says_forecast(label):
        return None
    if asides := [aside[1:-1] for aside in words.BRACKETS.findall(label)]:
        main = words.BRACKETS.sub("", label)
        years = {to_year(part) for part in (main, *asides)} - {None}
        # 1995(H8) contradicts itself, and "Catch (1995)" is a title.
        is_label = not any(map(words.is_total, asides)) and not is_words(main)
        return years.pop() if len(years) == 1 and is_label else None
    if not (match := _YEAR.fullmatch(label)):
        return None
    number = int((match["full"] or match["short"] or match["count"]).translate(_DIGITS))
    # 1995-96 is one fishing year, but 1995-99 is a period.
    if match["next"] and int(match["next"]) not in (number + 1, (number + 1) % 100):
        return None
    if match["short"]:
        return number + century_of(number)
    return to_year(number + _ERA_STARTS.get(match["era"], 0))


def century_of(short: int) -> int:
    return 1900 if short >= 40 else 2000


def short_year(value: Value) -> int | None:
    """The number in a label such as 96, '96 or 8年."""
    if isinstance(value, str):
        match = _SHORT_YEAR.fullmatch(_label(value))
        return int(match[1].translate(_DIGITS)) if match else None
    if isinstance(value, float) and 0 <= value < 100 and value.is_integer():
        return int(value)
    return None


def year_labels(values: Sequence[Value]) -> list[int | None]:
    """The year of each label in a line. Neighbours help: `1995, 96, 97`, `H7, 8, 9`, dates."""
    years = list(map(to_year, values))
    for start in [at for at, year in enumerate(years[:-2]) if year and not years[at + 1]]:
        run = _shortened(values, start)
        end = start + len(run)
        # One small number after a year is more likely its datum than the next year.
        neighbours = (*years[max(start - 1, 0) : start], *years[end : end + 1])
        if len(run) > 2 or {run[0] - 1, run[-1] + 1} & set(neighbours):
            years[start:end] = run
    return years if any(years) else _years_of_dates(values)


def _shortened(values: Sequence[Value], start: int) -> list[int]:
    run = [to_year(values[start]) or 0]
    in_era = not re.search(r"^\D*\d{4}|['’]", _label(values[start]))
    offsets = _ERA_STARTS.values() if in_era else range(1800, 2200, 100)
    for at in range(start + 1, len(values)):
        if (short := short_year(values[at])) is None or run[-1] + 1 - short not in offsets:
            break
        run.append(run[-1] + 1)
    return run


def _years_of_dates(values: Sequence[Value]) -> list[int | None]:
    """Dates a year apart, which a sheet shows as years. In a cell they are plain numbers."""
    years: list[int | None] = [None] * len(values)
    days: list[tuple[int, float]] = []
    for at, value in enumerate(values):
        if isinstance(value, float) and 10_000 < value < 80_000:
            if not days or abs(value - days[-1][1]) not in (0, 365, 366):
                days = []
            days.append((at, value))
            if abs(value - days[0][1]) > 366:
                for place, day in days if years[days[0][0]] is None else days[-1:]:
                    years[place] = (DAY_ZERO + timedelta(day)).year
        elif isinstance(value, str) and (year := _year_of_date(value)):
            years[at] = year
    # Several dates in one year are days, not years.
    dates = {(year, value) for year, value in zip(years, values, strict=True) if year}
    return years if len(dates) == len(dict(dates)) else [None] * len(values)


@lru_cache(maxsize=4096)
def _year_of_date(text: str) -> int | None:
    match = _DATE.fullmatch(_plain(text))
    return to_year(match[1] or match[2]) if match else None


def to_age(value: Value) -> Age | None:
    """The age in a label such as 3, 0歳, 当歳, age-1, 3+, ≧3 or 5歳以上."""
    if isinstance(value, str):
        return _age_in_text(value) if len(value) < 40 else None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return (int(value), False) if 0 <= value < 1000 and value == int(value) else None


@lru_cache(maxsize=4096)
def _age_in_text(text: str) -> Age | None:
    label = re.sub(f"^[{''.join(_KANJI)}](?=[歳才])", lambda m: _KANJI[m[0]], _label(text))
    match = _AGE.fullmatch(words.BRACKETS.sub("", label.replace("(+)", "+")))
    return (int(match[2]), bool(match[1] or match[3] or match[4])) if match else None


def is_plus_group(value: Value, age: int) -> bool:
    """Whether a label such as +gp, >4 or 5-7歳 can be the plus group from this age."""
    ranges = rf"(age)?({age}[歳才]?[-~〜・&<≦≤].*|>({age}|{age - 1})\D*)"
    return isinstance(value, str) and bool(re.fullmatch(f"{ranges}|{_PLUS_GROUP}", _label(value)))


def age_labels(values: Sequence[Value]) -> list[Age | None]:
    """The age of each label in a line, where one such as +gp follows the oldest of the others."""
    ages = {value: to_age(value) for value in set(values)}
    if after := max((age[0] + 1 for age in ages.values() if age), default=0):
        closing = [value for value, age in ages.items() if not age and is_plus_group(value, after)]
        ages |= dict.fromkeys(closing, (after, True))
    return [ages[value] for value in values]


def years_in_full(values: Sequence[Value]) -> list[Value]:
    """The labels, with a year written out wherever it is known only from its neighbours."""
    distinct = [value for value in dict.fromkeys(values) if value is not None]
    years = zip(distinct, year_labels(distinct), strict=True)
    full: dict[Value, Value] = {x: float(year) for x, year in years if year and not to_year(x)}
    return [full.get(value, value) for value in values]


def ages_in_full(values: Sequence[Value]) -> list[Value]:
    """The labels, with one such as +gp written out as 5+."""
    if not any(isinstance(value, str) and not to_age(value) for value in set(values)):
        return list(values)
    ages = zip(values, age_labels(values), strict=True)
    return [f"{age[0]}+" if age and not to_age(value) else value for value, age in ages]


def plus_age_of(ages: Iterable[Age | None]) -> int | None:
    """Where several ages carry a plus, as in 0+, 1+, 2+, it means a part of a year instead."""
    marked = {age[0] for age in ages if age and age[1]}
    return min(marked) if len(marked) == 1 else None
