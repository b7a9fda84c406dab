"""Rebuild the blank workbooks: `python -m xlvpa.examples.templates templates`."""

import sys
from pathlib import Path

from xlvpa.core.text import LANGUAGES, speaking
from xlvpa.spreadsheet.saving import write_workbook
from xlvpa.workbook.inputs.pages import Draft, draft_pages

#: The number of ages moves every table, so each has its own file. Years only extend a row.
_AGES, _YEARS = range(3, 11), 40


def rebuild(folder: Path) -> None:
    for language in LANGUAGES:
        for ages in _AGES:
            with speaking(language):
                pages = draft_pages(Draft.blank(ages, _YEARS, fleets=1))
                write_workbook(folder / language / f"{ages:02}-ages.xlsx", pages)


if __name__ == "__main__":
    rebuild(Path(sys.argv[1]))
