"""A stock in the Lowestoft format of ICES working groups: an index file that lists the others."""

import re
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

from xlvpa.core import terms
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.stock import Index, Stock
from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_file import TUNING, Quantity, Records, read_kind, read_quantity
from xlvpa.exchange.lowestoft_plus_group import PLUS_AGE, with_plus_group
from xlvpa.exchange.lowestoft_tuning import read_indices
from xlvpa.spreadsheet.read.delimited import read_text
from xlvpa.tables import labelled, matching

# The codes of the quantities. FLR adds those over 20, and then 2 and 3 are of landings alone.
_NUMBERS, _CATCH_WEIGHT, _STOCK_WEIGHT, _M, _MATURITY = 2, 3, 4, 5, 6
_BEFORE_SPAWNING = (7, 8)
_DISCARDS, _TOTAL_NUMBERS, _TOTAL_WEIGHT = 22, 25, 26
_TABLES = {
    _M: ("M", labelled.MORTALITY),
    _STOCK_WEIGHT: ("weight", labelled.NOT_NEGATIVE),
    _CATCH_WEIGHT: ("catch_weight", labelled.NOT_NEGATIVE),
    _MATURITY: ("maturity", labelled.PROPORTION),
}
# One file often serves for both weights, or both proportions: its place in the list, and its code.
_SHARED_FILES = ((3, 4), (4, 3), (7, 8), (8, 7))
_FILE_NAME = re.compile(r"[^\t,;]*[^\W\d][^\t,;]*")
_LARGEST_INDEX_FILE = 20_000


def is_index_file(path: Path | str) -> bool:
    """Whether this is a title, a lone 1 (the number of sexes) and then names of files."""
    try:
        return Path(path).stat().st_size <= _LARGEST_INDEX_FILE and bool(_listed(Path(path)))
    except (OSError, InputError):
        return False


def _listed(path: Path) -> list[str]:
    lines = [line.strip().strip(",;\"'") for line in read_text(path).split("\n")]
    lines = [line for line in lines if line]
    sexes = next((n for n, line in enumerate(lines[:4]) if re.match(r"[1１](\s+\D|$)", line)), None)
    if sexes is None:
        return []
    names = lines[sexes + 1 :]
    is_list = len(names) > 1 and _FILE_NAME.fullmatch(names[1])
    return [name for name in names if _FILE_NAME.fullmatch(name)] if is_list else []


def _locate(folder: Path, name: str) -> Path | None:
    """Lists come from other PCs and from DOS, so the drive, folders and case may all be wrong."""
    parts = [part for part in PureWindowsPath(name).parts if not re.search(r"[\\/:]|^\.\.$", part)]
    for start in range(len(parts)):
        found: Path | None = folder
        for part in parts[start:]:
            entries = sorted(found.iterdir()) if found and found.is_dir() else []
            alike = [entry for entry in entries if entry.name.lower() == part.lower()]
            found = min(alike, key=lambda entry: entry.name != part, default=None)
        if found and found.is_file():
            return found
    return None


def read_index_file(
    path: Path | str, plus_age: Any = None
) -> tuple[Stock, dict[str, Any], list[Text]]:
    """The stock with its plus group formed, the settings that it implies (none), and warnings."""
    stock, warnings = read_all_ages(path)
    stock, notes = with_plus_group(stock, PLUS_AGE.parse(plus_age))
    return stock, {}, [*notes, *warnings]


def read_all_ages(path: Path | str) -> tuple[Stock, list[Text]]:
    """The stock just as the files have it, and warnings."""
    path, problems, warnings = Path(path), Problems(), list[Text]()
    files = _open_listed(path, problems, warnings)
    for total, landed in ((_TOTAL_NUMBERS, _NUMBERS), (_TOTAL_WEIGHT, _CATCH_WEIGHT)):
        if total in files:
            files[landed] = files[total]
    if _DISCARDS in files and _TOTAL_NUMBERS not in files:
        warnings.append(_discards_left_out(files[_DISCARDS].grid.name))
    needed = {_NUMBERS: Text("catch numbers", "漁獲尾数"), _M: terms.M}
    if lacking := [_lacks(path, what, code) for code, what in needed.items() if code not in files]:
        raise InputError(*(problems.found or [*warnings, *lacking]))
    quantities = {}
    for code in sorted(files.keys() & {_NUMBERS, *_TABLES, *_BEFORE_SPAWNING}):
        with problems.collecting():
            quantities[code] = read_quantity(files[code])
    problems.raise_any()
    ages, years = quantities[_NUMBERS].ages, quantities[_NUMBERS].years
    indices: list[Index] = []
    for code in (code for code in files if code > TUNING):
        with problems.collecting():
            indices, notes = read_indices(files[code], code - TUNING, ages, years, problems)
            warnings += notes
    stock = _stock(quantities, indices, problems)
    return stock, [*warnings, *_cautions(quantities)]


def _open_listed(path: Path, problems: Problems, warnings: list[Text]) -> dict[int, Records]:
    files: dict[int, Records] = {}
    for number, name in enumerate(_listed(path), start=1):
        file = _locate(path.parent, name)
        if file is None:
            warnings.append(_not_found(path, name))
            continue
        with problems.collecting():
            records = Records(file)
            code = read_kind(records)
            if (number, code) in _SHARED_FILES and files.keys() >= set(range(2, number)):
                code = number
            if code in files and (code in (_NUMBERS, *_TABLES) or code > TUNING):
                raise InputError(_same_code(files[code].grid.name, file.name, code))
            files[code] = records
    return files


def _stock(quantities: dict[int, Quantity], indices: list[Index], problems: Problems) -> Stock:
    ages, years = quantities[_NUMBERS].ages, quantities[_NUMBERS].years
    catch = quantities[_NUMBERS].table(ages, years, labelled.NOT_NEGATIVE, problems)
    longer = any(len(index.values) > len(years) for index in indices)
    tables: dict[str, Any] = {}
    for code in sorted(quantities.keys() & _TABLES.keys()):
        quantity, (argument, rule) = quantities[code], _TABLES[code]
        name, given = quantity.records.grid.name, years if quantity.constant else quantity.years
        faults = matching.mismatch(name, matching.AGES, quantity.ages, ages, quantity.ages)
        faults += matching.mismatch(name, matching.YEARS, given, years, given)
        problems.extend(faults)
        if not faults:
            span = range(years.start, years.stop + (longer and years.stop in given))
            tables[argument] = quantity.table(ages, span, rule, problems)
    problems.raise_any()
    return Stock(catch, first_year=years[0], first_age=ages[0], indices=indices, **tables)


def _cautions(quantities: dict[int, Quantity]) -> Iterator[Text]:
    for code, quantity in quantities.items():
        name, grid = quantity.records.grid.name, quantity.records.grid
        if code in _BEFORE_SPAWNING:
            if any(grid[place] != 0 for line in quantity.places for place in line):
                yield Text(
                    f"{name} puts some mortality before spawning. xlvpa does not use it, and "
                    "gives spawning biomass at the start of the year.",
                    f"{name} には産卵前の死亡の割合が入っていますが、xlvpa では使いません。"
                    "親魚量は年初の値です。",
                )
        elif quantity.has_surplus:
            yield Text(
                f"{name} has more values than the years and ages in its header call for. "
                "The extra ones are not used: check the header.",
                f"{name} には、冒頭に書かれた年と年齢の範囲より多くの値があります。"
                "余分な値は使いません。範囲を確認してください。",
            )


def _not_found(path: Path, name: str) -> Text:
    return Text(
        f"{path.name} lists {name}, which is not in its folder and so is not used.",
        f"{path.name} に書かれている {name} が同じフォルダーにないため、使いません。",
    )


def _lacks(path: Path, what: Text, code: int) -> Text:
    return Text(
        f"{path.name} lists no file of {what.en} (code {code} on its second line). Add one.",
        f"{path.name} に{what.ja}のファイル（2行目のコードが {code}）がありません。"
        "追加してください。",
    )


def _same_code(one: str, other: str, code: int) -> Text:
    return Text(
        f"{one} and {other} both have the code {code} on their second line. Correct one of them.",
        f"{one} と {other} の2行目のコードが、どちらも {code} です。一方を修正してください。",
    )


def _discards_left_out(name: str) -> Text:
    return Text(
        f"The discards in {name} are not added to the catch. To include them, list a file of "
        f"total catch numbers (code {_TOTAL_NUMBERS}).",
        f"{name} の投棄尾数は漁獲尾数に加えていません。含めるには、総漁獲尾数のファイル"
        f"（コード {_TOTAL_NUMBERS}）を一覧に加えてください。",
    )
