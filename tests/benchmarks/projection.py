"""Time projections and MSY by simulation: python -m tests.benchmarks.projection

Targets: 10,000 runs of 30 years under the control rule in 1 s, against one run at a time; and MSY
4 times as fast as version 0.1, if XLVPA_BASELINE names a checkout of commit 13c22d8.
"""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path
from timeit import repeat

import numpy as np

from tests.published import FRASYR
from tests.stocks import simulate
from xlvpa.core.settings import Settings
from xlvpa.examples import recruitment as example
from xlvpa.methods.advice.catch_advice import advise
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

PLAN = Plan(runs=10_000, years=30)
SCALAR_RUNS = 200
#: Runs in either version. The recruits of the 8-age stock spawn in their own year.
MSY_PROGRAM = """
import json, sys, time, timeit, warnings
import numpy as np
import xlvpa
from xlvpa import toolbox

warnings.simplefilter("ignore")
stock, model = sys.argv[1:]
if stock == "8 ages":
    age, S = np.arange(8), np.linspace(100, 1000, 30)
    ages = toolbox.make_schedule(
        np.minimum(0.1 + 0.1 * age, 0.4), 0.25, (1 - np.exp(-0.4 * (age + 1))) ** 3,
        maturity=np.minimum(0.1 + 0.2 * age, 1), plus_group=True,
    )
    pairs = toolbox.make_pairs(S, 3 * S / (1 + S / 300) * np.exp(0.5 * np.sin(2.4 * np.arange(30))))
else:
    fit = xlvpa.fit(*xlvpa.read(stock, last_year="mean"))
    ages, pairs = toolbox.schedule_of(fit), toolbox.pairs_of(fit)
curve = toolbox.fit_recruitment(pairs, model)
found = toolbox.msy(ages, curve)
def job():
    global found
    found = toolbox.msy(ages, curve, method="stochastic")
seconds = min(timeit.repeat(job, timer=time.process_time, number=1, repeat=2))
print(json.dumps([seconds, found.Fmsy, found.MSY, found.SSBmsy, found.limit, found.ban]))
"""


def one_run(advice, run):
    """Spawning biomass and catch of the last year, in plain Python. Pope, with a lag of 1."""
    future, levels = advice.future, advice.levels
    ages, curve = future.schedules[0], future.recruitment.curve
    columns = [getattr(ages, name).tolist() for name in ("selectivity", "M", "weight", "maturity")]
    N, ssb = future.start.N[run].tolist(), float(future.start.past_ssb[run, 0])
    for year, shock in enumerate(future.shocks[:, run].tolist()):
        N[0] = curve.alpha * min(ssb, curve.beta) * shock
        fish = list(zip(N, *columns, strict=True))
        ssb = sum(n * w * m for n, _, _, w, m in fish)
        cut = min(max((ssb - levels.ban) / (levels.limit - levels.ban), 0), 1)
        F = 0.8 * levels.Fmsy * cut if year else future.interim_F[run]
        catch = sum(n * w * math.exp(-M / 2) * -math.expm1(-s * F) for n, s, M, w, _ in fish)
        left = [n * math.exp(-s * F - M) for n, s, M, _, _ in fish]
        N = [0, *left[:-2], left[-2] + left[-1]]
    return ssb, catch


def measure(title, vpa, replicates=None):
    def whole():
        advice = advise(vpa, replicates, PLAN, seed=1)
        advice.band(advice.runs.ssb), advice.band(advice.runs.catch), advice.choices()
        return advice

    advice = whole()
    print(f"{title}: {min(repeat(whole, timer=time.process_time, number=1, repeat=5)):.3f} s CPU")
    return advice


def timed_msy(stock, model, checkout=None):
    command = [sys.executable, "-c", MSY_PROGRAM, stock, model]
    return json.loads(subprocess.check_output(command, cwd=checkout))


def compare_msy():
    models = ("hockey_stick", "beverton_holt", "ricker")
    for stock, model in [(str(FRASYR / "S2"), models[0]), *(("8 ages", one) for one in models)]:
        seconds, *ours = timed_msy(stock, model)
        print(f"MSY by simulation, {Path(stock).name}, {model}: {seconds:.2f} s CPU")
        if checkout := os.environ.get("XLVPA_BASELINE"):
            before, *theirs = timed_msy(stock, model, checkout)
            gap = np.abs(np.divide(ours, theirs) - 1).max()
            print(f"  13c22d8: {before:.2f} s, {before / seconds:.1f} times as long; gap {gap:.0e}")


def main():
    compare_msy()
    print("Each time includes the curve, MSY, Kobe status, intervals and 7 scenarios.")
    vpa = fit(example.stock(), example.SETTINGS)
    advice = measure("6 ages, Pope, from 1,000 replicates", vpa, bootstrap(vpa, 1000, seed=1))
    stock, _, _ = simulate(np.random.default_rng(1), 15, 50, "baranov")
    settings = Settings(catch_equation="baranov", last_year="selectivity_update")
    measure("15 ages, Baranov, from the fit", fit(stock, settings))

    began = time.process_time()
    scalar = [one_run(advice, run) for run in range(SCALAR_RUNS)]
    seconds = (time.process_time() - began) * PLAN.runs / SCALAR_RUNS
    ours = np.column_stack([advice.runs.ssb[:, -1], advice.runs.catch[:, -1]])
    np.testing.assert_allclose(scalar, ours[:SCALAR_RUNS], rtol=1e-9)
    print(f"Baseline, 6 ages, the runs alone in plain Python (scaled from 200): {seconds:.1f} s")


if __name__ == "__main__":
    main()
