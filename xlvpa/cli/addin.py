"""`xlvpa addin`: the cell functions and buttons, for Excel or LibreOffice."""

from pathlib import Path

import click

from xlvpa.cli.console import say
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text

_BUILT_AS = {"excel": "xlvpa.xlam", "libreoffice": "xlvpa-libreoffice.zip"}


def command() -> click.Command:
    @click.command(
        "addin",
        help=say(
            "Install the cell functions and buttons, remove them, or build them as a file. "
            "They keep the language that they were installed in.",
            "セル関数とボタンをインストール（install）、削除（uninstall）、またはファイルとして"
            "作成（build）します。表示はインストールしたときの言語になります。",
        ),
    )
    @click.argument("step", type=click.Choice(["install", "uninstall", "build"]))
    @click.option(
        "--host",
        type=click.Choice(list(_BUILT_AS)),
        default="excel",
        help=say("The spreadsheet program (excel).", "対象の表計算ソフト（省略時は excel）。"),
    )
    @click.option(
        "-o",
        "--output",
        type=click.Path(path_type=Path),
        metavar="FILE",
        help=say("The file that build writes.", "build で作成するファイル。"),
    )
    def addin(step: str, host: str, output: Path | None) -> None:
        if step == "build":
            _build(host, output or Path(_BUILT_AS[host]))
        elif output is not None:
            raise InputError(Text("-o goes only with build.", "-o は build でのみ指定できます。"))
        elif step == "install":
            _install(host)
        else:
            _uninstall(host)

    return addin


def _build(host: str, target: Path) -> None:
    from xlvpa.addin.excel import install as excel
    from xlvpa.addin.libreoffice import parts

    suffix = Path(_BUILT_AS[host]).suffix
    if target.suffix.lower() != suffix:
        raise InputError(
            Text(
                f"Give a name that ends in {suffix}.", f"{suffix} で終わる名前を指定してください。"
            )
        )
    if host == "excel":
        excel.build(target)
    else:
        parts.build(target)
    click.echo(say(f"Wrote {target}", f"{target} を作成しました"))


def _install(host: str) -> None:
    from xlvpa.addin.excel import install as excel
    from xlvpa.addin.libreoffice import install as libreoffice

    for path in (excel if host == "excel" else libreoffice).install():
        click.echo(say(f"Installed {path}", f"{path} をインストールしました"))
    program = "Excel" if host == "excel" else "LibreOffice Calc"
    click.echo(
        say(
            f"Start {program} anew, and look for xlvpa at the top of its window. "
            "If anything is amiss, run: xlvpa doctor",
            f"{program} を起動し直すと、画面上部に xlvpa が現れます。"
            "うまく動かないときは xlvpa doctor を実行してください。",
        )
    )
    if host == "excel" and excel.system() == "darwin":
        click.echo(
            say(
                "In Excel for Mac only the buttons work. Cell functions need LibreOffice there.",
                "Mac 版 Excel で使えるのはボタンだけです。セル関数は LibreOffice で使えます。",
            )
        )


def _uninstall(host: str) -> None:
    from xlvpa.addin.excel import install as excel
    from xlvpa.addin.libreoffice import install as libreoffice

    removed = (excel if host == "excel" else libreoffice).uninstall()
    for path in removed:
        click.echo(say(f"Removed {path}", f"{path} を削除しました"))
    if not removed:
        click.echo(say("The add-in was not installed.", "アドインはインストールされていません。"))
