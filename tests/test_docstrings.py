"""The reference of the Python functions is help(), so each public name must explain itself."""

import dataclasses
import doctest
import inspect
import re
import shutil
import typing
from pathlib import Path

import numpy as np
import pytest

import xlvpa
from xlvpa import toolbox

ROOT = Path(__file__).parents[1]
PUBLIC = {
    name: public
    for module in (xlvpa, toolbox)
    for name in module.__all__
    if callable(public := getattr(module, name))
}
FUNCTIONS = {name: public for name, public in PUBLIC.items() if inspect.isfunction(public)}


def _results():
    for function in FUNCTIONS.values():
        returned = function.__annotations__["return"]
        yield from filter(dataclasses.is_dataclass, (returned, *typing.get_args(returned)))


DOCUMENTED = PUBLIC | {result.__name__: result for result in _results()}


def _names_to_explain(public):
    if isinstance(public, type) and issubclass(public, Exception):
        return []
    return [name for name in inspect.signature(public).parameters if not name.startswith("_")]


@pytest.mark.parametrize("name", DOCUMENTED)
def test_it_explains_every_argument_or_field(name):
    words = inspect.getdoc(DOCUMENTED[name])
    assert not words.startswith(f"{name}(")
    named = _names_to_explain(DOCUMENTED[name])
    assert [one for one in named if not re.search(rf"\b{one}\b", words)] == []


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_an_example(name):
    assert ">>>" in FUNCTIONS[name].__doc__


@pytest.mark.parametrize(
    "name", [name for name in DOCUMENTED if ">>>" in str(DOCUMENTED[name].__doc__)]
)
def test_its_example_holds(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)
    known = {"np": np, "xlvpa": xlvpa, "toolbox": toolbox}
    example = doctest.DocTestParser().get_doctest(DOCUMENTED[name].__doc__, known, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0
