"""Which of a folder's files make one set for frasyr, as told by names such as caa_aji.csv."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlvpa.core.errors import InputError
from xlvpa.core.text import Text
from xlvpa.exchange.text_files import files_in, holds_numbers, is_spoilt, names_of, several_sets

CATCH = "caa"
#: One fleet's share of the catch, by age and year.
SHARE = "omega"
#: frasyr reads these, and xlvpa has no use for them.
UNUSED = ("maa.tune", "catch.prop", "release.dat")
# The first that matches counts, so that waa.catch is no waa, and caa_m (of males) no M.
_ROLES = {
    "waa.catch": r"waa(.*?)catch|catch[\W_]?waa",
    **{role: role.replace(".", r"[\W_]?") for role in UNUSED},
    # A letter may not follow, or maaji (the jack mackerel) would be maturity.
    **{role: f"{role}(?![a-z])" for role in (CATCH, "waa", "maa", SHARE)},
    "index": "(?<![a-z])(?:index|indices)(?![a-z])",
    "M": "(?<![a-z])m(?![a-z])",
}
_SUFFIXES = (".csv", ".tsv", ".txt")


class Named(NamedTuple):
    path: Path
    role: str
    #: The other words and numbers of the name, which the files of one set share.
    tag: frozenset[str]


def named(path: Path) -> Named | None:
    name = unicodedata.normalize("NFKC", path.name)
    stem, suffix = Path(name).stem, Path(name).suffix.strip().lower()
    stem = re.sub("(?<=[a-z])(?=[A-Z])|(?<=^M)(?=[A-Z][a-z])", "_", stem).lower()
    # Windows hides suffixes, so people end up with caa.csv.csv.
    stem = re.sub(r"(\.csv)+$", "", stem)
    for role, pattern in _ROLES.items() if suffix in _SUFFIXES else ():
        if match := re.search(pattern, stem):
            rest = " ".join([stem[: match.start()], *match.groups(""), stem[match.end() :]])
            tag = frozenset(re.findall(r"[^\W_]+", rest))
            is_data = not tag or holds_numbers(path) or is_spoilt(path)
            return Named(path, role, tag) if is_data else None
    return None


def named_files(folder: Path) -> list[Named]:
    return [file for file in map(named, files_in(folder)) if file]


def is_catch_file(path: Path) -> bool:
    return (file := named(path)) is not None and file.role == CATCH


def catch_files(folder: Path) -> list[Named]:
    """The catch file of each set: those named like some other file or, failing that, all."""
    files = named_files(folder)
    catches = [file for file in files if file.role == CATCH]
    shared = {file.tag for file in files if file.role != CATCH}
    return [file for file in catches if file.tag in shared] or catches


def set_of(source: Path) -> tuple[dict[str, Path], list[Text]]:
    """By role, the files that go with a catch file or make a folder's one set; and warnings."""
    folder = source if source.is_dir() else source.parent
    files = named_files(folder)
    catch = _only_catch(folder) if source.is_dir() else named(source)
    assert catch is not None
    other_sets = [file.tag for file in files if file.role == CATCH and file.tag != catch.tag]
    free = [file for file in files if not (file.tag and file.tag in other_sets)]
    chosen, warnings = {CATCH: catch.path}, []
    for role in (role for role in _ROLES if role != CATCH):
        if best := _closest(catch, [file for file in free if file.role == role]):
            chosen[role] = best.path
            if best.tag - catch.tag and role not in UNUSED:
                name, other = best.path.name, catch.path.name
                en = f"{name} is used as {role}, though it is not named like {other}."
                ja = f"{name} は {other} と名前の付け方が異なりますが、{role} として使います。"
                warnings.append(Text(en, ja))
    return chosen, warnings


def _closest(catch: Named, files: Sequence[Named]) -> Named | None:
    def likeness(file: Named) -> tuple[bool, int]:
        return file.tag <= catch.tag, len(file.tag & catch.tag)

    best = max(files, key=likeness, default=None)
    alike = [file for file in files if best and likeness(file) == likeness(best)]
    if best is None or len(alike) == 1:
        return best
    # Beside caa.csv, index_a.csv and index_b.csv are spares, and are named as unused.
    if best.tag and not catch.tag and best.role != "M":
        return None
    raise _two_files(alike, catch)


def _only_catch(folder: Path) -> Named:
    files = catch_files(folder)
    files = [file for file in files if not file.tag] or files
    if len({file.tag for file in files}) > 1:
        raise several_sets(folder, [file.path for file in files])
    if len(files) > 1:
        raise _two_files(files, files[0])
    return files[0]


def name_for(role: str, catch: Path) -> str:
    return re.sub(CATCH, role, unicodedata.normalize("NFKC", catch.name), count=1, flags=re.I)


def _two_files(files: Sequence[Named], catch: Named) -> InputError:
    folder, role, names = catch.path.parent, files[0].role, names_of(file.path for file in files)
    proper = name_for(role, catch.path)
    return InputError.saying(
        f"{folder} has two files for {role} ({names}). Keep only one there, named {proper}.",
        f"{folder} に {role} のファイルが複数あります（{names}）。"
        f"使うものを {proper} という名前で1つだけ残してください。",
    )
