"""Arithmetic formulas as numpy operations, to calculate thousands of trial points at once.

This is only for speed. Sheets that use anything else are calculated by ironcalc, point by point,
and ironcalc checks every answer. An error value is NaN here.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.spreadsheet.formulas.plain_ranges import Word
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import Token
from xlvpa.spreadsheet.grid import CellError, Value

#: The value of each varying cell so far, at every trial point.
_State = list[Any]
_LARGEST_RANGE = 100_000
_NUMBERS_AT_ONCE = 4_000_000


class NotArithmetic(Exception):
    """The formula needs the full spreadsheet engine."""


class _Term(NamedTuple):
    """Gives (points,) values, or (cells, points) when it has the `shape` of a range."""

    run: Callable[[_State], Any]
    shape: tuple[int, int] | None = None


def _checked(function: Callable[..., Any]) -> Callable[..., Any]:
    """An infinity is an error in a sheet, and must not turn back into a number further on."""
    return lambda *values: (result := function(*values)) + 0 * result


def _comparison(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: compare(a, b) + 0 * (a + b)


def _power(base: Any, exponent: Any) -> Any:
    return np.where((base == 0) & (exponent == 0), np.nan, base**exponent + 0 * (base + exponent))


_COMPARISONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt, ">": operator.gt}
_COMPARISONS |= {"<=": operator.le, ">=": operator.ge}
#: From the loosest binding to the tightest.
_OPERATORS: list[Mapping[str, Callable[..., Any]]] = [
    {sign: _comparison(compare) for sign, compare in _COMPARISONS.items()},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": _checked(operator.truediv)},
    {"^": _checked(_power)},
]
#: By name and number of arguments.
_CELL_BY_CELL: dict[tuple[str, int], Callable[..., Any]] = {
    ("ABS", 1): np.abs,
    ("EXP", 1): _checked(np.exp),
    ("LN", 1): _checked(np.log),
    ("LOG", 1): _checked(np.log10),
    ("LOG10", 1): _checked(np.log10),
    ("SQRT", 1): np.sqrt,
    ("SIN", 1): np.sin,
    ("COS", 1): np.cos,
    ("ATAN", 1): np.arctan,
    ("POWER", 2): _checked(_power),
    ("PI", 0): lambda: np.float64(math.pi),
    ("IF", 3): lambda test, yes, no: np.where(test != 0, yes, no) + 0 * test,
    ("IFERROR", 2): lambda value, other: np.where(np.isfinite(value), value, other),
}
_OVER_NUMBERS: dict[str, Callable[[Floats], Any]] = {
    "SUM": lambda numbers: numbers.sum(axis=0),
    "SUMSQ": lambda numbers: (numbers * numbers).sum(axis=0),
    "PRODUCT": lambda numbers: numbers.prod(axis=0),
    "AVERAGE": lambda numbers: numbers.mean(axis=0),
    "COUNT": lambda numbers: np.isfinite(numbers).sum(axis=0).astype(float),
    "MAX": lambda numbers: numbers.max(axis=0),
    "MIN": lambda numbers: numbers.min(axis=0),
}


def compile_cells(
    inputs: Sequence[Cell],
    formulas: Mapping[Cell, Sequence[Word]],
    constant: Callable[[Cell], Value],
    results: Sequence[Cell],
) -> Callable[[Floats], Floats]:
    """A function from (points, inputs) to (points, results). Formulas come in working order."""
    places = {cell: place for place, cell in enumerate([*inputs, *formulas])}
    steps = [_Parser(words, places, constant).formula() for words in formulas.values()]
    outputs = [_Parser([], places, constant).cell(cell).run for cell in results]
    points_at_once = max(16, _NUMBERS_AT_ONCE // len(places))

    def calculate(points: Floats) -> Floats:
        table = np.empty((len(points), len(outputs)))
        for first in range(0, len(points), points_at_once):
            rows = slice(first, first + points_at_once)
            state: _State = list(np.ascontiguousarray(points[rows].T))
            with np.errstate(all="ignore"):
                for step in steps:
                    state.append(step(state))
            for column, output in enumerate(outputs):
                table[rows, column] = output(state)
        return np.where(np.isfinite(table), table, np.nan)

    return calculate


def _applied(function: Callable[..., Any], *terms: _Term) -> _Term:
    shapes = {term.shape for term in terms} - {None}
    if len(shapes) > 1:
        raise NotArithmetic
    shape, runs = next(iter(shapes), None), [term.run for term in terms]
    if len(runs) == 2:
        left, right = runs
        return _Term(lambda state: function(left(state), right(state)), shape)
    return _Term(lambda state: function(*[run(state) for run in runs]), shape)


def _fixed(number: float) -> _Term:
    value = np.float64(number)
    return _Term(lambda _: value)


def _stacked(terms: Sequence[_Term]) -> Callable[[_State], Floats]:
    def run(state: _State) -> Floats:
        rows = np.empty((len(terms), len(state[0])))
        for row, term in enumerate(terms):
            rows[row] = term.run(state)
        return rows

    return run


class _Parser:
    def __init__(
        self, words: Sequence[Word], places: Mapping[Cell, int], constant: Callable[[Cell], Value]
    ) -> None:
        self.words = [w for w in reversed(words) if isinstance(w, Range) or w.kind != "space"]
        self.places, self.constant = places, constant

    def formula(self) -> Callable[[_State], Any]:
        term = self.expression()
        if self.words or term.shape:
            raise NotArithmetic
        return term.run

    def sign(self, *signs: str) -> str | None:
        """Take the next word if it is one of these."""
        word = self.words[-1] if self.words else None
        if isinstance(word, Token) and word.kind == "sign" and word.text in signs:
            self.words.pop()
            return word.text
        return None

    def expression(self, level: int = 0) -> _Term:
        if level == len(_OPERATORS):
            return self.signed()
        term = self.expression(level + 1)
        while sign := self.sign(*_OPERATORS[level]):
            term = _applied(_OPERATORS[level][sign], term, self.expression(level + 1))
        return term

    def signed(self) -> _Term:
        # In a sheet the minus binds tighter than the power: -2^2 is 4.
        if sign := self.sign("-", "+"):
            return _applied(operator.neg, self.signed()) if sign == "-" else self.signed()
        term = self.operand()
        while self.sign("%"):
            term = _applied(operator.truediv, term, _fixed(100))
        return term

    def operand(self) -> _Term:
        if self.sign("("):
            term = self.expression()
            if not self.sign(")"):
                raise NotArithmetic
            return term
        word = self.words.pop() if self.words else Token("sign", "")
        if isinstance(word, Range):
            terms = [self.cell(cell) for cell in self.cells(word)]
            return terms[0] if word.size == 1 else _Term(_stacked(terms), word.shape)
        if word.kind == "number":
            return _fixed(float(word.text))
        if word.kind == "function" and self.sign("("):
            return self.call(word.text)
        raise NotArithmetic

    def cell(self, cell: Cell) -> _Term:
        if cell in self.places:
            return _Term(operator.itemgetter(self.places[cell]))
        value = self.constant(cell)
        if isinstance(value, str | bool):
            raise NotArithmetic
        return _fixed(math.nan if isinstance(value, CellError) else value or 0.0)

    def cells(self, cells: Range) -> list[Cell]:
        if cells.size > _LARGEST_RANGE:
            raise NotArithmetic
        return cells.cells()

    def is_number(self, cell: Cell) -> bool:
        return cell in self.places or isinstance(self.constant(cell), float | CellError)

    def is_empty(self, argument: _Term | Range) -> bool:
        return isinstance(argument, Range) and not any(map(self.is_number, self.cells(argument)))

    def arguments(self) -> list[_Term | Range]:
        """A range that stands alone is kept, since functions pass over its blanks and text."""
        found: list[_Term | Range] = []
        while not self.sign(")"):
            if found and not self.sign(","):
                raise NotArithmetic
            after, word = [None, None, *self.words][-2:]
            if isinstance(word, Range) and after in (Token("sign", ","), Token("sign", ")")):
                found.append(word)
                self.words.pop()
            else:
                found.append(self.expression())
        return found

    def term(self, argument: _Term | Range) -> _Term:
        if isinstance(argument, Range):
            return _Parser([argument], self.places, self.constant).operand()
        return argument

    def call(self, name: str) -> _Term:
        arguments = self.arguments()
        if name in _OVER_NUMBERS and arguments:
            if all(self.is_empty(argument) for argument in arguments):
                raise NotArithmetic
            parts = [self.numbers(argument) for argument in arguments]
            reduce = _OVER_NUMBERS[name]
            return _Term(lambda state: reduce(np.concatenate([part(state) for part in parts])))
        if name == "SUMXMY2" and not all(
            isinstance(cells, Range) and all(map(self.is_number, self.cells(cells)))
            for cells in arguments
        ):
            raise NotArithmetic
        terms = [self.term(argument) for argument in arguments]
        if function := _CELL_BY_CELL.get((name, len(terms))):
            return _applied(function, *terms)
        if not terms or not all(term.shape for term in terms):
            raise NotArithmetic
        if name == "SUMPRODUCT":
            return _Term(_applied(lambda *rows: np.sum(math.prod(rows), axis=0), *terms).run)
        if name == "SUMXMY2" and len(terms) == 2:
            return _Term(_applied(lambda a, b: ((a - b) ** 2).sum(axis=0), *terms).run)
        raise NotArithmetic

    def numbers(self, argument: _Term | Range) -> Callable[[_State], Floats]:
        if not isinstance(argument, Range):
            return argument.run if argument.shape else _stacked([argument])
        return _stacked([self.cell(cell) for cell in self.cells(argument) if self.is_number(cell)])
