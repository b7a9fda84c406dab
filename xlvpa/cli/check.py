"""`xlvpa check`: every problem with an input, without fitting it."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import click

from xlvpa.books.inputs import open_job
from xlvpa.cli import job_options
from xlvpa.cli.console import print_warnings, say
from xlvpa.errors import Problems
from xlvpa.sheets.job import Job, UnreadableJob
from xlvpa.text import Text


def command() -> click.Command:
    @click.command(
        "check",
        help=say(
            "List every problem with INPUT. Nothing is fitted or written.",
            "INPUT の問題をすべて挙げます。計算や書き出しはしません。",
        ),
    )
    @job_options.input_argument()
    @job_options.settings_options()
    def check(source: Path, **options: Any) -> None:
        stock = checked_job(source, job_options.keys_from(**options), print_warnings).stock
        years, ages = stock.years, stock.ages
        fleets, indices = len(stock.fleet_catch), len(stock.indices)
        click.echo(
            say(
                f"No errors in {source}. Years {years[0]}-{years[-1]}, ages {ages[0]}-{ages[-1]}, "
                f"fleets {fleets}, indices {indices}.",
                f"{source} にエラーはありません。{years[0]}〜{years[-1]}年、"
                f"{ages[0]}〜{ages[-1]}歳、漁業 {fleets} 種類、指標値 {indices} 系列。",
            )
        )

    return check


def checked_job(
    source: Path, keys: Mapping[str, Any], tell: Callable[[Iterable[Text]], None]
) -> Job:
    """The job, once every check short of fitting has passed. Warnings are told either way."""
    problems = Problems()
    known: Job | UnreadableJob
    try:
        known = job = open_job(source, keys)
    except UnreadableJob as error:
        known = error
        problems.extend(error.problems)
    warnings: Iterable[Text] = known.warnings
    with problems.collecting():
        warnings = warnings if problems.found else job.check()
    tell(warnings)
    if known.analysis_keys:
        from xlvpa.analyses.request import check_keys

        with problems.collecting():
            check_keys(known.analysis_keys)
    problems.raise_any()
    return job
