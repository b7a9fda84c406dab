"""One real offline folder, installed once. Its refusals are tried on small copies."""

import shutil
from dataclasses import replace

import pytest

from xlvpa.addin.offline import folder
from xlvpa.examples import takabe
from xlvpa.spreadsheet.read.any_format import read_book
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages

STICK, USER = "配布 用 (USB)", "佐藤 花子"
HOME = "Local/Programs/xlvpa"
# There may be no program to open a workbook with, and nobody to close it.
NOTES_WHAT_IS_OPENED = "import os; os.startfile = lambda path: print('opened', path.name)\n"


def desktop(pc, *asked):
    return pc._script("desktop.py", asked)[0]


def with_earlier_installation(user):
    for name in (HOME, "Desktop", "Local/Microsoft/WindowsApps"):
        (user / name).mkdir(parents=True)
    (earlier := user / HOME / "earlier.txt").touch()
    return earlier


@pytest.fixture(scope="module")
def version(pc):
    return pc.run("-c", "import sys; print(*sys.version_info[:2], sep='.')").out.strip()


@pytest.fixture(scope="module")
def stick(pc, version):
    folder.make(pc.folder / STICK, version)
    return pc.folder / STICK


@pytest.fixture(scope="module")
def installed(pc, stick):
    with_earlier_installation(user := pc.folder / USER)
    status, printed = desktop(pc, "double_click", f"{STICK}/install.cmd", USER)
    assert status == 0 and "インストールが完了" in printed and "is installed" in printed, printed
    return user


@pytest.fixture
def small(pc, stick, request):
    """A copy that has pip alone, for a user who has xlvpa already."""
    copy = pc.folder / f"複製 {request.node.name[5:15]}"
    shutil.copytree(stick, copy, ignore=shutil.ignore_patterns("*.whl"))
    (pip,) = stick.glob("files/wheels/pip-*")
    shutil.copy(pip, copy / "files/wheels")
    (copy / "files/requirements.txt").write_text(folder.pinned(pip))
    earlier = with_earlier_installation(copy / "user")

    def refused(with_python=True):
        asked = f"{copy.name}/install.cmd", f"{copy.name}/user", with_python
        status, printed = desktop(pc, "double_click", *asked)
        assert status == 1 and "Traceback" not in printed, printed
        assert list(earlier.parents[1].rglob("*")) == [earlier.parent, earlier]
        return printed

    return copy, refused


def test_a_double_click_replaces_the_earlier_installation_and_adds_the_add_in(installed):
    assert [path.name for path in (installed / HOME).parent.iterdir()] == ["xlvpa"]
    assert not (installed / HOME / "earlier.txt").exists()
    assert (installed / "Roaming/Microsoft/Excel/XLSTART/xlvpa.xlam").exists()
    assert list((installed / HOME).glob("xlwings64-*.dll"))


def test_the_installed_command_finds_that_a_cell_function_answers(pc, installed):
    line = f'"{USER}\\Local\\Microsoft\\WindowsApps\\xlvpa.exe" doctor'
    status, printed = desktop(pc, "started", line, USER)
    assert status == 0 and "VPA_N が応答する" in printed, printed


def test_dropped_workbooks_are_assessed_and_opened_whatever_their_names(pc, installed):
    (installed / HOME / "Lib/site-packages/opened.pth").write_text(NOTES_WHAT_IS_OPENED)
    stems = "a&mkdir,ran&(1)^%OS%", "-タカベ 表 100% (案)"
    pages = input_pages(takabe.stock(), replace(takabe.SETTINGS, replicates=20))
    for stem in stems:
        write_workbook(pc.folder / f"{stem}.xlsx", pages)
    (pc.folder / "x&y.cmd").write_text("mkdir ran")
    names = ["x&y.cmd", *(f"{stem}.xlsx" for stem in stems)]
    shortcut = f"{USER}/Desktop/xlvpa 資源評価.lnk"
    program, status, printed = desktop(pc, "drop", names, shortcut, USER)
    assert program.endswith("xlvpa\\Scripts\\python.exe") and not (pc.folder / "ran").exists()
    assert status == 2 and printed.count("opened") == 2, printed
    assert printed.splitlines()[-2:] == [
        "完了しなかったもの: x&y.cmd",
        "Enter キーを押すと閉じます。",
    ]
    for stem in stems:
        assert f"opened {stem}.result.xlsx" in printed
        result = read_book(pc.folder / f"{stem}.result.xlsx")
        assert result.sheet("VPA")[11, 2] == pytest.approx(845884, rel=5e-4)
        assert (pc.folder / f"{stem}.report.html").exists()


def test_missing_or_wrong_python_is_said_in_both_languages(small, version):
    copy, refused = small
    assert f"Python {version} の 64 ビット版が見つかりません" in refused(with_python=False)
    folder.write_scripts(copy, "3.1")
    assert "Python 3.1, 64-bit, was not found" in refused()


def test_damaged_wheel_changes_nothing(small):
    copy, refused = small
    (pip,) = copy.glob("files/wheels/*")
    pip.write_bytes(pip.read_bytes() + b"\0")
    assert f"{pip.name} がないか、壊れています" in refused()


def test_failure_of_pip_brings_back_the_earlier_installation(small):
    copy, refused = small
    (for_linux := copy / "files/wheels/other-1-py3-none-linux_x86_64.whl").touch()
    with (copy / "files/requirements.txt").open("a") as pins:
        pins.write(folder.pinned(for_linux))
    printed = refused()
    assert "other==1" in printed and "The installation failed" in printed
