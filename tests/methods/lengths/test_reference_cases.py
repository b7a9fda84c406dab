"""Published and peers' answers, each at the tolerance that comes with it."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from xlvpa import toolbox


@pytest.fixture(scope="module")
def cases(corpus):
    listed = json.loads((corpus / "length-based.json").read_text("utf-8"))["cases"]
    return {case["id"]: case for case in listed}


def agree(case, **ours):
    for key, value in ours.items():
        limits = case["tolerance"].get(key) or case["tolerance"]["*"]
        assert_allclose(value, case["answers"][key], limits.get("rel", 0), limits.get("abs", 0))


def test_jones_hake(cases):
    given = cases["jones_hake"]["inputs"]
    result = toolbox.length_vpa(
        given["lower_length_cm"], given["catch_thousands"], Linf=130, K=0.1, M=0.28
    )
    biomass = result.mean_N * given["a_kg"] * result.middle ** given["b"]
    agree(cases["jones_hake"], N_thousands=result.N, F=result.F, mean_biomass_t=biomass)


def curve_of(case):
    given = case["inputs"]
    half = np.diff(given["midLengths"])[0] / 2
    first, last = np.array(given["use_mid_lengths"]) - half
    return toolbox.length_catch_curve(
        np.array(given["midLengths"]) - half,
        given["catch"],
        Linf=given["Linf"],
        K=given["K"],
        from_length=first,
        to_length=last,
    )


def test_catch_curves(cases):
    curve = curve_of(case := cases["catch_curve_goatfish"])
    agree(case, Z=curve.Z, se=curve.se, ci95=curve.interval)
    curve = curve_of(case := cases["catch_curve_ogive"])
    agree(case, Z=curve.Z, L50=curve.L50, L75=curve.L75)


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
@pytest.mark.parametrize("spread", ["cv", "best"])
def test_pike(cases, distribution, spread):
    case = cases[f"pike_{distribution}"]
    lower = [17.75, *case["inputs"]["upper_limit"][:-1]]
    fit = toolbox.fit_mixture(
        lower, case["inputs"]["count"], 5, distribution=distribution, spread=spread
    )
    agree(case, p=fit.share, mean=fit.mean, sd=fit.sd, deviance=fit.deviance)


def by_midpoints(case, spread):
    lower, count = np.array(case["inputs"]["mid_length"]) - 0.5, np.array(case["inputs"]["count"])
    fit = toolbox.fit_mixture(lower, count, 5, spread=spread, midpoints=True)
    return fit, count @ np.log(fit.expected.sum(axis=0) / count.sum())


def test_akamine_with_linear_spreads(cases):
    fit, log_likelihood = by_midpoints(case := cases["mixture_sd_linear"], "linear")
    alpha, beta = np.polyfit(fit.mean, fit.sd, 1)
    agree(case, p=fit.share, mean=fit.mean, alpha=alpha, beta=beta, loglik=log_likelihood)
    assert log_likelihood == pytest.approx(case["optimum_by_us_only"]["loglik"], abs=1e-3)


def test_hasselblad_ends_no_lower_than_its_em_steps(cases):
    _, log_likelihood = by_midpoints(case := cases["hasselblad_step"], "free")
    assert log_likelihood >= case["converged_by_us_only"]["loglik"] - 1e-3


def test_slicing(cases):
    given = cases["slicing_horse_mackerel"]["inputs"]
    curve = {"Linf": given["Linf"], "K": given["K"], "t0": given["t0"] + given["timing"]}
    at_age = toolbox.slice_lengths(
        given["length"], given["count"], **curve, plus_age=5, whole_classes=True
    )
    agree(cases["slicing_horse_mackerel"], count_at_age=at_age)


def test_depletion_of_bass_and_lobster(cases):
    result = toolbox.depletion(**cases["leslie_bass"]["inputs"], mid_period=True)
    agree(cases["leslie_bass"], N0=result.N0[0], q_times_7=7 * result.q[0])
    result = toolbox.depletion(**cases["delury_bass"]["inputs"], model="delury", mid_period=True)
    agree(cases["delury_bass"], N0=result.N0[0], q=result.q[0])
    result = toolbox.depletion(**cases["leslie_lobster"]["inputs"])
    agree(cases["leslie_lobster"], N0=result.N0[0], q=result.q[0])


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("fra_leslie", {}),
        ("fra_delury", {"model": "delury"}),
        ("fra_delury_mid", {"model": "delury", "mid_period": True}),
        ("fra_overdispersed", {"model": "likelihood"}),
    ],
)
def test_depletion_of_the_fra_course(cases, name, options):
    given, answers = cases["fra_leslie"]["inputs"], cases[name]["answers"]
    catch, effort = (
        np.ravel(given[f"{key}_by_month_then_year"], "F") for key in ("catch", "effort")
    )
    result = toolbox.depletion(catch, effort, year=np.repeat(given["years"], 5), **options)
    ours = {
        "q": result.q[: len(answers["q"])],
        "N0": result.N0[: len(answers["q"])],
        "sigma": result.sigma,
    }
    ours["residual_ss_all_years"] = np.sum(np.log(catch / effort / np.abs(result.fitted)) ** 2)
    agree(cases[name], **{key: ours[key] for key in answers})
