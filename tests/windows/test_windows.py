"""One file, so that its tests share a worker and so one installation."""

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.addin.calling import Workbook, call
from tests.addin.test_excel_functions import DATA_THAT_NO_EXAMPLE_HAS
from tests.promises.observe import FROZEN, STEPS
from tests.windows.conftest import FOLDER
from xlvpa.addin.buttons.catalogue import ACTIONS
from xlvpa.addin.functions.catalogue import FUNCTIONS, Failure
from xlvpa.core.text import speaking
from xlvpa.examples import takabe
from xlvpa.examples.catalogue import EXAMPLES, example_pages
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages

BOOK = "タカベ 資源.xlsx"
N_AT_AGE_1_IN_1994 = pytest.approx(845891.3)
ADDIN = "山田 太郎/AppData/Microsoft/Excel/XLSTART/xlvpa.xlam"


@pytest.fixture(scope="module")
def book(pc):
    pc.xlvpa("new", BOOK, "--example", "takabe")
    return BOOK


def test_it_is_the_wheel_in_code_page_932(pc):
    seen = pc.probe("python")
    assert f"{FOLDER}\\site-packages\\xlvpa" in seen["xlvpa"]
    assert seen["code page"] == "cp932" or os.name == "nt"


def test_assess_writes_the_workbook_and_the_report(pc, book):
    before = set(pc.folder.glob("タカベ*"))
    assert "ABC" in pc.xlvpa("assess", book).out
    made = {path.suffix: path for path in set(pc.folder.glob("タカベ*")) - before}
    assert read_book(made[".xlsx"]).sheet("VPA")[11, 2] == N_AT_AGE_1_IN_1994
    assert "資源量" in made[".html"].read_text("utf-8")


def test_the_other_commands(pc, book):
    assert "エラーはありません" in pc.xlvpa("check", book).out
    assert "1.048" in pc.xlvpa("run", book, "-o", "結果 ①.xlsx").out
    pc.xlvpa("report", book, "-o", "報告 書.html", "--set", "replicates=20")
    pc.xlvpa("add-year", book, "-o", "来 年.xlsx")
    assert read_book(pc.folder / "来 年.xlsx").sheet("data input")[4, 4] == 11
    pc.xlvpa("export", book, "-o", "書き 出し")
    (old := pc.folder / "古い 表").mkdir()
    for name, source in (("表1", "own-layout"), ("表2", "takabe"), ("ソルバー", "solver")):
        (old / f"{name}.xlsx").write_bytes((FROZEN / f"{source}.xlsx").read_bytes())
    pc.xlvpa("solve", "古い 表/ソルバー.xlsx", "-o", "解 済み.xlsx")
    pc.xlvpa("convert", "古い 表/表1.xlsx", "古い 表/表2.xlsx", "-o", "変換 済み", "--jobs", 2)
    for written in ("報告 書.html", "書き 出し/caa.csv", "解 済み.xlsx", "変換 済み/表2*.xlsx"):
        assert list(pc.folder.glob(written)), written


def test_a_workbook_that_excel_has_open(pc, book):
    (held := pc.folder / "開いた 結果.xlsx").write_bytes(b"last week")
    status, words = pc.probe("locked", held.name, "run", book, "-o", held.name)
    assert status == 2 and "開いた 結果.xlsx" in words and "閉じ" in words
    assert held.read_bytes() == b"last week" and len(list(pc.folder.glob("*開いた*"))) == 1
    assert pc.probe("locked", book, "check", book)[0] == 0


def test_install_doctor_and_uninstall(pc):
    pc.xlvpa("addin", "install")
    assert (pc.folder / ADDIN).exists()
    assert re.search(r"OK .* VPA_N が応答する（起動に [\d.]+ 秒", pc.xlvpa("doctor").out)
    pc.xlvpa("addin", "uninstall")
    assert not (pc.folder / ADDIN).exists()


def test_a_name_outside_the_code_page_starts_by_its_short_path(pc, book):
    ran = pc.run("-m", "xlvpa", "addin", "install", python="𠮷田")
    if os.name == "nt" and "UV_TOOL_DIR" in ran.err:
        pytest.skip("this drive keeps no short names")
    calls = [("VPA_N", book, (1, 1994))]
    assert pc.probe("functions", calls, python="𠮷田") == [N_AT_AGE_1_IN_1994]


def test_every_function_gives_over_com_what_it_gives_here(pc):
    books = {}
    for example in EXAMPLES:
        write_workbook(path := pc.folder / f"例 {example}.xlsx", example_pages(example))
        books[path.name] = Workbook(list(read_book(path)))
    calls, wanted = [], []
    with speaking("ja"):
        for name in FUNCTIONS:
            arguments = STEPS.get(name) or DATA_THAT_NO_EXAMPLE_HAS.get(name, ())
            tried = ((book, call(name, *arguments, book=books[book])) for book in books)
            book, rows = next(one for one in tried if not isinstance(one[1], Failure))
            calls.append((name, book, arguments))
            wanted.append([value for row in rows for value in row])
    for (name, *_), got, values in zip(calls, pc.probe("functions", calls), wanted, strict=True):
        # Optimisers stop at slightly different places with another system's arithmetic.
        assert np.array(got, object).ravel().tolist() == pytest.approx(values, 1e-4, 1e-7), name


def test_ranges_formulas_and_errors_pass_through_com(pc, book):
    from_sheets, from_range, error, status = pc.probe("edits", book)
    assert (from_sheets, from_range) == (N_AT_AGE_1_IN_1994, pytest.approx(344729.9))
    assert error == "#VALUE!" and "'data input'!B20 の値は「#DIV/0!」" in status


def test_a_broken_python_fails_once_and_without_the_wait_of_the_dll(pc, book):
    seen = pc.probe("broken", book)
    *errors, status = seen["answers"]
    assert errors == ["#VALUE!"] * 2 and seen["starts"] == 1
    # The DLL says this only if it saw Python end. Otherwise it gives up after 120 s.
    assert "xlvpa doctor" in status and "process exited" in status
    assert seen["seconds"] < 100


def test_every_button(pc):
    write_workbook(
        pc.folder / "ボタン.xlsx",
        input_pages(takabe.stock(), replace(takabe.SETTINGS, mode=2, replicates=20)),
    )
    seen = pc.probe("buttons", "ボタン.xlsx", [action.key for action in ACTIONS])
    for key, one in seen.items():
        words = " ".join(one["words"])
        assert not re.search("想定外|doctor|できませんでした（|完了しませんでした", words), (
            key,
            words,
        )
        assert words or one["opened"] or key == "new", key
    assert "1.048" in seen["tune"]["words"][-1] and "VPA" in seen["tune"]["sheets"]
    assert [Path(page).suffix for page in seen["report"]["opened"]] == [".html"]
