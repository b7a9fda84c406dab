"""What a model's cells may hold, and the check against the saved values."""

import math
import zipfile

import ironcalc
import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.worksheet.formula import DataTableFormula

from tests.cases import copy_of
from tests.solver.books import model, write
from xlvpa.solver.cells.model_cells import ModelCells
from xlvpa.spreadsheet.formulas.references import Cell
from xlvpa.spreadsheet.formulas.workbook import Workbook
from xlvpa.spreadsheet.read.any_format import open_source

LEAST = model("~B1", "min", "~A1")


def test_saved_values_are_reproduced_first(solve):
    entry = solve({"A1": 1, "C1": ("=A1-4", -3), "B1": ("=C1^2", 9)}, LEAST)
    assert (entry["objective_before"], entry["cells_before"]) == (9, {"A1": 1})
    assert entry["message"] == "The optimum was found and verified."


def test_a_saved_objective_that_does_not_follow_is_not_solved(solve):
    cells = {"A1": 1, "D1": 2.5, "D2": ("=2*D1", 4), "B1": ("=(A1-D2)^2", 9)}
    entry = solve(cells, LEAST)
    assert (entry["status"], entry["objective_before"]) == ("failed", 9)
    assert "'S'!B1 was saved as 9 but calculates to 16" in entry["message"]
    assert "'S'!D2 was saved as 4 but calculates to 5" in entry["message"]


def test_a_saved_objective_near_zero_may_differ_by_rounding(solve):
    assert solve({"A1": 0.1, "B1": ("=3*A1-0.3", 1e-15)}, model("~B1", 0, "~A1"))["cells"]


@pytest.mark.parametrize("placeholder", ["", 0])
def test_without_saved_values_it_solves_and_says_so(solve, placeholder):
    entry = solve({"A1": 1, "B1": ("=(A1-4)^2", placeholder)}, LEAST)
    assert (entry["objective_before"], entry["cells"]) == (9, {"A1": pytest.approx(4)})
    assert "could not be checked" in entry["message"]


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ({"B1": ("=MYMACRO(A1)", 3)}, "MYMACRO"),
        ({"B1": ("=IFERROR(C1,0)+A1^2", 1), "C1": ("=MYMACRO(A1)", 0)}, "MYMACRO"),
        ({"B1": ("=IFERROR(MYMACRO(A1),0)+A1^2", 1)}, "MYMACRO"),
        ({"B1": ("=(A1-C1)^2", 0.25), "C1": ("=RAND()", 0.5)}, "RAND"),
        ({"B1": ("=A1+C1/2", 2), "C1": ("=B1", 2)}, "circular"),
        ({"B1": ("=A1*[1]Other!A1", 2)}, "another workbook"),
        ({"A1": "x", "B1": ("=A1^2", "#VALUE!")}, "starting value"),
    ],
)
def test_what_is_not_supported_is_skipped(solve, cells, reason):
    entry = solve({"A1": 1} | cells, LEAST)
    assert entry["status"] == "skipped"
    assert reason in entry["message"]


def test_a_changing_cell_whose_formula_divides_by_another(xlvpa, tmp_path):
    book = copy_of("reading/solve-error-in-changing-cell", tmp_path) / "book.xlsx"
    (entry,) = xlvpa("solve", book, "-o", tmp_path / "out.xlsx", "--json").json
    assert entry["cells"] == pytest.approx({"B1": 0.201605, "B2": 99.724}, rel=5e-6)
    assert entry["objective"] == pytest.approx(0.165741, abs=5e-7)
    assert "'fit'!B2 held an error value" in entry["message"]
    copy = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["fit"]
    assert (copy["B2"].value, copy["C11"].value) == pytest.approx((99.724, 0.165741), rel=5e-6)


@pytest.mark.parametrize(
    ("start", "objective"),
    [
        (("=1/0", "#DIV/0!"), "#DIV/0!"),
        (("=NA()", "#N/A"), "#N/A"),
        (("=MYMACRO()", "#NAME?"), "#NAME?"),
        ("=MYMACRO()", ""),
        ('=""', ""),
        (" ", ""),
        (None, 16),
    ],
)
def test_a_changing_cell_with_no_number_starts_as_a_blank(solve, start, objective):
    entry = solve({"A1": start, "B1": ("=(A1-4)^2", objective)}, LEAST)
    assert entry["cells"] == {"A1": pytest.approx(4)}, entry["message"]


@pytest.mark.parametrize("saved", [-3, "", 0])
def test_a_formula_in_a_changing_cell_gives_the_start(solve, saved):
    cells = {"D1": 3, "A1": ("=-D1", saved), "B1": ("=A1^2", saved and 9)}
    assert solve(cells, model("~B1", 4, "~A1"))["cells"] == {"A1": pytest.approx(-2)}


def test_the_copy_has_numbers_in_the_changing_cells_that_count_only(xlvpa, tmp_path):
    cells = {"A1": 1, "A2": ("=A1", 1), "A3": "note", "B1": ("=A1+A2", 2)}
    names = model("~B1", "min", "~A1:A3", ("~A1", ">=", 0.5), ("~A2", ">=", 1))
    assert xlvpa("solve", write(tmp_path / "a.xlsx", {"S": (cells, names)})).status == 0
    copy = openpyxl.load_workbook(tmp_path / "a.solved.xlsx")["S"]
    assert [cell.value for cell in copy["A"]] == [0.5, 1, "note"]


def test_text_among_the_data_is_named_rather_than_the_formula_that_reads_it(solve):
    entry = solve({"A1": 1, "D1": "n/a", "C1": "=D1-A1", "B1": "=C1^2"}, LEAST)
    assert entry["message"].startswith("'S'!D1 gives \"n/a\"")


def test_a_mixed_integer_nonlinear_model_is_skipped(solve):
    entry = solve({"B1": "=(A1-2.5)^2+(A2-A1)^2"}, model("~B1", "min", "~A1:A2", ("~A1", "int")))
    assert (entry["status"], entry["message"][:7]) == ("skipped", "Integer")


@pytest.mark.parametrize("formula", ["=MYMACRO(7)", "=[1]Other!A1", "=TODAY()", "=C1/2+2"])
def test_a_steady_cell_that_cannot_be_recalculated_keeps_its_saved_value(solve, formula):
    entry = solve({"A1": 1, "C1": (formula, 4), "B1": ("=(A1-C1)^2", 9)}, LEAST)
    assert entry["cells"] == {"A1": pytest.approx(4)}
    assert "saved values of 'S'!C1" in entry["message"]


DATA = {"D1": 2, "D2": 3, "D3": 7}


@pytest.mark.parametrize(
    "cells",
    [
        {"B1:B1": "=SUM((D1:D3-A1)^2)"},
        {"C1:C3": "=(D1:D3-A1)^2", "B1": "=SUM(C1:C3)"},
        {"B1": "=SUMPRODUCT(EXP(2*LN(ABS(data-mean)+1E-12)))"},
        {"C1": "=(data-mean)^2", "C2": "=(data-mean)^2", "C3": "=(data-mean)^2", "B1": "=SUM(C:C)"},
        {"C1": "=A1-4", "B1": "=SUM(OFFSET(D1,0,-1,2,1))^2"},
        {"C1": "=A1-4", "B1": '=INDIRECT("C"&1)^2'},
        {"C1": '=IF(D1="","",A1-4)', "C2": '=IF(D9="","",A1)', "B1": "=SUMSQ(C1:C2)"},
        {"B1": "=(A1-VLOOKUP(3,D1:D3,1,FALSE)-INDEX(LINEST(D1:D3,D1:D3),1))^2"},
        {"B1": "=-_xlfn.NORM.DIST(A1,4,3,FALSE)"},
        {"A1": "=D1", "B1": "=(A1-4)^2"},
    ],
)
def test_ways_of_writing_a_model(solve, cells):
    entry = solve({"A1": 1} | DATA | cells, LEAST, {"data": "S!$D$1:$D$3", "mean": "S!$A$1"})
    assert entry["cells"] == {"A1": pytest.approx(4)}, entry["message"]


def test_a_long_chain_of_formulas(solve):
    cells = {f"C{row}": f"=C{row + 1}+0.001" for row in range(1, 3001)}
    entry = solve(cells | {"C3001": "=A1", "B1": "=C1"}, model("~B1", 7, "~A1"))
    assert entry["cells"] == {"A1": pytest.approx(4)}


def test_tables_and_shared_formulas(xlvpa, tmp_path):
    cells = {"A1": 1, "D1": "長さ", "E1": "gap", "D2": 2, "D3": 3, "D4": 7, "B1": "=SUM(F2:F4)"}
    cells |= {f"E{row}": "=Fish[[#This Row],[長さ]]-$A$1" for row in (2, 3, 4)}
    cells |= {f"F{row}": f"=E{row}^2+0*SUM(Fish[gap])" for row in (2, 3, 4)}
    book = openpyxl.load_workbook(write(tmp_path / "a.xlsx", {"S": (cells, LEAST)}))
    book["S"].add_table(openpyxl.worksheet.table.Table(displayName="Fish", ref="D1:E4"))
    book.save(tmp_path / "a.xlsx")
    tail = b"^2+0*SUM(Fish[gap])</f>"
    with (
        zipfile.ZipFile(tmp_path / "a.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            part = old.read(name).replace(b"<f>E2", b'<f t="shared" ref="F2:F4" si="0">E2')
            for row in (b"3", b"4"):
                part = part.replace(b"<f>E" + row + tail, b'<f t="shared" si="0"/>')
            new.writestr(name, part)
    assert xlvpa("solve", tmp_path / "b.xlsx", "--json").json[0]["cells"] == {
        "A1": pytest.approx(4)
    }
    copy = openpyxl.load_workbook(tmp_path / "b.solved.xlsx", data_only=True)["S"]
    assert [copy[f"F{row}"].value for row in (2, 3, 4)] == pytest.approx([4, 1, 9])


@pytest.mark.parametrize(("objective", "status"), [("=(A1-4)^2", "solved"), ("=E2^2", "skipped")])
def test_data_tables(xlvpa, tmp_path, objective, status):
    cells = {"A1": 1, "A2": 1, "B1": objective, "E1": "=A1*A2", "D2": 5, "D3": 6, "E3": 6}
    book = openpyxl.load_workbook(write(tmp_path / "a.xlsx", {"S": (cells, LEAST)}))
    book["S"]["E2"] = DataTableFormula("E2:E3", r1="A2")
    book.save(tmp_path / "a.xlsx")
    ran = xlvpa("solve", tmp_path / "a.xlsx", "--json")
    assert ran.json[0]["status"] == status
    if status == "skipped":
        assert "data table" in ran.json[0]["message"]
    else:
        assert "cannot recalculate 'S'!E2, 'S'!E3" in ran.err
        copy = openpyxl.load_workbook(tmp_path / "a.solved.xlsx", data_only=True)["S"]
        assert copy["E3"].value is None


def test_a_panic_in_the_engine_becomes_a_message(xlvpa, tmp_path, monkeypatch):
    monkeypatch.setattr(ironcalc, "create", lambda *_: ironcalc.test_panic())
    ran = xlvpa("solve", write(tmp_path / "a.xlsx", {"S": ({"B1": "=A1^2"}, LEAST)}), "--json")
    assert (ran.status, ran.json[0]["status"]) == (1, "failed")
    assert "formula engine failed" in ran.json[0]["message"]


LEAVES = ["A1", "A2", "D1", "(D9+0)", "2", "0.5", "30%", "PI()", "SUM(A1:A3,2)", "AVERAGE(A1:D2)"]
LEAVES += ["SUMPRODUCT(A1:A2,D1:D2*2)", "COUNT(A1:D3)", "MIN(A1:A3)", "SUMXMY2(A1:A2,D1:D2)"]
FORMS = ["{}+{}", "{}-{}", "{}*{}", "{}/{}", "ABS({})^{}", "-{}^2*{}", "({}-{})", "-({}^2)-{}"]
FORMS += ["LN({})+{}", "EXP({})*{}", "IF({}>1,{},3)", "MAX({},{})", "IFERROR(SQRT({}),{})"]
FORMULAS = st.recursive(
    st.sampled_from(LEAVES),
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner),
    max_leaves=8,
)


@given(st.lists(FORMULAS, min_size=1, max_size=6))
def test_compiled_arithmetic_equals_the_engine(tmp_path_factory, formulas):
    cells = {f"H{row}": f"={formula}+0*A1*A2" for row, formula in enumerate(formulas, start=1)}
    path = write(tmp_path_factory.mktemp("f") / "a.xlsx", {"S": (cells | DATA | {"B2": "x"}, {})})
    results = [Cell("S", row, 8) for row in range(1, len(formulas) + 1)]
    cells = ModelCells(Workbook(open_source(path)), [Cell("S", 1, 1), Cell("S", 2, 1)], results, {})
    points = np.array([[0.7, 1.3], [-math.e, 0.2], [0, 0]])
    np.testing.assert_allclose(
        cells.compiled()(points), cells.by_engine(points), rtol=1e-9, atol=1e-12
    )


@pytest.mark.parametrize(
    "form",
    [
        "NORMDIST(A1,1,A2,{0})+_xlfn.NORM.DIST(A2,A1,2,{0})",
        "NORMSDIST(A1)*_xlfn.NORM.S.DIST(A2,{0})",
        "LOGNORMDIST(A1,0.5,A2)+_xlfn.LOGNORM.DIST(A1,1,A2,{0})",
        "POISSON(A1,A2,{0})",
        "BINOMDIST(A1,7.2,A2,{0})",
        "BINOMDIST(A1,2000,A2/200,{0})",
        "IF({0},GAMMALN(A1),FACT(A1))*COMBIN(9,A2)",
        "IF({0},LOG(A1,A2),TANH(A1))*A2",
        "IF(AND(A1>0,NOT({0})),,A2)+IF(OR(A1>1,A2=0),5)",
        "IF({0},STDEV(A1:A2,D1),VAR(A1:A2))+DEVSQ(A1:A2,3)",
    ],
)
def test_compiled_likelihoods_equal_the_engine(tmp_path, form):
    flags = ["TRUE", "FALSE", "TRUE()", "FALSE()", "0"]
    cells = {f"H{row}": "=" + form.format(flag) for row, flag in enumerate(flags, start=1)}
    book = Workbook(open_source(write(tmp_path / "a.xlsx", {"S": (cells | DATA, {})})))
    results = [Cell("S", row, 8) for row in range(1, len(flags) + 1)]
    ours = ModelCells(book, [Cell("S", 1, 1), Cell("S", 2, 1)], results, {})
    points = np.array([[a, b] for a in (-1.5, 0, 0.4, 2.7, 7, 9) for b in (-1, 0, 0.3, 1, 2.5)])
    np.testing.assert_allclose(ours.compiled()(points), ours.by_engine(points), rtol=1e-9)


def test_filled_formulas_that_are_calculated_together_keep_their_own_cells(tmp_path):
    cells = {"C1": 2, "C2": "text", "C4": 5, "D1": 1, "D3": 4, "D4": 3, "E1": "=A1"}
    for row in range(1, 5):
        cells[f"E{row + 1}"] = f"=E{row}*A2+D{row}"
        cells[f"F{row}"] = f"=AVERAGE(C{row}:D{row},A1)+SUM(E1:E{row})"
    book = Workbook(open_source(write(tmp_path / "a.xlsx", {"S": (cells, {})})))
    results = [Cell("S", row, column) for row in range(1, 5) for column in (5, 6)]
    ours = ModelCells(book, [Cell("S", 1, 1), Cell("S", 2, 1)], results, {})
    points = np.array([[0.7, 1.3], [-2, 0.2]])
    np.testing.assert_allclose(ours.compiled()(points), ours.by_engine(points), rtol=1e-12)
