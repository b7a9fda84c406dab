"""Each check passes a sound stock, and cautions one with the fault that it is for."""

from dataclasses import replace

import numpy as np
import pytest

from tests.benchmarks import checks as benchmark
from tests.benchmarks.trust import trials
from tests.stocks import simulate
from xlvpa import Settings, fit, retrospective
from xlvpa.assessment.checks import estimate, influence, intervals, looking_back
from xlvpa.assessment.checks.catalogue import cautions_on, checks_of
from xlvpa.assessment.checks.check import TITLES
from xlvpa.vpa.retrospective import rho_bounds
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.inputs.job import Job

STOCK, _, _ = simulate(np.random.default_rng(0), years=24, noise=0.1)
RECENT = np.maximum(np.arange(24) - 15, 0)


def study(stock=STOCK, last_year="ratio", **keys):
    keys = {"replicates": 20} | keys
    return Study(Job(stock, Settings(last_year=last_year, **keys), overrides=keys))


def with_index(position, factor):
    indices = list(STOCK.indices)
    indices[position] = indices[position].replace(values=indices[position].values * factor)
    return STOCK.replace(indices=indices)


def misreported(share):
    return STOCK.replace(catch=STOCK.catch * np.where(RECENT > 3, share, 1))


def cautions(check, words):
    check.message.ja.encode("cp932")
    return check.status == "caution" and words in check.message.en


def test_a_sound_stock_passes_every_check():
    found = checks_of(study())
    assert [(check.key, check.status) for check in found] == [(key, "pass") for key in TITLES]
    assert all(len(check.message.en) < 100 for check in found)


def test_most_realistic_sound_stocks_have_no_caution():
    _, *cautioned = trials(benchmark.cautioned, range(20_000, 20_006), benchmark.sound)
    assert np.mean(np.nansum(cautioned, axis=0) > 0) < 0.5


def test_a_stock_with_no_index_or_weights_says_what_was_not_run():
    bare = STOCK.replace(indices=[], weight=None, maturity=None)
    untuned = study(bare, "mean", replicates=0)
    found = {check.key: check for check in checks_of(untuned)}
    ran = [key for key, check in found.items() if check.status != "not_run"]
    assert ran == ["convergence", "ridge_influence", "m_influence", "exploitation"]
    assert found["exploitation"].value == pytest.approx(
        bare.catch[:, -1].sum() / untuned.fit.total_N[-1]
    )


def test_an_f_that_the_index_hardly_fixes_is_a_caution_that_is_not_said_twice():
    noise = np.random.default_rng(1).lognormal(0, 3, 24)
    found = study(STOCK.replace(indices=with_index(0, noise).indices[:1]))
    assert cautions(check := estimate.convergence(found), "hardly determine")
    assert "poorly determined" in str(found.warnings)
    assert check.message not in cautions_on(found)


def test_a_drifting_index_shows_in_three_checks():
    found = study(with_index(2, 1.3**RECENT))
    assert cautions(estimate.residual_runs(found), "index 3")
    assert cautions(looking_back.hindcast_skill(found), "index 3")
    assert cautions(influence.of_one_index(found), "The indices disagree")


def test_missing_catch_shows_in_rho_and_in_the_exploitation_rate():
    found = study(misreported(0.15))
    assert cautions(check := looking_back.mohn_rho(found), "may be too high")
    assert check.value == found.retrospective.rho["ssb"]
    assert cautions(estimate.exploitation(found), "far from its usual")


@pytest.mark.parametrize("F", [0.01, 3])
def test_an_implausible_exploitation_rate(F):
    found = study(STOCK.replace(M=0.1), "given", terminal_f=(F,) * 6)
    assert cautions(estimate.exploitation(found), "hard to believe")


@pytest.mark.parametrize(("M", "bounds"), [(0.2, (-0.15, 0.2)), (0.3, (-0.22, 0.3))])
def test_short_lived_stocks_have_wider_bounds(M, bounds):
    assert rho_bounds(study(STOCK.replace(M=M)).fit) == bounds


def test_a_retrospective_remarks_only_on_a_rho_far_outside_its_bounds():
    settings = Settings(last_year="ratio")
    near, far = (retrospective(fit(misreported(share), settings), 4) for share in (0.7, 0.15))
    highest = rho_bounds(near.fit)[1]
    assert highest < near.rho["ssb"] < 2 * highest < far.rho["ssb"]
    assert near.warnings == ()
    assert "Mohn's rho of spawning biomass" in far.warnings[0].en


def test_a_chosen_ridge_is_not_sought_again_and_its_rho_proves_nothing(monkeypatch):
    found = study(ridge="auto", peels=1)
    assert found.fit.settings.ridge != "auto"
    monkeypatch.delattr("xlvpa.vpa.fitting.fit_with_best_ridge")
    statuses = {check.key: check.status for check in checks_of(found)}
    assert (statuses["mohn_rho"], statuses["m_influence"]) == ("not_run", "pass")


def test_a_lightly_fished_stock_rests_on_m():
    assert cautions(influence.of_m(study(STOCK.replace(M=STOCK.M * 2.5))), "M +20%")


@pytest.mark.parametrize(("failed", "status"), [(1, "pass"), (2, "caution")])
def test_more_than_one_replicate_in_twenty_must_not_fail(failed, status):
    found = study()
    found.once(
        "bootstrap", lambda: replace(study().bootstrap, failures=dict.fromkeys(range(failed)))
    )
    check = intervals.failed_replicates(found)
    assert (check.status, check.value) == (status, failed / 20)


def test_a_noisy_catch_is_a_caution_until_catch_cv_is_set():
    noise = np.random.default_rng(1).lognormal(0, 0.3, STOCK.catch.shape)
    noisy = STOCK.replace(catch=STOCK.catch * noise)
    assert cautions(intervals.catch_error(study(noisy)), "Set catch_cv")
    assert intervals.catch_error(study(noisy, catch_cv=0.3)).status == "pass"
