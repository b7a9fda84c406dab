"""Stocks with the faults of real data, run forwards so that the truth is known."""

from dataclasses import dataclass, replace

import numpy as np

from xlvpa.core.stock import Index, Stock


@dataclass(frozen=True)
class Design:
    ages: int
    years: int
    M: float
    #: That of the fully fished ages, on average.
    F: float
    #: The change in ln F from the first year to the last, besides a random walk of 0.1 a year.
    trend: float
    recruit_sigma: float
    index_sigma: float
    catch_cv: float
    #: How much F strays from the selectivity, by age and year.
    selectivity_cv: float
    dome: bool
    #: The catch is raised from a sample of 300 fish a year, so that rare ages are often 0.
    zeros: bool
    #: The plus group is a year younger in the first third of the years.
    plus_change: bool
    #: The share of index values that are missing.
    gaps: float
    #: `survey`: one for each age. `national`: recruits, spawners and biomass. `cpue`: biomass.
    indices: str


@dataclass(frozen=True)
class Simulated:
    design: Design
    stock: Stock
    biomass: np.ndarray
    ssb: np.ndarray


#: The changes to a design that make the VPA's own assumptions true.
TIDY = {"selectivity_cv": 0, "zeros": False, "plus_change": False}


def realistic(seed, **changes):
    """The stock of a random design, of which `changes` fix some fields."""
    rng = np.random.default_rng([seed, 1])
    design = replace(_design(np.random.default_rng([seed, 0])), **changes)
    N, F = _population(design, rng)
    age = np.arange(design.ages)
    weight = (1 - np.exp(-3 * (age + 1) / design.ages)) ** 3
    maturity = np.clip(age / max(design.ages // 2, 2), 0, 1)
    stock = Stock(
        _observed(design, N * np.exp(-design.M / 2) * -np.expm1(-F), rng),
        design.M,
        first_year=1975,
        weight=weight,
        maturity=maturity,
        indices=_indices(design, N, weight, maturity, rng),
        effort=F.mean(axis=0) * _errors(0.1, design.years, rng),
    )
    return Simulated(design, stock, weight @ N, (weight * maturity) @ N)


def _design(rng):
    ages = int(rng.integers(3, 16))
    # Stocks with many ages in the catch are those that die slowly.
    pace = min(1, 8 / ages)
    return Design(
        ages=ages,
        years=int(rng.integers(8, 51)),
        M=rng.uniform(0.2, 0.55) * pace,
        F=rng.uniform(0.2, 1.0) * pace,
        trend=rng.uniform(-0.7, 0.7),
        recruit_sigma=rng.uniform(0.3, 0.7),
        index_sigma=rng.uniform(0.2, 0.5),
        catch_cv=rng.choice([0, 0.05, 0.1, 0.2, 0.3]),
        selectivity_cv=rng.choice([0, 0.1, 0.2]),
        dome=rng.random() < 0.25,
        zeros=rng.random() < 0.2,
        plus_change=rng.random() < 0.1 and ages > 3,
        gaps=rng.choice([0, 0.1]),
        indices=rng.choice(["survey", "national", "cpue"]),
    )


def _population(design, rng):
    ages, years, M = design.ages, design.years, design.M
    age = np.minimum(np.arange(ages), ages - 2)
    selectivity = 1 / (1 + np.exp(-(age - ages * rng.uniform(0.1, 0.3)) * 9 / ages))
    if design.dome:
        selectivity *= 1 - 0.5 * np.clip(2 * age / (ages - 2) - 1, 0, 1)
    walk = rng.normal(0, 0.1, years).cumsum()
    effort = np.exp(design.trend * np.linspace(-0.5, 0.5, years) + walk - walk.mean())
    F = design.F * np.outer(selectivity / selectivity.max(), effort)
    F *= _errors(design.selectivity_cv, F.shape, rng)

    warm_up = 2 * ages
    Z = np.hstack([F[:, :1].repeat(warm_up, axis=1), F]) + M
    N = np.zeros(Z.shape)
    N[0] = 1e4 * rng.lognormal(0, design.recruit_sigma, warm_up + years)
    for year in range(1, warm_up + years):
        survivors = N[:, year - 1] * np.exp(-Z[:, year - 1])
        N[1:, year] = survivors[:-1]
        N[-1, year] += survivors[-1]
    return N[:, warm_up:], F


def _errors(cv, shape, rng):
    sigma = np.sqrt(np.log1p(cv**2))
    return rng.lognormal(-(sigma**2) / 2, sigma, shape)


def _observed(design, catch, rng):
    catch = catch * _errors(design.catch_cv, catch.shape, rng)
    if design.zeros:
        totals = catch.sum(axis=0)
        catch = rng.multinomial(300, (catch / totals).T).T * totals / 300
    if design.plus_change:
        early = slice(design.years // 3)
        catch[-2, early] += catch[-1, early]
        catch[-1, early] = np.nan
    return catch


def _indices(design, N, weight, maturity, rng):
    biomass = ({"measures": "biomass"}, weight @ N)
    by_age = [({"ages": age}, N[age]) for age in range(design.ages - 1 - design.plus_change)]
    spawners = ({"measures": "ssb"}, (weight * maturity) @ N)
    kinds = {"survey": by_age, "national": [by_age[0], spawners, biomass], "cpue": [biomass]}
    indices = []
    for options, abundance in kinds[design.indices]:
        values = 0.01 * abundance * rng.lognormal(0, design.index_sigma, design.years)
        values[rng.random(design.years) < design.gaps] = np.nan
        indices.append(Index(values, **options))
    return indices
