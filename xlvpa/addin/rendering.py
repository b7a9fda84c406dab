"""The templates of the add-in, filled from the table of functions."""

import sys
from collections.abc import Callable, Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2

from xlvpa.addin.functions.catalogue import FUNCTIONS
from xlvpa.addin.functions.declaration import brief
from xlvpa.core.text import language

#: With these, Python ignores PYTHONPATH and does not import from the current folder.
PYTHON_FLAGS = ("-E", "-P")


def interpreter() -> str:
    """This Python, under one name however it was started: `python3` is often `python` too."""
    started = Path(sys.executable)
    plain = started.with_name("python")
    return str(plain if plain.exists() and plain.samefile(started) else started)


def template(name: str) -> str:
    return (files("xlvpa.addin") / name).read_text("utf-8")


def render(
    name: str, filters: Mapping[str, Callable[..., Any]] | None = None, **values: Any
) -> str:
    environment = jinja2.Environment(
        autoescape=name.endswith((".xml", ".html")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(filters or {}, brief=brief)
    values |= {"functions": FUNCTIONS.values(), "language": language()}
    return environment.from_string(template(name)).render(values)
