import json
from pathlib import Path

import numpy as np
import pytest

from tests.exchange.reading import opened
from xlvpa.core.errors import InputError
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Index
from xlvpa.exchange import frasyr_script
from xlvpa.exchange.frasyr_export import export
from xlvpa.vpa.validation import checked

S1 = Path(__file__).parents[1] / "data" / "frasyr" / "S1"
RUNS = {
    path.stem: run
    for path in sorted(S1.glob("[0-9]*.json"))
    if (run := json.loads(path.read_text(encoding="utf-8")))["settings"]
}
_INDICES = RUNS["11_fixedsel_pope"]["settings"]["index"]
_NAMED_LATER = {
    "10_selupdate_maxage_ml": (
        "08_selupdate_pope",
        {"selectivity_scale": "oldest", "objective": "ml"},
    ),
    "17_fixedsel_midyear_weights_b": (
        "11_fixedsel_pope",
        {
            "estimate_b": True,
            "index": [
                _INDICES[0] | {"timing": 0.5, "weight": 2},
                _INDICES[1] | {"timing": 0.5, "weight": 1.25},
                _INDICES[2] | {"selected": True, "weight": 0.5},
            ],
        },
    ),
    "18_allF_pope_ridge_eta": ("14_allF_pope_ml", {"ridge": 0.9, "ridge_eta": 0.8}),
    "22_fixedsel_last_catch_zero": (
        "11_fixedsel_pope",
        {"ignore_last_catch": True, "next_recruitment": 6000},
    ),
}
for _name, (_like, _changes) in _NAMED_LATER.items():
    _run = json.loads((S1 / f"{_name}.json").read_text(encoding="utf-8"))
    RUNS[_name] = _run | {"settings": RUNS[_like]["settings"] | _changes}


@pytest.fixture
def stock():
    return opened(S1)[0]


@pytest.mark.parametrize("name", RUNS)
def test_the_call_has_the_arguments_with_which_frasyr_was_really_run(stock, name):
    settings = Settings(**RUNS[name]["settings"])
    fitted = checked(stock, settings)[0]
    idle = {"p.init", "hessian", "fc.year", "maxit", "d"}
    idle |= {"tf.year"} if settings.last_year == "fixed_selectivity" else set()
    ours, theirs = (
        {key: np.ravel(value).tolist() for key, value in given.items() if key not in idle}
        for given in (frasyr_script.arguments(fitted, settings), RUNS[name]["frasyr_args"])
    )
    assert ours == theirs
    assert not list(frasyr_script.differences(fitted, settings))


def test_ages_become_frasyrs_row_offsets(stock):
    older = stock.replace(first_age=2, indices=[stock.indices[0].replace(ages=(3, 4))])
    given = frasyr_script.arguments(older, Settings(last_year="all"))
    assert (given["min.age"], given["max.age"]) == ([1], [2])


def test_an_export_runs_again_to_the_same_result(tmp_path, xlvpa):
    keys = ["--set", "last_year=all", "--set", "index.1.ages=0", "--set", "index.2.ages=1"]
    keys += ["--set", "index.3.measures=biomass", "--set", "ridge=0.1"]
    ran = xlvpa("export", S1, "-o", tmp_path / "出力", *keys)
    assert (ran.status, ran.err) == (0, "")
    first = xlvpa("run", S1, "--json", "-o", tmp_path / "a.xlsx", *keys).json
    assert xlvpa("run", tmp_path / "出力", "--json").json["N"] == first["N"]
    script = (tmp_path / "出力" / "vpa.R").read_text(encoding="utf-8")
    assert 'term.F = "all",\n  abund = c("N", "N", "B"),\n  min.age = c(0, 1, 0)' in script


def test_names_stay_text_and_values_exact(stock, tmp_path):
    names = ["=1+1", '@a,"b"', "調査\n秋", "same", "same", "計", ""]
    logs = np.log(np.arange(1.0, 12))
    given = stock.replace(indices=[Index(logs, name=name, logged=True) for name in names])
    export(given, Settings(), tmp_path)
    assert "\n'=1+1," in (tmp_path / "index.csv").read_text(encoding="utf-8-sig")
    back = opened(tmp_path)[0]
    expected = ["=1+1", '@a,"b"', "調査 秋", "same", "same 5", "計 6", "7"]
    assert [index.name for index in back.indices] == expected
    np.testing.assert_array_equal(back.indices[0].values, np.exp(logs))
    np.testing.assert_array_equal(back.catch, np.nan_to_num(given.catch))
    np.testing.assert_array_equal(back.weight, given.weight)


def test_what_frasyr_lacks_is_said_and_no_settings_pretend_otherwise(tmp_path, xlvpa):
    xlvpa("new", tmp_path / "takabe.xlsx", "--example", "takabe")
    ran = xlvpa("export", tmp_path / "takabe.xlsx", "-o", tmp_path / "out")
    assert "no equivalent for: last_year = fleet_ratio" in ran.err
    assert "only the nearest" in (tmp_path / "out" / "vpa.R").read_text(encoding="utf-8")
    assert not (tmp_path / "out" / "xlvpa.toml").exists()


def test_only_an_earlier_export_is_replaced(stock, tmp_path, xlvpa):
    export(stock, Settings(), tmp_path)
    export(stock.replace(indices=[]), Settings(), tmp_path)
    assert not (tmp_path / "index.csv").exists()
    assert "never overwrites" in xlvpa("export", tmp_path, "-o", tmp_path).err
    (tmp_path / "vpa.R").unlink()
    with pytest.raises(InputError, match="files that xlvpa did not write"):
        export(stock, Settings(), tmp_path)


def test_groups_shares_and_the_search_for_a_ridge_are_written_for_frasyr(stock, tmp_path):
    fleets = stock.replace(catch=[stock.catch / 4, stock.catch * 3 / 4])
    index = [_INDICES[0], *({"measures": "biomass", "sigma_group": 7, "catch_share": 2},) * 2]
    keys = {"last_year": "all", "objective": "ml", "index": index, "ridge_rho": "F", "peels": 2}
    assert not export(fleets, Settings(**keys, ridge=0.5, ridge_eta="auto"), tmp_path)[1]
    script = (tmp_path / "vpa.R").read_text(encoding="utf-8")
    for words in ('c("N", "Bo", "Bo")', "sigma.constraint = c(1, 2, 2)", "  eta = "):
        assert words in script
    assert 'autocalc_ridgevpa(res$input, target_retro = "F", n_retro = 2)' in script
    assert "omega = as.matrix(omega)" in script.partition("vpa(")[2]
    omega = np.loadtxt(tmp_path / "omega.csv", delimiter=",", skiprows=1, encoding="utf-8-sig")
    np.testing.assert_allclose(omega[:, 1:], 0.75)

    index[2] = {"measures": "biomass", "catch_share": 1}
    (note,) = export(fleets, Settings(last_year="ratio", index=index), tmp_path)[1]
    assert "index.3.catch_share = 1" in note.en
    assert not (tmp_path / "xlvpa.toml").exists()
