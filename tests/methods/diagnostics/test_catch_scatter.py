import numpy as np
import pytest

from tests.stocks import simulate
from xlvpa.methods.diagnostics.catch_scatter import catch_scatter

EXACT = simulate(np.random.default_rng(1), ages=6, years=40)[0].catch
NOISY = EXACT * np.random.default_rng(2).lognormal(0, 0.25, EXACT.shape)


def test_it_finds_the_noise_that_was_added():
    assert catch_scatter(EXACT) < 0.04
    assert catch_scatter(NOISY) == pytest.approx(0.25, abs=0.04)


def test_it_is_the_residual_of_a_two_way_regression_without_zeros_or_plus_groups():
    catch = NOISY.copy()
    catch[1, 20], catch[5, :10] = 0, np.nan
    cells = [
        (age, year)
        for age in range(4)
        for year in range(39)
        if catch[age, year] * catch[age + 1, year + 1] > 0 and (age < 3 or year >= 9)
    ]
    ratios = np.log([catch[age + 1, year + 1] / catch[age, year] for age, year in cells])
    design = np.array([np.r_[np.eye(4)[age], np.eye(39)[year, 1:]] for age, year in cells])
    squares = np.linalg.lstsq(design, ratios, rcond=None)[1][0]
    variance = squares / (len(cells) - design.shape[1]) / 2
    assert catch_scatter(catch) == pytest.approx(np.sqrt(np.exp(variance) - 1))


def test_two_true_ages_say_nothing_of_it():
    assert np.isnan(catch_scatter(NOISY[:3]))
