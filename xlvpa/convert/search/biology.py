"""M, weights and maturity: as tables by year, as lists by age, and M as a single value."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, takewhile
from math import exp, isclose

import numpy as np

from xlvpa.convert.search import number_checks
from xlvpa.convert.search.axes import Run
from xlvpa.convert.search.sheet import Sheet, Title, is_words
from xlvpa.convert.search.sources import BIOLOGY, Key, Source, m_in, source_of, stated_m
from xlvpa.convert.search.table import AgeYearTable
from xlvpa.convert.search.vocabulary import Kind
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, address
from xlvpa.tables.typed import to_number, to_year
from xlvpa.tables.view import Cell
from xlvpa.tables.words import bare, is_note, is_unit, plain, says_age, says_other_axis

_LARGEST_M = 5
_LONGEST_LABEL = 40
#: Headers that leave it to the title to say what a list holds.
_EMPTY_HEADERS = re.compile(r"values?|mean|average|proportion|rate|値|数値|平均値?|割合|率")
_FUNCTION_OF_M = re.compile(r"exp|\^|/ ?2|[*×] ?[\d.]")
_NOT_M_BY_AGE = Text("they do not look like one M for each age", "年齢ごとの M には見えない")
_NAMES_AN_AGE = re.compile(r"[\d当] ?[歳才]|\bages? ?\d")
_SEX = re.compile(r"sex|性別?|雌雄")
_SOME_AGES = Text("they are for some ages only", "一部の年齢だけの値である")
_NOT_RISING = Text("they do not rise with age", "値が年齢とともに増えていない")


def biology(sheet: Sheet, tables: Sequence[AgeYearTable]) -> list[Source]:
    found = [source_of(table) for table in tables if table.kind in BIOLOGY]
    taken = {cell for table in tables for cell in table.cells.values()}
    for ages in sheet.ages:
        if ages.lines.cell(ages.line, ages.places[1]) not in taken:
            found += _lists_by_age(sheet, ages, taken)
    taken |= {cell for source in found for cell in source.cells.values()}
    return found + _single_values_of_m(sheet, taken)


def _lists_by_age(sheet: Sheet, ages: Run, taken: set[Cell]) -> Iterator[Source]:
    lines, blank, ages_stated = ages.lines, 0, ages.marked or says_age(ages.corner)
    if not ages_stated and says_other_axis(ages.corner):
        return
    following, preceding = range(ages.line + 1, lines.count + 1), range(ages.line - 1, 0, -1)
    is_last_column = lines.down and ages.line == sheet.rows.filled(ages.places[1])[-1][0]
    for line in preceding if is_last_column and ages_stated else following:
        cells = ages.cells_in(line)
        numbers = sheet.count_numbers(cells.values())
        blank = 0 if numbers else blank + 1
        if blank > 2 or any(_replaces(run, ages) for run in sheet.ages_in(lines, line)):
            return
        is_free = numbers >= 2 and taken.isdisjoint(cells.values())
        if is_free and (source := _named_list(sheet, line, ages)):
            yield from _checked(replace(source, ages_stated=ages_stated))


def _replaces(later: Run, ages: Run) -> bool:
    return ages.overlaps(later) and (later.marked or later.labels == ages.labels)


def _named_list(sheet: Sheet, line: int, ages: Run) -> Source | None:
    cells, before = ages.cells_in(line), ages.places[0] - 1
    labels = sheet.labels(ages.lines, line, before + 1)
    named_by_title = not any(label.kind in BIOLOGY for label in labels)
    if named_by_title and not (line == ages.line + 1 and all(map(_says_nothing, labels))):
        return None
    corner = ages.lines.cell(ages.line, before)
    area = Area.around([*cells.values(), ages.lines.cell(ages.line + 1, before + 1)])
    over = [*sheet.titles(area, *corner)[:3], sheet.title]
    title = next((t for t in (over if named_by_title else labels) if t.kind != Kind.UNKNOWN), None)
    if title is None or title.kind not in BIOLOGY:
        return None
    # The unit may be in the title of the block.
    description = " ".join(t.text for t in labels + [t for t in over if _describes(t, title)])
    keyed: dict[Key, Cell] = {(age, None): cell for age, cell in cells.items()}
    return Source(sheet, title.kind, title, keyed, description)


def _describes(near: Title, title: Title) -> bool:
    return near.kind is title.kind or (near.kind is Kind.UNKNOWN and is_note(near.text))


def _says_nothing(header: Title) -> bool:
    return is_unit(header.text) or bool(_EMPTY_HEADERS.fullmatch(bare(header.text)))


def _checked(source: Source) -> Iterator[Source]:
    """With a doubt if the numbers belie the label. One M over its working is no list at all."""
    values = source.at(sorted(source.ages), ()).values
    known = values[np.isfinite(values)]
    if source.kind is Kind.M and any(is_words(source.sheet.grid[c]) for c in source.cells.values()):
        return  # A column of parameters, each under its name.
    if source.kind is not Kind.M:
        rises = source.kind is Kind.MATURITY or number_checks.mostly_rise(values)
        yield source if rises else replace(source, doubt=_NOT_RISING)
    elif not _is_m_and_working(known.tolist()):
        gradual = (known[1:] < 2.5 * known[:-1]).all() and known.max() <= _LARGEST_M
        has_working = any(_is_working(x, known[0]) and x != round(x, 2) for x in known[1:])
        is_list = gradual and len(known) == len(values) and not has_working
        yield source if is_list else replace(source, doubt=_NOT_M_BY_AGE)


def _is_working(value: float, M: float) -> bool:
    """Whether a value is one of those that Pope's equation is built from, such as exp(M/2)."""
    if not 0 < M <= _LARGEST_M or value == M:
        return False
    steps = (exp(M), exp(M / 2), exp(-M), exp(-M / 2), 1 - exp(-M))
    # A survival of two digits could as well be the next age's M.
    return any(isclose(value, step, rel_tol=5e-3 if step > 1 else 1e-3) for step in steps)


def _is_m_and_working(numbers: Sequence[float]) -> bool:
    M, *rest = numbers
    others = [x for x in rest if not _is_working(x, M)]
    return len(others) < len(rest) and all(isclose(abs(x), M / 2) for x in others)


def _single_values_of_m(sheet: Sheet, taken: set[Cell]) -> list[Source]:
    found = {}
    for title, cell in _cells_labelled_m(sheet):
        if cell not in taken and 0 < (M := m_in(sheet.grid[cell]) or 0) <= _LARGEST_M:
            doubt = _SOME_AGES if _NAMES_AN_AGE.search(plain(title.text)) else None
            found[Source(sheet, Kind.M, title, {(None, None): cell}, doubt=doubt)] = M
    # Such as 自然死亡率, 1 - exp(-M), beside 自然死亡係数.
    return [s for s, x in found.items() if not any(_is_working(x, M) for M in found.values())]


def _cells_labelled_m(sheet: Sheet) -> Iterator[tuple[Title, Cell]]:
    rates = {}
    for row, column, value in sheet.grid.filled():
        if not isinstance(value, str):
            rates[value] = row, column
            continue
        title = Title(value, address(row, column))
        if stated_m(value):
            yield title, (row, column)
        elif len(value) <= _LONGEST_LABEL and _labels_m(title) and not _is_male(sheet, row, column):
            cell = _lone_number(sheet, row, column, 0, 1) or _lone_number(sheet, row, column, 1, 0)
            yield from [(title, cell)] if cell else []
    if _labels_m(sheet.title):
        rates = {value: cell for value, cell in rates.items() if not to_year(value)}
        yield from ((sheet.title, cell) for cell in rates.values() if len(rates) == 1)


def _is_male(sheet: Sheet, row: int, column: int) -> bool:
    before = (cell for step in (1, 2) for cell in ((row - step, column), (row, column - step)))
    return any(_SEX.fullmatch(bare(str(sheet.grid[cell]))) for cell in before)


def _labels_m(title: Title) -> bool:
    return title.kind is Kind.M and not _FUNCTION_OF_M.search(plain(title.text))


def _lone_number(sheet: Sheet, row: int, column: int, down: int, across: int) -> Cell | None:
    """The number after a label, if nothing follows it but copies of it or its working."""

    def cell(step: int) -> Cell:
        return row + down * step, column + across * step

    for first in range(1, 4 if across else 2):
        following = (to_number(sheet.grid[cell(step)]) for step in count(first))
        if numbers := [x or 0.0 for x in takewhile(lambda x: x is not None, following)]:
            return cell(first) if len(set(numbers)) == 1 or _is_m_and_working(numbers) else None
        value = sheet.grid[cell(first)]
        if value is not None and plain(str(value)) not in ("=", ":", "m", "m =", "m="):
            break
    return None
