"""What every analysis gets from the shared command, shown on a few of them."""

import shutil

import openpyxl
import pytest

from tests.published import FRASYR
from xlvpa.examples.catalogue import example_pages
from xlvpa.spreadsheet.saving import write_workbook

PAIRS = [["year", "old", "new"], [2001, 1, 3], [2002, 2, 5], [2003, 3, 7.5], [2004, 4, 9]]
XY = [["year", "x", "y"], *PAIRS[1:]]
SLOPE = 2.05
COUNTS = [["age", "count"], [1, 800], [2, 400], [3, 100], [4, 25]]


def csv(path, rows, encoding="utf-8"):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding=encoding)
    return path


def book(path, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(path)
    return path


def rows_of(path, sheet):
    return {row[0]: row[1] for row in openpyxl.load_workbook(path)[sheet].values}


def test_json_has_the_figures_on_top_and_writes_nothing(xlvpa, tmp_path):
    result = xlvpa("compare", csv(tmp_path / "a.csv", PAIRS), "--json").json
    assert (result["slope"], result["warnings"]) == (pytest.approx(SLOPE), [])
    assert result["pairs"]["year"] == [2001, 2002, 2003, 2004]
    assert "seed" not in result
    assert [path.name for path in tmp_path.iterdir()] == ["a.csv"]


def test_a_csv_gives_a_workbook_with_its_data_that_runs_again(xlvpa, tmp_path):
    rows = [["年", "=1+1", "新"], *PAIRS[1:]]
    ran = xlvpa("compare", csv(tmp_path / "推定.v2.csv", rows, "cp932"))
    target = tmp_path / "推定.v2.compare.xlsx"
    assert ran.status == 0
    assert "2.05" in ran.out
    assert str(target) in ran.out
    workbook = openpyxl.load_workbook(target)
    assert workbook.sheetnames == ["two_estimates", "CompareResult"]
    assert len(workbook["CompareResult"]._charts) == 2
    assert not any(cell.data_type == "f" for sheet in workbook for row in sheet for cell in row)
    assert xlvpa("compare", target, "-o", tmp_path / "again.xlsx").status == 0
    assert openpyxl.load_workbook(tmp_path / "again.xlsx").sheetnames == workbook.sheetnames


def test_the_only_sheet_that_fits_is_used_and_several_need_a_choice(xlvpa, tmp_path):
    one = book(tmp_path / "one.xlsx", notes=[["year", "boats"], [2001, 4]], mine=XY)
    assert xlvpa("compare", one, "--json").json["slope"] == pytest.approx(SLOPE)
    two = book(tmp_path / "two.xlsx", north=[XY[0], *([y, x, x] for y, x, _ in XY[1:])], south=XY)
    ran = xlvpa("compare", two)
    assert ran.status == 2
    assert "'north', 'south'" in ran.err
    assert xlvpa("compare", two, "--sheet", "SOUTH ", "--json").json["slope"] == pytest.approx(
        SLOPE
    )
    assert "no sheet 'east'" in xlvpa("compare", two, "--sheet", "east").err


def test_neither_the_input_nor_a_sheet_of_the_users_is_replaced(xlvpa, tmp_path):
    source = book(tmp_path / "a.xlsx", compareresult=PAIRS)
    before = source.read_bytes()
    assert xlvpa("compare", source, "-o", source).status == 2
    assert xlvpa("compare", source, "-o", tmp_path / "b.csv").status == 2
    assert xlvpa("compare", source).status == 0
    assert source.read_bytes() == before
    written = openpyxl.load_workbook(tmp_path / "a.compare.xlsx")
    assert written.sheetnames == ["compareresult", "CompareResult (2)"]
    assert [list(row) for row in written["compareresult"].values] == PAIRS


def test_options_come_from_the_sheet_then_toml_then_set_then_the_flag(xlvpa, tmp_path):
    info = [[None]] * 30 + [["catch_curve.lifespans", 4]]
    source = book(tmp_path / "a.xlsx", age_counts=COUNTS, model_info=info)
    toml = tmp_path / "s.toml"
    toml.write_text("[catch_curve]\nlifespans = [5]", encoding="utf-8")
    arguments, seen = [], []
    for more in (
        [],
        ["--settings", toml],
        ["--set", "catch_curve.lifespans=6"],
        ["--lifespans", 7],
    ):
        arguments = [*more, *arguments]
        seen += xlvpa("catch_curve", source, *arguments, "--json").json["estimates"]["lifespan"]
    assert seen == [4, 5, 6, 7]


@pytest.mark.parametrize(
    ("assignment", "hint"),
    [
        ("catch_curve.lifespan=4", "lifespans"),
        ("catch_curv.lifespans=4", "catch_curve.lifespans"),
        ("separable.objective=best", "log_ls"),
        ("catch_curve.first_age=two", "whole number"),
        ("plus_grup=none", "plus_group"),
    ],
)
def test_a_mistyped_option_is_an_error(xlvpa, tmp_path, assignment, hint):
    ran = xlvpa("catch_curve", csv(tmp_path / "a.csv", COUNTS), "--set", assignment)
    assert ran.status == 2
    assert hint in ran.err


def test_a_second_table_comes_from_its_own_flag(xlvpa, tmp_path):
    counts = csv(tmp_path / "a.csv", [["year", *COUNTS[0]], *([2020, *row] for row in COUNTS[1:])])
    totals = csv(tmp_path / "b.csv", [["year", "catch"], [2020, 5000]])
    by_option = xlvpa("catch_curve", counts, "--catch", 5000, "--json").json
    assert xlvpa("catch_curve", counts, "--total-catch", totals).status == 0
    assert xlvpa("catch_curve", tmp_path / "a.catch_curve.xlsx", "--json").json == by_option
    assert xlvpa("catch_curve", counts, "--total-catch", tmp_path / "none.csv").status == 2


def test_a_folder_gives_a_workbook_whose_record_repeats_the_run(xlvpa, tmp_path):
    folder = shutil.copytree(FRASYR / "S1", tmp_path / "S1.2020")
    assert xlvpa("sensitivity", folder, "--replicates", 20).status == 0
    target = tmp_path / "S1.2020.sensitivity.xlsx"
    record = rows_of(target, "SensitivityResult")
    assert record["sensitivity.replicates"] == 20
    again = xlvpa(
        "sensitivity", target, "--replicates", 20, "--seed", record["seed"], "--json"
    ).json
    assert again["seed"] == record["seed"]
    assert again["last_cv"] == pytest.approx(record["Last-year CV from catch error"], rel=1e-9)


def test_an_analysis_says_what_it_lacks(xlvpa, tmp_path):
    assert "'data input'" in xlvpa("separable", csv(tmp_path / "a.csv", PAIRS)).err
    write_workbook(tmp_path / "h.xlsx", example_pages("hiramatsu"))
    ran = xlvpa("split_stock", tmp_path / "h.xlsx")
    assert ran.status == 2
    assert "'species_share'" in ran.err


def test_an_unidentifiable_fit_exits_with_1(xlvpa, tmp_path):
    ran = xlvpa("compare", csv(tmp_path / "a.csv", [["x", "y"], [1, 1], [1, 2], [1, 3]]))
    assert (ran.status, ran.out) == (1, "")
    assert "never changes" in ran.err
