"""Takabe (Labracoglossa argentiventris) of area 2-3, from Watari (2006)."""

from dataclasses import replace

import numpy as np

from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.examples import takabe_per_recruit, takabe_samples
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
_SOURCE = Text(
    "Takabe of the northern Izu Islands, area 2-3. Data: Watari (2006), CC BY 4.0.",
    "伊豆諸島北部海域のタカベ（海域 2-3）。データ: 亘 (2006)、CC BY 4.0",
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


def pages() -> list[Page]:
    keys = takabe_samples.KEYS | takabe_per_recruit.KEYS
    inputs = input_pages(stock(), SETTINGS, keys, note=_SOURCE)
    # The analysis that reads one of these shows it again.
    others = takabe_per_recruit.pages() + takabe_samples.pages()
    return inputs + [replace(page, hidden=True) for page in others]
