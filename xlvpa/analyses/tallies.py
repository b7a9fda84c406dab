"""Counts of fish, typed as a row for each fish or count, or with years or ages across."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa import limits
from xlvpa.analyses import sample_columns as sample
from xlvpa.analyses.declaration import (
    Records,
)
from xlvpa.analyses.headers import is_total
from xlvpa.arrays import Floats, Integers
from xlvpa.cells.grid import loose
from xlvpa.cells.typed import to_age, to_year
from xlvpa.errors import InputError, Problem, Problems
from xlvpa.methods.sample_checks import some
from xlvpa.text import Text

_UNREAD = {"", "unreadable", "unknown", "?", "不明", "判読不能", "査定不能"}
AGE_REMEDY = Text(
    f"Give a whole age up to {limits.AGES}, such as 3 or 5+, or leave it empty if it is unread.",
    f"3 や 5+ のように {limits.AGES} 以下の整数の年齢を入力してください。"
    "査定できない個体は空欄にします。",
)
#: A fleet and a year. They are "" and -1 where the table does not give them.
Stratum = tuple[str, int]
NO_YEAR = -1


@dataclass(frozen=True)
class Tally:
    """One entry for each count. `keys` holds the entries' values by column."""

    keys: Mapping[str, Sequence[Any]]
    counts: Floats
    #: The record that each entry came from.
    rows: Integers
    #: The lowest age that the table marks as a plus group.
    plus_age: int | None
    warnings: tuple[Text, ...]

    @property
    def strata(self) -> list[Stratum]:
        size = len(self.counts)
        fleets, years = self.keys.get("fleet", [""] * size), self.keys.get("year", [NO_YEAR] * size)
        return list(zip(fleets, years, strict=True))

    def by_stratum(self) -> dict[Stratum, Integers]:
        """The entries of each fleet and year."""
        found: dict[Stratum, list[int]] = {}
        for entry, stratum in enumerate(self.strata):
            found.setdefault(stratum, []).append(entry)
        return {stratum: np.array(entries) for stratum, entries in in_order(found).items()}

    def ages(self, key: str = "age", plus_age: int | None = None) -> Integers:
        ages = np.array(self.keys[key], dtype=np.intp)
        return ages if plus_age is None else np.minimum(ages, plus_age)


def in_order(found: Mapping[Stratum, Any]) -> dict[Stratum, Any]:
    """Fleets as they first appear, each with its years rising."""
    fleets = list(dict.fromkeys(fleet for fleet, _ in found))
    return {key: found[key] for key in sorted(found, key=lambda s: (fleets.index(s[0]), s[1]))}


def stratum_name(stratum: Stratum) -> str:
    fleet, year = stratum
    return f"{fleet} {'' if year == NO_YEAR else year}".strip() or "-"


def lowest_plus_age(*ages: int | None) -> int | None:
    return min((age for age in ages if age is not None), default=None)


def read_age(label: str) -> tuple[int, bool] | None:
    """An age and whether it is a plus group. An unread age is -1."""
    age = (-1, False) if loose(label) in _UNREAD else to_age(label)
    return age if age and age[0] <= limits.AGES else None


def plus_age_of(ages: Sequence[tuple[int, bool]]) -> int | None:
    """Where several ages carry a plus, as in 0+, 1+, 2+, it means a part of a year instead."""
    marked = {age for age, plus in ages if plus}
    return min(marked) if len(marked) == 1 else None


def read_tally(
    records: Records, needed: Sequence[str], further: Sequence[str] = (), *, count: str = "count"
) -> Tally:
    """Fleet, year and `further` are read if present. Keys that end in `age` hold ages."""
    wanted = ["fleet", "year", *needed, *further]
    across, headers = _across(records, wanted)
    down = [key for key in wanted if key != across and (key in needed or records.has(key))]
    problems, keys = Problems(), {}
    for key in down:
        with problems.collecting():
            keys[key] = _read_key(records, key)
    with problems.collecting():
        counts = _counts(records, list(headers) or [count] * records.has(count), wide=bool(across))
    problems.raise_any()
    ignored = [h for h in records.other_headers if h not in headers and not is_total([h])]
    if across and not ignored:
        _refuse_repeats(records, keys)
    rows, columns = np.nonzero(counts)
    entries = {key: [values[row] for row in rows] for key, values in keys.items()}
    if across:
        labels = list(headers.values())
        entries[across] = [labels[column] for column in columns]
    every = {**keys, across: list(headers.values())}
    plus_age = lowest_plus_age(*(plus_age_of(every[key]) for key in entries if key.endswith("age")))
    warnings = [_ignored(records, ignored)] if across and ignored else []
    return _aged_only(
        records, Tally(entries, counts[rows, columns], rows, plus_age, tuple(warnings))
    )


def _across(records: Records, wanted: Sequence[str]) -> tuple[str, dict[str, Any]]:
    """The key whose values stand in the header, and those headers with their values."""
    for key in wanted:
        parse = to_year if key == "year" else read_age if key.endswith("age") else None
        if parse and not records.has(key):
            found = {h: value for h in records.other_headers if (value := parse(h)) is not None}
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


def _refuse_repeats(records: Records, keys: Mapping[str, Sequence[Any]]) -> None:
    first: dict[tuple[Any, ...], int] = {}
    rows = enumerate(zip(*keys.values(), strict=True))
    repeats = [row for row, labels in rows if first.setdefault(labels, row) != row]
    remedy = Text(
        "An earlier row has the same labels. Add the two together, or keep one table to a sheet.",
        "同じ見出しの行がすでにあります。1行に合計するか、表を1シートに1つずつにしてください。",
    )
    if repeats:
        records.refuse(repeats, list(keys)[-1], remedy)


def _aged_only(records: Records, tally: Tally) -> Tally:
    name, keys = records.grid.name, dict(tally.keys)
    read = np.ones(len(tally.counts), dtype=bool)
    for key in (key for key in keys if key.endswith("age")):
        keys[key] = [age for age, _ in keys[key]]
        read &= np.array(keys[key]) >= 0
    if not read.any():
        empty = Text(
            f"'{name}' counts no fish. Fill it in.",
            f"'{name}' に個体がありません。入力してください。",
        )
        raise InputError(Problem(empty, name, "A1"))
    warnings = list(tally.warnings)
    if unread := tally.counts[~read].sum():
        warnings.append(
            Text(
                f"Fish of '{name}' left out because they have no age: {unread:g}.",
                f"'{name}' の年齢のない {unread:g} 個体を除きました。",
            )
        )
    kept = np.flatnonzero(read).tolist()
    keys = {key: [values[entry] for entry in kept] for key, values in keys.items()}
    return Tally(keys, tally.counts[read], tally.rows[read], tally.plus_age, tuple(warnings))


def _ignored(records: Records, headers: Sequence[str]) -> Text:
    return Text(
        f"These columns of '{records.grid.name}' are not ages or years, and were not counted: "
        f"{some(headers)}.",
        f"'{records.grid.name}' の次の列は年齢でも年でもないため、数えていません: {some(headers)}",
    )
