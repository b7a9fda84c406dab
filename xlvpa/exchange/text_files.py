"""A quick look at the files of a folder, to tell which are data."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from pathlib import Path

from xlvpa.core.errors import InputError
from xlvpa.core.text import Text, first_few
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES
from xlvpa.spreadsheet.read.delimited import read_text

_LARGEST = 5_000_000
_MOST_FILES_NAMED = 12
_NOT_DATA = (".r", ".rmd", ".py", ".toml", ".json", ".md", ".html", ".log", ".xml", ".svg", ".pdf")
_OF_DATA = (".csv", ".tsv", ".txt", ".dat")
_WIDE = {wide: wide - 0xFEE0 for wide in range(ord("０"), ord("９") + 1)}


def head_of(path: Path) -> list[str]:
    """The first lines that are not empty; none if this is no text file that could be data."""
    is_other_kind = path.suffix.lower() in (*_NOT_DATA, *WORKBOOK_SUFFIXES)
    try:
        if is_other_kind or path.stat().st_size > _LARGEST:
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


def files_in(folder: Path) -> list[Path]:
    """The files of a folder, without hidden ones and Excel's locks."""
    try:
        paths = sorted(folder.iterdir())
        return [path for path in paths if path.is_file() and not path.name.startswith((".", "~$"))]
    except OSError as error:
        raise InputError.saying(
            f"The folder {folder} cannot be read ({error.strerror}).",
            f"フォルダー {folder} を読み込めません（{error.strerror}）。",
        ) from None


def names_of(files: Iterable[Path]) -> str:
    return first_few(sorted({file.name for file in files}), _MOST_FILES_NAMED)


def not_used(files: Collection[Path]) -> Iterator[Text]:
    """Warnings for those of these files that could be data."""
    if names := names_of(filter(holds_numbers, files)):
        yield Text(
            f"These files hold numbers but are not used: {names}.",
            f"次のファイルには数値がありますが、使いません: {names}。",
        )
    if names := names_of(filter(is_spoilt, files)):
        yield Text(
            f"These files are empty, too large or not text, and are not used: {names}.",
            f"次のファイルは、空か、大きすぎるか、テキストではないため、使いません: {names}。",
        )


def several_sets(folder: Path, sources: Sequence[Path]) -> InputError:
    names = names_of(sources)
    return InputError.saying(
        f"{folder} holds more than one set of data ({names}). Give the one to use in place of "
        f"the folder, such as {sources[0]}",
        f"{folder} には複数のデータの組があります（{names}）。フォルダーの代わりに、使うファイル"
        f"（{sources[0]} など）を指定してください。",
    )
