"""Series by year that are plainly labelled as abundance indices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlvpa.convert.search.axes import SHORTEST_RUN, Run
from xlvpa.convert.search.classify import own_title
from xlvpa.convert.search.sheet import Sheet, Title
from xlvpa.convert.search.sources import Key, Source
from xlvpa.convert.search.table import AgeYearTable, Cell
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.spreadsheet.grid import Area
from xlvpa.tables.words import plain, weight_unit

_LONGEST_LABEL = 60
_AGES = (
    r"(?<![\d.])(\d\d?)(?: ?[歳才])?(?: ?[-~〜] ?(\d\d?))? ?(\+?)[歳才]魚?(以上|\+)?",
    r"\bages? ?[-_]?(\d\d?)(?: ?(?:[-~〜]|to) ?(\d\d?))?(\+?)()",
    r"^(\d\d?) ?[-~〜] ?(\d\d?)(\+?)()$",
    r"^n(\d\d?)()(\+?)()$",
)
#: As the oldest age of an index, every age from the youngest on.
AND_OVER = 999
_NOT_A_SERIES = re.compile(r"計$|平均|total|sum\b|mean|average|[=*×∑σ^]|^[a-z]$")


class _Series(NamedTuple):
    labels: list[Title]
    cells: dict[Key, Cell]
    #: Whether no gap or table parts it from the years.
    in_block: bool


def indices(sheet: Sheet, tables: Sequence[AgeYearTable]) -> list[Source]:
    found = [series for table in tables if table.kind is Kind.INDEX for series in _by_age(table)]
    taken = {cell for table in tables for cell in table.cells.values()}
    for down, runs in sheet.years.items():
        for years in runs:
            series = [_unfolded(s, down, years) for s in _indices_under(sheet, down, years, taken)]
            taken |= {cell for source in series for cell in source.cells.values()}
            found += series
    return found


def _unfolded(series: Source, down: bool, years: Run) -> Source:
    """With the later years of a series that continues in a further block."""
    sheet, cells = series.sheet, dict(series.cells)
    offset = (series.area.left if down else series.area.top) - years.line

    def labels(run: Run) -> list[str]:
        return [label.text for label in sheet.labels(down, run.line + offset, run.places[0])[:1]]

    last = years
    for run in sheet.years[down]:
        is_next = run.line == sheet.last_line_under(down, last) + 1 and run.overlaps(last)
        if is_next and run.labels[0] == last.labels[-1] + 1 and labels(run) in ([], labels(years)):
            cells |= _by_year(sheet, down, run.line + offset, run)
            last = run
    return replace(series, cells=cells)


def _by_age(table: AgeYearTable) -> Iterator[Source]:
    title = own_title(table) or Title(table.sheet.name)
    for age in table.ages:
        cells: dict[Key, Cell] = {(None, y): at for (a, y), at in table.cells.items() if a == age}
        oldest = AND_OVER if table.plus and age == table.ages[-1] else age
        named = Title(f"{title} {age}{'+' if oldest != age else ''}", title.cell)
        if cells:
            yield Source(table.sheet, Kind.INDEX, named, cells, title.text, (age, oldest))


def _by_year(sheet: Sheet, down: bool, line: int, years: Run) -> dict[Key, Cell]:
    return {(None, year): cell for year, cell in sheet.under(down, line, years).items()}


def _series_under(sheet: Sheet, down: bool, years: Run, taken: set[Cell]) -> Iterator[_Series]:
    blank, in_block = 0, True
    for line in range(years.line + 1, sheet.last_line_under(down, years) + 1):
        cells = _by_year(sheet, down, line, years)
        count = sheet.count_numbers(cells.values())
        blank = 0 if count else blank + 1
        in_table = not taken.isdisjoint(cells.values())
        in_block = in_block and not in_table and blank < 2
        if count >= SHORTEST_RUN and not in_table:
            labels = sheet.labels(down, line, years.places[0])
            yield _Series([t for t in labels if len(t.text) < _LONGEST_LABEL], cells, in_block)


def _indices_under(sheet: Sheet, down: bool, years: Run, taken: set[Cell]) -> list[Source]:
    """The series labelled as indices or, failing those, all under a title that says index."""
    named, unnamed = [], []
    for series in _series_under(sheet, down, years, taken):
        if _names_an_index(series.labels):
            named.append(_source(sheet, series.labels, series.cells))
        elif series.in_block and all(map(_could_name_an_index, series.labels)):
            unnamed.append(series)
    # Beside II, the label I is a numeral.
    if any(plain(label.text) == "ii" for series in unnamed for label in series.labels):
        named = [source for source in named if plain(source.title.text) != "i"]
    if named or not unnamed:
        return named
    title = _block_title(sheet, down, years, unnamed[0].cells)
    if title is None or title.kind is not Kind.INDEX:
        return []
    return [_source(sheet, one.labels or [title], one.cells, title.text) for one in unnamed]


def _names_an_index(labels: list[Title]) -> bool:
    kinds = {label.kind for label in labels}
    return Kind.INDEX in kinds and Kind.DERIVED not in kinds and not _is_working(labels[0])


def _is_working(label: Title) -> bool:
    """Whether the label is that of a step in a calculation, such as CPUE/N."""
    text = plain(label.text)
    return bool(
        re.search(r"予測|推定|\best\b|estimated|[=*×∑^]|[-/] ?[qn]\b|^ln ?q|^q\b", text.rstrip("*"))
    )


def _could_name_an_index(label: Title) -> bool:
    text = plain(label.text)
    says_target = _is_of_spawners(text) or re.fullmatch(r"[nb]\d*\+?|加入量?|recruit\w*", text)
    return bool(says_target) or (label.kind is Kind.UNKNOWN and not _NOT_A_SERIES.search(text))


def _block_title(sheet: Sheet, down: bool, years: Run, cells: dict[Key, Cell]) -> Title | None:
    """The nearest title that names anything. The headers of other columns are not titles."""
    area, before = Area.around(cells.values()), years.places[0] - 1
    if down:
        above = range(before, max(before - 5, 0), -1)
        titles = list(filter(None, (sheet.title_at(row, years.line) for row in above)))
    else:
        titles = sheet.titles(area, years.line, before)
    titles.append(Title(sheet.name))
    return next((title for title in titles if title.kind is not Kind.UNKNOWN), None)


def _source(sheet: Sheet, labels: list[Title], cells: dict[Key, Cell], heading: str = "") -> Source:
    name = Title(" ".join(str(label) for label in reversed(labels)), labels[0].cell)
    texts = [*(label.text for label in labels), heading]
    covers = next(filter(None, map(_ages_in, texts)), None)
    return Source(sheet, Kind.INDEX, name, cells, " ".join(texts), covers)


def _ages_in(label: str) -> tuple[int, int] | None:
    for pattern in _AGES:
        if match := re.search(pattern, plain(label).replace("当歳", "0歳")):
            youngest = int(match[1])
            return youngest, AND_OVER if match[3] or match[4] else int(match[2] or youngest)
    return None


def _is_of_spawners(text: str) -> bool:
    return bool(re.search(r"ssb|親魚|産卵|spawn|\begg", text))


def measures(index: Source) -> str:
    """What the index is proportional to, as far as its labels and unit say."""
    text = plain(index.description)
    if _is_of_spawners(text):
        return "ssb"
    return "biomass" if weight_unit(text) or re.search("biomass|重量", text) else "numbers"


def is_for_tuning(index: Source) -> bool:
    texts = [index.description, *(t.text for t in index.sheet.headings if t.kind is Kind.INDEX)]
    return bool(re.search("チューニング|tuning", plain(" ".join(texts))))


def is_of_recruits(index: Source) -> bool:
    return bool(re.search("加入|recruit", plain(index.description)))


def log_base(index: Source) -> str:
    """`e` for natural logs, `?` for logs of some base, and empty for the index itself."""
    text = plain(index.description)
    if re.search(r"\b(ln|loge)(?=\b|cpue)|自然対数", text):
        return "e"
    return "?" if re.search(r"\blog(?=\b|\d|cpue)|対数", text) else ""
