"""The search for a ridge, and a whole assessment with it: python -m tests.benchmarks.ridge

The stock is S2, with all F, 5 peels, 1,000 replicates and MSY by simulation. XLVPA_BASELINE names
a checkout of commit 13c22d8. Targets: the search 4 times as fast, with the same answer; and
`assess`, workbook and report, in 0.4 of the time of that version's `report`.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

from tests.benchmarks.command import REPEATS, measure
from tests.published import FRASYR, frasyr_run
from xlvpa.core.setting_keys import flat_keys

STOCK = str(FRASYR / "S2")
KEYS = frasyr_run("S2", "12_allF_pope_ls")["settings"] | {"ridge": "auto", "peels": 5}
#: Runs in either version.
SEARCH = """
import json, sys, time, xlvpa
stock, settings = xlvpa.read(sys.argv[1], **json.loads(sys.argv[2]))
began = time.process_time()
fit = xlvpa.fit(stock, settings)
print(json.dumps([time.process_time() - began, fit.settings.ridge, fit.ssb[-1]]))
"""


def search(repeats):
    command = [sys.executable, "-c", SEARCH, STOCK, json.dumps(KEYS)]
    return min(json.loads(subprocess.check_output(command)) for _ in range(repeats))


def whole(command, folder, repeats):
    keys = flat_keys(KEYS) | {"replicates": 1000, "seed": 1, "project.msy_method": "stochastic"}
    report = Path(folder, "report.html")
    outputs = [Path(folder, "result.xlsx"), "--report", report] if command == "assess" else [report]
    arguments = ["-m", "xlvpa", command, STOCK, "-o", *outputs]
    arguments += [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]
    # The first run leaves the bytecode that an installed package has.
    environment = os.environ | {"PYTHONPYCACHEPREFIX": folder, "PYTHONDONTWRITEBYTECODE": ""}
    return min([measure(arguments, environment)[:2] for _ in range(1 + repeats)][1:])


def timed(command, repeats):
    seconds, ridge, ssb = search(repeats)
    print(f"  the search: {seconds:.2f} s CPU; ridge {ridge:g}, last spawning biomass {ssb:.8g}")
    with tempfile.TemporaryDirectory() as folder:
        clock, cpu = whole(command, folder, repeats)
    print(f"  {command}: {clock:.2f} s, {cpu:.2f} s CPU")
    return seconds, clock


def main(repeats=REPEATS):
    print(f"This version, best of {repeats}")
    seconds, clock = timed("assess", int(repeats))
    if checkout := os.environ.get("XLVPA_BASELINE"):
        print("13c22d8")
        with chdir(checkout):
            before, its_clock = timed("report", int(repeats))
        print(f"The search is {before / seconds:.1f} times as fast.")
        print(f"assess takes {clock / its_clock:.2f} of the time.")


if __name__ == "__main__":
    main(*sys.argv[1:])
