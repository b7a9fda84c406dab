import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from tests.published import frasyr_run
from tests.stocks import frasyr_stock
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.core.settings import Settings
from xlvpa.methods.advice.recruitment.fit import fit_recruitment
from xlvpa.methods.advice.recruitment.pairs import make_pairs, pairs_of
from xlvpa.vpa.fitting import fit

CURVES = {
    "ricker": lambda S, a, b: a * S * np.exp(-b * S),
    "beverton_holt": lambda S, a, b: a * S / (1 + b * S),
    "hockey_stick": lambda S, a, b: a * np.minimum(S, b),
}
TRUE = {"ricker": (3, 0.012), "beverton_holt": (5, 0.04), "hockey_stick": (2, 55)}
ERRORS = ("normal", "log", "laplace")
FRASYR_MODELS = {"RI": "ricker", "BH": "beverton_holt", "HS": "hockey_stick"}


def sample(model, seed=1, n=25, sd=0.25):
    rng = np.random.default_rng(seed)
    S = rng.uniform(5, 150, n)
    return S, CURVES[model](S, *TRUE[model]) * rng.lognormal(0, sd, n)


def fitted(S, R, model, errors="log"):
    return fit_recruitment(make_pairs(S, R), model, errors)


def loss(errors, R, predicted):
    gaps = R - predicted if errors == "normal" else np.log(R / predicted)
    return (np.abs(gaps) ** (1 if errors == "laplace" else 2)).sum(axis=-1)


@pytest.mark.parametrize("stock", ["S1", "S2"])
def test_frasyr_fits(stock):
    expected = frasyr_run(stock, "SR_01_untuned_pope")
    vpa = fit(frasyr_stock(stock), Settings())
    assert pairs_of(vpa).spawners == pytest.approx(expected["SSB"], rel=2e-4)
    assert pairs_of(vpa).recruits == pytest.approx(expected["R"], rel=2e-4)
    for name, theirs in expected["fits"].items():
        errors = {"L2": "log", "L1": "laplace"}[name[3:]]
        ours, exact = (
            fit_recruitment(pairs_of(vpa), FRASYR_MODELS[name[:2]], errors),
            theirs["exact_numpy"],
        )
        assert ours.log_likelihood == pytest.approx(exact["logLik"], rel=1e-3), name
        assert ours.aicc == pytest.approx(theirs["AICc"], rel=1e-3), name
        assert ours.at_boundary == exact["b_at_boundary"]
        assert any("exactly as well" in str(w) for w in ours.warnings) == (name == "HS_L1")
        if name != "HS_L1":
            assert ours.curve.alpha == pytest.approx(exact["a"], rel=1e-3), name
            assert ours.curve.beta == pytest.approx(exact["b"], rel=1e-3), name
            assert ours.sigma == pytest.approx(theirs["sd"], rel=1e-3), name


@pytest.mark.parametrize(("model", "errors"), list(product(CURVES, ERRORS)))
def test_exact_data_give_the_curve_back(model, errors):
    curve = fitted(*sample(model, sd=0), model, errors).curve
    assert (curve.alpha, curve.beta) == pytest.approx(TRUE[model], rel=1e-6)


@pytest.mark.parametrize(("model", "errors"), list(product(CURVES, ERRORS)))
def test_units_do_not_matter(model, errors):
    S, R = sample(model, n=24)
    plain = fitted(S, R, model, errors)
    for s, r in ((1e-6, 1e9), (1e9, 1e-6), (1e9, 1e9), (1e-6, 1e-6)):
        scaled = fitted(S * s, R * r, model, errors)
        beta_unit = s if model == "hockey_stick" else 1 / s
        assert scaled.curve.alpha * s / r == pytest.approx(plain.curve.alpha, rel=1e-6)
        assert scaled.curve.beta / beta_unit == pytest.approx(plain.curve.beta, rel=1e-6)
        assert scaled.beta_se / beta_unit == pytest.approx(plain.beta_se, rel=1e-5)
        assert scaled.warnings == plain.warnings


@pytest.mark.parametrize(("model", "errors"), list(product(CURVES, ERRORS[:2])))
def test_estimates_and_standard_errors_agree_with_scipy(model, errors):
    S = np.linspace(10, 150, 15)
    R = CURVES[model](S, *TRUE[model]) * np.random.default_rng(1).lognormal(0, 0.1, 15)
    scale = np.log if errors == "log" else np.asarray
    ours = fitted(S, R, model, errors)
    # A hockey stick has local optima, so scipy gets several starts.
    starts = np.outer([0.7, 1, 1.3, 1.6], TRUE[model])
    fits = [curve_fit(lambda *x: scale(CURVES[model](*x)), S, scale(R), start) for start in starts]
    theirs, covariance = min(fits, key=lambda one: loss(errors, R, CURVES[model](S, *one[0])))
    assert [ours.curve.alpha, ours.curve.beta] == pytest.approx(theirs, rel=1e-4)
    assert [ours.alpha_se, ours.beta_se] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)


def test_laplace_standard_errors_match_the_spread_of_estimates():
    rng = np.random.default_rng(1)
    S = rng.uniform(5, 150, 200)
    draws = CURVES["ricker"](S, *TRUE["ricker"]) * np.exp(rng.laplace(0, 0.2, (60, 200)))
    fits = [fitted(S, R, "ricker", "laplace") for R in draws]
    spread = np.std([one.curve.beta for one in fits])
    assert np.mean([one.beta_se for one in fits]) == pytest.approx(spread, rel=0.25)


@given(st.integers(0, 10**6), st.integers(4, 15), st.sampled_from(ERRORS))
def test_no_hockey_stick_on_a_fine_grid_is_better(seed, n, errors):
    S, R = sample("hockey_stick", seed, n, sd=0.8)
    S = np.append(np.ceil(S[1:] / 10) * 10, 7)  # With ties.
    ours = fitted(S, R, "hockey_stick", errors)
    slopes = np.geomspace((R / S).min(), R.max() / S.min(), 250)[:, None, None]
    rivals = CURVES["hockey_stick"](S, slopes, np.linspace(S.min(), S.max(), 250)[:, None])
    assert loss(errors, R, ours.fitted) <= loss(errors, R, rivals).min() * (1 + 1e-10)


@pytest.mark.parametrize(("model", "errors"), list(product(CURVES, ERRORS)))
def test_recruits_that_never_level_off_put_beta_at_its_boundary(model, errors):
    S = np.arange(1.0, 10)
    result = fitted(S, S**1.3, model, errors)
    assert result.at_boundary
    assert result.curve.beta == (9 if model == "hockey_stick" else 0)
    assert math.isnan(result.beta_se)
    assert "boundary" in str(result.warnings[0])


@pytest.mark.parametrize("errors", ERRORS)
def test_recruits_that_never_fall_off(errors):
    S = np.arange(1.0, 10)
    with pytest.raises(EstimationError, match="cannot be identified"):
        fitted(S, 100 - S, "beverton_holt", errors)
    stick = fitted(S, 100 - S, "hockey_stick", errors)
    assert (stick.curve.beta, stick.at_boundary) == (1, True)


def test_a_weak_beta_is_flagged():
    S = np.arange(10.0, 20)
    result = fitted(S, S**0.95 * np.exp([0.3, -0.3, -0.3, 0.3, 0] * 2), "ricker")
    assert "curve's b is poorly determined" in str(result.warnings[0])


@pytest.mark.parametrize(
    ("S", "R", "error", "words"),
    [
        ([1, 2, 3], [1, 2, 2], InputError, "at least 4"),
        ([1, 2, 3, 4], [1, 2, 2], InputError, "equal length"),
        ([1, 2, 3, -4], [1, 2, 2, 2], InputError, "0 or more"),
        ([1, 2, 3, 4], [1, 0, 2, 2], InputError, "record 2 are 0"),
        ([2, 2, 2, 2], [1, 2, 3, 4], EstimationError, "all the same"),
        (np.ones(10_001), np.ones(10_001), InputError, "10,000"),
    ],
)
def test_bad_pairs(S, R, error, words):
    with pytest.raises(error, match=words):
        fitted(S, R, "ricker")


def test_a_vpa_is_lagged_by_its_first_age():
    vpa = fit(frasyr_stock("S1").replace(first_age=2), Settings())
    pairs = pairs_of(vpa, to_year=2022)
    assert pairs.years.tolist() == list(range(2016, 2023))
    assert pairs.spawners == pytest.approx(vpa.ssb[:-3])
    assert pairs.recruits == pytest.approx(vpa.N[0, 2:-1])
    assert not pairs.warnings
    assert "lag is 1" in str(pairs_of(vpa, lag=1).warnings[0])


def test_a_lag_follows_the_years_and_not_the_rows():
    pairs = make_pairs([5, 1, 2, 4], [50, 10, 20, 40], [2005, 2001, 2002, 2004], lag=1)
    assert (pairs.spawners.tolist(), pairs.recruits.tolist()) == ([1, 4], [20, 50])
    assert "2004" in str(pairs.warnings[0])
    with pytest.raises(InputError, match="twice"):
        make_pairs([1, 2], [1, 2], [2001, 2001], lag=1)
