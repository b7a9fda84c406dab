"""Takabe samples simulated from the parameters of Watari (2006), who prints no raw data.

Each function gives the columns of a table. Lengths are in mm and weights in g.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlvpa.core.arrays import Floats
from xlvpa.examples.papers import paper
from xlvpa.methods.biology.allometry import WeightCurve
from xlvpa.methods.biology.growth import GrowthCurve

Random = np.random.Generator
_PRINTED = paper("watari2006_samples")
_GROWTH, _ALLOMETRY, _CPUE = (_PRINTED[key] for key in ("growth", "allometry", "cpue_area_2_3"))
_BIRTH_MONTH, _RING_MONTH = 11, 5
# The thesis has only a figure of this: under 1% from March to August, with a peak in October.
_GONAD_INDEX = (0.8, 0.5, 0.4, 0.4, 0.4, 0.4, 0.5, 0.7, 2.5, 6.0, 4.0, 1.8)


def length_curve(sex: str, area: str) -> GrowthCurve:
    Linf, K = _GROWTH["Linf"][sex][area], _GROWTH["K"][sex]
    return GrowthCurve("von_bertalanffy", Linf, K, _GROWTH["t0"])


def weight_curve(sex: str) -> WeightCurve:
    return WeightCurve(_ALLOMETRY["alpha"][sex], _ALLOMETRY["beta"][sex])


def measured_fish(random: Random, size: int) -> dict[str, Any]:
    """Fish under a year old are of unknown sex."""
    month = random.integers(1, 13, size)
    whole = random.choice(7, size, p=[0.12, 0.24, 0.24, 0.18, 0.12, 0.06, 0.04])
    month = np.where(whole == 0, random.integers(5, 11, size), month)
    age = np.round(whole + (month - _BIRTH_MONTH) % 12 / 12, 2)
    area = random.choice(list(_GROWTH["Linf"]["male"]), size)
    true_sex = random.choice(["male", "female"], size)
    sex = np.where(whole == 0, "unknown", true_sex)
    length, weight = np.zeros(size), np.zeros(size)
    for own_sex, own_area, seen in sorted(set(zip(true_sex, area, sex, strict=True))):
        own = (true_sex == own_sex) & (area == own_area) & (sex == seen)
        spread = _GROWTH["sigma"][seen][own_area]
        drawn = random.normal(length_curve(own_sex, own_area).length(age[own]), spread)
        length[own] = drawn.round().clip(20)
        scatter = random.lognormal(0, _ALLOMETRY["sigma"][seen], own.sum())
        weight[own] = (weight_curve(own_sex).weight(length[own]) * scatter).round(1).clip(0.1)
    index = np.where(age < 1.5, 0.3, np.take(_GONAD_INDEX, month - 1))
    gonad = (weight * index / 100 * random.lognormal(0, 0.3, size)).round(2)
    columns = {"age": age, "length": length, "sex": sex.tolist(), "area": area.tolist()}
    return columns | {"weight": weight, "month": month, "gonad_weight": gonad}


def expected_ln_cpue(year: int, month: int, onbase: bool, kuroshio_away: bool) -> float:
    """The model chosen for area 2-3 (table 4.4)."""
    return (
        _CPUE["intercept"]
        + _CPUE["year"][str(year)]
        + _CPUE["month"][str(month)]
        + _CPUE["kuroshio_away"] * kuroshio_away
        + (_CPUE["onbase"] + _CPUE["onbase_by_month"][str(month)]) * onbase
    )


def trips(random: Random, years: Sequence[int], each_year: int) -> dict[str, Any]:
    """One trip in twenty aims at another species."""
    size = len(years) * each_year
    year, month = np.repeat(years, each_year), random.integers(7, 10, size)
    onbase, away, other_target = random.random((3, size)) < [[0.4], [0.7], [0.05]]
    cells = list(zip(year, month, onbase, away, strict=True))
    expected = {cell: expected_ln_cpue(*cell) for cell in set(cells)}
    haul = random.lognormal([expected[cell] for cell in cells], np.sqrt(_CPUE["variance"]))
    bycatch = haul * random.uniform(0, 0.1, size) * (random.random(size) < 0.6)
    return {
        "year": year,
        "month": month,
        "area": np.where(onbase, "Onbase", "Kouzu").tolist(),
        "kuroshio": np.where(away, "away", "near").tolist(),
        "catch": np.where(other_target, bycatch, haul).round(),
        "other_catch": np.where(other_target, haul, bycatch).round(),
    }


def otoliths(random: Random, size: int) -> dict[str, Any]:
    """Radii from equations 2.2 and 2.3 and the mean lengths of table 2.2."""
    sex, month = random.choice(["male", "female"], size), random.integers(4, 13, size)
    radius, length, rings = np.zeros(size), np.zeros(size), np.full((size, 4), np.nan)
    for fish, count in enumerate(random.choice([1, 2, 3, 4], size, p=[0.2, 0.3, 0.3, 0.2])):
        own = _PRINTED["otolith"][sex[fish]]
        lengths = np.array(own["length_at_ring"]) * random.normal(1, 0.035)
        now = np.interp(count - 1 + (month[fish] - _RING_MONTH) % 12 / 12, range(5), lengths[:5])
        rings[fish, :count] = np.exp((lengths[:count] - own["a"]) / own["b"])
        radius[fish], length[fish] = np.exp((now - own["a"]) / own["b"]), random.normal(now, 5)
    columns = {"month": month, "sex": sex.tolist(), "length": length.round()}
    radii = {f"ring_{n}": values.round(2) for n, values in enumerate(rings.T, start=1)}
    return columns | {"radius": radius.round(2), **radii}


def readings(random: Random, matrix: Floats, fish_by_age: Sequence[int]) -> Floats:
    """Three readings of each fish, whose ages start at 1."""
    chances = matrix / matrix.sum(axis=0)
    drawn = [
        random.choice(len(chances), (fish, 3), p=chances[:, age])
        for age, fish in enumerate(fish_by_age)
    ]
    return np.concatenate(drawn, dtype=float) + 1


def lengths_by_age(random: Random, catch: Floats, size: int, edges: Floats) -> Floats:
    """A summer sample of a catch by age, counted by length class (down) and age (across)."""
    pooled = GrowthCurve("von_bertalanffy", **_GROWTH["pooled"])
    ages = random.choice(len(catch), size, p=catch / catch.sum())
    lengths = random.normal(pooled.length(ages + 1.75), 10)
    counts = np.zeros((len(edges), len(catch)))
    np.add.at(counts, (np.searchsorted(edges[1:], lengths, side="right"), ages), 1)
    return counts
