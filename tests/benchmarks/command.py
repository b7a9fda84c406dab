"""The whole of `xlvpa run` on takabe in mode 2, from process start to the saved workbook.

Targets: 1,000 replicates in 2 s; 10,000 in under 500 MB, with time growing linearly. The baselines
are the same command with no replicates, and an interpreter that only imports numpy.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TAKABE = Path(__file__).parents[2] / "workbooks" / "takabe.xlsx"
REPEATS = 3


def measure(arguments, environment):
    """Seconds on the clock and of CPU, and peak megabytes. Needs a POSIX system."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, env=environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"{arguments} exited {process.returncode}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - started, usage.ru_utime + usage.ru_stime, megabytes


def main():
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, which a checkout may lack.
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        run = ["-m", "xlvpa", "run", TAKABE, "-o", Path(folder, "result.xlsx"), "--seed", "1"]
        cases = {"import numpy": ["-c", "import numpy"], "no replicates": run}
        for count in (1_000, 10_000, 20_000):
            cases[f"{count:,} replicates"] = [
                *run,
                "--set",
                "mode=2",
                "--set",
                f"replicates={count}",
            ]
        measure(cases["1,000 replicates"], environment)
        print(f"median of {REPEATS}{'clock s':>17}{'CPU s':>8}{'peak MB':>9}")
        for name, arguments in cases.items():
            runs = [measure(arguments, environment) for _ in range(REPEATS)]
            clock, cpu, memory = (sorted(x)[REPEATS // 2] for x in zip(*runs, strict=True))
            print(f"{name:<20}{clock:8.2f}{cpu:8.2f}{memory:9.0f}")


if __name__ == "__main__":
    main()
