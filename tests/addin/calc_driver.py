"""Run by the Python that has UNO. A line in names a method of `Driver`; a line out answers."""

import importlib
import json
import sys
import time

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.document.MacroExecMode import USE_CONFIG

_FILTERS = {"xlsx": "Calc MS Excel 2007 XML", "ods": "calc8", "pdf": "calc_pdf_Export"}
_SECONDS_TO_START = 120


class Driver:
    def __init__(self, pipe):
        local = uno.getComponentContext()
        resolver = self._service(local, "bridge.UnoUrlResolver")
        deadline = time.monotonic() + _SECONDS_TO_START
        while True:
            try:
                self.context = resolver.resolve(
                    f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext"
                )
                break
            except NoConnectException:
                if time.monotonic() > deadline:
                    raise
                time.sleep(0.1)
        self.desktop = self._service(self.context, "frame.Desktop")
        self.documents = []

    def _service(self, context, name):
        return context.ServiceManager.createInstanceWithContext(f"com.sun.star.{name}", context)

    def _cells(self, document, place):
        sheet, _, cells = place.rpartition("!")
        return self.documents[document].Sheets[sheet].getCellRangeByName(cells)

    def settle(self):
        self._service(self.context, "awt.Toolkit").processEventsToIdle()

    def open(self, path):
        url = uno.systemPathToFileUrl(path)
        as_a_user_would = PropertyValue("MacroExecutionMode", 0, USE_CONFIG, 0)
        self.documents.append(
            self.desktop.loadComponentFromURL(url, "_blank", 0, (as_a_user_would,))
        )
        self.settle()
        return len(self.documents) - 1

    def close_all(self):
        for document in list(self.desktop.Components):
            if hasattr(document, "Sheets"):
                document.close(True)

    def save(self, document, path):
        kind = PropertyValue("FilterName", 0, _FILTERS[path.rpartition(".")[2]], 0)
        self.documents[document].storeToURL(uno.systemPathToFileUrl(path), (kind,))

    def add_sheet(self, document, name):
        sheets = self.documents[document].Sheets
        sheets.insertNewByName(name, sheets.Count)

    def put(self, document, place, typed):
        """A formula over several cells is an array formula."""
        cells = self._cells(document, place)
        if isinstance(typed, list):
            cells.setDataArray(tuple(map(tuple, typed)))
        elif ":" in place:
            cells.setArrayFormula(typed)
        else:
            cells.Formula = str(typed)
        self.settle()

    def get(self, document, place):
        """A value or rows of them. An error is its name."""
        cells = self._cells(document, place)
        cells.getDataArray()
        self.settle()
        rows = [
            [cells.getCellByPosition(c, r).String if v is None else v for c, v in enumerate(row)]
            for r, row in enumerate(cells.getDataArray())
        ]
        return rows if ":" in place else rows[0][0]

    def formula(self, document, place):
        return self._cells(document, place).Formula

    def shown(self, document, place):
        return self._cells(document, place).String

    def recalculate(self, document):
        self.documents[document].calculateAll()
        self.settle()

    def is_modified(self, document):
        return self.documents[document].isModified()

    def macro(self, name, *arguments):
        scripts = self._service(self.context, "script.provider.MasterScriptProviderFactory")
        url = f"vnd.sun.star.script:Standard.{name}?language=Basic&location=application"
        return scripts.createScriptProvider("").getScript(url).invoke(arguments, (), ())

    def press(self, document, key):
        """The words that the button ends with."""
        self.documents[document].CurrentController.Frame.activate()
        return self.macro("xlvpa.XlvpaPress", key, "")[2][-1]

    def click(self, document, title):
        """Dispatch the command of the toolbar button that has this title, as a click does."""
        provider = self._service(self.context, "configuration.ConfigurationProvider")
        path = PropertyValue(
            "nodepath", 0, "/org.openoffice.Office.Addons/AddonUI/OfficeToolBar", 0
        )
        bars = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationAccess", (path,)
        )
        bar = bars.getByName("xlvpa")
        (url,) = (bar[name].URL for name in bar.ElementNames if bar[name].Title == title)
        frame = self.documents[document].CurrentController.Frame
        frame.activate()
        self._service(self.context, "frame.DispatchHelper").executeDispatch(frame, url, "", 0, ())
        self.settle()

    def carry_out(self, document, scripts, plans):
        """Hand plans straight to the installed writer."""
        sys.path.insert(0, scripts)
        uno.getComponentContext = lambda: self.context
        importlib.import_module("xlvpa_bridge.writing").carry_out(self.documents[document], plans)

    def selection(self, document):
        return self.documents[document].CurrentSelection.AbsoluteName

    def charts(self, document, sheet):
        return [shape.Name for shape in self.documents[document].Sheets[sheet].DrawPage]

    def quit(self):
        self.close_all()
        self.desktop.terminate()


if __name__ == "__main__":
    driver = Driver(sys.argv[1])
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        try:
            answer = {"result": getattr(driver, name)(*arguments)}
        except Exception as error:
            answer = {"error": repr(error)}
        print(json.dumps(answer), flush=True)
