"""Run on Windows, from the installed wheel: the built add-in's VBA over the real DLL and COM.

The VBA runs in pyOpenVBA's interpreter, on its model of a workbook. Excel takes no part.
"""

import atexit
import ctypes
import json
import shutil
import sys
from pathlib import Path
from time import monotonic

import pythoncom
import xlwings.com_server
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method
from win32com.client import VARIANT

from xlvpa.addin.doctor import handshake
from xlvpa.addin.excel import install, xlam
from xlvpa.core.errors import InputError

# Last, so that xlvpa is still the wheel's.
sys.path.append(str(Path(__file__).parents[2]))
from tests.addin.com import to_python, to_vba
from tests.addin.excel_model import Excel, modules_of


def variant(value):
    """With the types that VBA passes."""
    if isinstance(value, vba.VBAArray):
        items = list(map(variant, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        rows = items if value.dimensions == 1 else [items[r::height] for r in range(height)]
        return VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, rows)
    # pywin32 can send no other error than "missing", so an error cell goes as its number.
    if value is vba.MISSING:
        return VARIANT(pythoncom.VT_ERROR, to_python(value))
    return handshake.as_variant(to_python(value))


class Server(VBAObject):
    def __init__(self, remote):
        self._remote = remote

    @method
    def CallUDF(self, module, name, arguments):
        return to_vba(self._remote.CallUDF(module, name, variant(arguments)))


class OverCom(Excel):
    def load(self, dll):
        """As LoadLibraryA, which the VBA declares."""
        self.dll = dll
        return ctypes.windll.kernel32.LoadLibraryA(dll.encode("mbcs", "replace")) != 0

    def activate(self, command):
        self.starts += 1
        try:
            return Server(handshake.activate(self.dll, command))
        except OSError as error:
            raise vba.error(1000, str(error)) from None


def installed():
    return modules_of(install.install()[0])


def new_cell(excel, book):
    return excel.open(Path(book).resolve()).Worksheets.Add().Range("A1")


def functions(calls):
    answers, cells = [], {}
    with OverCom(installed()) as excel:
        for name, book, arguments in calls:
            if book not in cells:
                cells[book] = new_cell(excel, book)
            answers.append(excel.call(name, *arguments, at=cells[book]))
    return answers


def edits(book):
    """Formulas among the input, a range, an error cell and the reason for it."""
    with OverCom(installed()) as excel:
        at, data = new_cell(excel, book), excel.sheet("data input")
        data.Range("F4").Formula = f"={data.Range('F4').Value}+0"
        seen = [excel.call("VPA_N", 1, 1994, at=at)]
        seen.append(excel.call("VPA_N", data.Range("A19:K24"), 0.3, "", "", 3, 2001, at=at))
        data.Range("B20").Formula = "=1/0"
        return [*seen, excel.call("VPA_N", at=at), excel.call("VPA_STATUS", at=at)]


def broken(book):
    addin = Path("壊れた.xlam").resolve()
    xlam.build(addin, install._short_path(str(Path("壊れた Python/Scripts/python.exe").resolve())))
    with OverCom(modules_of(addin)) as excel:
        at, start = new_cell(excel, book), monotonic()
        excel.model.interpreter.freeze(excel.model.interpreter.clock())
        answers = [excel.call(name, at=at) for name in ("VPA_N", "VPA_F", "VPA_STATUS")]
        return {"answers": answers, "starts": excel.starts, "seconds": monotonic() - start}


def buttons(book, keys):
    """In this process, since the model of Excel is no COM object. xlwings and pywin32 are real."""
    seen = {}
    with Excel(installed()) as excel, excel.calling_functions():
        for key in keys:
            copy = shutil.copy(book, Path(f"ボタン {key}.xlsx").resolve())
            excel.open(copy)
            excel.typed, excel.opened = ["2015-2024", "0-4", "1", *[False] * 9], []
            excel.press(key)
            seen[key] = {
                "words": [*excel.told, *(dialog[1] for dialog in excel.model.dialogs)],
                "sheets": [sheet.Name for sheet in excel.app.ActiveWorkbook.Worksheets],
                "opened": [Path(page).name for page in excel.opened if Path(page).exists()],
            }
    return seen


if __name__ == "__main__":
    # On leaving, xlwings would kill any Excel of the person who runs the tests.
    atexit.unregister(xlwings._xlwindows.cleanup)
    asked = Path(sys.argv[1])
    task, *arguments = json.loads(asked.read_text("ascii"))
    try:
        seen = globals()[task](*arguments)
    except InputError as refusal:
        seen = str(refusal)
    asked.write_text(json.dumps(seen, default=str), "ascii")
