"""Files that were once misread in silence, or refused for their headers."""

import re
import shlex

import pytest

from tests.addin.calling import call
from tests.cases import CASES, copy_of
from tests.macro_workbook import saved, table
from xlvpa.analyses.advice import recruit as recruitment
from xlvpa.spreadsheet.read.any_format import read_book


@pytest.mark.parametrize(
    "folder",
    [
        "csv-first-year-dropped/index_label",
        "csv-first-year-dropped/catch_label",
        "csv-first-year-mistyped/stock",
    ],
)
def test_an_odd_first_year_is_named(xlvpa, folder):
    ran = xlvpa("run", CASES / "reading" / folder, "--json")
    assert ran.status == 2
    assert re.search(r"!B1 holds .* A year such as", ran.json["errors"][0])


@pytest.mark.parametrize("landings", ["landings.csv", "landings2.csv"])
def test_a_row_of_totals_does_not_double_the_catch(xlvpa, landings):
    case = CASES / "reading/total-row-doubles-catch"
    found = xlvpa("age_samples", case / "samples.csv", "--landings", case / landings, "--json").json
    assert (found["total_catch"], found["warnings"]) == (1000, [])


def test_a_plain_list_converts_without_a_warning(xlvpa, tmp_path):
    ran = xlvpa(
        "convert",
        copy_of("reading/convert-list-false-warning", tmp_path),
        "-o",
        tmp_path / "out",
        "--jobs",
        1,
    )
    assert "catch_at_age!C1:C46" in ran.out
    assert ran.err == ""


def test_a_fleet_coded_c_does_not_name_the_catch(xlvpa, tmp_path):
    ran = xlvpa(
        "convert",
        copy_of("reading/convert-list-fleet-named-c", tmp_path),
        "-o",
        tmp_path / "out",
        "--jobs",
        1,
    )
    assert not list((tmp_path / "out").glob("book*"))
    assert "Sheet!F1:F36" in ran.out + ran.err


PAIRS = [[2001 + n, 100.0 + 37 * n, 900.0 + 410 * (n % 3) + 50 * n] for n in range(8)]
ODD = ["year", "spawn.biomass", "Observed_Recruitment (age 0, n)"]
NAMED = f"spawners={ODD[1]}, recruits={ODD[2]}"


@pytest.fixture
def recruit(xlvpa, tmp_path):
    def run(headers, *flags, **sheets):
        book = saved(tmp_path / "pairs.xlsx", {"pairs": table(1, 1, [headers, *PAIRS])} | sheets)
        return xlvpa("recruit", book, *flags)

    return run


def test_the_suggested_flags_work_as_typed(recruit):
    refused = recruit(ODD)
    flags = shlex.split(refused.err[refused.err.index("--column") :])
    assert flags == ["--column", f"spawners={ODD[1]}", "--column", f"recruits={ODD[2]}"]
    plain = recruit(["year", "spawners", "recruits"], "--json").json
    assert recruit(ODD, "--json", *flags).json == plain


def test_columns_may_be_named_in_model_info_toml_and_cells(recruit, tmp_path):
    plain = recruit(["year", "spawners", "recruits"], "--json").json
    assert recruit(ODD, "--json", model_info={"A26": "recruit.column", "B26": NAMED}).json == plain
    toml = tmp_path / "columns.toml"
    toml.write_text(f'[recruit]\ncolumn = ["spawners={ODD[1]}", "recruits={ODD[2]}"]')
    assert recruit(ODD, "--json", "--settings", toml).json == plain
    wanted = call("VPA_SR_FIT", [["year", "spawners", "recruits"], *PAIRS])
    assert isinstance(wanted, list)
    skipped = [None] * len(recruitment.ANALYSIS.functions[0].arguments)
    assert call("VPA_SR_FIT", [ODD, *PAIRS], *skipped, {"column": NAMED}) == wanted


def test_a_named_column_comes_before_the_usual_name(recruit):
    swapped = recruit(
        ["year", "recruits", "spawners"],
        "--json",
        "--column",
        "spawners=recruits,recruits=spawners",
    )
    assert swapped.json == recruit(["year", "spawners", "recruits"], "--json").json


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("year=yaer", "year=yaer was not used"),
        ("adults=x", "KEY is one of"),
        ("year", "KEY=HEADER"),
    ],
)
def test_a_name_that_is_of_no_use_is_refused(recruit, typed, words):
    ran = recruit(["year", "spawners", "recruits"], "--column", typed)
    assert (ran.status, words in ran.err) == (2, True)


def test_the_result_records_the_named_columns(recruit, tmp_path):
    assert recruit(ODD, "--column", NAMED, "-o", tmp_path / "out.xlsx").status == 0
    rows = read_book(tmp_path / "out.xlsx").sheet(recruitment.ANALYSIS.result_sheet).rows
    assert ["recruit.column", NAMED] in [list(row[:2]) for row in rows]
