"""Reports of stocks that differ in what their data allow."""

from functools import cache
from pathlib import Path

import numpy as np

from tests.stocks import MACRO, simulate, takabe
from xlvpa.analyses.advice.releases import RELEASE
from xlvpa.analyses.pages import input_page
from xlvpa.assessment.checking import checked_job
from xlvpa.assessment.findings import find
from xlvpa.assessment.opening import open_job
from xlvpa.core.settings import Settings
from xlvpa.core.text import speaking
from xlvpa.report.document import render
from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.inputs.job import Job, completed
from xlvpa.workbook.inputs.pages import input_pages

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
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


def whole():
    """The findings of a stock with a name, units, releases and advice."""
    job = open_job(WORKBOOKS / "recruitment.xlsx")
    years = job.stock.years.tolist()
    released = {"year": years, "released": [5e4] * len(years), "share": [0.1] * len(years)}
    pages = [*input_pages(job.stock, job.settings), input_page(RELEASE, released)]
    stated = {
        "name": "マアジ模擬系群",
        "catch_unit": "thousands",
        "weight_unit": "kg",
        "replicates": 50,
    }
    return find(checked_job(Book.of([page.grid() for page in pages]), stated))


TUNED = {"last_year": "ratio", "replicates": 30, "seed": 1}
CASES = {
    "takabe": (named, MACRO | {"seed": 1, "replicates": 30}),
    "large": (large, TUNED | {"peels": 2}),
    "changing": (changing, TUNED),
    "short": (short, {"last_year": "fixed_selectivity", "selectivity": [1, 1, 1], "seed": 1}),
    "no maturity": (lambda: plain().replace(maturity=None), TUNED),
    "untuned": (plain, {"seed": 1}),
    "catch alone": (lambda: plain().replace(weight=None, maturity=None, indices=[]), {"seed": 1}),
}


@cache
def findings(case):
    if case == "whole":
        return whole()
    make, keys = CASES[case]
    return find(completed(Job(make(), Settings(**keys))))


@cache
def report(case, language="en"):
    with speaking(language):
        return render(findings(case), title=HOSTILE if case == "takabe" else case)
