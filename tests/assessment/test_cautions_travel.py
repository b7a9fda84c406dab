"""A caution on the fit reaches whoever reads a number that was made from it."""

import openpyxl
import pytest

from tests.addin.calling import Workbook, call, cells
from tests.assessment.test_checks import STOCK, misreported
from tests.cases import CASES, copy_of
from xlvpa import Settings
from xlvpa.assessment.checks.check import TITLES
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages

QUICK = ("--set", "project.runs=100")
FEW_REPLICATES = ("--set", "replicates=40")
RATIO = Settings(last_year="ratio", replicates=40)
#: Only a check says this. The fit has no warning.
DOUBT = "far from its usual"
CAUTIONED = {
    "catch-error-coverage/stock": ("catch_error", "which the intervals leave out"),
    "ridge-bias-unwarned/stock": ("ridge_influence", "moves spawning biomass in 1994 by +48"),
    "untuned-low-root/stock": ("convergence", "overestimate the stock"),
}
REFUSED = {
    "ridge-advice-circular/stock": "is missing in 2002",
    "selupd-empty-plus-group/stock": "the plus group, has no catch",
    "selupd-empty-plus-group/stock246": "the plus group, has no catch",
}


def saved(stock, folder):
    write_workbook(folder / "stock.xlsx", input_pages(stock, RATIO))
    return folder / "stock.xlsx"


def test_every_shared_stock_is_tried():
    stocks = {
        file.parent.relative_to(CASES / "trust") for file in CASES.glob("trust/*/stock*/M.csv")
    }
    assert {stock.as_posix() for stock in stocks} == {*CAUTIONED, *REFUSED}


@pytest.mark.parametrize("name", CAUTIONED)
def test_assess_names_the_cause_of_a_doubtful_stock(name, xlvpa, tmp_path):
    key, cause = CAUTIONED[name]
    few = () if key == "convergence" else FEW_REPLICATES
    result = xlvpa("assess", copy_of(f"trust/{name}", tmp_path), *QUICK, *few, "--json").json
    (check,) = (check for check in result["checks"] if check["key"] == key)
    assert list(check) == ["key", "status", "value", "message"]
    assert check["status"] == "caution"
    assert cause in check["message"]
    assert sum(cause in warning for warning in result["advice"]["warnings"]) == 1


@pytest.mark.parametrize("name", REFUSED)
def test_assess_names_the_cause_of_a_stock_that_it_refuses(name, xlvpa, tmp_path):
    ran = xlvpa("assess", copy_of(f"trust/{name}", tmp_path))
    assert ran.status > 0
    assert REFUSED[name] in ran.err


def test_assess_passes_a_sound_stock(xlvpa, tmp_path):
    checks = xlvpa("assess", saved(STOCK, tmp_path), *QUICK, "--json").json["checks"]
    assert {check["key"]: check["status"] for check in checks} == dict.fromkeys(TITLES, "pass")


def test_the_sheets_and_the_report_give_the_caution(xlvpa, tmp_path):
    source = saved(misreported(0.15), tmp_path)
    target, report = tmp_path / "result.xlsx", tmp_path / "report.html"
    assert xlvpa("assess", source, *QUICK, "-o", target, "--report", report).status == 0
    book = openpyxl.load_workbook(target, read_only=True)
    for sheet in ("VPA_overview", "ProjectionResult", "RecruitResult", "VPA_record"):
        assert DOUBT in str(list(book[sheet].values)), sheet
    assert DOUBT in report.read_text("utf-8").partition('id="checks"')[2].partition("</dl>")[0]


def test_run_remarks_on_a_rho_far_outside_its_bounds(xlvpa, tmp_path):
    ran = xlvpa("run", copy_of("trust/untuned-low-root/stock", tmp_path), "--set", "peels=5")
    assert "outside -0.15 to 0.20: the last year may be too low" in ran.err


def test_project_gives_the_caution_with_its_abc(xlvpa, tmp_path):
    result = xlvpa("project", saved(misreported(0.15), tmp_path), *QUICK, "--json").json
    assert DOUBT in " ".join(result["warnings"])


@pytest.mark.parametrize(("stock", "doubtful"), [(STOCK, False), (misreported(0.15), True)])
def test_vpa_status_gives_it_for_the_workbook_and_for_a_cell(stock, doubtful):
    book = Workbook.of(input_pages(stock, RATIO))
    statuses = [call("VPA_STATUS", book=book)[0][0]]
    for name in ("VPA_SSB", "VPA_ABC"):
        cell = cells([call(name, book=book)[0][:1]], formula=f"={name}()")
        statuses.append(call("VPA_STATUS", cell)[0][0])
    assert [DOUBT in status for status in statuses] == [doubtful] * 3
    assert [status.startswith("OK") for status in statuses[:2]] == [not doubtful] * 2
