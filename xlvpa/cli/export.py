"""`xlvpa export`: the input as frasyr's CSV files, to cross-check a fit in R."""

from pathlib import Path

import click

from xlvpa.cli import job_options
from xlvpa.cli.console import print_warnings, say


def command() -> click.Command:
    @click.command(
        "export",
        help=say(
            "Write the data as frasyr CSV files, with an R script for the same VPA.",
            "データを frasyr 形式の CSV と、同じ VPA を行う R スクリプトとして書き出します。",
        ),
    )
    @job_options.input_argument()
    @click.option(
        "-o",
        "--output",
        metavar="DIR",
        required=True,
        type=click.Path(path_type=Path, readable=False),
        help=say("The folder to write to.", "書き出し先のフォルダー。"),
    )
    @job_options.settings_options()
    def export(
        source: Path,
        output: Path,
        settings_file: Path | None,
        assignments: tuple[str, ...],
        seed: str | None,
    ) -> None:
        from xlvpa.books import frasyr, frasyr_export
        from xlvpa.books.inputs import open_job
        from xlvpa.files.safe import refuse_overwrite

        refuse_overwrite(output, source)
        refuse_overwrite(output / frasyr.SETTINGS_FILE, settings_file)
        job = open_job(source, job_options.keys_from(settings_file, assignments, seed))
        files, differences = frasyr_export.export(job.stock, job.settings, output)
        print_warnings([*job.warnings, *differences])
        names = ", ".join(file.name for file in files)
        click.echo(say(f"Wrote {names} to {output}", f"{output} に {names} を書き出しました。"))

    return export
