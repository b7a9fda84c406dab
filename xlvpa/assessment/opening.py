"""Any kind of input, opened as a job."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from types import MappingProxyType
from typing import Any

from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES, read_book
from xlvpa.spreadsheet.safe_files import is_dir, read_bytes
from xlvpa.workbook.inputs.job import Job, completed, read_job
from xlvpa.workbook.inputs.key_rows import without_defaults
from xlvpa.workbook.inputs.model_info import split_keys


def open_job(path: Path | str, keys: Mapping[str, Any] = MappingProxyType({})) -> Job:
    """A workbook, a folder of frasyr CSVs or a Lowestoft index file. `keys` override its own."""
    path = Path(path)
    if path.suffix.lower() in WORKBOOK_SUFFIXES and not is_dir(path):
        return read_job(read_book(path), keys)
    from xlvpa.exchange import frasyr, lowestoft
    from xlvpa.exchange.lowestoft_plus_group import PLUS_AGE

    given, analysis_keys = split_keys(without_defaults(keys))
    if is_dir(path):
        reader = partial(frasyr.read_folder, path)
    elif read_bytes(path) and lowestoft.is_index_file(path):
        reader = partial(lowestoft.read_index_file, path, analysis_keys.pop(PLUS_AGE.key, None))
    else:
        suffixes = ", ".join(WORKBOOK_SUFFIXES)
        raise InputError(
            Text(
                f"{path} is not a stock that xlvpa can read. Give a workbook ({suffixes}), a "
                "Lowestoft index file, or the folder that holds the frasyr CSV files.",
                f"{path} は xlvpa の入力ではありません。ブック（{suffixes}）、Lowestoft 形式の"
                "インデックスファイル、または frasyr の CSV があるフォルダーを指定してください。",
            )
        )
    problems = Problems()
    with problems.collecting():
        Settings.from_keys(given)
    with problems.collecting():
        stock, implied, warnings = reader()
    problems.raise_any()
    settings = Settings.from_keys(implied | given)
    return completed(Job(stock, settings, analysis_keys, warnings=tuple(warnings)))
