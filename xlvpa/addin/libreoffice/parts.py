"""The files that go into a LibreOffice profile, made from the tables of functions and actions."""

import json
import zipfile
from importlib.resources import files
from pathlib import Path
from xml.sax.saxutils import escape

from xlvpa.addin.buttons.catalogue import RIBBON
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.rendering import PYTHON_FLAGS, interpreter, render, template
from xlvpa.core.text import Text, language
from xlvpa.spreadsheet.drawing import CHART_NAME, SQUARE_PLOT
from xlvpa.spreadsheet.footprint import CELLS_PREFIX
from xlvpa.spreadsheet.safe_files import replacing

MODULES = {"xlvpa": "calls.bas", "xlvpa_functions": "functions.bas"}
#: Paths under the profile's `user` folder. Calc finds functions only in the Standard library.
BASIC = tuple(f"basic/Standard/{module}.xba" for module in MODULES)
SCRIPT = "Scripts/python/xlvpa.py"
BRIDGE = "Scripts/python/pythonpath/xlvpa_bridge"
INSTALLED = f"{BRIDGE}/installed.json"
MACRO_PREFIX = "vnd.sun.star.script:Standard.xlvpa."
SERVER = "xlvpa.addin.libreoffice.server"
_BRIDGE_VERSION = "2"
_NOT_STARTED = Text(
    "LibreOffice could not reach xlvpa. Run 'xlvpa doctor' in a terminal. The cause given was: ",
    "LibreOffice から xlvpa を呼び出せません。ターミナルで xlvpa doctor を実行してください。原因: ",
)
_FILTERS = {
    "script": lambda name: f"vnd.sun.star.script:xlvpa.py${name}?language=Python&location=user",
    "macro": lambda name: f"{MACRO_PREFIX}{name}?language=Basic&location=application",
}


def contents() -> dict[str, str]:
    bridge = files("xlvpa.addin.libreoffice") / "profile" / "xlvpa_bridge"
    installed = {
        "command": [interpreter(), *PYTHON_FLAGS, "-m", SERVER, language(), _BRIDGE_VERSION],
        "readers": [name for name, function in FUNCTIONS.items() if function.may_read_sheets],
        "record_prefix": CELLS_PREFIX,
        "chart_name": CHART_NAME,
        "square_plot": SQUARE_PLOT,
        "not_started": str(_NOT_STARTED),
    }
    return {
        **{path: _basic(module) for path, module in zip(BASIC, MODULES, strict=True)},
        SCRIPT: template("libreoffice/profile/script.py"),
        INSTALLED: json.dumps(installed, indent=1),
    } | {
        f"{BRIDGE}/{file.name}": file.read_text("utf-8")
        for file in bridge.iterdir()
        if file.name.endswith(".py")
    }


def _basic(module: str) -> str:
    source = render(f"libreoffice/profile/{MODULES[module]}", _FILTERS, **RIBBON)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<script:module xmlns:script="http://openoffice.org/2000/script" '
        f'script:name="{module}" script:language="StarBasic">'
        f"{escape(source)}</script:module>\n"
    )


def settings(event: str | None) -> str:
    """The toolbar, the menu, and the event that tells us of an opened document."""
    return render("libreoffice/profile/settings.xml", _FILTERS, **RIBBON, event=event)


def build(target: Path) -> None:
    """What `install` would add to the profile, as a zip to look through."""
    with replacing(target) as temporary, zipfile.ZipFile(temporary, "w") as archive:
        for name, text in (contents() | {"xlvpa.xcu": settings("OnLoad")}).items():
            archive.writestr(name, text)
