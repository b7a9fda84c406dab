"""The per-recruit analysis of takabe in area 2-3, from table 5.4 of Watari (2006)."""

from typing import Any

from xlvpa.analyses.advice.reference_inputs import BY_AGE
from xlvpa.analyses.pages import input_page
from xlvpa.core.text import Text
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page

KEYS = {"per_recruit.from_age": 3}
_NOTE = Text(
    "Area 2-3 in 2003. Spawners have female weights (g), and the catch the mean of both sexes. "
    "Data: Watari (2006), CC BY 4.0.",
    "海域 2-3 の 2003年。親魚は雌の体重（g）、漁獲物は雌雄の平均。データ: 亘 (2006)、CC BY 4.0",
)


def takabe_by_age() -> dict[str, list[Any]]:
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
    return [input_page(BY_AGE, takabe_by_age(), _NOTE)]
