"""An XSA from any input, what it refuses, and all that is built on it."""

import json
from dataclasses import replace

import numpy as np
import pytest

import xlvpa as api
from tests.addin.calling import Workbook, call, reason
from xlvpa import toolbox
from xlvpa.core.errors import EstimationError, InputError
from xlvpa.examples.plaice import FILES, KEYS, pages

SETS = [
    word
    for key, value in KEYS.items()
    for word in ("--set", f"{key}={list(value) if isinstance(value, tuple) else value}")
]


@pytest.fixture(scope="module")
def fit():
    return api.fit(*api.read(FILES, **KEYS))


def refit(fit, indices=None, **keys):
    stock = fit.stock if indices is None else fit.stock.replace(indices=indices)
    return api.fit(stock, api.Settings.from_keys(fit.settings.to_keys() | keys))


def test_every_road_gives_the_same_numbers(fit, xlvpa, tmp_path):
    def numbers(*arguments):
        ran = xlvpa("run", *arguments, "--json")
        assert ran.status == 0, ran.err
        return json.loads(ran.out)

    first = numbers(FILES, *SETS, "-o", tmp_path / "result.xlsx")
    assert xlvpa("convert", FILES / "index.dat", "-o", tmp_path / "in").status == 0
    converted = tmp_path / "in" / "index.xlsx"
    own = "\n".join(f"{k[4:]} = {json.dumps(x)}" for k, x in KEYS.items() if k.startswith("xsa."))
    (tmp_path / "xsa.toml").write_text(f'last_year = "xsa"\n[xsa]\n{own}', "utf-8")
    again = numbers(tmp_path / "result.xlsx")
    by_toml = numbers(converted, "--settings", tmp_path / "xsa.toml")
    for found in (first, again, by_toml):
        np.testing.assert_allclose(found["N"], fit.N, rtol=1e-9)
    np.testing.assert_allclose(api.fit(*api.read("workbooks/plaice.xlsx")).N, fit.N, rtol=1e-9)
    assert again["xsa"]["catchability"]["log_q"] == pytest.approx(fit.xsa.log_q)
    assert again["xsa"]["settings"]["min_se"] == 0.3


def test_python_takes_a_dict_or_dotted_keys():
    settings = api.Settings(xsa={"plateau_age": "6"}, **{"xsa.passes": 30})
    assert settings.xsa == {"plateau_age": 6, "passes": 30}
    assert api.Settings.from_keys(settings.to_keys()) == settings
    with pytest.raises(InputError, match=r"xsa\.plateau_age"):
        api.Settings(xsa={"plateau": 6})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"xsa.last_power_age": 6}, "above the power ages"),
        ({"xsa.plateau_age": 1}, "below the youngest"),
        ({"index.5.weight": 0}, "no values at the plateau age, 6"),
        ({"xsa.f_shrink_se": "none"}, "no estimate of the cohorts that end at age 9 in 1980"),
        ({"xsa.taper_years": 1}, "too few recent values"),
        ({"xsa.taper_years": 4, "xsa.last_power_age": 2}, "needs 5"),
        ({"index.1.measures": "biomass"}, "numbers at one age"),
        ({"index.1.timing": 0.1}, "timing within it"),
        ({"ridge": 0.1}, "no objective"),
        ({"ridge": "auto"}, "no objective"),
    ],
)
def test_refusals(fit, keys, words):
    with pytest.raises(InputError, match=words):
        refit(fit, **keys)


@pytest.mark.parametrize("pattern", ["", "{fleet}", "{fleet}（{age}歳魚）", "{fleet}_age{age}"])
def test_fleets_are_known_by_their_names_or_else_by_their_ages(fit, pattern):
    names = (pattern.format(fleet=i.name.split()[0], age=i.ages[0]) for i in fit.stock.indices)
    found = refit(fit, [i.replace(name=x) for i, x in zip(fit.stock.indices, names, strict=True)])
    assert list(found.xsa.fleets.values()) == list(fit.xsa.fleets.values())


def test_a_power_model_that_falls_is_refused(fit):
    upside_down = [
        i.replace(values=1 / i.values) if i.ages[0] == 2 else i for i in fit.stock.indices
    ]
    with pytest.raises(EstimationError, match="falls when the stock grows"):
        refit(fit, upside_down, **{"xsa.last_power_age": 2})


def test_too_few_passes_are_told_and_give_no_advice(fit):
    early = refit(fit, **{"xsa.passes": 8})
    assert not early.converged
    assert f"{np.abs(early.N / fit.N - 1)[:-1].max():.0%}" in early.warnings[0].en
    with pytest.raises(EstimationError, match="did not converge"):
        toolbox.schedule_of(early)
    assert refit(fit, **{"xsa.passes": 60}).converged


def test_settings_of_other_rules_are_said_to_be_idle(fit):
    assert "alpha is set" in refit(fit, alpha=0.5).warnings[0].en
    assert any("xsa.plateau_age is set" in x.en for x in refit(fit, last_year="ratio").warnings)


def test_a_peel_is_the_xsa_of_the_shorter_data(fit):
    peel = api.retrospective(fit, 2).peels[1]
    np.testing.assert_allclose(peel.N, refit(fit, to_year=2021).N, rtol=1e-8)


def test_a_peel_leaves_out_a_fleet_that_has_only_begun(fit):
    recent = np.where(fit.years >= 2021, 1, np.nan)
    indices = [
        i.replace(values=i.values * recent) if "Q1" in i.name else i for i in fit.stock.indices
    ]
    looked = api.retrospective(refit(fit, indices), 2)
    assert [len(peel.xsa.fleets) for peel in looked.peels] == [2, 1]


def test_a_replicate_is_the_xsa_of_its_data(fit):
    random = np.random.default_rng(1)
    logs = fit.log_observed + random.normal(0, 0.2, (3, *fit.log_observed.shape))
    catches = fit.stock.fleet_catch * random.lognormal(0, 0.1, (3, *fit.stock.fleet_catch.shape))
    found = api.bootstrap(fit, 3, log_indices=logs, catches=catches)
    indices = [i.replace(values=np.exp(x)) for i, x in zip(fit.stock.indices, logs[2], strict=True)]
    alone = api.fit(fit.stock.replace(catch=catches[2], indices=indices), fit.settings)
    for name in ("ssb", "mean_F", "q", "next_N", "terminal_F"):
        np.testing.assert_allclose(getattr(found, name)[2], getattr(alone, name), rtol=1e-4)


@pytest.mark.parametrize("method", ["parametric", "residual", "macro"])
def test_the_bootstrap_is_centred_and_repeats(fit, method):
    found = api.bootstrap(fit, 60, seed=1, method=method)
    spread = found.spread(found.ssb[:, -1])
    assert not found.failures
    assert spread.lower < fit.ssb[-1] < spread.upper
    assert spread.median == pytest.approx(fit.ssb[-1], rel=0.07)
    fewer = api.bootstrap(fit, 5, seed=1, method=method)
    np.testing.assert_allclose(fewer.ssb, found.ssb[:5], rtol=1e-9)


def test_sensitivity_leaves_out_whole_fleets(fit):
    without = toolbox.leave_out_indices(fit)
    assert [[name.en for name in one.fit.xsa.fleets] for one in without] == [
        ["Q1SWBeam"],
        ["FSP-7e"],
    ]


def test_with_no_plus_group_the_last_age_is_a_true_one(fit):
    shorter = {name: getattr(fit.stock, name)[:-1] for name in ("catch", "M", "weight", "maturity")}
    stock = fit.stock.replace(**shorter, catch_weight=None)
    found = api.fit(stock, replace(fit.settings, plus_group="none"))
    np.testing.assert_allclose(found.N, fit.N[:-1], rtol=1e-9)


@pytest.mark.parametrize("command", [("profile",), ("run", "--audit"), ("export",)])
def test_what_cannot_apply_says_so(xlvpa, tmp_path, command):
    ran = xlvpa(command[0], "workbooks/plaice.xlsx", *command[1:], "-o", tmp_path / "out.xlsx")
    assert ran.status == 2
    assert "XSA" in ran.err


def test_the_whole_assessment(fit, xlvpa, tmp_path):
    quick = ("replicates=40", "peels=3", "project.runs=40", "msy.msy_method=equilibrium")
    sets = [word for pair in quick for word in ("--set", pair)]
    files = ("-o", tmp_path / "out.xlsx", "--report", tmp_path / "out.html")
    ran = xlvpa("assess", "workbooks/plaice.xlsx", *sets, *files, "--json")
    assert ran.status == 0, ran.err
    found = json.loads(ran.out)
    assert found["advice"]
    assert found["mean_F"][-1] == pytest.approx(fit.F[1:5, -1].mean())
    assert "not_run" not in {check["status"] for check in found["checks"]}
    assert "Survivors of each cohort" in (tmp_path / "out.html").read_text("utf-8")


def test_cells_read_the_workbook_or_ranges(fit):
    book = Workbook.of(pages())
    np.testing.assert_allclose(call("VPA_N", book=book), fit.N)
    np.testing.assert_allclose(call("VPA_SSB", book=book), [fit.ssb])
    assert "no objective" in reason("VPA_SSQ", book=book)

    by_age = zip(fit.ages.tolist(), fit.catch.tolist(), strict=True)
    catch = [["age", *fit.years.tolist()], *([age, *row] for age, row in by_age)]
    keys = {key: x for key, x in KEYS.items() if key.startswith(("xsa", "last"))}
    for n, index in enumerate(fit.stock.indices, start=1):
        season = index.season or (index.timing, index.timing)
        keys |= {f"index.{n}.ages": index.ages[0], f"index.{n}.season": str(list(season))}
    values = np.array([index.values for index in fit.stock.indices])
    np.testing.assert_allclose(call("VPA_N", catch, fit.M, values, keys), fit.N)


def test_shrinking_to_ages_that_are_partly_fished_is_warned_of_with_a_remedy(fit):
    def remedies(found):
        return [int(x.en[:-1].split()[-1]) for x in found.warnings if "partly fished" in x.en]

    wide = refit(fit, **{"xsa.f_shrink_ages": 8})
    (ages,) = remedies(wide)
    assert remedies(fit) == remedies(refit(fit, **{"xsa.f_shrink_ages": ages})) == []
    assert wide.biomass[0] > fit.biomass[0]
