"""From a file to its models' outcomes and its solved copy."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.solver.models import StoredModel, stored_models
from xlvpa.solver.opening import opened
from xlvpa.solver.solved_copy import write_copy
from xlvpa.solver.solving import Outcome, edits_of, skipped, solve_models
from xlvpa.spreadsheet import office, safe_files
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.read.any_format import open_source
from xlvpa.spreadsheet.read.source import Source
from xlvpa.spreadsheet.saving import check_target


@dataclass(frozen=True)
class Solved:
    outcomes: list[Outcome]
    #: None when no model was solved, and so nothing was written.
    copy: Path | None = None
    warnings: list[Text] = field(default_factory=list)


def solve_workbook(
    source: Path,
    target: Path | None = None,
    *,
    sheet: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Solved:
    """Solve the stored Solver models, and write a copy (NAME.solved.xlsx) with the new values."""
    original = open_source(source)
    target = target or source.with_name(f"{source.stem}.solved.xlsx")
    safe_files.refuse_overwrite(target, source)
    check_target(target)
    models = _chosen(original, sheet)
    if all(model.problem and not model.needs_conversion for model in models):
        return Solved([skipped(model, model.problem) for model in models if model.problem])
    try:
        with opened(original) as book:
            converted = {model.sheet: model for model in stored_models(book.source)}
            models = [converted.get(m.sheet, m) if m.needs_conversion else m for m in models]
            outcomes = solve_models(book, models, progress)
            if not (edits := edits_of(outcomes)):
                return Solved(outcomes)
            warnings = write_copy(book, edits, target)
    except office.ConversionError as error:
        reason = error.problems[0].text
        return Solved(
            [skipped(m, reason if m.needs_conversion else m.problem or reason) for m in models]
        )
    conversion = Text(
        f"The copy is a conversion of {source.name} to .xlsx. It has no macros, and its charts "
        "and formats may differ.",
        f"コピーは {source.name} を .xlsx 形式に変換したものです。マクロは含まれず、"
        "グラフや書式が変わることがあります。",
    )
    return Solved(outcomes, target, [*warnings, conversion] if book.is_converted else warnings)


def _chosen(source: Source, sheet: str | None) -> list[StoredModel]:
    models = stored_models(source)
    if sheet is None:
        return models
    actual = Book.of(Grid(name, []) for name in source.names().sheets).sheet(sheet).name
    if chosen := [model for model in models if model.sheet == actual]:
        return chosen
    others = Text.join(f"'{model.sheet}'" for model in models) if models else Text("none", "なし")
    raise InputError.saying(
        f"The sheet '{actual}' holds no Solver model. Sheets that do: {others.en}.",
        f"シート '{actual}' にソルバーのモデルはありません（モデルのあるシート: {others.ja}）。",
    )
