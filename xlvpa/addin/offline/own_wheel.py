"""xlvpa's own wheel, packed from the code that is running, since it is on no package index."""

import base64
import hashlib
import re
import zipfile
from importlib.metadata import distribution
from pathlib import Path

from xlvpa.core.version import __version__

_PACKAGE = Path(__file__).parents[2]
_INFO = f"xlvpa-{__version__}.dist-info"
_WHEEL = "Wheel-Version: 1.0\nGenerator: xlvpa\nRoot-Is-Purelib: true\nTag: py3-none-any\n"


def pack(folder: Path) -> Path:
    members = {
        path.relative_to(_PACKAGE.parent).as_posix(): path.read_bytes()
        for path in sorted(_PACKAGE.rglob("*"))
        if path.is_file() and path.parent.name != "__pycache__"
    }
    members |= {f"{_INFO}/{name}": text.encode() for name, text in _description().items()}
    record = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in members.items()]
    members[f"{_INFO}/RECORD"] = "".join([*record, f"{_INFO}/RECORD,,\n"]).encode()
    target = folder / f"xlvpa-{__version__}-py3-none-any.whl"
    with zipfile.ZipFile(target, "w") as wheel:
        for name, data in members.items():
            # With no date, the same code always gives the same hash.
            wheel.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return target


def _description() -> dict[str, str]:
    """Not the notes of the installer, which say where this copy came from."""
    installed = distribution("xlvpa")
    licences = ("/".join(f.parts[1:]) for f in installed.files or () if "licenses" in f.parts[1:2])
    texts = {
        name: installed.read_text(name) or ""
        for name in ("METADATA", "entry_points.txt", *licences)
    }
    # An editable install keeps the version that it was made with.
    texts["METADATA"] = re.sub(
        "(?m)^Version: .*", f"Version: {__version__}", texts["METADATA"], count=1
    )
    return texts | {"WHEEL": _WHEEL}


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
