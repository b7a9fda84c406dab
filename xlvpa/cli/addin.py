"""`xlvpa addin`: the cell functions and buttons, for Excel or LibreOffice."""

from pathlib import Path

import click

from xlvpa.cli.console import echo, wrote
from xlvpa.cli.job_options import Flag, output_flag
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text

_BUILT_AS = {"excel": "xlvpa.xlam", "libreoffice": "xlvpa-libreoffice.zip"}
_ON_A_MAC = Text(
    "In Excel for Mac only the buttons work. Cell functions need LibreOffice there.",
    "Mac 版 Excel で使えるのはボタンだけです。セル関数は LibreOffice で使えます。",
)
HELP = Text(
    "Install the cell functions and buttons, remove them, or build them as a file. "
    "They keep the language that they were installed in.",
    "セル関数とボタンをインストール（install）、削除（uninstall）、またはファイルとして"
    "作成（build）します。表示はインストールしたときの言語になります。",
)
PARAMETERS = (
    click.Argument(["step"], type=click.Choice(["install", "uninstall", "build"])),
    Flag(
        "--host",
        Text("The spreadsheet program (excel).", "対象の表計算ソフト（省略時は excel）。"),
        type=click.Choice(list(_BUILT_AS)),
        default="excel",
    ),
    output_flag("The file that build writes.", "build で作成するファイル。"),
)


def command(step: str, host: str, output: Path | None) -> None:
    from xlvpa.addin.excel import install as excel
    from xlvpa.addin.libreoffice import install as libreoffice
    from xlvpa.addin.libreoffice import parts

    installer = excel if host == "excel" else libreoffice
    if step == "build":
        target = _to_build(host, output)
        (excel if host == "excel" else parts).build(target)
        wrote(target)
    elif output is not None:
        raise InputError.saying("-o goes only with build.", "-o は build でのみ指定できます。")
    elif step == "install":
        _installed(host, installer.install())
        if host == "excel" and excel.system() == "darwin":
            click.echo(_ON_A_MAC)
    elif removed := installer.uninstall():
        for path in removed:
            echo(f"Removed {path}", f"{path} を削除しました")
    else:
        echo("The add-in was not installed.", "アドインはインストールされていません。")


def _to_build(host: str, output: Path | None) -> Path:
    usual = Path(_BUILT_AS[host])
    if output and output.suffix.lower() != (suffix := usual.suffix):
        raise InputError.saying(
            f"Give a name that ends in {suffix}.", f"{suffix} で終わる名前を指定してください。"
        )
    return output or usual


def _installed(host: str, paths: list[Path]) -> None:
    for path in paths:
        echo(f"Installed {path}", f"{path} をインストールしました")
    program = "Excel" if host == "excel" else "LibreOffice Calc"
    echo(
        f"Start {program} anew, and look for xlvpa at the top of its window. "
        "If anything is amiss, run: xlvpa doctor",
        f"{program} を起動し直すと、画面上部に xlvpa が現れます。"
        "うまく動かないときは xlvpa doctor を実行してください。",
    )
