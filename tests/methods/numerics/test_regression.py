import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from statsmodels.stats.outliers_influence import variance_inflation_factor

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.methods.numerics.regression import regress

X = np.random.default_rng(3).normal(5, 1, (20, 2)) @ [[1, 0.5], [0, 1]]
Y = X @ [0.4, -0.3] + np.random.default_rng(4).normal(size=20)


def test_it_agrees_with_statsmodels():
    ours, theirs = regress(Y, *X.T), sm.OLS(Y, sm.add_constant(X)).fit()
    assert_allclose(ours.coefficients, theirs.params)
    assert_allclose(ours.se, theirs.bse)
    assert_allclose(ours.p_values, theirs.pvalues)
    assert_allclose([ours.adjusted_r2, ours.p_value], [theirs.rsquared_adj, theirs.f_pvalue])
    assert_allclose(ours.vif[0], variance_inflation_factor(sm.add_constant(X), 1))


def test_the_units_do_not_matter():
    assert_allclose(regress(Y, X[:, 0] * 1e15, X[:, 1] * 1e-9).t, regress(Y, *X.T).t)


def test_too_little_information_gets_a_message():
    with pytest.raises(InputError, match="at least 3"):
        regress([1, 2, np.nan], [1, 2, 3])
    with pytest.raises(EstimationError, match="in step"):
        regress(Y, X[:, 0], 2 * X[:, 0] + 1)
