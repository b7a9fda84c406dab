import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.published import published
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.examples import biwa
from xlvpa.methods.models.discrete_vpa import discrete_vpa
from xlvpa.methods.models.matrix_model import MatrixModel
from xlvpa.vpa.fitting import fit

PAPER = published("tanaka_biwa")
D = np.array(PAPER["D"])
MODEL = MatrixModel(D, PAPER["v"])
RATES = np.array([0.01, 0.02, 0.1, 0.15, 0.12, 0.12])


def simulated(years=12):
    """Numbers and catch under steady exploitation, with a b that varies."""
    b = np.random.default_rng(1).uniform(2, 6, years)
    N = [np.array([5e5, 1e5, 8e4, 4e4, 1e4, 2e3])]
    for value in b:
        N.append(np.r_[value * (MODEL.v * D) @ N[-1], ((1 - D - RATES) * N[-1])[:-1]])
    N = np.transpose(N)
    return N, RATES[:, None] * N[:, :-1], b


@pytest.mark.parametrize("terminal", [None, 0.12, RATES, [np.nan] * 5 + [0.12]])
def test_the_vpa_recovers_a_simulated_stock(terminal):
    N, catch, b = simulated()
    found = discrete_vpa(catch, D, terminal_exploitation=terminal).N
    assert np.isnan(found[0, -1])
    found[0, -1] = N[0, -1]
    assert_allclose(found, N, rtol=1e-8)
    assert_allclose(MODEL.efficiency(found)[:-1], b, rtol=1e-8)


def test_it_is_popes_vpa_with_the_catch_at_the_end_of_the_year():
    ours = discrete_vpa(
        biwa.catch(), D, terminal_exploitation=biwa.settings().terminal_exploitation
    )
    # The two differ only in the cohorts that end in a zero catch, at the very start and end.
    assert_allclose(ours.N[:, 2:-2], fit(biwa.stock(), biwa.settings()).N[:, 2:-1], rtol=1e-8)


def test_an_exploitation_with_no_root_is_not_answered_with_zero():
    _, catch, _ = simulated()
    catch[-1] *= 50
    with pytest.raises(EstimationError, match="terminal_exploitation"):
        discrete_vpa(catch, D)


def test_more_than_the_survivors_cannot_be_caught():
    with pytest.raises(InputError, match=r"0\.278"):
        discrete_vpa(simulated()[1], D, terminal_exploitation=0.3)


def test_the_eigenvalue_is_the_long_run_growth():
    N = np.ones(6)
    for _ in range(500):
        before, N = N, np.r_[4 * (MODEL.v * D) @ N, ((1 - D - RATES) * N)[:-1]]
    assert MODEL.growth_rate(4, RATES) == pytest.approx(N.sum() / before.sum())
    assert MODEL.growth_rate(MODEL.replacement_b(RATES), RATES) == pytest.approx(1)


def test_a_forward_estimate_that_runs_out_of_fish_is_flagged():
    N, catch, _ = simulated(3)
    ahead = MODEL.forward(N[:, 0], catch * 20, np.ones_like(N), [3, 0, 0])
    assert ahead.N.min() == 0
    assert "not reliable" in str(ahead.warnings[0])
