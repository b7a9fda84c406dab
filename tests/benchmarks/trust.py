"""How often a fit is wrong without a warning, and how often an interval holds the truth.

python -m tests.benchmarks.trust [warnings | intervals | methods] [FIRST_SEED] [SHARE_OF_STOCKS]

It prints the tables of docs/reliability.md. The warnings were tuned on seeds below 10,000.
"""

import sys
from contextlib import suppress

import numpy as np

from tests.realistic_stocks import TIDY, realistic
from tests.stocks import simulate
from xlvpa.core.errors import XlvpaError
from xlvpa.core.settings import Settings
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.validation import check

REPLICATES = 200
GROSS, SOUND = 3.0, 1.5
UPDATE, ALL = {"last_year": "selectivity_update"}, {"last_year": "all"}
#: The settings, and the number of stocks. Gross errors are rare, so it takes many to count them.
RULES = (
    ({"last_year": "mean"}, 4000),
    ({"last_year": "effort"}, 500),
    ({"last_year": "ratio"}, 500),
    (UPDATE, 500),
    ({"last_year": "fixed_selectivity"}, 500),
    (ALL, 200),
    (ALL | {"ridge": 0.1}, 200),
)
EXACT, NOISY = TIDY | {"catch_cv": 0}, TIDY | {"catch_cv": 0.2}
SMALL = {"ages": 6, "years": 20}
#: What the stocks are like, the changes to their design, the settings, and whether `catch_cv` is
#: given its true value.
INTERVALS = (
    ("Catch CV 0.2", NOISY, UPDATE, False),
    ("Catch CV 0.2", NOISY, UPDATE, True),
    ("Every fault", {}, UPDATE, True),
    ("Every fault", {}, {"last_year": "ratio"}, True),
    *(
        (f"Exact catch, {words}", EXACT | SMALL | {"indices": kind}, ALL | {"ridge": ridge}, False)
        for kind, words in (("survey", "5 indices by age"), ("national", "3 indices"))
        for ridge in (0.1, 0.5)
    ),
    ("Catch CV 0.2, 5 indices by age", NOISY | SMALL | {"indices": "survey"}, ALL, True),
    ("Catch CV 0.2", NOISY | SMALL, {"last_year": "mean"}, True),
)
METHODS = ("parametric", "residual", "macro")
SHAPES = (
    ("5 ages, 10 years, 1 index", {"ages": 5, "years": 10, "indices": 1}, "ratio"),
    ("5 ages, 10 years, 3 indices", {"ages": 5, "years": 10, "indices": 3}, "selectivity_update"),
    ("5 ages, 10 years, 4 indices", {"ages": 5, "years": 10, "indices": 4}, "all"),
    ("7 ages, 30 years, 6 indices", {"ages": 7, "years": 30, "indices": 6}, "all"),
)


def line(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def head(*cells, words=1):
    line(*cells)
    print("|" + "---|" * words + "---:|" * (len(cells) - words))


def typed(keys):
    return ", ".join(
        f"`{value}`" if key == "last_year" else f"`{key} = {value}`" for key, value in keys.items()
    )


def trials(trial, seeds, *arguments):
    """What the trial gives, as a column for each of its values. Refused stocks are left out."""
    rows = []
    for seed in seeds:
        with suppress(XlvpaError):
            rows.append(trial(seed, *arguments))
    return np.array(rows, dtype=float).T


def judged(seed, keys):
    """The last year's biomass over the truth, and whether the estimate was warned of.

    Remarks on the data, such as a zero catch, are known before fitting and do not count.
    """
    true, settings = realistic(seed), Settings(**keys)
    fitted = fit(true.stock, settings)
    doubts = set(fitted.warnings) - set(check(true.stock, settings))
    return fitted.biomass[-1] / true.biomass[-1], bool(doubts)


def covered(seed, changes, keys, cv_known):
    true = realistic(seed, **changes)
    fitted = fit(true.stock, Settings(**keys, catch_cv=true.design.catch_cv if cv_known else None))
    result = bootstrap(fitted, REPLICATES, seed=seed)
    spread = result.spread(result.ssb)
    holds = (spread.lower <= true.ssb) & (true.ssb <= spread.upper)
    own = spread.lower[-1] <= fitted.ssb[-1] <= spread.upper[-1]
    width = spread.upper[-1] / spread.lower[-1]
    return fitted.ssb[-1] / true.ssb[-1] - 1, width, holds[-1], holds[-6], own


def covered_by_each_method(seed, shape, rule):
    stock, N, _ = simulate(np.random.default_rng(seed), noise=0.2, **shape)
    truth, fitted = N[:, -1] @ stock.weight[:, -1], fit(stock, Settings(last_year=rule))
    results = [bootstrap(fitted, REPLICATES, seed=seed, method=method) for method in METHODS]
    spreads = [result.spread(result.biomass[:, -1]) for result in results]
    return fitted.biomass[-1] / truth - 1, *(x.lower <= truth <= x.upper for x in spreads)


def warnings_table(first, share):
    gross = ("Too high: warned", "Too low: warned", "Gross, warned", "Gross, unwarned")
    head("`last_year`", "Stocks", "Refused", *gross, "Sound", "Sound but warned")
    for keys, count in RULES:
        count = round(count * share)
        ratio, warned = trials(judged, range(first, first + count), keys)
        high, low, warned = ratio > GROSS, ratio < 1 / GROSS, warned > 0
        sound = np.abs(np.log(ratio)) < np.log(SOUND)
        caught = [f"{warned[side].sum()} of {side.sum()}" for side in (high, low)]
        counts = [((high | low) & warned).sum(), ((high | low) & ~warned).sum(), sound.sum()]
        refused, *shares = (f"{n / count:.1%}" for n in (count - len(ratio), *counts))
        line(typed(keys), count, refused, *caught, *shares, f"{warned[sound].mean():.1%}")


def intervals_table(first, share):
    columns = ("Fitted", "Median bias", "Upper / lower", "Last year", "5 years earlier")
    head("Stocks", "`last_year`", "`catch_cv`", *columns, "Holds its estimate", words=3)
    seeds = range(first, first + round(150 * share))
    for name, changes, keys, cv_known in INTERVALS:
        bias, width, *held = trials(covered, seeds, changes, keys, cv_known)
        figures = (len(bias), f"{np.median(bias):+.0%}", f"{np.median(width):.2f}")
        shares = (f"{column.mean():.0%}" for column in held)
        line(name, typed(keys), "given" if cv_known else "none", *figures, *shares)


def methods_table(first, share):
    names = (f"`{method}`" for method in METHODS)
    head("Stock", "`last_year`", "Fitted", "Median bias", "Mean bias", *names, words=2)
    # Nothing was tuned on these stocks, so they need no seeds of their own.
    for name, shape, rule in SHAPES:
        error, *held = trials(covered_by_each_method, range(round(500 * share)), shape, rule)
        figures = (len(error), f"{np.median(error):+.1%}", f"{error.mean():+.1%}")
        line(name, f"`{rule}`", *figures, *(f"{column.mean():.1%}" for column in held))


TABLES = {"warnings": warnings_table, "intervals": intervals_table, "methods": methods_table}


def main(table=None, first=10_000, share=1):
    for name in [table] if table else TABLES:
        TABLES[name](int(first), float(share))
        print()


if __name__ == "__main__":
    main(*sys.argv[1:])
