"""The Lowestoft tuning file: each fleet's catch at age and effort, as one index for each age."""

from collections.abc import Iterator, Sequence

import numpy as np

from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_file import TUNING, Records
from xlvpa.tables.labelled import Rule
from xlvpa.tables.matching import spans

_SEASON = Text(
    "the sex, the effort code, and the start and end of the season (0 to 1)",
    "性別、努力量のコード、漁期の開始と終了（0〜1）",
)
ANY_NUMBER = Rule(
    lambda value: True,
    Text("Give a number, or -1 if it is missing.", "数値（欠測なら -1）を入力してください。"),
    gaps=True,
)


class _Fleet:
    """A survey or fishery. NaN stands for a missing value, and for a year that is left out."""

    def __init__(self, records: Records, settings: Settings, problems: Problems) -> None:
        self.name, self.years = records.words(), records.years()
        # As fractions of the year.
        self.start, self.end = records.header(4, _SEASON)[2:]
        if not 0 <= self.start <= self.end <= 1:
            raise records.misplaced(_SEASON, 4)
        self.ages = records.ages()
        length = 1 + len(self.ages)
        places = [
            place if settings.uses_year(year) else None
            for year, line in zip(self.years, records.records(len(self.years), length), strict=True)
            for place in line[:length]
        ]
        numbers = records.numbers(places, ANY_NUMBER, problems).reshape(-1, length).T
        self.effort, self.catch = numbers[0], numbers[1:]

    def index(self, age: int, years: range) -> Index:
        """Catch over effort at one age."""
        catch, start, end = self.catch[self.ages.index(age)], self.start, self.end
        rates = np.where(catch > 0, catch, np.nan) / np.where(self.effort > 0, self.effort, np.nan)
        by_year = dict(zip(self.years, rates, strict=True))
        return Index(
            [by_year.get(year, np.nan) for year in years],
            name=f"{self.name} age {age}",
            ages=age,
            timing="mean" if end - start == 1 else (start + end) / 2,
            season=(start, end) if 0 < end - start < 1 else None,
        )


def read_indices(
    files: Sequence[Records], ages: range, years: range, settings: Settings, problems: Problems
) -> tuple[list[Index], list[Text]]:
    """Indices over the catch's `years`, and one more if a fleet has it; and warnings."""
    span, indices, warnings = range(years.start, years.stop + 1), list[Index](), list[Text]()
    file_of: dict[str, str] = {}
    for records in files:
        with problems.collecting():
            fleets = [_Fleet(records, settings, problems) for _ in range(records.code - TUNING)]
            warnings += _left_out(records, fleets, ages, span, settings)
            for fleet in fleets:
                if (other := file_of.setdefault(fleet.name, records.name)) != records.name:
                    raise InputError.saying(
                        f"{other} and {records.name} both have the fleet {fleet.name}. Take one of "
                        "them out of the index file or the folder.",
                        f"{other} と {records.name} の両方に {fleet.name} があります。"
                        "一方をインデックスファイルまたはフォルダーから外してください。",
                    )
                indices += [fleet.index(age, span) for age in fleet.ages if age in ages]
    indices = [index for index in indices if not np.isnan(index.values).all()]
    if all(np.isnan(index.values[-1]) for index in indices):
        indices = [index.replace(values=index.values[:-1]) for index in indices]
    return indices, warnings


def _left_out(
    records: Records, fleets: list[_Fleet], ages: range, years: range, settings: Settings
) -> Iterator[Text]:
    """Warnings of the values of one file that give no index."""
    name, count, outside = records.name, len(fleets), []
    records.skip_to_numbers()
    if records.has_more_numbers():
        yield Text(
            f"{name} goes on after the {count} fleets that its header states ({records.code}) and "
            "their years. The rest is not used: check the headers.",
            f"{name} には、冒頭に書かれた {count} 系列（{records.code}）とその年の範囲より後にも"
            "値があります。これは使いません。見出しを確認してください。",
        )
    for fleet in fleets:
        if beyond := spans(set(filter(settings.uses_year, fleet.years)) - set(years)):
            outside.append(Text(f"{fleet.name} in {beyond}", f"{fleet.name} の {beyond}年"))
        if beyond := spans(set(fleet.ages) - set(ages)):
            outside.append(Text(f"{fleet.name} at ages {beyond}", f"{fleet.name} の {beyond}歳"))
    if zeros := sum((fleet.catch == 0).sum() for fleet in fleets):
        yield Text(
            f"{name} has {zeros} catches of 0, which have no logarithm and count as missing.",
            f"{name} には 0 の値が {zeros} 個あります。対数をとれないため欠測として扱います。",
        )
    if outside:
        listed = Text.join(outside, "; ")
        yield Text(
            f"These parts of {name} lie outside the catch and are not used: {listed.en}.",
            f"{name} のうち、漁獲尾数の範囲外にある次の部分は使いません: {listed.ja}。",
        )
