"""The banner, in a real LibreOffice that has no add-in."""

from pathlib import Path

import openpyxl
import pytest

from tests.addin.calc import running
from xlvpa import cli
from xlvpa.core.text import speaking
from xlvpa.examples import takabe
from xlvpa.spreadsheet.page import Page
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results.banners import OUT_OF_DATE

S2 = Path(__file__).parents[1] / "data" / "frasyr" / "S2"
BANNER, STALE = "VPA_overview!A2", OUT_OF_DATE.en
RESULTS = ("VPA", "VPA_summary", "ProjectionResult", "BootstrapResult", "Retrospective")


def assess(source, target, *flags):
    words = ["assess", source, "-o", target, "--lang=en", "--set=replicates=20", *flags]
    assert cli.execute(list(map(str, words))) == 0
    return target


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    with running(tmp_path_factory.mktemp("profile")) as office:
        yield office


@pytest.fixture(scope="module")
def grafted(tmp_path_factory):
    """With a formula, an error, a 0 and an awkward text among the inputs."""
    folder = tmp_path_factory.mktemp("banners")
    with speaking("en"):
        write_workbook(folder / "in.xlsx", input_pages(takabe.stock(), takabe.SETTINGS))
    book = openpyxl.load_workbook(folder / "in.xlsx")
    book["data input"].title = "Data_Input"
    for cell, value in {"N1": "=LN(7)/3", "N2": "#N/A", "N3": 0, "N4": ' "a"\nb* '}.items():
        book["maturity"][cell] = value
    book["maturity"]["N5"] = True
    book.save(folder / "in.xlsx")
    return assess(folder / "in.xlsx", folder / "grafted.xlsx")


def banners(calc, book):
    rows = (calc.get(book, f"{sheet}!A1:P1")[0] for sheet in RESULTS)
    return {calc.get(book, BANNER) == STALE, *(STALE in row for row in rows)}


def test_each_kind_of_change_raises_it_and_undoing_lowers_it(calc, grafted):
    book = calc.open(grafted)
    assert banners(calc, book) == {False}
    calc.recalculate(book)
    assert banners(calc, book) == {False}
    first, second = calc.get(book, "Data_Input!B20:C20")[0]
    for place, typed in (
        ("Data_Input!B20:C20", [[second, first]]),
        ("Data_Input!B20:B20", [[first + 1e-6]]),
        ("Data_Input!B21:B21", [[""]]),
        ("Data_Input!Z19:Z19", [[2004]]),
        ("maturity!N3:N3", [[""]]),
        ("maturity!C30:C30", [["note"]]),
        ("model_info!B2:B2", [["TAKABE"]]),
        ("model_info!A200:B200", [["project.beta", 0.5]]),
    ):
        before = calc.get(book, place)
        calc.put(book, place, typed)
        assert banners(calc, book) == {True}, place
        calc.put(book, place, before)
        assert banners(calc, book) == {False}, place
    calc.add_sheet(book, "stock_weight")
    calc.put(book, "stock_weight!B5", 3)
    assert banners(calc, book) == {True}


def test_it_is_raised_on_opening_a_file_that_was_changed_with_no_calculation(calc, grafted):
    edit = Page("Data_Input", edit=True)
    edit.put(20, 2, 1.0)
    write_workbook(changed := grafted.with_name("changed.xlsx"), [edit], base=grafted)
    assert banners(calc, calc.open(changed)) == {True}


def test_a_new_workbook_is_current_also_once_saved_in_either_format(calc, tmp_path):
    flags = "--set=last_year=ratio", "--set=project.msy_method=equilibrium"
    book = calc.open(assess(S2, tmp_path / "new.xlsx", *flags))
    assert banners(calc, book) == {False}
    for name in ("saved.xlsx", "saved.ods"):
        calc.save(book, tmp_path / name)
        again = calc.open(tmp_path / name)
        calc.recalculate(again)
        assert banners(calc, again) == {False}, name
        calc.put(again, "data input!B20", 1)
        assert banners(calc, again) == {True}, name


def test_a_later_run_on_other_inputs_leaves_the_overview_marked(calc, grafted, tmp_path):
    later = tmp_path / "later.xlsx"
    words = ["run", str(grafted), "-o", str(later), "--set=alpha=0.9", "--lang=en"]
    assert cli.execute(words) == 0
    assert read_book(later).sheet("VPA_overview")[2, 1] == STALE
    book = calc.open(later)
    calc.recalculate(book)
    assert calc.get(book, BANNER) == STALE and STALE not in calc.get(book, "VPA!A1:P1")[0]
    assert "no warnings" in calc.get(book, "VPA!A3")
    calc.put(book, "Data_Input!B20", 1)
    assert calc.get(book, "VPA!A3") == ""
