"""Lowestoft files list every age ever caught, and leave the plus group to the program."""

from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError
from xlvpa.core.options import Option, whole
from xlvpa.core.stock import FEWEST_AGES, Stock
from xlvpa.core.text import Text

PLUS_AGE = Option(
    "lowestoft.plus_age",
    whole(0),
    None,
    Text("Age from which the catch is pooled", "漁獲尾数をプラスグループにまとめる年齢"),
)


def with_plus_group(stock: Stock, age: int | None) -> tuple[Stock, list[Text]]:
    """The stock pooled from this age; with None, only as far as a VPA needs."""
    youngest, oldest = stock.first_age + FEWEST_AGES - 1, int(stock.ages[-1])
    if age is not None and not youngest <= age <= oldest:
        raise InputError(
            Text(
                f"{PLUS_AGE.key} cannot be {age}. Give an age from {youngest} to {oldest}.",
                f"{PLUS_AGE.key} に {age} は使えません。{youngest}〜{oldest} を指定してください。",
            )
        )
    chosen = (
        stock.first_age + _workable_row(stock.catch[:, : stock.catch_years]) if age is None else age
    )
    if chosen == oldest:
        return stock, []
    pooled, warnings = _pooled(stock, chosen), []
    if age is None:
        warnings.append(
            Text(
                f"The oldest ages lack a catch in some years, so ages {chosen}-{oldest} are "
                f"pooled as {chosen}+. Choose another age with --set {PLUS_AGE.key}=AGE.",
                f"高齢魚の漁獲がない年があるため、{chosen}〜{oldest}歳を {chosen}+ にまとめました。"
                f"年齢は --set {PLUS_AGE.key}=年齢 で変えられます。",
            )
        )
    if dropped := len(stock.indices) - len(pooled.indices):
        warnings.append(
            Text(
                f"The {dropped} indices of single ages from {chosen} up are not used.",
                f"{chosen}歳以上の年齢別指標値 {dropped} 系列は使いません。",
            )
        )
    return pooled, warnings


def _workable_row(catch: Floats) -> int:
    """Cohorts start from the two oldest ages, so a year with no catch in either starts none."""
    last = len(catch) - 1
    if (catch[-2:].sum(axis=0) > 0).all():
        return last
    rows = range(last, FEWEST_AGES - 2, -1)
    return next((r for r in rows if catch[r - 1].all() and catch[r:].sum(axis=0).all()), last)


def _pooled(stock: Stock, age: int) -> Stock:
    row = age - stock.first_age
    # Means are weighted by the catch; a year with none takes the values of the youngest age.
    shares = np.nan_to_num(stock.catch[row:])
    shares[0, ~shares.any(axis=0)] = 1
    changes: dict[str, Any] = {
        name: np.vstack([table[:row], (table[row:] * shares).sum(axis=0) / shares.sum(axis=0)])
        for name in ("M", "weight", "catch_weight", "maturity")
        if (table := getattr(stock, name)) is not None
    }
    catch = np.vstack([stock.catch[:row], stock.catch[row:].sum(axis=0)])
    indices = [index for index in stock.indices if index.ages and index.ages[1] < age]
    return stock.replace(catch=catch, indices=indices, **changes)
