"""The age-length keys and creel samples of Lake Saiko, from Aoyagi et al., table 1."""

from xlvpa.analyses.ageing.age_key import AGED, MEASURED
from xlvpa.analyses.ageing.landings import LANDINGS
from xlvpa.analyses.pages import input_page
from xlvpa.core.text import Text
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page

KEYS = {"age_key.plus_age": 5}
_SOURCE = Text("Data: Aoyagi et al., tables 1 and 2.", "データ: 青柳ほか、表1・表2")


def pages() -> list[Page]:
    table, curve = paper("aoyagi_saiko_samples"), paper("aoyagi_saiko")["catch_curve"]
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
        input_page(AGED, {"year": years, "length": lengths, **by_age}, _SOURCE),
        input_page(MEASURED, {"length": table["classes_cm"], **by_year}, _SOURCE),
        input_page(LANDINGS, {"year": curve["years"], "catch": curve["total_catch"]}, _SOURCE),
    ]
