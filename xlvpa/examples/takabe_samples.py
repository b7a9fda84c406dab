"""The samples behind the takabe example: as printed by Watari (2006), or else simulated."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlvpa.analyses.ageing import age_key, age_samples, draw_catch, grades
from xlvpa.analyses.ageing.back_length import RADII
from xlvpa.analyses.ageing.landings import LANDED_WEIGHT, LANDINGS, MEAN_WEIGHT
from xlvpa.analyses.ageing.reading_error import READINGS
from xlvpa.analyses.biology import growth, maturity
from xlvpa.analyses.biology.gonad_index import GONAD_WEIGHT
from xlvpa.analyses.cpue.trip_columns import TRIPS
from xlvpa.analyses.pages import input_page
from xlvpa.analyses.sample_columns import MONTH
from xlvpa.analyses.sample_tables import SEX_NAMES
from xlvpa.core.text import Text
from xlvpa.examples import takabe_simulation as simulate
from xlvpa.examples.papers import paper
from xlvpa.spreadsheet.page import Page
from xlvpa.tables.columns import InputTable

FLEETS = {"bulk net": Text("bulk net", "建切網"), "gill net": Text("gill net", "刺網")}
_THESIS, _SAMPLES = paper("watari2006"), paper("watari2006_samples")
_AREA = _THESIS["area_2_3"]
_YEARS = range(_AREA["first_year"], _AREA["first_year"] + len(_AREA["ln_cpue"]["bulk net"]))
#: The fleet, year and catch by age.
_CATCHES = [
    (FLEETS[fleet], year, at_age)
    for fleet, catch in _AREA["catch"].items()
    for year, at_age in zip(_YEARS, np.transpose(catch), strict=True)
]
_AGES = ("1", "2", "3", "4", "5+")
_SEED = 2006
_CLASS_EDGES = np.linspace(140, 220, 9)
#: Each grade starts at this length class.
_GRADES = {Text("small", "小"): 0, Text("medium", "中"): 3, Text("large", "大"): 5}


def pages() -> list[Page]:
    random = np.random.default_rng(_SEED)
    return [
        _age_samples(),
        *_reading(random),
        _landings(),
        *_classes(random),
        input_page(TRIPS, simulate.trips(random, _YEARS, 36), _simulated("4.4")),
        *_biology(random),
    ]


def _printed(table: str) -> Text:
    return Text(f"Data: Watari (2006), table {table}. ", f"データ: 亘 (2006) の表 {table}。")


def _simulated(table: str) -> Text:
    return Text(
        f"Simulated, not observed: drawn from Watari (2006), table {table}.",
        f"模擬データ（実測値ではありません）: 亘 (2006) の表 {table} をもとに生成",
    )


def _page(table: InputTable, keys: Sequence[Any], rows: Sequence[Any], note: Text) -> Page:
    return input_page(table, dict(zip(keys, zip(*rows, strict=True), strict=True)), note)


def _age_samples() -> Page:
    scale, otolith = Text("scale", "鱗"), Text("otolith", "耳石")
    catch = _CATCHES[-1][2]
    in_2003 = {
        "bulk net": _SAMPLES["otolith_rings_1_to_7_bulk_net_2003"],
        "gill net": np.round(catch / catch.sum() * _SAMPLES["gill_net_sample_size_2003"]),
    }
    rows = []
    for fleet, by_year in _SAMPLES["scale_rings_1_to_7"].items():
        rows += [(FLEETS[fleet], int(year), scale, rings) for year, rings in by_year.items()]
        rows.append((FLEETS[fleet], 2003, otolith, in_2003[fleet]))
    note = _printed("3.2") + Text(
        "The gill net of 2003 is worked back from tables 3.1 and 5.1.",
        "2003年の刺網は表 3.1 と表 5.1 からの逆算値です。",
    )
    pooled = [(*labels, *rings[:4], sum(rings[4:])) for *labels, rings in rows]
    return _page(age_samples.SAMPLES, ("fleet", "year", "structure", *_AGES), pooled, note)


def _reading(random: np.random.Generator) -> list[Page]:
    ageing = _THESIS["ageing"]
    paired, matrix = ageing["otolith_by_scale_counts"], ageing["p_read_given_true_scale"]
    drawn = simulate.readings(random, np.array(matrix), [31, 163, 86, 29, 8])
    patterns, counts = np.unique(drawn, axis=0, return_counts=True)
    keys = [column.key for column in READINGS.columns]
    across_scale = _printed("3.3") + Text("Scale ages run across.", "横は鱗の年齢です。")
    across_true = _printed("3.6") + Text("Scales. True ages run across.", "鱗。横は真の年齢です。")

    def by_age(table: InputTable, down: str, values: Any, note: Text) -> Page:
        rows = [(age, *row) for age, row in zip(_AGES, values, strict=True)]
        return _page(table, (down, *_AGES), rows, note)

    return [
        by_age(age_samples.PAIRED, "otolith_age", paired, across_scale),
        _page(READINGS, keys, np.column_stack([patterns, counts]).tolist(), _simulated("3.6")),
        by_age(draw_catch.MATRIX, "read_age", matrix, across_true),
    ]


def _landings() -> Page:
    grams = np.array(_AREA["weight_g"])
    rows = [
        (fleet, year, round(catch @ grams / 1000), round(catch @ grams / catch.sum(), 1))
        for fleet, year, catch in _CATCHES
    ]
    keys = ("fleet", "year", f"{LANDED_WEIGHT.label} (kg)", f"{MEAN_WEIGHT.label} (g)")
    note = Text(
        "Worked back from the catch and weight at age of Watari (2006), tables 5.1 and 5.3.",
        "亘 (2006) の表 5.1・表 5.3 の年齢別漁獲尾数と体重からの逆算値",
    )
    return _page(LANDINGS, keys, rows, note)


def _classes(random: np.random.Generator) -> list[Page]:
    """The same simulated fish serve as length samples and as market grades."""
    measured, by_grade, aged = [], [], dict[int, Any]()
    for fleet, year, catch in _CATCHES:
        counts = simulate.lengths_by_age(random, catch, 400, _CLASS_EDGES)
        fish = counts.sum(axis=1)
        measured += [(fleet, year, *row) for row in zip(_CLASS_EDGES, fish, strict=True) if row[1]]
        numbers = np.add.reduceat(fish, [*_GRADES.values()]) / fish.sum() * catch.sum()
        by_grade += [(fleet, year, *row) for row in zip(_GRADES, numbers.round(), strict=True)]
        aged[year] = aged.get(year, 0) + counts
    by_length = [
        (year, edge, *row)
        for year, counts in aged.items()
        for edge, row in zip(_CLASS_EDGES, counts, strict=True)
        if row.any()
    ]
    graded = [
        (year, grade, *row)
        for year, counts in aged.items()
        for grade, row in zip(_GRADES, np.add.reduceat(counts, [*_GRADES.values()]), strict=True)
    ]
    note = _simulated("3.7, 5.1")
    return [
        _page(age_key.AGED, ("year", "length", *_AGES), by_length, note),
        _page(age_key.MEASURED, ("fleet", "year", "length", "count"), measured, note),
        _page(grades.LANDED, ("fleet", "year", "grade", "catch"), by_grade, note),
        _page(grades.AGED, ("year", "grade", *_AGES), graded, note),
    ]


def _biology(random: np.random.Generator) -> list[Page]:
    fish, radii = simulate.measured_fish(random, 400), simulate.otoliths(random, 160)
    for columns in (fish, radii):
        columns["sex"] = [SEX_NAMES[sex] for sex in columns["sex"]]
    labels = {"month": MONTH.label, "gonad_weight": GONAD_WEIGHT.label}
    labels["ring_4"] = Text("Ring 4", "第4輪")
    fish, radii = (
        {str(labels.get(key, key)): values for key, values in columns.items()}
        for columns in (fish, radii)
    )
    examined = [
        (SEX_NAMES[sex], age, count, round(count * share))
        for sex, own in _SAMPLES["maturity_ages_1_to_7"].items()
        for age, (count, share) in enumerate(zip(own["fish"], own["share"], strict=True), start=1)
    ]
    return [
        input_page(growth.FISH, fish, _simulated("3.7, 3.9")),
        _page(maturity.SAMPLES, ("sex", "age", "count", "mature"), examined, _printed("3.11")),
        input_page(RADII, radii, _simulated("2.2")),
    ]
