"""`xlvpa export`: the input as frasyr's CSV files, to cross-check a fit in R."""

from pathlib import Path
from typing import Any

from xlvpa.assessment.opening import open_job
from xlvpa.cli.console import echo, print_warnings
from xlvpa.cli.job_options import FOLDER, INPUT, SETTINGS, keys_from
from xlvpa.core.text import Text
from xlvpa.exchange import frasyr, frasyr_export
from xlvpa.spreadsheet.safe_files import refuse_overwrite

HELP = Text(
    "Write the data as frasyr CSV files, with an R script for the same VPA.",
    "データを frasyr 形式の CSV と、同じ VPA を行う R スクリプトとして書き出します。",
)
PARAMETERS = (INPUT, FOLDER, *SETTINGS)


def command(source: Path, output: Path, **options: Any) -> None:
    refuse_overwrite(output, source)
    refuse_overwrite(output / frasyr.SETTINGS_FILE, options["settings_file"])
    job = open_job(source, keys_from(**options))
    files, differences = frasyr_export.export(job.stock, job.settings, output)
    print_warnings([*job.warnings, *differences])
    names = ", ".join(file.name for file in files)
    echo(f"Wrote {names} to {output}", f"{output} に {names} を書き出しました。")
