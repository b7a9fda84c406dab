"""The papers' tables and frasyr's answers, as the tests' expected values."""

import json
from importlib.resources import files
from pathlib import Path

FRASYR = Path(__file__).parent / "data" / "frasyr"


def published(name):
    """`watari2006`, `hiramatsu1999`, `aoyagi_saiko` or `tanaka_biwa`."""
    return json.loads((files("xlvpa.examples") / "data" / f"{name}.json").read_text("utf-8"))


def frasyr_run(stock, name):
    return json.loads((FRASYR / stock / f"{name}.json").read_text("utf-8"))
