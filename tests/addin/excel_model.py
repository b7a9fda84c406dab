"""The built add-in's VBA in pyOpenVBA's interpreter, joined to xlwings' real server code.

It stands in for Excel, which it is not: it shows that our VBA and Python agree with each other,
with xlwings and with pyOpenVBA's account of Excel.
"""

import re
import sys
from collections import defaultdict
from contextlib import ExitStack, contextmanager
from functools import cache
from unittest import mock

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook, Worksheet
from pyopenvba.formula._calc import evaluator, values
from pyopenvba.interpreter import _runtime
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method

from tests.addin.com import ChartFrames, ChartPart, Com, to_python, to_vba
from xlvpa.addin.buttons.catalogue import ACTIONS
from xlvpa.spreadsheet.grid import CellError, Grid, address
from xlvpa.spreadsheet.read.live_excel import ERROR_NUMBERS

SKIP = vba.MISSING
MACRO_OPTIONS = ("Macro", "Description", "Category", "ArgumentDescriptions")
_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}
_YES, _NO, _OK, _YES_NO = 6, 7, 1, 4
# Parsing the add-in takes longer than most tests, and running it leaves the tree as it is.
_parsed_once = cache(_runtime.parse_module)
# The interpreter cannot call a DLL, so the two declarations in use lead to `Excel.activate`.
_DLL = """
Private Function LoadLibrary(ByVal path As String) As Long
    LoadLibrary = Application.TestLoad(path)
End Function

Private Function XLPyDLLActivateAuto(ByRef result As Variant, ByVal command As String, ByVal mode As Long) As Long
    Set result = Application.TestServer(command)
End Function
"""  # noqa: E501


def modules_of(addin):
    with ExcelFile(addin) as opened:
        return {name: opened.get_module(name) for name in opened.module_names()}


class _Server(VBAObject):
    def __init__(self, excel):
        self._excel = excel

    @method
    def CallUDF(self, module, name, arguments, workbook=SKIP, caller=SKIP):
        self._excel.server_calls += 1
        server = sys.modules["xlwings.com_server"].XLPython()
        passed = [to_python(one) for one in (arguments, workbook, caller) if one is not SKIP]
        return to_vba(server.CallUDF(module, name, *passed))


class Excel(ExitStack):
    """It patches pyOpenVBA's classes until the end of its `with` block."""

    def __init__(self, modules):
        super().__init__()
        self.model = ExcelApplication()
        self.app = Com(self.model.application)
        self.told, self.statuses, self.typed, self.described = [], [], [], {}
        self.charts = defaultdict(ChartFrames)
        self.paper = defaultdict(lambda: ChartPart("PageSetup"))
        self.breaks = defaultdict(lambda: ChartPart("HPageBreaks"))
        self.agrees, self.broken, self.server_calls, self.starts = True, "", 0, 0
        self.caller, self.volatile = vba.VBAErrorValue(2023), None
        self.is_addin, self.opened = True, []
        for name, source in modules.items():
            if name == "xlwings":
                source = re.sub(r"(?m)^ *Private Declare .*|#Const App.*", "", source) + _DLL
            if name not in ("ThisWorkbook", "Sheet2"):
                with mock.patch.object(_runtime, "parse_module", _parsed_once):
                    self.model.add_module(source, name=name)
        self._supply()

    def load(self, dll):
        return True

    def activate(self, command):
        self.starts += 1
        if self.broken:
            raise vba.error(1000, self.broken)
        return _Server(self)

    def add(self, kind, name, getter, parameters=(), setter=None):
        how = "method" if parameters else "property"
        spec = MemberSpec(name, how, getter, setter, parameters=parameters)
        self.enter_context(mock.patch.dict(kind._vba_members, {name.lower(): spec}))

    def _supply(self):
        add = self.add

        def frames(sheet, key):
            return self.charts[sheet] if key is SKIP else self.charts[sheet].find(key)

        def describe(_, macro, about, category, notes):
            if self.is_addin:
                raise vba.error(1004, "Cannot edit a macro on a hidden workbook.")
            self.described[macro.partition("!")[2]] = about, to_python(notes)

        add(Application, "TestLoad", lambda _, dll: to_vba(int(self.load(dll))), ("Path",))
        add(Application, "TestServer", lambda _, command: self.activate(command), ("Command",))
        add(Workbook, "IsAddin", lambda _: self.is_addin, (), lambda _, on: self._set_is_addin(on))
        add(Workbook, "FollowHyperlink", lambda _, page: self.opened.append(page), ("Address",))
        add(Application, "Caller", lambda _: self.caller)
        add(Application, "OperatingSystem", lambda _: "Windows (64-bit) NT 10.00")
        add(Application, "Hwnd", lambda _: 1)
        add(Application, "Volatile", lambda _, on: setattr(self, "volatile", on), ("Volatile",))
        add(Application, "StatusBar", lambda _: False, (), lambda _, s: self.statuses.append(s))
        add(
            Application,
            "InputBox",
            lambda *_: self.typed.pop(0),
            ("Prompt", "Title", "Default", "Type"),
        )
        add(Application, "MacroOptions", describe, MACRO_OPTIONS)
        # pyOpenVBA has no row heights for a Japanese font.
        add(Range, "Top", lambda _: 0.0)
        add(Range, "Height", lambda _: 200.0)
        add(Range, "FormatConditions", lambda _: ChartPart("FormatConditions"))
        add(Worksheet, "PageSetup", lambda sheet: self.paper[sheet])
        add(Worksheet, "HPageBreaks", lambda sheet: self.breaks[sheet])
        add(Worksheet, "ResetAllPageBreaks", lambda sheet: self.breaks[sheet].items.clear())
        add(Worksheet, "ChartObjects", frames, ("Index",))
        if windows := sys.modules.get("win32api"):
            self.enter_context(mock.patch.object(windows, "MessageBox", self._message_box))

    def _set_is_addin(self, hidden):
        self.is_addin = hidden
        if not hidden:
            # As the add-in's handler of WorkbookActivate does.
            self.model.run("XlvpaDescribe")

    def _message_box(self, window, words, title, style):
        self.told.append(words)
        return _OK if not style & _YES_NO else _YES if self.agrees else _NO

    def open(self, path):
        return Com(self.model.open_workbook(path))

    def sheet(self, name):
        return self.app.ActiveWorkbook.Worksheets(name)

    def grid(self, name):
        used = self.sheet(name).UsedRange
        size = used.Row + used.Rows.Count, used.Column + used.Columns.Count
        cells = self.sheet(name).Range("A1").inner.vba_get("Resize", list(map(to_vba, size)))
        return Grid(name, Com(cells).Value2)

    def call(self, name, *arguments, at):
        """What the function gives in the cell `at`: a value, a row, rows or a `CellError`."""
        self.caller = at.inner
        given = [one if one is SKIP else to_vba(one) for one in arguments]
        result = self.model.interpreter.run(name, given)
        if isinstance(result, vba.VBAErrorValue):
            return CellError(_ERROR_NAMES[result.number])
        return to_python(result)

    @contextmanager
    def calling_functions(self):
        """pyOpenVBA's cells cannot call VBA. In this block they call ours, and are all volatile."""
        builtin = evaluator.Context._call

        def call(calculation, node):
            if not node.function.startswith("VPA_"):
                return builtin(calculation, node)
            sheet = self.sheet(calculation.sheet)
            given = [
                sheet.Range(str(one.ref)) if hasattr(one, "ref") else calculation.evaluate(one)
                for one in node.args
            ]
            at = sheet.Range(address(calculation.row, calculation.column))
            result = self.call(node.function, *given, at=at)
            if isinstance(result, CellError):
                return values.CellError(str(result))
            return values.Array(list(map(list, result))) if isinstance(result, tuple) else result

        def calculate(sheet):
            for cell in sheet.cells_.values():
                cell.stale |= bool(cell.formula)
            sheet.book.calculator.calculate_all()

        spec = MemberSpec("Calculate", "method", calculate, None)
        with (
            mock.patch.object(evaluator.Context, "_call", call),
            mock.patch.dict(Worksheet._vba_members, calculate=spec),
        ):
            yield

    def press(self, key, keys=None):
        """Press the button, and give its last message. `keys` are those of another ribbon."""
        self.told.clear()
        control = Control(str((keys or [action.key for action in ACTIONS]).index(key)))
        self.model.interpreter.run("XlvpaPress", [control])
        return self.told[-1] if self.told else ""


class Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self._tag = tag

    def vba_get(self, name, args=(), named=None):
        assert name == "Tag"
        return self._tag
