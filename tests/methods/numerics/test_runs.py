import math
from itertools import combinations

import numpy as np
import pytest

from xlvpa.methods.numerics.runs import runs_test


@pytest.mark.parametrize("signs", ["+++--++---++", "++++----", "+-+-+-+-+", "--+++++++-", "+---"])
def test_the_runs_test_counts_every_order(signs):
    above = np.array([sign == "+" for sign in signs])
    places = np.arange(len(signs))
    orders = [np.isin(places, chosen) for chosen in combinations(places, above.sum())]
    as_few = [np.diff(order).sum() <= np.diff(above).sum() for order in orders]
    assert runs_test(above - 0.5) == pytest.approx(np.mean(as_few))


def test_residuals_of_one_sign_cannot_be_tested():
    assert math.isnan(runs_test(np.ones(9)))
