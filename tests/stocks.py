"""Stocks for the engine's tests and benchmarks, built without any file reader."""

import numpy as np

from tests.published import FRASYR, published
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock

MACRO = {"catch_equation": "baranov", "last_year": "fleet_ratio"}


def takabe():
    thesis = published("watari2006")
    area = thesis["area_2_3"]
    return Stock(
        list(area["catch"].values()),
        thesis["M"],
        first_year=area["first_year"],
        first_age=thesis["first_age"],
        weight=np.array(area["weight_g"]) / 1e6,
        indices=[Index(area["ln_cpue"]["bulk net"], logged=True, fleet=1)],
    )


def frasyr_stock(name):
    def table(file):
        return np.genfromtxt(FRASYR / name / f"{file}.csv", delimiter=",")

    catch = table("caa")
    return Stock(
        catch[1:, 1:],
        table("M")[1:, 1:],
        first_year=catch[0, 1],
        first_age=catch[1, 0],
        weight=table("waa")[1:, 1:],
        maturity=table("maa")[1:, 1:],
        indices=[Index(row) for row in table("index")[1:, 1:]],
    )


def frasyr_settings(run, first_age=0):
    """Our keys for frasyr's arguments."""
    if run["settings"] is not None:
        return Settings(**run["settings"])
    given = run["frasyr_args"]
    weights = given.get("index.w", [1] * len(given["abund"]))
    index = [
        {
            "measures": {"N": "numbers", "B": "biomass", "S": "ssb"}[kind[0]],
            "ages": None if kind[0] == "S" else [first_age + low, first_age + high],
            "timing": 0.5 if kind.endswith("m") else 0,
            "selected": kind.endswith("s"),
            "weight": weight,
        }
        for kind, low, high, weight in zip(
            given["abund"], given["min.age"], given["max.age"], weights, strict=True
        )
    ]
    rule = "selectivity_update" if given.get("sel.update") else "fixed_selectivity"
    return Settings(
        last_year="all" if given.get("term.F") == "all" else rule,
        selectivity=given.get("sel.f"),
        selectivity_scale={"max": "max", "maxage": "oldest"}[given.get("sel.def", "max")],
        objective={"ls": "log_ls", "ml": "ml"}[given.get("est.method", "ls")],
        estimate_b=given.get("b.est", False),
        ridge=given.get("lambda", 0),
        ridge_eta=given.get("eta"),
        ridge_ages=[first_age + given["eta.age"]] if "eta.age" in given else None,
        ignore_last_catch=given.get("last.catch.zero", False),
        next_recruitment=given.get("rec.new"),
        index=index,
    )


def simulate(rng, ages=6, years=15, equation="pope", alpha=1.0, plus=True, noise=0.0, indices=3):
    """A stock run forwards under one selectivity, with its true N and F."""
    selectivity = 1 / (1 + np.exp(-(np.arange(ages) - ages / 4) * rng.uniform(4, 8) / ages))
    selectivity[-1] = alpha * selectivity[-2]
    effort = rng.uniform(0.3, 0.7) * np.exp(0.3 * np.sin(np.arange(years) / 3 + rng.uniform(0, 6)))
    F = np.outer(selectivity, effort)
    M = rng.uniform(0.15, 0.45)
    N = np.empty((ages, years))
    N[0] = 1e4 * rng.lognormal(0, 0.5, years)
    N[1:, 0] = 1e4 * np.exp(-np.cumsum(F[:-1, 0] + M))
    for year in range(1, years):
        survivors = N[:, year - 1] * np.exp(-F[:, year - 1] - M)
        N[1:, year] = survivors[:-1]
        N[-1, year] += plus * survivors[-1]
    if equation == "pope":
        catch = N * np.exp(-M / 2) * (1 - np.exp(-F))
    else:
        catch = N * F / (F + M) * (1 - np.exp(-F - M))
    series = [
        Index(
            0.01 * N[group].sum(axis=0) * rng.lognormal(0, noise, years),
            ages=(group[0], group[-1]),
        )
        for group in np.array_split(np.arange(ages), indices)
    ]
    weight = (1 - np.exp(-0.4 * (np.arange(ages) + 1))) ** 3
    maturity = np.clip(np.arange(ages) / (ages / 2), 0, 1)
    stock = Stock(catch, M, first_year=2001, weight=weight, maturity=maturity, indices=series)
    return stock, N, F
