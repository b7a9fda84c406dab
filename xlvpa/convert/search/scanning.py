"""Every table of ages by years in a sheet, crossed or listed, whatever it holds."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product
from statistics import mode

import numpy as np

from xlvpa.convert.search import vocabulary as words
from xlvpa.convert.search.axes import SHORTEST_RUN, Run
from xlvpa.convert.search.sheet import Sheet, Title, is_words
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.core.stock import FEWEST_YEARS
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import address
from xlvpa.tables.matching import spans
from xlvpa.tables.typed import Age, age_labels, to_number, to_year, years_in_full
from xlvpa.tables.view import Cell, View
from xlvpa.tables.words import heads_ages, heads_years, plain, says_forecast, says_other_axis

_LEAST_FILLED = 0.4


def scan(sheet: Sheet) -> list[AgeYearTable]:
    """The tables in reading order, each with the titles that stand near it."""
    tables = [
        table
        for years in sheet.years
        for ages in _ages_under(sheet, years)
        for part in _parts(sheet, years, ages)
        if (table := trimmed(part)) and not _has_other_columns(table, years, ages)
    ]
    for table in tables:
        others = [other.data for other in tables if not table.data.overlap(other.data)]
        table.titles += sheet.titles(table.data, table.header_row, table.label_column, others)
    tables += filter(None, map(trimmed, _listed(sheet)))
    tables.sort(key=lambda table: (table.data.top, table.data.left))
    return [table for table in _joined(tables) if len(table.years) >= FEWEST_YEARS]


def _ages_under(sheet: Sheet, years: Run) -> Iterator[Run]:
    """The age labels of each block under these years. Blocks side by side may share them."""
    last = sheet.last_line_under(years)
    crossing = sheet.rows if years.lines.down else sheet.columns
    parallel = (run for run in sheet.years if run.lines is years.lines)
    neighbours = [run for run in parallel if abs(run.line - years.line) <= 1]
    numbers = {place for run in neighbours for place in range(run.places[0], run.places[-1] + 1)}
    taken: list[Run] = []
    for line in (*range(years.places[0] - 1, 0, -1), years.places[-1] + 1):
        if line in numbers or line > crossing.count:
            continue
        for ages in sheet.ages_in(crossing, line):
            inside = years.line < ages.places[0] and ages.places[-1] <= last
            if inside and not any(map(ages.overlaps, taken)):
                taken.append(ages)
                yield ages


def _has_other_columns(table: AgeYearTable, years: Run, ages: Run) -> bool:
    """Whether a block by age merely stands under the years of an earlier table.

    It then has headers of its own, such as weight and maturity, or is several lists side by side,
    or stops well short of the last year.
    """
    lines, first = years.lines, ages.places[0]
    between = range(years.line + 1, first)
    used = [place for year, place in years.by_label().items() if year in table.years]
    if table.subheading or not any(isinstance(lines.value(n, used[0]), float) for n in between):
        return False
    headers = {lines.text(line, place) for line in between[-2:] for place in used} - {""}
    if sum(map(is_words, headers)) > max(len(used) / 2, 1):
        return True
    inner_ages = (run for place in used for run in table.sheet.ages_in(ages.lines, place))
    if any(run.by_label() == ages.by_label() for run in inner_ages):
        return True
    earlier = sum(any(lines.value(n, place) is not None for n in between) for place in years.places)
    return used[0] == years.places[0] and len(used) <= earlier / 2


def _parts(sheet: Sheet, years: Run, ages: Run) -> Iterator[AgeYearTable]:
    """One table, or several where each year or age is divided, as by fleet or by month."""
    lines, first = years.lines, ages.places[0]
    header, labels = (ages, years) if lines.down else (years, ages)
    # A corner such as 年齢＼年 is diagonal to the numbers; a merged heading is over the labels.
    places = ((first - 1, ages.line), (first, ages.line - 1), (years.line, ages.line))
    around = [lines.text(*place) for place in places]
    stem = Title(ages.stem, address(*lines.cell(first, ages.line)))
    divisions = product(_divisions(sheet, years, ages), _divisions(sheet, ages, years))
    for (year_title, year_places), (age_title, age_places) in divisions:
        cells = {
            (age, year): lines.cell(line, place)
            for age, line in age_places.items()
            for year, place in year_places.items()
        }
        yield AgeYearTable(
            sheet,
            cells,
            header.line,
            labels.line,
            plus=ages.plus,
            ages_marked=ages.marked,
            age_heading=" ".join(filter(None, dict.fromkeys(around))),
            titles=[title for title in (year_title, age_title, stem) if title and title.text],
            subheading=" ".join(title.text for title in (year_title, age_title) if title),
            divided=Title("") in (year_title, age_title),
        )


def _divisions(sheet: Sheet, run: Run, crossing: Run) -> list[tuple[Title | None, dict[int, int]]]:
    """Each subheading, with where its numbers stand. It is empty if they have none, or numerals."""
    lines, groups = run.lines, _numbers_under_each_label(run, crossing)
    if sum(len(group) > 1 for group in groups) <= len(groups) / 2:
        places = [s[0] if len(s) == 1 else p for s, p in zip(groups, run.places, strict=True)]
        return [(None, dict(zip(run.labels, places, strict=True)))]
    for line in range(run.line + 1, crossing.places[0]):
        found: dict[str, dict[int, int]] = defaultdict(dict)
        for label, group in zip(run.labels, groups, strict=True):
            for place in group:
                found[str(lines.value(line, place) or "")][label] = place
        if "" not in found and 1 < len(found) <= max(map(len, groups)) + 1:
            firsts = [lines.cell(line, min(places.values())) for places in found.values()]
            titles = [sheet.title_at(*cell) or Title("") for cell in firsts]
            return list(zip(titles, found.values(), strict=True))
    return [(Title(""), run.by_label())]


def _numbers_under_each_label(run: Run, crossing: Run) -> list[list[int]]:
    def has_numbers(place: int) -> bool:
        return any(to_number(x) is not None for x in run.lines.values_at(place, crossing.places))

    width = mode([after - before for before, after in pairwise(run.places)] or [1])
    bounds = pairwise([*run.places, run.places[-1] + width])
    return [list(filter(has_numbers, range(start, end))) or [start] for start, end in bounds]


def _listed(sheet: Sheet) -> Iterator[AgeYearTable]:
    """The tables that are kept as a list, with a row for each year and age."""
    for row in range(1, sheet.grid.height + 1):
        headers = {column: text for column, text in sheet.rows.filled(row) if isinstance(text, str)}
        year = next((column for column, text in headers.items() if heads_years(plain(text))), 0)
        age = next((column for column, text in headers.items() if heads_ages(plain(text))), 0)
        if year and age:
            yield from _in_list(sheet, row, year, age, [c for c in headers if c not in (year, age)])


def _labelled_rows(
    view: View, header: int, years: int, ages: int
) -> Iterator[tuple[int, int, Age]]:
    """Each row that has a year and an age. A year serves the blank cells under it."""
    below, year = range(header + 1, view.count + 1), None
    labels = years_in_full(view.values_at(years, below)), age_labels(view.values_at(ages, below))
    for row, label, age in zip(below, *labels, strict=True):
        year = year if label is None else to_year(label)
        if year and age:
            yield row, year, age


def _in_list(
    sheet: Sheet, header: int, years: int, ages: int, rest: list[int]
) -> Iterator[AgeYearTable]:
    grid = sheet.grid
    # Columns of words, such as the fleet, tell apart the tables that share the list.
    keys = [column for column in rest if is_words(grid[header + 1, column])]
    # A code such as C names the quantity only where no header does: fleet C is not the catch.
    prefixes = {
        column: f"{name} " if len(rest) > len(keys) + 1 or says_other_axis(name) else ""
        for column in keys
        if (name := str(grid[header, column]))
    }
    groups: dict[tuple[str, ...], dict[tuple[int, int], int]] = defaultdict(dict)
    plus = False
    for row, year, age in _labelled_rows(sheet.rows, header, years, ages):
        group = groups[tuple(f"{prefixes[c]}{grid[row, c]}" for c in keys if grid[row, c])]
        if (age[0], year) in group:
            return  # records of single fish or of months, which would have to be summed
        group[age[0], year], plus = row, plus or age[1]
    for key, rows in groups.items():
        for column in rest:
            if column not in keys and (title := sheet.title_at(header, column)):
                cells: dict[tuple[int, int], Cell] = {at: (r, column) for at, r in rows.items()}
                titles = [title, *(Title(text, title.cell) for text in key)]
                yield AgeYearTable(sheet, cells, header, 0, plus, ages_marked=True, titles=titles)


def trimmed(table: AgeYearTable) -> AgeYearTable | None:
    """Without the years and ages at either end that hold nothing; None if too little is left."""
    filled = ~np.isnan(table.values)
    # Formulas that wait for a later year's data show zeros.
    years = np.flatnonzero((filled & (table.values != 0)).any(axis=0))
    ages = np.flatnonzero(filled.any(axis=1))
    if len(ages) < SHORTEST_RUN or not len(years):
        return None
    kept_ages = table.ages[ages[0] : ages[-1] + 1]
    kept_years = table.years[years[0] : years[-1] + 1]
    cells = {(a, y): at for (a, y), at in table.cells.items() if a in kept_ages and y in kept_years}
    if filled.sum() < _LEAST_FILLED * len(cells):
        return None
    notes = list(table.notes)
    if dropped := [year for year in table.years if year not in kept_years]:
        notes.append(_listing("Years with no catch were left out", "漁獲のない年", dropped))
    if dropped := [age for age in table.ages if age not in kept_ages]:
        notes.append(_listing("Empty ages were left out", "値のない年齢", dropped))
    return replace(table, cells=cells, plus=table.plus and table.ages[-1] in kept_ages, notes=notes)


def _listing(en: str, ja: str, dropped: list[int]) -> Text:
    return Text(f"{en}: {spans(dropped)}.", f"{ja}は除きました: {spans(dropped)}。")


def _joined(tables: list[AgeYearTable]) -> list[AgeYearTable]:
    """Join the blocks of a long table that was split to fit the page."""
    whole: list[AgeYearTable] = []
    for table in tables:
        before = [at for at, earlier in enumerate(whole) if _continues(earlier, table)]
        if not before:
            whole.append(table)
            continue
        # Pages of several untitled tables follow in the same order.
        earlier = whole[before[0]]
        note = Text(f"It continues at {table.area}.", f"表は {table.area} に続いています。")
        whole[before[0]] = replace(
            earlier, cells={**earlier.cells, **table.cells}, notes=[*earlier.notes, note]
        )
    return whole


def _continues(earlier: AgeYearTable, table: AgeYearTable) -> bool:
    if table.ages != earlier.ages or table.years[0] != earlier.years[-1] + 1:
        return False
    if any(says_forecast(title.text) for title in table.titles):
        return False
    first, second = _subject(earlier), _subject(table)
    return not second or (bool(first) and (first in second or second in first))


def _subject(table: AgeYearTable) -> str:
    """The words of the table's own titles, without numbering, years or a mark of continuation."""
    return "".join(
        words.subject(title.text) for title in table.titles[:3] if title not in table.sheet.headings
    )
