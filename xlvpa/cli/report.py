"""`xlvpa report`: fit a stock and write one HTML file for those who will read it."""

from pathlib import Path
from typing import Any

import click

from xlvpa.cli import job_options
from xlvpa.cli.console import print_warnings, progress_bar, say
from xlvpa.core import terms
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text


def command() -> click.Command:
    @click.command(
        "report",
        help=say(
            "Fit the VPA and write a report: one HTML file that any browser shows and prints.",
            "VPA を計算し、ブラウザーで表示・印刷できる HTML のレポートを書き出します。",
        ),
    )
    @job_options.input_argument()
    @job_options.output_option(
        say(
            "The file to write (NAME.report.html beside the input).",
            "書き出すファイル（省略時は入力と同じ場所の 名前.report.html）。",
        )
    )
    @click.option(
        "--previous",
        metavar="LAST_YEAR.xlsx",
        type=job_options.PATH,
        help=say("An earlier result workbook to compare with.", "比較する前回の結果のブック。"),
    )
    @job_options.settings_options()
    def report(source: Path, output: Path | None, previous: Path | None, **options: Any) -> None:
        _report(source, output, previous, options)

    return report


def _report(source: Path, output: Path | None, previous: Path | None, options: Any) -> None:
    from xlvpa.assessment.checking import checked_job
    from xlvpa.assessment.saving import default_target
    from xlvpa.report.document import render
    from xlvpa.report.previous import read_previous
    from xlvpa.spreadsheet import safe_files
    from xlvpa.spreadsheet.read.any_format import read_book

    told: list[Text] = []
    try:
        job = checked_job(source, job_options.keys_from(**options), told.extend)
        beside = default_target(source)
        name = beside.stem.removesuffix(".result").removesuffix(".result")
        target = output or beside.with_name(f"{name}.report.html")
        safe_files.refuse_overwrite(target, source, previous, options["settings_file"])
        safe_files.refuse_unwritable(target)
        if target.suffix.lower() not in (".html", ".htm"):
            raise InputError(
                Text(
                    f"The report is a web page. Give a name that ends in .html, not {target.name}.",
                    f"レポートは HTML です。{target.name} ではなく、.html で終わる名前を"
                    "指定してください。",
                )
            )
        earlier = None if previous is None else read_book(previous)
        if earlier is not None:
            read_previous(earlier, job.stock.years)  # refuses a wrong file before a long fit
        with progress_bar(terms.REFITTING) as progress:
            assessment = job.assess(progress)
            html = render(
                job, assessment, previous=earlier, title=name, progress=progress, tell=told.extend
            )
    finally:
        print_warnings(dict.fromkeys(told))
    with safe_files.replacing(target) as temporary:
        temporary.write_text(html, encoding="utf-8", errors="replace")
    click.echo(say(f"Wrote {target}", f"{target} に書き出しました"))
