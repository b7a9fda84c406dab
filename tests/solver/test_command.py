import json
import subprocess
import sys

import openpyxl
import pytest

from tests.outside_programs import required
from tests.solver.books import model, models_in, vpa_cells, vpa_root, write
from xlvpa.solver.run import solve_workbook
from xlvpa.spreadsheet import office

LEAST = model("~B1", "min", "~A1")
PARABOLA = {"A1": 1, "B1": ("=(A1-4)^2+1", 10)}


def test_the_copy_keeps_formulas_and_the_model_and_has_fresh_values(xlvpa, tmp_path):
    report = {"A1": ("=計算!A1*2", 2), "A2": ('=IF(A1>5,"多い","少ない")', "少ない")}
    report |= {"A3": ("=MYMACRO(A1)", 7), "A4": ("=A3+1", 8), "A5": ("=MYMACRO(1)", 5)}
    source = write(tmp_path / "資源 a.xlsx", {"計算": (PARABOLA, LEAST), "報告": (report, {})})
    before = source.read_bytes()
    ran = xlvpa("solve", source)
    target = tmp_path / "資源 a.solved.xlsx"
    assert (ran.status, source.read_bytes()) == (0, before)
    assert [line.split() for line in ran.out.splitlines()[3:5]] == [
        ["B1", "10", "1"],
        ["A1", "1", "4"],
    ]
    assert "'報告'!A3, '報告'!A4" in ran.err
    formulas, values = (openpyxl.load_workbook(target, data_only=only) for only in (False, True))
    assert [cell.value for cell in formulas["報告"]["A"]] == [f for f, _ in report.values()]
    assert [cell.value for cell in values["報告"]["A"]] == [pytest.approx(8), "多い", None, None, 5]
    assert models_in(target) == models_in(source)
    (again,) = xlvpa("solve", target, "--json").json
    assert (again["status"], again["objective_before"]) == ("solved", pytest.approx(1))


def test_a_model_that_feeds_another_is_solved_first(xlvpa, tmp_path):
    follower = {"A1": 0, "B1": ("=(A1-2*fit!A1)^2", 4)}
    source = write(tmp_path / "a.xlsx", {"advice": (follower, LEAST), "fit": (PARABOLA, LEAST)})
    advice, fit = xlvpa("solve", source, "--json").json
    assert (advice["cells"]["A1"], fit["cells"]["A1"]) == pytest.approx((8, 4))
    assert (advice["objective_before"], "another sheet" in advice["message"]) == (4, True)


def test_models_that_share_a_changing_cell(xlvpa, tmp_path):
    rival = ({"B1": ("=(one!A1-9)^2", 64)}, model("~B1", "min", "one!A1"))
    source = write(tmp_path / "a.xlsx", {"one": (PARABOLA, LEAST), "two": rival})
    one, two = xlvpa("solve", source, "--json").json
    assert (one["cells"]["A1"], two["cells"]["'one'!A1"]) == pytest.approx((4, 9))
    assert "not in the copy" in two["message"]
    target = tmp_path / "a.solved.xlsx"
    assert openpyxl.load_workbook(target)["one"]["A1"].value == pytest.approx(4)
    assert len(xlvpa("solve", source, "--sheet", " TWO", "--json").json) == 1
    assert openpyxl.load_workbook(target)["one"]["A1"].value == pytest.approx(9)


def test_one_bad_model_leaves_the_others_solved(xlvpa, tmp_path):
    sheets = {"a": ({}, model("#REF!", "min", "~A1")), "b": (PARABOLA, LEAST)}
    ran = xlvpa("solve", write(tmp_path / "a.xlsx", sheets), "--json", "--lang", "ja")
    assert (ran.status, [entry["status"] for entry in ran.json]) == (1, ["skipped", "solved"])
    assert "目的セルの参照が #REF!" in ran.json[0]["message"]
    assert (tmp_path / "a.solved.xlsx").exists()


def test_a_workbook_without_a_model(xlvpa, tmp_path):
    ran = xlvpa("solve", write(tmp_path / "a.xlsx", {"S": (PARABOLA, {})}), "--json")
    assert (ran.status, ran.json, "no Solver model" in ran.err) == (1, [], True)


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["missing.xlsx"], "no file"),
        (["a.xlsx", "--sheet", "T"], "holds no Solver model"),
        (["a.xlsx", "--sheet", "U"], "no sheet"),
        (["a.xlsx", "-o", "a.xlsx"], "never overwrites"),
        (["a.xlsx", "-o", "a.csv"], ".xlsx"),
    ],
)
def test_bad_requests(xlvpa, tmp_path, monkeypatch, arguments, reason):
    monkeypatch.chdir(tmp_path)
    write("a.xlsx", {"S": (PARABOLA, LEAST), "T": ({}, {})})
    ran = xlvpa("solve", *arguments)
    assert (ran.status, reason in ran.err) == (2, True)
    assert [path.name for path in tmp_path.iterdir()] == ["a.xlsx"]


def test_standard_output_is_json_alone(tmp_path):
    source = write(tmp_path / "a.xlsx", {"S": (vpa_cells(1), model("~H1", 1, "~F25"))})
    ran = subprocess.run(
        [sys.executable, "-m", "xlvpa", "solve", source, "--json"], capture_output=True, check=True
    )
    assert json.loads(ran.stdout)[0]["cells"] == {"F25": pytest.approx(vpa_root())}


@pytest.fixture(scope="module")
def old_formats(tmp_path_factory):
    """A model with a union and constraints, as LibreOffice saves it in .xls and .ods."""
    required(office.find_libreoffice(), "LibreOffice")
    folder = tmp_path_factory.mktemp("formats")
    cells = {"A1": 1, "A3": 1, "D1": 1.5, "B1": ("=(A1-4)^2+(A3+4)^2", 34)}
    limits = [("~$A$1", "<=", "~$D$1*2"), ("~$A$3", ">=", -2)]
    source = write(
        folder / "a.xlsx", {"計算-1": (cells, model("~$B$1", "min", "~$A$1,~$A$3", *limits))}
    )
    for suffix in ("xls", "ods"):
        options = ["--headless", f"-env:UserInstallation={(folder / 'profile').as_uri()}"]
        command = [office.find_libreoffice(), *options, "--convert-to", suffix, source]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return folder


@pytest.mark.parametrize("suffix", ["xls", "ods"])
def test_other_formats_go_through_libreoffice(xlvpa, old_formats, tmp_path, suffix):
    ran = xlvpa("solve", old_formats / f"a.{suffix}", "-o", tmp_path / "b.xlsx", "--json")
    assert ran.json[0]["cells"] == pytest.approx({"A1": 3, "A3": -2}), ran.json
    assert ran.json[0]["objective_before"] == 34
    assert models_in(tmp_path / "b.xlsx") == models_in(old_formats / f"a.{suffix}")
    sheet = openpyxl.load_workbook(tmp_path / "b.xlsx").active
    assert (sheet["B1"].value, sheet.defined_names["solver_adj"].hidden) == (
        "=(A1-4)^2+(A3+4)^2",
        True,
    )


def test_without_libreoffice_it_says_what_is_needed(xlvpa, old_formats, monkeypatch):
    monkeypatch.setattr(office, "find_libreoffice", lambda: None)
    monkeypatch.setattr(office, "has_excel", lambda: False)
    ran = xlvpa("solve", old_formats / "a.xls", "--json")
    assert (ran.status, ran.json[0]["status"]) == (1, "skipped")
    assert "needs LibreOffice" in ran.json[0]["message"]


def test_progress_moves_within_one_model(tmp_path):
    sheets = {"S": ({"B1": "=(A1-4)^2+(A2-A1)^2+1"}, model("~B1", "min", "~A1:A2"))}
    shares = []
    solve_workbook(write(tmp_path / "a.xlsx", sheets), progress=lambda a, b: shares.append(a / b))
    assert shares == sorted(shares)
    assert shares[0] == 0 < 0.5 < shares[-1] < 1


def test_a_terminal_shows_the_bar_before_any_step_is_done(xlvpa, tmp_path, monkeypatch):
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    sheets = {"S": ({"B1": "=(A1-4)^2"}, model("~B1", "min", "~A1"))}
    ran = xlvpa("solve", write(tmp_path / "a.xlsx", sheets), "--json")
    assert "Solving" in ran.err
    assert ran.json[0]["status"] == "solved"
