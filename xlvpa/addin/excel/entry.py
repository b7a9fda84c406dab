"""Where Excel enters Python: to start the server of cell functions, and for a button."""

import atexit
from typing import Any

import xlwings as xw

from xlvpa.addin import actions
from xlvpa.addin.excel.host import ExcelHost
from xlvpa.text import speaking


def serve(clsid: str) -> None:
    # On leaving, xlwings would kill every Excel that shows no workbook, whoever started it.
    atexit.unregister(xw._xlwindows.cleanup)
    xw.serve(clsid)


def _press(key, language, application):  # type: ignore[no-untyped-def]
    """xlwings would take type hints for converters."""
    _run(key, language, xw.App(impl=xw._xlwindows.App(xl=application)))


press = xw.sub(xw.arg("application", "raw")(_press))


def press_on_mac(number: int, language: str) -> None:
    _run(number, language, xw.apps.active)


def _run(number: int, language: str, app: Any) -> None:
    with speaking(language):
        actions.press(actions.ACTIONS[int(number)].key, ExcelHost(app))
