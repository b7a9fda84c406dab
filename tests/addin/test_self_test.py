"""The Self-test button in the VBA interpreter. test_libreoffice.py presses it in LibreOffice."""

import re
from pathlib import Path

import pytest

from tests.addin.pywin32_stand_ins import ComError
from xlvpa.addin.buttons import running
from xlvpa.addin.buttons.bug_report import without_names
from xlvpa.addin.buttons.self_test import FORMULA_SHEET, REPORT_SHEET
from xlvpa.addin.excel.host import ExcelHost
from xlvpa.examples import papers


@pytest.fixture
def own(excel, takabe_file):
    """The user's workbook, which must stay as it is."""
    book = excel.open(takabe_file)
    book.Worksheets("data input").Range("B20").Value = 7

    def contents():
        return {sheet.Name: sheet.UsedRange.Formula for sheet in book.Worksheets}

    before = contents()
    yield book
    assert contents() == before


@pytest.fixture
def no_charts(monkeypatch):
    """They are slow in the interpreter."""
    monkeypatch.setattr(ExcelHost, "_decorate", lambda *_: None)


def marks(report):
    return " ".join(re.findall(r"(?m)^\[(..)\]", report))


def report_of(excel):
    return "\n".join(row[0] or "" for row in excel.grid(REPORT_SHEET).rows)


def test_every_step_passes(excel, own):
    with excel.calling_functions():
        assert excel.press("self_test").startswith("The self-test passed.")
    report = report_of(excel)
    assert marks(report) == " ".join(["OK"] * 8)
    assert len(re.findall(r"\(\d+\.\d s\)", report)) == 8
    for words in ("Host: Excel 16.0", "Language: en", "Code page: ", "xlwings 0.", "F = 1.048"):
        assert words in report
    assert excel.app.ActiveSheet.Name == REPORT_SHEET
    assert excel.sheet(FORMULA_SHEET).Range("J7").HasArray


def test_a_failed_step_is_reported_without_paths_and_the_rest_run(
    excel, own, no_charts, monkeypatch
):
    def tune(host):
        raise OSError(r"cannot open C:\Users\山田 太郎\a.xlsx")

    monkeypatch.setattr(running, "tune", tune)
    monkeypatch.setattr(Path, "home", lambda: Path(own.FullName).parent)
    with excel.calling_functions():
        assert excel.press("self_test").startswith("The self-test failed at: The tuning\n")
    report = report_of(excel)
    assert marks(report) == "OK OK OK OK NO OK OK OK"
    assert "cannot open <path>" in report and "山田" not in report and "faults" not in report


def test_functions_that_excel_does_not_know_fail_but_the_tuning_passes(excel, own, no_charts):
    excel.press("self_test")
    report = report_of(excel)
    assert marks(report) == "OK OK NO NO OK OK NO NO" and "but got #NAME?" in report


def test_without_a_scratch_workbook_nothing_is_written(excel, own, monkeypatch):
    def new_book(host, first_sheet):
        raise ComError("no more workbooks")

    monkeypatch.setattr(ExcelHost, "new_book", new_book)
    monkeypatch.setattr(Path, "home", lambda: Path(own.FullName).parent)
    published = papers.paper("watari2006")
    published["area_2_3"]["N"][4][9] *= 1.001
    monkeypatch.setattr(papers, "paper", lambda _: published)
    assert marks(excel.press("self_test")) == "NO NO -- -- -- -- -- --"


@pytest.mark.parametrize(
    ("words", "left"),
    [
        (r"No file 'D:\O'Brien\a b.xlsx'", "No file '<path>"),
        (r"詳細を\\server\山田\log に", "詳細を<path>"),
        ("詳細を/home/taro/log に\nnext", "詳細を<path>\nnext"),
        ("at https://x-my.example/personal/taro", "at <path>"),
        ("Locked by TARO. #N/A, #DIV/0! in tarot", "Locked by <name>. #N/A, #DIV/0! in tarot"),
    ],
)
def test_paths_and_names_are_taken_out(words, left, monkeypatch):
    monkeypatch.setenv("USERNAME", "taro")
    assert without_names(words) == left
