"""Adds xlvpa to the user's LibreOffice profile, beside their own macros and settings."""

import os
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from lxml import etree

from xlvpa.addin.installed import remove
from xlvpa.addin.libreoffice import parts
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.office import find_libreoffice
from xlvpa.spreadsheet.safe_files import replacing

_LIBRARY, _SETTINGS = "basic/Standard/script.xlb", "registrymodifications.xcu"
_IN_LIBRARY = "{http://openoffice.org/2000/library}"
_IN_REGISTRY = "{http://openoffice.org/2001/registry}"
# An event takes one macro, so we use the first of these that the user does not.
_EVENTS = ("OnLoad", "OnViewCreated", "OnLoadFinished")
_OUR_PLACES = ("/org.openoffice.Office.Addons/", "/org.openoffice.Office.UI.CalcWindowState/")
_OUR_NODES = ("xlvpa", "private:resource/toolbar/addon_xlvpa")
_SECONDS_TO_START = 120


def profile() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support/LibreOffice/4"
    if sys.platform == "win32":
        return Path(os.environ.get("APPDATA") or Path.home() / "AppData/Roaming", "LibreOffice/4")
    return Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "libreoffice/4")


def install() -> list[Path]:
    user = profile() / "user"
    _refuse_running()
    if not (user / _LIBRARY).exists() or not (user / _SETTINGS).exists():
        _start_once()
    library, settings = _read(user / _LIBRARY), _read(user / _SETTINGS)
    if library.getroot().get(f"{_IN_LIBRARY}passwordprotected") == "true":
        raise InputError.saying(
            "The Standard macro library has a password, so xlvpa cannot be added to it.",
            "Standard ライブラリにパスワードがあるため、xlvpa を追加できません。",
        )
    _take_out(library, settings)
    for module in parts.MODULES:
        etree.SubElement(library.getroot(), f"{_IN_LIBRARY}element", {f"{_IN_LIBRARY}name": module})
    bound = b"".join(map(etree.tostring, _items(settings, "/org.openoffice.Office.Events/")))
    free = (e for e in _EVENTS if f'"{e}"'.encode() not in bound and f"'{e}'".encode() not in bound)
    settings.getroot().extend(etree.fromstring(parts.settings(next(free, None))))
    shutil.rmtree(user / parts.BRIDGE, ignore_errors=True)
    for name, text in parts.contents().items():
        with replacing(user / name) as temporary:
            temporary.write_text(text, encoding="utf-8")
    _write(library, user / _LIBRARY)
    _write(settings, user / _SETTINGS)
    return [user / name for name in (*parts.BASIC, parts.SCRIPT, parts.BRIDGE)]


def uninstall() -> list[Path]:
    user = profile() / "user"
    if not is_installed():
        return []
    _refuse_running()
    library, settings = _read(user / _LIBRARY), _read(user / _SETTINGS)
    _take_out(library, settings)
    _write(library, user / _LIBRARY)
    _write(settings, user / _SETTINGS)
    removed = remove(*(user / name for name in (*parts.BASIC, parts.SCRIPT)))
    shutil.rmtree(user / parts.BRIDGE, ignore_errors=True)
    for folder in list(Path(parts.BRIDGE).parents)[:-1]:
        with suppress(OSError):
            (user / folder).rmdir()
    return [*removed, user / parts.BRIDGE]


def is_installed() -> bool:
    return any((profile() / "user" / name).exists() for name in (*parts.BASIC, parts.BRIDGE))


def is_registered() -> bool:
    """Whether LibreOffice's own lists name our macros and buttons."""
    user = profile() / "user"
    return all(_ours(_read(user / _LIBRARY), _read(user / _SETTINGS)))


def _items(settings: Any, *places: str) -> list[Any]:
    items = settings.getroot().iterfind("item")
    return [item for item in items if item.get(f"{_IN_REGISTRY}path", "").startswith(places)]


def _ours(library: Any, settings: Any) -> tuple[list[Any], list[Any]]:
    modules = [e for e in library.getroot() if e.get(f"{_IN_LIBRARY}name") in parts.MODULES]
    buttons = [
        item
        for item in _items(settings, *_OUR_PLACES)
        if any(f"['{name}']" in item.get(f"{_IN_REGISTRY}path") for name in _OUR_NODES)
        or any(node.get(f"{_IN_REGISTRY}name") in _OUR_NODES for node in item)
    ]
    events = _items(settings, "/org.openoffice.Office.Events/")
    return modules, buttons + [e for e in events if parts.MACRO_PREFIX in "".join(e.itertext())]


def _take_out(library: Any, settings: Any) -> None:
    for elements in _ours(library, settings):
        for element in elements:
            element.getparent().remove(element)


def _read(path: Path) -> Any:
    try:
        parser = etree.XMLParser(resolve_entities=False, huge_tree=True)
        return etree.fromstring(path.read_bytes(), parser).getroottree()
    except (OSError, etree.XMLSyntaxError) as error:
        raise InputError.saying(
            f"{path} cannot be read ({error}). Start and close LibreOffice, and try again.",
            f"{path} を読み込めません（{error}）。LibreOffice を一度起動して終了してから、"
            "やり直してください。",
        ) from None


def _write(tree: Any, path: Path) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(etree.tostring(tree, encoding="UTF-8", xml_declaration=True))


def _refuse_running() -> None:
    """As it closes, LibreOffice would write its settings over ours."""
    if (lock := profile() / ".lock").exists():
        raise InputError.saying(
            f"Close LibreOffice first. If it is closed already, delete {lock}.",
            f"先に LibreOffice を終了してください。終了済みなら {lock} を削除してください。",
        )


def _start_once() -> None:
    """Its first start makes the profile, and would overwrite any list of macros of ours."""
    program = find_libreoffice()
    if program is None:
        raise InputError.saying(
            "LibreOffice was not found. Install it, start it once, close it, and try again.",
            "LibreOffice が見つかりません。インストールして一度起動し、終了してから"
            "やり直してください。",
        )
    where = f"-env:UserInstallation={profile().absolute().as_uri()}"
    with suppress(subprocess.TimeoutExpired):
        subprocess.run(
            [program, where, "--headless", "--terminate_after_init"],
            capture_output=True,
            timeout=_SECONDS_TO_START,
            check=False,
        )
