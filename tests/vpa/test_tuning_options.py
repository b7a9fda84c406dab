"""Shared variances, shares of the catch and the search for a ridge."""

import json
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import xlvpa as package
from tests.cases import CASES, copy_of
from tests.published import frasyr_run
from tests.stocks import frasyr_stock, simulate
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.retrospective import retrospective
from xlvpa.vpa.solution import solve

RUNS = frasyr_run("S2", "advice/vpa_options")["runs"]
INDICES = frasyr_run("S2", "12_allF_pope_ls")["settings"]["index"]
SHARED = {"last_year": "all", "objective": "ml", "index.2.sigma_group": 1, "index.3.sigma_group": 1}
SHARE = "biomass_indices_fleet_share_by_age"


def with_each(key, values):
    return [index | {key: value} for index, value in zip(INDICES, values, strict=True)]


def of_biomass(share):
    return with_each(
        "catch_share", [share if x["measures"] == "biomass" else None for x in INDICES]
    )


def assert_agrees(ours, run):
    assert_allclose(ours.F[:, -1], run["last_year_F"], rtol=2e-4)
    assert_allclose(ours.N[:, -1], run["last_year_N"], rtol=2e-4)
    assert_allclose(ours.ssb, run["ssb"], rtol=2e-4)
    assert_allclose(ours.b, run["b"], rtol=2e-4)
    assert ours.objective == pytest.approx(run["objective"], rel=2e-4)


@pytest.mark.parametrize("name", ["shared_sigma", "shared_sigma_b_ridge"])
def test_a_shared_variance_agrees_with_frasyr(name):
    keys = dict(RUNS[name]["settings"])
    index = with_each("sigma_group", keys.pop("sigma_groups"))
    ours = fit(frasyr_stock("S2"), Settings(**keys, index=index))
    assert_agrees(ours, RUNS[name])
    assert_allclose(ours.sigma, RUNS[name]["sigma"], rtol=2e-4)


@pytest.mark.parametrize("by_fleet", [False, True])
def test_a_share_of_the_catch_agrees_with_frasyr(by_fleet):
    stock, keys = frasyr_stock("S2"), dict(RUNS["fleet_share_index"]["settings"])
    share = keys.pop(SHARE)
    if by_fleet:
        own = stock.catch * np.c_[share]
        stock, share = stock.replace(catch=[stock.catch - own, own]), 2
    assert_agrees(fit(stock, Settings(**keys, index=of_biomass(share))), RUNS["fleet_share_index"])


def case(name, **keys):
    folder = CASES / "advice" / name
    described = {"index.1.ages": 0, "index.2.measures": "biomass", "index.3.measures": "ssb"}
    answer = json.loads((folder / "frasyr.json").read_text(encoding="utf-8"))
    return fit(*package.read(folder, **described, **keys)), answer


def test_a_shared_variance_on_another_stock():
    ours, frasyr = case("shared-sigma", **SHARED)
    assert_allclose(ours.N, frasyr["N"], rtol=2e-4)
    assert ours.objective == pytest.approx(frasyr["obj"], rel=1e-6)


def test_a_tf_year_that_includes_the_last_year_is_one_back_year_fewer():
    ours, frasyr = case("tf-year-includes-last", last_year="selectivity_update", back_years=2)
    assert_allclose(ours.F, np.array(frasyr["F"])[:, :-1], rtol=1e-5)


def test_indices_that_share_a_variance_are_drawn_with_it():
    index = with_each("sigma_group", [1, 1, 1, None])
    fitted = fit(frasyr_stock("S2"), Settings(last_year="ratio", objective="ml", index=index))
    errors = bootstrap(fitted, 400, seed=1).log_indices - fitted.log_fitted
    spread = np.nanstd(errors, axis=(0, 2))
    counts = np.isfinite(fitted.residuals).sum(axis=1)
    n = np.array([*[counts[:3].sum()] * 3, counts[3]])
    freedom = n - [3, 3, 3, 1] - n / counts.sum()
    assert_allclose(spread, fitted.sigma * np.sqrt(n / (freedom - 2)), rtol=0.03)
    assert len({*retrospective(fitted, 1).peels[0].sigma}) == 2


def test_a_short_index_may_borrow_a_variance_and_an_unused_one_lends_none():
    stock, *_ = simulate(np.random.default_rng(1), noise=0.2)
    first, *others = stock.indices
    short = stock.replace(indices=[first.replace(values=[1, 2, *[np.nan] * 13]), *others])
    keys = {"last_year": "ratio", "objective": "ml"}
    with pytest.raises(InputError, match="sigma_group of another"):
        fit(short, Settings(**keys))
    assert np.ptp(fit(short, Settings(**keys, index=[{"sigma_group": 1}] * 3)).sigma) == 0
    unused = [{"weight": 0, "sigma_group": 1}, {"sigma_group": 1}]
    grouped, apart = (fit(stock, Settings(**keys, index=x)) for x in (unused, [{"weight": 0}]))
    assert grouped.objective == apart.objective


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"index": [{"sigma_group": 1}]}, "no effect without objective = ml"),
        ({"index": [{"catch_share": 1}]}, "the whole catch"),
        ({"ridge_rho": "F"}, "ridge_rho is set, but has no effect"),
        ({"ridge_eta": "auto", "ridge": 0.1}, "ridge_eta is set, but has no effect"),
    ],
)
def test_an_option_that_does_nothing_is_warned_of(keys, words):
    fitted = fit(frasyr_stock("S1"), Settings(last_year="ratio", **keys))
    assert any(words in warning.en for warning in fitted.warnings)


@pytest.mark.parametrize("share", [2, [0.5, 0.5], [0] * 5])
def test_a_share_that_does_not_fit_the_catch_is_refused(share):
    with pytest.raises(InputError, match="5 shares for the ages"):
        fit(frasyr_stock("S1"), Settings(last_year="ratio", index=[{"catch_share": share}]))


@pytest.mark.parametrize(
    ("keys", "quantity"),
    [
        ({"last_year": "all", "ridge_rho": "F", "objective": "ml", "estimate_b": True}, "F"),
        ({"last_year": "fixed_selectivity", "ridge_rho": "numbers", "estimate_b": True}, "N"),
        ({"last_year": "all", "ridge_eta": "auto"}, "ssb"),
        ({"last_year": "all", "ridge_eta": "auto", "ridge": 0.5}, "ssb"),
    ],
    ids=str,
)
def test_the_chosen_penalty_has_less_bias_than_others_fitted_one_by_one(keys, quantity):
    stock, *_ = simulate(np.random.default_rng(4), ages=4, years=10, noise=0.2)
    chosen = fit(stock, asked := Settings(**{"ridge": "auto", "peels": 2} | keys))

    def rho(**changes):
        return retrospective(solve(stock, replace(chosen.settings, **changes)), 2).rho

    afresh = rho()
    assert retrospective(chosen, 2).rho == pytest.approx(afresh, abs=1e-6)
    assert any(f"zero ({afresh[quantity]:.3f})" in warning.en for warning in chosen.warnings)
    for value in (0.1, 0.5, 0.9):
        other = rho(**dict.fromkeys(asked.searched, value))
        assert abs(afresh[quantity]) <= abs(other[quantity]) + 1e-6


def test_the_options_come_back_from_a_result_workbook_and_from_an_export(tmp_path, xlvpa):
    folder = copy_of("advice/shared-sigma", tmp_path)
    years, *rows = (folder / "caa.csv").read_text(encoding="utf-8").splitlines()
    shares = [f"{age},{','.join([str(0.9 - age / 10)] * 20)}" for age in range(len(rows))]
    (folder / "omega.csv").write_text("\n".join([years, *shares]), encoding="utf-8")
    keys = SHARED | {"ridge": 0.3, "ridge_eta": "auto", "ridge_rho": "F", "peels": 1}
    given = ["--settings", folder / "settings.toml"]
    given += [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]
    by_fleet = [*given, "--set", "index.2.catch_share=1"]
    first = xlvpa("run", folder, "--json", "-o", tmp_path / "a.xlsx", *by_fleet).json
    listed = f"index.2.catch_share={[0.9 - age / 10 for age in range(len(rows))]}"
    assert xlvpa("export", tmp_path / "a.xlsx", "-o", tmp_path / "out").status == 0
    for again in ([tmp_path / "a.xlsx"], [tmp_path / "out"], [folder, *given, "--set", listed]):
        ran = xlvpa("run", *again, "--json", "-o", tmp_path / "b.xlsx")
        assert_allclose(ran.json["N"], first["N"], rtol=1e-6)


def test_a_replicate_of_an_index_with_a_catch_share_is_the_fit_to_its_drawn_values():
    stock, share = frasyr_stock("S2"), np.geomspace(0.01, 1, len(frasyr_stock("S2").ages)).tolist()
    settings = Settings(last_year="ratio", index=of_biomass(share))
    logs = np.array([index.log_values for index in stock.indices])
    drawn = logs + np.random.default_rng(1).normal(0, 0.2, (2, *logs.shape))
    found = bootstrap(fit(stock, settings), 2, draw=False, log_indices=drawn)
    for ssb, rows in zip(found.ssb, drawn, strict=True):
        pairs = zip(stock.indices, rows, strict=True)
        again = stock.replace(indices=[x.replace(values=row, logged=True) for x, row in pairs])
        assert_allclose(ssb, fit(again, settings).ssb, rtol=1e-4)
    plain = Settings(last_year="ratio", index=INDICES)
    assert fit(again, plain).ssb[-1] != pytest.approx(ssb[-1], rel=1e-3)
