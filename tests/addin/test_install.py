"""`xlvpa addin` and `xlvpa doctor` for Excel, on folders laid out as on Windows and macOS."""

import sys
import zipfile
from importlib.metadata import version
from pathlib import Path

import pytest

from xlvpa.addin.doctor import excel as checks
from xlvpa.addin.doctor import findings, windows
from xlvpa.addin.excel import install, xlam

INTUNE = r"HKLM\SOFTWARE\Policies\Microsoft\Windows Defender\Policy Manager"
CHILDREN = "D4F940AB-401B-4EFC-AADC-AD5F3C50688A"
WIN32_CALLS = "92E97FA1-2EDF-4476-BDD6-9DD0B4DDDC7B"
SECURITY = r"HKCU\Software\Policies\Microsoft\Office\16.0\Excel\Security"


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    for name in ("APPDATA", "LOCALAPPDATA", "XDG_CONFIG_HOME"):
        monkeypatch.setenv(name, str(tmp_path / name))
    monkeypatch.setattr(windows.tempfile, "gettempdir", lambda: str(tmp_path))
    return tmp_path


def files(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


@pytest.mark.parametrize(
    ("system", "folder", "installed"),
    [
        ("win32", "APPDATA/Microsoft/Excel/XLSTART", ["xlvpa.xlam"]),
        ("darwin", "Startup.localized/Excel", ["xlvpa.applescript", "xlvpa.xlam"]),
    ],
)
def test_install_then_uninstall_leaves_nothing(xlvpa, home, monkeypatch, system, folder, installed):
    monkeypatch.setattr(install, "system", lambda: system)
    ran = xlvpa("addin", "install")
    assert (ran.status, files(home)) == (0, installed)
    assert install.addin_path().parent.as_posix().endswith(folder)
    assert ("only the buttons work" in ran.out) == (system == "darwin")
    assert (xlvpa("addin", "uninstall").status, files(home)) == (0, [])
    assert "not installed" in xlvpa("addin", "uninstall").out


def test_without_excel_install_points_to_libreoffice_and_build_works(xlvpa, home, monkeypatch):
    monkeypatch.setattr(install, "system", lambda: "linux")
    ran = xlvpa("addin", "install")
    assert ran.status == 2 and "--host libreoffice" in ran.err
    assert xlvpa("addin", "build", "-o", home / "book.xlsx").status == 2
    assert xlvpa("addin", "build", "-o", home / "アドイン.xlam", "--lang", "ja").status == 0
    assert "チューニング実行".encode() in zipfile.ZipFile(home / "アドイン.xlam").read(
        "customUI/customUI.xml"
    )
    assert xlvpa("addin", "build", "--host", "libreoffice", "-o", home / "calc.zip").status == 0
    assert "Scripts/python/xlvpa.py" in zipfile.ZipFile(home / "calc.zip").namelist()


@pytest.fixture
def pc(home, monkeypatch):
    """A Windows PC on which all is well. What is given back is its registry."""
    python, keys = home / "env" / "Scripts" / "python.exe", {}
    python.parent.mkdir(parents=True)
    for bits in (32, 64):
        (home / "env" / f"xlwings{bits}-{version('xlwings')}.dll").touch()
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr(install, "system", lambda: "win32")
    monkeypatch.setattr(windows, "registry", lambda key: keys.get(key, {}))
    monkeypatch.setattr(checks, "imports", lambda module: findings.Finding(module))
    monkeypatch.setattr(windows, "run_python", lambda *_: ("2.34 0.012", ""))
    return keys


def remedies(found):
    return [str(finding.remedy) for finding in found if finding.remedy]


def test_doctor_follows_the_state_of_the_add_in(xlvpa, pc, monkeypatch):
    ran = xlvpa("doctor")
    assert ran.status == 1 and "NO  The add-in is at" in ran.out and "addin install" in ran.out
    xlvpa("addin", "install", "--lang", "ja")
    ran = xlvpa("doctor")
    assert ran.status == 0 and "COM (2.3 s to start, then 12 ms)" in ran.out
    xlam.build(install.addin_path(), r"C:\gone\python.exe")
    assert "NO  It points at this Python" in xlvpa("doctor").out
    monkeypatch.setattr(checks, "version", lambda _: "0.37.99")
    monkeypatch.setattr(xlam.vba, "CELLS_PREFIX", "as in another version")
    assert xlvpa("doctor").out.count("  NO  ") == 3


@pytest.mark.parametrize(
    ("key", "values", "words"),
    [
        (windows._EXCEL_PATH, {"": r"C:\Program Files\WindowsApps\x\EXCEL.exe"}, "Store's Excel"),
        (windows._DEFENDER_RULES[0], {windows._NO_CHILD_PROCESSES: "1"}, "attack surface"),
        (windows._DEFENDER_RULES[1], {WIN32_CALLS.lower(): 6}, "xlvpa.xlam from the attack"),
        (INTUNE, {"asrrules": f"{CHILDREN}=1|{WIN32_CALLS}=2"}, CHILDREN.lower()),
        (INTUNE, {"asrrules": f"{CHILDREN}=0|{WIN32_CALLS}=1"}, WIN32_CALLS.lower()),
        (SECURITY, {"requireaddinsig": 1}, "Trust Center"),
        (
            r"HKCU\Software\Microsoft\Office\16.0\Excel\Resiliency\DisabledItems",
            {"1": b"\1\0" + r"c:\XLVPA.xlam".encode("utf-16-le")},
            "Disabled Items",
        ),
    ],
)
def test_doctor_reads_what_blocks_an_add_in(pc, key, values, words):
    assert not remedies(windows.findings(install.addin_path()))
    pc[key] = values
    (remedy,) = remedies(windows.findings(install.addin_path()))
    assert words in remedy


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("env/Scripts/conda-meta/history", "--managed-python"),
        (f"gen_py/3.11/{windows._EXCEL_LIBRARY}x0x1x9/Range.py", "gen_py"),
        (".xlwings/xlwings.conf", "Untick"),
        ("xlvpa.xlam:Zone.Identifier", "on this PC"),
    ],
)
def test_doctor_finds_files_that_spell_trouble(pc, home, file, words):
    (home / file).parent.mkdir(parents=True, exist_ok=True)
    (home / file).write_text('"DEBUG UDFS","True"', encoding="ascii")
    (remedy,) = remedies(windows.findings(home / "xlvpa.xlam"))
    assert words in remedy


@pytest.mark.parametrize(("folder", "faults"), [("山田 & O'Neil", 1), ("OneDrive", 2), ("é", 2)])
def test_doctor_judges_the_path_of_python(pc, monkeypatch, folder, faults):
    """Each lacks the DLLs. A Japanese name, a space and an ampersand are no fault."""
    monkeypatch.setattr(sys, "executable", f"/users/{folder}/python.exe")
    monkeypatch.setattr(install.locale, "getencoding", lambda: "cp932")
    assert len(remedies(windows.findings(install.addin_path()))) == faults


def test_doctor_gives_the_cause_of_a_failed_import():
    assert "No module named 'absent'" in str(findings.imports("absent").remedy)


def test_doctor_reads_a_failure_in_the_code_page_of_the_system(monkeypatch):
    monkeypatch.setattr(findings.locale, "getencoding", lambda: "cp932")
    program = f"import sys; sys.stderr.buffer.write({'見つかりません'.encode('cp932')}); exit(1)"
    assert findings.run_python("-c", program) == ("", "見つかりません")


def test_install_says_what_to_do_if_a_path_has_no_name_in_the_code_page(xlvpa, pc, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/users/𠮷田/python.exe")
    monkeypatch.setattr(install.locale, "getencoding", lambda: "cp932")
    ran = xlvpa("addin", "install")
    assert ran.status == 2 and "UV_TOOL_DIR" in ran.err and not install.addin_path().exists()
