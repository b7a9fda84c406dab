"""Time projections and MSY by simulation: python -m tests.benchmarks.projection

Targets: 10,000 runs of 30 years under the control rule in 1 s, against one run at a time. If
XLVPA_BASELINE names a checkout of version 0.1 (commit 13c22d8), the same jobs are timed there: the
advice is to take no longer by either method for MSY, and MSY by simulation a quarter as long.
The default was the equilibrium in 0.1, and is now the simulation.
"""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

from tests.published import FRASYR
from xlvpa.examples import recruitment as example
from xlvpa.methods.advice.catch_advice import advise
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

RUNS, SCALAR_RUNS = 10_000, 200
#: Both programs run in either version, and print their CPU seconds, then their answers.
ADVICE_PROGRAM = f"""
import json, sys, time, timeit
import numpy as np
import xlvpa
from tests.stocks import simulate
from xlvpa import toolbox
from xlvpa.examples import recruitment as example

stock, method = sys.argv[1:]
if stock.startswith("6"):
    fit = xlvpa.fit(example.stock(), example.SETTINGS)
    replicates = xlvpa.bootstrap(fit, 1000, seed=1)
else:
    settings = xlvpa.Settings(catch_equation="baranov", last_year="selectivity_update")
    fit = xlvpa.fit(simulate(np.random.default_rng(1), 15, 50, "baranov")[0], settings)
    replicates = None
plan = toolbox.Plan(runs={RUNS}, years=30, msy_method=method)
def job():
    advice = toolbox.advise(fit, replicates, plan, seed=1)
    ssb, catch = advice.band(advice.runs.ssb), advice.band(advice.runs.catch)
    return [ssb.lower[-1], catch.upper[-1], *(one.abc for one in advice.choices())]
answers = job()
seconds = min(timeit.repeat(job, timer=time.process_time, number=1, repeat=3))
print(json.dumps([seconds, *answers]))
"""
#: The recruits of the 8-age stock spawn in their own year.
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


def timed(program, arguments, checkout=None):
    command = [sys.executable, "-c", program, *arguments]
    return json.loads(subprocess.check_output(command, cwd=checkout))


def compare(title, program, *arguments):
    """Gives the seconds of version 0.1, or NaN, and ours."""
    seconds, *ours = timed(program, arguments)
    print(f"{title}: {seconds:.3f} s CPU")
    if not (checkout := os.environ.get("XLVPA_BASELINE")):
        return math.nan, seconds
    before, *theirs = timed(program, arguments, checkout)
    gap = np.abs(np.divide(ours, theirs) - 1).max()
    print(f"  13c22d8: {before:.3f} s; ours is {seconds / before:.2f} of it; gap {gap:.0e}")
    return before, seconds


def main():
    models = ("hockey_stick", "beverton_holt", "ricker")
    for stock, model in [(str(FRASYR / "S2"), models[0]), *(("8 ages", one) for one in models)]:
        compare(f"MSY by simulation, {Path(stock).name}, {model}", MSY_PROGRAM, stock, model)

    print("Each time includes the curve, MSY, Kobe status, intervals and six scenarios: over all")
    print("the years, where those of 13c22d8 stop at the goal year.")
    for stock in ("6 ages, Pope, from 1,000 replicates", "15 ages, Baranov, from the fit"):
        old_default, _ = compare(f"{stock}, equilibrium", ADVICE_PROGRAM, stock, "equilibrium")
        _, default = compare(f"{stock}, stochastic", ADVICE_PROGRAM, stock, "stochastic")
        if not math.isnan(old_default):
            print(f"  our default is {default / old_default:.2f} of the default of 13c22d8")

    vpa = fit(example.stock(), example.SETTINGS)
    advice = advise(vpa, bootstrap(vpa, 1000, seed=1), Plan(runs=RUNS, years=30), seed=1)
    began = time.process_time()
    scalar = [one_run(advice, run) for run in range(SCALAR_RUNS)]
    seconds = (time.process_time() - began) * RUNS / SCALAR_RUNS
    ours = np.column_stack([advice.runs.ssb[:, -1], advice.runs.catch[:, -1]])
    np.testing.assert_allclose(scalar, ours[:SCALAR_RUNS], rtol=1e-9)
    print(f"Baseline, 6 ages, the runs alone in plain Python (scaled from 200): {seconds:.1f} s")


if __name__ == "__main__":
    main()
