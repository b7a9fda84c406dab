import subprocess
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_array_equal
from openpyxl.drawing.image import Image

import xlvpa

TAKABE = Path(__file__).parents[1] / "workbooks" / "takabe.xlsx"


def test_run_writes_a_workbook_that_reads_back_with_its_overrides(tmp_path):
    result = tmp_path / "result.xlsx"
    first = xlvpa.run(TAKABE, result, replicates=20, index=[{"timing": 0.5}])
    stock, settings = xlvpa.read(result)
    assert settings == first.settings
    assert_array_equal(xlvpa.assess(stock, settings).bootstrap.biomass, first.bootstrap.biomass)


def test_a_wrong_keyword_is_an_input_error():
    with pytest.raises(xlvpa.InputError, match="Try: replicates"):
        xlvpa.read(TAKABE, replicate=20)


def with_formulas(path):
    """Takabe with a formula in its CPUE, saved without a value, and the number that it gives."""
    workbook = openpyxl.load_workbook(TAKABE)
    workbook["data input"]["D25"] = "=LN(2*250)"
    workbook.save(path)
    return workbook, np.log(500)


@pytest.mark.parametrize("how", [{}, {"read_only": True}, {"read_only": True, "data_only": True}])
def test_formulas_of_an_open_workbook_are_calculated(tmp_path, how):
    _, expected = with_formulas(tmp_path / "in.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "in.xlsx", **how)
    assert xlvpa.read(workbook)[0].indices[0].values[2] == pytest.approx(expected)
    workbook.close()


def test_a_formula_that_cannot_be_known_is_never_a_blank(tmp_path):
    workbook, _ = with_formulas(tmp_path / "in.xlsx")
    workbook["data input"]["D25"] = "=MY_MACRO(1)"
    for source in (workbook, openpyxl.load_workbook(tmp_path / "in.xlsx", data_only=True)):
        with pytest.raises(xlvpa.InputError, match="'data input'!D25"):
            xlvpa.read(source)
    with pytest.warns(UserWarning, match="data_only"):
        stock, _ = xlvpa.read(openpyxl.load_workbook(TAKABE, data_only=True))
    assert_array_equal(stock.catch, xlvpa.read(TAKABE)[0].catch)


def test_run_takes_unsaved_edits_and_leaves_the_open_workbook_as_it_was(tmp_path):
    workbook, _ = with_formulas(tmp_path / "in.xlsx")
    workbook["data input"]["F4"] = 0.3

    def state():
        cells = [(s.title, {at: c.value for at, c in s._cells.items()}) for s in workbook]
        return cells, workbook.properties.modified

    before = state()
    assert xlvpa.run(workbook, tmp_path / "out.xlsx").fit.M[0, 0] == 0.3
    assert state() == before
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["data input"]["D25"].value[0] == "="
    with pytest.raises(xlvpa.InputError, match="Give `output`"):
        xlvpa.run(workbook)


def test_an_open_workbook_with_a_picture_can_still_be_saved(tmp_path):
    picture = pytest.importorskip("PIL.Image").new("RGB", (2, 2))
    picture.save(tmp_path / "fish.png")
    workbook = openpyxl.load_workbook(TAKABE)
    workbook["data input"].add_image(Image(tmp_path / "fish.png"), "M1")
    workbook.save(tmp_path / "in.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "in.xlsx")
    xlvpa.read(workbook)
    workbook.save(tmp_path / "again.xlsx")
    assert len(openpyxl.load_workbook(tmp_path / "again.xlsx")["data input"]._images) == 1


def test_pandas_is_not_imported_until_it_is_used():
    code = f"import sys, xlvpa; xlvpa.fit(*xlvpa.read({str(TAKABE)!r})); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert b"pandas" not in modules.stdout.split()
