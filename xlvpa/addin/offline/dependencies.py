"""The Windows wheels that a wheel needs, fetched on any system.

pip reads markers such as `platform_system == "Windows"` from the system that it runs on, whatever
--platform says. So it only fetches, and the requirements are followed here.
"""

import re
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Mapping
from email import message_from_bytes
from pathlib import Path

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name, parse_wheel_filename

from xlvpa.core.errors import InputError

_METADATA = re.compile(r"[^/]+\.dist-info/METADATA")
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
    "platform_release": "10",
    "implementation_name": "cpython",
    "platform_python_implementation": "CPython",
}


def fetch_beside(own: Path, python: str) -> None:
    """Put all that `own` needs in its folder, with the pip that will install it."""
    own_name = parse_wheel_filename(own.name)[0]
    wheels: dict[str, Path] = {own_name: own}
    allowed: dict[str, SpecifierSet] = {"pip": SpecifierSet()}
    while True:
        needed = _closure(own_name, wheels, python)
        for name, requirement in needed:
            allowed[name] = allowed.get(name, SpecifierSet()) & requirement.specifier
        # Whatever an index has under our own name is somebody else's.
        names = {"pip", *(name for name, _ in needed)} - {own_name}
        lacking = sorted(name for name in names if not _fits(wheels.get(name), allowed[name]))
        if not lacking:
            break
        wheels |= _download([f"{name}{allowed[name]}" for name in lacking], own.parent, python)
    for superseded in set(own.parent.iterdir()) - {own, *(wheels[name] for name in names)}:
        superseded.unlink()


def _fits(wheel: Path | None, allowed: SpecifierSet) -> bool:
    return wheel is not None and allowed.contains(parse_wheel_filename(wheel.name)[1], True)


def _closure(root: str, wheels: Mapping[str, Path], python: str) -> list[tuple[str, Requirement]]:
    """Every requirement that can be reached through the wheels that are here so far."""
    found, reached = [], [(root, "")]
    for name, extra in reached:
        for one in _requirements(wheels[name], extra, python) if name in wheels else ():
            found.append((needed := str(canonicalize_name(one.name)), one))
            reached += {(needed, extra) for extra in ("", *one.extras)} - set(reached)
    return found


def _requirements(wheel: Path, extra: str, python: str) -> Iterator[Requirement]:
    with zipfile.ZipFile(wheel) as archive:
        (name,) = filter(_METADATA.fullmatch, archive.namelist())
        stated = message_from_bytes(archive.read(name)).get_all("Requires-Dist", [])
    versions = dict.fromkeys(("python_full_version", "implementation_version"), f"{python}.0")
    there = _WINDOWS | versions | {"python_version": python, "extra": extra}
    return (one for one in map(Requirement, stated) if not one.marker or one.marker.evaluate(there))


def _download(requirements: list[str], folder: Path, python: str) -> dict[str, Path]:
    before = set(folder.iterdir())
    command = [sys.executable, "-P", "-m", "pip", "download", "--quiet", "--no-deps"]
    command += ["--disable-pip-version-check", "--only-binary=:all:", "--platform=win_amd64"]
    command += ["--implementation=cp", f"--python-version={python}", f"--dest={folder}"]
    ran = subprocess.run(
        [*command, *requirements], capture_output=True, text=True, errors="replace", check=False
    )
    fetched = set(folder.iterdir()) - before
    if ran.returncode or not fetched:
        cause = ran.stderr.strip().rpartition("\n")[2]
        raise InputError.saying(
            f"The Windows wheels for Python {python} could not be fetched ({cause}). Check "
            "that this computer reaches the internet; a proxy is named in HTTPS_PROXY.",
            f"Python {python} 用の Windows のライブラリを取得できません（{cause}）。"
            "インターネットへの接続を確認してください。プロキシは HTTPS_PROXY で指定します。",
        )
    return {parse_wheel_filename(wheel.name)[0]: wheel for wheel in fetched}
