"""The whole of `xlvpa assess` on S2, with its workbook and report, from process start.

The model has all F free, ridge = auto, 5 peels, 1,000 replicates and MSY by simulation. The
baseline is `xlvpa report` of 0.1 on the same, which wrote no workbook and took 7.3 s. The target is
0.4 of that. Give the folder of a checkout of 0.1 to time the baseline too.
"""

import os
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from tests.benchmarks.command import REPEATS, measure

S2 = Path(__file__).parents[1] / "data" / "frasyr" / "S2"
KEYS = (
    "last_year=all",
    "ridge=auto",
    "peels=5",
    "replicates=1000",
    "project.msy_method=stochastic",
)
INDICES = (("numbers", "0,0"), ("numbers", "1,2"), ("biomass", "3,6"), ("ssb", "0,6"))
KEYS += tuple(
    key
    for n, (measures, ages) in enumerate(INDICES, start=1)
    for key in (f"index.{n}.measures={measures}", f"index.{n}.ages={ages}")
)
RECORDED_SECONDS, TARGET = 7.3, 0.4


def timed(name, arguments, environment):
    arguments = ["-m", "xlvpa", *arguments, "--seed=1", *(f"--set={key}" for key in KEYS)]
    runs = [measure(arguments, environment) for _ in range(1 + REPEATS)][1:]
    clock, cpu, memory = (sorted(x)[REPEATS // 2] for x in zip(*runs, strict=True))
    print(f"{name:<20}{clock:8.2f}{cpu:8.2f}{memory:9.0f}")
    return clock


def main():
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        workbook, page = Path(folder, "result.xlsx"), Path(folder, "report.html")
        print(f"median of {REPEATS}{'clock s':>17}{'CPU s':>8}{'peak MB':>9}")
        seconds = timed("assess", ["assess", S2, "-o", workbook, "--report", page], environment)
        baseline = RECORDED_SECONDS
        for release in sys.argv[1:]:
            with chdir(release):
                baseline = timed("report of 0.1", ["report", S2, "-o", page], environment)
        print(f"{seconds / baseline:.2f} of the baseline; the target is {TARGET}")


if __name__ == "__main__":
    main()
