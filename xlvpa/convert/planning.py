"""Which files a batch reads, and names for their outputs that overwrite nothing else."""

import os
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, filterfalse
from pathlib import Path

from xlvpa.convert.ledger import Ledger
from xlvpa.core.errors import InputError, Problems
from xlvpa.exchange.sources import data_sets_in
from xlvpa.spreadsheet import safe_files
from xlvpa.spreadsheet.read.any_format import WORKBOOK_SUFFIXES

SUMMARY_STEM = "convert-summary"
_OUTPUT_ENDING = re.compile(r"(\.table\d+)?\.xlsx$")
# The lock files of Excel and LibreOffice, the resource forks of macOS, and our own temporaries.
_NOT_DOCUMENTS = ("~$", ".~lock.", "._", ".xlvpa-")


@dataclass(frozen=True)
class Task:
    source: Path
    folder: Path
    stem: str

    def target(self, table: int = 1, tables: int = 1) -> Path:
        ending = f".table{table}.xlsx" if tables > 1 else ".xlsx"
        return self.folder / (self.stem + ending)


def plan(paths: Sequence[Path], output: Path, ledger: Ledger) -> tuple[list[Task], Path]:
    """A task for each source, and the file for the summary."""
    _check(paths, output)
    found = _sources(paths, output, ledger)
    if not found:
        listed, suffixes = ", ".join(map(str, paths)), " ".join(WORKBOOK_SUFFIXES)
        raise InputError.saying(
            f"There is no workbook ({suffixes}), frasyr folder or Lowestoft index file "
            f"in {listed}.",
            f"{listed} に、ブック（{suffixes}）も frasyr のフォルダーも Lowestoft 形式の"
            "インデックスファイルもありません。",
        )
    names = _Names(ledger, {source.resolve() for source, _ in found})
    summary = output / f"{names.claim(output, [SUMMARY_STEM], None)}.xlsx"
    shared = Counter((_key(str(folder)), _key(_stem(source))) for source, folder in found)
    tasks = []
    for source, folder in found:
        stem = _stem(source)
        stems = [stem, f"{stem}_converted"]
        if shared[_key(str(folder)), _key(stem)] > 1 and source.is_file():
            stems = [f"{stem}_{source.suffix[1:].lower()}"]
        tasks.append(Task(source, folder, names.claim(folder, stems, source)))
    return tasks, summary


def _check(paths: Sequence[Path], output: Path) -> None:
    problems = Problems()
    for path in filterfalse(safe_files.exists, paths):
        problems.say(
            f"There is no file or folder {path}.", f"ファイルまたはフォルダー {path} がありません。"
        )
    if any(map(safe_files.is_file, (output, *output.parents))):
        problems.say(
            f"{output} cannot be a folder, since a file has that name. Give -o a folder.",
            f"同じ名前のファイルがあるため、{output} は出力先のフォルダーにできません。"
            "-o にはフォルダーを指定してください。",
        )
    problems.raise_any()


def _sources(paths: Sequence[Path], output: Path, ledger: Ledger) -> list[tuple[Path, Path]]:
    """Each source once, with the folder for its output."""
    found: dict[Path, tuple[Path, Path]] = {}
    mirrors: set[str] = set()
    for path in paths:
        if not path.is_dir():
            if not path.name.startswith("~$"):
                found.setdefault(path.resolve(), (path, output))
            continue
        mirror = output
        if len(paths) > 1 and path.resolve() != output.resolve():
            name = next(n for n in _numbered([_stem(path)]) if _key(n) not in mirrors)
            mirrors.add(_key(name))
            mirror = output / name
        for source in _walk(path, ledger):
            inner = source.relative_to(path).parent if source != path else Path()
            found.setdefault(source.resolve(), (source, mirror / inner))
    return list(found.values())


def _walk(top: Path, ledger: Ledger) -> Iterator[Path]:
    # A folder that cannot be listed is a source too, so that it is reported as a failure.
    unlisted: list[OSError] = []
    for name, subfolders, files in os.walk(top, onerror=unlisted.append):
        subfolders[:] = sorted(folder for folder in subfolders if not folder.startswith("."))
        folder = Path(name)
        data_sets = data_sets_in(folder)
        if folder in data_sets:
            yield folder
        for path in (folder / file for file in sorted(files)):
            if path.name.startswith(_NOT_DOCUMENTS) or ledger.wrote(path):
                continue
            if path.suffix.lower() in WORKBOOK_SUFFIXES or path in data_sets:
                yield path
    yield from (Path(error.filename) for error in unlisted)


def _stem(source: Path) -> str:
    return (source.resolve().name or "folder") if source.is_dir() else source.stem


def _key(name: str) -> str:
    """Names with one key may be one file on Windows or macOS."""
    return unicodedata.normalize("NFC", name).casefold()


def _numbered(stems: Sequence[str]) -> Iterator[str]:
    return chain(stems, (f"{stems[-1]}_{number}" for number in count(2)))


class _Names:
    """Hands out free stems. Each reserves `STEM.xlsx` and every `STEM.tableN.xlsx`."""

    def __init__(self, ledger: Ledger, sources: set[Path]) -> None:
        self._ledger, self._sources = ledger, sources
        self._claimed: set[tuple[str, str]] = set()
        self._existing: dict[Path, dict[str, list[Path]]] = {}

    def claim(self, folder: Path, stems: Sequence[str], source: Path | None) -> str:
        for stem in _numbered(stems):
            family = _OUTPUT_ENDING.sub("", _key(f"{stem}.xlsx"))
            name = _key(str(folder.resolve())), family
            if name not in self._claimed and all(
                path.resolve() not in self._sources and self._ledger.may_replace(path, source)
                for path in self._files(folder).get(family, ())
            ):
                break
        self._claimed.add(name)
        return stem

    def _files(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._existing:
            families = self._existing[folder] = defaultdict(list)
            for path in folder.glob("*") if safe_files.is_dir(folder) else ():
                if (name := _key(path.name)).endswith(".xlsx"):
                    families[_OUTPUT_ENDING.sub("", name)].append(path)
        return self._existing[folder]
