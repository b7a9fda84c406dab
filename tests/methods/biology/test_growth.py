import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from xlvpa.core.errors import EstimationError, InputError
from xlvpa.examples.takabe_simulation import measured_fish
from xlvpa.methods.biology.allometry import fit_allometry
from xlvpa.methods.biology.growth import fit_growth
from xlvpa.spreadsheet.read.any_format import read_book

CURVES = {
    "von_bertalanffy": lambda t, Linf, K, t0: Linf * (1 - np.exp(-K * (t - t0))),
    "gompertz": lambda t, Linf, K, t0: Linf * np.exp(-np.exp(-K * (t - t0))),
    "logistic": lambda t, Linf, K, t0: Linf / (1 + np.exp(-K * (t - t0))),
}
TIGHT = {"xtol": 1e-14, "ftol": 1e-14}


def numbers(growth):
    curve = growth.pooled.curves["", ""]
    return np.array([curve.Linf, curve.K, curve.t0]), [curve.Linf_se, curve.K_se, curve.t0_se]


def sample(seed=1, size=120):
    random = np.random.default_rng(seed)
    age = random.integers(1, 11, size).astype(float)
    return age, CURVES["von_bertalanffy"](age, 60, 0.3, -0.5) + random.normal(0, 3, size)


@pytest.fixture(scope="module")
def fish():
    return {k: np.array(v) for k, v in measured_fish(np.random.default_rng(3), 2500).items()}


@pytest.mark.parametrize("model", CURVES)
def test_estimates_errors_and_aic_match_scipy(model):
    age, length = sample()
    expected, covariance = optimize.curve_fit(CURVES[model], age, length, [60, 0.3, 0], **TIGHT)
    growth = fit_growth(age, length, model=model)
    estimates, errors = numbers(growth)
    assert estimates == pytest.approx(expected, rel=1e-5)
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    residuals = length - CURVES[model](age, *expected)
    likelihood = stats.norm.logpdf(residuals, scale=np.sqrt(np.mean(residuals**2))).sum()
    assert growth.chosen.aic == pytest.approx(8 - 2 * likelihood)


@pytest.mark.parametrize("model", CURVES)
def test_widely_scattered_fish_of_all_different_ages_reach_the_optimum(model):
    for seed in range(8):
        random = np.random.default_rng(seed)
        age = random.uniform(0, 6, 150)
        length = CURVES["von_bertalanffy"](age, 100, 1, -0.4) * random.lognormal(0, 0.25, 150)
        best = optimize.curve_fit(CURVES[model], age, length, [100, 1, 0], **TIGHT)[0]
        squares = np.sum((length - CURVES[model](age, *best)) ** 2)
        assert fit_growth(age, length, model=model).chosen.sum_of_squares == pytest.approx(squares)


@given(
    model=st.sampled_from(list(CURVES)),
    Linf=st.floats(1e-2, 1e7),
    K=st.floats(0.05, 2),
    t0=st.floats(-2, 0.9),
)
def test_a_curve_without_noise_is_recovered_and_chosen(model, Linf, K, t0):
    age = np.arange(1.0, 11)
    growth = fit_growth(age, CURVES[model](age, Linf, K, t0), model="best")
    assert growth.chosen.model == model
    assert numbers(growth)[0] == pytest.approx([Linf, K, t0], rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(("by_age", "by_length"), [(1, 1e-3), (1, 1e6), (365, 1), (1e-3, 1e6)])
def test_units_need_no_rescaling(by_age, by_length):
    age, length = sample()
    scaled = numbers(fit_growth(age * by_age, length * by_length))[0]
    expected = numbers(fit_growth(age, length))[0] * [by_length, 1 / by_age, by_age]
    assert scaled == pytest.approx(expected, rel=1e-6)


def test_the_four_cases_of_the_thesis_have_its_parameter_counts_and_order(fish):
    growth = fit_growth(fish["age"], fish["length"], sex=fish["sex"], area=fish["area"])
    cases = {m.by: m.parameters for m in growth.models if m.model == "von_bertalanffy"}
    assert cases == {"sex_and_area": 18, "sex": 8, "area": 8, "none": 4}
    assert (growth.models[0].model, growth.models[0].by) == ("von_bertalanffy", "sex_and_area")
    female = growth.chosen.curves["female", "2-3"]
    assert abs(female.Linf - 197.7) < 3 * female.Linf_se < 3
    assert abs(female.K - 1.51) < 3 * female.K_se < 0.1


def test_unknown_sex_is_the_weighted_mean_as_in_a_likelihood_written_out(fish):
    """Equations 3.2 to 3.5, case 2, with far more males than females."""
    kept = (fish["sex"] != "female") | (np.arange(2500) % 3 == 0)
    age, length, sex = (fish[key][kept] for key in ("age", "length", "sex"))
    male, female = sex == "male", sex == "female"
    share = np.where(male, 1, np.where(female, 0, male.sum() / (male | female).sum()))

    def deviance(p):
        curve = CURVES["von_bertalanffy"]
        mean = share * curve(age, p[0], p[2], p[4]) + (1 - share) * curve(age, p[1], p[3], p[4])
        return -2 * stats.norm.logpdf(length, mean, np.select([male, female], p[5:7], p[7])).sum()

    start = [190, 190, 1.5, 1.5, 0.3, 10, 10, 10]
    best = optimize.minimize(deviance, start, method="BFGS", jac="3-point")
    chosen = fit_growth(age, length, sex=sex, by="sex").chosen
    m, f = chosen.curves["male", ""], chosen.curves["female", ""]
    found = [m.Linf, f.Linf, m.K, f.K, m.t0, *chosen.sigma.values()]
    assert found == pytest.approx(best.x, rel=1e-5)
    assert chosen.aic == pytest.approx(best.fun + 16, abs=1e-5)


def test_wholly_separate_sexes_equal_two_fits(fish):
    sexed = fish["sex"] != "unknown"
    age, length, sex = (fish[key][sexed] for key in ("age", "length", "sex"))
    both = fit_growth(age, length, sex=sex, by="sex", sex_parameters=["Linf", "K", "t0"]).chosen
    apart = [fit_growth(age[sex == s], length[sex == s]).chosen.aic for s in ("male", "female")]
    assert both.aic == pytest.approx(sum(apart))


def test_one_fish_of_unknown_sex_does_not_get_a_variance_of_zero():
    age, length = sample()
    chosen = fit_growth(age, length, sex=["u", *["m", "f"] * 59, "m"], by="sex").chosen
    assert chosen.sigma["unknown", ""] == chosen.sigma["male", ""] > 2


def test_counts_stand_for_repeated_rows():
    age, length = sample(size=30)
    count = np.arange(30) % 4
    counted = fit_growth(age, length, count=count)
    repeated = fit_growth(np.repeat(age, count), np.repeat(length, count))
    assert np.ravel(numbers(counted)) == pytest.approx(np.ravel(numbers(repeated)))
    assert counted.chosen.aic == pytest.approx(repeated.chosen.aic)


def test_known_standard_deviations_weight_the_fit():
    age, length = sample(size=30)
    curve, sd = CURVES["von_bertalanffy"], 1 + age / 2
    expected, covariance = optimize.curve_fit(curve, age, length, [60, 0.3, 0], sd, True, **TIGHT)
    estimates, errors = numbers(fit_growth(age, length, sd=sd))
    assert estimates == pytest.approx(expected, rel=1e-5)
    assert errors == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


@pytest.mark.parametrize(
    ("length", "message"),
    [
        ([10, 20, 30, 40, 50, 60], "does not level off"),
        ([10, 13, 20, 35, 60, 99], "does not level off"),
        ([50, 50, 50, 50, 50, 50], "does not rise"),
        ([60, 50, 44, 40, 38, 37], "does not rise"),
        ([10, 51, 50, 49, 50, 50], "levelled off by the second age"),
    ],
)
def test_an_unidentifiable_curve_has_a_cause(length, message):
    with pytest.raises(EstimationError, match=message):
        fit_growth([1, 2, 3, 4, 5, 6], length)


def test_a_barely_bent_curve_is_flagged():
    growth = fit_growth([1, 2, 3, 4, 5, 6], [10, 21, 28, 39, 46, 55])
    assert "Linf is far above the longest fish" in growth.warnings[-1].en


def test_too_few_points_and_impossible_groupings_are_refused():
    with pytest.raises(InputError, match="Too few points"):
        fit_growth([1, 1, 2, 2, np.nan], [5, 6, 8, 9, 10])
    with pytest.raises(InputError, match="by sex is not possible"):
        fit_growth(*sample(), sex=["m"] * 120, by="sex")
    with pytest.raises(InputError, match="'1' is not a sex"):
        fit_growth(*sample(), sex=[1] * 120)


def test_akamine_weighted_fit(corpus):
    sheet = next(iter(read_book(corpus / "workbooks" / "akamine_growth.xls")))
    age, length, sd = ([sheet[row, column] for row in range(11, 31)] for column in (2, 3, 6))
    growth = fit_growth(age, length, sd=sd)
    assert numbers(growth)[0] == pytest.approx([100.9156, 0.478494, 0.495538], rel=2e-6)
    assert growth.chosen.sum_of_squares == pytest.approx(19.9981, abs=5e-5)


def test_allometry_matches_a_regression_on_logs_and_scipy(fish):
    length, weight = fish["length"], fish["weight"]
    models = {model.errors: model for model in fit_allometry(length, weight).models}
    line, logged = stats.linregress(np.log(length), np.log(weight)), models["multiplicative"]
    curve, alpha = logged.curves[""], np.exp(line.intercept)
    assert (curve.alpha, curve.beta) == pytest.approx((alpha, line.slope))
    errors = alpha * line.intercept_stderr, line.stderr
    assert (curve.alpha_se, curve.beta_se) == pytest.approx(errors)
    density = stats.lognorm.logpdf(weight, logged.sigma[""], scale=curve.weight(length))
    assert logged.aic == pytest.approx(6 - 2 * density.sum())

    def power(x, log_alpha, beta):
        return np.exp(log_alpha) * x**beta

    expected = optimize.curve_fit(power, length, weight, [-12, 3], **TIGHT)[0]
    curve, sigma = models["additive"].curves[""], models["additive"].sigma[""]
    assert (np.log(curve.alpha), curve.beta) == pytest.approx(expected, rel=1e-6)
    density = stats.norm.logpdf(weight, curve.weight(length), sigma)
    assert models["additive"].aic == pytest.approx(6 - 2 * density.sum())


def test_allometry_chooses_the_simulated_model_and_mixes_unknown_sex(fish):
    length, weight, sex = fish["length"], fish["weight"], fish["sex"]
    fit = fit_allometry(length, weight, sex=sex)
    assert (fit.chosen.errors, fit.chosen.by, fit.chosen.parameters) == ("multiplicative", "sex", 7)
    unknown, share = sex == "unknown", fit.male_share
    male, female = (fit.curve(own).weight(length[unknown]) for own in ("male", "female"))
    residuals = np.log(weight[unknown] / (share * male + (1 - share) * female))
    assert fit.chosen.sigma["unknown"] == pytest.approx(np.sqrt(np.mean(residuals**2)))


@pytest.mark.parametrize("errors", ["additive", "multiplicative"])
@pytest.mark.parametrize("unit", [1e-3, 1e6])
def test_allometry_needs_no_rescaling(fish, errors, unit):
    length, weight = fish["length"], fish["weight"]
    plain = fit_allometry(length, weight, errors=errors).curve()
    scaled = fit_allometry(length * unit, weight / unit, errors=errors).curve()
    assert scaled.weight(length * unit) * unit == pytest.approx(plain.weight(length))


def test_allometry_refuses_too_few_and_doubts_swapped_columns(fish):
    with pytest.raises(InputError, match="Too few points"):
        fit_allometry([10, 10, 10], [1, 2, 3])
    assert "far from 3" in fit_allometry(fish["weight"], fish["length"]).warnings[0].en
