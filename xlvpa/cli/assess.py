"""`xlvpa assess`: the whole assessment, from the fit to the ABC."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from xlvpa.analyses.pages import outcome_json
from xlvpa.assessment import summary
from xlvpa.assessment.findings import Findings, find
from xlvpa.assessment.saving import default_target
from xlvpa.assessment.sheets import save_findings
from xlvpa.cli import run_summary
from xlvpa.cli.console import print_json, print_lines, progress_by_step, wrote
from xlvpa.cli.job_options import AUDIT, INPUT, JSON, OUTPUT, PATH, PREVIOUS, SETTINGS, Flag
from xlvpa.cli.run import ready_job, telling
from xlvpa.core.text import Text

HELP = Text(
    "Do the whole assessment: the VPA, its checks, intervals and retrospective, the "
    "reference points, the projection and the ABC. INPUT is as for run, and is never "
    "changed.",
    "資源評価をまとめて行います（VPA、診断、信頼区間、レトロスペクティブ解析、管理基準値、"
    "将来予測、ABC）。INPUT は run と同じで、変更しません。",
)
PARAMETERS = (
    INPUT,
    OUTPUT,
    Flag(
        "--report",
        Text("Write the report too.", "レポートも書き出します。"),
        metavar="OUT.html",
        type=PATH,
    ),
    PREVIOUS,
    *SETTINGS,
    AUDIT,
    JSON,
)


def command(source: Path, output: Path | None, as_json: bool, **options: Any) -> None:
    audit, report, previous = (options.pop(key) for key in ("audit", "report", "previous"))
    with telling(as_json) as tell:
        target = output or default_target(source)
        job, file = ready_job(source, target, options, tell), None
        if report or previous:
            from xlvpa.report.saving import ReportFile

            file = ReportFile(job, source, report, previous, options["settings_file"], target)
        with progress_by_step() as steps:
            found = find(job, steps)
            lost = save_findings(found, source, target, audit=audit)
            if file:
                file.write(found)
        tell([*found.cautions, *lost])
        if as_json:
            written = {"output": target, "report": file and file.target}
            print_json(_as_json(found) | {"warnings": tell.warnings} | written)
            return
        print_lines(_lines(found))
    wrote(target)
    if file:
        wrote(file.target)


def _lines(found: Findings) -> Iterator[Text]:
    yield from run_summary.as_lines(found.assessment)
    if found.kobe:
        yield summary.status(found)
    yield summary.abc(found)
    yield from filter(None, [summary.abc_caution(found)])
    for status, verdict in summary.VERDICTS.items():
        if titles := [check.title for check in found.checks if check.status == status]:
            yield verdict + ": " + Text.join(dict.fromkeys(titles))


def _as_json(found: Findings) -> dict[str, Any]:
    advice = found.projection and outcome_json(found.projection) | {"seed": found.seed}
    checks = [check.as_json() for check in found.checks]
    return run_summary.as_json(found.assessment) | {
        "advice": advice,
        "checks": checks,
        "absent": found.absent,
    }
