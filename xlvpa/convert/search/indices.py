"""Series by year that are plainly labelled as abundance indices."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlvpa.convert.search.axes import SHORTEST_RUN, Run
from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.sources import Key, Source
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area
from xlvpa.tables.view import Cell
from xlvpa.tables.words import plain, says_age, says_season, weight_unit

_LONGEST_LABEL = 60
_AGES = (
    r"(?<![\d.])(\d\d?)(?: ?[歳才])?(?: ?[-~〜] ?(\d\d?))? ?(\+?)[歳才]魚?(以上|\+)?",
    r"\bages? ?[-_]?(\d\d?)(?: ?(?:[-~〜]|to) ?(\d\d?))?(\+?)()",
    r"^(\d\d?) ?[-~〜] ?(\d\d?)(\+?)()$",
    r"\b(\d\d?)()(\+?)()[- ](?:group|year olds?|ringers?)\b",
    r"^n(\d\d?)()(\+?)()$",
)
#: As the oldest age of an index, every age from the youngest on.
AND_OVER = 999
_NOT_A_SERIES = re.compile(r"計$|平均|total|sum\b|mean|average|[=*×∑σ^]|^[a-z]$")
_SURVEY = re.compile(r"調査|密度|産卵量|魚探|survey|density|\begg|acoustic")
_GEAR = re.compile(r"網|釣|縄|[曳引]き?|漁業|かご|籠|trawl|seine|net\b|line\b|fleet|fishery|trap")
_PER_EFFORT = re.compile(r"(尾|個体|k?g|トン)/(\w?網|日|隻|時間|km|人)")
_EFFORT = re.compile(
    r"(?<![指尾体])数(\(.*\))?$|時間|水温|努力|調査[日月年]"
    r"|\b(hours|days|effort|stations|tows|hauls|vessels|boats|month|date|year|depth)(\s?\(.*\))?$"
)
_YOUNG_OF_THE_YEAR = r"当[歳才]|稚魚|仔魚|\byoy\b|young of (the )?year|\b0[- ]group"
_SEASON_IN_LABEL = re.compile(
    r"\d+月|四半期|[春夏秋冬]|\bq[1-4]\b|quarter|month|spring|summer|autumn|fall|winter"
    r"|\b(jan|feb|mar|apr|may|june?|july?|aug|sept?|oct|nov|dec|\w+uary|march|april|august)\b"
    r"|\b(septem|octo|novem|decem)ber\b"
)
_AREA_IN_LABEL = re.compile(
    r"海[区域]|地区|[東西南北中]部|\b(area|region|zone|north|south|east|west|central)(ern)?\b"
)
BY_SEASON = Text("they are by month or season", "月別・季節別の値である")
_BY_PART = Text(
    "it may be for one area or part of the stock only", "一部の海域などに限られた値かもしれない"
)
_NOT_AGES = Text("nothing says that its labels are ages", "見出しが年齢かどうか分からない")


class _Series(NamedTuple):
    labels: list[Title]
    cells: dict[Key, Cell]
    #: Whether no gap or table parts it from the years.
    in_block: bool


def indices(sheet: Sheet, tables: Sequence[AgeYearTable]) -> list[Source]:
    found = [series for table in tables if table.kind is Kind.INDEX for series in _by_age(table)]
    taken = {cell for table in tables for cell in table.cells.values()}
    for years in sheet.years:
        series = [_unfolded(one, years) for one in _indices_under(sheet, years, taken)]
        taken |= {cell for source in series for cell in source.cells.values()}
        found += series
    return found


def _unfolded(series: Source, years: Run) -> Source:
    """With the later years of a series that continues in a further block."""
    sheet, cells = series.sheet, dict(series.cells)
    offset = (series.area.left if years.lines.down else series.area.top) - years.line

    def labels(run: Run) -> list[str]:
        return [t.text for t in sheet.labels(run.lines, run.line + offset, run.places[0])[:1]]

    last = years
    for run in sheet.years:
        is_next = run.line == sheet.last_line_under(last) + 1 and run.overlaps(last)
        if is_next and run.labels[0] == last.labels[-1] + 1 and labels(run) in ([], labels(years)):
            cells |= _by_year(run.line + offset, run)
            last = run
    return replace(series, cells=cells)


def _by_age(table: AgeYearTable) -> Iterator[Source]:
    title = table.title
    is_stated = table.ages_marked or any(map(says_age, (table.age_heading, title.text)))
    # Bare numbers may be quarters, months or areas.
    could_be_other = table.ages[0] > 2 or table.ages in (range(1, 5), range(1, 13))
    doubt = _NOT_AGES if could_be_other and not is_stated else None
    for age in table.ages:
        cells: dict[Key, Cell] = {(None, y): at for (a, y), at in table.cells.items() if a == age}
        oldest = AND_OVER if table.plus and age == table.ages[-1] else age
        named = Title(f"{title} {age}{'+' if oldest != age else ''}", title.cell)
        if cells:
            yield Source(table.sheet, Kind.INDEX, named, cells, title.text, (age, oldest), doubt)


def _by_year(line: int, years: Run) -> dict[Key, Cell]:
    return {(None, year): cell for year, cell in years.cells_in(line).items()}


def _series_under(sheet: Sheet, years: Run, taken: set[Cell]) -> Iterator[_Series]:
    blank, in_block = 0, True
    for line in range(years.line + 1, sheet.last_line_under(years) + 1):
        cells = _by_year(line, years)
        count = sheet.count_numbers(cells.values())
        blank = 0 if count else blank + 1
        in_table = not taken.isdisjoint(cells.values())
        in_block = in_block and not in_table and blank < 2
        if count >= SHORTEST_RUN and not in_table:
            after = sheet.title_at(*years.lines.cell(line, years.places[-1] + 1))
            labels = sheet.labels(years.lines, line, years.places[0]) or ([after] if after else [])
            yield _Series([t for t in labels if len(t.text) < _LONGEST_LABEL], cells, in_block)


def _candidates(sheet: Sheet, years: Run, taken: set[Cell]) -> tuple[list[Source], list[_Series]]:
    """The series labelled as indices, and those that are if a title over them says so."""
    named, unnamed = [], []
    for series in _series_under(sheet, years, taken):
        if _names_an_index(series.labels):
            named.append(_source(sheet, series.labels, series.cells))
        elif series.in_block and all(map(_could_name_an_index, series.labels)):
            unnamed.append(series)
    # Beside II, the label I is a numeral.
    if any(plain(label.text) == "ii" for series in unnamed for label in series.labels):
        named = [source for source in named if plain(source.title.text) != "i"]
    # The other lines beside a labelled index may be the working of a tuning.
    return named, [one for one in unnamed if not named or _names_its_method(one.labels)]


def _indices_under(sheet: Sheet, years: Run, taken: set[Cell]) -> list[Source]:
    named, unnamed = _candidates(sheet, years, taken)
    if not named and not unnamed:
        return []
    title = _block_title(sheet, years, (named[0] if named else unnamed[0]).cells)
    heading = title.text if title and title.kind is Kind.INDEX else ""
    if title and heading:
        named += [_source(sheet, one.labels or [title], one.cells, heading) for one in unnamed]
    named.sort(key=lambda source: (source.area.top, source.area.left))
    return [replace(one, doubt=_doubt(one, named, years.corner, heading)) for one in named]


def _doubt(index: Source, block: list[Source], corner: str, heading: str) -> Text | None:
    """Why a series may not be an index of a whole stock or age in a year."""
    label, text = [index.title], plain(index.title.text)
    # Surveys of different ages may each have their own season.
    of_different_ages = len({other.covers for other in block}) == len(block)
    if is_for_tuning(index) or (of_different_ages and (len(block) > 1 or len(text) > 1)):
        return None
    of_one_season = any(map(says_season, text.split())) and not _says(_SURVEY, label)
    if of_one_season or _is_one_of_many(_SEASON_IN_LABEL, index, block):
        return BY_SEASON
    has_own_label = sum(other.title == index.title for other in block) == 1
    is_named = has_own_label and (index.title.kind is Kind.INDEX or _names_its_method(label))
    has_target = _ages_in(text) or (_says_target(text) and len(text) > 1)
    if _is_one_of_many(_AREA_IN_LABEL, index, block) or _AREA_IN_LABEL.search(plain(corner)):
        return _BY_PART
    if is_named or has_target:
        return None
    return BY_SEASON if says_season(corner) or says_season(heading) else _BY_PART


def _is_one_of_many(words: re.Pattern[str], index: Source, block: list[Source]) -> bool:
    return _says(words, [index.title]) and sum(_says(words, [one.title]) for one in block) > 2


def _names_its_method(labels: list[Title]) -> bool:
    return _says(_SURVEY, labels) or _says(_GEAR, labels)


def _says(words: re.Pattern[str], labels: list[Title]) -> bool:
    return any(words.search(plain(label.text)) for label in labels)


def _names_an_index(labels: list[Title]) -> bool:
    kinds, text = {label.kind for label in labels}, plain(" ".join(t.text for t in labels))
    # 調査 alone may head anything that was recorded, so it needs an age or a target.
    is_survey = "調査" in text and bool(_ages_in(text) or re.search("親魚|産卵|加入", text))
    is_rate = bool(_PER_EFFORT.search(text))
    is_index = Kind.INDEX in kinds or ((is_survey or is_rate) and Kind.OTHER not in kinds)
    return is_index and Kind.DERIVED not in kinds and not _is_working(labels[0])


def _is_working(label: Title) -> bool:
    """Whether the label is that of the effort, or of a step in a calculation such as CPUE/N."""
    text = plain(label.text)
    return _is_effort(text) or bool(
        re.search(r"予測|推定|\best\b|estimated|[=*×∑^]|[-/] ?[qn]\b|^ln ?q|^q\b", text.rstrip("*"))
    )


def _is_effort(text: str) -> bool:
    return bool(_EFFORT.search(text)) and not re.search(
        r"/|cpue|index|指[数標]|\bper\b|たり|当り", text
    )


def _could_name_an_index(label: Title) -> bool:
    text = plain(label.text)
    is_name = label.kind is Kind.UNKNOWN and not _NOT_A_SERIES.search(text)
    return (_says_target(text) or is_name) and not _is_effort(text)


def _says_target(text: str) -> bool:
    return _is_of_spawners(text) or bool(re.fullmatch(r"[nb]\d*\+?|加入量?|recruit\w*", text))


def _block_title(sheet: Sheet, years: Run, cells: Mapping[Key, Cell]) -> Title | None:
    """The nearest title that names anything. The headers of other columns are not titles."""
    area, before = Area.around(cells.values()), years.places[0] - 1
    if years.lines.down:
        above = range(before, max(before - 5, 0), -1)
        titles = list(filter(None, (sheet.title_at(row, years.line) for row in above)))
    else:
        titles = sheet.titles(area, years.line, before)
    titles.append(sheet.title)
    return next((title for title in titles if title.kind is not Kind.UNKNOWN), None)


def _source(sheet: Sheet, labels: list[Title], cells: dict[Key, Cell], heading: str = "") -> Source:
    name = Title(" ".join(str(label) for label in reversed(labels)), labels[0].cell)
    texts = [*(label.text for label in labels), heading]
    texts += [sheet.name] if not heading and _SURVEY.search(plain(sheet.name)) else []
    covers = next(filter(None, map(_ages_in, texts)), None)
    return Source(sheet, Kind.INDEX, name, cells, " ".join(texts), covers)


def _ages_in(label: str) -> tuple[int, int] | None:
    for pattern in _AGES:
        if match := re.search(pattern, plain(label)):
            youngest = int(match[1])
            return youngest, AND_OVER if match[3] or match[4] else int(match[2] or youngest)
    return (0, 0) if re.search(_YOUNG_OF_THE_YEAR, plain(label)) else None


def _is_of_spawners(text: str) -> bool:
    return bool(re.search(r"ssb|親魚|産卵|spawn|\begg", text))


def measures(index: Source) -> str:
    """What the index is proportional to, as far as its labels and unit say."""
    text = plain(index.description)
    if _is_of_spawners(text) and not is_of_recruits(index):
        return "ssb"
    return "biomass" if weight_unit(text) or re.search("biomass|重量", text) else "numbers"


def says_what_it_measures(index: Source) -> bool:
    """Whether `measures` rests on the labels. A bare CPUE may be in numbers or in weight."""
    counted = re.search(r"尾|個体|匹|numbers?\b|\bfish\b|individuals", plain(index.description))
    return measures(index) != "numbers" or bool(index.covers or counted or is_of_recruits(index))


def is_for_tuning(index: Source) -> bool:
    texts = [index.description, *(t.text for t in index.sheet.headings if t.kind is Kind.INDEX)]
    return bool(re.search("チューニング|tuning", plain(" ".join(texts))))


def is_of_recruits(index: Source) -> bool:
    return bool(re.search("加入|幼魚|recruit|juvenile", plain(index.description)))


def log_base(index: Source) -> str:
    """`e` for natural logs, `?` for logs of some base, and empty for the index itself."""
    text = plain(index.description)
    if re.search(r"\b(ln|loge)(?=\b|cpue)|自然対数", text):
        return "e"
    return "?" if re.search(r"\blog(?=\b|\d|cpue)|対数", text) else ""
