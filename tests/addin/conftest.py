import shutil

import pytest

from tests.addin.excel_model import Excel, modules_of
from tests.addin.pywin32_stand_ins import windows_xlwings
from xlvpa.addin.excel import xlam
from xlvpa.addin.functions import cache, call_status
from xlvpa.core.text import speaking
from xlvpa.examples import takabe
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import input_pages


@pytest.fixture(autouse=True)
def nothing_cached():
    cache.forget()
    call_status._recent.clear()


@pytest.fixture(scope="session")
def made_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("addin")
    with speaking("en"):
        xlam.build(folder / "xlvpa.xlam", r"C:\xlvpa\Scripts\python.exe")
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
    return modules_of(made_once / "xlvpa.xlam")


@pytest.fixture
def excel(xw, built_modules):
    with Excel(built_modules) as model:
        yield model
