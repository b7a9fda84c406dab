"""Columns that several analyses share, and reading them as people type them."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from functools import partial
from typing import Any

from xlvpa.core import terms
from xlvpa.core.arrays import Floats
from xlvpa.core.errors import Problems
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import SEX_REMEDY, to_sex
from xlvpa.spreadsheet.grid import loose
from xlvpa.tables.columns import Column
from xlvpa.tables.records import Records
from xlvpa.tables.typed import DAY_ZERO, to_number, to_year
from xlvpa.tables.words import bare

LENGTH = Column(
    "length",
    Text("Length", "体長"),
    (
        *("len", "tl", "fl", "sl", "bl", "size", "total length", "fork length", "standard length"),
        *("全長", "尾叉長", "標準体長", "被鱗体長", "体長階級", "length class"),
    ),
)
WEIGHT = Column("weight", terms.BODY_WEIGHT, ("wt", "bw", "body weight", "mass", "魚体重"))
COUNT = Column(
    "count",
    Text("Number of fish", "個体数"),
    ("n", "frequency", "freq", "sample size", "尾数", "標本数", "頻度", "度数"),
    required=False,
)
SEX = Column("sex", Text("Sex", "性別"), ("性", "雌雄"), required=False)
AREA = Column(
    "area",
    terms.AREA,
    ("region", "site", "location", "point", "地区", "場所", "漁場", "地域"),
    required=False,
)
MONTH = Column("month", Text("Month", "月"), ("採集月", "操業月"), required=False)
FLEET = Column("fleet", Text("Fleet", "漁業"), ("gear", "漁法", "漁業種類"), required=False)
#: Growth, allometry and the gonad index read their columns from this one sheet.
FISH_SHEET, FISH_TITLE = "fish", Text("Measured fish", "魚体測定データ")

GRAMS = {"mg": 1e-3, "g": 1.0, "kg": 1e3, "t": 1e6, "ton": 1e6, "tons": 1e6, "tonnes": 1e6}
GRAMS |= {"mt": 1e6, "グラム": 1.0, "キロ": 1e3, "キログラム": 1e3, "トン": 1e6, "千トン": 1e9}
_UNIT = re.compile(rf"[(\[【〔_ ,/]\s*({'|'.join(GRAMS)})\s*(/.*)?[)\]】〕]?$")
_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905


def optional(column: Column) -> Column:
    return replace(column, required=False)


def required(column: Column) -> Column:
    return replace(column, required=True)


def together(*readers: Callable[[], Any]) -> list[Any]:
    """What each reader gives. The faults of all of them are reported at once."""
    problems, found = Problems(), []
    for reader in readers:
        with problems.collecting():
            found.append(reader())
    problems.raise_any()
    return found


def read_columns(
    records: Records, *usual: str, **own: Callable[[Records, str], Any]
) -> dict[str, Any]:
    """Each column, or None if it is absent: by its usual reader, or by the one that is given."""
    readers = {key: _USUAL_READERS[key] for key in usual} | own
    present = list(filter(records.has, readers))
    found = together(*(partial(readers[key], records, key) for key in present))
    return dict.fromkeys(readers) | dict(zip(present, found, strict=True))


def any_number(records: Records, column: str) -> Floats:
    return records.numbers(column, gaps=True)


def positive(records: Records, column: str) -> Floats:
    return records.numbers(column, low=0, above=True, gaps=True)


def not_negative(records: Records, column: str) -> Floats:
    return records.numbers(column, low=0, gaps=True)


def parsed(records: Records, column: str, parse: Callable[[str], Any], remedy: Text) -> list[Any]:
    """The cells through `parse`, which gets "" for a missing value and gives None for a fault."""
    typed = records.labels(column, gaps=True)
    known = {label: parse(label) for label in set(typed)}
    records.refuse([known[label] is None for label in typed], column, remedy)
    return [known[label] for label in typed]


def tidy(records: Records, column: str) -> list[str]:
    """Labels, where spellings that differ only in case, width or spaces become the first one."""
    typed = records.labels(column, gaps=True)
    first: dict[str, str] = {}
    spelt = {label: first.setdefault(same(label), label) for label in dict.fromkeys(typed)}
    return [spelt[label] for label in typed]


def same(label: str) -> str:
    """What two spellings of one label have in common."""
    number = to_number(label)
    return loose(label) if number is None else f"{number:.15g}"


def sexes(records: Records, column: str) -> list[str]:
    return parsed(records, column, lambda label: to_sex(loose(label)), SEX_REMEDY)


def any_year(label: str) -> int | None:
    """A calendar year, or a plain count of years such as 1, 2, 3."""
    number = to_number(label)
    counted = number is not None and number.is_integer() and 0 <= number <= 9999
    return to_year(label) or (int(number or 0) if counted else None)


def years(records: Records, column: str) -> list[int]:
    remedy = Text("Give a year, such as 2003.", "2003 や 平成15年 のように年を入力してください。")
    return parsed(records, column, any_year, remedy)


def to_month(label: str) -> int | None:
    """The month of 7, 7月, Jul, 2003/7/25 or a date cell; 0 for a missing value."""
    text, number = loose(label), to_number(label)
    if not text:
        return 0
    if number is not None and 10_000 < number < 100_000:
        return (DAY_ZERO + timedelta(number)).month
    if text[:3] in _MONTH_NAMES:
        return _MONTH_NAMES.index(text[:3]) + 1
    found = re.fullmatch(r"(?:\d{4}[-/年])?(\d\d?)(?:\.0+|月)?|\d{4}[-/.年](\d\d?)[-/.月].+", text)
    month = int(found[1] or found[2]) if found else 0
    return month if 1 <= month <= 12 else None


def months(records: Records, column: str) -> list[int]:
    remedy = Text("Give a month from 1 to 12, or a date.", "1〜12 の月か日付を入力してください。")
    return parsed(records, column, to_month, remedy)


_USUAL_READERS: dict[str, Callable[[Records, str], Any]] = {
    **dict.fromkeys(("length", "weight"), positive),
    **dict.fromkeys(("age", "count", "catch"), not_negative),
    **dict.fromkeys(("area", "fleet"), tidy),
    "sex": sexes,
    "year": years,
    "month": months,
}


def grams_per_unit(records: Records, column: str) -> float | None:
    """From a header such as 体重(g), if it names a unit of weight."""
    found = _UNIT.search(unicodedata.normalize("NFKC", records.name(column)).lower().strip())
    return GRAMS[found[1]] if found else None


def unit_ratio(first: float | None, second: float | None) -> float:
    """What turns a weight in the first unit into the second. Unnamed units are taken as equal."""
    return first / second if first and second else 1.0


def lone_unit_warning(
    records: Records, column: str, other: Column, other_unit: float | None
) -> Iterator[Text]:
    """A warning where only one of two weights that are divided states its unit."""
    if not records.has(column) or (grams_per_unit(records, column) is None) == (other_unit is None):
        return
    name = records.name(column)
    yield Text(
        f"A unit is in the header of only one of '{other.label.en}' and '{name}', so both are "
        "taken to be in that unit. Name both, as in (kg) and (g).",
        f"「{other.label.ja}」と「{name}」の片方の見出しにしか単位がないため、"
        "同じ単位とみなしました。(kg)、(g) のように両方に書いてください。",
    )


def numbered_columns(records: Records, declared: Sequence[str], pattern: str) -> list[str]:
    """The declared columns, then further ones whose headers match `pattern`, by their number."""
    numbers = {}
    for header in records.other_headers:
        if found := re.fullmatch(pattern, bare(header)):
            numbers[header] = int(next(group for group in found.groups() if group))
    # One that is left out before the last is then reported, and the others keep their places.
    last = max(place for place, key in enumerate(declared, start=1) if records.has(key))
    return [*declared[:last], *sorted(numbers, key=numbers.__getitem__)]
