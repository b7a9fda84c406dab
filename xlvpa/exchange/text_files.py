"""A quick look at the files of a folder, to tell which are data."""

import re
from pathlib import Path

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES
from xlvpa.spreadsheet.read.delimited import read_text

_LARGEST = 5_000_000
_NOT_DATA = (".r", ".rmd", ".py", ".toml", ".json", ".md", ".html", ".log", ".xml", ".svg", ".pdf")
_OF_DATA = (".csv", ".tsv", ".txt", ".dat")
_WIDE = {wide: wide - 0xFEE0 for wide in range(ord("０"), ord("９") + 1)}


def head_of(path: Path) -> list[str]:
    """The first lines that are not empty; none if this is no text file that could be data."""
    try:
        if (
            path.suffix.lower() in (*_NOT_DATA, *WORKBOOK_SUFFIXES)
            or path.stat().st_size > _LARGEST
        ):
            return []
        lines = read_text(path).split("\n", 500)[:500]
    except (OSError, InputError):
        return []
    return [line.translate(_WIDE) for line in lines if line.strip(' \t,;"\u3000')]


def holds_numbers(path: Path) -> bool:
    """Whether a file is a table of numbers, and not prose or a script."""
    fields = re.findall(r"[^\s,;\"|]+", "\n".join(head_of(path)))
    return 3 * sum(bool(re.match(r"[-+.]?\d", field)) for field in fields) >= len(fields) > 0


def is_spoilt(path: Path) -> bool:
    """Whether a file that is named as data is empty or no text, as a failed export leaves it."""
    return path.suffix.lower() in _OF_DATA and not head_of(path)
