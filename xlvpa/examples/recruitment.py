"""Chapter 8 of the FRA's stock analysis manual. It prints no data, so all here is simulated."""

import numpy as np

from xlvpa.analyses.advice.reference_inputs import PAIRS
from xlvpa.analyses.pages import input_page
from xlvpa.core.arrays import Floats
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.examples.simulation import noise, numbers_at_age
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.schedule import make_schedule
from xlvpa.spreadsheet.page import Page
from xlvpa.vpa.catch_equations import exploitation
from xlvpa.workbook.inputs.pages import NEW_WORKBOOK_KEYS, input_pages

FIRST_YEAR, YEARS = 1990, 35
#: Numbers are in thousands and weights in kg, so biomass is in tonnes.
SCHEDULE = make_schedule(
    F=[0.15, 0.5, 0.85, 1, 1, 1],
    M=0.4,
    weight=[0.18, 0.36, 0.52, 0.66, 0.77, 0.89],
    maturity=[0, 0.5, 1, 1, 1, 1],
    first_age=1,
    plus_group=True,
    catch_equation="pope",
)
CURVE = RecruitCurve("beverton_holt", alpha=5.0, beta=4e-5)
SALMON_CURVE = RecruitCurve("ricker", alpha=3.5, beta=0.004)
SETTINGS = Settings(
    name="Simulated stock",
    catch_unit="thousands",
    weight_unit="kg",
    last_year="selectivity_update",
    replicates=500,
    peels=5,
    seed=1,
)
KEYS = {**NEW_WORKBOOK_KEYS, "recruit.model": "beverton_holt", "per_recruit.from_age": 3}
_RECRUIT_SD, _INDEX_SD = 0.25, 0.15
_NOTE = Text(
    "Simulated data, in thousands of fish and kg, for the methods of chapter 8 of the FRA's stock "
    "analysis manual.",
    "シミュレーションによる架空のデータ（千尾、kg）。水産資源解析マニュアル第8章の手法の例題です。",
)
_SALMON_NOTE = Text(
    "Simulated salmon (thousands). Run: xlvpa recruit BOOK --sheet salmon --model ricker --salmon",
    "シミュレーションによる架空のサケ（千尾）。"
    "実行: xlvpa recruit ブック --sheet salmon --model ricker --salmon",
)


def pages() -> list[Page]:
    salmon_page = input_page(PAIRS, salmon(), _SALMON_NOTE)
    salmon_page.name = "salmon"
    return [*input_pages(stock(), SETTINGS, KEYS, note=_NOTE), salmon_page]


def true_F() -> Floats:
    """A fishery that grew until it had depleted the stock, and was then cut back."""
    return np.interp(np.arange(YEARS), [0, 15, 25, YEARS - 1], [0.15, 1.3, 1.2, 0.55])


def true_N() -> Floats:
    return numbers_at_age(SCHEDULE, CURVE, true_F(), noise(1, _RECRUIT_SD, YEARS))


def stock() -> Stock:
    N = true_N()
    catch = N * exploitation(SCHEDULE.at_age(true_F()), SCHEDULE.M).T
    recruits = 2e-3 * N[0] * noise(2, _INDEX_SD, YEARS)
    eggs = 5e-3 * (SCHEDULE.spawning_weight @ N) * noise(3, _INDEX_SD, YEARS)
    recruits[:10] = np.nan
    return Stock(
        catch.round(),
        SCHEDULE.M,
        first_year=FIRST_YEAR,
        first_age=SCHEDULE.first_age,
        weight=SCHEDULE.weight,
        maturity=SCHEDULE.maturity,
        indices=[
            Index(recruits.round(1), name=str(Text("Recruit survey", "加入量調査")), ages=1),
            Index(eggs.round(1), name=str(Text("Egg survey", "産卵量調査")), measures="ssb"),
        ],
    )


def salmon() -> dict[str, Floats]:
    years = np.arange(1990.0, 2020)
    spawners = (200 * noise(4, 0.7, len(years))).round()
    recruits = (SALMON_CURVE(spawners) * noise(5, _RECRUIT_SD, len(years))).round()
    return {"year": years, "spawners": spawners, "recruits": recruits}
