"""Bootstrap speed inside the engine, beside the scalar model and frasyr's recorded times."""

import resource
import sys
import time
from statistics import median

import numpy as np

from tests.published import frasyr_run
from tests.scalar_vpa import scalar_model
from tests.stocks import MACRO, frasyr_stock, simulate, takabe
from xlvpa.core.settings import Settings
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

REPLICATES = 1000


def timed(work, repeats=5):
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return median(times), result


def report(name, fitted, baseline=None, replicates=REPLICATES, **arguments):
    """`baseline` is seconds for one replicate."""
    seconds, result = timed(lambda: bootstrap(fitted, replicates, seed=1, **arguments))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1024 if sys.platform == "linux" else 2**20
    )
    versus = f", {baseline * replicates / seconds:,.0f} times the baseline" if baseline else ""
    print(f"{name}: {seconds:.3f} s{versus}, {len(result.failures)} failed, peak {peak:.0f} MB")


def main():
    stock, settings = takabe(), Settings(**MACRO)
    seconds, fitted = timed(lambda: fit(stock, settings))
    print(f"takabe, one fit: {seconds * 1000:.1f} ms")
    drawn = bootstrap(fitted, 20, seed=1, method="macro")
    seconds, scalar = timed(
        lambda: [scalar_model(stock, settings, row).fit() for row in drawn.log_indices], 3
    )
    gap = np.abs(scalar / drawn.terminal_F[:, 0] - 1).max()
    each = seconds / len(scalar)
    print(f"takabe, scalar baseline: {each * 1000:.1f} ms a refit, F within {gap:.0e} of ours")
    report("takabe, 1,000 CPUE replicates", fitted, each, method="macro")
    noise = np.random.default_rng(1).lognormal(0, 0.1, (REPLICATES, *stock.fleet_catch.shape))
    catches = stock.fleet_catch * noise
    report("takabe, 1,000 catch and CPUE replicates", fitted, each, method="macro", catches=catches)
    report("takabe, 10,000 CPUE replicates", fitted, each, 10_000, method="macro")

    # The baselines below are frasyr 2.2.0.3's CPU seconds, recorded on another two-core machine.
    s2, keys = frasyr_stock("S2"), frasyr_run("S2", "12_allF_pope_ls")["settings"]
    report("S2, all F, Pope", fit(s2, Settings(**keys)), 0.053)
    keys |= {"last_year": "selectivity_update", "catch_equation": "baranov"}
    report("S2, selectivity update, Baranov", fit(s2, Settings(**keys)), 4.5)
    large, _, _ = simulate(np.random.default_rng(1), ages=15, years=50, noise=0.1, indices=6)
    report("15 x 50, 6 indices, all F, Pope", fit(large, Settings(last_year="all")), 0.138)


if __name__ == "__main__":
    main()
