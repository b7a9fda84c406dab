"""How often each check cautions, on sound stocks and on stocks with one fault.

python -m tests.benchmarks.checks [FIRST_SEED] [STOCKS]

It prints the tables of docs/checks.md, then what the checks cost on S2. The thresholds were set on
seeds below 10,000.
"""

import sys
import time

import numpy as np

from tests.benchmarks.trust import head, line, trials
from tests.published import frasyr_run
from tests.realistic_stocks import TIDY, realistic
from tests.stocks import frasyr_stock
from xlvpa.assessment.checks.catalogue import cautions_on, checks_of
from xlvpa.assessment.checks.check import TITLES
from xlvpa.assessment.checks.intervals import catch_error
from xlvpa.core.settings import Settings
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.inputs.job import Job

RULES = ("ratio", "selectivity_update")
ENOUGH_FOR_ALL = {"ages": 6, "indices": "survey", "gaps": 0}
#: The ridge and the intervals have tables of their own, in docs/reliability.md.
KEYS = [key for key in TITLES if key not in ("ridge_influence", "replicates", "catch_error")]


def sound(stock, seed):
    return stock


def wrong_m(stock, seed):
    return stock.replace(M=stock.M * 1.5)


def drifting_q(stock, seed):
    """The catchability of the last index grows by 10% a year over the last 8 years."""
    *others, last = stock.indices
    drift = 1.1 ** np.maximum(stock.years - (stock.years[-1] - 8), 0)
    return stock.replace(indices=[*others, last.replace(values=last.values * drift)])


def hyperstable(stock, seed):
    """Every index follows the root of abundance."""
    pairs = zip(stock.indices, realistic(seed, index_sigma=0).stock.indices, strict=True)
    indices = [index.replace(values=index.values / exact.values**0.5) for index, exact in pairs]
    return stock.replace(indices=indices)


def misreported(stock, seed):
    """Half of the catch of the last 5 years is missing."""
    return stock.replace(catch=stock.catch * np.where(stock.years > stock.years[-1] - 5, 0.5, 1))


FAULTS = {
    "Sound": sound,
    "Wrong M": wrong_m,
    "Drifting q": drifting_q,
    "Hyperstable": hyperstable,
    "Misreported": misreported,
}


def cautioned(seed, fault, rule=None):
    """How many times off spawning biomass is; then 1, 0 or, if not run, NaN for each check."""
    true = realistic(seed, **ENOUGH_FOR_ALL if rule == "all" else {})
    settings = Settings(last_year=rule or RULES[seed % 2])
    study = Study(Job(fault(true.stock, seed), settings, overrides={"replicates": 0}))
    statuses = {check.key: check.status for check in checks_of(study)}
    off = np.exp(abs(np.log(study.fit.ssb[-1] / true.ssb[-1])))
    return off, *({"caution": 1, "pass": 0}.get(statuses[key], np.nan) for key in KEYS)


def share(cautions):
    ran = cautions[np.isfinite(cautions)]
    return f"{ran.mean():.0%}" if ran.size else "not run"


def table(first, stocks):
    seeds = range(first, first + stocks)
    groups = {name: trials(cautioned, seeds, fault) for name, fault in FAULTS.items()}
    every = np.hstack(list(groups.values()))
    groups["Over 2 times off"] = every[:, every[0] > 2]
    groups["Sound, `all`"] = trials(cautioned, seeds[: stocks // 2], sound, "all")
    groups["Sound, untuned"] = trials(cautioned, seeds, sound, "mean")
    head("Check", *groups)
    line("Stocks fitted", *(group.shape[1] for group in groups.values()))
    for row, key in enumerate(KEYS, start=1):
        line(f"`{key}`", *(share(group[row]) for group in groups.values()))
    counts = [np.nansum(group[1:], axis=0) for group in groups.values()]
    for name, least in (("Any", 1), ("Two or more", 2)):
        line(name, *(f"{(count >= least).mean():.0%}" for count in counts))


def scatter_table(first, stocks):
    cvs = (0, 0.1, 0.2, 0.3)
    tidy = [[realistic(first + n, **TIDY, catch_cv=cv) for n in range(stocks)] for cv in cvs]
    settings = Settings(last_year="given", terminal_f=0.5, replicates=1)
    found = [[catch_error(Study(Job(one.stock, settings))) for one in row] for row in tidy]
    found = [[check for check in row if check.status != "not_run"] for row in found]
    head("True CV", *cvs)
    line("Median estimate", *(f"{np.median([one.value for one in row]):.2f}" for row in found))
    line("Cautioned", *(f"{np.mean([c.status == 'caution' for c in row]):.0%}" for row in found))


def cost():
    settings = Settings(**frasyr_run("S2", "12_allF_pope_ls")["settings"])
    study = Study(Job(frasyr_stock("S2"), settings))
    for name, work in (("fit and peels", lambda s: s.retrospective), ("checks", cautions_on)):
        start = time.process_time()
        work(study)
        print(f"S2, {name}: {time.process_time() - start:.2f} s of CPU")


def main(first=10_000, stocks=100):
    table(int(first), int(stocks))
    scatter_table(int(first), int(stocks))
    cost()


if __name__ == "__main__":
    main(*sys.argv[1:])
