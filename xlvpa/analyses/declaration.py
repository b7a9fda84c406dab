"""What an analysis declares. Its command, cell functions, ribbon entry and sheet follow from it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Protocol

from xlvpa.core.options import Option
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.plot import Plot as Plot
from xlvpa.spreadsheet.plot import Series
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records
from xlvpa.vpa.results import Bootstrap, Fit, Progress

if TYPE_CHECKING:
    from xlvpa.workbook.inputs.job import Job


class Request(Protocol):
    """What an analysis is given. Anything that is absent raises InputError with the remedy."""

    #: What was found on the way. An analysis may add to it, and its outcome's own follow.
    warnings: list[Text]

    @property
    def analysis(self) -> "Analysis": ...

    @property
    def options(self) -> Mapping[str, Any]: ...

    @property
    def progress(self) -> Progress | None: ...

    @property
    def book(self) -> Book | None: ...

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
class Figure:
    """One number or word of a result. `key` is its name in JSON."""

    key: str
    label: Text | str
    value: Any
    #: For a sheet; by default one that suits the value.
    number_format: str | None = None
    #: What a sheet shows instead, where a cell function has to keep its released wording.
    on_sheet: "Figure | None" = None


@dataclass(frozen=True)
class Field:
    """One column of a result table."""

    key: str
    label: Text | str
    values: Any
    #: For a sheet; by default one that suits the values.
    number_format: str | None = None


@dataclass(frozen=True)
class ResultTable:
    key: str
    title: Text
    fields: Sequence[Field]
    #: False for a table that only programs have a use for.
    on_sheet: bool = True
    #: A sentence to stand under it.
    note: Text | None = None


@dataclass(frozen=True, init=False, eq=False)
class Curve(Series):
    """A series whose `x` and `y` are keys of one result table. It is named after `y` by default."""

    table: str = ""

    def __init__(self, table: str, *series: Any, **options: Any) -> None:
        super().__init__(*series, **options)
        object.__setattr__(self, "table", table)


@dataclass(frozen=True)
class Outcome:
    """A result. In JSON each figure is a key, and each table a key holding lists by field."""

    figures: Sequence[Figure] = ()
    tables: Sequence[ResultTable] = ()
    plots: Sequence[Plot] = ()
    warnings: Sequence[Text] = ()
    #: Further pages for the workbook, such as an edit that puts the result into `data input`.
    pages: Sequence[Page] = ()
    #: What its intervals include and leave out: `interval_scope` in JSON.
    scope: Sequence[Text] = ()

    def drawn(self) -> list[Plot]:
        """The plots with values in place of the keys of their curves, for a sheet or a report."""
        fields = {(table.key, field.key): field for table in self.tables for field in table.fields}

        def filled(one: Series) -> Series:
            if not isinstance(one, Curve):
                return one
            x, y = fields[one.table, one.x], fields[one.table, one.y]
            return replace(
                one, x=x.values, y=y.values, name=y.label if one.name is None else one.name
            )

        return [replace(plot, series=[*map(filled, plot.series)]) for plot in self.plots]

    def __add__(self, other: "Outcome") -> "Outcome":
        return Outcome(*([*own, *getattr(other, part)] for part, own in vars(self).items()))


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
