"""Run assessment, and what the other buttons do to its sheets."""

import pytest

from xlvpa.spreadsheet.grid import Book
from xlvpa.workbook.results.banners import is_current


def current(excel, book):
    names = [sheet.Name for sheet in book.Worksheets]
    return {name for name in names if is_current(Book.of(map(excel.grid, names)), name)}


def values(excel, sheet):
    return [value for _, _, value in excel.grid(sheet).filled()]


def test_run_assessment_gives_the_abc_of_the_command_line(excel, takabe_file, xlvpa):
    abc = xlvpa("project", takabe_file, "--json", "--set=replicates=12").json["ABC"]
    book = excel.open(takabe_file)
    excel.sheet("model_info").Range("A200:B200").Value = [["replicates", 12]]
    assert "(ABC) for 2005" in excel.press("assess")
    assert pytest.approx(abc, rel=1e-12) in values(excel, "VPA_overview")
    assert book.ActiveSheet.Name == next(iter(book.Worksheets)).Name == "VPA_overview"
    made = current(excel, book)
    assert {"VPA_overview", "ProjectionResult", "BootstrapSummary", "Retrospective"} < made

    excel.sheet("data input").Range("I22").Value = 300_000
    assert current(excel, book) == set()
    excel.press("tune")
    assert made - current(excel, book) == {"VPA_overview", "ProjectionResult", "RecruitResult"}
    assert pytest.approx(abc, rel=1e-12) in values(excel, "VPA_overview")


def test_retrospective_keeps_the_bootstrap(excel, takabe_file):
    book = excel.open(takabe_file)
    excel.sheet("model_info").Range("B24").Value = 12
    excel.press("bootstrap")
    before = [values(excel, sheet) for sheet in ("BootstrapSummary", "VPA_summary")]
    excel.press("retrospective")
    assert [values(excel, sheet) for sheet in ("BootstrapSummary", "VPA_summary")] == before
    assert {"BootstrapSummary", "Retrospective"} < current(excel, book)
