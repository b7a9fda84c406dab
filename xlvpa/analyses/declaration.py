"""What an analysis declares. Its command, cell functions, ribbon entry and sheet follow from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

from xlvpa.analyses.outcome import Outcome
from xlvpa.core.options import Option
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records
from xlvpa.vpa.results import Bootstrap, Fit, Progress

if TYPE_CHECKING:
    from xlvpa.workbook.inputs.job import Job


class Request(Protocol):
    """What an analysis is given. Anything that is absent raises InputError with the remedy."""

    analysis: "Analysis"
    options: Mapping[str, Any]
    book: Book | None
    progress: Progress | None
    #: What was found on the way. An analysis may add to it, and its outcome's own follow.
    warnings: list[Text]

    def has(self, table: InputTable) -> bool: ...

    def records(self, table: InputTable) -> Records: ...

    def job(self) -> "Job": ...

    def stock(self) -> Stock: ...

    def seed(self) -> int:
        """The seed that was given, or else the usual one. It is recorded once asked for."""

    def settings(self) -> Settings:
        """The VPA's settings as they were asked for, or the defaults if there is no VPA."""

    def fit(self) -> Fit: ...

    def bootstrap(self, *, only_if_asked: bool = False) -> Bootstrap | None:
        """That of the assessment, if it has one."""


@dataclass(frozen=True)
class CellFunction:
    """A cell function that shows part of an outcome.

    Its arguments, all optional, are a range for each input table, then `arguments` (keys of
    options), then a two-column range of further options. What is not given is taken from the
    calling workbook.
    """

    name: str
    help: Text
    #: The key of a table or of one figure; None shows all the figures in two columns.
    shows: str | None = None
    arguments: tuple[str, ...] = ()
    #: Figures that it leaves out, since users' formulas rely on the rows that it had.
    without: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Analysis:
    #: The subcommand, and the prefix of its options in `model_info` and TOML: `recruit.model`.
    command: str
    title: Text
    help: Text
    #: By default after the command: AgeKeyResult for `age_key`.
    result_sheet: str = ""
    inputs: tuple[InputTable, ...] = ()
    #: Optional tables that come from their own sheet or flag, and are no cell function's argument.
    further_inputs: tuple[InputTable, ...] = ()
    options: tuple[Option, ...] = ()
    #: Commands whose keys, the first before the rest, serve for options that are not set here.
    inherits: tuple[str, ...] = ()
    functions: tuple[CellFunction, ...]
    run: Callable[[Request], Outcome]

    def __post_init__(self) -> None:
        usual = self.command.title().replace("_", "") + "Result"
        object.__setattr__(self, "result_sheet", self.result_sheet or usual)
