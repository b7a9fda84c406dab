import re
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from tests.macro_workbook import AREA, DATA, MODEL, across, catch_rows, saved, table, takabe
from tests.published import FRASYR, frasyr_run

FROZEN = Path(__file__).parents[1] / "data" / "format-1"


@pytest.fixture
def source(tmp_path):
    return saved(tmp_path / "タカベ 2003.xlsx", takabe(model={"B24": 20}))


def figures(ran):
    assert ran.status == 0, ran.err
    return {key: value for key, value in ran.json.items() if key not in ("output", "warnings")}


def sets(**keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]


def test_takabe_runs_and_the_input_is_unchanged(xlvpa, source):
    before, ran = source.read_bytes(), xlvpa("run", source)
    assert (ran.status, ran.err) == (0, "")
    assert "terminal F = 1.048" in ran.out
    assert len(ran.out.splitlines()) < 8
    assert source.read_bytes() == before
    result = openpyxl.load_workbook(source.with_name("タカベ 2003.result.xlsx"))
    numbers = [[cell.value for cell in row] for row in result["VPA"]["B11:K15"]]
    np.testing.assert_allclose(numbers, AREA["N"], rtol=5e-4)
    assert result["VPA"]["B11"].number_format == "#,##0"
    assert len(result["VPA_summary"]._charts) >= 3


def test_json_has_the_contract_keys(xlvpa, source):
    result = xlvpa("run", source, "--json", "--seed", 4, *sets(mode=2, peels=2)).json
    assert (result["years"], result["ages"]) == (list(range(1994, 2004)), [1, 2, 3, 4, 5])
    assert np.shape(result["N"]) == np.shape(result["F"]) == (5, 10)
    assert result["terminal_F"] == pytest.approx([1.048021], 1e-5)
    assert result["objective"] == pytest.approx(0.332438, 1e-5)
    assert (result["converged"], result["warnings"], result["seed"]) == (True, [], 4)
    assert result["ssb"] == [None] * 10
    assert {"N", "biomass", "ssb", "recruitment"} <= set(result["retrospective"]["rho"])
    assert (result["bootstrap"]["replicates"], result["bootstrap"]["failed"]) == (20, 0)
    assert Path(result["output"]).exists()


def test_the_file_overrides_the_sheet_and_the_command_line_overrides_both(xlvpa, tmp_path):
    source = saved(tmp_path / "a.xlsx", takabe(keys=[("seed", 1), ("peels", 1), ("replicates", 2)]))
    (toml := tmp_path / "a.toml").write_text("seed = 2\npeels = 2\nreplicates = 3", "utf-8")
    result = xlvpa(
        "run", source, "--json", "--seed", 4, *sets(seed=3, peels=3), "--settings", toml
    ).json
    found = (result["seed"], result["retrospective"]["peels"], result["bootstrap"]["replicates"])
    assert found == (4, 3, 3)


@pytest.mark.parametrize(
    "keys",
    [
        {"mode": 2},
        {"mode": 4, "replicates": 2, "back_years": 2},
        {"mode": 5, "last_year": "ratio", "alpha": 0.9},
        {"replicates": 5, "catch_equation": "pope", "catch_timing": "[0.2,0.6]"},
        {"last_year": "mean", "peels": "default", "recruit.model": "ricker"},
        {"index.1.fleet": "default", "index.1.ages": "2,5", "estimate_b": "false"},
    ],
)
def test_the_result_workbook_runs_again_with_the_same_result(xlvpa, tmp_path, keys):
    sheets = takabe(
        {}, {"B24": 9}, [("peels", 1), ("alpha", 1.1)], bootstrap_data=catch_rows([1, 1.1])
    )
    source, first, second = (
        saved(tmp_path / "a.xlsx", sheets),
        *(tmp_path / f"{n}.xlsx" for n in "bc"),
    )
    expected = figures(xlvpa("run", source, "-o", first, "--json", *sets(**keys)))
    assert figures(xlvpa("run", first, "-o", second, "--json")) == expected
    assert openpyxl.load_workbook(second)["bootstrap_data"]["EC3"].value == 14524.4


def test_overrides_go_into_the_macro_cells_where_they_can(xlvpa, source, tmp_path):
    keys = sets(mode=2, replicates=3, last_year="ratio", objective="ml")
    assert xlvpa("run", source, "-o", tmp_path / "r.xlsx", *keys, "--seed", 8).status == 0
    model = openpyxl.load_workbook(tmp_path / "r.xlsx")[MODEL]
    assert [model[cell].value for cell in ("B18", "B22", "B24")] == [1, 2, 3]
    rows = dict(model.iter_rows(min_row=26, max_col=2, values_only=True))
    assert rows == {None: None, "objective": "ml", "seed": 8, "xlvpa_format": 1}


def test_a_smaller_run_replaces_or_marks_all_of_a_larger_one(xlvpa, source, tmp_path):
    xlvpa("run", source, "-o", tmp_path / "a.xlsx", *sets(mode=2, peels=2))
    xlvpa("run", tmp_path / "a.xlsx", "-o", tmp_path / "b.xlsx", *sets(replicates=3, peels=0))
    result = openpyxl.load_workbook(tmp_path / "b.xlsx")
    assert result["bootstrap_data"]["A4"].value == "LnCPUE-1-3"
    assert result["bootstrap_data"]["B5"].value is result["BootstrapResult"]["A14"].value is None
    assert result["VPA"]["B34"].value is None
    saved_values = openpyxl.load_workbook(tmp_path / "b.xlsx", data_only=True)
    assert any("OUT OF DATE" in str(cell.value) for cell in saved_values["Retrospective"][1])


def test_formulas_are_read_and_kept_with_the_other_sheets(xlvpa, tmp_path):
    formulas = {"F4": "=2.5/7", "B25": "=LN(mine!A1)"}
    source = saved(tmp_path / "a.xlsx", takabe(formulas, mine={"A1": np.exp(8.996), "B1": "=A1*2"}))
    assert xlvpa("run", source, "--json").json["terminal_F"] == pytest.approx([1.048021], 1e-5)
    result = openpyxl.load_workbook(tmp_path / "a.result.xlsx")
    assert (result[DATA]["F4"].value, result["mine"]["B1"].value) == ("=2.5/7", "=A1*2")


def test_a_csv_folder_with_a_last_year_of_indices_alone_is_as_in_frasyr(xlvpa, tmp_path):
    folder = shutil.copytree(FRASYR / "S1", tmp_path / "S1.v2")
    expected = frasyr_run("S1", "22_fixedsel_last_catch_zero")
    toml = FROZEN / "settings.toml"
    result = figures(xlvpa("run", folder, "--settings", toml, "--json", *sets(replicates=4)))
    for key in ("N", "F"):
        np.testing.assert_allclose(
            np.array(result[key], float), np.array(expected[key], float), 2e-4
        )
    np.testing.assert_allclose(result["biomass"], expected["biomass"], 2e-4)
    assert result["years"] == expected["years"]
    assert figures(xlvpa("run", tmp_path / "S1.v2.result.xlsx", "--json")) == result


def test_a_failed_replicate_is_blank_counted_and_explained(xlvpa, tmp_path):
    rows = table(2, 2, [AREA["ln_cpue"]["bulk net"], list(range(0, 50, 5))])
    source = saved(tmp_path / "a.xlsx", takabe(model={"B22": 1}, bootstrap_data=rows))
    assert xlvpa("run", source, "--json").json["bootstrap"]["failed_replicates"] == [2]
    result = openpyxl.load_workbook(tmp_path / "a.result.xlsx")
    assert [result["BootstrapResult"][cell].value for cell in ("D2", "A12", "C12")] == [1, 2, None]
    *_, (number, cause) = result["BootstrapSummary"].iter_rows(max_col=2, values_only=True)
    assert (number, "F" in cause) == (2, True)


def test_format_1_is_read_as_it_always_was(xlvpa, tmp_path):
    """These files are never rebuilt."""
    for name, expected, tolerance in (
        ("takabe.xlsx", AREA, 5e-4),
        ("S1.xlsx", frasyr_run("S1", "12_allF_pope_ls"), 2e-4),
    ):
        result = xlvpa("run", FROZEN / name, "-o", tmp_path / "r.xlsx", "--json").json
        np.testing.assert_allclose(result["N"], expected["N"], tolerance)
    np.testing.assert_allclose(result["ssb"], expected["SSB"], 2e-4)


@pytest.mark.parametrize(
    ("sheets", "arguments", "words"),
    [
        (takabe({"C21": -1}), (), "'data input'!C21"),
        (takabe(model={"B22": 3, "B24": 5}), (), "draw_catch"),
        (takabe({"C8": 0}), (), "'model_info'!B18: last_year = fleet_ratio tunes"),
        (takabe(keys=[("recruit.modle", "ricker")]), (), "recruit.model"),
        (takabe(keys=[("recruit.model", "riker")]), (), "'model_info'!B2"),
        (takabe({"C8": 0}, {"B22": 1}), ("--set", "last_year=mean"), "has no CPUE"),
        (takabe(), ("-o", "result.csv"), "ends in .xlsx"),
        (takabe(), ("--set", "mode"), "--set mode=2"),
        (takabe(), ("--set", "mdoe=2"), "Try: mode"),
        (takabe(), ("--seed", "-1"), "seed cannot be"),
        (takabe(), ("--settings", "absent.toml"), "no file absent.toml"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(xlvpa, tmp_path, sheets, arguments, words):
    source = saved(tmp_path / "a.xlsx", sheets)
    ran = xlvpa("run", source, "--json", *arguments)
    assert (ran.status, ran.json["converged"], list(tmp_path.iterdir())) == (2, False, [source])
    assert words in ran.err
    assert words in " ".join(ran.json["errors"])


@pytest.mark.parametrize("name", ["a.xlsx", "a.csv", "absent.xlsx"])
def test_a_file_that_is_no_stock_exits_2(xlvpa, tmp_path, name):
    for present in ("a.xlsx", "a.csv"):
        (tmp_path / present).write_bytes(b"PK\x03\x04 1,2,3")
    ran = xlvpa("run", tmp_path / name)
    assert (ran.status, name in ran.err, ran.out) == (2, True, "")


def test_an_estimate_that_cannot_be_trusted_exits_1_after_the_warnings(xlvpa, tmp_path):
    falling = across(25, 2, np.linspace(9000, 100, 10).tolist())
    source = saved(tmp_path / "a.xlsx", takabe(falling))
    ran = xlvpa("run", source, "--json")
    assert (ran.status, ran.json["converged"], list(tmp_path.iterdir())) == (1, False, [source])
    assert "B25:K25" in ran.err
    assert "not logged" in ran.json["warnings"][0]


def test_the_input_is_never_the_output(xlvpa, source):
    before = source.read_bytes()
    assert xlvpa("run", source, "-o", source).status == 2
    assert source.read_bytes() == before


def test_a_target_that_is_open_in_excel_is_mentioned(xlvpa, source, tmp_path):
    for name in ("r.xlsx", "~$r.xlsx"):
        (tmp_path / name).write_bytes(b"x")
    assert "open in Excel" in xlvpa("run", source, "-o", tmp_path / "r.xlsx").err


def test_check_lists_everything_and_writes_nothing(xlvpa, tmp_path):
    data = {"C21": -1, "F4": None} | across(25, 2, [5000] * 10)
    source = saved(tmp_path / "a.xlsx", takabe(data, {"B13": 9}, [("recruit.modle", 1)]))
    ran = xlvpa("check", source)
    assert (ran.status, list(tmp_path.iterdir())) == (2, [source])
    assert all(word in ran.err for word in ("C21", "F4", "B13", "modle", "not logged"))
    saved(source, takabe(model={"B20": 10, "B22": 1}, keys=[("index.1.ages", "0, 9")]))
    errors = xlvpa("check", source).err
    assert all(word in errors for word in ("B20", "bootstrap_data", "real ages"))
    assert xlvpa("check", saved(source, takabe())).status == 0


@pytest.mark.parametrize("language", ["en", "ja"])
def test_a_new_workbook_can_be_filled_in_and_run(xlvpa, tmp_path, language):
    path = tmp_path / "new.xlsx"
    assert (
        xlvpa("new", path, "--ages", 5, "--years", 10, "--fleets", 2, "--lang", language).status
        == 0
    )
    assert {"B4", "B6", "F4", "B20"} <= set(re.findall(r"!(\w+)", xlvpa("check", path).err))
    workbook = openpyxl.load_workbook(path)
    assert workbook[MODEL].data_validations.count > 5
    for name, cells in takabe().items():
        for cell, value in cells.items():
            workbook[name][cell] = value
    for cell, value in table(6, 2, [[0], [0], [1], [1], [1]]).items():
        workbook["maturity"][cell] = value
    workbook.save(path)
    result = xlvpa("run", path, "--json").json
    assert result["warnings"] == []
    weights = np.array(AREA["weight_g"][2:]) / 1e6
    np.testing.assert_allclose(result["ssb"], weights @ AREA["N"][2:], 5e-4)


@pytest.mark.parametrize(
    "arguments", [("--ages", 2), ("--example", "cod"), ("--example", "takabe", "--ages", 4)]
)
def test_new_refuses_bad_options(xlvpa, tmp_path, arguments):
    ran = xlvpa("new", tmp_path / "a.xlsx", *arguments)
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert arguments[0] in ran.err


def test_new_never_overwrites(xlvpa, source):
    before = source.read_bytes()
    assert xlvpa("new", source).status == 2
    assert source.read_bytes() == before


@pytest.mark.parametrize("cell", [200_000, "many"])
def test_an_unusable_number_of_replicates_is_one_problem(xlvpa, tmp_path, cell):
    ran = xlvpa("check", saved(tmp_path / "a.xlsx", takabe(model={"B22": 2, "B24": cell})))
    assert (ran.status, len(ran.err.splitlines()), "!B24" in ran.err) == (2, 1, True)


def test_what_the_user_typed_on_a_result_sheet_is_named_and_our_own_cells_are_not(xlvpa, tmp_path):
    sheets = takabe() | {"VPA_record": {"A1": "my own sheet", "B2": 5}}
    ran = xlvpa("run", saved(tmp_path / "a.xlsx", sheets), "--audit")
    assert "'VPA_record' was written over, so these were not carried over: values (B2)" in ran.err
    assert xlvpa("run", tmp_path / "a.result.xlsx").err == ""
    book = openpyxl.load_workbook(tmp_path / "a.result.xlsx")
    book["VPA"]["P3"], book["VPA"]["B11"], book["VPA_audit"]["Z1"] = "a note", "=1", "=2"
    book.save(tmp_path / "b.xlsx")
    ran = xlvpa("run", tmp_path / "b.xlsx", "--audit")
    assert "values (P3), formulas (B11)." in ran.err
    assert "formulas (Z1)." in ran.err


def test_a_folder_of_the_output_is_made_only_when_there_is_a_result(xlvpa, source, tmp_path):
    target = tmp_path / "2004" / "a.xlsx"
    assert xlvpa("run", source, "-o", target, *sets(mode=3)).status == 2
    assert not target.parent.exists()
    assert str(target) in xlvpa("run", source, "-o", target).out
    assert target.is_file()


@pytest.mark.parametrize(
    "line",
    [
        *("run LONG", "run IN -o LONG", "run IN --settings LONG", "new LONG"),
        *("add-year IN -o LONG", "report LONG", "export IN -o LONG", "convert LONG -o OUT"),
    ],
)
def test_a_name_that_the_system_refuses_gets_a_message(xlvpa, source, tmp_path, line):
    paths = {"IN": source, "OUT": tmp_path / "out", "LONG": tmp_path / f"{'x' * 300}.xlsx"}
    ran = xlvpa(*(paths.get(word, word) for word in line.split()))
    assert (ran.status, "x" * 300 in ran.err) == (2, True)


@pytest.mark.parametrize(("logged", "scale"), [(False, 3), (False, 4), (True, 2), (True, 10)])
def test_a_small_cpue_that_was_not_logged_shows_in_the_fit(xlvpa, tmp_path, logged, scale):
    row = [f"{column}25" for column in "BCDEFGHIJK"]
    cpue = np.exp([takabe()[DATA][cell] for cell in row])
    cpue *= scale / cpue.mean()
    cells = dict(zip(row, (np.log(cpue) if logged else cpue).tolist(), strict=True))
    ran = xlvpa("run", saved(tmp_path / "a.xlsx", takabe(cells)))
    assert (ran.status, ran.err.count("looks as if it was not logged")) == (0, int(not logged))
