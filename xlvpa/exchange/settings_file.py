"""Settings in a TOML file."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from xlvpa.core.errors import InputError, Problems
from xlvpa.core.setting_keys import is_setting, option_for
from xlvpa.spreadsheet.read.delimited import read_text
from xlvpa.spreadsheet.safe_files import is_file
from xlvpa.workbook.inputs.format_version import check_format
from xlvpa.workbook.inputs.key_values import no_such_key, without_defaults
from xlvpa.workbook.inputs.typed_keys import FORMAT_KEY, full_key, is_analysis_key


def read_keys(toml_path: Path | str, command: str | None = None) -> dict[str, Any]:
    """The file's flat keys: `[recruit] model` is `recruit.model`, and `[[index]]` is numbered."""
    path = Path(toml_path)
    keys = {full_key(key, command): value for key, value in _flat(_parsed(path), "").items()}
    problems = Problems()
    try:
        check_format(keys.pop(FORMAT_KEY, None))
        for key, value in without_defaults(keys).items():
            with problems.collecting():
                if is_setting(key):
                    option_for(key).parse(value)
                elif not is_analysis_key(key):
                    problems.add(no_such_key(key))
        problems.raise_any()
    except InputError as error:
        raise InputError(*(f"{path}: " + problem.text for problem in error.problems)) from None
    return keys


def _parsed(path: Path) -> dict[str, Any]:
    text = "" if is_file(path) and not path.stat().st_size else read_text(path)
    # A Japanese keyboard slips in wide spaces and digits, and a word processor curls quotes.
    plain = text.translate(_PLAIN_MARKS)
    for attempt in dict.fromkeys((text, plain, "\n".join(map(_quoted, plain.splitlines())))):
        try:
            return tomllib.loads("\n".join(attempt.splitlines()))
        except (tomllib.TOMLDecodeError, RecursionError) as error:
            cause = str(error)
    raise InputError.saying(
        f'{path} is not valid TOML: {cause}. A line reads like last_year = "all", '
        "with words in quotes.",
        f"{path} は TOML として読めません: {cause}。"
        '各行は last_year = "all" のように書き、単語は引用符で囲んでください。',
    )


def _quoted(line: str) -> str:
    """TOML wants quotes around Japanese, which nobody would think to type."""
    if line.isascii() or line.lstrip().startswith("#"):
        return line
    if heading := re.fullmatch(r"\s*(\[+)([^]\"']+)(\]+)\s*", line):
        return f'{heading[1]}"{heading[2].strip()}"{heading[3]}'
    parts = re.fullmatch(r"([^=#]+)=([^#\"']+|.+?)(#[^\"']*)?", line)
    words = [part.strip() for part in parts.groups()[:2]] if parts else [line]
    return "=".join(x if x.isascii() or x[0] in "\"'[" else f'"{x}"' for x in words)


_PLAIN_MARKS = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | {
    ord(mark): ord(plain) for mark, plain in zip("\u3000\u00a0“”‘’−", "  \"\"''-", strict=True)
}


def _flat(table: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    for key, value in table.items():
        is_index = key in ("index", "指標値") and isinstance(value, dict)
        if is_index and not all(map(str.isdigit, value)):
            value = [value]
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            value = {str(position): item for position, item in enumerate(value, start=1)}
        if isinstance(value, dict):
            keys |= _flat(value, f"{prefix}{key}.")
        else:
            keys[prefix + key] = value
    return keys
