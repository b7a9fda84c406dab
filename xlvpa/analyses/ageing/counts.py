"""Counts of fish, typed as a row for each fish or count, or with years or ages across."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import Request
from xlvpa.analyses.sample_tables import ALL_FISH
from xlvpa.core import limits
from xlvpa.core.arrays import Flags, Floats, Integers
from xlvpa.core.errors import InputError, Problem
from xlvpa.core.text import Text
from xlvpa.methods.numerics.sample_checks import some
from xlvpa.spreadsheet.grid import loose
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records
from xlvpa.tables.typed import plus_age_of, to_age, to_year
from xlvpa.tables.words import is_total

_UNREAD = {"", "unreadable", "unknown", "?", "不明", "判読不能", "査定不能"}
AGE_REMEDY = Text(
    f"Give a whole age up to {limits.AGES}, such as 3 or 5+, or leave it empty if it is unread.",
    f"3 や 5+ のように {limits.AGES} 以下の整数の年齢を入力してください。"
    "査定できない個体は空欄にします。",
)
NO_YEAR = -1


class Stratum(NamedTuple):
    """A fleet and a year, with these defaults where the table does not give them."""

    fleet: str = ""
    year: int = NO_YEAR

    def __str__(self) -> str:
        return f"{self.fleet} {'' if self.year == NO_YEAR else self.year}".strip() or "-"

    def cells(self) -> tuple[Text | str, int | None]:
        return self.fleet or ALL_FISH, None if self.year == NO_YEAR else self.year


WHOLE = Stratum()


@dataclass(frozen=True)
class Tally:
    """One entry for each count. `keys` holds the entries' values by column."""

    keys: Mapping[str, Sequence[Any]]
    counts: Floats
    records: Records
    #: The record that each entry came from.
    rows: Integers
    #: The lowest age that the table marks as a plus group.
    plus_age: int | None

    def by_stratum(self) -> dict[Stratum, Integers]:
        """The entries of each fleet and year: fleets as they first appear, with years rising."""
        size = len(self.counts)
        fleets, years = self.keys.get("fleet", [""] * size), self.keys.get("year", [NO_YEAR] * size)
        found: dict[Stratum, list[int]] = {}
        for entry, stratum in enumerate(map(Stratum, fleets, years)):
            found.setdefault(stratum, []).append(entry)
        order = list(dict.fromkeys(fleets))
        strata = sorted(found, key=lambda stratum: (order.index(stratum.fleet), stratum.year))
        return {stratum: np.array(found[stratum]) for stratum in strata}

    def ages(self, key: str = "age") -> Integers:
        return np.array(self.keys[key], dtype=np.intp)

    def refuse(self, is_bad: Flags, column: str, remedy: Text) -> None:
        """Raise InputError naming the cells that the flagged entries came from, if any are."""
        self.records.refuse(np.unique(self.rows[is_bad]), column, remedy)


def lowest_plus_age(*ages: int | None) -> int | None:
    return min((age for age in ages if age is not None), default=None)


def read_age(label: str) -> tuple[int, bool] | None:
    """An age and whether it is a plus group. An unread age is -1."""
    age = (-1, False) if loose(label) in _UNREAD else to_age(label)
    return age if age and age[0] <= limits.AGES else None


def read_tally(
    request: Request,
    table: InputTable,
    *needed: str,
    further: Sequence[str] = (),
    count: str = "count",
) -> Tally:
    """Fleet, year and `further` are read if present. Keys that end in `age` hold ages."""
    records, wanted = request.records(table), ["fleet", "year", *needed, *further]
    across, headers = _across(records, wanted)
    down = [key for key in wanted if key != across and (key in needed or records.has(key))]
    *found, counts = sample.together(
        *(partial(_read_key, records, key) for key in down),
        lambda: _counts(records, list(headers) or [count] * records.has(count), wide=bool(across)),
    )
    keys = dict(zip(down, found, strict=True))
    ignored = [h for h in records.other_headers if h not in headers and not is_total(h)]
    request.warnings += _check_rows(records, keys, ignored, count, wide=bool(across))

    # Each count that is not 0 is an entry, with the labels of its row and of its column.
    rows, columns = np.nonzero(counts)
    labels = {key: (values, rows) for key, values in keys.items()}
    labels |= {across: (list(headers.values()), columns)} if across else {}
    entries = {key: [values[at] for at in places] for key, (values, places) in labels.items()}
    aged, plus_age = np.ones(len(rows), dtype=bool), None
    for key in (key for key in labels if key.endswith("age")):
        plus_age = lowest_plus_age(plus_age, plus_age_of(labels[key][0]))
        entries[key] = [age for age, _ in entries[key]]
        aged &= np.array(entries[key]) >= 0
    request.warnings += _unaged(records.grid.name, counts[rows, columns], aged)
    entries = {key: list(compress(values, aged)) for key, values in entries.items()}
    return Tally(entries, counts[rows, columns][aged], records, rows[aged], plus_age)


def _check_rows(
    records: Records, keys: Mapping[str, list[Any]], ignored: list[str], count: str, *, wide: bool
) -> Iterator[Text]:
    """Warnings about the columns that were not counted. A wide table has each label once."""
    labelled = list(zip(*keys.values(), strict=True))
    if wide and keys and not ignored:
        records.refuse_repeats(list(keys)[-1], labelled)
    elif wide and ignored:
        yield Text(
            f"These columns of '{records.grid.name}' are not ages or years, and were not counted: "
            f"{some(ignored)}.",
            f"'{records.grid.name}' の次の列は年齢でも年でもないため、数えていません: "
            f"{some(ignored)}",
        )
    # That no two rows are alike is usual for counts, and rare for single fish.
    elif ignored and not records.has(count) and len(set(labelled)) == len(labelled) > 1:
        yield Text(
            f"Each row of '{records.grid.name}' was counted as one fish. If a column holds the "
            f"numbers of fish ({some(ignored)}), rename it '{count}'.",
            f"'{records.grid.name}' は1行を1個体として数えました。個体数の列があれば"
            f"（{some(ignored)}）、見出しを {count} にしてください。",
        )


def _across(records: Records, wanted: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """The key whose values stand in the header, and those headers with their values."""
    for key in wanted:
        parse = to_year if key == "year" else read_age if key.endswith("age") else None
        if parse and not records.has(key):
            every = {h: at for h in records.header.others.values() if (at := parse(h)) is not None}
            found = {h: at for h, at in every.items() if h in records.other_headers}
            # Past a gap in the header, a thinly filled column that carries the run on is no note.
            for header, at in every.items():
                if any(0 < np.ravel(at)[0] - np.ravel(known)[0] <= 2 for known in found.values()):
                    found[header] = at
            if found:
                return key, found
    return "", {}


def _read_key(records: Records, key: str) -> list[Any]:
    if key == "year":
        return sample.years(records, key)
    if key.endswith("age"):
        return sample.parsed(records, key, read_age, AGE_REMEDY)
    records.labels(key)
    return sample.tidy(records, key)


def _counts(records: Records, columns: Sequence[str], *, wide: bool) -> Floats:
    if not columns:
        return np.ones((len(records), 1))
    found = sample.read_columns(
        records, **dict.fromkeys(columns, lambda r, c: r.numbers(c, low=0, gaps=wide))
    )
    return np.nan_to_num(np.column_stack(list(found.values())))


def _unaged(name: str, counts: Floats, aged: Flags) -> Iterator[Text]:
    if not aged.any():
        empty = Text(
            f"'{name}' counts no fish. Fill it in.",
            f"'{name}' に個体がありません。入力してください。",
        )
        raise InputError(Problem(empty, name, "A1"))
    if unread := counts[~aged].sum():
        yield Text(
            f"Fish of '{name}' left out because they have no age: {unread:g}.",
            f"'{name}' の年齢のない {unread:g} 個体を除きました。",
        )
