"""Converting files and folders on every core."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from xlvpa.convert.conversion import convert_one
from xlvpa.convert.ledger import Ledger
from xlvpa.convert.outcome import Outcome
from xlvpa.convert.planning import plan
from xlvpa.convert.search.finder import Range
from xlvpa.convert.summary import summary_pages
from xlvpa.convert.workers import cores, run_each
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text, language
from xlvpa.spreadsheet.grid import loose
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.vpa.results import Progress

_CRASHED = Text(
    "The process that was converting this file ended suddenly, perhaps for lack of memory. "
    "Try it alone, or copy the sheets that are needed to a new workbook.",
    "このファイルの変換中に処理が異常終了しました（メモリ不足の可能性があります）。"
    "このファイルだけで試すか、必要なシートを新しいブックにコピーしてください。",
)
_NO_TABLE = Text("gave no table in any workbook.", "に当たる表は、どのブックにもありませんでした。")


@dataclass(frozen=True)
class Batch:
    outcomes: list[Outcome]
    #: None if it could not be written, which `warnings` explains.
    summary: Path | None
    warnings: list[Text]


def convert(
    paths: Sequence[Path],
    folder: Path,
    *,
    ranges: Sequence[str] = (),
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Batch:
    """Convert workbooks, frasyr folders and Lowestoft files into `folder`, and summarise."""
    chosen = [Range.parse(text) for text in ranges]
    ledger = Ledger(folder)
    tasks, summary = plan(paths, folder, ledger)
    work = partial(convert_one, language=language(), ranges=chosen, alone=len(tasks) == 1)
    finished: dict[int, Outcome] = {}
    for position, outcome in run_each(work, tasks, jobs or cores()):
        source = tasks[position].source
        finished[position] = outcome or Outcome(source, "failed", [_CRASHED])
        for output in finished[position].outputs:
            ledger.add(output, source)
        if progress:
            progress(len(finished), len(tasks))

    outcomes = [finished[position] for position in range(len(tasks))]
    sheets = {loose(table.sheet or "") for outcome in outcomes for table in outcome.catch_tables}
    unused = [given for given in chosen if len(tasks) > 1 and loose(given.sheet) not in sheets]
    warnings = [f"--range {given} " + _NO_TABLE for given in unused]
    try:
        write_workbook(summary, summary_pages(outcomes, folder))
    except InputError as error:
        return Batch(outcomes, None, [*warnings, *(problem.text for problem in error.problems)])
    ledger.add(summary, None)
    return Batch(outcomes, summary, warnings)
