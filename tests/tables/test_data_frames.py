import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from xlvpa import Index, InputError, Settings, Stock, fit

AGES, YEARS = [1, 2, 3], [2019, 2020, 2021, 2022]
CATCH = pd.DataFrame(np.arange(1.0, 13).reshape(3, 4), index=AGES, columns=YEARS)
SPELLINGS = {
    "plain": lambda table: table,
    "transposed": lambda table: table.T,
    "shuffled": lambda table: table.iloc[[2, 0, 1], ::-1],
    "as R writes it": lambda table: table.rename(columns="X{}".format, index="age{}".format),
    "Japanese": lambda table: table.set_axis(["1歳", "2歳", "3歳以上"]).set_axis(
        ["R1", "R2", "R3", "R4"], axis=1
    ),
    "ages in a column": lambda table: table.rename_axis("age").reset_index(),
    "years in a column": lambda table: table.T.rename_axis("Year").reset_index(),
    "dates": lambda table: table.T.set_axis(pd.date_range("2019", periods=4, freq="YS")),
    "nullable": lambda table: table.astype("Int64"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_tables_are_matched_by_their_labels(spelling):
    spelt = SPELLINGS[spelling]
    for stock in (
        Stock(spelt(CATCH), 0.4, weight=2 * CATCH),
        Stock(CATCH, 0.4, weight=spelt(2 * CATCH)),
    ):
        assert (stock.ages.tolist(), stock.years.tolist()) == (AGES, YEARS)
        assert_array_equal(stock.catch, CATCH)
        assert_array_equal(stock.weight, 2 * CATCH)


def test_series_are_by_age_or_by_year():
    stock = Stock(
        {"trawl": CATCH, "net": 2 * CATCH.T},
        M=pd.Series({2022: 0.4, 2021: 0.3, 2020: 0.2, 2019: 0.1}),
        maturity=pd.Series({3: 1, 1: 0, 2: 0.5}),
        weight=pd.DataFrame([[30, 10, 20]], columns=[3, 1, 2]),
        effort=pd.Series({2022: 5, 2019: 7}),
    )
    assert stock.fleet_names == ("trawl", "net")
    assert_array_equal(stock.catch, 3 * CATCH)
    assert_array_equal(stock.M, [[0.1, 0.2, 0.3, 0.4]] * 3)
    assert_array_equal(stock.maturity[:, 0], [0, 0.5, 1])
    assert_array_equal(stock.weight[:, 0], [10, 20, 30])
    assert_array_equal(stock.effort, [7, np.nan, np.nan, 5])


def test_an_index_may_skip_years_and_go_one_beyond_the_catch():
    survey = pd.Series({2023: 4.0, 2020: 2.0}, name="survey")
    indices = [Index(survey, variance=[0.4, 0.2]), Index([1, 2, 3, 4]), survey]
    for catch in ({"catch": CATCH}, {"catch": CATCH.to_numpy(), "first_year": 2019}):
        stock = Stock(**catch, M=0.4, weight=CATCH.to_numpy(), indices=indices)
        assert (stock.catch_years, stock.indices[2].name) == (4, "survey")
        assert_array_equal(stock.indices[0].values, [np.nan, 2, np.nan, np.nan, 4])
        assert_array_equal(stock.indices[0].variance, [np.nan, 0.2, np.nan, np.nan, 0.4])


def test_an_index_is_put_in_order_of_its_years_even_if_the_catch_has_none():
    stock = Stock(CATCH.to_numpy(), 0.4, indices=[Index([1, 3, 2, 4], years=[1, 3, 2, 4])])
    assert_array_equal(stock.indices[0].values, [1, 2, 3, 4])
    with pytest.raises(InputError, match="skip 4"):
        Stock(CATCH.to_numpy(), 0.4, indices=[Index([1, 2, 3, 5], years=[1, 2, 3, 5])])


def test_a_table_of_indices_has_its_years_along_either_side():
    table = pd.DataFrame({"a": [1, 2], "b": [3, None]}, index=[2020, 2022])
    for indices in (table, table.T):
        stock = Stock(CATCH, 0.4, indices=indices)
        assert [index.name for index in stock.indices] == ["a", "b"]
        assert_array_equal(stock.indices[1].values, [np.nan, 3, np.nan, np.nan])


def test_years_left_out_may_be_absent():
    index = pd.Series({2010: 1, 2021: 2})
    stock = Stock(CATCH, 0.4, weight=CATCH.loc[:, 2020:], indices=[index], from_year=2020)
    assert_array_equal(stock.weight, CATCH.loc[:, 2020:])


def test_what_has_only_the_numbering_of_pandas_is_taken_in_order():
    filtered = pd.Series([9, 9, 1, 2, 3, 4])[2:]
    catch, M = pd.DataFrame(CATCH.to_numpy()), pd.Series([0.3, 0.2, 0.1])
    stock = Stock(catch, M, first_year=2019, first_age=1, indices=[Index(filtered)])
    assert_array_equal(stock.M[:, 0], M)
    assert_array_equal(stock.indices[0].values, [1, 2, 3, 4])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"weight": CATCH.set_axis([0, 1, 2])}, "ages of 'weight'.*lacks 3"),
        ({"weight": CATCH.rename(columns=lambda year: year + 1)}, "years of 'weight'.*lacks 2019"),
        ({"maturity": pd.Series(1, [1, 2, 3, 4])}, "ages of 'maturity'.*has 4 too many"),
        ({"indices": [pd.Series({2018: 1, 2019: 2})]}, "years of 'index'.*has 2018"),
        ({"catch": CATCH.drop(columns=2020)}, "years of 'catch' skip 2020"),
        ({"catch": CATCH.assign(Total=1)}, "'Total'"),
        ({"catch": CATCH.set_axis([1, 2, 2])}, "2 is repeated"),
        ({"catch": [CATCH, CATCH.set_axis([2, 3, 4])]}, "ages of 'catch'.*lacks 1"),
        ({"catch": CATCH.replace(5.0, "five")}, "not every value is a number"),
        ({"first_year": 2018}, "first_year is 2018, but its labels start at 2019"),
    ],
)
def test_labels_that_disagree_are_refused(given, words):
    with pytest.raises(InputError, match=words):
        Stock(**{"catch": CATCH, "M": 0.4} | given)


def test_the_frames_of_a_fit_make_the_same_stock_again():
    survey = pd.Series({2020: 2.0, 2021: 3.0, 2023: 4.0}, name="survey")
    given = Settings(last_year="given", terminal_f=0.5)
    first = fit(Stock(CATCH, 0.4, weight=[1, 2, 3], indices=[survey]), given)
    frames = first.to_frames()
    assert frames["F"].loc[2, 2021] == first.F[1, 2]
    assert frames["log_observed"].loc["survey", 2023] == np.log(4)
    assert_array_equal(frames["by_year"].biomass, frames["biomass"].sum())
    again = Stock(frames["catch"], frames["M"], indices=np.exp(frames["log_observed"]))
    assert_array_equal(fit(again, given).N, first.N)
