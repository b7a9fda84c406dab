"""Puts the add-in in the user's own start-up folder, from which Excel loads it unasked."""

import locale
import os
import sys
from pathlib import Path

from xlvpa.addin.excel import vba, xlam
from xlvpa.addin.excel.wire import ADDIN_NAME, MAC_SCRIPT
from xlvpa.addin.installed import remove
from xlvpa.addin.rendering import interpreter
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.safe_files import replacing

_MAC_STARTUP = (
    "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
)
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"
ELSEWHERE = Text(
    "Install xlvpa with uv in a plain folder: in PowerShell, set $env:UV_TOOL_DIR = 'C:\\xlvpa' "
    "first. Then run: xlvpa addin install",
    "PowerShell で先に $env:UV_TOOL_DIR = 'C:\\xlvpa' と入力してから uv で xlvpa を入れ直し、"
    "xlvpa addin install を実行してください。",
)


def system() -> str:
    return sys.platform


def addin_path() -> Path:
    if system() == "darwin":
        return Path.home() / _MAC_STARTUP / ADDIN_NAME
    if system() == "win32":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        return roaming / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME
    raise InputError.saying(
        "There is no Excel for this system. Use --host libreoffice.",
        "この OS には Excel がありません。--host libreoffice を指定してください。",
    )


def script_path() -> Path:
    return Path.home() / _MAC_SCRIPTS / MAC_SCRIPT


def python_path() -> str:
    """This Python as the add-in names it. On Windows, that is in the system's code page."""
    path = interpreter()
    return path if system() != "win32" or in_code_page(path) else _short_path(path)


def in_code_page(path: str) -> bool:
    code_page = locale.getencoding()
    return path.encode(code_page, "replace").decode(code_page) == path


def _short_path(path: str) -> str:
    """The 8.3 name, or the path itself on a drive that keeps none."""
    if sys.platform == "win32":
        import ctypes

        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(path, short, len(short)):
            return short.value
    return path


def build(target: Path) -> None:
    python = python_path()
    if system() == "win32" and not in_code_page(python):
        cause = Text(
            f"Excel cannot start {python}: its path has a character that is not in this PC's "
            "code page. ",
            f"パスにこのパソコンの文字コードで表せない文字があるため、Excel から {python} を"
            "起動できません。",
        )
        raise InputError(cause + ELSEWHERE)
    xlam.build(target, python, mac=system() == "darwin")


def install() -> list[Path]:
    build(addin_path())
    if system() != "darwin":
        return [addin_path()]
    with replacing(script_path()) as temporary:
        temporary.write_bytes(vba.applescript().read_bytes())
    return [addin_path(), script_path()]


def uninstall() -> list[Path]:
    return remove(addin_path(), script_path())
