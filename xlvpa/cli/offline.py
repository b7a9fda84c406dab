"""`xlvpa offline`: a folder that installs xlvpa on a Windows PC with no network."""

from pathlib import Path

import click

from xlvpa.cli.console import echo, progress_bar
from xlvpa.cli.job_options import Flag
from xlvpa.core.text import Text

HELP = Text(
    "Make a folder that installs xlvpa on a Windows PC with no network and no "
    "administrator rights. This computer, of any system, must be connected.",
    "ネットワークも管理者権限もない Windows パソコンに xlvpa を入れるためのフォルダーを"
    "作ります。インターネットにつながるパソコン（OS は問いません）で実行します。",
)
PARAMETERS = (
    click.Argument(["target"], metavar="DIR", type=click.Path(file_okay=False, path_type=Path)),
    Flag(
        "--python",
        Text("The Python of that PC (3.12).", "入れる先の Python の版（省略時は 3.12）。"),
        type=click.Choice(["3.11", "3.12", "3.13", "3.14"]),
        default="3.12",
    ),
)


def command(target: Path, python: str) -> None:
    from xlvpa.addin.offline import folder

    with progress_bar(Text("Fetching wheels", "ライブラリを取得しています"), at_once=True):
        folder.make(target, python)
    echo(
        f"Wrote {target}, for 64-bit Python {python}. If the PC lacks that Python, add its "
        "installer as README.txt says. Copy the folder there and double-click install.cmd.",
        f"{target} を作成しました（64 ビット版 Python {python} 用）。入れる先にこの Python "
        "がなければ、README.txt の手順でインストーラーを加えてください。フォルダーごと"
        "コピーして、install.cmd をダブルクリックします。",
    )
