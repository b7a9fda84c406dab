"""The mixed kokanee and kunimasu stock of Lake Saiko, from Aoyagi et al."""

import numpy as np

from xlvpa.analyses.ageing.age_key import AGED, MEASURED
from xlvpa.analyses.ageing.landings import LANDINGS
from xlvpa.analyses.models.catch_curve import COUNTS, TOTALS
from xlvpa.analyses.models.compare import ESTIMATES
from xlvpa.analyses.models.split_stock import SHARES
from xlvpa.analyses.pages import input_page
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page
from xlvpa.workbook.inputs.pages import input_pages

SETTINGS = Settings(plus_group="steady", last_year="given", terminal_f=1.091)
#: Kunimasu among all the samples of 2015 to 2018 (table 3).
SAMPLE_SHARES = (0.028, 0.054, 0.055, 0.103)
_MIXED_CURVE = Text("Mixed, catch curve", "混合資源 漁獲曲線")
_KUNIMASU_CURVE = Text("Kunimasu, catch curve", "クニマス 漁獲曲線")
_KUNIMASU_VPA = Text("Kunimasu, VPA", "クニマス VPA")
#: Fish of age 1 and over in 2012 to 2018, for a lifespan of 6 (table 9).
TABLE_9 = {
    _MIXED_CURVE: (110130, 47792, 61710, 95706, 71506, 67774, 47226),
    Text("Mixed, VPA", "混合資源 VPA"): (132519, 149084, 183079, 166567, 151937, 97286, 94795),
    _KUNIMASU_CURVE: (7863, 6691, 4537, 2704, 3575, 3697, 4862),
    _KUNIMASU_VPA: (8828, 8033, 4363, 3349, 3052, 2410, 3736),
}
_SAMPLES_NOTE = Text("Data: Aoyagi et al., tables 1 and 2.", "データ: 青柳ほか、表1・表2")
_PAPER = paper("aoyagi_saiko")


def stock() -> Stock:
    first_year, first_age = _PAPER["first_year"], _PAPER["first_age"]
    return Stock(_PAPER["catch"], _PAPER["M"], first_year=first_year, first_age=first_age)


def pages() -> list[Page]:
    mixed, curve = stock(), _PAPER["catch_curve"]
    years = mixed.years.tolist()
    keys = {
        "age_key.plus_age": 5,
        "catch_curve.lifespans": curve["lifespans"],
        "compare.x": str(_KUNIMASU_CURVE),
        "compare.y": str(_KUNIMASU_VPA),
    }
    counts = dict(zip(curve["years"], curve["counts_ages_1_to_5"], strict=True))
    totals = {"year": curve["years"], "catch": curve["total_catch"], "share": SAMPLE_SHARES}
    shares = dict(zip(years, np.transpose(_PAPER["kunimasu_share"]), strict=True))
    return [
        *input_pages(mixed, SETTINGS, keys, note=_source(2)),
        input_page(COUNTS, {"age": range(1, 6), **counts}, _source(1)),
        input_page(TOTALS, totals, _source(4)),
        input_page(SHARES, {"age": [*range(5), "5+"], **shares}, _source(3)),
        input_page(ESTIMATES, {"year": years, **TABLE_9}, _source(9)),
        *sample_pages(),
    ]


def sample_pages() -> list[Page]:
    """The age-length keys and the creel samples."""
    table, curve = paper("aoyagi_saiko_samples"), _PAPER["catch_curve"]
    keys = [
        (int(year), length, key)
        for year, found in table["years"].items()
        for length, key in zip(table["classes_cm"], found["key"], strict=True)
        if key
    ]
    years, lengths, shares = zip(*keys, strict=True)
    by_age = {age: [key.get(age) for key in shares] for age in "0123456"}
    by_year = {year: found["frequency"] for year, found in table["years"].items()}
    return [
        input_page(AGED, {"year": years, "length": lengths, **by_age}, _SAMPLES_NOTE),
        input_page(MEASURED, {"length": table["classes_cm"], **by_year}, _SAMPLES_NOTE),
        input_page(
            LANDINGS, {"year": curve["years"], "catch": curve["total_catch"]}, _SAMPLES_NOTE
        ),
    ]


def _source(table: int) -> Text:
    return Text(
        f"Kokanee and kunimasu of Lake Saiko. Data: Aoyagi et al., table {table}.",
        f"西湖のヒメマス・クニマス。データ: 青柳ほか 表 {table}",
    )
