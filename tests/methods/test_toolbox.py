"""help() is the reference for the Python functions."""

import inspect
import re

from xlvpa import toolbox


def test_each_docstring_names_every_argument():
    unexplained = [
        f"{name}({argument})"
        for name in toolbox.__all__
        for argument in inspect.signature(getattr(toolbox, name)).parameters
        if not re.search(rf"`{argument}\b", getattr(toolbox, name).__doc__ or "")
    ]
    assert not unexplained
