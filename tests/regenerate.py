"""Rewrite every generated page and the worked examples: python -m tests.regenerate"""

import subprocess
import sys
from pathlib import Path

GENERATORS = (
    ("xlvpa.examples", "workbooks"),
    ("xlvpa.examples.templates", "templates"),
    ("xlvpa.addin.help.reference", "docs/functions.md"),
    ("xlvpa.analyses.manual", "docs/analyses/reference.md"),
    ("tests.workbook.settings_page",),
    ("tests.published_tables.page",),
)

if __name__ == "__main__":
    for generator in GENERATORS:
        subprocess.run(
            [sys.executable, "-m", *generator], cwd=Path(__file__).parents[1], check=True
        )
