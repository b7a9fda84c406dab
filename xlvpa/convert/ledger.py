"""The record of what `convert` wrote in a folder, so that a later run replaces nothing else."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path

NAME = ".xlvpa-convert.jsonl"


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Ledger:
    """A line is added as each file is finished, so it survives an interrupted run."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        self._entries: dict[Path, tuple[str, str]] = {}
        with suppress(OSError):
            for line in (self._folder / NAME).read_text("utf-8", errors="replace").splitlines():
                with suppress(ValueError, TypeError):
                    output, source, digest = json.loads(line)
                    self._entries[self._folder / output] = source, digest

    def wrote(self, path: Path) -> bool:
        return path.resolve() in self._entries

    def may_replace(self, path: Path, source: Path | None) -> bool:
        """Whether we wrote this file, from this source, and nobody has changed it since."""
        entry = self._entries.get(path.resolve())
        try:
            return entry is not None and entry == (self._origin(source), _digest(path))
        except OSError:
            return False

    def add(self, path: Path, source: Path | None) -> None:
        # Without its line, a file is merely never replaced.
        with suppress(OSError, ValueError):
            output = path.resolve().relative_to(self._folder).as_posix()
            line = json.dumps([output, self._origin(source), _digest(path)])
            with (self._folder / NAME).open("a", encoding="utf-8") as file:
                file.write(line + "\n")

    @staticmethod
    def _origin(source: Path | None) -> str:
        return "" if source is None else source.resolve().as_posix()
