"""Time and memory of writing a large sheet, beside XlsxWriter's cell-by-cell writing.

Run as `python -m tests.benchmarks.writing`. Each case runs in a process of its own.
"""

import multiprocessing
import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import xlsxwriter

from xlvpa.spreadsheet.page import Page, style_for
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook

COLUMNS = 100


def grafted(values, folder):
    page = Page("result")
    page.table(1, 1, values, style_for(values))
    write_workbook(folder / "base.xlsx", [Page("input")])
    write_workbook(folder / "result.xlsx", [page], base=folder / "base.xlsx")


def read_back(values, folder):
    assert read_book(folder / "result.xlsx").sheet("result").height == len(values)


def baseline(values, folder):
    with xlsxwriter.Workbook(folder / "baseline.xlsx", {"constant_memory": True}) as workbook:
        sheet, look = workbook.add_worksheet(), workbook.add_format({"num_format": "0.000"})
        for row, line in enumerate(values.tolist()):
            sheet.write_row(row, 0, line, look)


def measure(case, rows, folder):
    values = np.random.default_rng(1).lognormal(size=(rows, COLUMNS))
    started = time.process_time()
    case(values, folder)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return time.process_time() - started, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        for rows in (1_000, 10_000):
            for case in (grafted, baseline, read_back):
                seconds, megabytes = pool.apply(measure, (case, rows, Path(folder)))
                print(f"{rows:>6} rows, {case.__name__}: {seconds:.2f} s CPU, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
