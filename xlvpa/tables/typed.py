"""Numbers, years and ages as people type them."""

import math
import re
import unicodedata

from xlvpa.spreadsheet.grid import Value

_MISSING = {"", "-", "--", "‐", "–", "—", "―", "−", "ー", "na", "n/a", "n.a.", "nan", "nd", "欠測"}
_FOOTNOTE = re.compile(r"\s*[*※†‡]+\d?\)?$")
_RAISED_MARK = re.compile(r"(?<!\b10)(?<![⁰¹²³⁴-⁹⁻])[*※]?⁽?[⁰¹²³⁴-⁹]+[⁾)]?\s*$")
_NOT_A_DIGIT = re.compile("[⁰¹²³⁴-⁹₀-₉①-⒛]")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([, '])\d{3}(\1\d{3})*(\.\d*)?")
_DECIMAL_COMMA = re.compile(r"[+-]?(\d+|[1-9]\d{0,2}([. ]\d{3})+),\d+(e[+-]?\d+)?")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_ERA_STARTS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERA_STARTS |= {"s": 1925, "h": 1988, "r": 2018}
_YEAR_SUFFIX = r"(?:年度?|年?漁期年?)?"
_AGE = re.compile(
    r"(?:(?:age|年齢|a)[-_.:]?)?(\d{1,3})(?:\.0+)?(\+)?(?:[歳才]魚?|y|yrs?|years?)?"
    r"(\+|以上魚?|plus|andover|~|〜)?"
)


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


def to_number(value: Value) -> float | None:
    """The number in a cell, even if it is stored as text; None if there is none."""
    if isinstance(value, str):
        text = re.sub("^[−–‐△▲]", "-", _FOOTNOTE.sub("", _plain(value)).lstrip("'"))
        if grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        elif _DECIMAL_COMMA.fullmatch(text):
            text = re.sub("[. ]", "", text).replace(",", ".")
        value = float(text) if _NUMBER.fullmatch(text) else None
    if isinstance(value, bool) or not isinstance(value, int | float):
        return None
    return float(value) if math.isfinite(value) else None


def _label(value: Value) -> str:
    if isinstance(value, bool) or value is None:
        return ""
    if isinstance(value, int | float):
        return f"{value:.10g}"
    return re.sub(r"\s+", "", _FOOTNOTE.sub("", _plain(str(value))))


def to_year(value: Value) -> int | None:
    """The calendar year in a label such as 1995, 1995年, X1995, 1995/96, 平成7年 or H7."""
    label = _label(value)
    if match := re.fullmatch(rf"(?:x|fy)?([12]),?(\d{{3}})(?:\.0+|/\d\d)?{_YEAR_SUFFIX}", label):
        year = int(match[1] + match[2])
        return year if 1800 <= year <= 2500 else None
    if match := re.fullmatch(rf"({'|'.join(_ERA_STARTS)})\.?(\d\d?|元){_YEAR_SUFFIX}", label):
        return _ERA_STARTS[match[1]] + (1 if match[2] == "元" else int(match[2]))
    return None


def to_age(value: Value) -> tuple[int, bool] | None:
    """The age in a label such as 3, 0歳, age-1, 3+ or 5歳以上, and whether it is a plus group."""
    match = _AGE.fullmatch(_label(value))
    return (int(match[1]), bool(match[2] or match[3])) if match else None
