"""Ages with no catch where the VPA needs one, and what to do about each."""

from collections.abc import Iterator

import numpy as np

from xlvpa.core.arrays import Flags, Integers
from xlvpa.core.selection import workable_plus_age
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.vpa.parts.catches import oldest_rows
from xlvpa.vpa.parts.last_year import plus_group_moved, reference_row


def catch_faults(stock: Stock, settings: Settings, past: Integers) -> Iterator[Text]:
    """`past` holds the columns of the years from which the last-year rule takes its F."""
    oldest = oldest_rows(stock)
    caught = stock.catch[:, : stock.catch_years] > 0
    for row in sorted({*oldest, *(oldest - 1)}):
        if not caught[row].any():
            age = stock.ages[row]
            yield Text(
                f"Age {age} has no catch in any year, and the VPA starts from the two oldest ages.",
                f"{age}歳の漁獲がどの年にもありません。VPA は最高齢とその1歳下から計算します。",
            ) + _pooling_advice(stock)
    if past.size:
        yield from _without_history(stock, settings, past, caught)


def _without_history(
    stock: Stock, settings: Settings, past: Integers, caught: Flags
) -> Iterator[Text]:
    oldest = oldest_rows(stock)
    top = reference_row(settings, oldest[-1] + 1)
    if settings.last_year == "selectivity_update" and not plus_group_moved(settings, oldest):
        top = oldest[-1]
    rows = np.arange(top + 1)
    rows = rows[caught[rows, -1] | ((rows >= oldest[-1] - 1) & caught[rows].any(axis=1))]
    # An age that was then inside the plus group had that group's F.
    history = caught[np.minimum(rows[:, None], oldest[:-1]), np.arange(len(oldest) - 1)]
    lacking = rows[~history[:, past].any(axis=1)]
    first, last = stock.years[past[[0, -1]]]
    for row in lacking:
        age = stock.ages[row]
        is_plus = row == oldest[-1] and settings.plus_group != "none"
        group = Text(", the plus group,", "（プラスグループ）") if is_plus else Text("", "")
        cause = Text(
            f"Age {age}{group.en} has no catch in {first}-{last}, so those years give it no F for "
            "the last year.",
            f"{age}歳{group.ja}は {first}〜{last}年に漁獲がなく、最近年の F を決められません。",
        )
        yield (
            cause
            + _rule_advice(settings, history, only_oldest=lacking[0] == oldest[-1])
            + (_pooling_advice(stock) if row >= oldest[-1] - 1 else "")
        )


def _rule_advice(settings: Settings, history: Flags, only_oldest: bool) -> Text:
    """`history` tells, for each age that needs one, the earlier years with a catch."""
    if only_oldest and settings.last_year == "selectivity_update" and settings.oldest_f == "ratio":
        return Text(
            " Set last_year = ratio, which takes its F from the age below.",
            f"{said('last_year', 'ratio').ja}にすると、その F を1歳下の F から求めます。",
        )
    if settings.last_year != "effort" and history.any(axis=1).all():
        years = history[:, ::-1].argmax(axis=1).max() + 1
        return Text(
            f" Set back_years = {years} or more, to reach a year with a catch.",
            f"{said('back_years', years).ja}以上にして、漁獲のある年を含めてください。",
        )
    return Text(
        " Give the F of each age as a list in terminal_f, with last_year = given.",
        f"{said('last_year', 'given').ja}とし、"
        f"{said('terminal_f').ja}に各年齢の F を並べて指定してください。",
    )


def _pooling_advice(stock: Stock) -> Text:
    age = workable_plus_age(stock)
    if age is None or age == stock.ages[-1]:
        return Text(" Check the catch of the oldest ages.", "高齢魚の漁獲尾数を確認してください。")
    keys = f"plus_age = {age}"
    return Text(
        f" To pool the oldest ages, set {keys}.", f"高齢魚をまとめるには {keys} と指定します。"
    )
