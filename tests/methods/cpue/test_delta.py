from itertools import combinations

import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from patsy import build_design_matrices

from tests.cases import copy_of
from tests.methods.cpue.test_cpue import oracle, oracle_mean, ours, trips
from xlvpa.core.errors import InputError
from xlvpa.methods.cpue.standardise import standardise_cpue


def with_zeros(seed=2):
    data = trips(900, seed)
    chance = 1 / (1 + np.exp(0.6 * (data.year - 2004) - 0.5 * (data.month == 8)))
    data["caught"] = (np.random.default_rng(seed + 50).random(len(data)) < chance) * 1.0
    return data.assign(y=np.where(data.caught, data.y, -np.inf))


def test_the_index_and_its_variance_match_statsmodels():
    data = with_zeros()
    result = ours(data, model="delta", select=False, interactions=[("year", "fleet")])
    formula = "caught ~ C(year) * C(fleet) + C(month) + temp"
    logistic = smf.glm(formula, data, family=sm.families.Binomial()).fit(tol=1e-12)
    spec = getattr(logistic.model.data, "model_spec", None) or logistic.model.data.design_info
    positive = data[data.caught == 1]
    lognormal = oracle(positive, result.candidates[0].terms)
    for means, cell, at in (
        (result.by_year, 4, {"year": 2005}),
        (result.by_year, 2, {"year": 2003}),
        (result.by_year_and_fleet, (3, 1), {"year": 2004, "fleet": None}),
    ):
        if "fleet" in at:
            at["fleet"] = means.levels[1][1]
        rows = np.asarray(build_design_matrices([spec], data.assign(**at))[0])
        each = logistic.predict(data.assign(**at)).to_numpy()
        slopes = (each * (1 - each)) @ rows / each.sum()
        mean, se = oracle_mean(positive, lognormal, **at)
        assert means.ln_cpue[cell] == pytest.approx(mean + np.log(each.mean()), abs=1e-6)
        variance = se**2 + slopes @ logistic.cov_params() @ slopes
        assert means.se[cell] ** 2 == pytest.approx(variance, rel=1e-4)


def test_the_model_of_the_chance_has_the_lowest_aic_by_statsmodels():
    data = with_zeros()
    chosen = [name for (name,) in ours(data, model="delta").presence.terms]

    def aic(names):
        formula = " + ".join(name if name == "temp" else f"C({name})" for name in names)
        return smf.glm(f"caught ~ {formula}", data, family=sm.families.Binomial()).fit().aic

    others = ("fleet", "month", "temp")
    models = [["year", *more] for size in range(4) for more in combinations(others, size)]
    assert chosen == min(models, key=aic)


def test_with_no_zeros_it_is_the_lognormal_model():
    delta, plain = ours(trips(), model="delta").by_year, ours(trips()).by_year
    assert_allclose([delta.ln_cpue, delta.se], [plain.ln_cpue, plain.se], atol=1e-6)


def test_an_area_that_never_fails_hides_no_decline():
    year, area = np.repeat([2001, 2002], 40), np.tile(["sure", "chancy"], 40)
    cpue = np.tile([1.0, 1.0, 2.0, 2.0], 20)
    cpue[41:73:2], cpue[1:9:2] = 0, 0
    result = standardise_cpue(cpue, year, factors={"area": area}, model="delta")
    assert_allclose(result.presence.chance, [0.9, 0.6], atol=1e-6)


def test_a_year_with_no_catch_at_all_is_named():
    result = standardise_cpue([1, 2, 0, 0, 3, 0, 5], [1, 1, 2, 2, 3, 3, 3], model="delta")
    assert result.by_year.levels == (("1", "3"),)
    assert_allclose(result.presence.chance, [1, 2 / 3], atol=1e-6)
    assert "No trip is left in 2" in str(result.warnings[0])


def test_a_constant_is_refused():
    with pytest.raises(InputError, match=r"cpue\.add = 0"):
        ours(trips(), model="delta", add=1)


def decline(ran):
    logs = ran.json["by_year"]["ln_cpue"]
    return np.exp(logs[-1] - logs[0])


@pytest.mark.parametrize(
    ("case", "file", "flags", "words"),
    [
        ("cpue-add-flattens", "trips.csv", ("--add", 1), "not small beside the CPUE"),
        ("cpue-add-flattens", "trips_kg.csv", ("--add", 1), "not small beside the CPUE"),
        ("cpue-zeros-hidden", "trips.csv", (), "share of trips left out changes"),
        ("cpue-zeros-hidden", "no_other.csv", (), "share of trips left out changes"),
    ],
)
def test_a_hidden_decline_is_warned_of_and_the_remedy_shows_it(
    xlvpa, tmp_path, case, file, flags, words
):
    path = copy_of(f"trust/{case}", tmp_path) / file
    warnings = " ".join(xlvpa("cpue", path, "--json", *flags).json["warnings"])
    assert words in warnings
    assert "cpue.model = delta" in warnings
    mended = xlvpa("cpue", path, "--json", "--set", "cpue.model = delta")
    # The plain mean catch of a trip fell to 0.026 of what it was.
    assert decline(mended) == pytest.approx(0.026, abs=0.005)
    assert mended.json["warnings"] == []


def test_a_steady_share_left_out_is_no_cause_for_a_warning():
    random = np.random.default_rng(3)
    year, share = np.repeat(np.arange(2001, 2011), 60), random.random(600)
    assert standardise_cpue(random.lognormal(size=600), year, target_share=share).warnings == ()
