"""The manual's page of functions: `python -m xlvpa.addin.help.reference docs/functions.md`."""

import sys
from pathlib import Path

from xlvpa.addin.buttons.catalogue import RIBBON
from xlvpa.addin.help.page import function_list
from xlvpa.addin.rendering import render
from xlvpa.core.text import speaking


def manual_page() -> str:
    with speaking("en"):
        return render("help/functions.md", **RIBBON, **function_list())


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(manual_page(), encoding="utf-8", newline="\n")
