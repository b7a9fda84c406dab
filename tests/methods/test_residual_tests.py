import numpy as np
import pytest
from scipy import stats

from xlvpa.methods.numerics.residual_tests import correlation_test, shapiro_wilk


@pytest.mark.parametrize("count", [6, 8, 11, 12, 30, 500])
def test_they_are_those_of_scipy(count):
    random = np.random.default_rng(count)
    for values in (random.normal(size=count), random.exponential(size=count)):
        assert shapiro_wilk(values) == pytest.approx(stats.shapiro(values).pvalue, rel=1e-5)
        years = np.arange(count)
        assert correlation_test(years, values) == pytest.approx(
            stats.linregress(years, values).pvalue
        )
