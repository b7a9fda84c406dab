"""Makes the shortcut on which workbooks are dropped. Windows only.

It leads straight to Python. Through a batch file, cmd.exe would run what follows an & in a name.
"""

import os
import sys
from importlib import import_module
from pathlib import Path

from xlvpa.addin.rendering import PYTHON_FLAGS
from xlvpa.core.text import Text

_NAME = Text("xlvpa assess", "xlvpa 資源評価")
_FOLDERS = r"Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders"


def _desktop() -> Path:
    """OneDrive or an administrator may have moved it."""
    registry = import_module("winreg")
    try:
        with registry.OpenKey(registry.HKEY_CURRENT_USER, _FOLDERS) as key:
            return Path(os.path.expandvars(registry.QueryValueEx(key, "Desktop")[0]))
    except OSError:
        return Path.home() / "Desktop"


def make() -> Path:
    """On the desktop, or beside the installation if that cannot be written."""
    com, shell = import_module("pythoncom"), import_module("win32com.shell.shell")
    link = com.CoCreateInstance(
        shell.CLSID_ShellLink, None, com.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(sys.executable)
    link.SetArguments(" ".join([*PYTHON_FLAGS, "-m", "xlvpa", "drop", "--"]))
    link.SetWorkingDirectory(sys.prefix)
    file = link.QueryInterface(com.IID_IPersistFile)
    try:
        file.Save(str(target := _desktop() / f"{_NAME}.lnk"), True)
    except com.com_error:
        file.Save(str(target := Path(sys.prefix, f"{_NAME}.lnk")), True)
    return target


if __name__ == "__main__":
    made = make()
    words = Text(
        f"Where macros are blocked, drop workbooks on {made}",
        f"マクロが使えないときは、ブックを {made} にドラッグ＆ドロップしてください。",
    )
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    print(words)
