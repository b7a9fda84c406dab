"""The columns that a table of records is expected to have."""

from dataclasses import dataclass

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.tables.words import AGE_HEADERS, YEAR_HEADERS


@dataclass(frozen=True)
class Column:
    """A column of an input table, found by its key, its label or an alias in the header row."""

    key: str
    label: Text
    aliases: tuple[str, ...] = ()
    required: bool = True

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.key, self.label.en, self.label.ja, *self.aliases)


AGE = Column("age", terms.AGE, AGE_HEADERS)
YEAR = Column("year", terms.YEAR, YEAR_HEADERS, required=False)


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
