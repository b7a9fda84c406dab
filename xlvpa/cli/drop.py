"""`xlvpa drop`: what the shortcut runs when workbooks are dropped on it."""

from contextlib import suppress
from pathlib import Path

import click

from xlvpa.cli.console import echo, say
from xlvpa.core.text import Text

HELP = Text(
    "Assess each workbook, open its result, and wait for Enter.",
    "ブックごとに資源評価を行って結果を開き、Enter が押されるまで待ちます。",
)
PARAMETERS = (click.Argument(["names"], nargs=-1),)


def command(names: tuple[str, ...]) -> int:
    try:
        return _assess_each([Path(name).absolute() for name in names])
    finally:
        # The window closes as we end, and its warnings with it.
        echo("Press Enter to close.", "Enter キーを押すと閉じます。")
        with suppress(EOFError, OSError):
            input()


def _assess_each(sources: list[Path]) -> int:
    if not sources:
        echo(
            "Drag one or more workbooks onto this shortcut.",
            "このショートカットに、ブックをドラッグ＆ドロップしてください（複数でも可）。",
        )
    statuses = {source: _assess(source) for source in sources}
    if failed := [source.name for source, status in statuses.items() if status]:
        click.echo(say("Not completed: ", "完了しなかったもの: ") + ", ".join(failed))
    return max(statuses.values(), default=0)


def _assess(source: Path) -> int:
    from xlvpa.addin.buttons.host import open_page
    from xlvpa.assessment.saving import default_target
    from xlvpa.cli import execute
    from xlvpa.spreadsheet.safe_files import unused_name

    click.echo(f"=== {source.name}")
    result = default_target(source)
    report = unused_name(result.with_suffix("").with_suffix(".report.html"))
    status = execute(["assess", f"--output={result}", f"--report={report}", str(source)])
    try:
        if not status:
            open_page(result)
    except OSError:
        echo(f"Please open {result} yourself.", f"{result} を開いてください。")
    click.echo()
    return status
