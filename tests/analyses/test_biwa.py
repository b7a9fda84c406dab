import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import published
from xlvpa.analyses.models.matrix_inputs import CATCH, LIFE, WEIGHTS
from xlvpa.analyses.models.matrix_model import ANALYSIS
from xlvpa.analyses.pages import input_page, outcome_json
from xlvpa.analyses.request import make_request, perform
from xlvpa.core.errors import InputError
from xlvpa.examples import biwa
from xlvpa.spreadsheet.grid import Book

PAPER = published("tanaka_biwa")
LIFE_HISTORY = {"age": range(6), "D": PAPER["D"], "v": PAPER["v"]}


def run(pages, **options):
    book = Book.of(page.grid() for page in pages)
    return outcome_json(perform(make_request(ANALYSIS, book=book, options=options)))


def by_year(table, values):
    return input_page(table, {"age": range(6), **dict(enumerate(values.T, start=1963))})


def test_the_example_gives_the_papers_tables():
    result = run(biwa.pages(), coefficients=[15.288, -4.929, -0.009])
    assert_allclose(result["yearly"]["b"][:-1], PAPER["b"], atol=0.002)
    assert_allclose(result["yearly"]["mean_age"], PAPER["mean_age"], atol=0.001)
    assert_allclose(result["replacement"]["b"], PAPER["b_for_lambda_1"]["b"], atol=0.001)
    assert (result["forward_from"], result["points"], result["warnings"]) == (2013, 51, [])
    assert result["r2"] == pytest.approx(0.58, abs=0.0005)
    in_2014 = [result["forward"][f"age_{age}"][1] for age in range(6)]
    assert_allclose(in_2014, PAPER["forecast_2014"]["N"], rtol=0.001)


def test_the_catch_and_life_history_alone_are_enough():
    result = run([by_year(CATCH, biwa.catch()), input_page(LIFE, LIFE_HISTORY)])
    # A VPA converges backwards, so the early years do not depend on the last.
    assert_allclose(result["yearly"]["b"][:20], PAPER["b"][:20], rtol=0.02)
    assert result["N"]["age_0"][-2:] == [None, None]
    assert "add a column 'weight'" in result["warnings"][0]


def test_the_unit_of_weight_does_not_matter():
    def recruits(*more, **columns):
        life = input_page(LIFE, LIFE_HISTORY | columns)
        return run([by_year(CATCH, biwa.catch()), life, *more])["forward"]["age_0"]

    in_grams = by_year(WEIGHTS, np.outer(biwa.weight() * 1e6, np.ones(56)))
    assert_allclose(recruits(in_grams), recruits(weight=biwa.weight()), rtol=1e-9)


def test_an_exploitation_that_no_fish_survive_has_no_eigenvalue():
    result = run(biwa.pages(), exploitation=[0.27, 0.28])
    assert result["replacement"]["b"][1] is None
    assert "0.28" in result["warnings"][0]


def test_tables_that_do_not_match_are_refused():
    short = input_page(LIFE, {key: values[1:] for key, values in LIFE_HISTORY.items()})
    with pytest.raises(InputError, match="has the ages 1, 2"):
        run([by_year(CATCH, biwa.catch()), short])
    with pytest.raises(InputError, match="from 1963 to 2018"):
        run(biwa.pages(), forward_from=2030)
    with pytest.raises(InputError, match="only one of them"):
        run(biwa.pages(), terminal_exploitation=0.1)


def test_a_forward_estimate_far_from_the_years_of_its_regression_is_named():
    warnings = run(biwa.pages(), forward_from=1970)["warnings"]
    assert any("are an extrapolation" in warning for warning in warnings)
