import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from python_calamine import CalamineWorkbook

from tests.spreadsheet import samples
from tests.spreadsheet.validity import assert_valid
from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.grid import Area, CellError
from xlvpa.spreadsheet.page import HEADER, INPUT, NOTE, TITLE, Formula, Page, Style
from xlvpa.spreadsheet.plot import Plot, Series
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook

TEXTS = ["=1+1", "{=SUM(A1)}", "https://example.com", "<r>x</r>", "007", " a&b ", "#N/A", "_x0041_"]


def results(name="VPA"):
    page = Page(name, freeze=(2, 1), choices={(5, 2): ["pope", "baranov"]})
    page.put(1, 1, "A title that is far longer than its column should ever be", TITLE)
    years, numbers = range(1994, 2004), np.arange(10.0) * 1e7 + 0.1
    page.across(2, 2, years, HEADER)
    page.put(3, 1, "年齢別の資源尾数です")
    page.across(3, 2, numbers, Style("plain", "#,##0.0"))
    page.put(5, 2, "pope", INPUT)
    page.put(5, 3, Formula("=B2+1", 1995.0))
    points = Series(years, numbers, "points", "=Sheet!A1")
    page.plot(7, [Plot("Biomass", "Year", "t", [points, Series(years, numbers, name="fit\x01")])])
    return page


@pytest.fixture
def written(tmp_path):
    assert write_workbook(tmp_path / "a.xlsx", [Page("empty"), results()]) == []
    assert_valid(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def test_an_independent_reader_finds_the_layout(written):
    workbook = openpyxl.load_workbook(written)
    sheet = workbook["VPA"]
    assert workbook.active is sheet
    assert (sheet["C5"].value, sheet["K3"].number_format) == ("=B2+1", "#,##0.0")
    assert openpyxl.load_workbook(written, data_only=True)["VPA"]["C5"].value == 1995
    assert sheet["B2"].font.b
    assert (sheet.freeze_panes, sheet.page_setup.orientation) == ("B3", "portrait")
    assert sheet.data_validations.dataValidation[0].formula1 == '"pope,baranov"'
    assert sheet.defined_names["xlvpa_cells_1"].hidden


def test_columns_fit_wide_characters_and_numbers_but_not_titles(written):
    columns = openpyxl.load_workbook(written)["VPA"].column_dimensions
    assert 20 < columns["A"].width < 26
    assert columns["C"].width > len("90,000,000.1")


def test_charts_cache_their_data_and_treat_years_as_years(written):
    chart = etree.fromstring(samples.parts(written)["xl/charts/chart1.xml"])
    cached = chart.find(".//{*}xVal").findall(".//{*}v")
    assert [float(value.text) for value in cached] == list(range(1994, 2004))
    axis = chart.find(".//{*}valAx")
    assert float(axis.find(".//{*}min").get("val")) == 1994
    assert axis.find("{*}numFmt").get("formatCode") == "0"
    assert {"VPA!$B$2:$K$2", "VPA!$B$3:$K$3"} < {f.text for f in chart.iter("{*}f")}
    assert chart.findtext(".//{*}ser/{*}tx//{*}v") == "=Sheet!A1"


def test_text_stays_text_for_every_reader(tmp_path, profile):
    page = Page("data")
    page.down(1, 1, TEXTS)
    write_workbook(tmp_path / "a.xlsx", [page, results()])
    expected = [[text] for text in TEXTS]
    assert (
        CalamineWorkbook.from_path(tmp_path / "a.xlsx").get_sheet_by_index(0).to_python()
        == expected
    )
    assert {c.data_type for c in openpyxl.load_workbook(tmp_path / "a.xlsx")["data"]["A"]} == {"s"}
    resaved = samples.saved_by_libreoffice(tmp_path / "a.xlsx", "ods", profile)
    assert read_book(resaved).sheet("data").rows == expected
    assert "Object 1/content.xml" in samples.parts(resaved)


_CELLS = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.booleans(),
    st.text("a \n\t&漁🐟\x1f\x85", min_size=1),
    st.text("_x0A\r\x00\ufffe<", min_size=1),
    st.just(CellError("#DIV/0!")),
)


@given(st.lists(_CELLS, min_size=1, max_size=30))
def test_every_value_comes_back_exactly(tmp_path_factory, values):
    page, path = Page("data"), tmp_path_factory.getbasetemp() / "values.xlsx"
    page.across(1, 1, values)
    write_workbook(path, [page])
    assert read_book(path).sheet("data").rows == [values]


def test_later_blocks_and_edits_cover_earlier_ones(tmp_path):
    page, edit = Page("data"), Page("DATA ", edit=True, clear=[Area.parse("C1:Z9")])
    page.across(1, 1, [1, 2, 3, 4])
    page.across(1, 1, [None, "x"], NOTE)
    edit.put(1, 4, 9)
    write_workbook(tmp_path / "a.xlsx", [page, edit])
    assert_valid(tmp_path / "a.xlsx")
    assert [grid.rows for grid in read_book(tmp_path / "a.xlsx")] == [[[None, "x", None, 9]]]


def test_sheet_names_are_made_legal(tmp_path):
    write_workbook(tmp_path / "a.xlsx", [Page("a/b" * 20), Page("a:b" * 20), results("it's")])
    assert_valid(tmp_path / "a.xlsx")
    names = read_book(tmp_path / "a.xlsx").names
    assert len(names) == 3
    assert all(re.fullmatch(r"[\w' ()]{1,31}", name) for name in names)


@pytest.mark.parametrize("cell", [(1, 16_385), (1_048_577, 1)])
def test_excels_limits_are_refused(tmp_path, cell):
    page = Page("big")
    page.put(*cell, 1)
    with pytest.raises(InputError, match="but Excel has 1,048,576 and 16,384"):
        write_workbook(tmp_path / "a.xlsx", [page])
    assert not list(tmp_path.iterdir())


def test_the_target_must_be_a_new_xlsx(written):
    with pytest.raises(InputError, match="never overwrites"):
        write_workbook(written, [results()], base=written)
    with pytest.raises(InputError, match=r"ends in \.xlsx"):
        write_workbook(written.with_suffix(".xls"), [results()])


def test_only_values_are_carried_from_other_formats(tmp_path):
    cells = '<table:table-cell/><table:table-cell office:value-type="float" office:value="4"/>'
    base = samples.ods(tmp_path / "a.ods", f"<table:table-row>{cells}</table:table-row>")
    edit = Page("Data", edit=True)
    edit.put(1, 1, "new")
    (warning,) = write_workbook(tmp_path / "b.xlsx", [edit, results()], base=base)
    assert "Only the values of a.ods" in warning.en
    assert_valid(tmp_path / "b.xlsx")
    book = read_book(tmp_path / "b.xlsx")
    assert (book.names, book.sheet("data").rows) == (("data", "VPA"), [["new", 4]])
