"""`xlvpa doctor`: why the add-in does not work, and what to do."""

import click

from xlvpa.cli.console import echo, say
from xlvpa.core.errors import XlvpaError
from xlvpa.core.text import Text
from xlvpa.core.version import __version__

HELP = Text(
    "Check the known causes of a failing add-in, and give the remedy for each.",
    "アドインが動かないときの既知の原因を調べ、対処法を表示します。",
)
PARAMETERS = ()


def command() -> int:
    try:
        from xlvpa.addin.doctor import excel, libreoffice
        from xlvpa.addin.excel import install as in_excel
        from xlvpa.addin.libreoffice import install as in_libreoffice
    except ImportError as error:
        raise XlvpaError(_broken_library(error)) from None

    hosts = {}
    uses_libreoffice = in_libreoffice.is_installed()
    may_have_excel = in_excel.system() in ("win32", "darwin")
    if may_have_excel and (in_excel.addin_path().exists() or not uses_libreoffice):
        hosts["Excel"] = excel.findings
    if uses_libreoffice or not may_have_excel:
        hosts["LibreOffice"] = libreoffice.findings
    faults = 0
    for host, findings in hosts.items():
        click.echo(f"xlvpa {__version__}, {host}")
        for finding in findings():
            click.echo(f"  {say('NO', 'NG') if finding.remedy else 'OK'}  {finding.check}")
            if finding.remedy:
                click.echo(f"      {finding.remedy}")
                faults += 1
    if not faults:
        echo("No known cause of failure was found.", "既知の問題は見つかりません。")
    return int(faults > 0)


def _broken_library(error: ImportError) -> Text:
    cause = str(error).strip().rpartition("\n")[2]
    return Text(
        f"This Python cannot load a library that xlvpa needs ({cause}). conda's numpy does that "
        "outside its own prompt. Install xlvpa again with uv, as the README describes.",
        f"この Python では必要なライブラリを読み込めません（{cause}）。conda の numpy は専用の"
        "プロンプトの外でこうなります。README.ja.md の手順で、uv を使って入れ直してください。",
    )
