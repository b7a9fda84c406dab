"""The whole of `xlvpa report` on takabe with 1,000 replicates, from process start to the file.

Target: 5 s. The baseline is `xlvpa run` with the same replicates.
"""

import os
import tempfile
from pathlib import Path

from tests.benchmarks.command import REPEATS, TAKABE, measure


def main():
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
        print(f"median of {REPEATS}{'clock s':>17}{'CPU s':>8}{'peak MB':>9}")
        for command, output in (("run", "result.xlsx"), ("report", "report.html")):
            arguments = ["-m", "xlvpa", command, TAKABE, "-o", Path(folder, output), "--seed", "1"]
            arguments += ["--set", "replicates=1000"]
            runs = [measure(arguments, environment) for _ in range(1 + REPEATS)][1:]
            clock, cpu, memory = (sorted(x)[REPEATS // 2] for x in zip(*runs, strict=True))
            print(f"{command:<20}{clock:8.2f}{cpu:8.2f}{memory:9.0f}")


if __name__ == "__main__":
    main()
