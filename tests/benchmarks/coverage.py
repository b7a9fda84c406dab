"""Bias of last-year biomass and real coverage of the 90% interval, in a seeded simulation."""

import sys
from contextlib import suppress

import numpy as np

from tests.stocks import simulate
from xlvpa.core.errors import EstimationError
from xlvpa.core.settings import Settings
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit

METHODS = ("parametric", "residual", "macro")
REPLICATES = 200
DESIGNS = (
    ("5 ages, 10 years, 1 index", {"ages": 5, "years": 10, "indices": 1}, "ratio"),
    ("5 ages, 10 years, 3 indices", {"ages": 5, "years": 10, "indices": 3}, "selectivity_update"),
    ("5 ages, 10 years, 4 indices", {"ages": 5, "years": 10, "indices": 4}, "all"),
    ("7 ages, 30 years, 6 indices", {"ages": 7, "years": 30, "indices": 6}, "all"),
)


def trial(seed, shape, rule):
    stock, N, _ = simulate(np.random.default_rng(seed), noise=0.2, **shape)
    truth, fitted = N[:, -1] @ stock.weight[:, -1], fit(stock, Settings(last_year=rule))
    covered = []
    for method in METHODS:
        result = bootstrap(fitted, REPLICATES, seed=seed, method=method)
        spread = result.spread(result.biomass[:, -1])
        covered.append(spread.lower <= truth <= spread.upper)
    return fitted.biomass[-1] / truth - 1, *covered


def main(stocks=500):
    print("| Stock | `last_year` | Fitted | Median bias | Mean bias |", " | ".join(METHODS), "|")
    for name, shape, rule in DESIGNS:
        rows = []
        for seed in range(stocks):
            with suppress(EstimationError):
                rows.append(trial(seed, shape, rule))
        error, *covered = np.transpose(rows)
        cells = [name, f"`{rule}`", len(rows), f"{np.median(error):+.1%}", f"{error.mean():+.1%}"]
        cells += [f"{column.mean():.1%}" for column in covered]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
