from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.published import published
from xlvpa.examples import flounder
from xlvpa.examples.__main__ import rebuild
from xlvpa.examples.catalogue import EXAMPLES
from xlvpa.spreadsheet.read.any_format import read_book

WORKBOOKS = Path(__file__).parents[2] / "workbooks"


def cells(path):
    """To 11 digits, since the last of a simulated value may differ between machines."""
    return {
        (grid.name, row, column): f"{value:.11g}" if isinstance(value, float) else value
        for grid in read_book(path)
        for row, column, value in grid.filled()
    }


def test_there_is_a_workbook_for_each_example():
    assert {path.stem for path in WORKBOOKS.glob("*.xlsx") if "." not in path.stem} == set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_committed_workbook_equals_a_rebuild(tmp_path, name):
    assert CliRunner().invoke(rebuild, [str(tmp_path), name]).exit_code == 0
    for rebuilt in tmp_path.rglob("*.xlsx"):
        committed = WORKBOOKS / rebuilt.relative_to(tmp_path)
        assert cells(committed) == cells(rebuilt), "run: python -m xlvpa.examples workbooks"


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_with_a_stock_runs_in_japanese(xlvpa, tmp_path, name):
    path = tmp_path / "例.xlsx"
    assert xlvpa("new", path, "--example", name, "--lang", "ja").status == 0
    ran = xlvpa("run", path, "--json")
    assert ran.json["converged"] == ("data input" in read_book(path).names), ran.err


def test_takabe_gives_the_thesis(xlvpa, tmp_path):
    result = xlvpa("run", WORKBOOKS / "takabe.xlsx", "-o", tmp_path / "r.xlsx", "--json").json
    np.testing.assert_allclose(result["N"], published("watari2006")["area_2_3"]["N"], rtol=5e-4)
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("table", "keys"), [("table3", ()), ("table2", ("--set", "last_year=mean"))]
)
def test_hiramatsu_gives_the_primer(xlvpa, tmp_path, table, keys):
    ran = xlvpa("run", WORKBOOKS / "hiramatsu.xlsx", "-o", tmp_path / "r.xlsx", "--json", *keys)
    np.testing.assert_allclose(ran.json["N"], published("hiramatsu1999")[table]["N"], atol=0.5)


@pytest.mark.parametrize("folder", [WORKBOOKS, WORKBOOKS / "ja"], ids=["en", "ja"])
def test_the_flounders_own_sheet_converts_to_its_workbook(xlvpa, tmp_path, folder):
    assert xlvpa("convert", folder / "flounder_sheet.xlsx", "-o", tmp_path / "new").status == 0
    converted, example = (
        xlvpa("run", path, "-o", tmp_path / f"{number}.xlsx", "--json").json
        for number, path in enumerate(
            [*tmp_path.glob("new/flounder*.xlsx"), folder / "flounder.xlsx"]
        )
    )
    for key in ("N", "ssb", "units"):
        assert converted[key] == example[key]
    # The noise in catch and surveys allows no closer a match to the simulated truth.
    truth = flounder.SCHEDULE.spawning_weight @ flounder.true_N()[:, : flounder.YEARS] / 1000
    np.testing.assert_allclose(example["ssb"], truth, rtol=0.15)


def test_the_flounder_passes_every_check(xlvpa, tmp_path):
    found = xlvpa("assess", WORKBOOKS / "flounder.xlsx", "-o", tmp_path / "r.xlsx", "--json").json
    assert "caution" not in {check["status"] for check in found["checks"]}
    assert found["warnings"] == [] and found["advice"]["ABC"] > 0
