"""The command line's main job, for Python programs."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from warnings import warn

from xlvpa.books.inputs import open_job
from xlvpa.books.outputs import default_target, save
from xlvpa.cells.grid import Book
from xlvpa.errors import InputError, Problems
from xlvpa.settings import Settings, flat_keys
from xlvpa.sheets.job import Job, UnreadableJob, read_job
from xlvpa.sheets.model_info import SHEET, located
from xlvpa.stock import Stock
from xlvpa.text import Text
from xlvpa.vpa.results import Assessment


def read(source: Path | str, **settings: Any) -> tuple[Stock, Settings]:
    """The stock and settings of a workbook, a frasyr folder or a Lowestoft index file.

    Keywords override the input's settings. Doubts about the input are issued as warnings.
    """
    job = open_job(source, flat_keys(settings))
    for doubt in job.warnings:
        warn(str(doubt), stacklevel=2)
    return job.stock, job.settings


def run(source: Path | str, output: Path | str | None = None, **settings: Any) -> Assessment:
    """Do what `xlvpa run` does: assess the input and write the result workbook."""
    job = checked_job(source, flat_keys(settings))
    assessment = job.assess()
    lost = save(job, assessment, source, output or default_target(source))
    return replace(assessment, file_warnings=(*job.warnings, *lost))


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
