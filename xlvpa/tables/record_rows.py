"""Telling the records under a header from the totals, units and notes among them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import takewhile

from xlvpa.core.text import Text
from xlvpa.core.totals import agrees
from xlvpa.spreadsheet.grid import Value, address
from xlvpa.tables.columns import InputTable
from xlvpa.tables.headers import Header, all_words, is_note
from xlvpa.tables.typed import as_label, is_datum, is_words, to_number
from xlvpa.tables.words import bare, is_sum, is_total, is_unit

#: The cells of each row, from the column before the table on.
Rows = dict[int, Sequence[Value]]
#: Small counts often add up by chance, as 20 and 30 do to 50.
_LEAST_TELLING_SUM = 100
_MOST_ROWS_NAMED = 5


def record_rows(
    table: InputTable, header: Header, columns: list[int]
) -> tuple[list[int], list[Text]]:
    """The rows that are records, and warnings of any numbers left out or in doubt."""
    places = [columns[0] - 1, *columns]
    titles = {bare(header.names[column]) for column in columns}
    titles |= {bare(spelling) for column in table.columns for spelling in column.spellings}
    rows, other_table = _filled_rows(header, places, titles)
    keys = {key: places.index(at[0]) for key, at in header.matches.items() if at[0] in places}
    totals = _Totals(rows, keys)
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
        where = f"'{header.view.grid.name}'!{', '.join(cells)}"
        warnings += [Text(text.en.format(where), text.ja.format(where))] if found else []
    return [row for row in rows if row not in totals.dropped], warnings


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


def _filled_rows(header: Header, places: list[int], titles: set[str]) -> tuple[Rows, list[int]]:
    """Without notes, units and repeated headers; and the row where another table starts, if any."""
    view, rows, other_table = header.view, Rows(), []
    last_full, after_gap, has_numbers = 0, False, False
    below = range(header.row + 1, view.count + 1)
    lines = zip(*(view.values_at(place, below) for place in places), strict=True)
    for row, cells in zip(below, lines, strict=True):
        values = [value for value in cells[1:] if value is not None]
        after_gap |= not values
        if not values or _is_remark(values, titles, is_first=not rows):
            continue
        words = isinstance(values[0], str) and all_words(values)
        if words and after_gap and has_numbers and len(values) > 1:
            other_table.append(row)
            break
        rows[row] = cells
        has_numbers |= not words
        if not (words and len(values) == 1 < len(places) - 1):
            last_full, after_gap = row, False
    # Lone words under the last record are footnotes; between records they are faults.
    return {row: cells for row, cells in rows.items() if row <= last_full}, other_table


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

    def __init__(self, rows: Rows, keys: dict[str, int]) -> None:
        self.rows, self.keys, self.dropped = rows, keys, set[int]()
        self.columns = list(zip(*rows.values(), strict=True))
        self.distinct = [set(column) for column in self.columns]
        self.years: dict[Value, list[int]] = defaultdict(list)
        for row, cells in rows.items():
            self.years[self._year(cells)].append(row)

    def labelled(self) -> list[int]:
        """Drop the rows labelled as totals, and give those of them that do not add up."""
        marks = {
            x for values in self.distinct for x in values if isinstance(x, str) and is_total(x)
        }
        found = [row for row, cells in self.rows.items() if marks and _is_marked(cells, marks)]
        self.dropped |= {*found}
        unsure = [row for row in found if not self._adds_up(row, means=True)]
        # A year or a fleet may have nothing but its total, which is then its record.
        alone = {row for row in unsure if not self._has_parts(row)}
        self.dropped -= alone
        return [row for row in unsure if row not in alone]

    def oddly_labelled(self) -> list[int]:
        """Drop sums that have a word or a blank where the other rows have a month or the like."""
        found = []
        for column, distinct in zip(self.columns[1:-1], self.distinct[1:-1], strict=True):
            odd = {x for x in distinct if x is None or (isinstance(x, str) and not _has_digit(x))}
            pairs = zip(self.rows, column, strict=True) if odd and odd != distinct else ()
            rows = {row for row, value in pairs if value in odd} - self.dropped
            if rows and 2 * len(rows) < len(column):
                self.dropped |= rows
                if all(self._adds_up(row, least=_LEAST_TELLING_SUM) for row in rows):
                    found += sorted(rows)
                else:
                    self.dropped -= rows
        return found

    def unlabelled(self) -> list[int]:
        """The first or last rows of their years that are sums, if that is so in most years."""
        groups = [[row for row in rows if row not in self.dropped] for rows in self.years.values()]
        groups = [rows for rows in groups if len(rows) > 2]
        if all(len(rows) == 1 for rows in self.years.values()):
            groups = [[row for row in self.rows if row not in self.dropped]]
        found = [
            rows[end]
            for rows in groups
            for end, parts in ((0, rows[1:]), (-1, rows[:-1]))
            if len(parts) > 2
            or (parts and (len(groups) > 1 or any(map(is_words, self.rows[rows[end]]))))
            if self._is_sum(rows[end], parts, least=_LEAST_TELLING_SUM, exactly=True)
        ]
        return found if 2 * len(found) > len(groups) else []

    def _year(self, cells: Sequence[Value]) -> Value:
        return cells[self.keys["year"]] if "year" in self.keys else None

    def _has_parts(self, row: int) -> bool:
        own = self.rows[row]
        labels = [at for key, at in self.keys.items() if key == "year" or is_words(own[at])]
        labels = [at for at in labels if own[at] is not None and not is_total(own[at])]
        others = (cells for other, cells in self.rows.items() if other not in self.dropped)
        return any(all(cells[at] == own[at] for at in labels) for cells in others)

    def _adds_up(self, row: int, *, means: bool = False, least: float = 0) -> bool:
        """Whether a row sums up those just before it, those just after, its year, or all rows."""
        before = range(row - 1, next(iter(self.rows)) - 1, -1)
        after = range(row + 1, next(reversed(self.rows)) + 1)
        runs = (takewhile(lambda x: x not in self.dropped, run) for run in (before, after))
        for rows in (*runs, self.years[self._year(self.rows[row])], self.rows):
            parts = [part for part in rows if part in self.rows and part not in self.dropped]
            if self._is_sum(row, parts, means=means, least=least):
                return True
        return False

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
        labels = {0, self.keys.get("year"), self.keys.get("age")}
        for at, cell in enumerate(self.rows[row]):
            if at in labels or (own := to_number(cell)) is None or own < least:
                continue
            total, count = 0.0, 0
            for part in parts:
                if (number := to_number(self.rows[part][at])) is not None and (number or means):
                    total, count = total + number, count + 1
                if total > 2 * own and not means:
                    break
            candidates = (total, total / count) if means and count else (total,) * (count > 1)
            if any(
                abs(own - x) < 1e-6 * own if exactly else agrees(own, x, count) for x in candidates
            ):
                return True
        return False


def _has_digit(label: str) -> bool:
    return any(character.isdigit() for character in label)


def _is_marked(cells: Sequence[Value], marks: set[str]) -> bool:
    """A word for a mean counts only at the start; one for a sum, anywhere before the numbers."""
    if marks.isdisjoint(cells):
        return False
    values = [value for value in cells[1:] if value is not None]
    last = max((at for at, value in enumerate(values) if is_datum(value)), default=0)
    return cells[0] in marks or values[0] in marks or any(map(is_sum, values[:last]))
