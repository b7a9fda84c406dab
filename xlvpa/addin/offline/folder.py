"""Makes the folder: the script to double-click, a page to read, and `files` with all the rest."""

import hashlib
import shutil
import uuid
from pathlib import Path

from packaging.utils import parse_wheel_filename

from xlvpa.addin.offline import dependencies, own_wheel
from xlvpa.addin.rendering import render, template
from xlvpa.core.errors import InputError
from xlvpa.core.version import __version__

#: As a Japanese Windows reads them.
_ENCODINGS = {"install.cmd": "cp932", "README.txt": "utf-8-sig"}


def make(target: Path, python: str) -> None:
    """An earlier offline folder is renewed, and keeps what else was put in it."""
    if not (target / "files" / "installer.py").exists() and any(
        (target / name).exists() for name in ("files", *_ENCODINGS)
    ):
        raise InputError.saying(
            f"{target} has files that would be replaced. Name a new folder.",
            f"{target} には上書きされてしまうファイルがあります。新しいフォルダーを指定して"
            "ください。",
        )
    fresh = target / f"files-{uuid.uuid4().hex[:8]}"
    try:
        _fill(fresh, python)
        if (target / "files").exists():
            shutil.rmtree(target / "files")
        fresh.rename(target / "files")
    finally:
        shutil.rmtree(fresh, ignore_errors=True)
    write_scripts(target, python)


def _fill(files: Path, python: str) -> None:
    (wheels := files / "wheels").mkdir(parents=True)
    dependencies.fetch_beside(own_wheel.pack(wheels), python)
    (files / "requirements.txt").write_text("".join(map(pinned, sorted(wheels.iterdir()))), "ascii")
    (files / "installer.py").write_text(template("offline/installer.py"), "utf-8")


def pinned(wheel: Path) -> str:
    name, version, *_ = parse_wheel_filename(wheel.name)
    digest = hashlib.sha256(wheel.read_bytes()).hexdigest()
    return f"{name}=={version} --hash=sha256:{digest}  # {wheel.name}\n"


def write_scripts(target: Path, python: str) -> None:
    for name, encoding in _ENCODINGS.items():
        text = render(f"offline/{name}", python=python, version=__version__)
        (target / name).write_text(text, encoding, newline="\r\n")
