"""Run by a Windows Python: launch.py ENVIRONMENT ARGUMENT... starts Python as a user has it.

That is a virtual environment in the current folder, with a home folder of its own. Its processes
all end with this one.
"""

import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import win32api
import win32gui
import win32job

SECONDS = 900


def environment(folder, packages):
    """Made by hand, since a Python under wine may lack the venv module."""
    python, base = folder / "Scripts" / "python.exe", Path(sys._base_executable)
    if not python.exists():
        own = folder / "Lib" / "site-packages"
        own.mkdir(parents=True)
        python.parent.mkdir()
        for library in base.parent.glob("*.dll"):
            if not library.name.startswith("xlwings"):
                shutil.copy(library, python.parent)
        for library in Path(sys.prefix).glob("xlwings*.dll"):
            shutil.copy(library, folder)
        settings = f"home = {base.parent}\ninclude-system-site-packages = false\n"
        (folder / "pyvenv.cfg").write_text(settings, "utf-8")
        lines = (f"import site; site.addsitedir({str(path)!a})\n" for path in packages)
        (own / "packages.pth").write_text("".join(lines), "ascii")
        shutil.copy(base, python)
    return python


def closing_job():
    job = win32job.CreateJobObject(None, "")
    kind = win32job.JobObjectExtendedLimitInformation
    limits = win32job.QueryInformationJobObject(job, kind)
    # The DLL takes the server out of this job, into one of its own that closes in the same way.
    limits["BasicLimitInformation"]["LimitFlags"] = (
        win32job.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | win32job.JOB_OBJECT_LIMIT_BREAKAWAY_OK
    )
    win32job.SetInformationJobObject(job, kind, limits)
    win32job.AssignProcessToJobObject(job, win32api.GetCurrentProcess())
    # Closed by the system as this process ends, so that it keeps its exit status.
    job.Detach()


def main(name, *arguments):
    # Wine's desktop keeps the pipes of whichever process first needs it. If that were a child of
    # `doctor`, which reads them to their end, it would wait for ever.
    win32gui.GetDesktopWindow()
    closing_job()
    here = Path.cwd()
    python = environment(here / name, [here / "site-packages", *site.getsitepackages()])
    environment(here / "壊れた Python", [])
    home = here / "山田 太郎"
    (home / "Temp").mkdir(parents=True, exist_ok=True)
    variables = {key: value for key, value in os.environ.items() if not key.startswith("PYTHON")}
    variables |= {"USERPROFILE": str(home), "APPDATA": str(home / "AppData"), "XLVPA_LANG": "ja"}
    variables |= dict.fromkeys(("TEMP", "TMP", "TMPDIR"), str(home / "Temp"))
    # For a Windows that is not Japanese.
    variables["PYTHONIOENCODING"] = "cp932"
    command = [python, "-P", *arguments]
    return subprocess.run(command, env=variables, timeout=SECONDS, check=False).returncode


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
