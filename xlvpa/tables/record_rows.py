"""Telling the records under a header from the totals, units and notes among them."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, filterfalse, takewhile

from xlvpa.core.text import Text
from xlvpa.core.totals import agrees
from xlvpa.spreadsheet.grid import Value, address
from xlvpa.tables.headers import Header, all_words, is_note
from xlvpa.tables.typed import as_label, is_datum, is_words, to_number
from xlvpa.tables.words import bare, is_sum, is_total, is_unit

#: Small counts often add up by chance, as 20 and 30 do to 50.
_LEAST_TELLING_SUM = 100
_MOST_ROWS_NAMED = 5


def record_rows(header: Header, columns: list[int]) -> tuple[list[int], list[Text]]:
    """The rows that are records, and warnings of any numbers left out or in doubt."""
    rows, other_table = _filled_rows(header, columns)
    totals = _Totals(header, rows, [columns[0] - 1, *columns])
    labelled = totals.labelled()
    odd = totals.oddly_labelled()
    doubts = (
        (other_table, _OTHER_TABLE),
        (labelled, _NOT_THE_SUM),
        (odd, _TAKEN_FOR_TOTALS),
        (totals.unlabelled(), _MAY_BE_TOTALS),
    )
    warnings = []
    for found, text in doubts:
        cells = (address(*header.view.cell(row, columns[0])) for row in found[:_MOST_ROWS_NAMED])
        where = header.view.grid.place(", ".join(cells))
        warnings += [Text(text.en.format(where), text.ja.format(where))] if found else []
    return totals.kept(rows), warnings


_OTHER_TABLE = Text(
    "Another table seems to start at {}. It was not read.",
    "{} から別の表が始まっているようです。そこから先は読んでいません。",
)
_NOT_THE_SUM = Text(
    "The record at {} is labelled as a total and was left out, but it is not the total of the "
    "others. If it is data, give it another label.",
    "{} からの値は合計・平均の見出しがあるため除きましたが、ほかの値の合計・平均と合いません。"
    "データであれば見出しを変えてください。",
)
_TAKEN_FOR_TOTALS = Text(
    "The record at {} is the sum of the others, and was left out as their total. If it is data, "
    "label it as the others are.",
    "{} からの値はほかの値の合計と一致するため、合計とみなして除きました。"
    "データであれば、ほかと同じ形の見出しを付けてください。",
)
_MAY_BE_TOTALS = Text(
    "The record at {} is the sum of the others. If it is their total, label it 'total' or remove "
    "it, or they count twice.",
    "{} からの値はほかの値の合計と一致します。合計であれば、二重に数えないよう、"
    "見出しを「合計」にするか削除してください。",
)


def _filled_rows(header: Header, columns: list[int]) -> tuple[list[int], list[int]]:
    """Without notes, units and repeated headers; and the row where another table starts, if any."""
    titles = {bare(header.names[column]) for column in columns} | header.table.known_headers
    rows, full, after_gap, has_numbers = list[int](), 0, False, False
    below = range(header.row + 1, header.view.count + 1)
    lines = zip(*(header.view.values_at(column, below) for column in columns), strict=True)
    for row, cells in zip(below, lines, strict=True):
        lone_word = False
        if type(cells[0]) is float:
            has_numbers = True
        elif not (values := [value for value in cells if value is not None]):
            after_gap = True
            continue
        elif _is_remark(values, titles, is_first=not rows):
            continue
        elif not all_words(values):
            has_numbers = True
        elif after_gap and has_numbers and len(values) > 1:
            return rows[:full], [row]
        else:
            lone_word = len(values) == 1 < len(columns)
        rows.append(row)
        # Lone words under the last record are footnotes; between records they are faults.
        if not lone_word:
            full, after_gap = len(rows), False
    return rows[:full], []


def _is_remark(values: Sequence[Value], titles: set[str], *, is_first: bool) -> bool:
    if not isinstance(values[0], str) or is_datum(values[0]):
        return False
    if is_note(values) or (is_first and all(map(is_unit, values))):
        return True
    if is_total(values[0]) and not any(map(is_datum, values)):
        return True
    return len(values) > 1 and all(bare(as_label(value)) in titles for value in values)


class _Totals:
    """Finds the rows of totals, by label and by number, and gathers them in `dropped`."""

    def __init__(self, header: Header, rows: list[int], places: list[int]) -> None:
        self.view, self.rows, self.dropped = header.view, rows, set[int]()
        #: From the column before the table on, which may hold the label of a total.
        self.columns = {place: header.view.values_at(place, rows) for place in places}
        self.keys = {key: at[0] for key, at in header.matches.items() if at[0] in places}
        self.years: dict[Value, list[int]] = defaultdict(list)
        years = self.view.values_at(self.keys.get("year", 0), rows)
        for row, year in zip(rows, years, strict=True):
            self.years[year].append(row)

    def labelled(self) -> list[int]:
        """Drop the rows labelled as totals, and give those of them that do not add up."""
        marks = set(filter(is_total, _texts(chain(*self.columns.values()))))
        lines = zip(self.rows, *self.columns.values(), strict=True) if marks else ()
        found = [row for row, *cells in lines if _is_marked(cells, marks)]
        self.dropped |= {*found}
        unsure = [row for row in found if not self._adds_up(row, means=True)]
        # A year or a fleet may have nothing but its total, which is then its record.
        alone = {row for row in unsure if not self._has_parts(row)}
        self.dropped -= alone
        return [row for row in unsure if row not in alone]

    def oddly_labelled(self) -> list[int]:
        """Drop sums that have a word or a blank where the other rows have a month or the like."""
        found = []
        for column in list(self.columns.values())[1:-1]:
            odd = {None, *filterfalse(_has_digit, _texts(column))}
            rows = {row for row, cell in zip(self.rows, column, strict=True) if cell in odd}
            rows -= self.dropped
            if 2 * len(rows) < len(column) and not odd.issuperset(column):
                self.dropped |= rows
                if all(self._adds_up(row, least=_LEAST_TELLING_SUM) for row in rows):
                    found += sorted(rows)
                else:
                    self.dropped -= rows
        return found

    def unlabelled(self) -> list[int]:
        """The first or last rows of their years that are sums, if that is so in most years."""
        groups = [rows for rows in map(self.kept, self.years.values()) if len(rows) > 2]
        if len(self.years) == len(self.rows):
            groups = [self.kept(self.rows)]
        found = [
            rows[end]
            for rows in groups
            for end, parts in ((0, rows[1:]), (-1, rows[:-1]))
            if len(parts) > 2 or (parts and (len(groups) > 1 or self._has_words(rows[end])))
            if self._is_sum(rows[end], parts, least=_LEAST_TELLING_SUM, exactly=True)
        ]
        return found if 2 * len(found) > len(groups) else []

    def kept(self, rows: Iterable[int]) -> list[int]:
        return [row for row in rows if row not in self.dropped]

    def _has_words(self, row: int) -> bool:
        return any(is_words(self.view.value(row, place)) for place in self.columns)

    def _has_parts(self, row: int) -> bool:
        """Whether any record has the same year and names as this total."""
        own = {at: self.view.value(row, at) for at in self.keys.values()}
        labels = [at for key, at in self.keys.items() if key == "year" or is_words(own[at])]
        labels = [at for at in labels if own[at] is not None and not is_total(own[at])]
        others = (other for other in self.rows if other not in self.dropped)
        return any(all(self.view.value(other, at) == own[at] for at in labels) for other in others)

    def _adds_up(self, row: int, *, means: bool = False, least: float = 0) -> bool:
        """Whether a row sums up those just before it, those just after, its year, or all rows."""
        at = bisect_left(self.rows, row)
        before = (self.rows[earlier] for earlier in reversed(range(at)))
        after = (self.rows[later] for later in range(at + 1, len(self.rows)))
        runs = (takewhile(lambda x: x not in self.dropped, run) for run in (before, after))
        year = self.years[self.view.value(row, self.keys.get("year", 0))]
        groups = map(self.kept, (*runs, year, self.rows))
        return any(self._is_sum(row, parts, means=means, least=least) for parts in groups)

    def _is_sum(
        self,
        row: int,
        parts: Sequence[int],
        *,
        least: float,
        means: bool = False,
        exactly: bool = False,
    ) -> bool:
        """In any column of amounts. A sum with no label to say so needs two parts or more."""
        labels = {min(self.columns), self.keys.get("year"), self.keys.get("age")}
        for place in self.columns.keys() - labels:
            if (own := to_number(self.view.value(row, place))) is None or own < least:
                continue
            total, count = 0.0, 0
            for part in parts:
                number = to_number(self.view.value(part, place))
                if number is not None and (number or means):
                    total, count = total + number, count + 1
                if total > 2 * own and not means:
                    break
            candidates = (total, total / count) if means and count else (total,) * (count > 1)
            if any(
                abs(own - x) < 1e-6 * own if exactly else agrees(own, x, count) for x in candidates
            ):
                return True
        return False


def _texts(cells: Iterable[Value]) -> set[str]:
    return {cell for cell in cells if isinstance(cell, str)}


def _has_digit(label: str) -> bool:
    return any(character.isdigit() for character in label)


def _is_marked(cells: Sequence[Value], marks: set[str]) -> bool:
    """A word for a mean counts only at the start; one for a sum, anywhere before the numbers."""
    if marks.isdisjoint(cells):
        return False
    values = [value for value in cells[1:] if value is not None]
    last = max((at for at, value in enumerate(values) if is_datum(value)), default=0)
    return cells[0] in marks or values[0] in marks or any(map(is_sum, values[:last]))
