"""Builds xlvpa.xlam from the empty add-in that xlwings ships."""

import re
import tempfile
import zipfile
from pathlib import Path

from pyopenvba import ExcelFile

from xlvpa.addin.buttons.catalogue import RIBBON
from xlvpa.addin.excel import vba
from xlvpa.addin.rendering import render
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.safe_files import replacing

_TEMPLATE = "quickstart_addin_ribbon.xlam"
_RIBBON = "customUI/customUI.xml"
_UNUSED_MODULES = ("RibbonMyAddin", "Dictionary")
# The DLL of xlwings or its AppleScript would give each of these a meaning.
UNSAFE_IN_A_PATH = re.compile(r'["|]|\$\(')


def sources(interpreter: str, *, mac: bool = False) -> dict[str, str]:
    """The VBA that an add-in built now would hold."""
    with ExcelFile(vba.xlwings_folder() / _TEMPLATE) as template:
        return vba.modules(template.get_module("xlwings"), interpreter, mac=mac)


def build(target: Path, interpreter: str, *, mac: bool = False) -> None:
    """The add-in, in the present language, for an interpreter on Windows or on a Mac."""
    if unsafe := UNSAFE_IN_A_PATH.search(interpreter):
        raise InputError.saying(
            f"Excel cannot start {interpreter}, since its path has {unsafe[0]} in it. "
            "Install xlvpa in another folder.",
            f"パスに {unsafe[0]} が含まれるため、Excel から {interpreter} を起動できません。"
            "xlvpa を別のフォルダーにインストールしてください。",
        )
    with tempfile.TemporaryDirectory(prefix="xlvpa-") as scratch:
        with_vba = Path(scratch, "xlvpa.xlam")
        with ExcelFile(vba.xlwings_folder() / _TEMPLATE) as addin:
            _put_modules(addin, sources(interpreter, mac=mac))
            addin.save(with_vba)
        with replacing(target) as temporary:
            _with_ribbon(with_vba, temporary)


def _put_modules(addin: ExcelFile, modules: dict[str, str]) -> None:
    project = addin.vba_project()
    for name in _UNUSED_MODULES:
        project.delete_module(name)
    for name, source in modules.items():
        if name in addin.module_names():
            addin.set_module(name, source)
        else:
            project.add_module(name, source)


def _with_ribbon(source: Path, target: Path) -> None:
    ribbon = render("excel/ribbon.xml", **RIBBON).encode("utf-8")
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, ribbon if name == _RIBBON else old.read(name))
