"""Finding and running the converter. Excel is only ever a stand-in here."""

import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import openpyxl
import pytest

from xlvpa.spreadsheet import office

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")


@pytest.fixture
def source(tmp_path):
    openpyxl.Workbook().save(tmp_path / "-資源 a.xlsx")
    return tmp_path / "-資源 a.xlsx"


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n", encoding="utf-8")
    path.chmod(0o755)
    return path


@posix_only
@pytest.mark.parametrize(
    "place", ["LibreOffice/program/soffice", "Applications/LibreOffice.app/Contents/MacOS/soffice"]
)
def test_libreoffice_is_found_where_its_installers_put_it(tmp_path, monkeypatch, place):
    for name, value in {"PATH": ".", "PROGRAMFILES": tmp_path, "HOME": tmp_path}.items():
        monkeypatch.setenv(name, str(value))
    monkeypatch.chdir(stand_in(tmp_path / "downloads" / "soffice", "").parent)
    assert stand_in(tmp_path / place, "") == office.find_libreoffice()


@posix_only
def test_a_hung_converter_is_stopped_with_its_children(tmp_path, source, monkeypatch):
    late = tmp_path / "late"
    program = stand_in(tmp_path / "soffice", f"(sleep 0.6; touch '{late}') & wait")
    monkeypatch.setattr(office, "find_libreoffice", lambda: program)
    monkeypatch.setattr(office, "SECONDS", 0.1)
    with pytest.raises(office.ConversionError, match="could not convert"):
        office.convert_to_xlsx(source, tmp_path / "out.xlsx")
    time.sleep(1)
    assert not late.exists()


@posix_only
def test_libreoffice_takes_over_from_excel_in_a_private_profile(tmp_path, source, monkeypatch):
    script = 'cp "${1#*file://}/user/registrymodifications.xcu" "$8/book.xlsx"'
    program = stand_in(tmp_path / "soffice", script)
    monkeypatch.setattr(office, "find_libreoffice", lambda: program)
    monkeypatch.setattr(office, "has_excel", lambda: True)
    office.convert_to_xlsx(source, tmp_path / "settings")
    settings = Path(tmp_path, "settings").read_text(encoding="utf-8")
    assert '"DisableMacrosExecution" oor:op="fuse"><value>true' in settings
    assert '"Link" oor:op="fuse"><value>1' in settings


def test_excel_has_macros_forced_off_before_it_opens_and_always_quits(monkeypatch):
    excel, opened = Mock(), []

    def open_book(name, update_links, read_only, *_):
        opened.append((name, excel.AutomationSecurity, excel.EnableEvents, update_links, read_only))
        return book

    book, excel.Workbooks.Open = Mock(), open_book
    monkeypatch.setitem(sys.modules, "win32com.client", SimpleNamespace(DispatchEx=lambda _: excel))
    office.convert_in_excel("a.xls", "b.xlsx")
    assert opened == [("a.xls", 3, False, 0, True)]
    book.SaveAs.assert_called_once_with("b.xlsx", 51)

    book.SaveAs.side_effect = OSError
    with pytest.raises(OSError):
        office.convert_in_excel("a.xls", "b.xlsx")
    assert excel.Quit.call_count == 2
