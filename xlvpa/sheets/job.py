"""A workbook read into all that one run needs."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

import numpy as np

from xlvpa.arrays import Floats
from xlvpa.cells.grid import Book, Grid
from xlvpa.errors import InputError, Problem, Problems
from xlvpa.settings import Settings
from xlvpa.sheets import bootstrap_data, by_label, data_input, indices, model_info
from xlvpa.sheets.key_rows import refuse_newer_format
from xlvpa.sheets.layout import Layout
from xlvpa.sheets.numbers import place
from xlvpa.stock import Index, Stock
from xlvpa.text import Text
from xlvpa.vpa.assessment import assess
from xlvpa.vpa.checks import check
from xlvpa.vpa.results import Assessment, Progress

#: The sheets that a plain fit depends on.
INPUT_SHEETS = (data_input.SHEET, model_info.SHEET, indices.SHEET, *by_label.SHEETS)
_NO_WEIGHTS = Text(
    "There are no weights at age, so there is no biomass.",
    "年齢別の体重がないため、資源量（重量）は計算しません。",
)


@dataclass(frozen=True, eq=False)
class Job:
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

    @property
    def layout(self) -> Layout:
        """That of the workbook, or of the one that would hold this stock."""
        if self.book is None:
            return Layout.of(self.stock)
        return data_input.read_frame(self.book.sheet(data_input.SHEET)).layout

    def check(self) -> list[Text]:
        """Every warning known before fitting. Raises InputError with every problem."""
        problems, warnings = Problems(), list(self.warnings)
        problems.extend(self.replicate_problems)
        with problems.collecting():
            warnings += check(self.stock, self.settings)
        problems.raise_any()
        return warnings

    def assess(self, progress: Progress | None = None) -> Assessment:
        if self.replicate_problems:
            self.check()
        return assess(
            self.stock,
            self.settings,
            log_indices=self.log_indices,
            catches=self.catches,
            progress=progress,
        )


def read_job(book: Book, overrides: Mapping[str, Any] = MappingProxyType({})) -> Job:
    """Read a workbook in the macro's layout. Raises InputError with every problem found."""
    problems, warnings = Problems(), list[Text]()
    settings, analysis_keys, stock = Settings(), dict[str, Any](), None
    if grid := book.find(model_info.SHEET):
        refuse_newer_format(grid)
    with problems.collecting():
        grid = book.sheet(model_info.SHEET)
        settings, analysis_keys = model_info.read_settings(grid, overrides, problems, warnings)
    with problems.collecting():
        stock = _read_stock(book, settings, warnings)
    if stock is None:
        raise InputError(*problems.found)
    job = Job(stock, settings, analysis_keys, None, None, tuple(warnings), book, dict(overrides))
    problems.raise_any()
    return completed(job)


def _read_stock(book: Book, settings: Settings, warnings: list[Text]) -> Stock:
    grid, problems = book.sheet(data_input.SHEET), Problems()
    given: dict[str, Any] = {}
    try:
        frame = data_input.read_frame(grid)
    except InputError as error:
        problems.extend(error.problems)
        if book.find(by_label.TABLES["M"].sheet) is None:
            with problems.collecting():
                data_input.read_m(grid)
        raise InputError(*problems.found) from None
    found = _read_indices(book, frame, settings.weighting == "variance", problems)
    has_last = data_input.last_year_has_cpue(grid, frame.layout) or any(
        not np.isnan(index.values[-1]) for index in found
    )
    with problems.collecting():
        given["catch"] = data_input.read_catch(grid, frame, last_year_has_index=has_last)
    no_catch = np.isnan(data_input.catch_cells(grid, frame.layout)).all(axis=0)
    for name in by_label.TABLES:
        with problems.collecting():
            table = by_label.read_table(book, name, frame, no_catch)
            given[name] = _or_macro_cells(name, table, grid, frame.layout, warnings)
    with problems.collecting():
        given["effort"] = by_label.read_effort(book, frame)
    problems.raise_any()
    warnings += data_input.sheet_warnings(grid, frame)
    return Stock(
        **given,
        first_year=frame.first_year,
        first_age=frame.first_age,
        indices=found,
        fleet_names=data_input.fleet_names(grid, frame.layout),
    )


def _read_indices(
    book: Book, frame: data_input.Frame, weighted: bool, problems: Problems
) -> list[Index]:
    grid, found = book.sheet(data_input.SHEET), []
    for fleet in range(1, frame.layout.cpue_fleets + 1):
        with problems.collecting():
            found.append(data_input.read_cpue(grid, frame.layout, fleet, weighted=weighted))
    with problems.collecting():
        if further := book.find(indices.SHEET):
            found += indices.read_indices(further, frame.years, frame.ages, weighted=weighted)
    return found


def _or_macro_cells(
    name: str, table: Floats | None, grid: Grid, layout: Layout, warnings: list[Text]
) -> Floats | float | None:
    """M and the stock weight have cells of the macro's too. Their own sheets come first."""
    if name == "M":
        if table is None:
            return data_input.read_m(grid)
        unused = f"'{grid.name}'!F4" if data_input.has_m(grid) else None
    elif name == "weight" and data_input.has_weight(grid, layout):
        if table is None:
            return data_input.read_weight(grid, layout)
        unused = place(grid, layout.weight)
    else:
        unused = None
    if unused:
        sheet = by_label.TABLES[name].sheet
        warnings.append(
            Text(
                f"{unused} is not used, since the sheet '{sheet}' is filled in.",
                f"シート '{sheet}' に入力があるため、{unused} は使いません。",
            )
        )
    return table


def completed(job: Job) -> Job:
    """The job with the rows that its mode refits, or with the reason why they cannot be had."""
    if job.stock.weight is None:
        job = replace(job, warnings=(*job.warnings, _NO_WEIGHTS))
    try:
        return _with_replicates(job)
    except InputError as error:
        return replace(job, replicate_problems=error.problems)


def _with_replicates(job: Job) -> Job:
    stock, settings, layout = job.stock, job.settings, job.layout
    if settings.mode == 2 and not settings.replicates:
        remedy = Text(
            "Mode 2 needs the number of replicates: give it in B24 of 'model_info', "
            "or as the setting replicates.",
            "モード 2 には反復回数が必要です。'model_info' の B24 か、"
            "設定 replicates で指定してください。",
        )
        grid = None if job.book is None else job.book.find(model_info.SHEET)
        raise InputError(remedy if grid is None else grid.problem(24, 2, remedy))
    if settings.replicates or settings.mode in model_info.BOOTSTRAP_MODES:
        bootstrap_data.check_width(stock, layout, with_catch=settings.mode in (3, 4))
    if settings.mode not in (1, 3, 4):
        return job
    book = job.book or Book({})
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
    return replace(job, catches=bootstrap_data.read_catches(book, stock, layout, count))
