"""The columns that a table of records is expected to have."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import SequenceMatcher

from xlvpa.core import terms
from xlvpa.core.text import Text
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
