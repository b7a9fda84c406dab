"""`xlvpa convert` on takabe-sized macro workbooks with old results. Target: 100 in 20 s."""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.convert.layouts import save, sheet
from tests.convert.old_macro import inputs, results, takabe_model

# A process inherits its parent's peak memory, so the command is started from a small one.
METER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def measure(original, count, jobs):
    """Seconds by the clock, seconds of processor time, and the peak MB of any one process."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "old")
        folder.mkdir()
        for number in range(count):
            shutil.copy(original, folder / f"{number}.xlsm")
        command = ["convert", folder, "-o", Path(scratch, "new"), "--jobs", str(jobs)]
        program = [sys.executable, "-c", METER, sys.executable, "-m", "xlvpa", *command]
        started = time.perf_counter()
        processor, peak = map(float, subprocess.check_output(program).split())
        seconds = time.perf_counter() - started
        assert len(list(Path(scratch, "new").glob("*.xlsx"))) == count + 1
    return seconds, processor, peak / (1024 if sys.platform == "linux" else 2**20)


def main():
    model = takabe_model()
    with tempfile.TemporaryDirectory() as scratch:
        old = sheet("VPA", **results(model, slip=True))
        original = save(Path(scratch, "takabe.xlsm"), *inputs(model), old)
        # The baseline is the same batch in one process.
        for count, jobs in ((100, 1), (100, 2), (10, 2), (400, 2)):
            seconds, processor, megabytes = measure(original, count, jobs)
            print(
                f"{count} workbooks, {jobs} at once: {seconds:.1f} s "
                f"({processor:.1f} s of processor time), peak {megabytes:.0f} MB in a process"
            )


if __name__ == "__main__":
    main()
