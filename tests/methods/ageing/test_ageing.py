import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.stats.proportion import proportion_confint

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.methods.ageing.age_composition import apply_key, complete_key, raise_to_catch
from xlvpa.methods.ageing.reading_error import draw_catches, estimate_reading_error
from xlvpa.methods.ageing.rings import back_calculate, marginal_growth_rate
from xlvpa.methods.biology.maturity import gonad_index, maturity_at_age

NAN = np.nan
MATRIX = np.array([[0.9, 0.1, 0.0], [0.1, 0.7, 0.3], [0.0, 0.2, 0.7]])


def test_a_key_shares_each_class_among_its_ages():
    assert apply_key([100, 0, 30], [[3, 1], [0, 0], [1, 2]]) == pytest.approx([85, 45])
    with pytest.raises(InputError, match="Class 2 has fish"):
        apply_key([100, 1], [[3, 1], [0, 0]])


def test_empty_classes_borrow_from_the_wider_key_and_then_a_neighbour():
    own = np.array([[1.0, 0], [0, 0], [0, 0]])
    key, borrowed = complete_key([own, np.array([[5.0, 5], [2, 3], [0, 0]])], ordered=True)
    assert key.tolist() == [[1, 0], [2, 3], [2, 3]]
    assert borrowed.tolist() == [False, True, True]


def test_raising_divides_landed_weight_by_mean_weight():
    assert raise_to_catch([10, 30], 500, 0.25) == pytest.approx([500, 1500])
    with pytest.raises(InputError, match="no fish"):
        raise_to_catch([0, 0], 500)


def test_reading_error_counts_readings_against_the_rounded_mean():
    readings = [[1, 1, 1], [1, 1, 2], [2, 2, 1], [2, 3, 3], [4, 5, 2], [1, NAN, 1]]
    error = estimate_reading_error(readings, plus_age=3)
    expected = [[5 / 6, 1 / 3, 0], [1 / 6, 2 / 3, 2 / 6], [0, 0, 4 / 6]]
    assert error.matrix == pytest.approx(np.array(expected))
    assert error.fish.tolist() == [2, 1, 2]
    assert error.agreement == pytest.approx(20)
    assert "missing: 1" in error.warnings[0].en


def test_precision_indices_of_one_disagreement():
    error = estimate_reading_error([[2, 3], [4, 4]], count=[1, 3])
    assert error.ape == pytest.approx(100 * (0.5 / 2.5) / 4)
    assert error.cv == pytest.approx(100 * (0.5**0.5 / 2.5) / 4)
    assert error.fish.tolist() == [0, 1, 3]
    assert np.isnan(error.matrix[:, 0]).all()


@pytest.mark.parametrize("readings", [[[1], [2]], [[1, 2]], [[1, 1.5], [2, 2]]])
def test_reading_error_needs_repeated_whole_ages(readings):
    with pytest.raises(InputError, match="two or more times"):
        estimate_reading_error(readings)


@pytest.mark.parametrize("resample", [False, True])
def test_drawn_catches_have_the_mean_and_variance_of_the_multinomials(resample):
    fish = np.array([50, 30, 20])
    drawn = draw_catches(70 * fish[:, None], 100, MATRIX, 40_000, 1, resample=resample)[:, 0, :, 0]
    mean = MATRIX @ fish
    variance = mean * (1 - mean / 100) if resample else (MATRIX * (1 - MATRIX)) @ fish
    assert drawn.sum(axis=1) == pytest.approx(7000)
    assert drawn.mean(axis=0) == pytest.approx(70 * mean, rel=0.005)
    assert drawn.var(axis=0) == pytest.approx(70**2 * variance, rel=0.03)


def test_perfect_readings_give_back_a_catch_of_fractions_of_a_fish():
    catch = np.array([[[1000.5, 0], [3.2, 0], [0.4, 0]]])
    assert draw_catches(catch, 50, np.eye(3), 2, 1) == pytest.approx(np.array([catch] * 2))


def test_a_younger_plus_group_keeps_its_fish_and_a_seed_repeats():
    catch = np.array([[60.0, 60], [40, 30], [NAN, 10]])
    drawn = draw_catches(catch, 100, MATRIX, 50, 7)
    assert np.isnan(drawn[:, 0, 2, 0]).all()
    assert np.nansum(drawn, axis=2) == pytest.approx(100)
    assert np.array_equal(drawn, draw_catches(catch, 100, MATRIX, 50, 7), equal_nan=True)


def test_a_matrix_laid_the_other_way_is_refused():
    with pytest.raises(InputError, match="each column adds up to 1"):
        draw_catches(np.ones((3, 2)), 100, MATRIX.T, 5, 1)


def test_maturity_matches_statsmodels():
    age, fish, mature = np.arange(1, 6), np.array([20, 30, 25, 12, 8]), np.array([0, 7, 18, 11, 8])
    found = maturity_at_age(age, mature, fish)
    expected = proportion_confint(mature, fish, method="wilson")
    assert np.array([found.lower, found.upper]) == pytest.approx(np.array(expected), abs=1e-12)
    counts = np.column_stack([mature, fish - mature])
    fit = sm.GLM(counts, sm.add_constant(age), sm.families.Binomial()).fit(tol=1e-13)
    (a, b), covariance = fit.params, fit.cov_params()
    slopes = np.array([-1 / b, a / b**2])
    assert found.age_50 == pytest.approx(-a / b)
    assert found.age_50_se == pytest.approx(np.sqrt(slopes @ covariance @ slopes), rel=1e-5)


@pytest.mark.parametrize("mature", [[0, 5, 5], [0, 2, 5], [5, 5, 5], [4, 2, 1]])
def test_there_is_no_age_at_half_maturity_without_a_rising_overlap(mature):
    assert np.isnan(maturity_at_age([1, 2, 3], mature, [5, 5, 5]).age_50)


def test_gonad_index_is_a_percentage_of_the_body():
    assert gonad_index([3, 0], [120, 80]) == pytest.approx([2.5, 0])
    with pytest.raises(InputError, match="same unit"):
        gonad_index([3], [0.12])


def test_marginal_growth_is_the_margin_over_the_last_increment():
    rates = marginal_growth_rate([3.5, 2.5, 1, 3], [[2, 3], [2, NAN], [NAN, NAN], [2, 3]])
    assert rates == pytest.approx([0.5, 0.25, NAN, 0], nan_ok=True)


@pytest.mark.parametrize("rings", [[2, 1], [NAN, 2], [2, 4]])
def test_misplaced_rings_are_refused(rings):
    with pytest.raises(InputError, match="Fish 2"):
        marginal_growth_rate([3, 3], [[1, 2], rings])


def test_back_calculation_by_each_method():
    length, radius, rings = np.array([31, 48, 71.0]), np.array([1, 2, 3.0]), [[0.5], [1], [1]]
    line = back_calculate(length, radius, rings, relation="linear")
    assert (line.a, line.b, line.r_squared) == pytest.approx((10, 20, 800 / 806))
    assert line.lengths[:, 0] == pytest.approx([20, 30, 30])
    own = back_calculate(length, radius, rings, relation="linear", method="proportional")
    assert own.lengths[:, 0] == pytest.approx([20 * 31 / 30, 30 * 48 / 50, 30 * 71 / 70])
    lee = back_calculate(length, radius, rings, method="fraser_lee")
    assert lee.lengths[:, 0] == pytest.approx([20.5, 29, 10 + 61 / 3])


@pytest.mark.parametrize("unit", [1e-3, 1, 1e6])
@pytest.mark.parametrize(
    ("relation", "law"),
    [("log_linear", lambda r: 157.73 * np.log(r) - 16.17), ("power", lambda r: 50 * r**1.2)],
)
def test_an_exact_relation_is_recovered_in_any_unit(relation, law, unit):
    radius = np.array([2.9, 3.2, 3.5, 3.8])
    rings = np.outer(radius, [0.8, 0.95])
    found = back_calculate(law(radius), radius * unit, rings * unit, relation=relation)
    assert found.lengths == pytest.approx(law(rings))


def test_back_calculation_needs_enough_fish_and_a_rising_line():
    with pytest.raises(InputError, match="Too few points"):
        back_calculate([1, 2], [1, 2], [[1], [1]])
    with pytest.raises(EstimationError, match="does not rise"):
        back_calculate([3, 2, 1], [1, 2, 3], [[1], [1], [1]])
