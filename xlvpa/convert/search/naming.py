"""The stock's name and units, where the workbook states them."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.core.errors import InputError
from xlvpa.core.setting_keys import option_for
from xlvpa.tables.words import bare, plain, weight_unit

_NAME_LABELS = ("魚種", "魚種名", "種名", "系群名", "資源名", "対象種", "species", "stockname")
_STUDY = "資源(?:評価|量?推定|解析|計算)|コホート解析|VPA|年齢別漁獲尾数"
_YEAR = r"(?:令和|平成|[RH])?[\d()元]+年度?"
_NAME_IN_TITLE = (
    re.compile(rf"(?:{_YEAR})? ?(?P<name>[^\d()]*?(?:[ァ-ヶー]{{2}}|系群)) ?の? ?(?:{_STUDY}).*"),
    re.compile(r"(?P<name>[^\d()]+?)[:, -]+stock assessment\b.*", re.IGNORECASE),
    re.compile(r"(?:stock assessment|VPA|cohort analysis) of (?P<name>[^\d(),]+).*", re.IGNORECASE),
)
#: Words of method, which the patterns would take for the name of a fish.
_NOT_A_NAME = re.compile(
    r"チューニング|コホート|データ|シート|モデル|サンプル|リッジ|エクセル|ソルバー|テスト|による|用い"
    r"|^(表|図)|\b(data|inputs?|for|example|simple|annual|catch|table|tuned)\b|^(the|an?)$",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"['’]?000s?|(×|x)?10\^?3(尾|個体|匹)?|(×|x)1,?000(尾|個体|匹)")
_MILLIONS = re.compile(r"(×|x)?10\^?6(尾|個体|匹)?")


def stock_names(sheet: Sheet) -> Iterator[tuple[str, Sheet, Title]]:
    """Each name that the sheet gives, the likeliest first, and where it stands."""
    for row, column, value in sheet.grid.filled():
        if row > 10:
            break
        # A list has further headers beside this one, or further names under it.
        is_label = isinstance(value, str) and bare(value) in _NAME_LABELS
        name = sheet.title_at(row, column + 1) if is_label else None
        if name and sheet.grid[row, column + 2] is None:
            yield str(name), sheet, name
    for title in (*sheet.headings[1:], sheet.headings[0]):
        text = unicodedata.normalize("NFKC", str(title))
        for pattern in _NAME_IN_TITLE:
            if (match := pattern.fullmatch(text)) and not _NOT_A_NAME.search(match["name"]):
                yield match["name"].strip(), sheet, title


def unit_setting(key: str, written: str) -> Any:
    """The value of `catch_unit` or `weight_unit` for a unit as written; None if it has none."""
    if _THOUSANDS.fullmatch(written) or _MILLIONS.fullmatch(written):
        written = "thousands" if _THOUSANDS.fullmatch(written) else "millions"
    try:
        return option_for(key).parse(re.sub("(個体|匹)$", "尾", written) or None)
    except InputError:
        return None


def unit_of_weights(description: str) -> str:
    """As it is written, with any multiple, such as 100g, that no setting stands for."""
    unit = weight_unit(description)
    multiple = re.search(rf"\b10[\d^-]* ?{re.escape(unit)}", plain(description))
    return multiple[0] if unit and multiple else unit
