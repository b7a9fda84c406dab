"""Solves the stored models of a workbook, and tells what became of each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.solver import finding_messages, messages
from xlvpa.solver.cells.model_cells import Unsupported
from xlvpa.solver.cells.sheet_problem import SECONDS, SheetProblem
from xlvpa.solver.models import StoredModel
from xlvpa.solver.search import exact
from xlvpa.solver.search.false_optima import Finding
from xlvpa.solver.search.problem import OutOfTime, is_defined
from xlvpa.solver.search.restarts import Advance, search
from xlvpa.spreadsheet.formulas.graph import Graph
from xlvpa.spreadsheet.formulas.references import Cell
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.grid import Value

Status = Literal["solved", "skipped", "failed"]


@dataclass(frozen=True)
class Outcome:
    """`objective` and `cells` are given only for a solved model."""

    model: StoredModel
    status: Status
    remarks: tuple[Text, ...]
    objective_before: float | None = None
    cells_before: Mapping[Cell, float | None] = field(default_factory=dict)
    objective: float | None = None
    cells: Mapping[Cell, float] = field(default_factory=dict)
    #: For the copy: the cells that the model uses, or none if they would undo another model's.
    edits: Mapping[Cell, float] = field(default_factory=dict)

    @property
    def message(self) -> Text:
        return Text.join(self.remarks, " ", "")


def solve_models(
    book: Workbook,
    models: Sequence[StoredModel],
    progress: Callable[[int, int], None] | None = None,
) -> list[Outcome]:
    """A model whose changing cells feed another is solved first, and the other follows from it."""
    outcomes = {model.sheet: skipped(model, model.problem) for model in models if model.problem}
    reads = {model.sheet: _cells_read(book, model) for model in models if not model.problem}
    waiting = [model for model in models if not model.problem]

    def advance(share: float) -> None:
        if progress:
            progress(round(100 * (len(outcomes) + share)), 100 * len(models))

    while waiting:
        advance(0)
        model = next((m for m in waiting if not _waits(m, waiting, reads)), waiting[0])
        waiting.remove(model)
        outcomes[model.sheet] = _after_others(book, model, outcomes, reads, advance)
    return [outcomes[model.sheet] for model in models]


def _after_others(
    book: Workbook,
    model: StoredModel,
    earlier: Mapping[str, Outcome],
    reads: Mapping[str, set[Cell]],
    advance: Advance,
) -> Outcome:
    """Solve with the earlier models' new values, unless this one would undo one of them."""
    edits = edits_of(earlier.values())
    copied = [sheet for sheet, outcome in earlier.items() if outcome.edits]
    undone = [sheet for sheet in copied if reads[sheet].intersection(model.cells)]
    outcome = solve_model(book, model, {} if undone else edits, advance)
    if outcome.status == "solved" and undone:
        remarks = (*outcome.remarks, messages.shares_cells(undone[0], model.sheet))
        return replace(outcome, remarks=remarks, edits={})
    if outcome.status == "solved" and reads[model.sheet].intersection(edits):
        return replace(outcome, remarks=(*outcome.remarks, messages.FOLLOWS_ANOTHER))
    return outcome


def edits_of(outcomes: Iterable[Outcome]) -> dict[Cell, float]:
    return {cell: value for outcome in outcomes for cell, value in outcome.edits.items()}


def skipped(model: StoredModel, reason: Text) -> Outcome:
    return Outcome(model, "skipped", (reason,))


def _cells_read(book: Workbook, model: StoredModel) -> set[Cell]:
    results = [*model.cells, *([model.objective] if model.objective else [])]
    for constraint in model.constraints:
        results += [*constraint.cells.cells(), *map(book.scratch_cell, constraint.limits)]
    return set(Graph(book, results, model.cells).cells)


def _waits(model: StoredModel, others: list[StoredModel], reads: Mapping[str, set[Cell]]) -> bool:
    return any(reads[model.sheet].intersection(o.cells) for o in others if o is not model)


def solve_model(
    book: Workbook, model: StoredModel, edits: Mapping[Cell, float], advance: Advance
) -> Outcome:
    saved = book.saved(model.objective) if model.objective else None
    cells = {cell: _number(book.saved(cell)) for cell in model.cells}
    outcome = Outcome(model, "failed", (), _number(saved), cells)
    try:
        sheet = SheetProblem(book, model, edits)
        if model.objective and messages.NOTHING_SAVED in sheet.cells.notes:
            before = _number(sheet.cells.before[model.objective])
            outcome = replace(outcome, objective_before=before)
        finding = _verified(sheet, advance)
    except OutOfTime:
        return replace(outcome, remarks=(messages.out_of_time(SECONDS),))
    except EstimationError as error:
        status: Status = "skipped" if isinstance(error, Unsupported) else "failed"
        return replace(outcome, status=status, remarks=(error.problems[0].text,))
    remarks = (*finding_messages.explained(sheet, finding), *sheet.cells.notes)
    if finding.verdict != "solved":
        status = "skipped" if finding.verdict == "unsupported" else "failed"
        return replace(outcome, status=status, remarks=remarks)
    results = sheet.cells.by_engine(finding.point[None])[0]
    solution = dict(zip(sheet.cells.inputs, finding.point.tolist(), strict=True))
    return replace(
        outcome,
        status="solved",
        remarks=remarks,
        objective=float(results[0]) if model.objective else None,
        cells={cell: value or 0.0 for cell, value in cells.items()} | solution,
        edits=solution,
    )


def _number(value: Value) -> float | None:
    return value if isinstance(value, float) else None


def _verified(sheet: SheetProblem, advance: Advance) -> Finding:
    """The compiled formulas are believed only if the engine gives the same numbers."""
    cells = sheet.cells
    if not cells.inputs:
        return Finding("flat", cells.start)
    if compiled := cells.compiled():
        finding = _solved(sheet, compiled, advance)
        points = np.array([cells.start, finding.point, 1.01 * finding.point])
        with np.errstate(all="ignore"):
            quick, sure = compiled(points), cells.by_engine(points)
            _, at_end, beside_end = sure
            slack = 1e-9 * (np.abs(sure) + np.nan_to_num(np.abs(beside_end - at_end)))
            same = (np.abs(quick - sure) <= slack).all(axis=1)
        same_at_start, same_at_end, _ = same | (~is_defined(quick) & ~is_defined(sure))
        if same_at_start and (same_at_end or finding.verdict != "solved"):
            return finding
    return _solved(sheet, cells.by_engine, advance)


def _solved(
    sheet: SheetProblem, calculate: Callable[[Floats], Floats], advance: Advance
) -> Finding:
    problem, has_whole = sheet.problem(calculate), bool(sheet.whole.any())
    with np.errstate(all="ignore"):
        # A linear programme gives a corner; for a target, the point nearest the start is wanted.
        is_programme = not sheet.orders and (
            has_whole or (sheet.optimises and len(problem.start) > 1)
        )
        finding = exact.solve_linear(problem, sheet.whole) if is_programme else None
        if finding:
            return finding
        if has_whole:
            return exact.solve_by_listing(problem, sheet.whole, sheet.orders)
    return search(problem, sheet.cells.explodes, advance)
