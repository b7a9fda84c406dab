from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import xlvpa

TAKABE = Path(__file__).parents[1] / "workbooks" / "takabe.xlsx"


def test_run_writes_a_workbook_that_reads_back_with_its_overrides(tmp_path):
    result = tmp_path / "result.xlsx"
    first = xlvpa.run(TAKABE, result, replicates=20, index=[{"timing": 0.5}])
    stock, settings = xlvpa.read(result)
    assert settings == first.settings
    assert_array_equal(xlvpa.assess(stock, settings).bootstrap.biomass, first.bootstrap.biomass)


def test_a_wrong_keyword_is_an_input_error():
    with pytest.raises(xlvpa.InputError, match="Try: replicates"):
        xlvpa.read(TAKABE, replicate=20)
