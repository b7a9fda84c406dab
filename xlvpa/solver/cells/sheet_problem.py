"""A stored model as a numerical problem: bounds, an objective and constraints."""

from collections.abc import Callable, Mapping
from time import process_time
from typing import NamedTuple

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.solver.cells.model_cells import ModelCells, Unsupported
from xlvpa.solver.models import StoredModel
from xlvpa.solver.search.problem import OutOfTime, Problem
from xlvpa.spreadsheet.formulas.references import Cell
from xlvpa.spreadsheet.formulas.workbook import Workbook

SECONDS = 300
_POINTS_BETWEEN_CLOCK_CHECKS = 5_000
_DIRECTIONS = {">=": 1.0, "=": 1.0, "<=": -1.0}


class Comparison(NamedTuple):
    left: Cell
    relation: str
    right: Cell


class SheetProblem:
    """Each comparison has a cell for either side; a fixed limit on a changing cell is a bound."""

    def __init__(self, book: Workbook, model: StoredModel, edits: Mapping[Cell, float]) -> None:
        self.model = model
        self.optimises = model.objective is not None and model.goal != "reach"
        comparisons = [
            Comparison(cell, constraint.relation, book.scratch_cell(limit))
            for constraint in model.constraints
            if constraint.limits
            for cell, limit in zip(constraint.cells.cells(), constraint.limits, strict=True)
        ]
        if model.objective and model.goal == "reach":
            target = book.scratch_cell(repr(model.target))
            comparisons.append(Comparison(model.objective, "=", target))
        results = [model.objective] if model.objective else []
        results += [cell for part in model.constraints for cell in part.cells.cells()]
        results += [right for _, _, right in comparisons]
        self.cells = cells = ModelCells(book, model.cells, list(dict.fromkeys(results)), edits)
        self._variables = {cell: index for index, cell in enumerate(cells.inputs)}
        self._columns = {cell: index for index, cell in enumerate(cells.results)}
        self.lower = np.full(len(cells.inputs), -np.inf)
        self.upper = -self.lower
        self.comparisons = self._without_bounds(comparisons)
        self._left = np.array([self._columns[row.left] for row in self.comparisons], dtype=int)
        self._right = np.array([self._columns[row.right] for row in self.comparisons], dtype=int)
        self._signs = np.array([_DIRECTIONS[row.relation] for row in self.comparisons])
        self.whole = np.zeros(len(cells.inputs), dtype=bool)
        self.orders: list[list[int]] = []
        self._mark_whole_numbers()
        if model.non_negative:
            self.lower[np.isinf(self.lower)] = 0.0
        for cell, low, high in zip(cells.inputs, self.lower, self.upper, strict=True):
            if low > high:
                raise EstimationError.saying(
                    f"The constraints cannot hold: {cell} must be at least {low:g} and at most "
                    f"{high:g}.",
                    f"制約条件が矛盾しています。{cell} は {low:g} 以上かつ {high:g} 以下と"
                    "されています。",
                )

    def _without_bounds(self, comparisons: list[Comparison]) -> list[Comparison]:
        cells, general = self.cells, []
        varying = cells.graph.following(cells.inputs)
        limits = cells.by_engine(cells.start[None])[0]
        for left, relation, right in comparisons:
            limit, index = limits[self._columns[right]], self._variables.get(left)
            if index is None or right in varying or np.isnan(limit):
                general.append(Comparison(left, relation, right))
                continue
            if relation != "<=":
                self.lower[index] = max(self.lower[index], limit)
            if relation != ">=":
                self.upper[index] = min(self.upper[index], limit)
        return general

    def _mark_whole_numbers(self) -> None:
        for constraint in self.model.constraints:
            if constraint.limits:
                continue
            cells = constraint.cells.cells()
            if not set(cells) <= self._variables.keys():
                raise Unsupported.saying(
                    f"An integer, binary or all-different constraint is set on {constraint.cells}, "
                    "but only changing cells can have one.",
                    f"{constraint.cells} に整数・バイナリ・AllDifferent の制約がありますが、"
                    "これらは変数セルにしか指定できません。",
                )
            indices = [self._variables[cell] for cell in cells]
            self.whole[indices] = True
            if constraint.relation == "binary":
                self.lower[indices] = np.maximum(self.lower[indices], 0)
                self.upper[indices] = np.minimum(self.upper[indices], 1)
            elif constraint.relation == "all different":
                self.orders.append(indices)

    def problem(self, calculate: Callable[[Floats], Floats]) -> Problem:
        deadline = process_time() + SECONDS
        chunk = _POINTS_BETWEEN_CLOCK_CHECKS if calculate != self.cells.by_engine else 50

        def evaluate(points: Floats) -> Floats:
            tables = []
            for first in range(0, max(len(points), 1), chunk):
                if process_time() > deadline:
                    raise OutOfTime
                tables.append(calculate(points[first : first + chunk]))
            return self._columns_of(np.concatenate(tables))

        equal = np.array([relation == "=" for _, relation, _ in self.comparisons], dtype=bool)
        return Problem(evaluate, self.cells.start, self.lower, self.upper, equal, self.optimises)

    def _columns_of(self, results: Floats) -> Floats:
        """The objective to minimise, then each comparison's room to spare."""
        left = results[:, self._left]
        room = (left - results[:, self._right]) * self._signs
        # Sides that agree to 14 digits are equal, as 0.1 + 0.2 and 0.3 are in a sheet.
        room[np.abs(room) <= 1e-14 * np.abs(left)] = 0
        objective = np.zeros(len(results))
        if self.model.objective and self.optimises:
            sign = -1 if self.model.goal == "maximise" else 1
            objective = sign * results[:, self._columns[self.model.objective]]
        return np.column_stack([objective, room])

    def sides(self, point: Floats) -> list[tuple[Cell, float, str, float]]:
        """Each comparison at a point, by the engine: its cell, value, relation and limit."""
        results = self.cells.by_engine(point[None])[0]
        return [
            (left, results[self._columns[left]], relation, results[self._columns[right]])
            for left, relation, right in self.comparisons
        ]
