"""Nothing else is taken for the catch, and what is unclear is left to the user."""

import numpy as np
import pytest

from tests.convert.layouts import (
    AGES,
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
    only,
    search,
    sheet,
    with_totals,
)
from xlvpa.convert.search.draft import cautions
from xlvpa.convert.search.vocabulary import Kind, kind_of
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import CellError

MONTHLY = np.random.default_rng(0).integers(50, 900, (12, 8)).astype(float)
NOT_CATCH = {
    "months": {"A1": "月別漁獲尾数", "A2": down(MONTHLY, range(1, 13))},
    "months in the corner": {"A1": "漁獲尾数", "A2": across(MONTHLY, range(1, 13), corner="月")},
    "named months": {"A1": "漁獲尾数", "A2": down(MONTHLY, [f"{m}月" for m in range(1, 13)])},
    "bare months": {"A1": "Catch", "A2": down(MONTHLY, range(1, 13), corner="Year")},
    "fiscal months": {"A1": "漁獲尾数", "A2": down(MONTHLY, [*range(4, 13), 1, 2, 3])},
    "quarters": {"A1": "Catch by quarter", "A2": down(CATCH[1:], range(1, 5))},
    "areas": {"A1": "漁獲尾数", "A2": across(ages=range(1, 6), corner="海区")},
    "lengths": {"A1": "漁獲尾数", "A2": across(ages=range(15, 20), corner="体長(cm)")},
    "year classes": {"A1": "漁獲尾数", "A2": across(corner="年齢＼年級")},
    "numbered columns": {"A1": "漁獲尾数", "A2": down(ages="①②③④⑤")},
    "shares": {"A1": TITLE, "A2": across(SHARES)},
    "percent": {"A1": TITLE, "A2": across((SHARES * 100).round())},
    "tonnes": {"A1": "Catch at age", "I1": "(tonnes)", "A2": across(YIELD)},
    "untitled N": {"A1": across(N)},
    "untitled F": {"A1": across(F)},
    "untitled weight": {"A1": across(WEIGHT)},
    "fitted": {"A1": "Predicted catch", "A2": across()},
    "survey": {"A1": "Survey catch per tow", "A2": across()},
    "aged fish": {"A1": "年齢査定尾数", "A2": across()},
    "a sheet of forecasts": {"A1": "将来予測", "A3": TITLE, "A4": across()},
    "age-length key": {"A1": TITLE, "A2": across(years=range(70, 78), corner="年齢＼体長")},
    "years divided": {
        "A1": TITLE,
        "B2": [[cell for year in YEARS for cell in (year, None)]],
        "A3": [[a, *np.repeat(c, 2)] for a, c in zip(AGES, CATCH, strict=True)],
    },
    "half years": {
        "A1": TITLE,
        "A2": [[None, *down()[0]]],
        "A3": [[row[0], half, *row[1:]] for row in down()[1:] for half in ("上半期", "下半期")],
    },
}


@pytest.mark.parametrize("name", NOT_CATCH)
def test_look_alikes(name):
    assert search(sheet(**NOT_CATCH[name])).stocks == []


@pytest.mark.parametrize(
    ("title", "kind"),
    [
        ("表3 資源量推定に用いた年齢別漁獲尾数（千尾）", Kind.CATCH),
        ("漁獲尾数から推定した資源尾数", Kind.NUMBERS),
        ("漁獲尾数の割合", Kind.SHARE),
        ("漁 獲 尾 数", Kind.CATCH),
        ("漁獲物の平均体重(g)", Kind.CATCH_WEIGHT),
        ("漁獲死亡係数", Kind.F),
        ("1網あたり漁獲尾数", Kind.INDEX),
        ("Catch-at-age used for the stock biomass estimate", Kind.CATCH),
        ("Catch numbers (M = 0.4)", Kind.CATCH),
        ("Stock numbers from catch at age", Kind.NUMBERS),
        ("Mean weight at age in the catch", Kind.CATCH_WEIGHT),
        ("Catch (fitted)", Kind.DERIVED),
        ("C(a,y)", Kind.CATCH),
        ("Ca,y", Kind.CATCH),
        ("catch.n", Kind.CATCH),
        ("Catchability", Kind.F),
        ("Na,y = Ca,y e^(M/2) / (1 - e^-F)", Kind.UNKNOWN),
        ("マサバ太平洋系群", Kind.UNKNOWN),
    ],
)
def test_titles(title, kind):
    assert kind_of(title) is kind


@pytest.mark.parametrize(
    ("words", "unit"),
    [
        ("（千尾）", "千尾"),
        ("単位：百万尾", "百万尾"),
        ("(thousands)", "thousands"),
        ("（尾）", "尾"),
    ],
)
def test_units_are_recorded_and_not_applied(words, unit):
    found = only(sheet(A1="Catch", I1=words, A2=across()))
    assert_is_catch(found)
    assert found.catch.unit == unit


def test_cells_without_a_number_stay_unknown():
    values = CATCH.astype(object)
    values[0, 1], values[2, 2], values[3, 3], values[4, 4] = None, "-", "不明", CellError("#REF!")
    found = only(sheet(A1=TITLE, A2=across(values)))
    assert np.argwhere(np.isnan(found.catch.values)).tolist() == [[0, 1], [2, 2], [3, 3], [4, 4]]


@pytest.mark.parametrize("label", [1997, 1989, "199B", None])
def test_a_mistyped_year_is_unknown_and_shifts_nothing(label):
    years = [*YEARS[:3], label, *YEARS[4:]]
    expected = CATCH.copy()
    expected[:, 3] = np.nan
    found = only(sheet(A1=TITLE, A2=across(years=years)))
    np.testing.assert_array_equal(found.catch.values, expected)


@pytest.mark.parametrize("lay", [across, down])
def test_an_unreadable_last_label_is_not_dropped_in_silence(lay):
    rows = lay(ages=[*AGES[:-1], "大型魚"], years=[*YEARS[:-1], "2OO2"])
    notes = " ".join(note.en for note in cautions(only(sheet(A1=TITLE, A2=rows))))
    assert '"大型魚"' in notes
    assert '"2OO2"' in notes
    assert cautions(only(sheet(A1=TITLE, A2=with_totals(lay())))) == []


def test_fleets_are_told_from_their_total():
    first = (CATCH * np.linspace(0.1, 0.9, 5)[:, None]).round()
    tables = {"まき網": first, "定置網": CATCH - first, "合計": CATCH}
    rows = [row for name, values in tables.items() for row in ([name], *across(values), [])]
    parts = search(sheet("漁獲尾数", A1=rows)).stocks
    assert [str(part.catch.area) for part in parts] == ["A2:I7", "A10:I15", "A18:I23"]
    assert [any("only a part" in note.en for note in part.notes) for part in parts] == [1, 1, 0]


def test_a_lone_untitled_table_is_taken_with_a_warning():
    found = only(sheet(A1=across()))
    assert_is_catch(found)
    assert "No title says" in found.notes[0].en


def test_an_ambiguous_choice_lists_the_candidates_and_takes_a_range():
    grid = sheet("my data", A1=across(CATCH[:, ::-1] + 9), A9=across())
    unsure = search(grid)
    assert not unsure.stocks
    assert [table.reference for table in unsure.candidates] == ["my data!A1:I6", "my data!A9:I14"]
    for text in ("my data!A9:I14", "'My Data'!$B$10:$I$14", "my data！Ａ８：Ｋ２０"):
        assert_is_catch(only(grid, ranges=[text]))
    assert list(only(grid, ranges=["my data!C10:F13"]).catch.years) == YEARS[1:5]


def test_a_range_on_another_kind_of_table_is_obeyed_with_a_warning():
    found = only(sheet(A1="資源尾数", A2=across(N)), ranges=["Sheet1!A2:I7"])
    assert "looks like stock numbers" in found.notes[0].en


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A1:I6", "not a range"),
        ("Other!A1:I6", "no sheet 'Other'"),
        ("Sheet1!A1:I2", "holds no table"),
        ("Sheet1!A1:I20", "several tables: Sheet1!A1:I6, Sheet1!A9:I14"),
    ],
)
def test_a_bad_range(text, cause):
    with pytest.raises(InputError, match=cause):
        search(sheet(A1=across(), A9=across(N)), ranges=[text])
