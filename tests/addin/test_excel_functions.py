"""Cell functions from our VBA wrappers through xlwings' real server code and back."""

import io
import sys
from datetime import datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace

import numpy as np
import pytest
from pyopenvba.apps.excel import Application
from pyopenvba.interpreter import _values as vba

from tests.addin.calling import call
from tests.addin.excel_model import MACRO_OPTIONS, SKIP
from tests.addin.pywin32_stand_ins import ERROR_BASE, MISSING
from xlvpa.addin.excel import wire
from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.examples import takabe
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.grid import CellError
from xlvpa.spreadsheet.read.live_excel import rows_of
from xlvpa.vpa.fitting import fit

WANTED = fit(takabe.stock(), takabe.SETTINGS).N
BAD_INPUT = CellError("#VALUE!")


@pytest.fixture
def sheet(excel, takabe_file):
    """A sheet of the takabe workbook that is not input."""
    return excel.open(takabe_file).Worksheets.Add()


def serve(name, *arguments, book=()):
    """A call as our VBA makes it once it has the sheets."""
    values = [*arguments, *[MISSING] * (len(FUNCTIONS[name].arguments) - len(arguments))]
    places = [("s", 1, 1, "", "b")] * len(values)
    context = "en", "b", places, [grid.name for grid in book], [grid.rows for grid in book]
    return (
        sys.modules["xlwings.com_server"]
        .XLPython()
        .CallUDF(wire.UDF_MODULE, name, (*values, context))
    )


def test_the_workbook_is_that_of_the_calling_cell_and_edits_are_followed(excel, sheet):
    other = excel.model.add_workbook()
    assert excel.model.workbook is other
    np.testing.assert_allclose(excel.call("VPA_N", at=sheet.Range("A1")), WANTED)
    assert excel.volatile is True
    sheet.Parent.Worksheets("data input").Range("I22").Value = 900000
    assert excel.call("VPA_N", 3, 2001, at=sheet.Range("A1")) > 2 * WANTED[2, 7]
    elsewhere = excel.sheet(1).Range("A1")
    assert excel.call("VPA_N", at=elsewhere) == BAD_INPUT
    assert "no sheet" in excel.call("VPA_STATUS", at=elsewhere)


def test_a_range_form_is_one_call_and_not_volatile(excel, sheet):
    catch = excel.sheet("data input").Range("A19:K24")
    result = excel.call("VPA_N", catch, 0.3, SKIP, "", 3, 2001, at=sheet.Range("A1"))
    assert [[result]] == call("VPA_N", list(catch.Value2), 0.3, None, None, 3, 2001)
    assert (excel.server_calls, excel.volatile) == (1, None)


def test_a_formula_on_an_input_sheet_does_not_read_itself(excel, sheet):
    data = excel.sheet("data input")
    data.Range("F4").Formula = f"={takabe.stock().M[0, 0]}+0"
    # pyOpenVBA cannot calculate this cell, so reading its value would fail.
    data.Range("E30").Formula = "=VPA_N(3,2001)"
    assert excel.call("VPA_N", 3, 2001, at=data.Range("E30")) == BAD_INPUT
    assert 'E30 holds "#REF!"' in excel.call("VPA_STATUS", at=data.Range("P1"))
    data.Range("E30").Value = float(takabe.stock().fleet_catch[1, 1, 3])
    data.Range("P2").Formula = "=VPA_N(3,2001)"
    assert excel.call("VPA_N", 3, 2001, at=data.Range("P2")) == pytest.approx(WANTED[2, 7])


def test_failures_are_real_error_values_with_a_reason(excel, sheet):
    at = sheet.Range("A1")
    assert excel.call("VPA_BARANOV_F", 200, 100, 0.2, at=at) == CellError("#NUM!")
    assert excel.call("VPA_N", 1, 2004, at=at) == CellError("#N/A")
    excel.sheet("data input").Range("D25").Formula = "=1/0"
    assert excel.call("VPA_N", at=at) == BAD_INPUT
    assert "'data input'!D25 holds \"#DIV/0!\"" in excel.call("VPA_STATUS", at=at)
    sheet.Range("C5").Formula = "=NA()"
    sheet.Range("C4").Value = 5
    assert excel.call("VPA_M_FROM_LIFESPAN", sheet.Range("C4:C5"), at=at) == BAD_INPUT
    assert excel.call("VPA_STATUS", sheet.Range("C5"), at=at).startswith("No xlvpa function")


def test_a_whole_column_is_cut_to_what_is_used(excel, sheet):
    sheet.Range("A1:A2").Value = [[5], [10]]
    assert excel.call("VPA_M_FROM_LIFESPAN", sheet.Range("A:A"), at=sheet.Range("C1")) == (
        (0.5,),
        (0.25,),
    )


def test_a_failed_start_is_remembered_for_a_minute_but_a_button_tries_again(excel, sheet):
    at, late = sheet.Range("A1"), datetime(2026, 4, 1, 23, 59, 30)
    excel.broken = "Could not load the DLL"
    excel.model.interpreter.freeze(late)
    assert excel.call("VPA_M_FROM_LIFESPAN", 10, at=at) == BAD_INPUT
    assert excel.call("VPA_STATUS", at=at).endswith(": Could not load the DLL")
    assert (excel.starts, excel.volatile) == (1, True)
    excel.press("tune")
    assert "xlvpa doctor" in excel.model.dialogs[-1][1] and excel.starts == 2
    excel.broken = ""
    for seconds, result in ((59, BAD_INPUT), (61, 0.25)):
        excel.model.interpreter.freeze(late + timedelta(seconds=seconds))
        assert excel.call("VPA_M_FROM_LIFESPAN", 10, at=at) == result


def test_a_formula_that_mixes_functions_stays_volatile(excel, sheet):
    excel.call("VPA_N", 3, 2001, at=sheet.Range("A1"))
    excel.call("VPA_M_FROM_LIFESPAN", 10, at=sheet.Range("A1"))
    assert excel.volatile is True


def test_the_add_in_is_hidden_again_even_if_excel_refuses_the_help(excel, sheet):
    def refuse(*_):
        raise vba.error(1004, "refused")

    excel.add(Application, "MacroOptions", refuse, MACRO_OPTIONS)
    excel.model.run("XlvpaDescribe")
    assert excel.is_addin is True


def test_every_function_is_described_to_excel(excel, sheet):
    excel.model.run("XlvpaDescribe")
    assert excel.is_addin is True
    assert list(excel.described) == list(FUNCTIONS)
    for name, (about, notes) in excel.described.items():
        assert len(notes) == len(FUNCTIONS[name].arguments)
        assert all(0 < len(words) <= 255 for words in (about, *notes))


def test_every_wrapper_reaches_its_function(excel, sheet):
    sheet.Range("A1").Formula = "=1/0"
    for name in FUNCTIONS:
        result = excel.call(name, sheet.Range("A1"), at=sheet.Range("C1"))
        assert isinstance(result, str) if name == "VPA_STATUS" else result == BAD_INPUT, name


ODD_ARGUMENTS = (
    None,
    ERROR_BASE + 2042,
    ERROR_BASE + 2045,
    "words",
    2.0,
    True,
    ((None, None),) * 2,
)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_blank_error_text_and_one_cell_arguments(xw, name):
    count = len(FUNCTIONS[name].arguments)
    for odd in ODD_ARGUMENTS:
        for arguments in ([odd] * count, *([MISSING] * n + [odd] for n in range(count))):
            result = serve(name, *arguments)
            assert "did not expect" not in str(result), arguments
            is_error = isinstance(odd, int) and odd < 0
            if name != "VPA_STATUS" and (is_error or odd in (None, "words")):
                assert result.startswith(wire.MARKER), arguments


TRIPS = [(2000.0 + n % 3, "ab"[n % 2], 5.0 + n % 7, 1.0) for n in range(36)]
DATA_THAT_NO_EXAMPLE_HAS = {
    "VPA_CPUE_BY_FLEET": ([("year", "fleet", "catch", "effort"), *TRIPS], "fleet")
}


@pytest.fixture(scope="module")
def examples():
    return [[page.grid() for page in example_pages(name)] for name in EXAMPLES]


class TestWorkedExamples:
    @pytest.fixture
    def nothing_cached(self):
        """The functions of one analysis share its outcome, as they do in a workbook."""

    @pytest.mark.parametrize("name", [name for name, f in FUNCTIONS.items() if f.may_read_sheets])
    def test_every_function_answers(self, xw, examples, name):
        reasons = []
        for book in examples:
            result = serve(name, *DATA_THAT_NO_EXAMPLE_HAS.get(name, ()), book=book)
            if not str(result).startswith(wire.MARKER):
                kinds = {type(value) for value in np.array(result, dtype=object).flat}
                assert kinds <= {float, str, bool}
                return
            reasons.append(result)
        pytest.fail("\n".join(reasons))


def test_values_as_com_passes_them():
    passed = [[datetime(1900, 3, 1, 12), Decimal("1.5"), 7, "", "#N/A", ERROR_BASE + 2045]]
    assert rows_of(passed) == [[61.5, 1.5, 7.0, None, CellError("#N/A"), CellError("#SPILL!")]]


def test_the_stock_import_of_xlwings_works_too(xw, excel, sheet):
    udfs, source = sys.modules["xlwings.udfs"], io.StringIO()
    module = udfs.get_udf_module(wire.UDF_MODULE, None)
    udfs.generate_vba_wrapper(wire.UDF_MODULE, module, source, SimpleNamespace(Name="own.xlsm"))
    assert source.getvalue().count("End Function") == len(FUNCTIONS)
    del excel.model.interpreter.modules["xlvpafunctions"]
    excel.model.add_module(f'#Const App = "Microsoft Excel"\n{source.getvalue()}', name="udfs")
    at, catch = sheet.Range("A1"), excel.sheet("data input").Range("B20:K24")
    np.testing.assert_allclose(excel.call("VPA_N", at=at), WANTED)
    np.testing.assert_allclose(
        excel.call("VPA_N", catch, 0.3, at=at), call("VPA_N", list(catch.Value2), 0.3)
    )
    assert excel.call("VPA_N", 9, 2001, at=at).endswith("Give one age from 1 to 5.")
