"""`xlvpa export`: the input as frasyr's CSV files, to cross-check a fit in R."""

from pathlib import Path
from typing import Any

import click

from xlvpa.assessment.opening import open_job
from xlvpa.cli import job_options
from xlvpa.cli.console import print_warnings, say, subcommand
from xlvpa.exchange import frasyr, frasyr_export
from xlvpa.spreadsheet.safe_files import refuse_overwrite


def command() -> click.Command:
    @subcommand(
        "export",
        "Write the data as frasyr CSV files, with an R script for the same VPA.",
        "データを frasyr 形式の CSV と、同じ VPA を行う R スクリプトとして書き出します。",
    )
    @job_options.input_argument()
    @job_options.folder_option()
    @job_options.settings_options()
    def export(source: Path, output: Path, **options: Any) -> None:
        refuse_overwrite(output, source)
        refuse_overwrite(output / frasyr.SETTINGS_FILE, options["settings_file"])
        job = open_job(source, job_options.keys_from(**options))
        files, differences = frasyr_export.export(job.stock, job.settings, output)
        print_warnings([*job.warnings, *differences])
        names = ", ".join(file.name for file in files)
        click.echo(say(f"Wrote {names} to {output}", f"{output} に {names} を書き出しました。"))

    return export
