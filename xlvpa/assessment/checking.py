"""A job, once every check of its input has passed."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from xlvpa.assessment.opening import open_job
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.inputs.job import Job, UnreadableJob, read_job
from xlvpa.workbook.inputs.model_info import SHEET, located


def checked_job(
    source: Path | str | Book,
    keys: Mapping[str, Any],
    tell: Callable[[Iterable[Text]], object] = list,
) -> Job:
    """The job, once every check short of fitting has passed. Warnings are told either way."""
    problems = Problems()
    known: Job | UnreadableJob
    try:
        known = job = read_job(source, keys) if isinstance(source, Book) else open_job(source, keys)
    except UnreadableJob as error:
        known = error
        problems.extend(error.problems)
    warnings: Iterable[Text] = known.warnings
    with problems.collecting():
        warnings = warnings if problems.found else job.check()
    tell(warnings)
    if known.analysis_keys:
        from xlvpa.analyses.request import check_keys

        book = known.book if isinstance(known, Job) else None
        try:
            check_keys(known.analysis_keys)
        except InputError as error:
            for problem in error.problems:
                problems.add(located(problem, book.sheet(SHEET), keys) if book else problem)
    problems.raise_any()
    return job
