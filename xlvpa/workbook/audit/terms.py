"""Formulas built by ordinary arithmetic. Each carries its own value, which the sheet caches."""

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Area, CellError
from xlvpa.spreadsheet.page import HEADER, LABEL, TITLE, Block, Formula, Page, Style, Written

_COMPARISON, _SUM, _PRODUCT, _ATOM = range(4)


def _operation(sign: str, rank: int, work: Callable[[Any, Any], Any], swap: bool = False) -> Any:
    def combine(self: "Term", other: "Term | float") -> "Term":
        left, right = (term(other), self) if swap else (self, term(other))
        text = left.within(rank) + sign + right.within(rank + 1)
        return Term(text, work(left.value, right.value), rank)

    return combine


@dataclass(frozen=True, eq=False)
class Term:
    text: str
    #: A numpy number, or an array for a range, in which an empty cell is 0.
    value: Any
    rank: int = _ATOM

    def within(self, rank: int) -> str:
        return self.text if self.rank >= rank else f"({self.text})"

    def __neg__(self) -> "Term":
        return Term("-" + self.within(_PRODUCT), -self.value, _SUM)

    __add__ = _operation("+", _SUM, operator.add)
    __sub__ = _operation("-", _SUM, operator.sub)
    __mul__ = _operation("*", _PRODUCT, operator.mul)
    __truediv__ = _operation("/", _PRODUCT, operator.truediv)
    __gt__ = _operation(">", _COMPARISON, operator.gt)
    __radd__ = _operation("+", _SUM, operator.add, swap=True)
    __rsub__ = _operation("-", _SUM, operator.sub, swap=True)
    __rmul__ = _operation("*", _PRODUCT, operator.mul, swap=True)
    __rtruediv__ = _operation("/", _PRODUCT, operator.truediv, swap=True)


def term(value: "Term | float") -> Term:
    return value if isinstance(value, Term) else Term(f"{value:.15G}", np.float64(value))


def _function(name: str, work: Callable[..., Any]) -> Callable[..., Term]:
    def call(*arguments: Term | float) -> Term:
        terms = list(map(term, arguments))
        return Term(f"{name}({','.join(t.text for t in terms)})", work(*(t.value for t in terms)))

    return call


EXP, LN, ABS = _function("EXP", np.exp), _function("LN", np.log), _function("ABS", np.abs)
IF = _function("IF", lambda test, yes, no: yes if test else no)
AND = _function("AND", lambda *tests: all(tests))
PI = _function("PI", lambda: np.float64(np.pi))
SUM = _function("SUM", lambda *parts: sum(map(np.sum, parts)))
MAX = _function("MAX", lambda *parts: np.max([np.max(part) for part in parts]))
MIN = _function("MIN", lambda *parts: np.min([np.min(part) for part in parts]))
AVERAGE = _function("AVERAGE", lambda *cells: np.mean(cells))
SUMPRODUCT = _function("SUMPRODUCT", lambda *ranges: np.prod(ranges, axis=0).sum())


class Cells:
    """A block of the sheet, indexed like an array. Indexing gives a reference to its cells."""

    def __init__(self, page: Page, top: int, left: int, shape: tuple[int, int], style: Style):
        self._values = np.zeros(shape)
        self._rows: list[list[Written]] = [[None] * shape[1] for _ in range(shape[0])]
        self.top, self.left = top, left
        page.blocks.append(Block(top, left, self._rows, style))

    def __setitem__(self, cell: tuple[int, int], content: Term | float) -> None:
        row, column = cell
        if isinstance(content, Term):
            self._values[cell] = value = float(content.value)
            cached = value if np.isfinite(value) else CellError("#NUM!")
            self._rows[row][column] = Formula("=" + content.text, cached)
        elif not np.isnan(content):
            self._values[cell] = self._rows[row][column] = float(content)

    def __getitem__(self, cells: tuple[int | slice, int | slice]) -> Term:
        rows, columns = (range(size)[i] for size, i in zip(self._values.shape, cells, strict=True))
        (top, bottom), (left, right) = (
            (x, x) if isinstance(x, int) else (x[0], x[-1]) for x in (rows, columns)
        )
        area = Area(self.top + top, self.left + left, self.top + bottom, self.left + right)
        return Term(str(area), self._values[cells].copy())

    def fill(self, values: Any) -> "Cells":
        for (row, column), value in np.ndenumerate(np.atleast_2d(values)):
            self[row, column] = value
        return self


class Sheet:
    """Lays blocks out down a page, with their labels in column A and a column for each year."""

    def __init__(self, page: Page, row: int, ages: Sequence[Any], years: Sequence[int]) -> None:
        self.page, self.row, self.ages, self.years = page, row, ages, years

    def title(self, words: Text) -> None:
        self.page.put(self.row + 1, 1, words, TITLE)
        self.row += 2

    def header(self, words: Text | str, headings: Sequence[Any] | None = None) -> None:
        self.page.across(self.row + 1, 1, [words, *(headings or self.years)], HEADER)
        self.row += 2

    def lines(self, labels: Sequence[Any], style: Style, width: int | None = None) -> Cells:
        self.page.down(self.row, 1, labels, LABEL)
        self.row += len(labels)
        shape = (len(labels), width or len(self.years))
        return Cells(self.page, self.row - len(labels), 2, shape, style)

    def table(self, words: Text | str, style: Style) -> Cells:
        """By age and year."""
        self.header(words)
        return self.lines(self.ages, style)

    def figure(self, label: Text | str, content: Term | float, style: Style) -> Term:
        """One labelled number, whose reference stays fixed if a formula is filled across."""
        cells = self.lines([label], style, 1)
        cells[0, 0] = content
        return Term(f"$B${cells.top}", cells[0, 0].value)
