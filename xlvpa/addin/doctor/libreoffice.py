"""Checks of LibreOffice, and of what was added to its profile."""

import re
from collections.abc import Iterator

from xlvpa.addin.doctor.findings import Finding, imports, unless
from xlvpa.addin.libreoffice import install, parts
from xlvpa.core.text import LANGUAGES, Text, speaking
from xlvpa.spreadsheet.office import find_libreoffice

_AGAIN = Text(
    "Close LibreOffice and run: xlvpa addin install --host libreoffice",
    "LibreOffice を終了して xlvpa addin install --host libreoffice を実行してください。",
)
_MACROS_OFF = re.compile(r'"DisableMacrosExecution"[^>]*><value>true')


def findings() -> Iterator[Finding]:
    program = find_libreoffice()
    folder = program.resolve().parent if program else None
    places = (folder, folder.parent / "Resources") if folder else ()
    yield unless(
        any((place / "pythonscript.py").exists() for place in places),
        Text("LibreOffice is here and can run Python", "LibreOffice があり、Python を実行できる"),
        Text(
            "Install LibreOffice, not as a Snap or Flatpak. On Debian and Ubuntu the packages are "
            "libreoffice-calc and libreoffice-script-provider-python.",
            "LibreOffice（Snap・Flatpak 版以外）をインストールしてください。Debian・Ubuntu では "
            "libreoffice-calc と libreoffice-script-provider-python が必要です。",
        ),
    )
    installed = install.is_installed() and install.is_registered()
    where = install.profile()
    yield unless(installed, Text(f"The add-in is in {where}", f"アドインが {where} にある"), _AGAIN)
    if installed:
        yield unless(
            any(map(_built_in, LANGUAGES)),
            Text("It is that of this xlvpa and this Python", "この xlvpa・この Python と一致する"),
            _AGAIN,
        )
        yield unless(
            not _MACROS_OFF.search(_text("registrymodifications.xcu")),
            Text("LibreOffice may run macros", "LibreOffice でマクロの実行が許可されている"),
            Text(
                "Turn DisableMacrosExecution off under Tools > Options > Advanced > Expert "
                "Configuration, or ask your administrator.",
                "[ツール] > [オプション] > [詳細] の上級者向け設定で DisableMacrosExecution を"
                " false にするか、管理者に相談してください。",
            ),
        )
    yield imports(parts.SERVER)


def _text(name: str) -> str:
    path = install.profile() / "user" / name
    return path.read_text("utf-8", errors="replace") if path.is_file() else ""


def _built_in(language: str) -> bool:
    with speaking(language):
        wanted = parts.contents()
    # LibreOffice saves a Basic module in its own spelling, so only the names are compared.
    return all(
        _procedures(_text(name)) == _procedures(text)
        if name in parts.BASIC
        else _text(name) == text
        for name, text in wanted.items()
    )


def _procedures(basic: str) -> list[str]:
    return re.findall(r"(?m)^(?:Sub|Function) .*$", basic)
