"""What on a Windows PC keeps an xlwings add-in from loading, or from starting Python."""

import os
import re
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from typing import Any

from xlvpa.addin.doctor.findings import Finding, run_python, unless
from xlvpa.addin.excel import install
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
#: Intune keeps its rules in one value, as guid=1|guid=2.
_INTUNE_RULES = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
_NO_CHILD_PROCESSES = "d4f940ab-401b-4efc-aadc-ad5f3c50688a"
_NO_WIN32_CALLS = "92e97fa1-2edf-4476-bdd6-9dd0b4dddc7b"
_BLOCK_OR_WARN = ("1", "6")
_EXCEL_PATH = r"HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
_EXCEL_LIBRARY = "00020813-0000-0000-C000-000000000046"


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
    yield from _defender(addin)
    yield from _office(addin)
    yield from _leftovers()


def handshake() -> Finding:
    """A cell's call, made in a process of its own: the server ends with whoever loaded the DLL."""
    printed, cause = run_python("-m", "xlvpa.addin.doctor.handshake")
    check = Text(
        "VPA_N answers through the DLL of xlwings and COM",
        "xlwings の DLL と COM を経由して VPA_N が応答する",
    )
    if not cause:
        first, again = map(float, printed.split()[-2:])
        times = Text(
            f" ({first:.1f} s to start, then {again * 1000:.0f} ms)",
            f"（起動に {first:.1f} 秒、以後は {again * 1000:.0f} ミリ秒）",
        )
        return Finding(check + times)
    remedy = Text(
        f"It failed with: {cause} Mend any fault above. If there is none, see whether your "
        "antivirus has stopped Python, and install xlvpa again. Until then, use xlvpa run.",
        f"失敗しました: {cause} 上の NG を直してください。なければ、ウイルス対策ソフトが Python を"
        "止めていないか確認し、xlvpa を入れ直してください。それまでは xlvpa run を使えます。",
    )
    return Finding(check, remedy)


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
    named = install.python_path()
    yield unless(
        install.in_code_page(named) and not UNSAFE_IN_A_PATH.search(named),
        Text("Excel can pass the path of Python on", "Python のパスに Excel が扱えない文字がない"),
        install.ELSEWHERE,
    )
    yield unless(
        "onedrive" not in str(python).lower(),
        Text("Python is not in a OneDrive folder", "Python が OneDrive のフォルダーにない"),
        install.ELSEWHERE,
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


def _defender(addin: Path) -> Iterator[Finding]:
    listed = str(registry(_INTUNE_RULES).get("asrrules", ""))
    states = [
        *(entry for key in _DEFENDER_RULES for entry in registry(key).items()),
        *(entry.partition("=")[::2] for entry in listed.split("|")),
    ]
    enforced = {
        rule.strip(" {}").lower() for rule, state in states if str(state).strip() in _BLOCK_OR_WARN
    }
    for rule, exempt, en, ja in (
        (_NO_CHILD_PROCESSES, sys.executable, "Office start programs", "Office の子プロセス"),
        (_NO_WIN32_CALLS, addin, "macros call a DLL", "マクロからの DLL 呼び出し"),
    ):
        yield unless(
            rule not in enforced,
            Text(f"Defender lets {en}", f"Defender が {ja}を禁止していない"),
            Text(
                f"Ask your administrator to exempt {exempt} from the attack surface rule {rule}. "
                "Until then, use xlvpa run.",
                f"管理者に、攻撃面の縮小ルール {rule} から {exempt} を除外するよう依頼して"
                "ください。それまでは xlvpa run を使えます。",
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
