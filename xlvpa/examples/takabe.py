"""Takabe (Labracoglossa argentiventris) of area 2-3, from Watari (2006)."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlvpa.analyses.advice.reference_inputs import BY_AGE
from xlvpa.analyses.pages import input_page
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.examples import takabe_samples
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

_GRAMS_PER_TONNE = 1e6
SETTINGS = Settings(
    name="Takabe",
    catch_unit="fish",
    weight_unit="t",
    catch_equation="baranov",
    last_year="fleet_ratio",
)
_KEYS = {"cpue.factors": "month, area, kuroshio", "per_recruit.from_age": 3}
_SOURCE = Text(
    "Takabe of the northern Izu Islands, area 2-3. Data: Watari (2006), CC BY 4.0.",
    "伊豆諸島北部海域のタカベ（海域 2-3）。データ: 亘 (2006)、CC BY 4.0",
)
_BY_AGE_NOTE = Text(
    "Area 2-3 in 2003. Spawners have female weights (g), and the catch the mean of both sexes. "
    "Data: Watari (2006), CC BY 4.0.",
    "海域 2-3 の 2003年。親魚は雌の体重（g）、漁獲物は雌雄の平均。データ: 亘 (2006)、CC BY 4.0",
)


def stock() -> Stock:
    thesis = paper("watari2006")
    area = thesis["area_2_3"]
    names = [str(takabe_samples.FLEETS[fleet]) for fleet in area["catch"]]
    return Stock(
        list(area["catch"].values()),
        thesis["M"],
        first_year=area["first_year"],
        first_age=thesis["first_age"],
        weight=np.round(np.array(area["weight_g"]) / _GRAMS_PER_TONNE, 12),
        maturity=thesis["per_recruit_area_2_3"]["maturity"][: len(area["weight_g"])],
        indices=[Index(area["ln_cpue"]["bulk net"], name=names[0], logged=True, fleet=1)],
        fleet_names=names,
    )


def by_age() -> dict[str, list[Any]]:
    """For the per-recruit analysis, from table 5.4."""
    thesis = paper("watari2006")
    table = thesis["per_recruit_area_2_3"]
    male, female = table["weight_male_g"], table["weight_female_g"]
    return {
        "age": list(range(1, len(female) + 1)),
        "F": table["F_at_age"],
        "M": [thesis["M"]] * len(female),
        "weight": female,
        "maturity": table["maturity"],
        "catch_weight": [round(sum(sexes) / 2, 2) for sexes in zip(male, female, strict=True)],
    }


def pages() -> list[Page]:
    inputs = input_pages(stock(), SETTINGS, _KEYS, note=_SOURCE)
    # The analysis that reads one of these shows it again.
    others = [input_page(BY_AGE, by_age(), _BY_AGE_NOTE), *takabe_samples.pages()]
    return inputs + [replace(page, hidden=True) for page in others]
