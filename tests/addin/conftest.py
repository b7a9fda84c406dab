import shutil
import sys

import pytest
from pyopenvba import ExcelFile

from tests.addin.excel_model import Excel
from tests.addin.pywin32_stand_ins import windows_xlwings
from xlvpa.addin.excel import xlam
from xlvpa.addin.functions import cache
from xlvpa.core.text import speaking
from xlvpa.examples import takabe
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages


@pytest.fixture(autouse=True)
def nothing_cached():
    cache.forget()


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addin")
    with speaking("en"):
        xlam.build(folder / "xlvpa.xlam", sys.executable)
        write_workbook(folder / "takabe.xlsx", input_pages(takabe.stock(), takabe.SETTINGS))
    return folder


@pytest.fixture
def takabe_file(made_once, tmp_path):
    return shutil.copy(made_once / "takabe.xlsx", tmp_path / "takabe.xlsx")


@pytest.fixture(scope="module")
def xw():
    with windows_xlwings() as module:
        yield module


@pytest.fixture(scope="session")
def built_modules(made_once):
    with ExcelFile(made_once / "xlvpa.xlam") as addin:
        return {name: addin.get_module(name) for name in addin.module_names()}


@pytest.fixture
def excel(xw, built_modules, monkeypatch):
    return Excel(built_modules, monkeypatch)
