"""The words in and around a table: totals, notes, units and headers, in English or Japanese.

The patterns that every table needs are compiled here, and the others when they are first used.
"""

import re
import unicodedata
from functools import lru_cache

from xlvpa.spreadsheet.grid import Value, loose

YEAR_HEADERS = ("year", "years", "yr", "年", "年度", "年次", "西暦", "漁期", "漁期年", "漁獲年")
AGE_HEADERS = ("age", "ages", "年齢", "年令", "齢", "歳", "実年齢", "満年齢", "agegroup")

BRACKETS = re.compile(r"[(\[【〔][^()\[\]【】〔〕]*[)\]】〕]")
_ASIDE = re.compile(r"[(\[【〔<].*?[)\]】〕>]|[*※†‡]+\d?$")
_UNIT_SUFFIX = re.compile(r"(?i)[_ .,/](mm|cm|m|g|kg|t|tons?|tonnes|yrs?|years?)\.?$")
_SUM = re.compile(
    r"(grand|sub|annual|year(ly)?)?(totals?|sum)|all(ages|years|months|fleets)"
    r"|(\d{4})?(総|年[間度]?|全?年齢|月)?[合小総累]?計|総数|全体|全年齢"
)
_MEAN = re.compile("mean|average|平均値?")
_REMARKS = re.compile("備考|注|単位|notes?|remarks?|comments?|units?")


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Without the differences of width, case, spacing and joining marks."""
    text = unicodedata.normalize("NFKC", text).lower()
    text = re.sub(r"(?<=[a-z])[-_](?=[a-z])|\s+", " ", text).strip()
    return re.sub(r"(?<=[^\x00-\x7f]) (?=[^\x00-\x7f])", "", text)


@lru_cache(maxsize=4096)
def bare(name: str) -> str:
    """A header without its unit or footnote mark, and without the differences of typing."""
    text = _ASIDE.sub("", unicodedata.normalize("NFKC", name)).strip()
    return re.sub(r"[-.:]", "", loose(_UNIT_SUFFIX.sub("", text)))


@lru_cache(maxsize=4096)
def _is(label: Value, pattern: re.Pattern[str]) -> bool:
    """Whether the whole of a label is one of these words."""
    return isinstance(label, str) and bool(pattern.fullmatch(bare(label) or label.strip("()（）")))


@lru_cache(maxsize=4096)
def _found(title: str, pattern: str) -> str:
    """The first of these words in a title; empty if there is none."""
    match = re.search(pattern, plain(title))
    return match[0] if match else ""


def is_sum(label: Value) -> bool:
    return _is(label, _SUM)


def is_total(label: Value) -> bool:
    """Whether a label marks a sum or a mean."""
    return is_sum(label) or _is(label, _MEAN)


def is_summary(label: Value) -> bool:
    """Whether a label heads totals or remarks, which are not data."""
    return is_total(label) or _is(label, _REMARKS)


def heads_years(label: Value) -> bool:
    return isinstance(label, str) and bare(label) in YEAR_HEADERS


def heads_ages(label: Value) -> bool:
    return isinstance(label, str) and bare(label) in AGE_HEADERS


def is_note(label: Value) -> bool:
    start = r"^([#*※†‡]|\(?(注|備考|出典|出所|資料|単位)|\(?(notes?|sources?)\b)"
    return isinstance(label, str) and bool(_found(label, start))


def is_unit(label: Value) -> bool:
    unit = r"[(\[【〔].*[)\]】〕]|[mck]?[mg]|t|yrs?|years?|%|[千万百]*(尾|トン)|歳|年|-"
    return isinstance(label, str) and bool(re.fullmatch(unit, loose(label)))


def count_unit(title: str) -> str:
    """A unit of numbers of fish, such as 千尾 or thousands; empty if there is none."""
    return _found(
        title,
        r"(?:[\d,^×x]*[十百千万億]*(?<![/\w])|[\d,^×x]*[十百千万億]+|\d[\d,^]*)(?:尾|個体|匹)(?![数叉])"
        r"|\b(?:(?:10+|tens?|hundreds?) (?:of )?)?(?:thousands?|millions?|billions?)\b"
        r"(?! (?:of )?(?:t\b|ton|kg|lb|pound))"
        r"|(?:['’]000s?|\b000s|\b10\^-?\d)(?! ?(?:t\b|ton|kg))",
    )


def weight_unit(title: str) -> str:
    return _found(
        title,
        r"[十百千万]*トン|(?:(?:thousands?|['’]?000) )?"
        r"(?<![a-z,])(?<!year )(?:tonnes?|tons?|[km]?t|kg|g|grams?|lbs?)(?![a-z])",
    )


def is_numbering(label: str) -> bool:
    """①, ② and ③ name things, although they normalise to digits."""
    return unicodedata.name(label.strip()[:1] or " ", "").startswith(("CIRCLED", "DINGBAT"))


def says_forecast(title: str) -> bool:
    future = _found(title, "将来|予測|見通し|シナリオ|forecast|project(ed|ion)|scenario")
    return bool(future) and not _found(title, "vpa|コホート|cohort")


def says_season(title: str) -> bool:
    season = _found(
        title,
        r"月別|^\d*[-~〜]?\d*月$|[\\/]月|月[\\/]|四半期|[上下]半?期|[前後]期|季節|^[春夏秋冬]季?$"
        r"|month|quarter|^q[1-4]$|^(jan|feb|mar|apr|may|jun|jul|aug|sept?|oct|nov|dec)\.?$"
        r"|^(\w+uary|march|april|june|july|august|\w+[mo]ber)(?<!number)$",
    )
    return bool(season) and not _found(title, r"合計|年計|年間|\b(all|annual|sum(med)?)\b")


def says_age(title: str) -> bool:
    return bool(_found(title, r"年[齢令級]|[歳才齢]|\bages?\b|\b[cnfw]aa\b|canum"))


def says_other_axis(title: str) -> bool:
    """Whether labels under this heading are lengths, areas and the like."""
    axis = (
        r"[体全叉]長|階級|銘柄|海[区域]|地区|漁[区協港法]|漁業種|番号|旬|週|[cm]m\b|length|size|area|region"
        r"|\b(week|station|fleet|gear|zone|grade|stage|no)s?\b"
    )
    return bool(_found(title, axis)) or says_season(title)


def says_year(title: str) -> bool:
    return bool(_found(title, r"年(?![齢令級])|西暦|\b(years?|yr)\b"))
