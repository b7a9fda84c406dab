"""XSA against the runs of FLXSA."""

import json
from pathlib import Path

import numpy as np
import pytest

import xlvpa
from xlvpa.examples.plaice import FILES

PLAICE = Path(__file__).parents[2] / "data" / "xsa" / "plaice_western_channel.json"


def fitted(folder, run):
    keys = {f"xsa.{key}": value for key, value in run["settings"].items()}
    return xlvpa.fit(*xlvpa.read(folder / "index.dat", last_year="xsa", **keys))


def agrees(fit, run):
    tolerance = run["tolerance"]
    np.testing.assert_allclose(fit.N, run["N"], rtol=tolerance["N_rel"], atol=tolerance["N_abs"])
    np.testing.assert_allclose(fit.F, run["F"], rtol=0, atol=tolerance["F_abs"])
    if run["settings"]["passes"] != "to convergence":
        return
    by_name = {index.name: row for row, index in enumerate(fit.stock.indices)}
    for fleet in run["fleets"]:
        columns = np.array(fleet["years"]) - fit.years[0]
        for place, age in enumerate(fleet["ages"]):
            row = by_name[f"{fleet['name']} age {age}"]
            for name in ("log_q", "slope", "intercept"):
                expected = np.array(fleet[name][place], dtype=float)
                np.testing.assert_allclose(getattr(fit.xsa, name)[row], expected, atol=1e-5)
            expected = np.array(fleet["residuals"][place], dtype=float)
            # Where an index has no value, FLXSA gives whatever was in its memory.
            weighted = (fit.xsa.taper > 0)[columns] & np.isfinite(fit.log_observed[row, columns])
            found = fit.xsa.residuals[row, columns] * (fleet["slope"][place] or 1)
            np.testing.assert_allclose(found[weighted], expected[weighted], atol=1e-5)


@pytest.fixture(scope="module")
def plaice():
    (run,) = json.loads(PLAICE.read_text("utf-8"))["runs"]
    return fitted(FILES, run), run


def test_western_channel_plaice(plaice):
    agrees(*plaice)


def test_each_source_of_survivors_pools_the_estimates_of_flxsa(plaice):
    fit, run = plaice
    for found in fit.xsa.survivors:
        every = [one for one in run["last_year_cohorts"] if one["cohort_age"] == found.age]
        own = [one for one in every if found.source.en in (one["source"], "Combined")]
        weights, logs = [x["weight"] for x in own], np.log([x["survivors"] for x in own])
        mean = np.average(logs, weights=weights)
        assert found.estimates == len(own)
        assert found.survivors == pytest.approx(np.exp(mean), rel=1e-6)
        assert found.share == pytest.approx(sum(weights) / sum(x["weight"] for x in every))
        if len(own) > 1:
            scatter = np.average((logs - mean) ** 2, weights=weights) / (len(own) - 1)
            assert found.external_se == pytest.approx(np.sqrt(scatter), abs=1e-6)
    shrinkage = [one for one in fit.xsa.survivors if one.source.en == "F shrinkage"]
    assert [one.internal_se for one in shrinkage] == [run["settings"]["f_shrink_se"]] * 8


def test_all_runs_of_the_corpus(corpus):
    count = 0
    for case in sorted((corpus / "xsa").glob("*/case.json")):
        for run in json.loads(case.read_text("utf-8"))["runs"]:
            agrees(fitted(case.parent, run), run)
            count += 1
    assert count == 54
