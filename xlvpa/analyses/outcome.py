"""What an analysis gives: figures, tables and plots, for a sheet, a cell, JSON or the report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.plot import Plot, Series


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
