import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlvpa import EstimationError, toolbox

LOWER = np.arange(4.0, 50)


def measured(means, sds, shares, seed, lognormal=False, fish=4000):
    random = np.random.default_rng(seed)
    age = random.choice(len(means), fish, p=shares)
    mean, sd = np.array(means)[age], np.array(sds)[age]
    scale = np.sqrt(np.log1p((sd / mean) ** 2))
    lengths = (
        random.lognormal(np.log(mean) - scale**2 / 2, scale)
        if lognormal
        else random.normal(mean, sd)
    )
    return np.histogram(lengths, [-np.inf, *LOWER[1:], np.inf])[0]


@pytest.mark.parametrize(
    ("sds", "spread", "distribution"),
    [
        ([0.96, 1.68, 2.24, 2.8], "cv", "normal"),
        ([0.96, 1.68, 2.24, 2.8], "cv", "lognormal"),
        ([1.8, 1.8, 1.8, 1.8], "linear", "normal"),
        ([2.2, 0.9, 1.9, 1.0], "free", "normal"),
    ],
)
def test_a_mixture_finds_its_components_and_their_spread(sds, spread, distribution):
    means, shares = [12, 21, 28, 35], [0.15, 0.5, 0.25, 0.1]
    counts = measured(means, sds, shares, 1, distribution == "lognormal")
    fit = toolbox.fit_mixture(LOWER, counts, 4, distribution=distribution)
    assert (fit.spread, fit.warnings) == (spread, ())
    assert (np.abs(fit.mean - means) < 3.5 * fit.mean_se).all()
    assert (np.abs(fit.share - shares) < 3.5 * fit.share_se).all()
    assert_allclose(fit.sd, sds, rtol=0.12)
    assert fit.numbers.sum() == pytest.approx(counts.sum())


def test_distinct_groups_have_the_binomial_error_of_a_share():
    fit = toolbox.fit_mixture(LOWER, measured([12, 35], [1.2, 3.5], [0.3, 0.7], 2), 2)
    assert_allclose(fit.share_se, np.sqrt(fit.share.prod() / 4000), rtol=1e-3)


def test_groups_that_overlap_or_are_missing_are_warned_of():
    counts = measured([12, 25, 28], [1.2, 2.5, 2.8], [0.4, 0.3, 0.3], 3)
    assert "2, 3 cannot be told apart" in toolbox.fit_mixture(LOWER, counts, 3).warnings[0].en
    assert "fits poorly" in toolbox.fit_mixture(LOWER, counts, 1).warnings[0].en


def test_a_missing_age_does_not_shift_the_others():
    means, sds = [12, 21, 30], [1.0, 1.75, 2.5]
    usual = toolbox.fit_mixture(LOWER, measured(means, sds, [0.3, 0.4, 0.3], 4), 3)
    counts = measured(means, sds, [0, 0.7, 0.3], 5)
    fit = toolbox.fit_mixture(LOWER, counts, 3, spread="cv", near=usual)
    assert_allclose(fit.share, [0, 0.7, 0.3], atol=0.02)


def steady_catch(edges, F, M=0.3, Linf=60, K=0.2):
    """Exact: 1,000 recruits a year, and the same F at every length."""
    alive = 1000 * ((Linf - edges) / (Linf - edges[0])) ** ((F + M) / K)
    return alive, -np.diff(alive, append=0) * F / (F + M)


def test_jones_and_the_catch_curve_recover_a_steady_stock():
    lower = np.arange(10.0, 48, 2)
    alive, catch = steady_catch(lower, F=0.5)
    result = toolbox.length_vpa(lower, catch, Linf=60, K=0.2, M=0.3, terminal_ratio=0.5 / 0.8)
    assert_allclose(result.N, alive, rtol=0.005)
    assert_allclose(result.F, 0.5, rtol=0.015)
    assert result.warnings == ()
    assert_allclose(toolbox.length_catch_curve(lower, catch, Linf=60, K=0.2).Z, 0.8, rtol=0.005)


def test_classes_beyond_linf_are_pooled_with_a_warning():
    result = toolbox.length_vpa([30, 35, 40, 45, 50], [90, 50, 20, 5, 1], Linf=44, K=0.4, M=0.3)
    assert result.catch.tolist() == [90, 50, 26]
    assert "beyond Linf" in result.warnings[0].en


def test_the_peaks_of_a_short_season_are_warned_of():
    result = toolbox.length_vpa([10, 12, 14, 16, 18], [90, 5, 60, 4, 9], Linf=44, K=0.4, M=0.3)
    assert "separate peaks" in result.warnings[0].en


def test_slicing_shares_a_class_at_the_birthday():
    # Linf 20 and K = ln 2 put the birthdays at 10 and 15.
    at_age = toolbox.slice_lengths(
        [4, 8, 12, 16, 20], [8, 8, 8, 8, 8], Linf=20, K=np.log(2), plus_age=2
    )
    assert_allclose(at_age, [12, 10, 18])


@pytest.mark.parametrize(
    ("model", "mid_period"), [("leslie", True), ("delury", True), ("likelihood", False)]
)
def test_depletion_is_unbiased_and_its_intervals_cover(model, mid_period):
    random, years, effort = np.random.default_rng(6), 150, np.full(10, 100.0)
    left, catch = np.full(years, 20_000), []
    for own in effort:
        catch.append(random.binomial(left, -np.expm1(-0.001 * own)))
        left = left - catch[-1]
    year = np.repeat(np.arange(years), 10)
    result = toolbox.depletion(
        np.ravel(catch, "F"), np.tile(effort, years), year=year, model=model, mid_period=mid_period
    )
    assert result.N0.mean() == pytest.approx(20_000, rel=0.01)
    assert 0.9 <= np.mean((result.lower < 20_000) & (result.upper > 20_000)) <= 0.99
    assert np.median(result.log_se) == pytest.approx(np.log(result.N0).std(), rel=0.2)


@pytest.mark.parametrize("model", ["leslie", "delury", "likelihood"])
@pytest.mark.parametrize("catch", [[50, 55, 60, 66], [50, 50, 50, 50], [50, 44, 56, 47]])
def test_a_catch_rate_that_does_not_fall_is_refused(model, catch):
    with pytest.raises(EstimationError, match="does not fall"):
        toolbox.depletion(catch, [1, 1, 1, 1], model=model)


def test_one_such_year_is_left_empty_and_named():
    result = toolbox.depletion([90, 60, 41, 50, 55, 60], [1] * 6, year=[2020] * 3 + [2021] * 3)
    assert np.isnan(result.N0).tolist() == [False, True]
    assert result.warnings[0].en.startswith("2021: The catch rate does not fall")
