"""Installs xlvpa for this user from the wheels beside this file. install.cmd runs it.

It has only the standard library. Given a version, it only tells whether this Python is that one.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

FILES = Path(__file__).absolute().parent
_PIP_FROM_ITS_WHEEL = (
    "import runpy, sys; sys.path.insert(0, sys.argv.pop(1)); "
    "runpy.run_module('pip', run_name='__main__', alter_sys=True)"
)


class Stop(Exception):
    """Its arguments are the reason, in Japanese and in English."""


def say(*lines: str) -> None:
    print(*lines, sep="\n", end="\n\n", flush=True)


def is_python(version: str) -> bool:
    """Excel would never see what a Python from the Store writes in AppData."""
    return (
        sys.version.startswith(f"{version}.")
        and sysconfig.get_platform() == "win-amd64"
        and "WindowsApps" not in sys.base_prefix
    )


def verified_wheels() -> list[Path]:
    """pip checks them again, but is itself one of them."""
    wheels = []
    for line in (FILES / "requirements.txt").read_text("ascii").splitlines():
        _, stated, _, name = line.split()
        wheels.append(wheel := FILES / "wheels" / name)
        digest = wheel.exists() and hashlib.sha256(wheel.read_bytes()).hexdigest()
        if stated != f"--hash=sha256:{digest}":
            raise Stop(
                f"{name} がないか、壊れています。フォルダー全体をコピーし直してください。",
                f"{name} is missing or damaged. Copy the whole folder again.",
            )
    return wheels


def make_environment(home: Path) -> Path:
    """A virtual environment. It is made by hand, since not every Python has `venv`."""
    base, scripts = Path(sys.base_prefix), home / "Scripts"
    scripts.mkdir(parents=True)
    for file in (base / "python.exe", *base.glob("*.dll")):
        if not file.name.startswith("xlwings"):
            shutil.copyfile(file, scripts / file.name)
    settings = f"home = {base}\ninclude-system-site-packages = false\n"
    (home / "pyvenv.cfg").write_text(settings, "utf-8")
    return scripts / "python.exe"


def run(python: Path, *arguments: object) -> bool:
    # No setting of this PC may send pip to an index, or to another folder.
    variables = {key: value for key, value in os.environ.items() if not key.startswith("PIP_")}
    variables["PIP_CONFIG_FILE"] = os.devnull
    command = [str(word) for word in (python, "-I", *arguments)]
    return subprocess.run(command, cwd=FILES, env=variables, check=False).returncode == 0


def install_wheels(home: Path, wheels: list[Path]) -> Path:
    python = make_environment(home)
    pip = next(wheel for wheel in wheels if wheel.name.startswith("pip-"))
    source = "--no-index", "--find-links=wheels", "--require-hashes", "-r", "requirements.txt"
    quietly = "--quiet", "--no-warn-script-location", "--disable-pip-version-check"
    install = "install", "--no-deps", "--no-compile", "--ignore-installed"
    if not run(python, "-c", _PIP_FROM_ITS_WHEEL, pip, *install, *source, *quietly):
        raise Stop(
            "インストールできませんでした。原因は上に表示されています。",
            "The installation failed, for the reason above.",
        )
    return python


def replace_environment(home: Path, wheels: list[Path]) -> Path:
    """The earlier installation comes back if the new one fails."""
    earlier = home.with_name("xlvpa-earlier")
    if home.exists():
        shutil.rmtree(earlier, ignore_errors=True)
        try:
            home.rename(earlier)
        except OSError:
            raise Stop(
                "xlvpa が使用中です。Excel と xlvpa の画面を閉じて、もう一度実行してください。",
                "xlvpa is in use. Close Excel and any window of xlvpa, and run this again.",
            ) from None
    try:
        python = install_wheels(home, wheels)
    except BaseException:
        shutil.rmtree(home, ignore_errors=True)
        if earlier.exists():
            earlier.rename(home)
        raise
    shutil.rmtree(earlier, ignore_errors=True)
    return python


def install() -> None:
    local = Path(os.environ["LOCALAPPDATA"])
    say("xlvpa をインストールします。数分かかります。", "Installing xlvpa. It takes a few minutes.")
    python = replace_environment(local / "Programs" / "xlvpa", verified_wheels())
    # Windows keeps this folder on each user's PATH.
    if (commands := local / "Microsoft" / "WindowsApps").is_dir():
        shutil.copyfile(python.with_name("xlvpa.exe"), commands / "xlvpa.exe")
    # Each is of use without the other.
    steps = ("xlvpa.addin.offline.shortcut",), ("xlvpa", "addin", "install")
    if [step for step in steps if not run(python, "-m", *step)]:
        raise Stop(
            "一部を設定できませんでした。上の原因を解消して、もう一度実行してください。",
            "A part could not be set up. Mend the cause above, and run this again.",
        )
    say("", "インストールが完了しました。", "xlvpa is installed.")


def main() -> int:
    if sys.argv[1:]:
        return int(not is_python(sys.argv[1]))
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    try:
        install()
    except Stop as stop:
        say(*stop.args)
    except (OSError, ValueError) as error:
        say("インストールできませんでした。", "The installation failed.", str(error))
    else:
        return 0
    return 1


if __name__ == "__main__":
    sys.exit(main())
