"""Solves the stored models of a workbook, and tells what became of each."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import EstimationError
from xlvpa.core.text import Text
from xlvpa.solver import finding_messages
from xlvpa.solver.cells.model_cells import NOTHING_SAVED, Unsupported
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

#: By its sheet, the cells that each model reads.
Reads = Mapping[str, set[Cell]]
Status = Literal["solved", "skipped", "failed"]
_OUT_OF_TIME = Text(
    f"No verified solution was found within the limit of {SECONDS} seconds. "
    "Give better starting values.",
    f"制限時間の {SECONDS} 秒以内に、確かな解が見つかりませんでした。初期値を見直してください。",
)
_FOLLOWS_ANOTHER = Text(
    "It uses the new values that another sheet's model gave.",
    "ほかのシートのモデルで求めた新しい値を使っています。",
)


@dataclass
class Outcome:
    """`objective` and `cells` are given only for a solved model."""

    model: StoredModel
    status: Status
    remarks: list[Text]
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

    def is_ready(model: StoredModel) -> bool:
        return all(reads[model.sheet].isdisjoint(o.cells) for o in waiting if o is not model)

    def advance(share: float) -> None:
        if progress:
            progress(round(100 * (len(outcomes) + share)), 100 * len(models))

    while waiting:
        advance(0)
        model = next(filter(is_ready, waiting), waiting[0])
        waiting.remove(model)
        outcomes[model.sheet] = _after_others(book, model, [*outcomes.values()], reads, advance)
    return [outcomes[model.sheet] for model in models]


def _after_others(
    book: Workbook, model: StoredModel, earlier: list[Outcome], reads: Reads, advance: Advance
) -> Outcome:
    """Solve with the earlier models' new values, unless this one would undo one of them."""
    edits, sheet = edits_of(earlier), model.sheet
    copied = (outcome.model.sheet for outcome in earlier if outcome.edits)
    undone = next((other for other in copied if reads[other].intersection(model.cells)), None)
    outcome = _solve_model(book, model, {} if undone else edits, advance)
    if outcome.status == "solved" and undone:
        outcome.edits = {}
        outcome.remarks.append(
            Text(
                "Its values are not in the copy, because they would undo the solution of "
                f"'{undone}'. For a copy with these, use --sheet \"{sheet}\".",
                f"この値はシート '{undone}' の解を崩すため、コピーには入れていません。"
                f'この値のコピーを作るには --sheet "{sheet}" を指定してください。',
            )
        )
    elif outcome.status == "solved" and reads[sheet].intersection(edits):
        outcome.remarks.append(_FOLLOWS_ANOTHER)
    return outcome


def edits_of(outcomes: Iterable[Outcome]) -> dict[Cell, float]:
    return {cell: value for outcome in outcomes for cell, value in outcome.edits.items()}


def skipped(model: StoredModel, reason: Text) -> Outcome:
    return Outcome(model, "skipped", [reason])


def _cells_read(book: Workbook, model: StoredModel) -> set[Cell]:
    results = [*model.cells, *([model.objective] if model.objective else [])]
    for constraint in model.constraints:
        results += [*constraint.cells.cells(), *map(book.scratch_cell, constraint.limits)]
    return set(Graph(book, results, model.cells).cells)


def _solve_model(
    book: Workbook, model: StoredModel, edits: Mapping[Cell, float], advance: Advance
) -> Outcome:
    saved = book.saved(model.objective) if model.objective else None
    cells = {cell: _number(book.saved(cell)) for cell in model.cells}
    outcome = Outcome(model, "failed", [], _number(saved), cells)
    try:
        sheet = SheetProblem(book, model, edits)
        if model.objective and NOTHING_SAVED in sheet.cells.notes:
            outcome.objective_before = _number(sheet.cells.before[model.objective])
        finding = _verified(sheet, advance)
    except OutOfTime:
        return replace(outcome, remarks=[_OUT_OF_TIME])
    except EstimationError as error:
        status: Status = "skipped" if isinstance(error, Unsupported) else "failed"
        return replace(outcome, status=status, remarks=[error.problems[0].text])
    outcome.remarks = [*finding_messages.explained(sheet, finding), *sheet.cells.notes]
    if finding.verdict != "solved":
        return replace(outcome, status="skipped" if finding.verdict == "unsupported" else "failed")
    outcome.edits = dict(zip(sheet.cells.inputs, finding.point.tolist(), strict=True))
    outcome.cells = {cell: outcome.edits.get(cell, value or 0.0) for cell, value in cells.items()}
    if model.objective:
        outcome.objective = float(sheet.cells.by_engine(finding.point[None])[0, 0])
    return replace(outcome, status="solved")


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
    problem, whole = sheet.problem(calculate), sheet.whole
    # Error values are NaN on purpose, and trial points overflow on purpose.
    with np.errstate(all="ignore"):
        # A linear programme gives a corner; for a target, the point nearest the start is wanted.
        is_programme = whole.any() or (sheet.optimises and len(problem.start) > 1)
        if is_programme and not sheet.orders and (found := exact.solve_linear(problem, whole)):
            return found
        if whole.any():
            return exact.solve_by_listing(problem, whole, sheet.orders)
        return search(problem, sheet.cells.explodes, advance)
