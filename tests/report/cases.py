"""Reports of stocks that differ in what their data allow."""

from functools import cache

import numpy as np

from tests.stocks import MACRO, simulate, takabe
from xlvpa.assessment.findings import find
from xlvpa.core.settings import Settings
from xlvpa.core.text import speaking
from xlvpa.report.document import render
from xlvpa.workbook.inputs.job import Job, completed

HOSTILE = '<script>alert(1)</script> $x^2$ {{ 7*7 }} "定置網" ' + "long" * 30


def plain(**sizes):
    return simulate(np.random.default_rng(4), noise=0.15, **sizes)[0]


def named():
    stock = takabe().replace(maturity=[0, 1, 1, 1, 1])
    return stock.replace(indices=[stock.indices[0].replace(name=HOSTILE)])


def large():
    stock = plain(ages=15, years=50, indices=15)
    drift = np.linspace(1, 1.2, 50)
    return stock.replace(
        catch=stock.catch * 1e5, weight=stock.weight * drift, indices=stock.indices * 2
    )


def changing():
    catch = plain().catch.copy()
    catch[-1, :4] = catch[-1, -6:] = np.nan
    catch[1, 3] = 0
    longer = [index.replace(values=[*index.values, index.values[-1]]) for index in plain().indices]
    return plain().replace(catch=catch, indices=longer)


def short():
    return plain(ages=3, years=3, indices=1)


TUNED = {"last_year": "ratio", "replicates": 30, "seed": 1}
CASES = {
    "takabe": (named, MACRO | {"seed": 1}),
    "large": (large, TUNED | {"peels": 2}),
    "changing": (changing, TUNED),
    "short": (short, {"last_year": "fixed_selectivity", "selectivity": [1, 1, 1], "seed": 1}),
    "no maturity": (lambda: plain().replace(maturity=None), TUNED),
    "untuned": (plain, {"seed": 1}),
    "catch alone": (lambda: plain().replace(weight=None, maturity=None, indices=[]), {"seed": 1}),
}


@cache
def report(case, language="en"):
    make, keys = CASES[case]
    job = completed(Job(make(), Settings(**keys)))
    with speaking(language):
        return render(find(job), title=HOSTILE if case == "takabe" else case)
