"""An invented lizardfish with lengths but no otoliths. All of it is simulated."""

import numpy as np
from scipy import special

from xlvpa.analyses.ageing.age_key import MEASURED
from xlvpa.analyses.ageing.landings import LANDINGS
from xlvpa.analyses.lengths.depletion import SEASONS
from xlvpa.analyses.lengths.length_vpa import CATCH_AT_LENGTH
from xlvpa.analyses.pages import input_page
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

YEARS, AGES, LENGTHS = np.arange(2017, 2025), np.arange(1, 5), np.arange(8.0, 42)
LINF, K, M, CV = 48.0, 0.32, 0.3, 0.065
#: The season is short and opens the year, so that hardly any fish die naturally in it.
SETTINGS = Settings(catch_timing=0.0, plus_group="none")
KEYS = {
    **{"length_ages.components": len(AGES), "length_ages.first_age": 1},
    **{"length_vpa.Linf": LINF, "length_vpa.K": K, "length_vpa.M": M},
}
_EFFORT = np.array([260.0, 240, 220, 200, 160, 120])
_Q, _MEASURED_FISH = 6e-4, 1500
_NOTE = Text(
    "Simulated data of an invented lizardfish, in cm and numbers of fish.",
    "架空のエソ類のシミュレーションデータ（体長は cm、漁獲は尾数）。",
)
_YEAR_ROUND = Text(
    "Simulated: the same fish in another bay, where it is caught all year.",
    "シミュレーションデータ。同じ魚種を周年漁獲している別の湾の例。",
)


def true_N() -> Floats:
    recruits = 4e5 * np.random.default_rng(1).lognormal(0, 0.25, len(YEARS) + len(AGES) - 1)
    survival = np.exp(-M - _Q * _EFFORT.sum())
    return np.array(
        [recruits[len(AGES) - age :][: len(YEARS)] * survival ** (age - 1) for age in AGES]
    )


def true_catch() -> Floats:
    return true_N() * -np.expm1(-_Q * _EFFORT.sum())


def _year_round(random: np.random.Generator) -> dict[str, Floats]:
    """The catch of a steady stock, at F = 0.6 beyond a length at 50% selection of 16 cm."""
    edges = np.arange(10.0, 38, 2)
    F = 0.6 * special.expit((edges + 1 - 16) / 1.5)
    years = np.diff(-np.log(1 - edges / LINF) / K)
    alive = 1e5 * np.exp(-np.cumsum([0, *((F[:-1] + M) * years)]))
    return {"length": edges, "catch": random.poisson(-np.diff(alive, append=0) * F / (F + M)) * 1.0}


def pages() -> list[Page]:
    random, catch = np.random.default_rng(2), true_catch()
    means = LINF * -np.expm1(-K * AGES)[:, None]
    shares = np.diff(special.ndtr((LENGTHS[1:] - means) / (CV * means)), prepend=0, append=1)
    samples = random.multinomial(_MEASURED_FISH, (catch / catch.sum(axis=0)).T @ shares)
    taken = -np.diff(np.exp(-_Q * np.cumsum(_EFFORT)), prepend=1)
    by_week = (
        true_N().sum(axis=0)[:, None] * taken * random.lognormal(0, 0.03, (len(YEARS), len(taken)))
    )
    landed = by_week.round().sum(axis=1)
    seasons = {
        "year": np.repeat(YEARS, len(taken)),
        "period": np.tile(np.arange(1, len(taken) + 1), len(YEARS)),
        "catch": by_week.round().ravel(),
        "effort": np.tile(_EFFORT, len(YEARS)),
    }
    stock = Stock(catch.round(), M, first_year=YEARS[0], first_age=AGES[0])
    return [
        *input_pages(stock, SETTINGS, KEYS, note=_NOTE),
        input_page(
            MEASURED, {"length": LENGTHS, **dict(zip(YEARS.tolist(), samples, strict=True))}, _NOTE
        ),
        input_page(LANDINGS, {"year": YEARS, "catch": landed}, _NOTE),
        input_page(CATCH_AT_LENGTH, _year_round(random), _YEAR_ROUND),
        input_page(SEASONS, seasons, _NOTE),
    ]
