"""Where Excel enters Python: to start the server of cell functions, and for a button."""

import atexit
from importlib import import_module
from typing import Any

import xlwings as xw

from xlvpa.addin import released
from xlvpa.addin.buttons import catalogue
from xlvpa.addin.excel.host import ExcelHost, windows_engine
from xlvpa.core.text import speaking


def serve(clsid: str) -> None:
    # On leaving, xlwings would kill every Excel that shows no workbook, whoever started it.
    atexit.unregister(windows_engine().cleanup)
    import_module("xlwings.com_server").serve(clsid)


def _press(button, language, application):  # type: ignore[no-untyped-def]
    """Gives the page for the VBA to open. xlwings would take type hints for converters."""
    app = xw.App(impl=windows_engine().App(xl=application))
    return _run(button, language, app, opens_pages=True)


press = xw.sub(xw.arg("application", "raw")(_press))


def press_on_mac(button: str | int, language: str) -> None:
    _run(button, language, xw.apps.active, opens_pages=False)


def _run(button: str | int, language: str, app: Any, *, opens_pages: bool) -> str:
    """The add-in of 0.1 gives a button's number, and later ones its key."""
    if isinstance(button, str):
        key, host = button, ExcelHost(app, opens_pages=opens_pages)
    else:
        key, host = released.BUTTONS[int(button)], released.ReleasedHost(app)
    with speaking(language):
        catalogue.press(key, host)
        if host.warnings:
            host.tell("", failed=False)
    return host.page
