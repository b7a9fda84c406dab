"""Ordinary ways of keeping biology, surveys, units and a name beside the catch."""

import numpy as np
import pytest

from tests.convert.layouts import (
    AGES,
    BARE,
    CATCH,
    CPUE,
    TITLE,
    WEIGHT,
    YEARS,
    across,
    down,
    flipped,
    only,
    sheet,
    with_totals,
)
from xlvpa.convert.from_sheet import convert_sheet
from xlvpa.convert.search.draft import cautions, draft_of
from xlvpa.convert.search.provenance import not_copied
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import Area, Book

GRAMS, MATURE, M = [45, 160, 340, 560, 790], [0, 0.2, 0.8, 1, 1], [0.6, 0.5, 0.4, 0.3, 0.3]
HEADERS = {
    "ja": ("年齢", AGES, "体重(g)", "成熟率", "M"),
    "ja in full": (None, AGES, "平均体重（ｇ）", "成熟割合", "自然死亡係数"),
    "en": ("Age", BARE, "Mean weight (g)", "Proportion mature", "Natural mortality"),
    "bare": (None, BARE, "W (g)", "mat", "M"),
}


def found_in(*others, lay=across, **blocks):
    return only(sheet(A3=TITLE, A4=lay(), **blocks), *others)


def drafted(*others, **blocks):
    return draft_of(found_in(*others, **blocks), "a.xls")


def said(found):
    return " ".join(note.en for note in cautions(found))


def assert_biology(draft):
    taken = [table[:, 2].tolist() for table in (draft.weight, draft.maturity, draft.M)]
    assert (taken, draft.settings.weight_unit) == ([GRAMS, MATURE, M], "g")


@pytest.mark.parametrize("lay", [across, down])
@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize("words", HEADERS)
@pytest.mark.parametrize(
    ("at", "title_at"), [("A16", "A15"), ("A16", None), ("B16", None), ("L4", "L3"), ("L4", None)]
)
def test_a_block_of_biology(lay, turn, words, at, title_at):
    corner, ages, *names = HEADERS[words]
    rows = [[corner, *ages], *([n, *v] for n, v in zip(names, (GRAMS, MATURE, M), strict=True))]
    title = {title_at: "年齢別平均体重と成熟率"} if title_at else {}
    found = found_in(lay=lay, **{at: turn(rows)}, **title)
    assert_biology(draft_of(found, "a.xls"))
    assert (said(found), not_copied(found)) == ("", [])


@pytest.mark.parametrize("turn", [list, flipped])
def test_lists_under_their_own_titles(turn):
    places = ("A12", "A20", "A28") if turn is list else ("A12", "D12", "G12")
    blocks = {
        at: [[title], *turn([AGES, values])]
        for at, title, values in zip(
            places, ("体重（g）", "成熟率", "M"), (GRAMS, MATURE, M), strict=True
        )
    }
    assert_biology(drafted(**blocks))


SHAPES = {
    "by year": lambda v: across(np.tile(np.c_[v], 8)),
    "years down": lambda v: down(np.tile(np.c_[v], 8), BARE, corner="year"),
    "no header": lambda v: flipped([BARE, v]),
    "two rows": lambda v: [AGES, v],
    "empty header": lambda v: flipped([["age", *BARE], ["value", *v]]),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "names",
    [
        ("体重(g)", "成熟率", "自然死亡"),
        ("waa (g)", "maa", "M"),
        ("Stock weights g", "Prop mat", "Nat Mort"),
    ],
)
def test_sheets_named_for_what_they_hold(shape, names):
    sheets = (sheet(n, A1=SHAPES[shape](v)) for n, v in zip(names, (GRAMS, MATURE, M), strict=True))
    assert_biology(drafted(*sheets))


def test_labels_at_the_right():
    block = flipped([["M", *M], ["成熟率", *MATURE], ["体重(g)", *GRAMS], ["年齢", *AGES]])
    draft = drafted(A12=block, A20=[YEARS, [*CPUE, "0歳魚CPUE"]])
    assert_biology(draft)
    assert draft.indices[0].ages == (0, 0)


def test_a_sheet_with_nothing_but_m():
    assert (drafted(sheet("M", A1=0.35)).M == 0.35).all()


WORKING = [np.exp(0.15), np.exp(0.3), 0.15, np.exp(-0.3)]


@pytest.mark.parametrize(
    "blocks",
    [
        {"K4": [["M"], [0.3], *([x] for x in WORKING)]},
        {"K4": [["自然死亡係数"], [0.3], [1.16]]},
        {"K1": [["M", 0.3, *WORKING[:2]]]},
        {"K1": [["M", 0.3], ["exp(M)", WORKING[1]], ["M/2", 0.15], ["e^(M/2)", WORKING[0]]]},
        {"K4": [["M", "exp(M/2)"], [0.3, WORKING[0]]]},
        {"K1": [["自然死亡係数", 0.3], ["自然死亡率", 1 - WORKING[3]]]},
        {"A11": [["M", *[0.3] * 8]]},
        {"K4": [["M"], [0.3], ["Ft"], [0.5]]},
        {"K1": [["Mortality (M)", 0.3], ["Depth (m)", 4]]},
        {"K1": [["M", 0.3]], "A12": [["Sex", "M", "F"], ["ratio", 0.45, 0.55]]},
    ],
)
def test_one_m_with_its_working(blocks):
    assert (drafted(**blocks).M == 0.3).all()


@pytest.mark.parametrize(
    ("blocks", "named"),
    [
        ({"K4": [["M"], [0.3], [0.55]]}, "Sheet1!K5:K9"),
        ({"K4": [["M"], [0.3], [WORKING[0]], [0.5], [1], [3]]}, "Sheet1!K5:K9"),
        ({"K1": [["M（0歳）", 0.8]]}, "Sheet1!L1"),
        ({"K1": [["M", 0.3, 0.4, 0.5]]}, "Sheet1!L1:N1"),
        ({"A12": [["年齢", *AGES[1:]], ["M", *M[1:]]]}, "Sheet1!B13:E13"),
        ({"A12": [[None, *range(7)], ["M", *M, 0.3, 0.3]]}, "Sheet1!B13:H13"),
        ({"A12": [["年齢", *AGES], ["体重", *GRAMS[::-1]]]}, "Sheet1!B13:F13"),
        (
            {"A12": "体重", "A13": [["年齢", *AGES], ["雄", *GRAMS], ["雌", *GRAMS]]},
            "Sheet1!B14:F15",
        ),
    ],
)
def test_what_is_not_plain_is_named_and_not_taken(blocks, named):
    found = found_in(**blocks)
    assert not found.biology
    assert named in said(found)


def cpue_table(corner, labels, title="CPUE", turn=list):
    rows = [[label, *np.add(CPUE, n)] for n, label in enumerate(labels)]
    return sheet("data", A1=title, A2=turn([[corner, *YEARS], *rows]))


@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize(
    ("corner", "labels"),
    [
        (None, ["4月", "5月", "6月"]),
        ("月", [4, 5, 6]),
        (None, ["Jan", "Feb", "Mar"]),
        (None, ["Q1", "Q2", "Q3", "Q4"]),
        (None, ["第1四半期", "第2四半期"]),
        ("quarter", ["1st", "2nd", "3rd", "4th"]),
        (None, [1, 2, 3, 4]),
        (None, ["CPUE May", "CPUE June", "CPUE July"]),
        (None, ["1-3月", "4-6月", "7-9月", "10-12月"]),
        ("海区", ["北部", "南部"]),
        (None, ["舞鶴", "宮津", "伊根"]),
        ("Area", [1, 2, 3]),
        (None, [None, None]),
        ("Area", ["A", "B", "C"]),
        (None, ["定置網 4月", "定置網 5月"]),
        (None, ["CPUE north", "CPUE central", "CPUE south"]),
    ],
)
def test_seasons_and_areas_tune_nothing(corner, labels, turn):
    found = found_in(cpue_table(corner, labels, turn=turn))
    draft = draft_of(found, "a.xls")
    assert (sum(index.weight for index in draft.indices), draft.settings.last_year) == (0, "mean")
    assert "data!" in said(found) or "has a weight of 0" in said(found)


@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize(
    ("title", "labels", "expected"),
    [
        (None, ["稚魚調査（尾/網）", "産卵親魚調査"], [("numbers", (0, 0)), ("ssb", None)]),
        ("資源量指標値", ["1歳魚調査", "産卵量"], [("numbers", (1, 1)), ("ssb", None)]),
        ("CPUE", ["定置網", "まき網（kg/網）"], [("numbers", None), ("biomass", None)]),
        (None, ["YOY survey", "Egg survey (SSB)"], [("numbers", (0, 0)), ("ssb", None)]),
        ("Indices", ["1-group trawl", "Spawning biomass"], [("numbers", (1, 1)), ("ssb", None)]),
        ("CPUE", ["Trawl hours", "曳網時間", "Survey stations", "CPUE"], [("numbers", None)]),
        (None, ["0歳魚調査点数", "加入量調査"], [("numbers", (0, 0))]),
        (None, ["IBTS Q1 survey", "IBTS Q3 survey"], [("numbers", None)] * 2),
        (
            None,
            ["6月調査 0歳", "9月調査 1歳", "12月調査 2歳"],
            [("numbers", (a, a)) for a in range(3)],
        ),
    ],
)
def test_surveys(title, labels, expected, turn):
    biology = [["年齢", *AGES], ["体重", *GRAMS], ["成熟率", *MATURE]]
    indices = drafted(cpue_table("年", labels, title, turn), A12=biology).indices
    assert [(index.measures, index.ages) for index in indices if index.weight == 1] == expected


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        ("（尾）", "fish"),
        ("単位：万尾", "ten_thousands"),
        ("（千個体）", "thousands"),
        ("（×1000尾）", "thousands"),
        ("('000)", "thousands"),
        ("(millions)", "millions"),
        ("（10^6尾）", "millions"),
        ("（億尾）", None),
        ("（10万尾）", None),
        ("（×100）", None),
        ("(hundred thousands)", None),
    ],
)
def test_the_unit_of_the_catch(written, unit):
    assert drafted(I3=written).settings.catch_unit == unit


@pytest.mark.parametrize(
    "titles", [{"A12": "体重(100g)"}, {"A11": "単位：千尾、トン", "A12": "体重"}]
)
def test_an_odd_unit_of_weight_is_not_claimed(titles):
    draft = drafted(**titles, A13=across(WEIGHT))
    assert (draft.weight is None, draft.settings.weight_unit) == (False, None)


@pytest.mark.parametrize("lay", [across, down])
def test_totals_are_not_listed_as_left_behind(lay):
    assert only(sheet(A1=TITLE, A2=with_totals(lay()))).unused == []


def test_a_total_labelled_as_an_age_is_not_ready():
    rows = across(np.vstack([CATCH, CATCH.sum(axis=0)]), range(6))
    result = convert_sheet(Book.of([sheet(A1=TITLE, A2=rows, K1="M=0.3")]), "Sheet1")
    assert (result.ready, "age 5 is the sum of the others" in result.state.en) == (False, True)


def test_weights_in_two_units_claim_neither():
    found = found_in(
        A11="体重(g)", A12=across(WEIGHT), A19="漁獲物の体重(kg)", A20=across(WEIGHT / 1e3)
    )
    assert draft_of(found, "a.xls").settings.weight_unit is None
    assert "Put them in one unit" in said(found)


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("令和6(2024)年度ヒラメ日本海北部系群の資源評価", "ヒラメ日本海北部系群"),
        ("マアジのコホート解析", "マアジ"),
        ("North Bay whiting stock assessment 2024", "North Bay whiting"),
        ("VPA of red sea bream (2024)", "red sea bream"),
        ([["魚種", "キンメダイ"]], "キンメダイ"),
        ("チューニングVPA", None),
        ("Input data for the stock assessment", None),
        ([["魚種", "海域", "担当"]], None),
    ],
)
def test_the_name_of_the_stock(title, name):
    assert drafted(A1=title).settings.name == name


def test_a_sheet_becomes_pages_with_their_origins():
    stock = sheet("A", A1=TITLE, A2=across(), A10=[["水温", *CPUE]], K1=[["M", 0.3]])
    book = Book.of([stock, sheet("B", A1=TITLE, A2=across(CATCH + 1))])
    first, second = convert_sheet(book, "A"), convert_sheet(book, "b")
    assert (first.ready, first.missing) == (True, [])
    assert [origin.source for origin in first.origins[:2]] == ["A!A2:I7", "A!L1"]
    assert "A!B10:I10: 水温" in [value for *_, value in first.pages[-1].grid().filled()]
    assert (second.ready, [item.en for item in second.missing]) == (False, ["M"])


def test_a_sheet_with_two_tables_needs_a_selection():
    book = Book.of([sheet(A1=across(CATCH[:, ::-1] + 9), A9=across()), sheet("x", A1="none")])
    with pytest.raises(InputError, match="tables at A1:I6, A9:I14"):
        convert_sheet(book, "Sheet1")
    with pytest.raises(InputError, match="No table"):
        convert_sheet(book, "x")
    assert convert_sheet(book, "Sheet1", Area.parse("A9:I14")).origins[0].source == "Sheet1!A9:I14"
