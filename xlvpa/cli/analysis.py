"""One subcommand for each analysis of the catalogue."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import click

from xlvpa.analyses import named_columns
from xlvpa.analyses.declaration import Analysis
from xlvpa.analyses.outcome import Outcome
from xlvpa.analyses.pages import copied_page, outcome_json
from xlvpa.analyses.request import Sources, make_request
from xlvpa.analyses.summary import summary
from xlvpa.assessment.analysing import analysed, stamped_analysis, titled_pages
from xlvpa.assessment.opening import open_job
from xlvpa.cli.console import print_json, print_warnings, progress_bar, say, wrote
from xlvpa.cli.job_options import JSON, PATH, SETTINGS, Flag, keys_from, output_flag
from xlvpa.core.options import FLAG, Option, as_cell
from xlvpa.core.setting_keys import said
from xlvpa.core.settings import Settings
from xlvpa.core.text import Text
from xlvpa.exchange.lowestoft_plus_group import PLUS_AGE
from xlvpa.spreadsheet.grid import Book, Grid
from xlvpa.spreadsheet.read import any_format
from xlvpa.spreadsheet.safe_files import read_bytes, refuse_overwrite
from xlvpa.tables.columns import InputTable
from xlvpa.tables.records import fits
from xlvpa.workbook import layout
from xlvpa.workbook.inputs.job import read_job
from xlvpa.workbook.inputs.key_values import without_defaults
from xlvpa.workbook.inputs.model_info import split_keys


def command_for(analysis: Analysis) -> click.Command:
    tables = _tables(analysis)
    column = Flag("--column", named_columns.LABEL, multiple=True, metavar="KEY=HEADER")
    parameters = [
        click.Argument(["source"], metavar="FILE", type=PATH),
        *map(_flag, analysis.options),
        *(_table_flag(position, table) for position, table in tables),
        *[column] * any(table.columns for _, table in tables),
        output_flag(
            f"The workbook to write (NAME.{analysis.command}.xlsx beside the input).",
            f"書き出すブック（省略時は入力と同じ場所の 名前.{analysis.command}.xlsx）。",
        ),
        *SETTINGS,
        JSON,
    ]
    return click.Command(
        analysis.command,
        callback=partial(_run, analysis),
        params=parameters,
        help="\n\n".join([str(analysis.help), *(_table_help(table) for _, table in tables)]),
        short_help=str(analysis.title),
    )


def _tables(analysis: Analysis) -> list[tuple[int, InputTable]]:
    """Each with its position. That of 0 is the main table, which --sheet names."""
    after = len(analysis.inputs) or 1
    return [*enumerate(analysis.inputs), *enumerate(analysis.further_inputs, after)]


def _flag(option: Option) -> Flag:
    name, words = f"option_{option.key}", option.label
    spelt = option.key.replace("_", "-")
    if option.default not in (None, (), ""):
        words += f" [{str(as_cell(option.default)).strip('[]')}]"
    if option.kind is FLAG:
        return Flag(f"--{spelt}/--no-{spelt} {name}", words, default=None)
    flags = " ".join(dict.fromkeys((f"--{spelt}", f"--{spelt.lower()}")))
    return Flag(f"{flags} {name}", words, metavar="|".join(option.kind.choices) or "VALUE")


def _table_flag(position: int, table: InputTable) -> Flag:
    if position == 0:
        words = Text(
            f"The sheet that holds the table, if not '{table.sheet}'.",
            f"表のあるシート（'{table.sheet}' 以外の場合）。",
        )
        return Flag("--sheet table_0", words, metavar="NAME")
    return Flag(f"{table.flag} table_{position}", table.title, metavar="FILE|SHEET")


def _table_help(table: InputTable) -> str:
    names = (
        say(column.key, column.label.ja)
        if column.required
        else f"[{say(column.key, column.label.ja)}]"
        for column in table.columns
    )
    optional = "" if table.required else say(", optional", "、省略可")
    return f"{table.title} ('{table.sheet}'{optional}): {', '.join(names)}"


@dataclass
class _Input:
    """What the command line named."""

    source: Path
    book: Book | None = None
    #: Whether the source is a workbook, which the result is then added to.
    is_workbook: bool = False
    tables: dict[str, Grid] = field(default_factory=dict)
    #: The other files that hold a table, by the table's usual sheet.
    files: dict[str, Path] = field(default_factory=dict)


def _open(analysis: Analysis, given: Mapping[str, Any]) -> _Input:
    opened = _Input(source := given["source"])
    if not source.is_dir():
        opened.is_workbook = any_format.format_of(source, read_bytes(source)) != "text"
        if opened.is_workbook or not _is_stock(analysis, source):
            opened.book = any_format.read_book(source)
    for position, table in _tables(analysis):
        if (name := given[f"table_{position}"]) is None:
            continue
        if opened.book and (grid := opened.book.find(name)):
            opened.tables[table.sheet] = grid
        elif opened.book and not Path(name).is_file() and (position == 0 or not Path(name).suffix):
            opened.book.sheet(name)
        else:
            opened.tables[table.sheet] = _table_in(any_format.read_book(name), table)
            opened.files[table.sheet] = Path(name)
    return opened


def _is_stock(analysis: Analysis, source: Path) -> bool:
    """Whether a text file stands for a stock. A catch file may be the analysis's own table."""
    from xlvpa.exchange import frasyr_names, sources
    from xlvpa.spreadsheet.read.delimited import read_grid

    if not frasyr_names.is_catch_file(source):
        return sources.is_data_set(source)
    return not any(
        table.required
        or not any(column.required for column in table.columns)  # it takes any table
        or fits(read_grid(source), table)
        for table in analysis.inputs[:1]
    )


def _table_in(book: Book, table: InputTable) -> Grid:
    fitting = [grid for grid in book if len(book.names) == 1 or fits(grid, table)]
    return book.find(table.sheet) or (fitting[0] if len(fitting) == 1 else book.sheet(table.sheet))


def _data_settings(
    analysis: Analysis, opened: _Input, keys: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Text]]:
    """With no VPA to take them, they are the analysis's own options, or else are warned of."""
    has_vpa = opened.book is None or opened.book.actual_name(layout.SHEET)
    wanted = ("M",) if has_vpa else ("from_year", "to_year", "plus_age", "M")
    given = [key for key in wanted if keys.get(key) is not None]
    own = {option.key for option in analysis.options}
    unused = [
        Text(
            f"{key} is not used: {analysis.command} takes its table as it stands.",
            f"{said(key).ja}は使いません。{analysis.command} は表をそのまま使います。",
        )
        for key in given
        if key not in own and not has_vpa
    ]
    return {f"{analysis.command}.{key}": keys[key] for key in given if key in own}, unused


def _run(analysis: Analysis, **given: Any) -> None:
    keys = keys_from(given["settings_file"], given["assignments"], given["seed"], analysis.command)
    setting_keys, options = split_keys(without_defaults(keys))
    # Checked here, since an analysis of a plain table never opens the VPA that they are for.
    seed = Settings.from_keys(setting_keys).seed
    opened = _open(analysis, given)
    of_data, unused = _data_settings(analysis, opened, setting_keys)
    options = of_data | options
    for option in analysis.options:
        if (value := given[f"option_{option.key}"]) is not None:
            options[option.key] = value
    if given.get("column"):
        options[named_columns.COLUMN] = given["column"]
    if opened.book is None:
        options.pop(PLUS_AGE.key, None)
    writes = given["output"] or not given["as_json"]
    target = _target(analysis, opened, given["output"]) if writes else None
    job = partial(read_job, opened.book) if opened.book else partial(open_job, opened.source)
    with progress_bar(analysis.title) as progress:
        request = make_request(
            analysis,
            book=opened.book,
            job=cache(partial(job, keys)),
            tables=opened.tables,
            options=options,
            progress=progress,
            seed=seed,
            ranges=False,
        )
        request.warnings += unused
        outcome = analysed(request)
    notes = _save(request, outcome, opened, target) if target else []
    if given["as_json"]:
        used = {} if request.used_seed is None else {"seed": request.used_seed}
        print_json(outcome_json(outcome) | used)
    else:
        click.echo(summary(analysis, outcome) + "\n")
        wrote(target)
    print_warnings([*outcome.warnings, *notes])


def _target(analysis: Analysis, opened: _Input, output: Path | None) -> Path:
    from xlvpa.assessment.saving import default_target
    from xlvpa.spreadsheet.saving import check_target

    usual = default_target(opened.source).with_suffix("").with_suffix(f".{analysis.command}.xlsx")
    refuse_overwrite(target := output or usual, opened.source, *opened.files.values())
    check_target(target)
    return target


def _save(request: Sources, outcome: Outcome, opened: _Input, target: Path) -> list[Text]:
    """The result goes beside the data that it came from, so the workbook can be run again."""
    from xlvpa.spreadsheet.saving import write_workbook
    from xlvpa.workbook.inputs.pages import input_pages

    job = request.used_job
    pages = []
    if job and not opened.is_workbook:
        pages += input_pages(job.given, job.settings, job.analysis_keys)
    for sheet, records in request.found.items():
        if not opened.is_workbook or sheet in opened.files:
            # A sheet of the user's that has the usual name is kept.
            taken = opened.is_workbook and opened.book and opened.book.actual_name(sheet)
            pages.append(copied_page(f"{sheet[:26]} (2)" if taken else sheet, records.grid))
    result, *edits = titled_pages(request, outcome)
    book = opened.book if opened.is_workbook else None
    pages = stamped_analysis(request, book, [*pages, *edits], result)
    return write_workbook(target, pages, base=opened.source if opened.is_workbook else None)
