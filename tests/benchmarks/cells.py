"""`=VPA_N()` on takabe, through xlwings' server code, beside refitting for every cell.

Targets: a cached call under 2 ms, and the first fit under 50 ms. Python is already running, and
the time that Excel and COM take is not included.
"""

import sys
import time
from statistics import median

from tests.addin.pywin32_stand_ins import MISSING, windows_xlwings
from xlvpa.addin.excel import wire
from xlvpa.addin.functions import cache
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.examples import takabe


def milliseconds(work, repeats):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - started))
    return median(times)


def main():
    grids = [page.grid() for page in takabe.pages()]
    names, tables = [grid.name for grid in grids], [grid.rows for grid in grids]
    catch = takabe.stock().catch.tolist()
    with windows_xlwings():
        server = sys.modules["xlwings.com_server"].XLPython()

        def call(*given, sheets=None):
            values = [*given, *[MISSING] * (len(FUNCTIONS["VPA_N"].arguments) - len(given))]
            context = "en", "takabe.xlsx", [None] * len(values), names, sheets
            return server.CallUDF(wire.UDF_MODULE, "VPA_N", (*values, context))

        def cell():
            assert call().startswith(wire.WANTS_SHEETS)
            assert len(call(sheets=tables)) == 5

        def cell_that_refits():
            cache.forget()
            cell()

        __import__(wire.UDF_MODULE)
        for label, work, repeats in (
            ("first fit of the process", cell, 1),
            ("fit after an edit (no cache)", cell_that_refits, 30),
            ("cached call, workbook form", cell, 500),
            ("cached call, range form", lambda: call(catch, 0.3), 500),
        ):
            print(f"{label:30}{milliseconds(work, repeats):7.2f} ms")


if __name__ == "__main__":
    main()
