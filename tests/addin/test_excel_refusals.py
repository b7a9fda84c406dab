"""What the buttons do when Excel refuses a step."""

from unittest import mock

import pytest
from pyopenvba.apps.excel import Range, Workbook, Worksheet
from pyopenvba.interpreter import _values as vba

from tests.addin.com import ChartPart, DebugDialog
from xlvpa.addin.excel import host


@pytest.fixture
def book(excel, takabe_file):
    return excel.open(takabe_file)


def refuse(*_):
    raise vba.error(1004, "Excel will not")


def test_the_model_stops_at_an_error_that_a_macro_does_not_trap(excel, book):
    excel.model.add_module("Sub Careless()\nErr.Raise 1004\nEnd Sub")
    with pytest.raises(DebugDialog):
        excel.app.Run("Careless")


def test_python_can_run_only_the_procedure_that_traps(built_modules):
    (public,) = [x for x in built_modules["XlvpaSheets"].splitlines() if x.startswith("Public")]
    assert "XlvpaDo(" in public


def test_a_refused_format_layout_or_chart_is_a_warning(excel, book, monkeypatch):
    excel.add(Range, "NumberFormat", refuse, (), refuse)
    excel.add(Worksheet, "Activate", refuse)
    excel.add(Range, "ColumnWidth", refuse, (), refuse)
    accept = ChartPart.vba_set
    monkeypatch.setattr(
        ChartPart,
        "vba_set",
        lambda part, name, *rest, **named: (
            refuse() if name == "XValues" else accept(part, name, *rest, **named)
        ),
    )
    monkeypatch.setattr(host, "_MOST_WARNINGS", 99)
    words = excel.press("tune")
    assert "terminal F = 1.048" in words and excel.grid("VPA")[11, 2] == pytest.approx(845891.3)
    for what in ("'VPA', the formats", "'VPA', the layout", "'VPA_summary', a chart"):
        assert f"In {what} could not be set" in words
    assert "Excel will not" in words
    assert not excel.charts[excel.sheet("VPA_summary").inner].items


def test_a_sheet_that_cannot_be_written_is_named_and_the_others_are_not_left_stale(excel, book):
    excel.press("tune")
    excel.sheet("data input").Range("I22").Value = 900000
    before, stuck = excel.grid("VPA_summary").rows, excel.sheet("VPA").inner
    clear = Range._vba_members["clearformats"].getter
    excel.add(
        Range, "ClearFormats", lambda cells: (refuse if cells.sheet is stuck else clear)(cells)
    )
    words = excel.press("tune")
    assert words.startswith("'VPA' could not be written in full (Excel says: Excel will not)")
    assert excel.grid("VPA_summary").rows != before
    assert (excel.app.ScreenUpdating, excel.app.Calculation) == (True, -4105)


@pytest.mark.parametrize("folder", ["plain", "no#1"])
def test_a_page_that_cannot_be_opened_is_named(excel, book, tmp_path, monkeypatch, folder):
    (tmp_path / folder).mkdir()
    monkeypatch.setattr("tempfile.mkdtemp", lambda prefix: tmp_path / folder)
    monkeypatch.setattr(host, "open_page", from_python := mock.Mock(side_effect=OSError))
    excel.add(Workbook, "FollowHyperlink", refuse, ("Address",))
    words = excel.press("help") or excel.model.dialogs[-1][1]
    assert words.endswith(f"open this page yourself: {tmp_path / folder / 'help.html'}")
    assert from_python.called == ("#" in folder)
