"""The tables that the papers print."""

import json
from importlib.resources import files
from typing import Any


def paper(name: str) -> dict[str, Any]:
    return json.loads((files("xlvpa.examples") / "data" / f"{name}.json").read_text("utf-8"))
