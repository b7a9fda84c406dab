"""Run by the Python that has UNO. A line in names a method of `Driver`; a line out answers."""

import importlib
import json
import sys
import time

import uno
from com.sun.star.awt.PosSize import POSSIZE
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

    def newest(self):
        """The workbook that a button has just opened."""
        (opened,) = (one for one in self.desktop.Components if one not in self.documents)
        self.documents.append(opened)
        return len(self.documents) - 1

    def save_as(self, document, path):
        kind = PropertyValue("FilterName", 0, _FILTERS["xlsx"], 0)
        self.documents[document].storeAsURL(uno.systemPathToFileUrl(path), (kind,))

    def tabs(self, document):
        return [sheet.Name for sheet in self.documents[document].Sheets if sheet.IsVisible]

    def select(self, document, place):
        self.documents[document].CurrentController.select(self._cells(document, place))
        self.settle()

    def is_in_view(self, document):
        """Whether the selected cell is on the screen."""
        cell = self.documents[document].CurrentSelection.RangeAddress
        return any(
            seen.StartColumn <= cell.StartColumn <= seen.EndColumn
            and seen.StartRow <= cell.StartRow <= seen.EndRow
            for seen in (pane.VisibleRange for pane in self.documents[document].CurrentController)
        )

    def quieten(self):
        """No tip of the day, and no notice of a first run."""
        provider = self._service(self.context, "configuration.ConfigurationProvider")
        for path, name, value in (
            ("Office.Common/Misc", "ShowTipOfTheDay", False),
            ("Setup/Product", "ooSetupLastVersion", "99.0"),
        ):
            node = PropertyValue("nodepath", 0, f"/org.openoffice.{path}", 0)
            settings = provider.createInstanceWithArguments(
                "com.sun.star.configuration.ConfigurationUpdateAccess", (node,)
            )
            settings.setPropertyValue(name, value)
            settings.commitChanges()

    def fill_screen(self, document, width, height, zoom=100):
        """With only our toolbar, for a picture."""
        view = self.documents[document].CurrentController
        view.Frame.ContainerWindow.setPosSize(0, 0, width, height, POSSIZE)
        view.Frame.ContainerWindow.toFront()
        for bar in ("standardbar", "formatobjectbar"):
            view.Frame.LayoutManager.hideElement(f"private:resource/toolbar/{bar}")
        view.Sidebar.setVisible(False)
        view.ZoomValue = zoom
        self.settle()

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
