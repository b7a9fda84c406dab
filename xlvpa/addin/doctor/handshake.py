"""Does what the add-in's VBA does for =VPA_N(...), and prints the seconds that two calls take."""

import ctypes
import locale
import math
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from time import perf_counter
from typing import Any

from xlvpa.addin.excel import install, vba, wire
from xlvpa.addin.excel.passed_book import PassedBook
from xlvpa.addin.functions.catalogue import FUNCTIONS, evaluate
from xlvpa.addin.functions.declaration import Given

_CATCH = [[300.0, 320, 280, 310], [200.0, 190, 210, 180], [90.0, 100, 95, 105], [40.0, 45, 50, 48]]
_M = 0.3


class _Variant(ctypes.Structure):
    _fields_ = (("kind", ctypes.c_ushort * 4), ("pointer", ctypes.c_void_p * 2))


def activate(dll: Path | str, command: str) -> Any:
    """The COM server that a command line starts, or is running already. Raises OSError."""
    result = _Variant()
    library = getattr(ctypes, "WinDLL")(str(dll))  # noqa: B009 (it exists only on Windows)
    if library.XLPyDLLActivateAuto(ctypes.byref(result), command.encode(locale.getencoding()), 1):
        raise OSError(" ".join(ctypes.wstring_at(result.pointer[0]).split()))
    com = import_module("pythoncom")
    server = com.ObjectFromAddress(result.pointer[0], com.IID_IDispatch)
    return import_module("win32com.client.dynamic").DumbDispatch(server)


def as_variant(value: Any) -> Any:
    """A list becomes an array of one dimension, even if it holds lists of one length."""
    com, variant = import_module("pythoncom"), import_module("win32com.client").VARIANT
    if not isinstance(value, list):
        return variant(com.VT_EMPTY, None) if value is None else value
    return variant(com.VT_ARRAY | com.VT_VARIANT, list(map(as_variant, value)))


def _seconds_for_a_call(python: str, wanted: Any) -> float:
    name = f"xlwings{8 * ctypes.sizeof(ctypes.c_void_p)}-{version('xlwings')}.dll"
    beside, above = (folder / name for folder in Path(python).parents[:2])
    count = len(FUNCTIONS["VPA_N"].arguments)
    context = ["en", "", [None] * count, ["Sheet1"], None]
    values = as_variant([_CATCH, _M, *[None] * (count - 2), context])
    start = perf_counter()
    server = activate(beside if beside.exists() else above, vba.server_command(python))
    answer = server.CallUDF(wire.UDF_MODULE, "VPA_N", values)
    if isinstance(answer, str) or not math.isclose(answer[0][0], wanted[0][0]):
        raise OSError(f"VPA_N gave {answer}")
    return perf_counter() - start


if __name__ == "__main__":
    import_module("pythoncom").CoInitialize()
    direct = evaluate("VPA_N", [Given(_CATCH), Given([[_M]])], PassedBook([], None))
    try:
        print(*(_seconds_for_a_call(install.python_path(), direct) for _ in range(2)))
    except OSError as error:
        sys.exit(str(error))
