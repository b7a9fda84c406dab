"""Time `xlvpa solve` as a whole command: python -m tests.benchmarks.solve

Targets: a one-cell VPA model in 1 s, the North Sea cod model (82 cells) in 30 s, and a normal
mixture (12 cells, an .xls that LibreOffice converts) in 5 s of CPU. The last two are read from the
folder in XLVPA_CORPUS.

One baseline is what a first attempt would do: scipy's BFGS, with ironcalc calculating the whole
workbook at every trial point. The other is version 0.1, if XLVPA_BASELINE names a checkout of
commit 13c22d8.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ironcalc
import openpyxl
from scipy.optimize import minimize

from tests.solver.books import model, models_in, vpa_cells, write


def timed_command(path, folder, checkout=None):
    command = [sys.executable, "-m", "xlvpa", "solve", path, "-o", folder / "out.xlsx", "--json"]
    wall, cpu = time.perf_counter(), sum(os.times()[2:4])
    (entry,) = json.loads(subprocess.check_output(command, cwd=checkout, stderr=subprocess.DEVNULL))
    return time.perf_counter() - wall, sum(os.times()[2:4]) - cpu, entry["objective"]


def timed_baseline(path):
    """Without the time to start Python, import scipy and write a copy."""
    wall, (stored,) = time.perf_counter(), models_in(path)
    book = ironcalc.load_from_xlsx(str(path))

    def objective(values):
        for cell, value in zip(stored.cells, values, strict=True):
            book.update_cell_with_number(0, cell.row, cell.column, value)
        book.evaluate()
        value = book.get_cell_value(0, stored.objective.row, stored.objective.column)
        return value if isinstance(value, float) else 1e30

    result = minimize(objective, [book.get_cell_value(0, c.row, c.column) for c in stored.cells])
    return time.perf_counter() - wall, result.fun


def rough_start(source, target):
    """The same workbook with each changing cell rounded to a whole number, or else 0.5."""
    book = openpyxl.load_workbook(source)
    for cell in models_in(source)[0].cells:
        place = book[cell.sheet].cell(cell.row, cell.column)
        place.value = round(place.value) or 0.5
    book.save(target)
    return target


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        sheets = {"VPA": (vpa_cells(1), model("~H3", "min", "~F25"))}
        cases = [("one-cell VPA", write(folder / "vpa.xlsx", sheets), 1, 3)]
        if corpus := os.environ.get("XLVPA_CORPUS"):
            cod = Path(corpus, "workbooks", "ices_nscod16-step4.xlsx")
            cases.append(("cod, as saved", cod, 30, 1))
            cases.append(("cod, rough start", rough_start(cod, folder / "cod.xlsx"), 30, 1))
            mixture = Path(corpus, "workbooks", "akamine_hasselblad.xls").resolve()
            cases.append(("normal mixture", mixture, 5, 1))
        else:
            print("XLVPA_CORPUS is not set, so the cod and mixture models are left out.")
        for name, path, target, repeats in cases:
            wall, cpu, objective = min(timed_command(path, folder) for _ in range(repeats))
            print(
                f"{name}: {wall:.2f} s ({cpu:.2f} s CPU, target {target} s), "
                f"objective {objective:.9g}"
            )
            if checkout := os.environ.get("XLVPA_BASELINE"):
                old = min(timed_command(path.resolve(), folder, checkout) for _ in range(repeats))
                print("  13c22d8: {:.2f} s ({:.2f} s CPU), objective {:.9g}".format(*old))
            # BFGS takes many minutes from the rough start, and cannot keep the mixture's equality.
            if name in ("one-cell VPA", "cod, as saved"):
                print("  baseline: {:.2f} s, objective {:.9g}".format(*timed_baseline(path)))


if __name__ == "__main__":
    main()
