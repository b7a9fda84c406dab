"""The columns that a table of records is expected to have, and the headers that name them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import loose
from xlvpa.tables.words import AGE_HEADERS, YEAR_HEADERS, bare

_ALIKE = 0.65


@dataclass(frozen=True)
class Column:
    """A column of an input table, found by its key, its label or an alias in the header row."""

    key: str
    label: Text
    aliases: tuple[str, ...] = ()
    required: bool = True
    #: What the user says that its header is. It comes before every other spelling.
    header: str | None = None

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.key, self.label.en, self.label.ja, *self.aliases, *filter(None, [self.header]))

    def likeliest(self, headers: Iterable[str]) -> str | None:
        """The header that is most like a spelling of this column, if any is much like one."""

        def likeness(header: str) -> float:
            return max(_likeness(bare(spelling), bare(header)) for spelling in self.spellings)

        best = max(headers, key=likeness, default=None)
        return best if best and likeness(best) >= _ALIKE else None


def _likeness(spelling: str, header: str) -> float:
    ratio = SequenceMatcher(None, spelling, header).ratio()
    is_part = spelling in header and len(spelling) > (2 if spelling.isascii() else 1)
    return _ALIKE + ratio * (1 - _ALIKE) if is_part else ratio


AGE = Column("age", terms.AGE, AGE_HEADERS[1:])
YEAR = Column("year", terms.YEAR, YEAR_HEADERS[1:], required=False)


@dataclass(frozen=True)
class InputTable:
    """A table with a header row and a record in each row below. `sheet` is its usual home."""

    sheet: str
    title: Text
    columns: tuple[Column, ...]
    #: False where the analysis can do without it, for example by taking its data from the VPA.
    required: bool = True

    @property
    def flag(self) -> str:
        """How the command line names this table, unless it is the first of its analysis."""
        return "--" + self.sheet.lower().replace("_", "-").replace(" ", "-")

    @property
    def required_columns(self) -> list[Column]:
        return [column for column in self.columns if column.required]

    @property
    def known_headers(self) -> set[str]:
        return {bare(spelling) for column in self.columns for spelling in column.spellings}

    def matches(self, names: dict[int, str]) -> dict[str, list[int]]:
        """By key, the places among these headers that could be each column.

        The header that the user has named comes first, then keys and labels, then aliases.
        """
        named = {c.key: columns_named(names, [c.header]) for c in self.columns if c.header}
        matches = {key: found for key, found in named.items() if found}
        own = [(c.key, (c.key, c.label.en, c.label.ja)) for c in self.columns]
        for key, spellings in (*own, *((c.key, c.aliases) for c in self.columns)):
            taken = {place for found in matches.values() for place in found}
            free = {place: name for place, name in names.items() if place not in taken}
            if key not in matches and (found := columns_named(free, spellings)):
                # "length (mm)" beside "Length" is as likely to be the one that is meant.
                twins = {bare(free[place]) for place in found} if len(spellings[0]) > 1 else set()
                if not any(loose(free[place]) != bare(free[place]) for place in found):
                    found = sorted({*found, *(p for p in free if bare(free[p]) in twins)})
                matches[key] = found
        return matches


def columns_named(names: dict[int, str], spellings: Sequence[str]) -> list[int]:
    """The columns that match best: as typed, then loosely, then without a unit."""
    for form in (str, loose, bare):
        wanted = {form(spelling) for spelling in spellings} - {""}
        if found := [column for column, name in names.items() if form(name) in wanted]:
            return found
    return []
