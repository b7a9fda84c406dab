"""`xlvpa report`: fit a stock and write one HTML file for those who will read it."""

from pathlib import Path
from typing import Any

import click

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.findings import find
from xlvpa.cli import job_options
from xlvpa.cli.console import progress_by_step, say, subcommand, wrote
from xlvpa.cli.run import Warnings


def command() -> click.Command:
    @subcommand(
        "report",
        "Fit the VPA and write a report: one HTML file that any browser shows and prints.",
        "VPA を計算し、ブラウザーで表示・印刷できる HTML のレポートを書き出します。",
    )
    @job_options.input_argument()
    @job_options.output_option(
        say(
            "The file to write (NAME.report.html beside the input).",
            "書き出すファイル（省略時は入力と同じ場所の 名前.report.html）。",
        )
    )
    @previous_option()
    @job_options.settings_options()
    def report(source: Path, output: Path | None, previous: Path | None, **options: Any) -> None:
        from xlvpa.report.saving import ReportFile

        tell = Warnings()
        job = checked_job(source, job_options.keys_from(**options), tell)
        file = ReportFile(job, source, output, previous, options["settings_file"])
        with progress_by_step() as steps:
            found = find(job, steps)
            file.write(found)
        tell(found.cautions)
        wrote(file.target)

    return report


def previous_option() -> job_options.Decorator:
    words = say("An earlier result workbook to compare with.", "比較する前回の結果のブック。")
    return click.option("--previous", metavar="LAST_YEAR.xlsx", type=job_options.PATH, help=words)
