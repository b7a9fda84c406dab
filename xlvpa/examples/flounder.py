"""An invented coastal flounder, with the data that a prefecture's station would have."""

import numpy as np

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

NAME = Text("Simulated flounder", "架空県 ヒラメ")
NOTE = Text(
    "Simulated data of an invented stock, for practice.",
    "練習用に、シミュレーションで作った架空のデータです。",
)
#: One more year is simulated, for practice with Add year.
FIRST_YEAR, YEARS = 2005, 20
#: Numbers are in thousands and weights in g.
SCHEDULE = make_schedule(
    F=[0.35, 0.9, 1, 1, 1, 1],
    M=0.21,
    weight=[310, 820, 1480, 2190, 2870, 3950],
    maturity=[0, 0.5, 1, 1, 1, 1],
    first_age=1,
    plus_group=True,
    catch_equation="pope",
)
CURVE = RecruitCurve("hockey_stick", alpha=8.5e-4, beta=5.5e5)
_RECRUIT_SD, _CATCH_SD, _INDEX_SD, _SEED = 0.22, 0.07, 0.15, 0
_SURVEYS = (
    Text("Recruit survey (age 1, fish/tow)", "加入量調査（1歳、尾/網）"),
    Text("Spawner survey (kg/tow)", "親魚調査（kg/網）"),
)


def true_F() -> Floats:
    """A fishery that grew until the stock fell, and has since lost boats."""
    return np.interp(np.arange(YEARS + 1), [0, 5, 11, 16, YEARS], [0.45, 0.85, 0.8, 0.45, 0.35])


def true_N() -> Floats:
    return numbers_at_age(SCHEDULE, CURVE, true_F(), noise(_SEED, _RECRUIT_SD, YEARS + 1))


def stock(years: int = YEARS) -> Stock:
    N = true_N()
    catch = N * exploitation(SCHEDULE.at_age(true_F()), SCHEDULE.M).T
    catch *= noise(_SEED + 1, _CATCH_SD, N.size).reshape(N.shape)
    recruits = 0.03 * N[0] * noise(_SEED + 2, _INDEX_SD, YEARS + 1)
    spawners = 2e-5 * (SCHEDULE.spawning_weight @ N) * noise(_SEED + 3, _INDEX_SD, YEARS + 1)
    # One survey began late, and the other missed a year.
    spawners[:3] = recruits[15] = np.nan
    return Stock(
        catch[:, :years].round(1),
        SCHEDULE.M,
        first_year=FIRST_YEAR,
        first_age=SCHEDULE.first_age,
        weight=SCHEDULE.weight,
        maturity=SCHEDULE.maturity,
        indices=[
            Index(recruits[:years].round(1), name=str(_SURVEYS[0]), ages=1),
            Index(spawners[:years].round(1), name=str(_SURVEYS[1]), measures="ssb"),
        ],
    )


def pages() -> list[Page]:
    settings = Settings(name=str(NAME), catch_unit="thousands", weight_unit="g", last_year="ratio")
    return input_pages(stock(), settings, NEW_WORKBOOK_KEYS, note=NOTE)
