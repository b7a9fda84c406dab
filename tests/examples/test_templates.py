from pathlib import Path

import openpyxl
import pytest

from tests.examples.test_workbooks import cells
from tests.macro_workbook import AREA, THESIS, table
from xlvpa.examples.templates import rebuild

TEMPLATES = Path(__file__).parents[2] / "templates"


def contents(folder):
    return {path.relative_to(folder): cells(path) for path in folder.rglob("*.xlsx")}


def test_the_committed_templates_equal_a_rebuild(tmp_path):
    rebuild(tmp_path)
    assert contents(TEMPLATES) == contents(tmp_path), "run: python -m tests.regenerate"


@pytest.mark.parametrize("language", ["ja", "en"])
def test_a_template_filled_in_for_fewer_years_runs(xlvpa, tmp_path, language):
    book = openpyxl.load_workbook(TEMPLATES / language / "05-ages.xlsx")
    catch = [
        list(map(sum, zip(*age, strict=True))) for age in zip(*AREA["catch"].values(), strict=True)
    ]
    typed = {"B4": 1994, "D4": 10, "F4": THESIS["M"], "B6": 1}
    for cell, value in (typed | table(20, 2, [*catch, AREA["ln_cpue"]["bulk net"]])).items():
        book["data input"][cell] = value
    book.save(tmp_path / "stock.xlsx")
    result = xlvpa("run", tmp_path / "stock.xlsx", "--json").json
    assert result["years"] == list(range(1994, 2004))
    assert result["converged"]
    assert xlvpa("add-year", tmp_path / "stock.xlsx").status == 0
