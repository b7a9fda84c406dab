"""The VPA that a cell refers to, from ranges or from its workbook, worked out once."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from xlvpa.addin.functions.cache import cached, digest
from xlvpa.addin.functions.declaration import Arguments
from xlvpa.addin.functions.ranges import read_keys, read_ranges
from xlvpa.core.errors import InputError, Problems
from xlvpa.core.settings import Settings, option_for
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.vpa.bootstrap import bootstrap
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.results import Bootstrap, Fit, Retrospective
from xlvpa.vpa.retrospective import retrospective
from xlvpa.workbook.inputs import model_info
from xlvpa.workbook.inputs.job import Job, read_job

#: A drawn seed would make cells disagree, and change at every calculation.
STABLE_SEED = 1
USUAL_REPLICATES = 1000
USUAL_PEELS = 4
_DATA = ("catch", "M", "index", "weight", "maturity")


@dataclass(frozen=True)
class Study:
    key: bytes
    job: Job
    _read_settings: Callable[[], Settings]
    knows_ages: bool = True

    @property
    def asked(self) -> Settings:
        """The settings as the user gave them. Those of `job` never ask for replicate rows."""
        return cached(self.key + b"asked", self._read_settings)

    @property
    def fit(self) -> Fit:
        return cached(self.key + b"fit", lambda: fit(self.job.stock, self.job.settings))

    @property
    def bootstrap(self) -> Bootstrap:
        return cached(self.key + b"bootstrap", self._bootstrap)

    @property
    def retrospective(self) -> Retrospective:
        peels = self.asked.peels or USUAL_PEELS
        return cached(self.key + b"retrospective", lambda: retrospective(self.fit, peels))

    @property
    def warnings(self) -> tuple[Text, ...]:
        return tuple(dict.fromkeys((*self.job.warnings, *self.fit.warnings)))

    @property
    def seed(self) -> int:
        return STABLE_SEED if self.asked.seed is None else self.asked.seed

    def _bootstrap(self) -> Bootstrap:
        mode = self.asked.mode
        if mode in (1, 3, 4):
            raise InputError(
                Text(
                    f"Mode {mode} refits the rows of 'bootstrap_data', which only Run tuning "
                    "does. For an interval from drawn indices, give the setting mode = 2.",
                    f"モード {mode} は 'bootstrap_data' の行を使うため、「チューニング実行」で"
                    "計算します。指標値の再標本による区間なら、設定 mode = 2 を指定してください。",
                )
            )
        method = self.asked.bootstrap or ("macro" if mode == 2 else None)
        replicates = self.asked.replicates or USUAL_REPLICATES
        return bootstrap(self.fit, replicates, seed=self.seed, method=method)


def study(arguments: Arguments, book: Book) -> Study:
    if "catch" in arguments:
        key = digest([arguments.get(name) for name in (*_DATA, "settings")])
        return cached(key, lambda: _from_ranges(key, arguments))
    if stray := [name for name in _DATA if name in arguments]:
        raise InputError(
            Text(
                f"{stray[0]} is given without the catch. Give the catch too, or leave both out "
                "to use the workbook's sheets.",
                f"漁獲尾数（catch）なしで {stray[0]} が指定されています。catch も指定するか、"
                "両方を省略してブックのシートを使ってください。",
            )
        )
    return of_book(book, read_keys(arguments.get("settings"), option_for))


def of_book(book: Book, overrides: Mapping[str, Any]) -> Study:
    key = digest(overrides, book=book)
    return cached(key, lambda: _from_book(key, book, overrides))


def _from_ranges(key: bytes, arguments: Arguments) -> Study:
    found = read_ranges(arguments)
    job = Job(found.stock, replace(found.settings, mode=0))
    return Study(key, job, lambda: found.settings, found.knows_ages)


def _from_book(key: bytes, book: Book, overrides: Mapping[str, Any]) -> Study:
    job = read_job(book, {**overrides, "mode": 0, "replicates": 0})
    return Study(key, job, lambda: _asked(book, overrides))


def _asked(book: Book, overrides: Mapping[str, Any]) -> Settings:
    problems = Problems()
    asked, _ = model_info.read_settings(book.sheet(model_info.SHEET), overrides, problems, [])
    problems.raise_any()
    return asked
