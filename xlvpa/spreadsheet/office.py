"""Converts a workbook to .xlsx with its formulas, through LibreOffice or Excel.

Either program works on a private copy, with macros disabled and links left as they were saved.
"""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlvpa.core.errors import EstimationError
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.read.any_format import format_of

SECONDS = 180
_FORCE_MACROS_OFF = 3
_XLSX_FORMAT = 51
_LIBREOFFICE_SETTINGS = {
    "Common/Security/Scripting": {
        "DisableMacrosExecution": "true",
        "MacroSecurityLevel": "3",
        "BlockUntrustedRefererLinks": "true",
        "DisableActiveContent": "true",
    },
    # 1 means never, for all three.
    "Calc/Content/Update": {"Link": "1"},
    "Calc/Formula/Load": {"OOXMLRecalcMode": "1", "ODFRecalcMode": "1"},
}


class ConversionError(EstimationError):
    """No program is installed that reads the file's formulas, or it failed."""


def convert_to_xlsx(source: Path, target: Path) -> None:
    data = safe_files.read_bytes(source)
    with tempfile.TemporaryDirectory(prefix="xlvpa-", ignore_cleanup_errors=True) as scratch:
        # A plain name, since the user's could be taken for an option or a URL.
        copy = Path(scratch, f"book.{format_of(source, data)}")
        copy.write_bytes(data)
        result = Path(scratch, "out", "book.xlsx")
        result.parent.mkdir()
        commands = _commands(copy, result)
        for command in commands.values():
            if _succeeds(command) and result.exists():
                shutil.copyfile(result, target)
                return
    if programs := " / ".join(commands):
        raise ConversionError.saying(
            f"{programs} could not convert {source.name}, or took over {SECONDS} seconds. "
            "Open the workbook and save it as .xlsx.",
            f"{programs} で {source.name} を変換できませんでした（制限時間 {SECONDS} 秒）。"
            "ブックを開いて .xlsx 形式で保存してください。",
        )
    raise ConversionError.saying(
        f"Reading the formulas of {source.name} needs LibreOffice (free, from libreoffice.org) or, "
        "on Windows, Excel, and neither was found. Install one, or save the workbook as .xlsx.",
        f"{source.name} の数式を読むには LibreOffice（無償、libreoffice.org）か Windows 版の Excel "
        "が必要ですが、どちらも見つかりません。インストールするか、ブックを .xlsx 形式で保存して"
        "ください。",
    )


def _commands(copy: Path, result: Path) -> dict[str, list[str]]:
    """Excel comes first where it is installed, since it keeps more of the workbook."""
    commands = {}
    if has_excel():
        # A process of its own, so that the time limit holds. -P keeps the folder off its path.
        commands["Excel"] = [sys.executable, "-P", "-m", __name__, str(copy), str(result)]
    if program := find_libreoffice():
        profile = _private_profile(copy.parent / "profile")
        commands["LibreOffice"] = [
            *(str(program), f"-env:UserInstallation={profile.as_uri()}"),
            *("--headless", "--norestore", "--nolockcheck"),
            *("--convert-to", "xlsx:Calc MS Excel 2007 XML", "--outdir", str(result.parent)),
            str(copy),
        ]
    return commands


def find_libreoffice() -> Path | None:
    # Not shutil.which, which on Windows would also take a program lying beside the workbook.
    folders = [Path(folder) for folder in os.get_exec_path() if Path(folder).is_absolute()]
    for variable in ("PROGRAMW6432", "PROGRAMFILES", "PROGRAMFILES(X86)"):
        if root := os.environ.get(variable):
            folders += sorted(Path(root).glob("LibreOffice*/program"), reverse=True)
    for applications in (Path("/Applications"), Path.home() / "Applications"):
        folders.append(applications / "LibreOffice.app/Contents/MacOS")
    names = (
        ("soffice.com", "soffice.exe") if sys.platform == "win32" else ("soffice", "libreoffice")
    )
    programs = (folder / name for folder in folders for name in names)
    return next((program for program in programs if os.access(program, os.X_OK)), None)


def has_excel() -> bool:
    if sys.platform != "win32":
        return False
    import winreg

    try:
        winreg.CloseKey(winreg.OpenKey(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CLSID"))
    except OSError:
        return False
    return True


def _private_profile(folder: Path) -> Path:
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{path}">'
        f'<prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop></item>'
        for path, settings in _LIBREOFFICE_SETTINGS.items()
        for name, value in settings.items()
    )
    (folder / "user").mkdir(parents=True)
    (folder / "user" / "registrymodifications.xcu").write_text(
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>',
        encoding="utf-8",
    )
    return folder


def _succeeds(command: Sequence[str]) -> bool:
    # LibreOffice has a Python of its own, which our settings would lead astray.
    ours = () if command[0] == sys.executable else ("PYTHONPATH", "PYTHONHOME")
    try:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={name: value for name, value in os.environ.items() if name not in ours},
            start_new_session=True,
        )
    except OSError:
        return False
    try:
        return process.wait(SECONDS) == 0
    except subprocess.TimeoutExpired:
        return False
    finally:
        if process.poll() is None:
            _stop(process)


def _stop(process: subprocess.Popen[bytes]) -> None:
    """With its children, since `soffice` is only a launcher."""
    with suppress(OSError):
        if sys.platform == "win32":
            taskkill = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "taskkill.exe")
            subprocess.run([taskkill, "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def convert_in_excel(source: str, target: str) -> None:
    """In an Excel of our own, so that the user's open workbooks and settings are left alone."""
    from win32com.client import DispatchEx

    excel = DispatchEx("Excel.Application")
    try:
        excel.AutomationSecurity = _FORCE_MACROS_OFF
        excel.Visible = excel.DisplayAlerts = excel.EnableEvents = False
        # A password, so that a protected file fails instead of waiting for one to be typed.
        book = excel.Workbooks.Open(source, 0, True, None, "-")
        book.SaveAs(target, _XLSX_FORMAT)
        book.Close(False)
    finally:
        excel.Quit()


if __name__ == "__main__":
    convert_in_excel(*sys.argv[1:])
