"""The Lowestoft tuning file: each fleet's catch at age and effort, as one index for each age."""

import numpy as np

from xlvpa.core.errors import Problems
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_file import Records
from xlvpa.tables.labelled import Rule
from xlvpa.tables.matching import spans

_SEASON = Text(
    "the sex, the effort code, and the start and end of the season (0 to 1)",
    "性別、努力量のコード、漁期の開始と終了（0〜1）",
)
_ANY_NUMBER = Rule(
    lambda value: True,
    Text("Give a number, or -1 if it is missing.", "数値（欠測なら -1）を入力してください。"),
    gaps=True,
)


def read_indices(
    records: Records, fleets: int, ages: range, years: range, problems: Problems
) -> tuple[list[Index], list[Text]]:
    """Indices over the catch's `years`, and one more if a fleet has it; and warnings."""
    span = range(years.start, years.stop + 1)
    indices, zeros, outside = [], 0, []
    for _ in range(fleets):
        name, fleet_years, timing = records.title(), records.years(), _timing(records)
        fleet_ages = records.ages()
        lines = records.records(len(fleet_years), 1 + len(fleet_ages))
        table = records.numbers(
            [line[: 1 + len(fleet_ages)] for line in lines], _ANY_NUMBER, problems
        )
        zeros += int((table[:, 1:] == 0).sum())
        table[table <= 0] = np.nan
        for age, rates in zip(fleet_ages, table[:, 1:].T / table[:, 0], strict=True):
            by_year = dict(zip(fleet_years, rates, strict=True))
            values = np.array([by_year.get(year, np.nan) for year in span])
            if age in ages and not np.isnan(values).all():
                indices.append(Index(values, name=f"{name} age {age}", ages=age, timing=timing))
        outside += _outside(name, set(fleet_years) - set(span), set(fleet_ages) - set(ages))
    if all(np.isnan(index.values[-1]) for index in indices):
        indices = [index.replace(values=index.values[:-1]) for index in indices]
    return indices, _warnings(records.grid.name, zeros, outside)


def _timing(records: Records) -> float | str:
    start, end = records.header(4, _SEASON)[2:]
    if not 0 <= start <= end <= 1:
        raise records.misplaced(_SEASON, 4)
    return "mean" if end - start == 1 else (start + end) / 2


def _outside(fleet: str, years: set[int], ages: set[int]) -> list[Text]:
    parts = [Text(f"{fleet} in {spans(years)}", f"{fleet} の {spans(years)}年")] if years else []
    if ages:
        parts.append(Text(f"{fleet} at ages {spans(ages)}", f"{fleet} の {spans(ages)}歳"))
    return parts


def _warnings(name: str, zeros: int, outside: list[Text]) -> list[Text]:
    warnings = []
    if zeros:
        warnings.append(
            Text(
                f"{name} has {zeros} catches of 0, which have no logarithm and count as missing.",
                f"{name} には 0 の値が {zeros} 個あります。対数をとれないため欠測として扱います。",
            )
        )
    if outside:
        listed = Text.join(outside, "; ")
        warnings.append(
            Text(
                f"These parts of {name} lie outside the catch and are not used: {listed.en}.",
                f"{name} のうち、漁獲尾数の範囲外にある次の部分は使いません: {listed.ja}。",
            )
        )
    return warnings
