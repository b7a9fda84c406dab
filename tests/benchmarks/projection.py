"""10,000 projections of 30 years under the control rule, against one run at a time. Target: 1 s."""

import math
import time
from timeit import repeat

import numpy as np

from tests.stocks import simulate
from xlvpa.core.settings import Settings
from xlvpa.examples import recruitment as example
from xlvpa.methods.advice.catch_advice import advise
from xlvpa.methods.advice.projection.plan import Plan
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

PLAN = Plan(runs=10_000, years=30)
SCALAR_RUNS = 200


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
    print(f"{title}: {min(repeat(whole, number=1, repeat=5)):.3f} s")
    return advice


def main():
    print("Each time includes the curve, MSY, Kobe status, intervals and six values of beta.")
    vpa = fit(example.stock(), example.SETTINGS)
    advice = measure("6 ages, Pope, from 1,000 replicates", vpa, bootstrap(vpa, 1000, seed=1))
    stock, _, _ = simulate(np.random.default_rng(1), 15, 50, "baranov")
    settings = Settings(catch_equation="baranov", last_year="selectivity_update")
    measure("15 ages, Baranov, from the fit", fit(stock, settings))

    began = time.perf_counter()
    scalar = [one_run(advice, run) for run in range(SCALAR_RUNS)]
    seconds = (time.perf_counter() - began) * PLAN.runs / SCALAR_RUNS
    ours = np.column_stack([advice.runs.ssb[:, -1], advice.runs.catch[:, -1]])
    np.testing.assert_allclose(scalar, ours[:SCALAR_RUNS], rtol=1e-9)
    print(f"Baseline, 6 ages, the runs alone in plain Python (scaled from 200): {seconds:.1f} s")


if __name__ == "__main__":
    main()
