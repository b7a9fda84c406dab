"""How often XSA's 90% interval of the last spawning biomass holds a simulated truth."""

import numpy as np

from tests.realistic_stocks import realistic
from xlvpa import Settings, bootstrap, fit
from xlvpa.core.errors import XlvpaError

STOCKS, REPLICATES = 60, 100
DESIGN = {"ages": 9, "years": 25, "indices": "survey", "zeros": False, "plus_change": False}


def main():
    for shrinkage, catch_cv in ((0.5, 0), (1.5, 0), (1.5, 0.2)):
        xsa = {"f_shrink_se": shrinkage, "f_shrink_ages": 3, "plateau_age": 5}
        settings, sides = Settings(last_year="xsa", xsa=xsa, catch_cv=catch_cv), []
        for seed in range(STOCKS):
            true = realistic(seed, **DESIGN, catch_cv=catch_cv)
            try:
                found = bootstrap(fit(true.stock, settings), REPLICATES, seed=seed)
            except XlvpaError:
                continue
            spread = found.spread(found.ssb[:, -1])
            sides.append([true.ssb[-1] < spread.lower, true.ssb[-1] > spread.upper])
        below, above = np.sum(sides, axis=0)
        print(
            f"f_shrink_se {shrinkage}, catch_cv {catch_cv}: {len(sides) - below - above} of "
            f"{len(sides)} held; the truth was below in {below} and above in {above}"
        )


if __name__ == "__main__":
    main()
