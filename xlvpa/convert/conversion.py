"""Converting one input, of whatever kind. This is what a worker process runs."""

from collections.abc import Sequence
from pathlib import Path

from xlvpa.convert.from_data_set import convert_data_set
from xlvpa.convert.from_sheet import NO_TABLE, convert_found
from xlvpa.convert.macro.conversion import convert_macro_workbook, is_macro_workbook
from xlvpa.convert.outcome import CatchTable, Outcome, SeenTable, causes
from xlvpa.convert.planning import Task
from xlvpa.convert.search.choosing import FoundStock
from xlvpa.convert.search.finder import Findings, Range, find
from xlvpa.convert.search.provenance import not_copied
from xlvpa.core.errors import XlvpaError
from xlvpa.core.faults import unexpected
from xlvpa.core.text import Text, first_few, speaking
from xlvpa.exchange.sources import is_data_set
from xlvpa.solver.models import stored_models
from xlvpa.spreadsheet.read import any_format
from xlvpa.spreadsheet.read.source import Source
from xlvpa.spreadsheet.safe_files import read_bytes

_MOST_CANDIDATES_NAMED = 8


def convert_one(
    task: Task, language: str, ranges: Sequence[Range] = (), alone: bool = True
) -> Outcome:
    """Never raises: a failure is an outcome.

    Unless the task is `alone` in its batch, a range applies only if the workbook has its sheet.
    """
    outcome = Outcome(task.source)
    try:
        with speaking(language):
            _convert(task, ranges, alone, outcome)
    except XlvpaError as error:
        outcome.status, outcome.remarks = "failed", causes(error)
    # One odd file must not cost the user the rest of the batch.
    except Exception as error:
        outcome.status, outcome.remarks = "failed", [unexpected(error)]
    return outcome


def _convert(task: Task, ranges: Sequence[Range], alone: bool, outcome: Outcome) -> None:
    source = task.source
    is_table = source.suffix.lower() in any_format.WORKBOOK_SUFFIXES or (alone and ranges)
    if source.is_dir() or (not is_table and is_data_set(source)):
        convert_data_set(source, task.target(), outcome)
        return
    data = read_bytes(source)
    is_text = any_format.format_of(source, data) == "text"
    workbook = None if is_text else any_format.open_source(source, data)
    book = any_format.book_of(workbook) if workbook else any_format.read_book(source)
    ranges = [given for given in ranges if alone or book.actual_name(given.sheet)]
    if not ranges and is_macro_workbook(book):
        convert_macro_workbook(book, task.target(), outcome)
    else:
        _convert_free_form(find(book, ranges), task, outcome)
    if workbook:
        _report_solver_models(workbook, outcome)


def _convert_free_form(findings: Findings, task: Task, outcome: Outcome) -> None:
    outcome.warnings += findings.warnings
    outcome.seen_tables += [
        SeenTable(t.sheet.name, str(t.area), t.kind.value, t.reason, t in findings.candidates)
        for t in findings.tables
    ]
    for number, found in enumerate(findings.stocks, start=1):
        _write_table(found, task.target(number, len(findings.stocks)), outcome)
    outcome.status = "converted" if findings.stocks else "skipped"
    if not findings.stocks:
        outcome.remarks.append(NO_TABLE)
    if findings.candidates:
        named = [table.reference for table in findings.candidates]
        listed = first_few(named, _MOST_CANDIDATES_NAMED)
        outcome.remarks.append(
            Text(
                f"These tables were not taken, since it is not clear what they hold: {listed}. "
                f'If one is the catch in numbers, name it, as in --range "{named[0]}".',
                f"次の表は内容を判断できないため、変換していません: {listed}。漁獲尾数の表が"
                f'あれば、--range "{named[0]}" のように指定してください。',
            )
        )


def _write_table(found: FoundStock, target: Path, outcome: Outcome) -> None:
    catch, converted = found.catch, convert_found(found, outcome.source.name)
    outcome.write(target, converted.pages)
    outcome.remarks += [f"{catch.reference}: " + converted.state, *not_copied(found)]
    outcome.warnings += [f"{catch.reference}: " + note for note in converted.warnings]
    where, labels = (catch.sheet.name, str(catch.area)), (catch.years, catch.ages)
    outcome.catch_tables.append(CatchTable(*where, *labels, catch.values, catch.unit))


def _report_solver_models(workbook: Source, outcome: Outcome) -> None:
    try:
        outcome.solver_models = models = stored_models(workbook)
    except XlvpaError as error:
        outcome.warnings += causes(error)
        return
    if usable := sum(model.problem is None for model in models):
        en = f"Stored Solver models: {usable}; `xlvpa solve` solves them again."
        ja = f"ソルバーのモデルが {usable} 個あります（`xlvpa solve` で解き直せます）。"
        outcome.remarks.append(Text(en, ja))
    for model in models:
        if model.problem is not None:
            unusable = Text(
                f"The Solver model of '{model.sheet}' cannot be used: ",
                f"シート '{model.sheet}' のソルバーのモデルは使えません: ",
            )
            outcome.remarks.append(unusable + model.problem)
