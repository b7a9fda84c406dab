"""The Python functions, whose reference is help()."""

import inspect
import re

import pytest

from xlvpa import InputError, toolbox
from xlvpa.examples import takabe
from xlvpa.vpa.fitting import fit


def test_each_docstring_names_every_argument():
    unexplained = [
        f"{name}({argument})"
        for name in toolbox.__all__
        for argument in inspect.signature(getattr(toolbox, name)).parameters
        if not re.search(rf"`{argument}\b", getattr(toolbox, name).__doc__ or "")
    ]
    assert not unexplained


def test_a_year_outside_the_fit_is_an_input_error():
    with pytest.raises(InputError, match="1994 to 2003"):
        toolbox.schedule_of(fit(takabe.stock(), takabe.SETTINGS), year=1990)
