"""Record the installed release: python -m tests.promises.record tests/data/released/VERSION.json"""

import json
import sys
import tempfile
from pathlib import Path

from tests.promises.observe import ANALYSES, cases, cell_function
from xlvpa.addin import udfs


def _first_example_with_a_value(name):
    examples = sorted(ANALYSES, key=lambda example: example != "takabe")
    return next((e for e in examples if "value" in cell_function(name, e, None)), examples[0])


if __name__ == "__main__":
    names = [name for name in vars(udfs) if name.startswith("VPA_")]
    lines = []
    for name, observe in cases([(n, _first_example_with_a_value(n)) for n in names]).items():
        with tempfile.TemporaryDirectory() as scratch:
            seen = json.dumps(observe(Path(scratch)), ensure_ascii=False, separators=(",", ":"))
        lines.append(f'"{name}":{seen}')
    with Path(sys.argv[1]).open("x", encoding="utf-8") as record:
        record.write("{\n" + ",\n".join(lines) + "\n}\n")
