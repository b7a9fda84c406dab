"""`xlvpa convert`."""

from pathlib import Path

import click

from xlvpa.cli.console import print_json, print_warnings, progress_bar
from xlvpa.cli.job_options import FOLDER, JSON, PATH, Flag
from xlvpa.core.text import Text

HELP = Text(
    "Convert old files to xlvpa workbooks.\n\nEach PATH is a macro workbook, any workbook "
    "with a catch-at-age table, a frasyr folder, a Lowestoft index file, or a folder of "
    "these. The sources are never changed.",
    "古いファイルを xlvpa のブックに変換します。\n\nPATH には、旧マクロのブック、年齢別"
    "漁獲尾数の表があるブック、frasyr のフォルダー、Lowestoft 形式のインデックスファイル、"
    "またはそれらが入ったフォルダーを指定します。元のファイルは変更しません。",
)
PARAMETERS = (
    click.Argument(["paths"], metavar="PATH...", nargs=-1, required=True, type=PATH),
    FOLDER,
    Flag(
        "--range ranges",
        Text(
            "Where the catch in numbers is, in place of the search. May be repeated.",
            "自動で探す代わりに、漁獲尾数の表の範囲を指定します（複数指定できます）。",
        ),
        metavar="SHEET!A1:K9",
        multiple=True,
    ),
    Flag(
        "--jobs",
        Text(
            "How many files to convert at once (one for each core).",
            "同時に変換するファイルの数（省略時はコアの数）。",
        ),
        metavar="N",
        type=click.IntRange(min=1),
    ),
    JSON,
)


def command(
    paths: tuple[Path, ...], output: Path, ranges: tuple[str, ...], jobs: int | None, as_json: bool
) -> int:
    from xlvpa.convert import batch
    from xlvpa.convert.outcome import STATUS_NAMES
    from xlvpa.convert.summary import tally

    with progress_bar(Text("Converting", "変換中")) as progress:
        done = batch.convert(paths, output, ranges=ranges, jobs=jobs, progress=progress)
    if as_json:
        print_json([outcome.to_json() for outcome in done.outcomes])
    for outcome in done.outcomes:
        if not as_json:
            click.echo(f"{STATUS_NAMES[outcome.status]}: {outcome.source}")
            for line in (*outcome.remarks, *(f"-> {path}" for path in outcome.outputs)):
                click.echo(f"  {line}")
        print_warnings(f"{outcome.source.name}: " + warning for warning in outcome.warnings)
    print_warnings(done.warnings)
    if done.summary is not None:
        where = Text(f". Summary: {done.summary}", f"。一覧: {done.summary}")
        click.echo(tally(done.outcomes) + where, err=as_json)
    failed = any(outcome.status == "failed" for outcome in done.outcomes)
    return int(failed or done.summary is None)
