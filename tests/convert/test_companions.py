"""M, weights, maturity and indices are taken only where they are plainly labelled."""

import numpy as np
import pytest

from tests.convert.layouts import (
    AGES,
    CATCH,
    CPUE,
    TITLE,
    WEIGHT,
    YEARS,
    M,
    N,
    across,
    down,
    flipped,
    only,
    search,
    sheet,
)
from xlvpa.convert.search.draft import cautions, draft_of, unknowns

CATCH_TABLE = {"A3": "年齢別漁獲尾数", "A4": across()}
BY_AGE = [0.6, 0.5, 0.4, 0.3, 0.3]
MATURITY = [0, 0.2, 0.8, 1, 1]


def drafted(*others, **blocks):
    return draft_of(only(sheet(**CATCH_TABLE, **blocks), *others), "a.xls")


@pytest.mark.parametrize(
    "block",
    [
        [["M", 0.35]],
        [["Ｍ＝", "0.35"]],
        [["M", "=", 0.35]],
        [["M=0.35"]],
        [["自然死亡係数（M）", None, 0.35]],
        [["注: 自然死亡係数はM = 0.35と仮定した"]],
        [["Natural mortality:", 0.35, "per year"]],
        [["alpha", "M"], [1, 0.35]],
    ],
)
@pytest.mark.parametrize("cell", ["K1", "A12"])
def test_one_value_of_m(block, cell):
    assert (drafted(**{cell: block}).M == 0.35).all()


@pytest.mark.parametrize(
    "block",
    [[["M=2.5/7"]], [["F", 0.35]], [["M", 35]], [["cm = 0.5"]], [["M", 0.2, 0.3, 0.4]], [[0.4]]],
)
def test_m_is_not_guessed(block):
    assert drafted(K1=block).M is None


def test_two_values_of_m_are_both_named_and_neither_is_taken():
    found = only(sheet(**CATCH_TABLE, K1=[["M", 0.3], ["M", 0.5]]))
    assert [text.en for text in unknowns(found)] == ["M"]
    assert "Sheet1!L1, Sheet1!L2 were not taken" in found.notes[0].en


def test_stock_numbers_suggest_m_but_do_not_fill_it_in():
    found = only(sheet(**CATCH_TABLE, A11="資源尾数", A12=across(N)))
    assert draft_of(found, "a.xls").M is None
    assert f"M = {M:.2f}" in found.notes[0].en


def test_each_stock_keeps_its_own_m():
    second = {"A12": "Catch", "A13": across(CATCH * 2), "K14": "M=0.5"}
    both = search(sheet(**CATCH_TABLE, K5="M=0.3", **second), sheet("third", **CATCH_TABLE))
    values = [draft_of(found, "a.xls").M for found in both.stocks]
    assert [None if M is None else M[0, 0] for M in values] == [0.3, 0.5, None]


@pytest.mark.parametrize("turn", [list, flipped])
def test_lists_by_age_on_another_sheet(turn):
    percent = [100 * share for share in MATURITY]
    rows = [["年齢", *AGES], ["M", *BY_AGE], ["体重(g)", *WEIGHT[:, 0]], ["成熟率(%)", *percent]]
    draft = drafted(sheet("生物特性", B2=turn(rows)))
    assert draft.M[:, 3].tolist() == BY_AGE
    assert draft.maturity[:, 3].tolist() == MATURITY
    np.testing.assert_array_equal(draft.weight[:, 3], WEIGHT[:, 0])


def test_columns_beside_the_catch():
    draft = drafted(J4=flipped([["計", *CATCH.sum(axis=1)], ["M", *BY_AGE]]))
    assert draft.M[:, 0].tolist() == BY_AGE


def test_tables_are_matched_by_label():
    years = list(range(2003, 1995, -1))
    found = only(sheet(**CATCH_TABLE), sheet("waa", A1=down(WEIGHT, years=years)))
    weight = draft_of(found, "a.xls").weight
    np.testing.assert_array_equal(weight[:, 1:], WEIGHT[:, :0:-1])
    assert np.isnan(weight[:, 0]).all()
    assert unknowns(found)[-1].en == "5 empty cell(s) of weight at age"


def test_what_a_forecast_assumes_is_not_taken_for_the_past():
    rows = flipped([["年齢", *AGES], ["成熟割合", *MATURITY], ["自然死亡係数", *[M] * 5]])
    forecast = sheet("表2", A1="将来予測のパラメータ", A3=rows)
    assert drafted(forecast).M is None
    borne_out = drafted(forecast, A11="資源尾数", A12=across(N))
    assert borne_out.maturity is None
    assert (borne_out.M == M).all()


INDICES = {
    "row under the catch": ({"A10": [["計", *CATCH.sum(axis=0)], ["CPUE", *CPUE]]}, None),
    "own header": ({"A12": [["年", *YEARS], ["努力量", *CPUE[::-1]], ["資源量指数", *CPUE]]}, None),
    "titled": ({"A12": "資源量指数", "A13": [["年齢", *YEARS], ["1～3", *CPUE]]}, (1, 3)),
    "column": (
        {"L1": "CPUE data", "L2": flipped([["Year", *YEARS], ["Catch", *YEARS], ["CPUE", *CPUE]])},
        None,
    ),
    "folded": (
        {
            "A12": [["資源量指数", *YEARS[:3]], [None, *CPUE[:3]], [None, *YEARS[3:6]]],
            "B15": [CPUE[3:6], YEARS[6:], CPUE[6:]],
        },
        None,
    ),
    "one of two is for tuning": (
        {"A10": [["CPUE", *CPUE[::-1]], ["CPUE (tuning)", *CPUE]]},
        None,
    ),
    "one age": ({"A12": [[None, *YEARS], ["0歳魚CPUE", *CPUE]]}, (0, 0)),
    "plus": ({"A12": [[None, *YEARS], ["Survey index, age 2+", *CPUE]]}, (2, 4)),
    "recruits": ({"A12": [[None, *YEARS], ["加入量指数", *CPUE]]}, (0, 0)),
    "with its working": (
        {
            "A10": [
                ["CPUE", *CPUE],
                ["CPUE", *CPUE],
                ["ln CPUE", *np.log(CPUE)],
                ["CPUE (fitted)", *CPUE[::-1]],
                ["CPUE*N", *np.square(CPUE)],
                ["CPUE CV", *[0.2] * 8],
                ["予測CPUE", *np.add(CPUE, 1)],
            ]
        },
        None,
    ),
}


@pytest.mark.parametrize("name", INDICES)
def test_indices(name):
    blocks, ages = INDICES[name]
    draft = drafted(**blocks)
    (index,) = draft.indices
    assert (index.values.tolist(), index.ages) == (CPUE, ages)
    assert draft.settings.last_year == "ratio"


def test_with_no_index_the_vpa_is_untuned():
    draft = drafted(A10=[["計", *CATCH.sum(axis=0)], ["水温", *CPUE]])
    assert not draft.indices
    assert (draft.settings.last_year, draft.settings.catch_equation) == ("mean", "pope")


def test_an_area_numbered_i_is_not_an_index():
    assert not drafted(A12=[["海区", *YEARS], ["Ⅰ", *CPUE], ["Ⅱ", *CPUE[::-1]]]).indices


def test_gaps_footnotes_and_logs_in_indices():
    first, second = [5.3, "59.77*", "-", 0, "NA", 7, 8, 9], np.log(CPUE).tolist()
    rows = flipped([["年", *YEARS], ["①", *first], ["② (ln)", *second]])
    plain, logged = drafted(sheet("表5", A1="チューニングに用いた指標値", A3=rows)).indices
    np.testing.assert_array_equal(plain.values, [5.3, 59.77, np.nan, np.nan, np.nan, 7, 8, 9])
    assert (plain.logged, logged.logged) == (False, True)


def test_an_index_by_age_is_one_index_for_each():
    indices = drafted(A11="Survey", A12=across(N[2:] / 100, AGES[2:])).indices
    assert [index.ages for index in indices] == [(2, 2), (3, 3), (4, 4)]


def test_an_index_in_weight_waits_for_the_weights():
    cpue = {"A10": [["CPUE (kg/日)", *CPUE]]}
    found = only(sheet(**CATCH_TABLE, **cpue))
    draft = draft_of(found, "a.xls")
    assert (draft.indices[0].weight, draft.settings.last_year) == (0, "mean")
    assert "needs the weight at age" in cautions(found)[0].en
    (index,) = drafted(**cpue, A12="平均体重", A13=across(WEIGHT)).indices
    assert (index.weight, index.measures) == (1, "biomass")


@pytest.mark.parametrize("lay", [across, down])
@pytest.mark.parametrize(
    "labels",
    [{"ages": [*AGES[:-1], None]}, {"years": [*YEARS[:-1], None]}, {"years": [*YEARS[:-1], 2020]}],
)
def test_an_age_or_year_whose_label_is_missing_or_mistyped_is_not_dropped_silently(lay, labels):
    (note,) = cautions(only(sheet(A1=TITLE, A2=lay(**labels))))
    assert note.en.startswith("The numbers in ")


def test_totals_without_a_label_need_no_word():
    totals = across(np.vstack([CATCH, np.sum(CATCH, axis=0)]), [*AGES, None])
    assert not cautions(only(sheet(A1=TITLE, A2=totals)))


@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize("unit", ["g", " kg", "ｇ"])
def test_weights_typed_with_their_unit_are_named(turn, unit):
    rows = [["年齢", *AGES], ["体重", *(f"{45 * n}{unit}" for n in range(1, 6))]]
    found = only(sheet(**CATCH_TABLE), sheet("生物", A1=turn(rows)))
    cells = "B2:F2" if turn is list else "B2:B6"
    assert any(f"生物!{cells} are labelled as weight at age" in note.en for note in cautions(found))
