"""The command: which files it reads, what it names the outputs, and what it never touches."""

import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from tests.convert.layouts import CATCH, CPUE, YEARS, across, save, sheet
from tests.convert.old_macro import inputs, takabe_model
from tests.published import FRASYR
from xlvpa.assessment.opening import open_job
from xlvpa.convert import batch, conversion
from xlvpa.convert.ledger import Ledger
from xlvpa.convert.planning import plan
from xlvpa.convert.workers import run_each
from xlvpa.core.faults import LOG_NAME
from xlvpa.spreadsheet.read.any_format import read_book

FREE_FORM = sheet("表1", A1="漁獲尾数（千尾）", A2=across(), A9=[["CPUE", *CPUE]], K1="M=0.3")


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr(batch, "run_each", lambda work, items, jobs: enumerate(map(work, items)))


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_folder_of_everything(xlvpa, tmp_path):
    top, out = tmp_path / "資源 評価", tmp_path / "出力"
    save(top / "タカベ" / "a.xlsm", *inputs(takabe_model()))
    save(top / "タカベ" / "a.xlsx", FREE_FORM)
    save(top / "=1+1.xlsx", sheet(A1="nothing here"))
    (top / "broken.xls").write_bytes(b"\xd0\xcf\x11\xe0 cut short")
    (top / "~$a.xlsx").write_bytes(b"lock")
    (top / "notes.txt").write_text("not data", encoding="utf-8")
    shutil.copytree(FRASYR / "S1", top / "frasyr")
    before = contents(top)

    ran = xlvpa("convert", top, "-o", out, "--json", "--jobs", 2, "--lang", "ja")
    assert ran.status == 1
    entries = {Path(entry["source"]).name: entry for entry in ran.json}
    outputs = {
        name: (
            entry["status"],
            [Path(path).relative_to(out).as_posix() for path in entry["outputs"]],
        )
        for name, entry in entries.items()
    }
    assert outputs == {
        "=1+1.xlsx": ("skipped", []),
        "broken.xls": ("failed", []),
        "frasyr": ("converted", ["frasyr.xlsx"]),
        "a.xlsm": ("converted", ["タカベ/a_xlsm.xlsx"]),
        "a.xlsx": ("converted", ["タカベ/a_xlsx.xlsx"]),
    }
    assert entries["a.xlsx"]["catch_tables"] == [
        {
            "sheet": "表1",
            "range": "A2:I7",
            "years": YEARS,
            "ages": [0, 1, 2, 3, 4],
            "catch": CATCH.tolist(),
            "unit": "千尾",
        }
    ]
    assert contents(top) == before
    rows = read_book(out / "convert-summary.xlsx").sheet("files").rows[4:]
    assert [row[1] for row in rows if row[0]] == [
        "対象外",
        "失敗",
        "変換済み",
        "変換済み",
        "変換済み",
    ]
    assert "壊れて" in rows[1][4]
    assert "値の出典" in read_book(out / "タカベ" / "a_xlsx.xlsx").sheet("VPA_sources")[1, 1]
    original, copy = open_job(top / "frasyr"), open_job(out / "frasyr.xlsx")
    np.testing.assert_allclose(copy.assess().fit.N, original.assess().fit.N, rtol=1e-9)


def test_a_table_becomes_a_workbook_that_runs(xlvpa, tmp_path, in_process):
    ran = xlvpa("convert", save(tmp_path / "a.xlsx", FREE_FORM), "-o", tmp_path / "out")
    assert (ran.status, "Ready to run" in ran.out) == (0, True)
    job = open_job(tmp_path / "out" / "a.xlsx")
    np.testing.assert_array_equal(job.stock.catch, CATCH)
    assert (job.stock.M == 0.3).all()
    assert job.stock.indices[0].values.tolist() == CPUE
    assert job.assess().fit.tuned
    recorded = {value for *_, value in job.book.sheet("VPA_sources").filled()}
    assert {"表1!A2:I7", "表1!K1", "表1!B9:I9", "千尾", "B3", "I7", "I9"} <= recorded


def test_unknown_cells_are_empty_and_flagged(xlvpa, tmp_path, in_process):
    import openpyxl

    values = CATCH.astype(object)
    values[1, 2] = "-"
    source = save(tmp_path / "a.xlsx", sheet(A1="Catch", A2=across(values)))
    (entry,) = xlvpa("convert", source, "-o", tmp_path / "out", "--json").json
    assert entry["catch_tables"][0]["catch"][1][2] is None
    assert "Fill in: M, 1 empty cell" in entry["message"]
    page = openpyxl.load_workbook(entry["outputs"][0])["data input"]
    assert page["F4"].value is page["D21"].value is None
    assert page["F4"].fill.fgColor == page["D21"].fill.fgColor != page["C21"].fill.fgColor


def test_candidates_and_ranges(xlvpa, tmp_path, in_process):
    source = save(tmp_path / "a.xlsx", sheet(A1=across(CATCH[:, ::-1] + 9), A9=across()))
    (entry,) = xlvpa("convert", source, "-o", tmp_path / "out", "--json").json
    assert (entry["status"], entry["outputs"]) == ("skipped", [])
    assert [table["range"] for table in entry["candidates"]] == ["A1:I6", "A9:I14"]
    ranges = ["--range", "Sheet1!A9:I14", "--range", "Sheet1!A1:I6"]
    (entry,) = xlvpa("convert", source, "-o", tmp_path / "out", "--json", *ranges).json
    assert [Path(path).name for path in entry["outputs"]] == ["a.table1.xlsx", "a.table2.xlsx"]
    assert entry["catch_tables"][0]["catch"] == CATCH.tolist()


@pytest.mark.parametrize("inner", [".", "out"])
def test_writing_into_the_source_folder_twice(xlvpa, tmp_path, in_process, inner):
    save(tmp_path / "a.xlsx", FREE_FORM)
    save(tmp_path / "b.xlsm", FREE_FORM)
    save(tmp_path / "out" / "a.xlsx", FREE_FORM)
    save(tmp_path / "out" / "convert-summary.xlsx", sheet(A1="mine"))
    sources = contents(tmp_path)
    first = xlvpa("convert", tmp_path, "-o", tmp_path / inner, "--json").json
    files = set(contents(tmp_path))
    assert xlvpa("convert", tmp_path, "-o", tmp_path / inner, "--json").json == first
    assert set(contents(tmp_path)) == files
    assert {Path(entry["source"]) for entry in first} == set(sources)
    assert all(path.read_bytes() == data for path, data in sources.items())


def test_an_output_that_was_edited_or_is_of_another_source_is_kept(xlvpa, tmp_path, in_process):
    def output_of(folder):
        source = save(tmp_path / folder / "a.xlsx", FREE_FORM)
        return Path(
            xlvpa("convert", source, "-o", tmp_path / "out", "--json").json[0]["outputs"][0]
        )

    first = output_of("x")
    assert output_of("y") != first == output_of("x")
    edited = save(first, sheet(A1="M typed in by hand")).read_bytes()
    assert output_of("x") != first
    assert first.read_bytes() == edited


def test_names_stay_apart_even_where_case_is_ignored(tmp_path):
    names = ["x/data/a.xls", "y/Data/a.xls", "p/a.xls", "q/A.xls", "p/a.xlsm", "p/a_xls.table1.ods"]
    for name in names:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    given = [tmp_path / name for name in ("x/data", "y/Data", *names[2:], names[2])]
    tasks, _ = plan(given, tmp_path / "out", Ledger(tmp_path / "out"))
    targets = [task.target(1, tables) for task in tasks for tables in (1, 2)]
    assert len({str(target).lower() for target in targets}) == 2 * len(names)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.xls", "-o", "out"], "no file or folder"),
        (["empty", "-o", "out"], "There is no workbook"),
        (["a.xlsx", "-o", "a.xlsx"], "cannot be a folder"),
        (["a.xlsx", "-o", "out", "--range", "A1"], "not a range"),
    ],
)
def test_bad_usage_writes_nothing(xlvpa, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "a.xlsx", FREE_FORM)
    (tmp_path / "empty").mkdir()
    before = contents(tmp_path)
    ran = xlvpa("convert", *arguments)
    assert (ran.status, cause in ran.err, contents(tmp_path)) == (2, True, before)


def test_an_unforeseen_fault_fails_one_file(tmp_path, in_process, monkeypatch):
    monkeypatch.setattr(conversion, "find", lambda *_: 1 / 0)
    save(tmp_path / "in" / "a.xlsx", FREE_FORM)
    save(tmp_path / "in" / "b.xlsx", *inputs(takabe_model()))
    outcomes = batch.convert([tmp_path / "in"], tmp_path / "out").outcomes
    assert sorted(outcome.status for outcome in outcomes) == ["converted", "failed"]
    assert any(LOG_NAME in outcome.message.en for outcome in outcomes)


def test_a_crashed_worker_costs_only_its_own_item(monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    threads = "__import__('os').environ['OPENBLAS_NUM_THREADS']"
    items = ["1", "__import__('os')._exit(9)", threads]
    assert dict(run_each(eval, items, jobs=1)) == {0: 1, 1: None, 2: "1"}
    assert "OPENBLAS_NUM_THREADS" not in os.environ
