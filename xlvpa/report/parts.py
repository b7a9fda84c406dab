"""What a report is made of, and how it writes numbers."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlvpa.core import terms
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import typical_size
from xlvpa.spreadsheet.plot import Plot
from xlvpa.spreadsheet.write.looks import text_width

CATCH = terms.CATCH_IN_WEIGHT
_NONE = "-"
#: In digits, for an A4 page: the width of a table, the padding of a cell, and how much of a
#: heading must fit on one line.
_PAGE_WIDTH, _PADDING, _HEADING_WIDTH = 104, 2.5, 8

#: A heading, and the cells under it.
Column = tuple[Text | str, Sequence[Any]]


@dataclass(frozen=True)
class PrintedTable:
    """Cells that are already worded and rounded for the page."""

    title: Text | str
    #: The first column labels the rows.
    columns: Sequence[Column]
    #: A table of words is set to the left, and its cells may wrap.
    words: bool = False

    def pieces(self) -> Iterator[Sequence[Column]]:
        """The columns in groups that fit the page, each with the labels."""
        labels, *rest = self.columns
        piece: list[Column] = []
        for column in rest:
            if (
                piece
                and not self.words
                and sum(map(_width, (labels, *piece, column))) > _PAGE_WIDTH
            ):
                yield [labels, *piece]
                piece = []
            piece.append(column)
        yield [labels, *piece]


def _width(column: Column) -> float:
    heading = min(text_width(str(column[0])), _HEADING_WIDTH)
    return _PADDING + max(heading, *(text_width(str(cell)) for cell in column[1]))


@dataclass
class Section:
    key: str
    title: Text
    notes: list[Text] = field(default_factory=list)
    charts: list[Plot] = field(default_factory=list)
    tables: list[PrintedTable] = field(default_factory=list)


def figure(value: float, digits: int = 3) -> str:
    """One number for a sentence."""
    return figures([value], digits)[0]


def figures(values: Any, digits: int = 4, like: Any = None) -> list[str]:
    """Numbers with the same decimals, enough for `digits` digits of a typical one of `like`."""
    typical = typical_size(values if like is None else like)
    decimals = max(digits - 1 - math.floor(math.log10(typical)), 0)
    return formatted(values, f",.{decimals}f" if 1e-5 <= typical < 1e13 else f".{digits - 1}e")


def formatted(values: Iterable[float], form: str) -> list[str]:
    return [f"{value:{form}}" if math.isfinite(value) else _NONE for value in values]


def chance(share: float) -> str:
    """A simulation never shows that something is certain."""
    if math.isnan(share):
        return _NONE
    return ">99%" if share > 0.99 else "<1%" if share < 0.01 else f"{share:.0%}"
