import numpy as np
import pytest

from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index, Stock
from xlvpa.core.totals import sum_of_the_others
from xlvpa.examples import takabe
from xlvpa.vpa.fitting import fit

CATCH = takabe.stock().catch


def test_a_sum_is_found_wherever_it_stands_and_though_it_was_rounded():
    thousands = np.insert(CATCH, 2, CATCH.sum(axis=0), axis=0) / 1000
    assert sum_of_the_others(thousands.round()) == 2
    assert sum_of_the_others(CATCH) is None


@pytest.mark.parametrize(
    "lines", [[[30, 30, 30], [20, 20, 20], [50, 50, 50]], np.outer([3, 2, 1], [10, 12, 17, 9])]
)
def test_one_chance_equality_is_no_total(lines):
    assert sum_of_the_others(np.array(lines, dtype=float)) is None


@pytest.mark.parametrize(
    ("catch", "indices", "words"),
    [
        (np.vstack([CATCH, CATCH.sum(axis=0)]), [], "The catch at age 5 is the sum"),
        (np.c_[CATCH, CATCH.sum(axis=1)], [], "The catch of 11 is the sum"),
        ([CATCH, CATCH[::-1], CATCH + CATCH[::-1]], [], "The catch of fleet 3 is the sum"),
        (CATCH, [CATCH[0], CATCH[1], CATCH[0] + CATCH[1]], "Index 3 is the sum"),
    ],
)
def test_a_fit_warns_of_a_total_among_its_data(catch, indices, words):
    stock = Stock(catch, 0.3, indices=[Index(values) for values in indices])
    assert words in " ".join(
        map(str, fit(stock, Settings(last_year="given", terminal_f=0.5)).warnings)
    )
