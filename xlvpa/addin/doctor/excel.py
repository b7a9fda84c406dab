"""Checks of the installed xlvpa.xlam."""

import re
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from pyopenvba import ExcelFile

from xlvpa.addin.doctor import windows
from xlvpa.addin.doctor.findings import Finding, imports, unless
from xlvpa.addin.excel import install, vba, wire, xlam
from xlvpa.core.text import LANGUAGES, Text, speaking

_AGAIN = Text(
    "Close Excel and run: xlvpa addin install",
    "Excel を終了して xlvpa addin install を実行してください。",
)


def findings() -> Iterator[Finding]:
    path = install.addin_path()
    found = _modules(path)
    yield unless(
        bool(found),
        Text(f"The add-in is at {path}", f"アドインが {path} にある"),
        _AGAIN
        + Text(
            ". If it vanishes again, look in the quarantine of your antivirus.",
            "再び消える場合は、ウイルス対策ソフトの隔離リストを確認してください。",
        ),
    )
    if found:
        yield from _up_to_date(found)
    yield (loads := imports(wire.ENTRY_MODULE))
    if install.system() == "win32":
        yield from windows.findings(path)
        if not loads.remedy:
            yield windows.handshake()
    else:
        script = install.script_path()
        yield unless(script.exists(), Text(f"{script} exists", f"{script} がある"), _AGAIN)


def _modules(path: Path) -> dict[str, str]:
    try:
        with ExcelFile(path) as addin:
            return {name: addin.get_module(name) for name in addin.module_names()}
    # A missing or damaged file can fail in any of the layers under pyOpenVBA.
    except Exception:
        return {}


def _up_to_date(found: dict[str, str]) -> Iterator[Finding]:
    source, package = found.get("xlwings", ""), version("xlwings")
    built_on = re.search(r'XLWINGS_VERSION As String = "(.*?)"', source)
    yield unless(
        built_on is not None and built_on[1] == package,
        Text(f"It was built on this xlwings ({package})", f"この xlwings（{package}）用である"),
        _AGAIN,
    )
    yield unless(
        f"GetConfig = {vba.literal(install.python_path())}" in source.replace("\r\n", "\n"),
        Text("It points at this Python", "この Python を起動する設定である"),
        _AGAIN,
    )
    yield unless(
        any(_built_in(language, found) for language in LANGUAGES),
        Text(
            "Its functions and buttons are those of this xlvpa",
            "関数とボタンがこの xlvpa と一致する",
        ),
        _AGAIN,
    )


def _built_in(language: str, found: dict[str, str]) -> bool:
    with speaking(language):
        wanted = xlam.sources(install.python_path(), mac=install.system() == "darwin")
    del wanted["xlwings"]
    return all(source.strip() in found.get(name, "") for name, source in wanted.items())
