"""The Lowestoft tuning file: each fleet's catch at age and effort, as one index for each age."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from xlvpa.core.arrays import Floats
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


@dataclass(frozen=True, eq=False)
class Fleet:
    """A survey or fishery. NaN stands for a missing value, and for a year that is left out."""

    name: str
    file: str
    years: range
    ages: range
    #: The start and end of its season, as fractions of the year.
    season: tuple[float, float]
    #: By year.
    effort: Floats
    #: By age and year.
    catch: Floats

    def index(self, age: int, years: range) -> Index:
        """Catch over effort at one age."""
        catch, (start, end) = self.catch[self.ages.index(age)], self.season
        rates = np.where(catch > 0, catch, np.nan) / np.where(self.effort > 0, self.effort, np.nan)
        by_year = dict(zip(self.years, rates, strict=True))
        return Index(
            [by_year.get(year, np.nan) for year in years],
            name=f"{self.name} age {age}",
            ages=age,
            timing="mean" if end - start == 1 else (start + end) / 2,
            season=self.season if 0 < end - start < 1 else None,
        )


def read_fleets(
    records: Records, count: int, settings: Settings, problems: Problems
) -> tuple[list[Fleet], list[Text]]:
    """The fleets of one file, and warnings."""
    fleets, file = [], records.grid.name
    for _ in range(count):
        name, years = records.title(), records.years()
        season, ages = _season(records), records.ages()
        lines = records.records(len(years), 1 + len(ages))
        places = [
            place if settings.uses_year(year) else None
            for year, line in zip(years, lines, strict=True)
            for place in line[: 1 + len(ages)]
        ]
        effort, *catch = records.numbers(places, ANY_NUMBER, problems).reshape(len(years), -1).T
        fleets.append(Fleet(name, file, years, ages, season, effort, np.array(catch)))
    records.skip_to_numbers()
    return fleets, [_surplus(file, count)] if records.has_more_numbers() else []


def _season(records: Records) -> tuple[float, float]:
    start, end = records.header(4, _SEASON)[2:]
    if not 0 <= start <= end <= 1:
        raise records.misplaced(_SEASON, 4)
    return start, end


def as_indices(
    fleets: Sequence[Fleet], ages: range, years: range, settings: Settings
) -> tuple[list[Index], list[Text]]:
    """Indices over the catch's `years`, and one more if a fleet has it; and warnings."""
    span = range(years.start, years.stop + 1)
    indices = [fleet.index(age, span) for fleet in fleets for age in fleet.ages if age in ages]
    indices = [index for index in indices if not np.isnan(index.values).all()]
    if all(np.isnan(index.values[-1]) for index in indices):
        indices = [index.replace(values=index.values[:-1]) for index in indices]
    _refuse_repeats(fleets)
    by_file = (list(own) for _, own in groupby(fleets, lambda fleet: fleet.file))
    return indices, [text for own in by_file for text in _left_out(own, ages, span, settings)]


def _surplus(name: str, count: int) -> Text:
    return Text(
        f"{name} goes on after the {count} fleets that its header states ({TUNING + count}) and "
        "their years. The rest is not used: check the headers.",
        f"{name} には、冒頭に書かれた {count} 系列（{TUNING + count}）とその年の範囲より後にも"
        "値があります。これは使いません。見出しを確認してください。",
    )


def _refuse_repeats(fleets: Sequence[Fleet]) -> None:
    files: dict[str, str] = {}
    for fleet in fleets:
        if (other := files.setdefault(fleet.name, fleet.file)) != fleet.file:
            raise InputError.saying(
                f"{other} and {fleet.file} both have the fleet {fleet.name}. Take one of them out "
                "of the index file or the folder.",
                f"{other} と {fleet.file} の両方に {fleet.name} があります。"
                "一方をインデックスファイルまたはフォルダーから外してください。",
            )


def _left_out(fleets: list[Fleet], ages: range, years: range, settings: Settings) -> Iterator[Text]:
    """Warnings of the values of one file that give no index."""
    name, outside = fleets[0].file, []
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
