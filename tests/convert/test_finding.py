"""The catch is found in any layout."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.convert.layouts import (
    AGES,
    BARE,
    CATCH,
    SHARES,
    TITLE,
    WEIGHT,
    YEARS,
    YIELD,
    F,
    N,
    across,
    assert_is_catch,
    down,
    flipped,
    only,
    search,
    sheet,
    with_totals,
)
from xlvpa.convert.search.draft import cautions
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import address

YEAR_LABELS = {
    "kanji": [f"{year}年" for year in YEARS],
    "era": [f"平成{year - 1988}年" for year in YEARS],
    "era letter": [f"H{year - 1988}" for year in YEARS],
    "era once": ["平成7", *range(8, 15)],
    "both": [f"{year}\n(H{year - 1988})" for year in YEARS],
    "era and year": [f"平成{year - 1988}年（{year}）" for year in YEARS],
    "century once": [1995, 96, 97, 98, 99, 2000, "01", "02"],
    "two digits": [95, 96, 97, 98, 99, 0, 1, 2],
    "apostrophe": [f"'{year % 100:02}" for year in YEARS],
    "season": [f"{year}-{(year + 1) % 100:02}" for year in YEARS],
    "long season": [f"{year}/{year + 1}" for year in YEARS],
    "full width": [str(y).translate({48 + d: 0xFF10 + d for d in range(10)}) for y in YEARS],
    "provisional": [*YEARS[:-2], "2001*", "2002(暫定)"],
    "dates": [(date(year, 1, 1) - date(1899, 12, 30)).days for year in YEARS],
}
AGE_LABELS = {
    "bare": BARE,
    "plus": [0, 1, 2, 3, "4+"],
    "dashed": [f"age-{age}" for age in BARE],
    "spaced": ["Age 0", "Age 1", "Age 2", "Age 3", "Age 4+"],
    "fish": ["当歳魚", "１才魚", "２才魚", "３才魚", "４才魚以上"],
    "kanji": ["零歳", "一歳", "二歳", "三歳", "四歳以上"],
    "span": [0, 1, 2, 3, "4-7歳"],
    "sign": [0, 1, 2, 3, "≧4"],
    "group": [0, 1, 2, 3, "+gp"],
    "and older": [0, 1, 2, 3, "4 and older"],
    "winters": ["0+", "1+", "2+", "3+", "4+"],
}


@pytest.mark.parametrize("lay", [across, down])
@pytest.mark.parametrize("years", YEAR_LABELS)
def test_year_labels(lay, years):
    assert_is_catch(only(sheet(B2=TITLE, B3=lay(years=YEAR_LABELS[years]))))


@pytest.mark.parametrize("lay", [across, down])
@pytest.mark.parametrize("ages", AGE_LABELS)
def test_age_labels(lay, ages):
    found = only(sheet(A1="Catch in numbers", A2=lay(ages=AGE_LABELS[ages])))
    assert_is_catch(found)
    assert found.plus == (ages not in ("bare", "dashed", "winters"))


def test_eras_change_within_a_header():
    years = ["S60", 61, 62, 63, "H元", 2, 3, 4]
    assert_is_catch(only(sheet(A1=TITLE, A2=across(years=years))), list(range(1985, 1993)))


def test_small_years_take_an_era_only_if_it_is_stated():
    short = list(range(7, 15))
    assert_is_catch(only(sheet(A1=TITLE, A2=across(years=short, corner="年齢＼平成"))))
    found = only(sheet(A1=TITLE, A2=across(years=[f"{year}年" for year in short])))
    assert_is_catch(found, short)
    assert "kept as they are written" in cautions(found)[-1].en


def spaced(rows):
    return [line for row in rows for line in (row, [None] * len(row))]


LAYOUTS = {
    "descending years": {"A1": TITLE, "A2": across(CATCH[:, ::-1], years=YEARS[::-1])},
    "descending ages": {"A1": TITLE, "A2": across(CATCH[::-1], ages=AGES[::-1])},
    "totals": {"C4": TITLE, "C6": with_totals(across())},
    "totals, years down": {"C4": TITLE, "C6": with_totals(down())},
    "spacer rows": {"A1": TITLE, "A2": spaced(across())},
    "spacer columns": {"A1": TITLE, "A2": flipped(spaced(down()))},
    "centred title": {"E1": TITLE, "A2": across(), "E9": "資源尾数", "A10": across(N)},
    "units row": {"A1": "Catch", "A2": [down()[0], [None, *["千尾"] * 5], *down()[1:]]},
    "two header rows": {"A1": TITLE, "A2": [["年", "年齢"]], "A3": down()},
    "text numbers": {"A1": TITLE, "A2": across([[f"{c:,.0f}" for c in row] for row in CATCH])},
    "empty years": {"A1": TITLE, "A2": across(), "J2": [[2003, 2004], ["-", None]]},
    "zero years": {"A1": TITLE, "A2": across(), "J2": [[2003], *[[0]] * 5]},
    "forecast column": {"A1": TITLE, "A2": across(), "J2": [["2003(予測)"], *[[7]] * 5]},
    "labels at right": {"A1": TITLE, "A2": [[*row[1:], row[0]] for row in across()]},
    "title in corner": {"A1": across(N, corner="N"), "A8": across(corner="C")},
    "title in labels": {
        "A1": down(ages=[f"C{age}" for age in BARE]),
        "G1": [row[1:] for row in down(N, ages=[f"N{age}" for age in BARE])],
    },
    "title at side": {
        "B1": across(N),
        "A2": "資源尾数",
        "A7": "漁獲尾数",
        "B7": across()[1:],
        "A12": "F",
        "B12": across(F)[1:],
    },
    "stacked under one header": {
        "A1": across()[:1],
        "A2": "Stock numbers",
        "A3": across(N)[1:],
        "A9": "Catch numbers",
        "A10": across()[1:],
        "A16": "Catch (tonnes)",
        "A17": across(YIELD)[1:],
    },
    "side by side": {
        "A1": "漁獲量（トン）",
        "A2": across(YIELD),
        "K1": "漁獲量（千尾）",
        "K2": across(),
        "U1": "資源尾数（千尾）",
        "U2": across(N),
    },
    "side by side, one age column": {
        "B1": "F",
        "A2": across(F),
        "J1": "Catch at age",
        "J2": [row[1:] for row in across()],
        "R1": "N",
        "R2": [row[1:] for row in across(N)],
    },
    "side by side, one year column": {
        "B1": "資源尾数",
        "A2": down(N, BARE),
        "G1": "漁獲尾数",
        "G2": [row[1:] for row in down(ages=BARE)],
        "L1": "平均体重",
        "L2": [row[1:] for row in down(WEIGHT, BARE)],
    },
    "years down, one age header": {
        "B1": down()[:1],
        "A2": "Catch",
        "B2": down()[1:],
        "A11": "Weight",
        "B11": down(WEIGHT)[1:],
    },
    "folded": {
        "A1": "表1 年齢別漁獲尾数",
        "A2": across(CATCH[:, :5], years=YEARS[:5]),
        "A9": "表1（続き）",
        "A10": across(CATCH[:, 5:], years=YEARS[5:]),
    },
    "folded, two years over": {
        "A1": TITLE,
        "A2": across(CATCH[:, :6], years=YEARS[:6]),
        "A9": across(CATCH[:, 6:], years=YEARS[6:]),
    },
    "folded, one year over": {
        "A1": TITLE,
        "A2": across(CATCH[:, :7], years=YEARS[:7]),
        "A9": across(CATCH[:, 7:], years=YEARS[7:]),
    },
    "era years over the header": {
        "A1": TITLE,
        "B2": [list(range(7, 15))],
        "A3": across(),
        "A10": across(CATCH + 5, corner="Survey"),
    },
    "parameters under the title": {
        "A1": "Catch at age",
        "A2": [["M", 0.4, None, "Mean weight", 50]],
        "A3": "自然死亡係数 M = 0.4",
        "A4": "※資源量は次のシート",
        "A5": across(),
    },
    "age composition in numbers": {"A1": "漁獲物の年齢組成（尾）", "A2": across()},
    "heading of a study": {"A1": "マアジの資源量推定", "A3": across(), "A10": across(N)},
    "titles below": {"A1": across(), "A7": TITLE, "A9": across(N), "A15": "資源尾数"},
    "titles below, N first": {"A1": across(N), "A7": "資源尾数", "A9": across(), "A15": TITLE},
    "a column before the years": {
        "A1": TITLE,
        "A2": [[r[0], w, *r[1:]] for r, w in zip(across(), ["体重", *WEIGHT[:, 0]], strict=True)],
    },
    "loose words for numbers": {"A1": "漁獲量", "A2": across(), "A9": "資源量", "A10": across(N)},
    "summed over months": {"A1": "Catch in year t, summed over all months", "A2": down()},
    "a list": {
        "A1": [["Year", "Age", "Catch", "Weight"]],
        "A2": [[y, a, CATCH[a, y - 1995], WEIGHT[a, y - 1995]] for y in YEARS for a in BARE],
    },
    "numbers and weight under each year": {
        "B1": [[cell for year in YEARS for cell in (year, None)]],
        "B2": [["漁獲尾数", "漁獲重量"] * 8],
        "A3": [[a, *np.ravel([c, y], "F")] for a, c, y in zip(AGES, CATCH, YIELD, strict=True)],
    },
    "numbers and weight under each age": {
        "A1": TITLE,
        "C2": [YEARS],
        "A3": [
            line
            for a, c, y in zip(AGES, CATCH, YIELD, strict=True)
            for line in ([a, "千尾", *c], [None, "トン", *y])
        ],
    },
    "no titles": {"A1": across(F), "A8": across(N), "A15": across(), "A22": across(WEIGHT)},
    "no titles, with yield": {"A1": across(YIELD), "A8": across(N / 1000), "A15": across()},
    "only N is titled": {"A1": down(), "H1": down(N, corner="資源尾数")},
    "a heading for the sheet": {
        "A1": "年齢別漁獲尾数とコホート解析",
        "A3": across(),
        "A10": across(N),
        "A17": across(F),
        "A24": across(SHARES * 100),
    },
    "with a forecast": {
        "A1": TITLE,
        "A2": across(),
        "A9": "将来予測の漁獲尾数",
        "A10": across(years=list(range(2003, 2011))),
    },
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    assert_is_catch(only(sheet(**LAYOUTS[name])))


@given(st.data())
def test_any_arrangement_of_titled_tables(data):
    titles = data.draw(
        st.sampled_from(
            [
                ("漁獲尾数（千尾）", "資源尾数（千尾）", "漁獲係数", "体重(g)", "漁獲量(t)"),
                ("Catch-at-age", "Numbers-at-age", "Fishing mortality", "Weights", "Yield"),
                ("C", "N", "F", "W", "Y"),
            ]
        )
    )
    tables = list(zip(titles, (CATCH, N, F, WEIGHT, YIELD), strict=True))
    lay, beside = data.draw(st.sampled_from([across, down])), data.draw(st.booleans())
    ages = data.draw(st.sampled_from(list(AGE_LABELS.values())))
    years = data.draw(st.sampled_from(list(YEAR_LABELS.values())))
    row, column, gap, drop, indent = (data.draw(st.integers(1, 3)) for _ in range(5))
    blocks = {}
    for title, values in data.draw(st.permutations(tables)):
        rows = lay(values, ages, years)
        blocks |= {address(row, column + indent - 1): title, address(row + drop, column): rows}
        row += 0 if beside else len(rows) + drop + gap - 1
        column += len(rows[0]) + gap - 1 if beside else 0
    assert_is_catch(only(sheet(**blocks)))


def test_the_name_of_a_sheet_is_a_title():
    found = only(sheet("N", A1=across(N * 1.7 + 40)), sheet("caa", A1=across()))
    assert_is_catch(found)
    assert found.catch.reference == "caa!A1:I6"


def test_numbers_that_look_like_years_or_ages_are_data():
    values = np.array([[2000, 2001, 2002, 2003], [70, 71, 72, 73], [3, 2, 1, 0], [1, 2, 3, 4]])
    for lay in (across, down):
        found = only(sheet(A1=TITLE, A2=lay(values, AGES[:4], YEARS[:4])))
        np.testing.assert_array_equal(found.catch.values, values)


def test_a_sheet_of_raw_records_is_searched_only_in_a_given_range():
    records = [[1995 + n % 25, n % 7, 120.5] for n in range(5001)]
    raw = sheet("raw", A1=records, F1=TITLE, F2=across())
    found = search(raw, sheet("catch", A1=TITLE, A2=across()))
    assert [extract.catch.sheet.name for extract in found.stocks] == ["catch"]
    assert "'raw' was not searched" in found.warnings[0].en
    assert_is_catch(only(raw, ranges=["raw!F1:Z20"]))
    with pytest.raises(InputError, match="only that table"):
        search(raw, ranges=["raw!A1:Z9000"])
