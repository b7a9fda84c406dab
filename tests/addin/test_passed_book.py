"""Which cells a function reads. Excel makes the calling cell depend on each formula among them."""

import numpy as np
import pytest
from pyopenvba.apps.excel import Range

from xlvpa.spreadsheet.grid import Area, position

NOTE = '="N is "&results!A1'


@pytest.fixture
def at(excel, takabe_file):
    excel.open(takabe_file).Worksheets.Add().Name = "results"
    return excel.sheet("results").Range("A1")


@pytest.fixture
def was_read(excel, at):
    read, values = [], Range._vba_members["value2"].getter

    def spy(cells):
        address = cells.vba_get("Address").replace("$", "")
        read.append((cells.sheet.name, Area.parse(address)))
        return values(cells)

    excel.add(Range, "Value2", spy)
    return lambda sheet, cell: any(s == sheet and a.holds(*position(cell)) for s, a in read)


def test_notes_that_quote_a_result_are_not_read(excel, at, was_read):
    at.Parent.Parent.Worksheets.Add().Name = "natural_mortality"
    table = [["age", "M"], *([age, "=0.1+0.2"] for age in range(1, 6))]
    excel.sheet("natural_mortality").Range("A1:B6").Formula = table
    excel.sheet("model_info").Range("A95").Value = "# N"
    notes = {
        "data input": ("A1", "H4", "M20", "L21", "H12", "B60", "C70"),
        "model_info": ("D10", "B95"),
        "natural_mortality": ("E2", "A9"),
    }
    for sheet, cells in notes.items():
        for cell in cells:
            excel.sheet(sheet).Range(cell).Formula = NOTE
    result = excel.call("VPA_N", 3, 2001, at=at)
    assert isinstance(result, float), excel.call("VPA_STATUS", at=at)
    assert not [cell for sheet, cells in notes.items() for cell in cells if was_read(sheet, cell)]
    assert was_read("natural_mortality", "B6")
    for sheet, cells in notes.items():
        for cell in cells:
            excel.sheet(sheet).Range(cell).ClearContents()
    assert result == excel.call("VPA_N", 3, 2001, at=at)


def test_input_may_be_formulas_and_spills(excel, at):
    wanted = excel.call("VPA_N", at=at)
    data, results = excel.sheet("data input"), excel.sheet("results")
    results.Range("A5:J5").Value = data.Range("B25:K25").Value
    data.Range("B25:K25").ClearContents()
    data.Range("B25").Formula2 = "=results!A5:J5"
    for cell in (
        *map(data.Range, ("D4", "D6", "F4", "F12", "K24")),
        excel.sheet("model_info").Range("B20"),
    ):
        cell.Formula = f"={cell.Value2!r}+0"
    np.testing.assert_allclose(excel.call("VPA_N", at=at), wanted, rtol=1e-9)


def test_a_setting_may_be_a_formula(excel, at):
    before, info = excel.call("VPA_N", at=at), excel.sheet("model_info")
    info.Range("A95:B95").Formula = [['="catch_"&"equation"', '="po"&"pe"']]
    after = excel.call("VPA_N", at=at)
    info.Range("A95:B95").Value = [["catch_equation", "pope"]]
    assert before != after == excel.call("VPA_N", at=at)


def test_a_further_year_of_formulas_is_still_noticed(excel, at):
    excel.sheet("data input").Range("L20:L24").Formula = "=K20+1"
    assert "beyond the 10 years" in excel.call("VPA_STATUS", at=at)


def test_an_interval_asks_for_the_rows_that_its_mode_refits(excel, takabe_file, xlvpa):
    xlvpa("run", takabe_file, "--set=mode=2", "--set=replicates=12", "--seed=1")
    result = takabe_file.with_suffix(".result.xlsx")
    at = excel.open(result).Worksheets.Add().Range("A1")
    excel.sheet("model_info").Range("B22").Value = 1
    wanted = xlvpa("run", result, "--json", "--set=mode=1").json["bootstrap"]["biomass"]
    got = excel.call("VPA_INTERVAL", at=at)
    np.testing.assert_allclose(got, [wanted["lower"], wanted["upper"]], rtol=1e-9)
