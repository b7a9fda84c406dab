"""Which program's files a path names, and reading them."""

from collections.abc import Mapping
from pathlib import Path
from types import MappingProxyType
from typing import Any

from xlvpa.core.errors import InputError
from xlvpa.exchange import frasyr, frasyr_names, frasyr_output, lowestoft
from xlvpa.exchange.data_set import DataSet
from xlvpa.exchange.lowestoft_listing import is_data_file, is_index_file
from xlvpa.exchange.text_files import files_in, is_spoilt, several_sets
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES
from xlvpa.spreadsheet.read.delimited import read_text
from xlvpa.spreadsheet.safe_files import is_dir, read_bytes


def is_data_set(path: Path) -> bool:
    """Whether this is a folder or a file that stands for a set. A lone caa.csv is a mere table."""
    if is_dir(path) or is_index_file(path) or frasyr_output.is_output(path):
        return True
    return _is_frasyr_catch(path) and any(
        file.role != frasyr_names.CATCH for file in frasyr_names.named_files(path.parent)
    )


def data_sets_in(folder: Path) -> list[Path]:
    """What to give for each set in a folder: a file or, for a set with no such file, the folder."""
    outputs = list(filter(frasyr_output.is_output, files_in(folder)))
    catches, of_lowestoft = _frasyr_catches(folder), lowestoft.sets_in(folder)
    if len(catches) == 1:
        # A folder that has frasyr's files is read as those.
        return [folder, *(path for path in of_lowestoft if path != folder), *outputs]
    return [*catches, *of_lowestoft, *outputs]


def read_data_set(path: Path, given: Mapping[str, Any] = MappingProxyType({})) -> DataSet:
    """`given` are the user's settings, whose years alone are checked. Missing years are NaN."""
    if is_dir(path):
        if _frasyr_catches(path):
            return frasyr.read(path, given)
        if lowestoft.sets_in(path):
            return lowestoft.read(path, given)
        path = _only_output(path)
    read_bytes(path)  # says why, if it cannot be read
    if is_spoilt(path):
        read_text(path)  # says so, if it is no text
    if frasyr_output.is_output(path):
        return frasyr_output.read(path, given)
    if _is_frasyr_catch(path):
        return frasyr.read(path, given)
    if is_index_file(path):
        return lowestoft.read(path, given)
    suffixes = ", ".join(WORKBOOK_SUFFIXES)
    raise InputError.saying(
        f"{path} is not a stock that xlvpa can read. Give a workbook ({suffixes}), a folder of "
        "frasyr or Lowestoft files, a Lowestoft index file, frasyr's caa file or its output CSV.",
        f"{path} は xlvpa の入力ではありません。ブック（{suffixes}）、frasyr 形式か Lowestoft 形式"
        "のフォルダー、Lowestoft 形式のインデックスファイル、frasyr の caa のファイル、または"
        " frasyr が出力した CSV を指定してください。",
    )


def _is_frasyr_catch(path: Path) -> bool:
    """Lowestoft files and frasyr's output may be named caa too."""
    named = frasyr_names.is_catch_file(path)
    return named and not is_data_file(path) and not frasyr_output.is_output(path)


def _frasyr_catches(folder: Path) -> list[Path]:
    return [file.path for file in frasyr_names.catch_files(folder) if _is_frasyr_catch(file.path)]


def _only_output(folder: Path) -> Path:
    outputs = data_sets_in(folder)
    if not outputs:
        raise InputError.saying(
            f"{folder} has no caa.csv (or a name such as caa_aji.csv) and no Lowestoft files. A "
            "frasyr folder holds caa.csv, and may hold M.csv, waa.csv, waa.catch.csv, maa.csv and "
            "index.csv. For a workbook, give the file and not its folder.",
            f"{folder} に caa.csv（caa_aji.csv なども可）も Lowestoft 形式のファイルもありません。"
            "frasyr 形式のフォルダーには caa.csv（必要に応じて M.csv、waa.csv、waa.catch.csv、"
            "maa.csv、index.csv）を置きます。ブックは、"
            "フォルダーではなくファイルを指定してください。",
        )
    if len(outputs) > 1:
        raise several_sets(folder, outputs)
    return outputs[0]
