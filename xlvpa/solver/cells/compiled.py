"""Arithmetic formulas as numpy operations, to calculate thousands of trial points at once.

This is only for speed. Sheets that use anything else are calculated by ironcalc, point by point,
and ironcalc checks every answer. An error value is NaN here.

A call of numpy costs far more than the arithmetic in it, so the formulas that were filled down a
table, and differ only in the cells they read, are calculated together as one step.
"""

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.solver.cells.functions import CELL_BY_CELL, OPERATORS, OVER_NUMBERS
from xlvpa.spreadsheet.formulas.plain_ranges import Word
from xlvpa.spreadsheet.formulas.references import Cell, Range
from xlvpa.spreadsheet.formulas.tokens import Token
from xlvpa.spreadsheet.grid import CellError, Value

_ARGUMENT_ENDS = (Token("sign", ","), Token("sign", ")"))
_LARGEST_RANGE = 100_000
_NUMBERS_AT_ONCE = 1_000_000


class NotArithmetic(Exception):
    """The formula needs the full spreadsheet engine."""


class _State(NamedTuple):
    #: (cells, points)
    values: Floats
    #: (operands, formulas): the rows of `values` that each formula of one step reads.
    rows: Any


class _Term(NamedTuple):
    """Gives (formulas, points) values, with the cells first if it has the `shape` of a range."""

    run: Callable[[_State], Any]
    shape: tuple[int, int] | None = None


class _Step(NamedTuple):
    run: Callable[[_State], Any]
    reads: Any
    writes: Any


class _Rows(dict[Cell, int]):
    """Gives each cell a row in the table of values: the varying ones, then constants as met."""

    def __init__(self, varying: Sequence[Cell], constant: Callable[[Cell], Value]) -> None:
        super().__init__((cell, row) for row, cell in enumerate(varying))
        self.varying, self.constant, self.constants = set(varying), constant, list[float]()

    def __missing__(self, cell: Cell) -> int:
        value = self.constant(cell)
        if isinstance(value, str | bool):
            raise NotArithmetic
        self.constants.append(math.nan if isinstance(value, CellError) else value or 0.0)
        return self.setdefault(cell, len(self))

    def numbers_in(self, cells: Range) -> list[Cell]:
        return [
            cell
            for cell in cells.cells()
            if cell in self.varying or isinstance(self.constant(cell), float | CellError)
        ]


def compile_cells(
    inputs: Sequence[Cell],
    formulas: Mapping[Cell, Sequence[Word]],
    constant: Callable[[Cell], Value],
    results: Sequence[Cell],
) -> Callable[[Floats], Floats]:
    """A function from (points, inputs) to (points, results). Formulas come in working order."""
    rows = _Rows([*inputs, *formulas], constant)
    steps, outputs = _steps(formulas, rows), [rows[cell] for cell in results]
    constants = np.array(rows.constants)[:, None]
    points_at_once = 1 + _NUMBERS_AT_ONCE // max([len(rows), *(s.reads.size for s in steps)])

    def calculate(points: Floats) -> Floats:
        table = np.empty((len(points), len(outputs)))
        for first in range(0, len(points), points_at_once):
            some = points[first : first + points_at_once]
            values = np.empty((len(rows), len(some)))
            values[: len(inputs)], values[len(rows.varying) :] = some.T, constants
            with np.errstate(all="ignore"):
                for run, reads, writes in steps:
                    values[writes] = run(_State(values, reads))
            table[first : first + points_at_once] = values[outputs].T
        return np.where(np.isfinite(table), table, np.nan)

    return calculate


def _steps(formulas: Mapping[Cell, Sequence[Word]], rows: _Rows) -> list[_Step]:
    """Formulas share a step if they have one form, and lie equally far from the inputs."""
    depths: dict[int, int] = {}
    steps: dict[tuple[int, object], _Step] = {}
    for cell, words in formulas.items():
        parser = _Parser(words, rows)
        run, reads = parser.formula(), parser.reads
        depth = depths[rows[cell]] = 1 + max((depths.get(row, 0) for row in reads), default=0)
        form = *(w.shape if isinstance(w, Range) else w for w in words), *parser.counts
        step = steps.setdefault((depth, form), _Step(run, [], []))
        step.reads.append(reads)
        step.writes.append(rows[cell])
    in_order = (steps[key] for key in sorted(steps, key=operator.itemgetter(0)))
    return [_Step(run, np.array(r, int).T.copy(), np.array(w)) for run, r, w in in_order]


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


class _Parser:
    def __init__(self, words: Sequence[Word], rows: _Rows) -> None:
        self.words = [w for w in reversed(words) if isinstance(w, Range) or w.kind != "space"]
        if any(isinstance(word, Range) and word.size > _LARGEST_RANGE for word in words):
            raise NotArithmetic
        self.rows = rows
        #: The row of each cell that the formula reads, and how many each reference gave.
        self.reads: list[int] = []
        self.counts: list[int] = []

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
        if level == len(OPERATORS):
            return self.signed()
        term = self.expression(level + 1)
        while sign := self.sign(*OPERATORS[level]):
            term = _applied(OPERATORS[level][sign], term, self.expression(level + 1))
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
            return self.term(word)
        if word.kind == "number":
            return _fixed(float(word.text))
        if word.kind == "name" and word.text.upper() in ("TRUE", "FALSE"):
            return _fixed(word.text.upper() == "TRUE")
        if word.kind == "function" and self.sign("("):
            return self.call(word.text)
        raise NotArithmetic

    def read(self, cells: list[Cell], *, single: bool = False) -> Callable[[_State], Floats]:
        first = len(self.reads)
        self.reads += [self.rows[cell] for cell in cells]
        self.counts.append(len(cells))
        operands = first if single else slice(first, len(self.reads))
        return lambda state: state.values.take(state.rows[operands], axis=0)

    def arguments(self) -> list[_Term | Range]:
        """A range that stands alone is kept, since functions pass over its blanks and text."""
        found: list[_Term | Range] = []
        while not self.sign(")"):
            if found and not self.sign(","):
                raise NotArithmetic
            after, word = [None, None, *self.words][-2:]
            if isinstance(word, Range) and after in _ARGUMENT_ENDS:
                found.append(word)
                self.words.pop()
            elif word in _ARGUMENT_ENDS:
                # An argument that is left out, as in IF(A1=0,,B1), is 0.
                found.append(_fixed(0))
            else:
                found.append(self.expression())
        return found

    def term(self, argument: _Term | Range) -> _Term:
        if not isinstance(argument, Range):
            return argument
        shape = None if argument.size == 1 else argument.shape
        return _Term(self.read(argument.cells(), single=shape is None), shape)

    def call(self, name: str) -> _Term:
        arguments = self.arguments()
        if name in OVER_NUMBERS and arguments:
            if all(isinstance(one, Range) and not self.rows.numbers_in(one) for one in arguments):
                raise NotArithmetic
            parts = [self.numbers(argument) for argument in arguments]
            reduce = OVER_NUMBERS[name]
            return _Term(lambda state: reduce(np.concatenate([part(state) for part in parts])))
        if name == "SUMXMY2" and not all(map(self.is_full_range, arguments)):
            raise NotArithmetic
        terms = [self.term(argument) for argument in arguments]
        if function := CELL_BY_CELL.get((name, len(terms))):
            return _applied(function, *terms)
        if not terms or not all(term.shape for term in terms):
            raise NotArithmetic
        if name == "SUMPRODUCT":
            return _Term(_applied(lambda *rows: np.sum(math.prod(rows), axis=0), *terms).run)
        if name == "SUMXMY2" and len(terms) == 2:
            return _Term(_applied(lambda a, b: ((a - b) ** 2).sum(axis=0), *terms).run)
        raise NotArithmetic

    def is_full_range(self, argument: _Term | Range) -> bool:
        return isinstance(argument, Range) and len(self.rows.numbers_in(argument)) == argument.size

    def numbers(self, argument: _Term | Range) -> Callable[[_State], Floats]:
        if isinstance(argument, Range):
            return self.read(self.rows.numbers_in(argument))
        run = argument.run
        if argument.shape:
            return run
        return lambda state: run(state) + np.zeros((1, state.rows.shape[1], state.values.shape[1]))
