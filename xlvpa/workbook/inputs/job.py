"""A workbook read into all that one run needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from xlvpa.core.arrays import Floats
from xlvpa.core.errors import InputError, Problem, Problems
from xlvpa.core.selection import pooled_catch, selected, with_plus_group, within_years
from xlvpa.core.settings import Settings
from xlvpa.core.stock import Stock
from xlvpa.core.text import Text
from xlvpa.spreadsheet.grid import Book
from xlvpa.tables.typed import is_missing, to_number
from xlvpa.vpa.assessment import assess
from xlvpa.vpa.fitting import fit
from xlvpa.vpa.results import Assessment, Fit, Progress
from xlvpa.vpa.validation import check
from xlvpa.workbook.inputs import bootstrap_data, by_label, data_input, indices, model_info
from xlvpa.workbook.inputs.format_version import old_m_rows, refuse_newer_format
from xlvpa.workbook.inputs.key_rows import key_rows
from xlvpa.workbook.inputs.stock_sheets import read_stock
from xlvpa.workbook.layout import Layout
from xlvpa.workbook.layout import M as M_CELL

#: The sheets that a plain fit depends on.
INPUT_SHEETS = (data_input.SHEET, model_info.SHEET, indices.SHEET, *by_label.SHEETS)
_DEFAULTS = Settings()
_NO_WEIGHTS = Text(
    "There are no weights at age, so there is no biomass.",
    "年齢別の体重がないため、資源量（重量）は計算しません。",
)
_UNUSED_CATCH_ROWS = Text(
    f"The catch replicates in '{bootstrap_data.SHEET}' are not in these intervals. Set mode = 4 "
    "to refit them together with the drawn indices.",
    f"'{bootstrap_data.SHEET}' にある漁獲尾数の再標本は、この区間には使われていません。指標値の"
    "再標本と合わせて使うには「計算モード（mode）= 4」にしてください。",
)


@dataclass(frozen=True, eq=False)
class Job:
    """Making one applies `from_year`, `to_year`, `plus_age` and `M`, whatever the input was."""

    #: As selected by the settings, and in the user's units.
    stock: Stock
    settings: Settings
    #: Dotted keys such as `recruit.model`, unparsed.
    analysis_keys: Mapping[str, Any] = field(default_factory=dict)
    #: The replicate data of modes 1, 3 and 4.
    log_indices: Floats | None = None
    catches: Floats | None = None
    warnings: tuple[Text, ...] = ()
    #: The workbook that was read, if the input was one, and the keys that overrode its own.
    book: Book | None = None
    overrides: Mapping[str, Any] = field(default_factory=dict)
    #: Faults in the replicate data. They stop `assess`, but not a plain fit or an analysis.
    replicate_problems: tuple[Problem, ...] = ()
    _unselected: Stock | None = None

    def __post_init__(self) -> None:
        if self._unselected is None:
            object.__setattr__(self, "_unselected", within_years(self.stock, self.settings))
            settings, notes = with_plus_group(self.settings)
            stock, warnings = selected(self.given, settings)
            object.__setattr__(self, "settings", settings)
            object.__setattr__(self, "stock", stock)
            object.__setattr__(self, "warnings", (*self.warnings, *notes, *warnings))

    @property
    def given(self) -> Stock:
        """The years in use, with all their ages and their own M: the stock to write back."""
        return self._unselected or self.stock

    @property
    def layout(self) -> Layout:
        """That of the workbook, or of the one that would hold this stock."""
        return data_input.layout_for(self.book, self.given)

    def declines(self, key: str) -> bool:
        """Whether the user typed 0 for `replicates` or `peels`, which a blank does not mean."""
        grid = (self.book or Book({})).or_empty(model_info.SHEET)
        typed = grid[key_rows(grid).get(key, 0), model_info.VALUE_COLUMN]
        return not getattr(self.settings, key) and to_number(self.overrides.get(key, typed)) == 0

    def check(self) -> list[Text]:
        """Every warning known before fitting. Raises InputError with every problem."""
        problems, warnings = Problems(), list(self.warnings)
        problems.extend(self.replicate_problems)
        try:
            warnings += check(self.stock, self.settings)
        except InputError as error:
            grid = self.book.sheet(model_info.SHEET) if self.book else None
            for problem in error.problems:
                problems.add(model_info.located(problem, grid, self.overrides))
        problems.raise_any()
        return warnings

    def fit(self, progress: Progress | None = None) -> Fit:
        """The fit alone, whatever else the settings ask for."""
        try:
            return self._with_log_warnings(fit(self.stock, self.settings, progress=progress))
        except InputError:
            plain = replace(self.settings, mode=0, replicates=0)
            replace(self, settings=plain, replicate_problems=()).check()
            raise

    def assess(self, progress: Progress | None = None) -> Assessment:
        if self.replicate_problems:
            self.check()
        rows: dict[str, Any] = {"log_indices": self.log_indices, "catches": self.catches}
        try:
            assessment = assess(self.stock, self.settings, **rows, progress=progress)
        except InputError:
            self.check()  # raises the same faults, with their cells
            raise
        return replace(assessment, fit=self._with_log_warnings(assessment.fit))

    def _with_log_warnings(self, found: Fit) -> Fit:
        grid = self.book and self.book.find(data_input.SHEET)
        warnings = data_input.unlogged_by_fit(grid, found) if grid else ()
        return replace(found, warnings=(*warnings, *found.warnings))


class UnreadableJob(InputError):
    """Faults in a workbook, with what else had been learnt of it, which is worth telling too."""

    warnings: tuple[Text, ...] = ()
    analysis_keys: Mapping[str, Any] = MappingProxyType({})


def read_job(book: Book, overrides: Mapping[str, Any] = MappingProxyType({})) -> Job:
    """Read a workbook in the macro's layout. Raises InputError with every problem found."""
    problems, warnings = Problems(), list[Text]()
    settings, analysis_keys, job = _DEFAULTS, dict[str, Any](), None
    if grid := book.find(model_info.SHEET):
        refuse_newer_format(grid)
    with problems.collecting():
        grid = book.sheet(model_info.SHEET)
        notes = [] if "M" in overrides else _notes_on_m(book)
        keys = {"M": None, **overrides} if notes else overrides
        settings, analysis_keys = model_info.read_settings(grid, keys, problems, warnings)
        warnings += notes
    # Mode 2 needs nothing but the number of replicates, which may be what could not be read.
    count_in_doubt = settings.mode == 2 and not settings.replicates and bool(problems.found)
    try:
        stock = read_stock(book, settings, warnings)
        job = Job(stock, settings, analysis_keys, warnings=tuple(warnings), book=book)
        job = completed(replace(job, overrides=dict(overrides)))
    except InputError as faults:
        problems.extend(model_info.located(fault, grid, overrides) for fault in faults.problems)
    if job is not None and not problems.found:
        return job
    problems.extend(job.replicate_problems if job and not count_in_doubt else ())
    error = UnreadableJob(*problems.found)
    error.warnings, error.analysis_keys = tuple(warnings), analysis_keys
    raise error


def _notes_on_m(book: Book) -> list[Text]:
    """A row that was a note in 0.1 must not change the numbers of a workbook that it ran."""
    grid, data = book.sheet(model_info.SHEET), book.or_empty(data_input.SHEET)
    rows = old_m_rows(grid)
    if not rows or (is_missing(data[M_CELL]) and not by_label.has_table(book, "M")):
        return []
    return [
        Text(
            f"'{grid.name}'!A{row} (M) is taken as a note, and the M of the data is used. To use "
            "this row instead, set xlvpa_format = 2 in this sheet. Begin a note with #.",
            f"'{grid.name}'!A{row}（M）はメモとして読み飛ばし、データの M を使います。この行の値を"
            "使うには、同じシートで xlvpa_format = 2 を指定してください。メモは # で始めると、"
            "この警告は出ません。",
        )
        for row in rows
    ]


def completed(job: Job) -> Job:
    """The job with the rows that its mode refits, or with the reason why they cannot be had."""
    if job.stock.weight is None:
        job = replace(job, warnings=(*job.warnings, _NO_WEIGHTS))
    try:
        return _with_replicates(job)
    except InputError as error:
        return replace(job, replicate_problems=error.problems)


def _with_replicates(job: Job) -> Job:
    stock, settings = job.stock, job.settings
    if settings.mode == 2 and not settings.replicates:
        remedy = Text(
            "Mode 2 needs the number of replicates: give it in B24 of 'model_info', "
            "or as the setting replicates.",
            "モード 2 には反復回数が必要です。'model_info' の B24 か、"
            "「ブートストラップの反復回数（replicates）」で指定してください。",
        )
        grid = job.book.find(model_info.SHEET) if job.book else None
        cell = model_info.CELLS["replicates"].row, model_info.VALUE_COLUMN
        raise InputError(remedy if grid is None else grid.problem(*cell, remedy))
    if not settings.replicates and settings.mode not in model_info.BOOTSTRAP_MODES:
        return job
    book, layout = job.book or Book({}), job.layout
    bootstrap_data.check_width(stock, layout, with_catch=settings.mode in (3, 4))
    bootstrap_data.check_cells(stock, settings.replicates)
    if settings.mode not in (1, 3, 4):
        unused = bootstrap_data.rows_found(book, layout, of_catch=True)
        return replace(job, warnings=(*job.warnings, _UNUSED_CATCH_ROWS)) if unused else job
    found = bootstrap_data.rows_found(book, layout, of_catch=settings.mode != 1)
    count = settings.replicates or max(found, 1)
    if found > count:
        surplus = Text(
            f"'{bootstrap_data.SHEET}' has {found} replicates, and the first {count} are used.",
            f"'{bootstrap_data.SHEET}' にある {found} 反復分のうち、最初の {count} を使います。",
        )
        job = replace(job, warnings=(*job.warnings, surplus))
    job = replace(job, settings=replace(settings, replicates=count))
    if settings.mode == 1:
        return replace(job, log_indices=bootstrap_data.read_log_indices(book, stock, layout, count))
    catches = bootstrap_data.read_catches(book, job.given, layout, count)
    return replace(job, catches=pooled_catch(catches, len(stock.ages) - 1))
