import numpy as np
import pytest

from tests.macro_workbook import book, table, takabe
from xlvpa.core.errors import InputError
from xlvpa.workbook.inputs.job import read_job

YEARS = list(range(1994, 2004))
BY_AGE = [["年齢", "値"], *([f"{age}歳", age / 10] for age in range(1, 6))]


def job(data=None, model=None, **sheets):
    return read_job(book(takabe(data, model, **{n: table(3, 1, x) for n, x in sheets.items()})))


def cells_named(**sheets):
    with pytest.raises(InputError) as caught:
        job(**sheets)
    return [problem.cell for problem in caught.value.problems]


def test_a_table_is_matched_by_its_labels_whatever_their_order():
    rows = [
        ["", *YEARS[::-1]],
        *([a, *(a + y / 1e4 for y in YEARS[::-1])] for a in (5, 4, 3, 2, 1)),
    ]
    stock = job(table(11, 6, [[None]] * 5), stock_weight=rows).stock
    np.testing.assert_allclose(stock.weight, stock.ages[:, None] + stock.years / 1e4)


def test_m_on_its_own_sheet_frees_f4_or_overrides_it_with_a_warning():
    assert job({"F4": None}, natural_mortality=BY_AGE).warnings == ()
    overridden = job(natural_mortality=BY_AGE)
    assert overridden.stock.M[:, 3].tolist() == [0.1, 0.2, 0.3, 0.4, 0.5]
    assert "F4 is not used" in str(overridden.warnings[0])


def test_labels_that_do_not_match_and_bad_values_are_errors():
    with pytest.raises(InputError, match="lacks 5"):
        job(maturity=BY_AGE[:-1])
    assert cells_named(maturity=[*BY_AGE[:-1], [5, 100]]) == ["B8"]


def test_a_sheet_of_labels_alone_counts_as_absent():
    assert job(maturity=[row[:1] for row in BY_AGE], effort=[["年", *YEARS]]).stock.maturity is None


def test_further_indices_follow_the_cpue_rows():
    rows = [
        ["名前", "measures", "youngest age", "oldest_age", "timing", "2003年", "平成6年", "備考"],
        ["eggs", "SSB", None, None, 0.25, "１２", "-", "survey"],
        [],
        ["=1+1", None, 2, None, None, 3, 4],
    ]
    _, eggs, other = job(indices=rows).stock.indices
    assert (eggs.name, eggs.measures, eggs.timing, eggs.logged) == ("eggs", "ssb", 0.25, False)
    np.testing.assert_array_equal(eggs.values, [np.nan] * 9 + [12])
    assert (other.name, other.ages, other.values[0]) == ("=1+1", (2, 5), 4)


def test_a_table_of_indices_as_frasyr_has_it_can_be_pasted_in():
    _, index = job(indices=[[None, *YEARS], ["survey", *range(1, 11)]]).stock.indices
    assert (index.name, index.values.tolist()) == ("survey", list(range(1, 11)))


@pytest.mark.parametrize(
    ("rows", "cells"),
    [
        ([["name", 1994, 1995], ["a", 0, "x"]], ["B4", "C4"]),
        ([["name", "mesures", 1994, 1995], ["a", "ssb", 1, 2]], ["B3"]),
        ([["name", "measures", 1994, 1995], ["a", "eggs", 1, 2]], ["B4"]),
        ([["name", 2002, 2003, 2004], ["a", 1, 2, 3]], ["D3"]),
        ([["name", 1994, 1995, 1995], ["a", 1, 2, 3]], ["D3"]),
        ([["name", 1994, 1995], ["a", 1, 2, 3]], ["D3"]),
        ([["name", "values", 1994, 1995], ["a", "variance", 1, 2]], ["B4"]),
    ],
)
def test_faults_in_the_indices_name_their_cells(rows, cells):
    assert cells_named(indices=rows) == cells


def test_an_index_on_its_sheet_allows_a_last_year_with_no_catch():
    stock = job({"D4": 11}, indices=[["name", 2003, 2004], ["a", 1, 2]], maturity=BY_AGE).stock
    assert (stock.catch_years, stock.years[-1]) == (10, 2004)


def test_effort_is_matched_by_year():
    effort = job(effort=[["year", "days"], [2003, 7], [2002, 6], [2001, 5]]).stock.effort
    np.testing.assert_array_equal(effort, [np.nan] * 7 + [5, 6, 7])
