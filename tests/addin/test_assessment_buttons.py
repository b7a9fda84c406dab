"""Run assessment, and what the other buttons do to its sheets."""

from unittest import mock

import pytest

from xlvpa.addin.buttons import running
from xlvpa.core.settings import Settings
from xlvpa.examples import takabe
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results.banners import is_current


@pytest.fixture
def host(monkeypatch):
    """Keeps the values of the pages alone, since the model of Excel is slow to draw charts."""
    host = mock.Mock(pages={})

    def place(_host, _book, pages, _show=None):
        for page in pages:
            kept = host.pages[page.name].blocks if page.edit else []
            host.pages[page.name] = Page(page.name, blocks=[*kept, *page.blocks])

    host.book = lambda: Book.of(page.grid() for page in host.pages.values())
    monkeypatch.setattr(running, "place", place)
    place(host, None, input_pages(takabe.stock(), takabe.SETTINGS))
    return host


def current(host):
    book = host.book()
    return {name for name in book.names if is_current(book, name)}


def values(host, sheet):
    return [value for _, _, value in host.pages[sheet].grid().filled()]


def test_run_assessment_gives_the_abc_of_the_command_line(host, takabe_file, xlvpa):
    abc = xlvpa("project", takabe_file, "--json").json["ABC"]
    assert "(ABC) for 2005" in running.assess(host).en
    assert abc in values(host, "VPA_overview")
    made = current(host)
    assert {"VPA_overview", "ProjectionResult", "BootstrapSummary", "Retrospective"} < made

    host.pages["data input"].put(22, 9, 300_000)
    assert current(host) == set()
    running.tune(host)
    assert made - current(host) == {"VPA_overview", "ProjectionResult", "RecruitResult"}
    assert abc in values(host, "VPA_overview")


def test_bootstrap_gives_the_intervals_of_the_assessment_whatever_b24_holds(
    host, takabe_file, xlvpa
):
    host.pages["model_info"].put(24, 2, 12)
    assert "set replicates = 12" in running.bootstrap(host).en
    spread = xlvpa("run", takabe_file, "--json", "--seed=1", "--set=replicates=1000").json
    assert spread["bootstrap"]["biomass"]["lower"][-1] in values(host, "BootstrapSummary")


def test_retrospective_keeps_the_bootstrap(host):
    host.pages["model_info"].across(200, 1, ["replicates", 12])
    running.bootstrap(host)
    before = [values(host, sheet) for sheet in ("BootstrapSummary", "VPA_summary")]
    running.retrospective(host)
    assert [values(host, sheet) for sheet in ("BootstrapSummary", "VPA_summary")] == before
    assert {"BootstrapSummary", "Retrospective"} < current(host)


def test_in_excel_it_ends_on_the_overview(excel, tmp_path):
    stock = takabe.stock().replace(weight=None, maturity=None, indices=[])
    write_workbook(tmp_path / "in.xlsx", input_pages(stock, Settings()))
    book = excel.open(tmp_path / "in.xlsx")
    assert "no projection or ABC" in excel.press("assess")
    assert book.ActiveSheet.Name == book.Worksheets(1).Name == "VPA_overview"
