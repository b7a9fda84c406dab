"""Whether `1,234` in a text file is a thousand or so, or one and a bit: decided once a file."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable

from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import CellError, Grid, Value

_EXPONENT = r"(?:[eE][-+]?\d+)?"
_WITH_POINT = re.compile(
    rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:,\d{{3}})+)(?:\.\d*)?|\.\d+){_EXPONENT}"
)
_WITH_COMMA = re.compile(rf"[-+]?(?:\d+|[1-9]\d{{0,2}}(?:\.\d{{3}})+)(?:,\d+)?{_EXPONENT}")
_FOOTNOTE = re.compile(r"(?<=\d)\s*[*※†‡]+\d?\)?$")
_ERROR = re.compile(r"#(NULL!|DIV/0!|VALUE!|REF!|NAME\?|NUM!|N/A|SPILL!|CALC!)")
_PROOFS_IN_A_SHEET = 3


def with_numbers(fields: Grid, delimiter: str) -> Grid:
    """The grid with its numbers as numbers. Anything else stays as it was typed."""
    plain = {text: _plain(text) for row in fields.rows for text in row if isinstance(text, str)}
    decimal_comma = _has_decimal_comma(fields, plain, delimiter)
    values: dict[Value, Value] = {
        text: _value(text, bare, decimal_comma) for text, bare in plain.items()
    }
    return Grid(fields.name, [[values[text] for text in row] for row in fields.rows])


def settle_text_numbers(rows: Collection[list[Value]]) -> None:
    """In a sheet whose numbers are text with decimal commas, read `1,234` and `1.234` that way."""
    texts = {text: _plain(text) for row in rows for text in row if type(text) is str}
    point, comma, either = _evidence(texts)
    # Something as short as 1,2 may well be a list.
    if either and not point and sum(len(texts[text]) > 3 for text in comma) >= _PROOFS_IN_A_SHEET:
        numbers = {text: _value(text, texts[text], decimal_comma=True) for text in either}
        for row in rows:
            row[:] = [numbers.get(value, value) if type(value) is str else value for value in row]


def _plain(text: str) -> str:
    # NFKC would turn the footnote mark in 59.7¹ into a digit.
    if not text.isascii() and not any(unicodedata.category(c) == "No" for c in text):
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return text.strip()


def _value(text: str, plain: str, decimal_comma: bool) -> Value:
    if not plain:
        return None
    bare = _FOOTNOTE.sub("", plain)
    if decimal_comma and _WITH_COMMA.fullmatch(bare):
        number = float(bare.replace(".", "").replace(",", "."))
    elif _WITH_POINT.fullmatch(bare):
        number = float(bare.replace(",", ""))
    else:
        return CellError(plain) if _ERROR.fullmatch(plain) else text.strip()
    return number if math.isfinite(number) else text


def _evidence(plain: dict[str, str]) -> tuple[set[str], set[str], set[str]]:
    """The numbers that must have a decimal point, must have a decimal comma, or may have either."""
    marked = {t: _FOOTNOTE.sub("", bare) for t, bare in plain.items() if "," in bare or "." in bare}
    point = {text for text, bare in marked.items() if _WITH_POINT.fullmatch(bare)}
    comma = {text for text, bare in marked.items() if _WITH_COMMA.fullmatch(bare)}
    return point - comma, comma - point, point & comma


def _has_decimal_comma(fields: Grid, plain: dict[str, str], delimiter: str) -> bool:
    point, comma, either = _evidence(plain)
    if bool(point) != bool(comma) or not either:
        return bool(comma) and not point
    doubtful = {text for text in either if "," in plain[text]}
    if not comma:
        if delimiter == ";":
            # Semicolons come from countries with decimal commas, where 1.234 beside 987 is whole.
            doubtful = either if _has_hundreds(plain.values()) else doubtful
        elif delimiter == "," or _has_hundreds(plain.values()) or _is_japanese(plain):
            return False
    if not doubtful:
        return False
    row, column = next((row, column) for row, column, text in fields.filled() if text in doubtful)
    remedy = Text(
        "The file does not show whether that mark separates thousands or decimals. "
        "Save it without thousands separators and with decimal points, or as .xlsx.",
        "この記号が桁区切りか小数点かを、ファイルから判断できません。"
        "桁区切りを外して小数点をピリオドにするか、.xlsx 形式で保存してください。",
    )
    raise InputError(fields.problem(row, column, remedy))


def _has_hundreds(texts: Iterable[str]) -> bool:
    """Beside 987, which has no decimals, 1,234 is a whole number too."""
    return any(len(text) == 3 and text.isdecimal() for text in texts)


def _is_japanese(texts: Iterable[str]) -> bool:
    return any(re.search("[ぁ-ヶ一-龥０-９]", text) for text in texts)
