"""`xlvpa solve`: the Solver models stored in a workbook, solved again."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xlvpa.cli.console import (
    echo,
    print_json,
    print_lines,
    print_warnings,
    progress_bar,
    say,
    wrote,
)
from xlvpa.cli.job_options import BOOK, JSON, Flag, output_flag
from xlvpa.core.text import Text

if TYPE_CHECKING:
    from xlvpa.solver.solving import Outcome

_MOST_CELLS_SHOWN = 12
_STATUSES = {
    "solved": Text("solved", "解きました"),
    "skipped": Text("skipped", "スキップ"),
    "failed": Text("failed", "解けませんでした"),
}
HELP = Text(
    "Solve a workbook's Solver models again, without Solver, and write a copy.",
    "ブックに保存されたソルバーのモデルをソルバーなしで解き直し、コピーに書き出します。",
)
PARAMETERS = (
    BOOK,
    Flag(
        "--sheet",
        Text("Solve only this sheet's model.", "このシートのモデルだけを解きます。"),
        metavar="NAME",
    ),
    output_flag(
        "The copy to write (NAME.solved.xlsx beside the workbook).",
        "書き出すコピー（省略時はブックと同じ場所の 名前.solved.xlsx）。",
    ),
    JSON,
)


def command(source: Path, sheet: str | None, output: Path | None, as_json: bool) -> int:
    from xlvpa.solver.run import solve_workbook

    with progress_bar(Text("Solving", "計算中"), at_once=True) as progress:
        solved = solve_workbook(source, output, sheet=sheet, progress=progress)
    if as_json:
        print_json([_entry(outcome) for outcome in solved.outcomes])
    else:
        for outcome in solved.outcomes:
            print_lines([*_lines(outcome), ""])
    print_warnings(solved.warnings)
    if not solved.outcomes:
        none = f"{source} holds no Solver model.", f"{source} にソルバーのモデルはありません。"
        echo(*none, err=True)
    elif solved.copy:
        wrote(solved.copy, err=as_json)
    else:
        nothing = "No model was solved, so nothing was written."
        echo(nothing, "解けたモデルがないため、何も保存していません。", err=True)
    return 0 if {outcome.status for outcome in solved.outcomes} == {"solved"} else 1


def _entry(outcome: "Outcome") -> dict[str, Any]:
    def by_address(values: Mapping[Any, float | None]) -> dict[str, float | None]:
        return {cell.seen_from(outcome.model.sheet): value for cell, value in values.items()}

    return {
        "sheet": outcome.model.sheet,
        "status": outcome.status,
        "objective_before": outcome.objective_before,
        "objective": outcome.objective,
        "cells_before": by_address(outcome.cells_before),
        "cells": by_address(outcome.cells),
        "message": outcome.message,
    }


def _lines(outcome: "Outcome") -> Iterator[str]:
    model = outcome.model
    yield f"{model.sheet}: {_STATUSES[outcome.status]}"
    if not model.problem:
        yield f"  {model.describe()}"
    rows = [
        (cell, before, outcome.cells.get(cell)) for cell, before in outcome.cells_before.items()
    ]
    hidden = len(rows[_MOST_CELLS_SHOWN:])
    del rows[_MOST_CELLS_SHOWN:]
    if rows and model.objective:
        rows.insert(0, (model.objective, outcome.objective_before, outcome.objective))
    if rows:
        width = max(len(cell.seen_from(model.sheet)) for cell, _, _ in rows)
        # A Japanese character is two columns wide.
        yield " " * (width + 2) + say(
            f"{'before':>18}{'after':>18}", f"{'実行前':>15}{'実行後':>15}"
        )
        for cell, *values in rows:
            numbers = "".join(f"{'-' if v is None else format(v, '.10g'):>18}" for v in values)
            yield f"  {cell.seen_from(model.sheet):<{width}}{numbers}"
    if hidden:
        yield say(
            f"  and {hidden} more cells (see --json)", f"  ほか {hidden} セル（--json で表示）"
        )
    yield from (f"  {remark}" for remark in outcome.remarks)
