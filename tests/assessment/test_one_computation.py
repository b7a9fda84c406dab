"""The commands, the cells, the sheets, the report and Python give the same figures."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from lxml import html

import xlvpa as package
from tests.addin.calling import Workbook, call, reason
from xlvpa.addin.functions import cache
from xlvpa.assessment.summary import figure
from xlvpa.core import terms
from xlvpa.core.settings import Settings
from xlvpa.examples import takabe
from xlvpa.spreadsheet.page import INPUT, Page
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import Draft, draft_pages, input_pages

S2 = Path(__file__).parents[1] / "data" / "frasyr" / "S2"
# The simulation of MSY is the slow part, and draws nothing from the seed.
QUICK = {"project.msy_method": "equilibrium", "project.years": 12}
FEW = "--set=replicates=20"


@pytest.fixture
def source(tmp_path):
    cache.forget()
    write_workbook(tmp_path / "in.xlsx", input_pages(takabe.stock(), takabe.SETTINGS, QUICK))
    return tmp_path / "in.xlsx"


def in_cells(path):
    book = read_book(path)
    return Workbook([book.sheet(name) for name in book.names if name != "BootstrapResult"])


def numbers(path, sheet):
    return [value for _, _, value in read_book(path).sheet(sheet).filled()]


def without_paths(result):
    return {key: value for key, value in result.items() if key not in ("output", "report")}


@pytest.mark.parametrize("seed", [None, 7])
def test_every_road_gives_the_same_abc_and_intervals(xlvpa, source, tmp_path, seed):
    flags, result, page = ["--seed", seed] * bool(seed), tmp_path / "r.xlsx", tmp_path / "r.html"
    first = xlvpa("assess", source, "-o", result, "--report", page, "--json", *flags).json
    abc, spread = first["advice"]["ABC"], first["bootstrap"]["biomass"]
    assert (first["seed"], first["advice"]["replicates"]) == (seed or 1, 1000)
    assert abc in numbers(result, "VPA_overview") and abc in numbers(result, "ProjectionResult")
    assert spread["lower"][-1] in numbers(result, "BootstrapSummary")
    words = html.parse(page).getroot().text_content()
    assert f"is {figure(abc)} t" in words and f"interval {figure(spread['lower'][-1])} to" in words

    for path, given, keys in ((source, flags, seed and {"seed": seed}), (result, [], None)):
        assert xlvpa("project", path, "--json", *given).json == first["advice"]
        xlvpa("report", path, "-o", tmp_path / "again.html", *given)
        assert (tmp_path / "again.html").read_bytes() == page.read_bytes()
        book = in_cells(path)
        assert call("VPA_ABC", None, None, keys, book=book) == [[abc]]
        limits = call("VPA_INTERVAL", None, None, None, keys, book=book)
        assert limits == [spread["lower"], spread["upper"]]
        assert call("VPA_MOHN_RHO", book=book) == [[first["retrospective"]["rho"]["biomass"]]]
    assert without_paths(xlvpa("assess", result, "--json").json) == without_paths(first)
    stored = package.read(result)[1]
    assert (stored.seed, stored.replicates, stored.peels) == (seed or 1, 1000, 4)
    assert package.run_assessment(source, result, seed=seed).advice.abc == abc


def test_msy_gives_the_reference_points_of_the_assessment(xlvpa, source):
    advice = xlvpa("assess", source, "--json", FEW).json["advice"]
    found = xlvpa("msy", source, "--json").json
    assert (found["SSBmsy"], found["Fmsy"]) == (advice["target"], advice["Fmsy"])


def test_no_noise_stays_deterministic_in_the_result_too(xlvpa, source, tmp_path):
    first = xlvpa("assess", source, "--json", "--set", "project.noise=none").json
    advice = first["advice"]
    assert advice["ABC_lower"] == advice["ABC_upper"] and first["bootstrap"]["replicates"] == 1000
    assert xlvpa("project", first["output"], "--json").json == advice
    asked = xlvpa("project", source, "--json", "--noise", "none", "--set", "replicates=50").json
    assert asked["ABC_lower"] < asked["ABC_upper"]


@pytest.mark.parametrize("is_workbook", [True, False])
def test_0_replicates_means_none_and_is_kept(xlvpa, source, tmp_path, is_workbook):
    given = [source] if is_workbook else [S2, "--set=last_year=ratio", "--set=project.noise=none"]
    result = tmp_path / "r.xlsx"
    first = xlvpa("assess", *given, "-o", result, "--json", "--set", "replicates=0").json
    assert "bootstrap" not in first and first["advice"]["replicates"] == 0
    again = xlvpa("assess", result, "--json").json
    assert "bootstrap" not in again and again["advice"]["ABC"] == first["advice"]["ABC"]
    assert call("VPA_ABC", book=in_cells(result)) == [[first["advice"]["ABC"]]]
    assert "replicates is 0" in reason("VPA_INTERVAL", book=in_cells(result))


def test_cells_refit_the_rows_that_mode_1_does(xlvpa, source):
    drawn = xlvpa("run", source, "--set=mode=2", "--set=replicates=30", "--json").json["output"]
    first = xlvpa("assess", drawn, "--set=mode=1", "--json").json
    book = in_cells(first["output"])
    assert call("VPA_INTERVAL", book=book)[0] == first["bootstrap"]["biomass"]["lower"]
    assert call("VPA_ABC", book=book) == [[first["advice"]["ABC"]]]


def test_the_stored_settings_do_not_change_a_ridge_that_was_chosen(xlvpa, source):
    first = xlvpa("assess", source, "--set=ridge=auto", "--set=replicates=0", "--json").json
    again = xlvpa("project", first["output"], "--json").json
    assert again == first["advice"]
    assert xlvpa("run", source, "--set=ridge=auto", "--json").json["N"] == first["N"]


def test_a_step_that_cannot_be_done_says_why_and_the_rest_stands(xlvpa, tmp_path):
    stock = takabe.stock().replace(weight=None, maturity=None, indices=[])
    write_workbook(tmp_path / "in.xlsx", input_pages(stock, Settings()))
    found = xlvpa("assess", tmp_path / "in.xlsx", "--json").json
    assert found["advice"] is None and "weight" in found["absent"]["advice"]
    assert "not tuned" in found["absent"]["bootstrap"]
    assert found["absent"]["advice"] in numbers(found["output"], "VPA_overview")
    assert np.sum(found["N"], axis=0)[-1] in numbers(found["output"], "VPA_overview")


def test_a_caution_goes_with_every_number(xlvpa, tmp_path):
    stock = takabe.stock()
    index = stock.indices[0]
    drifting = index.replace(values=index.values + np.linspace(0.7, -0.7, 10))
    path = tmp_path / "in.xlsx"
    write_workbook(path, input_pages(stock.replace(indices=[drifting]), takabe.SETTINGS, QUICK))
    ran = xlvpa("assess", path, "--json")
    cautions = {
        one["key"]: one["message"] for one in ran.json["checks"] if one["status"] == "caution"
    }
    caution = cautions["residual_runs"]
    assert caution in ran.json["warnings"] and caution in ran.json["advice"]["warnings"]
    assert caution in xlvpa("project", path).err
    for sheet in ("VPA_overview", "ProjectionResult", "RecruitResult", "VPA_record"):
        assert any(caution in str(value) for value in numbers(ran.json["output"], sheet)), sheet
    assert caution in call("VPA_STATUS", book=in_cells(path))[0][0]


def test_the_result_opens_on_the_overview_with_inputs_then_results(xlvpa, tmp_path):
    source = Path(__file__).parents[2] / "workbooks" / "takabe.xlsx"
    xlvpa("assess", source, "-o", tmp_path / "r.xlsx", FEW)
    before, after = (openpyxl.load_workbook(path) for path in (source, tmp_path / "r.xlsx"))

    def shown(book):
        return [sheet.title for sheet in book if sheet.sheet_state == "visible"]

    assert shown(before) == ["data input", "model_info", "maturity"]
    assert shown(after)[:7] == [
        *("VPA_overview", *shown(before)),
        *("ProjectionResult", "RecruitResult", "VPA"),
    ]
    assert after.active.title == "VPA_overview" and len(after.active._charts) == 2
    assert all(
        "Takabe" in f"{after[n]['A1'].value}{after[n]['A2'].value}" for n in shown(after)[4:]
    )
    xlvpa("growth", source, "-o", tmp_path / "g.xlsx")
    assert "fish" in shown(openpyxl.load_workbook(tmp_path / "g.xlsx"))


def test_a_later_b24_is_told_that_the_stored_replicates_outrank_it(xlvpa, source):
    result = xlvpa("assess", source, "--json").json["output"]
    edit = Page("model_info", edit=True)
    edit.down(22, 2, [2, None, 50])
    write_workbook(later := source.with_name("later.xlsx"), [edit], base=result)
    assert "B24 is not used" in xlvpa("check", later).err


def test_blank_optional_sheets_are_hidden_unless_advice_needs_them(xlvpa, tmp_path):
    stock = takabe.stock().replace(maturity=None, indices=[])
    draft = replace(Draft.of(stock, Settings()), unknown=INPUT)
    write_workbook(tmp_path / "in.xlsx", draft_pages(draft))
    book = openpyxl.load_workbook(xlvpa("assess", tmp_path / "in.xlsx", "--json").json["output"])
    shown = {sheet.title for sheet in book if sheet.sheet_state == "visible"}
    assert {"indices", "maturity"} < shown
    assert {"stock_weight", "catch_weight", "effort"} < set(book.sheetnames) - shown


def test_an_index_that_was_never_described_is_still_warned_of_in_a_workbook(xlvpa, tmp_path):
    flags = "--set=last_year=ratio", "--set=index.1.measures=numbers"
    first = xlvpa("run", S2, "-o", tmp_path / "r.xlsx", *flags)
    counts = [
        ran.err.count("does not say what") for ran in (first, xlvpa("check", tmp_path / "r.xlsx"))
    ]
    assert counts == [len(package.read(S2)[0].indices) - 1] * 2


def test_sheets_keep_beta_for_the_rule_and_show_chances_as_percentages(xlvpa, source):
    book = openpyxl.load_workbook(xlvpa("assess", source, "--json", FEW).json["output"])
    words = {str(value) for row in book["RecruitResult"].values for value in row[:2]}
    assert {"a", "b", "Standard error of b"} < words and not any("beta" in x for x in words)
    chances = [b for a, b, *_ in book["ProjectionResult"].rows if a.value == terms.ABOVE_LIMIT.en]
    assert chances[0].number_format == "0.0%"
