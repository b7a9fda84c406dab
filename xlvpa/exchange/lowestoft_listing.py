"""The files of a Lowestoft set: those that an index file lists, or else those of a folder."""

import re
from pathlib import Path, PureWindowsPath

from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_kinds import by_name
from xlvpa.exchange.text_files import files_in, head_of

_FILE_NAME = re.compile(r"[^\t,;]*[^\W\d][^\t,;]*")
_END = r"(?:\.0+)?[\s,;\"]*(?:$|[^\d\s,;\".])"
_GAP = r"(?:\.0+)?[\s,;\"]+"
_CODE = re.compile(rf"[\s\"]*[0-2]{_GAP}\d\d?{_END}")
_FLEETS = re.compile(rf"[\s\"]*1\d\d{_END}")
_YEARS = re.compile(rf"[\s\"]*\d{{1,4}}{_GAP}\d{{1,4}}{_END}")
_FORMAT = re.compile(rf"[\s\"]*\d{_END}")


def is_index_file(path: Path) -> bool:
    """Whether this is a title, a lone 1 (the number of sexes) and then names of files."""
    return bool(_names_in(path))


def is_data_file(path: Path) -> bool:
    """Whether a file starts as one of a quantity, or as a tuning file, does."""
    lines = head_of(path)
    starts = (n for n, line in enumerate(lines[:4]) if _CODE.match(line) or _FLEETS.match(line))
    start = next(starts, len(lines))
    code, *rest = lines[start:] + [""] * 3
    if _FLEETS.match(code):
        return bool(_YEARS.match(rest[1]))
    # A file with a telling name is meant as data, so a fault in its header should be heard of.
    if not _CODE.match(code) or not (_YEARS.match(rest[0]) or by_name(path)):
        return False
    # A list by age starts with pairs of numbers too, but has no lone format code.
    return any(_FORMAT.match(line) for line in rest[1:4])


def listed_files(source: Path) -> tuple[list[Path], list[Text]]:
    """Those of a folder or an index file, and a warning for each that is listed and not found."""
    if source.is_dir():
        return list(filter(is_data_file, files_in(source))), []
    files, warnings = [], []
    for name in _names_in(source):
        if file := _locate(source.parent, name):
            files.append(file)
        else:
            en = f"{source.name} lists {name}, which is not in its folder and so is not used."
            ja = f"{source.name} に書かれている {name} が同じフォルダーにないため、使いません。"
            warnings.append(Text(en, ja))
    return files, warnings


def _names_in(path: Path) -> list[str]:
    lines = [line.strip().strip(",;\"'") for line in head_of(path)]
    sexes = next((n for n, line in enumerate(lines[:4]) if re.match(r"1(\s+\D|$)", line)), None)
    if sexes is None:
        return []
    names = [line for line in lines[sexes + 1 :] if line.strip("*")]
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
