"""From this table, in the model of Excel. test_road.py presses it in LibreOffice."""

import openpyxl
import pytest

from tests.cases import copy_of
from xlvpa.spreadsheet.read.any_format import read_book

YEARS = list(range(2015, 2023))
CATCH = [[f"{age}歳", *(900 // (age + 1) + 7 * n**2 for n in range(8))] for age in range(4)]


@pytest.fixture
def opened(excel, tmp_path):
    def opened(*rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "mine.xlsx")
        return excel.open(tmp_path / "mine.xlsx")

    return opened


def selected(excel):
    return excel.app.ActiveSheet.Name, excel.app.Selection.Address


def test_a_whole_sheet_needs_nothing_more_and_stays_as_it_was(excel, tmp_path):
    path = copy_of("reading/own-sheet-with-biology-block", tmp_path) / "book.xlsx"
    own = excel.open(path)
    for key in ("tune", "report", "add_year"):
        assert "press From this table" in excel.press(key)
    words = excel.press("from_table")
    assert "マダイ!A4:U11 (千尾)" in words and "マダイ!B16:B22 (g)" in words
    assert "Ready to run" in words and "Fill in" not in words
    assert "No errors. Years 2005-2024, ages 0-6, indices 2." in excel.press("check")
    assert "already an xlvpa workbook" in excel.press("from_table")
    own.Activate()
    assert own.Worksheets.Count == 1
    assert list(excel.grid("マダイ").filled()) == list(read_book(path).sheet("マダイ").filled())


def test_it_asks_for_what_the_sheet_does_not_say_and_selects_the_first(excel, opened):
    opened(
        ["年齢別漁獲尾数（千尾）"], ["年齢", *YEARS], *CATCH,
        [], ["年", *YEARS], ["CPUE", 3, 4, 2, 5, 4, 6, 5, 7],
    )  # fmt: skip
    asked = excel.press("from_table").partition("Fill in the orange cells")[2]
    assert selected(excel) == ("data input", "$F$4")
    for place in ("'data input'!F4", "'model_info'!B2", "'model_info'!B4", "'maturity'!B6"):
        assert place in asked
    assert 'what the index "CPUE" measures' in asked and "'model_info'!B3" not in asked


def test_a_table_with_no_title_is_taken_once_it_is_selected(excel, opened):
    book = opened(["", *YEARS], *CATCH)
    assert "Select the" in excel.press("from_table")
    assert len(excel.model.workbooks()) == 1
    book.ActiveSheet.Range("A1:I5").Select()
    assert "Sheet!A1:I5" in excel.press("from_table")
    assert excel.grid("data input")[19, 2] == 900
