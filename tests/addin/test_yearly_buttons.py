"""Add year and Report on the ribbon, and what Run tuning does to an earlier audit."""

from tests.addin.sheets_alike import assert_same_cells
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.workbook.results.banners import is_current


def test_add_year_extends_the_open_workbook_only_by_consent(excel, takabe_file):
    excel.open(takabe_file)
    excel.agrees = False
    excel.press("add_year")
    assert excel.grid("data input")[4, 4] == 10
    excel.agrees = True
    assert "A year was added" in excel.press("add_year")
    grid = excel.grid("data input")
    assert (grid[4, 4], grid[19, 12], grid[20, 12], grid[28, 12]) == (11, 2004, None, 2004)
    assert "L20:L24 is empty" in excel.press("check")


def test_add_year_gives_the_cells_of_the_command_line(excel, takabe_file, xlvpa, tmp_path):
    excel.open(takabe_file)
    assert xlvpa("add-year", takabe_file, "-o", tmp_path / "next.xlsx").status == 0
    assert "A year was added" in excel.press("add_year")
    for grid in read_book(tmp_path / "next.xlsx"):
        assert_same_cells(excel.grid(grid.name), grid)
    assert excel.grid("data input")[4, 4] == 11


def test_report_writes_a_page_beside_the_workbook_and_keeps_the_last(excel, takabe_file):
    earlier, page = (takabe_file.with_suffix(f".report{n}.html") for n in ("", "-2"))
    earlier.write_text("last week", encoding="utf-8")
    excel.open(takabe_file)
    excel.press("report")
    assert excel.opened == [str(page)]
    assert "puts biomass at 245 t (90% interval" in page.read_text(encoding="utf-8")
    assert earlier.read_text("utf-8") == "last week"


def test_run_tuning_keeps_an_audit_that_is_still_current(excel, takabe_file, xlvpa):
    xlvpa("run", takabe_file, "--audit")
    names = read_book(result := takabe_file.with_suffix(".result.xlsx")).names
    excel.open(result)
    assert "terminal F = 1.048" in excel.press("tune")
    assert is_current(Book.of(map(excel.grid, names)), "VPA_audit")
