"""Where Excel enters Python: to start the server of cell functions, and for a button."""

import atexit
from importlib import import_module
from typing import Any

import xlwings as xw

from xlvpa.addin.buttons import catalogue
from xlvpa.addin.excel.host import ExcelHost, windows_engine
from xlvpa.core.text import speaking


def serve(clsid: str) -> None:
    # On leaving, xlwings would kill every Excel that shows no workbook, whoever started it.
    atexit.unregister(windows_engine().cleanup)
    import_module("xlwings.com_server").serve(clsid)


def _press(key, language, application):  # type: ignore[no-untyped-def]
    """xlwings would take type hints for converters."""
    _run(key, language, xw.App(impl=windows_engine().App(xl=application)))


press = xw.sub(xw.arg("application", "raw")(_press))


def press_on_mac(number: int, language: str) -> None:
    _run(number, language, xw.apps.active)


def _run(number: int, language: str, app: Any) -> None:
    with speaking(language):
        catalogue.press(catalogue.ACTIONS[int(number)].key, ExcelHost(app))
