"""A macro workbook is recomputed, and each difference is traced or called unexplained."""

import math
import zipfile
from dataclasses import replace

import numpy as np
import pytest

from tests.convert.layouts import save, sheet
from tests.convert.old_macro import blanks, inputs, results, takabe_model, without_last
from tests.published import published
from tests.scalar_vpa import ScalarVPA
from xlvpa.convert.conversion import convert_one
from xlvpa.convert.macro.defects import explain
from xlvpa.convert.planning import Task
from xlvpa.spreadsheet.grid import Book
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.results.stored import read_old_results

MODEL = takabe_model()
BEST_F = MODEL.fit()


def explained(model, *old, mode=0):
    """Later blocks of `old` are written over earlier ones."""
    cells = {}
    for blocks in old:
        cells |= {(row, column): v for row, column, v in sheet(**blocks).filled()}
    height, width = map(max, zip(*cells, strict=True))
    rows = [[cells.get((r + 1, c + 1)) for c in range(width)] for r in range(height)]
    book = Book.of([*inputs(model, mode), sheet("VPA", A1=rows)])
    job = read_job(book)
    return explain(read_old_results(book, job.layout), job.assess().fit)


def causes(explanation):
    named = {finding.cause for finding in explanation.findings}
    tables = (explanation.N, explanation.F, explanation.biomass, explanation.estimates)
    marked = {part for t in tables for cell in t.causes.flat for part in cell.split(", ") if part}
    assert marked <= named
    return named


def test_right_results_agree():
    assert causes(explained(MODEL, results(MODEL, BEST_F))) == set()


def test_the_printed_table_of_the_thesis_agrees():
    area = published("watari2006")["area_2_3"]
    old = {"B11": area["N"], "K28": [[F] for F in area["last_year_F"]]}
    assert causes(explained(MODEL, old)) == set()


def test_defect_1_the_next_years_numbers():
    found = explained(MODEL, results(MODEL, BEST_F, slip=True))
    assert causes(found) == {"1"}
    assert found.N.causes[:, -1].tolist() == ["", "1", "1", "1", ""]
    assert found.biomass.causes[:, -1].tolist() == ["", "1", "1", "1", ""]


class FourthRow(ScalarVPA):
    """The fourth age is the reference, and an age above it keeps another F."""

    def relative_F(self, F, a, r):
        return 0.6 * (super().relative_F(F, a, 3) if a < 3 else 1)


def six_ages():
    catch = np.array(MODEL.catch)
    parts = [catch[:, :4], catch[:, 4:] * 0.7, catch[:, 4:] * 0.3]
    return replace(MODEL, catch=np.concatenate(parts, axis=1).tolist())


def test_defect_2_the_reference_age():
    model = six_ages()
    old = results(FourthRow(model.catch, model.ln_cpue, model.M))
    assert causes(explained(model, old)) == {"2"}


class NoSelectivity(ScalarVPA):
    def relative_F(self, F, a, r):
        return 0.5


@pytest.mark.parametrize(("k", "cause"), [(5, "3"), (4, "?")])
def test_defect_3_five_years_with_a_constant_f(k, cause):
    model = replace(MODEL, constant_oldest=True, k=k)
    old = NoSelectivity(MODEL.catch, MODEL.ln_cpue, MODEL.M, constant_oldest=True)
    assert causes(explained(model, results(old, 1.5))) == {cause}


@pytest.mark.parametrize("factor", [1.01, 1.5])
def test_defect_4_a_search_that_stopped_short(factor):
    found = explained(MODEL, results(MODEL, BEST_F * factor, slip=True))
    assert causes(found) == {"1", "4"}
    assert found.N.causes[1, -1] == "1, 4"


@pytest.mark.parametrize("year", [0, 6, 9])
def test_defect_5_a_blank_cpue(year):
    def with_value(value):
        cpue = [x - 8.5 for x in MODEL.ln_cpue[0]]
        return replace(MODEL, ln_cpue=[[*cpue[:year], value, *cpue[year + 1 :]]])

    found = explained(with_value(math.nan), results(with_value(0)))
    assert causes(found) == {"5"}
    assert str(1994 + year) in found.findings[0].evidence.en


def test_a_blank_cpue_is_not_blamed_without_evidence():
    model = replace(MODEL, ln_cpue=[[math.nan, *MODEL.ln_cpue[0][1:]]])
    assert causes(explained(model, results(MODEL, BEST_F * 1.3))) == {"?"}


def test_defect_6_is_offered_as_a_reason_for_stale_results():
    catch = np.array(MODEL.catch)
    catch[:, 0, -1] = 0
    found = explained(replace(MODEL, catch=catch.tolist()), results(MODEL, BEST_F))
    assert causes(found) == {"?"}
    assert any("defect 6" in finding.what.en for finding in found.findings)


def test_defect_7_mode_5_writes_over_the_tables():
    model = six_ages()
    fits = [results(without_last(model, dropped), slip=True) for dropped in range(5)]
    found = explained(model, *fits, {"B34": [[500.5] * 6] * 5}, mode=5)
    assert causes(found) == {"7"}
    assert "Up to 1999" in found.findings[0].evidence.en


def test_defect_8_cells_of_a_larger_run():
    assert causes(explained(MODEL, results(MODEL, BEST_F), {"M11": [[5.5, 6.5]]})) == {"8"}


def test_an_edited_cell_is_unexplained_and_alone():
    found = explained(MODEL, results(MODEL, BEST_F * 1.01, slip=True), {"D12": 123456})
    assert causes(found) == {"1", "4", "?"}
    assert np.argwhere(found.N.causes == "?").tolist() == [[1, 2]]


@pytest.mark.parametrize(
    ("change", "says"),
    [
        ({"M": 0.3}, "does not follow from the present catch"),
        ({"ln_cpue": [MODEL.ln_cpue[0][::-1]]}, "The CPUE, weights or settings"),
        ({"k": 1}, "The CPUE, weights or settings"),
    ],
)
def test_results_of_other_inputs_are_unexplained(change, says):
    found = explained(MODEL, results(replace(MODEL, **change)))
    assert causes(found) == {"?"}
    assert any(says in finding.evidence.en for finding in found.findings)


def converted(tmp_path, *grids):
    source = save(tmp_path / "old.xlsm", *grids)
    outcome = convert_one(Task(source, tmp_path / "out", "old"), "en")
    (output,) = outcome.outputs
    return outcome, read_book(output)


def words(grid):
    return " ".join(value for *_, value in grid.filled() if isinstance(value, str))


def test_the_output_is_recomputed_and_keeps_the_rest(tmp_path):
    old = sheet("VPA", **results(MODEL, BEST_F, slip=True))
    outcome, book = converted(tmp_path, *inputs(MODEL), old, sheet("メモ", A1="=1+1"))
    assert outcome.status == "converted"
    assert "terminal F = 1.048" in outcome.message.en
    N = [row[1:11] for row in book.sheet("VPA").rows[10:15]]
    np.testing.assert_allclose(N, published("watari2006")["area_2_3"]["N"], rtol=5e-4)
    assert "Defect 1" in words(book.sheet("VPA_comparison"))
    assert book.sheet("VPA_old")[12, 12] == pytest.approx(old[12, 12])
    assert book.sheet("メモ")[1, 1] == "=1+1"
    assert [table.cells for table in outcome.catch_tables] == ["B20:K24", "B29:K33"]


def test_the_macros_are_left_behind(tmp_path):
    import xlsxwriter

    (tmp_path / "vbaProject.bin").write_bytes(b"not run")
    with xlsxwriter.Workbook(tmp_path / "old.xlsm") as book:
        book.add_vba_project(str(tmp_path / "vbaProject.bin"))
        for grid in inputs(MODEL):
            page = book.add_worksheet(grid.name)
            for row, column, value in grid.filled():
                page.write(row - 1, column - 1, value)
    outcome = convert_one(Task(tmp_path / "old.xlsm", tmp_path, "new"), "en")
    with zipfile.ZipFile(outcome.outputs[0]) as package:
        assert not [name for name in package.namelist() if "vba" in name.lower()]
        assert b"macroEnabled" not in package.read("[Content_Types].xml")
    assert "VPA_comparison" not in read_book(outcome.outputs[0]).names


def test_a_bootstrap_is_recomputed_as_one(tmp_path):
    old = sheet("BootstrapResult", A11=[[1, 0.3, 0.9], [2, 0.3, 1.1], [3, 0.3, 1.3]])
    outcome, book = converted(tmp_path, *inputs(MODEL, mode=2, replicates=20), old)
    assert outcome.status == "converted"
    assert book.sheet("BootstrapResult")[30, 1] == 20
    compared = book.sheet("VPA_comparison")
    assert [compared[row, 2] for row in (4, 5, 6)] == pytest.approx([3, 1.1, 0.2])


def test_a_bootstrap_without_its_data_still_gives_the_fit(tmp_path):
    outcome, book = converted(tmp_path, *inputs(MODEL, mode=3, replicates=5))
    assert outcome.status == "failed"
    assert "bootstrap_data" in outcome.message.en
    assert book.sheet("VPA")[31, 11] == pytest.approx(1.048, abs=1e-3)
    assert book.sheet("model_info")[22, 2] == 3


def test_bad_input_is_carried_over_with_the_reason(tmp_path):
    catch = np.array(MODEL.catch)
    catch[0, 1, 2] = -5
    outcome, book = converted(tmp_path, *inputs(replace(MODEL, catch=list(map(blanks, catch)))))
    assert outcome.status == "failed"
    assert "'data input'!D21" in outcome.message.en
    assert "'data input'!D21" in words(book.sheet("VPA_conversion"))
    assert book.sheet("data input")[21, 4] == -5
