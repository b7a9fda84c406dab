"""An outcome as a result sheet, as the value of a cell function and as JSON."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count, zip_longest
from typing import Any

import numpy as np

from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.named_columns import COLUMN
from xlvpa.analyses.outcome import Field, Outcome, ResultTable
from xlvpa.analyses.request import SIGNATURE, Sources, is_result_sheet
from xlvpa.core import terms
from xlvpa.core.choice_names import CHOICE_NAMES, choice_name
from xlvpa.core.errors import InputError
from xlvpa.core.json_values import jsonable
from xlvpa.core.options import as_cell
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.core.version import __version__
from xlvpa.spreadsheet.arranging import paragraph
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.page import (
    HEADER,
    INPUT,
    LABEL,
    NOTE,
    PLAIN,
    TITLE,
    WARNING,
    Page,
    Style,
    Written,
    style_for,
    written,
)
from xlvpa.spreadsheet.write.looks import text_width
from xlvpa.tables.columns import InputTable
from xlvpa.workbook.inputs.typed_keys import option_of

_CHOICE_FIELDS = {"model", "method", "errors", "by", "status", "zone", "value", "before"}
_LONG_TABLE = 60
_COLUMN_WIDTH = 12
_BLANK_ROWS = 20
_TEXT_COLUMNS = 7
_FEW_ROWS, _UNLIKE = 12, 500


def outcome_json(outcome: Outcome) -> dict[str, Any]:
    result = {figure.key: jsonable(figure.value) for figure in outcome.figures}
    for table in outcome.tables:
        result[table.key] = {field.key: jsonable(list(field.values)) for field in table.fields}
    if outcome.scope:
        result["interval_scope"] = str(Text.join(outcome.scope, " ", ""))
    return result | {"warnings": [str(warning) for warning in outcome.warnings]}


def outcome_cells(outcome: Outcome, shows: str | None = None) -> list[list[Written]]:
    """A table under its header, one figure, or all the figures beside their labels."""
    if shows is None:
        return [[str(figure.label), _one_cell(figure.value)] for figure in outcome.figures]
    for figure in outcome.figures:
        if figure.key == shows:
            values = figure.value if np.ndim(figure.value) else [figure.value]
            return [[written(value) for value in values]]
    for table in outcome.tables:
        if table.key == shows:
            rows = zip_longest(*(field.values for field in table.fields))
            labels: list[Written] = [str(field.label) for field in table.fields]
            return [labels, *([written(value) for value in row] for row in rows)]
    raise InputError(
        Text(
            f"These data and options give no '{shows}'.",
            f"このデータと設定では '{shows}' は求められません。",
        ),
        *outcome.warnings,
    )


def input_page(table: InputTable, columns: Mapping[Any, Any] | None = None, note: Any = "") -> Page:
    """A labelled input sheet, blank or filled. A key that is not declared is its own header."""
    page = Page(table.sheet, freeze=(3, 0))
    page.head(table.title)
    if note:
        page.put(2, 1, note, NOTE)
    labels = {column.key: column.label for column in table.columns}
    if columns is None:
        columns = {key: [None] * _BLANK_ROWS for key in labels}
    for place, (key, values) in enumerate(columns.items(), start=1):
        page.put(3, place, labels.get(key, key), HEADER)
        page.down(4, place, values, INPUT)
        page.widths[place] = max(_COLUMN_WIDTH, text_width(str(labels.get(key, key))) + 3)
    return page


def copied_page(name: str, grid: Grid) -> Page:
    """A text file's cells, or another workbook's, as a sheet."""
    page = Page(name)
    page.table(1, 1, [[*row, *[None] * (grid.width - len(row))] for row in grid.rows])
    return page


def outcome_pages(analysis: Analysis, request: Sources, outcome: Outcome) -> list[Page]:
    """The result sheet, then any further pages of the outcome."""
    outcome = in_words(outcome)
    page = Page(_free_name(analysis.result_sheet, request.book))
    page.head(analysis.title, f"{SIGNATURE}{__version__}: {analysis.command}")
    record, top = _record(request), 4
    page.widths = dict.fromkeys(range(1, _TEXT_COLUMNS + 1), _COLUMN_WIDTH)
    page.widths |= _widths(outcome, list(record))
    for warning in outcome.warnings:
        text = terms.WARNING_PREFIX + warning
        top = paragraph(page, top - 1, 1, _TEXT_COLUMNS, text, WARNING).bottom + 2
    for text in outcome.scope:
        top = paragraph(page, top - 1, 1, _TEXT_COLUMNS, text, NOTE).bottom + 2
    for row, figure in enumerate((x.on_sheet or x for x in outcome.figures), start=top):
        own = Style("plain", figure.number_format) if figure.number_format else None
        page.put(row, 1, figure.label, LABEL)
        page.put(row, 2, cell := _one_cell(figure.value), own or _style([cell]))
    # The main chart stands beside the figures, where it is seen on opening.
    plots = sorted((plot for plot in outcome.drawn() if plot.drawn()), key=lambda p: not p.square)
    beside = 1 if outcome.figures else 0
    row = max(page.plot(top, plots[:beside], 3, across=1), top + len(outcome.figures) + beside)
    row = page.plot(row, plots[beside:])
    # The record goes above any long table, where it will be seen.
    for table in outcome.tables:
        if table.on_sheet and _length(table) <= _LONG_TABLE:
            row = _put_table(page, row, table)
    page.put(row, 1, Text("Record of this run", "実行の記録"), TITLE)
    page.down(row + 1, 1, record, LABEL)
    row = page.down(row + 1, 2, record.values()).bottom + 2
    for table in outcome.tables:
        if table.on_sheet and _length(table) > _LONG_TABLE:
            row = _put_table(page, row, table)
    return [page, *outcome.pages]


def in_words(outcome: Outcome) -> Outcome:
    """For readers, with each choice by its name. JSON and cell functions keep the keys."""

    def named(value: Any) -> Any:
        if isinstance(value, bool | np.bool_):
            return choice_name(str(value).lower())
        words = value.split(", ") if isinstance(value, str) else [""]
        return Text.join(map(choice_name, words)) if words[0] in CHOICE_NAMES else value

    def worded(field: Field) -> Field:
        # Other fields may hold the user's own words.
        is_chosen = field.key in _CHOICE_FIELDS
        return replace(field, values=[*map(named, field.values)]) if is_chosen else field

    return replace(
        outcome,
        figures=[replace(figure, value=named(figure.value)) for figure in outcome.figures],
        tables=[replace(table, fields=[*map(worded, table.fields)]) for table in outcome.tables],
    )


def _free_name(name: str, book: Book | None) -> str:
    """Our own earlier result is replaced; a user's sheet of the same name never is."""
    for attempt in count(1):
        candidate = name if attempt == 1 else f"{name[:26]} ({attempt})"
        grid = book.find(candidate) if book else None
        if grid is None or is_result_sheet(grid):
            break
    return candidate


def _length(table: ResultTable) -> int:
    return max((len(field.values) for field in table.fields), default=0)


def _put_table(page: Page, row: int, table: ResultTable) -> int:
    page.put(row, 1, table.title, TITLE)
    page.across(row + 1, 1, (field.label for field in table.fields), HEADER)
    for column, field in enumerate(table.fields, start=1):
        _put_field(page, row + 2, column, field)
    below = row + _length(table) + 2
    if table.note:
        return paragraph(page, below, 1, _TEXT_COLUMNS, table.note, NOTE).bottom + 2
    return below + 1


def _put_field(page: Page, row: int, column: int, field: Field) -> None:
    cells = list(map(written, field.values))
    sizes = [abs(cell) for cell in cells if cell and isinstance(cell, float)]
    if field.number_format:
        page.down(row, column, cells, Style("plain", field.number_format))
    elif not sizes or len(cells) > _FEW_ROWS or max(sizes) < _UNLIKE * min(sizes):
        page.down(row, column, cells, _style(cells))
    else:
        # One format for a few unlike numbers, such as coefficients, would hide the small ones.
        for place, cell in enumerate(cells, start=row):
            page.put(place, column, cell, _style([cell]))


def _style(cells: Sequence[Written]) -> Style:
    """Years, ages and counts are shown as they are."""
    numbers = [cell for cell in cells if isinstance(cell, float)]
    return PLAIN if all(n.is_integer() and abs(n) < 1e4 for n in numbers) else style_for(numbers)


def _record(request: Sources) -> dict[str, Any]:
    """All that is needed to repeat the run, under the keys that `model_info` takes."""
    analysis = request.analysis
    record: dict[str, Any] = {
        str(found.header.table.title): found.where for found in request.found.values()
    }
    for key, value in request.options.items():
        if value is not None:
            record |= _entry(f"{analysis.command}.{key}", value)
    if named := [f"{key}={header}" for key, header in request.headers.items()]:
        record[f"{analysis.command}.{COLUMN}"] = ", ".join(named)
    if request.used_job:
        defaults = Settings().to_keys()
        for key, value in request.used_job.settings.to_keys().items():
            if key in ("catch_equation", "last_year") or value != defaults.get(key):
                record |= {} if key == "seed" else _entry(key, value)
    if request.used_seed is not None:
        record |= _entry("seed", request.used_seed)
    return record


def _entry(key: str, value: Any) -> dict[str, Any]:
    if (option := option_of(key)) is None:
        return {key: as_cell(value)}
    return {str(option.said()).strip("「」"): option.kind.worded(value)}


def _widths(outcome: Outcome, record_keys: Sequence[str]) -> dict[int, float]:
    words: dict[int, list[Any]] = {1: [*record_keys], 2: []}
    for figure in outcome.figures:
        words[1].append(figure.label)
        words[2] += [cell] if isinstance(cell := _one_cell(figure.value), str) else []
    for table in (table for table in outcome.tables if table.on_sheet):
        for column, field in enumerate(table.fields, start=1):
            labels = {value for value in field.values if isinstance(value, str | Text)}
            words.setdefault(column, []).extend([field.label, *labels])
    return {
        column: min(60, max([_COLUMN_WIDTH, *(text_width(str(word)) + 2 for word in listed)]))
        for column, listed in words.items()
    }


def _one_cell(value: Any) -> Written:
    if np.ndim(value):
        return ", ".join(f"{v:.6g}" if isinstance(v, float) else str(v) for v in value)
    return written(value)
