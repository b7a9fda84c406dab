"""`xlvpa report`: fit a stock and write one HTML file for those who will read it."""

from pathlib import Path
from typing import Any

from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.findings import find
from xlvpa.cli.console import progress_by_step, wrote
from xlvpa.cli.job_options import INPUT, PREVIOUS, SETTINGS, keys_from, output_flag
from xlvpa.cli.run import Warnings
from xlvpa.core.text import Text

HELP = Text(
    "Fit the VPA and write a report: one HTML file that any browser shows and prints.",
    "VPA を計算し、ブラウザーで表示・印刷できる HTML のレポートを書き出します。",
)
PARAMETERS = (
    INPUT,
    output_flag(
        "The file to write (NAME.report.html beside the input).",
        "書き出すファイル（省略時は入力と同じ場所の 名前.report.html）。",
    ),
    PREVIOUS,
    *SETTINGS,
)


def command(source: Path, output: Path | None, previous: Path | None, **options: Any) -> None:
    from xlvpa.report.saving import ReportFile

    tell = Warnings()
    job = checked_job(source, keys_from(**options), tell)
    file = ReportFile(job, source, output, previous, options["settings_file"])
    with progress_by_step() as steps:
        found = find(job, steps)
        file.write(found)
    tell(found.cautions)
    wrote(file.target)
