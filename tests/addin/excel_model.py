"""The built add-in's VBA in pyOpenVBA's interpreter, joined to xlwings' real server code.

It stands in for Excel, which it is not: it shows that our VBA and Python agree with each other,
with xlwings and with pyOpenVBA's account of Excel.
"""

import sys
from collections import defaultdict

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Worksheet
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, method

from tests.addin.com import ChartFrames, ChartPart, Com, to_python, to_vba
from xlvpa.spreadsheet.grid import CellError, Grid
from xlvpa.spreadsheet.read.live_excel import ERROR_NUMBERS

SKIP = vba.MISSING
_ERROR_NAMES = {number: name for name, number in ERROR_NUMBERS.items()}
_YES, _NO, _OK, _YES_NO = 6, 7, 1, 4
_SERVER = "Public Function XLPy()\nSet XLPy = Application.TestServer\nEnd Function"


class _Server(VBAObject):
    def __init__(self, excel):
        self._excel = excel

    @method
    def CallUDF(self, module, name, arguments, workbook=SKIP, caller=SKIP):
        if self._excel.broken:
            raise vba.error(1000, self._excel.broken)
        self._excel.server_calls += 1
        server = sys.modules["xlwings.com_server"].XLPython()
        passed = [to_python(one) for one in (arguments, workbook, caller) if one is not SKIP]
        return to_vba(server.CallUDF(module, name, *passed))


class Excel:
    def __init__(self, modules, monkeypatch):
        self.model = ExcelApplication()
        self.app = Com(self.model.application)
        self.told, self.statuses, self.typed, self.described = [], [], [], {}
        self.charts = defaultdict(ChartFrames)
        self.paper = defaultdict(lambda: ChartPart("PageSetup"))
        self.breaks = defaultdict(lambda: ChartPart("HPageBreaks"))
        self.agrees, self.broken, self.server_calls = True, "", 0
        self.caller, self.volatile = vba.VBAErrorValue(2023), None
        for name, source in (modules | {"xlwings": _SERVER}).items():
            if name not in ("ThisWorkbook", "Sheet2"):
                self.model.add_module(source, name=name)
        self._supply(monkeypatch)

    def _supply(self, monkeypatch):
        def add(kind, name, getter, parameters=(), setter=None):
            how = "method" if parameters else "property"
            spec = MemberSpec(name, how, getter, setter, parameters=parameters)
            monkeypatch.setitem(kind._vba_members, name.lower(), spec)

        def frames(sheet, key):
            return self.charts[sheet] if key is SKIP else self.charts[sheet].find(key)

        def describe(_, macro, about, category, notes):
            self.described[macro.partition("!")[2]] = about, to_python(notes)

        add(Application, "TestServer", lambda _: _Server(self))
        add(Application, "Caller", lambda _: self.caller)
        add(Application, "Hwnd", lambda _: 1)
        add(Application, "Volatile", lambda _, on: setattr(self, "volatile", on), ("Volatile",))
        add(Application, "StatusBar", lambda _: False, (), lambda _, s: self.statuses.append(s))
        add(
            Application,
            "InputBox",
            lambda *_: self.typed.pop(0),
            ("Prompt", "Title", "Default", "Type"),
        )
        add(
            Application,
            "MacroOptions",
            describe,
            ("Macro", "Description", "Category", "ArgumentDescriptions"),
        )
        # pyOpenVBA has no row heights for a Japanese font.
        add(Range, "Top", lambda _: 0.0)
        add(Range, "Height", lambda _: 200.0)
        add(Range, "FormatConditions", lambda _: ChartPart("FormatConditions"))
        add(Worksheet, "PageSetup", lambda sheet: self.paper[sheet])
        add(Worksheet, "HPageBreaks", lambda sheet: self.breaks[sheet])
        add(Worksheet, "ResetAllPageBreaks", lambda sheet: self.breaks[sheet].items.clear())
        add(Worksheet, "ChartObjects", frames, ("Index",))
        monkeypatch.setattr(sys.modules["win32api"], "MessageBox", self._message_box)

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

    def press(self, key):
        """Press the button, and give its last message."""
        from xlvpa.addin.buttons.catalogue import ACTIONS

        self.told.clear()
        control = _Control(str([action.key for action in ACTIONS].index(key)))
        self.model.interpreter.run("XlvpaPress", [control])
        return self.told[-1] if self.told else ""


class _Control(VBAObject):
    vba_type_name = "IRibbonControl"

    def __init__(self, tag):
        self._tag = tag

    def vba_get(self, name, args=(), named=None):
        assert name == "Tag"
        return self._tag
