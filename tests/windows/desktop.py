"""Run on Windows: what Explorer does for a double-click and for a drop, as a user of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pythoncom
from win32com.shell import shell


def started(line, user, with_python=True, folder=None):
    home, system = Path(user).resolve(), Path(os.environ["SYSTEMROOT"], "system32")
    variables = os.environ | {
        "USERPROFILE": str(home),
        "APPDATA": str(home / "Roaming"),
        "LOCALAPPDATA": str(home / "Local"),
        "PROGRAMFILES": str(home / "no programs"),
        "PATH": os.pathsep.join([str(system), *[sys.base_prefix] * with_python]),
        # No index; and settings of the PC, which must not reach the installer's pip.
        "PIP_NO_INDEX": "1",
        "PIP_TARGET": str(home / "elsewhere"),
    }
    talk = {"input": b"\r\n", "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    ran = subprocess.run(line, env=variables, cwd=folder, check=False, **talk)
    return ran.returncode, ran.stdout.decode("cp932", "replace")


def double_click(script, user, with_python=True):
    path = Path(script).resolve()
    return started(f'{os.environ["COMSPEC"]} /c ""{path}" "', user, with_python, path.parent)


def drop(names, shortcut, user):
    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(str(Path(shortcut).resolve()))
    program = link.GetPath(shell.SLGP_RAWPATH)[0]
    # Explorer quotes a name only if it has a space. These are relative, so that some have none.
    words = (f'"{name}"' if " " in name else name for name in names)
    return program, *started(" ".join([f'"{program}"', link.GetArguments(), *words]), user)


if __name__ == "__main__":
    asked = Path(sys.argv[1])
    task, *arguments = json.loads(asked.read_text("ascii"))
    asked.write_text(json.dumps(globals()[task](*arguments)), "ascii")
