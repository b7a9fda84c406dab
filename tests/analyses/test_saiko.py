import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import published
from xlvpa.analyses.models import catch_curve, compare, split_stock
from xlvpa.analyses.pages import outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.examples import saiko
from xlvpa.spreadsheet.grid import Book, Grid

PAPER = published("aoyagi_saiko")
HALVING = [["age", "count"], [1.0, 50.0], [2.0, 800.0], [3.0, 400.0], [4.0, 200.0]]
MIXED = [["age", 2001.0, 2002.0], [0.0, 100.0, 200.0], ["1+", 10.0, 20.0]]


def run(module, book=None, tables=None, **options):
    grids = {name: Grid(name, rows) for name, rows in (tables or {}).items()}
    request = make_request(module.ANALYSIS, book=book, tables=grids, options=options)
    return outcome_json(perform(request))


@pytest.fixture(scope="module")
def book():
    return Book.of(page.grid() for page in saiko.pages())


def test_the_example_gives_tables_4_8_and_9(book):
    curve = run(catch_curve, book)
    assert_allclose(curve["mortality"]["Z"], PAPER["catch_curve"]["Z"], atol=0.01)
    assert_allclose(curve["estimates"]["N"], np.ravel(PAPER["catch_curve"]["N"]), rtol=0.01)
    assert curve["estimates"]["species_N"][2] == pytest.approx(2704, rel=0.02)
    assert_allclose(run(split_stock, book)["totals"]["species"], PAPER["kunimasu_total"], rtol=0.01)
    assert run(compare, book)["adjusted_r2"] == pytest.approx(0.86, abs=0.005)
    older = run(split_stock, book, from_age=1)["totals"]["mixed"]
    assert_allclose(older, list(saiko.TABLE_9.values())[1], rtol=0.002)


def test_one_years_counts_and_catch_give_the_stock():
    result = run(catch_curve, tables={"age_counts": HALVING}, catch=1000, lifespans=[2, 10])
    Z = np.log(2)
    assert result["mean_Z"] == pytest.approx(Z)
    assert result["estimates"]["N"] == [None, pytest.approx(1000 * Z / ((Z - 0.25) * 0.5))]
    assert "lifespan of 2," in result["warnings"][0]


@pytest.mark.parametrize(
    "rows",
    [
        [*HALVING, ["5+", 190.0]],
        [["年齢", "2020年"], *HALVING[1:], ["5歳以上", 190.0]],
        [["year", "1歳", "2歳", "3歳", "4歳", "5+"], [2020.0, 50.0, 800.0, 400.0, 200.0, 190.0]],
    ],
)
def test_a_plus_group_is_kept_off_the_line(rows):
    assert run(catch_curve, tables={"age_counts": rows})["mean_Z"] == pytest.approx(np.log(2))


def test_without_counts_the_catch_of_the_vpa_serves(book):
    result = run(catch_curve, Book.of([book.sheet("data input"), book.sheet("model_info")]))
    assert result["mortality"]["Z"][3] == pytest.approx(np.log(35940 / 1664) / 2)
    assert result["mortality"]["Z"][-1] is None
    assert any(warning.startswith("2018: ") for warning in result["warnings"])


def test_a_curve_that_cannot_be_fitted_says_why():
    with pytest.raises(InputError, match="3 ages or more"):
        run(catch_curve, tables={"age_counts": HALVING[:-1]})
    with pytest.raises(EstimationError, match="do not fall"):
        run(catch_curve, tables={"age_counts": HALVING}, first_age=1)
    with pytest.raises(InputError, match="no column 'count'"):
        run(catch_curve, tables={"age_counts": [["year", "age"], [2001.0, 1.0], [2002.0, 1.0]]})
    with pytest.raises(InputError, match="only once"):
        run(catch_curve, tables={"age_counts": [*HALVING, HALVING[2]]})


def test_an_age_with_no_fish_is_left_out_with_a_warning():
    result = run(catch_curve, tables={"age_counts": [*HALVING, [5.0, 0.0], [6.0, 50.0]]}, catch=9)
    assert result["mean_Z"] == pytest.approx(np.log(2))
    assert "age 5" in result["warnings"][0]


@pytest.mark.parametrize(
    ("shares", "totals"),
    [
        ([["year", "share"], [2002.0, 0.5], [2001.0, 0.1]], [11, 110]),
        ([["age", "share"], [0.0, 0.1], [1.0, 1.0]], [20, 40]),
        ([[None, 2002.0, 2001.0], [1.0, 0.5, 1.0], [0.0, 0.0, 0.1]], [20, 10]),
        ([["year", "share"], [2002.0, 0.5]], [None, 110]),
    ],
)
def test_shares_are_matched_by_their_labels(shares, totals):
    result = run(split_stock, tables={"species_share": shares, "mixed_numbers": MIXED})
    assert result["totals"]["species"] == pytest.approx(totals)
    assert bool(result["warnings"]) == (None in totals)


@pytest.mark.parametrize(
    ("row", "words"), [([2001.0, 12.0], "from 0 to 1"), ([2003.0, 0.1], "2003")]
)
def test_a_bad_share_is_refused(row, words):
    with pytest.raises(InputError, match=words):
        run(split_stock, tables={"species_share": [["year", "share"], row], "mixed_numbers": MIXED})


def test_compare_asks_which_of_several_columns():
    rows = [["a", "b", "c"], [1.0, 2.0, 3.0], [2.0, 4.0, 1.0], [4.0, 8.0, 1.0], [5.0, None, 0.0]]
    with pytest.raises(InputError, match="a, b, c"):
        run(compare, tables={"two_estimates": rows})
    result = run(compare, tables={"two_estimates": rows}, x="b", y="a")
    assert (result["slope"], result["points"]) == (pytest.approx(0.5), 3)
    assert "left out" in result["warnings"][0]
    remarks = [[*row[:2], "checked"] for row in rows]
    assert run(compare, tables={"two_estimates": remarks})["slope"] == pytest.approx(2)
