"""Just enough of pywin32 for xlwings' real Windows code to run on any system."""

import atexit
import ctypes
import importlib
import sys
from contextlib import contextmanager
from datetime import datetime
from types import ModuleType
from unittest import mock

RANGE_IID = "{00020846-0000-0000-C000-000000000046}"
MISSING = -2147352572
ERROR_BASE = -2146828288
_MODULES = (
    *("pythoncom", "pywintypes", "win32api", "win32con", "win32event", "win32gui"),
    *("win32process", "win32timezone", "win32com", "win32com.client", "win32com.server"),
    *("win32com.server.dispatcher", "win32com.server.policy", "win32com.server.util"),
)
_BOUND_TO_XLWINGS = ("xlwings", "xlvpa.addin.udfs", "xlvpa.addin.excel.entry")


class ComError(Exception):
    hresult = -2147352567


class Dispatch:
    """The base of anything that stands for a COM object."""


class _Anything(ModuleType):
    def __getattr__(self, name):
        if name.startswith("__"):
            raise AttributeError(name)
        setattr(self, name, mock.MagicMock(name=name))
        return getattr(self, name)


def _stand_ins():
    modules = {name: _Anything(name) for name in _MODULES}
    for name, module in modules.items():
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(modules[parent], child, module)
    vars(modules["pythoncom"]).update(__file__="pythoncom.dll", com_error=ComError)
    vars(modules["pywintypes"]).update(com_error=ComError, TimeType=datetime, IID=str)
    vars(modules["win32con"]).update(MB_OK=0, MB_YESNO=4, MB_ICONINFORMATION=64, MB_ICONWARNING=48)
    client = modules["win32com.client"]
    client.CDispatch, client.Dispatch = Dispatch, lambda thing, **_: thing
    client.CoClassBaseClass = type("CoClassBaseClass", (), {})
    client.DispatchBaseClass = type("DispatchBaseClass", (), {})
    modules["win32com.server.util"].unwrap = mock.Mock(side_effect=ValueError)
    return modules


def _take_out(prefixes):
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(prefixes)}


@contextmanager
def windows_xlwings():
    """A fresh xlwings with its Windows engine. All is put back afterwards."""
    before = _take_out((*_BOUND_TO_XLWINGS, *_MODULES))
    try:
        xw = importlib.import_module("xlwings")
        sys.modules.update(_stand_ins())
        libraries = {name: mock.MagicMock() for name in ("windll", "oledll", "PyDLL")}
        with mock.patch.multiple(ctypes, create=True, **libraries):
            windows = importlib.import_module("xlwings._xlwindows")
        atexit.unregister(windows.cleanup)
        udfs = importlib.import_module("xlwings.udfs")
        server = importlib.import_module("xlwings.com_server")
        xw.engines.add(xw.Engine(impl=windows.engine))
        xw.engines.active = xw.engines["excel"]
        xw.func, xw.sub, xw.arg, xw.ret = udfs.xlfunc, udfs.xlsub, udfs.xlarg, udfs.xlret
        yield xw
        server.loop.close()
    finally:
        _take_out((*_BOUND_TO_XLWINGS, *_MODULES))
        sys.modules.update(before)
