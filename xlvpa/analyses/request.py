"""What an analysis is given, gathered alike for the command line, a cell and the ribbon."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.dotted_keys import options_for
from xlvpa.analyses.named_columns import COLUMN, refuse_unused
from xlvpa.analyses.outcome import Outcome
from xlvpa.core import usual
from xlvpa.core.errors import InputError, XlvpaError
from xlvpa.core.selection import in_tonnes
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book, Grid, loose
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import Records, find_records, fits, is_blank
from xlvpa.vpa.results import Bootstrap, Fit, Progress
from xlvpa.workbook.cached_results import Study
from xlvpa.workbook.inputs.job import INPUT_SHEETS, Job, read_job
from xlvpa.workbook.inputs.model_info import read_analysis_keys
from xlvpa.workbook.layout import SHEET
from xlvpa.workbook.results.pages import OUTPUT_SHEETS

_NOTHING: Mapping[str, Any] = MappingProxyType({})
#: A result sheet has these words and the version in A2, which tells it from a user's own sheet.
SIGNATURE = "xlvpa "
_NO_BOOTSTRAP = Text(
    "The bootstrap failed, so this starts from the point estimate.",
    "ブートストラップができなかったため、点推定値から計算しました。",
)


def is_result_sheet(grid: Grid) -> bool:
    return str(grid[2, 1]).startswith(SIGNATURE)


@dataclass
class Sources:
    """A `Request` that reads each thing when first asked, and remembers what was used."""

    analysis: Analysis
    options: Mapping[str, Any]
    book: Book | None
    progress: Progress | None
    _open_study: Callable[[], Study] | None
    _tables: Mapping[str, Grid]
    _given_seed: int | None
    _ranges: bool
    #: By the key of a column, the header that the user says it has.
    headers: Mapping[str, str] = field(default_factory=dict)
    found: dict[str, Records] = field(default_factory=dict)
    used_job: Job | None = None
    used_fit: bool = False
    used_seed: int | None = None
    warnings: list[Text] = field(default_factory=list)

    def has(self, table: InputTable) -> bool:
        if table.sheet in self._tables or table.sheet in self.found:
            return True
        if self.book is None:
            return False
        if home := self._home(table):
            return not is_blank(home, self._named(table))
        return bool(self._other_sheets(table))

    def records(self, table: InputTable) -> Records:
        if table.sheet not in self.found:
            given = self._tables.get(table.sheet)
            in_order = self._ranges and given is not None
            grid = given or self._sheet(table)
            records = find_records(grid, self._named(table), in_order=in_order)
            self.found[table.sheet] = records
            self.warnings += records.warnings
        return self.found[table.sheet]

    def job(self) -> Job:
        return self.study.job

    def stock(self) -> Stock:
        return in_tonnes(self.job().stock, self.job().settings)

    def seed(self) -> int:
        seed = self._given_seed
        if seed is None:
            seed = self.study.seed if self._has_vpa else usual.SEED
        self.used_seed = seed
        return seed

    def settings(self) -> Settings:
        return self.job().settings if self._has_vpa else Settings()

    def fit(self) -> Fit:
        self.warnings += self.study.fit.warnings
        self.used_fit = True
        return self.study.fit

    def bootstrap(self, *, only_if_asked: bool = False) -> Bootstrap | None:
        study = self.study
        if not study.has_bootstrap or (only_if_asked and not study.asks_for_replicates):
            return None
        try:
            self.warnings += study.bootstrap.warnings
        except XlvpaError as error:
            if isinstance(error, InputError) and study.asks_for_replicates:
                raise
            reasons = (problem.text for problem in error.problems)
            self.warnings.append(Text.join([_NO_BOOTSTRAP, *reasons], " ", ""))
            return None
        return study.bootstrap

    @property
    def _has_vpa(self) -> bool:
        in_book = self.book is None or self.book.actual_name(SHEET) is not None
        return self._open_study is not None and in_book

    @cached_property
    def study(self) -> Study:
        if self._open_study is None or not self._has_vpa:
            raise InputError(self._no_vpa())
        study = self._open_study()
        self.used_job = study.job
        self.warnings += study.job.warnings
        return study

    def _no_vpa(self) -> Text:
        text = Text(
            f"{self.analysis.command} needs the data of a VPA, in a sheet '{SHEET}'.",
            f"{self.analysis.command} には VPA のデータ（シート '{SHEET}'）が必要です。",
        )
        for table in self.analysis.inputs[:1]:
            if not table.required and not self.has(table):
                text += Text(" Or give a table instead. ", "代わりに表を与えることもできます。")
                text += _how_to_add(table)
        return text

    def _named(self, table: InputTable) -> InputTable:
        columns = (replace(column, header=self.headers.get(column.key)) for column in table.columns)
        return replace(table, columns=tuple(columns))

    def _home(self, table: InputTable) -> Grid | None:
        grid = self.book.find(table.sheet) if self.book else None
        return None if grid is None or is_result_sheet(grid) else grid

    def _other_sheets(self, table: InputTable) -> list[Grid]:
        """Sheets of another name that hold the table.

        An optional table is sought only where nothing else could serve, so that a sheet that
        happens to fit never changes a result unasked.
        """
        first = table in self.analysis.inputs[:1]
        if self.book is None or not (table.required or (first and not self._has_vpa)):
            return []
        others = [other.sheet for other in self.analysis.inputs if other != table]
        taken = {loose(name) for name in (*INPUT_SHEETS, *OUTPUT_SHEETS, *others)}
        grids = [self.book.sheet(name) for name in self.book.names if loose(name) not in taken]
        grids = [grid for grid in grids if not is_result_sheet(grid) and any(grid.filled())]
        if first and len(grids) == 1 and not self._has_vpa:
            return grids
        return [grid for grid in grids if fits(grid, self._named(table))]

    def _sheet(self, table: InputTable) -> Grid:
        home = self._home(table)
        if home and not is_blank(home, self._named(table)):
            return home
        grids = self._other_sheets(table)
        if len(grids) > 1:
            listed = ", ".join(f"'{grid.name}'" for grid in grids)
            flag = "--sheet" if table in self.analysis.inputs[:1] else table.flag
            raise InputError.saying(
                f"The sheets {listed} could each hold the table '{table.title.en}'. Rename "
                f"one to '{table.sheet}', or choose with {flag}.",
                f"シート {listed} のどれが「{table.title.ja}」の表か決められません。1つの名前を"
                f" '{table.sheet}' に変えるか、{flag} で指定してください。",
            )
        if grid := (grids[0] if grids else home):
            return grid
        absent = Text(
            f"The table '{table.title.en}' was not found. ",
            f"「{table.title.ja}」の表が見つかりません。",
        )
        raise InputError(absent + _how_to_add(table))


def _how_to_add(table: InputTable) -> Text:
    columns = table.required_columns or table.columns
    names = Text.join(Text(column.key, column.label.ja) for column in columns)
    return Text(
        f"Put it in a sheet '{table.sheet}', with the headers: {names.en}.",
        f"シート '{table.sheet}' に、見出し（{names.ja}）を付けて入力してください。",
    )


def make_request(
    analysis: Analysis,
    *,
    book: Book | None = None,
    job: Callable[[], Job] | None = None,
    tables: Mapping[str, Grid] = _NOTHING,
    options: Mapping[str, Any] = _NOTHING,
    study: Callable[[], Study] | None = None,
    progress: Progress | None = None,
    seed: int | None = None,
    ranges: bool = True,
) -> Sources:
    """`options` are keys with or without the command's prefix, and override `model_info`.

    With `ranges`, a grid in `tables` may lack its header. The VPA is that of `study`, or else
    of `job`, or else of the book.
    """
    keys: dict[str, Any] = {}
    if book is not None:
        keys |= read_analysis_keys(book)
        job = job or (lambda: read_job(book))
    if study is None and job is not None:
        study = partial(_study_of, job, progress, seed)
    for key, value in options.items():
        dotted = key if "." in key else f"{analysis.command}.{key}"
        keys.pop(dotted, None)
        keys[dotted] = value
    parsed = options_for(analysis, keys)
    headers = dict(pair.split("=", 1) for pair in parsed.pop(COLUMN, ()))
    return Sources(analysis, parsed, book, progress, study, tables, seed, ranges, headers)


def _study_of(open_job: Callable[[], Job], progress: Progress | None, seed: int | None) -> Study:
    job = open_job()
    if seed is not None:
        job = replace(job, settings=replace(job.settings, seed=seed))
    return Study(job, lambda _: progress)


def request_on(study: Study, analysis: Analysis) -> Sources:
    """The request that the study's own input and settings make."""
    return make_request(
        analysis, book=study.job.book, study=lambda: study, options=study.job.analysis_keys
    )


def perform(request: Sources, outcome: Outcome | None = None) -> Outcome:
    """Run the analysis, unless given its outcome.

    The warnings of its tables and of its VPA come before its own.
    """
    outcome = outcome or request.analysis.run(request)
    refuse_unused(request.headers, request.found.values())
    return replace(outcome, warnings=tuple(dict.fromkeys((*request.warnings, *outcome.warnings))))
