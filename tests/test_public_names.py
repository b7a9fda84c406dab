"""Released names must keep working, so this list may only grow."""

import inspect
import json
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal

import xlvpa
from xlvpa import toolbox

TAKABE = Path(__file__).parents[1] / "workbooks" / "takabe.xlsx"
RELEASED = json.loads((Path(__file__).parent / "data" / "public-python.json").read_text("utf-8"))


@pytest.mark.parametrize("module", [xlvpa, toolbox], ids=lambda module: module.__name__)
def test_released_names_keep_their_arguments(module):
    released = RELEASED[module.__name__]
    assert sorted(module.__all__) == sorted(released)
    for name, arguments in released.items():
        public = getattr(module, name)
        if arguments:
            assert list(inspect.signature(public).parameters)[: len(arguments)] == arguments


def test_run_writes_a_workbook_that_reads_back_with_its_overrides(tmp_path):
    result = tmp_path / "result.xlsx"
    first = xlvpa.run(TAKABE, result, replicates=20, index=[{"timing": 0.5}])
    stock, settings = xlvpa.read(result)
    assert settings == first.settings
    assert_array_equal(xlvpa.assess(stock, settings).bootstrap.biomass, first.bootstrap.biomass)


def test_a_wrong_keyword_is_an_input_error():
    with pytest.raises(xlvpa.InputError, match="Try: replicates"):
        xlvpa.read(TAKABE, replicate=20)
