"""CSV and other delimited text, in the encodings and dialects that people really save."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from xlvpa.core.errors import InputError
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.grid import Grid
from xlvpa.spreadsheet.read import decimals
from xlvpa.spreadsheet.read.source import refuse_vast

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: What shows that a guessed code page is not the file's, unless it gives some plain Japanese too.
_SIGNS_OF_GARBLING = {
    # Any Chinese or Korean passes for it, and so may the half-width katakana of cp932.
    "euc_jp": r".",
    # Private characters, or a kanji inside a word.
    "cp932": r"[\x80\ue000-\uf8ff]|[a-z][\u4e00-\u9fff][a-z]",
    # A whole word of accented letters is another alphabet.
    "cp1252": r"[\xc0-\xff]{4}",
}
_JAPANESE = "[ぁ-ヶ年歳齢漁]"
_BINARY = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
_STATED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_WHITESPACE = " "
#: In order of preference: a comma may be a decimal mark, and a space part of a label.
_DELIMITERS = ("\t", ";", "|", ",", "，", "、", _WHITESPACE)
_SPACED_FIELD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_NUMERIC = re.compile(r"\s*[-+]?(\d[\d.]*(,\d+)?|\d{1,3}(,\d{3})+[\d.]*|\.\d+)([eE][-+]?\d+)?\s*")
_SAMPLE_ROWS = 200


def read_text(path: Path | str) -> str:
    """A text file in any usual encoding, with every line ending as a newline."""
    return decode(Path(path), safe_files.read_bytes(Path(path)))


def read_grid(path: Path | str) -> Grid:
    """A delimited file as a sheet named after it, with its lines as rows."""
    return parse_grid(Path(path).name, read_text(path))


def decode(path: Path, data: bytes) -> str:
    text = _decoded(data)
    if text is None:
        raise InputError.saying(
            f"{path} is not a text file, is corrupt, or has an encoding that cannot be told. "
            "Save it again as CSV (UTF-8).",
            f"{path} はテキストファイルではないか、壊れているか、文字コードを判別できません。"
            "CSV（UTF-8）形式で保存し直してください。",
        )
    return text


def is_table(data: bytes) -> bool:
    """Whether these bytes are lines of delimited text, not markup, prose or binary."""
    text = _decoded(data)
    if text is None or text.lstrip().startswith("<"):
        return False
    return sum(bool(re.search("[,;\t]", line)) for line in text.split("\n", _SAMPLE_ROWS)) > 1


def _decoded(data: bytes) -> str | None:
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding).rstrip("\x00\x1a").lstrip("\ufeff")
        except UnicodeError:
            continue
        signs = _SIGNS_OF_GARBLING.get(encoding)
        if not (signs and re.search(signs, text)) or re.search(_JAPANESE, text):
            return None if _BINARY.search(text) else re.sub("\r+\n|\r", "\n", text)
        if encoding == "euc_jp":
            break
    return None


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    even, odd = data[0:4000:2].count(0), data[1:4000:2].count(0)
    if max(even, odd) > min(len(data), 4000) / 10:
        return ("utf-16-be" if even > odd else "utf-16-le",)
    # UTF-8 with a few damaged bytes is corrupt: any other reading would garble every label.
    lossy = data.decode("utf-8", "replace")
    damaged, sound = (len(re.findall(kind, lossy)) for kind in (r"\ufffd", r"[^\x00-\x7f\ufffd]"))
    if 0 < 5 * damaged < sound:
        return ("utf-8",)
    # Japanese code pages have some of UTF-8's sequences by chance, but western text hardly any.
    western = ("cp1252",) if sound <= damaged else ()
    # EUC-JP would pass for half-width katakana in cp932, whereas cp932 is hardly ever valid EUC.
    return ("utf-8", "euc_jp", "cp932", *western)


def parse_grid(name: str, text: str) -> Grid:
    stated = _STATED.match(text)
    if stated:
        # Excel hides this line too, so rows keep the numbers that the user sees there.
        text = text[stated.end() :]
    refuse_vast(name, text.count("\n"), 1)
    delimiter = stated[1] if stated else _delimiter(text)
    rows: list[list[str]] = []
    try:
        rows.extend(_split(text, delimiter, strict=True))
    except csv.Error as error:
        rows = _split_loosely(name, text, delimiter, len(rows) + 1, error)
    _align_header(rows)
    refuse_vast(name, len(rows), max(map(len, rows), default=0))
    return decimals.with_numbers(Grid(name, rows), delimiter)


def _split_loosely(
    name: str, text: str, delimiter: str, row: int, error: csv.Error
) -> list[list[str]]:
    """Forgive text after a closing quote, but not a quote that swallows the following lines."""
    lines = text.split("\n")
    if "limit" in str(error) or any(line.count('"') % 2 for line in lines):
        raise InputError.saying(
            f'{name} has a quotation mark (") in or after row {row} that is never closed, or '
            "a cell of enormous length. Correct that row.",
            f'{name} の {row} 行目以降に、閉じられていない引用符（"）か、極端に長いセルが'
            "あります。その行を修正してください。",
        )
    return list(_split(text, delimiter))


def _split(text: str, delimiter: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    if delimiter != _WHITESPACE:
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)
    return (
        [line.strip()]
        if line.startswith("# ")
        else [quoted.replace('""', '"') or bare for quoted, bare in _SPACED_FIELD.findall(line)]
        for line in lines
    )


def _delimiter(text: str) -> str:
    """Spaces in headers and numbers must not outweigh a mark that alone makes the rows even."""
    splits = {delimiter: _first_rows(text, delimiter) for delimiter in _DELIMITERS}
    best = max(_DELIMITERS, key=lambda delimiter: _fitness(splits[delimiter], delimiter))
    even = [d for d, rows in splits.items() if len({*map(len, rows)}) == 1 and len(rows[0]) > 1]
    marks = [mark for mark in "\t;" if mark in even]
    return marks[0] if marks and best == _WHITESPACE and best not in even else best


def _first_rows(text: str, delimiter: str) -> list[list[str]]:
    try:
        return [row for row in islice(_split(text[:200_000], delimiter), _SAMPLE_ROWS) if any(row)]
    except csv.Error:
        return []


def _fitness(rows: list[list[str]], delimiter: str) -> tuple[float, bool]:
    """How much of the start of the file this delimiter turns into whole numbers in even rows."""
    widths = Counter(len(row) for row in rows)
    split = sum(count for width, count in widths.items() if width > 1)
    if not split:
        # One column: of decimal commas or of labels with spaces, if nothing else fits.
        return 0.5 * (delimiter == "\t") * _numeric_share(rows), False
    even = max(count for width, count in widths.items() if width > 1)
    return (split + even) / (2 * len(rows)) * (0.2 + _numeric_share(rows)), True


def _numeric_share(rows: list[list[str]]) -> float:
    fields = [field for row in rows for field in row if field.strip()]
    in_numbers = sum(_digits(field) for field in fields if _NUMERIC.fullmatch(field))
    return in_numbers / max(sum(map(_digits, fields)), 1)


def _digits(field: str) -> int:
    return sum(map(str.isdecimal, field))


def _align_header(rows: list[list[str]]) -> None:
    """R's write.table leaves out the corner cell, which puts each heading one column early."""
    filled = [row for row in rows if any(row)]
    body = 0
    while body < len(filled) and len(filled[-1 - body]) == len(filled[-1]):
        body += 1
    if 0 < body < len(filled):
        header = filled[-1 - body]
        short = len(header) == len(filled[-1]) - 1 > 1
        if short and header[0] and all(row[-1].strip() for row in filled[-body:]):
            header.insert(0, "")
