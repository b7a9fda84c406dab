"""One file, so that its tests share a worker and so one installation."""

import os
import re
import shutil
from dataclasses import replace
from pathlib import Path, PureWindowsPath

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
    write_workbook(pc.folder / BOOK, example_pages("takabe"))
    return BOOK


def test_assess_writes_the_workbook_and_the_report(pc, book):
    ran = pc.xlvpa("assess", book, "--report", "評価 票.html", "--set=replicates=50")
    assert "1.048" in ran.out and "評価 票.html" in ran.out
    result = read_book(pc.folder / "タカベ 資源.result.xlsx")
    assert result.sheet("VPA")[11, 2] == N_AT_AGE_1_IN_1994
    assert all(
        word in (pc.folder / "評価 票.html").read_text("utf-8") for word in ("資源量", "ABC")
    )


def test_the_other_commands_from_the_wheel_in_code_page_932(pc):
    (old := pc.folder / "古い 表").mkdir()
    for name, source in (("表1", "own-layout"), ("表2", "takabe"), ("ソルバー", "solver")):
        shutil.copy(FROZEN / f"{source}.xlsx", old / f"{name}.xlsx")
    book = "新 規.xlsx"
    seen, printed = pc.commands(
        ("new", book, "--example=takabe"),
        ("check", book),
        ("run", book, "-o", "結果 ①.xlsx"),
        ("report", book, "-o", "報告 書.html", "--set=replicates=20"),
        ("add-year", book, "-o", "来 年.xlsx"),
        ("export", book, "-o", "書き 出し"),
        ("solve", "古い 表/ソルバー.xlsx", "-o", "解 済み.xlsx"),
        ("convert", "古い 表/表1.xlsx", "古い 表/表2.xlsx", "-o", "変換 済み", "--jobs=2"),
    )
    assert seen["statuses"] == [0] * 8, printed
    assert f"{FOLDER}\\site-packages\\xlvpa" in seen["xlvpa"]
    assert seen["code page"] == "cp932" or os.name == "nt"
    assert "エラーはありません" in printed and "結果 ①.xlsx" in printed
    assert read_book(pc.folder / "結果 ①.xlsx").sheet("VPA")[11, 2] == N_AT_AGE_1_IN_1994
    assert read_book(pc.folder / "来 年.xlsx").sheet("data input")[4, 4] == 11
    for written in ("報告 書.html", "書き 出し/caa.csv", "解 済み.xlsx", "変換 済み/表2*.xlsx"):
        assert list(pc.folder.glob(written)), written


def test_workbooks_that_excel_has_open_are_read_but_not_replaced(pc, book):
    (held := pc.folder / "開いた 結果.xlsx").write_bytes(b"last week")
    lines = ("check", book), ("run", book, "-o", held.name)
    seen, printed = pc.commands(*lines, locked=[book, held.name])
    assert seen["statuses"] == [0, 2] and held.name in printed and "閉じ" in printed, printed
    assert held.read_bytes() == b"last week" and len(list(pc.folder.glob("*開いた*"))) == 1


def test_install_doctor_and_uninstall(pc):
    seen, printed = pc.commands(("addin", "install"), ("doctor",), ("addin", "uninstall"))
    assert seen["statuses"] == [0, 0, 0], printed
    assert str(PureWindowsPath(ADDIN)) + " をインストール" in printed
    assert re.search(r"OK .* VPA_N が応答する（起動に [\d.]+ 秒", printed)
    assert not (pc.folder / ADDIN).exists()


def test_a_name_outside_the_code_page_starts_by_its_short_path(pc, book):
    calls = [("VPA_N", book, (1, 1994))]
    answers = pc.probe("functions", calls, python="𠮷田")
    # A real drive may keep no short names.
    assert answers == [N_AT_AGE_1_IN_1994] or (os.name == "nt" and "UV_TOOL_DIR" in answers)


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
            wanted.append([_about(value) for row in rows for value in row])
    answers = pc.probe("functions", calls)
    for (name, *_), got, values in zip(calls, answers, wanted, strict=True):
        assert np.array(got, object).ravel().tolist() == values, name


def _about(value):
    """Optimisers stop at slightly different places with another system's arithmetic."""
    return pytest.approx(value, rel=1e-4, abs=1e-7) if isinstance(value, float) else value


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
    assert seen["self_test"]["words"][-1].startswith("動作確認に合格しました")
    assert [Path(page).suffix for page in seen["report"]["opened"]] == [".html"]
