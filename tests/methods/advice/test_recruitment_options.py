import numpy as np
import pytest
from scipy import optimize, stats

from xlvpa.core.errors import InputError
from xlvpa.methods.advice.options import MODEL_TITLES
from xlvpa.methods.advice.recruitment.curve import RecruitCurve
from xlvpa.methods.advice.recruitment.review import candidates, residual_checks
from xlvpa.methods.advice.recruitment.variation import variation_of
from xlvpa.toolbox import Releases, fit_recruitment, make_pairs

TRUE = {
    "hockey_stick": RecruitCurve("hockey_stick", 2, 300),
    "ricker": RecruitCurve("ricker", 3, 0.002),
    "beverton_holt": RecruitCurve("beverton_holt", 5, 0.006),
}
YEARS = np.arange(1981, 2021)


def series(model="hockey_stick", rho=0.0, seed=1):
    rng = np.random.default_rng(seed)
    S, noise = rng.uniform(50, 800, 40), rng.normal(0, 0.25, 40)
    for year in range(1, 40):
        noise[year] += rho * noise[year - 1]
    return S, TRUE[model](S) * np.exp(noise)


PAIRS = make_pairs(*series(), YEARS)


@pytest.mark.parametrize("model", MODEL_TITLES)
def test_a_joint_fit_has_the_largest_likelihood_across_gaps(model):
    pairs = make_pairs(*series(model, rho=0.7), YEARS, years_left_out=[1990, 1991, 2005])
    found = fit_recruitment(pairs, model, autocorrelation="joint")

    def loss(x):
        a, b, sd, rho = *np.exp(x[:3]), np.tanh(x[3])
        apart = np.abs(pairs.years[:, None] - pairs.years)
        residuals = np.log(pairs.recruits / RecruitCurve(model, a, b)(pairs.spawners))
        covariance = sd**2 / (1 - rho**2) * rho**apart
        return (
            residuals @ np.linalg.solve(covariance, residuals)
            + np.linalg.slogdet(2 * np.pi * covariance)[1]
        ) / 2

    ours = [*np.log([found.curve.alpha, found.curve.beta, found.sd]), np.arctanh(found.rho)]
    start = [*np.log([TRUE[model].alpha, TRUE[model].beta, 0.25]), 0.8]
    assert -found.log_likelihood == pytest.approx(loss(ours))
    assert loss(ours) < optimize.minimize(loss, start, method="Nelder-Mead").fun + 1e-8
    assert 0.4 < found.rho < 0.9


@pytest.mark.parametrize("curve", TRUE.values(), ids=TRUE)
@pytest.mark.parametrize("own_weight", [0.01, 0.3, 2])
def test_recruits_that_spawn_at_once_count_among_their_spawners(curve, own_weight):
    older, factor = np.geomspace(1e-3, 3e3, 30), np.resize([0.3, 1, 2.5], 30)
    found = curve.recruits(older, factor, own_weight)
    assert (found > 0).all()
    assert found == pytest.approx(curve(older + own_weight * found) * factor, rel=1e-9)


def test_backward_resampling_reaches_one_block_further_in_each_period():
    found = fit_recruitment(PAIRS)
    factors = np.exp(found.residuals) / np.exp(found.residuals).mean()
    variation = variation_of(found, "backward", block_years=12)
    drawn = variation.factors(40, 2000, seed=1)
    back = np.abs(drawn[..., None] - factors[::-1]).argmin(axis=-1)
    assert [back[year].max() for year in (11, 12, 23, 24, 39)] == [11, 23, 23, 39, 39]
    # The oldest block has the 4 years left over, and a run keeps its block for a whole period.
    assert np.mean(back[24] >= 24) == pytest.approx(16 / 40, abs=0.04)
    assert np.array_equal(back[12] < 12, back[23] < 12)
    assert np.array_equal(drawn[:13], variation.factors(13, 2000, seed=1))


def test_an_average_shares_the_runs_by_akaike_weight():
    models = ["ricker", "beverton_holt"]
    aicc = np.array([fit_recruitment(PAIRS, model).aicc for model in models])
    weights = np.exp(-aicc / 2) / np.exp(-aicc / 2).sum()
    curves = variation_of(fit_recruitment(PAIRS, models=models)).curves(10_000)
    mean = curves.recruits(np.full(10_000, 900.0), np.ones(10_000)).mean()
    each = [fit_recruitment(PAIRS, model).curve(900) for model in models]
    assert mean == pytest.approx(weights @ each, rel=1e-4)


def test_the_future_takes_the_regime_that_is_named():
    S, R = series()
    pairs = make_pairs(S, R * np.where(YEARS >= 2000, 0.3, 1), YEARS)
    late, early = (fit_recruitment(pairs, regimes=[2000], future_regime=n) for n in (None, 1))
    assert early.curve == fit_recruitment(make_pairs(S, R, YEARS, to_year=1999)).curve
    assert late.curve.most_recruits == pytest.approx(180, rel=0.2)
    assert candidates(late)[0].choices.regimes == (2000,)
    plain = {one.key: one.status for one in residual_checks(fit_recruitment(pairs))}
    assert (plain["trend"], plain["runs"], plain["autocorrelation"]) == ("caution",) * 3
    assert {one.status for one in residual_checks(late)} == {"pass"}


def test_the_candidates_come_in_the_order_of_aicc():
    found = candidates(fit_recruitment(PAIRS, "ricker", "laplace", autocorrelation="two_step"))
    assert len(found) == 9
    assert np.all(np.diff([one.aicc for one in found]) >= 0)
    assert [(c.choices.model, c.choices.errors) for c in found if c.chosen] == [
        ("ricker", "laplace")
    ]


def test_normality_is_judged_after_the_autocorrelation():
    found = fit_recruitment(make_pairs(*series(rho=0.7), YEARS), autocorrelation="two_step")
    e, rho = found.residuals, found.rho
    left = [e[0] * np.sqrt(1 - rho**2), *(e[1:] - rho * e[:-1])]
    assert residual_checks(found)[0].p == pytest.approx(stats.shapiro(left).pvalue)


def test_a_missing_share_comes_from_the_release_of_that_year_class():
    releases = Releases(share={2: 0.2, 3: 0.1}, released={1: 200, 2: 100, 3: 400})
    pairs = make_pairs([1] * 5, [100, 100, 300, 500, 100], lag=1, releases=releases)
    # 10% and 30% survived, and so a fifth of the 400.
    assert pairs.recruits == pytest.approx([80, 270, 420, 100])
    assert ["for 4" in str(pairs.warnings[0]), "for 5" in str(pairs.warnings[1])] == [True, True]
    assert "unit" in str(make_pairs([1], [100], releases=Releases({1: 0.5}, {1: 2})).warnings[0])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"model": "ricker", "curve": [2, 1e-5]}, "outside the"),
        ({"fixed_break": 2000}, "outside the"),
        ({"curve": [0.5, 300]}, "times the adopted curve"),
    ],
)
def test_a_curve_far_from_the_data_is_warned_of(keys, words):
    assert words in " ".join(map(str, fit_recruitment(PAIRS, **keys).warnings))


@pytest.mark.parametrize(
    ("keys", "noise", "words"),
    [
        ({"curve": [2]}, {}, "Give 2 value"),
        ({"curve": [2000, 300]}, {}, "in the units"),
        ({"curve": [2, 300], "model": "ricker"}, {}, "of the ricker model"),
        ({"model": "ricker", "fixed_break": 300}, {}, "Only the hockey stick"),
        ({"errors": "laplace", "autocorrelation": "joint"}, {}, "needs errors = log"),
        ({"regimes": [2000], "autocorrelation": "two_step"}, {}, "Use one of them"),
        ({"regimes": [2000]}, {"noise": "autocorrelated"}, "Use one of them"),
        ({"regimes": [2019]}, {}, "Regime 2: it has 2 years"),
        ({"regimes": [2005, 1995]}, {}, "rising order"),
        ({"future_regime": 2}, {}, "makes only 1"),
        ({"model_weights": [1]}, {}, "needs the curves"),
        ({"autocorrelation": "joint"}, {"noise": "backward"}, "no use for"),
        ({}, {"residual_years": (2000, 2010)}, "is for resampling"),
        ({}, {"noise": "resampled", "block_years": 3}, "is for backward"),
        ({}, {"noise": "resampled", "residual_years": (2010, 2000)}, "from 1981 to 2020"),
    ],
)
def test_choices_that_make_no_sense(keys, noise, words):
    with pytest.raises(InputError, match=words):
        variation_of(fit_recruitment(PAIRS, **keys), **noise).factors(2, 2, seed=1)
