"""The add-in's VBA: the part of xlwings' that starts its server, and our own modules."""

import re
import shlex
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from xlvpa.addin.buttons.catalogue import RIBBON
from xlvpa.addin.excel import wire
from xlvpa.addin.rendering import PYTHON_FLAGS, render
from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.spreadsheet.footprint import CELLS_PREFIX

_SOURCES = {
    "xlwings": "start.bas",
    "XlvpaFunctions": "functions.bas",
    "XlvpaCalls": "calls.bas",
    "XlvpaHelp": "help.bas",
    "XlvpaButtons": "buttons.bas",
    "XlvpaSheets": "sheets.bas",
    "ThisWorkbook": "workbook.cls",
}
# The rest of xlwings' VBA lets a workbook choose the interpreter, or runs any text it is given.
_KEPT_PROCEDURES = (
    "Private Sub XLPyLoadDLL()",
    "Function XLPy()",
    "Function ParentFolder(ByVal Folder)",
)
# What our own start.bas takes for granted about the DLL and the AppleScript.
_EXPECTED_IN_VBA = "xlwings.serve('$(CLSID)')"
_EXPECTED_IN_APPLESCRIPT = (
    "{PYTHONPATH, PythonInterpreter, PythonCommand, WorkbookName, ApplicationFullName, LOG_FILE}"
)
# A line of VBA holds 1,023 characters, and a coded character takes four.
_CHARACTERS_IN_A_LINE = 150
_NOT_ON_MAC = Text(
    "Cell functions are not available in Excel for Mac. Use the buttons, or LibreOffice.",
    "Mac 版 Excel ではセル関数を使えません。ボタンか LibreOffice を使ってください。",
)
_NOT_STARTED = Text(
    "Excel could not reach Python. Run 'xlvpa doctor' in a terminal. The cause given was: ",
    "Excel から Python を呼び出せません。ターミナルで xlvpa doctor を実行してください。原因: ",
)
_FOR_MAC = re.compile(r"(?ms)^ *#If Mac Then\n.*?^ *(?:#Else\n(.*?)^ *)?#End If\n")


def xlwings_folder() -> Path:
    """Found without importing it: on Windows, that kills any windowless Excel as Python exits."""
    spec = find_spec("xlwings")
    if spec is None or spec.origin is None:
        raise InputError.saying(
            "xlwings is not installed. Install xlvpa again.",
            "xlwings がインストールされていません。xlvpa をインストールし直してください。",
        )
    return Path(spec.origin).parent


def applescript() -> Path:
    return xlwings_folder() / f"xlwings-{version('xlwings')}.applescript"


def server_command(interpreter: str) -> str:
    """The DLL must start Python itself: it would wait two minutes on a shell that outlived it."""
    program = f"from {wire.ENTRY_MODULE} import serve; serve('$(CLSID)')"
    return f'"{interpreter}" {" ".join(PYTHON_FLAGS)} -c "{program}"'


def modules(stock: str, interpreter: str, *, mac: bool = False) -> dict[str, str]:
    """The source of each module for one system, given that of xlwings' own."""
    if mac and _EXPECTED_IN_APPLESCRIPT not in applescript().read_text("utf-8", errors="replace"):
        raise _changed(applescript().name)
    values = {
        "interpreter": interpreter,
        "mac": mac,
        "wire": wire,
        "server_command": server_command(interpreter),
        "mac_launcher": shlex.join([interpreter, *PYTHON_FLAGS]),
        "record_prefix": CELLS_PREFIX,
        "not_on_mac": _NOT_ON_MAC,
        "not_started": _NOT_STARTED,
    }
    sources = {
        name: render(f"excel/vba_source/{file}", {"text": literal}, **RIBBON, **values)
        for name, file in _SOURCES.items()
    }
    kept = _kept_of(stock.replace("\r\n", "\n"))
    sources["xlwings"] = (kept if mac else _FOR_MAC.sub(r"\1", kept)) + sources["xlwings"]
    return {name: source.replace("\n", "\r\n") for name, source in sources.items()}


def _kept_of(stock: str) -> str:
    """The licence, the declarations of the DLL, and the procedures that load and call it."""
    head, found, _ = stock.partition('Public Const PROJECT_NAME As String = "myaddin"\n')
    for expected in (found or "PROJECT_NAME = myaddin", _EXPECTED_IN_VBA):
        if expected not in stock:
            raise _changed(expected)
    # A cell could call a public declaration, and give the DLL a command line of its own.
    kept = [re.sub(r"(?m)^( *)Declare ", r"\1Private Declare ", head)]
    for first_line in _KEPT_PROCEDURES:
        procedures = re.findall(
            rf"(?ms)^{re.escape(first_line)}\n.*?^End (?:Sub|Function)\n", stock
        )
        if len(procedures) != 1:
            raise _changed(first_line)
        kept += procedures
    return "\n".join(kept)


def _changed(what: str) -> InputError:
    found = version("xlwings")
    return InputError.saying(
        f"xlwings {found} differs from the versions that xlvpa builds on ({what}). "
        "Install xlvpa again, which brings a suitable xlwings.",
        f"xlwings {found} は、xlvpa が前提とする版と内容が異なります（{what}）。"
        "xlvpa をインストールし直すと、対応する xlwings が入ります。",
    )


def literal(words: Text | str) -> str:
    """A VBA expression for any text. VBA source keeps only ASCII on every system."""
    text = str(words)
    starts = range(0, len(text), _CHARACTERS_IN_A_LINE)
    parts = [
        '"' + part.replace('"', '""') + '"'
        if part.isascii() and part.isprintable()
        else f'XlvpaText("{part.encode("utf-16-be").hex()}")'
        for part in (text[start : start + _CHARACTERS_IN_A_LINE] for start in starts)
    ]
    return " & _\n        ".join(parts) or '""'
