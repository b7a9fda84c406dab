"""The VBA that 0.1 installed, with this Python."""

import re
from pathlib import Path

import pytest

from tests.addin.excel_model import Excel
from tests.spreadsheet import gallery
from xlvpa.addin import released
from xlvpa.addin.buttons.catalogue import ACTIONS
from xlvpa.addin.buttons.placing import place
from xlvpa.addin.excel import wire
from xlvpa.addin.functions import call_status
from xlvpa.addin.functions.catalogue import FUNCTIONS

SOURCES = Path(__file__).parents[1] / "data" / "addin-0.1"


@pytest.fixture
def excel(xw, built_modules, takabe_file):
    old = {path.stem: path.read_text("ascii") for path in SOURCES.glob("*.bas")}
    with Excel(old | {"xlwings": built_modules["xlwings"]}) as model:
        model.open(takabe_file)
        yield model


def test_its_buttons_still_exist_under_their_numbers(excel):
    assert set(released.BUTTONS) <= {action.key for action in ACTIONS}
    assert (len(released.BUTTONS), released.BUTTONS[31]) == (33, "repair")
    assert "entered again" in excel.press("repair", released.BUTTONS)


def test_run_tuning_writes_the_results_and_their_charts(excel):
    words = excel.press("tune", released.BUTTONS)
    assert "terminal F = 1.048" in words and "could not" not in words
    assert "xlvpa addin install" in words
    assert excel.grid("VPA")[11, 2] == pytest.approx(845891.3)
    assert excel.charts[excel.sheet("VPA_summary").inner].items


def test_any_page_can_be_written(xw, excel):
    host = released.ReleasedHost(xw.App(impl=xw._xlwindows.App(xl=excel.app)))
    place(host, host.book(), [gallery.hidden(), gallery.overview()])
    assert list(host.warnings) == ["outdated"] and excel.sheet("kept").Visible == 0


def test_its_functions_answer(excel):
    at = excel.app.ActiveWorkbook.Worksheets.Add().Range("A1")
    assert excel.call("VPA_N", at=at)[0][0] == pytest.approx(845891.3)
    wrappers = (SOURCES / "XlvpaFunctions.bas").read_text("ascii")
    for name, listed in re.findall(r"Function (\w+)\((.*)\) As", wrappers):
        old = re.findall(r"Optional (\w+)", listed)
        assert [argument.name for argument in FUNCTIONS[name].arguments][: len(old)] == old


def test_a_function_may_gain_arguments(excel):
    fewer = 'Function Fewer()\nFewer = XlvpaCall("VPA_N", Array(3, 2001, Empty))\nEnd Function'
    excel.model.add_module(fewer)
    at = excel.app.ActiveWorkbook.Worksheets.Add().Range("A1")
    assert excel.call("Fewer", at=at) == excel.call("VPA_N", 3, 2001, at=at) > 0


def test_it_cannot_be_asked_for_the_rows_to_refit_and_says_so(excel):
    excel.sheet("model_info").Range("B22").Value = 1
    excel.app.ActiveWorkbook.Worksheets.Add().Name = "bootstrap_data"
    at = excel.app.ActiveWorkbook.Worksheets.Add().Range("A1")
    assert str(excel.call("VPA_INTERVAL", at=at)) == "#VALUE!"
    (noted,) = call_status._recent.values()
    assert noted.remark() == wire.OUTDATED
