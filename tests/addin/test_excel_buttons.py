"""The ribbon, from our VBA callback through xlwings' real Windows code to a model of Excel."""

from pathlib import Path

import pytest

from tests.addin.sheets_alike import assert_same_cells
from tests.spreadsheet import gallery
from xlvpa.addin.buttons import analysis_action
from xlvpa.addin.buttons.catalogue import ACTIONS, MENU
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.excel.host import ExcelHost
from xlvpa.core.errors import InputError
from xlvpa.examples import recruitment, takabe
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.page import HEADER, Page
from xlvpa.spreadsheet.plot import Plot, Series, level
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.model_info import read_analysis_keys
from xlvpa.workbook.inputs.pages import input_pages
from xlvpa.workbook.results.pages import OUTPUT_SHEETS


@pytest.fixture
def book(excel, takabe_file):
    return excel.open(takabe_file)


def names(book):
    return [sheet.Name for sheet in book.Worksheets]


def fewer_years(excel):
    data = excel.sheet("data input")
    data.Range("D4").Value = 7
    data.Range("I19:K40").ClearContents()


def test_the_live_writer_and_the_file_writer_give_the_same_cells(excel, takabe_file, xlvpa):
    settings = "--set=mode=2", "--set=replicates=12", "--set=peels=2", "--seed=5"
    assert xlvpa("run", takabe_file, *settings).status == 0
    written = read_book(takabe_file.with_suffix(".result.xlsx"))
    book = excel.open(takabe_file)
    info = excel.sheet("model_info")
    info.Range("B22").Value, info.Range("B24").Value = 2, 12
    info.Range("A90:B91").Value = [["peels", 2], ["seed", 5]]
    assert excel.press("tune").endswith("terminal F = 1.048")
    assert set(names(book)) == set(written.names)
    for name in {*OUTPUT_SHEETS, "bootstrap_data"} & set(written.names) - {"VPA_inputs"}:
        assert_same_cells(excel.grid(name), written.sheet(name))
    assert book.ActiveSheet.Name == "VPA"
    assert any("Bootstrap" in str(words) for words in excel.statuses)
    assert excel.statuses[-1] is False
    assert (excel.app.ScreenUpdating, excel.app.Calculation) == (True, -4105)
    header, number = excel.sheet("VPA").Range("A10"), excel.sheet("VPA").Range("B11")
    assert (header.Font.Bold, header.Interior.Color) == (True, 0xF1E6DD)
    assert number.NumberFormat == "#,##0"


def test_a_second_run_clears_its_own_stale_output_and_nothing_else(excel, book):
    excel.press("retrospective")
    result = excel.sheet("VPA")
    result.Range("P11").Value, result.Range("B16").Formula = "my note", "=SUM(B11:B15)"
    frames = excel.charts[excel.sheet("VPA_summary").inner]
    frames.vba_get("Add").set["Name"] = "my chart"
    drawn = len(frames.items)
    fewer_years(excel)
    assert "1994-2000" in excel.press("tune")
    assert [result.Range(cell).Value for cell in ("I10", "J10", "L12")] == [2001, None, None]
    assert result.Range("J10").Interior.ColorIndex == -4142
    assert (result.Range("P11").Value, result.Range("B16").Formula) == ("my note", "=SUM(B11:B15)")
    assert [frame.set["Name"] for frame in frames.items[:2]] == ["my chart", "xlvpa chart 1"]
    assert len(frames.items) == drawn
    assert "OUT OF DATE" in excel.grid("Retrospective")[1, 3]
    assert not any(name.Visible for name in result.Names)


def test_output_of_the_command_line_is_known_as_ours(excel, takabe_file, xlvpa):
    xlvpa("run", takabe_file)
    excel.open(takabe_file.with_suffix(".result.xlsx"))
    excel.sheet("VPA").Range("L5").Value = 42
    fewer_years(excel)
    excel.press("tune")
    assert len(excel.told) == 1
    assert (excel.grid("VPA")[10, 12], excel.grid("VPA")[5, 12]) == (None, 42)


def test_output_of_the_old_macro_is_known_by_its_labels(excel, tmp_path):
    old, years = Page("VPA"), list(range(1990, 2005))
    old.table(7, 1, [["SSQ", "q-1", "q-2"], [0.1, 1e-3, 2e-3]])
    for row, title in ((10, "N(尾数)"), (17, "N(重量)(t)"), (27, "F total"), (78, "F-3")):
        old.table(row, 1, [[title, *years], *([age, *[7] * 15] for age in range(1, 6))])
    old.across(85, 1, ["LnCPUE Obs.", *[1] * 15])
    old.across(36, 2, [9] * 13)
    old.table(11, 19, [["mine", 3]])
    old.across(90, 1, ["memo", 1, 2])
    replicates = Page("BootstrapResult")
    replicates.table(
        10, 1, [["No", "SSQ", None, "1994(尾)", None, "mine"], [1, 2, None, 3, None, 4]]
    )
    pages = input_pages(takabe.stock(), takabe.SETTINGS)
    write_workbook(tmp_path / "old.xlsx", [*pages, old, replicates])
    excel.open(tmp_path / "old.xlsx")
    for sheet in ("VPA", "BootstrapResult"):
        for name in list(excel.sheet(sheet).Names):
            name.Delete()
    excel.press("tune")
    assert len(excel.told) == 1
    grid = excel.grid("VPA")
    assert not {7, 9, "F-3", "q-2"} & {value for _, _, value in grid.filled()}
    assert (grid[11, 19], grid[11, 20], grid[90, 3], grid[85, 2]) == ("mine", 3, 2, None)
    assert "Earlier run" in excel.grid("BootstrapResult")[1, 1]
    assert excel.grid("BootstrapResult")[10, 6] == "mine"


def test_cells_of_the_user_in_the_way_are_replaced_only_by_consent(excel, book):
    book.Worksheets.Add().Name = "vpa"
    excel.sheet("vpa").Range("B11").Formula = "=1+1"
    excel.agrees = False
    before = names(book)
    assert "'vpa'!B11" in excel.press("tune")
    assert (names(book), excel.grid("vpa")[11, 2]) == (before, 2)
    excel.agrees = True
    excel.press("tune")
    assert excel.grid("vpa")[11, 2] == pytest.approx(845891.3)


@pytest.mark.parametrize("key", ["check", "tune", "bootstrap", "retrospective"])
def test_bad_input_selects_the_cell_explains_and_writes_nothing(excel, book, key):
    excel.sheet("data input").Range("C21").Value = -5
    excel.sheet("data input").Range("D25").Formula = "=NA()"
    excel.sheet("model_info").Activate()
    before = names(book)
    words = excel.press(key)
    assert "'data input'!C21 holds \"-5\"" in words and '"#N/A"' in words
    assert book.ActiveSheet.Name == "data input"
    assert f"!{excel.app.Selection.Address.replace('$', '')} holds" in words.partition("\n")[0]
    assert names(book) == before
    assert excel.statuses[-1] is False


def test_a_protected_sheet_stops_the_run_before_any_write(excel, book):
    excel.press("tune")
    before = excel.grid("VPA").rows
    excel.sheet("VPA_record").Protect()
    fewer_years(excel)
    assert "'VPA_record' is protected" in excel.press("tune")
    assert excel.grid("VPA").rows == before


def test_bootstrap_runs_whatever_the_mode_and_asks_before_replacing_pasted_rows(excel, book):
    info = excel.sheet("model_info")
    info.Range("A120").Value, info.Range("B120").Value = "replicates", 8
    book.Worksheets.Add().Name = "bootstrap_data"
    excel.sheet("bootstrap_data").Range("B2").Value = 9.5
    excel.agrees = False
    excel.press("bootstrap")
    assert "did not draw" in excel.told[0] and excel.grid("bootstrap_data")[2, 2] == 9.5
    assert [excel.grid("BootstrapResult")[row, 1] for row in (18, 19)] == [8, None]
    name_and_units = [excel.grid("model_info")[row, 2] for row in (2, 3, 4)]
    assert name_and_units == ["Takabe", "fish", "t"]
    assert excel.sheet("model_info").Range("B22").Value == 0


def test_text_stays_text_and_charts_are_native(xw, excel, book):
    page, texts = Page("out"), ["=1+1", "1994", "3/4", "TRUE", "'quoted", "+5", "#N/A"]
    page.across(1, 1, texts, HEADER)
    line = Series([1994, 1995], [3.5, 4.5], "dashed", '="x"')
    page.plot(5, [Plot("=A1", "year", "t", [line, level(4)])])
    host = ExcelHost(xw.App(impl=xw._xlwindows.App(xl=excel.app)))
    place(host, host.book(), [page])
    assert list(excel.grid("out").rows[0][:7]) == texts
    chart = excel.charts[excel.sheet("out").inner].items[0].parts["Chart",]
    series, _ = chart.parts["SeriesCollection",].items
    assert excel.sheet("out").Range(series.set["Name"].removeprefix("='out'!")).Value == '="x"'
    assert chart.parts["ChartTitle",].set["Text"] == " =A1"
    assert chart.parts["Axes", 1].set["MinimumScale"] == 1994


def test_every_chart_and_the_layout_are_placed_and_placed_again(xw, excel, book):
    host = ExcelHost(xw.App(impl=xw._xlwindows.App(xl=excel.app)))
    for _ in range(2):
        place(host, host.book(), [gallery.hidden(), gallery.overview()])
    assert not excel.told
    sheet = excel.sheet("overview")
    assert (sheet.Index, book.ActiveSheet.Name, excel.sheet("kept").Visible) == (1, "overview", 0)
    assert sheet.Range("A5").MergeArea.Address == "$A$5:$F$7" and sheet.Range("A5").WrapText
    assert int(excel.paper[sheet.inner].set["FitToPagesTall"]) == 1
    frames = excel.charts[sheet.inner].items
    assert len(frames) == len(gallery.every_plot())
    assert frames[0].set["Width"] == frames[0].set["Height"]
    legend = frames[4].parts["Chart",].parts["Legend",]
    assert list(legend.parts) == [("LegendEntries", 2)]


def test_a_new_workbook_can_be_checked_and_says_what_is_missing(excel):
    assert "No workbook is open" in excel.press("tune")
    excel.typed = ["平成6年〜2003", "１-5+", "2", "タカベ", "箱", "２", "グラム"]
    assert excel.press("new") == ""
    data = excel.grid("data input")
    assert [data[cell] for cell in ((4, 2), (4, 4), (6, 2), (6, 4), (8, 2))] == [1994, 10, 1, 5, 2]
    assert excel.sheet("model_info").Range("B22").Validation.Formula1.startswith("0: Fit,1: ")
    assert "'data input'!F4" in excel.press("check")


@pytest.mark.parametrize(
    ("typed", "words"),
    [([False], ""), (["soon"], "was not understood"), (["2000-2009", "1-2", "1"], "3 to 100 ages")],
)
def test_a_cancelled_or_mistyped_new_workbook_opens_nothing(excel, typed, words):
    excel.typed = typed
    assert words in excel.press("new")
    assert not excel.model.workbooks()


def test_an_analysis_offers_a_blank_sheet_then_runs_on_it(excel, book, xlvpa, tmp_path):
    assert "Fill in the table" in excel.press("growth")
    sheet = book.ActiveSheet
    fish = [[age, 300 - 250 * 0.6**age + noise] for age in range(1, 7) for noise in (-3, 4)]
    sheet.Range("A4:B15").Value = fish
    assert "The result is in" in excel.press("growth")
    live = excel.grid(book.ActiveSheet.Name)
    excel.model.save(tmp_path / "saved.xlsx")
    assert xlvpa("growth", tmp_path / "saved.xlsx", "-o", tmp_path / "out.xlsx").status == 0
    assert_same_cells(live, read_book(tmp_path / "out.xlsx").sheet(live.name))


def test_adopting_writes_the_settings_only_if_the_user_agrees(excel, tmp_path):
    write_workbook(tmp_path / "stock.xlsx", recruitment.pages())
    excel.open(tmp_path / "stock.xlsx")
    for agrees in (False, True):
        excel.agrees = agrees
        assert "AdoptionResult" in excel.press("adopt")
        keys = read_analysis_keys(Book.of([excel.grid("model_info")]))
        assert ("project.fmsy_at_age" in keys) == agrees


def test_every_analysis_runs_or_says_what_it_needs(excel, book, monkeypatch):
    excel.agrees = False
    monkeypatch.setattr(analysis_action, "place", lambda *_: None)
    for action in (action for action in ACTIONS if action.group == MENU):
        assert "did not expect" not in excel.press(action.key), action.key


def test_repair_enters_our_formulas_again_without_their_link(excel, book, monkeypatch):
    entered, linked = [], r"='C:\Users\a\xlvpa.xlam'!VPA_N()"
    found = {(2, 3): linked, (3, 3): "=SUM(A1)"}
    monkeypatch.setattr(ExcelHost, "formulas", lambda _, s: found if s == "model_info" else {})
    monkeypatch.setattr(ExcelHost, "enter", lambda _, *entry: entered.append(entry))
    assert "in 1 cells" in excel.press("repair")
    assert entered == [("model_info", "C2", "=VPA_N()")]


def test_a_formula_is_entered_again_as_the_kind_that_it_was(xw, excel, book):
    sheet = excel.sheet("model_info")
    sheet.Range("H1:I1").FormulaArray = "={1,2}"
    host = ExcelHost(xw.App(impl=xw._xlwindows.App(xl=excel.app)))
    for cell in ("H1", "I1", "H3"):
        host.enter("model_info", cell, "={3,4}")
    assert sheet.Range("H1:I1").Value == sheet.Range("H3:I3").Value == ((3, 4),)
    assert sheet.Range("I1").HasArray and sheet.Range("I3").HasSpill


def test_an_xls_workbook_that_is_too_narrow_is_left_as_it_was(xw, excel, book, monkeypatch):
    monkeypatch.setattr(xw.Sheet, "cells", property(lambda sheet: sheet.range("A1:IV65536")))
    wide = Page("wide")
    wide.put(1, 257, 1)
    host = ExcelHost(xw.App(impl=xw._xlwindows.App(xl=excel.app)))
    with pytest.raises(InputError, match="256 columns"):
        place(host, host.book(), [Page("first"), wide])
    assert "first" not in names(book)


def test_help_opens_a_page_of_every_function(excel, book, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.mkdtemp", lambda prefix: tmp_path)
    assert excel.press("help") == ""
    assert "VPA_MOHN_RHO(catch, M," in Path(*excel.opened).read_text("utf-8")
