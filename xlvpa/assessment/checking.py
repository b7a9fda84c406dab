"""A job, once every check of its input has passed."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from xlvpa.assessment.opening import open_job
from xlvpa.core import usual
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.inputs.job import Job, UnreadableJob, read_job
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.model_info import BOOTSTRAP_MODES, CELLS, SHEET, VALUE_COLUMN, located


def checked_job(
    source: Path | str | Book,
    keys: Mapping[str, Any],
    tell: Callable[[Iterable[Text]], object] = list,
) -> Job:
    """The job, once every check short of fitting has passed. Warnings are told either way."""
    problems = Problems()
    known: Job | UnreadableJob
    try:
        job = read_job(source, keys) if isinstance(source, Book) else open_job(source, keys)
        known = job = replace(job, warnings=(*job.warnings, *_outranked_b24(job)))
    except UnreadableJob as error:
        known = error
        problems.extend(error.problems)
    warnings: Iterable[Text] = known.warnings
    with problems.collecting():
        warnings = warnings if problems.found else job.check()
    tell(warnings)
    if known.analysis_keys:
        from xlvpa.analyses.dotted_keys import check_keys

        book = known.book if isinstance(known, Job) else None
        try:
            check_keys(known.analysis_keys)
        except InputError as error:
            for problem in error.problems:
                problems.add(located(problem, book.sheet(SHEET), keys) if book else problem)
    problems.raise_any()
    return job


def _outranked_b24(job: Job) -> Iterator[Text]:
    """An assessment stores the usual replicates in a row, which a later B24 does not override."""
    grid = job.book and job.book.find(SHEET)
    if not grid or job.settings.mode not in BOOTSTRAP_MODES or "replicates" in job.overrides:
        return
    row, in_b24 = key_rows(grid).get("replicates"), grid[CELLS["replicates"].row, VALUE_COLUMN]
    if not row or grid[row, VALUE_COLUMN] != usual.REPLICATES or in_b24 in (None, usual.REPLICATES):
        return
    yield Text(
        f"'{grid.name}'!B{row} sets replicates, so B24 is not used. Clear B{row} to use it.",
        f"'{grid.name}'!B{row} の反復回数が優先され、B24 は使われていません。B24 を使うには "
        f"B{row} を空欄にしてください。",
    )
