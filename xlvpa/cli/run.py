"""`xlvpa run`: fit a stock and write the result workbook."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.saving import default_target, save
from xlvpa.cli import run_summary
from xlvpa.cli.console import echo, print_json, print_lines, print_warnings, progress_bar, wrote
from xlvpa.cli.job_options import AUDIT, INPUT, JSON, OUTPUT, SETTINGS, keys_from
from xlvpa.core import terms
from xlvpa.core.errors import XlvpaError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.safe_files import is_open_elsewhere, refuse_overwrite
from xlvpa.spreadsheet.saving import check_target
from xlvpa.workbook.inputs.job import Job

_SLOW_TO_WRITE = 5000
HELP = Text(
    "Fit the VPA and write the result workbook. INPUT is a workbook, a folder of frasyr "
    "or Lowestoft files, a Lowestoft index file, or frasyr's caa file or output CSV. It "
    "is never changed.",
    "VPA を計算し、結果のブックを書き出します。INPUT はブック、frasyr 形式か Lowestoft "
    "形式のフォルダー、Lowestoft 形式のインデックスファイル、frasyr の caa のファイル、"
    "または frasyr が出力した CSV です。INPUT は変更しません。",
)
PARAMETERS = (INPUT, OUTPUT, *SETTINGS, AUDIT, JSON)


def command(source: Path, output: Path | None, audit: bool, as_json: bool, **options: Any) -> None:
    target = output or default_target(source)
    with telling(as_json) as tell:
        job = ready_job(source, target, options, tell)
        with progress_bar(terms.REFITTING) as progress:
            assessment = job.assess(progress)
        tell(assessment.warnings)
        if assessment.settings.replicates >= _SLOW_TO_WRITE:
            echo("Writing the workbook...", "ブックを書き出しています...", err=True)
        tell(save(job, assessment, source, target, audit=audit))
    if as_json:
        told = {"warnings": tell.warnings, "output": target}
        print_json(run_summary.as_json(assessment) | told)
    else:
        print_lines(run_summary.as_lines(assessment))
        wrote(target)


class Warnings:
    """Prints each warning once, as soon as it is known."""

    def __init__(self) -> None:
        self.warnings: list[Text] = []

    def __call__(self, warnings: Iterable[Text]) -> None:
        new = [warning for warning in dict.fromkeys(warnings) if warning not in self.warnings]
        print_warnings(new)
        self.warnings += new


@contextmanager
def telling(as_json: bool) -> Iterator[Warnings]:
    """A program that asked for JSON gets a failure as JSON too."""
    told = Warnings()
    try:
        yield told
    except XlvpaError as error:
        if as_json:
            errors = [str(problem) for problem in error.problems]
            print_json({"converged": False, "errors": errors, "warnings": told.warnings})
        raise


def ready_job(source: Path, target: Path, options: Any, tell: Warnings) -> Job:
    """The job, once it is known that its result can be saved."""
    job = checked_job(source, keys_from(**options), tell)
    refuse_overwrite(target, source, options["settings_file"])
    if is_open_elsewhere(target):
        open_now = Text(
            f"{target} seems to be open in Excel. Close it now, or the result cannot be saved.",
            f"{target} は Excel で開いているようです。閉じないと結果を保存できません。",
        )
        tell([open_now])
    else:
        check_target(target)
    return job
