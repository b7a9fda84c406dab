"""XSA of North Sea plaice 2008, from the folder that XLVPA_CORPUS names.

The baseline is FLXSA 2.6.6, which takes 0.1 to 1.8 s through R for 30 passes of the corpus's
stocks, and has no bootstrap. The aims are a converged fit in 0.1 s and 1,000 replicates in 5 s.
"""

import os
import time
from pathlib import Path

from tests.benchmarks.engine import timed
from xlvpa.assessment.opening import open_job
from xlvpa.vpa.bootstrap import bootstrap


def main():
    folder = Path(os.environ["XLVPA_CORPUS"]) / "xsa" / "plaice_north_sea_2008"
    job = open_job(folder, {"last_year": "xsa"})
    started = time.process_time()
    seconds, fit = timed(job.fit)
    used = (time.process_time() - started) / 5
    print(f"one fit, {fit.xsa.passes} passes: {seconds:.3f} s ({used:.3f} s of CPU; aim 0.1 s)")
    started = time.process_time()
    seconds, found = timed(lambda: bootstrap(fit, 1000, seed=1), 1)
    used, failed = time.process_time() - started, len(found.failures)
    print(f"1,000 replicates, {failed} failed: {seconds:.2f} s ({used:.2f} s of CPU; aim 5 s)")


if __name__ == "__main__":
    main()
