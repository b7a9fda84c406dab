"""Lowestoft files list every age ever caught, and leave the plus group to the program."""

from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, whole
from xlvpa.core.selection import pooled, splits_plus_group, workable_plus_age
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text

PLUS_AGE = Option(
    "lowestoft.plus_age", whole(0), None, Text("Another name for plus_age", "plus_age の別名")
)


def for_plus_group(
    stock: Stock, settings: Settings, alias: Any
) -> tuple[Stock, dict[str, Any], list[Text]]:
    """The stock without the indices that pooling voids, the setting that pools it, and warnings.

    With no age given, the ages are pooled only as far as a VPA needs.
    """
    asked = {settings.plus_age, PLUS_AGE.parse(alias)} - {None}
    if len(asked) > 1:
        raise InputError.saying(
            f"plus_age and {PLUS_AGE.key} are one setting. Give only plus_age.",
            f"plus_age と {PLUS_AGE.key} は同じ設定です。plus_age だけを指定してください。",
        )
    # Cohorts start from the two oldest ages, so a year with no catch in either starts none.
    starts_cohorts = (stock.catch[-2:, : stock.catch_years].sum(axis=0) > 0).all()
    age = next(iter(asked)) if asked else None if starts_cohorts else workable_plus_age(stock)
    if age is None or age == (oldest := stock.ages[-1]):
        return stock, {}, []
    unasked = Text(
        f"The oldest ages lack a catch in some years, so ages {age}-{oldest} are pooled as "
        f"{age}+. Choose another age with --set plus_age=AGE.",
        f"高齢魚の漁獲がない年があるため、{age}〜{oldest}歳を {age}+ にまとめました。"
        "年齢は --set plus_age=年齢 で変えられます。",
    )
    warnings = [] if asked else [unasked]
    indices = [index for index in stock.indices if not splits_plus_group(index, stock, age)]
    if dropped := len(stock.indices) - len(indices):
        en = f"The {dropped} indices of single ages from {age} up are not used."
        warnings.append(Text(en, f"{age}歳以上の年齢別指標値 {dropped} 系列は使いません。"))
    stock = stock.replace(indices=indices)
    # Unlike plus_age, the alias may be used with a model that has no plus group.
    if settings.plus_group == "none" and settings.plus_age is None and age in stock.ages[2:]:
        return pooled(stock, age), {}, warnings
    return stock, {"plus_age": age}, warnings
