"""What on a Windows PC keeps an xlwings add-in from loading, or from starting Python."""

import locale
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from xlvpa.addin.doctor.findings import Finding, unless
from xlvpa.addin.excel.wire import ADDIN_NAME
from xlvpa.addin.excel.xlam import UNSAFE_IN_A_PATH
from xlvpa.core.text import Text

_OFFICE = (r"HKCU\Software\Microsoft\Office\16.0", r"HKCU\Software\Policies\Microsoft\Office\16.0")
_BLOCKING_VALUES = (
    (r"Excel\Security", "disablealladdins"),
    (r"Excel\Security", "requireaddinsig"),
    (r"Excel\Security\Trusted Locations", "alllocationsdisabled"),
    ("Common", "vbaoff"),
)
_DEFENDER_RULES = tuple(
    rf"HKLM\SOFTWARE\{owner}\Windows Defender\Windows Defender Exploit Guard\ASR\Rules"
    for owner in (r"Policies\Microsoft", "Microsoft")
)
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_BLOCK_OR_WARN = ("1", "6")
_EXCEL_PATH = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_EXCEL_LIBRARY = "00020813-0000-0000-C000-000000000046"
_ELSEWHERE = Text(
    "Install xlvpa with uv in a plain folder: in PowerShell, set $env:UV_TOOL_DIR = 'C:\\xlvpa' "
    "first. Then run: xlvpa addin install",
    "PowerShell で先に $env:UV_TOOL_DIR = 'C:\\xlvpa' と入力してから uv で xlvpa を入れ直し、"
    "xlvpa addin install を実行してください。",
)


def registry(key: str) -> dict[str, Any]:
    """The values of a key by their names in lower case; none if it cannot be read."""
    if sys.platform != "win32":
        return {}
    import winreg

    hive, _, path = key.partition("\\")
    root = winreg.HKEY_CURRENT_USER if hive == "HKCU" else winreg.HKEY_LOCAL_MACHINE
    try:
        with winreg.OpenKey(root, path) as opened:
            values = (winreg.EnumValue(opened, n) for n in range(winreg.QueryInfoKey(opened)[1]))
            return {name.lower(): value for name, value, _ in values}
    except OSError:
        return {}


def findings(addin: Path) -> Iterator[Finding]:
    yield from _python(Path(sys.executable))
    yield from _office(addin)
    yield from _leftovers()


def _python(python: Path) -> Iterator[Finding]:
    dlls = [f"xlwings{bits}-{version('xlwings')}.dll" for bits in (32, 64)]
    yield unless(
        all(any((folder / dll).exists() for folder in python.parents[:2]) for dll in dlls),
        Text("The DLLs of xlwings are beside Python", "xlwings の DLL が Python のそばにある"),
        Text(
            "Install xlvpa again with uv or pipx, not with pip --user. If they vanish, look in "
            "the quarantine of your antivirus.",
            "pip --user ではなく uv か pipx で xlvpa を入れ直してください。DLL が消える場合は、"
            "ウイルス対策ソフトの隔離リストを確認してください。",
        ),
    )
    code_page = locale.getencoding()
    survives = str(python).encode(code_page, "replace").decode(code_page) == str(python)
    yield unless(
        survives and not UNSAFE_IN_A_PATH.search(str(python)),
        Text("Excel can pass the path of Python on", "Python のパスに Excel が扱えない文字がない"),
        _ELSEWHERE,
    )
    yield unless(
        "onedrive" not in str(python).lower(),
        Text("Python is not in a OneDrive folder", "Python が OneDrive のフォルダーにない"),
        _ELSEWHERE,
    )
    yield unless(
        not (python.parent / "conda-meta").exists()
        and "windowsapps" not in sys.base_prefix.lower(),
        Text("Python is not conda's or the Store's", "Python が conda 版・ストア版でない"),
        Text(
            "Excel starts Python with no environment active, so its DLLs may not load. "
            "Install xlvpa with: uv tool install --managed-python",
            "Excel は環境を有効化せずに Python を起動するため、DLL を読み込めないことがあります。"
            "uv tool install --managed-python で xlvpa を入れ直してください。",
        ),
    )


def _office(addin: Path) -> Iterator[Finding]:
    packages = Path(os.environ.get("LOCALAPPDATA", "."), "Packages")
    excel = str(registry(_EXCEL_PATH).get("", ""))
    from_store = "windowsapps" in excel.lower() or (
        not excel and any(packages.glob("Microsoft.Office.Desktop*"))
    )
    yield unless(
        not from_store,
        Text("Excel is not the Microsoft Store's", "Excel がストア版でない"),
        Text(
            "The Store's Excel cannot start the server. Install Office from your Microsoft "
            "account, or use xlvpa run.",
            "ストア版の Excel からは Python を起動できません。デスクトップ版の Office を"
            "インストールするか、xlvpa run を使ってください。",
        ),
    )
    yield unless(
        all(
            str(registry(key).get(_NO_CHILD_PROCESSES)) not in _BLOCK_OR_WARN
            for key in _DEFENDER_RULES
        ),
        Text(
            "Defender lets Office start programs", "Defender が Office の子プロセスを禁止していない"
        ),
        Text(
            f"Ask your administrator to exempt Excel's start of cmd.exe and {sys.executable} from "
            f"the attack surface rule {_NO_CHILD_PROCESSES}. Until then, use xlvpa run.",
            f"管理者に、攻撃面の縮小ルール {_NO_CHILD_PROCESSES} から cmd.exe と {sys.executable} "
            "の起動を除外するよう依頼してください。それまでは xlvpa run を使えます。",
        ),
    )
    blocking = [
        name
        for office in _OFFICE
        for key, name in _BLOCKING_VALUES
        if registry(rf"{office}\{key}").get(name) == 1
    ]
    yield unless(
        not blocking,
        Text("Excel may run add-ins", "Excel でアドインの実行が許可されている"),
        Text(
            f"{', '.join(blocking)} is set. Change it under File > Options > Trust Center "
            "(Add-ins, Trusted Locations), or ask your administrator.",
            f"{'、'.join(blocking)} が設定されています。[ファイル] > [オプション] > "
            "[トラスト センター]（アドイン、信頼できる場所）で変更するか、"
            "管理者に相談してください。",
        ),
    )
    disabled = registry(rf"{_OFFICE[0]}\Excel\Resiliency\DisabledItems").values()
    name = ADDIN_NAME.encode("utf-16-le")
    yield unless(
        not any(isinstance(item, bytes) and name in item.lower() for item in disabled),
        Text("Excel has not disabled the add-in", "Excel がアドインを無効にしていない"),
        Text(
            "Enable it under File > Options > Add-ins > Manage: Disabled Items.",
            "[ファイル] > [オプション] > [アドイン] の [管理: 使用できないアイテム] で"
            "有効にしてください。",
        ),
    )
    yield unless(
        not Path(f"{addin}:Zone.Identifier").exists(),
        Text("The add-in is not marked as downloaded", "アドインにダウンロードの印が付いていない"),
        Text(
            "Build it on this PC with: xlvpa addin install",
            "このパソコンで xlvpa addin install を実行してください。",
        ),
    )


def _leftovers() -> Iterator[Finding]:
    cache = Path(tempfile.gettempdir(), "gen_py")
    libraries = cache.glob(f"*/{_EXCEL_LIBRARY}*")
    yield unless(
        all(one.is_file() or (one / "__init__.py").exists() for one in libraries),
        Text("The cache of pywin32 is whole", "pywin32 のキャッシュが壊れていない"),
        Text(f"Close Excel and delete {cache}", f"Excel を終了して {cache} を削除してください。"),
    )
    settings = Path.home() / ".xlwings" / "xlwings.conf"
    text = settings.read_text("latin-1") if settings.is_file() else ""
    yield unless(
        not re.search(r'(?i)"debug udfs",\s*"true"', text),
        Text("The Debug UDFs box of xlwings is off", "xlwings の Debug UDFs がオフである"),
        Text(
            f"Our add-in ignores it, but functions imported with xlwings' own ribbon do not. "
            f"Untick it there, or edit {settings}",
            f"xlvpa のアドインには影響しませんが、xlwings のリボンで取り込んだ関数が動きません。"
            f"チェックを外すか、{settings} を編集してください。",
        ),
    )
