"""Puts the add-in in the user's own start-up folder, from which Excel loads it unasked."""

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


def system() -> str:
    return sys.platform


def addin_path() -> Path:
    if system() == "darwin":
        return Path.home() / _MAC_STARTUP / ADDIN_NAME
    if system() == "win32":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming")
        return roaming / "Microsoft" / "Excel" / "XLSTART" / ADDIN_NAME
    raise InputError(
        Text(
            "There is no Excel for this system. Use --host libreoffice.",
            "この OS には Excel がありません。--host libreoffice を指定してください。",
        )
    )


def script_path() -> Path:
    return Path.home() / _MAC_SCRIPTS / MAC_SCRIPT


def install() -> list[Path]:
    xlam.build(addin_path(), interpreter())
    if system() != "darwin":
        return [addin_path()]
    with replacing(script_path()) as temporary:
        temporary.write_bytes(vba.applescript().read_bytes())
    return [addin_path(), script_path()]


def uninstall() -> list[Path]:
    return remove(addin_path(), script_path())
