"""What became of one input of a batch. Small, so that a batch can keep them all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import XlvpaError
from xlvpa.core.text import Text
from xlvpa.solver.models import StoredModel
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.saving import write_workbook

Status = Literal["converted", "skipped", "failed"]
STATUS_NAMES: dict[Status, Text] = {
    "converted": Text("converted", "変換済み"),
    "skipped": Text("skipped", "対象外"),
    "failed": Text("failed", "失敗"),
}
_MOST_CAUSES = 5


def causes(error: XlvpaError) -> list[Text]:
    """As many of an error's problems as a line of the summary can hold."""
    texts = [problem.text for problem in error.problems]
    if (more := len(texts) - _MOST_CAUSES) <= 0:
        return texts
    rest = Text(f"There are {more} more problems.", f"ほかに {more} 件の問題があります。")
    return [*texts[:_MOST_CAUSES], rest]


class CatchTable(NamedTuple):
    sheet: str | None
    cells: str | None
    years: Sequence[int]
    ages: Sequence[int]
    catch: Floats
    unit: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "sheet": self.sheet,
            "range": self.cells,
            "years": list(self.years),
            "ages": list(self.ages),
            "catch": self.catch,
            "unit": self.unit or None,
        }


class SeenTable(NamedTuple):
    """A table of ages by years, and what it was judged to hold."""

    sheet: str
    cells: str
    holds: Text
    reason: Text
    is_candidate: bool


@dataclass(eq=False)
class Outcome:
    source: Path
    status: Status = "failed"
    #: The sentences of the message.
    remarks: list[Text] = field(default_factory=list)
    outputs: list[Path] = field(default_factory=list)
    catch_tables: list[CatchTable] = field(default_factory=list)
    seen_tables: list[SeenTable] = field(default_factory=list)
    solver_models: list[StoredModel] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)

    def write(self, target: Path, pages: Sequence[Page], base: Path | None = None) -> None:
        self.warnings += write_workbook(target, pages, base=base)
        self.outputs.append(target)

    @property
    def message(self) -> Text:
        return Text.join(self.remarks, " ", " ")

    def to_json(self) -> dict[str, Any]:
        return {
            "source": self.source,
            "status": self.status,
            "outputs": self.outputs,
            "catch_tables": [table.to_json() for table in self.catch_tables],
            "candidates": [
                {"sheet": seen.sheet, "range": seen.cells, "reason": seen.reason}
                for seen in self.seen_tables
                if seen.is_candidate
            ],
            "solver_models": [
                {"sheet": model.sheet, "description": model.describe(), "problem": model.problem}
                for model in self.solver_models
            ],
            "message": self.message,
            "warnings": self.warnings,
        }
